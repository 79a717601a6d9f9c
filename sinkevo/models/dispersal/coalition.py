"""A sedentary morph and a disperser together: their joint cycle, and where the disperser evolves.

The cycle is found by Newton's method on the return map, which also gives its Floquet multipliers
and works whether or not it is stable.
"""

import contextlib
import math
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy.special import expit

from sinkevo._errors import SolverError
from sinkevo.analysis.cycles import cycle_near
from sinkevo.models.dispersal import flow
from sinkevo.models.dispersal.attractor import Attractor
from sinkevo.models.dispersal.continuation import Point, climb
from sinkevo.models.dispersal.equations import Community, with_dispersal
from sinkevo.models.dispersal.equilibria import coexistence
from sinkevo.models.dispersal.flow import LN_RIVAL, LN_SOURCE, Options, System, integrate
from sinkevo.models.dispersal.invasion import Residents, slope
from sinkevo.models.dispersal.lineages import RESOLUTION
from sinkevo.models.species import Species
from sinkevo.numerics.arrays import Floats
from sinkevo.numerics.jit import kernel
from sinkevo.numerics.ode import Status

_FIRST_SHARES = (0.05, 0.4, 0.9)  # Of sedentary individuals, in the guesses tried.
_CLOSURE = 30.0  # In tolerances.
_MAX_TOTAL_STEPS = 600_000
_NOT_FOUND = "The joint cycle of the two morphs could not be found."


class Coalition(NamedTuple):
    rate: float  # The disperser's.
    cycle: Attractor
    sedentary_share: float  # Averaged over time.
    oscillating: bool  # The cycle has just become unstable, so the morphs' frequencies swing.


@kernel
def _return(system: System, states: Floats, options: Options) -> int:
    """Take each state once round, in place. Returns the steps, or 0 if one does not come back."""
    total = 0
    for y in states:
        status, steps, end, _ = integrate(system, y, y, options)
        if status != Status.RETURNED:
            return 0
        total += steps
        for i in range(y.size):
            y[i] = end[i]
    return total


def _damped(focal: int, step: Floats) -> Floats:
    """No density or ratio may fall by more than 70%, and nothing else move by more than 1.

    A rare morph's growth depends on its density, not on the logarithm, so the two step in density.
    """
    changes, morphs = step.tolist(), (focal, LN_RIVAL)
    falls = [-change / 0.7 for i, change in enumerate(changes) if i in morphs or i % 2]
    step = step / max(1.0, *falls, *(abs(x) for i, x in enumerate(changes) if i not in morphs))
    for i in morphs:
        step[i] = math.log1p(step[i])
    return step


@dataclass(eq=False)
class _Search:
    community: Community
    species: Species  # The focal one.
    tolerance: float
    steps_left: int = _MAX_TOTAL_STEPS

    def solve(self, rate: float, guess: Floats) -> Point[Attractor]:
        """The joint cycle near `guess`. Raises SolverError."""
        c = with_dispersal(self.community, self.species, rate)
        system = System(c, self.species.value)
        options = Options(self.tolerance, level=math.log(coexistence(c)[0]))

        def returns(states: Floats) -> Floats | None:
            steps = _return(system, states, options) if self.steps_left > 0 else 0
            self.steps_left -= steps or _MAX_TOTAL_STEPS // 6
            return states if steps else None

        damped = partial(_damped, LN_SOURCE[self.species])
        if found := cycle_near(returns, guess, flow.scale_of, _CLOSURE * self.tolerance, damped):
            options = options._replace(resolution=RESOLUTION, fastest=rate)
            status, *_, path = integrate(system, found.state, found.state, options)
            if status is Status.RETURNED:
                cycle = Attractor("cycle", path)
                return Point(rate, cycle.state, found.multiplier, slope(cycle, rate), cycle)
        raise SolverError(_NOT_FOUND)

    def first(self, rate: float, resident: Attractor) -> Point[Attractor]:
        """From the disperser's own cycle; the standard start would wipe out the sedentary."""
        focal = LN_SOURCE[self.species]
        for share in _FIRST_SHARES:
            guess = np.append(resident.state, (resident.state[focal] + math.log(share), 0.0))
            guess[focal] += math.log1p(-share)
            with contextlib.suppress(SolverError):
                return self.solve(rate, guess)
        raise SolverError(_NOT_FOUND)


def follow(residents: Residents, rate: float, slowest: float) -> Coalition:
    """Let the disperser evolve from `rate` beside a sedentary morph. Raises SolverError."""
    search = _Search(residents.community, residents.species, 0.1 * residents.tolerance)
    resident = residents.at(rate)
    if resident.steady:  # Just past the edge of stability; slower residents still cycle.
        resident = residents.at(0.5 * rate)
    end, oscillating = climb(search.solve, search.first(rate, resident), slowest, residents.fastest)
    share = end.lap.mean(expit(flow.rival_log_odds(end.lap.path, residents.species)))
    return Coalition(end.trait, end.lap, share, oscillating)
