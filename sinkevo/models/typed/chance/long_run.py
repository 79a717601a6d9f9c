"""What becomes of each variable of a noisy model, from runs in stages of growing length.

| Fate | The runs must show |
|---|---|
| persists | No trend, and states far apart in time or in other runs no less alike than close ones |
| dies | A clear fall, to almost nothing or at the rate that a start from almost nothing gives |
| grows | A clear rise, by thirty powers of ten |
| mixed | That some have died out, and others not |
"""

import math
from dataclasses import dataclass

import numpy as np

from sinkevo._errors import SolverError
from sinkevo.analysis.invasion import standard_error
from sinkevo.models.typed.chance.ensemble import Ensemble, EscapeError
from sinkevo.models.typed.chance.residents import LEAD, SIGMAS, enough, growth_when_rare
from sinkevo.models.typed.system import EFFORT, System
from sinkevo.numerics.arrays import Floats

_BLOCKS = 16  # In a stage.
_STAGES = (16, 64, 256, 1024, 4096)  # Steps in a block.
_PRECISE = 0.003  # A mean's error, beside its size and spread, at which the stages end.
_UNLIKE = 2.5
_GONE, _HUGE = math.log(1e-15), math.log(1e30)  # Beside the greatest size, and the first.
_KEPT = 32  # Rows of a block that are kept, to draw the distribution.


@dataclass(frozen=True)
class Fate:
    """Of one variable. NaN is not known, or has no meaning."""

    kind: str = "unsettled"
    mean: float = math.nan
    mean_error: float = math.nan
    sd: float = math.nan
    log_growth: float = math.nan
    log_growth_error: float = math.nan
    lost: int = 0  # The runs in which it has died out.


@dataclass(frozen=True, eq=False)
class LongRun:
    fates: list[Fate]
    seen: Floats  # [row, variable]: states of the last stage.
    time: float
    fault: str = ""


def long_run(system: System, effort: float = EFFORT) -> LongRun:
    runs = Ensemble(system)
    fates, seen = [Fate()] * runs.size, np.zeros((0, runs.size))
    first = np.log(np.where(runs.y[:, 0], np.abs(runs.y[:, 0]), np.abs(runs.y).max() or 1))
    top = np.full(runs.size, -np.inf)
    try:
        runs.lead_in(LEAD)
        for number, block in enumerate(_STAGES):
            if number > 1 and _BLOCKS * block * runs.cost > effort / 2:
                break
            top = np.maximum(top, np.median(runs.logs, axis=1))
            stage = _Stage(
                runs,
                runs.whole(math.ceil(enough(runs, _BLOCKS * block) / _BLOCKS)),
                LEAD + 1 + number,
            )
            top = np.maximum(top, np.median(stage.logs, axis=2).max(axis=0))
            fates = [stage.fate(i, first[i], top[i], fates[i]) for i in range(runs.size)]
            seen = stage.seen
            if number > 1 and all(map(_is_final, fates)):
                break
    except EscapeError:
        escaped = ~(np.abs(runs.y).max(axis=1) < 1e100)
        fates = [_escaped(old) if so else Fate() for old, so in zip(fates, escaped, strict=True)]
    except SolverError as error:
        return LongRun([Fate()] * runs.size, seen[:0], runs.time, str(error))
    return LongRun(fates, seen, runs.time)


def _is_final(fate: Fate) -> bool:
    if fate.kind == "persists":
        return fate.mean_error <= _PRECISE * (abs(fate.mean) + fate.sd)
    precise = not fate.log_growth_error > 0.01 * abs(fate.log_growth)
    return fate.kind in ("dies", "grows") and precise


def _escaped(before: Fate) -> Fate:
    if before.log_growth > SIGMAS * before.log_growth_error:
        return Fate("grows", log_growth=before.log_growth, log_growth_error=before.log_growth_error)
    return Fate("grows")


