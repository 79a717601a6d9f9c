"""Invasion fitness in a typed model: the growth rate of a rare morph among settled residents."""

import functools
import math
from dataclasses import dataclass, replace

import numpy as np

from sinkevo._errors import SolverError
from sinkevo.analysis.invasion import standard_error
from sinkevo.models.typed.chance.residents import SIGMAS
from sinkevo.models.typed.motion import ESCAPED
from sinkevo.models.typed.mutants import Record
from sinkevo.models.typed.outcome import outcome
from sinkevo.models.typed.program import LONGEST, length
from sinkevo.models.typed.runs import kind_of, run_of
from sinkevo.models.typed.schedule import schedule
from sinkevo.models.typed.system import EFFORT, System
from sinkevo.numerics.arrays import Floats
from sinkevo.numerics.ode import Status

_TOLERANCE = 5e-7  # Of the fast way.
_MOST_PERIODS = 48
_WORST = -700.0  # Stands for the minus infinity of a mutant that leaves no offspring.
_FALLING = 1e-3  # A morph that loses more than this, in logarithm, each time round is dying out.
_INWARDS = (
    1e-12  # Where a trait gives no value, as x*log(x) at 0, its limit is taken from so close.
)
_ROUNDING = 1e-12
_ORDINARY = 0.618  # A place in the trait's range that is nothing special.


@dataclass(frozen=True, eq=False)
class Residents:
    """One or more morphs on their attractor."""

    kind: str  # "equilibrium", "cycle", "irregular" or "random".
    record: Record

    @functools.cached_property
    def _classes(self) -> Floats:
        """[variable, morph]: the mean of each of a morph's own variables."""
        system = self.record.system
        own = np.array(system.model.of_morph)[system.owners]
        means = np.abs(self.record.inputs[:, :-1][:, own]).mean(axis=0)
        return np.asarray(means.reshape(-1, len(system.traits)))

    @functools.cached_property
    def abundance(self) -> Floats:
        """The mean total of each morph's variables."""
        return np.asarray(self._classes.sum(axis=0))

    def fitness(self, mutants: Floats) -> Floats:
        """NaN for all if a resident has died out."""
        return self.batches(mutants).mean(axis=0)

    def batches(self, mutants: Floats) -> Floats:
        """[batch, mutant]: one estimate if the residents repeat, and else several.

        The residents' own growth, which is 0 but for the errors of the method, is taken off.
        """
        record, traits = self.record, self.record.system.traits
        carry = kind_of(record.system.model).carry
        growth, own = np.split(carry(record, np.append(mutants, traits)), [mutants.size], axis=1)
        absent, mean = self.abundance == 0, own.mean(axis=0)
        if np.isnan(mean).any() and not absent.any():
            raise SolverError("The equations have no value for some of the residents.")
        if (mean[absent] * (record.times[-1] or 1e6) > _FALLING).any():
            raise SolverError("The residents could grow, but are at 0 or too few to follow.")
        if absent.any() or (self.kind == "cycle" and mean.min() * record.times[-1] < -_FALLING):
            return np.full(growth.shape, np.nan)
        if (void := np.isnan(growth).any(axis=0)).any():
            growth[:, void] = carry(record, _inwards(record.system, mutants[void]))
        nearest = np.abs(mutants[:, None] - traits).argmin(axis=1)
        # A copy of the residents may grow in a class that they never reach, such as an empty
        # habitat. That is no error, and no growth of theirs.
        unreached = (self._classes == 0).any(axis=0) & (self.abundance < ESCAPED)
        unreached &= mean > SIGMAS * standard_error(own) + _FALLING / (record.times[-1] or 1e6)
        kept = unreached[nearest] & (mutants != np.take(traits, nearest))
        return np.where(np.isfinite(growth), growth - np.where(kept, 0, own[:, nearest]), _WORST)


