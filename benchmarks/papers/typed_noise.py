"""Invasibility plots of typed models with noise, beside vectorised NumPy written for each model.

Both sides fill 101 x 101 pairs with common random numbers, and must give the singular strategy and
one mutant's exponent within 0.02. sinkevo is timed until it shows a plot whose own errors allow
that. The baseline is a plain time average, just long enough for 0.02 to be three standard errors.
"""

import math
import subprocess
import sys
import time
from collections.abc import Callable

import numpy as np

from benchmarks.timing import Gap, Row, timed
from sinkevo.engine import cache, compute, turns
from sinkevo.engine.setting import resolve
from sinkevo.numerics.arrays import Floats
from sinkevo.views.invasibility import Grid, grid_of

_ALLOWED, _MOST_MEGABYTES = 0.02, 500
_TRAITS = np.linspace(0.05, 0.95, 101)
_PAIR = 72, 28  # A mutant near 0.7, among residents near 0.3.
_YEARS = """\
trait f in 0.05..0.95 for n
next n = n*(f*(0.1 if bad else 3) + (1 - f)*0.9)/(1 + sum(n_j)/100)
bad ~ bernoulli(0.25)
"""
_PATCHES = """\
trait x in 0.05..0.95 for n
n' = n*(x*(1 - sum(x_j*n_j) + w) + (1 - x)*(-0.1 - sum((1 - x_j)*n_j)))
w ~ white
"""


def _crossing(grid: Floats) -> float:
    """Where the gradient of fitness [mutant, resident] last falls through 0."""
    gradient = np.diagonal(grid, -1)[1:] - np.diagonal(grid, 1)[:-1]
    i = np.flatnonzero((gradient[:-1] > 0) & (gradient[1:] <= 0))[-1]
    return float(np.interp(0, gradient[[i + 1, i]], _TRAITS[[i + 2, i + 1]]))


def _years() -> Floats:
    """The best share moves by 1.55 with the frequency of bad years."""
    count = math.ceil((3 * 1.55 / _ALLOWED) ** 2 * 0.25 * 0.75)
    f, n, total = _TRAITS, np.ones(101), np.zeros((101, 101))
    for bad in np.random.default_rng(1).random(count) < 0.25:
        young, crowd = f * (0.1 if bad else 3) + (1 - f) * 0.9, 1 + n / 100
        total += np.log(young[:, None] / crowd)
        n = n * young / crowd
    return total / count


def _patches() -> Floats:
    """Euler steps in logarithms. Over a time T the exponent is off by 0.48 W(T)/T."""
    step, burn_in = 0.05, 1000
    count = math.ceil((3 * 0.48 / _ALLOWED) ** 2 / step)
    x, y, n, total = _TRAITS, _TRAITS[:, None], np.ones(101), np.zeros((101, 101))
    for index, kick in enumerate(np.random.default_rng(1).normal(0, step**0.5, burn_in + count)):
        gain = (y * (1 - x * n) + (1 - y) * (-0.1 - (1 - x) * n) - y * y / 2) * step + y * kick
        total += gain * (index >= burn_in)
        n = n * np.exp(np.diagonal(gain))
    return total / (count * step)


def _worst_error(grid: Grid) -> float:
    """By the plot's own standard errors: that of the one exponent, or of the singular strategy."""
    if not grid.error.size:
        return 0.0
    i, steps = grid.nearest(_crossing(grid.fitness)), np.diagonal(grid.fitness, -1)
    slope = (steps[i + 2] - steps[i - 2]) / (_TRAITS[i + 2] - _TRAITS[i - 2])
    return float(max(grid.error[_PAIR], grid.error[i + 1, i] / abs(slope)))


def _turns(text: str) -> tuple[float, float, Grid]:
    """The times to the first picture, and to the first whole plot that is exact enough."""
    setting, start, first = (
        resolve("own-model", "pip", None, {"model": text}),
        time.process_time(),
        0.0,
    )
    cache.shared().clear()
    while True:
        progress = compute.advance(setting, turns.TURN_SECONDS)
        if progress.data:
            seconds, grid = time.process_time() - start, grid_of(progress.data)
            first = first or seconds
            if progress.finished or (grid.finished and 3 * _worst_error(grid) <= _ALLOWED):
                return first, seconds, grid


def _compared(name: str, text: str, truth: float, baseline: Callable[[], Floats]) -> list[Row]:
    _turns(f"{text}# To load the kernels.")
    first, seconds, grid = _turns(text)
    slow, theirs = timed(baseline)
    gaps = (
        Gap("the strategy and the formula's", _crossing(grid.fitness) - truth, _ALLOWED),
        Gap("the baseline's and the formula's", _crossing(theirs) - truth, _ALLOWED),
        Gap("one mutant's exponents", grid.fitness[_PAIR] - theirs[_PAIR], _ALLOWED),
    )
    label = f"own-model, pip, {name}"
    return [
        Row(label, seconds, slow, 10, "A time average in NumPy", gaps=gaps),
        Row(f"{label}, first picture", first, 0.5, 1, "Half a second", gaps=()),
    ]


def _check_memory() -> None:
    """Of a new process that makes the longest runs allowed. Linux gives the peak in kB."""
    code = (
        "import resource, sys, sinkevo\n"
        "for view in ('phase', 'pip', 'evolution'):\n"
        "    sinkevo.run('own-model', view, model=sys.argv[1], t_end=1e9).figure()\n"
        "print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss)"
    )
    for text in (_YEARS, _PATCHES):
        peak = int(subprocess.check_output([sys.executable, "-c", code, text])) / 1024
        print(f"Peak memory of a typed model with noise: {peak:.0f} MB", file=sys.stderr)
        if peak > _MOST_MEGABYTES:
            raise RuntimeError(f"That is more than {_MOST_MEGABYTES} MB.")


def rows() -> list[Row]:
    _check_memory()
    return [
        *_compared("random years", _YEARS, 0.736607, _years),
        *_compared("white noise", _PATCHES, 0.747660, _patches),
    ]
