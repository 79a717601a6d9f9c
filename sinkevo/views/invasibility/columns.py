"""The numbers behind the plot: a column of mutants for each resident, computed in pieces."""

import time
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from sinkevo.analysis.invasion import Selection, standard_error
from sinkevo.declaration import Data, Work
from sinkevo.numerics.arrays import Floats
from sinkevo.plots.pip import Column, Grid
from sinkevo.views.invasibility.strategies import (
    Model,
    Span,
    column,
    selection_in,
    singular_strategies,
)

GRID = 101  # Residents across, and mutants up.

_CURVE = 201
_PIECE_SECONDS = 0.1  # Of processor time. It decides how the grid is cut up, not what it holds.


def compute(
    work: Work,
    model: Model,
    span: Span,
    pair: Span,
    *,
    block: int = GRID,
    accuracy: float = Selection.accuracy,
    draft: bool = False,
) -> Data:
    """The whole view, for the chosen `pair` (resident, mutant).

    A piece of work does up to `block` residents, and `accuracy` is the absolute error of fitness.
    The summary gains its singular strategies once the grid is full, unless it is a `draft`.
    """
    chosen = work.piece(_pair, model, span, *pair)
    traits = np.linspace(*span, GRID)
    grid = scan(work, _columns, (model, span, accuracy, block), traits, traits)
    summary, arrays = dict(chosen.summary), {**grid._asdict(), **chosen.arrays}
    if draft or not grid.finished:
        return Data(summary, arrays, chosen.facts)
    found = singular_strategies(work, model, span, accuracy, grid)
    return Data(
        {**summary, **found.summary}, {**arrays, **found.arrays}, {**chosen.facts, **found.facts}
    )


def scan(
    work: Work,
    columns: Callable[..., Data],
    args: tuple[Any, ...],
    residents: Floats,
    mutants: Floats,
) -> Grid:
    """The grid, with the columns that are not yet done left PENDING.

    The piece `columns(*args, residents, mutants)` does as many of the first residents as it has
    time for, and at least one. Its arrays are `fitness[resident, mutant]`, `gradient` and `state`;
    and if fitness is an average, its `error`.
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
    if "error" in first.arrays:
        whole["error"] = np.zeros(whole["fitness"].shape, np.float32)
    for at, parts in zip((0, *starts), ([first], *rest), strict=True):
        for part in parts or ():
            end = at + part.arrays["state"].size
            for name, array in whole.items():
                array[at:end] = part.arrays[name]
            at = end
    error = whole["error"].T if "error" in whole and whole["error"].any() else np.zeros((0, 0))
    return Grid(residents, mutants, whole["fitness"].T, whole["gradient"], whole["state"], error)


def grid_of(data: Data) -> Grid:
    """The grid that was stored as `Data(arrays=grid._asdict())`."""
    return Grid(*(data.arrays[name] for name in Grid._fields if name in data.arrays))


def table(data: Data) -> dict[str, ArrayLike]:
    grid = grid_of(data)
    columns: dict[str, ArrayLike] = {
        "resident": np.repeat(grid.residents, grid.mutants.size),
        "mutant": np.tile(grid.mutants, grid.residents.size),
        "invasion_exponent": grid.fitness.T.ravel().astype(float),
    }
    if grid.error.size:
        columns["invasion_error"] = grid.error.T.ravel().astype(float)
    return columns


def _columns(
    model: Model, span: Span, accuracy: float, block: int, residents: Floats, mutants: Floats
) -> Data:
    selection = selection_in(model, span, accuracy)
    rows: list[tuple[Floats, float, Column, Floats]] = []
    deadline = time.thread_time() + _PIECE_SECONDS
    for resident in residents[:block].tolist():
        if rows and time.thread_time() > deadline:
            break
        batches, gradient, state = column(selection, resident, mutants)
        fitness = batches.mean(axis=0)
        error = np.nan_to_num(standard_error(batches))
        error = np.where(error <= accuracy, 0, error).astype(np.float32)
        rows.append((np.where(abs(fitness) <= accuracy, 0, fitness), gradient, state, error))
    names = ("fitness", "gradient", "state", "error")
    return Data(arrays=dict(zip(names, map(np.array, zip(*rows, strict=True)), strict=True)))


def _pair(model: Model, span: Span, resident: float, mutant: float) -> Data:
    mutants = np.unique(np.r_[np.linspace(*span, _CURVE), resident, mutant])
    batches, _, state = column(selection_in(model, span), resident, mutants)
    curve, chosen = batches.mean(axis=0), np.searchsorted(mutants, mutant)
    return Data(
        {"invasion_exponent": float(curve[chosen])}, {"curve_mutants": mutants, "curve": curve},
        {"error": standard_error(batches)[chosen], "chosen_state": int(state)},
    )  # fmt: skip
