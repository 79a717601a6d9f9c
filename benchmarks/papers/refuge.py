"""The refuge pages beside SciPy's `solve_ivp`, in logarithms and with located events."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy.integrate import solve_ivp

from benchmarks.timing import Row, timed, uncached
from sinkevo.scenarios.parameter import Values

_STIFF = {"d": 1000, "gamma": 1e4}


def rows() -> Iterator[Row]:
    for page, preset in (("prey-refuge", "fig4d"), ("predator-refuge", "fig7b")):
        yield _map(page, preset)
    for page, preset in (("prey-refuge", "fig4b"), ("predator-refuge", "fig7a")):
        yield _stiff_corner(page, preset)


def _map(page: str, preset: str) -> Row:
    seconds, result = uncached(page, "map", preset, repeats=3)
    ds, gammas = result.summary["ds"], result.summary["gammas"]
    settings = [{**result.parameters, "d": d, "gamma": gamma} for d in ds for gamma in gammas]
    baseline, troughs = timed(lambda: [_trough(page, p, "LSODA") for p in settings])
    gaps = abs(np.array(result.summary["log10_N_min"], float).ravel() - troughs)
    note = f"LSODA at 1e-7; log10 troughs differ by at most {np.nanmax(gaps):.1g}"
    return Row(f"{page} map, {preset}, {len(ds)} × {len(gammas)}", seconds, baseline, 50, note)


def _stiff_corner(page: str, preset: str) -> Row:
    seconds, result = uncached(page, "smooth", preset, **_STIFF)
    baseline, trough = timed(lambda: _trough(page, result.parameters, "LSODA"))
    gap = abs(result.summary["log10_N_min"] - trough)
    note = f"LSODA at 1e-7; both finish, and log10 troughs differ by {gap:.1g}"
    return Row(f"{page} smooth, {preset}, d = 1000, γ = 10⁴", seconds, baseline, 1, note)


def _trough(page: str, p: Values, method: str) -> float:
    """The least log10 N in the second half of one run of eq. 2 or 3; NaN if the run stops."""
    r, a, c, m, s, d, gamma = (p[key] for key in ("r", "a", "c", "m", "r_sink", "d", "gamma"))
    b, prey_move = a * p["T_h"], page == "prey-refuge"
    lowest, highest = math.log(p["floor"]), math.log(1e9)

    def rates(t: float, state: Any) -> tuple[float, float, float]:
        x, y, alpha = state.tolist()
        N, P = math.exp(min(x, 50)), math.exp(min(y, 50))
        exposed = N * max(alpha, 0) if prey_move else N
        g = a / (1 + b * exposed)
        h = c * exposed * g - m
        D = (r - P * g if prey_move else h) - s
        shift = alpha * (1 - alpha) * D + d * ((1 + math.tanh(gamma * D / 2)) / 2 - alpha)
        return (s + alpha * D, h, shift) if prey_move else (r - alpha * P * g, s + alpha * D, shift)

    def inside(t: float, state: Any) -> float:
        return float(min(min(state[0], state[1]) - lowest, highest - max(state[0], state[1])))

    inside.terminal = True  # type: ignore[attr-defined]
    start = [math.log(p["N0"]), math.log(p["P0"]), 1]
    run = solve_ivp(rates, (0, p["t_end"]), start, method, events=inside, rtol=1e-7, atol=1e-9)
    return math.nan if run.status else run.y[0, run.t >= p["t_end"] / 2].min() / math.log(10)
