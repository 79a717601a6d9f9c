"""Schreiber & Saltzman (2009): three pages on one model of dispersal into a sink."""

from dataclasses import replace
from functools import partial
from pathlib import Path

from sinkevo.declaration import Paper, Preset, Scenario
from sinkevo.scenarios.dispersal import (
    cells,
    ecology,
    evolution,
    outcome_map,
    parameters,
    pip,
    presets,
    runs,
    sweep,
)
from sinkevo.scenarios.dispersal.parameters import Page
from sinkevo.scenarios.dispersal.typed import LESS, typed
from sinkevo.scenarios.dispersal.watch import show_of
from sinkevo.views import watch

_HERE = Path(__file__).parent


def _scenario(
    page: Page, title: str, question: str, starts: tuple[Preset, ...], opening: str
) -> Scenario:
    show = show_of(page)
    declared = (
        *page.parameters,
        *pip.PARAMETERS,
        *runs.PARAMETERS,
        evolution.MOMENT,
        *cells.parameters(page),
        *show.parameters,
        watch.SEED,
    )
    first = starts[0].values
    return Scenario(
        slug=page.slug,
        title=title,
        question=question,
        prose=_HERE / f"{page.slug}.md",
        diagram=page.slug,
        parameters=tuple(replace(p, default=first.get(p.name, p.default)) for p in declared),
        presets=starts,
        opening=opening,
        views=(
            watch.view(show),
            *(tab.view(page) for tab in (ecology, pip, evolution, sweep, outcome_map)),
        ),
        rules=(*parameters.RULES, *runs.RULES, *cells.rules(page)),
        typed=partial(typed, page),
        typed_less=LESS * (page.species is None),
    )


PAPER = Paper(
    rank=3,
    label="Schreiber & Saltzman 2009",
    theme="Escaping boom and bust",
    citation=(
        "Schreiber, S. J. & Saltzman, E. (2009). Evolution of predator and prey movement into "
        "sink habitats. The American Naturalist 174: 68–81."
    ),
    prose=_HERE / "paper.md",
    scenarios=(
        _scenario(
            parameters.ENEMY_FREE,
            "Enemy-free sink",
            "Should prey ever move to a place where they cannot survive?",
            presets.ENEMY_FREE,
            "preset=outlast",
        ),
        _scenario(
            parameters.VICTIMLESS,
            "Victimless sink",
            "Should predators ever move to a place with nothing to eat?",
            presets.VICTIMLESS,
            "preset=outlast",
        ),
        _scenario(
            parameters.COEVOLUTION,
            "Coevolution",
            "What if the predators can follow their prey into the sink?",
            presets.COEVOLUTION,
            "preset=followed",
        ),
    ),
)
