"""A sweep: cells along one parameter, with more of them where a curve bends or the outcome changes.

    def compute(p, work):
        line = sweep(work, cell, p, GAMMAS(p), follow=lambda c: [c.summary["N_min"]])
        return line.data({"gammas": GAMMAS(p).ticks, "N_min": line.table("N_min")})

    def draw(p, data):
        line = Sweep.of(data)
        panel.line(line.x, line["N_min"])

Summaries hold the even grid alone; pictures get every point.
"""

import itertools
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sinkevo.declaration import Data, Rule, Values, Work
from sinkevo.numerics.arrays import Floats
from sinkevo.plots import Panel, Region
from sinkevo.plots.regions import draw_stretches
from sinkevo.views import cells
from sinkevo.views.cells import GAP_KINDS, GAP_REGIONS, PENDING, Along, Cell, States

_BEND = 0.004  # A point may lie this share of its curve's range off the chord of its neighbours.
_SWITCH_WIDTH = 0.001  # Of the range.
_FLAT = 1e-6  # A curve that varies by less than this share of its size has no bends.


@dataclass(frozen=True, eq=False)
class Sweep:
    """The points that are no longer PENDING, in ascending order."""

    x: Floats
    kinds: list[str]  # Of each point: what `kind` said, or one of GAP_KINDS.
    columns: Mapping[str, list[Any]]  # The cells' summaries and facts; None where there is none.
    arrays: Mapping[str, NDArray[Any]]  # The cells' arrays, stacked; NaN where there is none.
    state: States  # Of the even grid.
    ticks: NDArray[np.int_]  # Which points are those of the grid that are not PENDING.

    def __getitem__(self, key: str) -> Floats:
        """A number at every point, for drawing. NaN where it is missing."""
        return np.array(self.column(key), float)

    def column(self, key: str) -> list[Any]:
        return self.columns.get(key, [None] * self.x.size)

    def table(self, key: str, *, undecided: Any = None) -> list[Any]:
        """An entry at each value of the even grid, for a summary. None where it is missing."""
        column, points = self.column(key), iter(self.ticks)
        found = [None if state == PENDING else column[next(points)] for state in self.state]
        return [
            undecided if s == cells.UNDECIDED else v for s, v in zip(self.state, found, strict=True)
        ]

    def stretches(self) -> list[tuple[float, float, str]]:
        """(start, end, kind) of each run of one kind. Runs meet halfway between their points."""
        borders = np.r_[self.x[:1], (self.x[1:] + self.x[:-1]) / 2, self.x[-1:]].tolist()
        found, start = [], 0
        for kind, run in itertools.groupby(self.kinds):
            end = start + len(list(run))
            found.append((borders[start], borders[end], kind))
            start = end
        return found

    def succession(self, phrases: Mapping[str, str]) -> list[str]:
        """The phrase for each kind in turn, passing over those that have none."""
        known = (kind for kind in self.kinds if kind in phrases)
        return [phrases[kind] for kind, _ in itertools.groupby(known)]

    def draw_stretches(
        self, panel: Panel, regions: Mapping[str, Region], *, named: bool = True, up: float = 1.0
    ) -> None:
        """Shade and name the stretches, and any gaps. Call it before drawing the curves."""
        looks = GAP_REGIONS | dict(regions)
        shown = [(a, b, looks.get(kind, Region(""))) for a, b, kind in self.stretches()]
        bare = [(a, b, Region("", look.color, look.pattern)) for a, b, look in shown]
        draw_stretches(panel, shown if named else bare, up=up)

    def data(
        self, summary: Mapping[str, Any], arrays: Mapping[str, Any] | None = None, **facts: Any
    ) -> Data:
        """A view's Data, from which `of` reads this sweep back."""
        own: dict[str, Any] = {"x": self.x, "state": self.state, "ticks": self.ticks}
        stacks = {f"cell_{name}": stack for name, stack in self.arrays.items()}
        points = {"kinds": self.kinds, "columns": self.columns}
        return Data(summary, {**own, **stacks, **(arrays or {})}, points | facts)

    @classmethod
    def of(cls, data: Data) -> "Sweep":
        arrays, facts = data.arrays, data.facts
        stacks = {k.removeprefix("cell_"): v for k, v in arrays.items() if k.startswith("cell_")}
        grid = arrays["state"], arrays["ticks"]
        return cls(arrays["x"], facts["kinds"], facts["columns"], stacks, *grid)


