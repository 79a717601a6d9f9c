"""The two pages' models as text to edit."""

from sinkevo.declaration import MODEL, Values, parameter_lines
from sinkevo.scenarios.basics.finches import FOOD, RARITY
from sinkevo.scenarios.basics.habitats import FOUNDERS, SINK_GROWTH, SITES, SOURCE_GROWTH

_HABITATS = f"""\
trait f in 0..1 for N  # chance of going straight to the sink
q = K/max(K, sum((1 - f_j)*N_j))  # chance of a site
next N = N*(lambda_2 + (1 - f)*q*(lambda_1 - lambda_2))  # birds
N(0) = {FOUNDERS}
"""
_FINCHES = """\
trait x in 6..14 for n  # beak (mm)
K(z) = 1000*(1 - a*((z - 10)/4)^2)  # birds that a beak can feed
C(d) = exp(-c*(d/4)^2)  # harm between birds whose beaks differ by d
next n = 2*n/(1 + sum(C(x - x_j)*n_j)/K(x))  # birds
"""


def habitats(p: Values) -> Values:
    text = _HABITATS + parameter_lines(p, SOURCE_GROWTH, SINK_GROWTH, SITES)
    return {MODEL: text, "resident": 0, "mutant": p["f"]}


def finches(p: Values) -> Values:
    text = _FINCHES + parameter_lines(p, FOOD, RARITY)
    return {MODEL: text, "resident": p["resident"], "mutant": p["mutant"]}
