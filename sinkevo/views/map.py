"""A map: the outcome over two parameters, sharpened along its boundaries and drawn as regions.

    def compute(p, work):
        chart = survey(work, cell, p, GAMMAS(p), SPEEDS(p), kind=lambda c: c.summary["status"])
        return chart.data({"status": chart.table("status")})

    def draw(p, data):
        picture = Picture()
        Map.of(data).draw(add_panel(picture, "main", GAMMAS(p), SPEEDS(p)), REGIONS)

Summaries hold the even grid alone. Tables are indexed [y][x].
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sinkevo.declaration import Data, Rule, Values, Work
from sinkevo.numerics.arrays import Floats
from sinkevo.plots import Panel, Picture, Region
from sinkevo.plots.regions import draw_regions, spread
from sinkevo.views import cells
from sinkevo.views.cells import GAP_KINDS, GAP_REGIONS, PENDING, UNDECIDED, Along, Cell, States

Kinds = NDArray[np.object_]


@dataclass(frozen=True, eq=False)
class Map:
    x: Floats  # The lattice on which the regions are known: the grid, halved some times.
    y: Floats
    kinds: Kinds  # What `kind` said at each of its nodes, or one of GAP_KINDS.
    state: States  # Of the even grid.
    columns: Mapping[str, list[Any]] = field(default_factory=dict)  # Its cells' entries, flat.

    def table(self, key: str, *, undecided: Any = None) -> list[list[Any]]:
        """An entry at each cell of the even grid, for a summary. None where it is missing."""
        column = self.columns.get(key, [None] * self.state.size)
        flat = [
            undecided if s == UNDECIDED else v for s, v in zip(self.state.flat, column, strict=True)
        ]
        width = self.state.shape[1]
        return [flat[start : start + width] for start in range(0, len(flat), width)]

    def shares(self) -> dict[str, float]:
        """The share of the map's area that each kind with a result holds, the largest first."""
        weights = np.outer(*(np.r_[0.5, np.ones(n - 2), 0.5] for n in self.kinds.shape))
        found = set(self.kinds.ravel().tolist()) - set(GAP_KINDS.values())
        areas = {kind: float(weights[self.kinds == kind].sum()) for kind in sorted(found)}
        total = sum(areas.values())
        return {kind: areas[kind] / total for kind in sorted(areas, key=lambda k: -areas[k])}

    def draw(self, panel: Panel, regions: Mapping[str, Region]) -> None:
        """Kinds with the same Region are drawn as one. Gaps are hatched and named."""
        draw_regions(panel, self.x, self.y, self.kinds, GAP_REGIONS | dict(regions))

    def data(
        self, summary: Mapping[str, Any], arrays: Mapping[str, Any] | None = None, **facts: Any
    ) -> Data:
        """A view's Data, from which `of` reads the regions and the state back."""
        flat = self.kinds.ravel().tolist()
        numbers = {kind: code for code, kind in enumerate(sorted(set(flat)))}
        codes = np.fromiter(map(numbers.__getitem__, flat), np.int8).reshape(self.kinds.shape)
        own: dict[str, Any] = {
            "x": self.x,
            "y": self.y,
            "codes": codes,
            "state": self.state,
        }
        return Data(summary, {**own, **(arrays or {})}, {"kinds": [*map(str, numbers)]} | facts)

    @classmethod
    def of(cls, data: Data) -> "Map":
        kinds = np.array(data.facts["kinds"], object)[data.arrays["codes"]]
        return cls(data.arrays["x"], data.arrays["y"], kinds, data.arrays["state"])


def add_panel(picture: Picture, name: str, across: Along, up: Along, title: str = "") -> Panel:
    return picture.panel(name, across.axis(showgrid=False), up.axis(showgrid=False), title)


