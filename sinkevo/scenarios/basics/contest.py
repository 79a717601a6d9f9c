"""One mutant's fate among one kind of resident, beside the food that each beak can use."""

import math

import numpy as np
from numpy.typing import ArrayLike

from sinkevo._numerals import rounded
from sinkevo.declaration import Change, Click, Data, Values, Verdict, View
from sinkevo.models.basics.beaks import BEAKS, SPAN
from sinkevo.numerics.arrays import Floats
from sinkevo.plots import Axis, Panel, Picture
from sinkevo.plots.pip import mark_mutant
from sinkevo.plots.theme import MUTANT, MUTED, PREY, tint, wash
from sinkevo.scenarios.basics.finches import BEAK, model, pair
from sinkevo.views import invasibility

FIRST_SHARE = 0.01
_LENGTHS = (50, 100, 200, 500, 1000, 2000)  # Generations: a run takes the first that is enough.
_E_FOLDS = 11  # Enough for a mutant to rise from FIRST_SHARE and the residents to go.
_OUTCOMES = {
    "takes over": "spreads and replaces the residents. It is the new resident",
    "coexists": "spreads, but so would the residents if they were rare. The two live side by side",
    "dies out": "dies out, and the residents stay as they were",
    "is neutral": "does exactly as well as the residents, so it neither spreads nor goes",
}


def run(p: Values) -> Data:
    finches, (resident, mutant) = model(p), pair(p)
    there, back = float(finches.fitness(resident, mutant)), float(finches.fitness(mutant, resident))
    outcome = invasibility.fate(there)
    if outcome == "invades":
        outcome = "coexists" if invasibility.fate(back) == "invades" else "takes over"
    length = next((n for n in _LENGTHS if n * abs(there) > _E_FOLDS), _LENGTHS[-1])
    residents, mutants = finches.contest(resident, mutant, FIRST_SHARE, length).T
    summary = {
        "invasion_exponent": there,
        "outcome": outcome,
        "capacity": finches.capacity(pair(p)).tolist(),
        "end": [residents[-1], mutants[-1]],
    }
    arrays = {"generation": np.arange(length + 1), "residents": residents, "mutants": mutants}
    return Data(summary, arrays)


def shares(data: Data) -> tuple[Floats, Floats]:
    """The generations of a run, and the mutants' share in each."""
    times, residents, mutants = data.arrays.values()
    return times, mutants / (residents + mutants)


def draw(p: Values, data: Data) -> Picture:
    picture = Picture("food birds", widths=(2, 3), main=("food", "birds"))
    food = model(p).capacity(BEAKS)
    top = (0, 1.15 * food.max())
    generations = Axis("Generation", (0, data.arrays["generation"][-1]))
    title = f"{FIRST_SHARE:.0%} of the birds are mutants at first"
    _draw_birds(picture.panel("birds", generations, Axis("Birds", top), title), data)
    fed = Axis("Birds it can feed", top)
    panel = picture.panel("food", Axis(BEAK.name, SPAN), fed, "The seeds that each beak can use")
    panel.band(BEAKS, 0, food, tint(MUTED, 0.1))
    panel.line(BEAKS, food, MUTED, name="birds fed")
    resident, mutant = zip(pair(p), data.summary["capacity"], strict=True)
    panel.points(*resident, PREY, name="residents", size=15, cliponaxis=False)
    mark_mutant(panel, *mutant)
    panel.name_point("<b>residents</b>", *resident, PREY)
    panel.name_point("<b>mutant</b>", *mutant, wash(MUTANT, 1.2))
    return picture


def _draw_birds(panel: Panel, data: Data) -> None:
    times = data.arrays["generation"]
    for name, color, dash in (("residents", PREY, "solid"), ("mutants", MUTANT, "dash")):
        birds = data.arrays[name]
        panel.line(times, birds, color, name=name, width=3.4, dash=dash, cliponaxis=False)
        way = -1 if birds[-1] > birds[0] else 1  # Each is named where it is commonest.
        panel.name_curve(f"<b>{name}</b>", times[::way], birds[::way], color)


def story(p: Values, outcome: str) -> str:
    resident, mutant = map(rounded, pair(p))
    return f"Among {resident} mm beaks, a rare {mutant} mm mutant {_OUTCOMES[outcome]}."


def _warning(data: Data) -> str:
    """Where being different is costly, FIRST_SHARE may already be too common to count as rare."""
    _, share = shares(data)
    if data.summary["outcome"] == "dies out" and share[-1] > share[0]:
        return "This run starts with enough mutants to protect one another. Fewer would die out."
    return ""


def verdict(p: Values, data: Data) -> Verdict:
    ends = [
        (f"{name.capitalize()} at the end", f"{data.arrays[name][-1]:,.0f}", f"end[{i}]")
        for i, name in enumerate(("residents", "mutants"))
    ]
    growth = (
        "Its growth while rare",
        f"× {rounded(math.exp(data.summary['invasion_exponent']), 4)}",
        "invasion_exponent",
    )
    return Verdict(story(p, data.summary["outcome"]), [growth, *ends], _warning(data), "outcome")


def table(p: Values, data: Data) -> dict[str, ArrayLike]:
    return dict(data.arrays)


def beak_at(place: float) -> float:
    """A click, as a stop of the sliders."""
    return min(max(round(place, 1), SPAN[0]), SPAN[1])


def choose(p: Values, click: Click) -> Change:
    return Change({"mutant": beak_at(click.x)}) if click.panel == "food" else Change(hint=_HINT)


_HINT = "Click the grey curve to try another mutant."
VIEW = View(
    name="mutant",
    title="One mutant",
    key=("resident", "mutant"),
    more=("a", "c"),
    compute=lambda p, work: run(p),
    draw=draw,
    verdict=verdict,
    table=table,
    hint=_HINT,
    on_click=choose,
)
