"""Try to invade: the student sets a mutant's use of one patch, and sees its growth rate."""

from typing import Any

import numpy as np

from sinkevo._numerals import percent, rounded
from sinkevo.declaration import Action, Change, Click, Data, Values, Verdict, View, Work
from sinkevo.models.patch_selection.coess import BALANCED, coess, ideal_free
from sinkevo.models.patch_selection.mutants import invasion_curves, reallocated
from sinkevo.plots import Axis, Picture, steady
from sinkevo.plots.axes import percent_axis
from sinkevo.plots.patch_bars import Rows
from sinkevo.plots.patches import Labels, shortened
from sinkevo.plots.theme import INK, INVADES, INVADES_AREA, MUTED, tint
from sinkevo.scenarios.patch_selection.views.model import (
    PatchModel,
    by_species,
    called,
    labels_of,
    spoken,
    with_bars,
)

_SHARES = np.linspace(0, 1, 201)


def invade_view(model: PatchModel, *, patch: int | None = None) -> View:
    """Uses `parameters.INVASION`; with a fixed `patch`, all of them but the mutant's place."""

    def compute(p: Values, _: Work | None = None) -> Data:
        landscape = model.landscape(p)
        residents = (coess if p["residents"] == "coess" else ideal_free)(landscape.community)
        k = residents.p.shape[1]
        chosen = _patch_at(p["mutant_place"], k) if patch is None else patch
        # An absent species is tried from its best strategy. One patch leaves no choice.
        start = np.where(residents.persists[:, None], residents.p, residents.best_reply)
        mutant = reallocated(start, chosen, p["mutant_share"]) if k > 1 else start
        rate = residents.growth_of(mutant)
        curves = (
            invasion_curves(residents, start, chosen, _SHARES)
            if k > 1
            else np.outer(rate, np.ones(_SHARES.size))
        )
        summary = {
            "persists": residents.persists,
            "mutant_patch": chosen + 1,
            "mutant_growth": rate,
            "invades": rate > BALANCED,
        }
        arrays = {"resident": residents.strategy, "mutant": mutant, "curves": curves}
        return Data(summary, arrays, landscape.facts)

    def on_click(p: Values, click: Click) -> Change:
        if click.panel == "growth":
            return Change({"mutant_share": round(min(max(click.x, 0.0), 1.0), 2)})
        rows = _rows(compute(p))
        k, share = rows.labels.k, round(rows.share_at(click.y), 2)
        clicked = min(max(round(click.x), 1), k) - 1
        if patch is not None:
            return Change({"mutant_share": share if clicked == patch else round(1 - share, 2)})
        return Change({"mutant_share": share, "mutant_place": _place(clicked, k)})

    def next_patch(p: Values) -> Change:
        k = model.landscape(p).community.b.shape[1]
        return Change({"mutant_place": _place(_patch_at(p["mutant_place"], k) + 1, k)})

    free = patch is None
    return View(
        name="invade",
        title="Try to invade",
        **model.controls("mutant_share", "residents", more=("mutant_place",) * free),
        compute=compute,
        draw=lambda p, data: _draw(p, data, main=("growth", "use") if free else ("growth",)),
        verdict=_verdict,
        table=_table,
        hint=f"Click {'a bar to choose its patch and' if free else 'to set'} the mutant's share.",
        on_click=on_click,
        actions=(Action("Next patch", next_patch),) * free,
    )


def _patch_at(place: float, k: int) -> int:
    return min(int(place * k), k - 1)


def _place(patch: int, k: int) -> float:
    """The `mutant_place` of a patch; the first follows the last."""
    return round((patch % k + 0.5) / k, 4)


def _patch_name(labels: Labels, data: Data) -> str:
    number = data.summary["mutant_patch"]
    name = labels.patches[number - 1] if labels.patches else f"patch {number}"
    return f"the {name}" if name in ("source", "sink") else spoken(name)


def _rows(data: Data) -> Rows:
    return Rows.holding(labels_of(data), np.maximum(data.arrays["resident"], data.arrays["mutant"]))


