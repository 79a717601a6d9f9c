"""The verdict: what becomes of the chosen mutant, and where small mutations lead its resident."""

import numpy as np

from sinkevo._numerals import rounded
from sinkevo.declaration import Data, Verdict
from sinkevo.plots.pip import CLASSES, Column, Grid, Trait
from sinkevo.views.invasibility.columns import grid_of

_NEUTRAL = 1e-10
_SAME = 1e-6  # Traits this close, as a share of the range, are the same.
_THERE = {
    "ess": "and stops: no mutant can invade there (an ESS)",
    "local-ess": "and stops: only a very different mutant can invade there (a local ESS)",
    "branching": "where mutants on both sides invade, so the population can split in two "
    "(a branching point)",
    "degenerate": "where similar mutants are so nearly neutral that this plot cannot say what "
    "happens next",
    "repeller": "but mutants on both sides invade and lead away from it (a repeller)",
    "garden-of-eden": "where no similar mutant can invade, though residents that start anywhere "
    "else evolve away from it (a Garden of Eden)",
}


def fate(fitness: float | None) -> str:
    """What a rare mutant does, as the end of a sentence."""
    if fitness is None or np.isnan(fitness):
        return "has no resident"
    return "is neutral" if abs(fitness) < _NEUTRAL else "invades" if fitness > 0 else "dies out"


def singular_of(data: Data) -> dict[float, str]:
    """The class of each singular strategy; none while the grid is filling in."""
    found = (data.summary.get(key, ()) for key in ("singular", "singular_class"))
    return dict(zip(*found, strict=True))


def verdict(trait: Trait, data: Data, pair: tuple[float, float]) -> Verdict:
    """For the Data of `compute`."""
    grid, growth = grid_of(data), data.summary["invasion_exponent"]
    numbers = [("Chosen mutant", fate(growth), "invasion_exponent")]
    if "singular" not in data.summary:
        return Verdict("Trying every mutant against each resident…", numbers)
    singular = singular_of(data)
    points = [(CLASSES[kind].name, _shown(trait, at)) for at, kind in singular.items()]
    numbers += [
        (name[0].upper() + name[1:], at, f"singular[{i}]")
        for i, (name, at) in enumerate(points[:3])
    ]
    if not singular:
        numbers.append(("Singular strategies", "none", "singular"))
    warning = ""
    if unsettled := np.count_nonzero(grid.state == Column.UNSETTLED):
        warning = f"{unsettled} of {grid.state.size} residents could not be settled."
    elif data.facts["unsettled_turns"]:
        warning = "Selection changes direction among residents that could not be settled."
    return Verdict(_course(trait, grid, singular, pair[0]), numbers, warning, "singular_class")


def _shown(trait: Trait, value: float) -> str:
    """Without the digits that are only a root finder's error."""
    return rounded(0 if abs(value) < _SAME * np.ptp(trait.span) else value)


def _course(trait: Trait, grid: Grid, singular: dict[float, str], resident: float) -> str:
    """Follow the selection gradient from the resident until something stops it."""
    here, start = grid.nearest(resident), _shown(trait, resident)
    if not grid.known.any():
        return "No resident could be found anywhere in this range, so nothing can be invaded."
    if not grid.known[here]:
        return f"There is no resident to invade at {start}. Choose one outside the hatched area."
    if not np.nan_to_num(grid.gradient).any():
        return "Small mutations are neutral for every resident, so selection leads nowhere."
    for at, kind in singular.items():
        if abs(at - resident) < _SAME * np.ptp(trait.span):
            there = _THERE[kind].replace("and stops: ", "and stays: ")
            return f"Evolution starts at {start}, {there}."
    beyond = [at for at in singular if (at - resident) * (at - grid.residents[here]) <= 0]
    if beyond or grid.gradient[here] == 0:  # The nearest column is not on the resident's side.
        side = 1 if resident > (beyond or [grid.residents[here]])[0] else -1
        here = int(np.clip(here + side, 0, grid.residents.size - 1))
    way = 1 if grid.gradient[here] > 0 else -1
    while 0 <= here + way < grid.residents.size and grid.known[here + way]:
        here += way
    end = float(grid.residents[here])
    ahead = [at for at in singular if 0 < way * (at - resident) <= way * (end - resident)]
    lead = f"From {start}, {trait.more if way > 0 else trait.less} mutants keep taking over."
    if ahead:
        goal = min(ahead, key=lambda at: abs(at - resident))
        return f"{lead} Evolution reaches {_shown(trait, goal)}, {_THERE[singular[goal]]}."
    if not 0 <= here + way < grid.residents.size:
        return f"{lead} Evolution runs on to the edge of the range, at {_shown(trait, end)}."
    absent = grid.state[here + way] == Column.ABSENT
    what = "the population can no longer survive" if absent else "it could not be followed"
    return f"{lead} Evolution runs on to about {_shown(trait, end)}, beyond which {what}."
