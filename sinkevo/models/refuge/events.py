"""Eqs. 1 and 4 to 6 as births and deaths of whole animals. The gauge is the time in the sink."""

from typing import NamedTuple

from numpy.random import Generator

from sinkevo.models.refuge.equations import Community
from sinkevo.models.species import Species
from sinkevo.numerics import events
from sinkevo.numerics.arrays import Floats
from sinkevo.numerics.events import Books, Record
from sinkevo.numerics.jit import inner_kernel, loop_kernel
from sinkevo.numerics.process import Event, Process

_PREY, _PREDATORS, _NOBODY = int(Species.PREY), int(Species.PREDATOR), -1


class Law(NamedTuple):
    """A Community in counts: `a`, `b` and `crowding` = 1/K are per animal."""

    r: float
    a: float
    b: float
    c: float
    m: float
    crowding: float
    s: float  # r_sink
    mover: int

    @classmethod
    def of(cls, c: Community, size: float) -> "Law":
        constants = c.r, c.a / size, c.b / size, c.c, c.m, 1 / (c.K * size), c.r_sink
        r, a, b, conversion, m, crowding, s = map(float, constants)
        return cls(
            r, a, b, conversion, m, crowding, s, _NOBODY if c.mover is None else int(c.mover)
        )


@inner_kernel
def patch_share(N: float, P: float, law: Law, tau: float) -> float:
    """The movers' share alpha in the patch: all or none, by their advantage D there (eq. 4).

    If that would carry them over the switching line within `tau`, it is the share that ends the
    step on the line. For movers already on it, that is Filippov's share (eqs. 5 and 6).
    """
    searching = 1 / (1 + law.b * N)
    risk, births = law.a * P * searching, law.c * law.a * N * searching
    if law.mover == _PREY:
        D, saturation = law.r - risk - law.s, 1 - searching
        away = D - tau * risk * (-law.m - saturation * law.s)
        here = D - tau * risk * (births - law.m - saturation * (law.r - risk))
    else:
        D = births - law.m - law.s
        away = D + tau * births * searching * law.r * (1 - N * law.crowding)
        here = away - tau * births * searching * risk
    if away > 0 > here:
        return away / (away - here)
    return 1.0 if (D if here > 0 > away else here) >= 0 else 0.0


@inner_kernel
def rates(x: Floats, law: Law, row: int, tau: float, out: Floats) -> None:
    N, P = x[_PREY], x[_PREDATORS]
    alpha = 1.0 if law.mover == _NOBODY else patch_share(N, P, law, tau)
    prey, predators = (alpha, 1.0) if law.mover == _PREY else (1.0, alpha)
    kills = alpha * P * N * law.a / (1 + law.b * N)
    out[0] = prey * law.r * N
    out[1] = N * (prey * law.r * N * law.crowding - (1 - prey) * law.s)
    out[2] = kills
    out[3] = law.c * kills
    out[4] = P * (predators * law.m - (1 - predators) * law.s)
    out[5] = 1 - alpha


@loop_kernel
def _advance(
    law: Law, books: Books, record: Record, rows: tuple[int, int], rng: Generator, effort: int
) -> tuple[int, int]:
    return events.advance(rates, law, books, record, rows, rng, effort)


PROCESS = Process(
    _advance,
    (
        Event("birth", _PREY, _PREY),
        Event("death", _PREY),
        Event("kill", _PREY),
        Event("birth", _PREDATORS, _PREDATORS),
        Event("death", _PREDATORS),
    ),
    kind=(_PREY, _PREDATORS),
)
