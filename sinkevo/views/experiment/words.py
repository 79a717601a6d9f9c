"""An experiment's verdict. It speaks only of the settings that were run."""

import itertools
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from sinkevo._numerals import counted, percent, rounded
from sinkevo.declaration import Data, Verdict
from sinkevo.numerics.arrays import Floats
from sinkevo.views import cells
from sinkevo.views.cells import GAP_KINDS, Along
from sinkevo.views.experiment.design import Design
from sinkevo.views.experiment.quantity import BRANCHES, NOISE, Quantity
from sinkevo.views.map import Map
from sinkevo.views.sweep import Sweep

_MOST_NAMED = 4
_SLIGHT = 0.02  # Of a curve's range: a turn that is smaller goes unmentioned.


def verdict(plan: Design, data: Data) -> Verdict:
    state, facts = data.arrays["state"], data.facts
    warnings = [cells.gaps(state), facts["error"]]
    if facts["doubtful"] and plan.seeds is None:
        warnings.append(
            f"{facts['doubtful']:,} of the runs came with a warning; open one to see it."
        )
    warning = " ".join(filter(None, warnings))
    if waiting := cells.unfinished(state):
        return replace(waiting, warning=warning)
    warning = f"{warning} {facts['missing']}".strip()  # Until now, a later run might have had it.
    what, heights = Quantity(**facts["quantity"]), data.arrays["heights"]
    numbers = [("Runs", f"{facts['runs']:,}")]
    if plan.repeats > 1:
        numbers.append(("At each setting", counted(plan.repeats, "repeat")))
    kinds = set(facts["kinds"]) - set(GAP_KINDS.values())
    if not what.is_single or (what.form == BRANCHES and len(kinds) > 1):
        tell = _regions if len(plan.axes) > 1 else _succession
        numbers.insert(0, ("Kinds of result", str(len(kinds))))
        return Verdict(tell(plan, what, data), numbers, warning)
    if np.isnan(heights).all():
        sentence = f"“{what.label}” has no value in any of these runs."
        return Verdict(sentence, [*numbers, ("With a value", "0")], warning)
    if what.form == BRANCHES and np.nanmax(abs(heights)) < NOISE:
        heights = 0 * heights
    low, high = what.shown(np.nanmin(heights)), what.shown(np.nanmax(heights))
    name = f"“{what.chance or what.label}”" + " (median)" * (plan.repeats > 1 and not what.chance)
    if what.form == BRANCHES and kinds != {"1 value"}:
        name = f"The {kinds.pop()}"
    if low == high:
        where = "every setting tried" + " at which it has a value" * bool(np.isnan(heights).any())
        sentence = f"{name} is {low} at {where}."
    elif len(plan.axes) > 1:
        sentence = f"{name} runs from {low} to {high}. {_highest(plan, heights)}"
    else:
        sentence = _course(plan, what, name, data.arrays["x"], heights)
    return Verdict(sentence, [("Lowest", low), ("Highest", high), *numbers], warning)


def _phrase(axis: Along) -> str:
    return f"“{axis.parameter.meaning}”"


def _course(plan: Design, what: Quantity, name: str, x: Floats, y: Floats) -> str:
    x, y = x[np.isfinite(y)], y[np.isfinite(y)]
    span = f"from {rounded(x[0])} to {rounded(x[-1])}"
    lead = f"As {_phrase(plan.axes[0])} goes {span}, {name[0].lower()}{name[1:]}"
    first, last, slight = what.shown(y[0]), what.shown(y[-1]), _SLIGHT * np.ptp(y)

    def rises(part: Floats) -> bool:
        return bool((np.maximum.accumulate(part) - part).max() <= slight)

    for sign, verb, back, turn in (
        (1, "rises", "falls", y.argmax()),
        (-1, "falls", "rises", y.argmin()),
    ):
        if rises(sign * y):
            return f"{lead} {verb} from {first} to {last}."
        if not rises(-sign * y) and rises(sign * y[: turn + 1]) and rises(-sign * y[turn:]):
            peak = f"{what.shown(y[turn])} near {rounded(x[turn])}"
            return f"{lead} {verb} from {first} to {peak}, and then {back} to {last}."
    return f"{lead} goes from {first} to {last}, with ups and downs on the way."


def _highest(plan: Design, heights: Floats) -> str:
    across, up = plan.axes
    rows, columns = np.nonzero(np.isclose(heights, np.nanmax(heights), rtol=NOISE, atol=0))

    def place(axis: Along, indices: NDArray[np.intp]) -> str:
        ends = dict.fromkeys(rounded(axis.ticks[index]) for index in (min(indices), max(indices)))
        return f"{_phrase(axis)} {'at' if len(ends) == 1 else 'within'} {' to '.join(ends)}"

    return f"The highest comes with {place(across, columns)} and {place(up, rows)}."


def _succession(plan: Design, what: Quantity, data: Data) -> str:
    known = [one for one in Sweep.of(data).stretches() if one[2] not in GAP_KINDS.values()]
    changes = [next(run) for _, run in itertools.groupby(known, lambda one: one[2])]
    (_, _, first), *later = changes
    name = f"“{what.label}”" + ", most often" * (plan.repeats > 1)
    if not later:
        return f"{name}: {first}, at every setting that has a result."
    told = [f"then {kind} from about {rounded(start, 2)}" for start, _, kind in later]
    if len(told) >= _MOST_NAMED:
        told[_MOST_NAMED - 2 :] = [f"and {len(told) - _MOST_NAMED + 2} more changes"]
    return f"{name}, as {_phrase(plan.axes[0])} rises: first {first}; {'; '.join(told)}."


def _regions(plan: Design, what: Quantity, data: Data) -> str:
    shares = [f"{kind} on {percent(share)}" for kind, share in Map.of(data).shares().items()]
    rest = f"; and {len(shares) - _MOST_NAMED} more" * (len(shares) > _MOST_NAMED)
    return f"“{what.label}”, by area: {'; '.join(shares[:_MOST_NAMED])}{rest}."
