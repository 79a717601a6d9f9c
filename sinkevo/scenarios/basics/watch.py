"""The view `watch` on both pages: birds that spill into a sink, and finches whose beaks evolve."""

import numpy as np

from sinkevo._numerals import percent, rounded
from sinkevo.declaration import Values
from sinkevo.models.basics import events
from sinkevo.models.basics.beaks import BEAKS
from sinkevo.models.basics.equations import Habitats
from sinkevo.numerics.process import Chance
from sinkevo.plots.theme import MUTANT, PREY, SINK, SOURCE
from sinkevo.scenarios.basics import finches
from sinkevo.scenarios.basics.habitats import FOUNDERS
from sinkevo.views import phenotypes, watch
from sinkevo.views.watch import Course, Cues, Kind, Outcome, Place, Show

_BIRDS = Kind("birds", PREY)
_NEVER = float("inf")
_BLUR = np.hanning(11)  # Over a millimetre. Chance alone makes narrower humps.


def _play_habitats(p: Values, chance: Chance, cues: Cues) -> Course:
    model = Habitats(p["K"], p["lambda_1"], p["lambda_2"])
    destroyed, closed = cues.time("destroy_at"), cues.time("close_at")
    record = events.habitats(model, FOUNDERS, destroyed, closed, chance)
    return Course(
        species=["birds"],
        kinds=[_BIRDS],
        places=[
            Place("Source", SOURCE, "more births than deaths", (destroyed, _NEVER)),
            Place("Sink", SINK, "more deaths than births", (closed, _NEVER)),
        ],
        counts=record.counts[:, None],
        flows=watch.flows_of(events.EVENTS, 2),
        fired=record.fired[:, :-1],
    )


def _habitats_story(p: Values, o: Outcome) -> str:
    if o.acted("destroy_at"):
        fate = o.losses() if o.deaths else f"the birds dwindle to {o.final()}"
        return f"Without the source {fate}. The sink was living on the source's spare young."
    if o.deaths:
        return f"So few birds can be unlucky: {o.losses()}."
    if o.acted("close_at"):
        return "With the sink closed, birds that find no nest site die. The source carries on."
    share = o.last[0, 1] / o.last.sum()
    if not share:
        return "The source has a nest site for every bird at the end, so none is in the sink."
    return (
        "Young that find no nest site in the source spill into the sink. Deaths exceed births "
        f"there, yet {percent(share)} of the birds end up in it."
    )


HABITATS = Show(
    play=_play_habitats,
    story=_habitats_story,
    key=("lambda_1", "lambda_2"),
    more=("K",),
    size=watch.size(1, (0.1, 1000)),
    duration=watch.duration(80),
    interventions=(
        watch.intervention("destroy_at", "Destroy the source", "Source destroyed"),
        watch.intervention("close_at", "Close the sink", "Sink closed"),
    ),
    tick=1,
    clock="year",
    whole_times=True,
    by_place=True,
)


def _play_finches(p: Values, chance: Chance, cues: Cues) -> Course:
    released = cues.row("release_at")
    birds = events.finches(finches.model(p), *finches.pair(p), released, chance)
    kinds = [_BIRDS] + [Kind("mutants", MUTANT, "diamond", mutant=True)] * (released is not None)
    return Course(
        species=["birds"],
        kinds=kinds,
        places=[Place(f"{beak:.1f} mm", SOURCE) for beak in BEAKS],
        counts=birds[:, : len(kinds)],
        layout="piles",
    )


def _finches_story(p: Values, o: Outcome) -> str:
    if o.deaths:
        return f"So few birds can be unlucky: {o.losses()}."
    birds = np.convolve(o.last.sum(axis=0), _BLUR, "same")
    beaks = [rounded(round(one.mean, 1)) for one in phenotypes.branches(BEAKS, birds / birds.sum())]
    start = f"From beaks of {rounded(p['resident'])} mm, the birds"
    if len(beaks) == 1:
        return f"{start} end as one group, near {beaks[0]} mm.{o.mutants()}"
    listed = f"{', '.join(beaks[:-1])} and {beaks[-1]}"
    return f"{start} split into groups, near {listed} mm.{o.mutants()}"


FINCHES = Show(
    play=_play_finches,
    story=_finches_story,
    key=("c", "resident", "mutant"),
    more=("a",),
    size=watch.size(1, (0.01, 1000)),
    duration=watch.duration(4000, 20_000),
    interventions=(watch.intervention("release_at", "Release the mutant", "Mutants released"),),
    tick=10,
    clock="generation",
    whole_times=True,
)
