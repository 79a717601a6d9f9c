"""The numbers behind the plot: a column of mutants for each resident, computed in pieces."""

import time
from collections.abc import Callable
from typing import Any, Protocol

import numpy as np
from numpy.typing import ArrayLike

from sinkevo._errors import SolverError
from sinkevo.analysis.invasion import Selection
from sinkevo.declaration import Data, Work
from sinkevo.numerics.arrays import Floats
from sinkevo.plots.pip import Column, Grid

GRID = 101  # Residents across, and mutants up.

_CURVE = 201
_PIECE_SECONDS = 0.1  # Of processor time. It decides how the grid is cut up, not what it holds.

Span = tuple[float, float]


class Model(Protocol):
    """A frozen dataclass, since it is part of the cache's key."""

    def fitness(self, resident: float, mutants: Floats) -> Floats:
        """0 for a neutral mutant; NaN if no resident lives; SolverError if it cannot be settled."""


def compute(
    work: Work,
    model: Model,
    span: Span,
    pair: Span,
    *,
    block: int = GRID,
    accuracy: float = Selection.accuracy,
) -> Data:
    """The whole view, for the chosen `pair` (resident, mutant).

    A piece of work does up to `block` residents, and `accuracy` is the absolute error of fitness.
    The summary gains its singular strategies once the grid is full.
    """
    chosen = work.piece(_pair, model, span, *pair)
    traits = np.linspace(*span, GRID)
    grid = scan(work, _columns, (model, span, accuracy, block), traits, traits)
    summary, arrays = dict(chosen.summary), {**grid._asdict(), **chosen.arrays}
    if grid.finished:
        sloping = np.flatnonzero(grid.gradient != 0)  # An exact 0 lies inside a wider bracket.
        flips = np.flatnonzero(grid.gradient[sloping[:-1]] * grid.gradient[sloping[1:]] < 0)
        brackets = (sloping[flip : flip + 2] for flip in flips)
        parts = [
            work.piece(_strategies, model, span, accuracy, traits[ends], grid.gradient[ends])
            for ends in brackets
        ]
        found = [point for part in parts for point in part.facts["found"] or ()]
        summary["singular"] = [trait for trait, _ in found]
        summary["singular_class"] = [kind for _, kind in found]
        unsettled = sum(part.facts["found"] is None for part in parts)
        return Data(summary, arrays, {"unsettled_turns": unsettled})
    return Data(summary, arrays)


def scan(
    work: Work,
    columns: Callable[..., Data],
    args: tuple[Any, ...],
    residents: Floats,
    mutants: Floats,
) -> Grid:
    """The grid, with the columns that are not yet done left PENDING.

    The piece `columns(*args, residents, mutants)` does as many of the first residents as it has
    time for, and at least one. Its arrays are `fitness[resident, mutant]`, `gradient` and `state`.
    """

    def block(work: Work, traits: Floats) -> list[Data]:
        parts = []
        while traits.size:
            parts.append(work.piece(columns, *args, traits, mutants))
            traits = traits[parts[-1].arrays["state"].size :]
        return parts

    first = work.piece(columns, *args, residents, mutants)
    count = first.arrays["state"].size  # Often all; if not, a guide to the size of a block.
    starts = range(count, residents.size, count)
    rest = work.each(block, [residents[at : at + count] for at in starts])
    whole = {
        "fitness": np.full((residents.size, mutants.size), np.nan, first.arrays["fitness"].dtype),
        "gradient": np.full(residents.size, np.nan),
        "state": np.full(residents.size, Column.PENDING, np.int8),
    }
    for at, parts in zip((0, *starts), ([first], *rest), strict=True):
        for part in parts or ():
            end = at + part.arrays["state"].size
            for name, array in whole.items():
                array[at:end] = part.arrays[name]
            at = end
    return Grid(residents, mutants, whole["fitness"].T, whole["gradient"], whole["state"])


def grid_of(data: Data) -> Grid:
    """The grid that was stored as `Data(arrays=grid._asdict())`."""
    return Grid(*(data.arrays[name] for name in Grid._fields))


def table(data: Data) -> dict[str, ArrayLike]:
    grid = grid_of(data)
    return {
        "resident": np.repeat(grid.residents, grid.mutants.size),
        "mutant": np.tile(grid.mutants, grid.residents.size),
        "invasion_exponent": grid.fitness.T.ravel().astype(float),
    }


def _column(model: Model, resident: float, mutants: Floats) -> tuple[Floats, Column]:
    try:
        values = model.fitness(resident, mutants)
    except SolverError:
        return np.full(mutants.size, np.nan), Column.UNSETTLED
    return values, Column.ABSENT if np.isnan(values).all() else Column.KNOWN


def _columns(
    model: Model, span: Span, accuracy: float, block: int, residents: Floats, mutants: Floats
) -> Data:
    selection = Selection(model.fitness, span, accuracy)
    rows: list[tuple[Floats, float, Column]] = []
    deadline = time.thread_time() + _PIECE_SECONDS
    for resident in residents[:block].tolist():
        if rows and time.thread_time() > deadline:
            break
        values, state = _column(model, resident, np.r_[mutants, selection.neighbours(resident)])
        fitness, near = np.split(np.where(abs(values) <= accuracy, 0, values), [mutants.size])
        rows.append((fitness, selection.slope(resident, near), state))
    names = ("fitness", "gradient", "state")
    return Data(arrays=dict(zip(names, map(np.array, zip(*rows, strict=True)), strict=True)))


def _strategies(model: Model, span: Span, accuracy: float, ends: Floats, gradient: Floats) -> Data:
    try:
        found = Selection(model.fitness, span, accuracy).strategies(ends, gradient)
    except SolverError:
        return Data(facts={"found": None})
    return Data(facts={"found": found})


def _pair(model: Model, span: Span, resident: float, mutant: float) -> Data:
    mutants = np.unique(np.r_[np.linspace(*span, _CURVE), resident, mutant])
    curve, _ = _column(model, resident, mutants)
    exponent = float(curve[np.searchsorted(mutants, mutant)])
    return Data({"invasion_exponent": exponent}, {"curve_mutants": mutants, "curve": curve})
