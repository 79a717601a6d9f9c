"""Long-run growth against the split (figs 1 and 2a), beside the arithmetic mean."""

import numpy as np

from sinkevo._numerals import percent
from sinkevo.declaration import Action, Change, Data, Values, Verdict, View, Work
from sinkevo.models.bet_hedging import ricker
from sinkevo.plots import Axis, Panel, Picture, steady
from sinkevo.plots.theme import INK, MUTED, wash
from sinkevo.scenarios.bet_hedging import common
from sinkevo.scenarios.bet_hedging.common import MIXED, RISKY, STEADY, fate, times
from sinkevo.scenarios.bet_hedging.parameters import habitats

_SHARES = np.sin(np.linspace(0, np.pi / 2, 161)) ** 2  # Dense at the ends, where G can be steep.
_YEARS = 15  # In the sample of each habitat's yields.
_BARS = (
    "in a good year",
    "in a catastrophe",
    "plain (arithmetic) average",
    "<b>long run (geometric)</b>",
)


def compute(p: Values, work: Work) -> Data:
    model = habitats(p)
    f_opt = model.best_share()
    f_low, f_high = model.persisting_shares() or (None, None)
    G_0, G_1 = model.growth(0), model.growth(1)
    summary = {
        "f_opt": f_opt,
        "G_opt": model.growth(f_opt),
        "G_f": model.growth(p["f"]),
        "G_0": G_0,
        "G_1": G_1,
        "persists": f_low is not None,
        "f_low": f_low,
        "f_high": f_high,
        "both_sinks": G_0 < 1 and G_1 < 1,
    }
    shares = np.union1d(_SHARES, (f_opt, p["f"]))
    G, mean = model.growth_curves(shares)
    arrays = {"f": shares, "G": G, "arithmetic_growth": mean}
    bad, good = model.yields(p["f"])
    return Data(
        summary, arrays, {"bad": bad, "good": good, "mean": model.arithmetic_growth(p["f"])}
    )


def draw(p: Values, data: Data) -> Picture:
    picture = Picture("share years / share habitats", widths=(1.7, 1), heights=(1.25, 1))
    growth = Axis("Growth factor per generation", steady(0, 1.25 * max(data.summary["G_opt"], 1.3)))
    _draw_curve(picture.panel("share", common.SHARE_AXIS, growth, "Every possible split"), p, data)
    picture.in_detail(_draw_years, picture, p, data)
    return picture


def _draw_years(picture: Picture, p: Values, data: Data) -> None:
    yields = Axis("Young per parent", steady(0, 1.1 * max(p["mS_b"], p["mS_c"], 1)))
    kinds = Axis("", (0.6 - len(_BARS), 0.8), settings={"visible": False})
    title = f"Your split: {percent(p['f'])} in the risky habitat"
    _draw_bars(picture.panel("years", yields, kinds, title), data)
    years = Axis("Year", (0.4, _YEARS + 0.6))
    _draw_habitats(picture.panel("habitats", years, yields, "Each habitat, year by year"), p)


def _draw_curve(panel: Panel, p: Values, data: Data) -> None:
    s, (f, G, mean) = data.summary, data.arrays.values()
    common.shade_persistence(panel, data)
    panel.level(1, "break<br>even")
    panel.line(f, mean, MUTED, name="plain average", dash="dash", width=1.6)
    panel.line(f, G, MIXED, name="long-run growth", width=3.4)
    common.mark_splits(panel, (p["f"], s["G_f"]), (s["f_opt"], s["G_opt"]), "best long-run growth")
    panel.mark("steady only", 0, s["G_0"], STEADY, sides=common.BELOW, symbol="square")
    panel.mark("risky only", 1, s["G_1"], RISKY, sides=common.BELOW, symbol="diamond", size=12)
    apart = mean - G > 0.06 * panel.y.range[1]
    if apart.any():
        panel.name_curve("plain average", f[apart], mean[apart], MUTED, sides=common.ABOVE)


def _draw_bars(panel: Panel, data: Data) -> None:
    """Lying down, with names above them, so that no width of screen makes the names collide."""
    lengths = [data.facts["good"], data.facts["bad"], data.facts["mean"], data.summary["G_f"]]
    colors = [wash(MUTED, 0.3), wash(MUTED, 0.3), wash(MUTED, 0.65), MIXED]
    rows = [-row for row in range(len(_BARS))]
    bars = {"type": "bar", "orientation": "h", "width": 0.4, "hoverinfo": "skip"}
    panel.add(x=lengths, y=rows, marker={"color": colors}, **bars)
    panel.vline(1, INK)
    for row, name, length in zip(rows, _BARS, lengths, strict=True):
        panel.label(0, row + 0.2, name, side="above right", backed=True, xshift=0, yshift=0)
        side = "right" if panel.x.fraction(length) < 0.72 else "left"
        panel.label(length, row, f"<b>{times(length)}</b>", side=side, backed=True)


def _draw_habitats(panel: Panel, p: Values) -> None:
    years, struck = np.arange(1, _YEARS + 1), ricker.catastrophes(p["p"], _YEARS)
    risky = np.where(struck, p["mS_a"], p["mS_b"])
    panel.add(type="bar", x=years, y=risky, marker={"color": wash(RISKY, 0.4)}, hoverinfo="skip")
    panel.level(1, "break even")
    panel.level(p["mS_c"], "<b>steady</b>", STEADY, dash="solid", width=3)
    panel.tag(p["mS_b"], "<b>risky</b>", RISKY)
    if struck.any():
        panel.points(years[struck], risky[struck], RISKY, symbol="x", cliponaxis=False)
        panel.tag(p["mS_a"], "× catastrophe", RISKY)


def verdict(p: Values, data: Data) -> Verdict:
    s = data.summary
    yours = f"{percent(p['f'])} of offspring in the risky habitat, the population {fate(s['G_f'])}"
    if not s["persists"]:
        sentence = (
            f"No split works: even at the best one the population {fate(s['G_opt'])}. "
            + common.remedy(p)
        )
    elif s["G_f"] <= 1:
        sentence = f"With {yours}; move the share towards {percent(s['f_opt'])} and it grows."
    elif s["both_sinks"]:
        sentence = f"Each habitat alone is a sink, yet with {yours}."
    else:
        able = "risky" if s["G_1"] >= 1 else "steady"
        alone = "neither habitat is a sink" if min(s["G_0"], s["G_1"]) >= 1 else ""
        sentence = f"With {yours}; here {alone or f'the {able} habitat is not a sink'}."
    numbers = (
        ("Steady only", times(s["G_0"]), "G_0"),
        ("Risky only", times(s["G_1"]), "G_1"),
        (f"Best split, {percent(s['f_opt'])}", times(s["G_opt"]), "G_opt"),
        ("Splits that persist", common.persisting_range(data), "f_low", "f_high"),
    )
    return Verdict(sentence, numbers, outcome="G_f")


VIEW = View(
    name="growth",
    title="The best split",
    key=("f", "p", "mS_b", "mS_c"),
    more=("mS_a",),
    compute=compute,
    draw=draw,
    verdict=verdict,
    hint=common.SHARE_HINT,
    on_click=common.choose_share,
    actions=(Action("Use the best split", lambda p: Change({"f": habitats(p).best_share()})),),
)
