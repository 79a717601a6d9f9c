"""The view "coevolution": the plane of two species' traits, and where evolution leads in it."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from sinkevo._errors import SolverError
from sinkevo.analysis import coevolution
from sinkevo.analysis.pairs import guesses
from sinkevo.declaration import MODEL, Change, Click, Data, Values, Work
from sinkevo.models.typed.coevolution import TwoSpecies
from sinkevo.models.typed.equations import read, usual_trait
from sinkevo.numerics.arrays import Floats
from sinkevo.plots.regions import spread
from sinkevo.scenarios.own_model.parameters import residents, suited

HINT = "Click to start evolution from there."
LIVING, ABSENT, UNSETTLED = range(3)  # At a node.

_NODES = 21  # Along each axis. Every fourth is computed first, and then every second.
_A_PIECE = 3
_MOST_GUESSES, _MOST_CHECKS = 10, 12
_SAME = 2e-3  # Shares of a trait's range, as all distances here.
_VAGUEST = 0.1  # The error of a point that is still reported.


def compute(p: Values, work: Work) -> Data:
    model = TwoSpecies.of(suited(p, "coevolution"))
    rows, arrays = np.full((_NODES, _NODES, 9), np.nan), dict[str, Any]()
    for stride in (4, 2, 1):
        wanted = stride * np.argwhere(np.isnan(rows[::stride, ::stride, -1]))
        groups = np.array_split(wanted, len(wanted) // _A_PIECE)
        parts = work.each(lambda work, at: work.piece(_nodes, model, at / (_NODES - 1)), groups)
        if None in parts:
            return Data(arrays=arrays)
        rows[tuple(wanted.T)] = np.vstack([part.arrays["rows"] for part in parts if part])
        arrays = _field(rows[::stride, ::stride])
    patient = TwoSpecies(replace(model.system, patience=model.system.patience + 1))
    turning = np.where(
        arrays["clear"].any(axis=(1, 2), where=arrays["state"] == LIVING)[:, None, None],
        arrays["gradient"],
        0,
    )
    tried = guesses(np.linspace(0, 1, _NODES), turning)[:_MOST_GUESSES]
    rests = work.each(lambda work, guess: work.piece(_rest, patient, np.array(guess)), tried)
    start = (
        np.array([p[name] for name in residents(read(p[MODEL]))]) - model.spans[:, 0]
    ) / np.ptp(model.spans, axis=1)
    (course,) = work.each(lambda work, _: _course(work, model, patient, arrays, start), [None])
    if course is None or None in rests:
        return Data(arrays=arrays)
    points: list[dict[str, Any]] = []
    for one in (dict(rest.facts) for rest in (*rests, course) if rest and "shares" in rest.facts):
        inside = min(one["shares"]) > 0 and max(one["shares"]) < 1
        if inside and not any(_is_same(one, other) for other in points):
            points.append(one)
    points.sort(key=lambda one: np.round(one["shares"], 6).tolist())
    summary = {
        "singular": [one["traits"] for one in points],
        "singular_peak": [one["peak"] for one in points],
        "singular_attracts": [one["attracts"] for one in points],
        "singular_error": [one["error"] for one in points],
        "end_pair": course.facts["traits"] if course.facts["end"] == "rest" else None,
    }
    facts = {"course": dict(course.facts), "unsettled": int((arrays["state"] == UNSETTLED).sum())}
    return Data(summary, arrays | {"path": model.traits(course.arrays["path"])}, facts)


def _nodes(model: TwoSpecies, shares: Floats) -> Data:
    """Rows of the `Forces`, and the node's state."""
    rows = np.full((len(shares), 9), np.nan)
    for row, at in zip(rows, shares, strict=True):
        try:
            row[:-1] = np.ravel(model.forces(at))
            row[-1] = ABSENT if np.isnan(row[0]) else LIVING
        except SolverError:
            row[-1] = UNSETTLED
    return Data(arrays={"rows": rows})


def _field(rows: Floats) -> dict[str, Any]:
    """Arrays [species, across, up]. The speed goes on beyond where both live."""
    columns = np.moveaxis(rows, -1, 0).copy()
    gradient, error, clear, numbers = np.split(columns[:-1], 4)
    living, speed = columns[-1] == LIVING, np.zeros(gradient.shape)
    if living.any():
        speed = np.array(
            [spread(one, living) for one in numbers * np.where(error > 0, gradient, clear)]
        )
    return {
        "gradient": gradient,
        "error": error,
        "clear": clear,
        "speed": speed,
        "state": columns[-1],
    }


