"""Invasion exponents: how fast a rare mutant with dispersal rate u multiplies among residents.

The mutant's densities obey v' = [[r1 - u, u], [u, r2 - u]] v, where r1 and r2 are its species'
per-capita growth in source and sink along the residents' attractor (Appendix B).
"""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from sinkevo._errors import SolverError
from sinkevo.models.dispersal import flow, lineages
from sinkevo.models.dispersal.attractor import (
    STANDARD_START,
    TOLERANCE,
    TOO_VIOLENT,
    Attractor,
    attractor,
    long_run,
    steady_path,
)
from sinkevo.models.dispersal.continuation import extrapolated
from sinkevo.models.dispersal.equations import Community, with_dispersal
from sinkevo.models.dispersal.equilibria import is_stable
from sinkevo.models.species import Species
from sinkevo.numerics.arrays import Floats
from sinkevo.numerics.jit import kernel
from sinkevo.numerics.ode import Status

_NUDGE = 0.01  # Relative step of differences in u.
_ROUNDING = 1e-4  # An exponent this small may be nothing but the solver's error.
_CONTEST_TOLERANCE = 5e-5
_MEMORY = 4  # Residents through whose cycles the next one is extrapolated.

INTRODUCED = 0.01  # A mutant's frequency at the start of `contest`.


@kernel
def _column(path: Floats, rate: float, mutants: Floats, fitness: Floats) -> float:
    """Fill in I(x, u) for residents with this path and rate x, and return S(x); NaN at x = 0.

    The solver's error in I(x, x) = 0 is taken off, as it would blur the signs near the diagonal.
    """
    n = mutants.size
    rates = np.empty(n + 3)
    for j in range(n + 3):
        rates[j] = mutants[j] if j < n else rate * (1.0 + _NUDGE * (j - n - 1))
    values = lineages.exponents(path, rates)
    # I(x, x) is truly not 0 if the residents are extinct, or stayers could live in the sink.
    own = values[n + 1]
    error = own if abs(own) < _ROUNDING or (path.shape[0] > 1 and rate > 0.0) else 0.0
    for j in range(n):
        fitness[j] = values[j] - error
    return (values[n + 2] - values[n]) / (2.0 * _NUDGE * rate)


def slope(resident: Attractor, rate: float) -> float:
    """dI/du at u = `rate` > 0: the selection gradient, if that is a resident's own rate."""
    return _column(resident.path, float(rate), np.empty(0), np.empty(0))


def columns(
    c: Community, species: Species, rates: Floats, mutants: Floats, effort: int,
    tolerance: float = TOLERANCE,
) -> tuple[Floats, Floats]:  # fmt: skip
    """I[resident, mutant] and S[resident], for as many of the ascending `rates` as fit into about
    `effort` steps, and at least one. `mutants` ascend too. Raises SolverError."""
    fitness, gradient = np.empty((rates.size, mutants.size)), np.empty(rates.size)
    done = _scan(
        c, species, np.array(rates), np.array(mutants), effort, tolerance, fitness, gradient
    )
    if not done:
        raise SolverError(TOO_VIOLENT)
    return fitness[:done], gradient[:done]


@kernel
def _scan(
    c: Community, species: Species, rates: Floats, mutants: Floats, effort: int, tolerance: float,
    fitness: Floats, gradient: Floats,
) -> int:  # fmt: skip
    """The kernel of `columns`. Returns the number done, or 0 on failure."""
    states, status = np.empty((rates.size, 4)), Status.RUNNING
    cycles = 0  # In a row, just before.
    for i, rate in enumerate(rates):
        here = with_dispersal(c, species, rate)
        # Moving predators allow several attractors, and then only the standard start will do.
        if here.mu == 0.0 and status == Status.AT_REST and is_stable(here):
            steps, path = 0, steady_path(here, species)
        else:
            first = i - (min(cycles, _MEMORY) if here.mu == 0.0 else 0)
            start = _guess(rates[first : i + 1], states[first:i])
            status, steps, path = long_run(here, species, start, mutants[-1], tolerance)
            if status == Status.FAILED and start.size:  # The guess may have been a wild one.
                status, steps, path = long_run(here, species, start[:0], mutants[-1], tolerance)
        if status == Status.FAILED:
            return 0
        cycles = cycles + 1 if status == Status.RETURNED and rate > 0.0 else 0
        for j in range(4):
            states[i, j] = path[-1, flow.STATE + j]
        states[i, 1] = np.log(states[i, 1])
        gradient[i] = _column(path, rate, mutants, fitness[i])
        effort -= steps + path.shape[0]
        if effort <= 0:
            return i + 1
    return rates.size


@kernel
def _guess(rates: Floats, states: Floats) -> Floats:
    """The cycle's state at the last of `rates`, from those at the others; empty if there are none.

    In `states` the prey's ratio z is a logarithm, which changes more evenly.
    """
    guess = extrapolated(rates, states)
    guess[1] = np.exp(guess[1])
    return guess if len(states) else guess[:0]


@dataclass(eq=False)
class Residents:
    """The attractors of one community at any focal rate, each found once. Raises SolverError."""

    community: Community
    species: Species  # The focal one.
    fastest: float  # No mutant will be faster than this.
    tolerance: float = TOLERANCE
    _found: dict[float, Attractor] = field(default_factory=dict)

    def at(self, rate: float) -> Attractor:
        rate = float(rate)
        if rate not in self._found:
            c = with_dispersal(self.community, self.species, rate)
            start = self._nearest_cycle(rate) if c.mu == 0 < rate else STANDARD_START
            self._found[rate] = attractor(
                c, self.species, fastest=self.fastest, start=start, tolerance=self.tolerance
            )
        return self._found[rate]

    def fitness(self, rate: float, mutants: ArrayLike) -> Floats:
        """I(x, u)."""
        u = np.array(mutants, float, ndmin=1)
        _column(self.at(rate).path, float(rate), u, values := np.empty(u.size))
        return values

    def gradient(self, rate: float) -> float:
        """S(x), for x > 0."""
        return slope(self.at(rate), rate)

    def _nearest_cycle(self, rate: float) -> Floats:
        cycling = [x for x, found in self._found.items() if 0.5 < x / rate < 2 and not found.steady]
        if not cycling:
            return STANDARD_START
        return self._found[min(cycling, key=lambda x: abs(x - rate))].state


def contest(
    c: Community, species: Species, state: Floats, mutant: float, duration: float
) -> tuple[Floats, Floats]:
    """Times, and ln(mutant/resident), after a few mutants join living residents in this `state`.

    Both morphs follow the full equations. The run is cut short if it needs too many steps.
    """
    focal = flow.LN_SOURCE[species]
    ln_source, z = state[focal : focal + 2]
    ln_rare = ln_source + np.log1p(z) + np.log(INTRODUCED / (1 - INTRODUCED))
    y = np.append(state, (ln_rare, 0.0))
    y[flow.LN_PREDATORS] = max(y[flow.LN_PREDATORS], -1e4)  # Absent, but finite.
    options = flow.Options(_CONTEST_TOLERANCE, duration=duration, resolution=np.inf)
    path = flow.integrate(flow.System(c, species.value, mutant), y, y, options)[-1]
    return path[:, flow.TIME], flow.rival_log_odds(path, species)
