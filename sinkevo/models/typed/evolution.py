"""Evolution in a typed model: an even grid of phenotypes, all competing, that mutate into one
another by small steps.

The ecology runs for a round, and then a share of every phenotype mutates. Those that have become
very rare are dropped, so that evolution cannot leap across a valley on impossibly few individuals.
Only the living are followed, which keeps the system small enough for implicit steps.
"""

import functools
import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from sinkevo._errors import SolverError
from sinkevo.models.typed.equations import Model
from sinkevo.models.typed.invasion import Invasion
from sinkevo.models.typed.program import LONGEST, length
from sinkevo.models.typed.runs import run_of
from sinkevo.models.typed.system import EFFORT, System
from sinkevo.numerics.arrays import Floats
from sinkevo.numerics.ode import Status

ROUNDS = 600  # Of ecology and mutation, in a run.

_CLASSES = (101, 51, 21)  # The finest of these grids whose program is short enough.
_TOLERANCE = 1e-5
_LEEWAY = 3  # Later rounds may take so many times the effort that the first ones suggest.
_SPARE = 4  # At most so many phenotypes that are absent are followed too, in case they appear.
_RAREST = 1e-5  # Of all individuals.
_BLUR = 0.8  # Of a mutation's size.
_DEAD = 1e-280
_MUTATION = 1e-4  # The share that mutates in the time that selection takes to act.
_SELECTION_TIMES = 10_000  # In a run of the usual length.
_USUAL_EFFORT = 15  # Times EFFORT. A run that would take more is hurried, by at most:
_MOST_HURRY = 100


@dataclass(frozen=True)
class Evolution:
    system: System
    start: float  # The first morph's trait.
    step: float  # The standard deviation of a mutation, as a share of the trait's range.
    rate: float  # Of mutation, per head and unit of time.
    round: float  # The time between mutations; whole generations for a map.

    @property
    def traits(self) -> Floats:
        return grid(self.system.model)

    def first_state(self) -> Floats:
        """The model's start, with everyone in the class nearest to the first trait."""
        system, traits = self._everyone(), self.traits
        state, own = system.start(), self._own(system)
        state[own] *= np.abs(traits - self.start).argmin() == np.arange(traits.size)
        return state

    def advance(self, state: Floats, time: float, rounds: int) -> tuple[list[Floats], float]:
        """The states after each round, and the effort that they took, as a share of EFFORT."""
        own, spread, states = self._own(self._everyone()), self._spread(), []
        run, followed, spent, share = None, np.zeros(self.traits.size, bool), 0.0, 0.0
        for _ in range(rounds):
            alive = np.abs(state[own]).sum(axis=0) > 0
            if (
                run is None
                or (alive & ~followed).any()
                or followed.sum() > alive.sum() + 2 * _SPARE
            ):
                spent, followed = spent + share, _padded(alive)
                system = self.system.of(*self.traits[followed].tolist())
                run = run_of(system, effort=(_LEEWAY - spent) * EFFORT, tolerance=_TOLERANCE)
                run.time, entries = time, np.delete(np.arange(state.size), own[:, ~followed])
            status, _, rows = run.follow(state[entries], self.round, samples=0)
            time, share = run.time, (_LEEWAY - spent) * (1 - run.left)
            if status == Status.OUT_OF_BOUNDS:
                raise SolverError("The population grows without bound: nothing limits its numbers.")
            if status != Status.TIME_UP:
                raise run.failure()
            state = state.copy()
            state[entries] = rows[-1]
            morphs = state[own] @ spread
            total = np.abs(morphs).sum(axis=0)
            state[own] = morphs * (total > max(_RAREST * total.sum(), _DEAD))
            states.append(state)
        return states, spent + share

    def numbers(self, state: Floats) -> Floats:
        """Of each phenotype, over all its variables, blurred by the size of a mutation.

        Rare mutation leaves a comb of classes, whose teeth are not branches.
        """
        return np.abs(state[self._own(self._everyone())]).sum(axis=0) @ self._blur

    @functools.cached_property
    def _blur(self) -> Floats:
        """[from, to]. What would fall beyond an end of the range is folded back."""
        places = np.linspace(0, 1, self.traits.size)
        width = max(_BLUR * self.step, places[1] / 2)
        images = np.array([places, -places, 2 - places])[:, :, None]
        bells = np.exp(-(((images - places) / width) ** 2) / 2).sum(axis=0)
        return bells / bells.sum(axis=1, keepdims=True)

    def _everyone(self) -> System:
        return self.system.of(*self.traits.tolist())

    def _own(self, system: System) -> NDArray[np.intp]:
        """The entries of the state, [variable, phenotype]."""
        own = np.array(system.model.of_morph)[system.owners]
        return np.flatnonzero(own).reshape(-1, len(system.traits))

    def _spread(self) -> Floats:
        """[from, to] in one round. A mutation beyond the range does not happen."""
        places = np.linspace(0, 1, self.traits.size)
        cell, distance = places[1], np.abs(places[:, None] - places)
        width = max(self.step, cell)
        kernel = np.exp(-((distance / width) ** 2) / 2) * (distance < 3.5 * width)
        # Steps of less than a class are made as fewer steps of a whole one.
        share = -np.expm1(-self.rate * self.round) * (self.step / width) ** 2
        moved = share * kernel / kernel.sum(axis=1).max()
        return moved + np.diag(1 - moved.sum(axis=1))


def _padded(alive: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """The phenotypes to follow: the living, and their nearest neighbours up to a round number."""
    places = np.arange(alive.size)
    distances = np.abs(places[:, None] - places[alive]).min(axis=1, initial=alive.size)
    count = _SPARE * (alive.sum() // _SPARE + 1)
    return np.isin(places, np.argsort(distances, kind="stable")[:count])


def grid(model: Model) -> Floats:
    assert model.trait
    assert model.trait.span
    for count in _CLASSES:
        if length(model, count) <= LONGEST:
            return np.linspace(*model.trait.span, count)
    raise SolverError("The sums in this model are too long to follow for many morphs at once.")


def tempo(system: System, start: float) -> tuple[float, float]:
    """A rate of mutation and a length of run, from how strongly selection acts at the start.

    Where the ecology is costly to follow, as on a cycle, mutation is faster and the run shorter.
    """
    try:
        fitness = Invasion(system).fitness(start, grid(system.model)[::5])
        # The typical gain or loss, but no more than a few times the best gain.
        strength = min(np.abs(fitness).mean(), max(4 * fitness.max(), 0.2 * np.abs(fitness).mean()))
    except SolverError:
        strength = np.nan
    if not strength > 1e-9:
        strength = 1.0
    rate, t_end = _MUTATION * float(strength), _SELECTION_TIMES / float(strength)
    trial = Evolution(system, start, 0.0, 0.0, math.ceil(t_end / ROUNDS))
    try:
        effort = trial.advance(trial.first_state(), 0.0, 2)[1] * ROUNDS / 2
    except SolverError:
        effort = math.inf
    hurry = min(max(effort / _USUAL_EFFORT, 1), _MOST_HURRY)
    return rate * hurry, t_end / hurry
