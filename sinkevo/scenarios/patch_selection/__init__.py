"""Coevolution of patch selection in stochastic environments."""

from pathlib import Path

from sinkevo.declaration import Paper
from sinkevo.scenarios.patch_selection.competition import COMPETITION
from sinkevo.scenarios.patch_selection.gradient import GRADIENT
from sinkevo.scenarios.patch_selection.landscape import LANDSCAPE
from sinkevo.scenarios.patch_selection.portfolio import PORTFOLIO
from sinkevo.scenarios.patch_selection.source_sink import SOURCE_SINK

PAPER = Paper(
    rank=5,
    label="Schreiber, Hening & Nguyen 2023",
    theme="Choosing patches in a noisy world",
    citation=(
        "Schreiber, S. J., Hening, A. & Nguyen, D. H. (2023). Coevolution of patch selection in "
        "stochastic environments. The American Naturalist 202."
    ),
    prose=Path(__file__).with_name("paper.md"),
    scenarios=(
        SOURCE_SINK,
        GRADIENT,
        COMPETITION,
        PORTFOLIO,
        LANDSCAPE,
    ),
)
