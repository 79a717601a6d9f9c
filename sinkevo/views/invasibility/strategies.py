"""The singular strategies of a plot: between its columns, and wherever those may hide one.

They can hide one beside the edge of viability, on an island of it, or at the low end of a range of
many decades. More residents are tried there.
"""

from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from sinkevo._errors import SolverError
from sinkevo.analysis.invasion import Selection
from sinkevo.declaration import Data, Work
from sinkevo.numerics.arrays import Floats
from sinkevo.plots.pip import Column, Grid

Span = tuple[float, float]

_HALVINGS = 14  # Of the cell that holds an edge.
_MOST_EDGES, _MOST_FLIPS = 6, 10
_FINER = 7  # Residents in each cell, if none of the grid's can live.
_A_DECADE = 6  # Residents.
_A_PIECE = 4
_ALMOST_NONE = 1e-5  # Of the range.
_JUMP = 100  # A gradient that foretells so many times the next mutant's fitness is no slope.


class Model(Protocol):
    """A frozen dataclass, since it is part of the cache's key.

    If its fitness is an average it has `batches` too, with the same arguments: see `Selection`.
    """

    def fitness(self, resident: float, mutants: Floats) -> Floats:
        """0 for a neutral mutant; NaN if no resident lives; SolverError if it cannot be settled."""


class Survey(NamedTuple):
    """Every resident that was tried, ascending."""

    traits: Floats
    gradient: Floats
    state: NDArray[np.int8]


def selection_in(model: Model, span: Span, accuracy: float = Selection.accuracy) -> Selection:
    return Selection(getattr(model, "batches", model.fitness), span, accuracy)


def column(selection: Selection, resident: float, mutants: Floats) -> tuple[Floats, float, Column]:
    """The fitness [batch, mutant], the selection gradient, and what is known of this resident."""
    try:
        values = selection.fitness(resident, np.r_[mutants, selection.neighbours(resident)])
        fitness, near = np.split(np.atleast_2d(values), [mutants.size], axis=1)
        if np.isnan(values).all():
            return fitness, np.nan, Column.ABSENT
        return fitness, selection.local(resident, near).gradient, Column.KNOWN
    except SolverError:
        return np.full((1, mutants.size), np.nan), np.nan, Column.UNSETTLED


def survey_of(data: Data) -> Survey:
    return Survey(*(data.arrays[f"tried_{name}"] for name in Survey._fields))


def singular_strategies(work: Work, model: Model, span: Span, accuracy: float, grid: Grid) -> Data:
    """For a finished grid."""
    args, tried = (model, span, accuracy), Survey(grid.residents, grid.gradient, grid.state)
    extra = _more_residents(grid)
    groups = (extra[at : at + _A_PIECE] for at in range(0, extra.size, _A_PIECE))
    tried = _joined(tried, [work.piece(_residents, *args, group) for group in groups])
    living, absent = tried.state == Column.KNOWN, tried.state == Column.ABSENT
    edges = [(i, i + 1) for i in np.flatnonzero(living[:-1] & absent[1:])]
    edges += [(i + 1, i) for i in np.flatnonzero(absent[:-1] & living[1:])]
    ends = (tried.traits[list(edge)].tolist() for edge in edges[:_MOST_EDGES])
    tried = _joined(tried, [work.piece(_edge, *args, *pair) for pair in ends])
    sloping = np.flatnonzero(tried.gradient != 0)  # An exact 0 lies inside a wider bracket.
    sloping = sloping[sloping > 0] if _ALMOST_NONE * span[1] in extra else sloping
    signs = np.sign(tried.gradient[sloping])
    brackets = [sloping[flip : flip + 2] for flip in np.flatnonzero(signs[:-1] * signs[1:] < 0)]
    parts = [
        work.piece(_strategies, *args, tried.traits[pair], tried.gradient[pair])
        for pair in brackets[:_MOST_FLIPS]
    ]
    found = [point for part in parts for point in part.facts["found"]]
    return Data(
        {"singular": [at for at, _ in found], "singular_class": [kind for _, kind in found]},
        {f"tried_{name}": array for name, array in tried._asdict().items()},
        {"unsettled_turns": len(brackets) - len(found)},
    )


def _more_residents(grid: Grid) -> Floats:
    low, high, count = grid.residents[0], grid.residents[-1], grid.residents.size
    extra, knee = np.zeros(0), grid.residents[3]
    if 0 < low < knee / 4:
        extra = np.geomspace(low, knee, int(_A_DECADE * np.log10(knee / low)) + 2)[1:-1]
    # To have none of a trait is a case apart, so the resident just above 0 stands in for that one.
    jumps = abs(grid.gradient[0] * grid.mutants[1]) > _JUMP * abs(grid.fitness[1, 0])
    if low == 0 and (jumps or grid.gradient[0] * grid.gradient[1] < 0):
        extra = np.array([_ALMOST_NONE * high])
    if (grid.state == Column.ABSENT).all():
        extra = np.r_[extra, np.linspace(low, high, _FINER * (count - 1) + 1)]
    return extra


def _joined(tried: Survey, parts: list[Data]) -> Survey:
    rows = np.vstack([np.column_stack(tried), *(part.arrays["rows"] for part in parts)])
    traits, gradient, state = rows[np.unique(rows[:, 0], return_index=True)[1]].T
    return Survey(traits, gradient, state.astype(np.int8))


def _row(selection: Selection, resident: float) -> tuple[float, float, Column]:
    return resident, *column(selection, resident, np.zeros(0))[1:]


def _residents(model: Model, span: Span, accuracy: float, traits: Floats) -> Data:
    selection = selection_in(model, span, accuracy)
    return Data(arrays={"rows": np.array([_row(selection, at) for at in traits.tolist()])})


def _edge(model: Model, span: Span, accuracy: float, inside: float, outside: float) -> Data:
    """Residents ever closer to the edge of viability, for as long as they can be settled."""
    selection, rows = selection_in(model, span, accuracy), []
    for _ in range(_HALVINGS):
        row = _row(selection, middle := (inside + outside) / 2)
        if row[-1] == Column.UNSETTLED:
            break
        rows.append(row)
        inside, outside = (middle, outside) if row[-1] == Column.KNOWN else (inside, middle)
    return Data(arrays={"rows": np.reshape(rows, (-1, 3))})


def _strategies(model: Model, span: Span, accuracy: float, ends: Floats, gradient: Floats) -> Data:
    try:
        return Data(facts={"found": selection_in(model, span, accuracy).strategies(ends, gradient)})
    except SolverError:
        return Data(facts={"found": []})
