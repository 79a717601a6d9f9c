"""The paper's figures. It prints values for figs 4 and 7 only; the rest are chosen."""

from sinkevo.declaration import Preset

BOOM_AND_BUST = (
    Preset("fig1a", "Ever wider swings (Fig. 1a, b)", "phase", {"floor": 1e-6}),
    Preset(
        "fig1c",
        "Both grow for ever (Fig. 1c, d)",
        "phase",
        {"r": 1, "m": 0.4, "N0": 700, "P0": 170, "floor": 1e-6, "log_axes": True},
    ),
)

_FIG4 = {"r_sink": -0.2, "t_end": 1000}
PREY_REFUGE = (
    Preset("fig3", "One lasting cycle (Fig. 3)", "phase"),
    Preset("fig2a", "Some prey hide (Fig. 2a)", "phase", {"t_end": 60, "N0": 300, "P0": 40}),
    Preset("fig2b", "All return at once (Fig. 2b)", "phase", {"t_end": 60, "N0": 40, "P0": 90}),
    Preset("fig4a", "Prey choose poorly (Fig. 4a)", "smooth", _FIG4 | {"gamma": 0.2}),
    Preset("fig4b", "Prey choose better (Fig. 4b)", "smooth", _FIG4),
    Preset("fig4c", "Vague to sharp (Fig. 4c)", "gamma", _FIG4),
    Preset("fig4d", "Speed and sharpness (Fig. 4d)", "map", _FIG4),
    Preset(
        "harsh",
        "A sink too harsh to help",
        "phase",
        {"r_sink": -0.8, "t_end": 1000, "log_axes": True},
    ),
    Preset(
        "relay",
        "Quick prey flee together",
        "limit",
        {"m": 0.3, "r_sink": -0.35, "N0": 400, "P0": 60, "d": 100, "gamma": 1000, "t_end": 400},
    ),
)

_FIG6 = {
    "m": 0.2, "r_sink": -0.1, "N0": 200, "P0": 60, "d": 4, "gamma": 10,
    "r_sink_min": -0.18, "r_sink_max": -0.02,
    "gamma_min": 10, "gamma_max": 1000, "n_gamma": 9, "d_min": 1, "d_max": 16,
}  # fmt: skip
_FIG5 = _FIG6 | {"t_end": 40}
_FIG7 = _FIG6 | {"r": 1, "t_end": 1000, "N0": 300, "P0": 250}
_DIFFUSIVE = {"c": 1, "d": 2, "N0": 30, "P0": 150, "gamma_min": 0.1, "d_min": 0.25, "d_max": 4}
PREDATOR_REFUGE = (
    Preset("fig6", "One lasting cycle (Fig. 6)", "phase", _FIG6),
    Preset("fig5a", "Some predators rest (Fig. 5a)", "phase", _FIG5 | {"N0": 300, "P0": 120}),
    Preset("fig5b", "All wake at once (Fig. 5b)", "phase", _FIG5 | {"N0": 40, "P0": 50}),
    Preset("fig7a", "Vague to sharp (Fig. 7a)", "gamma", _FIG7),
    Preset("fig7b", "Speed and sharpness (Fig. 7b)", "map", _FIG7),
    Preset("fig8", "A richer patch (Fig. 8)", "enrichment", _FIG6 | {"K": 3000}),
    Preset("diffusive", "Aimless predators calm it", "gamma", _FIG7 | _DIFFUSIVE),
)
