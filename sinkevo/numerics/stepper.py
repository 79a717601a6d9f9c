"""One step of Dormand-Prince 5(4), with dense output and event location. `ode` has the loop.

Where a fast decay is all that holds it back, a model may ask for a Runge-Kutta-Chebyshev step
instead. That has a low order, but for the same work it stays stable six times as far.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.integrate import RK45

from sinkevo.numerics.arrays import Floats
from sinkevo.numerics.jit import inlined, kernel

Rates = Callable[[Floats, Any, Floats], None]  # Writes dy/dt at y, given args, into the last.

STAGES = 7
_EARLY = 3  # The stages up to this one need no more than so many slopes.
_MAX_REJECTIONS = 60
_MAX_REFINEMENTS = 60
_DAMPING = 1.5  # Of the Chebyshev step: a fast decay loses at least a third in each.


def _chebyshev() -> tuple[Floats, Floats, float]:
    """The weights, the error's weights and the stable reach of RKC, which has order 2.

    Its stages follow the recurrence of the Chebyshev polynomials T, near w0.
    """
    w0, basis = 1 + _DAMPING / (STAGES - 1) ** 2, np.polynomial.Chebyshev.basis
    T, dT, ddT = (np.array([basis(j).deriv(n)(w0) for j in range(STAGES)]) for n in range(3))
    w1, b = dT[-1] / ddT[-1], np.pad(ddT[2:] / dT[2:] ** 2, (2, 0), "edge")
    weights, unit = np.zeros((STAGES, STAGES)), np.eye(STAGES)
    weights[1, 0] = b[1] * w1
    for j in range(2, STAGES):
        slope = unit[j - 1] - (1 - b[j - 1] * T[j - 1]) * unit[0]
        weights[j] = 2 * b[j] / b[j - 1] * (w0 * weights[j - 1] + w1 * slope)
        weights[j] -= b[j] / b[j - 2] * weights[j - 2]
    return weights[:, :-1], 0.4 * (unit[0] + unit[-1]) - 0.8 * weights[-1], (1 + w0) / w1


# Two tableaus. The last stage is evaluated at the new point and starts the next step.
DORMAND_PRINCE, CHEBYSHEV = range(2)
_RKC = _chebyshev()
_WEIGHTS = np.array([np.vstack([np.pad(RK45.A, ((0, 0), (0, 1))), RK45.B]), _RKC[0]])
_ERROR = np.array([RK45.E, _RKC[1]])
# A step times the fastest rate of decay may be this, with room for that rate to rise meanwhile.
_STABLE = 0.85 * np.array([3.3, _RKC[2]])
DENSE = np.array(RK45.P)  # [stage, power of the fraction], for Dormand-Prince only.


@inlined
def stable_choice(h: float, decay: float, longest: float) -> tuple[int, float]:
    """A tableau, and a step of at most `h`, that are stable at this fastest rate of `decay`.

    Chebyshev's is chosen where it goes further, and then for `longest` at most.
    """
    if min(h, longest) * decay > 1.2 * _STABLE[DORMAND_PRINCE]:
        return CHEBYSHEV, min(h, longest, _STABLE[CHEBYSHEV] / decay)
    return DORMAND_PRINCE, min(h, _STABLE[DORMAND_PRINCE] / decay)


@inlined
def _combine(y: Floats, k: Floats, weights: Floats, count: int, h: float, out: Floats) -> None:
    """y, moved along the first `count` slopes."""
    for i in range(y.size):
        slope = 0.0
        for j in range(count):
            slope += weights[j] * k[j, i]
        out[i] = y[i] + h * slope


@inlined
def attempt(
    rhs: Rates,
    args: Any,
    y: Floats,
    y_new: Floats,
    k: Floats,
    h: float,
    rtol: float,
    atol: Floats,
    tableau: int = DORMAND_PRINCE,
) -> tuple[float, float]:
    """Take one step of at most `h` from `y` into `y_new`, given the slope at `y` in `k[0]`.

    `atol` has one entry per component; any beyond its end count as exact. Returns the length taken
    and the length to try next; the first is 0 if no step could meet the tolerance.
    """
    taken, growth = 0.0, 5.0
    for _ in range(_MAX_REJECTIONS):
        for stage in range(1, STAGES):
            # A count that the compiler knows lets it vectorise; later stages have weight 0.
            if stage <= _EARLY:
                _combine(y, k, _WEIGHTS[tableau, stage], _EARLY, h, y_new)
            else:
                _combine(y, k, _WEIGHTS[tableau, stage], STAGES - 1, h, y_new)
            rhs(y_new, args, k[stage])
        squares = 0.0
        for i in range(atol.size):
            slope = 0.0
            for j in range(STAGES):
                slope += _ERROR[tableau, j] * k[j, i]
            squares += (h * slope / (atol[i] + rtol * max(abs(y[i]), abs(y_new[i])))) ** 2
        error = squares / y.size
        if error <= 1.0:
            # The next step needs few digits, and a power in single precision is quicker.
            factor = np.float32(max(error, 1e-20)) ** np.float32(-0.1)
            taken, h = h, h * min(growth, 0.9 * np.float64(factor))
            break
        growth = 1.0
        if error < np.inf:
            h *= max(0.2, 0.9 * error**-0.1)
        else:
            h *= 0.2
            k[1:] = 0.0  # Weight 0 would not cancel a NaN.
    return taken, h


@kernel
def accept(y: Floats, y_new: Floats, k: Floats) -> None:
    """Move to the end of the step. After changing `y` by hand, recompute `k[0]`."""
    for i in range(y.size):
        y[i] = y_new[i]
        k[0, i] = k[STAGES - 1, i]


@kernel
def interpolate(y: Floats, k: Floats, h: float, fraction: float, out: Floats) -> None:
    """Write the state at `fraction` (0 to 1) of the step just taken, to fourth order."""
    for i in range(y.size):
        out[i] = y[i]
    for j in range(STAGES):
        weight = 0.0
        for power in range(DENSE.shape[1] - 1, -1, -1):
            weight = (weight + DENSE[j, power]) * fraction
        for i in range(y.size):
            out[i] += h * weight * k[j, i]


@inlined
def locate(
    event: Callable[[Floats, Any], float],
    args: Any,
    y: Floats,
    k: Floats,
    h: float,
    low: float,
    high: float,
    out: Floats,
) -> float:
    """The fraction of the step at which `event(y, args)` is 0; that state is left in `out`.

    The event must change sign between the fractions `low` and `high` (Illinois method).
    """
    interpolate(y, k, h, low, out)
    at_low = event(out, args)
    interpolate(y, k, h, high, out)
    at_high = event(out, args)
    for _ in range(_MAX_REFINEMENTS):
        if at_high == 0.0 or at_high == at_low or abs(high - low) < 1e-13:
            break
        guess = high - at_high * (high - low) / (at_high - at_low)
        interpolate(y, k, h, guess, out)
        at_guess = event(out, args)
        if (at_guess > 0.0) == (at_high > 0.0):
            at_low *= 0.5
        else:
            low, at_low = high, at_high
        high, at_high = guess, at_guess
    return high
