"""The shape of a sampled curve: its rises and falls, and its highest point."""

import itertools
import math
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

_PROMINENCE = 1e-3


def trend(values: Array, P: Array) -> str:
    """Such as "up-down-flat". Steps are flat without the predator, and "none" without a value."""
    rises = np.diff(values)
    steps = np.select(
        [np.isnan(rises), (P[:-1] == 0) & (P[1:] == 0), rises > 0], ["none", "flat", "up"], "down"
    )
    return "-".join(step for step, _ in itertools.groupby(steps))


def summit(f: Callable[[float], float], xs: Array, values: Array) -> tuple[float, float]:
    """The highest sample and its place, refined between its neighbours."""
    from scipy.optimize import minimize_scalar  # Slow to import, and not needed at the start.

    i = int(np.argmax(values))
    bounds = xs[max(i - 1, 0)], xs[min(i + 1, xs.size - 1)]
    options = {"xatol": 1e-5 * (bounds[1] - bounds[0])}
    best = minimize_scalar(lambda x: -f(float(x)), bounds=bounds, options=options)
    return (float(best.x), -float(best.fun)) if -best.fun > values[i] else (xs[i], values[i])


def turning_point(
    f: Callable[[float], float], xs: Array, values: Array, sign: int
) -> tuple[float, float]:
    """The peak (sign 1) or dip (-1) of a positive curve; NaNs unless 0.1% clear of the ends."""
    ends = values[[0, -1]] * (1 + sign * _PROMINENCE)
    if not (sign * values).max() > (sign * ends).max():
        return math.nan, math.nan
    x, height = summit(lambda x: sign * f(x), xs, sign * values)
    return x, sign * height
