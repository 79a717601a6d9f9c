"""One patch (eqs. 4, 5), the occupancy of many (eqs. 1, 2), and where each species persists."""

import math
from typing import NamedTuple, cast

import numpy as np

from sinkevo.numerics.bracket import positive_interval
from sinkevo.numerics.jit import kernel

# Values of the argument `prey`. Given Python's own True or False, numba compiles a kernel anew.
PREY, PREDATOR = cast(bool, np.True_), cast(bool, np.False_)


class Community(NamedTuple):
    """All floats, so that kernels take it as it is."""

    a: float
    gamma_x: float
    gamma_y: float
    r: float
    K: float
    q: float
    m: float
    alpha: float
    beta: float
    z_x: float
    z_y: float
    e_R_min: float
    e_P_min: float


class Equilibrium(NamedTuple):
    """Sizes within a patch, and shares of patches. With no one left, extinction is infinite."""

    x0: float  # Prey without the predator.
    xP: float  # Prey with it.
    y: float  # Predators; a patch is "fed" if this is positive.
    e0: float  # Extinction of prey without the predator.
    e1: float  # Extinction of prey with it.
    eP: float  # Extinction of the predator alone.
    R_alone: float  # Occupancy of the prey if there were no predator.
    R0: float  # Patches with prey only.
    P: float  # Patches with both.
    empty: float
    L: float  # Arrival rate of prey.
    C: float  # Arrival rate of predators.


@kernel
def varied(c: Community, a: float, gamma_x: float, gamma_y: float) -> Community:
    """Kernels have no `_replace`."""
    return Community(a, gamma_x, gamma_y, *c[3:])


@kernel
def moving(c: Community, prey: bool, rate: float) -> Community:
    """With the dispersal rate of one species changed."""
    return varied(c, c.a, rate if prey else c.gamma_x, c.gamma_y if prey else rate)


@kernel
def sizes(c: Community, gamma_x: complex, gamma_y: complex) -> tuple[complex, complex, complex]:
    """x0, xP and y (eq. 4). Complex rates carry a derivative, here and in `extinction`."""
    x0 = c.K * (1 - gamma_x / c.r)
    xP = (c.m + gamma_y) / (c.a * c.q)
    return x0, xP, c.r * (x0 - xP) / (c.a * c.K)


@kernel
def extinction(least: float, z: float, K: float, size: complex) -> complex:
    """Eq. 5. An imaginary part is tiny, so its first-order effect saves a slow complex power."""
    if size.real <= 0:
        return math.inf
    return least * (K / size.real) ** z * (1 - z / size.real * (size - size.real))


@kernel
def equilibrium(c: Community) -> Equilibrium:
    """The only stable state of eq. 1."""
    local = sizes(c, c.gamma_x, c.gamma_y)
    x0, xP, y = local[0].real, local[1].real, local[2].real
    e0 = extinction(c.e_R_min, c.z_x, c.K, x0).real
    e1 = extinction(c.e_R_min, c.z_x, c.K, xP).real
    eP = extinction(c.e_P_min, c.z_y, c.K, y).real
    c0, c1, cP = c.alpha * c.gamma_x * x0, c.alpha * c.gamma_x * xP, c.beta * c.gamma_y * y
    R_alone = 1 - e0 / c0 if c0 > e0 else 0.0
    R0, P = R_alone, 0.0
    if y > 0 and cP * R_alone > eP + e1:
        R0 = (eP + e1) / cP
        b, constant = c1 * (1 - R0) - c0 * R0 - e1, R0 * c0 * (R_alone - R0)
        spread = math.sqrt(b**2 + 4 * c1 * constant)
        P = (spread + b) / (2 * c1) if b > 0 else 2 * constant / (spread - b)
    L = c0 * R0 + c1 * P
    empty = (e0 * R0 + e1 * P) / L if L > 0 else 1.0  # 1 - R0 - P would lose digits.
    return Equilibrium(x0, xP, y, e0, e1, eP, R_alone, R0, P, empty, L, cP * P if P else 0.0)


def mu_iso(c: Community, a: float) -> float:
    """The extinction that the predator adds in a patch without dispersal: figs 1 and 3's x axis."""
    return c.e_R_min * ((a * c.q * c.K / c.m) ** c.z_x - 1)


def has_tiny_patch(state: Equilibrium) -> bool:
    """Whether an occupied patch holds less than one individual of a species."""
    return (state.R0 > 0 and state.x0 < 1) or (state.P > 0 and min(state.xP, state.y) < 1)


@kernel
def _margin(c: Community, prey: bool) -> float:
    """Colonisation minus extinction of a rare species: concave in its own rate, and in 1/a."""
    s = equilibrium(c)
    if prey:
        return c.alpha * c.gamma_x * s.x0 - s.e0
    return c.beta * c.gamma_y * s.y * s.R_alone - s.eP - s.e1


@kernel
def _margin_at_rate(rate: float, args: tuple[Community, bool]) -> float:
    c, prey = args
    return _margin(moving(c, prey, rate), prey)


@kernel
def _margin_at_inverse_attack(inverse: float, c: Community) -> float:
    return _margin(varied(c, 1 / inverse, c.gamma_x, c.gamma_y), PREDATOR)


@kernel
def rate_limit(c: Community, prey: bool) -> float:
    """The dispersal rate at which emigration empties a patch of that species."""
    return c.r if prey else c.a * c.q * c.K * (1 - c.gamma_x / c.r) - c.m


@kernel
def viable_rates(c: Community, prey: bool) -> tuple[float, float]:
    """The lowest and highest dispersal rates at which a species persists; NaNs if none."""
    return positive_interval(_margin_at_rate, (c, prey), rate_limit(c, prey))


@kernel
def viable_attacks(c: Community) -> tuple[float, float]:
    """The attack rates at which the predator enters and is lost; NaNs if it never persists."""
    top = c.q * c.K * (1 - c.gamma_x / c.r) / (c.m + c.gamma_y)
    low, high = positive_interval(_margin_at_inverse_attack, c, top)
    return 1 / high, 1 / low
