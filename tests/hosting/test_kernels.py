"""Compiled kernels on disk: kept from start to start, and never stale or damaged."""

import importlib
import os
import subprocess
import sys
import uuid

import pytest
from numba.core import codegen

from sinkevo.engine import cache, compute, warm
from sinkevo.engine.setting import resolve
from sinkevo.numerics import kernel_cache, processors
from sinkevo.scenarios import catalog
from tools import hosts

KERNEL = "from sinkevo.numerics.jit import kernel\n{}\n@kernel\ndef {}(x):\n    return {}\n"

LATER_START = """
import sys
from numba.core import event
from numba.core.dispatcher import Dispatcher

def packages_with_code():
    modules = [module for name, module in sys.modules.items() if name.startswith("sinkevo.models.")]
    found = [value for module in modules for value in vars(module).values()]
    names = {v.__module__ for v in found if isinstance(v, Dispatcher) and v.signatures}
    return {name.split(".")[2] for name in names if name.startswith("sinkevo.models.")}

with event.install_recorder("numba:compile") as compiled:
    from sinkevo.engine import compute
    from sinkevo.engine.setting import resolve
    from sinkevo.scenarios import catalog
    from sinkevo.web.app import create_app

    create_app()
    assert packages_with_code() == set()
    compute.rehearse(resolve("enemy-free-sink", "pip", None, {}), 2)
    assert packages_with_code() == {"dispersal"}
    for page in catalog.scenarios():
        for view in page.views:
            compute.rehearse(resolve(page.slug, view.name, None, {}), 2)
assert not compiled.buffer, {happened.data["dispatcher"] for _, happened in compiled.buffer}
"""

# In a process of its own: in this one, earlier tests have loaded whatever the rehearsal leaves out.
AFTER_THE_REHEARSAL = """
import gc
from numba.core.dispatcher import Dispatcher
from sinkevo.engine import compute, warm
from sinkevo.engine.setting import resolve
from sinkevo.plots.theme import Look

def loaded():
    kernels = [one for one in gc.get_objects() if isinstance(one, Dispatcher)]
    return {(one.__module__, one.__name__, types) for one in kernels for types in one.signatures}

settings = [resolve("prey-refuge", "phase", None, {}), resolve("enemy-free-sink", "pip", None, {})]
for setting in settings:
    compute.rehearse(setting, warm._REHEARSAL_PIECES)
rehearsed = loaded()
for setting in settings:
    for look in (Look(large=True), Look(width=390, height=400, detail=False)):
        setting.view.draw(setting.used, compute.complete(setting)).figure(look)
assert loaded() == rehearsed, loaded() - rehearsed
lettering = [name for module, name, _ in rehearsed if module == "sinkevo.plots.room"]
assert len(set(lettering)) == len(lettering) > 0, lettering
"""


@pytest.fixture
def start(tmp_path, monkeypatch):
    """`start(factor)` imports a toy model afresh, and gives its result and whether it compiled."""
    package = tmp_path / f"model_{uuid.uuid4().hex}"
    package.mkdir()
    callee = f"from {package.name}.inner import g"
    (package / "outer.py").write_text(KERNEL.format(callee, "f", "g(x) + 1"))
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "kernels"))

    def start(factor=2):
        (package / "inner.py").write_text(KERNEL.format("", "g", f"{factor} * x"))
        for module in ("inner", "outer"):
            sys.modules.pop(f"{package.name}.{module}", None)
        kernel_cache._source_hash.cache_clear()
        importlib.invalidate_caches()
        f = importlib.import_module(f"{package.name}.outer").f
        return f(10), bool(f.stats.cache_misses)

    return start


def test_an_upgrade_of_a_callee_is_never_served_old_code(start):
    assert [start(), start(), start(factor=3)] == [(21, True), (21, False), (31, True)]


@pytest.mark.parametrize(
    "damage", [lambda b: b[: len(b) // 2], lambda b: b[:999] + b"!" + b[1000:]]
)
def test_a_damaged_kernel_is_compiled_again_and_replaced(start, tmp_path, damage):
    start()
    for file in tmp_path.rglob("*.kernel"):
        file.write_bytes(damage(file.read_bytes()))
    assert [start(), start()] == [(21, True), (21, False)]


def test_with_nowhere_to_write_kernels_are_compiled_or_come_prebuilt(start, tmp_path, monkeypatch):
    start()
    (tmp_path / "file").touch()
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "file" / "kernels"))
    assert start() == (21, True)
    monkeypatch.setenv("SINKEVO_SEED_DIR", str(tmp_path))
    assert start() == (21, False)


