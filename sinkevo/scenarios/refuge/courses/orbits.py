"""Courses as predators against prey, beside the same courses against time."""

from collections.abc import Mapping, Sequence

import numpy as np

from sinkevo.numerics.arrays import Floats
from sinkevo.plots import Axis, Picture
from sinkevo.plots.axes import densities, frame
from sinkevo.plots.portrait import Velocity
from sinkevo.plots.theme import INK, tint
from sinkevo.scenarios.refuge.courses.rows import LOG_N, LOG_P, SPECIES, TIME, xy
from sinkevo.scenarios.refuge.courses.series import stack
from sinkevo.views.portrait import Portrait

_AT_REST = 0.02  # A course that spans fewer decades is drawn as a point.
_NAMED_ROWS = 400  # A loop's name stands beside so many of its last rows.


class Orbits(Portrait):
    """Its axes hold the `needed` courses, and what is sensible of the `wanted` one.

    With a `velocity` it shows the flow, and leaves room for it. With `share`, the share in the sink
    gets a panel against time too.
    """

    def __init__(
        self, needed: Sequence[Floats], wanted: Floats, velocity: Velocity | None, *, log: bool,
        share: bool,
    ) -> None:  # fmt: skip
        core = np.concatenate(needed)
        x, y = (
            frame(name.capitalize(), core[:, at], wanted[:, at], log=log, roomy=bool(velocity))
            for at, name, _ in SPECIES
        )
        beside, self._share = ["prey", "predators", *["share"] * share], share
        self.picture = Picture(" / ".join(f"portrait {name}" for name in beside), widths=(3, 2))
        super().__init__(self.picture, x, y, velocity)

    def end(self, fate: str, N: Floats, P: Floats) -> None:
        """Say how a path ends: at its end, or where it was last in view."""
        (left, right), (bottom, top) = self.panel.x.range, self.panel.y.range
        last = np.flatnonzero((left <= N) & (right >= N) & (bottom <= P) & (top >= P))[-1]
        if last == N.size - 1:
            self.point(f"<b>{fate}</b>", N[-1], P[-1], symbol="x")
        else:
            self.panel.name_point(f"<b>off the chart, then {fate}</b>", N[last], P[last])

    def complete(self, time: Axis, course: Floats) -> Picture:
        """Finish it, and add empty panels against time that are large enough for `course`."""
        self.finish()
        axes = {}
        for (column, name, _), axis in zip(SPECIES, (self.panel.x, self.panel.y), strict=True):
            sizes = densities(course[:, column])
            held = axis.range[0] <= sizes.min() and sizes.max() <= axis.range[1]
            own = Axis(axis.title, axis.range, axis.log)
            axes[name] = own if held else frame(axis.title, course[:, column], log=axis.log)
        stack(self.picture, time, axes, share=self._share)
        return self.picture

    def compare(self, loops: Mapping[tuple[str, str], Floats]) -> None:
        """Once complete: courses by (name, colour). All but the one in INK lie under it."""
        for (name, color), loop in loops.items():
            N, P = xy(loop)
            shade, width = (INK, 1.8) if color == INK else (tint(color, 0.5), 5)
            self.panel.line(N, P, shade, name=name, width=width)
            if np.ptp(loop[:, [LOG_N, LOG_P]], axis=0).max() < _AT_REST:
                self.point(f"<b>{name}</b>", N[-1], P[-1], color)
            else:
                self.panel.name_curve(f"<b>{name}</b>", N[-_NAMED_ROWS:], P[-_NAMED_ROWS:], color)
            for (_, species, _), sizes in zip(SPECIES, (N, P), strict=True):
                panel = self.picture.panels[species]
                panel.line(loop[:, TIME], sizes, shade, name=name, width=width / 2 + 1)
