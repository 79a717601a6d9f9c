"""The view "sweep": equilibria and attractors along one parameter, and the bifurcations between."""

import itertools

import numpy as np
from numpy.typing import ArrayLike

from sinkevo._errors import InputError
from sinkevo.analysis.bifurcations import Bifurcation, Family
from sinkevo.declaration import MODEL, Change, Click, Data, Number, Values, Work
from sinkevo.models.typed import window
from sinkevo.models.typed.equations import read
from sinkevo.models.typed.field import Field
from sinkevo.models.typed.outcome import outcome
from sinkevo.models.typed.system import System
from sinkevo.numerics.arrays import Floats
from sinkevo.scenarios.own_model.parameters import declared, page_controls, suited, system
from sinkevo.views import cells
from sinkevo.views.cells import Along
from sinkevo.views.sweep import Sweep, sweep

HINT = "Click to see the model run at that value."

_CELLS, _MAP_CELLS = 33, 121
DOTS = 48  # Generations of a map that are drawn at each value.
_PROBES = np.linspace(0.003, 0.997, 9)  # Where along the range equilibria are sought.
_MOST_BRANCHES = 24


def idle(p: Values) -> list[str]:
    return [p["x_param"], *["y_shown"] * (len(read(p[MODEL]).variables) < 2)]


def along_of(p: Values) -> Along:
    model = read(p[MODEL])
    swept = next(
        one for one in (*declared(model), *page_controls(model)) if one.name == p["x_param"]
    )
    assert isinstance(swept, Number)
    return Along(swept, p["x_min"], p["x_max"], _MAP_CELLS if model.discrete else _CELLS)


def shown_of(p: Values) -> int:
    names = [one.name for one in read(p[MODEL]).variables]
    return names.index(p.get("y_shown", names[0]))