@pytest.mark.slow
def test_a_prebuilt_cache_serves_processors_other_than_the_one_that_made_it(tmp_path):
    (tmp_path / "toy.py").write_text(KERNEL.format("", "f", "x + 1"))
    prebuilt, kinds = tmp_path / "prebuilt" / "kernels", processors.runnable()

    def run(env):
        """Whether it compiled, and for what."""
        code = "import numba, toy; toy.f(1)\n"
        code += "print(len(toy.f.stats.cache_misses), numba.config.CPU_NAME)"
        env = os.environ | {"PYTHONPATH": str(hosts.ROOT)} | env
        words = [sys.executable, "-c", code]
        return subprocess.check_output(words, cwd=tmp_path, env=env, text=True).strip()

    for kind in kinds:
        assert run(processors.environment(kind) | {"NUMBA_CACHE_DIR": str(prebuilt)}) == f"1 {kind}"
        processors.mark(prebuilt, kind).touch()
    host = {"NUMBA_CACHE_DIR": str(tmp_path / "own"), "SINKEVO_SEED_DIR": str(prebuilt.parent)}
    features = codegen.get_host_cpu_features()
    for lacking, kind in (("adx", kinds[0]), ("avx2", "generic")):
        other = {"NUMBA_CPU_FEATURES": features.replace(f"+{lacking}", f"-{lacking}")}
        assert run(host | other) == f"0 {kind}"


@pytest.mark.slow
def test_a_later_start_compiles_nothing_and_loads_only_what_is_opened():
    for page in catalog.scenarios():
        for view in page.views:
            compute.rehearse(resolve(page.slug, view.name, None, {}), 2)
    later = subprocess.run([sys.executable, "-c", LATER_START], cwd=hosts.ROOT, capture_output=True)
    assert later.returncode == 0, later.stderr.decode()


@pytest.mark.slow
def test_the_rehearsal_compiles_all_that_pictures_need():
    words, env = [sys.executable, "-c", AFTER_THE_REHEARSAL], os.environ | {"SINKEVO_CACHE_MB": "0"}
    after = subprocess.run(words, cwd=hosts.ROOT, env=env, capture_output=True)
    assert after.returncode == 0, after.stderr.decode()


@pytest.mark.slow
def test_compiling_behind_the_server_stops_with_it_and_is_skipped_once_done(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    children, popen = [], subprocess.Popen

    def watched(*args, **options):
        children.append(popen(*args, **options))
        return children[-1]

    monkeypatch.setattr(subprocess, "Popen", watched)
    with warm.compiling_behind():
        hosts.wait_until(lambda: os.getpriority(os.PRIO_PROCESS, children[0].pid) == 19)
        # On Windows, waiting on stdin would deadlock it.
        assert os.readlink(f"/proc/{children[0].pid}/fd/0") == os.devnull
        children[0].stdout.close()  # As when the server is killed.
        assert children[0].wait(60) == 0
    assert not (tmp_path / "complete").exists()
    warm._mark_compiled()
    with warm.compiling_behind():
        assert len(children) == 1


def test_warm_covers_every_preset_and_every_view():
    for page in catalog.scenarios():
        settings = list(warm.settings(page))
        assert {(p.view, p.name) for p in page.presets} <= {
            (setting.view.name, setting.preset.name) for setting in settings
        }
        assert {setting.view.name for setting in settings} == {view.name for view in page.views}


@pytest.mark.slow
def test_warm_passes_over_a_tab_that_does_not_apply_to_a_preset():
    family = catalog.paper_of(catalog.find("own-model"))
    assert family.label in warm._compile(catalog.families().index(family))
    assert warm._fill("own-model", "pip", "logistic").endswith("does not apply")


def test_warm_keeps_each_figure_that_it_stores(monkeypatch):
    kept = []
    monkeypatch.setattr(cache.shared(), "keep", kept.append)
    warm._fill("two-sinks", "growth", catalog.find("two-sinks").presets[0].name)
    assert [cache.shared().get(key) is not None for key in kept] == [True]
