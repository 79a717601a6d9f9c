"""The verdict: what becomes of the chosen mutant, and where small mutations lead its resident."""

import numpy as np

from sinkevo._numerals import rounded
from sinkevo.declaration import Data, Verdict
from sinkevo.plots.pip import CLASSES, Column, Trait
from sinkevo.views.invasibility.columns import grid_of
from sinkevo.views.invasibility.strategies import Survey, survey_of

_NEUTRAL = 1e-10
_SAME = 1e-6  # Traits this close, as a share of the range, are the same.
_FADED = 3  # Columns in a row with no selection.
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
    None: "where selection stops, but two tests disagree on what happens next",
}


def fate(fitness: float | None, error: float = 0.0) -> str:
    """What a rare mutant does, as the end of a sentence."""
    if fitness is None or np.isnan(fitness):
        return "has no resident"
    if 0 < abs(fitness) < 3 * error:
        return "is too close to call"
    return "is neutral" if abs(fitness) < _NEUTRAL else "invades" if fitness > 0 else "dies out"


def singular_of(data: Data) -> dict[float, str]:
    """The class of each singular strategy, to draw; none while the grid is filling in."""
    return {at: kind or "degenerate" for at, kind in _classes(data).items()}


def _classes(data: Data) -> dict[float, str | None]:
    found = (data.summary.get(key, ()) for key in ("singular", "singular_class"))
    return dict(zip(*found, strict=True))


def verdict(trait: Trait, data: Data, pair: tuple[float, float]) -> Verdict:
    """For the Data of `compute`."""
    grid, growth = grid_of(data), data.summary["invasion_exponent"]
    chosen = fate(growth, data.facts["error"] or 0.0).replace("is too", "too")
    if data.facts["chosen_state"] == Column.UNSETTLED:
        chosen = "could not be settled"
    numbers = [("Chosen mutant", chosen, "invasion_exponent")]
    if "singular" not in data.summary:
        return Verdict("Trying every mutant against each resident…", numbers)
    singular = _classes(data)
    for i, (at, kind) in enumerate(list(singular.items())[:3]):
        name = CLASSES[kind].name if kind else "singular strategy"
        numbers.append((name[0].upper() + name[1:], _shown(trait, at), f"singular[{i}]"))
    warning = ""
    if unsettled := np.count_nonzero(grid.state == Column.UNSETTLED):
        warning = f"{unsettled} of {grid.state.size} residents could not be settled."
    elif data.facts["unsettled_turns"]:
        warning = "Selection also changes direction where no singular strategy could be settled."
    if not singular:
        numbers.append(("Singular strategies", "none found" if warning else "none", "singular"))
    return Verdict(
        _course(trait, survey_of(data), singular, pair[0]), numbers, warning, "singular_class"
    )


def _shown(trait: Trait, value: float) -> str:
    """Without the digits that are only a root finder's error."""
    low, high = trait.span
    return rounded(0 if low <= 0 <= high and abs(value) < _SAME * (high - low) else value)


def _course(trait: Trait, tried: Survey, singular: dict[float, str | None], resident: float) -> str:
    """Follow the selection gradient from the resident until something stops it."""
    traits, gradient, state = tried
    here, start = int(np.abs(traits - resident).argmin()), _shown(trait, resident)
    known = state == Column.KNOWN
    if not known.any() and (state == Column.UNSETTLED).any():
        return "No resident could be settled, so who invades is not known."
    if not known.any():
        return "No resident could be found anywhere in this range, so nothing can be invaded."
    if state[here] == Column.UNSETTLED:
        return f"The residents at {start} could not be settled. Choose others."
    if not known[here]:
        return f"There is no resident to invade at {start}. Choose one outside the hatched area."
    if not np.nan_to_num(gradient).any():
        return "Small mutations are neutral for every resident, so selection leads nowhere."
    for at, kind in singular.items():
        if abs(at - resident) < _SAME * (abs(at) if trait.span[0] > 0 else np.ptp(trait.span)):
            there = _THERE[kind].replace("and stops: ", "and stays: ")
            return f"Evolution starts at {start}, {there}."
    beyond = [at for at in singular if (at - resident) * (at - traits[here]) <= 0]
    if beyond or gradient[here] == 0:  # The nearest column is not on the resident's side.
        side = 1 if resident > (beyond or [traits[here]])[0] else -1
        here = int(np.clip(here + side, 0, traits.size - 1))
    if not abs(gradient[here]) > 0:
        return f"At {start}, selection is too weak to tell which way it leads."
    way, first = 1 if gradient[here] > 0 else -1, here
    while 0 <= here + way < traits.size and way * gradient[here + way] >= 0:
        here += way
    after = here + way if 0 <= here + way < traits.size else here
    ahead = [at for at in singular if 0 < way * (at - resident) <= way * (traits[after] - resident)]
    lead = f"From {start}, {trait.more if way > 0 else trait.less} mutants keep taking over."
    if ahead:
        goal = min(ahead, key=lambda at: abs(at - resident))
        return f"{lead} Evolution reaches {_shown(trait, goal)}, {_THERE[singular[goal]]}."
    felt = first + way * int(np.flatnonzero(gradient[np.arange(first, here + way, way)])[-1])
    end = _shown(trait, float(traits[here]))
    if abs(here - felt) > _FADED and after == here:
        return (
            f"{lead} Beyond about {_shown(trait, traits[felt])}, selection is too weak to follow."
        )
    if after == here:
        return f"{lead} Evolution runs on to the edge of the range, at {end}."
    what = {
        Column.ABSENT: "the population can no longer survive",
        Column.UNSETTLED: "it could not be followed",
        Column.KNOWN: "selection leads back, though no singular strategy could be settled there",
    }[state[after]]
    return f"{lead} Evolution runs on to about {end}, beyond which {what}."
