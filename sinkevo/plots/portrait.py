"""The arrows of a phase portrait."""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from sinkevo.numerics.arrays import Floats
from sinkevo.plots.lettering import Lettering
from sinkevo.plots.panel import Panel
from sinkevo.plots.room import PACE
from sinkevo.plots.theme import MUTED, tint

Velocity = Callable[[Floats, Floats], tuple[Floats, Floats]]  # dx/dt and dy/dt at many points.

_FIELD_GAP, _HEAD_GAP = 40.0, 260.0  # Pixels.
# Outlines that point along x.
_ARROW = np.array([(-8, 0.5), (3, 0.5), (3, 2.3), (8.5, 0), (3, -2.3), (3, -0.5), (-8, -0.5)])
_HEAD = np.array([(-5.5, 4.4), (6, 0), (-5.5, -4.4), (-3, 0)])


def draw_heads(panel: Panel, x: ArrayLike, y: ArrayLike, color: str, *, most: int = 5) -> None:
    """Arrowheads that show which way a path runs, spaced along the part that is in view."""

    def add(on: Lettering) -> None:
        pixels = on.walk(x, y)
        spacing = int(min(_HEAD_GAP / PACE, len(pixels) / 2.2))
        if spacing >= 4:
            chords = pixels[2:] - pixels[:-2]
            lengths = np.hypot(*chords.T)
            straight = np.flatnonzero(abs(lengths / np.median(lengths) - 1) < 0.03)
            chosen = straight[spacing // 2 :: max(spacing, len(pixels) // most)]
            _stamp(on, _HEAD, pixels[chosen + 1], chords[chosen], fillcolor=color)

    panel.waiting.append(add)


def draw_flow(panel: Panel, velocity: Velocity) -> None:
    """Arrows of equal length, wherever the marks and the names so far leave room."""

    def add(on: Lettering) -> None:
        counts = np.clip(np.round(np.divide(on.size, _FIELD_GAP)), 2, 20)
        grid = np.meshgrid(*((np.arange(count) + 0.5) / count for count in counts))
        centres = np.column_stack([fractions.ravel() for fractions in grid]) * on.size
        centres = centres[on.is_clear(centres, (6.0, 6.0))]
        at = on.values(centres)
        with np.errstate(all="ignore"):
            speeds = np.column_stack(velocity(*at)) * on.size
            for i, axis in enumerate((panel.x, panel.y)):
                low, high = map(axis.place, axis.range)
                speeds[:, i] /= (high - low) * (math.log(10) * at[i] if axis.log else 1)
        moving = speeds.any(axis=1) & np.isfinite(speeds).all(axis=1)
        style = {"fillcolor": tint(MUTED, 0.4), "layer": "below"}
        _stamp(on, _ARROW, centres[moving], speeds[moving], **style)

    panel.waiting.append(add)


def _stamp(on: Lettering, outline: Floats, at: Floats, directions: Floats, **style: object) -> None:
    """A filled copy of `outline` at each place, turned in its direction."""
    if len(at):
        headings = np.exp(1j * np.arctan2(directions[:, 1], directions[:, 0]))
        turned = headings[:, None] * (outline @ [1, 1j])
        corners = at[:, None] + np.stack([turned.real, turned.imag], axis=2)
        on.shape(corners, line={"width": 0}, **style)
