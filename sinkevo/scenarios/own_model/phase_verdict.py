"""The verdict of the view "phase"."""

from collections.abc import Iterator
from typing import NamedTuple

from sinkevo._numerals import rounded
from sinkevo.declaration import MODEL, Data, Values, Verdict
from sinkevo.models.typed.equations import Quantity, read
from sinkevo.models.typed.runs import kind_of
from sinkevo.scenarios.own_model.parameters import spoken

_NAMED = 3  # Variables in a verdict.
_NO_REPEAT = {
    "chaos": "The model is chaotic: it never repeats, and nearby starts soon part. It swings",
    "quasi-periodic": "The model never quite repeats, yet is not chaotic (it is quasi-periodic). "
    "It swings",
    "driven": "The model follows rhythms that never fall in step, so it never repeats. It swings",
    "": "No repeat was found, and whether this is chaos could not be settled. The model swings",
}
_OTHER = {
    "equilibrium": "level off elsewhere",
    "cycle": "lead to a different cycle",
    "irregular": "swing irregularly",
    "unbounded": "run off without bound",
}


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
    tally = f"{stable} of {len(kinds)}" if kinds else "none found"
    count: tuple[str, ...] = ("Stable steady states", tally, "stable_states")
    derived = {"stable_states": stable}
    if facts["continuum"] or model.forced:
        count, derived = ("Steady states", "not sought" if model.forced else "a continuum"), {}
    numbers: list[tuple[str, ...]] = [("Run shown", rounded(facts["t_end"]))]
    if found["attractor"] is None:
        sentence = f"Where this model ends up could not be settled. {facts['fault'][:-1]}"
    elif facts["collapse"]:
        variable, time = facts["collapse"]
        sentence = (
            f"The numbers collapse: {spoken(model.variables[variable])} reaches 0 at time "
            f"{rounded(time)}. The equations then carry it ever further below 0"
        )
    elif found["attractor"] == "unbounded":
        sentence = "The numbers grow, or swing ever wider, without bound: nothing holds them back"
    else:
        ends = _ends(model.variables, data)
        if found["attractor"] == "equilibrium":
            sentence = _resting(ends)
            numbers = [
                (f"{one.variable.name} ends at", rounded(one.low), f"low[{i}]")
                for i, one in enumerate(ends[:_NAMED])
            ]
        else:
            period = found["period"] and kind_of(model).period_name.format(rounded(found["period"]))
            sentence = _swinging(ends, period, facts["manner"])
            numbers = [
                (
                    f"Range of {one.variable.name}",
                    f"{rounded(one.low)} to {rounded(one.high)}",
                    f"low[{i}]",
                    f"high[{i}]",
                )
                for i, one in enumerate(ends[:2])
            ]
        if any(one.gone for one in ends) and not all(one.gone for one in ends):
            lost = [spoken(one.variable) for one in ends if one.gone]
            sentence += f". Lost in the end: {_listed(lost)}"
    warning = " ".join(_warnings(data))
    return Verdict(f"{sentence}.", [*numbers, count], warning, "attractor", derived)


def _warnings(data: Data) -> Iterator[str]:
    found, facts = data.summary, data.facts
    if facts.get("manner") == "unstable":
        yield "That end is unstable: a slight push can lead away from it."
    if found["attractor"] == "cycle" and "centre" in found["equilibrium_class"]:
        yield "Around a centre, the size of the cycle depends on the start."
    elif others := found.get("other_attractors"):
        ends = _listed([_OTHER[kind] for kind in dict.fromkeys(others)], "or")
        yield f"Other starts {ends}: click the picture to try."
    if facts["cut"] is not None:
        yield f"The run is drawn up to time {rounded(facts['cut'])}."
    elif found["low"] is not None:
        last, margin = data.arrays["run"][-1, 1:], 0.05 * (data.arrays["high"] - data.arrays["low"])
        if ((last < found["low"] - margin) | (last > found["high"] + margin)).any():
            yield "The run shown ends before it gets there."


def _ends(variables: tuple[Quantity, ...], data: Data) -> list[_End]:
    starts, floors = data.arrays["run"][0, 1:], data.arrays["low"]
    columns = (data.summary["low"], data.summary["high"], starts, floors)
    return [
        _End(variable, low, high, floor >= 0 and low == high == 0 < start)
        for variable, low, high, start, floor in zip(variables, *columns, strict=True)
    ]


def _resting(ends: list[_End]) -> str:
    left = [f"{spoken(one.variable)} at {rounded(one.low)}" for one in ends if not one.gone]
    if not left:
        return "Everything dies out"
    return "The numbers level off" + f", with {_listed(left)}" * (len(left) <= _NAMED)


def _swinging(ends: list[_End], period: str | None, manner: str) -> str:
    one = max(ends, key=lambda one: one.high - one.low > 1e-6 * abs(one.high) and not one.gone)
    swing = f"with {spoken(one.variable)} between {rounded(one.low)} and {rounded(one.high)}"
    if period is None:
        return f"{_NO_REPEAT[manner]} {swing}"
    return f"The model settles into a cycle of {period}, {swing}"


def _listed(words: list[str], joint: str = "and") -> str:
    return f" {joint} ".join(filter(None, (", ".join(words[:-1]), *words[-1:])))
