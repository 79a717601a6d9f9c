"""A played invasion: one small mutation after another, as a staircase across the plot."""

from collections.abc import Mapping

import numpy as np

from sinkevo.numerics.arrays import Floats
from sinkevo.plots import Panel
from sinkevo.plots.pip import Grid
from sinkevo.plots.theme import INK

FRAMES = 120
_MUTATION = 3  # The largest step, in cells.


def play(panel: Panel, grid: Grid, resident: float, singular: Mapping[float, str]) -> None:
    """Add the track: up or down to each mutant, then across as it takes over.

    The grid has the same traits on both axes. Residents that have nearly arrived give nothing to
    watch, so then it starts from the lowest that lives. If the end is not an ESS and a mutant can
    invade there, the last step is a leap to the fittest.
    """
    if not grid.known.any():
        return
    steps = _substitutions(grid, resident, singular)
    if steps.size <= 2:
        steps = max(steps, _substitutions(grid, grid.residents[grid.known][0], singular), key=len)
    corners = np.column_stack([np.repeat(steps, 2)[:-1], np.repeat(steps, 2)[1:]])
    last = np.nan_to_num(grid.fitness[:, grid.nearest(steps[-1])])
    if singular.get(steps[-1]) != "ess" and last.max() > 0:
        corners = np.vstack([corners, (steps[-1], grid.mutants[last.argmax()])])
    at, knots = np.linspace(0, len(corners) - 1, FRAMES), np.arange(len(corners))
    at[np.abs(at - knots[:, None]).argmin(axis=1)] = knots  # So that the trail stays square.
    x, y = (np.interp(at, knots, side) for side in corners.T)
    panel.track(x, y, INK, trail=True)


def _substitutions(grid: Grid, start: float, singular: Mapping[float, str]) -> Floats:
    """Successive residents from `start`, each a nearby mutant that can invade the one before."""
    traits, here = grid.residents, grid.nearest(start)
    steps = [here]
    way = 1 if here + 1 < traits.size and grid.fitness[here + 1, here] > 0 else -1
    ahead = [trait for trait in singular if way * (trait - traits[here]) > 0]
    goal = min(ahead, default=traits[-1]) if way > 0 else max(ahead, default=traits[0])
    while invaders := [
        j
        for j in range(here + way, here + way * (_MUTATION + 1), way)
        if 0 <= j < traits.size and way * (goal - traits[j]) >= 0 and grid.fitness[j, here] > 0
    ]:
        steps.append(here := invaders[-1])
    close = 0 < abs(goal - traits[here]) < 2 * (traits[1] - traits[0])
    return np.append(traits[steps], [goal] if close else [])
