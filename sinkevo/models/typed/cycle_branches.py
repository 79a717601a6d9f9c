"""A typed model's stable cycles along one parameter, and where they double, fold or turn to tori.

A cycle is followed by shooting: its state must come back after its period. Where the period is not
set by seasons or generations it is one more unknown, and the cycle is held at a peak of a variable.
"""

import functools
import math
from typing import NamedTuple

import numpy as np

from sinkevo._errors import InputError, SolverError
from sinkevo.analysis.attractors import Attractor
from sinkevo.analysis.bifurcations import Bifurcation, Family
from sinkevo.analysis.equilibria import Equilibrium
from sinkevo.models.typed.field import Field
from sinkevo.models.typed.outcome import Outcome, outcome
from sinkevo.models.typed.runs import run_of
from sinkevo.models.typed.schedule import schedule
from sinkevo.models.typed.system import EFFORT, System
from sinkevo.numerics.arrays import Floats
from sinkevo.numerics.ode import Status

_NAMES = {"flip": "period doubling", "fold": "fold", "hopf": "torus"}
_PROBE, _EXACT_PROBE = 1e-6, 1e-9  # The second is for runs that have no solver's error.
_EFFORT = 3.0  # For a whole branch, times EFFORT.
_SHOT = 2.5e-3  # What each shot costs besides; likewise.
_DECADES = 10.0  # How far a logarithm may move, in factors of e; and the period's:
_LONGER = 3.0
_COLLAPSED = 2e-3  # A smaller swing than this is an equilibrium's.


class End(NamedTuple):
    """Where a cycle stops being stable."""

    kind: str | None  # None if the attractors on its two sides contradict it.
    value: float
    beyond: float  # A value just past it.


def cycle_end(
    system: System, swept: int, span: tuple[float, float], way: int, within: tuple[float, float]
) -> End | None:
    """That of the cycle which the start leads to, as the parameter rises (1) or falls (-1)
    `within` a part of the sweep's `span`."""
    found = outcome(system, thorough=False)
    if found.attractor.kind != "cycle" or found.run.schedule.settled:
        return None
    shooting = _Shooting(found, swept)
    origin = shooting.origin
    with np.errstate(all="ignore"):
        if not np.abs(shooting.linear(origin).eigenvalues[0]) < 1 - 1e-4:  # One of a continuum.
            return None
    low, high = origin - shooting.reach, origin + shooting.reach
    low[-1], high[-1] = span
    fine = np.append(100 * (np.abs(origin) + shooting.reach)[:-1], max(span[0], np.ptp(span) / 30))
    one = Family(
        shooting.system, shooting.linear, low, high, fine, 0.04, 1e-8 if found.run.beat else 5e-7
    ).loss(origin, way, within)
    return shooting.checked(one, way, np.ptp(span)) if one and one.kind in _NAMES else None


