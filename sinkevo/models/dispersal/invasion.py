"""Invasion exponents: how fast a rare mutant with dispersal rate u multiplies among residents.

The mutant's densities obey v' = [[r1 - u, u], [u, r2 - u]] v, where r1 and r2 are its species'
per-capita growth in source and sink along the residents' attractor (Appendix B).
"""

import bisect
import math
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from sinkevo.models.dispersal import flow
from sinkevo.models.dispersal.attractor import TOLERANCE, Attractor, attractor, steady_state
from sinkevo.models.dispersal.community import Community, is_stable, moving
from sinkevo.models.dispersal.flow import SINK_GROWTH, SOURCE_GROWTH, TIME
from sinkevo.numerics.jit import vector_kernel
from sinkevo.numerics.stepper import Floats

_TERMS = 7
_COSH = np.array([1 / math.factorial(2 * n) for n in range(_TERMS)])
_SINHC = np.array([1 / math.factorial(2 * n + 1) for n in range(_TERMS)])
_RESCALE_EVERY = 128
_NUDGE = 0.01  # Relative step of differences in u.

INTRODUCED = 0.01  # A mutant's frequency at the start of `contest`.


@vector_kernel
def _floquet(path: Floats, rates: Floats) -> Floats:
    """ln(largest Floquet multiplier)/period for each rate, by the fourth-order Magnus method.

    The half trace (r1 + r2)/2 - u is averaged apart. Each piece of the path then multiplies the
    monodromy matrix by exp([[A, dt u (1 + e)], [dt u (1 - e), -A]]), with A half the integral of
    r1 - r2, and e = dt (change in r1 - r2)/12.
    """
    n = rates.size
    m11, m12, m21, m22, ln_scale = np.ones(n), np.zeros(n), np.zeros(n), np.ones(n), np.zeros(n)
    source_total = sink_total = 0.0
    for row in range(0, path.shape[0] - 1, 2):
        start, middle, end = path[row], path[row + 1], path[row + 2]
        dt = end[TIME] - start[TIME]
        source = dt * (start[SOURCE_GROWTH] + 4 * middle[SOURCE_GROWTH] + end[SOURCE_GROWTH]) / 6
        sink = dt * (start[SINK_GROWTH] + 4 * middle[SINK_GROWTH] + end[SINK_GROWTH]) / 6
        source_total, sink_total = source_total + source, sink_total + sink
        A = 0.5 * (source - sink)
        e = end[SOURCE_GROWTH] - end[SINK_GROWTH] - start[SOURCE_GROWTH] + start[SINK_GROWTH]
        e *= dt / 12
        for j in range(n):
            upper, lower = dt * rates[j] * (1.0 + e), dt * rates[j] * (1.0 - e)
            square = A * A + upper * lower
            cosh = sinhc = 0.0
            for term in range(_TERMS - 1, -1, -1):
                cosh, sinhc = cosh * square + _COSH[term], sinhc * square + _SINHC[term]
            a, b, c, d = cosh + sinhc * A, sinhc * upper, sinhc * lower, cosh - sinhc * A
            m11[j], m21[j] = a * m11[j] + b * m21[j], c * m11[j] + d * m21[j]
            m12[j], m22[j] = a * m12[j] + b * m22[j], c * m12[j] + d * m22[j]
        if (row + 2) % (2 * _RESCALE_EVERY) == 0:
            for j in range(n):
                size = m11[j] + m12[j] + m21[j] + m22[j]
                m11[j], m12[j] = m11[j] / size, m12[j] / size
                m21[j], m22[j] = m21[j] / size, m22[j] / size
                ln_scale[j] += np.log(size)
    period, exponents = path[-1, TIME], np.empty(n)
    for j in range(n):
        spread = np.sqrt(0.25 * (m11[j] - m22[j]) ** 2 + m12[j] * m21[j])
        total = ln_scale[j] + np.log(0.5 * (m11[j] + m22[j]) + spread)
        total += 0.5 * (source_total + sink_total)
        exponents[j] = (total if rates[j] > 0 else max(source_total, sink_total)) / period - rates[
            j
        ]
    return exponents


