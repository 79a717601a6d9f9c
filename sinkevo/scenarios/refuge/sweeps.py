"""The views `quality` and `gamma`: how far the populations swing, along one parameter."""

from dataclasses import replace
from functools import partial

import numpy as np

from sinkevo._numerals import from_log10, rounded
from sinkevo.declaration import Data, Values, Verdict, Work
from sinkevo.models.refuge import cycles
from sinkevo.models.refuge.equations import Community
from sinkevo.numerics.arrays import Floats
from sinkevo.plots import Axis, Picture, Region, lifeless, steady
from sinkevo.plots.axes import percent_axis
from sinkevo.plots.theme import SINK
from sinkevo.scenarios.refuge import courses, smooth, wording
from sinkevo.scenarios.refuge.cycle import GROUP, MEASURES, measures
from sinkevo.scenarios.refuge.parameters import GAMMAS, RUN, SINKS, view_for
from sinkevo.views.cells import opening, or_undecided, table, when_filled
from sinkevo.views.sweep import Sweep, sweep

_CYCLES = {
    "sliding": Region("some use the sink"),
    "excursion": Region("all hide, then trickle back"),
    "crossing": Region("all hide and return together"),
    "unaided": Region("sink not used"),
    "equilibrium": smooth.FATES["steady"],
    "none": lifeless("no lasting cycle"),
}
_SAME = 0.005  # Troughs that differ by less, in log10, count as the same.


def _compute_quality(c: Community, p: Values, work: Work) -> Data:
    def cell(work: Work, point: Values) -> Data:
        return work.piece(or_undecided, _measured, replace(c, r_sink=point["r_sink"]), p["floor"])

    def drawn(cell: Data) -> Floats:
        return np.log(np.array([cell.summary[key] for key in ("N_min", "N_max")], float))

    line = sweep(work, cell, p, SINKS(p), follow=drawn, kind=lambda cell: cell.summary["kind"])
    return line.data({"r_sinks": SINKS(p).ticks} | {k: line.table(k) for k in ("kind", *MEASURES)})


def _measured(c: Community, floor: float) -> Data:
    return Data(measures(cycles.attractor(c, floor)))


def _compute_gamma(c: Community, p: Values, work: Work) -> Data:
    def drawn(cell: Data) -> list[float]:
        return [cell.summary[key] for key in smooth.EXTREMES]

    line = sweep(work, partial(smooth.cell, c), p, GAMMAS(p), follow=drawn, kind=smooth.fate)
    tables = {key: line.table(key) for key in ("status", *smooth.LATE)}
    return line.data({"gammas": GAMMAS(p).ticks} | tables)


def _draw_quality(c: Community, p: Values, data: Data) -> Picture:
    line, x = Sweep.of(data), SINKS(p).axis("Growth rate in the sink (milder →)")
    picture = Picture("prey period / predators share")
    extremes = np.log10([line[key] for key in ("N_min", "N_max", "P_min", "P_max")])
    courses.draw_swings(picture, line, x, extremes, _CYCLES)
    longest, most = (np.nanmax(line[key], initial=0.04) for key in ("period", "sink_share"))
    lengths = Axis("Cycle length", steady(0, 1.1 * longest))
    picture.panel("period", x.untitled, lengths).line(line.x, line["period"], name="length")
    shares = percent_axis("In the sink, on average", steady(0, most))
    picture.panel("share", x, shares).line(line.x, line["sink_share"], SINK, name="in the sink")
    return picture


def _draw_gamma(c: Community, p: Values, data: Data) -> Picture:
    line, picture = Sweep.of(data), Picture("prey / predators", heights=(1, 1.15))
    extremes = np.array([line[key] for key in smooth.EXTREMES])
    x, means = GAMMAS(p).axis(smooth.SHARPNESS), (line["N_mean"], line["P_mean"])
    courses.draw_swings(picture, line, x, extremes, smooth.FATES, means)
    return picture


