"""The phase portrait: a direction field, curves and paths, with names that keep clear of them."""

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sinkevo.plots.panel import Axis, Panel, steady
from sinkevo.plots.theme import INK, MUTED, tint

Floats = NDArray[np.float64]

SIDES = ("above right", "above left", "below right", "below left", "right", "left")
_PIXELS = np.array([470.0, 380.0])  # A portrait's usual size, from which labels are kept apart.
_LETTER, _LINE = 6.7, 17.0
_FIELD = (13, 10)
_ARROW = 17.0
_ARROW_GAP = 260.0
_LEADERS = (0.0, 25.0, 45.0, 70.0, 100.0)


def frame(
    title: str, needed: ArrayLike, wanted: ArrayLike = (), *, log: bool, roomy: bool = False
) -> Axis:
    """An axis around the densities `needed`, stretched some way towards those `wanted`.

    Both are given as log10, and NaN is ignored. The ends are round, so they seldom move. A `roomy`
    axis shows the surroundings of a narrow range too.
    """
    core = np.asarray(needed, float)
    low, high = np.nanmin(core), np.nanmax(core)
    reach = 8.0 if log else 0.62
    everything = np.r_[core, np.clip(wanted, low - reach, high + reach)]
    low, high = np.clip([np.nanmin(everything), np.nanmax(everything)], -280, 280)
    if log:
        margin = 0.03 * (high - low) + 0.03
        low, high = low - margin, high + margin
        if high - low < 3:
            return Axis(title, (_rung(low, math.floor), _rung(high, math.ceil)), True)
        return Axis(title, steady(10**low, 10**high, log=True), True)
    low, high = 10**low, 10**high
    margin = 0.04 * high + roomy * (high - low) * (0.06 + 0.55 * low / high)
    bottom, top = low - margin, high + margin
    return Axis(title, steady(bottom if bottom > 0.3 * top else 0.0, top))


def _rung(exponent: float, towards: Callable[[float], int]) -> float:
    """The next of ... 1, 2, 5, 10, 20 ... below or above 10 ** exponent."""
    ladder = np.log10([1, 2, 5, 10])
    decade = math.floor(exponent)
    return float(10 ** (decade + ladder[towards(np.interp(exponent - decade, ladder, range(4)))]))


def densities(log10: ArrayLike) -> Floats:
    """10 ** log10, kept within the range of floating point."""
    return 10 ** np.clip(np.asarray(log10, float), -300, 300)


def along(axis: Axis, fractions: ArrayLike) -> Floats:
    """The values at these fractions of an axis."""
    low, high = map(axis.place, axis.range)
    places = low + np.asarray(fractions, float) * (high - low)
    return 10**places if axis.log else places


