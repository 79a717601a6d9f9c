"""The picture of the view "sweep"."""

from dataclasses import replace

import numpy as np

from sinkevo.declaration import MODEL, Data, Values
from sinkevo.models.typed.equations import read
from sinkevo.plots import Axis, Panel, Picture, Region
from sinkevo.plots.panel import literal
from sinkevo.plots.theme import GOLD, INK, MUTED, wash
from sinkevo.scenarios.own_model.parameters import title
from sinkevo.scenarios.own_model.sweep import DOTS, along_of, shown_of
from sinkevo.scenarios.own_model.sweep_verdict import DOES, name_of
from sinkevo.views.sweep import Sweep

_REGIONS = {kind: Region(DOES[kind], wash(MUTED, 0.1), "/") for kind in ("unbounded", "collapse")}
_NAMED = 6  # Bifurcations.


def draw(p: Values, data: Data) -> Picture:
    model, along, i, line = read(p[MODEL]), along_of(p), shown_of(p), Sweep.of(data)
    swept, picture = along.parameter, Picture()
    low, high = data.arrays["low"][i], data.arrays["high"][i]
    across = along.axis(f"{literal(swept.meaning)} <i>{swept.symbol}</i>")
    up = Axis(title(model.variables[i]), (low - 0.03 * (high - low), high))
    panel = picture.panel("main", across, up)
    # The marks tell the bounded attractors apart; a line at every change would hide them.
    kinds = [kind * (kind in _REGIONS or kind not in DOES) for kind in line.kinds]
    replace(line, kinds=kinds).draw_stretches(panel, _REGIONS)
    if "range" in line.arrays:
        _draw_attractors(panel, line, i, data.facts.get("steady", not model.forced))
    if "branches" in data.arrays:
        _draw_branches(panel, data, i)
        _mark_cycles(panel, data, line, i)
    return picture


def _draw_attractors(panel: Panel, line: Sweep, i: int, steady: bool) -> None:
    """Where the run comes to rest the branches show it, if the equations are `steady`."""
    swinging = np.isin(line.kinds, ("cycle", "irregular"))
    close = np.diff(line.x) < np.ptp(panel.x.range) / 100
    beside = np.r_[swinging[1:] & close, False] | np.r_[False, swinging[:-1] & close]
    shown = swinging | beside | (not steady)
    least, most = np.where(shown, line.arrays["range"][..., i].T, np.nan)
    if "dots" in line.arrays:
        dots = line.arrays["dots"][..., i]
        x, y = np.repeat(line.x[shown], DOTS), dots[shown].ravel()
        panel.points(x, y, mode="markers", marker={"color": GOLD, "size": 3.5})
    else:
        panel.ribbon(line.x, least, most, GOLD, names=("lowest", "highest"))
    for kind, name in (("cycle", "cycles"), ("irregular", "never repeats")):
        if np.isfinite(top := np.where(np.array(line.kinds) == kind, most, np.nan)).any():
            panel.name_curve(name, line.x, top, GOLD, sides=("above left", "above right"))


def _draw_branches(panel: Panel, data: Data, i: int) -> None:
    rows = data.arrays["branches"]
    curves = [
        (f"{word} equilibrium", *np.where(rows[:, -1] == stable, rows[:, [-2, i]].T, np.nan), color)
        for word, stable, color in (("unstable", 0, MUTED), ("stable", 1, INK))
    ]
    for (name, x, y, color), dash, width in zip(curves, ("dash", "solid"), (1.8, 3), strict=True):
        panel.line(x, y, color, name=name, dash=dash, width=width)
    marks = zip(data.arrays["marks"], data.summary["bifurcation_kind"], strict=True)
    for number, (point, kind) in enumerate(marks):
        panel.points(point[-1], point[i], INK, name=name_of(kind), hollow=True, cliponaxis=False)
        if number < _NAMED:
            panel.name_point(f"<b>{name_of(kind)}</b>", point[-1], point[i])
    for name, x, y, color in reversed(curves):
        if np.isfinite(x).any():
            # By choice off the axis, and well away from where the stability changes.
            gaps = np.abs(x[:, None] - data.arrays["marks"][:, -1]).min(axis=1, initial=np.inf)
            off_axis = np.abs(y) > 0.15 * np.ptp(panel.y.range)
            choices = (off_axis & (gaps > np.ptp(panel.x.range) / 5), off_axis, np.isfinite(y))
            panel.name_curve(name, x, np.where(next(filter(np.any, choices)), y, np.nan), color)


def _mark_cycles(panel: Panel, data: Data, line: Sweep, i: int) -> None:
    """At the top of the swing. Only the first of a kind is named: doublings crowd together."""
    swinging, named = np.isin(line.kinds, ("cycle", "irregular")), set[str | None]()
    found = (data.summary[key] for key in ("cycle_bifurcations", "cycle_bifurcation_kind"))
    for at, kind in zip(*found, strict=True):
        top = np.interp(at, line.x[swinging], line.arrays["range"][swinging, 1, i])
        name = name_of(kind, of_cycle=True)
        panel.points(at, top, INK, name=name, symbol="diamond", hollow=True, cliponaxis=False)
        if kind not in named:
            panel.name_point(name, at, top)
        named.add(kind)