@when_filled
def _verdict_quality(c: Community, p: Values, data: Data) -> Verdict:
    line = Sweep.of(data)
    found, mildest = np.flatnonzero(np.isfinite(line["period"])), rounded(p["r_sink_max"])
    if not found.size:
        c = replace(c, r_sink=p["r_sink_max"])
        sentence = f"None of these sinks gives a lasting cycle. {wording.remedy(c)}"
        if c.is_stable:
            sentence = "Numbers settle whatever the sink. Raise the carrying capacity."
        numbers = [("Harshest sink", rounded(p["r_sink_min"])), ("Mildest sink", mildest)]
        return Verdict(sentence, numbers)
    (harsh, mild), periods = line["N_min"][found[[0, -1]]], line["period"][found]
    sentence = (
        f"A milder sink {'makes' if mild > harsh else 'does not make'} the busts shallower: "
        f"the prey's trough goes from {rounded(harsh)} to {rounded(mild)}."
    )
    if set(line.kinds) == {"unaided"}:
        sentence = "None of these cycles uses the sink, so its quality makes no difference."
    elif found[0]:
        sentence += f" Below a growth rate of {rounded(line.x[found[0]], 2)}, no cycle lasts."
    shortest, longest, most = periods.min(), periods.max(), line["sink_share"][found].max()
    told = [
        ("Cycle length", f"{rounded(shortest)} to {rounded(longest)}", "shortest", "longest"),
        ("In the sink, on average", f"up to {wording.share(most)}", "most_in_sink"),
    ]
    derived = {"shortest": shortest, "longest": longest, "most_in_sink": most}
    return Verdict(sentence, told, derived=derived)


@when_filled
def _verdict_gamma(c: Community, p: Values, data: Data) -> Verdict:
    summary, state = data.summary, data.arrays["state"]
    troughs = [
        pair
        for pair in zip(summary["log10_N_min"], summary["gammas"], strict=True)
        if pair[0] is not None
    ]
    if not troughs:
        return smooth.none_last(c, state)
    (vague, first), (sharp, last), (highest, best) = troughs[0], troughs[-1], max(troughs)
    if len(troughs) == 1:
        sentence = f"Both species last only at a sharpness of {rounded(first)}."
    elif abs(sharp - vague) < _SAME:
        sentence = (
            f"The busts are as deep at a sharpness of {rounded(last)} as at {rounded(first)}."
        )
    else:
        sentence = (
            f"When the {wording.movers(c)} choose more sharply, the busts get "
            f"{'shallower' if sharp > vague else 'deeper'}: the prey's trough goes from "
            f"{from_log10(vague)} to {from_log10(sharp)}."
        )
    numbers = [
        ("Highest trough", from_log10(highest), "log10_highest_trough"),
        ("At sharpness", rounded(best), "best_gamma"),
    ]
    return Verdict(sentence, numbers, derived={"log10_highest_trough": highest, "best_gamma": best})


quality_view = partial(
    view_for,
    name="quality",
    title="From harsh sinks to mild",
    group=GROUP,
    key=("r_sink_min", "r_sink_max", "r", "m"),
    more=("n_sink",),
    compute=_compute_quality,
    draw=_draw_quality,
    verdict=_verdict_quality,
    table=lambda c, p, data: table(data.summary, r_sinks="r_sink"),
    hint="Click to open the cycle in that sink.",
    on_click=opening("cycle", SINKS),
)
gamma_view = partial(
    view_for,
    name="gamma",
    title="From vague choice to sharp",
    group=smooth.GROUP,
    long=True,
    key=("d", "r_sink", "gamma_min", "gamma_max"),
    more=("n_gamma", *RUN),
    compute=_compute_gamma,
    draw=_draw_gamma,
    verdict=_verdict_gamma,
    table=lambda c, p, data: table(data.summary, gammas="gamma"),
    hint="Click to open that run.",
    on_click=opening("smooth", GAMMAS),
)
