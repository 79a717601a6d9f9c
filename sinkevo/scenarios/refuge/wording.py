"""Phrases that several verdicts share."""

import math
from collections.abc import Sequence

from sinkevo._numerals import from_log10, rounded
from sinkevo.models.refuge.equations import Community
from sinkevo.models.species import Species

FATES = {"crash": "one species dies out", "escape": "numbers explode"}
OUTBRED = "Prey can outbreed their predators here: slow the prey, or try a milder sink."


def movers(community: Community) -> str:
    return "prey" if community.mover is Species.PREY else "predators"


def span(low: float, high: float) -> str:
    """A range of densities, from their logarithms."""
    ends = from_log10(low), from_log10(high)
    return ends[0] if ends[0] == ends[1] else " to ".join(ends)


def ranges(extremes: Sequence[float], key: str = "log10_{}") -> list[tuple[str, ...]]:
    """Both species' spans, as a verdict's numbers. `key` takes N_min and the like."""
    return [
        ("Prey", span(*extremes[:2]), key.format("N_min"), key.format("N_max")),
        ("Predators", span(*extremes[2:]), key.format("P_min"), key.format("P_max")),
    ]


def share(part: float) -> str:
    return f"{rounded(100 * part, 2)}%"


def ending(status: str, culprit: str, t: float) -> str:
    """How a run stopped, without a full stop."""
    return f"The {fate(status, culprit)} at time {rounded(t)}"


def fate(status: str, culprit: str) -> str:
    """Blank for a run that reached its end."""
    return {"crash": f"{culprit} die out", "escape": f"{culprit} pass a billion"}.get(status, "")


def starvation(community: Community) -> str:
    """Why there is no equilibrium, and the way back."""
    if community.rho <= 0:
        return "Even well-fed predators die faster than they breed: lower their death rate."
    return "The patch holds too few prey to feed a predator: raise the carrying capacity."


def remedy(community: Community, *, has_cycle: bool = False) -> str:
    """What leads back from a crash or an escape under ideal-free movement."""
    if not community.has_equilibrium:
        return starvation(community)
    if has_cycle:
        return "Start nearer the equilibrium, and both last."
    if community.mover is Species.PREDATOR and math.isnan(community.N_exit):
        return "The sink is worse than starving, so nobody uses it: raise its growth rate."
    if community.regime != "diverging" and math.isinf(community.K):
        return OUTBRED
    return "A milder sink narrows the swings: raise its growth rate."