def compute(p: Values, work: Work) -> Data:
    model, along, shown = suited(p, "sweep").model, along_of(p), shown_of(p)
    if along.high - along.low < max(1e-6 * abs(along.high), 1e-30):
        raise InputError("The ends of the range (x_min, x_max) are too close.", "x_min", "x_max")
    line = sweep(
        work, _cell, p, along, halvings=0 if model.discrete else 3,
        follow=lambda cell: cell.arrays["range"][:, shown], kind=lambda cell: cell.facts["kind"],
    )  # fmt: skip
    ranges = line.arrays.get("range", np.zeros((len(line.x), 2, len(model.variables))))
    seen = np.nan_to_num(ranges[line.ticks].reshape(-1, len(model.variables)))
    values = along.low + _PROBES * (along.high - along.low)
    systems = [system({**p, along.name: value}) for value in values.tolist()]
    seen = np.vstack([seen, systems[len(systems) // 2].start()])
    positive = window.densities(systems[0], seen) & window.densities(systems[-1], seen)
    if cells.PENDING in line.state or model.forced:
        low, high = window.fitted(systems[0], seen, positive)
        nothing: Values = {"bifurcations": [], "bifurcation_kind": []} if model.forced else {}
        return line.data(nothing, {"low": low, "high": high}, whole=True)
    wide = window.search(systems[0], seen, positive)
    found = [work.piece(_equilibria, one, *wide).arrays["origins"] for one in systems]
    low, high = window.fitted(
        systems[0], np.vstack([seen, *(rows[:, 1:] for rows in found)]), positive
    )
    origins = [np.r_[row, value] for rows, value in zip(found, values, strict=True) for row in rows]
    names = [*(one.name for one in model.parameters), "resident"]
    place = systems[0], names.index(along.name), np.r_[low, along.low], np.r_[high, along.high]
    branches, whole = _branches(work, place, origins)
    distinct = _family(*place, 0).distinct(
        [Bifurcation(kind, np.array(at)) for one in branches for kind, at in one.facts["found"]]
    )
    summary = {
        "bifurcations": [one.point[-1] for one in distinct],
        "bifurcation_kind": [one.kind for one in distinct],
    }
    gap = np.full((1, low.size + 2), np.nan)
    arrays = {
        "low": low,
        "high": high,
        "branches": np.vstack(
            [gap, *(part for one in branches for part in (one.arrays["held"], gap))]
        ),
        "marks": np.reshape([one.point for one in distinct], (-1, low.size + 1)),
    }
    return line.data(summary, arrays, whole=whole)


def _cell(work: Work, p: Values) -> Data:
    return work.piece(cells.or_undecided, _attractor, system(p))


def _attractor(typed: System) -> Data:
    try:
        found = outcome(typed, thorough=False)
    except InputError:  # The start has no value here.
        return cells.undecided()
    kind, states = found.attractor.kind, found.attractor.states
    if kind == "unbounded":
        states = np.full((1, states.shape[1]), np.nan)
    arrays = {"range": np.array([states.min(axis=0), states.max(axis=0)])}
    if typed.model.discrete:
        arrays["dots"] = states[-np.arange(DOTS) % len(states)]
    return Data(arrays=arrays, facts={"kind": kind})


def _equilibria(typed: System, low: Floats, high: Floats) -> Data:
    """Rows: which piece of the equations, then the state. A continuum gives none."""
    field = Field(typed)
    rows = [
        (number, *one.state)
        for number, piece in enumerate(field.pieces)
        for one in piece.equilibria(low, high)
        if one.kind != "degenerate" and piece.holds(one.state[:, None])[0]
    ]
    return Data(arrays={"origins": np.reshape(rows, (-1, low.size + 1))})


def _family(typed: System, swept: int, low: Floats, high: Floats, number: int) -> Family:
    piece = Field(typed, swept).pieces[number]
    return Family(piece, piece.jacobians, low, high, typed.model.discrete)


def _branches(
    work: Work, place: tuple[System, int, Floats, Floats], origins: list[Floats]
) -> tuple[list[Data], bool]:
    """One for each origin that is on none so far; and whether all were followed to their ends."""
    found: list[tuple[float, Data]] = []
    family = _family(*place, 0)
    for number, *origin in origins:
        known = (one.arrays["points"] for piece, one in found if piece == number)
        if not any(family.lies_on(np.array(origin), points) for points in known):
            if len(found) == _MOST_BRANCHES:
                return [one for _, one in found], False
            found.append((number, work.piece(_branch, *place, int(number), np.array(origin))))
    return [one for _, one in found], all(one.facts["whole"] for _, one in found)


def _branch(
    typed: System, swept: int, low: Floats, high: Floats, number: int, origin: Floats
) -> Data:
    piece = Field(typed, swept).pieces[number]
    points, stable, found, whole = _family(typed, swept, low, high, number).branch(origin)
    held = np.where(piece.holds(points.T)[:, None], np.column_stack([points, stable]), np.nan)
    real = [one for one in found if piece.holds(one.point[:, None])[0]]
    return Data(arrays={"points": points, "held": held}, facts={"found": real, "whole": whole})


def table(p: Values, data: Data) -> dict[str, ArrayLike]:
    """Rows for the attractor at each value tried, then for the points of each branch."""
    names, line = [one.name for one in read(p[MODEL]).variables], Sweep.of(data)
    ranges = line.arrays.get("range", np.full((len(line.x), 2, len(names)), np.nan))
    rows = data.arrays.get("branches", np.zeros((0, len(names) + 2)))
    rows = rows[np.isfinite(rows[:, -1])]
    kinds = [f"{'stable' if stable else 'unstable'} branch" for stable in rows[:, -1]]
    columns: dict[str, ArrayLike] = {
        p["x_param"]: np.r_[line.x, rows[:, -2]],
        "kind of row": [*line.kinds, *kinds],
    }
    for (i, name), (end, word) in itertools.product(enumerate(names), enumerate(("low", "high"))):
        columns[f"{name} {word}"] = np.r_[ranges[:, end, i], rows[:, i]]
    return columns


def on_click(p: Values, click: Click) -> Change:
    return cells.opening("phase", along_of)(p, click)