@dataclass(eq=False)
class Portrait:
    """Draws on a panel, and remembers where there is ink. Draw everything, then name it."""

    panel: Panel
    _ink: list[Floats] = field(default_factory=list)
    _names: list[Floats] = field(default_factory=list)

    def flow(self, rates: Callable[[Floats, Floats], tuple[Floats, Floats]]) -> None:
        """Arrows of equal length, under all other marks. Call it last: it leaves room for names.

        `rates(x, y)` gives the growth rates per head of x and y.
        """
        grid = np.meshgrid(*((np.arange(count) + 0.5) / count for count in _FIELD))
        centres = np.column_stack([fractions.ravel() for fractions in grid]) * _PIXELS
        for name in self._names:
            centres = centres[(abs(centres - name[:2]) > name[2:] + _ARROW / 3).any(axis=1)]
        at = self._values(centres)
        speeds = np.column_stack(rates(*at)) * _PIXELS
        for i, axis in enumerate((self.panel.x, self.panel.y)):
            low, high = map(axis.place, axis.range)
            speeds[:, i] *= (1 / math.log(10) if axis.log else at[i]) / (high - low)
        lengths = np.hypot(*speeds.T)[:, None]
        halves = speeds * _ARROW / 2 / np.where(lengths > 0, lengths, np.nan)
        tails, heads = self._values(centres - halves), self._values(centres + halves)
        self.panel.arrowheads(*tails, *heads, tint(MUTED, 0.45), size=6, shaft=1)
        self.panel.traces.insert(0, self.panel.traces.pop())

    def curve(
        self, x: ArrayLike, y: ArrayLike, color: str, *, name: str = "", width: float = 1.8,
        dash: str = "solid",
    ) -> None:  # fmt: skip
        """A line that names will avoid."""
        self.panel.line(x, y, color, name=name, width=width, dash=dash)
        self._ink.append(self._walk(x, y, 7.0))

    def arrows(self, x: ArrayLike, y: ArrayLike, color: str, *, most: int = 5) -> None:
        """Arrowheads that show which way a path runs, spaced along the part that is in view."""
        pixels = self._walk(x, y, 3.0)
        spacing = int(min(_ARROW_GAP / 3, len(pixels) / 2.2))
        if spacing < 8:
            return
        heads = np.arange(spacing // 2, len(pixels), max(spacing, len(pixels) // most))
        heads = heads[np.hypot(*(pixels[heads] - pixels[heads - 2]).T) < 7]
        if heads.size:
            tails, tips = self._values(pixels[heads - 2]), self._values(pixels[heads])
            self.panel.arrowheads(*tails, *tips, color, size=11)

    def point(
        self, x: float, y: float, color: str = INK, *, name: str, symbol: str = "circle",
        hollow: bool = False, size: float = 11,
    ) -> None:  # fmt: skip
        """A marker that names will avoid."""
        self.panel.points(x, y, color, name=name, symbol=symbol, hollow=hollow, size=size)
        self._ink.append(np.repeat(self._pixels(x, y), 40, axis=0))

    def name(
        self, text: str, x: ArrayLike, y: ArrayLike, color: str = INK, *,
        sides: Sequence[str] = SIDES, upright: bool = False,
    ) -> None:  # fmt: skip
        """Put `text` beside one of the points (x, y): the first, unless a later one is clearer."""
        spots = self._pixels(x, y)
        spots = spots[_in_view(spots)]
        steps = np.tile(_steps(sides), (len(spots), 1))
        self._place(text, color, np.repeat(spots, len(sides), axis=0), steps, 0.02, upright)

    def name_curve(
        self, text: str, x: ArrayLike, y: ArrayLike, color: str = INK, *,
        sides: Sequence[str] = SIDES, upright: bool = False,
    ) -> None:  # fmt: skip
        """`name`, anywhere along the part of a curve that is in view, by choice near its start."""
        pixels = self._walk(x, y, 7.0)
        xs, ys = self._values(pixels[:: max(len(pixels) // 14, 1)])
        self.name(text, xs, ys, color, sides=sides, upright=upright)

    def name_point(
        self, text: str, x: float, y: float, color: str = INK, *, sides: Sequence[str] = SIDES
    ) -> None:
        """Name a point: beside it if there is room, or else at the end of a thin line."""
        point = self._pixels(x, y)
        if not _in_view(point).all():
            return
        steps = np.tile(_steps(sides), (len(_LEADERS), 1))
        reach = np.repeat(_LEADERS, len(sides))[:, None] / np.hypot(*steps.T)[:, None]
        spots = point + steps * reach
        best = self._place(text, color, spots, steps, 0.35 / len(sides), upright=False)
        if best >= len(sides):
            leader = np.array([point[0] + steps[best] * 6, spots[best] + steps[best] * 4])
            self.curve(*self._values(leader), tint(color, 0.55), width=0.9)

    def _place(
        self, text: str, color: str, spots: Floats, steps: Floats, reluctance: float, upright: bool
    ) -> int:
        """Label the spot, in the direction of its step, that covers least. Returns its index."""
        if not len(spots):
            return -1
        box = np.array([_LETTER * len(re.sub(r"</?b>", "", text)) + 4, _LINE])
        half = (box[::-1] if upright else box) / 2
        centres = spots + steps * (half + 4)
        ink = np.concatenate([np.empty((0, 2)), *self._ink])
        across, up = (abs(ink[:, i] - centres[:, i, None]) < half[i] + 1 for i in range(2))
        covered = (across & up).sum(axis=1)
        outside = np.maximum(half - centres, 0) + np.maximum(centres + half - _PIXELS, 0)
        cost = reluctance * np.arange(len(spots)) + np.sqrt(covered) + 20 * outside.sum(axis=1)
        for other in self._names:
            overlap = np.maximum(half + other[2:] - abs(centres - other[:2]), 0).prod(axis=1)
            cost += np.sqrt(overlap) + 10 * (overlap > 0)
        best = int(cost.argmin())
        self._names.append(np.r_[centres[best], half])
        dx, dy = map(int, steps[best])
        self.panel.note(
            text, *spots[best] / _PIXELS, color=color, backed=bool(covered[best] > 2),
            textangle=-90 * upright, borderpad=0,
            xanchor=("right", "center", "left")[dx + 1], xshift=4 * dx,
            yanchor=("top", "middle", "bottom")[dy + 1], yshift=3 * dy,
        )  # fmt: skip
        return best

    def _values(self, pixels: Floats) -> tuple[Floats, Floats]:
        across, up = (pixels / _PIXELS).T
        return along(self.panel.x, across), along(self.panel.y, up)

    def _pixels(self, x: ArrayLike, y: ArrayLike) -> Floats:
        columns = []
        for axis, values in zip((self.panel.x, self.panel.y), (x, y), strict=True):
            at = np.atleast_1d(np.asarray(values, float))
            low, high = map(axis.place, axis.range)
            places = np.log10(np.maximum(at, 1e-300)) if axis.log else np.minimum(at, 1e9 * high)
            columns.append((places - low) / (high - low))
        return np.column_stack(np.broadcast_arrays(*columns)) * _PIXELS

    def _walk(self, x: ArrayLike, y: ArrayLike, pace: float) -> Floats:
        """Points about `pace` pixels apart along the part of a curve that is in view."""
        pixels = self._pixels(x, y)
        pixels = np.clip(pixels[np.isfinite(pixels).all(axis=1)], -_PIXELS / 4, 1.25 * _PIXELS)
        if len(pixels) < 2:
            return np.empty((0, 2))
        distance = np.r_[0, np.hypot(*np.diff(pixels, axis=0).T).cumsum()]
        paces = np.arange(0, min(distance[-1], 2000 * pace), pace)
        walked = np.column_stack([np.interp(paces, distance, column) for column in pixels.T])
        return walked[_in_view(walked)]


def _in_view(pixels: Floats) -> NDArray[np.bool_]:
    return np.asarray(((pixels >= 0) & (pixels <= _PIXELS)).all(axis=1))


def _steps(sides: Sequence[str]) -> Floats:
    pairs = [[("right" in s) - ("left" in s), ("above" in s) - ("below" in s)] for s in sides]
    return np.array(pairs, float)
