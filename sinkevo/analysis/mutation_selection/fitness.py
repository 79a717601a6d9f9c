"""The fitness of every dispersal rate at one moment of a run.

The community is followed for a few cycles from its saved state. The fitness of a lineage that keeps
its rate is how much faster it grows than its whole species. Growth is averaged under a bell-shaped
weight, so the cycles need not be whole or regular.
"""

import numpy as np

from sinkevo._errors import SolverError
from sinkevo.analysis import lineages
from sinkevo.analysis.mutation_selection.states import OBSERVED, PREY_SOURCE, TOTALS, Follow, P
from sinkevo.numerics.arrays import Floats

_PIECE, _PIECES = 0.25, 4  # Growth rates are held constant over a piece; so many share a weight.
_STRETCH = 50.0  # The time between two counts of the cycles.
_CYCLES, _MOST_STRETCHES = 7, 48
_CALM = 0.02  # ln P varies by less than this if there are no cycles to wait for.


def curves(
    follow: Follow, state: Floats, species: list[int], rates: Floats, longest: float
) -> list[Floats]:
    """For each species. Raises SolverError if that needs more of the run than `longest`."""
    times = np.linspace(0, _STRETCH, round(_STRETCH / _PIECE) + 1)
    ln_totals, integrals = state[None, :TOTALS], np.empty((0, OBSERVED))
    for stretch in range(_MOST_STRETCHES):
        if max(stretch + 1, 2) * _STRETCH > longest:
            raise SolverError("The fitness curve would take too long at these values.")
        record = follow(state, times)
        state = record.states[-1]
        ln_totals = np.vstack([ln_totals, record.states[:, :TOTALS]])
        integrals = np.vstack([integrals, record.integrals[:, :OBSERVED]])
        rising = np.diff(ln_totals[:, P]) > 0
        peaks = np.count_nonzero(rising[:-1] & ~rising[1:])
        if stretch and (peaks >= _CYCLES or np.ptp(ln_totals[:, P]) < _CALM):
            break
    growth = integrals.T.reshape(OBSERVED, -1, _PIECES).copy()
    own = np.diff(ln_totals[::_PIECES], axis=0)
    weights = np.sin(np.linspace(0, np.pi, len(own))) ** 4
    weights /= weights.sum() * _PIECES * _PIECE
    found = []
    for i in species:
        source = PREY_SOURCE + 2 * i
        gains = lineages.gains(growth[source], growth[source + 1], _PIECE, rates)
        found.append(weights @ (gains - own[:, [i]]))
    return found
