"""Selection on each of two evolving species. Each in turn is the one whose mutants are tried."""

from dataclasses import dataclass, replace

import numpy as np

from sinkevo.analysis.coevolution import Forces
from sinkevo.analysis.invasion import Selection
from sinkevo.models.typed.invasion import Invasion, settled
from sinkevo.models.typed.system import System
from sinkevo.numerics.arrays import Floats

_ACCURACY = 1e-12  # Of fitness, beside its size at the ends of the range.
_FLANKS = (1, 8, 40)  # In steps of a difference, at which a peak or a trough is put to the test.


@dataclass(frozen=True)
class TwoSpecies:
    """Its methods take both traits as shares of their ranges, and raise SolverError."""

    system: System  # With neither trait: not in `traits`, and 0 as the last of `values`.

    @classmethod
    def of(cls, system: System) -> "TwoSpecies":
        return cls(replace(system, values=(*system.values[:-1], 0.0), traits=(), species=0))

    @property
    def spans(self) -> Floats:
        """[species, low or high]"""
        return np.array([one.span for one in self.system.model.traits])

    def traits(self, shares: Floats) -> Floats:
        low, high = self.spans.T
        return np.asarray(np.clip(low + shares * (high - low), low, high))

    def _selection(self, species: int, shares: Floats) -> tuple[Selection, System]:
        traits, (low, high) = self.traits(shares).tolist(), self.spans[species].tolist()
        values = (*self.system.values[:-1], traits[1 - species])
        system = replace(self.system, values=values, species=species)
        return Selection(Invasion(system).batches, (low, high)), system.of(traits[species])

    def forces(self, shares: Floats) -> Forces:
        found = np.full((4, 2), np.nan)
        for species, width in enumerate(np.ptp(self.spans, axis=1)):
            selection, system = self._selection(species, shares)
            (trait,) = system.traits
            fitness = selection.fitness(trait, np.r_[selection.span, selection.neighbours(trait)])
            if np.isnan(fitness).any():
                return Forces(*np.full((4, 2), np.nan))
            accuracy = _ACCURACY * np.abs(fitness[:, :2].mean(axis=0)).max()
            local = replace(selection, accuracy=accuracy).local(trait, fitness[:, 2:])
            slopes = width * np.array([local.estimate, local.error, local.gradient])
            found[:, species] = *slopes, settled(system).abundance[0]
        return Forces(*found)

    def on_peak(self, species: int, shares: Floats) -> bool | None:
        """At a singular point. None unless mutants on both sides bear the curvature out."""
        selection, system = self._selection(species, shares)
        (trait,) = system.traits
        local = selection.local(trait)
        for distance in _FLANKS if local.curvature else ():
            mutants = np.clip(trait + distance * local.step * np.array([-1, 1]), *selection.span)
            if (selection.clear(selection.fitness(trait, mutants)) * local.curvature > 0).all():
                return local.curvature < 0
        return None

    def invaded(self, species: int, shares: Floats) -> bool:
        """By any mutant of this species that is not very like its residents."""
        selection, system = self._selection(species, shares)
        return selection.invaded(system.traits[0], 0.01 * np.ptp(selection.span))
