"""Jansen & Yoshimura 1998: a population can persist in two sinks."""

from pathlib import Path

from sinkevo.declaration import Paper, Scenario
from sinkevo.scenarios.bet_hedging import density, growth, risk, trajectories
from sinkevo.scenarios.bet_hedging.parameters import PARAMETERS, PRESETS, RULES
from sinkevo.scenarios.bet_hedging.typed import typed
from sinkevo.scenarios.bet_hedging.watch import SHOW
from sinkevo.views import watch

PAPER = Paper(
    rank=1,
    label="Jansen & Yoshimura 1998",
    theme="Spreading the risk",
    citation="Jansen, V. A. A. & Yoshimura, J. (1998). Populations can persist in an environment "
    "consisting of sink habitats only. Proceedings of the National Academy of Sciences USA 95, "
    "3696–3698.",
    prose=Path(__file__).with_name("paper.md"),
    scenarios=(
        Scenario(
            slug="two-sinks",
            title="Two sinks",
            question="Can two habitats, each fatal on its own, keep a population alive?",
            prose=Path(__file__).with_name("two-sinks.md"),
            diagram="two-sinks",
            parameters=(*PARAMETERS, *SHOW.parameters),
            presets=PRESETS,
            views=(watch.view(SHOW), trajectories.VIEW, growth.VIEW, risk.VIEW, density.VIEW),
            opening="view=watch",
            rules=RULES,
            typed=typed,
        ),
    ),
)
