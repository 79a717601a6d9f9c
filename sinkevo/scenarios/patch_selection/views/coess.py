"""The coESS as bars: where each species lives, and what kind of patch that is."""

from typing import Any

import numpy as np

from sinkevo._numerals import rounded
from sinkevo.declaration import Data, Values, Verdict, View, Work
from sinkevo.models.patch_selection.coess import CLASSES, OCCUPIED, Residents, classify, coess
from sinkevo.scenarios.patch_selection.views.coess_picture import coess_picture
from sinkevo.scenarios.patch_selection.views.model import (
    TIED,
    PatchModel,
    by_patch,
    by_species,
    called,
    capitalised,
    count_patches,
    labels_of,
)

_ALIKE = 1e-7  # Shares that vary less than this have no correlation.
_FEED = "Raise the attack rate, or lower the self-limitation."


def coess_view(model: PatchModel) -> View:
    def compute(p: Values, _: Work) -> Data:
        landscape = model.landscape(p)
        community, residents = landscape.community, coess(landscape.community)
        summary = _summary(residents) | dict(model.findings(p, residents) if model.findings else {})
        arrays = {"b": community.b, "variance": community.variance, "density": residents.density}
        return Data(summary, arrays, landscape.facts)

    def verdict(p: Values, data: Data) -> Verdict:
        told = model.story(p, data) if model.story and all(data.summary["persists"]) else None
        told = told or _general_verdict(model, data)
        outcome = "regime" if "regime" in data.summary else "persists"
        return Verdict(told.sentence, told.numbers, "" if data.summary["unique"] else TIED, outcome)

    return View(
        name="coess",
        title="Who lives where",
        **model.controls(),
        compute=compute,
        draw=lambda _, data: coess_picture(data, crowded=model.crowded),
        verdict=verdict,
        table=_table,
    )


def choice_correlation(residents: Residents) -> float | None:
    """Between the first two species' strategies, over all patches."""
    pair = residents.strategy[:2]
    return float(np.corrcoef(pair).flat[1]) if pair.std(axis=1).min() > _ALIKE else None


def mean_densities(data: Data) -> list[tuple[str, ...]]:
    """Labelled numbers for a verdict: each species' mean density, or the total of many."""
    labels, means = labels_of(data), data.summary["mean_density"]
    if len(means) > 3:
        return [("Mean density of all species", rounded(sum(means)), "total_density")]
    return by_species(labels, "Mean density", dict(enumerate(map(rounded, means))), "mean_density")


def _summary(residents: Residents) -> dict[str, Any]:
    community, classes = residents.community, np.array(CLASSES)
    richness = residents.occupied.sum(axis=0)
    return {
        "persists": residents.persists,
        "mean_density": residents.x,
        "total_density": residents.x.sum(),
        "strategy": residents.strategy,
        "local_growth": residents.local_growth,
        "patch_class": classes[classify(residents.mu, community.variance)],
        "intrinsic_class": classes[classify(community.b, community.variance)],
        "n_occupied": residents.occupied.sum(axis=1),
        "patches_by_richness": np.bincount(richness, minlength=residents.x.size + 1),
        "n_used": np.count_nonzero(richness),
        "n_shared": np.count_nonzero(richness > 1),
        "invasion_rate": np.minimum(residents.invasion_rate, 0.0),
        "residual": residents.residual,
        "unique": residents.unique,
    }


def _general_verdict(model: PatchModel, data: Data) -> Verdict:
    labels, summary = labels_of(data), data.summary
    absent = [i for i, present in enumerate(summary["persists"]) if not present]
    n, used, shared = len(labels.species), summary["n_used"], summary["n_shared"]
    if absent:
        best, i = max((summary["invasion_rate"][i], i) for i in absent)
        outlook = ("Best growth when rare", rounded(round(best, 12)), f"invasion_rate[{i}]")
    if len(absent) == n:
        sentence = "No species can persist, however it divides its time among the patches."
        return Verdict(f"{sentence} {model.remedy}", [("Patches in use", "0", "n_used"), outlook])
    if absent:
        who = (
            capitalised(called(labels, absent[0])) if len(absent) == 1 else f"{len(absent)} species"
        )
        left = called(labels, summary["persists"].index(True))
        rest = (
            f"{left} has the landscape to itself" if n - len(absent) == 1 else "the others remain"
        )
        advice = _FEED if labels.predation else model.rescue
        sentence = f"{who} cannot persist with any choice of patches, and {rest}. {advice}"
        return Verdict(sentence, [*mean_densities(data), outlook])
    uses = np.array(summary["strategy"]) > OCCUPIED
    sinks = np.count_nonzero((uses & (np.array(summary["patch_class"]) != "balanced")).any(axis=0))
    who = f"{capitalised(called(labels, 0))} persists" if n == 1 else "Every species persists"
    sharing = f", with {shared or 'none'} of them shared" * (n > 1)
    risk = (
        f"; in {count_patches(int(sinks))} a population lives in a sink"
        if sinks
        else ", and no population lives in a sink"
    )
    numbers = [*mean_densities(data), ("Patches in use", f"{used} of {labels.k}", "n_used")]
    return Verdict(f"{who} in {count_patches(used)}{sharing}{risk}.", numbers)


def _table(_: Values, data: Data) -> dict[str, Any]:
    arrays, summary = data.arrays, data.summary
    return by_patch(
        labels_of(data),
        intrinsic_growth=arrays["b"],
        variance=arrays["variance"],
        share=summary["strategy"],
        mean_density=arrays["density"],
        local_growth=summary["local_growth"],
        patch_class=summary["patch_class"],
        intrinsic_class=summary["intrinsic_class"],
    )
