"""The page `gradient`: fig. 3."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from sinkevo.declaration import Data, Preset, Scenario, Values, Verdict
from sinkevo.models.patch_selection import landscapes
from sinkevo.models.patch_selection.coess import CLASSES, Residents, classify
from sinkevo.models.species import Species
from sinkevo.scenarios.patch_selection import parameters as shared
from sinkevo.scenarios.patch_selection.parameters import rate
from sinkevo.scenarios.patch_selection.views.coess import (
    choice_correlation,
    coess_view,
    mean_densities,
)
from sinkevo.scenarios.patch_selection.views.model import Landscape, PatchModel, count_patches
from sinkevo.scenarios.patch_selection.views.sweep import Sweeps, sweep_view
from sinkevo.scenarios.patch_selection.views.trials import trial_views
from sinkevo.scenarios.patch_selection.views.watch import SAME_LUCK, show_of
from sinkevo.views import watch

_MODEL = (
    shared.RHO,
    rate("v_prey", "Prey's swings in the centre", "v_{prey}", 3.0, (0, 6)),
    rate("v_pred", "Predators' swings in the centre", "v_{pred}", 3.0, (0, 6)),
    rate("r", "Prey growth rate", "r", 0.1, (0.01, 0.5), positive=True),
    shared.patches(40, slider_from=4, least=3),
    shared.DEATH,
    replace(shared.ALPHA, default=1e-5),
    shared.ATTACK,
    shared.CONVERSION,
)
_EVEN = 0.02  # Shares that differ by less than this part of their mean look the same.
_CLEAR = 0.3  # The least correlation of choices that is worth a word.


def _landscape(p: Values) -> Landscape:
    model = landscapes.noise_gradient(**_PATCHES.values(p))
    return Landscape(model, ("prey", "predator"), predation=True, order="from edge to edge")


def _findings(_: Values, residents: Residents) -> dict[str, Any]:
    (prey, predators), model = residents.occupied, residents.community
    sources = classify(model.b, model.variance)[Species.PREY] == CLASSES.index("source")
    return {
        "n_enemy_free": np.count_nonzero(prey & ~predators),
        "n_victimless": np.count_nonzero(predators & ~prey),
        "n_prey_sources": np.count_nonzero(sources),
        "choice_correlation": choice_correlation(residents),
    }


def _left_behind(enemy_free: int, victimless: int, where: str) -> str:
    if not victimless:
        return (
            f"The predators give up {count_patches(enemy_free)}{where}. The prey stay on there, "
            "free of enemies."
        )
    also = f", and the prey have {enemy_free} to themselves" * bool(enemy_free)
    return (
        f"The predators shelter in {count_patches(victimless)} that the prey have given up{also}."
    )


def _story(p: Values, data: Data) -> Verdict:
    summary = data.summary
    correlation, empty = summary["choice_correlation"], summary["patches_by_richness"][0]
    shares = np.array(summary["strategy"])
    centre = shares[:, p["k"] // 2]
    if empty:
        sentence = (
            f"Both keep to the calmer patches, and leave the riskiest {empty} of the {p['k']} "
            "empty."
        )
    elif summary["n_enemy_free"] or summary["n_victimless"]:
        where = " in the risky centre" * (not centre.all())
        sentence = _left_behind(summary["n_enemy_free"], summary["n_victimless"], where)
    elif (even := np.ptp(shares, axis=1) * p["k"] < _EVEN).all():
        sentence = "Both species use every patch, and both spread almost evenly."
    elif even.any():
        i, names = int(even.argmin()), ("prey", "predators")
        way = "gather" if centre[i] > shares[i, 0] else "thin out"
        sentence = (
            f"The {names[1 - i]} spread almost evenly, and the {names[i]} {way} in the risky "
            "centre."
        )
    elif correlation is not None and correlation < -_CLEAR:
        sentence = (
            "Both use every patch, but they make contrary choices: the prey gather where "
            "predators are few."
        )
    elif correlation is not None and correlation > _CLEAR:
        sentence = "Both species use every patch, and they favour the same ones."
    else:
        sentence = "Both species use every patch, and neither follows nor avoids the other."
    numbers = (
        (f"Patches with {who}", f"{summary['n_occupied'][i]} of {p['k']}", f"n_occupied[{i}]")
        for i, who in enumerate(("prey", "predators"))
    )
    return Verdict(sentence, [*numbers, *mean_densities(data)])


_PATCHES = PatchModel(
    landscape=_landscape,
    parameters=_MODEL,
    findings=_findings,
    story=_story,
    remedy="Raise the prey growth rate.",
)
_SWEEPS = Sweeps(
    choices=tuple(parameter for parameter in _MODEL if not parameter.integer),
    span=(0, 1),
    reported=("n_enemy_free",),
)
_SHOW = show_of(_PATCHES, SAME_LUCK, size=2)

GRADIENT = Scenario(
    slug="gradient",
    title="A gradient of risk",
    question="Where do prey and predators settle when the centre of their range is the riskiest?",
    prose=Path(__file__).with_name("gradient.md"),
    diagram="gradient",
    parameters=(*_MODEL, *_SWEEPS.range.parameters, *shared.TRIALS, *_SHOW.parameters),
    presets=(
        Preset("fig3b", "Separate luck (Fig. 3B)", "coess"),
        Preset("fig3c", "An enemy-free centre (Fig. 3C)", "coess", {"rho": 0.5}),
        Preset("fig3d", "An empty centre (Fig. 3D)", "coess", {"rho": 0.9}),
        Preset("prey-risk", "Only the prey at risk", "coess", {"rho": 0.5, "v_pred": 0}),
        Preset("predator-risk", "Only the predators at risk", "coess", {"rho": 0.5, "v_prey": 0}),
        Preset("damped", "One random run of years", "simulate", {"rho": 0.5, "alpha": 0.002}),
    ),
    views=(
        watch.view(_SHOW),
        coess_view(_PATCHES),
        sweep_view(_PATCHES, _SWEEPS),
        *trial_views(_PATCHES, alpha=0.002),
    ),
    rules=_SWEEPS.rules,
    opening="preset=fig3b&view=watch",
)
