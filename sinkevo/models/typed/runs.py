"""The one interface to every kind of typed model: advance a state, and carry a rare mutant along.

    run = run_of(system)
    orbit = run.follow(system.start(), duration)
    growth, error = run.carry(run.record(period), mutants)

A kind of model is a subclass of `Run`, which `kind_of` picks. No analysis asks which it has.
"""

import abc
import functools
import itertools
import math
from dataclasses import replace
from typing import Any, ClassVar

import numpy as np

from sinkevo._errors import SolverError
from sinkevo._numerals import rounded
from sinkevo.analysis.attractors import Orbit, Section
from sinkevo.models.typed import machine, motion, mutants
from sinkevo.models.typed.chance import residents
from sinkevo.models.typed.chance.ensemble import Ensemble
from sinkevo.models.typed.circling import circle
from sinkevo.models.typed.equations import Model
from sinkevo.models.typed.mutants import Record
from sinkevo.models.typed.schedule import schedule
from sinkevo.models.typed.system import EFFORT, System
from sinkevo.numerics import stiff
from sinkevo.numerics.arrays import Floats
from sinkevo.numerics.ode import Clock, Solver, Status
from sinkevo.numerics.stepper import STAGES

TOLERANCE = 1e-9
FOR_EVER = 1e30  # As a duration.

_OVERHEAD = 60  # What a step costs besides, in instructions; and as much again for five variables.
_PASSES = 6  # In an ODE's step; a map's has one.
_CALL = 10  # What each call of a kernel costs, in an ODE's steps.
_JUMP = 40  # Likewise, a jump.
_MOST_NUMBERS = 2_000_000  # In a run's record.
_LAP_ROWS = 4000
_STRETCH = 4000  # Steps or generations, over which what never repeats is averaged.
_FINE_LAP = 600  # Steps.
_STEPS_A_WAVE = 24  # At least.
_FIRST_STEP = 1e-4
_STUCK = 1e-11  # A step this short, beside the time so far, has met a singularity.
_LONGEST_MAP = 1e13  # In generations. Later, a steady gain would be lost in rounding.
_SHAKE = 1e-15
_SLOW = 0.003  # A map that changes by less than this share in a generation is like an ODE.


