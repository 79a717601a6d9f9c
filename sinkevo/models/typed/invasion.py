"""Invasion fitness in a typed model: the growth rate of a rare morph among settled residents.

A morph's equations are linear in its own variables. So at an equilibrium its fitness is the top
eigenvalue of their matrix, on a cycle it is their Floquet exponent, and otherwise it is estimated
over a long stretch. For a map it is the logarithm of the growth factor.
"""

import functools
import itertools
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from sinkevo._errors import SolverError
from sinkevo.analysis.floquet import floquet_exponent, map_exponent
from sinkevo.models.typed import machine
from sinkevo.models.typed.equations import Model
from sinkevo.models.typed.outcome import cleaned, outcome
from sinkevo.models.typed.program import LONGEST, length
from sinkevo.models.typed.system import EFFORT, Run, System
from sinkevo.numerics.arrays import Floats
from sinkevo.numerics.ode import Status

_TOLERANCE = 5e-7  # Of the fast way.
_FINE_LAP = 600  # Steps.
_MOST_PERIODS = 24
_MOST_ENTRIES = 1_000_000  # Of the matrices that are held at once.
_MOST_WORK = 40 * EFFORT  # Instructions, for all mutants among one set of residents.
_WORST = -700.0  # Stands for the minus infinity of a mutant that leaves no offspring.
_FALLING = 1e-3  # A morph that loses more than this, in logarithm, each time round is dying out.


