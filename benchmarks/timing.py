"""Timers. They count processor time over all threads, so a second core flatters nothing."""

import statistics
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

import sinkevo
from sinkevo.engine import cache

Answer = TypeVar("Answer")


@dataclass(frozen=True)
class Row:
    """One comparison. It is met when baseline / seconds reaches `target`."""

    label: str
    seconds: float
    baseline: float
    target: float
    note: str = ""  # What the baseline is, and how closely the two answers agree.


def timed(work: Callable[..., Answer], /, *args: Any, **values: Any) -> tuple[float, Answer]:
    start = time.process_time()
    answer = work(*args, **values)
    return time.process_time() - start, answer


def uncached(
    scenario: str, view: str, preset: str | None = None, /, *, repeats: int = 5, **values: Any
) -> tuple[float, sinkevo.Result]:
    """The median time of `sinkevo.run` on an empty cache, after a run that loads the kernels."""
    times = []
    for _ in range(repeats + 1):
        cache.shared().clear()
        seconds, result = timed(sinkevo.run, scenario, view, preset, **values)
        times.append(seconds)
    return statistics.median(times[1:]), result
