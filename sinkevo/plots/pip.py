"""The pairwise invasibility plot. Fitness is on a scale where a neutral mutant has 0."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import IntEnum
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sinkevo.numerics.arrays import Floats
from sinkevo.plots.boundaries import zero_curve
from sinkevo.plots.lettering import along
from sinkevo.plots.panel import Panel
from sinkevo.plots.regions import on_axes
from sinkevo.plots.spans import positive_spans
from sinkevo.plots.theme import INK, INVADES_AREA, MUTANT, MUTED, PAPER, tint, wash

Mask = NDArray[np.bool_]
Span = tuple[float, float]

DIES_AREA = wash(MUTED, 0.12)

_ZERO = 1e-30  # The level of the contour: a neutral mutant does not invade.
_SIGMAS = 3
_ARROWS = 9
_STRIPES = 64
_CLEARANCE = 0.05  # Around a marker, as a share of the panel.
_AROUND = ("right", "left", "below right", "above left", "above", "below", "below left")


class Column(IntEnum):
    """What is known of one resident."""

    KNOWN = 0
    PENDING = 1
    ABSENT = 2  # It cannot persist.
    UNSETTLED = 3  # A solver gave up on it.


class Grid(NamedTuple):
    """Traits are evenly spaced on their axis, linear or logarithmic."""

    residents: Floats
    mutants: Floats
    fitness: Floats  # [mutant, resident]
    gradient: Floats  # The selection gradient of each resident.
    state: NDArray[np.int8]  # The Column of each resident.
    error: Floats = np.zeros((0, 0))  # The standard error of `fitness`, if that is an average.

    @property
    def unclear(self) -> Mask:
        """The pairs whose fitness cannot be told from 0."""
        if not self.error.size:
            return np.zeros(self.fitness.shape, bool)
        return np.asarray((np.abs(self.fitness) <= _SIGMAS * self.error) & (self.error > 0))

    @property
    def known(self) -> Mask:
        return np.asarray(self.state == Column.KNOWN)

    @property
    def finished(self) -> bool:
        return not (self.state == Column.PENDING).any()

    def nearest(self, resident: float) -> int:
        return int(np.abs(self.residents - resident).argmin())


@dataclass(frozen=True, kw_only=True)
class Trait:
    """What evolves, in a student's words. Users' text must be made `literal` first."""

    name: str  # "Dispersal rate"
    span: Span
    mutant_span: Span | None = None  # If it differs, as in a zoom.
    log: bool = False
    more: str = "higher"  # Said of a mutant above the diagonal,
    less: str = "lower"  # and of one below it.
    residents: str = "residents"
    absent: str = "residents cannot persist"


class Class(NamedTuple):
    """A class of singular strategy."""

    name: str
    meaning: str
    symbol: str = "circle"
    hollow: bool = False  # Where evolution does not lead.


CLASSES = {
    "ess": Class("ESS", "evolution stops here"),
    "local-ess": Class("local ESS", "small steps stop here"),
    "branching": Class("branching point", "one type splits in two", "diamond"),
    "repeller": Class("repeller", "evolution leads away", hollow=True),
    "garden-of-eden": Class("Garden of Eden", "safe, but never reached", "square", hollow=True),
    "degenerate": Class("degenerate point", "too flat to classify", "hexagon", hollow=True),
}


def draw_pip(
    panel: Panel,
    trait: Trait,
    grid: Grid,
    singular: Mapping[float, str],
    *,
    chosen: tuple[float, float, str] | None = None,
    mutual: bool = False,
    bars: Mapping[str, Sequence[Span]],
) -> None:
    """Shade and name the regions, and put arrows for the direction of evolution on the diagonal.

    `singular` gives the class of each singular strategy, and `chosen` is a resident, a mutant and
    their label. With `mutual`, which needs the same traits on both axes, pairs in which each
    invades the other are striped. `bars` name ranges of residents along the top edge. Residents
    that are not known, and any part of the axis that the grid leaves out, are hatched.
    """
    regions = _shade(panel, trait, grid, mutual) if grid.known.sum() > 1 else {}
    _hatch_gaps(panel, trait, grid)
    if diagonal := draw_diagonal(panel):
        _arrows(panel, grid, diagonal)
    if chosen:
        panel.vline(chosen[0], MUTANT, dash="dash")
    for at, kind in singular.items():
        name, meaning, symbol, hollow = CLASSES[kind]
        panel.points(at, at, INK, name=name, size=14, symbol=symbol, hollow=hollow)
        panel.name_point(f"<b>{meaning}</b><br>({name})", at, at, sides=_AROUND)
    if chosen:
        mark_mutant(panel, *chosen[:2])
        panel.name_point(f"<b>{chosen[2]}</b>", *chosen[:2], wash(MUTANT, 1.55), sides=_AROUND)
    room = _room(panel, grid, [(at, at) for at in singular] + ([chosen[:2]] if chosen else []))
    for text, cells in regions.items():
        panel.name_region(text, grid.residents, grid.mutants, cells & room, led=False)
    top = panel.y.range[1]
    for text, spans in bars.items():
        for span in spans:
            panel.line(span, (top, top), MUTED, width=9)
            panel.name_curve(text, span, (top, top), MUTED, sides=("below", "below right"))
    if diagonal:
        down = diagonal[::-1]
        panel.name_curve("mutant = resident", down, down, sides=("above left", "below right"))


def _room(panel: Panel, grid: Grid, marks: Sequence[Span]) -> Mask:
    """The cells on which a name may lie: clear of the marks, and inside the grid."""
    room = np.pad(np.ones(np.subtract(grid.fitness.shape, 2), bool), 1)
    for mark in marks:
        x, y = (
            along(axis, axis.fraction(at) + np.array([-_CLEARANCE, _CLEARANCE]))
            for axis, at in zip((panel.x, panel.y), mark, strict=True)
        )
        room[slice(*grid.mutants.searchsorted(y)), slice(*grid.residents.searchsorted(x))] = False
    return room


def draw_diagonal(panel: Panel) -> tuple[float, ...]:
    """The line on which mutant and resident are alike. Returns its ends, if it is in view."""
    low, high = max(panel.x.range[0], panel.y.range[0]), min(panel.x.range[1], panel.y.range[1])
    if low >= high:
        return ()
    panel.line((low, high), (low, high), INK, width=1.4)
    return low, high


def draw_trials(panel: Panel, residents: ArrayLike, mutants: ArrayLike, fitness: ArrayLike) -> None:
    """Single pairs that have been tried, as dots in the regions' colours, marked +, − or 0."""
    signs = np.sign(np.atleast_1d(fitness)).astype(int)
    marker = {
        "color": [(PAPER, INVADES_AREA, DIES_AREA)[sign] for sign in signs],
        "size": 20,
        "line": {"color": INK, "width": 1},
    }
    text = ["0+−"[sign] for sign in signs]
    panel.points(residents, mutants, mode="markers+text", marker=marker, text=text)


