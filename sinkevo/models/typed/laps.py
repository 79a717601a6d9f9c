"""The laps of a typed model's run, and the checks that are made by running it again.

States here are as the run holds them, with logarithms, so that a crash of any depth can be compared
from lap to lap.
"""

import functools
import math
from dataclasses import dataclass

import numpy as np

from sinkevo.analysis import returns
from sinkevo.analysis.attractors import Orbit, Section, crossings, section_of
from sinkevo.analysis.returns import Lap
from sinkevo.models.typed.field import Field
from sinkevo.models.typed.runs import Run, run_of
from sinkevo.models.typed.totals import Level
from sinkevo.numerics.arrays import Floats
from sinkevo.numerics.ode import Status

GONE = 1e-14  # A variable that is still falling at this share of its greatest size has died out.

_PRIMES = (2, 3, 5, 7, 11, 13)
_SMALLEST = -689.0  # Rows cannot tell smaller logarithms apart.
_SAME = 1e-5  # In units of the scale.
_PUSH, _PUSHED_LAPS = 1e-4, 2  # Likewise.
_APART = 1e-6  # Two runs whose divergence is measured; likewise.
_SEGMENTS = 400


@dataclass(frozen=True, eq=False)
class Laps:
    """A lap lasts the `duration`; or with a `section`, until the run rises through that."""

    run: Run
    duration: float
    section: Section | None = None

    @classmethod
    def after(cls, run: Run, orbit: Orbit) -> "Laps | None":
        """None if this last orbit gives no way to tell one lap from the next."""
        if not run.schedule.steady:
            return cls(run, run.schedule.period) if run.schedule.period else None
        if run.beat:
            return cls(run, run.beat)
        cut = section_of(orbit, run.peaks)
        return cls(run, cut[1], cut[0]) if cut else None

    def go_round(self, held: Floats, count: int = 1) -> Lap:
        """`count` laps as one."""
        run = self.run
        if not np.array_equal(held, run.held):
            run.held = held = self._on_level(held)
        low, high, status = held, held, Status.RETURNED
        for _ in range(count if self.section else 1):
            status = self._go(count, samples=0).status
            least, most = run.held_range
            low, high = np.minimum(low, least), np.maximum(high, most)
            if status != Status.RETURNED:
                break
        return Lap(status, run.held, scale_of(run, low, high, held), low, high)

    def returns(self, orbit: Orbit, most: int) -> tuple[Floats, Floats]:
        """Some rows of them, from the end of this last orbit on, and their scale. They end early
        if they repeat, or a lap does not come back."""
        run = self.run
        if self.duration == run.beat:  # The orbit's own rows will do.
            rows = run.hold(orbit.states[len(orbit.states) // 2 :])
            scale = scale_of(run, rows.min(axis=0), rows.max(axis=0), rows[0])
            written = (rows[:, run.logged & (scale > 0)] > _SMALLEST).all(axis=1)
            return rows[: len(rows) - np.flip(written).argmax()], scale
        lap, found = self.go_round(run.held), list[Floats]()
        while lap.status == Status.RETURNED and len(found) < most and run.left > 0.2:
            found.append((lap := self.go_round(lap.end)).end)
            if returns.repeat(np.array(found), lap.scale, len(found))[1] < 1e-7:
                break
        return np.array(found or [lap.end]), lap.scale

    def pull(self, count: int, lap: Lap) -> float:
        """By what factor a small push off this closed lap grows. The run is then put back."""
        push = _PUSH * lap.scale * np.cos(np.arange(lap.scale.size))
        first = last = self.go_round(lap.end + push, count)
        for _ in range(_PUSHED_LAPS):
            last = self.go_round(last.end, count) if last.status == Status.RETURNED else last
        self.run.held = lap.end
        before, after = (lap.size(one.end - lap.end) for one in (first, last))
        return after / max(before, 0.01 * _PUSH)

    def orbit(self, count: int, samples: int) -> Orbit:
        """The next `count` laps."""
        parts = [self._go(count, samples) for _ in range(count if self.section else 1)]
        starts = np.cumsum([0.0, *(part.times[-1] for part in parts)])
        times = np.concatenate([at + part.times for at, part in zip(starts, parts, strict=False)])
        return Orbit(parts[-1].status, times, np.vstack([part.states for part in parts]))

    def _go(self, count: int, samples: int) -> Orbit:
        duration = self.duration * (1 if self.section else count)
        orbit = self.run.follow(self.run.end, duration, self.section, samples=samples)
        came_back = orbit.status == (Status.RETURNED if self.section else Status.TIME_UP)
        return orbit._replace(status=Status.RETURNED) if came_back else orbit

    @functools.cached_property
    def _level(self) -> Level:
        return Field(self.run.system, time=self.run.time).level.through(self.run.end)

    def _on_level(self, held: Floats) -> Floats:
        """A jump among logarithms does not keep the conserved totals, so they are put back."""
        run, level = self.run, self._level
        if level.bound.size and level.free.size:
            held = held.copy()
            whole = level.whole(run.plain(held)[level.free, None])[:, 0]
            held[level.bound] = run.hold(whole)[level.bound]
        return held


def scale_of(run: Run, low: Floats, high: Floats, start: Floats) -> Floats:
    """For a stretch with this range, from `start` to where the run is. 0 for what has died out."""
    end, top = run.held, np.maximum(np.abs(run.plain(low)), np.abs(run.plain(high)))
    one_sign = run.logged | (np.sign(low) * np.sign(high) > 0)
    rising = one_sign & np.where(run.logged, end > start, np.abs(end) > np.abs(start))
    sizes = np.where(
        one_sign, np.maximum(np.abs(end), 0.01 * top), np.maximum(top, 1e-3 * run.peaks)
    )
    # The errors of a deep crash are in proportion to its depth.
    scale = np.where(run.logged, np.maximum(1.0, 0.1 * (high - low)), sizes)
    return np.where((top > GONE * run.peaks) | rising, scale, 0.0)


def least_period(run: Run, orbit: Orbit, lap: Lap) -> float:
    """Of the cycle that the run has just been round: a whole fraction of it may repeat already."""
    period, start, same = float(orbit.times[-1]), run.held, min(_SAME, 0.01 * lap.swing)
    columns = orbit.states[:, lap.scale > 0].T
    rough = 0.02 * np.ptp(columns, axis=1) + same * np.abs(columns).max(axis=1)
    for prime in _PRIMES:
        while (part := period / prime) % (run.beat or part) == 0:
            later = (orbit.times + part) % orbit.times[-1]
            gaps = [np.abs(np.interp(later, orbit.times, y) - y).max() for y in columns]
            if (gaps > rough).any() or part < 1e-4 * orbit.times[-1]:
                break
            run.follow(run.end, part, samples=0)
            repeats = lap.size(run.held - start) < same
            run.follow(run.end, orbit.times[-1] - part, samples=0)
            if not repeats:
                break
            period = part
    return period


def divergence(run: Run, orbit: Orbit) -> tuple[float, Floats]:
    """The top Lyapunov exponent from the end of this last orbit on (Benettin's method); and by how
    many factors of e a nearby run drew away, in each half of the time."""
    held = run.hold(orbit.states)
    alive = scale_of(run, held.min(axis=0), held.max(axis=0), held[0]) > 0
    scale = np.where(run.logged, 1.0, np.abs(held).max(axis=0))[alive]
    segment = orbit.times[-1] / max(crossings(orbit.states), 1)
    segment = math.ceil(segment) if run.beat else segment
    twin, logs = run_of(run.system, tolerance=run.tolerance), list[float]()
    run.renew()
    twin.time = run.time
    twin.follow(run.end, 0.0)
    offset = np.cos(np.arange(scale.size))
    while len(logs) < _SEGMENTS and np.linalg.norm(offset) > 0:
        state = run.held
        state[alive] += scale * offset * (_APART / np.linalg.norm(offset))
        twin.held = state
        if any(
            one.follow(one.end, segment, samples=0).status != Status.TIME_UP for one in (run, twin)
        ):
            break
        offset = (twin.held - run.held)[alive] / scale
        logs.append(math.log(max(float(np.linalg.norm(offset)), 1e-16) / _APART))
    kept = np.array(logs[len(logs) // 10 :] or [math.nan])
    return float(kept.mean() / segment), np.array([half.sum() for half in np.array_split(kept, 2)])
