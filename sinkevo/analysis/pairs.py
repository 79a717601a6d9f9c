"""Selection on two morphs that coexist, from nothing but invasion fitness among them."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from sinkevo.analysis.invasion import Selection
from sinkevo.numerics.arrays import Floats

Pair = tuple[float, float]

_NEWTON_STEPS = 12
_INVADERS = 401
# These are shares of the trait's range.
_PROBE = 1e-4
_LONGEST_STEP = 0.04
_CONVERGED = 1e-7
_APART = 2e-3


@dataclass(frozen=True)
class SingularPair:
    """Neither morph's trait is under directional selection."""

    traits: Pair
    convergent: bool  # Small steps lead here, with each morph's speed in step with its numbers.
    branching: tuple[bool, bool]  # For each morph: mutants on both sides of it invade.
    invaded: bool  # By some mutant, however different.


@dataclass(frozen=True)
class Dimorphism:
    """`among(pair, mutants)` gives fitness, NaN unless both persist, and the pair's abundances.

    As for `Selection`, fitness may have a row for each of several batches.
    """

    among: Callable[[Pair, Floats], tuple[Floats, Floats]]
    span: Pair
    accuracy: float = Selection.accuracy

    def selection(self, pair: Pair) -> tuple[Floats, Floats, Floats]:
        """For each morph: its selection gradient, the curvature of fitness, and its share."""
        one = Selection(lambda _, mutants: self.among(pair, mutants)[0], self.span, self.accuracy)
        near = np.array([one.neighbours(trait) for trait in pair])
        fitness, abundance = self.among(pair, near.ravel())
        if np.isnan(fitness).any():
            return np.full(2, np.nan), np.full(2, np.nan), np.full(2, np.nan)
        values = fitness.reshape(-1, *near.shape).swapaxes(0, 1)
        local = np.array([one.local(*morph) for morph in zip(pair, values, strict=True)])
        gradient = np.where(local[:, 4] > 0, local[:, 3], local[:, 0])  # An average stays smooth.
        return gradient, local[:, 1], abundance / abundance.sum()

    def singular_near(self, guess: Pair) -> SingularPair | None:
        """By Newton's method, if it converges among pairs that coexist."""
        width, pair = self.span[1] - self.span[0], np.array(guess)
        for _ in range(_NEWTON_STEPS):
            gradient, curvature, shares = self.selection((pair[0], pair[1]))
            inwards = np.diag([1, -1]) * _PROBE * width
            probes = [self.selection(tuple(pair + nudge))[0] for nudge in inwards]
            jacobian = (np.array(probes) - gradient).T / np.diag(inwards)
            if not np.isfinite(jacobian).all() or np.linalg.det(jacobian) == 0:
                return None
            step = -np.linalg.solve(jacobian, gradient)
            length = np.abs(step).max() / width
            pair = pair + step / max(length / _LONGEST_STEP, 1)
            if not self.span[0] < pair[0] < pair[1] - _APART * width or pair[1] >= self.span[1]:
                return None
            if length < _CONVERGED:
                rates = np.linalg.eigvals(shares[:, None] * jacobian).real
                (low, high), traits = (curvature > 0).tolist(), (pair[0], pair[1])
                return SingularPair(
                    traits, bool(rates.max() < 0), (low, high), self._invaded(traits)
                )
        return None

    def _invaded(self, pair: Pair) -> bool:
        mutants = np.linspace(*self.span, _INVADERS)
        one = Selection(lambda _, some: self.among(pair, some)[0], self.span, self.accuracy)
        fitness = one.clear(one.fitness(pair[0], mutants))
        far = np.abs(mutants[:, None] - pair).min(axis=1) > _APART * np.ptp(self.span)
        return bool((fitness[far] > 0).any())


def guesses(traits: Floats, gradients: Floats) -> list[Pair]:
    """The pairs of a grid, best first, around which both gradients change sign.

    `gradients[morph, i, j]` is for the pair of traits i and j, and NaN where they do not coexist.
    """
    padded = np.pad(gradients, ((0, 0), (1, 1), (1, 1)), constant_values=np.nan)
    around = np.lib.stride_tricks.sliding_window_view(padded, (3, 3), axis=(1, 2))
    turning = ((around > 0).any(axis=(3, 4)) & (around < 0).any(axis=(3, 4))).all(axis=0)
    size = np.hypot(*gradients)
    chosen: list[NDArray[np.intp]] = []
    for cell in sorted(np.argwhere(turning & np.isfinite(size)), key=lambda at: size[tuple(at)]):
        if all(np.abs(cell - other).max() > 2 for other in chosen):
            chosen.append(cell)
    return [(float(traits[i]), float(traits[j])) for i, j in chosen]
