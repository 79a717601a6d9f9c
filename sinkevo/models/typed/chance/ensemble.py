"""Many runs of a noisy model, side by side, with any rare mutants carried along in each."""

import copy
import functools
import math
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sinkevo._errors import SolverError
from sinkevo._numerals import rounded
from sinkevo.models.typed.chance import lanes, structure
from sinkevo.models.typed.chance.layout import Method, laid_out
from sinkevo.models.typed.chance.luck import RUNS, luck_of
from sinkevo.models.typed.equations import Model, read
from sinkevo.models.typed.schedule import schedule
from sinkevo.models.typed.system import System
from sinkevo.numerics.arrays import Floats

_STEP = 0.2  # As a share of the fastest time scale.
_STEPS_A_WAVE = 24
_PILOTS, _PILOT_STEPS = 3, 128
_PROBED = (0.1, 0.5, 0.9)  # Shares of the traits' ranges.
_PASSES = 24  # Of the code in a step, at most, on average.
_LONGEST_LEAD = 100_000  # Steps.
_RESCALED = 8  # Steps between looks at an ODE's groups. A map can fall faster.


class EscapeError(SolverError):
    """A variable has become too large to follow."""


class Ensemble:
    """`y` and `shifts` are as in `lanes.Lanes`. The residents' entries come first; then the
    mutants', each variable's copies side by side."""

    def __init__(
        self, system: System, mutants: ArrayLike = (), count: int = RUNS,
        method: Method | None = None,
    ) -> None:  # fmt: skip
        self.system, self.luck = system, luck_of(system.of())
        self.method = method or method_of(system)
        self.plan, self.time, self.passes = schedule(system), 0.0, 0
        self.step, self.size = self.method.step or 1.0, len(system.owners)
        self._lanes = laid_out(system, np.asarray(mutants, float), count, self.method)
        self.y, self.shifts, self.groups = self._lanes.y, self._lanes.shifts, self._lanes.groups
        self.y[: self.size] = system.start()[:, None]

    @property
    def cost(self) -> int:
        """Of a step in one lane, in instructions."""
        return (len(self._lanes.code) + 4 * len(self.y) + 10) * (3 if self.method.step else 1)

    @property
    def resolution(self) -> float:
        """The least error of a growth rate, however well its luck is accounted for."""
        return 1e-6 / self.step if self.method.step else 1e-13

    def copy(self) -> "Ensemble":
        other, m = copy.copy(self), self._lanes
        own = {
            name: getattr(m, name).copy() for name in ("cells", "shifts", "y", "spare", "totals")
        }
        other._lanes, other.y, other.shifts = m._replace(**own), own["y"], own["shifts"]
        return other

    def whole(self, steps: int) -> int:
        """At least so many, and if that is not far off a whole number of seasons."""
        lap = round((self.plan.period or 0) / self.step)
        return lap * math.ceil(steps / lap) if 0 < lap <= 64 * steps else steps

    def lead_in(self, stream: int) -> None:
        """Go past the last timed change."""
        if self.plan.drifting:
            raise SolverError("The equations never stop changing, so there is no one long run.")
        if (steps := math.ceil(self.plan.settled / self.step)) > _LONGEST_LEAD:
            raise SolverError("The run is too long to follow as far as the last change.")
        self.advance(steps + bool(steps), stream)

    def advance(self, steps: int, stream: int, first: int = 0, every: int = 0) -> Floats:
        """With the luck of this stream, from its step `first`. Raises SolverError.

        Gives the residents' state [row, entry, lane] in `every` so many steps; for an ODE, its mean
        during that step.
        """
        m, h, done = self._lanes, self.method.step, 0
        count = m.y.shape[1]
        kept, left = [np.zeros((0, self.size, count))], _PASSES * (steps + 100)
        for luck in self.luck.numbers(stream, first, steps, count):
            rows = np.zeros((len(luck), self.size * bool(every), count))
            # An introduction must meet the true numbers.
            waiting = any(time > self.time and not often for time, often in self.plan.jumps)
            rescaled, before = 0 if waiting else _RESCALED if h else 1, left
            taken, left = lanes.advance(
                m, self.time, h, luck, self._due(len(luck)), rows, rescaled, left
            )
            self.time, self.passes = self.time + taken * self.step, self.passes + before - left
            self._check(left)
            kept += [rows[-done % every :: every].copy()] if every else []
            done += taken
        return np.concatenate(kept)

    @property
    def logs(self) -> Floats:
        """Of each entry's size: [entry, lane]."""
        shifts = np.vstack([self.shifts, np.zeros(self.y.shape[1])])[self.groups]
        with np.errstate(divide="ignore"):
            return np.asarray(np.log(np.abs(self.y)) + shifts * math.log(lanes.SHIFT))

    @property
    def group_logs(self) -> Floats:
        """Of each group's total size: [group, lane]."""
        lanes.add_up(self._lanes)
        with np.errstate(divide="ignore"):
            return np.asarray(np.log(self._lanes.totals) + self.shifts * math.log(lanes.SHIFT))

    def growth(self, steps: int, stream: int, first: int = 0) -> Floats:
        """Go on, and give the growth rate of each group: [run, group], corrected for the luck."""
        before = self.group_logs
        self.advance(steps, stream, first)
        with np.errstate(invalid="ignore"):
            gain = np.where(np.isneginf(before), -np.inf, self.group_logs - before)
        return self.luck.corrected(gain.T / (steps * self.step), stream, first, steps)

    def make_rare(self, group: int) -> None:
        """So rare that nothing feels it, however long it grows."""
        y = self.y[inside := self.groups == group]
        y[:, ~y.any(axis=0)] = 1.0
        self.y[inside], self.shifts[group] = y / np.abs(y).sum(axis=0) * lanes.SHIFT**-1.5, -1e6

    def _due(self, steps: int) -> NDArray[np.bool_]:
        """[step, jump]. Each is made at the end of the step that is nearest to its time."""
        due = np.zeros((steps, len(self.plan.jumps)), bool)
        for jump, (time, repeats) in enumerate(self.plan.jumps):
            ends = self.time + self.step * (np.arange(steps + 1) + 0.5)
            due[:, jump] = np.diff(ends // time if repeats else ends >= max(time, self.step))
        return due

    def _check(self, passes: int) -> None:
        state = self.y[: self.size]
        if passes >= 0 and np.abs(state).max() < lanes.ESCAPED:
            return
        if (np.abs(state) >= lanes.ESCAPED).any():
            raise EscapeError("The numbers grow without bound.")
        when = rounded(self.time)
        if np.isnan(state).any():
            raise SolverError(
                f"The equations have no value beyond time {when}. Look for a division by zero, the "
                "logarithm or root of a negative number, or a probability outside 0 to 1."
            )
        raise SolverError(
            f"The solver used up its steps at time {when}: the model changes too fast."
        )


def method_of(system: System) -> Method:
    """It depends on no trait, of either species."""
    values = system.values[:-1] if len(system.model.traits) > 1 else system.values
    return _method(
        System(system.text, values, species=system.species), read(system.text, (), system.species)
    )


@functools.lru_cache(maxsize=64)
def _method(bare: System, model: Model) -> Method:
    count = len(model.variables)
    if model.discrete:
        return Method(0.0, np.zeros((count, 2), bool), np.tile([-np.inf, np.inf], (count, 1)))
    spans = [one.span or (0, 1) for one in sorted(model.traits, key=lambda one: one != model.trait)]
    probes = []
    for share in _PROBED if spans else (0.5,):
        traits = tuple(low + share * (high - low) for low, high in spans)
        probes.append(replace(bare, values=bare.values + traits[1:], traits=traits[:1]))
    middle = probes[len(probes) // 2]
    per_head = np.column_stack([middle.model.logged, list(map(bool, middle.model.spreads))])
    per_head &= not structure.conserves(middle)
    limits = np.where(
        per_head[:, :1] & per_head[:, 1:], (-np.inf, np.inf), structure.bounds(middle)
    )
    method = Method(1.0, per_head, limits)
    rate = max(_rate(one, method) for one in probes)
    plan = schedule(middle)
    step = _STEP / rate if rate else 1.0
    repeated = [time for time, repeats in plan.jumps if repeats]
    step = min([step, *repeated, *(wave / _STEPS_A_WAVE for wave in {*plan.waves} - {*repeated})])
    lap = plan.period or min(repeated, default=step)
    return replace(method, step=lap / math.ceil(lap / step))


def _rate(system: System, method: Method) -> float:
    """The fastest, in the states to which short trial runs lead."""
    factor, rate = method.per_head[:, 1], 0.0
    states = system.start()[None]
    for _ in range(_PILOTS):
        rate = structure.fastest(system, states, factor) or rate
        runs = Ensemble(system, count=8, method=replace(method, step=_STEP / (rate or 1)))
        runs.y[:] = states.T
        try:
            runs.advance(_PILOT_STEPS, 0)
        except SolverError:
            return rate
        states = runs.y.T
    return structure.fastest(system, states, factor) or rate
