"""The parameters that several of the paper's pages share."""

from dataclasses import replace
from functools import partial
from typing import Any

from sinkevo.declaration import Choice, Number, Values, linear, logarithmic
from sinkevo.views.watch import SEED

RATES = (0.0, 100.0)  # The hard limits of growth rates and variances.
# A growth rate, death rate or variance; and one that may be negative.
rate = partial(linear, limits=RATES)
signed_rate = partial(linear, limits=(-RATES[1], RATES[1]))


def patches(default: int, *, slider_from: int, least: int = 2, step: int = 1) -> Number:
    slider, limits = (slider_from, 100), (least, 400)
    return linear("k", "Number of patches", "k", default, slider, limits, integer=True, step=step)


def pick(p: Values, names: tuple[str, ...]) -> dict[str, Any]:
    return {name: p[name] for name in names}


ATTACK = logarithmic("a", "Attack rate", "a", 0.01, (0.001, 0.1), (1e-9, 100))
CROWDING = replace(ATTACK, meaning="Strength of competition", default=1.0, slider=(0.001, 1))
CONVERSION = linear("c", "Predators per prey eaten", "c", 0.5, (0.05, 1), (0, 10), positive=True)
DEATH = rate("d", "Predator death rate", "d", 0.1, (0.01, 0.5), positive=True)
ALPHA = logarithmic("alpha", "Self-limitation", "α", 1e-6, (1e-6, 1e-2), (1e-8, 10))
RHO = linear("rho", "Correlation of neighbours", "ρ", 0.0, (0, 1), (-0.9, 1))
VARIANCE = rate("v", "Variance in each patch", "v", 1.0, (0, 5))

T_END = logarithmic("t_end", "Length of the run", "T", 10000.0, (100, 50000), (1, 1e5))
SIMULATION = (T_END, SEED)

MUTANT_SHARE = linear("mutant_share", "Mutant's share in the patch", "q", 0.8, (0, 1), (0, 1))
MUTANT_PLACE = Number(
    name="mutant_place",
    meaning="The mutant's patch, from first (0) to last (1)",
    default=0.5,
    control=False,
    limits=(0, 1),
)
RESIDENTS = Choice(
    name="residents",
    meaning="The residents",
    default="coess",
    options={"coess": "Have evolved", "naive": "Ignore bad years"},
)
INVASION = (replace(MUTANT_SHARE, default=0.3), MUTANT_PLACE, RESIDENTS)

T_EVOLVE = logarithmic("t_evolve", "Time for evolution", "t", 2000.0, (10, 20000), (1, 1e5))
TRIALS = (*INVASION, T_EVOLVE, *SIMULATION)  # For the tabs that put the coESS to the test.
