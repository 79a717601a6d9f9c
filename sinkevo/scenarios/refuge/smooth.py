"""The view `smooth`: one run with gradual movement. The sweeps and `limit` share its pieces."""

from functools import partial
from typing import Any

import numpy as np

from sinkevo._errors import BeyondSolverError
from sinkevo._numerals import from_log10
from sinkevo.declaration import Data, Values, Verdict, Work
from sinkevo.models.refuge import gradual
from sinkevo.models.refuge.equations import Community
from sinkevo.numerics.arrays import Floats
from sinkevo.numerics.thinning import envelope
from sinkevo.plots import Picture, Region, lifeless
from sinkevo.plots.theme import MUTED, PREDATOR, SOURCE, tint, wash
from sinkevo.scenarios.refuge import courses, wording
from sinkevo.scenarios.refuge.courses import LOG_N, LOG_P, SPECIES, TIME
from sinkevo.scenarios.refuge.parameters import RUN, view_for
from sinkevo.views.cells import States, undecided

GROUP = "Imperfect choices"
SHARPNESS = "Sharpness of the choice γ, from vague to sharp"
FATES = {
    "cycling": Region("lasting swings"),
    "steady": Region("swings die away", wash(SOURCE, 0.2), "-"),
    "crash": lifeless(wording.FATES["crash"]),
    "escape": Region(wording.FATES["escape"], wash(PREDATOR, 0.15), "+"),
}
EXTREMES = ("log10_N_min", "log10_N_max", "log10_P_min", "log10_P_max")
LATE = (*EXTREMES, "N_mean", "P_mean", "sink_share")
LONGEST_TAIL = 2500
_MOST_LEGS = 25
_BUCKETS = 500
_NEAR = 0.3  # A run that swings by fewer decades is on its way to a stable equilibrium.


def legs(work: Work, c: Community, p: Values, *, record: bool) -> list[Data]:
    """A run as short pieces, of which there is seldom more than one. The last has the result."""
    settings = {name: p[name] for name in ("d", "gamma", *RUN, "floor")}
    run = gradual.Run(community=c, **settings)
    done = [work.piece(_leg, run, None, record)]
    while "checkpoint" in done[-1].arrays and len(done) < _MOST_LEGS:
        done.append(work.piece(_leg, run, done[-1].arrays["checkpoint"], record))
    return done


def cell(c: Community, work: Work, p: Values) -> Data:
    """One setting of a sweep or map."""
    last = legs(work, c, p, record=False)[-1]
    return undecided() if last.summary["status"] == "undecided" else last


def fate(cell: Data) -> str:
    """One of FATES."""
    status: str = cell.summary["status"]
    return status if status != "ok" else "steady" if cell.facts["steady"] else "cycling"


def none_last(c: Community, state: States) -> Verdict:
    numbers = [("Runs tried", str(state.size)), ("In which both last", "0")]
    return Verdict(f"No run keeps both species. {advice(c)}", numbers)


def settled(work: Work, c: Community, p: Values) -> list[Data]:
    """The recorded `legs` of a run that came to an end."""
    done = legs(work, c, p, record=True)
    if done[-1].summary["status"] == "undecided":
        raise BeyondSolverError(
            "This run switches too abruptly, too often, to follow. Shorten the run length "
            "(t_end), or lower the sharpness of the choice (gamma).",
            "t_end",
            "gamma",
        )
    return done


def _leg(run: gradual.Run, checkpoint: Floats | None, record: bool) -> Data:
    leg = gradual.advance(run, checkpoint, record=record)
    summary: dict[str, Any] = {"status": leg.status, "t_stop": leg.t if leg.culprit else None}
    summary |= dict(zip(LATE, leg.late_range + leg.late_means, strict=True))
    arrays = {"checkpoint": leg.checkpoint} if leg.running else {}
    if record:
        late = leg.rows[leg.rows[:, TIME] >= run.t_end / 2]
        arrays |= {"course": envelope(leg.rows, _BUCKETS), "tail": late[-LONGEST_TAIL:]}
    low, high = leg.late_range[:2]
    stable = high - low < _NEAR and bool(gradual.equilibria(run.community, run.d, run.gamma)[2] < 0)
    return Data(summary, arrays, {"culprit": leg.culprit, "steady": stable})