@dataclass(frozen=True, eq=False)
class Residents:
    """One or more morphs on their attractor."""

    system: System
    kind: str  # "equilibrium", "cycle" or "irregular".
    times: Floats  # As `floquet_exponent` takes them; a map's are those of one period.
    inputs: Floats  # For each time: the state, and the model's own time.
    mixes: Floats  # For each time: the share of the switch's side 1.

    @functools.cached_property
    def abundance(self) -> Floats:
        """The mean total of each morph's variables."""
        own = np.array(self.system.model.of_morph)[self.system.owners]
        means = np.abs(self.inputs[:, :-1][:, own]).mean(axis=0)
        return means.reshape(-1, len(self.system.traits)).sum(axis=0)

    def fitness(self, mutants: Floats) -> Floats:
        """NaN for all if a resident has died out.

        The residents' own growth, which is 0 but for the errors of the method, is taken off.
        """
        traits = self.system.traits
        both = self._growth(np.append(mutants, traits))
        growth, own = both[: mutants.size], both[mutants.size :]
        if not np.isfinite(own).all() or np.isnan(growth).any():
            raise SolverError("The equations have no value for some of the mutants.")
        lap = len(self.times) if self.system.model.discrete else self.times[-1]
        absent = self.abundance == 0
        if (own[absent] > _FALLING).any():
            raise SolverError("The residents could grow, but are at 0 or too few to follow.")
        if absent.any() or (self.kind == "cycle" and own.min() * lap < -_FALLING):
            return np.full(mutants.size, np.nan)
        nearest = np.abs(mutants[:, None] - traits).argmin(axis=1)
        return np.where(np.isfinite(growth), growth - own[nearest], _WORST)

    def _growth(self, mutants: Floats) -> Floats:
        model = self.system.model
        roots = tuple((root, True) for root in itertools.compress(model.equations, model.of_morph))
        k, count = len(roots), len(self.times)
        if count * k * mutants.size * (3 * length(model, 1) + 5 * k * k) > _MOST_WORK:
            raise SolverError("The residents' cycle is too long to follow for every mutant.")
        most = min(_MOST_ENTRIES // (count * k * k), LONGEST // (2 * length(model, 1) + 1))
        if mutants.size > max(most, 1):
            return _by_halves(self._growth, mutants)
        program, cells = self.system.load(roots, mutants)
        places = np.array([*range(program.size + 1), program.side, *program.own], np.uint32)
        # A unit vector for the mutant's variables gives one column of its matrix.
        inputs = np.empty((count, k, places.size))
        inputs[..., : -k - 1], inputs[..., -k:] = self.inputs[:, None], np.eye(k)

        def on(side: int) -> Floats:
            inputs[..., -k - 1] = side
            given = inputs.reshape(-1, places.size)
            out = machine.evaluate(program.code, cells, places, given, program.results, 0)
            return out.reshape(count, k, k, -1).transpose(0, 3, 2, 1)

        with np.errstate(all="ignore"):
            matrices = on(1)
            if model.switch is not None:  # A side may have no value where it does not hold.
                share, other = self.mixes[:, None, None, None], on(0)
                mixed = np.where(share == 1, matrices, share * matrices + (1 - share) * other)
                matrices = np.where(share == 0, other, mixed)
            if model.discrete:
                return map_exponent(matrices)
            return floquet_exponent(self.times, matrices)


@dataclass(frozen=True)
class Invasion:
    """What the shared views ask of a model."""

    system: System

    def fitness(self, resident: float, mutants: Floats) -> Floats:
        model = self.system.model
        if model.fitness is None:
            return settled(self.system.of(resident)).fitness(mutants)
        given = self.given(resident, np.r_[mutants, resident])
        if not np.isfinite(given).all():
            raise SolverError("The fitness has no value for some of the mutants.")
        return given[:-1] - given[-1]

    def given(self, resident: float, mutants: Floats) -> Floats:
        """The text's own fitness(y, x)."""
        assert self.system.model.fitness is not None
        if mutants.size * length(self.system.model, 1) > LONGEST:
            return _by_halves(functools.partial(self.given, resident), mutants)
        program, cells = self.system.of(resident).load(
            ((self.system.model.fitness, True),), mutants
        )
        return cells[program.results]

    def among(self, pair: tuple[float, float], mutants: Floats) -> tuple[Floats, Floats]:
        """Fitness among two residents, and how abundant each of them is."""
        residents = settled(self.system.of(*pair))
        return residents.fitness(mutants), residents.abundance


def _by_halves(growth: Callable[[Floats], Floats], mutants: Floats) -> Floats:
    return np.concatenate([growth(half) for half in np.array_split(mutants, 2)])


@functools.lru_cache(maxsize=8)
def settled(system: System) -> Residents:
    """Raises SolverError if the residents do not settle, or grow without bound."""
    model = system.model
    smooth = not (model.discrete or model.forced) and model.switch is None
    return (smooth and not _uncoupled(model) and _quickly(system)) or slowly(system)


def slowly(system: System) -> Residents:
    """The general way."""
    found = outcome(system, thorough=False)
    kind, period, run = found.attractor.kind, found.attractor.period, found.run
    if kind == "unbounded":
        raise SolverError("The residents grow without bound.")
    if kind == "equilibrium" and not system.model.forced:
        return _steady(system, found.attractor.states[0], run.mixes[-1])
    if system.model.phases and kind != "irregular":
        period = _common_period(system, period, run.time)
    _, times, states = found.lap(2, period, _FINE_LAP if _uncoupled(system.model) else 1)
    if kind == "equilibrium":  # Steady residents, though the mutants may feel the seasons.
        states = np.broadcast_to(found.attractor.states, states.shape)
    if system.model.discrete:
        times, states = times[:-1], states[:-1]
    inputs = np.column_stack([states, run.began + times])
    return Residents(
        system, "cycle" if period else "irregular", times, inputs, run.mixes[: len(times)]
    )


def _quickly(system: System) -> Residents | None:
    start = system.start()
    status, times, states = Run(system, effort=EFFORT / 10, tolerance=_TOLERANCE).circle(start)
    if status == Status.RETURNED:
        inputs = np.column_stack([states, times])
        return Residents(system, "cycle", times, inputs, np.ones(times.size))
    return _steady(system, cleaned(states[-1], np.abs(start))) if status == Status.AT_REST else None


def _uncoupled(model: Model) -> bool:
    """Whether a resident's variable is on its own, where a mutant's may be tied to others.

    The resident's steps can then be too long for the mutant.
    """
    return sum(model.of_morph) > 1 and any(itertools.compress(model.logged, model.of_morph))


def _steady(system: System, state: Floats, mix: float = 1.0) -> Residents:
    return Residents(
        system, "equilibrium", np.zeros(1), np.append(state, 0.0)[None], np.full(1, mix)
    )


def _common_period(system: System, period: float | None, time: float) -> float | None:
    """The least time in which the residents and the seasons both repeat, if it is a short one."""
    program, cells = system.load(tuple((phase, False) for phase in system.model.phases))
    place, times = np.array([program.size], np.uint32), np.array([[time], [time + 1]])
    laps = np.diff(
        machine.evaluate(program.code, cells, place, times, program.results, 0)[:, 0], axis=0
    )
    laps = np.abs(laps) / (2 * np.pi)  # In one unit of time.
    if period is None:
        period = 1.0 if system.model.discrete else 1 / (laps.max() or 1.0)
    multiples = period * np.arange(1, _MOST_PERIODS + 1)
    whole = (np.abs((multiples[:, None] * laps + 0.5) % 1 - 0.5) < 1e-5).all(axis=1)
    return float(multiples[whole.argmax()]) if whole.any() else None
