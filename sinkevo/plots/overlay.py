"""The curves of a pinned picture, laid on the axes of the live one."""

from dataclasses import replace
from typing import Any

import numpy as np

from sinkevo.plots.panel import Axis, Panel, Settings
from sinkevo.plots.picture import Picture
from sinkevo.plots.theme import MUTED

_OPACITY = 0.55


def shows_curves(picture: Picture) -> bool:
    """Whether its first panel is one of curves, and not of shades or bars."""
    traces = next(iter(picture.panels.values())).traces if picture.panels else []
    plain = all(trace["type"] == "scatter" for trace in traces)
    return plain and any(map(_is_curve, traces))


def overlay(live: Picture, pinned: Picture) -> bool:
    """Add the pinned curves to each panel whose axes mean the same. False if the first's do not."""
    for index, (name, panel) in enumerate(live.panels.items()):
        other = pinned.panels.get(name)
        x, y = (joined(panel.x, other.x), joined(panel.y, other.y)) if other else (None, None)
        if other and x and y:
            if any(map(_is_curve, other.traces)):
                _lay(panel, other, x, y, named=not index)
        elif not index:
            return False
    return True


def _is_curve(trace: Settings) -> bool:
    return (
        bool(trace.get("name"))
        and "lines" in trace.get("mode", "")
        and "fill" not in trace
        and "line" in trace
    )


def _lay(panel: Panel, pinned: Panel, x: Axis, y: Axis, *, named: bool) -> None:
    for trace in panel.traces:
        if trace["type"] == "scatter" and not trace.get("name"):
            trace.update(x=_stretched(trace["x"], panel.x, x), y=_stretched(trace["y"], panel.y, y))
    panel.tags = [(y.fraction(_value(panel.y, up)), *tag) for up, *tag in panel.tags]  # type: ignore[misc]
    panel.x, panel.y = x, y
    curves = [*filter(_is_curve, pinned.traces)]
    # One that is dotted already is only there for reference, and would be taken for the live one's.
    curves = [curve for curve in curves if curve["line"].get("dash") != "dot"] or curves
    for curve in curves:
        style = curve["line"] | {"dash": "dot", "width": 2}
        pale = {"name": f"{curve['name']}, pinned", "opacity": _OPACITY, "showlegend": False}
        panel.traces.append(curve | pale | {"line": style})
    if named:
        boldest = max(curves, key=lambda curve: curve["line"].get("width", 2))
        start = len(boldest["x"]) // 3  # Curves often start together.
        panel.name_curve("pinned", boldest["x"][start:], boldest["y"][start:], MUTED)


def _value(axis: Axis, fraction: float) -> float:
    low, high = map(axis.place, axis.range)
    place = low + fraction * (high - low)
    return 10**place if axis.log else place


def _stretched(values: Any, old: Axis, new: Axis) -> Any:
    """A rule or a band that went from edge to edge still does."""
    values = np.asarray(values, float)
    if set(values[np.isfinite(values)].tolist()) != set(old.range):
        return values
    return np.select([values == end for end in old.range], [*new.range], np.nan)


def joined(live: Axis, pinned: Axis) -> Axis | None:
    """An axis that spans both, unless they put the same number in different places."""
    if (live.title, live.log, live.squeezed) != (pinned.title, pinned.log, pinned.squeezed):
        return None
    if live.range == pinned.range and not _ticks(live):
        return live
    ours, theirs = _ticks(live), _ticks(pinned)
    shared = ours.keys() & theirs.keys()
    if bool(ours) != bool(theirs) or not all(np.isclose(ours[t], theirs[t]) for t in shared):
        return None
    wider = max(live, pinned, key=lambda axis: np.ptp([*map(axis.place, axis.range)]))
    ends = sorted((*live.range, *pinned.range), reverse=bool(live.range[0] > live.range[1]))
    return replace(wider, range=(ends[0], ends[-1]))


def _ticks(axis: Axis) -> dict[str, float]:
    """Where an axis with a scale of its own puts each label."""
    texts, places = (axis.settings.get(key, ()) for key in ("ticktext", "tickvals"))
    return dict(zip(texts, places, strict=False))
