"""The pairwise invasibility plot, and the fitness curve that is one column of it.

Fitness is on a scale where a neutral mutant has 0. Grids are indexed [mutant, resident] and are
evenly spaced on their panel's axes, linear or logarithmic.
"""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sinkevo.plots.panel import Axis, Panel, Settings
from sinkevo.plots.spans import positive_spans
from sinkevo.plots.theme import GOLD, INK, MUTED, PAPER, ROSE, SOURCE, tint, wash

Array = NDArray[np.float64]
Box = tuple[float, float, float, float]  # Left, right, bottom and top, as shares of the panel.

# Class: name, symbol, and whether the marker is hollow.
KINDS = {
    "ess": ("ESS", "circle", False),
    "css": ("local ESS", "circle", False),
    "local-ess": ("local ESS", "circle", False),
    "branching": ("branching point", "diamond", False),
    "garden_of_eden": ("Garden of Eden", "square", True),
    "repeller": ("repeller", "circle", True),
}

# From the most negative band to the most positive. Every green is darker than every grey.
_BANDS = (
    *(wash(MUTED, strength) for strength in (0.26, 0.2, 0.135, 0.07)),
    *(wash(SOURCE, strength) for strength in (0.3, 0.43, 0.56, 0.72)),
)
_LEVELS = len(_BANDS) // 2 - 1  # On each side of zero.
_ARROWS = 9
_LABEL_ROOM = 0.07  # Half the width of a region's label, as a share of the panel.
_LETTER = 0.02  # The width of a letter, likewise.
_STRIPES = 64
_MUTUAL = "each invades<br>the other"


def draw_pip(
    panel: Panel,
    residents: Array,
    mutants: Array,
    fitness: Array,
    gradient: Array,
    *,
    scale: float = 0.01,
    key: str = "",
    mutual: bool = False,
    absent: str = "resident cannot persist",
    singular: Iterable[tuple[float, str]] = (),
    pair: tuple[float, float] | None = None,
    stable: Sequence[tuple[float, float]] = (),
) -> None:
    """Shade and label the regions, and put arrows for the direction of evolution on the diagonal.

    Shades change at 0 and at 1, 10 and 100 times `scale`; `key` titles a colour bar that says so.
    `gradient` is the selection gradient of each resident. Residents whose column is NaN, and any
    part of the axis that the grid leaves out, are hatched and labelled `absent`. With `mutual`,
    which needs the same traits on both axes, pairs in which each invades the other are striped.
    The regions' labels keep clear of the `singular` points (trait, class), the chosen `pair`
    (resident, mutant) and the spans of residents whose equilibrium is `stable`.
    """
    panel.spare_key = True  # The regions are named in place.
    known = np.asarray(np.isfinite(fitness).all(axis=0))
    fitness = np.where(known, fitness, np.nan)
    regions = {"mutant<br>invades": fitness > 0, "mutant<br>dies out": fitness < 0}
    if known.sum() > 1:
        # Plotly is slow to fill gaps, so each takes a known column and is hatched over.
        columns = np.flatnonzero(known)
        nearest = columns[np.minimum(np.searchsorted(columns, range(known.size)), columns.size - 1)]
        filled = fitness[:, nearest]
        _shade(panel, residents, mutants, filled / scale, scale, key)
        _zero_line(panel, residents, mutants, filled, gradient[nearest])
        if mutual:
            both = np.nan_to_num(np.minimum(fitness, fitness.T), nan=-scale)
            np.fill_diagonal(both, 0.0)
            _stripe(panel, residents, both)
            regions = {text: cells & (both <= 0) for text, cells in regions.items()}
            regions[_MUTUAL] = both > 0
    _hatch_gaps(panel, residents, known, absent)
    low, high = max(panel.x.range[0], panel.y.range[0]), min(panel.x.range[1], panel.y.range[1])
    if low < high:
        panel.line((low, high), (low, high), INK, width=1.4)
        _arrows(panel, residents, np.where(known, gradient, np.nan), (low, high))
    taken = _mark_stable(panel, stable) + (_mark_pair(panel, *pair) if pair else [])
    taken += _mark_singular(panel, singular)
    if known.sum() > 1:
        _label_regions(panel, residents, mutants, regions, taken)


