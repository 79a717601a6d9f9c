"""What every portrait shows of a community: flow, nullclines, switching line and landmarks."""

import math
from collections.abc import Mapping
from functools import partial

import numpy as np

from sinkevo.models.refuge.equations import Community, growth_rates
from sinkevo.models.refuge.paths import Path
from sinkevo.models.species import Species
from sinkevo.numerics.arrays import Floats
from sinkevo.plots import Axis, Picture
from sinkevo.plots.lettering import along
from sinkevo.plots.theme import SINK, tint
from sinkevo.scenarios.refuge.courses import Orbits

_POINTS = 121
_DEEPEST = 30  # A comparison shows at most this many decades of a crash.


def course_of(path: Path) -> Floats:
    return np.column_stack([path.t, path.log10_N, path.log10_P, path.alpha])


def _velocity(c: Community, N: Floats, P: Floats) -> tuple[Floats, Floats]:
    prey, predators = growth_rates(c, N, P)
    return N * prey, P * predators


class Plane(Orbits):
    """Its axes hold the landmarks, the `needed` courses, and what is sensible of the `wanted`.

    A `bare` one, for comparing cycles, has no flow, nullclines or landmarks.
    """

    def __init__(
        self, c: Community, needed: list[Floats], wanted: Floats, *, log: bool, bare: bool = False
    ) -> None:  # fmt: skip
        landmarks = np.log10([[1, c.N_star, c.P_star, 1], [1, c.N_exit, c.P_exit, 1]])
        velocity, share = None if bare else partial(_velocity, c), c.mover is not None and not bare
        core = needed if bare else [landmarks, *needed]
        super().__init__(core, wanted, velocity, log=log, share=share)
        self.community, self._bare = c, bare
        self._N = along(self.panel.x, np.linspace(0, 1, _POINTS))
        if c.mover is Species.PREY:
            self._hiding()
        elif c.mover is Species.PREDATOR:
            self._waiting()
        if not (bare or c.sink_always_better):
            self._nullclines()

    def complete(self, time: Axis, course: Floats) -> Picture:
        """With the landmarks, which lie over the paths."""
        c = self.community
        if not (self._bare or math.isnan(c.P_exit)):
            self.point("all are back", c.N_exit, c.P_exit, SINK, symbol="diamond", size=13)
        if c.has_equilibrium and not self._bare:
            kind = "stable" if c.is_stable else "unstable"
            self.equilibrium(c.N_star, c.P_star, f"{kind} focus", f"{kind} equilibrium")
        return super().complete(time, course)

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
    plane.compare(loops)
    if not loops:
        plane.panel.note("no lasting cycle to compare")
    return picture
