"""The picture and the verdict of the view "sweep"."""

from dataclasses import replace

import numpy as np

from sinkevo._numerals import rounded
from sinkevo.declaration import MODEL, Data, Values, Verdict
from sinkevo.models.typed.equations import Model, read
from sinkevo.plots import Axis, Panel, Picture, Region
from sinkevo.plots.panel import literal
from sinkevo.plots.theme import GOLD, INK, MUTED, wash
from sinkevo.scenarios.own_model.parameters import spoken, title
from sinkevo.scenarios.own_model.sweep import DOTS, along_of, shown_of
from sinkevo.views import cells
from sinkevo.views.sweep import Sweep

_HAPPENS = {
    "transcritical": "two equilibria cross",
    "pitchfork": "one equilibrium and three meet",
    "fold": "an equilibrium appears or vanishes, so numbers can jump",
    "hopf": "small swings about an equilibrium turn between growing and dying away",
    "flip": "small zigzags about an equilibrium turn between growing and dying away",
}
_DOES = {
    "equilibrium": "levels off",
    "cycle": "cycles",
    "irregular": "swings irregularly",
    "unbounded": "grows without bound",
}
_REGIONS = {"unbounded": Region(_DOES["unbounded"], wash(MUTED, 0.1), "/")}
_NAMED = 3  # Bifurcations in the verdict; twice as many in the picture.


def draw(p: Values, data: Data) -> Picture:
    model, along, i, line = read(p[MODEL]), along_of(p), shown_of(p), Sweep.of(data)
    swept, picture = along.parameter, Picture()
    low, high = data.arrays["low"][i], data.arrays["high"][i]
    across = along.axis(f"{literal(swept.meaning)} <i>{swept.symbol}</i>")
    up = Axis(title(model.variables[i]), (low - 0.03 * (high - low), high))
    panel = picture.panel("main", across, up)
    # The marks tell the bounded attractors apart; a line at every change would hide them.
    kinds = [kind * (kind in _REGIONS or kind not in _DOES) for kind in line.kinds]
    replace(line, kinds=kinds).draw_stretches(panel, _REGIONS)
    if "range" in line.arrays:
        _draw_attractors(panel, line, i, model)
    if "branches" in data.arrays:
        _draw_branches(panel, data, i)
    return picture


def _draw_attractors(panel: Panel, line: Sweep, i: int, model: Model) -> None:
    """Where the run comes to rest the branches show it, unless the model is forced."""
    swinging = np.isin(line.kinds, ("cycle", "irregular"))
    close = np.diff(line.x) < np.ptp(panel.x.range) / 100
    beside = np.r_[swinging[1:] & close, False] | np.r_[False, swinging[:-1] & close]
    shown = swinging | beside | model.forced
    least, most = np.where(shown, line.arrays["range"][..., i].T, np.nan)
    if model.discrete:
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
        panel.points(point[-1], point[i], INK, name=kind, hollow=True, cliponaxis=False)
        if number < 2 * _NAMED:
            panel.name_point(f"<b>{kind.capitalize()} point</b>", point[-1], point[i])
    for name, x, y, color in reversed(curves):
        if np.isfinite(x).any():
            # By choice off the axis, and well away from where the stability changes.
            gaps = np.abs(x[:, None] - data.arrays["marks"][:, -1]).min(axis=1, initial=np.inf)
            off_axis = np.abs(y) > 1e-9 * np.ptp(panel.y.range)
            choices = (off_axis & (gaps > np.ptp(panel.x.range) / 5), off_axis, np.isfinite(y))
            panel.name_curve(name, x, np.where(next(filter(np.any, choices)), y, np.nan), color)


def verdict(p: Values, data: Data) -> Verdict:
    line, model = Sweep.of(data), read(p[MODEL])
    if "bifurcations" not in data.summary or cells.PENDING in line.state:
        return cells.unfinished(line.state) or Verdict("Following the equilibria…")
    swept = [spoken(one) for one in model.parameters if one.name == p["x_param"]]
    rising = f"With rising {swept[0] if swept else 'trait of the residents'}"
    found = list(zip(data.summary["bifurcations"], data.summary["bifurcation_kind"], strict=True))
    warning = cells.gaps(line.state)
    if not data.facts["whole"]:
        warning += " Not every equilibrium could be followed, so some bifurcations may be missing."
    numbers, changes = [], dict[str, list[str]]()
    for at, kind in found[:_NAMED]:
        shown = rounded(0 if abs(at) < 1e-6 * (p["x_max"] - p["x_min"]) else at)
        numbers.append((f"{kind.capitalize()} point", f"{p['x_param']} = {shown}"))
        changes.setdefault(_change(model, line, at, kind), []).append(shown)
    listed = (f"at {' and '.join(places)}, {change}" for change, places in changes.items())
    sentence = f"{rising}: {'; '.join(listed)}."
    if len(found) > _NAMED:
        numbers.append(("Points in all", str(len(found))))
    if not found:
        course = ", then ".join(line.succession(_DOES)[:4]) or "could not be settled"
        why = "Equations that hold t have no equilibria to follow." if model.forced else ""
        sentence = f"{rising}, the model {course}. {why or 'No bifurcation was found.'}"
        numbers.append(("Bifurcations", "none"))
    if len(numbers) < 2:
        numbers.append(("Range tried", f"{rounded(p['x_min'])} to {rounded(p['x_max'])}"))
    return Verdict(sentence, numbers, warning.strip())


def _change(model: Model, line: Sweep, at: float, kind: str) -> str:
    """What the run from the start does on the two sides, if that tells; else the general name."""
    known, gap = np.isin(line.kinds, tuple(_DOES)), np.ptp(line.x) / 200
    before, after = (np.flatnonzero(known & (way * (line.x - at) > gap)) for way in (-1, 1))
    if before.size and after.size:
        sides = [before[-1], after[0]]
        resting = [line.kinds[i] == "equilibrium" for i in sides]
        if kind in ("hopf", "flip") and resting[0] != resting[1]:
            return "cycles begin" if resting[0] else "the cycles end"
        present = line.arrays["range"][sides, 1] != 0
        if kind == "transcritical" and (changed := np.flatnonzero(present[0] != present[1])).size:
            who = spoken(model.variables[changed[0]])
            return f"{who} can {'first' if present[1, changed[0]] else 'no longer'} persist"
    return _HAPPENS[kind]
