"""How far both species swing at each setting of a sweep."""

from collections.abc import Mapping, Sequence

import numpy as np

from sinkevo.numerics.arrays import Floats
from sinkevo.plots import Axis, Picture, Region
from sinkevo.plots.axes import densities, frame
from sinkevo.scenarios.refuge.courses.rows import SPECIES
from sinkevo.scenarios.refuge.courses.series import mark_one_animal
from sinkevo.views.sweep import Sweep


def draw_swings(
    picture: Picture, line: Sweep, x: Axis, extremes: Floats, regions: Mapping[str, Region],
    means: Sequence[Floats] = (),
) -> None:  # fmt: skip
    """The panels "prey" and "predators": a band from trough to peak, and any `means`.

    The rows of `extremes` are the log10 of the prey's trough and peak, and then the predators'.
    """
    for i, (_, name, color) in enumerate(SPECIES):
        rows = extremes[2 * i : 2 * i + 2]
        known = rows if np.isfinite(rows).any() else [1, 3]
        y = frame(name.capitalize(), known, log=True, roomy=True)
        panel = picture.panel(name, x if name == "predators" else x.untitled, y)
        line.draw_stretches(panel, regions, named=name == "prey" and len(set(line.kinds)) > 1)
        mark_one_animal(panel)
        (low, high), way = densities(rows), _from_widest(*rows)
        panel.ribbon(line.x, low, high, color, names=("trough", "peak"))
        for text, values, side in (("peak", high, "above"), ("trough", low, "below")):
            sides = f"{side} right", f"{side} left"
            panel.name_curve(text, line.x[way], values[way], color, sides=sides)
        if means:
            panel.line(line.x, means[i], color, name="mean", width=1.6, dash="dot")
            panel.name_curve("mean", line.x[way], means[i][way], color)


def _from_widest(low: Floats, high: Floats) -> slice:
    """Names go near the start of their curves, which should be where those lie apart."""
    widths = (high - low)[np.isfinite(low)]
    return slice(None, None, -1 if widths.size and widths[0] < widths[-1] else 1)
