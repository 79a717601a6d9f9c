"""Adaptive dynamics: where a sedentary population ends up, one small mutation at a time.

1. If no disperser can invade it, it stays sedentary.
2. Otherwise its rate climbs to the lowest point at which selection turns from up to down.
3. That is the end, unless a sedentary mutant can invade there.
4. If one can, the two form a coalition, in which the disperser evolves on.

Where only a leap can invade stayers, step 2 gets nowhere, and step 4 starts from the best leap.
"""

import contextlib
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from sinkevo._errors import SolverError
from sinkevo.analysis.singular import singular_points
from sinkevo.models.dispersal import coalition
from sinkevo.models.dispersal.attractor import TOLERANCE, Attractor
from sinkevo.models.dispersal.equations import Community
from sinkevo.models.dispersal.invasion import Residents
from sinkevo.models.dispersal.lineages import SINK_GROWTH, SOURCE_GROWTH, exponents
from sinkevo.models.species import Species

SLOWEST = 0.001  # The least rate searched: I(0, u) leaps at u = 0, so 0 has no gradient.

_RATE_RTOL = 1e-4
_SCAN_RATIO = 1.6  # Between the rates at which the gradient is first tried.
_INVADERS = 96  # Rates tried against stayers.
_BEND_NUDGE = 0.05  # Relative step of the difference that gives the curvature.


@dataclass(frozen=True)
class Strategy:
    """A singular strategy."""

    rate: float
    kind: str  # "ess", "local-ess", "branching" or "repeller".
    # The gradient does not pass through 0 here but jumps, as one attractor gives way to another.
    abrupt: bool


@dataclass(frozen=True)
class Endpoint:
    """Where evolution ends. What does not apply, or could not be found, is None."""

    outcome: str  # "no-predator", "sedentary", "dispersive" or "coalition".
    attracting_rate: float | None = None
    end_rate: float | None = None
    sedentary_share: float | None = None
    oscillating: bool | None = None
    # The focal species' per-capita growth in the source, in the end state.
    growth_min: float | None = None
    growth_mean: float | None = None
    growth_max: float | None = None


def strategies(residents: Residents, rates: ArrayLike, gradients: ArrayLike) -> list[Strategy]:
    """The singular strategies, from the selection gradient at ascending rates."""

    def curvature(rate: float) -> float:
        nudges = rate * _BEND_NUDGE * np.array([-1.0, 0.0, 1.0])
        fitness = exponents(residents.at(rate).path, rate + nudges)
        return float(fitness @ (1, -2, 1)) / nudges[2] ** 2

    found = []
    for point in singular_points(residents.gradient, curvature, rates, gradients, rtol=_RATE_RTOL):
        rate, kind = point.trait, point.global_kind(invaded=_invaded(residents, point.trait))
        # On a smooth crossing the gradient is a thousand times smaller than this.
        abrupt = abs(residents.gradient(rate)) > 0.02
        found.append(Strategy(rate, kind, abrupt))
    return found


def _invaded(residents: Residents, rate: float) -> bool:
    """Whether a sedentary mutant can invade."""
    return bool(residents.fitness(rate, 0.0)[0] > 0)


def _attracting_rate(residents: Residents, known: list[Strategy] | None) -> float:
    """Step 2. Unless the strategies are `known`, scan upwards and stop at the first."""
    top = residents.fastest
    if known is None:
        count = int(np.log(top / SLOWEST) / np.log(_SCAN_RATIO)) + 2
        known, last, gradient = [], SLOWEST, residents.gradient(SLOWEST)
        for rate in np.geomspace(SLOWEST, top, count)[1:].tolist():
            before, gradient = gradient, residents.gradient(rate)
            if before > 0 >= gradient:
                known = strategies(residents, (last, rate), (before, gradient))
                break
            last = rate
    attracting = (strategy.rate for strategy in known if strategy.kind != "repeller")
    return next(attracting, None) or (top if residents.gradient(top) > 0 else SLOWEST)


def _invaders(residents: Residents) -> list[float]:
    """The mover that invades stayers fastest, then a faster and a slower one, if they invade."""
    movers = np.geomspace(SLOWEST, residents.fastest, _INVADERS)
    growth = residents.fitness(0.0, movers)
    near = np.clip(growth.argmax() + np.array([0, 6, -6]), 0, _INVADERS - 1)
    return [float(movers[i]) for i in near if growth[i] > 0]


def _first_stage(residents: Residents, known: list[Strategy] | None = None) -> tuple[str, float]:
    """Steps 1 to 3: the outcome, and the rate that a single morph reaches."""
    if residents.at(0.0).kind == "no-predator":
        return "no-predator", 0.0
    if not _invaders(residents):
        return "sedentary", 0.0
    rate = _attracting_rate(residents, known)
    return "coalition" if _invaded(residents, rate) else "dispersive", rate


def stayers_settle_in_sink(resident: Attractor) -> bool:
    """Whether a sedentary mutant does best by living in the sink. Step 4 cannot follow that."""
    return resident.mean(resident.path[:, SINK_GROWTH] - resident.path[:, SOURCE_GROWTH]) >= 0


def endpoint(residents: Residents, known: list[Strategy] | None = None) -> Endpoint:
    """Steps 1 to 4, with rates up to `residents.fastest`. Raises SolverError.

    It saves work if the strategies are `known`.
    """
    kind, rate = _first_stage(residents, known)
    resident = residents.at(rate)
    if kind == "no-predator":
        return Endpoint(kind)
    if kind != "coalition":
        return Endpoint(kind, rate, rate, float(kind == "sedentary"), None, *resident.growth)
    if not stayers_settle_in_sink(resident):
        for first in (rate,) if rate > SLOWEST else _invaders(residents):
            with contextlib.suppress(SolverError):
                end_rate, cycle, share, oscillating = coalition.follow(residents, first, SLOWEST)
                return Endpoint(kind, rate, end_rate, share, oscillating, *cycle.growth)
    return Endpoint(kind, rate)


def evolve(
    c: Community, species: Species, rate_max: float, tolerance: float = TOLERANCE
) -> Endpoint:
    """Where one species' dispersal rate ends up. Raises SolverError."""
    return endpoint(Residents(c, species, rate_max, tolerance))


def outcome(c: Community, species: Species, rate_max: float) -> str:
    """`evolve(...).outcome`, without the work of following a coalition."""
    return _first_stage(Residents(c, species, rate_max))[0]