class Run(abc.ABC):
    """Follows a system, with a bounded effort in all.

    A call that starts from `end` goes on from there exactly, even with numbers that are too small
    to write. Any call goes on at `time`. For each row of the last call, `mixes` holds the share of
    the switch's side 1 and `times` the model's own time.
    """

    beat: ClassVar[float | None]  # The length of its steps, if time comes in whole steps.
    time_name: ClassVar[str]  # For an axis.
    period_name: ClassVar[str]  # For a sentence, with {} for the number.
    lead: ClassVar[int]  # The steps in which a run shows what it does.
    _passes: ClassVar[int]  # Of the program, in a step.

    def __init__(
        self, system: System, *, effort: float = EFFORT, tolerance: float = TOLERANCE,
        backwards: bool = False,
    ) -> None:  # fmt: skip
        model, owners = system.model, system.owners
        clock = [model.graph.one] * model.forced
        extra = (*clock, *(() if model.switch is None else (model.switch,)))
        roots = (*zip(model.rates, model.of_morph, strict=True), *((root, False) for root in extra))
        program, cells = system.load(roots)
        self.system, self.schedule, self._size = system, schedule(system), len(owners)
        self.logged = np.array(model.logged)[owners]
        size = len(owners) + len(clock)
        groups = np.array([model.groups[i] for i in owners] + [0] * len(clock), np.int64)
        y, y_new, atol, renewed, signs, peaks, low, high = np.zeros((8, size))
        renewed[: self._size] = ~self.logged & bool(self.beat)
        self._now = now = motion.now()
        now["way"], now["latest"] = -1.0 if backwards else 1.0, math.inf
        now["shake"] = _SHAKE * system.shaken
        self._machine = motion.Machine(
            program.code, cells, np.zeros(cells.size), program.results, program.side, self._size,
            renewed, signs, groups, peaks, low, high, np.empty((4, size)), now,
        )  # fmt: skip
        self._solver = Solver(y, y_new, np.zeros((STAGES, size)), tolerance, atol)
        self._scratch = stiff.scratch(min(size, motion.LARGEST_STIFF))
        cost = program.cost + _OVERHEAD * (1 + size / 5)
        self.allowance = int(effort / cost * _PASSES / self._passes)
        self._step = _FIRST_STEP  # The next to try.
        self.renew()
        self.time = 0.0
        self.jumped: list[tuple[int, tuple[int, ...]]] = []  # See `Record.jumps`.
        self.end = self.mixes = self.times = np.zeros(0)

    @abc.abstractmethod
    def follow(
        self, y: Floats, duration: float, section: Section | None = None, *, samples: int = 1,
        longest: float = math.inf, most: float = math.inf, until_rest: bool = False,
    ) -> Orbit:  # fmt: skip
        """At `most` so many steps. Where steps have a length, it is at most `longest`, each gives
        `samples` rows, and the run stops on rising through the `section`, or if asked at rest."""

    @abc.abstractmethod
    def record(self, period: float | None) -> Record:
        """Go on for one `period`, or else for a long stretch, and note what a mutant would meet."""

    @staticmethod
    @abc.abstractmethod
    def carry(record: Record, traits: Floats) -> Floats:
        """The growth rates of rare morphs along a record: [batch of it, morph]."""

    def hasten(self, orbit: Orbit) -> Orbit | None:
        """Go on from this last orbit by a quicker way, if it is slow and there is one."""
        return None

    def circle(self, y: Floats) -> Orbit | None:
        """One lap of the attractor or its one state, if there is a quick way to them."""
        return None

    @staticmethod
    def sample(system: System) -> Record | None:
        """What mutants would meet in the long run, if chance leaves no attractor to look for."""
        return None

    def disturb(self, share: float) -> None:
        """Make every variable larger by this share, and go on with short steps."""
        self.held = np.where(self.logged, self.held + share, self.held * (1 + share))
        self._step = min(self._step, _FIRST_STEP)

    def renew(self, share: float = 1.0) -> None:
        """Have this share of the allowance of steps left."""
        self.steps = int(share * self.allowance)
        self._now["passes"] = 3 * self._passes * self.steps

    @property
    def left(self) -> float:
        """The share of the allowance."""
        return min(self.steps, float(self._now["passes"]) / 3 / self._passes) / (
            self.allowance or 1
        )

    @property
    def tolerance(self) -> float:
        return self._solver.rtol

    @tolerance.setter
    def tolerance(self, value: float) -> None:
        self._solver = self._solver._replace(rtol=value)

    @property
    def peaks(self) -> Floats:
        """The greatest size of each variable so far."""
        return self._machine.peaks[: self._size]

    @property
    def held(self) -> Floats:
        """The state as it is held: with the logarithms of the sizes that are `logged`."""
        return self._solver.y[: self._size].copy()

    @held.setter
    def held(self, state: Floats) -> None:
        self._solver.y[: self._size] = state
        self.end = self.plain(state)

    @property
    def held_range(self) -> tuple[Floats, Floats]:
        """Its least and greatest in the last call."""
        return self._machine.low[: self._size].copy(), self._machine.high[: self._size].copy()

    def plain(self, held: Floats) -> Floats:
        signs = self._machine.signs[: self._size]
        return np.where(self.logged, signs * np.exp(np.clip(held, -690, 690)), held)

    def hold(self, states: Floats) -> Floats:
        """The reverse of `plain`."""
        return np.where(self.logged, np.log(np.abs(states) + (states == 0)), states)

    def failure(self) -> SolverError:
        """Why the last call stopped short."""
        when, stuck = rounded(self.time), self._step < _STUCK * self.time and not self.beat
        if stuck or np.isnan(self.end).any() or (self.steps > 0 and self.time == 0):
            return SolverError(
                f"The equations have no value beyond time {when}. Look for a division by zero, or "
                "the logarithm or root of a negative number."
            )
        return SolverError(
            f"The solver used up its steps at time {when}. The model may change very fast, "
            "switch back and forth, or take very long to settle."
        )

    def _place(self, y: Floats) -> None:
        size, m, state = self._size, self._machine, self._solver.y
        state[size:] = self.time
        if y is self.end or (self.end.size and np.array_equal(y, self.end)):
            return
        if not self.end.size:  # A variable that starts at 0 needs a size too.
            sizes = np.abs(y)
            m.peaks[:size], m.peaks[size:] = np.where(y, sizes, 1e-3 * (sizes.max() or 1.0)), 1.0
        m.signs[:size], m.signs[size:] = np.where(self.logged, np.sign(y), np.nan), np.nan
        state[:size] = self.hold(y)

    def _integrate(
        self, duration: float, section: Section | None, samples: int, longest: float, most: float,
        until_rest: bool,
    ) -> tuple[Status, Floats]:  # fmt: skip
        """One call of the ODE solver. Gives rows as `motion.Wishes` describes them."""
        steps, (entry, level) = int(max(min(most, self.steps), 0)), section or (-1, 0.0)
        if section and self.logged[entry]:
            level = math.log(max(abs(level), 1e-300))
        rows = self._rows(2 * (steps + 1) * samples)
        wishes = motion.Wishes(rows, samples, longest, int(entry), float(level), until_rest)
        status, clock = motion.follow(
            self._machine, self._scratch, wishes, self._solver, Clock(0.0, self._step, steps),
            float(duration),
        )  # fmt: skip
        self.steps -= steps - clock.steps + _CALL
        self._step = clock.h or _FIRST_STEP
        return status, rows[: int(self._now["rows"])]

    def _rows(self, wanted: int) -> Floats:
        return np.empty((min(wanted, _MOST_NUMBERS // (self._size + 2)) + 3, self._size + 2))

    def _orbit(self, status: Status, rows: Floats) -> Orbit:
        self.times, self.time = self.time + rows[:, 0], self.time + rows[-1, 0]
        self.mixes, self.end = rows[:, 1], rows[-1, 2:].copy()
        return Orbit(status, rows[:, 0], rows[:, 2:])


class OdeRun(Run):
    beat, time_name, period_name, lead, _passes = None, "Time", "length {}", 500, _PASSES
    carry = staticmethod(mutants.through_time)

    def follow(
        self, y: Floats, duration: float, section: Section | None = None, *, samples: int = 1,
        longest: float = math.inf, most: float = math.inf, until_rest: bool = False,
    ) -> Orbit:  # fmt: skip
        self._place(y)
        if not self.system.model.forced:
            return self._orbit(
                *self._integrate(duration, section, samples, longest, most, until_rest)
            )
        plan, m, last = self.schedule, self._machine, self.steps - most
        legs, times, done, status = list[Floats](), [], 0.0, Status.TIME_UP
        low, high, self.jumped, count = self.held, self.held, [], 0
        while not legs or (status == Status.TIME_UP and duration - done > 1e-14 * duration):
            # Each leg ends at the next break, and its equations see neither end.
            begin = self._solver.y[-1] = self.time + done
            stop, over = plan.next_break(begin), begin >= plan.settled * (1 - 1e-13)
            seen = self._now["earliest"], self._now["latest"] = (
                begin * (1 + 5e-14),
                stop * (1 - 5e-14),
            )
            wave = math.inf if over and plan.steady else plan.briefest / _STEPS_A_WAVE
            status, rows = self._integrate(
                min(stop - begin, duration - done), section, samples, min(longest, wave),
                self.steps - last, until_rest and over and plan.steady,
            )  # fmt: skip
            if legs:  # A step of no length joins them.
                rows = np.vstack([*[rows[:1]] * (samples - 1), rows])
            times.append(np.clip(begin + rows[:, 0], *seen))
            rows[:, 0] += done
            legs.append(rows.copy())
            done, count = rows[-1, 0], count + len(rows)
            due = plan.due(begin, self.time + done)
            for _, group in itertools.groupby(due, lambda i: self.system.model.jumps[i].round):
                self.jumped.append((count - 1, together := tuple(group)))
                legs.append(self._jump(together, legs[-1][-1], samples))
                times.append(np.full(len(legs[-1]), self.time + done))
                low, high = np.minimum(low, self.held), np.maximum(high, self.held)
                count += len(legs[-1])
            if stop in plan.changes and self.time + done >= seen[1]:
                self._step = min(
                    self._step, _FIRST_STEP
                )  # A long one could leap over what follows.
            low, high = np.minimum(low, m.low[:-1]), np.maximum(high, m.high[:-1])
        m.low[:-1], m.high[:-1] = low, high
        orbit = self._orbit(status, np.vstack(legs))
        self.times = np.concatenate(times)
        return orbit

    def _jump(self, jumps: tuple[int, ...], before: Floats, samples: int) -> Floats:
        """Make these jumps from this row. Gives the rows of a step of no length."""
        model, after = self.system.model, before.copy()
        program, cells = self.system.load(mutants.jump_roots(model, jumps))
        cells[: self._size], cells[self._size] = before[2:], self.time + before[0]
        machine.execute(program.code, cells)
        old, new = before[2:], cells[program.results]
        signs, state = self._machine.signs[: self._size], self._solver.y[: self._size]
        with np.errstate(all="ignore"):  # A share of what is too small to write is still a share.
            tiny = self.logged & (old != 0) & (new != 0) & (np.abs(new) < 1e-200)
            held = np.where(tiny, state + np.log(np.abs(new / old)), self.hold(new))
        state[:] = np.where(new == old, state, held)
        signs[:], after[2:] = np.where(self.logged, np.sign(new), np.nan), new
        self.steps -= _JUMP
        return np.vstack([*[before] * (samples - 1), after])

    def record(self, period: float | None) -> Record:
        self.renew()
        # Where a resident's variable is on its own, its steps can be too long for a mutant's.
        least = _FINE_LAP if _uncoupled(self.system.model) or self.schedule.waves else 1
        duration = period or FOR_EVER
        orbit = self.follow(
            self.end, duration, samples=2, longest=duration / least,
            most=math.inf if period else _STRETCH,
        )  # fmt: skip
        if period and orbit.status != Status.TIME_UP:
            raise self.failure()
        inputs = np.column_stack([orbit.states, self.times])
        return Record(
            self.system, orbit.times, inputs, self.mixes, bool(period), tuple(self.jumped)
        )

    def circle(self, y: Floats) -> Orbit | None:
        """See circling.py. It watches the last logarithm: in a food chain, the top predator."""
        model = self.system.model
        if model.forced or model.switch is not None or _uncoupled(model):
            return None
        self._place(y)
        rows, entry = self._rows(_LAP_ROWS), int([self._size - 1, *np.flatnonzero(self.logged)][-1])
        wishes = motion.Wishes(rows, 0, math.inf, entry, math.nan, True)
        clock = Clock(0.0, self._step, self.steps)
        status = circle(self._machine, self._scratch, wishes, self._solver, clock)
        if status == Status.SWITCHED and np.linalg.eigvals(self._scratch.jacobian).real.max() <= 0:
            status = Status.AT_REST
        if status not in (Status.AT_REST, Status.RETURNED):
            return None
        return self._orbit(status, rows[: int(self._now["rows"])])


class MapRun(Run):
    beat, time_name, period_name, lead, _passes = 1.0, "Generation", "{} generations", 2000, 1
    carry = staticmethod(mutants.through_generations)

    def follow(
        self, y: Floats, duration: float, section: Section | None = None, *, samples: int = 1,
        longest: float = math.inf, most: float = math.inf, until_rest: bool = False,
    ) -> Orbit:  # fmt: skip
        self._place(y)
        count = math.ceil(min(duration, FOR_EVER) - 1e-9)
        allowed = int(max(min(count, most, self.steps, 2 * _MOST_NUMBERS // self._size), 0))
        rows = np.empty((allowed + 1, self._size))
        states = rows[: motion.iterate(self._machine, self._solver.y, rows)]
        times = np.arange(len(states), dtype=float)
        self.steps -= len(states) - 1 + _CALL * _PASSES
        self.times, self.time = self.time + times, self.time + times[-1]
        self.mixes, self.end = np.ones(len(states)), states[-1].copy()
        status = Status.TIME_UP if allowed == count else Status.EXHAUSTED
        if not np.abs(self.end).max() < motion.ESCAPED:
            status, states = Status.OUT_OF_BOUNDS, np.clip(states, -motion.ESCAPED, motion.ESCAPED)
        if np.isnan(self.end).any():
            status, states = Status.FAILED, states[: max(len(states) - 1, 1)]
        return Orbit(status, times[: len(states)], states)

    def record(self, period: float | None) -> Record:
        self.renew()
        orbit = self.follow(self.end, period or _STRETCH)
        if orbit.status != Status.TIME_UP:
            raise self.failure()
        inputs = np.column_stack([orbit.states, self.times])[:-1]
        return Record(self.system, orbit.times, inputs, self.mixes[:-1], bool(period))

    def hasten(self, orbit: Orbit) -> Orbit | None:
        """Follow y' = f(y) - y, for as long as that stays slow and does not swing."""
        late = orbit.states[len(orbit.states) // 2 :]
        steps = np.diff(late, axis=0)
        turning = (steps > 1e-14 * self.peaks).any(axis=0) & (steps < -1e-14 * self.peaks).any(
            axis=0
        )
        if self.schedule.waves or turning.any() or (np.abs(steps) > _SLOW * self.peaks).any():
            return None
        tolerance, self.tolerance, self._step = self.tolerance, 1e-6, 1.0
        peaks = self.peaks.copy()
        status, rows = self._integrate(_LONGEST_MAP, None, 1, math.inf, 1000, self.schedule.steady)
        self.tolerance, states = tolerance, rows[:, 2:]
        sizes = np.maximum(np.maximum.accumulate(np.abs(states)), peaks)
        fast = np.abs(np.diff(states, axis=0)) > 2 * _SLOW * sizes[1:] * np.diff(
            rows[:, :1], axis=0
        )
        if fast.any():  # The map itself takes over from the last slow state.
            status, rows = Status.EXHAUSTED, rows[: fast.any(axis=1).argmax() + 1]
            self.peaks[:] = sizes[len(rows) - 1]
            self.held = self.hold(rows[-1, 2:])
        rows[-1, 0] = np.round(rows[-1, 0])
        return self._orbit(Status.EXHAUSTED if status == Status.FAILED else status, rows)


class NoisyRun(Run):
    """One path of an ODE with noise. It has steps of one length, and no sections and no rest."""

    beat: ClassVar[float | None] = None
    time_name, period_name, lead, _passes = "Time", "length {}", 500, 2
    carry, sample = staticmethod(residents.carry), staticmethod(residents.sample)

    def follow(
        self, y: Floats, duration: float, section: Section | None = None, *, samples: int = 1,
        longest: float = math.inf, most: float = math.inf, until_rest: bool = False,
    ) -> Orbit:  # fmt: skip
        path, begin = self._path, self.time
        first, last = (round(min(at / path.step, 2**53)) for at in (begin, begin + duration))
        steps = int(max(min(last - first, most, self.steps), 0))
        path.time, path.y[:, 0], path.shifts[:] = first * path.step, y, 0.0
        status, rows = Status.TIME_UP if steps == last - first else Status.EXHAUSTED, y[None]
        try:
            kept = path.advance(steps, residents.COUNTED, first, every=min(samples, 1))
            rows = kept[..., 0] if len(kept) else rows
        except SolverError:
            status = Status.FAILED
        self.steps -= steps + _CALL
        self.end = np.sign(path.y[:, 0]) * np.exp(np.minimum(path.logs[:, 0], 690))
        self.time = begin + duration if status == Status.TIME_UP else path.time
        if (np.abs(self.end) > motion.ESCAPED).any():
            status = Status.OUT_OF_BOUNDS
        times = np.linspace(0, self.time - begin, len(rows) + 1)
        return Orbit(status, times, np.vstack([rows, self.end]))

    @functools.cached_property
    def _path(self) -> Ensemble:
        return Ensemble(self.system, count=1)

    def record(self, period: float | None) -> Record:
        return self.sample(self.system)


class NoisyMapRun(NoisyRun):
    beat, time_name, period_name, lead, _passes = 1.0, "Generation", "{} generations", 2000, 1


def kind_of(model: Model) -> type[Run]:
    if model.draws:
        return NoisyMapRun if model.discrete else NoisyRun
    return MapRun if model.discrete else OdeRun


def run_of(system: System, **options: Any) -> Run:
    """The options are those of `Run`."""
    return kind_of(system.model)(system, **options)


def shaken(system: System) -> System | None:
    """The same with its last digits stirred, if that can make a difference."""
    return replace(system, shaken=True) if system.model.discrete and not system.shaken else None


def _uncoupled(model: Model) -> bool:
    """Whether a resident's variable is on its own, where a mutant's may be tied to others."""
    own = [
        logged for logged, of_morph in zip(model.logged, model.of_morph, strict=True) if of_morph
    ]
    return len(own) > 1 and any(own)
