"""Runs of a map, from one generation to the next."""

import math

import numpy as np

from sinkevo.analysis.attractors import Orbit, Section
from sinkevo.models.typed import motion, mutants
from sinkevo.models.typed.mutants import Record
from sinkevo.models.typed.runs.run import CALL, FOR_EVER, MOST_NUMBERS, PASSES, STRETCH, Run
from sinkevo.numerics.arrays import Floats
from sinkevo.numerics.ode import Status

_LONGEST_MAP = 1e13  # In generations. Later, a steady gain would be lost in rounding.
_SLOW = 0.003  # A map that changes by less than this share in a generation is like an ODE.


class MapRun(Run):
    beat, time_name, period_name, lead, _passes = 1.0, "Generation", "{} generations", 2000, 1
    carry = staticmethod(mutants.through_generations)

    def follow(
        self, y: Floats, duration: float, section: Section | None = None, *, samples: int = 1,
        longest: float = math.inf, most: float = math.inf, until_rest: bool = False,
    ) -> Orbit:  # fmt: skip
        self._place(y)
        count = math.ceil(min(duration, FOR_EVER) - 1e-9)
        allowed = int(max(min(count, most, self.steps, 2 * MOST_NUMBERS // self._size), 0))
        rows = np.empty((allowed + 1, self._size))
        states = rows[: motion.iterate(self._machine, self._solver.y, rows)]
        times = np.arange(len(states), dtype=float)
        self.steps -= len(states) - 1 + CALL * PASSES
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
        orbit = self.follow(self.end, period or STRETCH)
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