def _draw(p: Values, data: Data, main: tuple[str, ...]) -> Picture:
    labels, arrays = labels_of(data), data.arrays
    chosen = data.summary["mutant_patch"] - 1
    picture = Picture("use growth", main=main)

    curves = arrays["curves"]
    low, high = steady(min(curves.min(), -1e-3), max(curves.max(), 0))
    high = max(high, -0.2 * low)
    where = shortened(_patch_name(labels, data), 24)
    panel = picture.panel(
        "growth",
        percent_axis(f"Mutant's share in {where}", (-0.02, 1.02)),
        Axis("Long-term growth rate", (low - 0.08 * (high - low), high)),
        "Growth of a rare mutant",
    )
    panel.band(panel.x.range, 0, high, tint(INVADES_AREA, 0.45))
    panel.band(panel.x.range, panel.y.range[0], 0, tint(MUTED, 0.1))
    panel.hline(0, INK, dash="solid", width=1)
    panel.vline(p["mutant_share"], INK)
    clear = float(p["mutant_share"] < 0.5)  # The side away from the mutant's line.
    panel.note("mutant invades", clear, 1, color=INVADES)
    panel.note("mutant dies out", clear, 0, color=MUTED, backed=True)
    for i, curve in enumerate(curves):
        labels.curve(panel, i, _SHARES, curve)
        panel.tag(curve[-1], labels.name(i), labels.color(i))
    for i, rate in enumerate(data.summary["mutant_growth"]):
        mark: dict[str, Any] = {"symbol": labels.symbol(i), "size": 13, "showlegend": i == 0}
        if data.summary["persists"][i]:
            share = arrays["resident"][i, chosen]
            panel.points(share, 0, labels.color(i), hollow=True, name="residents", **mark)
        panel.points(p["mutant_share"], rate, labels.color(i), name="your mutant", **mark)

    rows = _rows(data)
    panel = picture.panel("use", labels.axis(), rows.axis(), "Mutant (narrow bars) and residents")
    panel.vspan(chosen + 0.5, chosen + 1.5, tint(MUTED, 0.16))
    rows.compare(panel, arrays["mutant"], arrays["resident"], "residents")
    for floor in rows.floors[~np.array(data.summary["persists"])]:
        panel.label(labels.k + 0.6, floor + 0.6, "no residents", MUTED, backed=True)
    return picture


def _verdict(p: Values, data: Data) -> Verdict:
    labels, rates = labels_of(data), np.array(data.summary["mutant_growth"])
    best = int(rates.argmax())
    place = _patch_name(labels, data)
    setting = (
        f"Keeping {percent(p['mutant_share'])} in {place}" if labels.k > 1 else "In a single patch"
    )
    if rates[best] > BALANCED:
        fate = "so they can be beaten" if data.summary["persists"][best] else "and have died out"
        cause = f"its residents ignore bad years, {fate}"
        sentence = f"{setting}, a mutant of {called(labels, best)} invades: {cause}."
    else:
        fate = "the best merely breaks even" if rates[best] >= -BALANCED else "each one dies out"
        sentence = f"{setting}, no mutant beats the residents: {fate}."
    fastest = {i: rounded(round(rates[i], 9)) for i in sorted(np.argsort(-rates)[:3])}
    numbers = by_species(labels, "Mutant's growth", fastest, "mutant_growth")
    if rates.size == 1:
        share = data.arrays["resident"][0, data.summary["mutant_patch"] - 1]
        numbers.append(("Residents' share there", percent(share)))
    return Verdict(sentence, numbers, outcome="invades")


def _table(_: Values, data: Data) -> dict[str, Any]:
    labels, arrays = labels_of(data), data.arrays
    curves = {
        "species": [name for name in labels.species for _ in _SHARES],
        "mutant_share": np.tile(_SHARES, len(labels.species)),
        "mutant_growth": arrays["curves"].ravel(),
    }
    return with_bars(curves, labels, mutant=arrays["mutant"], residents=arrays["resident"])
