"""Zooming and clicking the PIP. The window is kept in multiples of the ESS, so it follows it."""

import math

import numpy as np

from sinkevo.declaration import Change, Click, Values, Zoom
from sinkevo.models.metacommunity import strategies
from sinkevo.scenarios.metacommunity.parameters import (
    RATE_LIMITS,
    RATIO_LIMITS,
    community,
    focus,
    own_rate,
    window_fault,
)

HINT = "Click to try a mutant. Drag to zoom in, and double-click to zoom out."
_HALF_WIDTHS = (1.0, 0.1, 0.01, 1e-3, 1e-4)  # Of the buttons' windows, as ratios less 1.
_CLOSEST = "This is the closest zoom."


def _around_ess(half_width: float) -> Change:
    return Change({"window": (round(1 / (1 + half_width), 8), 1 + half_width) * 2})


def _half_width(p: Values) -> float:
    ends = p["window"]
    return math.sqrt(max(ends[1] / ends[0], ends[3] / ends[2])) - 1 if ends else math.inf


def zoom_in(p: Values) -> Change:
    closer = [width for width in _HALF_WIDTHS if width < 0.9 * _half_width(p)]
    return _around_ess(closer[0]) if closer else Change(hint=_CLOSEST)


def zoom_out(p: Values) -> Change:
    wider = [width for width in _HALF_WIDTHS if width > 1.1 * _half_width(p)]
    return _around_ess(wider[-1]) if wider else Change({"window": ()})


def on_zoom(p: Values, zoom: Zoom) -> Change:
    ess = strategies.ess(community(p), focus(p))
    x, y = zoom.x or zoom.y, zoom.y or zoom.x
    if x is None or y is None or math.isnan(ess):
        return Change({"window": ()})
    ends = np.clip(np.r_[sorted(x), sorted(y)] / ess, *RATIO_LIMITS)
    values = {"window": tuple(float(f"{end:.8g}") for end in ends)}
    return Change(hint=_CLOSEST) if window_fault(values) else Change(values)


def on_click(p: Values, click: Click) -> Change:
    if click.panel != "pip" or min(click.x, click.y) <= 0:
        return Change(hint=HINT)
    digits = 3 + max(0, math.ceil(-math.log10(min(_half_width(p), 1))))
    resident = float(f"{np.clip(click.x, *RATE_LIMITS):.{digits}g}")
    ratio = float(f"{np.clip(click.y / resident, *RATIO_LIMITS):.{digits}g}")
    return Change({own_rate(p): resident, "mutant_ratio": ratio})
