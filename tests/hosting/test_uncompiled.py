"""Kernels as plain Python: while a child compiles them, and under NUMBA_DISABLE_JIT=1."""

import importlib
import math
import os
import subprocess
import sys
import uuid

import numpy as np
import pytest

from sinkevo.engine import cache, compute, links
from sinkevo.models.dispersal import invasion
from sinkevo.models.dispersal.equations import Community
from sinkevo.models.species import Species
from sinkevo.numerics import compiler
from sinkevo.numerics.uncompiled import Interpreter
from sinkevo.plots.theme import Look
from sinkevo.scenarios import catalog
from tools import hosts

TOY = """
import math
from sinkevo.numerics.jit import kernel

@kernel
def edges(x, n):
    return 1 / x, math.log(x), math.sqrt(x - 1), math.exp(1e3 + x), (x - 1) ** 0.5, n * n * n

@kernel
def count(total, luck, steps, by=1.0):
    total[1] += luck.random()
    for _ in range(steps):
        total[0] = math.fabs(total[0] + by)
    zero = 0.0
    return 1.0 / zero if steps == 0 else total[0]
"""

# Between them they reach every paper's kernels, and Python takes a few seconds for each at most.
LINKS = (
    "prey-refuge?view=series",
    "prey-refuge?view=smooth",
    "enemy-free-sink?view=ecology",
    "coevolution?view=evolution&t_end=500",
    "metacommunity?preset=hump",
    "source-sink?view=evolve",
    "own-model?preset=logistic",
    "own-model?preset=snowdrift",
)


def verdicts():
    for link in LINKS:
        slug, query = link.split("?")
        setting, _ = links.read(catalog.find(slug), query)
        data = compute.complete(setting)
        setting.view.draw(setting.used, data).figure(Look())
        verdict = setting.view.verdict(setting.used, data)
        yield ascii((link, verdict.sentence, verdict.warning, verdict.numbers))


@pytest.fixture
def toy(tmp_path, monkeypatch):
    """A module of kernels that were never compiled, in a process that does not wait for them."""
    name = f"toy_{uuid.uuid4().hex}"
    (tmp_path / f"{name}.py").write_text(TOY)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "kernels"))
    monkeypatch.setattr(compiler, "_child", compiler._Child())
    monkeypatch.setattr(compiler, "_IDLE_SECONDS", 0.1)
    compiler.stand_in()
    return importlib.import_module(name)


@pytest.mark.slow
def test_python_answers_first_with_the_kernels_arithmetic_and_nothing_of_it_is_kept(toy):
    begun_before = cache.Results()
    first = toy.edges(0.0, 2**31 + 1)
    assert compiler.is_compiling()
    assert not toy.edges.signatures
    begun_before.set("early", b"draft")
    assert cache.Results().recall("early") == b"draft"

    hosts.wait_until(lambda: not compiler.is_compiling())
    begun_before.set("late", b"draft")
    assert [cache.Results().recall(key) for key in ("early", "late")] == [None, None]
    compiled = toy.edges(0.0, 2**31 + 1)
    assert toy.edges.stats.cache_hits
    assert not toy.edges.stats.cache_misses
    assert repr(first) == repr(compiled)
    cache.Results().remember("compiled", b"result")
    assert cache.shared().recall("compiled") == b"result"


@pytest.mark.slow
@pytest.mark.parametrize("steps", [0, 10**9], ids=["raises", "is overtaken"])
def test_a_call_that_python_does_not_finish_starts_again_compiled(toy, steps):
    total = np.zeros(2)
    assert toy.count(total, np.random.default_rng(1), steps) == (steps or math.inf)
    assert total.tolist() == [steps, np.random.default_rng(1).random()]


def test_a_kernel_that_the_child_cannot_compile_is_compiled_here(toy, monkeypatch):
    def no_child():
        raise OSError

    monkeypatch.setattr(compiler, "_start_child", no_child)
    toy.edges(1.0, 2)
    hosts.wait_until(lambda: not compiler.is_compiling())
    assert toy.edges(1.0, 2)[-1] == 8
    assert toy.edges.stats.cache_misses


def test_stopping_an_interpreter_leaves_the_real_modules_whole(toy):
    stopped, other = Interpreter(), Interpreter()
    run = stopped.load(toy.edges.py_func)
    stopped.stop()
    with pytest.raises(NameError):
        run(1.0, 2)
    assert other.load(toy.edges.py_func)(1.0, 2)[:2] == (1.0, 0.0)


@pytest.mark.slow
def test_without_the_compiler_pages_give_the_same_verdicts_and_no_warning():
    code = f"import runpy; print(*runpy.run_path({__file__!r})['verdicts'](), sep='\\n')"
    words = [sys.executable, "-W", "error::RuntimeWarning", "-c", code]
    env = os.environ | {"NUMBA_DISABLE_JIT": "1", "SINKEVO_CACHE_MB": "0"}
    plain = subprocess.check_output(words, cwd=hosts.ROOT, env=env, text=True)
    assert plain.splitlines() == list(verdicts())


@pytest.mark.slow
def test_uncompiled_columns_of_an_invasibility_plot_agree(monkeypatch):
    values = links.read(catalog.find("enemy-free-sink"), "")[0].values
    community = Community(*(float(values[name]) for name in Community._fields))
    args = community, Species.PREY, np.array([0, 0.1]), np.linspace(0, 0.5, 6), 10**6
    compiled = np.column_stack(invasion.columns(*args))
    monkeypatch.setattr(invasion, "_scan", Interpreter().load(invasion._scan.py_func))
    np.testing.assert_allclose(np.column_stack(invasion.columns(*args)), compiled, atol=1e-7)


@pytest.mark.slow
def test_work_is_planned_again_once_its_kernels_turn_out_to_be_missing(toy):
    plans = []

    def work():
        plans.append(compiler.is_standing_in())
        return toy.edges(1.0, 2)[-1]

    assert (compiler.planned(work), plans) == (8, [False, True])
    hosts.wait_until(lambda: not compiler.is_compiling())