def compute(c: Community, p: Values, work: Work) -> Data:
    done = settled(work, c, p)
    rest = gradual.equilibria(c, p["d"], p["gamma"])
    summary = {**done[-1].summary} | dict(zip(("N_eq", "P_eq", "eq_growth"), rest, strict=True))
    course = np.concatenate([leg.arrays["course"] for leg in done])
    course = envelope(course, _BUCKETS) if done[1:] else course
    return Data(summary, {"course0": course}, done[-1].facts)


def draw(c: Community, p: Values, data: Data) -> Picture:
    course, summary = data.arrays["course0"], data.summary
    picture = courses.over_time([course], p["t_end"], log=True, share=True)
    both = picture.panels["both"]
    if summary["status"] == "ok":
        for panel in picture.panels.values():
            panel.vspan(p["t_end"] / 2, p["t_end"], tint(MUTED, 0.08))
        both.name_span("second half: measured", p["t_end"] / 2, p["t_end"], MUTED)
    culprit = data.facts["culprit"]
    courses.mark_end(picture, course, culprit, wording.fate(summary["status"], culprit))
    if summary["N_eq"] is not None:
        for (_, _, color), key in zip(SPECIES, ("N_eq", "P_eq"), strict=True):
            both.hline(summary[key], color)
    courses.draw_course(picture, course, spells=False)
    return picture


def verdict(c: Community, p: Values, data: Data) -> Verdict:
    summary, course = data.summary, data.arrays["course0"]
    if summary["status"] != "ok":
        ending = wording.ending(summary["status"], data.facts["culprit"], summary["t_stop"])
        numbers = wording.ranges([f(course[:, i]) for i in (LOG_N, LOG_P) for f in (min, max)])
        return Verdict(f"{ending}. {advice(c)}", numbers, outcome="status")
    low, high = summary["log10_N_min"], summary["log10_N_max"]
    swing, who = fold(high - low), wording.movers(c)
    if summary["eq_growth"] is None:
        sentence = f"Both last this run, but they have no equilibrium. {advice(c)}"
    elif summary["eq_growth"] >= 0:
        sentence = f"Both last, but keep swinging: the prey vary {swing}."
        if low < 0:
            sentence = (
                f"Both last, but only in the equations: the prey fall to {from_log10(low)} "
                "of an animal, from which no real population would recover."
            )
    elif max(high - low, summary["log10_P_max"] - summary["log10_P_min"]) < 0.005:
        sentence = f"Both last, and the swings die away, with some {who} always in the sink."
    else:
        sentence = f"Both last. Small swings would die away, but the prey still vary {swing}."
    numbers = wording.ranges([summary[key] for key in EXTREMES])
    numbers.append(("In the sink, on average", wording.share(summary["sink_share"]), "sink_share"))
    return Verdict(sentence, numbers, outcome="status")


def fold(decades: float) -> str:
    """The size of a swing, to follow "vary"."""
    if decades < 0.004:
        return "by less than 1%"
    return f"by {10**decades - 1:.0%}" if decades < 0.3 else f"{from_log10(decades)}-fold"


def advice(c: Community) -> str:
    """What to try when gradual movement does not keep both species."""
    if not c.has_equilibrium:
        return wording.starvation(c)
    if c.regime != "diverging" and np.isinf(c.K):
        return wording.OUTBRED
    return "Try a milder sink, another sharpness, or a start nearer the equilibrium."


view = partial(
    view_for,
    name="smooth",
    title="One run",
    group=GROUP,
    key=("gamma", "d", "r_sink", "t_end"),
    more=RUN,
    compute=compute,
    draw=draw,
    verdict=verdict,
)
