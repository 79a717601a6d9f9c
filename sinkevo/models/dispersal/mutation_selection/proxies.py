"""A few proxy rates that carry a whole grid of dispersal rates through a short leg of a run.

Without mutation, the individuals with dispersal rate u obey v' = [[r1 - u, u], [u, r2 - u]] v.
That is linear, so it is enough to follow two lineages, one begun in each habitat; and over a short
time they depend so smoothly on u that a polynomial through twelve rates gives them at all others.

A species' `block` of the solver's vector holds its lineages in the source and then those in the
sink, each time with the ones begun in the source first. `frequencies` are [habitat, phenotype],
and only the first `alive` phenotypes are present.
"""

import functools
from typing import NamedTuple

import numpy as np

from sinkevo.numerics.arrays import Floats
from sinkevo.numerics.jit import inlined

PROXIES = 12
LINEAGES = 2 * PROXIES
BLOCK = 2 * LINEAGES
# The longest leg times the fastest rate. The polynomial then matches exp(-2 u t) to 1e-7.
REACH = 3.2


class Proxies(NamedTuple):
    rates: Floats  # Of the lineages.
    basis: Floats  # The weight [proxy, phenotype] of each proxy in the polynomial.


@functools.lru_cache(maxsize=8)
def for_grid(fastest: float, count: int) -> Proxies:
    """For `count` even rates from 0: Chebyshev points with both ends, so 0 is its own proxy."""
    rates = np.linspace(0, fastest, count)
    points = fastest * (1 - np.cos(np.linspace(0, np.pi, PROXIES))) / 2
    others = np.array([np.delete(points, k) for k in range(PROXIES)])[..., None]
    basis = np.prod((rates - others) / (points[:, None, None] - others), axis=1)
    return Proxies(np.tile(points, 2), basis)


@inlined
def begin(
    basis: Floats, frequencies: Floats, alive: int, block: Floats, weights: Floats
) -> tuple[float, float]:
    """Start the lineages, and find their `weights`: how much of the species each stands for.

    Returns the species' shares in source and sink.
    """
    in_source = in_sink = 0.0
    for k in range(PROXIES):
        source = sink = 0.0
        for j in range(alive):
            source += basis[k, j] * frequencies[0, j]
            sink += basis[k, j] * frequencies[1, j]
        weights[k], weights[PROXIES + k] = source, sink
        in_source, in_sink = in_source + source, in_sink + sink
    block[:BLOCK] = 0.0
    # A lineage in an empty habitat stands for nobody, and could overflow.
    block[:PROXIES] = 1.0 if in_source > 0.0 else 0.0
    block[BLOCK - PROXIES : BLOCK] = 1.0 if in_sink > 0.0 else 0.0
    return in_source, in_sink


@inlined
def slopes(
    y: Floats, first: int, rates: Floats, weights: Floats, r1: float, r2: float, out: Floats
) -> float:
    """Of the block that begins at `first`. Returns the species' net flow into the source."""
    inflow = 0.0
    for i in range(LINEAGES):
        # Unsigned indices let the loop vectorise.
        source, sink = np.uintp(first + i), np.uintp(first + LINEAGES + i)
        moved = rates[i] * (y[sink] - y[source])
        out[source], out[sink] = r1 * y[source] + moved, r2 * y[sink] - moved
        inflow += weights[i] * moved
    return inflow


@inlined
def carry(basis: Floats, frequencies: Floats, alive: int, lineages: Floats, out: Floats) -> None:
    """What became of each phenotype, given what became of the `lineages` in one habitat."""
    for j in range(alive):
        from_source = from_sink = 0.0
        for k in range(PROXIES):
            from_source += basis[k, j] * lineages[k]
            from_sink += basis[k, j] * lineages[PROXIES + k]
        out[j] = frequencies[0, j] * from_source + frequencies[1, j] * from_sink


@inlined
def finish(
    basis: Floats, frequencies: Floats, alive: int, block: Floats, area: Floats, integral: Floats,
    scratch: Floats,
) -> None:  # fmt: skip
    """Move `frequencies` to the end of the leg, and add the leg to their `integral`.

    `area` is the integral of the block. It is used up, as are the two rows of `scratch`.
    """
    for i in range(LINEAGES):
        area[i] += area[LINEAGES + i]
    carry(basis, frequencies, alive, area, scratch[0])
    for j in range(alive):
        integral[j] += scratch[0, j]
    for habitat in range(2):
        carry(basis, frequencies, alive, block[habitat * LINEAGES :], scratch[habitat])
    for habitat in range(2):
        for j in range(alive):
            frequencies[habitat, j] = scratch[habitat, j]
