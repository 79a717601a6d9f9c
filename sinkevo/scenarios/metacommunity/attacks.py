"""Sweeps along the attack rate, with one curve for each fragility of the prey."""

import itertools
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from sinkevo._numerals import exact, percent
from sinkevo.declaration import Data, Values
from sinkevo.models.metacommunity.equations import Community
from sinkevo.numerics.arrays import Floats
from sinkevo.plots import Axis, Panel, Region
from sinkevo.plots.panel import SIDES
from sinkevo.plots.regions import draw_stretches
from sinkevo.plots.theme import DASHES, MUTED, PREDATOR, wash
from sinkevo.scenarios.metacommunity.parameters import ATTACK
from sinkevo.views.cells import Along
from sinkevo.views.sweep import Sweep, quick_sweep

TITLES = {
    "a": "The predator's attack rate (deadlier →)",
    "mu": "Deadliness: extinction added in a hunted patch",
    "mu_iso": "Deadliness: extinction added in a lone patch",
}
_HALVINGS = 5
_SHADES = (1.0, 0.7, 1.35, 0.85, 1.7, 1.15)


def attacks(p: Values, count: int = 41) -> Along:
    return Along(ATTACK, p["a_min"], p["a_max"], count, log=True)


def attack_axis(p: Values) -> Axis:
    return Axis(TITLES["a"], (p["a_min"], max(p["a_max"], p["a_min"] * 1.000001)), log=True)


def swept(
    point: Callable[[Community], dict[str, float]], c: Community, along: Along, *bending: str
) -> Sweep:
    """`point` at each attack rate, and between them where one of its `bending` entries bends."""
    return quick_sweep(lambda a: point(c._replace(a=a)), along, bending, _HALVINGS)


def joined(p: Values, curves: Sequence[Data], now: Sequence[dict[str, Any]]) -> Data:
    """Summaries become lists over the curves, and arrays one table with a column z_x."""
    rows = [{**marked, **curve.summary} for marked, curve in zip(now, curves, strict=True)]
    sizes = [curve.arrays["a"].size for curve in curves]
    arrays = {"z_x": np.repeat(p["z_x_list"], sizes)} | {
        name: np.concatenate([curve.arrays[name] for curve in curves]) for name in curves[0].arrays
    }
    return Data({key: [row[key] for row in rows] for key in rows[0]}, arrays, {"sizes": sizes})


def each_curve(p: Values, data: Data) -> Iterator[tuple[int, str, dict[str, Floats]]]:
    """The index, name and columns of each curve that was `joined`."""
    ends = np.cumsum([0, *data.facts["sizes"]])
    for i, z_x in enumerate(p["z_x_list"]):
        columns = {name: column[ends[i] : ends[i + 1]] for name, column in data.arrays.items()}
        yield i, f"fragility {exact(z_x)}", columns


def draw_curve(panel: Panel, i: int, name: str, x: Floats, y: Floats, now: Any, color: str) -> None:
    """Curve i in its own shade and dash, with a dot at `now`: its point at the chosen attack."""
    color, (now_x, now_y) = wash(color, _SHADES[i]), np.array(now, float)
    panel.line(x, y, color, name=name, dash=DASHES[i], width=2.2 if i else 3)
    panel.points(now_x, now_y, color, name="chosen attack rate", size=12)


def name_occupancy(panel: Panel, x: float, y: float, P: float) -> None:
    """Say at a curve's dot how common the predator is, since that explains the curve."""
    if P:
        text = f"<b>the predator holds<br>{percent(P)} of the patches</b>"
        panel.name_point(text, x, y, PREDATOR, sides=(*SIDES, "above", "below"))


def trend(values: Floats, hunted: ArrayLike) -> str:
    """Such as "up-down-flat". Steps are flat without the predator, and "none" without a value."""
    rises, alone = np.diff(values), ~np.asarray(hunted)
    steps = np.select(
        [np.isnan(rises), alone[:-1] & alone[1:], rises > 0], ["none", "flat", "up"], "down"
    )
    return "-".join(step for step, _ in itertools.groupby(steps))


def shade_absence(panel: Panel, hunted: Floats, *, prey: bool, named: bool = True) -> None:
    """Shade the x axis beyond the `hunted` places. Without `prey`, they are the ones missing."""
    left, right = panel.x.range
    gaps = [(left, right, f"{'predator' if prey else 'prey'} cannot persist")]
    if hunted.size:
        gaps = [
            (left, min(hunted.min(), right), "predator starves"),
            (max(hunted.max(), left), right, "predator overhunts and dies out"),
        ]
    wide = [gap for gap in gaps if panel.x.fraction(gap[1]) - panel.x.fraction(gap[0]) > 1e-3]
    draw_stretches(panel, [(a, b, Region(name * named, wash(MUTED, 0.12))) for a, b, name in wide])
