"""The view `watch`: a few founders, whose young are split between the two habitats."""

import math

import numpy as np

from sinkevo._numerals import counted
from sinkevo.declaration import Values
from sinkevo.models.bet_hedging import events
from sinkevo.numerics.process import Chance
from sinkevo.scenarios.bet_hedging.common import MIXED, RISKY, STEADY
from sinkevo.scenarios.bet_hedging.parameters import habitats
from sinkevo.views import watch
from sinkevo.views.watch import Course, Cues, Kind, Outcome, Place, Show


def _play(p: Values, chance: Chance, cues: Cues) -> Course:
    model = habitats(p)
    bad = events.catastrophes(model, chance, cues.rows["strike_at"])
    record = events.run(model, p["f"], bad, cues.row("close_at"), chance)
    struck = np.r_[False, bad][: record.times.size]
    return Course(
        species=["population"],
        kinds=[Kind("animals", MIXED)],
        places=[
            Place("Risky habitat", RISKY, "rich, between catastrophes"),
            Place(
                "Steady habitat", STEADY, "the same every year", (cues.time("close_at"), math.inf)
            ),
        ],
        counts=record.counts[:, None],
        flows=watch.flows_of(events.EVENTS, 2),
        fired=record.fired[:, :-1],
        weather=np.outer(struck, [1, 0]),
        bad_year="catastrophe",
        facts={"catastrophes": struck[1:][record.counts[:-1].any(axis=1)].sum()},
    )


def _story(p: Values, o: Outcome) -> str:
    start, struck = o.amount(o.data.arrays["curves"][0, 0]), o.facts["catastrophes"]
    fate = o.losses() if o.deaths else f"the animals go from {start} to {o.final()}"
    if o.acted("close_at") or p["f"] == 1:
        return f"With all the young in the risky habitat, nothing softens a catastrophe: {fate}."
    if p["f"] == 0:
        return f"With all the young in the steady habitat, no good year is used: {fate}."
    why = " After each, survivors in the steady habitat restock the risky one."
    rescued = struck and not o.deaths and p["mS_a"] < p["mS_c"]
    return f"Through {counted(struck, 'catastrophe')}, {fate}.{why * bool(rescued)}"


SHOW = Show(
    play=_play,
    story=_story,
    key=("f", "p"),
    more=("mS_b", "mS_a", "mS_c"),
    size=watch.size(40, (1, 10_000), "Founders"),
    duration=watch.duration(25),
    interventions=(
        watch.intervention("close_at", "Close the steady habitat", "Steady habitat closed"),
        watch.intervention("strike_at", "Strike a bad year", "Bad year struck", most=40),
    ),
    tick=1,
    clock="generation",
    whole_times=True,
    log=True,
    growing=True,
)
