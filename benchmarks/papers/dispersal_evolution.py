"""Mutation-selection runs against SciPy's LSODA, and maps against full runs."""

import tracemalloc
from collections.abc import Iterator, Mapping
from functools import partial
from typing import Any

import numpy as np
from scipy.integrate import odeint

import sinkevo
from benchmarks.timing import Gap, Row, timed, uncached
from sinkevo.engine import cache, compute, turns
from sinkevo.engine.setting import resolve
from sinkevo.numerics.arrays import Floats
from sinkevo.plots.theme import Look
from sinkevo.views.cells import DONE

RUNS = (
    ("enemy-free-sink", "fig1b", ("prey",), 260),
    ("enemy-free-sink", "fig1d", ("prey",), 150),
    ("enemy-free-sink", "fig2", ("prey",), 150),
    ("victimless-sink", "fig5a", ("predator",), 150),
    ("coevolution", "fig6a", ("prey", "predator"), 150),
    ("coevolution", "fig6b", ("prey", "predator"), 150),
)
LONG = (
    ("enemy-free-sink", "sweep", "fig3"),
    ("victimless-sink", "map", "fig5b"),
    ("coevolution", "map", "fig7a"),
)
PIECE_SECONDS = 0.3
SHARES_AGREE = 0.02  # Oscillating morphs make a late mean depend on their phase.
# A full run has finite mutations and a finite length, so 2 of the 12 cells end differently.
OUTCOMES_AGREE = 0.2
SAMPLE = {"x_n": 4, "y_n": 3}  # Of a map's cells, over its whole range.


def lsoda_run(p: Mapping[str, Any], evolving: tuple[str, ...], rtol: float) -> dict[str, float]:
    """Late sedentary shares, movers' rates and abundances, sharing no code with the model.

    It carries ln(total) and phenotype densities that integrate to 1, as raw densities underflow.
    """
    grid = np.linspace(0, p["rate_max"], round(p["rate_max"] / 0.005) + 1)
    widths = np.full(grid.size, grid[1])
    widths[[0, -1]] /= 2
    bell = np.exp(-0.5 * ((grid - p["rate0"]) / 0.02) ** 2)
    species, start = [], [np.log([p["K1"] / 2, 10])]
    for name, rate, size in (("prey", "m", "s"), ("predator", "mu", "sigma")):
        first = sum(map(len, start))
        if name in evolving:
            start += [bell / (bell @ widths), 0 * bell]
            diffusion = 0.5 * (p[size] / grid[1]) ** 2
            species.append((slice(first, first + 2 * grid.size), grid, widths, diffusion))
        else:
            start += [np.array([1.0, 0.0])]
            species.append((slice(first, first + 2), np.array([p[rate]]), np.ones(1), 0.0))
    b1, d1, b2, d2, K1, a, h, theta, delta1, delta2 = (
        p[name] for name in ("b1", "d1", "b2", "d2", "K1", "a", "h", "theta", "delta1", "delta2")
    )
    out = np.empty(sum(map(len, start)))
    above, below = np.r_[1 : grid.size, grid.size - 2], np.r_[1, : grid.size - 1]

    def slopes(y: Floats, _t: float) -> Floats:
        densities = [y[where].reshape(2, -1) for where, *_ in species]
        shares = [(u @ one[2]).tolist() for u, one in zip(densities, species, strict=True)]
        N, P = np.exp(y[:2]).tolist()
        N1, N2, P1, P2 = N * shares[0][0], N * shares[0][1], P * shares[1][0], P * shares[1][1]
        f1, f2 = a / (1 + a * h * N1), a / (1 + a * h * N2)
        B1, C1, C2 = b1 * (1 - N1 / K1), theta * f1 * N1, theta * f2 * N2
        local = (
            (B1 - d1 - f1 * P1, b2 - d2 - f2 * P2, max(B1, 0), b2),
            (C1 - delta1, C2 - delta2, C1, C2),
        )
        for i, (where, rates, _, diffusion) in enumerate(species):
            u, (one, two), (r1, r2, births1, births2) = densities[i], shares[i], local[i]
            out[i] = mean = (r1 * one + r2 * two) / (one + two)
            if rates.size == 1:
                flux = rates[0] * (two - one)
                out[where] = (r1 - mean) * one + flux, (r2 - mean) * two - flux
                continue
            spread = np.array([[births1 * diffusion], [births2 * diffusion]])
            own = np.array([[r1 - mean], [r2 - mean]]) - 2 * spread
            change = (
                own * u + rates * (u[::-1] - u) + spread * (u.take(above, 1) + u.take(below, 1))
            )
            out[where] = change.ravel()
        return out

    times = np.r_[0, np.linspace(0.9 * p["t_end"], p["t_end"], 5001)]
    # A diagonal Jacobian was the fastest of those tried; the default, a dense one, is far slower.
    options = {"rtol": rtol, "atol": rtol / 100, "ml": 0, "mu": 0, "mxstep": 10**8}
    late = odeint(slopes, np.concatenate(start), times, **options)[1:]
    found = {"prey_mean": np.exp(late[:, 0]).mean(), "predator_mean": np.exp(late[:, 1]).mean()}
    moving = np.clip((grid - 0.025) / grid[1] + 0.5, 0, 1)
    for name, (where, *_) in zip(("prey", "predator"), species, strict=True):
        if name in evolving:
            movers = late[:, where].mean(axis=0).reshape(2, -1).sum(axis=0) * widths * moving
            found[f"{name}_share"] = 1 - movers.sum()
            found[f"{name}_rate"] = movers @ grid / movers.sum()
    return found


