"""Where every name goes, once its panel's size is known: clear of the marks and the other names.

Pictures ask through `Panel.name_point`, `name_curve`, `name_region`, `name_span` and `tag`.
Earlier names choose first. Pixels count from the panel's bottom left corner.
"""

import functools
import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sinkevo.numerics.arrays import Floats
from sinkevo.plots import room
from sinkevo.plots.panel import Axis, Panel, Settings, letters, way_of
from sinkevo.plots.room import PACE, Pair, Tally
from sinkevo.plots.theme import tint

_SMALL_PANEL = 340.0
_LETTER, _LINE = 0.55, 1.3  # In units of the type size.
_MARKER_INK = 10  # Covering a marker is as bad as covering this many steps of a curve.
_LEADERS = (0.0, 25.0, 45.0, 70.0, 100.0)
_AROUND = ("right", "left", "above", "below", "above right", "above left", "below right")
_PLACES = 56  # A region's name is tried at this many places along each axis.
_MIDDLES = np.arange(_PLACES) + 0.5
_RASTER: Floats = np.argwhere(np.ones((_PLACES, _PLACES))).astype(float) + 0.5
# The share of a name that must lie in its region, or it stands outside. A span's may spill over.
_HELD, _HELD_IN_A_SPAN = 0.92, 0.4
_AWAY = {"left": 1, "bottom": 1, "right": -1, "top": -1}  # From an anchor to the middle.
_WRAPPING = 0.9  # The cost of a second line; covering one step of a curve costs 1.


def along(axis: Axis, fractions: ArrayLike) -> Floats:
    """The values at these fractions of an axis."""
    low, high = map(axis.place, axis.range)
    places = low + np.asarray(fractions, float) * (high - low)
    return 10**places if axis.log else places


@functools.lru_cache(maxsize=1024)
def text_size(markup: str, type_size: float = 12.5) -> Pair:
    """An estimate of the width and height in pixels."""
    lines = re.sub(r"<(?!br>)[^>]*>|&#?\w+(?=;)", "", markup).split("<br>")
    return type_size * (_LETTER * max(map(letters, lines))), type_size * (_LINE * len(lines))


def lettered(panel: Panel, width: float, height: float) -> Panel:
    """A copy with the names in place, since a picture may be shown at several sizes."""
    copy = replace(panel, shapes=[*panel.shapes], annotations=[*panel.annotations], margin_notes=[])
    lettering = Lettering(copy, (max(float(width), 1.0), max(float(height), 1.0)))
    for add in panel.waiting:
        add(lettering)
    lettering.margin()
    return copy


