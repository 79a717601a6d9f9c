"""Schreiber, Lipcius, Seitz & Long (2006): sinks that tame predator-prey cycles."""

from functools import partial
from pathlib import Path

from sinkevo.declaration import Paper, Scenario, View
from sinkevo.models.species import Species
from sinkevo.scenarios.refuge import (
    cycle,
    enrichment,
    limit,
    presets,
    runs,
    smooth,
    sweeps,
    trough_map,
)
from sinkevo.scenarios.refuge.parameters import (
    CAPACITY,
    PATCH,
    PATCH_RULES,
    PRINTED_EXIT,
    SINK,
    SINK_RULES,
)
from sinkevo.scenarios.refuge.typed import typed
from sinkevo.scenarios.refuge.watch import SHOWS
from sinkevo.views import watch

_HERE = Path(__file__).parent


def _refuge_views(mover: Species, *further_cycles: View) -> tuple[View, ...]:
    return (
        watch.view(SHOWS[mover]),
        *runs.views(mover),
        cycle.view(mover),
        sweeps.quality_view(mover),
        *further_cycles,
        smooth.view(mover),
        sweeps.gamma_view(mover),
        trough_map.view(mover),
        limit.view(mover),
    )


PAPER = Paper(
    rank=2,
    label="Schreiber, Lipcius, Seitz & Long 2006",
    theme="Sinks that tame cycles",
    citation=(
        "Schreiber, S. J., Lipcius, R. N., Seitz, R. D. & Long, W. C. (2006). Dancing between the "
        "devil and deep blue sea: the stabilizing effect of enemy-free and victimless sinks. "
        "Oikos 113: 67–81."
    ),
    prose=_HERE / "paper.md",
    scenarios=(
        Scenario(
            slug="boom-and-bust",
            title="Boom and bust",
            question="Can predators and prey last in a single patch?",
            prose=_HERE / "boom-and-bust.md",
            diagram="boom-and-bust",
            parameters=(*PATCH, *SHOWS[None].parameters, watch.SEED),
            presets=presets.BOOM_AND_BUST,
            views=(watch.view(SHOWS[None]), *runs.views(None)),
            rules=PATCH_RULES,
            opening="view=watch",
            typed=partial(typed, None),
        ),
        Scenario(
            slug="prey-refuge",
            title="Prey refuge",
            question="Can a hiding place where prey dwindle save both species?",
            prose=_HERE / "prey-refuge.md",
            diagram="prey-refuge",
            typed=partial(typed, Species.PREY),
            parameters=(*PATCH, *SINK, PRINTED_EXIT, *SHOWS[Species.PREY].parameters, watch.SEED),
            presets=presets.PREY_REFUGE,
            views=_refuge_views(Species.PREY),
            rules=PATCH_RULES + SINK_RULES,
            opening="view=watch",
        ),
        Scenario(
            slug="predator-refuge",
            title="Predator refuge",
            question="Can predators that sit out lean times save both species?",
            prose=_HERE / "predator-refuge.md",
            diagram="predator-refuge",
            typed=partial(typed, Species.PREDATOR),
            parameters=(*PATCH, CAPACITY, *SINK, *SHOWS[Species.PREDATOR].parameters, watch.SEED),
            presets=presets.PREDATOR_REFUGE,
            views=_refuge_views(Species.PREDATOR, enrichment.VIEW),
            rules=PATCH_RULES + SINK_RULES,
            opening="view=watch",
        ),
    ),
)
