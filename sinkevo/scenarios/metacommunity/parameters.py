"""The page's parameters and presets. Defaults are those of fig. 1B."""

from sinkevo.declaration import Choice, Numbers, Preset, Values, linear, logarithmic, ordered
from sinkevo.models.metacommunity.equations import Community
from sinkevo.models.species import Species
from sinkevo.scenarios.metacommunity import zoom

ATTACK_LIMITS, RATE_LIMITS, RATIO_LIMITS = (1e-4, 1e4), (1e-9, 1e9), (1e-12, 1e12)
ATTACK_SLIDER = (0.05, 100)
_EXTINCTIONS = (0.001, 0.2), (1e-6, 100)  # Slider and limits.

ATTACK = logarithmic("a", "Attack rate", "a", 1, ATTACK_SLIDER, ATTACK_LIMITS)
_A_MIN = logarithmic("a_min", "Lowest attack rate", "a_{min}", 0.3, ATTACK_SLIDER, ATTACK_LIMITS)
_A_MAX = logarithmic("a_max", "Highest attack rate", "a_{max}", 15, ATTACK_SLIDER, ATTACK_LIMITS)
_AXES = {"mu_iso": "Extinction, lone patch", "a": "Attack rate"}

PARAMETERS = (
    Choice(
        name="species", meaning="Who evolves", default="prey",
        options={"prey": "Prey", "predator": "Predator"},
    ),
    ATTACK,
    logarithmic("gamma_x", "Prey dispersal", "γ_x", 2, (0.01, 10), RATE_LIMITS),
    logarithmic("gamma_y", "Predator dispersal", "γ_y", 20, (0.1, 100), RATE_LIMITS),
    logarithmic("mutant_ratio", "Mutant's rate ÷ resident's", "", 0.9, (0.01, 100), RATIO_LIMITS),
    logarithmic("alpha", "Prey settling chance", "α", 0.01, (0.001, 0.5), (1e-6, 1)),
    logarithmic("beta", "Predator settling chance", "β", 0.01, (0.001, 0.5), (1e-6, 1)),
    linear("z_x", "Prey fragility", "z_x", 1, (0, 1.5), (0, 5)),
    Numbers(
        name="z_x_list", meaning="Prey fragilities", symbol="z_x",
        default=(0.8, 1, 1.1, 1.2), count=(1, 6), limits=(0, 5),
    ),
    linear("z_y", "Predator fragility", "z_y", 0.035, (0, 1), (0, 5), step=0.005),
    logarithmic("e_R_min", "Full patch's extinction rate", "e_{R,min}", 0.01, *_EXTINCTIONS),
    logarithmic("e_P_min", "Least predator extinction", "e_{P,min}", 0.01, *_EXTINCTIONS),
    linear("r", "Prey growth rate", "r", 5, (1, 20), (0.01, 1000)),
    logarithmic("K", "Prey capacity of a patch", "K", 200, (20, 1000), (1, 1e6)),
    linear("q", "Births per prey eaten", "q", 0.45, (0.1, 1), (1e-3, 10), step=0.01),
    logarithmic("m", "Predator death rate", "m", 0.3, (0.05, 2), (1e-4, 100)),
    _A_MIN,
    _A_MAX,
    Choice(
        name="occupancy_axis", meaning="Plot against", default="mu",
        options={"mu": "Extinction, real patch"} | _AXES,
    ),
    Choice(name="ess_axis", meaning="Plot against", default="mu_iso", options=_AXES),
    zoom.WINDOW,
)  # fmt: skip

# What every view uses, besides a, the two dispersal rates and z_x.
CONSTANTS = ("alpha", "beta", "e_R_min", "e_P_min", "z_y", "r", "K", "q", "m")


RULES = (ordered(_A_MIN, _A_MAX), zoom.RULE)

_FIG3 = {"gamma_x": 0.5, "z_x": 0.1, "z_x_list": (0.01, 0.08, 0.1, 0.15)}

PRESETS = (
    Preset("fig1b", "Prey of four kinds (Fig. 1B)", "ess"),
    Preset("hump", "Ever deadlier predators", "ess", {
        "z_x_list": (1,), "ess_axis": "a", "occupancy_axis": "a", "mutant_ratio": 0.1,
    }),
    Preset("fig1a", "The predator evolves (Fig. 1A)", "ess", {
        "species": "predator", "r": 10, "q": 0.75, "m": 0.25, "a": 2, "gamma_y": 2, "alpha": 0.1,
        "beta": 0.1, "z_x": 0.7, "z_y": 0.025, "a_min": 0.5, "a_max": 100,
        "z_x_list": (0.4, 0.6, 0.7, 0.8, 0.9),
    }),
    Preset("fig2", "A predator overhunts (Fig. 2)", "occupancy", {
        "gamma_y": 10, "alpha": 0.008, "beta": 0.1, "z_x": 0.6, "e_R_min": 0.05, "e_P_min": 0.001,
        "a_min": 0.15, "a_max": 10, "z_x_list": (0.6,),
    }),
    Preset("fig3", "Hardy prey (Fig. 3)", "ess", _FIG3),
    Preset("fig3_wide", "Hardy prey, fiercer attacks", "ess", _FIG3 | {"a_max": 60}),
    Preset("fig4", "Both evolve (Fig. 4)", "coevolution", {
        "r": 10, "gamma_y": 3, "alpha": 0.001, "z_x": 0.8, "z_y": 0.025, "e_P_min": 0.001,
        "a_min": 0.05, "a_max": 20, "z_x_list": (0.4, 0.8, 1.2),
    }),
    Preset("bistable", "Two ends for evolution", "pip", {
        "r": 1.4, "K": 990, "q": 0.42, "m": 0.27, "a": 50, "gamma_x": 0.2, "alpha": 0.0013,
        "beta": 0.12, "z_x": 0.25, "z_y": 0.12, "e_R_min": 0.0015, "e_P_min": 0.012,
        "a_min": 1, "a_max": 100, "z_x_list": (0.25,),
    }),
)  # fmt: skip


def community(p: Values, **changes: float) -> Community:
    """A dispersal rate that the view does not use, because it evolves, is left at 0."""
    values = {"gamma_x": 0.0, "gamma_y": 0.0, **p, **changes}
    return Community(*(float(values[name]) for name in Community._fields))


def own_rate(p: Values) -> str:
    return "gamma_x" if p["species"] == "prey" else "gamma_y"


def focus(p: Values) -> Species:
    return Species[p["species"].upper()]