def draw_column(panel: Panel, resident: float, mutants: Floats, fitness: Floats) -> None:
    """Every mutant of one resident, as an upright strip in the regions' colours."""
    left, right = along(panel.x, panel.x.fraction(resident) + np.array([-0.012, 0.012]))
    for sign, color in ((-1, wash(MUTED, 0.25)), (1, INVADES_AREA)):
        for low, high in positive_spans(mutants, sign * fitness):
            panel.band((left, right), low, high, color)


def mark_mutant(panel: Panel, x: float, y: float) -> None:
    """The chosen mutant, which has the same cross on the plot and on a fitness curve."""
    panel.points(x, y, MUTANT, name="chosen mutant", size=13, symbol="x")


def _outline(panel: Panel, grid: Grid, z: Floats, dash: str = "solid") -> None:
    """The line on which z changes sign."""
    x, y = on_axes(panel, grid.residents, grid.mutants, zero_curve(z))
    panel.line(x, y, INK, width=1.2, dash=dash)


def _shade(panel: Panel, trait: Trait, grid: Grid, mutual: bool) -> dict[str, Mask]:
    """Fill and outline the regions. Returns the cells of each, by its label."""
    fitness = np.where(grid.known, grid.fitness, np.nan)
    # Plotly is slow to fill gaps, so each takes a known column and is hatched over.
    columns = np.flatnonzero(grid.known)
    nearest = columns[
        np.minimum(np.searchsorted(columns, range(grid.state.size)), columns.size - 1)
    ]
    size = np.abs(fitness[np.isfinite(fitness)]).max(initial=0) or 1.0
    filled = np.nan_to_num(fitness[:, nearest] / size, nan=-1, posinf=1, neginf=-1)
    colors = [[0, DIES_AREA], [0.5, DIES_AREA], [0.5, INVADES_AREA], [1, INVADES_AREA]]
    panel.add(
        type="contour", x=grid.residents, y=grid.mutants, z=filled, zmin=-1, zmax=1,
        contours={"start": _ZERO, "end": _ZERO, "size": 1}, autocontour=False, line={"width": 0},
        colorscale=colors, showscale=False, hoverinfo="skip",
    )  # fmt: skip
    _zero_line(panel, grid, filled, grid.gradient[nearest] / size)
    above, unclear = grid.mutants[:, None] > grid.residents, _hatch_unclear(panel, grid)
    both = _stripe(panel, grid, fitness) if mutual else np.zeros_like(above)
    regions = {
        f"{way} mutants<br><b>{fate}</b>": cells & half & ~both & ~unclear
        for fate, cells in (("invade", fitness > 0), ("die out", fitness < 0))
        for way, half in ((trait.more, above), (trait.less, ~above))
    }
    others = {"each invades the other:<br><b>they coexist</b>": both & above}
    return regions | others | {"too close<br>to call": unclear}


