"""The sources-and-sinks page: where the birds live, and whether choosing the sink pays."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from sinkevo._numerals import percent, rounded
from sinkevo.declaration import Choice, Data, Number, Preset, Values, Verdict, View, Work
from sinkevo.models.basics.equations import Habitats
from sinkevo.numerics.arrays import Floats
from sinkevo.plots import Axis, Panel, Picture, steady
from sinkevo.plots.theme import INK, MUTANT, PREY, SINK, SOURCE, wash
from sinkevo.views import watch

FOUNDERS = 10

SITES = Number(
    name="K", meaning="Nest sites in the source", symbol="K", default=100,
    slider=(20, 400), step=10, integer=True, limits=(FOUNDERS, 100_000),
)  # fmt: skip
SOURCE_GROWTH = Number(
    name="lambda_1", meaning="Yearly growth, source", symbol="λ_1", default=1.4,
    slider=(1.05, 2), step=0.01, limits=(1.001, 10),
)  # fmt: skip
SINK_GROWTH = Number(
    name="lambda_2", meaning="Yearly growth, sink", symbol="λ_2", default=0.9,
    slider=(0, 0.99), step=0.01, limits=(0, 0.999),
)  # fmt: skip
PARAMETERS = (
    SOURCE_GROWTH,
    SINK_GROWTH,
    SITES,
    Choice(
        name="lost", meaning="Destroy midway", default="none",
        options={"none": "Nothing", "source": "The source", "sink": "The sink"},
    ),
    Number(
        name="f", meaning="How often volunteers go", symbol="f", default=0.5,
        slider=(0, 1), step=0.01, limits=(0, 1),
    ),
    Number(
        name="t_end", meaning="Years", default=100,
        slider=(5, 1000), log=True, integer=True, limits=(2, 5000),
    ),
)  # fmt: skip
PRESETS = (
    Preset("mild", "A mild sink", "numbers"),
    Preset("harsh", "A harsh sink", "numbers", {"lambda_2": 0.3}),
    Preset("lost", "The source is destroyed", "numbers", {"lost": "source", "destroy_at": 50}),
    Preset("volunteers", "Some birds choose the sink", "choice"),
)


def _model(p: Values) -> Habitats:
    return Habitats(p["K"], p["lambda_1"], p["lambda_2"])


def _year_of_loss(p: Values) -> int:
    return int(p["t_end"] // 2)


def _panel(picture: Picture, p: Values, most: float) -> Panel:
    return picture.panel("main", Axis("Year", (0, p["t_end"])), Axis("Birds", steady(0, most)))


def _birds(count: float) -> str:
    """Less than one bird is none, as it is for "dies out"."""
    return f"{count:,.0f}" if count >= 1 else "0"


def _table(p: Values, data: Data) -> dict[str, ArrayLike]:
    return {"year": np.arange(p["t_end"] + 1), **data.arrays}


def _count(p: Values, work: Work) -> Data:
    model, year = _model(p), _year_of_loss(p)
    later = {"source": replace(model, K=0), "sink": replace(model, lambda_2=0)}.get(
        p["lost"], model
    )
    before = model.run([0], [FOUNDERS], year)
    total = np.r_[before[:-1], later.run([0], before[-1], p["t_end"] - year)][:, 0]
    after = np.arange(total.size) >= year
    source = np.minimum(total, np.where(after, later.K, model.K))
    sink = np.where(after & (p["lost"] == "sink"), 0, total - source)  # With no sink they die.
    summary = {
        "source": model.K,
        "sink": model.sink_equilibrium,
        "sink_share": model.sink_equilibrium / (model.K + model.sink_equilibrium),
        "surplus": model.surplus,
        "end": [source[-1], sink[-1]],
    }
    return Data(summary, {"source": source, "sink": sink})


def _draw_numbers(p: Values, data: Data) -> Picture:
    source, total = data.arrays["source"], data.arrays["source"] + data.arrays["sink"]
    picture = Picture()
    panel = _panel(picture, p, 1.1 * max(total.max(), p["K"]))
    if p["lost"] != "none":
        year = _year_of_loss(p)
        panel.name_point(f"<b>{p['lost']} destroyed</b>", year, 0.97 * panel.y.range[1])
    _layer(panel, 0 * source, source, SOURCE, "source")
    _layer(panel, source, total, SINK, "sink")
    if p["lost"] != "none":
        panel.vline(year, INK, dash="dash")
    if p["lost"] != "source":
        panel.hline(p["K"], INK)
        panel.tag(p["K"], "source<br>is full")
    return picture


def _layer(panel: Panel, low: Floats, high: Floats, color: str, name: str) -> None:
    """The birds of one habitat, stacked on those below. The sink is the paler, for greyscale."""
    years = np.arange(low.size)
    panel.band(years, low, high, wash(color, 0.36 if color == SOURCE else 0.16))
    present = np.convolve(high > low, np.ones(3), "same") > 0
    panel.line(years, np.where(present, high, np.nan), color, name=f"top of the {name}")
    x, y = np.linspace(*panel.x.range, 80), np.linspace(*panel.y.range, 60)[:, None]
    inside = (np.interp(x, years, low) <= y) & (y < np.interp(x, years, high))
    panel.name_region(f"<b>birds in the {name}</b>", x, y[:, 0], inside, wash(color, 1.4))


def _numbers_verdict(p: Values, data: Data) -> Verdict:
    s, (source, sink) = data.summary, data.summary["end"]
    numbers = [("In the source", _birds(source), "end[0]"), ("In the sink", _birds(sink), "end[1]")]
    if p["lost"] == "source":
        fate = "dies out" if sink < 1 else f"is dying out, by {percent(1 - p['lambda_2'])} a year"
        return Verdict(f"Not without a source: once that is gone, the population {fate}.", numbers)
    if p["lost"] == "sink":
        return Verdict(
            "With no sink, birds that find no site die, but the source carries on as before.",
            numbers,
        )
    answer = "Yes: in the long run" if s["sink_share"] > 0.5 else "Not here: in the long run only"
    return Verdict(
        f"{answer} {percent(s['sink_share'])} of the birds live in the sink. It loses "
        f"{rounded(s['surplus'])} a year, and the source's surplus replaces them.",
        [(f"{label}, year {p['t_end']:,}", *rest) for label, *rest in numbers],
        outcome="sink_share",
    )


def _compete(p: Values, work: Work) -> Data:
    model = _model(p)
    half = (model.K + model.sink_equilibrium) / 2
    others, volunteers = model.run([0, p["f"]], [half, half], p["t_end"]).T
    summary = {
        "rare_growth": model.rare_growth(p["f"]),
        "volunteer_share": volunteers[-1] / (volunteers[-1] + others[-1]),
    }
    return Data(summary, {"others": others, "volunteers": volunteers})


def _draw_choice(p: Values, data: Data) -> Picture:
    picture = Picture()
    panel = _panel(picture, p, 2.2 * data.arrays["others"][0])
    years = np.arange(p["t_end"] + 1)
    for name, text, color, dash, sides in (
        ("others", "<b>always try the source first</b>", PREY, "solid", ("above", "above left")),
        ("volunteers", "<b>volunteers</b> for the sink", MUTANT, "dash", ("above right", "below")),
    ):
        birds, third = data.arrays[name], years.size // 3
        panel.line(years, birds, color, name=name, width=3.4, dash=dash)
        panel.name_curve(text, years[third:], birds[third:], color, sides=sides)
    return picture


def _choice_verdict(p: Values, data: Data) -> Verdict:
    s = data.summary
    left = "under 0.1%" if s["volunteer_share"] < 0.001 else percent(s["volunteer_share"])
    sentence = (
        "Birds do live in the sink, but choosing it does not pay: volunteers give up their "
        "chance of a site in the source, and their families dwindle."
        if p["f"]
        else "These volunteers never go, so the two kinds do equally well. Raise their chance."
    )
    numbers = (
        ("Volunteers at the start", "50%"),
        (f"In year {p['t_end']:,}", left, "volunteer_share"),
        ("Yearly loss once rare", f"{rounded(100 * (1 - s['rare_growth']), 2)}%", "rare_growth"),
    )
    return Verdict(sentence, numbers)


NUMBERS = View(
    name="numbers",
    title="The equations",
    group=watch.GROUP,
    key=("lambda_1", "lambda_2", "lost"),
    more=("K", "t_end"),
    compute=_count,
    draw=_draw_numbers,
    verdict=_numbers_verdict,
    table=_table,
)
CHOICE = View(
    name="choice",
    title="Does moving pay?",
    key=("f", "lambda_2", "t_end"),
    more=("lambda_1", "K"),
    compute=_compete,
    draw=_draw_choice,
    verdict=_choice_verdict,
    table=_table,
)
