"""Mutation as diffusion along an even grid of phenotypes, with reflecting ends.

Each node of the grid owns a cell around it; the cells at both ends are half as wide.
"""

import math

import numpy as np

from sinkevo.numerics.arrays import Floats
from sinkevo.numerics.jit import inlined

MOST_MUTATION = 0.25  # The share of a phenotype that may go to each neighbour at once.
_NEGLIGIBLE = 1e-200  # Smaller frequencies become 0, as subnormal numbers are slow.


def bell(traits: Floats, centre: float, width: float) -> Floats:
    """The frequencies of a normal distribution, cut off at the ends of the grid."""
    heights = np.exp(-0.5 * ((traits - centre) / width) ** 2)
    heights[[0, -1]] /= 2
    heights[heights < _NEGLIGIBLE] = 0
    return heights / heights.sum()


@inlined
def _spread(base: Floats, parents: Floats, share: float, out: Floats) -> None:
    """`base`, after `share` of each phenotype's `parents` has gone to either neighbour."""
    last = base.size - 1
    for i in range(last - 1):
        out[i + 1] = base[i + 1] + share * (parents[i] - 2.0 * parents[i + 1] + parents[i + 2])
    for end, inner in ((0, 1), (last, last - 1)):
        # Half a cell holds half as many as a whole one at the same density.
        out[end] = base[end] + share * (parents[inner] - 2.0 * parents[end])
        out[inner] += share * parents[end]


@inlined
def mutate(frequencies: Floats, shares: tuple[float, float], floor: float, midway: Floats) -> int:
    """Send a share of the phenotypes in each of two habitats to either neighbour.

    Those left below `floor` die out. Returns how many there are, up to the last still present.
    """
    for habitat, share in enumerate(shares):
        row, rounds = frequencies[habitat], math.ceil(share / MOST_MUTATION)
        for _ in range(rounds):  # Each by the midpoint rule.
            _spread(row, row, 0.5 * share / rounds, midway)
            _spread(row, midway, share / rounds, row)
    alive = frequencies.shape[1]
    for j in range(alive):
        source, sink = frequencies[0, j], frequencies[1, j]
        kept = source + sink >= max(floor, _NEGLIGIBLE)
        frequencies[0, j] = source * (kept & (source > _NEGLIGIBLE))
        frequencies[1, j] = sink * (kept & (sink > _NEGLIGIBLE))
    while alive > 1 and frequencies[0, alive - 1] == frequencies[1, alive - 1] == 0.0:
        alive -= 1
    return alive
