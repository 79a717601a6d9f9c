"""The highest and lowest points of a sampled curve, and its rises and falls."""

import itertools
import math
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from sinkevo.numerics.arrays import Floats

_PROMINENCE = 1e-3


def summit(f: Callable[[float], float], xs: Floats, values: Floats) -> tuple[float, float]:
    """The highest sample and its place, refined between its neighbours."""
    from scipy.optimize import minimize_scalar  # Slow to import, and not needed at the start.

    i = int(np.argmax(values))
    bounds = xs[max(i - 1, 0)], xs[min(i + 1, xs.size - 1)]
    options = {"xatol": 1e-5 * (bounds[1] - bounds[0])}
    best = minimize_scalar(lambda x: -f(float(x)), bounds=bounds, options=options)
    return (float(best.x), -float(best.fun)) if -best.fun > values[i] else (xs[i], values[i])


def turning_point(
    f: Callable[[float], float], xs: Floats, values: Floats, sign: int
) -> tuple[float, float]:
    """The peak (sign 1) or dip (-1) of a positive curve; NaNs unless 0.1% clear of the ends."""
    ends = values[[0, -1]] * (1 + sign * _PROMINENCE)
    if not (sign * values).max() > (sign * ends).max():
        return math.nan, math.nan
    x, height = summit(lambda x: sign * f(x), xs, sign * values)
    return x, sign * height


def trend(values: Floats, varying: ArrayLike) -> str:
    """A curve's course, such as "up-down-flat".

    A step is "flat" where it is not `varying`, and "none" without a value.
    """
    rises, still = np.diff(values), ~np.asarray(varying)
    steps = np.select(
        [np.isnan(rises), still[:-1] & still[1:], rises > 0], ["none", "flat", "up"], "down"
    )
    return "-".join(step for step, _ in itertools.groupby(steps))
