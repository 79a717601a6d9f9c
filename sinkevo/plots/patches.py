"""Species in a row of patches: their names, colours and bars. Tables are [species][patch]."""

import collections
import functools
import itertools
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from sinkevo.numerics.arrays import Floats
from sinkevo.plots.panel import Axis, Panel, letters, literal
from sinkevo.plots.theme import DASHES, MUTED, PREDATOR, PREY, ROSE, SINK, SOURCE, SYMBOLS

_RIVALS = (PREY, ROSE, MUTED, PREDATOR, SOURCE, SINK)  # Gold is kept for a mutant that invades.
_FEW = 24  # Species times patches, up to which each species has its own slot in a patch.
_SPACED = 50  # Patches, up to which bars have gaps between them.
_NAMED = 10  # Patches, up to which each is named on the axis...
_AXIS_LETTERS = 36  # ...which is this many letters long on a phone.


def abridged(name: str, room: int) -> str:
    """A name cut to `room` letters. Its end is kept, which tells "Meadow 1" from "Meadow 2"."""
    if letters(name) <= room:
        return name
    head, tail = name[:room], name[-max(room // 4, 1) :]
    while head and letters(head + tail) >= room:
        head = head[:-1]
    return f"{head.rstrip()}…{tail.lstrip()}"


def told_apart(names: Sequence[str], room: int) -> list[str]:
    """Each name abridged. Those that would then look alike keep the words in which they differ."""
    short = [abridged(name, room) for name in names]
    for alike in {name for name, times in collections.Counter(short).items() if times > 1}:
        places = [i for i, name in enumerate(short) if name == alike]
        full = [names[i] for i in places]
        head = _shared_start(full)
        rests = [name[len(head) :] for name in full]
        tail = _shared_start([rest[::-1] for rest in rests])
        cores = [rest[: len(rest) - len(tail)] for rest in rests]
        cut = [abridged("…" * bool(head) + core + "…" * bool(tail), room) for core in cores]
        for number, (i, name) in enumerate(zip(places, cut, strict=True), start=1):
            short[i] = name if cut.count(name) == 1 else f"{abridged(name, room - 2)} {number}"
    return short


def _shared_start(names: Sequence[str]) -> str:
    """In whole words."""
    same = itertools.takewhile(lambda column: len(set(column)) == 1, zip(*names, strict=False))
    return re.sub(r"[^\W_]+$", "", "".join(column[0] for column in same))


def shortened(name: str, room: int) -> str:
    """A user's name, cut to fit and made safe for Plotly."""
    return literal(abridged(name, room))


@dataclass(frozen=True)
class Labels:
    """The species and patches of a picture. Names are plain text."""

    species: Sequence[str]
    k: int
    patches: Sequence[str] = ()  # Without names, the patches are numbered.
    predation: bool = False
    order: str = ""  # How numbered patches lie, for the axis.

    @property
    def places(self) -> Floats:
        return np.arange(1.0, self.k + 1)

    @property
    def roomy(self) -> bool:
        return self.k * len(self.species) <= _FEW

    @property
    def bar_width(self) -> float:
        return 0.72 if self.roomy else 0.84 if self.k <= _SPACED else 1.0

    @functools.cached_property
    def patch_names(self) -> list[str]:
        names = self.patches or [f"Patch {l + 1}" for l in range(self.k)]
        return [literal(name) for name in told_apart(names, 40)]

    def name(self, i: int) -> str:
        return shortened(self.species[i], 12)

    def color(self, i: int) -> str:
        return (PREY, PREDATOR)[i] if self.predation else _RIVALS[i]

    def symbol(self, i: int) -> str:
        return ("circle", "triangle-up")[i] if self.predation else SYMBOLS[i]

    def slot(self, i: int) -> tuple[Floats, float]:
        """Where species i stands in each patch, and how wide."""
        n = len(self.species)
        if not self.roomy:
            return self.places, 0.84 if self.k <= _FEW else 1.0
        return self.places + 0.72 * ((i + 0.5) / n - 0.5), 0.66 / n

    def axis(self, *, titled: bool = True) -> Axis:
        ticks: dict[str, Any] = {"showgrid": False}
        order = "in the table's order" if self.patches else self.order
        title = f"Patch, {order}" if order else "Patch"
        if self.k <= _NAMED:
            ticks["tickvals"] = self.places
        if self.patches and self.k <= _NAMED:
            # Long names alternate between two lines, the second in place of the title.
            lines = 1 if self.k * max(map(letters, self.patches)) <= _AXIS_LETTERS else 2
            room = lines * _AXIS_LETTERS // max(self.k + lines - 1, lines)
            ticks["ticktext"] = [
                " <br>" * (l % lines) + literal(name)
                for l, name in enumerate(told_apart(self.patches, room))
            ]
            title = "Patch" if lines == 1 else " "
        return Axis(title * titled, (0.4, self.k + 0.6), settings=ticks)

    def hover(self, value: str = "%{y:.3~g}") -> dict[str, Any]:
        """Settings that name the patch under the pointer, for a trace over all patches."""
        if not self.patches:
            return {"hovertemplate": f"Patch %{{x:.0f}}: {value}"}
        return {"hovertext": self.patch_names, "hovertemplate": f"%{{hovertext}}: {value}"}

    def curve(self, panel: Panel, i: int, x: ArrayLike, y: ArrayLike, **trace: Any) -> None:
        """Species i as a line, in its own colour and dash."""
        style: dict[str, Any] = {"name": self.name(i), "dash": DASHES[i]}
        panel.line(x, y, self.color(i), **style | trace)

    def profile(self, panel: Panel, i: int, values: Floats, **trace: Any) -> None:
        """Species i across the patches: marks where there is room, or else a line."""
        if self.roomy:
            size = (11 if self.k <= 4 else 8) + 3 * self.symbol(i).startswith("triangle")
            style: dict[str, Any] = {"symbol": self.symbol(i), "size": size, "name": self.name(i)}
            panel.points(self.slot(i)[0], values, self.color(i), **style | self.hover() | trace)
        else:
            width = 2 if self.k <= 100 else 1.2
            self.curve(panel, i, self.places, values, width=width, **self.hover() | trace)


def bars(
    panel: Panel, x: Floats, heights: Floats, width: float, color: str, *,
    floors: ArrayLike = 0.0, **trace: Any,
) -> None:  # fmt: skip
    """A row of bars at `x`, or one on each of several `floors`; heights of 0 are left out.

    Each row is one filled outline. Plotly's own bars are an element apiece, and at 100 patches
    double the time that a picture takes.
    """
    xs, ys = [], []
    for floor, row in zip(np.atleast_1d(floors), np.atleast_2d(heights), strict=True):
        if (used := np.flatnonzero(row)).size:
            xs.append(np.r_[np.nan, (x[used, None] + np.array([-1, -1, 1, 1]) * width / 2).ravel()])
            ys.append(np.r_[np.nan, (floor + np.outer(row[used], [0, 1, 1, 0])).ravel()])
    if xs:
        outline = {"type": "scatter", "x": np.concatenate(xs)[1:], "y": np.concatenate(ys)[1:]}
        style = {"mode": "none", "fill": "toself", "fillcolor": color, "hoverinfo": "skip"}
        panel.add(**outline | style | trace)


def stacked_heights(rows: Sequence[float]) -> list[float]:
    """Heights for panels that share the axis of the last one, which needs room for its labels."""
    return [*rows[:-1], rows[-1] + 0.1 * sum(rows)]
