"""The picture of the view "phase": a portrait, a phase line or a cobweb, and the time series."""

from collections.abc import Callable

import numpy as np

from sinkevo.declaration import Data, Values
from sinkevo.models.typed.equations import Model
from sinkevo.models.typed.field import SLIDING, Field
from sinkevo.models.typed.runs import kind_of
from sinkevo.numerics.arrays import Floats
from sinkevo.numerics.thinning import evenly
from sinkevo.plots import Axis, Panel, Picture, steady
from sinkevo.plots.boundaries import zero_curve
from sinkevo.plots.regions import on_axes
from sinkevo.plots.theme import DASHES, INK, MUTED, PREY, SERIES
from sinkevo.scenarios.own_model.parameters import label, system, title
from sinkevo.scenarios.own_model.phase import FIRST_ROWS, axes
from sinkevo.views.portrait import KEPT_COLORS, Portrait

_POINTS = 400  # Along a curve of one variable.
_NODES = 81  # Along each axis, where the switching curve is looked for.
_MOST_NAMED = 8  # Equilibria.
_TAG = 10  # Letters of a comment that fit beside a curve.
_FRAMES = 240
_UNLIKE = 40  # Variables whose sizes differ by more are drawn as shares of their greatest.


def draw(p: Values, data: Data) -> Picture:
    typed, shown = system(p), axes(p)
    model, count = typed.model, len(typed.model.variables)
    if len(shown) == 1 and (count > 1 or model.forced):
        picture = Picture("series")
    else:
        grid = "series portrait" if count == 1 else "portrait series"
        picture = Picture(grid, main=grid.split())
        if count > 1:
            _plane(picture, Field(typed), model, shown, data)
        else:
            (_cobweb if kind_of(model).beat else _phase_line)(picture, Field(typed), model, data)
    _series(picture, model, data)
    return picture


def _axis(model: Model, data: Data, i: int) -> Axis:
    return Axis(title(model.variables[i]), (data.arrays["low"][i], data.arrays["high"][i]))


def _kept(data: Data) -> list[Floats]:
    return [rows[:, 1:] for name, rows in data.arrays.items() if name.startswith("kept")]


def _near(states: Floats, data: Data) -> Floats:
    """Whatever lies far outside the window is brought to a few windows' distance."""
    low, high = data.arrays["low"], data.arrays["high"]
    return np.clip(states, low - 3 * (high - low), high + 3 * (high - low))


def _plane(picture: Picture, field: Field, model: Model, shown: list[int], data: Data) -> None:
    def states(x: Floats, y: Floats) -> Floats:
        return np.array([x, y])[shown]

    def velocity(x: Floats, y: Floats) -> tuple[Floats, Floats]:
        across, up = field.change(states(x, y))[shown]
        return across, up

    def seen(rows: Floats) -> tuple[Floats, Floats]:
        x, y = _near(rows, data)[:, shown].T
        return x, y

    planar = field.size == 2 and not model.forced
    x_axis, y_axis = (_axis(model, data, i) for i in shown)
    portrait = Portrait(picture, x_axis, y_axis, velocity if planar else None)
    if planar:
        for way, i in zip("xy", shown, strict=True):
            name = f"{model.variables[i].name} steady"
            _nullcline(portrait, field, shown, i, f"{way} steady", name)
        if model.switch is not None:
            _switch(portrait, field, shown)
    for kind, name in (("stable", "into a saddle"), ("unstable", "out of a saddle")):
        if len(data.arrays.get(kind, ())):
            portrait.curve("manifold", name, *seen(data.arrays[kind]))
    run = data.arrays["run"]
    if kind_of(model).beat:
        for rows, color in zip([run[:, 1:], *_kept(data)], (INK, *KEPT_COLORS), strict=False):
            portrait.panel.line(*seen(rows[:60]), color, width=0.7, dash="dot")
            portrait.panel.points(*seen(rows), color, size=6, name="generations")
    else:
        if "cycle" in data.arrays and "centre" not in data.summary["equilibrium_class"]:
            portrait.curve("cycle", "the cycle", *seen(data.arrays["cycle"][:, 1:]))
        portrait.path(*seen(run[:, 1:]))
        portrait.kept([seen(rows) for rows in _kept(data)])
    _mark_equilibria(portrait, data, lambda state: state[shown])
    portrait.point("start", *run[0, 1:][shown], symbol="diamond", size=9)
    portrait.panel.track(*seen(evenly(run, _FRAMES)[:, 1:]), INK)
    portrait.finish()


def _lattice(panel: Panel, shown: list[int]) -> tuple[Floats, Floats, Floats]:
    """Its x and y, which keep just inside the frame, and its nodes as states."""
    shares = np.linspace(1e-6, 1 - 1e-6, _NODES)
    x, y = (low + shares * (high - low) for low, high in (panel.x.range, panel.y.range))
    return x, y, np.reshape(np.meshgrid(x, y), (2, -1))[shown]


def _nullcline(
    portrait: Portrait, field: Field, shown: list[int], i: int, kind: str, name: str
) -> None:
    """Each side's, where that side holds: a jump across the switch is no nullcline."""
    x, y, nodes = _lattice(portrait.panel, shown)
    parts = []
    for piece in field.pieces[:SLIDING]:
        change = piece.change(nodes)[i]
        points = np.array(on_axes(portrait.panel, x, y, zero_curve(change.reshape(_NODES, -1))))
        parts.append(np.where(piece.holds(points[shown]), points, np.nan))
    if np.isfinite(curve := np.hstack(parts)).any():
        portrait.curve(kind, name, *curve)


