"""Finches whose beak depth evolves, under Beverton-Holt competition for seeds.

    n_i(t + 1) = 2 n_i / (1 + sum_j C(x_i - x_j) n_j / K(x_i))

The middle beak is the only singular strategy. Evolution leads to it if a > 0, and no similar mutant
can invade it if c < a, so the two parameters give all four classes.
"""

from dataclasses import dataclass
from typing import TypeVar

import numpy as np
from numpy.typing import ArrayLike

from sinkevo.numerics.arrays import Floats

Crowding = TypeVar("Crowding", float, Floats)

MIDDLE, REACH = 10.0, 4.0  # Millimetres: beaks lie within REACH of the MIDDLE.
SPAN = (MIDDLE - REACH, MIDDLE + REACH)
MIDDLE_CAPACITY = 1000.0  # Birds.
BEAKS = np.linspace(*SPAN, 81)  # The classes of an evolutionary run.
MUTATION = 0.01  # The share of young that are born into a neighbouring class.
RAREST = 0.01  # Birds. A smaller class is emptied, or traces of every beak would be everywhere.


@dataclass(frozen=True)
class Finches:
    a: float  # How much less food the extreme beaks have than the middle one; below 1.
    c: float  # How fast harm between two birds falls as their beaks differ. Negative: it rises.

    def capacity(self, x: ArrayLike) -> Floats:
        """K(x), the equilibrium of one type alone."""
        return MIDDLE_CAPACITY * (1 - self.a * ((np.asarray(x, float) - MIDDLE) / REACH) ** 2)

    def crowding(self, x: ArrayLike, others: ArrayLike) -> Floats:
        """C(x - others) / K(x): what one other bird adds to the denominator of a bird of beak x."""
        harm = np.exp(-self.c * (np.subtract(x, others) / REACH) ** 2)
        return np.asarray(harm / self.capacity(x))

    def fitness(self, resident: float, mutants: ArrayLike) -> Floats:
        """The logarithm of a rare mutant's growth factor, among residents at equilibrium."""
        return np.log(growth(self.crowding(mutants, resident) * self.capacity(resident)))

    def contest(self, resident: float, mutant: float, share: float, generations: int) -> Floats:
        """Residents and mutants as [generation, type], once mutants replace a `share` of them."""
        beaks = np.array([resident, mutant])
        crowding = self.crowding(beaks[:, None], beaks)
        birds = [self.capacity(resident) * np.array([1 - share, share])]
        for _ in range(generations):
            birds.append(birds[-1] * growth(crowding @ birds[-1]))
        return np.array(birds)

    def evolve(self, start: float, records: int, every: int) -> Floats:
        """Birds as [record, class of BEAKS]: at the start, and after each `every` generations."""
        crowding = self.crowding(BEAKS[:, None], BEAKS)
        mutation = MUTATION / 2 * (np.eye(BEAKS.size, k=1) + np.eye(BEAKS.size, k=-1))
        mutation += np.diag(1 - mutation.sum(axis=0))
        history = np.zeros((records + 1, BEAKS.size))
        first = np.abs(BEAKS - start).argmin()
        history[0, first] = self.capacity(BEAKS[first])
        birds = history[0]
        for record in history[1:]:
            for _ in range(every):
                birds = mutation @ (birds * growth(crowding @ birds))
                birds[birds < RAREST] = 0
            record[:] = birds
        return history


def growth(crowding: Crowding) -> Crowding:
    """A population doubles when it is alone, and breaks even at a crowding of 1."""
    return 2 / (1 + crowding)
