"""Sweeps along the attack rate, with one curve for each fragility of the prey."""

from collections.abc import Callable

from sinkevo._numerals import percent
from sinkevo.declaration import Values
from sinkevo.models.metacommunity.equations import Community
from sinkevo.numerics.arrays import Floats
from sinkevo.plots import Axis, Panel, Region
from sinkevo.plots.panel import SIDES
from sinkevo.plots.regions import draw_stretches
from sinkevo.plots.theme import MUTED, PREDATOR, wash
from sinkevo.scenarios.metacommunity.parameters import ATTACK
from sinkevo.views.cells import Along
from sinkevo.views.sweep import Sweep, quick_sweep

TITLES = {
    "a": "The predator's attack rate (deadlier →)",
    "mu": "Deadliness: extinction added in a hunted patch",
    "mu_iso": "Deadliness: extinction added in a lone patch",
}
LABEL = "fragility {}"
_HALVINGS = 5


def attacks(p: Values, count: int = 41) -> Along:
    return Along(ATTACK, p["a_min"], p["a_max"], count, log=True)


def attack_axis(p: Values) -> Axis:
    return Axis(TITLES["a"], (p["a_min"], max(p["a_max"], p["a_min"] * 1.000001)), log=True)


def swept(
    point: Callable[[Community], dict[str, float]], c: Community, along: Along, *bending: str
) -> Sweep:
    """`point` at each attack rate, and between them where one of its `bending` entries bends."""
    return quick_sweep(lambda a: point(c._replace(a=a)), along, bending, _HALVINGS)


def name_occupancy(panel: Panel, x: float, y: float, P: float) -> None:
    """Say at a curve's dot how common the predator is, since that explains the curve."""
    if P:
        text = f"<b>the predator holds<br>{percent(P)} of the patches</b>"
        panel.name_point(text, x, y, PREDATOR, sides=(*SIDES, "above", "below"))


def shade_absence(
    panel: Panel, swept: Axis, hunted: Floats, *, prey: bool, named: bool = True
) -> None:
    """Shade the sweep beyond the `hunted` places. Without `prey`, they are the ones missing."""
    left, right = swept.range  # A lesson may hold the panel wider than what was computed.
    gaps = [(left, right, f"{'predator' if prey else 'prey'} cannot persist")]
    if hunted.size:
        gaps = [
            (left, min(hunted.min(), right), "predator starves"),
            (max(hunted.max(), left), right, "predator overhunts and dies out"),
        ]
    wide = [gap for gap in gaps if panel.x.fraction(gap[1]) - panel.x.fraction(gap[0]) > 1e-3]
    draw_stretches(panel, [(a, b, Region(name * named, wash(MUTED, 0.12))) for a, b, name in wide])