def _peak_memory(t_end: float) -> float:
    cache.shared().clear()
    tracemalloc.start()
    sinkevo.run("enemy-free-sink", "evolution", "fig1b", t_end=t_end)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def _first_picture(page: str, view: str, preset: str) -> None:
    """Take turns as the server does, until a picture has a finished cell in it."""
    setting, data = resolve(page, view, preset, {}), None
    while data is None or not np.any(data.arrays["state"] == DONE):
        data = compute.advance(setting, turns.TURN_SECONDS).data
    setting.view.draw(setting.used, data).figure(Look())


def rows() -> Iterator[Row]:
    for page, preset, evolving, target in RUNS:
        seconds, result = uncached(page, "evolution", preset, repeats=11)
        baseline, found = timed(partial(lsoda_run, result.parameters, evolving, 1e-5))
        shares = [found[key] - result.summary[key] for key in found if "share" in key]
        note, gaps = "LSODA on the same grid", (Gap("sedentary shares", shares, SHARES_AGREE),)
        yield Row(f"{page} evolution {preset}", seconds, baseline, target, note, gaps=gaps)

    adaptive, result = uncached("enemy-free-sink", "map", "fig4b", repeats=1)
    count = np.size(result.summary["outcome"])
    full, slow = uncached("enemy-free-sink", "map", "fig4b", repeats=1, method="pde", **SAMPLE)
    quick = sinkevo.run("enemy-free-sink", "map", "fig4b", **SAMPLE)
    unlike = np.not_equal(quick.summary["outcome"], slow.summary["outcome"])
    gaps = (Gap("outcomes, as a share of the cells,", unlike.mean(), OUTCOMES_AGREE),)
    note = f"a full run per cell; all {count} cells and their boundaries take {adaptive:.1f} s"
    yield Row("adaptive map cell, fig4b", adaptive / count, full / 12, 5, note, gaps=gaps)

    for case in LONG:
        for _ in range(2):  # The first loads the kernels.
            cache.shared().clear()
            seconds = timed(partial(_first_picture, *case))[0]
        chunk = turns.TURN_SECONDS + PIECE_SECONDS
        yield Row(
            f"first picture of {' '.join(case)}", seconds, chunk, 1, "the longest turn", gaps=()
        )

    short, _ = uncached("enemy-free-sink", "evolution", "fig1b")
    long, _ = uncached("enemy-free-sink", "evolution", "fig1b", repeats=1, t_end=250000)
    peaks = " then ".join(f"{_peak_memory(t_end):.0f} MB" for t_end in (25000, 250000))
    note = f"ten short runs; peak memory {peaks}"
    yield Row("evolution at ten times t_end", long, 10 * short, 0.9, note, gaps=())
