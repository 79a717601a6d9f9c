"""One pair of axes, and the marks that can be put on it. All positions are in data units."""

import html
import math
import unicodedata
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from sinkevo.plots.theme import INK, MUTED, PAPER, tint

if TYPE_CHECKING:
    from sinkevo.plots.lettering import Lettering

Settings = dict[str, Any]
SIDES = ("above right", "above left", "below right", "below left", "right", "left")
_GAP = np.full((2, 1), np.nan)


@dataclass(frozen=True)
class Axis:
    """The range is always given, so that axes hold still during a drag: see `steady`."""

    title: str
    range: tuple[float, float]
    log: bool = False
    settings: Settings = field(default_factory=dict)  # Further Plotly axis settings.
    squeezed: bool = False  # Whether its ticks stand on a scale that shrinks the far end.

    @property
    def untitled(self) -> "Axis":
        """For a panel that sits on another with this axis."""
        return replace(self, title="")

    def place(self, value: float) -> float:
        """Plotly wants ranges and annotations on a log axis as logarithms."""
        return math.log10(max(value, 1e-300)) if self.log else float(value)

    def fraction(self, value: float) -> float:
        low, high = map(self.place, self.range)
        return (self.place(value) - low) / (high - low)


def steady(low: float, high: float, *, log: bool = False) -> tuple[float, float]:
    """A range around [low, high] with round ends, which seldom move as the data do."""
    if log:
        bottom = math.floor(math.log10(max(low, 1e-300)))
        return 10.0**bottom, 10.0 ** max(math.ceil(math.log10(max(high, 1e-300))), bottom + 1)
    span = (high - low) or abs(high) or 1.0
    step = round_step(span / 4)
    bottom = math.floor(low / step)
    return bottom * step, max(math.ceil(high / step), bottom + 1) * step


def round_step(least: float) -> float:
    """The first of ... 0.5, 1, 2, 5, 10 ... that is at least `least`."""
    power = 10.0 ** math.floor(math.log10(least))
    return next(power * m for m in (1, 2, 5, 10) if power * m >= least * (1 - 1e-9))


def way_of(side: str) -> tuple[int, int]:
    """ "above left" as (-1, 1), and so on."""
    return ("right" in side) - ("left" in side), ("above" in side) - ("below" in side)


def literal(text: str) -> str:
    """A user's text, made safe for Plotly, which reads markup and %{...} in labels."""
    return html.escape(text, quote=False).replace("%", "&#37;").replace("$", "&#36;")


def letters(text: str) -> int:
    """The room that plain text takes, with the wide characters of East Asia counted twice."""
    if text.isascii():
        return len(text)
    return sum(1 + (unicodedata.east_asian_width(char) in "WF") for char in text)


def _unkeyed(trace: Settings) -> Settings:
    if "colorbar" not in trace:
        return trace
    return {key: value for key, value in trace.items() if key != "colorbar"} | {"showscale": False}


