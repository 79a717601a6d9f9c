"""Eq. 5 as births and deaths of whole animals, each of which shares its time among the patches.

Whatever adds to a species' growth is a birth rate, and whatever takes from it a death rate. The
weather holds for one row of time. It then has the paper's variance and correlation, and Ito's
correction -V/2 is paid in deaths, so the long-run means are the paper's.
"""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from sinkevo.models.patch_selection.equations import Community, global_rates
from sinkevo.numerics import events
from sinkevo.numerics.arrays import Floats
from sinkevo.numerics.events import Books, Record
from sinkevo.numerics.jit import inner_kernel, loop_kernel
from sinkevo.numerics.process import Event, Process


class Law(NamedTuple):
    births: Floats  # [row, species]: per head, from the patches' own rates and the weather,
    deaths: Floats  # and likewise.
    A: Floats  # The effect of one animal of each species on each.

    @classmethod
    def of(cls, community: Community, p: Floats, weather: Floats, size: float) -> "Law":
        """For the strategies `p`, and weather as `draw_weather` gives it."""
        _, A, V = global_rates(community, p)
        luck = np.einsum("til,il->ti", weather, p) - V / 2
        births, deaths = (
            (p * np.maximum(sign * community.b, 0)).sum(axis=1) + np.maximum(sign * luck, 0)
            for sign in (1, -1)
        )
        return cls(births, deaths, np.ascontiguousarray(A / size))


def draw_weather(community: Community, rows: int, tick: float, rng: Generator) -> Floats:
    """[row, species, patch]: what the weather adds to the growth rate during each row.

    Neighbouring patches have the correlation rho, and species have independent weather.
    """
    sd, rho = community.sigma.sd, community.sigma.rho
    noise = rng.standard_normal((rows, *sd.shape), dtype=np.float32)
    for l in range(1, sd.shape[1]):
        noise[..., l] = rho * noise[..., l - 1] + np.sqrt(1 - rho**2) * noise[..., l]
    noise *= sd / np.sqrt(tick)
    return noise  # type: ignore[return-value]


@inner_kernel
def rates(x: Floats, law: Law, row: int, tau: float, out: Floats) -> None:
    for i in range(law.A.shape[0]):
        food = foes = 0.0
        for j in range(law.A.shape[0]):
            if j != i:
                food += max(law.A[i, j], 0.0) * x[j]
                foes -= min(law.A[i, j], 0.0) * x[j]
        out[3 * i] = x[i] * (law.births[row, i] + food)
        out[3 * i + 1] = x[i] * (law.deaths[row, i] - law.A[i, i] * x[i])
        out[3 * i + 2] = x[i] * foes


@loop_kernel
def _advance(
    law: Law, books: Books, record: Record, rows: tuple[int, int], rng: Generator, effort: int
) -> tuple[int, int]:
    return events.advance(rates, law, books, record, rows, rng, effort)


def process(n: int, *, predation: bool) -> Process:
    """Of n species, each one compartment."""
    by_others = "kill" if predation else "death"
    each = [(Event("birth", i, i), Event("death", i), Event(by_others, i)) for i in range(n)]
    return Process(_advance, [event for three in each for event in three], range(n))
