"""Fig. 6C, D: patches in the plane of mean and variance, and the efficient frontier."""

from typing import Any

import numpy as np

from sinkevo._numerals import percent, rounded
from sinkevo.declaration import Data, Values, Verdict, View, Work
from sinkevo.models.patch_selection.coess import BALANCED, coess
from sinkevo.models.patch_selection.frontier import frontier, least_variance
from sinkevo.plots import Picture
from sinkevo.plots.frontier import draw_frontier, draw_zero_growth, risk_axes
from sinkevo.scenarios.patch_selection.views.model import PatchModel, called, capitalised, labels_of

# Aversions to risk, from the safest strategy to the best single patch. Powers of 2 are exact.
_THETA = 2.0 ** np.r_[10:4:-1, 4:-8:-0.25, -8:-15:-1]
_REPORTED = [int(np.flatnonzero(theta == _THETA)[0]) for theta in (4, 1, 0.25)]


def frontier_view(model: PatchModel) -> View:
    def compute(p: Values, _: Work) -> Data:
        landscape = model.landscape(p)
        residents = coess(landscape.community)
        M, V = frontier(residents, _THETA)
        summary = {
            "persists": residents.persists,
            "invasion_rate": residents.invasion_rate,
            "mu_max": residents.mu.max(axis=1),
            "V_min": least_variance(residents),
            "frontier_M": M[:, _REPORTED],
            "frontier_V": V[:, _REPORTED],
        }
        arrays = {"M": M, "V": V, "mu": residents.mu, "strategy": residents.strategy}
        return Data(summary, arrays | {"variance": landscape.community.variance}, landscape.facts)

    return View(
        name="frontier",
        title="Risk and return",
        **model.controls(),
        compute=compute,
        draw=_draw,
        verdict=lambda _, data: _verdict(model, data),
        table=_table,
    )


def _draw(_: Values, data: Data) -> Picture:
    """A panel for each of two species, and a close-up of their best points."""
    labels, arrays, best = labels_of(data), data.arrays, _REPORTED[1]
    M, V, mu, variance = (arrays[key] for key in ("M", "V", "mu", "variance"))
    picture = Picture("0 1 close", main=[str(_told_of(data))])
    for i, shares in enumerate(arrays["strategy"]):
        title = f"The patches as {labels.name(i)} finds them, once crowded"
        draw_frontier(
            picture.panel(str(i), *risk_axes(variance, mu), title), labels.color(i),
            M=M[i], V=V[i], best=best, mu=mu[i], variance=variance[i], shares=shares,
            patch_names=labels.patch_names, best_name="its mix" if shares.any() else "best mix",
        )  # fmt: skip
    reach = 2.5 * V[:, best].max() or variance.max()
    axes = risk_axes(np.array([reach]), np.r_[M[:, best], reach / 2.5])
    close = picture.panel("close", *axes, "Close-up of both frontiers")
    draw_zero_growth(close)
    for i, color in enumerate(map(labels.color, range(2))):
        labels.curve(close, i, V[i], M[i], width=2.6, showlegend=True)
        close.points(V[i, best], M[i, best], color, symbol="star", size=15, name="best mix")
    return picture


def _told_of(data: Data) -> int:
    """The species that the page opens on: the first, unless only the second is lost."""
    return int(np.argmin(data.summary["persists"]))


def _verdict(model: PatchModel, data: Data) -> Verdict:
    labels, summary, arrays = labels_of(data), data.summary, data.arrays
    if not all(summary["persists"]):
        some = any(summary["persists"])
        who = f"{called(labels, _told_of(data))} cannot" if some else "neither species can"
        sentence = f"{who} persist: even the best mix of patches shrinks in the long run."
        M, V = (summary[key][_told_of(data)][1] for key in ("frontier_M", "frontier_V"))
        parts = (
            ("Return of its best mix", M, f"frontier_M[{_told_of(data)}][1]"),
            ("Cost of swings", V / 2, f"frontier_V[{_told_of(data)}][1]"),
            ("Long-run growth", M - V / 2, f"invasion_rate[{_told_of(data)}]"),
        )
        numbers: list[tuple[str, ...]] = [
            (label, rounded(round(x, 12), 2), key) for label, x, key in parts
        ]
        advice = model.rescue if some else model.remedy
        return Verdict(f"{capitalised(sentence)} {advice}", numbers, outcome="persists")
    M, V = summary["frontier_M"][0][1], summary["frontier_V"][0][1]
    alone = float(arrays["strategy"][0] @ arrays["variance"][0])
    if (arrays["mu"][0] - arrays["variance"][0] / 2).max() < -BALANCED:
        sentence = (
            "By spreading out. Species 1 would dwindle in any one crowded patch, but its mix has "
            f"{percent(1 - V / alone)} less risk, and holds its own."
        )
    else:
        sentence = (
            "Species 1 gains nothing by spreading its risk here: a single patch breaks even by "
            "itself."
        )
    numbers = [
        ("Risk in one patch", rounded(alone), "V_alone"),
        ("Risk of its mix", rounded(round(V, 12)), "frontier_V[0][1]"),
        ("Return of its mix", rounded(round(M, 12)), "frontier_M[0][1]"),
    ]
    return Verdict(sentence, numbers, outcome="persists", derived={"V_alone": alone})


def _table(_: Values, data: Data) -> dict[str, Any]:
    labels, arrays = labels_of(data), data.arrays
    points = [f"patch {l + 1}" for l in range(labels.k)] + ["frontier"] * _THETA.size
    return {
        "species": [name for name in labels.species for _ in points],
        "point": points * len(labels.species),
        "variance": np.hstack([arrays["variance"], arrays["V"]]),
        "mean": np.hstack([arrays["mu"], arrays["M"]]),
    }
