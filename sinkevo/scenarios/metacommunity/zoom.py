"""Zooming a plot on logarithmic axes, where what matters may lie within 0.01% of the ESS.

The window is kept in multiples of the ESS, so that it follows it. A page declares WINDOW and RULE;
its view passes on ACTIONS, and answers a zoom with `dragged`.
"""

import math

import numpy as np

from sinkevo.declaration import Action, Change, Numbers, Rule, Values, Zoom
from sinkevo.numerics.arrays import Floats

# The least and greatest resident, then mutant; none for the whole plot.
WINDOW = Numbers(
    name="window", meaning="Zoom window", default=(), count=(0, 4), limits=(1e-12, 1e12),
    control=False,
)  # fmt: skip
HINT = "Click to try a mutant. Drag to zoom in, and double-click to zoom out."

_HALF_WIDTHS = (1.0, 0.1, 0.01, 1e-3, 1e-4)  # Of the buttons' windows, as ratios less 1.
_NARROWEST = 1e-6
_CLOSEST = "This is the closest zoom."


def shown(p: Values, ess: float, whole: tuple[float, float]) -> Floats:
    """The spans of residents and of mutants."""
    return ess * np.reshape(p["window"], (2, 2)) if p["window"] else np.array([whole, whole])


def digits(p: Values) -> int:
    """As many as a click in the window can mean."""
    return 3 + max(0, math.ceil(-math.log10(min(_half_width(p), 1))))


def zoom_in(p: Values) -> Change:
    closer = [width for width in _HALF_WIDTHS if width < 0.9 * _half_width(p)]
    return _around_ess(closer[0]) if closer else Change(hint=_CLOSEST)


def zoom_out(p: Values) -> Change:
    wider = [width for width in _HALF_WIDTHS if width > 1.1 * _half_width(p)]
    return _around_ess(wider[-1]) if wider else Change({"window": ()})


def dragged(zoom: Zoom, ess: float) -> Change:
    x, y = zoom.x or zoom.y, zoom.y or zoom.x
    if x is None or y is None or math.isnan(ess):
        return Change({"window": ()})
    ends = np.clip(np.r_[sorted(x), sorted(y)] / ess, *WINDOW.limits)
    values = {"window": tuple(float(f"{end:.8g}") for end in ends)}
    return Change(hint=_CLOSEST) if _fault(values) else Change(values)


def _around_ess(half_width: float) -> Change:
    return Change({"window": (round(1 / (1 + half_width), 8), 1 + half_width) * 2})


def _half_width(p: Values) -> float:
    ends = p["window"]
    return math.sqrt(max(ends[1] / ends[0], ends[3] / ends[2])) - 1 if ends else math.inf


def _fault(p: Values) -> str | None:
    ends = p["window"]
    if not ends or (len(ends) == 4 and min(ends[1] / ends[0], ends[3] / ends[2]) > 1 + _NARROWEST):
        return None
    return "Zoom window (window) must be empty, or two ascending pairs of multiples of the ESS."


RULE = Rule(("window",), _fault)
ACTIONS = (Action("Zoom to ESS", zoom_in), Action("Zoom out", zoom_out))
