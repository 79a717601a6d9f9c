"""The two pages that the papers' pages take as known: sources and sinks, and invasion plots."""

from pathlib import Path

from sinkevo.declaration import Paper, Scenario, Section
from sinkevo.scenarios.basics import building, contest, finches, habitats, outcomes, typed
from sinkevo.scenarios.basics.watch import FINCHES, HABITATS
from sinkevo.views import watch

PAPER = Paper(
    rank=1,
    label="Basics",
    theme="The puzzle, and the plot",
    citation="Sources and sinks follow Pulliam, H. R. (1988). Sources, sinks, and population "
    "regulation. American Naturalist 132, 652–661.",
    prose=Path(__file__).with_name("paper.md"),
    section=Section.BASICS,
    scenarios=(
        Scenario(
            slug="sources-and-sinks",
            title="Sources and sinks",
            question="Can most of a population live where deaths exceed births?",
            prose=Path(__file__).with_name("sources-and-sinks.md"),
            diagram="sources-and-sinks",
            parameters=(*habitats.PARAMETERS, *HABITATS.parameters, watch.SEED),
            presets=habitats.PRESETS,
            views=(watch.view(HABITATS), habitats.NUMBERS, habitats.CHOICE),
            opening="view=watch",
            typed=typed.habitats,
        ),
        Scenario(
            slug="invasion-plots",
            title="Invasion plots",
            question="Which mutants spread, and where does that lead evolution?",
            prose=Path(__file__).with_name("invasion-plots.md"),
            diagram="invasion-plots",
            parameters=(*finches.PARAMETERS, *FINCHES.parameters, watch.SEED),
            presets=finches.PRESETS,
            views=(
                watch.view(FINCHES),
                outcomes.EVOLUTION,
                contest.VIEW,
                building.VIEW,
                outcomes.PIP,
            ),
            opening="preset=branching&view=watch&resident=8.5&size=10",
            rules=finches.RULES,
            typed=typed.finches,
        ),
    ),
)
