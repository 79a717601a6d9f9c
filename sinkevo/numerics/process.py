"""A run of the simulator in `events`: its events, its phases, and what it gives."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from sinkevo.numerics.arrays import Floats
from sinkevo.numerics.events import Books, Record

OUTSIDE = -1
EFFORT = 25_000_000  # In single events: a second or two.


class Event(NamedTuple):
    """One animal is born to a parent in `origin`, dies or is killed there, or moves from there."""

    what: str  # "birth", "death", "kill" or "move"
    origin: int
    target: int = OUTSIDE  # Where it is afterwards.


class Transfer(NamedTuple):
    """A share of one compartment, rounded up, goes to another at once."""

    origin: int
    target: int = OUTSIDE
    share: float = 1.0


class Phase(NamedTuple):
    """From just after `row` on, the `law` holds."""

    row: int
    law: Any
    transfers: Sequence[Transfer] = ()


@dataclass(frozen=True)
class Chance:
    """How a run is made: its rows of time, and either whole animals or the equations."""

    times: Floats
    size: float = math.inf  # Animals to one unit of density.
    seed: int = 0
    effort: int = EFFORT

    @property
    def whole(self) -> bool:
        return self.size < math.inf

    @property
    def scale(self) -> float:
        """Counts to one unit of density. The equations count in densities."""
        return self.size if self.whole else 1.0

    def counted(self, densities: ArrayLike) -> Floats:
        counts = self.scale * np.array(densities, float)
        return np.floor(counts + 0.5) if self.whole else counts

    def rng(self, stream: int = 0) -> np.random.Generator:
        """Stream 0 is the animals' own luck, so that others, such as weather, need not share it."""
        return np.random.default_rng([self.seed, stream])


@dataclass(frozen=True)
class Process:
    advance: Callable[..., tuple[int, int]]  # The model's kernel around `events.advance`.
    events: Sequence[Event]
    kind: Sequence[int]  # Of each compartment.

    def run(
        self, chance: Chance, start: ArrayLike, phases: Sequence[Phase], longest: float = 1.0
    ) -> Record:
        """From the densities `start`, through `phases` that ascend from row 0.

        The record ends early if the effort runs out, or a count passes `events.CEILING`.
        """
        books, times = self._books(chance, start, longest), chance.times
        counts = np.zeros((times.size, len(self.kind)))
        counts[0] = books.x[:-1]
        record = Record(times, counts, np.zeros((times.size, len(self.events) + 1)))
        rng, effort, row = chance.rng(), chance.effort, 0
        for phase, end in zip(phases, [*(p.row for p in phases[1:]), times.size], strict=True):
            for transfer in phase.transfers:
                _transfer(books, transfer)
            last = min(end, times.size - 1)
            row, effort = self.advance(phase.law, books, record, (row, last), rng, effort)
            if row < last:
                break
        return Record(*(array[: row + 1] for array in record))

    def _books(self, chance: Chance, start: ArrayLike, longest: float) -> Books:
        outside = len(self.kind)
        loses = [outside if what == "birth" else origin for what, origin, _ in self.events]
        gains = [outside if target == OUTSIDE else target for _, _, target in self.events]
        return Books(
            chance.whole,
            float(longest),
            np.array(loses, np.int64),
            np.array(gains, np.int64),
            np.array(self.kind, np.int64),
            np.append(chance.counted(start), math.inf),
            np.zeros(max(self.kind) + 1),
            np.zeros((4, len(self.events) + 1)),
            *np.zeros((4, outside + 1)),
        )


def _transfer(books: Books, transfer: Transfer) -> None:
    origin, target, share = transfer
    moved = share * books.x[origin]
    moved = np.ceil(moved) if books.whole else moved
    if target != OUTSIDE and moved:
        books.depth[books.kind[target]] = books.depth[books.kind[origin]]
    books.x[origin] -= moved
    books.x[target] += moved