def sweep(
    work: Work,
    cell: Cell,
    p: Values,
    along: Along,
    *,
    follow: Callable[[Data], ArrayLike] | None = None,
    kind: Callable[[Data], str] | None = None,
    halvings: int = 3,
    rules: Sequence[Rule] = (),
) -> Sweep:
    """`cell(work, p)` at each tick, from coarse to fine, and then between them.

    A step is halved, up to `halvings` times, where `kind` changes or one of the numbers that
    `follow` gives bends. Give those as they are drawn: as logarithms, for a logarithmic axis.
    A cell is OUTSIDE if it breaks the swept parameter's limits or one of `rules`.
    """
    found: dict[float, tuple[str, Data | None]] = {}

    def add(steps: Sequence[float]) -> States:
        states, results = cells.evaluate(work, cell, p, [along], steps, rules)
        for step, state, data in zip(steps, states.tolist(), results, strict=True):
            if state != PENDING:
                named = GAP_KINDS[state] if data is None else kind(data) if kind else ""
                found[step] = named, data
        return states

    order = [index for (index,) in cells.coarse_to_fine((along.count,))]
    state = np.empty(along.count, np.int8)
    state[order] = latest = add(order)
    for _ in range(halvings):
        if PENDING in latest or not (wanted := _midpoints(found, follow)):
            break
        latest = add(wanted)
    return _assembled(along, found, state)


def quick_sweep(
    point: Callable[[float], Mapping[str, Any]], along: Along, follow: Sequence[str], halvings: int
) -> Sweep:
    """A `sweep` of a formula so cheap that all of it is one piece of work.

    Steps are halved where one of the entries of `point` that `follow` names bends.
    """
    found: dict[float, tuple[str, Data | None]] = {}
    steps: Sequence[float] = range(along.count)
    for halving in range(halvings + 1):
        if halving:
            steps = _midpoints(found, lambda data: [data.summary[key] for key in follow])
        places = zip(steps, along.at(steps).tolist(), strict=True)
        found |= {step: ("", Data(point(x))) for step, x in places}
    return _assembled(along, found, np.full(along.count, cells.DONE, np.int8))


def switches(
    work: Work, cell: Cell, p: Values, along: Along, key: str, grid: Sequence[str | None]
) -> list[tuple[float, str]]:
    """Where the summary's `key` changes between neighbours on the `grid`, and to what."""
    width = _SWITCH_WIDTH * (along.high - along.low)

    def bisect(work: Work, bracket: tuple[Any, Any]) -> list[tuple[float, str]]:
        (low, below), (high, above) = bracket
        if below == above:
            return []
        # An undecided midpoint is stepped around. A third outcome there makes two switches.
        for fraction in (0.5, 0.3, 0.7) if high - low > width else ():
            at = low + fraction * (high - low)
            if not cells.is_undecided(found := cell(work, {**p, along.name: at})):
                middle = (at, found.summary[key])
                return bisect(work, (bracket[0], middle)) + bisect(work, (middle, bracket[1]))
        return [((low + high) / 2, above)] if high - low <= 10 * width else []

    known = [one for one in zip(along.ticks.tolist(), grid, strict=True) if one[1]]
    brackets = [pair for pair in itertools.pairwise(known) if pair[0][1] != pair[1][1]]
    return [one for found in work.each(bisect, brackets) for one in found or ()]


def _assembled(
    along: Along, found: Mapping[float, tuple[str, Data | None]], state: States
) -> Sweep:
    steps = sorted(found)
    results = [found[step][1] for step in steps]
    return Sweep(
        along.at(steps),
        [found[step][0] for step in steps],
        cells.entries(results),
        _stacked(results),
        state,
        np.flatnonzero(np.mod(steps, 1) == 0),
    )


def _midpoints(
    found: Mapping[float, tuple[str, Data | None]], follow: Callable[[Data], ArrayLike] | None
) -> list[float]:
    """The middles of the steps that need another point."""
    at = np.array(sorted(found), float)
    kinds, results = zip(*(found[step] for step in at), strict=True)
    halved = np.array([a != b for a, b in itertools.pairwise(kinds)])
    rows = {
        i: np.ravel(np.array(follow(data), float))
        for i, data in enumerate(results)
        if data and follow
    }
    if rows:
        y = np.full((at.size, max(map(len, rows.values()))), np.nan)
        for i, row in rows.items():
            y[i, : row.size] = np.where(np.isfinite(row), row, np.nan)
        halved |= np.diff(np.isnan(y), axis=0).any(axis=1)  # A curve begins or ends.
        low, high = np.fmin.reduce(y), np.fmax.reduce(y)
        share = ((at[1:-1] - at[:-2]) / (at[2:] - at[:-2]))[:, None]
        off = abs(y[1:-1] - y[:-2] - share * (y[2:] - y[:-2]))
        bent = (off > _BEND * (high - low) + _FLAT * abs(high)).any(axis=1)
        halved |= np.r_[bent, False] | np.r_[False, bent]
    return list(((at[1:] + at[:-1]) / 2)[halved].tolist())


def _stacked(results: Sequence[Data | None]) -> dict[str, NDArray[Any]]:
    """Every cell that is DONE must give arrays of the same names and shapes."""
    first = next(filter(None, results), Data())
    return {
        name: np.array(
            [data.arrays[name] if data else np.full(one.shape, np.nan) for data in results]
        )
        for name, one in first.arrays.items()
    }
