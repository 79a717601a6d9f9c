"""What every portrait shows of a community: flow, nullclines, switching line and landmarks."""

import math
from collections.abc import Mapping
from functools import partial

import numpy as np

from sinkevo.models.refuge.equations import Community, growth_rates
from sinkevo.models.species import Species
from sinkevo.numerics.arrays import Floats
from sinkevo.plots import Axis, Picture
from sinkevo.plots.axes import (
    densities,
    frame,
)
from sinkevo.plots.lettering import along
from sinkevo.plots.theme import INK, SINK, tint
from sinkevo.scenarios.refuge.courses import LOG_N, LOG_P, SPECIES, TIME, stack
from sinkevo.views.portrait import Portrait

_POINTS = 121
_AT_REST = 0.02  # A course that spans fewer decades is drawn as a point.
_DEEPEST = 30  # A comparison shows at most this many decades of a crash.


def xy(course: Floats) -> tuple[Floats, Floats]:
    return densities(course[:, LOG_N]), densities(course[:, LOG_P])


def _velocity(c: Community, N: Floats, P: Floats) -> tuple[Floats, Floats]:
    prey, predators = growth_rates(c, N, P)
    return N * prey, P * predators


class Plane(Portrait):
    """Its axes hold the landmarks, the `needed` courses, and what is sensible of the `wanted`.

    A `bare` one, for comparing cycles, has no flow, nullclines or landmarks.
    """

    def __init__(
        self, c: Community, needed: list[Floats], wanted: Floats, *, log: bool, bare: bool = False
    ) -> None:  # fmt: skip
        landmarks = np.log10([[1, c.N_star, c.P_star, 1], [1, c.N_exit, c.P_exit, 1]])
        core = np.concatenate(needed if bare else [landmarks, *needed])
        x, y = (
            frame(title, core[:, column], wanted[:, column], log=log, roomy=not bare)
            for title, column in (("Prey", LOG_N), ("Predators", LOG_P))
        )
        self._sharing = None if bare else c.mover  # Whose share in the sink gets a panel.
        beside = ["prey", "predators"] + ["share"] * (self._sharing is not None)
        self.picture = Picture(" / ".join(f"portrait {name}" for name in beside), widths=(3, 2))
        super().__init__(self.picture, x, y, None if bare else partial(_velocity, c))
        self._bare = bare
        self.community, self._N = c, along(x, np.linspace(0, 1, _POINTS))
        if c.mover is Species.PREY:
            self._hiding()
        elif c.mover is Species.PREDATOR:
            self._waiting()
        if not (bare or c.sink_always_better):
            self._nullclines()

    def end(self, fate: str, N: Floats, P: Floats) -> None:
        """Say how a path ends: at its end, or where it was last in view."""
        (left, right), (bottom, top) = self.panel.x.range, self.panel.y.range
        last = np.flatnonzero((left <= N) & (right >= N) & (bottom <= P) & (top >= P))[-1]
        if last == N.size - 1:
            self.point(f"<b>{fate}</b>", N[-1], P[-1], symbol="x")
        else:
            self.panel.name_point(f"<b>off the chart, then {fate}</b>", N[last], P[last])

    def complete(self, time: Axis, course: Floats) -> Picture:
        """Add the landmarks, and panels against time that are large enough for `course`."""
        c = self.community
        if not (self._bare or math.isnan(c.P_exit)):
            self.point("all are back", c.N_exit, c.P_exit, SINK, symbol="diamond", size=13)
        if c.has_equilibrium and not self._bare:
            kind = "stable" if c.is_stable else "unstable"
            self.equilibrium(c.N_star, c.P_star, f"{kind} focus", f"{kind} equilibrium")
        self.finish()
        axes = {}
        for (column, name, _), axis in zip(SPECIES, (self.panel.x, self.panel.y), strict=True):
            sizes = densities(course[:, column])
            held = axis.range[0] <= sizes.min() and sizes.max() <= axis.range[1]
            own = Axis(axis.title, axis.range, axis.log)
            axes[name] = own if held else frame(axis.title, course[:, column], log=axis.log)
        stack(self.picture, time, axes, self._sharing)
        return self.picture

    def _hiding(self) -> None:
        c, N, y = self.community, self._N, along(self.panel.y, np.linspace(0, 1, _POINTS))
        self.panel.band(N, np.minimum(c.hiding_line(N), y[-1]), y[-1], tint(SINK, 0.1))
        inside = y[:, None] > c.hiding_line(N)
        self.panel.name_region("<b>all prey hide</b>", N, y, inside, SINK, up=1)
        self.curve("switch", "switching line" * (not self._bare), N, c.hiding_line(N))
        if (N := self._between(c.N_exit, np.fmin(c.N_top, np.inf))[::-1]).size:
            self.curve("sliding", "some hide" * (not self._bare), N, c.hiding_line(N))

    def _waiting(self) -> None:
        c, N, (bottom, top) = self.community, self._N, self.panel.y.range
        if c.sink_always_better or N[0] < c.N_exit:
            ends = N[0], np.fmin(c.N_exit, N[-1])
            self.panel.vspan(*ends, tint(SINK, 0.1))
            self.panel.name_span("<b>all predators rest</b>", *ends, SINK, up=0)
        for kind, name, low in (
            ("switch", "switching line", bottom),
            ("sliding", "some rest", c.P_exit),
        ):
            if not math.isnan(c.N_exit + low):
                self.curve(
                    kind,
                    name * (not self._bare),
                    [c.N_exit] * 2,
                    [low, top],
                    sides=("right", "left"),
                    upright=True,
                )

    def _nullclines(self) -> None:
        """Those of the patch, drawn only where the patch's equations hold."""
        c, (bottom, top) = self.community, self.panel.y.range
        left = np.fmax(c.N_exit, 0) if c.mover is Species.PREDATOR else 0
        if (N := self._between(left, c.K)[::-1]).size:
            self.curve("x steady", "prey steady", N, np.maximum(c.prey_nullcline(N), bottom / 10))
        if not math.isnan(steady := c.h_inverse(0.0)):
            top = min(top, c.hiding_line(steady)) if c.mover is Species.PREY else top
            self.curve("y steady", "predators steady", [steady] * 2, [bottom, top])

    def _between(self, left: float, right: float) -> Floats:
        """Prey densities from `left` to `right`, as far as they are in view."""
        left, right = np.maximum(left, self._N[0]), np.minimum(right, self._N[-1])
        inner = self._N[(left < self._N) & (right > self._N)]
        return np.r_[left, inner, right] if left < right else np.empty(0)


