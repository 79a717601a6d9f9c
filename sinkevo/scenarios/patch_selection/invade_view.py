"""Try to invade: the student sets a mutant's use of one patch, and sees its growth rate."""

from typing import Any

import numpy as np

from sinkevo.models.patch_selection.coess import BALANCED, coess, ideal_free
from sinkevo.models.patch_selection.mutants import invasion_curves, reallocated
from sinkevo.plots.panel import Axis, steady
from sinkevo.plots.patches import Cast, bars, share_axis, shortened, stacked_heights
from sinkevo.plots.picture import Picture
from sinkevo.plots.theme import GOLD, INK, MUTED, SYMBOLS, tint, wash
from sinkevo.scenarios.numerals import percent, rounded
from sinkevo.scenarios.parameter import Values
from sinkevo.scenarios.patch_selection.page import Page, called, cast_of, spoken
from sinkevo.scenarios.scenario import Change, Click, Verdict, View
from sinkevo.scenarios.work import Data, Work

_SHARES = np.linspace(0, 1, 201)


def invade_view(page: Page, *, patch: int | None = None) -> View:
    """Uses `parameters.INVASION`; with a fixed `patch`, all of them but the mutant's place."""

    def compute(p: Values, _: Work) -> Data:
        landscape = page.landscape(p)
        residents = (coess if p["residents"] == "coess" else ideal_free)(landscape.community)
        k = residents.p.shape[1]
        chosen = min(int(p["mutant_place"] * k), k - 1) if patch is None else patch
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
        k = page.landscape(p).community.b.shape[1]
        clicked = min(max(round(click.x), 1), k) - 1
        share = round(min(max(click.y, 0.0), 1.0), 2)
        if patch is not None:
            return Change({"mutant_share": share if clicked == patch else round(1 - share, 2)})
        return Change({"mutant_share": share, "mutant_place": round((clicked + 0.5) / k, 4)})

    own = ("mutant_share", *(["mutant_place"] if patch is None else []), "residents")
    return View(
        name="invade",
        title="Try to invade",
        **page.controls(*own),
        compute=compute,
        draw=_draw,
        verdict=_verdict,
        table=_table,
        hint="Click on the bars or the curves to set the mutant's share.",
        on_click=on_click,
    )


def _patch_name(cast: Cast, data: Data) -> str:
    number = data.summary["mutant_patch"]
    name = cast.patches[number - 1] if cast.patches else f"patch {number}"
    return f"the {name}" if name in ("source", "sink") else spoken(name)


def _draw(p: Values, data: Data) -> Picture:
    cast, arrays = cast_of(data), data.arrays
    n, chosen = len(cast.species), data.summary["mutant_patch"] - 1
    grid = " / ".join(f"use{i} growth" for i in range(n))
    picture = Picture(grid, heights=stacked_heights([1.1] + [1.0] * (n - 1)), barmode="overlay")

    curves = arrays["curves"]
    low, high = steady(min(curves.min(), -1e-3), max(curves.max(), 0))
    high = max(high, -0.2 * low)
    where = shortened(_patch_name(cast, data), 24)
    panel = picture.panel(
        "growth",
        Axis(f"Mutant's share in {where}", (-0.02, 1.02), settings={"tickformat": ".0%"}),
        Axis("Long-term growth rate", (low - 0.03 * (high - low), high)),
        "Growth of a rare mutant",
    )
    panel.band(panel.x.range, 0, high, tint(GOLD, 0.12))
    panel.hline(0, INK, dash="solid", width=1)
    panel.vline(p["mutant_share"])
    panel.note("mutant invades", 1, 1, color=GOLD)
    panel.note("mutant dies out", 0, 0, color=MUTED)
    for i, curve in enumerate(curves):
        cast.curve(panel, i, _SHARES, curve)
        panel.tag(curve[-1], cast.name(i), cast.color(i))
        if data.summary["persists"][i]:
            share = arrays["resident"][i, chosen]
            panel.points(share, 0, cast.color(i), symbol=SYMBOLS[i], hollow=True, name="residents")
        rate = data.summary["mutant_growth"][i]
        panel.points(
            p["mutant_share"], rate, cast.color(i), symbol=SYMBOLS[i], size=13, name="mutant"
        )

    up = share_axis("Share" if n <= 4 else "", np.maximum(arrays["resident"], arrays["mutant"]))
    for i in range(n):
        title = "Residents (pale) and mutant (dark)" if i == 0 else ""
        panel = picture.panel(f"use{i}", cast.axis(titled=i == n - 1), up, title)
        for who, width, strength in (("resident", 0.86, 0.3), ("mutant", 0.36, 1)):
            marker = {"color": wash(cast.color(i), strength), "line": {"width": 0}}
            hover = cast.hover(value="%{y:.1%}")
            bars(panel, cast.places, arrays[who][i], width, marker=marker, name=who, **hover)
        gone = "" if data.summary["persists"][i] else "<br>(absent)"
        panel.tag(up.range[1] / 2, f"<b>{cast.name(i)}</b>{gone}", cast.color(i))
    return picture


def _verdict(p: Values, data: Data) -> Verdict:
    cast, rates = cast_of(data), np.array(data.summary["mutant_growth"])
    best = int(rates.argmax())
    place = _patch_name(cast, data)
    setting = f"With {percent(p['mutant_share'])} in {place}" if cast.k > 1 else "In a single patch"
    if rates[best] > BALANCED:
        cause = "these residents ignore the noise, so they can be beaten"
        sentence = f"{setting}, a mutant of {called(cast, best)} invades: {cause}."
    else:
        level = np.flatnonzero(rates >= -BALANCED)
        who = "each" if level.size == rates.size > 1 else f"a mutant of {called(cast, best)}"
        detail = f"{who} just breaks even" if level.size else "each loses ground and dies out"
        sentence = f"{setting}, no mutant invades: {detail}."
    numbers = [
        (f"Growth of mutant {spoken(cast.species[i])}", rounded(round(rates[i], 9)))
        for i in sorted(np.argsort(-rates)[:3])
    ]
    if rates.size == 1:
        share = data.arrays["resident"][0, data.summary["mutant_patch"] - 1]
        numbers.append(("Residents' share there", percent(share)))
    return Verdict(sentence, numbers)


def _table(_: Values, data: Data) -> dict[str, Any]:
    species = cast_of(data).species
    return {
        "species": [name for name in species for _ in _SHARES],
        "mutant_share": np.tile(_SHARES, len(species)),
        "mutant_growth": data.arrays["curves"].ravel(),
    }
