"""Eq. 1 as a finite number of patches, each of which is empty, holds prey, or holds both."""

import math
from typing import NamedTuple

from numpy.random import Generator

from sinkevo.models.metacommunity.equations import Community, equilibrium
from sinkevo.numerics import events
from sinkevo.numerics.arrays import Floats
from sinkevo.numerics.events import Books, Record
from sinkevo.numerics.jit import inner_kernel, loop_kernel
from sinkevo.numerics.process import Event, Phase, Process, Transfer

EMPTY, PREY, BOTH = range(3)


class Law(NamedTuple):
    c0: float  # Colonists from one patch of prey, for each patch that they may reach;
    c1: float  # of prey, from a patch with both;
    cP: float  # and of predators.
    e0: float
    e1: float
    eP: float

    def sealed(self) -> "Law":
        """Dispersers still leave, but none arrives."""
        return self._replace(c0=0.0, c1=0.0, cP=0.0)


def first_phase(c: Community, patches: float) -> Phase:
    """A species that has no positive number in a patch (eq. 4) is gone at once."""
    s = equilibrium(c)
    gone = [Transfer(BOTH, PREY)] * (s.y <= 0) + [Transfer(PREY, EMPTY)] * (s.x0 <= 0)
    colonists = c.alpha * c.gamma_x * s.x0, c.alpha * c.gamma_x * s.xP, c.beta * c.gamma_y * s.y
    losses = (rate if rate < math.inf else 0.0 for rate in (s.e0, s.e1, s.eP))
    return Phase(0, Law(*(max(rate, 0.0) / patches for rate in colonists), *losses), gone)


@inner_kernel
def rates(x: Floats, law: Law, row: int, tau: float, out: Floats) -> None:
    out[0] = (law.c0 * x[PREY] + law.c1 * x[BOTH]) * x[EMPTY]
    out[1] = law.e0 * x[PREY]
    out[2] = law.cP * x[BOTH] * x[PREY]
    out[3] = law.eP * x[BOTH]
    out[4] = law.e1 * x[BOTH]


@loop_kernel
def _advance(
    law: Law, books: Books, record: Record, rows: tuple[int, int], rng: Generator, effort: int
) -> tuple[int, int]:
    return events.advance(rates, law, books, record, rows, rng, effort)


_CHANGES = (EMPTY, PREY), (PREY, EMPTY), (PREY, BOTH), (BOTH, PREY), (BOTH, EMPTY)
PROCESS = Process(_advance, [Event("move", *change) for change in _CHANGES], (EMPTY, PREY, BOTH))
