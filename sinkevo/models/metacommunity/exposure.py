"""How safe a local ESS is: its nearest invader on each side, and its best."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from sinkevo.models.metacommunity.extremes import summit
from sinkevo.numerics.arrays import Floats

# Mutants crowd towards the resident, where the safe zone may be thin, and towards the far ends.
_NEAREST = 5e-6
_FRACTIONS = np.union1d(np.linspace(0, 1, 200)[1:-1], 1 - np.geomspace(1e-9, 0.01, 30))


@dataclass(frozen=True)
class Exposure:
    """Distances are |mutant/resident - 1|, or NaN if no mutant on that side invades."""

    best_fitness: float
    best_mutant: float
    safe_below: float
    safe_above: float


def exposure(fitness: Callable[[Floats], Floats], resident: float, top: float) -> Exposure:
    """Against all mutants between 0 and `top`. Those with a positive `fitness` invade."""
    from scipy.optimize import brentq  # Slow to import, and not needed to start the server.

    def gain(mutant: float) -> float:
        return float(fitness(np.array([mutant]))[0])

    best, safe = [(resident, 0.0)], []
    for end in (0.0, top):
        span = abs(end / resident - 1)
        distances = np.union1d(np.geomspace(min(_NEAREST, span), span, 150), span * _FRACTIONS)
        mutants = resident * (1 + math.copysign(1, end - resident) * distances[:-1])
        gains = fitness(mutants)
        if not (gains > 0).any():
            safe.append(math.nan)
            continue
        first, order = int(np.argmax(gains > 0)), np.argsort(mutants)
        ends = mutants[first - 1], mutants[first]
        edge = brentq(gain, *ends, xtol=1e-12 * resident) if first else resident
        safe.append(abs(edge / resident - 1))
        best.append(summit(gain, mutants[order], gains[order]))
    mutant, most = max(best, key=lambda point: point[1])
    return Exposure(most, mutant, *safe)
