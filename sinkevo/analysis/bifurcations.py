"""Branches of equilibria along a parameter (pseudo-arclength continuation), and their bifurcations.

A point is a state with the parameter as one more entry. A cycle is an equilibrium of its return
map, so branches of cycles are followed in the same way.
"""

import functools
import itertools
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from sinkevo.analysis.equilibria import Equilibrium
from sinkevo.numerics.arrays import Floats

# Lengths are shares of the window.
_SHORTEST_STEP = 1e-7
_EDGE = 1e-6
_SAME = 1e-4
_STRAIGHT = 0.98  # The least cosine of the bend in one step.
_MOST_STEPS = 500  # Each way.
_CORRECTIONS = 8
_MOST_CHANGES = 4  # In one step.
_PROBE = 1e-4  # Of a variable's size.
_SYMMETRIC = 1e-5  # A quadratic term this small, beside the others that bend, is none.


class Bifurcation(NamedTuple):
    kind: str  # "transcritical", "pitchfork", "fold", "hopf" or "flip".
    point: Floats
    sides: tuple[Floats, Floats]  # Points of the branch a little before and after.
    stable: tuple[bool, bool]  # At each of them.


class Branch(NamedTuple):
    points: Floats  # Rows.
    stable: Floats  # 1 or 0 for each.
    bifurcations: list[Bifurcation]
    whole: bool  # It was followed to the window's edges, or right round.


