"""Selection on one trait, from nothing but invasion fitness, by finite differences."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from sinkevo.analysis.singular import Singular, singular_points
from sinkevo.numerics.arrays import Floats

_STEP = 2e-3  # Between the mutants of a difference, as a share of the trait's range, at most.
_OWN_STEP = 0.05
_STENCIL = np.arange(-2.0, 3.0)
_ROUGH = 0.03  # If the cubic and quartic terms are this large beside the others, it is too long.
_SHORTER, _MOST_SHORTENINGS = 8, 5
_NOISE = 10  # A difference this many times the error of fitness, or less, counts as 0;
_SIGMAS = 3  # and so does one within so many standard errors, where fitness is an average.
_INVADERS = 401
_SAME = 1e-8  # Of a step. With no such floor, the search for a noisy root at 0 would never end.
_DISTANCES = (1, 1 / 8, 8, 1 / 64, 40, 1 / 512)  # In steps, at which a class is put to the test.
_JUMP = 0.1  # A gradient that keeps this share of its size where it changes sign has jumped.


class Local(NamedTuple):
    """Fitness near one resident. What is lost in the error is 0."""

    gradient: float
    curvature: float
    step: float  # Between the mutants that were tried.
    estimate: float  # Of the gradient, however small;
    error: float  # and its standard error.


@dataclass(frozen=True)
class Selection:
    """`fitness(resident, mutants)` is 0 for a neutral mutant, and NaN if no resident lives.

    Where it is an average, it may give a row for each of several batches, which tell its error.
    """

    fitness: Callable[[float, Floats], Floats]
    span: tuple[float, float]  # No trait outside it is ever tried.
    accuracy: float = 1e-13  # The absolute error of `fitness`.

    def _step(self, resident: float) -> float:
        """A trait that is always positive may matter on the scale of its own size."""
        low, high = self.span
        return min(_STEP * (high - low), _OWN_STEP * resident if low > 0 else np.inf)

    def neighbours(self, resident: float, step: float | None = None) -> Floats:
        """The mutants from which derivatives are taken. Near an edge they lie to one side."""
        (low, high), step = self.span, step or self._step(resident)
        centre = np.clip(resident, low + 2 * step, high - 2 * step)
        return np.clip(centre + step * _STENCIL, low, high)

    def clear(self, values: Floats) -> Floats:
        """The mean of the batches, or 0 where that is lost in the error."""
        mean = (values := np.atleast_2d(values)).mean(axis=0)
        error = _NOISE * self.accuracy + _SIGMAS * standard_error(values)
        return np.where(np.abs(mean) <= error, 0.0, mean)

    def local(self, resident: float, values: Floats | None = None) -> Local:
        """`values` are the fitness of the `neighbours`, if the caller has them.

        The neighbours are brought closer until a parabola fits them, as a wide range needs.
        """
        step = self._step(resident)
        for left in range(_MOST_SHORTENINGS, -1, -1):
            mutants = self.neighbours(resident, step)
            values = self.fitness(resident, mutants) if values is None else values
            powers = np.vander((mutants - resident) / step, increasing=True)
            batches = np.asarray(np.linalg.solve(powers, np.atleast_2d(values).T).T, float)
            terms = self.clear(batches)
            if not (
                left and np.abs(terms[3:]).sum() > _ROUGH * np.abs(batches[:, 1:3].mean(0)).sum()
            ):
                break
            step, values = step / _SHORTER, None
        curvature = 2 * terms[2] / step**2 if abs(terms[2]) > abs(terms[4]) else 0.0
        estimate, error = batches[:, 1].mean() / step, standard_error(batches)[1] / step
        return Local(float(terms[1] / step), float(curvature), step, float(estimate), float(error))

    def strategies(self, residents: Floats, gradient: Floats) -> list[tuple[float, str | None]]:
        """The trait and class of a singular strategy for each change of sign in `gradient`, unless
        that is a jump, as where the residents switch to another attractor.

        The classes are ess, local-ess, branching, repeller, garden-of-eden and degenerate. It is
        None if direct invasions do not bear out what the derivatives say.
        """
        averaged = np.atleast_2d(self.fitness(residents[0], self.neighbours(residents[0])))[1:].size
        found = singular_points(
            lambda x: self.local(x).estimate, lambda x: self.local(x).curvature, residents,
            gradient, xtol=(0.03 if averaged else _SAME) * self._step(residents[0]),
        )  # fmt: skip
        near = [(point, self.local(point.trait)) for point in found]
        smooth = (one for one in near if abs(one[1].gradient) <= _JUMP * np.abs(gradient).max())
        return [(point.trait, self._class(point, local.step)) for point, local in smooth]

    def invaded(self, resident: float, step: float) -> bool:
        """Whether any mutant does that is more than a `step` away."""
        distances = np.geomspace(step, self.span[1] - self.span[0], 40)
        mutants = np.r_[
            np.linspace(*self.span, _INVADERS), resident - distances, resident + distances
        ]
        mutants = np.where(
            abs(mutants - resident) > 1.01 * step, np.clip(mutants, *self.span), resident
        )
        return bool((self.clear(self.fitness(resident, mutants)) > 0).any())

    def _class(self, point: Singular, step: float) -> str | None:
        if point.curvature == 0:
            return "degenerate"
        distances = [step * share for share in _DISTANCES]
        if not any(self._approached(point, distance) for distance in distances):
            return None
        if not any(self._flanked(point, distance) for distance in distances):
            return None
        if point.kind != "css":
            return point.kind.replace("_", "-")
        return "local-ess" if self.invaded(point.trait, step) else "ess"

    def _approached(self, point: Singular, distance: float) -> bool:
        """Whether, among residents on each side, mutants do better the way that it says."""
        for side in (-1, 1):
            resident = point.trait + side * distance
            mutants = resident + side * distance / 2 * np.array([-1, 1])
            if not self.span[0] <= mutants[1] <= self.span[1]:
                return False
            nearer, further = np.atleast_2d(self.fitness(resident, mutants)).T
            if not self.clear((nearer - further)[:, None])[0] * (2 * point.convergent - 1) > 0:
                return False
        return True

    def _flanked(self, point: Singular, distance: float) -> bool:
        """Whether the mutants on both sides of it invade, or both fail, as its curvature says."""
        mutants = np.clip(point.trait + distance * np.array([-1, 1]), *self.span)
        return bool((self.clear(self.fitness(point.trait, mutants)) * point.curvature > 0).all())


def standard_error(batches: Floats) -> Floats:
    """Of the mean of the rows; 0 if there is just one."""
    if len(batches) == 1:
        return np.zeros(batches.shape[1])
    return np.asarray(batches.std(axis=0, ddof=1) / np.sqrt(len(batches)))
