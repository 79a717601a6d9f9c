"""The parts of verdicts that the page's views share."""

import math
from collections.abc import Iterable

from sinkevo._numerals import rounded
from sinkevo.declaration import Values
from sinkevo.models.metacommunity.equations import Community, equilibrium, has_tiny_patch
from sinkevo.models.metacommunity.persistence import viable_attacks, viable_rates
from sinkevo.models.species import Species
from sinkevo.scenarios.metacommunity.parameters import ATTACK_SLIDER

TOO_BRIEF = "The predator persists over too little of this sweep to show a trend."
_STEPS = {"up": "rises", "down": "falls", "flat": "levels off"}


def lead_in(p: Values) -> str:
    """Verdicts describe the first curve."""
    values = p["z_x_list"]
    return f"with fragility {rounded(values[0])}, as" if len(values) > 1 else "as"


def which_curve(p: Values) -> list[tuple[str, ...]]:
    """To stand before a verdict's numbers, if there are several curves."""
    values = p["z_x_list"]
    return [("On the bold curve", f"fragility {rounded(values[0])}")] * (len(values) > 1)


def course(trend: str) -> str:
    """A trend such as "up-down-flat" as "rises, then falls, then levels off"."""
    steps = [step for step in trend.split("-") if step != "none"]
    steps = steps[1:] if steps[0] == "flat" else steps
    if len(steps) > 4:
        return "rises and falls by turns"
    return ", then ".join(_STEPS[step] for step in steps) or "stays level"


def absence(c: Community, *evolving: Species) -> str:
    """Why a species is missing from `c`, and which slider leads back; empty if both are there."""
    state, prey_rates = equilibrium(c), viable_rates(c, Species.PREY)
    if math.isnan(prey_rates[0]):
        return (
            "The prey cannot persist at any dispersal rate: their patches die out faster than "
            "new ones are settled. Raise their settling chance."
        )
    if Species.PREY not in evolving and state.R_alone == 0:
        return (
            "The prey cannot persist: their patches die out faster than new ones are settled. "
            f"Set their dispersal {_between(prey_rates)}."
        )
    if state.P > 0:
        return ""
    if equilibrium(c._replace(gamma_y=0.0)).y <= 0:
        why, remedy = "even a patch full of prey cannot feed it", "Raise the attack rate"
    elif state.y <= 0 and Species.PREDATOR not in evolving:
        why, remedy = "it leaves a patch faster than it breeds there", "Lower its dispersal"
    else:
        why = "its patches die out faster than it settles new ones"
        remedy = "Raise its settling chance, or try another attack rate"
    attacks, rates = viable_attacks(c), viable_rates(c, Species.PREDATOR)
    if attacks[0] < ATTACK_SLIDER[1] and attacks[1] > ATTACK_SLIDER[0]:
        remedy = f"Set the attack rate {_between(attacks)}"
    elif rates[0] > 0:
        remedy = f"Set its dispersal {_between(rates)}"
    return f"The predator cannot persist at this attack rate: {why}. {remedy}."


def _between(ends: tuple[float, float]) -> str:
    return f"between {rounded(ends[0])} and {rounded(ends[1])}"


def tiny_patch(communities: Iterable[Community]) -> str:
    if any(has_tiny_patch(equilibrium(c)) for c in communities):
        return "Caution: at this attack rate a patch holds less than one individual of a species."
    return ""


def shown(value: float | None) -> str:
    return "none" if value is None else rounded(value)