def comparison(c: Community, loops: Mapping[tuple[str, str], Floats], time: Axis) -> Picture:
    """Courses by (name, colour), on logarithmic axes. All but the one in INK lie under it."""
    needed = [np.maximum(loop, loop.max(axis=0) - _DEEPEST) for loop in loops.values()]
    needed = needed or [np.log10([[1, 1 / c.b, c.r / c.a, 1]])]
    plane = Plane(c, needed, needed[0], log=True, bare=True)
    picture = plane.complete(time, needed[0])
    for (name, color), loop in loops.items():
        N, P = xy(loop)
        shade, width = (INK, 1.8) if color == INK else (tint(color, 0.5), 5)
        plane.panel.line(N, P, shade, name=name, width=width)
        if np.ptp(loop[:, [LOG_N, LOG_P]], axis=0).max() < _AT_REST:
            plane.point(f"<b>{name}</b>", N[-1], P[-1], color)
        else:
            plane.panel.name_curve(f"<b>{name}</b>", N[-400:], P[-400:], color)
        for (_, species, _), sizes in zip(SPECIES, (N, P), strict=True):
            picture.panels[species].line(
                loop[:, TIME], sizes, shade, name=name, width=width / 2 + 1
            )
    if not loops:
        plane.panel.note("no lasting cycle to compare")
    return picture
