"""The page `landscape`: the user's own patches and species."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from sinkevo._errors import quoted
from sinkevo._numerals import exact, percent
from sinkevo.declaration import Choice, Data, Preset, Rule, Scenario, Values, Verdict
from sinkevo.declaration.table import PatchTableParameter
from sinkevo.models.patch_selection import equations
from sinkevo.models.patch_selection.coess import OCCUPIED
from sinkevo.scenarios.patch_selection import parameters as shared
from sinkevo.scenarios.patch_selection.parameters import pick
from sinkevo.scenarios.patch_selection.views.coess import coess_view, mean_densities
from sinkevo.scenarios.patch_selection.views.invade import invade_view
from sinkevo.scenarios.patch_selection.views.model import Landscape, PatchModel, labels_of, spoken
from sinkevo.scenarios.patch_selection.views.simulate import simulate_view
from sinkevo.scenarios.patch_selection.views.watch import HOME, show_of
from sinkevo.tables.patches import PatchTable, parsed
from sinkevo.views import watch

_RIVALS = """patch,r_vole,v_vole,r_mouse,v_mouse
meadow,1,0.8,0.7,0.6
hedge,0.9,0.8,0.95,0.6
wood,0.6,0.8,1,0.6
barn,-0.05,0,-0.05,0.1"""
_HUNTERS = """patch,r_hare,v_hare,r_lynx,v_lynx
valley,0.5,0.9,-0.1,0.2
slope,0.3,0.3,-0.1,0.1
ridge,-0.05,0,-0.15,0"""
_TEMPLATE = """patch,r_species1,v_species1,r_species2,v_species2
patch 1,1,0.5,0.5,0.5
patch 2,0.5,0.5,1,0.5"""

_MODEL = (
    PatchTableParameter(
        name="table",
        meaning="Your landscape",
        default=_RIVALS,
        samples={"template": _TEMPLATE, "voles and mice": _RIVALS, "hares and lynx": _HUNTERS},
    ),
    Choice(
        name="community",
        meaning="The species are",
        default="competitors",
        options={"competitors": "Competitors", "predator-prey": "Prey and predator"},
    ),
    replace(shared.RHO, default=0.3),
    replace(shared.CROWDING, meaning="Competition or attack rate"),
    shared.CONVERSION,
    replace(shared.ALPHA, default=0.001),
)


def _has_predator(p: Values) -> bool:
    return p["community"] == "predator-prey"


def _prey_first(table: PatchTable) -> PatchTable:
    """The predator is the second species, unless only the first could be one."""
    first, second = (max(rates) < 0 for rates in table.growth)
    if second or not first:
        return table
    return PatchTable(table.patches, table.species[::-1], table.growth[::-1], table.variance[::-1])


def _predation_fault(p: Values) -> str | None:
    if not _has_predator(p):
        return None
    table = parsed(p["table"])
    if len(table.species) != 2:
        return (
            "A predator-prey community needs exactly two species, the prey first; "
            f"the table has {len(table.species)}."
        )
    table = _prey_first(table)
    for patch, rate in zip(table.patches, table.growth[1], strict=True):
        if rate >= 0:
            return (
                f"Row {quoted(patch)}, column {quoted('r_' + table.species[1])[1:-1]}: a predator "
                f"dies out without prey, so its growth rate must be negative; got {exact(rate)}. "
                "Give its rate where there is no prey, which is minus its death rate, and not a "
                "trend that was measured with prey; or make the community competitors."
            )
    return None


def _landscape(p: Values) -> Landscape:
    table = parsed(p["table"])
    if _has_predator(p):
        table = _prey_first(table)
        rates = pick(p, ("a", "c", "alpha", "rho"))
        built = equations.predator_prey(table.growth, table.variance, **rates)
    else:
        built = equations.competitors(table.growth, table.variance, **pick(p, ("a", "rho")))
    return Landscape(built, table.species, table.patches, _has_predator(p))


def _story(_: Values, data: Data) -> Verdict:
    """Who makes most use of a true sink. To a predator every empty patch is one."""
    labels, summary = labels_of(data), data.summary
    judged = 1 if labels.predation else len(labels.species)
    is_sink = np.isin(summary["intrinsic_class"], ("stochastic sink", "deterministic sink"))
    in_sinks = (np.array(summary["strategy"]) * is_sink)[:judged]
    i = int(in_sinks.sum(axis=1).argmax())
    sinks, name = np.flatnonzero(in_sinks[i] > OCCUPIED), spoken(labels.species[i])
    if not sinks.size:
        who = "no population" if judged > 1 else f"none of the {name} population"
        finding = f"{who} lives in a patch that would be a sink even when empty"
    else:
        where = (
            f"“{spoken(labels.patches[sinks[0]])}”, which is a sink"
            if sinks.size == 1
            else f"{sinks.size} patches that are sinks"
        )
        share = percent(min(in_sinks[i].sum(), 1.0))
        finding = f"{share} of the {name} population lives in {where} even when empty"
    opening = {1: "The species persists", 2: "Both species persist"}
    n, used = len(labels.species), summary["n_used"]
    return Verdict(
        f"{opening.get(n, f'All {n} species persist')}, and {finding}.",
        [*mean_densities(data), ("Patches in use", f"{used} of {labels.k}", "n_used")],
    )


_PATCHES = PatchModel(
    landscape=_landscape,
    parameters=_MODEL,
    idle=lambda p: () if _has_predator(p) else ("c", "alpha"),
    story=_story,
    remedy="Raise a growth rate in the table, or lower a variance.",
)
_SHOW = show_of(_PATCHES, HOME, size=200)

LANDSCAPE = Scenario(
    slug="landscape",
    title="Your own landscape",
    question="Where would species live in a landscape of your own?",
    prose=Path(__file__).with_name("landscape.md"),
    diagram="landscape",
    parameters=(*_MODEL, *shared.INVASION, *shared.SIMULATION, *_SHOW.parameters),
    presets=(
        Preset("rivals", "Voles and mice: competitors", "coess"),
        Preset(
            "hunters",
            "Hares and lynx: prey and predator",
            "coess",
            {"table": _HUNTERS, "community": "predator-prey", "a": 0.01},
        ),
    ),
    views=(watch.view(_SHOW), coess_view(_PATCHES), invade_view(_PATCHES), simulate_view(_PATCHES)),
    rules=(Rule(("table", "community"), _predation_fault),),
)
