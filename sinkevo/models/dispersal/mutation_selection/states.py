"""The state of a run, and the record of it.

Crashes go far below the smallest float, so a state holds the logarithm of each species' total and
the frequencies of its phenotypes, in the order

    ln N, ln P, prey in source, prey in sink, predators in source, predators in sink.

Species are numbered as their totals are.
"""

from typing import NamedTuple

import numpy as np

from sinkevo.models.dispersal.mutation_selection.diffusion import bell
from sinkevo.numerics.arrays import Floats

# What a run observes, in this order: both totals and the four growth rates.
N, P, PREY_SOURCE, PREY_SINK, PREDATOR_SOURCE, PREDATOR_SINK = range(6)
OBSERVED = 6
TOTALS = 2  # Where a state's frequencies begin.


class Phenotypes(NamedTuple):
    """The rates that a species can have: an even grid from 0, or just one if it does not evolve."""

    rates: Floats
    diffusion: float = 0.0  # Half the mutational variance, over the square of the grid's spacing.


class Layout(NamedTuple):
    prey: Phenotypes
    predator: Phenotypes

    @property
    def evolving(self) -> list[int]:
        return [species for species, one in enumerate(self) if one.rates.size > 1]

    def start(self, totals: tuple[float, float], rate: float, width: float) -> Floats:
        """Both sinks are empty, and each evolving species is spread around `rate`."""
        parts = [np.log(totals)]
        for rates, _ in self:
            source = bell(rates, rate, width) if rates.size > 1 else np.ones(1)
            parts += [source, np.zeros(rates.size)]
        return np.concatenate(parts)

    def frequencies(self, state: Floats, species: int) -> Floats:
        """[habitat, phenotype], as a view of the state."""
        first, count = TOTALS + 2 * self.prey.rates.size * species, self[species].rates.size
        return state[first : first + 2 * count].reshape(2, count)

    def spread(self, integrals: Floats, species: int) -> Floats:
        """A species' part of a `Record`'s integrals, or of their means."""
        first = OBSERVED + self.prey.rates.size * species
        return integrals[..., first : first + self[species].rates.size]


class Record(NamedTuple):
    """A row for each span of time, and if asked for a finer `trace`."""

    states: Floats  # At its end.
    integrals: Floats  # Of what is observed, and of each phenotype's frequency, the prey's first.
    least: Floats  # Of what is observed; the totals as logarithms.
    most: Floats
    # For each of some equal parts of the time, sums over the steps that began in it: their lengths,
    # the changes in what is observed (the totals as logarithms), and its integrals.
    trace: Floats

    @classmethod
    def blank(cls, spans: int, state_size: int, parts: int = 0) -> "Record":
        integrals = np.zeros((spans, OBSERVED + (state_size - TOTALS) // 2))
        least = np.full((spans, OBSERVED), np.inf)
        trace = np.zeros((parts, 1 + 2 * OBSERVED))
        return cls(np.empty((spans, state_size)), integrals, least, -least, trace)
