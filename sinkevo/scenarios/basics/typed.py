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
_SURVIVORS = "N*(1 - f)*min(lambda_1, K/sum((1 - f_j)*N_j))  # with no sink, those with a site"
_LOST = {  # What takes the place of a line's beginning, once a habitat is destroyed.
    "source": ("q = ", "q = 0 if t >= lost else "),
    "sink": ("next N = N*(", f"left = {_SURVIVORS}\nnext N = left if t + 1 >= lost else N*("),
}
_FINCHES = """\
trait x in 6..14 for n  # beak (mm)
K(z) = 1000*(1 - a*((z - 10)/4)^2)  # birds that a beak can feed
C(d) = exp(-c*(d/4)^2)  # harm between birds whose beaks differ by d
next n = 2*n/(1 + sum(C(x - x_j)*n_j)/K(x))  # birds
"""


def habitats(p: Values) -> Values:
    text = _HABITATS + parameter_lines(p, SOURCE_GROWTH, SINK_GROWTH, SITES)
    values = {MODEL: text, "resident": 0, "mutant": p["f"]}
    if p.get("lost", "none") == "none" or p.get("view") == "choice":
        return values
    year = f"lost = {p['t_end'] // 2} in 0..{p['t_end']}  # year when the {p['lost']} goes\n"
    text = text.replace(*_LOST[p["lost"]]) + year
    return values | {MODEL: text, "view": "phase", "t_end": p["t_end"]}


def finches(p: Values) -> Values:
    text = _FINCHES + parameter_lines(p, FOOD, RARITY)
    return {MODEL: text, "resident": p["resident"], "mutant": p["mutant"]}
