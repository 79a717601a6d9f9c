"""A typed model's equilibria along one parameter, and their bifurcations.

Each bifurcation is found from eigenvalues, and then checked by running the model on both sides.
"""

import functools
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sinkevo.analysis.bifurcations import Bifurcation, Family
from sinkevo.analysis.equilibria import Equilibrium
from sinkevo.models.typed.field import SLIDING, Field
from sinkevo.models.typed.system import System
from sinkevo.models.typed.totals import Level
from sinkevo.models.typed.vicinity import Vicinity
from sinkevo.numerics.arrays import Floats

_AFTER_ALL = 1e16  # A time after any change, wherever the parameter moves that to.
_ONSETS = {-1: "supercritical", 1: "subcritical", 0: "degenerate", None: None}


class Found(NamedTuple):
    kind: str
    point: Floats  # All the variables, then the parameter.
    confirmed: bool  # Runs on the two sides do not contradict it.
    # 1 if the equilibrium loses its stability as the parameter rises, -1 if it gains it, else 0.
    loses: int
    onset: str | None  # Of a Hopf or flip point: "supercritical", "subcritical" or "degenerate".


@dataclass(frozen=True, eq=False)
class Branches:
    """Of one piece of the equations. The bounds are those of `Family`, for all the variables."""

    system: System
    swept: int
    piece: int
    low: Floats
    high: Floats
    fine: Floats

    @functools.cached_property
    def _field(self) -> Field:
        return Field(self.system, self.swept, _AFTER_ALL)

    @property
    def _level(self) -> Level:
        return self._field.level

    @property
    def _kept(self) -> list[int]:
        return [*self._level.free.tolist(), -1]

    @functools.cached_property
    def _family(self) -> Family:
        piece, discrete = self._field.pieces[self.piece], self._field.discrete
        change, jacobians = self._level.within(piece.change, piece.jacobians)
        shift = discrete * np.eye(len(self._kept) - 1, len(self._kept))

        def system(point: Floats) -> tuple[Floats, Floats]:
            return change(point[:, None])[:, 0], jacobians(point[:, None])[0] - shift

        def linear(point: Floats) -> Equilibrium:
            jacobian = np.clip(np.nan_to_num(jacobians(point[:, None])[0, :, :-1]), -1e100, 1e100)
            return Equilibrium(point[:-1], jacobian, discrete, rounding=1e-11)

        low, high, fine = (one[self._kept] for one in (self.low, self.high, self.fine))
        return Family(system, linear, low, high, fine)

    def lies_on(self, origin: Floats, points: Floats) -> bool:
        return self._family.lies_on(origin[self._kept], points[:, self._kept])

    def distinct(self, found: list[Found]) -> list[Found]:
        found = sorted(found, key=lambda one: (not one.confirmed, not one.loses))
        kinds, points = [one.kind for one in found], [one.point[self._kept] for one in found]
        return [found[i] for i in self._family.distinct(kinds, points)]

    def through(self, origin: Floats) -> tuple[Floats, Floats, list[Found], bool]:
        """The branch's points; whether each is stable, NaN where it does not count; its
        bifurcations; and whether it was followed to its ends."""
        points, stable, found, whole = self._family.branch(origin[self._kept])
        points = self._level.whole(points.T).T
        checked = [
            self._checked(one) for one in found if self._counts(self._whole(one.point)[None])[0]
        ]
        return points, np.where(self._counts(points, 0.03), stable, np.nan), checked, whole

    def _whole(self, point: Floats) -> Floats:
        return self._level.whole(point[:, None])[:, 0]

    def _counts(self, points: Floats, margin: float = 1e-6) -> NDArray[np.bool_]:
        """Where the piece holds, and no part of a conserved total has left the window."""
        beyond = np.abs((points - self.low) / (self.high - self.low) - 0.5) > 0.5 + margin
        return self._field.pieces[self.piece].holds(points.T) & ~beyond[:, self._level.bound].any(1)

    def _vicinity(self, point: Floats) -> Vicinity:
        whole, system = self._whole(point), self.system.at(self.swept, float(point[-1]))
        rest = replace(self._family.linear(point), state=whole[:-1])
        return Vicinity(system, rest, self._level.through(whole), self.fine[:-1])

    def _checked(self, one: Bifurcation) -> Found:
        onset = None
        rising = np.sign(one.sides[1][-1] - one.sides[0][-1]) * (one.kind != "fold")
        loses = int(rising * (one.stable[0] - one.stable[1]))
        if self._field.pieces[self.piece].side == SLIDING:
            return Found(one.kind, self._whole(one.point), True, loses, None)
        held = (side for side in one.sides if self._counts(self._whole(side)[None], 1.0)[0])
        confirmed = not any(self._vicinity(side).contradicts() for side in held)
        if one.kind in ("hopf", "flip") and loses:
            onset = _ONSETS[self._vicinity(one.point).swelling()]
        return Found(one.kind, self._whole(one.point), confirmed, loses, onset)
