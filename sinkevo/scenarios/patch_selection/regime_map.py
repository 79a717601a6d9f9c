"""Fig. 2: who uses the sink, over the variances of prey and predator."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from sinkevo._numerals import percent, rounded
from sinkevo.declaration import Data, Number, Values, Verdict, View, Work
from sinkevo.models.patch_selection.closed_forms import extinction_variance
from sinkevo.models.patch_selection.regimes import REGIMES, Outcome, outcomes
from sinkevo.numerics.arrays import Floats
from sinkevo.plots import Picture, Region, lifeless
from sinkevo.plots.regions import shade
from sinkevo.plots.theme import MUTED, PREDATOR, PREY, SINK, SOURCE, wash
from sinkevo.scenarios.patch_selection.parameters import RATES
from sinkevo.scenarios.patch_selection.views.model import PatchModel
from sinkevo.views.cells import Along, opening
from sinkevo.views.map import Map, add_panel, traced

AXES = tuple(
    Number(
        name=name, meaning=meaning, default=default, slider=(0.1, 3), limits=RATES, positive=True
    )
    for name, meaning, default in (
        ("v_prey_max", "Right edge of the map", 2.0),
        ("v_pred_max", "Top edge of the map", 1.0),
    )
)

REGIONS = {
    "source only": Region("neither", wash(SOURCE, 0.12)),
    "enemy-free sink": Region("only prey", wash(PREY, 0.5)),
    "victimless sink": Region("only predators", wash(PREDATOR, 0.5), "/"),
    "both in sink": Region("both", wash(SINK, 0.24)),
    "enemy-free source": Region("enemy-free source", wash(SINK, 0.58)),
    "prey only": Region("predators die out", wash(PREY, 0.15), "."),
    "extinct": lifeless("both die out"),
}

_NODES, _HALVINGS = 51, 3  # Boundaries are found to 1/400 of an axis.
_REPORTED, _TABULATED = 6, 100  # Cells along each axis, in the summary and in the table.
_NAMES = np.array(REGIMES, object)
_SCALE = [[0, wash(PREDATOR, 0.6)], [0.5, wash(MUTED, 0.08)], [1, wash(PREY, 1.15)]]


def map_view(model: PatchModel, v_prey: Number, v_pred: Number) -> View:
    """For the source-sink page. Uses AXES."""
    across, up = partial(_along, v_prey), partial(_along, v_pred)

    def solver(p: Values) -> Callable[[Floats, Floats], Outcome]:
        return partial(outcomes, model.landscape({**p, "v_prey": 0, "v_pred": 0}).community)

    def compute(p: Values, _: Work) -> Data:
        solve = solver(p)
        chart = traced(
            lambda x, y: _NAMES[solve(x, y).regime], across(p), up(p), halvings=_HALVINGS
        )
        coarse = solve(*_centres(p, _REPORTED))
        summary = {
            "v_extinct": extinction_variance(p["r_source"], p["r_sink"]),
            "regime": _NAMES[coarse.regime],
            "f_difference": coarse.f[..., 0] - coarse.f[..., 1],
        }
        return chart.data(summary, {"f": solve(across(p).ticks, up(p).ticks[:, None]).f})

    def draw(p: Values, data: Data) -> Picture:
        picture, chart, f = Picture("main lead"), Map.of(data), data.arrays["f"]
        chart.draw(add_panel(picture, "main", across(p), up(p), "Who uses the sink"), REGIONS)
        lead = add_panel(picture, "lead", across(p), up(p), "Who uses it more")
        title, ticks = "Share in the sink: prey minus predator", (across(p).ticks, up(p).ticks)
        shade(lead, *ticks, f[..., 0] - f[..., 1], (-1, 1), PREY, title, colorscale=_SCALE)
        coarse = replace(chart, x=chart.x[::4], y=chart.y[::4], kinds=chart.kinds[::4, ::4])
        coarse.draw(lead, {kind: REGIONS[kind] for kind in ("prey only", "extinct")})
        for name, side in (("prey more", 1), ("predators more", -1)):
            lead.name_region(name, *ticks, side * (f[..., 0] - f[..., 1]) > 0.1)
        return picture

    def table(p: Values, _: Data) -> dict[str, Any]:
        x, y = _centres(p, _TABULATED)
        found = solver(p)(x, y)
        shares = {"f_prey": found.f[..., 0], "f_predator": found.f[..., 1]}
        return {"v_prey": x, "v_pred": y, **shares, "regime": _NAMES[found.regime]}

    return View(
        name="map",
        title="Map of outcomes",
        key=("r_source", "r_sink", "d"),
        more=("v_prey_max", "v_pred_max", "alpha", "a", "c"),
        compute=compute,
        draw=draw,
        verdict=_verdict,
        table=table,
        hint="Click to see who lives where at that point.",
        on_click=opening("coess", across, up),
    )


def _along(variance: Number, p: Values) -> Along:
    return Along(variance, 0.0, p[f"{variance.name}_max"], _NODES)


def _centres(p: Values, cells: int) -> tuple[Floats, ...]:
    middles = np.arange(cells) + 0.5
    return tuple(np.meshgrid(middles * p["v_prey_max"] / cells, middles * p["v_pred_max"] / cells))


def _verdict(_: Values, data: Data) -> Verdict:
    chart, limit = Map.of(data), rounded(data.summary["v_extinct"])
    share = dict.fromkeys(REGIMES, 0.0) | chart.shares()
    movers = {
        "Only prey move": share["enemy-free sink"],
        "Only predators move": share["victimless sink"],
        "Both move": share["both in sink"] + share["enemy-free source"],
    }
    moves = [label for label, area in movers.items() if area]
    if len(moves) > 1:
        harsh = ", and where they are harsher both do" * ("Both move" in moves)
        told = f"Whoever feels the bad years moves first{harsh}."
    elif moves:
        told = f"Wherever the sink is used on this map, {moves[0].lower()}."
    elif share["source only"]:
        told = "Nobody moves: nowhere on this map is the sink worth its losses."
    else:
        told = "The predator persists nowhere on this map: lower its death rate or self-limitation."
    warning = "Some points could not be settled." * bool((chart.kinds == "undecided").any())
    said = Verdict(f"{told} Beyond a prey variance of {limit} nothing persists.", warning=warning)
    return said.adding(movers, lambda area: f"{percent(area)} of the map")
