"""The verdict of the view "phase"."""

from typing import NamedTuple

from sinkevo._numerals import rounded
from sinkevo.declaration import MODEL, Data, Values, Verdict
from sinkevo.models.typed.equations import Quantity, read
from sinkevo.scenarios.own_model.parameters import spoken

_NAMED = 3  # Variables in a verdict.
_GONE = 1e-9  # Of its start.


class _End(NamedTuple):
    """A variable on the attractor."""

    variable: Quantity
    low: float
    high: float
    gone: bool


def verdict(p: Values, data: Data) -> Verdict:
    found, facts, model = data.summary, data.facts, read(p[MODEL])
    kinds = found["equilibrium_class"]
    stable = sum(kind.startswith("stable") for kind in kinds)
    count = ("Stable steady states", f"{stable} of {len(kinds)}" if kinds else "none")
    if facts["continuum"] or model.forced:
        count = ("Steady states", "not sought" if model.forced else "a continuum")
    warnings = ["Other starts can end elsewhere: click the picture to try."] * (stable > 1)
    if facts["cut"] is not None:
        warnings.append(f"The run is drawn up to time {rounded(facts['cut'])}.")
    numbers = [("Run shown", rounded(facts["t_end"]))]
    if found["attractor"] is None:
        sentence = f"Where this model ends up could not be settled. {facts['fault'][:-1]}"
    elif found["attractor"] == "unbounded":
        sentence = "The numbers grow, or swing ever wider, without bound: nothing holds them back"
    else:
        ends = _ends(model.variables, data)
        if found["attractor"] == "equilibrium":
            sentence = _resting(ends)
            numbers = [(f"{one.variable.name} ends at", rounded(one.low)) for one in ends[:_NAMED]]
        else:
            sentence = _swinging(ends, found["period"], model.discrete)
            numbers = [
                (f"Range of {one.variable.name}", f"{rounded(one.low)} to {rounded(one.high)}")
                for one in ends[:2]
            ]
            if not found["period"]:
                warnings.append("No repeat was found in a very long run.")
            elif "centre" in kinds:
                warnings.append("Around a centre, the size of the cycle depends on the start.")
        if any(one.gone for one in ends) and not all(one.gone for one in ends):
            lost = [spoken(one.variable) for one in ends if one.gone]
            sentence += f". Lost in the end: {_listed(lost)}"
    return Verdict(f"{sentence}.", [*numbers, count], " ".join(warnings))


def _ends(variables: tuple[Quantity, ...], data: Data) -> list[_End]:
    starts, floors = data.arrays["run"][0, 1:], data.arrays["low"]
    columns = (data.summary["low"], data.summary["high"], starts, floors)
    return [
        _End(variable, low, high, floor >= 0 and max(-low, high) < _GONE * start)
        for variable, low, high, start, floor in zip(variables, *columns, strict=True)
    ]


def _resting(ends: list[_End]) -> str:
    left = [f"{spoken(one.variable)} at {rounded(one.low)}" for one in ends if not one.gone]
    if not left:
        return "Everything dies out"
    return "The numbers level off" + f", with {_listed(left)}" * (len(left) <= _NAMED)


def _swinging(ends: list[_End], period: float | None, discrete: bool) -> str:
    one = max(ends, key=lambda one: one.high - one.low > 1e-6 * abs(one.high) and not one.gone)
    swing = f"with {spoken(one.variable)} between {rounded(one.low)} and {rounded(one.high)}"
    if period is None:
        return f"The model never repeats itself, as in chaos, and swings {swing}"
    length = f"{rounded(period)} generations" if discrete else f"length {rounded(period)}"
    return f"The model settles into a cycle of {length}, {swing}"


def _listed(words: list[str]) -> str:
    return " and ".join(filter(None, (", ".join(words[:-1]), *words[-1:])))
