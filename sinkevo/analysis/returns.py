"""Where the returns of a run lead, however slowly: to a cycle, in to a point, or out for ever.

A return is the state after one lap: at a Poincaré section, a period of the forcing later, or some
generations on. Differences are measured in units of a `scale`, in which 0 leaves an entry out.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from sinkevo.numerics.arrays import Floats
from sinkevo.numerics.ode import Status

_NEAR = 0.05  # Returns further apart than this do not repeat.
_AGAIN = 3  # The last so many must all recur, so that a chance encounter is not taken for a cycle.
_LAPS = 30  # For quick transients to die away in.
_JUMPS = 200
_REACH = 0.5  # Of one jump, as a share of the lap's swing.
_GROWN = 1e5  # The laps through which a gain must keep up, at least, to count as endless.
_PARTS, _FEWEST = 6, 24  # Into which returns are cut to see a spiral, and the least in each.


class Lap(NamedTuple):
    status: Status  # RETURNED if it came back.
    end: Floats
    scale: Floats
    low: Floats  # Of each entry on the way.
    high: Floats

    def size(self, difference: Floats) -> float:
        return float(np.linalg.norm(_scaled(difference, self.scale)))

    @property
    def swing(self) -> float:
        return self.size(self.high - self.low)


ReturnMap = Callable[[Floats], Lap]


class Limit(NamedTuple):
    # "closed"; "shrinking" towards a point; "escaping"; or "open", which says nothing.
    fate: str
    state: Floats  # How far the returns were followed.


class _Drift(NamedTuple):
    lap: Lap  # The last.
    step: Floats  # From its start to its end.
    ratio: float  # To the step before. NaN unless the steps lie in a line, or are as good as 0.


def repeat(returns: Floats, scale: Floats, longest: int) -> tuple[int, float]:
    """The fewest laps after which the last returns nearly recur, 0 if none; and how nearly."""
    lags = np.arange(1, min(longest, len(returns) - _AGAIN) + 1)
    latest = -np.arange(1, min(_AGAIN, len(returns)) + 1)[:, None]
    differences = _scaled(returns[latest - lags] - returns[latest], scale)
    gaps = np.linalg.norm(differences, axis=2).max(axis=0)
    if not gaps.size or not gaps.min() < _NEAR:
        return 0, math.inf
    laps = int(np.argmax(gaps <= 3 * gaps.min() + 1e-10))
    return laps + 1, float(gaps[laps])


def limit(go_round: ReturnMap, y: Floats, floor: float, *, free: bool = False) -> Limit:
    """Follow the returns from y until they differ by less than `floor`, their error.

    A slow drift is crossed in jumps of many laps, each of which is kept only if the laps after it
    drift the same way (projective integration). Unless the run is `free` to move further than it
    swings, as a forced one is, no jump passes the middle of the lap.
    """
    first = moving = here = _drift(go_round, y, floor, free)
    laps, rate = 4.0, 0.0
    for _ in range(_JUMPS):
        lap, size = here.lap, here.lap.size(here.step)
        if size < floor or math.isnan(here.ratio):
            break
        moving = here
        reach = _REACH * (max(lap.swing, 1.0) if free else lap.swing / 2) / size
        count = min(here.ratio / (1 - here.ratio) if here.ratio < 0.99 else laps, reach)
        count = round(count) if count > 4 else count  # Whole laps keep a clock in step.
        there = _drift(go_round, lap.end + count * here.step, floor, free)
        if there.lap.status == Status.OUT_OF_BOUNDS and count < 2:
            return Limit("escaping", lap.end)
        if math.isnan(there.ratio) or lap.size(there.step - here.step) > 1.2 * size:
            if (laps := min(laps, abs(count)) / 4) < 0.5 or here.ratio < 0.99:
                break
            continue
        kept = float(_scaled(there.step, lap.scale) @ _scaled(here.step, lap.scale)) / size**2
        rate = (1 - kept) / (abs(count) + 2)
        laps, here = min(3 * max(count, 1.0), 0.8 / max(abs(rate), 1e-30)), there
    lap, size = here.lap, here.lap.size(here.step)
    # What gains as much in each lap ends by being too large for that to show.
    steady = np.abs(moving.step - first.step) < 0.05 * np.abs(first.step)
    grown = steady & (lap.scale > _GROWN * np.abs(first.step)) & (lap.scale > 30 * first.lap.scale)
    if lap.status == Status.OUT_OF_BOUNDS or grown.any():
        return Limit("escaping", lap.end)
    if math.isnan(here.ratio) or size >= floor:
        return Limit("open", lap.end)
    shrinking = not free and rate > 0 and size / rate > 0.02 * lap.swing
    return Limit("shrinking" if shrinking else "closed", lap.end)


def _drift(go_round: ReturnMap, y: Floats, floor: float, free: bool) -> _Drift:
    """Go round until the returns repeat, or move in a straight line."""
    before, least = None, math.inf
    for number in range(_LAPS):
        lap = go_round(y)
        step, y = np.where(lap.scale > 0, lap.end - y, 0.0), lap.end
        size = lap.size(step)
        least = min(least, size)
        if lap.status != Status.RETURNED or not size < 10 * least + 100 * floor:
            break
        if size < floor:
            # An entry that does not swing must stop altogether, however brief the laps are.
            creeping = np.abs(step) > np.maximum(
                0.3 * (lap.high - lap.low), 1e-3 * floor * lap.scale
            )
            if free or not creeping.any():
                return _Drift(lap, step, 0.0)
            continue
        if before is not None and (old := _scaled(before, lap.scale)).any():
            ratio = float(_scaled(step, lap.scale) @ old / (old @ old))
            off = lap.size(step - ratio * before)
            if ratio > -1 and off < 0.03 * size * max(abs(1 - ratio), 0.02) + 0.1 * floor:
                return _Drift(lap, step, ratio)
        if number > 8 and least < size < 30 * floor:  # Only errors are left.
            return _Drift(lap, 0 * step, 0.0)
        before = step
    return _Drift(lap, step, math.nan)


def spiral(returns: Floats, scale: Floats) -> tuple[float, Floats]:
    """For returns that circle a middle: the steady rate per lap at which they move out from it, or
    0 if there is none; and that middle."""
    size = len(returns) // _PARTS
    if size < _FEWEST:
        return 0.0, returns[-1]
    parts = returns[-size * _PARTS :].reshape(_PARTS, size, -1)
    weights = bell(np.linspace(0, 1, size))
    middles = np.einsum("pri,r->pi", parts, weights)
    offsets = _scaled(parts - middles[:, None], scale)
    lead = offsets[..., np.abs(offsets).sum(axis=(0, 1)).argmax()]
    if np.diff(lead > 0, axis=1).sum(axis=1).min() < 6:
        return 0.0, middles[-1]
    return steady_growth((offsets**2).sum(axis=2) @ weights, 1e-8) / (2 * size), middles[-1]


def bell(times: Floats) -> Floats:
    """Weights that fade out at both ends, under which a mean over many swings converges fast."""
    weights = np.sin(np.pi * (times - times[0]) / np.ptp(times)) ** 6 * np.gradient(times)
    return np.asarray(weights / weights.sum())


def steady_growth(values: Floats, least: float) -> float:
    """The mean change in logarithm, if all changes are alike and above the `least`; else 0."""
    changes = np.diff(np.log(np.maximum(values, 1e-300)))
    changes_one_way = np.sign(changes[0]) * changes
    steady = changes_one_way.min() > max(least, changes_one_way.max() / 3)
    return float(changes.mean()) if steady else 0.0


def _scaled(difference: Floats, scale: Floats) -> Floats:
    return difference / np.where(scale > 0, scale, np.inf)