@dataclass(frozen=True)
class Invasion:
    """What the shared views ask of a model."""

    system: System

    def fitness(self, resident: float, mutants: Floats) -> Floats:
        return self.batches(resident, mutants).mean(axis=0)

    def batches(self, resident: float, mutants: Floats) -> Floats:
        """See `Residents.batches`."""
        if self.system.model.fitness is None:
            return settled(self.system.of(resident)).batches(mutants)
        traits = np.r_[mutants, resident]
        given = self.given(resident, traits)
        if not np.isfinite(given).all():
            near, *inside = _inwards(self.system, np.r_[resident, traits]).tolist()
            # Not quite the same limit for both, in case the fitness divides by their difference.
            limits = self.given(near, _inwards(self.system, np.array(inside)))
            given = np.where(np.isfinite(given) & np.isfinite(given[-1]), given, limits)
        if not np.isfinite(given[-1]):
            raise SolverError("The fitness has no value for some of the residents.")
        return np.where(np.isfinite(given), given - given[-1], _WORST)[None, :-1]

    def given(self, resident: float, mutants: Floats) -> Floats:
        """The text's own fitness(y, x)."""
        assert self.system.model.fitness is not None
        groups = 1 + mutants.size * length(self.system.model, 1) // LONGEST
        roots, system = ((self.system.model.fitness, True),), self.system.of(resident)
        loaded = (system.load(roots, some) for some in np.array_split(mutants, groups))
        return np.concatenate([cells[program.results] for program, cells in loaded])

    def among(self, pair: tuple[float, float], mutants: Floats) -> tuple[Floats, Floats]:
        """Fitness [batch, mutant] among two residents, and how abundant each of them is."""
        residents = settled(self.system.of(*pair))
        return residents.batches(mutants), residents.abundance


def span_of(system: System) -> tuple[float, float]:
    assert system.model.trait
    assert system.model.trait.span
    return system.model.trait.span


def _inwards(system: System, traits: Floats) -> Floats:
    low, high = span_of(system)
    return traits + _INWARDS * max(abs(low), abs(high)) * np.where(traits < (low + high) / 2, 1, -1)


@functools.lru_cache(maxsize=8)
def settled(system: System) -> Residents:
    """Raises SolverError if the residents do not settle, or grow without bound."""
    start = system.start()
    if record := kind_of(system.model).sample(system):
        return Residents("random", record)
    orbit = run_of(system, effort=EFFORT / 10, tolerance=_TOLERANCE).circle(start)
    if orbit and orbit.status == Status.RETURNED:
        inputs = np.column_stack([orbit.states, orbit.times])
        return Residents("cycle", Record(system, orbit.times, inputs, np.ones(len(inputs)), True))
    if orbit:
        end = np.where(np.abs(orbit.states[-1]) < _ROUNDING * np.abs(start), 0.0, orbit.states[-1])
        return Residents("equilibrium", Record.at_rest(system, end, 0.0))
    if run_of(system).follow(start, 1.0, most=1).status == Status.FAILED:
        system = system.of(*_inwards(system, np.array(system.traits)).tolist())
    return slowly(system)


def slowly(system: System) -> Residents:
    """The general way."""
    found = outcome(system, thorough=False)
    kind, run = found.attractor.kind, found.run
    if kind == "unbounded":
        raise SolverError("The residents grow without bound.")
    # A mutant may feel changes and seasons that the residents do not.
    low, high = span_of(system)
    plan = schedule(system.of(*system.traits, low + _ORDINARY * (high - low)))
    if plan.drifting:
        raise SolverError("The equations never stop changing, so a mutant has no one growth rate.")
    state, late = found.attractor.states[0], max(run.time, 2 * plan.settled + 1)
    if kind == "equilibrium" and plan.steady:
        return Residents(kind, Record.at_rest(system, state, late, run.mixes[-1]))
    period = found.attractor.period or (plan.period if kind == "equilibrium" else None)
    if period and plan.waves:
        multiples = period * np.arange(1, _MOST_PERIODS + 1)
        whole = np.abs((multiples / (plan.period or math.nan) + 0.5) % 1 - 0.5) < 1e-7
        period = float(multiples[whole.argmax()]) if whole.any() else None
    run.schedule = replace(plan, settled=run.schedule.settled)
    record = run.record(period)
    if kind == "equilibrium":
        record.inputs[:, :-1] = state
    else:
        record.inputs[:, :-1][:, ~found.attractor.states.any(axis=0)] = 0.0
    return Residents(kind if period or kind == "equilibrium" else "irregular", record)
