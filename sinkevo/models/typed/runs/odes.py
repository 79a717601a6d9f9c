"""Runs of differential equations, with any seasons, timed changes and jumps."""

import itertools
import math

import numpy as np

from sinkevo.analysis.attractors import Orbit, Section
from sinkevo.models.typed import machine, motion, mutants
from sinkevo.models.typed.circling import circle
from sinkevo.models.typed.equations import Model
from sinkevo.models.typed.mutants import Record
from sinkevo.models.typed.runs.run import FIRST_STEP, FOR_EVER, PASSES, STRETCH, Run
from sinkevo.numerics.arrays import Floats
from sinkevo.numerics.ode import Clock, Status

_JUMP = 40  # What a jump costs, in steps.
_LAP_ROWS = 4000
_FINE_LAP = 600  # Steps.
_STEPS_A_WAVE = 24  # At least.


class OdeRun(Run):
    beat, time_name, period_name, lead, _passes = None, "Time", "length {}", 500, PASSES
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
                self._step = min(self._step, FIRST_STEP)  # A long one could leap over what follows.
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
            most=math.inf if period else STRETCH,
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


def _uncoupled(model: Model) -> bool:
    """Whether a resident's variable is on its own, where a mutant's may be tied to others."""
    own = [
        logged for logged, of_morph in zip(model.logged, model.of_morph, strict=True) if of_morph
    ]
    return len(own) > 1 and any(own)
