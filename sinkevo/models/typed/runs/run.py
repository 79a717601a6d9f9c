"""What every kind of run offers, and the state and budget that they share."""

import abc
import math
from typing import ClassVar

import numpy as np

from sinkevo._errors import SolverError
from sinkevo._numerals import rounded
from sinkevo.analysis.attractors import Orbit, Section
from sinkevo.models.typed import motion
from sinkevo.models.typed.mutants import Record
from sinkevo.models.typed.schedule import schedule
from sinkevo.models.typed.system import EFFORT, System
from sinkevo.numerics import stiff
from sinkevo.numerics.arrays import Floats
from sinkevo.numerics.ode import Clock, Solver, Status
from sinkevo.numerics.stepper import STAGES

TOLERANCE = 1e-9
FOR_EVER = 1e30  # As a duration.
PASSES = 6  # In an ODE's step; a map's has one.
CALL = 10  # What each call of a kernel costs, in an ODE's steps.
MOST_NUMBERS = 2_000_000  # In a run's record.
STRETCH = 4000  # Steps or generations, over which what never repeats is averaged.
FIRST_STEP = 1e-4

_OVERHEAD = 60  # What a step costs besides, in instructions; and as much again for five variables.
_STUCK = 1e-11  # A step this short, beside the time so far, has met a singularity.
_SHAKE = 1e-15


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
        self.allowance = int(effort / cost * PASSES / self._passes)
        self._step = FIRST_STEP  # The next to try.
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
        self._step = min(self._step, FIRST_STEP)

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
        self.steps -= steps - clock.steps + CALL
        self._step = clock.h or FIRST_STEP
        return status, rows[: int(self._now["rows"])]

    def _rows(self, wanted: int) -> Floats:
        return np.empty((min(wanted, MOST_NUMBERS // (self._size + 2)) + 3, self._size + 2))

    def _orbit(self, status: Status, rows: Floats) -> Orbit:
        self.times, self.time = self.time + rows[:, 0], self.time + rows[-1, 0]
        self.mixes, self.end = rows[:, 1], rows[-1, 2:].copy()
        return Orbit(status, rows[:, 0], rows[:, 2:])
