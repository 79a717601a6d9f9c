"""The page `portfolio`: fig. 6."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from sinkevo.declaration import Data, Preset, Scenario, Values, Verdict, linear
from sinkevo.models.patch_selection import landscapes
from sinkevo.models.patch_selection.coess import Residents
from sinkevo.scenarios.patch_selection import parameters as shared
from sinkevo.scenarios.patch_selection.views.coess import (
    choice_correlation,
    coess_view,
    mean_densities,
)
from sinkevo.scenarios.patch_selection.views.frontier import frontier_view
from sinkevo.scenarios.patch_selection.views.model import Landscape, PatchModel
from sinkevo.scenarios.patch_selection.views.trials import trial_views
from sinkevo.scenarios.patch_selection.views.watch import SAME_LUCK, show_of
from sinkevo.views import watch

_MODEL = (
    replace(shared.VARIANCE, meaning="Typical variance"),
    shared.RHO,
    shared.patches(20, slider_from=4),
    shared.signed_rate("advantage", "Advantage of species 1", "", 0.0, (0, 0.5)),
    shared.signed_rate("r_amp", "Spread of growth rates", "r_{amp}", 0.1, (0, 0.5)),
    linear("v_amp", "Spread of variances", "v_{amp}", 0.5, (0, 0.9), (0, 1)),
    shared.signed_rate("r_mean", "Typical growth rate", "r_{mean}", 1.0, (0, 2)),
)
_OPPOSITE = -0.5


def _landscape(p: Values) -> Landscape:
    return Landscape(landscapes.portfolio(**_PATCHES.values(p)), ("species 1", "species 2"))


def _findings(_: Values, residents: Residents) -> dict[str, Any]:
    return {"choice_correlation": choice_correlation(residents)}


def _story(p: Values, data: Data) -> Verdict | None:
    correlation = data.summary["choice_correlation"]
    if correlation is None or correlation > _OPPOSITE or not p["v"]:
        return None
    both = data.summary["n_shared"]
    return Verdict(
        "By spreading over many patches. The rivals hold opposite portfolios: each favours those "
        "that the other neglects.",
        [("Shared patches", f"{both} of {p['k']}", "n_shared"), *mean_densities(data)],
    )


_PATCHES = PatchModel(
    landscape=_landscape,
    parameters=_MODEL,
    findings=_findings,
    crowded=True,
    story=_story,
    remedy="Lower the variance, or raise the growth rate.",
    rescue="Lower the variance, or bring the advantage closer to 0.",
)
_SHOW = show_of(_PATCHES, SAME_LUCK, size=30)

PORTFOLIO = Scenario(
    slug="portfolio",
    title="Patches as a portfolio",
    question="How can a species persist on patches that each lose in the long run?",
    prose=Path(__file__).with_name("portfolio.md"),
    diagram="portfolio",
    parameters=(*_MODEL, *shared.TRIALS, *_SHOW.parameters),
    presets=(Preset("fig6", "Two rivals, 20 patches (Fig. 6)", "frontier"),),
    views=(
        watch.view(_SHOW),
        frontier_view(_PATCHES),
        coess_view(_PATCHES),
        *trial_views(_PATCHES),
    ),
    opening="view=watch&v=3",
)