class _Stage:
    def __init__(self, runs: Ensemble, block: int, stream: int) -> None:
        self.runs, self.stream, self.steps = runs, stream, _BLOCKS * block
        ends, kept = [(runs.logs, runs.y.copy(), runs.group_logs)], []
        self.origin = runs.y.mean(axis=1, keepdims=True)  # So that a small spread is not lost.
        self.means, self.squares = np.zeros((2, _BLOCKS, *runs.y.shape))
        self.positive = np.ones(runs.size, bool)
        for index in range(_BLOCKS):
            rows = runs.advance(block, stream, index * block, every=1)
            self.means[index] = (rows - self.origin).mean(axis=0)
            self.squares[index] = np.square(np.clip(rows - self.origin, -1e100, 1e100)).mean(axis=0)
            self.positive &= (rows > 0).all(axis=(0, 2)) & (runs.y > 0).all(axis=1)
            ends.append((runs.logs, runs.y.copy(), runs.group_logs))
            kept.append(rows[np.random.default_rng(index).integers(block, size=_KEPT)])
        self.logs, self.states, self.group_logs = map(np.array, zip(*ends, strict=True))
        self.seen = np.concatenate(kept).swapaxes(1, 2).reshape(-1, runs.size)

    def _average(self, values: Floats) -> tuple[float, float]:
        corrected = self.runs.luck.corrected(values[:, None], self.stream, 0, self.steps)
        return float(corrected.mean()), float(standard_error(corrected)[0])

    def fate(self, i: int, first: float, top: float, before: Fate) -> Fate:
        """`first` and `top` are the logarithms of its first size and its greatest."""
        runs, group, positive = self.runs, self.runs.groups[i], self.positive[i]
        # A class that is empty in some years is judged by its kin.
        logs = self.logs[:, i] if positive or group < 0 else self.group_logs[:, group]
        slope = error = math.nan
        # What a rescaled group feeds has lost its own scale.
        if np.isfinite(logs[[0, -1]]).all() and (group >= 0 or not runs.shifts.any()):
            slope, error = self._average((logs[-1] - logs[0]) / (self.steps * runs.step))
            error = max(error, runs.resolution)
        rate = (slope, error) if positive else (math.nan, math.nan)
        if math.isnan(slope) and before.kind in ("dies", "grows"):
            rate = before.log_growth, before.log_growth_error
        gone = logs[_BLOCKS // 2 :].max(axis=0) <= top + _GONE
        falling = slope < -SIGMAS * error
        if (gone.all() and not slope >= -SIGMAS * error) or (falling and self._dies(group, slope)):
            return Fate("dies", 0.0, 0.0, 0.0, *rate, lost=gone.size)
        if np.median(logs[-1]) > first + _HUGE and not slope <= SIGMAS * error:
            return Fate("grows", log_growth=rate[0], log_growth_error=rate[1])
        levels = logs if np.isfinite(logs).all() and (positive or group >= 0) else self.states[:, i]
        if not _is_mixing(levels) or np.isneginf(logs[-2:]).all(axis=0).any() * (group >= 0):
            mixed = gone.any() and (logs[-1] > top - 3).mean() > 0.9 * (1 - gone.mean())
            if mixed and not gone.all():
                return Fate("mixed", lost=int(gone.sum()))
            return Fate(log_growth=rate[0], log_growth_error=rate[1])
        mean, mean_error = self._average(self.means[:, i].mean(axis=0))
        variance = self._average(self.squares[:, i].mean(axis=0))[0] - mean**2
        mean, sd = mean + float(self.origin[i, 0]), math.sqrt(max(variance, 0.0))
        # What is left of the way there is the same in all runs, so it shows even when it is small.
        trend, scatter = self._average(
            self.means[0, i] - self.means[_BLOCKS // 2 :, i].mean(axis=0)
        )
        if abs(trend) > SIGMAS * scatter + 0.02 * sd + 1e-9 * abs(mean):
            return Fate(log_growth=rate[0], log_growth_error=rate[1])
        return Fate("persists", mean, mean_error, sd, 0.0 if positive else math.nan, rate[1])

    def _dies(self, group: int, slope: float) -> bool:
        if group < 0:
            return False
        rate, error = growth_when_rare(self.runs, group, self.runs.whole(self.steps // 2))
        return rate < -SIGMAS * error and abs(slope - rate) < 0.1 * abs(rate) + SIGMAS * error


def _is_mixing(levels: Floats) -> bool:
    """For [end of a block, run]. A trend, a random walk and runs that end apart all fail."""
    near = np.square(np.diff(levels, axis=0)).mean()
    far = np.square(levels[_BLOCKS // 2 :] - levels[: _BLOCKS // 2 + 1]).mean()
    apart = 2 * levels[_BLOCKS // 2 :].var(axis=1).mean()
    return bool(max(far, apart) <= _UNLIKE * near + (1e-9 * np.abs(levels).max()) ** 2 + 1e-24)
