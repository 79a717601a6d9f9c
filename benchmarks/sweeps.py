"""`sinkevo.sweep` on all cores, beside a plain loop, and at scale: `python -m benchmarks.sweeps`.

It takes about a minute, and needs a quiet machine. No timed run is in the cache.
"""

import itertools
import sys
import time
import tracemalloc
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import sinkevo
from sinkevo.engine.cores import cores

_PAGE = "source-sink", "simulate"  # Its cost is in proportion to t_end, whatever the seed.
_RUN_SECONDS, _RUNS, _FEW_RUNS = 0.02, 800, 200
_SIZES = 1000, 10_000

_numbers = itertools.count(1)


def _new(count: int) -> list[int]:
    return list(itertools.islice(_numbers, count))


def _seconds(work: Callable[[], Any]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def _sweep(*page: str, **arguments: Any) -> None:
    if failed := set(sinkevo.sweep(*page, **arguments)["error"]) - {None}:
        raise RuntimeError(failed.pop())


def _per_run(t_end: float, count: int) -> float:
    """Of a plain loop over `sinkevo.run`."""
    loop = (sinkevo.run(*_PAGE, t_end=t_end, seed=seed).summary for seed in _new(count))
    return _seconds(lambda: list(loop)) / count


def _of_simulations() -> Iterator[tuple[str, float, bool]]:
    t_end = sinkevo.run(*_PAGE).parameters["t_end"]
    for _ in range(3):
        t_end = round(t_end * _RUN_SECONDS / _per_run(t_end, 5))

    def swept(count: int, **more: Any) -> float:
        return _seconds(lambda: _sweep(*_PAGE, vary={"seed": _new(count)}, t_end=t_end, **more))

    loop = _per_run(t_end, _FEW_RUNS)
    with ThreadPoolExecutor(1) as one:
        alone = swept(_FEW_RUNS, executor=one) / _FEW_RUNS
    ratio = alone / loop
    yield f"One core against a loop, on runs of {1e3 * loop:.0f} ms (under 1.1)", ratio, ratio < 1.1
    # The second sweep finds the workers running.
    for workers, least in (("starting", 0), ("running", 0.85 * cores())):
        gain = alone * _RUNS / swept(_RUNS)
        target = f" (at least {least:.1f})" * bool(least)
        yield f"{cores()} cores against one, workers {workers}{target}", gain, gain >= least


def _costs(count: int) -> tuple[float, float]:
    """The time of a sweep of a formula, and its peak of memory when it is asked for again.

    Tracing memory would slow the runs themselves severalfold.
    """
    vary = {"p": [number / 1e6 for number in _new(count)]}
    with ThreadPoolExecutor(1) as one:
        seconds = _seconds(lambda: _sweep("two-sinks", "growth", vary=vary, executor=one))
    tracemalloc.start()
    try:
        _sweep("two-sinks", "growth", vary=vary)
        return seconds, tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def _of_formulas() -> Iterator[tuple[str, float, bool]]:
    few, many = _SIZES
    _costs(10)
    for what, small, large in zip(("Time", "Memory"), _costs(few), _costs(many), strict=True):
        ratio = large / small
        yield f"{what} of {many:,} runs against {few:,} (at most 12)", ratio, ratio <= 12


def main() -> bool:
    """Print a Markdown table, and return whether every target was met."""
    print("| Sweep (target) | Ratio |\n|---|--:|")
    met = True
    for label, ratio, reached in itertools.chain(_of_simulations(), _of_formulas()):
        print(f"| {label} | {ratio:.2f}{'' if reached else ' (missed)'} |", flush=True)
        met &= reached
    return met


if __name__ == "__main__":
    sys.exit(0 if main() else 1)
