"""Eq. 1 with whole animals: each parent leaves a Poisson number of recruits in each habitat."""

from collections.abc import Collection

import numpy as np
from numpy.typing import NDArray

from sinkevo.models.bet_hedging.equations import Habitats
from sinkevo.numerics.events import Record, drawn
from sinkevo.numerics.jit import interpreted
from sinkevo.numerics.process import Chance, Event

RISKY, STEADY = range(2)
EVENTS = (
    *(Event("birth", parent, young) for parent in (RISKY, STEADY) for young in (RISKY, STEADY)),
    Event("death", RISKY),
    Event("death", STEADY),
)
_CEILING = 1e290


def catastrophes(model: Habitats, chance: Chance, struck: Collection[int]) -> NDArray[np.bool_]:
    """Whether the young of each generation meet one: by the weather, or because it is `struck`."""
    bad = chance.rng(1).random(chance.times.size - 1) < model.p
    bad[[generation for generation in struck if generation < bad.size]] = True
    return bad


def run(
    model: Habitats, f: float, bad: NDArray[np.bool_], closed: int | None, chance: Chance
) -> Record:
    """From `size` founders. From the generation `closed` on, all young go to the risky habitat."""
    rng, draw = chance.rng(), interpreted(drawn)
    counts, fired = np.zeros((bad.size + 1, 2)), np.zeros((bad.size + 1, len(EVENTS) + 1))
    founders = float(chance.counted(1))
    risky = float(round(f * founders)) if chance.whole else f
    counts[0] = risky, founders - risky
    for t, is_bad in enumerate(bad):
        share = f if closed is None or t < closed else 1.0
        yields = share * (model.mS_a if is_bad else model.mS_b), (1 - share) * model.mS_c
        means = [parents * each for parents in counts[t].tolist() for each in yields]
        young = [draw(rng, mean) for mean in means] if chance.whole else means
        if max(young) > _CEILING:
            return Record(chance.times[: t + 1], counts[: t + 1], fired[: t + 1])
        counts[t + 1] = young[0] + young[2], young[1] + young[3]
        fired[t + 1, :-1] = *young, *counts[t]
    return Record(chance.times, counts, fired)
