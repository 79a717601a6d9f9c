"""A cycle as a trait changes: guessed from its neighbours, and followed the way selection leads.

Traits are positive, and steps are even in their logarithm.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic, TypeVar

import numpy as np
from scipy.optimize import brentq

from sinkevo._errors import SolverError
from sinkevo.analysis.cycles import distance
from sinkevo.numerics.arrays import Floats
from sinkevo.numerics.jit import kernel

Lap = TypeVar("Lap")

_STRIDE, _LEAST_STRIDE = 0.25, 0.002
_TRAIT_RTOL = 2e-3
_WILD = 3  # A guess may lie so many times as far from the last state as the one before that did.


@dataclass(frozen=True, eq=False)
class Point(Generic[Lap]):
    """The cycle at one trait."""

    trait: float
    state: Floats  # On the section.
    multiplier: float  # The largest modulus: below 1 if the cycle is stable.
    gradient: float  # Of selection on the trait.
    lap: Lap  # Whatever else the model keeps of it.


Solve = Callable[[float, Floats], Point[Lap]]  # At a trait, near a guess. Raises SolverError.


@kernel
def extrapolated(traits: Floats, states: Floats) -> Floats:
    """The state at the last of `traits`, by Lagrange's polynomial through those at the others."""
    n, size = states.shape
    guess, units = np.zeros(size), np.ones(size)
    for i in range(n):
        weight = 1.0
        for j in range(n):
            if j != i:
                weight *= np.log(traits[n] / traits[j]) / np.log(traits[i] / traits[j])
        for k in range(size):
            guess[k] += weight * states[i, k]
    # After a sudden change of cycle the polynomial swings wildly.
    if n > 1:
        last = states[-1]
        if distance(guess, last, units) > _WILD * distance(states[-2], last, units):
            return last.copy()
    return guess


def climb(solve: Solve[Lap], start: Point[Lap], low: float, high: float) -> tuple[Point[Lap], bool]:
    """Let the trait evolve, between `low` and `high`. Raises SolverError.

    Returns where it stops, and whether it stopped because the cycle became unstable.
    """
    if start.multiplier >= 1:
        return start, True
    before = here = start
    way, stride = math.copysign(1.0, start.gradient), _STRIDE
    while here.trait != (high if way > 0 else low):
        target = min(max(here.trait * math.exp(way * stride), low), high)
        try:
            ahead = _along(solve, target, before, here)
        except SolverError:
            if (stride := stride / 3) < _LEAST_STRIDE:
                raise
            continue
        if way * ahead.gradient <= 0 or ahead.multiplier >= 1:
            return _first_stop(solve, here, ahead)
        before, here, stride = here, ahead, min(1.5 * stride, _STRIDE)
    return here, False


def _along(solve: Solve[Lap], trait: float, one: Point[Lap], other: Point[Lap]) -> Point[Lap]:
    """From a guess on the line through two known cycles."""
    if trait in (one.trait, other.trait):
        return one if trait == one.trait else other
    t = (trait - one.trait) / (other.trait - one.trait) if other is not one else 0.0
    return solve(trait, one.state + t * (other.state - one.state))


def _first_stop(solve: Solve[Lap], here: Point[Lap], ahead: Point[Lap]) -> tuple[Point[Lap], bool]:
    """Selection, stability or both give out between these two; find the first to do so."""
    tried = {}

    def margins(point: Point[Lap]) -> tuple[float, float]:
        """Of selection and of stability: both are 1 `here`, and 0 where they give out."""
        return point.gradient / here.gradient, (1 - point.multiplier) / (1 - here.multiplier)

    def margin(trait: float) -> float:
        tried[trait] = _along(solve, trait, here, ahead)
        return min(margins(tried[trait]))

    end = tried[brentq(margin, here.trait, ahead.trait, rtol=_TRAIT_RTOL)]
    selection, stability = margins(end)
    return end, stability < selection