def _switch(portrait: Portrait, field: Field, shown: list[int]) -> None:
    x, y, nodes = _lattice(portrait.panel, shown)
    crossing = zero_curve(field.switch(nodes).reshape(_NODES, -1))
    if crossing.size:
        points = np.array(on_axes(portrait.panel, x, y, crossing))
        sliding = np.where(field.pieces[SLIDING].attracts(points[shown]), points, np.nan)
        if np.isfinite(sliding).any():
            portrait.curve("sliding", "sliding", *sliding)
        portrait.curve("switch", "the switch", *points)


def _mark_equilibria(portrait: Portrait, data: Data, place: Callable[[Floats], Floats]) -> None:
    found = zip(data.summary["equilibria"], data.summary["equilibrium_class"], strict=True)
    for state, kind in sorted(found, key=lambda one: not one[1].startswith("stable"))[:_MOST_NAMED]:
        x, y = place(np.array(state))
        portrait.equilibrium(x, y, kind, kind.removesuffix(" node") if len(state) == 1 else kind)


def _graph(
    picture: Picture, across: Axis, up: Axis, y: Floats, slope: int
) -> tuple[Portrait, Floats, Floats]:
    """One variable's equation, and the line of this slope on which it does not change."""
    portrait, x, (bottom, top) = (
        Portrait(picture, across, up),
        np.linspace(*across.range, _POINTS),
        up.range,
    )
    y = np.clip(y, 3 * bottom - 2 * top, 3 * top - 2 * bottom)
    portrait.panel.line(across.range, slope * np.array(across.range), MUTED, width=1.2)
    portrait.panel.line(x, y, PREY, name="the equation", width=2.6)
    return portrait, x, y


def _runs(data: Data) -> list[tuple[Floats, str]]:
    """Of one variable, each with its colour."""
    runs = (_near(rows, data)[:, 0] for rows in (data.arrays["run"][:, 1:], *_kept(data)))
    return list(zip(runs, (INK, *KEPT_COLORS), strict=False))


def _phase_line(picture: Picture, field: Field, model: Model, data: Data) -> None:
    across, name = _axis(model, data, 0), model.variables[0].name
    rates = field(np.linspace(*across.range, _POINTS)[None])[0]
    known = np.r_[0, rates[np.abs(rates) < 1e100]]
    rise, fall = known.max(), -known.min()  # A small rise must stay visible beside a large fall.
    rise, fall = (min(a, 2.5 * b) if b > 1e-3 * a else a for a, b in ((rise, fall), (fall, rise)))
    margin = 0.15 * max(rise, fall, 1e-100)
    up = Axis(f"How fast <i>{name}</i> changes", steady(-fall - margin, rise + margin))
    portrait, x, y = _graph(picture, across, up, rates, 0)
    for states, color in _runs(data):
        portrait.path(states, 0 * states, color, heads=3)
    _mark_equilibria(portrait, data, lambda state: state * (1, 0))
    portrait.point("start", data.arrays["run"][0, 1], 0, symbol="diamond", size=9)
    panel, (bottom, top) = portrait.panel, up.range
    panel.name_curve(f"{name} rises", x, np.where(y > 0.1 * top, y, np.nan), PREY)
    panel.name_curve(f"{name} falls", x, np.where(y < 0.1 * bottom, y, np.nan), PREY)
    states = _near(evenly(data.arrays["run"], _FRAMES)[:, 1:], data)[:, 0]
    panel.track(states, field(states[None])[0], INK)
    portrait.finish()


def _cobweb(picture: Picture, field: Field, model: Model, data: Data) -> None:
    across, start = _axis(model, data, 0), data.arrays["run"][0, 1]
    up = Axis(f"Next <i>{model.variables[0].name}</i>", across.range)
    portrait, x, y = _graph(picture, across, up, field(np.linspace(*up.range, _POINTS)[None])[0], 1)
    panel, runs = portrait.panel, _runs(data)
    for states, color in runs:
        corners = np.repeat(states[:FIRST_ROWS], 2)
        panel.line(corners[:-1], corners[1:], color, width=1, name="generations")
    _mark_equilibria(portrait, data, lambda state: state * (1, 1))
    portrait.point("start", start, start, symbol="diamond", size=9)
    panel.name_curve("no change", up.range[::-1], up.range[::-1], MUTED)
    panel.name_curve("the equation", x, y, PREY)
    corners = np.repeat(runs[0][0][:60], 2)
    panel.track(corners[:-1], corners[1:], INK)
    portrait.finish()


def _series(picture: Picture, model: Model, data: Data) -> None:
    times, states = data.arrays["run"][:, 0], _near(data.arrays["run"][:, 1:], data)
    sizes, up = np.abs(states).max(axis=0), "Numbers" if states.min() >= 0 else "Value"
    if sizes.max() > _UNLIKE * sizes[sizes > 0].min(initial=np.inf):
        states, up = states / np.where(sizes > 0, sizes, 1), "Share of its greatest value"
    span = steady(min(states.min(), 0), max(1.03 * states.max(), 1e-100))
    across = Axis(kind_of(model).time_name, (0, data.facts["t_end"]))
    panel = picture.panel(
        "series", across, Axis(up, span) if sizes.size > 1 else _axis(model, data, 0)
    )
    for i, (variable, values) in enumerate(zip(model.variables, states.T, strict=True)):
        color, dash = SERIES[i % len(SERIES)], DASHES[(i + i // len(SERIES)) % len(DASHES)]
        panel.line(times, values, color, name=variable.name, dash=dash, width=1.8)
        if len(model.variables) > 1:
            tag = variable.name if len(label(variable)) > _TAG else title(variable)
            panel.tag(values[-1], tag, color)
