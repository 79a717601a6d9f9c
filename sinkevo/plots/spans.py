"""Stretches along x: where a sampled curve lies above zero, and their shading."""

import numpy as np

from sinkevo.numerics.arrays import Floats
from sinkevo.plots.panel import Panel
from sinkevo.plots.theme import tint


def positive_spans(times: Floats, values: Floats) -> Floats:
    """Rows (start, end) over which the values are above 0."""
    i = np.flatnonzero(np.diff(values > 0))
    crossings = times[i] + (times[i + 1] - times[i]) * values[i] / (values[i] - values[i + 1])
    ends = np.concatenate([times[:1][values[:1] > 0], crossings, times[-1:][values[-1:] > 0]])
    return ends.reshape(-1, 2)


def shade_spans(panel: Panel, spans: Floats, color: str, name: str = "", *, up: float = 1) -> None:
    """Tint each row (start, end) of x, and name the first of the widest in view."""
    if not spans.size:
        return
    x = np.column_stack([spans, np.full(len(spans), np.nan)]).ravel()
    panel.band(x, x * 0 + panel.y.range[0], panel.y.range[1], tint(color, 0.12))
    if name:
        seen = np.clip(spans, *panel.x.range)
        widths = np.diff(seen).ravel()
        left, right = seen[np.argmax(widths >= 0.95 * widths.max())]
        panel.name_span(name, left, right, color, up=up)
