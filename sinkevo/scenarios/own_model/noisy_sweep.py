"""The view "sweep" of a model with noise: the stochastic growth rate, and where it crosses 0.

That is the rate at which the variable shown grows from almost nothing, among all the others. One
that is fed from outside has no such rate, and its mean is shown instead.
"""

import itertools
import math
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from sinkevo._errors import InputError
from sinkevo._numerals import rounded
from sinkevo.declaration import MODEL, Data, Values, Verdict, Work
from sinkevo.models.typed.chance import residents, structure
from sinkevo.models.typed.chance.ensemble import Ensemble
from sinkevo.models.typed.chance.long_run import long_run
from sinkevo.models.typed.equations import read
from sinkevo.models.typed.system import EFFORT, System
from sinkevo.plots import Axis, Picture, Region, steady
from sinkevo.plots.panel import literal
from sinkevo.plots.theme import INK, INVADES_AREA, MUTED, PREY, tint, wash
from sinkevo.scenarios.own_model.parameters import estimate, spoken, subject, suited, system
from sinkevo.scenarios.own_model.sweep import along_of, shown_of
from sinkevo.views import cells
from sinkevo.views.sweep import Sweep, sweep

_VALUES = 33
_STEPS = 4096  # To settle, and as many again that are counted; fewer for a large model.
_SIGMAS = 3
_REGIONS = {
    "grows": Region("grows when rare", wash(INVADES_AREA, 0.45)),
    "declines": Region("declines when rare", wash(MUTED, 0.1)),
    "close": Region("too close to call", wash(MUTED, 0.04), "/"),
}


def _can_be_rare(p: Values) -> bool:
    return structure.kin(read(p[MODEL]))[shown_of(p)] >= 0


def compute(p: Values, work: Work) -> Data:
    suited(p, "sweep")
    along = along_of(p, _VALUES)
    line = sweep(work, _cell, p, along, kind=lambda cell: cell.facts["kind"], halvings=4)
    if cells.PENDING in line.state:
        return line.data({})
    crossings = _crossings(line)
    rare = "log_growth" if _can_be_rare(p) else "mean"
    summary = {
        "bifurcations": [at for at, _, _ in crossings],
        "bifurcation_kind": ["transcritical"] * len(crossings),
        "bifurcation_onset": [None] * len(crossings),
        "bifurcation_error": [error for _, error, _ in crossings],
        "cycle_bifurcations": [],
        "cycle_bifurcation_kind": [],
        "at": along.ticks,
        rare: line.table("value"),
        f"{rare}_error": line.table("error"),
    }
    return line.data(summary, rising=[rising for *_, rising in crossings])


def _cell(work: Work, p: Values) -> Data:
    return work.piece(cells.or_undecided, _growth, system(p), shown_of(p))