def exponents(resident: Attractor, rates: ArrayLike) -> Floats:
    """The invasion exponent of mutants with each of these rates."""
    u = np.array(rates, float, ndmin=1)
    if not resident.steady:
        return _floquet(resident.path, u)
    r1, r2 = resident.path[0, SOURCE_GROWTH], resident.path[0, SINK_GROWTH]
    return (r1 + r2) / 2 - u + np.hypot((r1 - r2) / 2, u)


def slope(resident: Attractor, rate: float) -> float:
    """dI/du at u = `rate` > 0: the selection gradient, if that is a resident's own rate."""
    lower, upper = exponents(resident, (rate * (1 - _NUDGE), rate * (1 + _NUDGE)))
    return float(upper - lower) / (2 * _NUDGE * rate)


@dataclass(eq=False)
class Residents:
    """The attractors of one community at any focal rate, each found once. Raises SolverError."""

    community: Community
    prey: bool
    fastest: float  # No mutant will be faster than this.
    tolerance: float = TOLERANCE
    _found: dict[float, Attractor] = field(default_factory=dict)
    _rates: list[float] = field(default_factory=list)

    def at(self, rate: float) -> Attractor:
        rate = float(rate)
        if rate not in self._found:
            self._found[rate] = self._find(rate)
            bisect.insort(self._rates, rate)
        return self._found[rate]

    def fitness(self, rate: float, mutants: ArrayLike) -> Floats:
        """I(x, u). The rounding error in I(x, x) is taken off, as it would blur nearby signs."""
        resident = self.at(rate)
        if resident.steady or rate == 0:
            return exponents(resident, mutants)
        values = exponents(resident, np.append(mutants, rate))
        return values[:-1] - values[-1]

    def gradient(self, rate: float) -> float:
        """S(x), for x > 0."""
        return slope(self.at(rate), rate)

    def _find(self, rate: float) -> Attractor:
        c, start = moving(self.community, self.prey, rate), None
        # Moving predators allow several attractors, and then only the standard start will do.
        # Otherwise the cycles at lower rates give a much better one.
        index = bisect.bisect(self._rates, rate)
        lower = [x for x in self._rates[max(index - 2, 0) : index] if x > 0]
        if c.mu == 0 and lower:
            if not self._found[lower[-1]].steady:
                start = self._extrapolated(rate, lower[0], lower[-1])
            elif is_stable(c):
                return steady_state(c, self.prey)
        return attractor(c, self.prey, fastest=self.fastest, start=start, tolerance=self.tolerance)

    def _extrapolated(self, rate: float, far: float, near: float) -> Floats:
        """A guess at the cycle's state, along the line through those at two lower rates."""
        state = self._found[near].state
        if far == near or self._found[far].steady:
            return state
        reach = min(math.log(rate / near) / math.log(near / far), 1.0)
        guess = state + reach * (state - self._found[far].state)
        return guess if guess[flow.LN_PREY + 1] > 0 else state


def contest(
    c: Community, prey: bool, resident: Attractor, mutant: float, duration: float
) -> tuple[Floats, Floats]:
    """Times, and ln(mutant/resident), after a few mutants join a resident that is not extinct.

    Both morphs follow the full equations. The run is cut short if it needs too many steps.
    """
    focal = flow.LN_PREY if prey else flow.LN_PREDATORS
    ln_source, z = resident.state[focal : focal + 2]
    ln_rare = ln_source + np.log1p(z) + np.log(INTRODUCED / (1 - INTRODUCED))
    y = np.append(resident.state, (ln_rare, 0.0))
    y[flow.LN_PREDATORS] = max(y[flow.LN_PREDATORS], -1e4)  # Absent, but finite.
    course = flow.Course(10 * TOLERANCE, duration=duration, resolution=np.inf)
    path = flow.run(flow.System(c, prey, mutant), y, y, course)[2]
    return path[:, TIME], flow.rival_log_odds(path, prey)