def _hatch_unclear(panel: Panel, grid: Grid) -> Mask:
    unclear = grid.unclear & grid.known
    if unclear.any():
        # Each column's runs of such cells, as rectangles.
        edges = np.diff(unclear.T, axis=1, prepend=False, append=False)
        columns, rows = (at.reshape(-1, 2) for at in np.nonzero(edges))
        x = columns[:, [0, 0, 0, 0, 0]] + np.array([-0.5, 0.5, 0.5, -0.5, np.nan])
        y = rows[:, [0, 0, 1, 1, 0]] + np.array([-0.5, -0.5, -0.5, -0.5, np.nan])
        x, y = (
            np.interp(at.ravel(), np.arange(traits.size), traits)
            for at, traits in ((x, grid.residents), (y, grid.mutants))
        )
        pattern = {"shape": "\\", "fgcolor": wash(MUTED, 0.7), "bgcolor": PAPER, "size": 5}
        panel.area(x, y, PAPER, fillpattern=pattern)
    return unclear


def _zero_line(panel: Panel, grid: Grid, fitness: Floats, gradient: Floats) -> None:
    """The zero set crosses itself on the diagonal; dividing by the step leaves one branch."""
    step = grid.mutants[:, None] - grid.residents
    neutral = np.abs(step) <= 1e-9 * np.abs(grid.residents)
    slope = np.where(neutral, gradient, fitness / np.where(neutral, 1, step))
    for i, j in np.argwhere(np.isnan(slope)):  # A resident without a gradient takes the next row's.
        slope[i, j] = slope[i + 1 if i + 1 < grid.mutants.size else i - 1, j]
    # A sliver along the diagonal, thinner than a cell, would be outlined as a string of specks.
    columns = np.arange(grid.residents.size)
    rows = np.abs(step).argmin(axis=0).clip(1, grid.mutants.size - 2)
    below, here, above = (slope[rows + k, columns] for k in (-1, 0, 1))
    slope[rows, columns] = np.where((below * here < 0) & (above * here < 0), above, here)
    _outline(panel, grid, slope)


def _stripe(panel: Panel, grid: Grid, fitness: Floats) -> Mask:
    """Stripe, outline and return the pairs in which each invades the other."""
    both = np.nan_to_num(np.minimum(fitness, fitness.T), nan=-np.nanmax(abs(fitness)))
    np.fill_diagonal(both, 0.0)
    if (both > 0).any():
        last, ends = len(both) - 1, []
        for total in range(1, 2 * last, max(2 * last // _STRIPES, 1)):  # Of row and column.
            columns = np.arange(max(total - last, 0), min(total, last) + 1)
            for start, end in positive_spans(columns.astype(float), both[total - columns, columns]):
                ends += [(start, total - start), (end, total - end), (np.nan, np.nan)]
        x, y = np.interp(np.reshape(ends, (-1, 2)).T, np.arange(len(both)), grid.residents)
        panel.line(x, y, tint(PAPER, 0.75), width=1.6)
        _outline(panel, grid, both, "dot")
    return np.asarray(both > 0)


def _hatch_gaps(panel: Panel, trait: Trait, grid: Grid) -> None:
    """Each gap runs from one known resident to the next, and is named for its commonest state."""
    words = (trait.absent, "still computing", trait.absent, "could not be settled")
    runs = np.flatnonzero(np.diff(grid.known, prepend=False, append=False)).reshape(-1, 2) - (0, 1)
    edges = np.r_[panel.x.range[0], grid.residents[runs.ravel()], panel.x.range[1]].reshape(-1, 2)
    pattern = {"shape": "/", "fgcolor": wash(MUTED, 0.35), "bgcolor": PAPER, "solidity": 0.12}
    for left, right in edges:
        start, end = panel.x.fraction(left), panel.x.fraction(right)
        if end - start > 1e-6:
            panel.vspan(left, right, PAPER, fillpattern=pattern)
        if end - start > 0.045:
            inside = grid.state[(left <= grid.residents) & (grid.residents <= right) & ~grid.known]
            text = words[np.bincount(inside, minlength=1).argmax()]
            place = {"xanchor": "center", "xshift": 0, "textangle": -90 * (end - start < 0.5)}
            panel.note(text, (start + end) / 2, 0.5, color=MUTED, backed=True, **place)


def _arrows(panel: Panel, grid: Grid, span: tuple[float, ...]) -> None:
    """Arrowheads along the diagonal, except close to a change of direction."""
    nodes = (np.geomspace if panel.x.log else np.linspace)(span[0], span[1], 8 * _ARROWS + 1)
    gradient = np.where(grid.known, grid.gradient, np.nan)
    signs = np.sign(np.interp(nodes, grid.residents, gradient, left=np.nan, right=np.nan))
    middles = np.arange(4, nodes.size, 8)
    middles = middles[np.abs(sum(signs[middles + k] for k in range(-2, 3))) == 5]
    tails, heads = (nodes[middles + way * signs[middles].astype(int)] for way in (-1, 1))
    if middles.size:
        panel.arrowheads(tails, tails, heads, heads, size=14)
