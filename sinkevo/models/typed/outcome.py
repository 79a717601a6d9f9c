"""Where a typed model ends up, from its start.

The run is followed in stretches of growing length. After each, what it seems to be heading for is
put to a second test, and is given only if it passes:

| Seems | Must also |
|---|---|
| At rest | Lie beside a root of the equations, or hold still for a million times as long |
| A cycle | Close again with errors a hundred times smaller. A push then tests its stability |
| Unbounded | Really escape, or gain no less in each lap or each decade of time |
| Irregular | Keep its range, and not draw nearby runs in, as a long cycle would |
"""

import functools
import math
from dataclasses import dataclass

import numpy as np

from sinkevo._errors import SolverError
from sinkevo.analysis import returns
from sinkevo.analysis.attractors import Attractor, Orbit, crossings
from sinkevo.analysis.equilibria import Equilibrium
from sinkevo.models.typed import course
from sinkevo.models.typed.field import Field
from sinkevo.models.typed.laps import GONE, Laps, divergence, least_period
from sinkevo.models.typed.runs import FOR_EVER, Run, run_of, shaken
from sinkevo.models.typed.system import EFFORT, System
from sinkevo.models.typed.vicinity import Vicinity
from sinkevo.numerics.arrays import Floats
from sinkevo.numerics.ode import Status

_ROUNDS = 80
_NEAR = 1e-4  # A run this close to a stable equilibrium, beside its size, ends there.
_FAINT = 0.01  # A swing this small may be what is left of a spiral.
_NEUTRAL = 0.01  # So may a cycle on which a push grows or fades by less than this share.
_SMALL = 0.3  # But only if it is no larger than this.
_FINER = 100  # The errors of a cycle's second test are so many times smaller.
_SLOW_LAPS = 8  # The most in a cycle that is closed in on by jumps.
_LONGEST_REPEAT = 2048  # In laps.
_MOST_ROWS = 50_000  # Of a cycle with many steps.
_MANY = 20  # Crossings of the middle, before swings can be called irregular.
_EXACT = 20  # A map that lands on an unstable state within so many generations really does.
_DEEP = 1e7  # In logarithm: no cycle climbs back from so far down.
_CLEAR = 4.0  # In factors of e, by which two runs part or close in.


@dataclass(frozen=True, eq=False)
class Outcome:
    attractor: Attractor
    run: Run  # Stopped on the attractor.
    past: Orbit  # The stretches that were followed from the start, in the model's own time.
    # What more is known. At rest or on a cycle: "unstable". Irregular: "chaos", "quasi-periodic",
    # or "driven" by rhythms that never repeat.
    manner: str = ""
    lyapunov: float | None = None  # If irregular, and the search was thorough.


def outcome(system: System, *, thorough: bool = True, start: Floats | None = None) -> Outcome:
    """Raises SolverError, with a sentence for the student, if that cannot be settled.

    A plot that needs many outcomes is not `thorough`: it is less exact, and gives up sooner.
    """
    return _Search(system, system.start() if start is None else start, thorough).find()