def _mark_singular(panel: Panel, points: Iterable[tuple[float, str]]) -> list[Box]:
    """Mark each (trait, class) on the diagonal, and name it on whichever side has room."""
    taken: list[Box] = []
    for trait, kind in points:
        name, symbol, hollow = KINDS[kind]
        panel.points(trait, trait, INK, name=name, size=13, symbol=symbol, hollow=hollow)
        across, up = panel.x.fraction(trait), panel.y.fraction(trait)
        width = _LETTER * (len(name) + 2)
        for way in (1, -1):
            left, right = sorted((across, across + way * width))
            box = (left, right, up - 0.035 * (way + 1), up - 0.035 * (way - 1))
            if 0 <= left <= right <= 1 and not any(_overlap(box, other) for other in taken):
                shift: Settings = {"xshift": 10 * way, "yshift": -3 * way}
                side = "below right" if way > 0 else "above left"
                panel.label(trait, trait, f"<b>{name}</b>", side=side, backed=True, **shift)
                taken.append(box)
                break
    return taken


def _overlap(one: Box, other: Box) -> bool:
    return all(one[i] < other[i + 1] and other[i] < one[i + 1] for i in (0, 2))


def _mark_pair(panel: Panel, resident: float, mutant: float) -> list[Box]:
    """The chosen resident's column, and the chosen mutant on it."""
    panel.vline(resident, ROSE, dash="dash")
    mark_mutant(panel, resident, mutant)
    across = panel.x.fraction(resident)
    return [(across - 0.01, across + 0.01, 0, 1)]


def mark_mutant(panel: Panel, x: float, y: float) -> None:
    """The chosen mutant, which has the same cross on the plot and on a fitness curve."""
    panel.points(x, y, ROSE, name="chosen mutant", size=12, symbol="x")


def _mark_stable(panel: Panel, spans: Sequence[tuple[float, float]]) -> list[Box]:
    """Bars along the top edge over ranges of residents; the widest is labelled."""
    if not spans:
        return []
    top, text = panel.y.range[1], "stable equilibrium"
    for span in spans:
        panel.line(span, (top, top), GOLD, width=9)
    left, right = max(spans, key=lambda span: panel.x.fraction(span[1]) - panel.x.fraction(span[0]))
    x, side = (left, "right") if panel.x.fraction(left) < 0.6 else (right, "left")
    panel.label(x, top, text, GOLD, side=side, backed=True, size=12, yshift=-6)
    across, width = panel.x.fraction(x), _LETTER * len(text)
    return [(across - width * (side == "left"), across + width * (side == "right"), 0.92, 1)]


def draw_fitness_curve(
    panel: Panel, mutants: Array, fitness: Array, resident: float, *, name: str = "resident"
) -> None:
    """Fitness against the mutant's trait, shaded like the plot, with the resident at zero."""
    x, y = _with_zeros(panel.x, mutants, fitness)
    panel.band(x, 0, np.maximum(y, 0), _BANDS[_LEVELS + 1])
    panel.band(x, np.minimum(y, 0), 0, _BANDS[1])
    panel.hline(0, MUTED, dash="solid", width=1)
    panel.line(mutants, fitness, INK, name="mutant's fitness")
    panel.points(resident, 0, INK, name=name, size=10)
    # The name goes where the curve is not: over a valley beside the resident, or else below.
    beside = np.array([panel.x.fraction(mutant) for mutant in mutants]) - panel.x.fraction(resident)
    left, right = (
        np.interp(way * np.linspace(0, 0.2, 5), beside, fitness).max() for way in (-1, 1)
    )
    side = "above left" if left < right else "above right"
    crowded = min(left, right) > 0.02 * panel.y.range[1] or (left < right and beside[0] > -0.18)
    panel.label(resident, 0, name, side="below right" if crowded else side, backed=True)
    panel.note("↑ mutant invades", 1, 1, color=SOURCE, backed=True)
    panel.note("↓ mutant dies out", 0, 0, color=MUTED, backed=True)


