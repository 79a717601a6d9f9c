"""The phase portrait of any two variables, and paths that start where it is clicked.

    portrait = Portrait(picture, x_axis, y_axis, velocity)
    portrait.nullclines("prey steady", "predators steady")
    portrait.path(x, y)
    portrait.kept(paths_from(starts_of(p)))
    portrait.equilibrium(x, y, "stable focus")
    portrait.finish()

A view declares `starts(limits)`, uses PAIRED, and passes `**CLICKS` to its View.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from sinkevo.declaration import Action, Change, Click, Numbers, Rule, Values
from sinkevo.numerics.arrays import Floats
from sinkevo.plots import Axis, Panel, Picture
from sinkevo.plots.boundaries import zero_curve
from sinkevo.plots.lettering import along
from sinkevo.plots.panel import SIDES
from sinkevo.plots.portrait import Velocity, draw_flow, draw_heads
from sinkevo.plots.regions import on_axes
from sinkevo.plots.theme import (
    GOLD,
    INK,
    MUTED,
    PAPER,
    PREDATOR,
    PREY,
    ROSE,
    SINK,
    SOURCE,
    tint,
    wash,
)

MOST_KEPT = 6
# Kept paths also carry their numbers, so they never differ by colour alone.
KEPT_COLORS = (ROSE, SOURCE, MUTED, wash(ROSE, 1.4), wash(SOURCE, 1.4), wash(GOLD, 1.3))
# Each class's symbol. Only those that attract are filled.
EQUILIBRIA = {
    "stable node": "square",
    "stable focus": "circle",
    "unstable node": "square",
    "unstable focus": "circle",
    "saddle": "x",
    "centre": "circle-dot",
    "degenerate": "hexagon",
}
# The colour, width and dash of each kind of curve.
STYLES = {
    "x steady": (PREY, 1.6, "dash"),
    "y steady": (PREDATOR, 1.6, "dashdot"),
    "switch": (SINK, 1.8, "solid"),
    "sliding": (SINK, 9, "solid"),
    "cycle": (MUTED, 6.5, "solid"),
    "manifold": (MUTED, 1.3, "dot"),
}
_BROAD = 5  # Wider curves are see-through, to lie under a path.
_NODES = 81  # Along each axis, where zero curves are looked for.


class Portrait:
    """The panel "portrait". Marks are drawn in the order of the calls; call `finish` last."""

    def __init__(
        self, picture: Picture, x: Axis, y: Axis, velocity: Velocity | None = None
    ) -> None:
        x, y = (replace(axis, settings={"showgrid": False} | axis.settings) for axis in (x, y))
        self.panel, self._velocity = picture.panel("portrait", x, y), velocity
        self._names: list[Callable[[], None]] = []

    def curve(
        self, kind: str, name: str, x: ArrayLike, y: ArrayLike, *, sides: Sequence[str] = SIDES,
        upright: bool = False,
    ) -> None:  # fmt: skip
        """A curve of one of the kinds in STYLES, named in place."""
        color, width, dash = STYLES[kind]
        shade = tint(color, 0.4) if width > _BROAD else color
        self.panel.line(x, y, shade, name=name, width=width, dash=dash)
        if name:
            named = partial(self.panel.name_curve, sides=sides, upright=upright)
            self._names.append(partial(named, name, x, y, color))

    def zeros(self, kind: str, name: str, function: Callable[[Floats, Floats], ArrayLike]) -> None:
        """The `curve` on which `function(x, y)` changes sign. It takes flat arrays."""
        # A hair beyond the frame, so that a curve along an axis is found too.
        x, y = (
            along(axis, np.linspace(-1e-6, 1 + 1e-6, _NODES))
            for axis in (self.panel.x, self.panel.y)
        )
        with np.errstate(all="ignore"):
            values = np.asarray(function(*(grid.ravel() for grid in np.meshgrid(x, y))), float)
        if (points := zero_curve(values.reshape(_NODES, _NODES))).size:
            self.curve(kind, name, *on_axes(self.panel, x, y, points))

    def nullclines(self, x_name: str, y_name: str) -> None:
        """Where each variable holds still. With a switch, call `zeros` for each side instead."""
        velocity = self._velocity
        assert velocity
        self.zeros("x steady", x_name, lambda x, y: velocity(x, y)[0])
        self.zeros("y steady", y_name, lambda x, y: velocity(x, y)[1])

    def path(
        self, x: ArrayLike, y: ArrayLike, color: str = INK, *, name: str = "path", heads: int = 5
    ) -> None:
        self.panel.line(x, y, color, name=name, width=1.8)
        draw_heads(self.panel, x, y, color, most=heads)

    def kept(self, paths: Sequence[tuple[Floats, Floats]]) -> None:
        """The paths that clicks started, numbered at their starts."""
        for number, ((x, y), color) in enumerate(zip(paths, KEPT_COLORS, strict=False), start=1):
            self.path(x, y, color, name=f"path {number}", heads=2)
        if paths:
            number_starts(self.panel, *np.array([(x[0], y[0]) for x, y in paths]).T)

    def point(self, name: str, x: float, y: float, color: str = INK, **marker: Any) -> None:
        """A named marker. Keywords go to `Panel.mark`."""
        self.panel.mark(name, x, y, color, **{"size": 11, "cliponaxis": True} | marker)

    def equilibrium(self, x: float, y: float, kind: str, name: str = "") -> None:
        """One of the classes in EQUILIBRIA, named by its class unless it has a `name`."""
        shown = all(
            -1e-9 <= t <= 1 + 1e-9 for t in (self.panel.x.fraction(x), self.panel.y.fraction(y))
        )
        if shown:
            style = {"symbol": EQUILIBRIA[kind], "hollow": not kind.startswith("stable")}
            self.point(name or kind, x, y, INK, cliponaxis=False, **style)

    def finish(self) -> None:
        """Name the curves, which have more choice than points do, and fill in the flow."""
        for name in self._names:
            name()
        if self._velocity:
            draw_flow(self.panel, self._velocity)


def number_starts(panel: Panel, x: Floats, y: Floats, *, size: float = 17) -> None:
    (left, right), (bottom, top) = panel.x.range, panel.y.range
    panel.points(
        x,
        np.where((left <= x) & (x <= right) & (bottom <= y) & (y <= top), y, np.nan),
        mode="markers+text",
        marker={"color": list(KEPT_COLORS[: len(x)]), "size": size, "opacity": 1},
        text=[str(number + 1) for number in range(len(x))],
        textfont={"color": PAPER, "size": size * 0.66, "weight": 700},
        cliponaxis=False,
    )


def starts(limits: tuple[float, float]) -> Numbers:
    """The parameter that holds the clicked starts: x, y, x, y ..."""
    return Numbers(
        name="starts", meaning="Kept starting points", default=(), control=False, limits=limits,
        count=(0, 2 * MOST_KEPT),
    )  # fmt: skip


def starts_of(p: Values) -> Floats:
    """Rows (x, y)."""
    return np.reshape(np.array(p["starts"], float), (-1, 2))


def start_at(p: Values, click: Click) -> Change:
    if click.panel != "portrait":
        return Change(hint="To start a path, click the phase portrait.")
    start = (float(f"{value:.3g}") for value in (click.x, click.y))
    full = len(p["starts"]) == 2 * MOST_KEPT
    hint = f"{MOST_KEPT} paths are kept at most, so the oldest made way." if full else ""
    return Change({"starts": (*p["starts"][2 * full :], *start)}, hint=hint)


def _drop(count: int, p: Values) -> Change:
    if not p["starts"]:
        return Change(hint="No paths are kept yet. Click the phase portrait to start one.")
    return Change({"starts": p["starts"][: -2 * count]})


def _unpaired(p: Values) -> str | None:
    if len(p["starts"]) % 2 == 0:
        return None
    return "Kept starting points (starts) must come in pairs: across, then up."


PAIRED = Rule(("starts",), _unpaired)
ACTIONS = (Action("Undo", partial(_drop, 1)), Action("Clear paths", partial(_drop, MOST_KEPT)))
CLICKS: dict[str, Any] = {
    "on_click": start_at,
    "actions": ACTIONS,
    "hint": "Click or tap the picture to start a path there.",
}
