"""The axes and arrows of a phase portrait."""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from sinkevo.numerics.arrays import Floats
from sinkevo.plots.lettering import Lettering
from sinkevo.plots.panel import Axis, Panel, round_step
from sinkevo.plots.room import PACE
from sinkevo.plots.theme import MUTED, tint

Velocity = Callable[[Floats, Floats], tuple[Floats, Floats]]  # dx/dt and dy/dt at many points.

_RUNGS = (1, 1.5, 2, 3, 4, 5, 7, 10)
_LOG_REACH = 13  # A logarithmic axis stretches by this many times more decades.
_FIELD_GAP, _HEAD_GAP = 40.0, 260.0  # Pixels.
# Outlines that point along x.
_ARROW = np.array([(-8, 0.5), (3, 0.5), (3, 2.3), (8.5, 0), (3, -2.3), (3, -0.5), (-8, -0.5)])
_HEAD = np.array([(-5.5, 4.4), (6, 0), (-5.5, -4.4), (-3, 0)])


def frame(
    title: str, needed: ArrayLike, wanted: ArrayLike = (), *, log: bool, roomy: bool = False,
    reach: float = 0.62,
) -> Axis:  # fmt: skip
    """An axis around the densities `needed`, stretched some way towards those `wanted`.

    Both are given as log10, and NaN is ignored. A linear axis stretches by at most `reach`
    decades. The ends are round, so they seldom move. A `roomy` axis shows the surroundings too.
    """
    core = np.asarray(needed, float).ravel()
    low, high = np.nanmin(core), np.nanmax(core)
    reach *= _LOG_REACH if log else 1
    everything = np.r_[core, np.clip(wanted, low - reach, high + reach)]
    low, high = np.clip([np.nanmin(everything), np.nanmax(everything)], -280, 280)
    if log:
        margin = (0.08 if roomy else 0.02) * (high - low) + 0.02
        low, high = max(low - margin, -300), min(high + margin, 300)
        return Axis(title, (_rung(low, math.floor), _rung(high, math.ceil)), True)
    low, high = 10**low, 10**high
    margin = 0.04 * high + roomy * (high - low) * (0.04 + 0.4 * low / high)
    bottom, top = low - margin, high + margin
    bottom *= bottom > (0.2 if roomy else 0.4) * top
    step = round_step((top - bottom) / 10)
    return Axis(title, (math.floor(bottom / step) * step, math.ceil(top / step) * step))


def _rung(exponent: float, towards: Callable[[float], int]) -> float:
    """The next round value below or above 10 ** exponent."""
    decade = math.floor(exponent)
    at = np.interp(exponent - decade, np.log10(_RUNGS), range(len(_RUNGS)))
    return float(_RUNGS[towards(at)] * 10.0**decade)


def densities(log10: ArrayLike) -> Floats:
    """10 ** log10, kept within the range of floating point."""
    return 10 ** np.clip(np.asarray(log10, float), -300, 300)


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
        turns = np.exp(1j * np.arctan2(directions[:, 1], directions[:, 0]))
        turned = turns[:, None] * (outline @ [1, 1j])
        corners = at[:, None] + np.stack([turned.real, turned.imag], axis=2)
        on.shape(corners, line={"width": 0}, **style)