def _contour(panel: Panel, residents: Array, mutants: Array, z: Array, **trace: Any) -> None:
    fixed = {"type": "contour", "autocontour": False, "showscale": False, "hoverinfo": "skip"}
    panel.add(**fixed | {"x": residents, "y": mutants, "z": z} | trace)


def _shade(
    panel: Panel, residents: Array, mutants: Array, size: Array, scale: float, key: str
) -> None:
    """Filled contours of a measure that is linear up to 1 and then counts decades."""
    z = np.clip(size, -1, 1) + np.sign(size) * np.log10(np.maximum(np.abs(size), 1))
    count = len(_BANDS)
    steps = [[(i + end) / count, color] for i, color in enumerate(_BANDS) for end in (0, 1)]
    levels = range(-_LEVELS, _LEVELS + 1)
    ticks = [f"{np.sign(n) * scale * 10.0 ** (abs(n) - 1):.3g}".replace("-", "−") for n in levels]
    title = {"text": key, "side": "right", "font": {"size": 12, "color": MUTED}}
    bar = {"tickvals": list(levels), "ticktext": ticks, "title": title}
    _contour(
        panel, residents, mutants, z,
        contours={"start": -_LEVELS, "end": _LEVELS, "size": 1, "showlines": False},
        colorscale=steps, zmin=-_LEVELS - 0.5, zmax=_LEVELS + 0.5, line={"width": 0},
        **({"showscale": True, "colorbar": bar} if key else {}),
    )  # fmt: skip


def _zero_line(
    panel: Panel, residents: Array, mutants: Array, fitness: Array, gradient: Array
) -> None:
    """The zero set crosses itself on the diagonal; dividing by the step leaves one branch."""
    step = mutants[:, None] - residents
    neutral = np.abs(step) <= 1e-9 * np.abs(residents)
    slope = np.where(neutral, gradient, fitness / np.where(neutral, 1, step))
    for i, j in np.argwhere(np.isnan(slope)):  # A resident without a gradient takes the next row's.
        slope[i, j] = slope[i + 1 if i + 1 < mutants.size else i - 1, j]
    if slope.min() < 0 < slope.max():
        contours = {"start": 0, "end": 0, "size": 1, "coloring": "none"}
        line = {"color": INK, "width": 1.4}
        _contour(panel, residents, mutants, slope, contours=contours, line=line)