@dataclass(eq=False)
class Panel:
    """Made by `Picture.panel`. Keywords beyond those named go to Plotly as they are."""

    x: Axis
    y: Axis
    title: str = ""
    zoom: bool = False
    spare_key: bool = False  # Whether a narrow screen can do without the colour bar.
    traces: list[Settings] = field(default_factory=list)
    shapes: list[Settings] = field(default_factory=list)
    annotations: list[Settings] = field(default_factory=list)
    tags: list[tuple[float, str, str]] = field(default_factory=list)
    tracks: list[Settings] = field(default_factory=list)
    margin_notes: list[Settings] = field(default_factory=list)  # The tags, once they are placed.
    # The names and arrows that wait for the panel's size in pixels: see plots/lettering.py.
    waiting: list[Callable[["Lettering"], None]] = field(default_factory=list)
    shaded: bool = False  # Whether it is so strongly coloured that every name needs a backing.

    def without_key(self) -> "Panel":
        return replace(self, traces=[_unkeyed(trace) for trace in self.traces], spare_key=False)

    def add(self, **trace: Any) -> None:
        """Any Plotly trace. One with a `colorbar` gets room for it at the panel's right."""
        self.traces.append({"showlegend": False} | trace)

    def line(
        self,
        x: ArrayLike,
        y: ArrayLike,
        color: str = INK,
        *,
        name: str = "",
        width: float = 2.2,
        dash: str = "solid",
        **trace: Any,
    ) -> None:
        """A curve, broken at NaN. With a name it can be hovered; `showlegend=True` lists it."""
        style = {"color": color, "width": width, "dash": dash}
        self._scatter(x, y, name, {"mode": "lines", "line": style} | trace)

    def points(
        self,
        x: ArrayLike,
        y: ArrayLike,
        color: str = INK,
        *,
        name: str = "",
        size: float = 10,
        symbol: str = "circle",
        hollow: bool = False,
        **trace: Any,
    ) -> None:
        fill, rim = (PAPER, color) if hollow else (color, PAPER)
        style = {"color": fill, "size": size, "symbol": symbol}
        marker = style | {"line": {"color": rim, "width": 2 if hollow else 1.2}}
        self._scatter(x, y, name, {"mode": "markers", "marker": marker} | trace)

    def area(self, x: ArrayLike, y: ArrayLike, color: str, **trace: Any) -> None:
        """A filled polygon; NaN separates several."""
        self.line(x, y, color, width=0, fill="toself", fillcolor=color, hoverinfo="skip", **trace)

    def band(self, x: ArrayLike, low: ArrayLike, high: ArrayLike, color: str, **trace: Any) -> None:
        """The space between two curves, broken where either is NaN."""
        lower, upper = np.empty((2, 2, np.broadcast(x, low, high).size))
        lower[0], lower[1], upper[0], upper[1] = x, low, x, high
        known = np.zeros(lower.shape[1] + 2, bool)
        known[1:-1] = np.isfinite(lower[1]) & np.isfinite(upper[1])
        parts = []
        for a, b in np.flatnonzero(known[1:] != known[:-1]).reshape(-1, 2).tolist():
            parts += [lower[:, a:b], upper[:, a:b][:, ::-1], _GAP]
        if parts:
            outline_x, outline_y = np.concatenate(parts[:-1], axis=1)
            self.area(outline_x, outline_y, color, **trace)

    def ribbon(
        self, x: ArrayLike, low: ArrayLike, high: ArrayLike, color: str, *,
        names: tuple[str, str] = ("", ""), opacity: float = 0.16, width: float = 2.2,
    ) -> None:  # fmt: skip
        """A pale band with both edges drawn, as for the troughs and peaks of a cycle."""
        self.band(x, low, high, tint(color, opacity))
        for edge, name in zip((low, high), names, strict=True):
            self.line(x, edge, color, name=name, width=width)

    def hline(self, y: float, color: str = MUTED, *, dash: str = "dot", width: float = 1.2) -> None:
        self.line(self.x.range, (y, y), color, dash=dash, width=width)

    def vline(self, x: float, color: str = MUTED, *, dash: str = "dot", width: float = 1.2) -> None:
        self.line((x, x), self.y.range, color, dash=dash, width=width)

    def vspan(self, left: float, right: float, color: str, **trace: Any) -> None:
        """Shade a range of x. Marks are drawn in order, so call it first."""
        self.band((left, right), self.y.range[0], self.y.range[1], color, **trace)

    def mark(
        self, text: str, x: float, y: float, color: str = INK, *, sides: Sequence[str] = SIDES,
        **marker: Any,
    ) -> None:  # fmt: skip
        """One of `points`, named in place, and whole even on the panel's edge."""
        self.points(x, y, color, name=text, **{"cliponaxis": False} | marker)
        self.name_point(text, x, y, color, sides=sides)

    def level(self, y: float, text: str, color: str = INK, **line: Any) -> None:
        """An `hline` with a `tag`."""
        self.hline(y, color, **line)
        self.tag(y, text, color)

    def name_point(
        self, text: str, x: float, y: float, color: str = INK, *, sides: Sequence[str] = SIDES
    ) -> None:
        """Name a point, on the first of `sides` that is clear, or else at the end of a line."""
        self.waiting.append(lambda on: on.point(text, x, y, color, sides))

    def name_curve(
        self, text: str, x: ArrayLike, y: ArrayLike, color: str = INK, *,
        sides: Sequence[str] = SIDES, upright: bool = False,
    ) -> None:  # fmt: skip
        """Name the part of a curve that is in view, by choice near its start."""
        self.waiting.append(lambda on: on.curve(text, x, y, color, sides, upright))

    def name_region(
        self, text: str, x: ArrayLike, y: ArrayLike, inside: ArrayLike, color: str = INK, *,
        up: float | None = None, led: bool = True,
    ) -> None:  # fmt: skip
        """Name the region where `inside[y][x]` holds, by choice at the fraction `up` of the panel.

        `x` and `y` ascend. The name is wrapped, turned or led out as the region's size demands;
        if it may not be `led` out, a small region goes unnamed.
        """
        if np.any(inside):
            self.waiting.append(lambda on: on.region(text, x, y, inside, color, up, led))

    def name_span(
        self, text: str, left: float, right: float, color: str = INK, *, up: float = 1.0
    ) -> None:
        """Name a range of x, by choice at the top."""
        hair = 1e-9 * (right - left)
        x = (left - hair, left + hair, right - hair, right + hair)
        self.name_region(text, x, self.y.range[:1], [[False, True, True, False]], color, up=up)

    def label(
        self,
        x: float,
        y: float,
        text: str,
        color: str = INK,
        *,
        side: str = "",
        size: float = 12.5,
        backed: bool = False,
        **annotation: Any,
    ) -> None:
        """Text at a point, or to one `side` of it: "above", "below left", "right" and so on.

        For text with a fixed place, such as a bar's value: the `name_` methods find room for the
        rest. It is left out if the point is out of range, and turned inwards near an edge. Each
        label costs the browser about a millisecond a picture.
        """
        across, up = self.x.fraction(x), self.y.fraction(y)
        if not (-1e-9 <= across <= 1 + 1e-9 and -1e-9 <= up <= 1 + 1e-9):
            return
        dx, dy = way_of(side)
        dx = 1 if across < 0.06 else -1 if across > 0.94 else dx
        dy = 1 if up < 0.03 else -1 if up > 0.97 else dy
        self.annotations.append(
            {
                "x": self.x.place(x),
                "y": self.y.place(y),
                "text": text,
                "showarrow": False,
                "font": {"color": color, "size": size},
                "xanchor": ("right", "center", "left")[dx + 1],
                "yanchor": ("top", "middle", "bottom")[dy + 1],
                "xshift": 5 * dx,
                "yshift": 4 * dy,
            }
            | ({"bgcolor": tint(PAPER, 0.82)} if backed else {})
            | annotation
        )

    def note(self, text: str, across: float = 0.5, up: float = 0.5, **label: Any) -> None:
        """A `label` placed by fractions of the panel."""
        x, y = (
            low * (high / low) ** t if log else low + t * (high - low)
            for (low, high), log, t in (
                (self.x.range, self.x.log, across),
                (self.y.range, self.y.log, up),
            )
        )
        self.label(x, y, text, **label)

    def tag(self, y: float, text: str, color: str = INK) -> None:
        """A curve's short name in the right margin, moved up or down to clear its neighbours."""
        self.tags.append((min(max(self.y.fraction(y), 0.0), 1.0), text, color))

    def arrowheads(
        self, x: ArrayLike, y: ArrayLike, to_x: ArrayLike, to_y: ArrayLike, color: str = INK,
        *, size: float = 11, shaft: float = 0,
    ) -> None:  # fmt: skip
        """Arrows from (x, y) with their heads at (to_x, to_y), cheap in any number."""
        tails_x, tails_y, heads_x, heads_y = np.broadcast_arrays(*np.atleast_1d(x, y, to_x, to_y))
        gaps = np.full(tails_x.shape, np.nan)
        marker = {"symbol": "arrow", "angleref": "previous", "color": color, "line": {"width": 0}}
        self.line(
            np.column_stack([tails_x, heads_x, gaps]).ravel(),
            np.column_stack([tails_y, heads_y, gaps]).ravel(),
            color,
            width=shaft,
            mode="lines+markers",
            marker=marker | {"size": np.tile([0.0, size, 0.0], tails_x.size), "opacity": 1},
        )

    def track(self, x: ArrayLike, y: ArrayLike, color: str = INK, *, trail: bool = False) -> None:
        """A point that Play moves through these frames, in step with the picture's other tracks."""
        frames = {"x": np.asarray(x, float), "y": np.asarray(y, float)}
        self.tracks.append(frames | {"color": color, "trail": trail})

    def _scatter(self, x: ArrayLike, y: ArrayLike, name: str, trace: Settings) -> None:
        hover = (
            {"name": name, "hovertemplate": "%{x:.4~g}, %{y:.4~g}"}
            if name
            else {"hoverinfo": "skip"}
        )
        xs, ys = np.array(x, float, ndmin=1), np.array(y, float, ndmin=1)
        self.add(**{"type": "scatter", "x": xs, "y": ys} | hover | trace)
