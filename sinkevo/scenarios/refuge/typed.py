"""The pages' models as text to edit: the patch alone, or with a sink that is used ideally."""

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


def typed(mover: Species | None, p: Values) -> Values:
    crowded = bool(p.get("K"))
    names = [*["r_sink"] * (mover is not None), *["K"] * crowded, "r", "m", "T_h", "c", "a"]
    text = _RISK + _EQUATIONS[mover].format(r="r*(1 - N/K)" if crowded else "r")
    text += parameter_lines(p, *(_NUMBERS[name] for name in names))
    return {MODEL: f"{text}N(0) = {exact(p['N0'])}\nP(0) = {exact(p['P0'])}\n"}
