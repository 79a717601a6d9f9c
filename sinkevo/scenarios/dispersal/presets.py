"""The settings of the paper's figures, and a few that show what it leaves out."""

from sinkevo.declaration import Preset


def _axis(axis: str, swept: str, low: float, high: float, count: int) -> dict[str, object]:
    return {f"{axis}_param": swept, f"{axis}_min": low, f"{axis}_max": high, f"{axis}_n": count}


_COMMON: dict[str, object] = {"d1": 0.5, "b2": 0.4, "a": 0.1, "theta": 0.3}
_FIG1A = _COMMON | {
    "b1": 4, "d2": 0.75, "K1": 5000, "h": 0.05, "delta1": 0.1, "delta2": 0.5, "rate_max": 0.5,
}  # fmt: skip
_FIG1C = _FIG1A | {"d2": 0.5}
_FIG2 = _FIG1C | {"h": 0.03, "t_end": 50000}
_FIG3 = _FIG1C | {"b1": 5, "K1": 1500, "h": 0.04, "delta1": 0.5, "rate_max": 1}
_FIG3 |= _axis("x", "h", 0, 0.1, 21)
_FIG4 = _FIG3 | {"d2": 2, "K1": 5000, "h": 0.01} | _axis("x", "d2", 0.5, 5, 19)
_FIGC1 = _FIG3 | {"h": 0.02, "mu": 0.1} | _axis("x", "mu", 0, 1, 21)
_FIG5 = _FIG3 | {"b1": 3, "K1": 2000, "h": 0.03, "delta2": 0.1, "mu": 0.1, "t_end": 10000}
_FIG5 |= _axis("x", "delta2", 0.025, 0.6, 24) | _axis("y", "h", 0, 0.1, 21)
_WAITING = {"delta2": 0.3, "rate_max": 0.3, "mu": 0.02, "mutant": 0.13}
# Cycles in which neither species falls below one animal.
_MILD = {"b1": 1.5, "K1": 7300, "a": 0.02, "h": 0.02, "delta1": 1, "rate_max": 0.4}
_MILD |= {"mu": 0.02, "mutant": 0.2}
_FIG6A = _FIG5 | {"K1": 2500, "a": 0.05, "h": 0.05, "rate_max": 0.5, "t_end": 20000}
_FIG6A |= _axis("x", "delta2", 0.05, 0.5, 19) | _axis("y", "b1", 0.6, 5, 12)
_FIG6B = _FIG6A | {"b1": 1.2, "theta": 0.1, "delta2": 0.25, "t_end": 25000}
# Whole animals outlast these cycles with a sink, and not without.
_SHELTERING = {"a": 0.05, "h": 0.1, "d2": 0.7, "m": 0.2, "mutant": 0.5}
_RESTING = {"K1": 2500, "a": 0.025, "h": 0.07, "delta1": 1, "mu": 0.4, "size": 50}
_FOLLOWED = {"m": 0.3, "mu": 0, "species": "predator", "mutant": 0.3}
_FIG7 = {"rate_max": 1, "t_end": 25000}

ENEMY_FREE = (
    Preset("fig1a", "A few stay home (Fig. 1A)", "pip", _FIG1A),
    Preset("fig1b", "Moving evolves (Fig. 1B)", "evolution", _FIG1A),
    Preset("fig1c", "A mild sink (Fig. 1C)", "pip", _FIG1C),
    Preset("fig1d", "The prey split (Fig. 1D)", "evolution", _FIG1C),
    Preset("fig2", "Types take turns (Fig. 2)", "evolution", _FIG2),
    Preset("fig3", "Ever wilder cycles (Fig. 3)", "sweep", _FIG3),
    Preset("fig4a", "Deadlier sinks (Fig. 4A)", "sweep", _FIG4),
    Preset("fig4b", "Map of outcomes (Fig. 4B)", "map", _FIG4),
    Preset("figc1", "Predators follow (Fig. C1)", "sweep", _FIGC1),
    Preset("ess", "All the prey move", "pip", _FIG1A | {"d2": 1}),
    Preset("calm", "A calm source: all stay", "pip", _FIG3 | {"h": 0.004}),
    Preset("outlast", "Prey outlast the crashes", "watch", _FIG3 | _SHELTERING),
)
VICTIMLESS = (
    Preset("fig5a", "Deadlier sinks (Fig. 5A)", "sweep", _FIG5),
    Preset("fig5b", "Map of outcomes (Fig. 5B)", "map", _FIG5),
    Preset("bistable", "Calm or cycles, by history", "ecology", _FIG5 | {"delta2": 0.3, "mu": 0.6}),
    Preset("ess", "All the predators move", "pip", _FIG5 | _WAITING),
    Preset("mild", "Mild famines: some move", "pip", _FIG5 | _MILD),
    Preset("outlast", "Resting predators spare their prey", "watch", _FIG5 | _RESTING),
)
COEVOLUTION = (
    Preset("fig6b", "Both species split (Fig. 6B)", "evolution", _FIG6B),
    Preset("fig6a", "The refuge closes (Fig. 6A)", "evolution", _FIG6A),
    Preset("fig7a", "Map: strong foes (Fig. 7A)", "map", _FIG6A | _FIG7),
    Preset("fig7b", "Map: weak foes (Fig. 7B)", "map", _FIG6B | _FIG7),
    Preset("followed", "Before the predators follow", "watch", _FIG6A | _FOLLOWED),
)
