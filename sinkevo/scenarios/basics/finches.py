"""The invasion-plots page's parameters and presets, and the trait as its pictures name it."""

from sinkevo.declaration import Choice, Number, Numbers, Preset, Rule, Values
from sinkevo.models.basics.beaks import SPAN, Finches
from sinkevo.views.invasibility import Trait

BEAK = Trait(name="Beak (mm)", span=SPAN, more="bigger", less="smaller")
MOST_TRIED = 40  # Of pairs, and of columns.

FOOD = Number(
    name="a", meaning="Gain from a middling beak", symbol="a", default=0.8,
    slider=(-0.9, 0.9), step=0.05, limits=(-2, 0.95),
)  # fmt: skip
RARITY = Number(
    name="c", meaning="Gain from being different", symbol="c", default=0,
    slider=(-2, 3), step=0.05, limits=(-3, 10),
)  # fmt: skip
PARAMETERS = (
    Number(
        name="resident", meaning="Residents' beak (mm)", default=8,
        slider=SPAN, step=0.1, limits=SPAN,
    ),
    Number(
        name="mutant", meaning="Mutant's beak (mm)", default=9,
        slider=SPAN, step=0.1, limits=SPAN,
    ),
    FOOD,
    RARITY,
    Choice(
        name="click", meaning="A click tries", default="pair",
        options={"pair": "One mutant", "column": "A column of mutants"},
    ),
    Numbers(
        name="pairs", meaning="Residents and mutants tried", default=(), control=False,
        limits=SPAN, count=(0, 2 * MOST_TRIED),
    ),
    Numbers(
        name="columns", meaning="Residents tried against every mutant", default=(), control=False,
        limits=SPAN, count=(0, MOST_TRIED),
    ),
    Number(
        name="t_end", meaning="Generations", default=4000,
        slider=(500, 8000), log=True, integer=True, limits=(10, 20_000),
    ),
)  # fmt: skip
RULES = (
    Rule(
        ("pairs",),
        lambda p: (
            "The list of pairs must give a mutant after each resident."
            if len(p["pairs"]) % 2
            else None
        ),
    ),
)
PRESETS = (
    Preset("first", "A first experiment", "mutant"),
    Preset("ess", "An ESS", "pip", {"resident": 7, "mutant": 8}),
    Preset("branching", "A branching point", "pip", {"c": 1.5, "resident": 7, "mutant": 13}),
    Preset("repeller", "A repeller", "pip", {"a": -0.8, "resident": 10.5, "mutant": 12.5}),
    Preset(
        "eden", "A Garden of Eden", "pip", {"a": -0.8, "c": -1.6, "resident": 10.5, "mutant": 11}
    ),
)


def model(p: Values) -> Finches:
    return Finches(p["a"], p["c"])


def pair(p: Values) -> tuple[float, float]:
    return p["resident"], p["mutant"]
