"""The view `swings`: what good and bad years cost a family that stays in the source.

Each step multiplies a family by 1 + r dt ± sqrt(v dt), at the toss of a coin. So the average step
gains r dt, and nothing here assumes that the long run falls short of it by v/2 (eq. 5).
"""

import numpy as np

from sinkevo._numerals import rounded
from sinkevo.declaration import Data, Values, Verdict, View, Work
from sinkevo.plots import Axis, Picture
from sinkevo.plots.axes import powers_axis
from sinkevo.plots.theme import INK, MUTED, PREDATOR, PREY, tint
from sinkevo.views import watch

_YEARS, _FAMILIES, _DRAWN = 40, 4000, 14
_TOSSES = 10_000  # A year: enough that no step can take more than a family has.
_DECADE = np.log(10)


def compute(p: Values, work: Work) -> Data:
    r, v = p["r_source"], p["v_prey"]
    gain, loss = np.log1p(r / _TOSSES + np.array([1, -1]) * np.sqrt(v / _TOSSES))
    # The tosses of a year, by the normal limit of their binomial count.
    heads = _TOSSES / 2 + np.sqrt(_TOSSES) / 2 * _luck(p["seed"])
    logs = np.r_[np.zeros((1, _FAMILIES)), (heads * gain + (_TOSSES - heads) * loss).cumsum(axis=0)]
    typical = np.median(logs, axis=1)
    summary = {"typical_growth": typical[-1] / _YEARS, "shortfall": r - typical[-1] / _YEARS}
    return Data(summary, {"typical": typical / _DECADE, "families": logs[:, :_DRAWN].T / _DECADE})


def _luck(seed: int) -> np.ndarray:
    return np.random.default_rng(seed).standard_normal((_YEARS, _FAMILIES), dtype=np.float32)


def draw(p: Values, data: Data) -> Picture:
    years, typical = np.arange(_YEARS + 1), data.arrays["typical"]
    promised, picture = p["r_source"] * years / _DECADE, Picture()
    low, high = min(typical[-1] - 6, -15), max(promised[-1], 15)
    size = powers_axis("A family's size, relative to its start", low, high, ticks=7)
    panel = picture.panel("main", Axis("Year", (0, _YEARS)), size)
    panel.hline(0, MUTED)
    for family in data.arrays["families"]:
        panel.line(years, family, tint(PREY, 0.25), width=1)
    for curve, name, color, dash in (
        (promised, "if every year were average", INK, "dash"),
        (typical, "<b>the typical family</b>", PREY, "solid"),
    ):
        panel.line(years, curve, color, width=3, dash=dash)
        panel.name_curve(name, years[15:], curve[15:], color)
    if p["v_prey"]:
        at = _YEARS - 1
        panel.arrowheads(at, promised[at], at, typical[at], PREDATOR, shaft=2.5)
        middle = (promised[at] + typical[at]) / 2
        panel.name_point("<b>lost to the swings</b>", at, middle, PREDATOR, sides=("left",))
    return picture


def verdict(p: Values, data: Data) -> Verdict:
    growth, lost = (rounded(round(data.summary[key], 2)) for key in ("typical_growth", "shortfall"))
    sentence = (
        f"Growth averages {rounded(p['r_source'])} a year, yet the typical family's is {growth}. "
        "A bad year undoes more than an equally good one gives, and that costs half the variance."
        if p["v_prey"]
        else "With no good or bad years, every family grows at the average rate."
    )
    half = rounded(p["v_prey"] / 2)
    return Verdict(sentence, [("Growth lost", lost, "shortfall"), ("Half the variance", half)])


VIEW = View(
    name="swings",
    title="What bad years cost",
    group=watch.GROUP,
    key=("v_prey", "r_source"),
    more=("seed",),
    compute=compute,
    draw=draw,
    verdict=verdict,
    table=lambda p, data: {"year": np.arange(_YEARS + 1), "log10_typical": data.arrays["typical"]},
)
