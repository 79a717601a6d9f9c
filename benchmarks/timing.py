"""Timers. They count processor time over all threads, so a second core flatters nothing."""

import statistics
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike

import sinkevo
from sinkevo.engine import cache

Answer = TypeVar("Answer")


@dataclass(frozen=True)
class Gap:
    """How far apart the two sides' answers are, at worst."""

    what: str
    differences: ArrayLike
    allowed: float

    @property
    def size(self) -> float:
        return float(np.max(np.abs(self.differences)))

    @property
    def agrees(self) -> bool:
        return self.size <= self.allowed  # Not if either side has a NaN.

    def __str__(self) -> str:
        if self.agrees:
            return f"{self.what} within {self.size:.0e}" if self.size else f"the same {self.what}"
        return f"**{self.what} differ by {self.size:.1e}, where {self.allowed:g} is allowed**"


@dataclass(frozen=True)
class Row:
    """One comparison. It is met when the two sides agree, and the ratio reaches `target`."""

    label: str
    seconds: float
    baseline: float
    target: float
    note: str  # What the baseline is.
    gaps: tuple[Gap, ...] = field(kw_only=True)
    other_work: bool = field(default=False, kw_only=True)  # The baseline solves another problem.

    @property
    def is_budget(self) -> bool:
        """Whether the baseline only allows so much time, and is no other way to the same answer."""
        return self.other_work or not self.gaps

    @property
    def ratio(self) -> float:
        return self.baseline / self.seconds

    @property
    def met(self) -> bool:
        return self.ratio >= self.target and all(gap.agrees for gap in self.gaps)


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
