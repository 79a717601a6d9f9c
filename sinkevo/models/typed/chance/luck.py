"""The random numbers of a typed model, and averages that are corrected for them.

The numbers depend on the seed, a stream and the step alone. So all residents and mutants meet the
same luck, and a run can be taken up anywhere.
"""

import functools
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from sinkevo._numerals import rounded
from sinkevo.models.typed.system import System
from sinkevo.models.typed.tokens import ModelError
from sinkevo.numerics.arrays import Floats

RUNS = 32  # Side by side. They are independent, so their spread gives a standard error.

_CHUNK = 512  # Steps that are drawn at once.
_MOST_CONTROLS = 8
_FLAT = ("bernoulli", "uniform")  # These laws start from a uniform number, and all others a normal.


@dataclass(frozen=True)
class Luck:
    seed: int
    laws: tuple[str, ...]
    chances: tuple[float | None, ...]  # Of each Bernoulli draw, if that is constant.

    @property
    def rarest(self) -> float:
        """The least chance of anything that can happen."""
        return min((min(p, 1 - p) for p in self.chances if p and p < 1), default=1.0)

    def numbers(self, stream: int, first: int, steps: int, lanes: int = RUNS) -> Iterator[Floats]:
        """[step, draw, lane], in parts."""
        while steps > 0:
            index, at = divmod(first, _CHUNK)
            part = _chunk(self.seed, self.laws, stream, index, lanes)[at : at + steps]
            yield part
            first, steps = first + len(part), steps - len(part)

    def corrected(self, averages: Floats, stream: int, first: int, steps: int) -> Floats:
        """`averages` [run, ...] over these steps, without what their luck explains.

        The luck's own averages have known means, and serve as control variates. The result's mean
        is the regression's intercept, and the standard error of that mean is the intercept's.
        """
        with np.errstate(invalid="ignore"):
            found = _correction(self, stream, first, steps) @ averages
        return np.where(np.isneginf(averages).any(axis=0), -np.inf, found)


@functools.lru_cache(maxsize=32)
def luck_of(system: System) -> Luck:
    """Raises ModelError at a law whose arguments are not allowed."""
    graph, chances = system.model.graph, list[float | None]()
    for law, place, arguments, _ in system.model.draws:
        fixed = not any(graph.steps[step].varies for step in arguments)
        values, fault = system.constants(arguments) if fixed else [], ""
        if law == "bernoulli" and values and not 0 <= values[0] <= 1:
            fault = f"A probability must be from 0 to 1, and this is {rounded(values[0])}."
        elif law == "uniform" and values and not values[0] <= values[1]:
            fault = "Put the lower end first."
        elif law.endswith("normal") and values and not values[1] >= 0:
            fault = f"A standard deviation must be 0 or more, and this is {rounded(values[1])}."
        if fault:
            raise ModelError(place._replace(length=len(law)), fault)
        chances.append(values[0] if law == "bernoulli" and values else None)
    return Luck(system.seed, tuple(draw.law for draw in system.model.draws), tuple(chances))


@functools.lru_cache(maxsize=48)
def _chunk(seed: int, laws: tuple[str, ...], stream: int, index: int, lanes: int) -> Floats:
    random, numbers = np.random.default_rng([seed, stream, index]), []
    for law in laws:
        numbers.append((random.random if law in _FLAT else random.standard_normal)((_CHUNK, lanes)))
    return np.stack(numbers, axis=1)


def _controls(luck: Luck, numbers: Floats) -> list[Floats]:
    """Sums over the steps, for each lane, whose expectation is 0. The most useful come first."""
    linear, square = [], []
    for law, p, x in zip(luck.laws, luck.chances, numbers.swapaxes(0, 1), strict=True):
        if p is not None:
            linear += [(x < p) - p] * (0 < p < 1)
        else:
            mean, variance = (0.5, 1 / 12) if law in _FLAT else (0.0, 1.0)
            linear.append(x - mean)
            square += [(x - mean) ** 2 - variance] * (law != "white")
    return [one.sum(axis=0) for one in (*linear, *square)[:_MOST_CONTROLS]]


@functools.lru_cache(maxsize=64)
def _correction(luck: Luck, stream: int, first: int, steps: int) -> Floats:
    sums = np.sum([_controls(luck, part) for part in luck.numbers(stream, first, steps)], axis=0)
    design = np.column_stack([np.ones(RUNS), *(one / one.std() for one in sums if np.ptp(one))])
    fit = np.linalg.pinv(design)
    spread = fit[0] @ fit[0] * RUNS * (RUNS - 1) / (RUNS - design.shape[1])
    return np.asarray(fit[0] + np.sqrt(spread) * (np.eye(RUNS) - design @ fit))
