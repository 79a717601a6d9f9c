"""Every mutant against the ESS, and the same curve close up: how large a mutation it resists.

Traits are positive, and drawn on a logarithmic axis. A gain is fitness W less 1.
"""

import math
from collections.abc import Callable, Mapping

import numpy as np

from sinkevo._numerals import power_of_ten
from sinkevo.models.metacommunity.exposure import Exposure
from sinkevo.numerics.arrays import Floats
from sinkevo.plots import Axis, Picture, steady
from sinkevo.plots.fitness_curve import draw_fitness_curve

ROUNDING = 1e-13  # A smaller gain is none.
_POINTS = 201


def curves(
    W: Callable[[Floats], Floats], ess: float, whole: tuple[float, float], exposed: Exposure
) -> dict[str, Floats]:
    """Over the `whole` range, and out to just past the nearest invader."""
    safe = [gap for gap in (exposed.safe_below, exposed.safe_above) if gap > 0]
    reach = min(1.6 * min(safe, default=0.01), 0.95)
    near = np.linspace(-reach, reach, _POINTS)
    every = np.union1d(np.geomspace(*whole, _POINTS), ess * np.linspace(0.7, 1.3, 61))
    return {
        "every": every,
        "gain": W(every) - 1,
        "near": near,
        "near_gain": W(ess * (1 + near)) - 1,
    }


def draw(
    picture: Picture, mutants: Axis, found: Mapping[str, Floats], ess: float, name: str
) -> None:
    """The panels "every" and "near", of the `curves` that were `found`."""
    gain = Axis("Its gain, <i>W</i> − 1", steady(-1, max(0.5, 1.1 * found["gain"].max())))
    every = picture.panel("every", mutants, gain, f"Every mutant against the {name}")
    draw_fitness_curve(every, found["every"], found["gain"], ess, name=name)
    percents, gains = 100 * found["near"], found["near_gain"]
    # Scaled to the shallow valley beside the ESS, which is what keeps it safe.
    valleys = [-side.min() for side in np.array_split(gains, 2) if side.min() < -ROUNDING]
    depth = min(valleys, default=max(gains.max(), ROUNDING))
    span = percents[0], percents[-1]
    steps = Axis("Mutant's difference from it", span, settings={"ticksuffix": "%"})
    power = math.floor(math.log10(depth))
    depth /= 10.0**power
    close = Axis(f"<i>W</i> − 1, × {power_of_ten(power)}", (-2.6 * depth, 2.2 * depth))
    near = picture.panel("near", steps, close, "The same curve, close up")
    draw_fitness_curve(near, percents, gains / 10.0**power, 0, name=name)
