"""Eq. 1 as births, deaths, kills and moves of whole animals, for the residents and one mutant.

Compartment 2 k + i holds the kind k in the source (i = 0) or in the sink (i = 1).
"""

from typing import NamedTuple

from numpy.random import Generator

from sinkevo.models.dispersal.equations import Community
from sinkevo.numerics import events
from sinkevo.numerics.arrays import Floats
from sinkevo.numerics.events import Books, Record
from sinkevo.numerics.jit import inner_kernel, loop_kernel
from sinkevo.numerics.process import Event, Process

PREY, PREDATORS, MUTANTS = range(3)  # The kinds.


class Law(NamedTuple):
    c: Community
    size: float
    mutant_species: int
    mutant_rate: float


@inner_kernel
def rates(x: Floats, law: Law, row: int, tau: float, out: Floats) -> None:
    """Prey past the source's sites have a negative birth rate in eq. 1: here, further deaths."""
    c, prey_mutant = law.c, law.mutant_species == PREY
    for i in range(2):
        mutants = x[2 * MUTANTS + i]
        N = (x[2 * PREY + i] + mutants * prey_mutant) / law.size
        P = (x[2 * PREDATORS + i] + mutants * (not prey_mutant)) / law.size
        f = c.a / (1 + c.a * c.h * N)
        B, d, delta = (c.b2, c.d2, c.delta2) if i else (c.b1 * (1 - N / c.K1), c.d1, c.delta1)
        for kind in range(3):
            count, first = x[2 * kind + i], 4 * (2 * kind + i)
            if (law.mutant_species if kind == MUTANTS else kind) == PREY:
                birth, death, kill, move = max(B, 0.0), d + max(-B, 0.0), f * P, c.m
            else:
                birth, death, kill, move = c.theta * f * N, delta, 0.0, c.mu
            out[first] = count * birth
            out[first + 1] = count * death
            out[first + 2] = count * kill
            out[first + 3] = count * (law.mutant_rate if kind == MUTANTS else move)


@loop_kernel
def _advance(
    law: Law, books: Books, record: Record, rows: tuple[int, int], rng: Generator, effort: int
) -> tuple[int, int]:
    return events.advance(rates, law, books, record, rows, rng, effort)


PROCESS = Process(
    _advance,
    [
        event
        for here in range(6)
        for event in (
            Event("birth", here, here),
            Event("death", here),
            Event("kill", here),
            Event("move", here, here + 1 - 2 * (here % 2)),
        )
    ],
    kind=[here // 2 for here in range(6)],
)
