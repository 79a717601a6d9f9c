"""The two basic models with whole birds: each leaves a Poisson number, with the model's mean."""

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from sinkevo.models.basics.beaks import BEAKS, MUTATION, RAREST, Finches, growth
from sinkevo.models.basics.equations import Habitats
from sinkevo.numerics.arrays import Floats
from sinkevo.numerics.events import Record, drawn
from sinkevo.numerics.jit import inlined, interpreted, kernel
from sinkevo.numerics.process import Chance, Event

SOURCE, SINK = range(2)
# A growth factor joins adult survival and young, so a year shows net gains and losses.
EVENTS = (
    Event("birth", SOURCE, SOURCE),
    Event("birth", SINK, SINK),
    Event("move", SOURCE, SINK),
    Event("move", SINK, SOURCE),
    Event("death", SOURCE),
    Event("death", SINK),
)
RELEASED = 0.02  # The share of the finches that mutants replace.
_growth = inlined(growth)


def habitats(
    model: Habitats, founders: float, destroyed: float, closed: float, chance: Chance
) -> Record:
    """Birds in the source and the sink each spring, once they have drawn lots for the sites.

    After the year `destroyed` there are no sites, and after `closed` birds without one die.
    """
    rng, draw, years = chance.rng(), interpreted(drawn), chance.times.size
    sites, birds = chance.counted([model.K, founders]).tolist()
    counts, fired = np.zeros((years, 2)), np.zeros((years, len(EVENTS) + 1))
    source, sink = counts[0] = min(birds, sites), max(birds - sites, 0.0)
    for year in range(1, years):
        means = source * model.lambda_1, sink * model.lambda_2 * (year <= closed)
        here, there = (draw(rng, mean) for mean in means) if chance.whole else means
        housed = min(here + there, sites * (year <= destroyed))
        homeless = (here + there - housed) * (year <= closed)
        leaving = (here - housed) * (year <= closed)
        changes = np.array([here - source, there - sink, leaving])
        gains, losses = np.maximum(changes, 0), np.maximum(-changes, 0)
        unhoused = here + there - housed - homeless
        fired[year, :-1] = *gains, losses[2], losses[0] + unhoused, losses[1]
        source, sink = counts[year] = housed, homeless
    return Record(chance.times, counts, fired)


def finches(
    model: Finches, resident: float, mutant: float, released: int | None, chance: Chance
) -> Floats:
    """Birds as [row, family, class of BEAKS]. The second family descends from the mutants."""
    birds = np.zeros((chance.times.size, 2, BEAKS.size))
    first, other = (np.abs(BEAKS - beak).argmin() for beak in (resident, mutant))
    birds[0, 0, first] = chance.counted(model.capacity(BEAKS[first]))
    crowding = model.crowding(BEAKS[:, None], BEAKS) / chance.scale
    spans, rng, now = np.diff(chance.times).astype(np.int64), chance.rng(), birds[0].copy()
    at = spans.size if released is None else min(released, spans.size)
    _breed(now, crowding, spans[:at], chance.whole, rng, birds[1:])
    taken = np.diff(np.ceil(RELEASED * now[0].cumsum()), prepend=0)
    taken = taken if chance.whole else RELEASED * now[0]
    now[0] -= taken
    now[1, other] = taken.sum()
    _breed(now, crowding, spans[at:], chance.whole, rng, birds[at + 1 :])
    return birds


@kernel
def _breed(
    birds: Floats,
    crowding: Floats,
    spans: NDArray[np.int64],
    whole: bool,
    rng: Generator,
    out: Floats,
) -> None:
    """Advance `birds`, and copy them out after each of `spans` generations.

    `crowding[i, j]` is what one bird of class j adds to the crowding of class i. A Poisson brood,
    each of which may mutate, is a Poisson number in each class.
    """
    classes = birds.shape[1]
    for row in range(spans.size):
        for _ in range(spans[row]):
            both = birds[0] + birds[1]
            alive = np.flatnonzero(both)
            young = np.zeros(birds.shape)
            for index in alive:
                i = int(index)
                crowded = 0.0
                for j in alive:
                    crowded += crowding[i, j] * both[j]
                for family in range(2):
                    brood = birds[family, i] * _growth(crowded)
                    young[family, i] += (1 - MUTATION) * brood
                    young[family, max(i - 1, 0)] += MUTATION / 2 * brood
                    young[family, min(i + 1, classes - 1)] += MUTATION / 2 * brood
            for family in range(2):
                for i in range(classes):
                    mean = young[family, i]
                    birds[family, i] = (
                        drawn(rng, mean) if whole and mean else mean * (mean >= RAREST)
                    )
        for family in range(2):
            for i in range(classes):
                out[row, family, i] = birds[family, i]
