"""The page `source-sink`: figs. 1 and 2."""

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from sinkevo._numerals import percent, rounded
from sinkevo.declaration import Data, Preset, Scenario, Values, Verdict
from sinkevo.models.patch_selection import closed_forms, landscapes
from sinkevo.models.patch_selection.coess import Residents
from sinkevo.models.patch_selection.regimes import REGIMES, outcome
from sinkevo.plots import Region
from sinkevo.scenarios.patch_selection import parameters as shared
from sinkevo.scenarios.patch_selection import swings, typed
from sinkevo.scenarios.patch_selection.parameters import rate
from sinkevo.scenarios.patch_selection.regime_map import AXES, REGIONS, map_view
from sinkevo.scenarios.patch_selection.views.coess import coess_view, mean_densities
from sinkevo.scenarios.patch_selection.views.model import Landscape, PatchModel
from sinkevo.scenarios.patch_selection.views.sweep import Sweeps, sweep_view
from sinkevo.scenarios.patch_selection.views.trials import trial_views
from sinkevo.scenarios.patch_selection.views.watch import CLOSE, show_of
from sinkevo.views import watch
from sinkevo.views.sweep import Sweep

_MODEL = (
    rate("v_prey", "Prey variance", "v_{prey}", 1.0, (0, 3)),
    rate("v_pred", "Predator variance", "v_{pred}", 0.0, (0, 3)),
    rate("r_sink", "Loss rate in the sink", "r_{sink}", 0.1, (0.01, 0.5), positive=True),
    rate("r_source", "Growth in the source", "r_{source}", 0.5, (0.05, 1), positive=True),
    shared.DEATH,
    shared.ALPHA,
    shared.ATTACK,
    shared.CONVERSION,
)
_SENTENCES = {
    "source only": (
        "Neither: the source's bad years are too mild to make the sink worth its steady losses."
    ),
    "enemy-free sink": (
        "The prey: some shelter in the sink from the source's bad years, and no predator follows. "
        "It is an enemy-free sink."
    ),
    "victimless sink": (
        "The predators: some sit out the source's bad years in the sink, although it holds no "
        "prey. It is a victimless sink."
    ),
    "both in sink": (
        "Both: the prey shelter in the sink from the source's bad years, and some predators live "
        "there too."
    ),
    "enemy-free source": (
        "Some of the prey, and all the predators: they now hunt only in the sink, and leave the "
        "source free of enemies."
    ),
}
_IN_THE_SINK = {
    "enemy-free sink": ("prey",),
    "victimless sink": ("predators",),
    "both in sink": ("prey", "predators"),
    "enemy-free source": ("prey", "predators"),
}


def _landscape(p: Values) -> Landscape:
    model = landscapes.source_sink(**_PATCHES.values(p))
    return Landscape(model, ("prey", "predator"), ("source", "sink"), predation=True)


def _findings(_: Values, residents: Residents) -> dict[str, Any]:
    found = outcome(residents.x, residents.p)
    return {"f": found.f, "regime": REGIMES[int(found.regime)]}


def _story(_: Values, data: Data) -> Verdict:
    prey, predators = map(percent, data.summary["f"])
    shares = [("Prey in the sink", prey, "f[0]"), ("Predators in the sink", predators, "f[1]")]
    return Verdict(_SENTENCES[data.summary["regime"]], [*shares, *mean_densities(data)])


def _constants(p: Values) -> dict[str, Any]:
    changes = closed_forms.prey_thresholds(p["r_source"], p["r_sink"])
    return {"v_prey_thresholds": changes, "v_pred_threshold": 2 * p["d"]}


def _formula(p: Values) -> closed_forms.Formula | None:
    return closed_forms.source_sink(**{name: p[name] for name in _PATCHES.names if name != "alpha"})


def _who_moves_first(what: str, line: Sweep) -> str:
    """Blank unless both species begin in the source, and one then leaves."""
    entries: dict[str, str] = {}
    for start, _, kind in line.stretches():
        for who in _IN_THE_SINK.get(kind, ()):
            entries.setdefault(who, rounded(start, 2))
    if line.kinds[0] != "source only" or not entries:
        return ""
    (first, at), *later = entries.items()
    then = f"the {later[0][0]} at {later[0][1]}" if later else "they go alone"
    return f"The {first} enter the sink when the {what} reaches {at}, and {then}."


_PATCHES = PatchModel(
    landscape=_landscape,
    parameters=_MODEL,
    findings=_findings,
    story=_story,
    remedy="Lower the prey variance.",
)
_SWEEPS = Sweeps(
    choices=_MODEL,
    span=(0, 1.75),
    reported=("f", "regime"),
    constants=_constants,
    formula=_formula,
    outcome=lambda cell: cell.summary["regime"],
    regions={
        kind: region if kind == "extinct" else Region(region.name)
        for kind, region in REGIONS.items()
    },
    story=_who_moves_first,
    share_title=lambda _: "Share in the sink",
)
_SHOW = show_of(_PATCHES, CLOSE, size=50)

SOURCE_SINK = Scenario(
    slug="source-sink",
    title="A fickle source",
    question="Who should move to a safe sink when the source turns fickle: prey or predator?",
    prose=Path(__file__).with_name("source-sink.md"),
    diagram="source-sink",
    parameters=(
        *_MODEL,
        *_SWEEPS.range.parameters,
        *AXES,
        replace(shared.MUTANT_SHARE, meaning="Mutant's share in the sink"),
        shared.RESIDENTS,
        shared.T_EVOLVE,
        *shared.SIMULATION,
        *_SHOW.parameters,
    ),
    presets=(
        Preset("fig1a", "Prey at risk (Fig. 1A)", "coess"),
        Preset("shelter", "The prey take shelter", "coess", {"v_prey": 0.5}),
        Preset(
            "fig1c",
            "Predators at risk (Fig. 1C)",
            "sweep",
            {"v_prey": 0, "v_pred": 1, "sweep": "v_pred"},
        ),
        Preset("fig2", "Both at risk (Fig. 2)", "map", {"v_pred": 0.5}),
        Preset(
            "damped",
            "One random run of years",
            "simulate",
            {"alpha": 0.002, "v_prey": 0.4, "v_pred": 0.1},
        ),
        Preset(
            "fickle",
            "A sink saves the prey",
            "watch",
            {"alpha": 0.002, "v_prey": 2.6, "r_source": 1, "r_sink": 0.05},
        ),
    ),
    views=(
        watch.view(_SHOW),
        coess_view(_PATCHES),
        swings.VIEW,
        map_view(_PATCHES, *_MODEL[:2]),
        sweep_view(_PATCHES, _SWEEPS),
        *trial_views(_PATCHES, patch=1, alpha=0.002),
    ),
    rules=_SWEEPS.rules,
    typed=partial(typed.typed, _MODEL),
    typed_less=typed.LESS,
    opening="preset=fickle",
)
