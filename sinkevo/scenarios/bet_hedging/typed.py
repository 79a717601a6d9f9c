"""The page's model as text to edit: eq. 1, or with the crowding of fig. 3."""

from sinkevo.declaration import MODEL, Number, Values, parameter_lines
from sinkevo.scenarios.bet_hedging.parameters import PARAMETERS

_NUMBERS = {one.name: one for one in PARAMETERS if isinstance(one, Number)}
_LUCK = """\
R = mS_a if catastrophe else mS_b  # yield of the risky habitat
catastrophe ~ bernoulli(p)
"""
_FREE = "next N = N*(f*R + (1 - f)*mS_c)  # population\n"
_CROWDED = """\
next N = N*(f*R*exp(-risky) + (1 - f)*mS_c*exp(-steady))  # density
risky = m*sum(f_j*N_j)  # offspring placed there
steady = m*sum((1 - f_j)*N_j)
N(0) = 0.1/m
"""


def typed(p: Values) -> Values:
    crowded, view = p.get("view") == "density", p.get("view")
    names = ("p", "mS_b", "mS_a", "mS_c", *["m"] * crowded)
    text = "trait f in 0..1 for N  # share in the risky habitat\n"
    text += (_CROWDED if crowded else _FREE) + _LUCK
    return {
        MODEL: text + parameter_lines(p, *(_NUMBERS[name] for name in names)),
        "view": "pip" if view in ("growth", "risk") else "phase",
        "resident": p["f"],
        "t_end": p["t_end"] if view == "trajectories" else None,
        "seed": p["seed"],
    }
