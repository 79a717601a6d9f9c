"""The dispersal rates that small mutations lead to, for one species or for both.

Selection points inwards at both ends of a species' viable range, so a convergent singular strategy
always lies between them. "The ESS" is the lowest.
"""

import math

import numpy as np

from sinkevo.models.metacommunity.community import (
    PREDATOR,
    PREY,
    Community,
    moving,
    varied,
    viable_rates,
)
from sinkevo.models.metacommunity.fitness import curvature, gradient
from sinkevo.numerics.bracket import first_fall
from sinkevo.numerics.jit import kernel

# Cells in the scan of a viable range. The joint search runs one scan inside another.
_CELLS, _OUTER_CELLS, _INNER_CELLS = np.array([96, 48, 24])
_STEP = 1e-6


@kernel
def _gradient_at(rate: float, args: tuple[Community, bool]) -> float:
    c, prey = args
    return gradient(moving(c, prey, rate), prey)


@kernel
def _ess(c: Community, prey: bool, cells: int) -> float:
    low, high = viable_rates(c, prey)
    return first_fall(_gradient_at, (c, prey), low, high, cells) if low < high else math.nan


def ess(c: Community, prey: bool) -> float:
    """The other species keeps its rate. NaN if no rate is viable."""
    return _ess(c, prey, _CELLS)


def prey_only_ess(c: Community) -> float:
    return ess(c._replace(gamma_y=0.0), PREY)  # A predator that never disperses cannot persist.


@kernel
def _answered(c: Community, gamma_x: float) -> Community:
    """With the predator at its ESS for this prey; at rate 0, and so absent, if it has none."""
    gamma_y = _ess(varied(c, c.a, gamma_x, c.gamma_y), PREDATOR, _INNER_CELLS)
    return varied(c, c.a, gamma_x, gamma_y if gamma_y > 0 else 0.0)


@kernel
def _answered_gradient(gamma_x: float, c: Community) -> float:
    return gradient(_answered(c, gamma_x), PREY)


@kernel
def joint_ess(c: Community) -> tuple[float, float]:
    """(gamma_x, gamma_y), with NaN for a species that cannot persist."""
    low, high = viable_rates(c, PREY)
    if not low < high:
        return math.nan, math.nan
    end = _answered(c, first_fall(_answered_gradient, c, low, high, _OUTER_CELLS))
    return end.gamma_x, end.gamma_y if end.gamma_y > 0 else math.nan


def is_local_ess(c: Community) -> bool:
    """Whether both species' rates are fitness maxima."""
    return curvature(c, PREY) < 0 and curvature(c, PREDATOR) < 0


def is_convergence_stable(c: Community) -> bool:
    """Whether both rates return after a nudge, whichever species evolves faster."""

    def change(name: str) -> list[float]:
        up, down = (c._replace(**{name: getattr(c, name) * (1 + h)}) for h in (_STEP, -_STEP))
        return [gradient(up, prey) - gradient(down, prey) for prey in (PREY, PREDATOR)]

    # The Jacobian of the two gradients, but for a positive factor in each column.
    (xx, yx), (xy, yy) = change("gamma_x"), change("gamma_y")
    return xx < 0 and yy < 0 and xx * yy > xy * yx
