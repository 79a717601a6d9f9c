"""Axes that hold still between two pictures, as between a lesson's question and its outcome."""

from collections.abc import Callable

from sinkevo.plots.overlay import joined
from sinkevo.plots.panel import Axis
from sinkevo.plots.picture import HELD, Picture
from sinkevo.plots.theme import Look

_LEAST_SHARE = 1 / 8  # Of the common axis. A picture that filled less could not be read.


def held(draw: Callable[[], Picture], other: Picture, look: Look) -> Picture:
    """What `draw` draws, on axes that would hold `other` too.

    It is drawn a second time if need be, since marks are placed by the axes that they are given.
    """
    own = draw()
    if look.detail or look.panel:
        own.complete()
        other.complete()
    pairs = {
        name: (p, other.panels[name]) for name, p in own.panels.items() if name in other.panels
    }
    # A panel with no x title sits on another's axis, so one title that differs speaks for all.
    alike = all(ours.x.title == theirs.x.title for ours, theirs in pairs.values())
    axes = {
        name: (_common(ours.x, theirs.x) if alike else ours.x, _common(ours.y, theirs.y))
        for name, (ours, theirs) in pairs.items()
        if not ours.zoom  # Its ranges are settings, and a step may be about them.
    }
    if all(x is pairs[name][0].x and y is pairs[name][0].y for name, (x, y) in axes.items()):
        return own
    token = HELD.set(axes)
    try:
        return draw()
    finally:
        HELD.reset(token)


def _common(ours: Axis, theirs: Axis) -> Axis:
    both = joined(ours, theirs)
    if both is None or both.range == ours.range:
        return ours
    shares = (
        abs(both.fraction(one.range[1]) - both.fraction(one.range[0])) for one in (ours, theirs)
    )
    return both if min(shares) >= _LEAST_SHARE else ours