class _Shooting:
    """A point is the living variables as a run holds them, perhaps the logarithm of the period, and
    the parameter. Those that a conserved total fixes are left out."""

    def __init__(self, found: Outcome, swept: int) -> None:
        run, cycle = found.run, found.attractor
        self._system, self._swept, self._run, self._left = run.system, swept, run, _EFFORT
        self._own_period, self._period = run.schedule.steady and not run.beat, cycle.times[-1]
        self._level = Field(run.system, swept).level
        sizes = np.abs(cycle.states).max(axis=0)
        self._free = self._level.free[sizes[self._level.free] > 0]
        self._peaking = int((np.ptp(cycle.states, axis=0) / (sizes + 1e-300)).argmax())
        self._state = cycle.states[cycle.states[:, self._peaking].argmax()]
        if beat := run.schedule.period:  # All shots start at the same time of year.
            self._period = math.ceil(self._period / beat - 1e-6) * beat
            self._state = run.follow(run.end, -run.time % beat, samples=0).states[-1] * (sizes > 0)
        run.follow(self._state, 0.0)
        more = [math.log(self._period)] * self._own_period
        value = (*run.system.values, *run.system.traits)[swept]
        self.origin = np.array([*run.held[self._free], *more, value])
        self._units = np.where(run.logged, 1.0, sizes)[self._free]
        reach = np.where(run.logged, _DECADES, 1.5 * sizes)[self._free]
        self.reach = np.array([*reach, *[_LONGER] * self._own_period, 0])
        self._linearised = functools.lru_cache(maxsize=512)(self._linearise)

    def period(self, point: Floats) -> float:
        if self._own_period:
            return math.exp(point[-2])
        beat = self._run.schedule.period
        there = beat and schedule(self._at(point)).period
        return float(self._period * (there / beat if beat and there else 1))

    def system(self, point: Floats) -> tuple[Floats, Floats]:
        return self._linearised(tuple(point.tolist()))

    def linear(self, point: Floats) -> Equilibrium:
        """Of the return map. A shift along the cycle, whose multiplier is 1, is taken out."""
        n, slopes = self._free.size, np.nan_to_num(self.system(point)[1])
        monodromy = slopes[:n, :n] * self._units + np.eye(n)
        if self._own_period and (along := slopes[:n, n]).any():
            monodromy -= np.outer(along, along @ monodromy) / (along @ along)
        return Equilibrium(point[:-1], monodromy, discrete=True)

    def checked(self, one: Bifurcation, way: int, width: float) -> End:
        """The cycle must attract on its stable side, and be gone or changed on the other."""
        inside, at = one.sides[0], float(one.point[-1])
        beyond = at + 0.002 * width * way
        before, after = (self._reached(inside, value) for value in (inside[-1], beyond))
        period = self.period(inside)

        def same(found: Attractor) -> bool:
            return math.isclose(found.period or 0, period, rel_tol=0.02)

        kept = after and one.kind != "fold" and same(after) and self._holds(after, one.point)
        wrong = kept or (before and before.kind == "equilibrium")
        return End(None if wrong else _NAMES[one.kind], at, beyond)

    def _holds(self, found: Attractor, point: Floats) -> bool:
        """Whether this cycle passes close to the point."""
        gaps = np.abs(self._run.hold(found.states)[:, self._free] - point[: self._free.size])
        return bool((gaps / self._units).max(axis=1).min() < 0.003)

    def _reached(self, point: Floats, value: float) -> Attractor | None:
        point = np.append(point[:-1], value)
        try:
            start = self._plain(point + np.pad(1e-3 * self._units, (0, 1 + self._own_period)))
            return outcome(self._at(point), thorough=False, start=start).attractor
        except (SolverError, InputError):
            return None

    def _at(self, point: Floats) -> System:
        return self._system.at(self._swept, float(point[-1]))

    def _plain(self, point: Floats) -> Floats:
        held = self._run.hold(self._state)
        held[self._free] = point[: self._free.size]
        free = self._run.plain(held)[self._level.free]
        return self._level.whole(np.append(free, point[-1])[:, None])[:-1, 0]

    def _linearise(self, at: tuple[float, ...]) -> tuple[Floats, Floats]:
        point = np.array(at)
        probe = _EXACT_PROBE if self._run.beat else _PROBE
        probes = probe * np.r_[self._units, [1] * self._own_period, abs(point[-1]) or 1]
        here = self._miss(point)
        if np.isnan(here).any():
            return here, np.zeros((here.size, point.size))
        nudged = [self._miss(point + nudge) for nudge in np.diag(probes)]
        return here, (np.array(nudged) - here).T / probes

    def _miss(self, point: Floats) -> Floats:
        """By how much a shot misses its start, and that start the peak. NaN if it is no cycle."""
        nothing = np.full(point.size - 1, np.nan)
        if self._left < 0 or not np.isfinite(point).all():
            return nothing
        system, period = self._at(point), self.period(point)
        try:
            start = self._plain(point)
            run = run_of(system, effort=EFFORT / 10, tolerance=1e-10)
        except InputError:
            return nothing
        status = run.follow(start, period, samples=0).status
        self._left -= _SHOT + (1 - run.left) / 10
        low, high = run.held_range
        if status != Status.TIME_UP or ((high - low)[self._free] < _COLLAPSED * self._units).all():
            return nothing
        miss = (run.held[self._free] - point[: self._free.size]) / self._units
        if not self._own_period:
            return miss
        return np.append(miss, Field(system)(start[:, None])[self._peaking])
