"""Work done ahead of need: `sinkevo warm`, and compiling behind a running server."""

import contextlib
import multiprocessing
import os
import sqlite3
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor, as_completed

from sinkevo._errors import InputError, SolverError
from sinkevo._places import PACKAGE, cache_dir, kernel_dirs, make_private
from sinkevo.declaration.parameter import Choice, Switch
from sinkevo.declaration.scenario import Scenario
from sinkevo.engine import cache, codec, compute, links
from sinkevo.engine.cores import cores
from sinkevo.engine.setting import Setting, resolve
from sinkevo.engine.stores import Prebuilt
from sinkevo.numerics import compiler, processors
from sinkevo.numerics.kernel_cache import toolchain
from sinkevo.scenarios import catalog

_REHEARSAL_PIECES = 6


def settings(scenario: Scenario) -> Iterator[Setting]:
    """Each preset's own figure, and the page's other tabs at the presets that it opens on."""
    pairs = [(preset.view, preset.name) for preset in scenario.presets]
    openings = scenario.presets[0].name, links.read(scenario, scenario.opening)[0].preset.name
    for view in scenario.views:
        pairs += [(view.name, name) for name in (*openings, view.preset) if name]
    for view_name, preset_name in dict.fromkeys(pairs):
        yield resolve(scenario.slug, view_name, preset_name, {})


def kernels() -> Iterator[str]:
    """Compile every kernel that is not on disk, on all cores. Yields a line for each paper."""
    yield from _compile_all()
    _mark_compiled()


def portable_kernels() -> Iterator[str]:
    """The same for each plain kind of processor, for a prebuilt cache. Leaves the fastest set."""
    make_private(kernel_dirs()[0])
    for kind in reversed(processors.runnable()):
        os.environ.update(processors.environment(kind))  # For the processes that do the work.
        yield from (f"{kind} {line}" for line in _compile_all())
        processors.mark(kernel_dirs()[0], kind).touch()


def everything(*, portable: bool = False) -> Iterator[str]:
    """Compile every kernel and cache every setting. Yields a line for each step."""
    cache.shared().release()  # The figures of earlier versions. A bad setting is reported here.
    yield from portable_kernels() if portable else kernels()
    figures = (setting for scenario in catalog.scenarios() for setting in settings(scenario))
    yield from _on_all_cores(
        _fill, [(s.scenario.slug, s.view.name, s.preset.name) for s in figures]
    )
    with contextlib.suppress(sqlite3.Error):  # There is no folder with Redis, or with no cache.
        Prebuilt(cache_dir() / "results").seal()


@contextlib.contextmanager
def compiling_behind() -> Iterator[None]:
    """Meanwhile, a child of low priority compiles what is missing. It never outlives its parent."""
    own = kernel_dirs()[0].absolute()
    with contextlib.suppress(OSError):
        make_private(own)
    done = any(os.path.exists(root / "complete" / _version()) for root in kernel_dirs())
    if done or not os.access(own, os.W_OK):
        yield
        return
    with subprocess.Popen(
        [sys.executable, "-c", f"import {__name__} as warm; warm._compile_for_parent()"],
        cwd=PACKAGE.parent,
        env={**os.environ, "NUMBA_CACHE_DIR": str(own)},
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,  # The server meets any fault itself, and reports it then.
        creationflags=getattr(subprocess, "IDLE_PRIORITY_CLASS", 0),
    ) as child:
        try:
            yield
        finally:
            child.kill()


def _compile_all() -> Iterator[str]:
    return _on_all_cores(_compile, [(index,) for index in range(len(catalog.families()))])


def _on_all_cores(job: Callable[..., str], arguments: list[tuple[object, ...]]) -> Iterator[str]:
    # Processes, since the compiler holds the GIL. Each takes a few hundred megabytes.
    pool = ProcessPoolExecutor(min(cores(), 8), multiprocessing.get_context("spawn"))
    try:
        jobs = [pool.submit(job, *given) for given in arguments]
        yield from (finished.result() for finished in as_completed(jobs))
    finally:
        pool.shutdown(cancel_futures=True)


def _compile_for_parent() -> None:
    if hasattr(os, "nice"):
        os.nice(19)
    compiler.end_with_parent()
    for index in range(len(catalog.families())):
        _compile(index)
    _mark_compiled()


def _compile(paper_index: int) -> str:
    paper, start = catalog.families()[paper_index], time.perf_counter()
    for scenario in paper.scenarios:
        for setting in (*settings(scenario), *_variants(scenario)):
            with contextlib.suppress(SolverError, InputError):  # Or a tab that does not apply.
                compute.rehearse(setting, _REHEARSAL_PIECES)
    return f"kernels of {paper.label}: {time.perf_counter() - start:.1f} s"


def _variants(scenario: Scenario) -> Iterator[Setting]:
    """Each view with each switch and each method: they may run kernels that no preset does."""
    for view in scenario.views:
        for name in (*view.key, *view.more):
            parameter = scenario.parameter(name)
            options: list[object] = [True, False] if isinstance(parameter, Switch) else []
            if isinstance(parameter, Choice):
                axes = {other.name for other in scenario.parameters}
                options = [option for option in parameter.options if option not in axes]
            for option in options:
                with contextlib.suppress(InputError):
                    if (setting := resolve(scenario.slug, view.name, None, {name: option})).changed:
                        yield setting


def _fill(slug: str, view: str, preset: str) -> str:
    start = time.perf_counter()
    try:
        compute.complete(setting := resolve(slug, view, preset, {}))
    except InputError as error:
        if isinstance(error, SolverError):
            raise
        return f"{slug} {view} {preset}: does not apply"  # As invasion, where nothing evolves.
    cache.shared().keep(setting.cache_key)
    return f"{slug} {view} {preset}: {time.perf_counter() - start:.1f} s"


def _version() -> str:
    return codec.key(toolchain())[:16]


def _mark_compiled() -> None:
    marks = kernel_dirs()[0] / "complete"
    with contextlib.suppress(OSError):
        make_private(marks)
        for older in marks.iterdir():
            older.unlink()
        (marks / _version()).touch()