def _growth(typed: System, shown: int) -> Data:
    try:
        runs = Ensemble(typed)
    except InputError:  # Such as a probability above 1.
        return Data(facts={"kind": "outside"})
    if (group := int(runs.groups[shown])) < 0:
        fate = long_run(typed, EFFORT / 10).fates[shown]
        if math.isnan(fate.mean):
            return cells.undecided()
        return Data(facts={"kind": "", "value": fate.mean, "error": fate.mean_error})
    runs.lead_in(residents.LEAD)
    steps = residents.enough(runs, min(_STEPS, max(EFFORT // 40 // runs.cost, 512)))
    rate, error = residents.growth_when_rare(runs, group, steps)
    if math.isnan(rate):
        return cells.undecided()
    kind = "close" if abs(rate) <= _SIGMAS * error else "grows" if rate > 0 else "declines"
    return Data(facts={"kind": kind, "value": rate, "error": error})


def _crossings(line: Sweep) -> list[tuple[float, float, bool]]:
    """Between clear growth and clear decline: the place, its error, and whether growth follows."""
    clear = [i for i, kind in enumerate(line.kinds) if kind != "close"]
    found, rates = [], line["value"]
    for a, b in itertools.pairwise(clear):
        if {line.kinds[a], line.kinds[b]} != {"grows", "declines"}:
            continue
        width, rise = line.x[b] - line.x[a], rates[b] - rates[a]
        at, error = line.x[a] + width / 2, width / 2  # Where one stroke of bad luck kills.
        if np.isfinite(rise):
            at = line.x[a] - rates[a] * width / rise
            error = line["error"][[a, b]].max() * width / abs(rise)
        found.append((float(at), float(error), line.kinds[b] == "grows"))
    return found


def draw(p: Values, data: Data) -> Picture:
    along, line, picture = along_of(p), Sweep.of(data), Picture()
    name, rare = read(p[MODEL]).variables[shown_of(p)].name, _can_be_rare(p)
    values, margin = line["value"], _SIGMAS * line["error"]
    known = np.r_[0, values[np.isfinite(values)]]
    top, bottom = known.max(), known.min()
    bottom = max(bottom, -3 * top) if rare and top > 0 else bottom  # A small gain must show.
    room = 0.2 * (top - bottom)
    up = Axis(
        f"Growth rate of <i>{name}</i> when rare" if rare else f"Long-run mean of <i>{name}</i>",
        steady(bottom - room * rare, top + room),
    )
    across = along.axis(f"{literal(along.parameter.meaning)} <i>{along.parameter.symbol}</i>")
    panel = picture.panel("main", across, up)
    kinds = np.array(line.kinds, object)
    for low, high, kind in line.stretches():  # The ring covers so thin a strip of doubt.
        if kind == "close" and high - low < (along.high - along.low) / 100:
            thin = (low <= line.x) & (line.x <= high)
            kinds[thin] = np.where(values[thin] > 0, "grows", "declines")
    replace(line, kinds=kinds.tolist()).draw_stretches(panel, _REGIONS)
    panel.hline(0, INK)
    panel.band(line.x, values - margin, values + margin, tint(PREY, 0.25))
    panel.line(line.x, values, PREY, name="growth rate" if rare else "mean", width=3)
    for at in data.summary.get("bifurcations", ()):
        panel.mark(f"<b>{rounded(at)}</b>", at, 0, hollow=True)
    return picture


def verdict(p: Values, data: Data) -> Verdict:
    line, model = Sweep.of(data), read(p[MODEL])
    if "bifurcations" not in data.summary or not np.any(line.state == cells.DONE):
        return cells.unfinished(line.state) or Verdict("Finding where growth turns to decline…")
    swept = [spoken(one) for one in model.parameters if one.name == p["x_param"]]
    rising = f"With rising {swept[0] if swept else 'trait of the residents'}"
    who, found = subject(model.variables[shown_of(p)]), data.summary
    places = list(map(estimate, found["bifurcations"], found["bifurcation_error"]))[:3]
    numbers: list[tuple[str, ...]] = [
        ("Growth is 0 at", f"{p['x_param']} = {at}", f"bifurcations[{i}]")
        for i, at in enumerate(places)
    ]
    turns = (
        f"{'starts' if so else 'ceases'} to grow when rare at {at}"
        for at, so in zip(places, data.facts["rising"], strict=False)
    )
    sentence = f"{rising}, {who} {', and '.join(turns)}."
    if not _can_be_rare(p):
        means = [rounded(mean) for mean in line["value"] if np.isfinite(mean)] or ["unknown"]
        sentence = f"{rising}, the long-run mean of {who} goes from {means[0]} to {means[-1]}."
        numbers = [("Growth when rare", "none: it is fed")]
    elif not places:
        phrases = {kind: region.name for kind, region in _REGIONS.items()} | {
            "close": "is too close to call"
        }
        course = ", then ".join(line.succession(phrases)[:4]) or "could not be settled"
        sentence, numbers = f"{rising}, {who} {course}.", [("Growth is 0 at", "no value found")]
    outside = "Some values are not allowed in this model, such as a probability above 1." * (
        "outside" in line.kinds
    )
    numbers.append(("Range tried", f"{rounded(p['x_min'])} to {rounded(p['x_max'])}"))
    return Verdict(sentence, numbers, f"{cells.gaps(line.state)} {outside}".strip())


def table(p: Values, data: Data) -> dict[str, ArrayLike]:
    line, what = Sweep.of(data), "growth when rare" if _can_be_rare(p) else "long-run mean"
    return {p["x_param"]: line.x, what: line["value"], "standard error": line["error"]}
