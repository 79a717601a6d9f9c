"""The coESS solver against the paper's equation 8, run to time 2,000 with SciPy's LSODA."""

import statistics
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
from scipy.integrate import odeint

from benchmarks.timing import Gap, Row, timed, uncached
from sinkevo.models.patch_selection import landscapes
from sinkevo.models.patch_selection.coess import Residents, coess
from sinkevo.models.patch_selection.equations import Community
from sinkevo.models.patch_selection.replicator import first_guess
from sinkevo.numerics.arrays import Floats

_AGREED = 0.01  # By time 2,000, equation 8 has come only so near to the coESS.
_HUNT: dict[str, Any] = {"d": 0.1, "a": 0.01, "c": 0.5}
FIG1A = landscapes.source_sink(r_source=0.5, r_sink=0.1, v_prey=1, v_pred=0, alpha=1e-6, **_HUNT)
LANDSCAPES = {
    ("gradient", "fig3c"): partial(
        landscapes.noise_gradient, r=0.1, v_prey=3, v_pred=3, rho=0.5, alpha=1e-5, **_HUNT
    ),
    ("competition", "fig5c"): partial(
        landscapes.graded_rivals, r_peak=0.1, r_loss=0.01, spacing=1, v=0.75, a=0.001, rho=0
    ),
}


def equation_8(model: Community) -> Residents:
    """The paper's method, in the logarithms of the shares, where LSODA needs no Jacobian."""
    b, a, sd = model.b, model.a, model.sigma.sd
    n, k = b.shape
    distance = np.abs(np.subtract.outer(np.arange(k), np.arange(k)))
    sigma = model.sigma.rho**distance * sd[:, :, None] * sd[:, None, :]

    def state(log_p: Floats) -> tuple[Floats, Floats, Floats]:
        p = np.exp(log_p).reshape(n, k)
        p /= p.sum(axis=1, keepdims=True)
        c, felt = (sigma @ p[..., None])[..., 0], a * p
        x = np.linalg.solve((felt @ p[..., None])[..., 0], (p * (c / 2 - b)).sum(axis=1))
        return x, p, b - c + x @ felt

    def slope(log_p: Floats, _t: float) -> Floats:
        _, p, gain = state(log_p)
        return (gain - (p * gain).sum(axis=1, keepdims=True)).ravel()

    start = first_guess(model).ravel()
    end = odeint(slope, start, [0, 2000], rtol=1e-6, atol=1e-6, mxstep=10**6)[-1]
    return Residents(model, *state(end)[:2])


def _median(solver: Callable[[Community], Residents], model: Community) -> tuple[float, float]:
    """The time, and the residual of eq. 9."""
    residual = solver(model).residual
    return statistics.median(timed(partial(solver, model))[0] for _ in range(9)), residual


def _apart(model: Community) -> tuple[Gap]:
    """The two sides' mean densities, as shares of their total."""
    exact, gradual = coess(model).x, equation_8(model).x
    return (Gap("means", (exact - gradual) / exact.sum(), _AGREED),)


def rows() -> Iterator[Row]:
    for (page, preset), landscape in LANDSCAPES.items():
        seconds, residual = _median(coess, landscape(k=40))
        baseline, left = _median(equation_8, landscape(k=40))
        note = f"equation 8 by LSODA; residual {residual:.0e} against {left:.0e}"
        gaps = _apart(landscape(k=40))
        yield Row(f"coESS solver, {preset}", seconds, baseline, 5, note, gaps=gaps)

        whole, _ = uncached(page, "coess", preset)
        note = "the same; with the whole summary"
        yield Row(f"{page} coess {preset}", whole, baseline, 5, note, gaps=gaps)

        large, residual = _median(coess, landscape(k=400))
        note, gaps = "15 solves at 40 patches", (Gap("the sides of equation 9", residual, 1e-9),)
        label = f"coESS solver, {preset} at 400 patches"
        yield Row(label, large, 15 * seconds, 1, note, gaps=gaps, other_work=True)

    seconds, _ = uncached("source-sink", "map", "fig2")
    cell, _ = _median(equation_8, FIG1A)
    note = "30 runs of equation 8 by LSODA for one cell"
    label = "source-sink map fig2, traced to 1/400"
    yield Row(label, seconds, 30 * cell, 1, note, gaps=_apart(FIG1A), other_work=True)
