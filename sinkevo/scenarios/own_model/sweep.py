"""The view "sweep": equilibria and attractors along one parameter, and the bifurcations between."""

import itertools

import numpy as np
from numpy.typing import ArrayLike

from sinkevo._errors import InputError
from sinkevo.declaration import MODEL, Action, Change, Click, Data, Number, Values, Work
from sinkevo.models.typed import course, window
from sinkevo.models.typed.equations import LARGEST_NUMBER, read
from sinkevo.models.typed.outcome import outcome
from sinkevo.models.typed.runs import kind_of
from sinkevo.models.typed.schedule import schedule
from sinkevo.models.typed.system import System
from sinkevo.scenarios.own_model import continuation
from sinkevo.scenarios.own_model.parameters import declared, page_controls, suited, system
from sinkevo.views import cells
from sinkevo.views.cells import Along
from sinkevo.views.sweep import Sweep, sweep

HINT = "Click to see the model run at that value."
DOTS = 48  # Generations of a map that are drawn at each value.

_CELLS, _MAP_CELLS = 33, 121
_WIDER = 5  # A widened range is so many times as wide.


def idle(p: Values) -> list[str]:
    return [p["x_param"], *["y_shown"] * (len(read(p[MODEL]).variables) < 2)]


def along_of(p: Values, count: int = 0) -> Along:
    model = read(p[MODEL])
    swept = next(
        one for one in (*declared(model), *page_controls(model)) if one.name == p["x_param"]
    )
    assert isinstance(swept, Number)
    return Along(
        swept, p["x_min"], p["x_max"], count or (_MAP_CELLS if kind_of(model).beat else _CELLS)
    )


def shown_of(p: Values) -> int:
    names = [one.name for one in read(p[MODEL]).variables]
    return names.index(p.get("y_shown", names[0]))


def compute(p: Values, work: Work) -> Data:
    model, along, shown = suited(p, "sweep").model, along_of(p), shown_of(p)
    if along.high - along.low < max(1e-6 * abs(along.high), 1e-30):
        raise InputError("The ends of the range (x_min, x_max) are too close.", "x_min", "x_max")
    line = sweep(
        work, _cell, p, along, halvings=0 if kind_of(model).beat else 3,
        follow=lambda cell: cell.arrays["range"][:, shown], kind=lambda cell: cell.facts["kind"],
    )  # fmt: skip
    ranges = line.arrays.get("range", np.zeros((len(line.x), 2, len(model.variables))))
    seen = np.nan_to_num(ranges[line.ticks].reshape(-1, len(model.variables)))
    middle = system({**p, along.name: (0.5 + 1e-3 / np.e) * (along.high - along.low) + along.low})
    swept = [*(one.name for one in model.parameters), "resident"].index(along.name)
    seen, span = np.vstack([seen, middle.start()]), (along.low, along.high)
    ends = [middle.at(swept, value) for value in continuation.probes(span)[[0, -1]].tolist()]
    positive = window.densities(ends[0], seen) & window.densities(ends[1], seen)
    low, high = window.fitted(middle, seen, positive)
    arrays, steady = {"low": low, "high": high}, all(schedule(one).steady for one in ends)
    if cells.PENDING in line.state:
        return line.data({}, arrays)
    found = continuation.Equilibria([], np.zeros((0, low.size + 2)), seen, whole=True)
    if steady:
        found = continuation.equilibria(work, middle, swept, span, seen, positive)
        arrays["low"], arrays["high"] = window.fitted(middle, found.seen, positive)
    arrays["branches"] = found.rows
    arrays["marks"] = np.reshape([one.point for one in found.bifurcations], (-1, low.size + 1))
    born = [one.point[-1] for one in found.bifurcations if one.onset == "supercritical"]
    cycles = continuation.cycles(work, middle, swept, span, line, born)
    summary = {
        "bifurcations": [one.point[-1] for one in found.bifurcations],
        "bifurcation_kind": [one.kind if one.confirmed else None for one in found.bifurcations],
        "bifurcation_onset": [one.onset for one in found.bifurcations],
        "cycle_bifurcations": [one.value for one in cycles],
        "cycle_bifurcation_kind": [one.kind for one in cycles],
    }
    beyond = []
    # Nobody chose a range that is only a slider's usual one, so it may stop short of the point.
    if steady and span == along.parameter.slider and not _ranged(p):
        wide = continuation.equilibria(work, middle, swept, _wider(*span), found.seen, positive)
        outside = (one for one in wide.bifurcations if not span[0] <= one.point[-1] <= span[1])
        beyond = [(one.kind, one.point[-1]) for one in outside if one.confirmed]
    loses = [one.loses for one in found.bifurcations]
    return line.data(summary, arrays, whole=found.whole, steady=steady, loses=loses, beyond=beyond)


def _ranged(p: Values) -> bool:
    """Whether the text gives the swept parameter's range."""
    parameters = read(p[MODEL]).parameters
    return all(one.span for one in parameters if one.name == p["x_param"])


def _wider(low: float, high: float) -> tuple[float, float]:
    """It does not cross 0, unless it did."""
    more = (_WIDER - 1) * (high - low) / (2 if low < 0 < high else 1)
    low, high = (
        low / _WIDER if low >= 0 else low - more,
        high / _WIDER if high <= 0 else high + more,
    )
    ends = (float(f"{end:.3g}") for end in np.clip([low, high], -LARGEST_NUMBER, LARGEST_NUMBER))
    return next(ends), next(ends)


def _widen(p: Values) -> Change:
    return Change(dict(zip(("x_min", "x_max"), _wider(p["x_min"], p["x_max"]), strict=True)))


WIDEN = Action("Widen the range", _widen)


def _cell(work: Work, p: Values) -> Data:
    return work.piece(cells.or_undecided, _attractor, system(p))


def _attractor(typed: System) -> Data:
    try:
        found = outcome(typed, thorough=False)
    except InputError:  # The start has no value here.
        return cells.undecided()
    kind, states = found.attractor.kind, found.attractor.states
    if kind == "unbounded":
        kind = "collapse" if course.collapse(found.past) else kind
        states = np.full((1, states.shape[1]), np.nan)
    arrays = {"range": np.array([states.min(axis=0), states.max(axis=0)])}
    if found.run.beat:
        arrays["dots"] = states[-np.arange(DOTS) % len(states)]
    return Data(arrays=arrays, facts={"kind": kind, "period": found.attractor.period})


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
