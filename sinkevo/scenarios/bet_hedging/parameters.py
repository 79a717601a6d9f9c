"""The page's parameters and presets. Defaults are those of fig. 2."""

from sinkevo.declaration import Preset, Values, linear, logarithmic, ordered
from sinkevo.models.bet_hedging.equations import Habitats
from sinkevo.views.watch import SEED

RISK = linear("p", "Chance of catastrophe", "p", 1 / 3, (0, 1), (0, 1), step=0.01)
_BAD_YIELD = linear("mS_a", "Risky yield, catastrophe", "mS_a", 0.005, (0, 1), (0, 1e4), step=0.005)
_GOOD_YIELD = logarithmic("mS_b", "Risky yield, good year", "mS_b", 5, (1, 20), (1e-6, 1e4))

PARAMETERS = (
    linear("f", "Share in risky habitat", "f", 0.6, (0, 1), (0, 1), step=0.01),
    RISK,
    _GOOD_YIELD,
    _BAD_YIELD,
    linear("mS_c", "Steady yield, every year", "mS_c", 0.7, (0.05, 1.5), (1e-6, 1e4), step=0.01),
    logarithmic("m", "Offspring per parent", "m", 100, (20, 1000), (1e-6, 1e9)),
    logarithmic("t_end", "Generations", "T", 200, (10, 2000), (1, 100_000), integer=True),
    SEED,
)

RULES = (ordered(_BAD_YIELD, _GOOD_YIELD, strict=False),)

PRESETS = (
    Preset("fig2", "Two sinks (Fig. 2)", "growth"),
    Preset(
        "fig1",
        "A butterfly's 100 eggs (Fig. 1)",
        "growth",
        {"mS_a": 0, "mS_b": 1.6, "mS_c": 0.8, "p": 0.1, "f": 0.8},
    ),
    Preset("fig2a", "The best split (Fig. 2a)", "growth"),
    Preset("fig2b", "Rising risk (Fig. 2b)", "risk"),
    Preset("fig3", "With crowding (Fig. 3)", "density"),
)


def habitats(p: Values) -> Habitats:
    return Habitats(p["mS_a"], p["mS_b"], p["mS_c"], p["p"])