def _rest(model: TwoSpecies, guess: Floats) -> Data:
    try:
        rest = coevolution.rest_near(model.forces, guess)
        if rest is None or rest.error.max() > _VAGUEST:
            return Data()
        free = [not held for held in rest.held]
        peak = [model.on_peak(i, rest.traits) if free[i] else None for i in range(2)]
        invaded = [model.invaded(i, rest.traits) for i in range(2)]
    except SolverError:
        return Data()
    traits, widths = model.traits(rest.traits), np.ptp(model.spans, axis=1)
    facts = {
        "shares": rest.traits, "traits": np.where(np.abs(traits) < 1e-9 * widths, 0.0, traits),
        "blur": rest.error, "error": rest.error * widths, "held": rest.held,
        "attracts": rest.attracts, "peak": peak, "invaded": invaded,
    }  # fmt: skip
    return Data(facts=facts)


def _is_same(one: dict[str, Any], other: dict[str, Any]) -> bool:
    gaps = np.abs(np.subtract(one["shares"], other["shares"]))
    return bool((gaps < _SAME + 3 * np.add(one["blur"], other["blur"])).all())


def _path(speed: Floats, start: Floats) -> Data:
    rows, stops = coevolution.path(speed, start)
    return Data(arrays={"path": rows}, facts={"stops": stops})


def _course(
    work: Work, model: TwoSpecies, patient: TwoSpecies, field: dict[str, Any], start: Floats
) -> Data:
    """The path runs between the nodes. Its end, and wherever it nears a node at which a species
    is missing, are then tried on the model itself. A coarser grid must not lead elsewhere."""
    found = work.piece(_path, field["speed"], start)
    rows = found.arrays["path"]
    near = np.flatnonzero(coevolution.between(1.0 * (field["state"] != LIVING), *rows.T) > 0)
    for at in (
        0,
        *near[np.unique(np.linspace(0, near.size - 1, _MOST_CHECKS * bool(near.size), dtype=int))],
    ):
        if (state := work.piece(_nodes, model, rows[at : at + 1]).arrays["rows"][0, -1]) != LIVING:
            end = "unsettled" if state == UNSETTLED else "lost" if at else "absent"
            return Data(arrays={"path": rows[: at + 1]}, facts={"end": end})
    if not np.nan_to_num(field["clear"]).any():
        return Data(arrays={"path": rows[:1]}, facts={"end": "neutral"})
    coarse = work.piece(_path, field["speed"][:, ::2, ::2], start)
    if not found.facts["stops"]:
        return Data(
            arrays=found.arrays, facts={"end": "unsettled" if coarse.facts["stops"] else "cycle"}
        )
    rest, other = (
        dict(work.piece(_rest, patient, one.arrays["path"][-1]).facts) for one in (found, coarse)
    )
    close = (
        rest and (np.abs(rest["shares"] - rows[-1]) < 2 / _NODES + 3 * np.array(rest["blur"])).all()
    )
    if not close or not (rest["attracts"] or np.abs(start - rest["shares"]).max() < 1e-9):
        return Data(arrays=found.arrays, facts={"end": "unsettled"})
    if other and other["attracts"] and coarse.facts["stops"] and not _is_same(rest, other):
        return Data(arrays=found.arrays, facts={"end": "divide"})
    return Data(
        arrays={"path": np.vstack([rows[:-1], rest["shares"]])}, facts=rest | {"end": "rest"}
    )


def table(p: Values, data: Data) -> dict[str, ArrayLike]:
    """Gradients are per unit of the trait."""
    traits, count = read(p[MODEL]).traits, len(data.arrays["state"])
    low, high = np.array([one.span for one in traits]).T
    nodes = np.meshgrid(*np.linspace(low, high, count).T, indexing="ij")
    columns: dict[str, ArrayLike] = {
        one.name: at.ravel() for one, at in zip(traits, nodes, strict=True)
    }
    for key, word in (("gradient", "gradient"), ("error", "gradient error")):
        for one, at, values in zip(traits, nodes, data.arrays[key], strict=True):
            columns[f"{one.name} {word}"] = values.ravel() / np.ptp(at)
    return columns


def on_click(p: Values, click: Click) -> Change:
    model, values = read(p[MODEL]), {}
    for name, one, at in zip(residents(model), model.traits, (click.x, click.y), strict=False):
        low, high = span = one.span or (0, 1)
        values[name] = min(max(usual_trait(span, (at - low) / (high - low)), low), high)
    return Change(values)