class _Search:
    def __init__(self, system: System, start: Floats, thorough: bool) -> None:
        self.system, self.start, self.thorough = system, start, thorough
        self.run = run_of(system, effort=EFFORT * (2 if thorough else 1 / 3))
        self.stretches: list[Orbit] = []
        self.disturbed = False
        self.spiral = (
            0.0,
            1.0,
        )  # The last rate at which returns circled outwards, and the leap then.

    def find(self) -> Outcome:
        run, plan = self.run, self.run.schedule
        orbit = self._noted(run.follow(self.start, plan.settled))
        if orbit.status == Status.EXHAUSTED:
            raise SolverError("The run is too long to follow as far as the last change.")
        doublings, most = 0, 6 if self.thorough else 4
        for _ in range(_ROUNDS):
            if orbit.status not in (Status.OUT_OF_BOUNDS, Status.FAILED):
                steps = run.lead * 2**doublings
                orbit = self._noted(run.follow(run.end, FOR_EVER, most=steps, until_rest=True))
            if (run.held - run.held_range[0] > _DEEP)[run.logged].any():
                raise SolverError(
                    "The run lingers ever longer beside unstable equilibria, while some numbers "
                    "fall too low to follow."
                )
            found = self._end_of(orbit)
            if not found and not np.array_equal(run.end, orbit.states[-1]):
                continue  # It was pushed, or turned out to be still moving.
            if not found and (quick := run.hasten(orbit)):
                found = self._end_of(self._noted(quick))
            elif not found and (laps := Laps.after(run, orbit)):
                visits, scale = laps.returns(orbit, 12 * 2 ** min(doublings, 4))
                found = self._cycle(laps, visits, scale)
                if not found and self._leap(laps, visits, scale):
                    continue
            if found:
                return found
            doublings += 1
            seen = run.beat or crossings(course.later_half(orbit).states) > 2 * _MANY
            if (doublings > most and seen) or run.left < 0.2:
                break
        whole = max(
            len(one.times) for one in self.stretches[-2:]
        )  # The last may have been cut short.
        last = next(one for one in self.stretches[::-1] if 2 * len(one.times) > whole)
        return self._unsettled(last._replace(times=last.times - last.times[0]))

    def _noted(self, orbit: Orbit) -> Orbit:
        self.stretches.append(orbit._replace(times=self.run.time - orbit.times[-1] + orbit.times))
        return orbit

    def _past(self) -> Orbit:
        _, times, states = zip(*self.stretches, strict=True)
        return Orbit(self.stretches[-1].status, np.concatenate(times), np.vstack(states))

    def _found(self, kind: str, times: Floats, states: Floats, manner: str = "") -> Outcome:
        return Outcome(Attractor(kind, times, states), self.run, self._past(), manner)

    def _at(self, state: Floats, manner: str = "") -> Outcome:
        return self._found("equilibrium", np.zeros(1), state[None], manner)

    def _end_of(self, orbit: Orbit) -> Outcome | None:
        """If this last stretch escaped or came to rest."""
        run, plan = self.run, self.run.schedule
        if orbit.status == Status.FAILED:
            raise run.failure()
        if orbit.status == Status.OUT_OF_BOUNDS:
            return self._found("unbounded", *orbit[1:])
        late = course.later_half(orbit)
        still = not self._stalled(orbit) and course.is_still(late, run.peaks, GONE)
        still |= orbit.status == Status.AT_REST
        if plan.steady and (found := self._rest(late, still)):
            return found
        if plan.waves and not plan.drifting and still and np.ptp(late.times) > 2 * plan.waves[-1]:
            return self._at(self._cleaned(run.end))
        return self._at_length() if orbit.status == Status.TIME_UP else None

    def _stalled(self, orbit: Orbit) -> bool:
        """Whether the time hardly passes, as at a singularity."""
        return not self.run.beat and orbit.times[-1] < 1e-4 * (
            self.run.time - self.run.schedule.settled
        )

    @functools.cached_property
    def _field(self) -> Field:
        return Field(self.system)

    def _root(self, state: Floats, reach: Floats) -> Equilibrium | None:
        """The equilibrium within `reach` of this state, if there is one."""
        reach = np.maximum(reach, 1e-3 * np.maximum(np.abs(state), 1e-9 * self.run.peaks) + 1e-200)
        found, _ = self._field.equilibria((state - reach, state + reach), near=state)
        return found[0] if found else None

    def _rest(self, late: Orbit, still: bool) -> Outcome | None:
        run, end = self.run, self.run.end
        if not still and (np.ptp(late.states, axis=0) > 2 * _NEAR * run.peaks).any():
            return None
        rest = self._root(end, 10 * _NEAR * run.peaks)
        if rest:
            sizes = np.where(rest.state != 0, np.abs(rest.state), run.peaks)
            close = (
                np.abs((end if still else late.states) - rest.state)
                <= _NEAR * sizes + 1e-12 * run.peaks * still
            ).all()
            if close and (rest.stable or (still and rest.signs[0][0] == 0)):
                return self._at(rest.state)
            if close and still:
                return self._unstable(rest)
            if close and Vicinity.of(self._field, rest, run.peaks).attracts():
                return self._at(rest.state)
        if not still:
            return None
        # No root is here, or a whole line of them. Or else it is only very slow.
        later = self._noted(run.follow(end, 1e6 * run.time, most=run.lead // 5))
        moved = np.abs(later.states[-1] - end) > 1e-7 * run.peaks
        return None if moved.any() else self._at(self._cleaned(end))

    def _unstable(self, rest: Equilibrium) -> Outcome | None:
        """A run can start on it, or be held to it by a symmetry. Or rounding has put it there."""
        early = self._past().states[: _EXACT + 1]
        exact = np.allclose(
            early[-1 if self.run.beat and not self.system.model.forced else 0], rest.state, 1e-12, 0
        )
        if not exact and (stirred := shaken(self.system)):
            return outcome(stirred, thorough=self.thorough, start=self.start)
        if exact or self.disturbed:
            return self._at(rest.state, "unstable")
        self.disturbed = True
        self.run.disturb(1e-7)
        return None

    def _cleaned(self, states: Floats) -> Floats:
        """With 0 for the variables that have died out."""
        top = np.abs(np.atleast_2d(states)).max(axis=0)
        return np.where(top < 100 * GONE * self.run.peaks, 0.0, states)

    def _cycle(self, laps: Laps, visits: Floats, scale: Floats) -> Outcome | None:
        run, free = self.run, not self.run.schedule.steady
        count, gap = returns.repeat(visits, scale, _LONGEST_REPEAT)
        if not count or (count > _SLOW_LAPS and gap > 1e-6):
            return None
        usual = run.tolerance
        run.tolerance = usual / (_FINER if self.thorough else 1)
        go_round = functools.partial(laps.go_round, count=count)
        fate, state = returns.limit(go_round, run.held, 100 * run.tolerance, free=free)
        if fate != "escaping":
            run.held = state
        try:
            return self._closed(laps, count, fate)
        finally:
            run.tolerance = usual

    def _closed(self, laps: Laps, count: int, fate: str) -> Outcome | None:
        run = self.run
        if fate == "escaping":
            return self._found("unbounded", *self.stretches[-1][1:])
        if fate == "open":
            return None
        if run.left < 0.3:
            run.renew(0.3)
        steps, once = run.steps, laps.go_round(run.held, count)
        samples = min(_MOST_ROWS // (steps - run.steps) + 1, 16 if self.thorough else 2)
        lap = laps.orbit(count, samples)
        if lap.status != Status.RETURNED:
            return None
        states = np.where(once.scale > 0, lap.states, 0.0)
        pull = laps.pull(count, once) if self.thorough or run.schedule.steady else 0.0
        faint = fate == "shrinking" or once.swing < _FAINT
        if run.schedule.steady and (faint or abs(pull - 1) < _NEUTRAL):
            rest = self._root(states.mean(axis=0), np.ptp(states, axis=0))
            # Only a small lap round a weak focus can drift too slowly to be seen to.
            if rest and not faint and (rest.stable or (rest.state.all() and once.swing > _SMALL)):
                rest = None
            if rest and Vicinity.of(self._field, rest, run.peaks).attracts():
                return self._at(rest.state)
            if fate == "shrinking" or once.swing < 1e4 * once.size(once.end - run.held) + 1e-8:
                return None
        elif faint and (rest := self._root(states[-1], 10 * np.ptp(states, axis=0))):
            # The seasons may only vary the speed with which it comes to rest.
            if laps.go_round(run.hold(rest.state), count).swing < 1e-10:
                return self._at(rest.state)
            run.held = once.end
        if once.swing < 1e-9:
            return self._at(states[-1])
        period = least_period(run, lap, once)
        if period == run.beat:
            return None
        # A lap that ends in a jump keeps the row before it.
        kept = np.searchsorted(lap.times, period * (1 + 1e-12 * bool(run.schedule.jumps)))
        times = np.minimum(np.append(lap.times[:kept], period), period)
        return self._found(
            "cycle", times, np.vstack([states[:kept], states[0]]), "unstable" * (pull > 3)
        )

    def _leap(self, laps: Laps, visits: Floats, scale: Floats) -> bool:
        """Hurry returns that circle slowly in or out. Each change of way shortens the leaps."""
        rate, middle = returns.spiral(visits, scale)
        last, leap = self.spiral
        leap = leap / 2 if rate * last < 0 else leap
        if not rate or leap < 0.01 or not np.array_equal(self.run.hold(self.run.end), visits[-1]):
            return False
        self.spiral = rate, leap
        linear = 0.9 < last / rate < 1.1  # Then nothing else is near.
        factor = math.exp(math.copysign(leap * (1.0 if linear else 0.3), rate))
        laps.go_round(np.where(scale > 0, middle + factor * (visits[-1] - middle), visits[-1]))
        return True

    def _at_length(self) -> Outcome:
        """For a run that never turns back, and has been followed for a very long time."""
        end = course.far_end(self._past(), self.run.peaks)
        if end is None:
            return self._found("unbounded", *self.stretches[-1][1:])
        return self._at(end)

    def _unsettled(self, orbit: Orbit) -> Outcome:
        run, plan, late = self.run, self.run.schedule, course.later_half(orbit)
        if crossings(late.states) < 2 and run.time > 1e11 and not plan.waves:
            return self._at_length()
        if crossings(late.states) > _MANY and course.accumulates(late, self.system):
            return self._found("unbounded", *orbit[1:])
        if plan.drifting:
            raise SolverError("The equations never stop changing, and nor do the numbers.")
        if crossings(late.states) < _MANY or self._stalled(orbit):
            raise run.failure()
        course.refuse_drift(late, run.hold(late.states))
        attractor = Attractor("irregular", late.times - late.times[0], late.states)
        if not self.thorough:
            return Outcome(attractor, run, self._past())
        lyapunov, halves = divergence(run, late._replace(times=attractor.times))
        manner = "chaos" if halves.min() > _CLEAR else ""
        if halves[-1] < _CLEAR / 2 and plan.waves and not plan.period:
            manner = "driven"
        elif abs(halves[-1]) < _CLEAR / 2:
            manner = "quasi-periodic"
        elif not halves[-1] > -_CLEAR:
            raise SolverError("Nearby runs draw together, as on a cycle, but no repeat was found.")
        return Outcome(attractor, run, self._past(), manner, lyapunov)
