"""Branches of equilibria along a parameter (pseudo-arclength continuation), and their bifurcations.

States are columns, as in equilibria.py, with the parameter as one more row at the bottom.
"""

import itertools
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sinkevo.analysis.equilibria import Equilibrium, Function
from sinkevo.numerics.arrays import Floats

# Lengths are shares of the window.
_STEP, _SHORTEST_STEP = 0.012, 1e-7
_CONVERGED = 1e-11
_EDGE = 1e-6
_SAME = 1e-4
_STRAIGHT = 0.98  # The least cosine of the turn in one step.
_MOST_STEPS = 500  # Each way.
_CORRECTIONS = 8
_HALVINGS = 30
_NEUTRAL = 1e-9  # A growth rate this small beside the fastest is not a growing one.


class Bifurcation(NamedTuple):
    kind: str  # "transcritical", "pitchfork", "fold", "hopf" or "flip".
    point: Floats  # The state, then the parameter.


class Branch(NamedTuple):
    points: Floats  # Rows: the state, then the parameter.
    stable: Floats  # 1 or 0 for each.
    bifurcations: list[Bifurcation]
    whole: bool  # It was followed to the window's edges, or right round.


@dataclass(frozen=True, eq=False)
class Family:
    """An ODE or a map, in the window from `low` to `high`. `jacobians` gives [state, rate, row]."""

    f: Function
    jacobians: Function
    low: Floats
    high: Floats
    discrete: bool = False

    def branch(self, origin: Floats) -> Branch:
        """The one through the equilibrium `origin`."""
        with np.errstate(all="ignore"):
            start = (origin - self.low) / (self.high - self.low)
            tangent = np.linalg.svd(self._system(start)[1])[2][-1]
            ahead, end = self._trace(start, tangent)
            behind, other_end = ([start], end) if end == "closed" else self._trace(start, -tangent)
            places = [*behind[:0:-1], *ahead]
            growing = [self._growing(place) for place in places]
            points, stable, found = [places[0]], [growing[0] == 0], []
            for (a, before), (b, after) in itertools.pairwise(zip(places, growing, strict=True)):
                if before != after:
                    place = self._change(a, b, before)
                    found.append(Bifurcation(self._kind(place, a, b), self._point(place)))
                    points += [place, place]
                    stable += [before == 0, after == 0]
                points.append(b)
                stable.append(after == 0)
            found += self._pitchforks(places, growing)
        inside = [one for one in found if self._beyond(self._place(one.point)) < _EDGE]
        whole = "lost" not in (end, other_end)
        return Branch(self._point(np.array(points)), np.array(stable, float), inside, whole)

    def lies_on(self, origin: Floats, points: Floats) -> bool:
        """Whether `origin` is on the branch with these `points`."""
        place, line = self._place(origin), self._place(points)
        chords = np.diff(line, axis=0, append=line[-1:])
        along = ((place - line) * chords).sum(axis=1) / np.maximum((chords**2).sum(axis=1), 1e-30)
        nearest = line + np.clip(along, 0, 1)[:, None] * chords
        return bool(np.abs(nearest - place).max(axis=1).min() < 5 * _SAME)

    def distinct(self, found: Sequence[Bifurcation]) -> list[Bifurcation]:
        """Ascending, and once each: two branches that cross both report it."""
        kept: list[Bifurcation] = []
        near = _SAME * (self.high - self.low)[-1]
        for one in sorted(found, key=lambda one: one.kind != "pitchfork"):
            there = {other.kind for other in kept if abs(other.point[-1] - one.point[-1]) < near}
            if one.kind not in there and not (one.kind == "transcritical" and "pitchfork" in there):
                kept.append(one)
        return sorted(kept, key=lambda one: one.point[-1])

    def _point(self, place: Floats) -> Floats:
        return self.low + place * (self.high - self.low)

    def _place(self, point: Floats) -> Floats:
        return (point - self.low) / (self.high - self.low)

    def _beyond(self, place: Floats) -> float:
        return float(np.abs(place - 0.5).max() - 0.5)

    def _system(self, place: Floats) -> tuple[Floats, Floats]:
        """What must vanish and its derivatives, in units of the window."""
        point, n = self._point(place), place.size - 1
        residual = self.f(point[:, None])[:, 0] - self.discrete * point[:n]
        slopes = self.jacobians(point[:, None])[0] - self.discrete * np.eye(n, n + 1)
        return residual, np.nan_to_num(slopes * (self.high - self.low), nan=0, posinf=0, neginf=0)

    def _correct(self, guess: Floats, across: Floats) -> tuple[Floats, Floats] | None:
        """The point of the branch on the plane through `guess`, and its unit tangent."""
        place, sides = guess, np.zeros((guess.size, 2))
        sides[-1, 1] = 1
        for _ in range(_CORRECTIONS):
            residual, slopes = self._system(place)
            sides[:-1, 0] = -residual
            try:
                step, tangent = np.linalg.solve(np.vstack([slopes, across]), sides).T
            except np.linalg.LinAlgError:
                return None if residual.any() else (place, across)
            place = place + step
            if np.abs(step).max() < _CONVERGED:
                return place, tangent / np.linalg.norm(tangent)
        return None

    def _trace(self, start: Floats, tangent: Floats) -> tuple[list[Floats], str]:
        """The places one way, and why they end: at the "edge", "closed" or "lost"."""
        places, step = [start], _STEP / np.e  # So as not to land on round values.
        for _ in range(_MOST_STEPS):
            guess = places[-1] + step * tangent
            found = self._correct(guess, tangent)
            if found and found[1] @ tangent > _STRAIGHT and abs(found[0] - guess).max() < step / 4:
                place, tangent = found
                places.append(place)
                step = min(1.7 * step, _STEP)
                if self._beyond(place) > _EDGE:
                    return places, "edge"
                if len(places) > 10 and np.linalg.norm(place - start) < 0.6 * step:
                    return [*places, start], "closed"
            elif (step := step / 3) < _SHORTEST_STEP:
                return places, "edge" if self._beyond(places[-1]) > -1e3 * _EDGE else "lost"
        return places, "lost"

    def _exponents(self, place: Floats) -> NDArray[np.complex128]:
        point = self._point(place)
        jacobian = np.nan_to_num(
            self.jacobians(point[:, None])[0, :, :-1], posinf=1e100, neginf=-1e100
        )
        return Equilibrium(point[:-1], jacobian, self.discrete).exponents

    def _growing(self, place: Floats) -> int:
        exponents = self._exponents(place)
        small = _NEUTRAL * (1 if self.discrete else np.abs(exponents).max())
        return int(np.count_nonzero(exponents.real > small))

    def _halve(self, a: Floats, b: Floats, like_a: Callable[[Floats, Floats], bool]) -> Floats:
        """The place between `a` and `b` where `like_a(place, tangent)` stops holding."""
        across = (b - a) / np.linalg.norm(b - a)
        for _ in range(_HALVINGS):
            middle, tangent = self._correct((a + b) / 2, across) or ((a + b) / 2, across)
            if np.linalg.norm(middle - (a + b) / 2) > np.linalg.norm(b - a) / 4:
                middle = (a + b) / 2  # It slid onto a branch that crosses this one.
            a, b = (middle, b) if like_a(middle, tangent) else (a, middle)
        return (a + b) / 2

    def _change(self, a: Floats, b: Floats, before: int) -> Floats:
        return self._halve(a, b, lambda place, _: self._growing(place) == before)

    def _tip(self, a: Floats, b: Floats, way: float) -> Floats:
        return self._halve(a, b, lambda _, tangent: tangent[-1] * way > 0)

    def _rise(self, place: Floats, across: Floats) -> float:
        """The parameter's part of the tangent that points along `across`."""
        found = self._correct(place, across / np.linalg.norm(across))
        return float(found[1][-1]) if found else 0.0

    def _kind(self, place: Floats, a: Floats, b: Floats) -> str:
        exponents = self._exponents(place)
        angle = abs(exponents[np.abs(exponents.real).argmin()].imag)
        if self.discrete and angle > np.pi - 1e-4:
            return "flip"
        if angle > 1e-4 * (1 if self.discrete else np.abs(exponents).max()):
            return "hopf"
        return "fold" if self._rise(a, b - a) * self._rise(b, b - a) < 0 else "transcritical"

    def _pitchforks(self, places: list[Floats], growing: list[int]) -> list[Bifurcation]:
        """Where the branch turns back and yet keeps its stability, it is a pitchfork's prongs."""
        rises, found = np.diff([place[-1] for place in places]), []
        for i in np.flatnonzero(rises[:-1] * rises[1:] < -(_CONVERGED**2) * 1e4):
            if len(set(growing[i : i + 3])) == 1:
                tip = self._tip(places[i], places[i + 2], rises[i])
                found.append(Bifurcation("pitchfork", self._point(tip)))
        return found
