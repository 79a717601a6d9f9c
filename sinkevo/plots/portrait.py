"""The phase portrait: a direction field, curves and paths, with names that keep clear of them."""

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sinkevo.plots.panel import Axis, Panel, steady
from sinkevo.plots.theme import INK, MUTED, PAPER, tint

Floats = NDArray[np.float64]

SIDES = ("above right", "above left", "below right", "below left", "right", "left")
_PIXELS = np.array([430.0, 380.0])  # A portrait's usual size, from which labels are kept apart.
_LETTER, _LINE = 6.7, 17.0
_FIELD = (13, 10)
_ARROW = 17.0
_ARROW_GAP = 260.0


def frame(title: str, needed: ArrayLike, wanted: ArrayLike = (), *, log: bool) -> Axis:
    """An axis around the densities `needed`, stretched some way towards those `wanted`.

    Both are given as log10, and NaN is ignored. The ends are round, so they seldom move.
    """
    core = np.asarray(needed, float)
    low, high = np.nanmin(core), np.nanmax(core)
    reach = 8.0 if log else 0.6
    everything = np.r_[core, np.clip(wanted, low - reach, high + reach)]
    low, high = np.clip([np.nanmin(everything), np.nanmax(everything)], -290, 290)
    if log:
        margin = 0.03 * (high - low) + 0.03
        if high - low < 1.5:
            return Axis(
                title, (_rung(low - margin, math.floor), _rung(high + margin, math.ceil)), True
            )
        return Axis(title, steady(10 ** (low - margin), 10 ** (high + margin), log=True), True)
    low, high = 10**low, 10**high
    margin = 0.08 * (high - low)
    bottom, top = 0.9 * low - margin, 1.08 * high + margin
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
        """Arrows of equal length. `rates(x, y)` gives the growth rates per head of x and y."""
        axes = self.panel.x, self.panel.y
        centres = np.meshgrid(*((np.arange(count) + 0.5) / count for count in _FIELD))
        at = [along(axis, centre.ravel()) for axis, centre in zip(axes, centres, strict=True)]
        speeds = np.array(
            [
                rate
                * (1 / math.log(10) if axis.log else value)
                / np.ptp([*map(axis.place, axis.range)])
                for axis, value, rate in zip(axes, at, rates(*at), strict=True)
            ]
        )
        lengths = np.hypot(*(speeds * _PIXELS[:, None]))
        halves = speeds * _ARROW / 2 / np.where(lengths > 0, lengths, np.nan)
        x, y, to_x, to_y = (
            along(axis, centre.ravel() + sign * half)
            for sign in (-1, 1)
            for axis, centre, half in zip(axes, centres, halves, strict=True)
        )
        self.panel.arrowheads(x, y, to_x, to_y, tint(MUTED, 0.42), size=6, shaft=1)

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
        axes = self.panel.x, self.panel.y
        tail_x, tail_y, head_x, head_y = (
            along(axis, pixels[rows, i] / _PIXELS[i])
            for rows in (heads - 2, heads)
            for i, axis in enumerate(axes)
        )
        if heads.size:
            self.panel.arrowheads(tail_x, tail_y, head_x, head_y, color, size=11)

    def point(
        self, x: float, y: float, color: str = INK, *, name: str, symbol: str = "circle",
        hollow: bool = False, size: float = 11,
    ) -> None:  # fmt: skip
        """A marker that names will avoid."""
        self.panel.points(x, y, color, name=name, symbol=symbol, hollow=hollow, size=size)
        self._ink.append(np.repeat(self._pixels(x, y), 40, axis=0))

    def name(
        self, text: str, x: ArrayLike, y: ArrayLike, color: str = INK, *,
        sides: Sequence[str] = SIDES, upright: bool = False, size: float = 12.5,
    ) -> None:  # fmt: skip
        """Put `text` beside one of the points (x, y): the first, unless a later one is clearer."""
        spots = self._pixels(x, y)
        spots = spots[_in_view(spots)]
        if not len(spots):
            return
        lines = re.sub(r"</?[bi]>", "", text).split("<br>")
        box = np.array([_LETTER * max(map(len, lines)) + 4, _LINE * len(lines)])
        half = (box[::-1] if upright else box) / 2
        steps = np.array(
            [[("right" in s) - ("left" in s), ("above" in s) - ("below" in s)] for s in sides]
        )
        centres = (spots[:, None] + steps * (half + 5)).reshape(-1, 2)
        cost = 0.02 * np.arange(len(centres))
        cost += 20 * (np.maximum(half - centres, 0) + np.maximum(centres + half - _PIXELS, 0)).sum(
            1
        )
        if self._ink:
            ink = np.concatenate(self._ink)
            across, up = (abs(ink[:, i] - centres[:, i, None]) < half[i] + 1 for i in range(2))
            cost += np.sqrt((across & up).sum(axis=1))
        for other in self._names:
            overlap = np.maximum(half + other[2:] - abs(centres - other[:2]), 0).prod(axis=1)
            cost += np.sqrt(overlap) + 10 * (overlap > 0)
        best = int(cost.argmin())
        self._names.append(np.r_[centres[best], half])
        (dx, dy), spot = steps[best % len(sides)], spots[best // len(sides)] / _PIXELS
        self.panel.note(
            text, *spot, color=color, size=size, textangle=-90 * upright,
            xanchor=("right", "center", "left")[dx + 1], xshift=4 * int(dx),
            yanchor=("top", "middle", "bottom")[dy + 1], yshift=3 * int(dy),
            bgcolor=tint(PAPER, 0.7), borderpad=0,
        )  # fmt: skip

    def name_curve(
        self, text: str, x: ArrayLike, y: ArrayLike, color: str = INK, *,
        sides: Sequence[str] = SIDES, upright: bool = False,
    ) -> None:  # fmt: skip
        """`name`, anywhere along the part of a curve that is in view, by choice near its start."""
        pixels = self._walk(x, y, 7.0)
        spots = pixels[:: max(len(pixels) // 14, 1)] / _PIXELS
        xs, ys = along(self.panel.x, spots[:, 0]), along(self.panel.y, spots[:, 1])
        self.name(text, xs, ys, color, sides=sides, upright=upright)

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
