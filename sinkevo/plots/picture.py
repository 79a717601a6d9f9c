"""Panels arranged on a grid, and their translation into a Plotly figure for a given screen."""

import copy
import functools
import html
import re
from collections.abc import Callable, Sequence
from contextvars import ContextVar
from dataclasses import dataclass, replace
from itertools import accumulate
from typing import Any

from sinkevo.plots.lettering import lettered, text_size
from sinkevo.plots.log_ticks import log_ticks
from sinkevo.plots.panel import Axis, Panel, Settings
from sinkevo.plots.theme import FONT, GRID, INK, MUTED, PAPER, Look, wash

# In pixels, at ordinary size.
_LEFT, _RIGHT, _TOP, _BOTTOM = 60, 20, 10, 48
_TITLE, _BARE_BOTTOM, _COLORBAR, _LEGEND_ROW = 20, 8, 66, 22
_BUTTON = 18  # Of the title's line, left for the page's button that enlarges a panel.
_STACKED_HEIGHT, _LATER_STACKED_HEIGHT, _LEAST_STACKED_HEIGHT = 350, 250, 170

# Axes for the panels of these names, in place of their own: see plots/holding.py.
HELD: ContextVar[dict[str, tuple[Axis, Axis]]] = ContextVar("held")


@dataclass(frozen=True)
class _Box:
    """Pixels from the figure's top left corner."""

    left: float
    top: float
    right: float
    bottom: float


