"""The page `competition`: figs. 4 and 5."""

from pathlib import Path
from typing import Any

from sinkevo._numerals import percent, rounded
from sinkevo.declaration import (
    Choice,
    Data,
    Number,
    Preset,
    Rule,
    Scenario,
    Values,
    Verdict,
    linear,
)
from sinkevo.models.patch_selection import closed_forms, landscapes
from sinkevo.models.patch_selection.coess import OCCUPIED, Residents
from sinkevo.plots import Region, lifeless
from sinkevo.scenarios.patch_selection import parameters as shared
from sinkevo.scenarios.patch_selection.parameters import pick, rate
from sinkevo.scenarios.patch_selection.views.coess import coess_view, mean_densities
from sinkevo.scenarios.patch_selection.views.model import Landscape, PatchModel
from sinkevo.scenarios.patch_selection.views.sweep import Sweeps, sweep_view
from sinkevo.scenarios.patch_selection.views.trials import trial_views
from sinkevo.scenarios.patch_selection.views.watch import HOME, show_of
from sinkevo.views import watch
from sinkevo.views.sweep import Sweep

_LAYOUT = Choice(
    name="layout",
    meaning="Landscape",
    default="symmetric",
    options={"symmetric": "Two halves", "gradient": "Gradient"},
)
_MODEL = (
    shared.VARIANCE,
    rate("delta_r", "Handicap away from home", "Δr", 0.1, (0, 1)),
    linear("spacing", "Distance between best sites", "", 1.0, (0, 2), (0, 10)),
    _LAYOUT,
    shared.patches(10, slider_from=2, step=2),
    shared.RHO,
    shared.signed_rate("r_bar", "Growth rate at home", "r̄", 1.0, (0.1, 2)),
    rate("r_peak", "Peak birth rate", "r_{peak}", 0.1, (0.02, 0.5)),
    shared.signed_rate("r_loss", "Loss rate everywhere", "r_{loss}", 0.01, (0, 0.05)),
    shared.CROWDING,
)
_COMMON = ("k", "v", "a", "rho")
_OWN = {"symmetric": ("r_bar", "delta_r"), "gradient": ("r_peak", "r_loss", "spacing")}


def _is_symmetric(p: Values) -> bool:
    return bool(p["layout"] == "symmetric")


def _landscape(p: Values) -> Landscape:
    build = landscapes.mirrored_rivals if _is_symmetric(p) else landscapes.graded_rivals
    model = build(**pick(p, _COMMON + _OWN[p["layout"]]))
    species = [f"species {i + 1}" for i in range(len(model.b))]
    return Landscape(model, species, order="" if _is_symmetric(p) else "from foot to summit")


def _findings(p: Values, residents: Residents) -> dict[str, Any]:
    known = _is_symmetric(p) and residents.persists[0]
    return {"f": residents.p[0, p["k"] // 2 :].sum() if known else None}


def _story(p: Values, data: Data) -> Verdict:
    summary = data.summary
    richness, f = summary["patches_by_richness"], summary["f"]
    shared_patches = summary["n_shared"]
    if not shared_patches:
        sentence = (
            "Here it would not: each species keeps to patches of its own, and the rivals never "
            "meet. What parted them is out of sight: the ghost of competition past."
        )
    elif not summary["unique"]:
        sentence = (
            f"The species are evenly matched in {shared_patches} of the {p['k']} patches, and "
            "share them."
        )
    elif f is not None:
        sentence = (
            f"As insurance against bad years at home: {percent(f)} of each species lives in the "
            "half where it is the weaker competitor."
        )
    else:
        sentence = (
            f"As insurance against bad years at home: the rivals share {shared_patches} of the "
            f"{p['k']} patches, and all three meet in {richness[3] or 'none'}."
        )
    return Verdict(
        sentence,
        [("Shared patches", f"{shared_patches} of {p['k']}", "n_shared"), *mean_densities(data)],
    )


def _has_formula(p: Values) -> bool:
    return _is_symmetric(p) and p["rho"] == 0


def _constants(p: Values) -> dict[str, Any]:
    """Eq. 17, solved for either side."""
    return {
        "v_critical": p["k"] * p["delta_r"] / 2 if _has_formula(p) else None,
        "delta_r_critical": 2 * p["v"] / p["k"] if _has_formula(p) else None,
    }


def _formula(p: Values) -> closed_forms.Formula | None:
    names = ("k", "v", "a", *_OWN["symmetric"])
    return closed_forms.mirrored_rivals(**pick(p, names)) if _has_formula(p) else None


def _outcome(cell: Data) -> str:
    f = cell.summary["f"]
    if not any(cell.summary["mean_density"]):
        return "extinct"
    return "" if f is None else "mixed" if f > OCCUPIED else "apart"


def _when_they_mix(what: str, line: Sweep) -> str:
    (_, at, first), *later = line.stretches()
    if not later or {first, later[0][2]} != {"apart", "mixed"}:
        return ""
    side = "above" if first == "apart" else "below"
    return (
        f"Only when the {what} is {side} {rounded(at, 2)} is insurance in the rival's half worth "
        "its cost. Otherwise each species stays at home."
    )


def _halves(p: Values) -> str | None:
    if _is_symmetric(p) and p["k"] % 2:
        return (
            f"The symmetric layout has two equal halves, so the number of patches (k = {p['k']}) "
            "must be even."
        )
    return None


_PATCHES = PatchModel(
    landscape=_landscape,
    parameters=_MODEL,
    idle=lambda p: _OWN["gradient" if _is_symmetric(p) else "symmetric"],
    findings=_findings,
    story=_story,
    remedy="Lower the variance, or raise the growth rates.",
    rescue="Lower the variance, or add patches.",
)
_SWEEPS = Sweeps(
    choices=tuple(each for each in _MODEL if isinstance(each, Number) and not each.integer),
    span=(0, 3),
    reported=("f",),
    constants=_constants,
    formula=_formula,
    outcome=_outcome,
    regions={
        "apart": Region("rivals keep apart"),
        "mixed": Region("rivals mix"),
        "extinct": lifeless("both die out"),
    },
    story=_when_they_mix,
    share_title=lambda p: "Share in the rival's half" if _is_symmetric(p) else "",
)
_FIG5 = {"layout": "gradient", "k": 40, "a": 0.001, "v": 0, "sweep_max": 1}
_SHOW = show_of(_PATCHES, HOME, size=100)

COMPETITION = Scenario(
    slug="competition",
    title="Ghost of competition",
    question="Why would a species live where its rival is the better competitor?",
    prose=Path(__file__).with_name("competition.md"),
    diagram="competition",
    parameters=(*_MODEL, *_SWEEPS.range.parameters, *shared.TRIALS, *_SHOW.parameters),
    presets=(
        Preset("fig4a", "Two rivals mix (Fig. 4A)", "coess"),
        Preset(
            "fig4c",
            "A growing handicap (Fig. 4C)",
            "sweep",
            {"sweep": "delta_r", "sweep_min": 0.02, "sweep_max": 0.5},
        ),
        Preset("fig5b", "Three rivals apart (Fig. 5B)", "coess", _FIG5),
        Preset("fig5c", "Three rivals mix (Fig. 5C)", "coess", _FIG5 | {"v": 0.75}),
        Preset("overlap", "Every patch shared", "coess", _FIG5 | {"v": 1, "spacing": 1.1}),
    ),
    views=(
        watch.view(_SHOW),
        coess_view(_PATCHES),
        sweep_view(_PATCHES, _SWEEPS),
        *trial_views(_PATCHES),
    ),
    rules=(Rule(("layout", "k"), _halves), *_SWEEPS.rules),
)
