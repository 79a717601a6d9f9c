"""The fitness of every dispersal rate at one moment of a run.

The community is followed for a few cycles from its saved state. The fitness of a lineage that keeps
its rate is how much faster it grows than its whole species. Growth is averaged under a bell-shaped
weight, so the cycles need not be whole or regular.
"""

from collections.abc import Callable

import numpy as np

from sinkevo._errors import SolverError
from sinkevo.models.dispersal import lineages
from sinkevo.models.dispersal.mutation_selection.states import OBSERVED, PREY_SOURCE, P, Record
from sinkevo.numerics.arrays import Floats

Follow = Callable[[Floats, Floats, int], Record]  # From a state, its times, and the trace's parts.

_STRETCH, _PARTS = 50.0, 200  # The time between two counts of the cycles, and its trace.
_CYCLES, _MOST_STRETCHES = 7, 48
_CALM = 0.02  # ln P varies by less than this if there are no cycles to wait for.


def curves(
    follow: Follow, state: Floats, species: list[int], rates: Floats, longest: float
) -> list[Floats]:
    """For each species. Raises SolverError if that needs more of the run than `longest`."""
    trace = _cycles(follow, state, longest).T.copy()
    lengths, changes, integrals = trace[0], trace[1 : 1 + OBSERVED], trace[1 + OBSERVED :]
    weights = np.sin(np.pi * (lengths.cumsum() - lengths / 2) / lengths.sum()) ** 4
    weights /= (weights * lengths).sum()
    found = []
    for i in species:
        source, sink = PREY_SOURCE + 2 * i, PREY_SOURCE + 2 * i + 1
        change = changes[source] - changes[sink]
        gains = lineages.gains(lengths, integrals[source], integrals[sink], change, rates)
        found.append(np.einsum("i,ij", weights, gains - changes[i, :, None]))
    return found


def _cycles(follow: Follow, state: Floats, longest: float) -> Floats:
    """The trace of enough of them, without the parts in which no step began."""
    trace = np.empty((0, 1 + 2 * OBSERVED))
    for stretch in range(_MOST_STRETCHES):
        if max(stretch + 1, 2) * _STRETCH > longest:
            raise SolverError("The fitness curve would take too long at these values.")
        record = follow(state, np.array([0.0, _STRETCH]), _PARTS)
        state, trace = record.states[-1], np.vstack([trace, record.trace[record.trace[:, 0] > 0]])
        rises = trace[:, 1 + P]
        peaks = np.count_nonzero((rises[:-1] > 0) & (rises[1:] <= 0))
        if stretch and (peaks >= _CYCLES or np.ptp(rises.cumsum()) < _CALM):
            break
    return trace
