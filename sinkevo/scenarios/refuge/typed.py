"""The pages' models as text to edit: the patch alone, or with a sink, used ideally or not."""

from sinkevo._numerals import exact
from sinkevo.declaration import MODEL, Number, Values, parameter_lines
from sinkevo.models.species import Species
from sinkevo.scenarios.refuge.parameters import CAPACITY, PATCH, SINK

_NUMBERS = {one.name: one for one in (*PATCH, CAPACITY, *SINK) if isinstance(one, Number)}
_RISK = "g = a/(1 + a*T_h*N)  # risk from one predator\n"
_EQUATIONS = {
    None: """\
N' = N*({r} - g*P)  # prey
P' = P*(c*g*N - m)  # predators
""",
    Species.PREY: """\
hiding = {r} - g*P < r_sink
N' = N*(r_sink if hiding else {r} - g*P)  # prey
P' = P*(-m if hiding else c*g*N - m)  # predators
""",
    Species.PREDATOR: """\
hunting = c*g*N - m > r_sink
N' = N*({r} - (g*P if hunting else 0))  # prey
P' = P*(c*g*N - m if hunting else r_sink)  # predators
""",
}
_GRADUAL = {  # Eqs. 2 and 3, for all of the moving species together.
    Species.PREY: """\
N' = N*(r_sink + u*D)  # prey
P' = P*(c*g*u*N - m)  # predators
D = r - g*P - r_sink  # gain from being in the patch
g = a/(1 + a*T_h*u*N)  # risk from one predator
""",
    Species.PREDATOR: """\
N' = N*({r} - g*u*P)  # prey
P' = P*(r_sink + u*D)  # predators
D = c*g*N - m - r_sink  # gain from being in the patch
"""
    + _RISK,
}
_CHOICE = """\
u' = u*(1 - u)*D + d*((1 + tanh(gamma*D/2))/2 - u)  # share in the patch
u(0) = 1 in 0..1
"""
_GRADUAL_VIEWS = ("smooth", "gamma", "map", "limit")


def typed(mover: Species | None, p: Values) -> Values:
    crowded = bool(p.get("K"))
    names = [*["r_sink"] * (mover is not None), *["K"] * crowded, "r", "m", "T_h", "c", "a"]
    text = _RISK + _EQUATIONS[mover]
    if mover is not None and p.get("view") in _GRADUAL_VIEWS:
        text, names = _GRADUAL[mover] + _CHOICE, ["gamma", "d", *names]
    text = text.format(r="r*(1 - N/K)" if crowded else "r")
    text += parameter_lines(p, *(_NUMBERS[name] for name in names))
    return {MODEL: f"{text}N(0) = {exact(p['N0'])}\nP(0) = {exact(p['P0'])}\n"}