@dataclass(frozen=True, eq=False)
class Family:
    """Equations in the window from `low` to `high`.

    `system(point)` gives what must vanish and its derivatives, and `linear(point)` the equilibrium
    whose eigenvalues tell its stability. Each entry is measured in proportion to its own size, down
    to its `fine` size, so that a range of many decades is followed as closely at its low end.
    """

    system: Callable[[Floats], tuple[Floats, Floats]]
    linear: Callable[[Floats], Equilibrium]
    low: Floats
    high: Floats
    fine: Floats
    step: float = 0.012
    tolerance: float = 1e-11

    def branch(self, origin: Floats) -> Branch:
        """The one through the equilibrium `origin`."""
        with np.errstate(all="ignore"):
            start = self._place(origin)
            tangent = self._tangent(start)
            ahead, end = self._trace(start, tangent)
            behind, other_end = ([start], end) if end == "closed" else self._trace(start, -tangent)
            places = [*behind[:0:-1], *ahead]
            growing = [self._growing(place) for place in places]
            points, stable, found = [places[0]], [growing[0] == 0], []
            for (a, before), (b, after) in itertools.pairwise(zip(places, growing, strict=True)):
                for place, counts, one in self._changes(a, b, before, after):
                    points += [place, place]
                    stable += [count == 0 for count in counts]
                    found += [one] if one else []
                points.append(b)
                stable.append(after == 0)
            found += self._prongs(places, growing)
        inside = [one for one in found if self._beyond(self._place(one.point)) < _EDGE]
        whole = "lost" not in (end, other_end)
        return Branch(self._point(np.array(points)), np.array(stable, float), inside, whole)

    def loss(self, origin: Floats, way: float, within: tuple[float, float]) -> Bifurcation | None:
        """Where the stable `origin` stops being so, as the parameter rises (1) or falls (-1)."""

        def done(place: Floats) -> bool:
            return (
                bool(self._growing(place)) or not within[0] <= self._point(place)[-1] <= within[1]
            )

        with np.errstate(all="ignore"):
            tangent = self._tangent(start := self._place(origin))
            places, _ = self._trace(start, tangent * way * np.sign(tangent[-1]), done)
            if len(places) < 2 or not self._growing(places[-1]):
                return None
            a, b = places[-2:]
            found = self._changes(a, b, 0, self._growing(b))[0][-1]
        return found if found and self._beyond(self._place(found.point)) < _EDGE else None

    def lies_on(self, origin: Floats, points: Floats) -> bool:
        """Whether `origin` is on the branch with these `points`."""
        place, line = self._place(origin), self._place(points)
        chords = np.diff(line, axis=0, append=line[-1:])
        along = ((place - line) * chords).sum(axis=1) / np.maximum((chords**2).sum(axis=1), 1e-30)
        nearest = line + np.clip(along, 0, 1)[:, None] * chords
        return bool(np.abs(nearest - place).max(axis=1).min() < 5 * _SAME)

    def distinct(self, kinds: Sequence[str], points: Sequence[Floats]) -> list[int]:
        """Which to keep, ascending and once each: two branches that cross both report it."""
        kept: list[int] = []
        at = [self._place(point)[-1] for point in points]
        for i in sorted(range(len(at)), key=lambda i: kinds[i] != "pitchfork"):
            there = {kinds[j] for j in kept if abs(at[j] - at[i]) < _SAME / 10}
            if kinds[i] not in there and not (kinds[i] == "transcritical" and "pitchfork" in there):
                kept.append(i)
        return sorted(kept, key=at.__getitem__)

    @functools.cached_property
    def _frame(self) -> tuple[Floats, Floats]:
        low, high = np.arcsinh(np.array([self.low, self.high]) / self.fine)
        return low, high - low

    def _point(self, place: Floats) -> Floats:
        return self.fine * np.sinh(self._frame[0] + place * self._frame[1])

    def _place(self, point: Floats) -> Floats:
        return (np.arcsinh(point / self.fine) - self._frame[0]) / self._frame[1]

    def _beyond(self, place: Floats) -> float:
        return float(np.abs(place - 0.5).max() - 0.5)

    def _system(self, place: Floats) -> tuple[Floats, Floats]:
        """In units of the window."""
        residual, slopes = self.system(point := self._point(place))
        slopes = slopes * np.hypot(point, self.fine) * self._frame[1]
        return residual, np.where(np.isfinite(slopes), slopes, 0.0)

    def _tangent(self, place: Floats) -> Floats:
        slopes = self._system(place)[1]
        return np.linalg.svd(slopes / np.abs(slopes).max(1, keepdims=True, initial=1e-300))[2][-1]

    def _correct(self, guess: Floats, across: Floats) -> tuple[Floats, Floats] | None:
        """The point of the branch on the plane through `guess`, and its unit tangent."""
        place, sides, last = guess, np.zeros((guess.size, 2)), self.step
        sides[-1, 1] = 1
        for _ in range(_CORRECTIONS):
            residual, slopes = self._system(place)
            sizes = np.abs(slopes).max(axis=1, initial=1e-300)
            sides[:-1, 0] = -residual / sizes
            try:
                step, tangent = np.linalg.solve(
                    np.vstack([slopes / sizes[:, None], across]), sides
                ).T
            except np.linalg.LinAlgError:
                return None if residual.any() else (place, across)
            place, length = place + step, np.abs(step).max()
            if length < self.tolerance:
                return place, tangent / np.linalg.norm(tangent)
            if not length < last:
                break
            last = length
        return None

    def _trace(
        self, start: Floats, tangent: Floats, done: Callable[[Floats], bool] = lambda _: False
    ) -> tuple[list[Floats], str]:
        """Places along one way, and how they end: at the "edge", "closed" or "lost"."""
        places, step = [start], self.step / np.e  # So as not to land on round values.
        for _ in range(_MOST_STEPS):
            guess = places[-1] + step * tangent
            found = self._correct(guess, tangent)
            if found and found[1] @ tangent > _STRAIGHT and abs(found[0] - guess).max() < step / 4:
                place, tangent = found
                places.append(place)
                step = min(1.7 * step, self.step)
                if self._beyond(place) > _EDGE or done(place):
                    return places, "edge"
                if len(places) > 10 and np.linalg.norm(place - start) < 0.6 * step:
                    return [*places, start], "closed"
            elif (step := step / 3) < max(10 * self.tolerance, _SHORTEST_STEP):
                return places, "edge" if self._beyond(places[-1]) > -1e3 * _EDGE else "lost"
        return places, "lost"

    def _growing(self, place: Floats) -> int:
        one = self.linear(self._point(place))
        growth, size = one.exponents.real, 1 + np.abs(one.eigenvalues).max()
        clear = np.abs(growth).min() > 1e-9 * size  # Then its error need not be worked out.
        return int(np.count_nonzero((growth if clear else one.signs[0]) > 0))

    def _halve(
        self, a: Floats, b: Floats, like_a: Callable[[Floats, Floats], bool]
    ) -> tuple[Floats, Floats]:
        """The places between `a` and `b` just before and after `like_a(place, tangent)` fails."""
        across = (b - a) / np.linalg.norm(b - a)
        while (length := np.linalg.norm(b - a)) > 10 * self.tolerance:
            middle, tangent = self._correct((a + b) / 2, across) or ((a + b) / 2, across)
            if np.linalg.norm(middle - (a + b) / 2) > length / 4:
                middle = (a + b) / 2  # It slid onto a branch that crosses this one.
            a, b = (middle, b) if like_a(middle, tangent) else (a, middle)
        return a, b

    def _changes(
        self, a: Floats, b: Floats, before: int, after: int
    ) -> list[tuple[Floats, tuple[int, int], Bifurcation | None]]:
        """Where the number of growing modes changes in one step, from what to what, and how."""
        brackets, start, counts = list[tuple[Floats, Floats]](), a, [before]
        while counts[-1] != after and len(brackets) < _MOST_CHANGES:
            left, start = self._halve(start, b, lambda at, _: self._growing(at) == counts[-1])
            brackets.append((left, start))
            counts.append(self._growing(start))
        places = [(left + right) / 2 for left, right in brackets]
        between = [a, *((one + other) / 2 for one, other in itertools.pairwise(places)), b]
        found = []
        for i, place in enumerate(places):
            sides, pair = between[i : i + 2], (counts[i], counts[i + 1])
            kind = self._kind(place, brackets[i], *sides)
            points = self._point(sides[0]), self._point(sides[1])
            stable = pair[0] == 0, pair[1] == 0
            one = Bifurcation(kind, self._point(place), points, stable) if kind else None
            found.append((place, pair, one))
        return found

    def _rise(self, place: Floats, across: Floats) -> float:
        """The parameter's part of the tangent that points along `across`."""
        found = self._correct(place, across / np.linalg.norm(across))
        return float(found[1][-1]) if found else 0.0

    def _kind(self, place: Floats, bracket: tuple[Floats, Floats], a: Floats, b: Floats) -> str:
        """Blank if the eigenvalue leaps across, as at a corner of the equations."""
        *ends, left, right, one = (self.linear(self._point(at)) for at in (a, b, *bracket, place))
        wide, near = (
            sum(np.abs(e.exponents.real).min() for e in es) for es in (ends, (left, right))
        )
        if near > 0.1 * wide:
            return ""
        value = one.eigenvalues[np.abs(one.exponents.real).argmin()]
        if abs(value.imag) > 1e-4 * abs(value) and abs(value.imag) > 100 * near:
            return "hopf"
        if one.discrete and value.real < 0:
            return "flip"
        if self._rise(a, b - a) * self._rise(b, b - a) < 0:
            return "fold"
        return "pitchfork" if self._symmetric(self._point(place)) else "transcritical"

    def _symmetric(self, point: Floats) -> bool:
        """Whether the equations bend, yet have no quadratic term along the neutral direction."""
        units = np.hypot(point, self.fine)[:-1]

        def jacobian(shift: Floats) -> Floats:
            return (
                self.system(point + np.append(shift * units, 0))[1][:, :-1] * units / units[:, None]
            )

        if not np.isfinite(here := jacobian(0 * units)).all():
            return False
        left, _, right = np.linalg.svd(here)
        w, v = left[:, -1], right[-1]
        up, down = (jacobian(way * _PROBE * v) @ v for way in (1, -1))
        quadratic, cubic = (up - down) / (2 * _PROBE), (up + down - 2 * here @ v) / _PROBE**2
        rounding = 1e-11 * np.abs(here) @ np.abs(v)
        bends = np.abs(quadratic) + np.abs(cubic)
        none = abs(w @ quadratic) <= (np.abs(w) + 1e-6) @ (_SYMMETRIC * bends + rounding)
        return bool(none and (bends > 1e5 * rounding).any())

    def _prongs(self, places: list[Floats], growing: list[int]) -> list[Bifurcation]:
        """Where the branch turns back and yet keeps its stability, it is a pitchfork's prongs."""
        rises, found = np.diff([place[-1] for place in places]), []
        for i in np.flatnonzero(rises[:-1] * rises[1:] < -(self.tolerance**2) * 1e4):
            if len(set(growing[i : i + 3])) == 1:
                a, b, stable = places[i], places[i + 2], growing[i] == 0
                tip, _ = self._halve(a, b, lambda _, tangent, i=i: tangent[-1] * rises[i] > 0)  # type: ignore[misc]
                sides = self._point(a), self._point(b)
                found.append(Bifurcation("pitchfork", self._point(tip), sides, (stable, stable)))
        return found
