"""The invasibility view: which mutants invade which residents, and where that leads evolution.

A model needs only invasion fitness:

    @dataclass(frozen=True)
    class Competition:
        width: float

        def fitness(self, resident, mutants): ...

    size = Trait(name="Body size", span=(-2, 2), more="bigger", less="smaller")
    data = compute(work, Competition(0.5), size.span, (resident, mutant))
    draw(size, data, (resident, mutant)), verdict(size, data, (resident, mutant))

One with faster kernels or its own analysis uses the parts: `scan` for the grid, then `draw_plot`,
`draw_curve` and `draw_contest`. `empty_plot` is for a plot that is built up by `plots.pip`'s
`draw_trials` and `draw_column`.
"""

from sinkevo.plots.pip import Column, Grid, Trait
from sinkevo.views.invasibility.columns import GRID, compute, grid_of, scan, table
from sinkevo.views.invasibility.picture import (
    HINT,
    choose,
    draw,
    draw_contest,
    draw_curve,
    draw_plot,
    empty_plot,
)
from sinkevo.views.invasibility.play import play
from sinkevo.views.invasibility.strategies import Model
from sinkevo.views.invasibility.words import fate, verdict

__all__ = [
    "GRID", "HINT", "Column", "Grid", "Model", "Trait",
    "choose", "compute", "draw", "draw_contest", "draw_curve", "draw_plot", "empty_plot",
    "fate", "grid_of", "play", "scan", "table", "verdict",
]  # fmt: skip