class Picture:
    """`Picture("phase series / phase share", widths=(3, 2))` names panels row by row.

    A name that repeats spans those cells. On a narrow screen the panels are stacked in the order
    in which they are added. A panel whose x axis has no title shows no x labels, to sit on the
    one below. A page opens on the `main` panels, by default the first one added, and Detail adds
    the others. Further keywords go to Plotly's layout.
    """

    def __init__(
        self,
        grid: str = "main",
        *,
        widths: Sequence[float] = (),
        heights: Sequence[float] = (),
        main: Sequence[str] = (),
        **layout: Any,
    ) -> None:
        rows = [row.split() for row in grid.split("/")]
        self._spans: dict[str, tuple[range, range]] = {}  # The rows and columns of each name.
        for i, row in enumerate(rows):
            for j, name in enumerate(row):
                down, across = self._spans.get(name, (range(i, i), range(j, j)))
                self._spans[name] = range(down.start, i + 1), range(across.start, j + 1)
        self._widths: Sequence[float] = widths or [1] * len(rows[0])
        self._heights: Sequence[float] = heights or [1] * len(rows)
        self._main, self._layout = main, layout
        self.panels: dict[str, Panel] = {}
        self.stacked_height: float = _STACKED_HEIGHT  # Of a whole row, on a narrow screen.
        self.meta: Settings = {}  # For the page's scripts. It is sent as it is.
        self._in_detail: list[Callable[[], object]] = []
        self._held = HELD.get({})

    def panel(self, name: str, x: Axis, y: Axis, title: str = "", *, zoom: bool = False) -> Panel:
        """Add the panel called `name` in the grid. With `zoom`, dragging on it zooms."""
        self.panels[name] = Panel(*self._held.get(name, (x, y)), title, zoom)
        return self.panels[name]

    def in_detail(self, draw: Callable[..., object], *args: Any) -> None:
        """Call `draw(*args)` only if more than the main panels is to be shown.

        It adds the other panels, or their marks, and may do any short sums that only they need.
        A panel that lends its x axis to a main one must be added beforehand.
        """
        self._in_detail.append(functools.partial(draw, *args))

    def complete(self) -> None:
        """Draw what `in_detail` put off."""
        while self._in_detail:
            self._in_detail.pop(0)()

    def figure(self, look: Look) -> Settings:
        """Plotly's `data` and `layout`, holding NumPy arrays."""
        if look.detail or look.panel:
            self.complete()
        count = len(self._spans if self._in_detail else self.panels)
        main = [name for name in self.panels if name in self._main] or [*self.panels][:1]
        shown = [look.panel] if look.panel in self.panels else self.panels if look.detail else main
        figure = self._only([*shown])._laid_out(look)
        figure["layout"]["meta"] |= {"detail": len(main) < count, "count": count, **self.meta}
        return figure

    def _laid_out(self, look: Look) -> Settings:
        if look.narrow and any(panel.spare_key for panel in self.panels.values()):
            return self._without_spare_keys()._laid_out(look)
        legend = self._legend_height(look)
        height, cells = self._cells(look, legend)
        layout = _base_layout(look, height) | self._layout
        data: list[Settings] = []
        for number, (name, box) in enumerate(self._plot_areas(cells, look).items(), start=1):
            self._place(name, "" if number == 1 else str(number), box, look, data, layout)
        return look.apply({"data": data, "layout": layout})

    def _only(self, names: list[str]) -> "Picture":
        """The rows and columns that hold these panels."""
        if len(names) == len(self.panels) and not self._in_detail:
            return self
        rows, columns = ({i for name in names for i in self._spans[name][way]} for way in (0, 1))
        part = copy.copy(self)
        part._widths = [width * (j in columns) for j, width in enumerate(self._widths)]
        part._heights = [height * (i in rows) for i, height in enumerate(self._heights)]
        part.panels = {name: self._self_contained(name, names) for name in names}
        return part

    def _self_contained(self, name: str, shown: list[str]) -> Panel:
        """A panel takes over the title of the x axis that it sits on, if that is not shown."""
        panel, (rows, columns) = self.panels[name], self._spans[name]
        below = [
            other
            for other, (down, across) in self._spans.items()
            if other in self.panels and down.start >= rows.stop and columns.start in across
        ]
        if panel.x.title or set(below) & set(shown):
            return panel
        title = next(filter(None, (self.panels[other].x.title for other in below)), "")
        return replace(panel, x=replace(panel.x, title=title))

    def _without_spare_keys(self) -> "Picture":
        bare = copy.copy(self)
        bare.panels = {n: p.without_key() if p.spare_key else p for n, p in self.panels.items()}
        return bare

    def _legend_height(self, look: Look) -> float:
        traces = (trace for panel in self.panels.values() for trace in panel.traces)
        names = [trace["name"] for trace in traces if trace["showlegend"]]
        widths = [0.92 * text_size(name)[0] * look.scale + 46 for name in names]
        rows = int(bool(names))
        if sum(widths) > look.width:  # Plotly then makes columns as wide as the widest entry.
            rows = -(-len(names) // max(int(look.width // max(widths)), 1))
        return (rows * _LEGEND_ROW + 6 * bool(rows)) * look.scale

    def _cells(self, look: Look, top: float) -> tuple[float, dict[str, _Box]]:
        """The figure's height, and the room of each panel with its labels."""
        spans = {name: self._spans[name] for name in self.panels}
        widths, heights = self._widths, self._heights
        if look.narrow:
            stacked: list[float] = []
            least = min(_LEAST_STACKED_HEIGHT, self.stacked_height)
            for name, (rows, _) in spans.items():
                fair = self.stacked_height * sum(heights[row] for row in rows) / sum(heights)
                most = _LATER_STACKED_HEIGHT if stacked else fair
                labels = _BOTTOM / 2 * bool(self.panels[name].x.title)
                stacked.append(max(min(fair, most), least) + labels)
            widths, heights = [1], stacked
            spans = {name: (range(row, row + 1), range(1)) for row, name in enumerate(spans)}
        height = look.height or top + (sum(heights) if look.narrow else Look().height or 0)
        across = [edge * look.width / sum(widths) for edge in accumulate(widths, initial=0)]
        down = [
            top + edge * (height - top) / sum(heights) for edge in accumulate(heights, initial=0)
        ]
        return height, {
            name: _Box(across[cols.start], down[rows.start], across[cols.stop], down[rows.stop])
            for name, (rows, cols) in spans.items()
        }

    def _plot_areas(self, cells: dict[str, _Box], look: Look) -> dict[str, _Box]:
        areas = {}
        for name, cell in cells.items():
            panel = self.panels[name]
            # Panels over one x axis end at the same place, so that they line up.
            right = max(
                _right_margin(self.panels[other])
                for other, box in cells.items()
                if (box.left, box.right) == (cell.left, cell.right)
                and self.panels[other].x.range == panel.x.range
            )
            top = _TOP + _TITLE * bool(panel.title)
            bottom = _BOTTOM if panel.x.title else _BARE_BOTTOM
            left, upper = cell.left + _LEFT * look.scale, cell.top + top * look.scale
            areas[name] = _Box(
                left,
                upper,
                min(max(cell.right - right * look.scale, left + 10), look.width),
                max(cell.bottom - bottom * look.scale, upper + 1),
            )
        return areas

    def _place(
        self, name: str, suffix: str, box: _Box, look: Look, data: list[Settings], layout: Settings
    ) -> None:
        size = (box.right - box.left) / look.scale, (box.bottom - box.top) / look.scale
        panel, x, y = lettered(self.panels[name], *size), f"x{suffix}", f"y{suffix}"
        across = [box.left / look.width, box.right / look.width]
        up = [max(0.0, 1 - edge / layout["height"]) for edge in (box.bottom, box.top)]
        layout[f"xaxis{suffix}"] = _axis(panel.x, across, y, panel.zoom, box.right - box.left, look)
        layout[f"yaxis{suffix}"] = _axis(panel.y, up, x, panel.zoom, box.bottom - box.top, look)
        layout[f"yaxis{suffix}"].setdefault("showticklabels", True)
        layout[f"xaxis{suffix}"].setdefault("showticklabels", bool(panel.x.title))
        for trace in panel.traces:
            if "x" in trace and not len(trace["x"]):
                continue  # Plotly fails to place a new panel whose traces are all empty.
            bar = (
                {"colorbar": _colorbar(across, up) | trace["colorbar"]}
                if "colorbar" in trace
                else {}
            )
            data.append(trace | bar | {"xaxis": x, "yaxis": y})
        layout["shapes"] += [{"xref": x, "yref": y} | shape for shape in panel.shapes]
        layout["annotations"] += [{"xref": x, "yref": y} | note for note in panel.annotations]
        frame = {
            "xref": f"{x} domain",
            "yref": f"{y} domain",
            "showarrow": False,
            "xanchor": "left",
        }
        if panel.title:
            button = _BUTTON * (len(self.panels) > 1)
            heading = _heading(panel, (box.right - box.left) / look.scale, button)
            layout["annotations"].append(frame | heading)
        layout["annotations"] += [frame | note for note in panel.margin_notes]
        title = html.unescape(re.sub(r"<[^>]*>", " ", panel.title or panel.y.title))
        layout["meta"]["panels"].append(
            {"name": name, "title": title, "axes": suffix, "tracks": panel.tracks}
        )
        if panel.zoom:
            layout["dragmode"] = "zoom"


def _base_layout(look: Look, height: float) -> Settings:
    return {
        "width": look.width,
        "height": round(height),
        "margin": {"l": 0, "r": 0, "t": 0, "b": 0, "autoexpand": False},
        "font": {"family": FONT, "size": 12, "color": INK},
        "paper_bgcolor": PAPER,
        "plot_bgcolor": PAPER,
        "hovermode": "closest",
        "hoverlabel": {"bgcolor": PAPER, "font": {"color": INK, "family": FONT}, "namelength": -1},
        "dragmode": False,
        "showlegend": True,
        "legend": {
            "orientation": "h",
            "x": 0,
            "y": 1,
            "yanchor": "top",
            "font": {"size": 12.5},
            "itemclick": False,
            "itemdoubleclick": False,
        },
        "shapes": [],
        "annotations": [],
        "meta": {"panels": []},  # Read by the page, to place clicks and tracks.
    }


def _axis(
    axis: Axis, domain: list[float], anchor: str, zoom: bool, pixels: float, look: Look
) -> Settings:
    low, high = map(axis.place, axis.range)
    ticks = max(3, round(pixels / look.scale / (70 if anchor.startswith("y") else 42)) + 1)
    settings = {
        "title": {"text": axis.title, "font": {"size": 13}, "standoff": 6},
        "type": "log" if axis.log else "linear",
        "range": [low, high],
        "domain": domain,
        "anchor": anchor,
        "fixedrange": not zoom,
        "nticks": min(ticks, 9),
        "ticks": "outside",
        "ticklen": 3,
        "tickangle": 0,
        "tickfont": {"color": MUTED, "size": 12},
        "tickcolor": wash(MUTED, 0.6),
        "showline": True,
        "linecolor": wash(MUTED, 0.6),
        "gridcolor": GRID,
        "zeroline": False,
        "exponentformat": "power",
        "separatethousands": True,
        "minexponent": 5,
    }
    if axis.log:
        settings |= log_ticks(low, high, min(ticks, 9))
    return settings | axis.settings


def _heading(panel: Panel, width: float, button: float) -> Settings:
    """A title that is too long for its panel starts further left, and then shrinks."""
    needed = 1.05 * text_size(panel.title)[0]
    room = width - button if button else width + _right_margin(panel) - 4
    shift = min(max(needed - room, 0), _LEFT - 6)
    font = {"size": 13.5 * min(1, max((room + shift) / needed, 0.75)), "weight": 600}
    place = {"x": 0, "y": 1, "yanchor": "bottom", "xshift": -shift, "yshift": 5}
    return {"text": panel.title, "font": font} | place


def _colorbar(across: list[float], up: list[float]) -> Settings:
    return {
        "x": across[1],
        "xpad": 6,
        "y": up[0],
        "yanchor": "bottom",
        "ypad": 0,
        "len": up[1] - up[0],
        "thickness": 10,
        "outlinewidth": 0,
        "tickfont": {"color": MUTED, "size": 11},
    }


def _right_margin(panel: Panel) -> float:
    if any("colorbar" in trace for trace in panel.traces):
        return _RIGHT + _COLORBAR
    return _RIGHT + max((text_size(text)[0] for _, text, _ in panel.tags), default=0)