@dataclass(eq=False)
class Lettering:
    panel: Panel
    size: Pair

    def point(self, text: str, x: float, y: float, color: str, sides: Sequence[str]) -> None:
        """Beside a point if there is room, or else at the end of a thin line."""
        self._lead(text, self._pixels(x, y)[0].tolist(), color, sides, _LEADERS)

    def curve(
        self, text: str, x: ArrayLike, y: ArrayLike, color: str, sides: Sequence[str], upright: bool
    ) -> None:
        """Beside a curve: near its start, unless it is clearer further on."""
        pixels = self.walk(x, y)
        spots = pixels[:: max(len(pixels) // 24, 1)]
        ways = _ways(tuple(sides), len(spots))
        self._beside(text, color, spots.repeat(len(sides), axis=0), ways, 0.9, upright)

    def region(
        self, text: str, x: ArrayLike, y: ArrayLike, inside: ArrayLike, color: str,
        up: float | None, led: bool,
    ) -> None:  # fmt: skip
        """Deep inside a region: on one line, on two, or upright. A small one may be `led` out."""
        across, above = self._pixels(x, 1, 1e9)[:, 0], self._pixels(1, y, 1e9)[:, 1]
        cell = self.size[0] / _PLACES, self.size[1] / _PLACES
        columns, rows = (
            ((at[1:] + at[:-1]) / 2).searchsorted(_MIDDLES * side)
            for at, side in zip((across, above), cell, strict=True)
        )
        inside = np.asarray(inside, bool)
        raster = inside.take(rows, 0).take(columns, 1).T
        if (held := np.flatnonzero(raster)).size:
            spots: Floats = _RASTER.take(held[:: held.size // 800 + 1], 0) * np.array(cell)
            area = Tally(np.zeros((_PLACES + 1, _PLACES + 1), np.int64), *cell)
            area.sums[1:, 1:] = raster
            room.accumulate(area.sums)
            merit = -0.6 * (up is not None) * abs(spots[:, 1] / self.size[1] - (up or 0))
            room.add_depth(area, self.size, spots, merit)
            if self._within(
                text, color, spots, area, merit, _HELD if len(above) > 1 else _HELD_IN_A_SPAN
            ):
                return
            anchor = spots[merit.argmax()].tolist()
        else:  # Too thin for the raster.
            nodes = np.argwhere(inside)
            row, column = nodes[len(nodes) // 2]
            anchor = across[column], above[row]
        if led:
            self._lead(text, anchor, color, _AROUND, _LEADERS[1:], gap=0)

    def margin(self) -> None:
        """The panel's tags, pushed apart so that none overlap."""
        tags = sorted(self.panel.tags)
        halves = [0.46 * text_size(text)[1] / self.size[1] for _, text, _ in tags]
        overhang = 7.5 / self.size[1]
        places, edge = [], -overhang
        for (at, _, _), half in zip(tags, halves, strict=True):
            places.append(max(at, edge + half))
            edge = places[-1] + half
        edge = 1 + overhang
        for (_, text, color), at, half in zip(tags[::-1], places[::-1], halves[::-1], strict=True):
            at = min(at, edge - half)
            edge = at - half
            self.panel.margin_notes.append(
                {"text": text, "font": {"size": 12.5, "color": color}, "align": "left"}
                | {"x": 1, "y": at, "yanchor": "middle", "xshift": 3}
            )

    def is_clear(self, centres: Floats, half: Pair) -> NDArray[np.bool_]:
        """Whether a box around each centre is free of names and ink."""
        clear = np.empty(len(centres), bool)
        room.find_clear(self._ink, self._boxes, self.size, centres, half, clear)
        return clear

    def shape(self, outlines: Floats, **style: object) -> None:
        """All outlines as one SVG path, which costs the browser far less than markers do."""
        x, y = self.values(outlines.reshape(-1, 2))
        template = ("M%.5g,%.5g" + "L%.5g,%.5g" * (outlines.shape[1] - 1)) * len(outlines)
        path = template % tuple(np.column_stack([x, y]).ravel().tolist())
        self.panel.shapes.append({"type": "path", "path": path} | style)

    def values(self, pixels: Floats) -> tuple[Floats, Floats]:
        across, up = (pixels / self.size).T
        return along(self.panel.x, across), along(self.panel.y, up)

    def walk(self, x: ArrayLike, y: ArrayLike) -> Floats:
        """Evenly spaced points along the part of a curve that is in view. NaN breaks it."""
        steps = np.empty((room.MOST_PACES + 1, 2))
        return steps[: room.walk(self._pixels(x, y), self.size, steps)]

    def _pixels(self, x: ArrayLike, y: ArrayLike, beyond: float = 0.25) -> Floats:
        points = np.empty((np.broadcast(x, y).size, 2))
        points[:, 0], points[:, 1] = x, y
        room.to_pixels(points, self._axes, self.size, beyond)
        return points

    @functools.cached_property
    def _axes(self) -> Floats:
        axes = self.panel.x, self.panel.y
        return np.array([(*map(axis.place, axis.range), axis.log) for axis in axes], float)

    @property
    def _type_size(self) -> float:
        return 12.5 if self.size[0] > _SMALL_PANEL else 11.5

    @functools.cached_property
    def _ink(self) -> Tally:
        """Where the panel's lines and markers are."""
        raster = np.zeros([int(side / PACE) + 3 for side in self.size], np.int64)
        for trace in self.panel.traces:
            mode = trace.get("mode", "")
            if "lines" in mode and trace.get("line", {}).get("width", 1):
                room.add_ink(raster, self.walk(trace["x"], trace["y"]), self.size, 1)
            if "markers" in mode:
                weight = _MARKER_INK if mode != "lines+markers" else 1
                room.add_ink(raster, self._pixels(trace["x"], trace["y"]), self.size, weight)
        room.accumulate(raster)
        return Tally(raster, PACE, PACE)

    @functools.cached_property
    def _boxes(self) -> Floats:
        """The centre and half size of each name so far, starting with those at fixed places."""
        return np.array([self._box(note) for note in self.panel.annotations], float).reshape(-1, 4)

    def _box(self, note: Settings) -> list[float]:
        half = _half(note["text"], note["font"]["size"], bool(note.get("textangle")))
        centre = []
        for i, (name, axis) in enumerate((("x", self.panel.x), ("y", self.panel.y))):
            low, high = map(axis.place, axis.range)
            at = (note[name] - low) / (high - low) * self.size[i] + note[f"{name}shift"]
            centre.append(at + _AWAY.get(note[f"{name}anchor"], 0) * half[i])
        return [*centre, *half]

    def _within(
        self, text: str, color: str, spots: Floats, area: Tally, merit: Floats, least: float
    ) -> bool:
        """Write `text` on the best of `spots` that holds it, if any does."""
        options = []
        forms = {(text, True): 0.3, (_wrapped(text), False): 0.05, (text, False): 0.0}
        for (words, upright), dislike in forms.items():
            half = _half(words, self._type_size, upright)
            found = room.best_within(
                area, self._ink, self._boxes, self.size, spots, merit, half, least, dislike
            )
            options.append((*found, words, upright))
        best, at, words, upright = max(options)
        if best > -math.inf:
            self._write(words, color, spots[at].tolist(), (0, 0), upright)
        return best > -math.inf

    def _lead(
        self, text: str, point: Sequence[float], color: str, sides: Sequence[str],
        lengths: Sequence[float], gap: float = 8,
    ) -> None:  # fmt: skip
        """Name a point, if it is in view, from the best of these distances."""
        if not all(-1e-6 <= at <= side + 1e-6 for at, side in zip(point, self.size, strict=True)):
            return
        ways = _ways(tuple(sides), len(lengths))
        units, reach = ways / np.hypot(*ways.T)[:, None], np.array(lengths).repeat(len(sides))
        spots = units * (5 + reach[:, None]) + point
        best = self._beside(text, color, spots, ways, 3.0, upright=False)
        if best is not None and reach[best]:
            leader = np.array([gap * units[best] + point, spots[best] + 2 * units[best]])
            self.shape(leader[None], line={"color": tint(color, 0.7), "width": 0.9})

    def _beside(
        self, text: str, color: str, spots: Floats, ways: Floats, reluctance: float, upright: bool
    ) -> int | None:
        """Label the spot that covers least, on the side of its way, and return its index.

        A name that can only lie over another is left out.
        """
        least, choice = math.inf, None
        for words, dislike in ((text, 0.0), (_wrapped(text), _WRAPPING)):
            if dislike < least:
                half = _half(words, self._type_size, upright)
                cost, at = room.best_beside(
                    self._ink, self._boxes, self.size, spots, ways, half, reluctance
                )
                if dislike + cost < least:
                    least, choice = dislike + cost, (words, at)
        if choice is None:
            return None
        words, best = choice
        self._write(words, color, spots[best].tolist(), ways[best].tolist(), upright)
        return best

    def _write(
        self, text: str, color: str, spot: Sequence[float], way: Sequence[float], upright: bool
    ) -> None:
        (wide, high), (dx, dy) = _half(text, self._type_size, upright), map(int, way)
        x, y = spot[0] + dx * (wide + 4), spot[1] + dy * (high + 4)
        self._boxes = np.concatenate([self._boxes, [(x, y, wide, high)]])
        across, up = (min(max(at / side, 0), 1) for at, side in zip(spot, self.size, strict=True))
        self.panel.note(
            text, across, up, color=color, size=self._type_size,
            backed=self.panel.shaded or room.over(self._ink, x, y, wide - 1, high - 1)[0] > 0,
            textangle=-90 * upright, borderpad=0,
            xanchor=("right", "center", "left")[dx + 1], xshift=4 * dx,
            yanchor=("top", "middle", "bottom")[dy + 1], yshift=3 * dy,
        )  # fmt: skip


def _half(text: str, type_size: float, upright: bool) -> Pair:
    width, height = text_size(text, type_size)
    return (height / 2, width / 2) if upright else (width / 2, height / 2)


@functools.lru_cache(maxsize=256)
def _ways(sides: tuple[str, ...], times: int) -> Floats:
    """The way to each side, that many times over."""
    return np.tile(np.array([way_of(side) for side in sides], float), (times, 1))


def _wrapped(text: str) -> str:
    """On two lines, broken at the space nearest the middle."""
    if "<br>" in text or " " not in text:
        return text
    spaces = [i for i, letter in enumerate(text) if letter == " "]
    at = min(spaces, key=lambda i: abs(i - len(text) / 2))
    return f"{text[:at]}<br>{text[at + 1 :]}"