def _stripe(panel: Panel, traits: Array, both: Array) -> None:
    """Stripe and outline the pairs where `both`, the lesser of their two fitnesses, is positive."""
    if not (both > 0).any():
        return
    last, level = traits.size - 1, 1e-9 * both.max()
    ends = []
    for total in range(1, 2 * last, max(2 * last // _STRIPES, 1)):  # Of row and column.
        columns = np.arange(max(total - last, 0), min(total, last) + 1)
        for start, end in positive_spans(columns.astype(float), both[total - columns, columns]):
            ends += [(start, total - start), (end, total - end), (np.nan, np.nan)]
    x, y = np.interp(np.reshape(ends, (-1, 2)).T, np.arange(traits.size), traits)
    panel.line(x, y, tint(PAPER, 0.75), width=1.6)
    contours = {"start": level, "end": level, "size": 1, "coloring": "none"}
    line = {"color": INK, "width": 1.2, "dash": "dot"}
    _contour(panel, traits, traits, both, contours=contours, line=line)


def _label_regions(
    panel: Panel,
    residents: Array,
    mutants: Array,
    regions: dict[str, NDArray[np.bool_]],
    taken: list[Box],
) -> None:
    """Name each region on each side of the diagonal where there is room, and at least once."""
    x, y = panel.x.fraction, panel.y.fraction
    across = np.linspace(x(residents[0]), x(residents[-1]), residents.size)
    up = np.linspace(y(mutants[0]), y(mutants[-1]), mutants.size)[:, None]
    free = np.ones((mutants.size, residents.size), bool)
    for left, right, bottom, top in taken:
        free &= ~((left <= across) & (across <= right) & (bottom <= up) & (up <= top))
    above = mutants[:, None] > residents
    for text, cells in regions.items():
        places = [_deepest(cells & free & half) for half in (above, ~above)]
        room = _LABEL_ROOM * (1.6 if text == _MUTUAL else 1) / abs(across[1] - across[0])
        roomy = [place for place in places if place[0] >= room]
        for depth, row, column in roomy or [max(places)]:
            if depth:
                backed = text == _MUTUAL or not roomy
                panel.label(residents[column], mutants[row], text, size=13, backed=backed)


def _deepest(region: NDArray[np.bool_]) -> tuple[int, int, int]:
    """How many times the region can be peeled, and the row and column of a cell that lasts."""
    depth, core = 0, region
    while region.any():
        depth, core = depth + 1, region
        rows = region[:-2] & region[1:-1] & region[2:]
        region = rows[:, :-2] & rows[:, 1:-1] & rows[:, 2:]
    if not depth:
        return 0, 0, 0
    cells = np.argwhere(core) + depth - 1
    row, column = cells[len(cells) // 2]
    return depth, int(row), int(column)


def _hatch_gaps(panel: Panel, residents: Array, known: NDArray[np.bool_], text: str) -> None:
    runs = np.flatnonzero(np.diff(known, prepend=False, append=False)).reshape(-1, 2) - (0, 1)
    edges = np.r_[panel.x.range[0], residents[runs.ravel()], panel.x.range[1]].reshape(-1, 2)
    pattern = {"shape": "/", "fgcolor": wash(MUTED, 0.35), "bgcolor": PAPER, "solidity": 0.12}
    for left, right in edges:
        start, end = panel.x.fraction(left), panel.x.fraction(right)
        if end - start > 1e-6:
            panel.vspan(left, right, PAPER, fillpattern=pattern)
        if end - start > 0.045:
            angle = -90 if end - start < 0.5 else 0
            place = {"xanchor": "center", "xshift": 0, "textangle": angle}
            panel.note(text, (start + end) / 2, 0.5, color=MUTED, backed=True, **place)


def _arrows(panel: Panel, residents: Array, gradient: Array, span: tuple[float, float]) -> None:
    """Arrowheads along the diagonal, except close to a change of direction."""
    if not residents.size:
        return
    nodes = (np.geomspace if panel.x.log else np.linspace)(*span, 8 * _ARROWS + 1)
    signs = np.sign(np.interp(nodes, residents, gradient, left=np.nan, right=np.nan))
    middles = np.arange(4, nodes.size, 8)
    middles = middles[np.abs(sum(signs[middles + k] for k in range(-2, 3))) == 5]
    tails, heads = (nodes[middles + way * signs[middles].astype(int)] for way in (-1, 1))
    if middles.size:
        panel.arrowheads(tails, tails, heads, heads, size=13)


def _with_zeros(axis: Axis, x: ArrayLike, y: Array) -> tuple[Array, Array]:
    """The curve with its crossings of zero added, so that the two fills meet there."""
    at = np.log(x) if axis.log else np.asarray(x, float)
    i = np.flatnonzero(np.sign(y[:-1]) * np.sign(y[1:]) < 0)
    at = np.insert(at, i + 1, at[i] + (at[i + 1] - at[i]) * y[i] / (y[i] - y[i + 1]))
    return np.exp(at) if axis.log else at, np.insert(y, i + 1, 0.0)