def survey(
    work: Work,
    cell: Cell,
    p: Values,
    across: Along,
    up: Along,
    *,
    kind: Callable[[Data], str],
    halvings: int = 2,
    probe: Cell | None = None,
    rules: Sequence[Rule] = (),
) -> Map:
    """`cell(work, p)` over the grid, from coarse to fine, and then along the boundaries.

    Each halving doubles the resolution there. `probe` is a cheaper cell for that, which need only
    give what `kind` reads. A cell is OUTSIDE if it breaks a swept parameter's limits or a rule.
    """

    def kinds_at(steps: ArrayLike, task: Cell) -> tuple[States, list[Data | None], Kinds]:
        states, results = cells.evaluate(work, task, p, [up, across], steps, rules)
        pairs = zip(states.tolist(), results, strict=True)
        return states, results, np.array([kind(d) if d else GAP_KINDS[s] for s, d in pairs], object)

    shape = up.count, across.count
    order = np.array(cells.coarse_to_fine(shape))
    back = np.argsort(order @ [across.count, 1])
    states, results, found = kinds_at(order, cell)
    state, kinds = states[back].reshape(shape), found[back].reshape(shape)
    if PENDING in state:
        # A cell that is outside the limits is known at once, and says nothing of its neighbours.
        kinds = np.where(state == PENDING, spread(kinds, state == cells.DONE), kinds)
    else:
        kinds = _sharpened(kinds, lambda steps: kinds_at(steps, probe or cell)[2], halvings)
    columns = cells.entries([results[i] for i in back])
    return Map(*_lattice(across, up, kinds), kinds, state, columns)


def traced(
    classify: Callable[[Floats, Floats], ArrayLike], across: Along, up: Along, *, halvings: int = 3
) -> Map:
    """The map of a formula: `classify(x, y)` gives the kinds at many points at once."""

    def kinds_at(steps: Floats) -> Kinds:
        return np.asarray(classify(across.at(steps[:, 1]), up.at(steps[:, 0])), object)

    shape = up.count, across.count
    kinds = _sharpened(
        kinds_at(np.argwhere(np.ones(shape)).astype(float)).reshape(shape), kinds_at, halvings
    )
    return Map(*_lattice(across, up, kinds), kinds, np.zeros(shape, np.int8))


def _lattice(across: Along, up: Along, kinds: Kinds) -> tuple[Floats, Floats]:
    rows, columns = kinds.shape
    return across.at(np.linspace(0, across.count - 1, columns)), up.at(
        np.linspace(0, up.count - 1, rows)
    )


def _sharpened(kinds: Kinds, kinds_at: Callable[[Floats], Kinds], halvings: int) -> Kinds:
    """Halve the lattice, guess each new node from a neighbour, and check those beside a boundary.

    Checking can move a boundary, so it goes on until both its sides are known. Thus it follows a
    thin region between the nodes of the grid, but misses an island that holds none of them.
    """
    known = np.ones(kinds.shape, bool)
    for level in range(1, halvings + 1):
        # Guessing from below and from above in turn keeps an unchecked boundary in the middle.
        kept = slice(None, -1) if level % 2 else slice(1, None)
        kinds = kinds.repeat(2, axis=0).repeat(2, axis=1)[kept, kept]
        known, coarse = np.zeros(kinds.shape, bool), known
        known[::2, ::2] = coarse
        while (wanted := _beside_a_boundary(kinds) & ~known).any():
            found = kinds_at(np.argwhere(wanted) / 2**level)
            # Solvers often give up just at a boundary, where the guess is as good as it gets.
            unsure = (found == GAP_KINDS[PENDING]) | (found == GAP_KINDS[UNDECIDED])
            kinds[wanted], known[wanted] = np.where(unsure, kinds[wanted], found), True
            if GAP_KINDS[PENDING] in found:
                return kinds
    return kinds


def _beside_a_boundary(kinds: Kinds) -> NDArray[np.bool_]:
    beside = np.zeros(kinds.shape, bool)
    for table, marks in ((kinds, beside), (kinds.T, beside.T)):
        unlike = table[1:] != table[:-1]
        marks[1:] |= unlike
        marks[:-1] |= unlike
    return beside
