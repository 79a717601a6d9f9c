"""Pillai, Gonzalez & Loreau 2012: dispersal of a prey and its predator among many patches."""

from pathlib import Path

from sinkevo.declaration import Paper, Scenario
from sinkevo.scenarios.metacommunity import coevolution, ess, occupancy, pip, typed
from sinkevo.scenarios.metacommunity.parameters import PARAMETERS, PRESETS, RULES
from sinkevo.scenarios.metacommunity.watch import SHOW
from sinkevo.views import watch

PAPER = Paper(
    rank=4,
    label="Pillai, Gonzalez & Loreau 2012",
    theme="Patches that wink out",
    citation="Pillai, P., Gonzalez, A. & Loreau, M. (2012). Evolution of dispersal in a "
    "predator-prey metacommunity. The American Naturalist 179, 204–216.",
    doi="10.1086/663674",
    prose=Path(__file__).with_name("paper.md"),
    scenarios=(
        Scenario(
            slug="metacommunity",
            title="Metacommunity",
            question="Should prey disperse more when their predator gets deadlier?",
            prose=Path(__file__).with_name("metacommunity.md"),
            diagram="metacommunity",
            parameters=(*PARAMETERS, *SHOW.parameters, watch.SEED),
            presets=PRESETS,
            views=(watch.view(SHOW), occupancy.VIEW, ess.VIEW, pip.VIEW, coevolution.VIEW),
            rules=RULES,
            typed=typed.typed,
            typed_less=typed.LESS,
            opening="preset=hump&view=watch&gamma_x=0.2",
        ),
    ),
)
