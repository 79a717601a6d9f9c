"""The growth of lineages that move between two habitats, each at its own rate u.

A lineage's densities obey v' = [[r1 - u, u], [u, r2 - u]] v, where r1 and r2 are its per-capita
growth in source and sink. This is `floquet` tuned to that matrix, for a hundred rates at once.

The half trace (r1 + r2)/2 - u is summed apart. By Magnus's method of order 4, each piece of time
then multiplies v by exp([[A, dt u (1 + e)], [dt u (1 - e), -A]]), with A half the integral of
r1 - r2, and e = dt (change in r1 - r2)/12.
"""

import math

import numpy as np

from sinkevo.numerics.arrays import Floats
from sinkevo.numerics.jit import fused, inlined, inner_kernel, kernel, loop_kernel

# A path's first columns. Its rows are the ends and middles of its pieces by turns, and a single
# one stands for an equilibrium.
TIME, SOURCE_GROWTH, SINK_GROWTH = range(3)
RESOLUTION = 1.2  # Of a path's `pieces`, for the series here to be accurate.

_STEADY = 0.02  # A piece may be long if r1 - r2 changes by less than this share.
_TERMS = 7
_COSH = np.array([1 / math.factorial(2 * n) for n in range(_TERMS)])
_SINHC = np.array([1 / math.factorial(2 * n + 1) for n in range(_TERMS)])
_SERIES_REACH = 4.0  # Of the square in `_series`. Beyond it that would need more terms.
_RESCALE_EVERY = 128  # Pieces.

# A matrix for each rate: its entries 11, 12, 21 and 22, and the logarithm of a factor left out.
_Products = tuple[Floats, Floats, Floats, Floats, Floats]


@inner_kernel
def pieces(dt: float, before: float, after: float, fastest: float, resolution: float) -> float:
    """Into how many to cut a time in which r1 - r2 goes from `before` to `after`.

    No lineage with a rate up to `fastest` then shifts between the habitats by more than about
    `resolution` e-folds in one, unless it does so steadily.
    """
    shift = dt * (0.5 * max(abs(before), abs(after)) + fastest)
    return min(1.0 + shift / resolution, 4.0 + abs(1.0 - before / after) / _STEADY)


def time_average(path: Floats, values: Floats) -> float:
    """Of one value for each row of a path, by Simpson's rule."""
    if len(path) == 1:
        return float(values[0])
    lengths = np.diff(path[::2, TIME])
    return float(lengths @ (values[:-1:2] + 4 * values[1::2] + values[2::2]) / (6 * lengths.sum()))


@kernel
def _diagonal(count: int, source: float, sink: float) -> _Products:
    m11, m22 = np.full(count, source), np.full(count, sink)
    return m11, np.zeros(count), np.zeros(count), m22, np.zeros(count)


@inlined
def _series(square: float) -> tuple[float, float]:
    """cosh(x) and sinh(x)/x, from the square of x."""
    cosh, sinhc = _COSH[-1], _SINHC[-1]
    for term in range(_TERMS - 2, -1, -1):
        cosh, sinhc = fused(cosh, square, _COSH[term]), fused(sinhc, square, _SINHC[term])
    return cosh, sinhc


@inlined
def _multiply(
    M: _Products, j: int, cosh: float, sinhc: float, A: float, upper: float, lower: float
) -> None:
    """Multiply the j-th matrix by cosh I + sinhc [[A, upper], [lower, -A]]."""
    m11, m12, m21, m22, _ = M
    a, b, c, d = cosh + sinhc * A, sinhc * upper, sinhc * lower, cosh - sinhc * A
    m11[j], m21[j] = a * m11[j] + b * m21[j], c * m11[j] + d * m21[j]
    m12[j], m22[j] = a * m12[j] + b * m22[j], c * m12[j] + d * m22[j]


@loop_kernel
def _advance(M: _Products, rates: Floats, fastest: float, dt: float, A: float, e: float) -> None:
    """Take each matrix through one piece."""
    if A * A + (dt * fastest) ** 2 > _SERIES_REACH:  # Long, as r1 - r2 hardly changes.
        for j in range(rates.size):
            size = np.sqrt(A * A + (dt * rates[j]) ** 2) + 1e-300
            # (1 - exp(-2 size))/2, from a series: a call would keep the loop from vectorising.
            eighth = min(size / 8, 2.0)
            cosh, sinhc = _series(eighth * eighth)
            lost = 0.5 - 0.5 / (cosh + eighth * sinhc) ** 16
            _multiply(M, j, 1.0 - lost, lost / size, A, dt * rates[j], dt * rates[j])
            M[4][j] += size
        return
    for j in range(rates.size):
        upper, lower = dt * rates[j] * (1.0 + e), dt * rates[j] * (1.0 - e)
        cosh, sinhc = _series(A * A + upper * lower)
        _multiply(M, j, cosh, sinhc, A, upper, lower)


@loop_kernel
def _rescale(M: _Products) -> None:
    m11, m12, m21, m22, ln_scale = M
    for j in range(ln_scale.size):
        size = m11[j] + m12[j] + m21[j] + m22[j]
        m11[j], m12[j], m21[j], m22[j] = m11[j] / size, m12[j] / size, m21[j] / size, m22[j] / size
        ln_scale[j] += np.log(size)


@kernel
def exponents(path: Floats, rates: Floats) -> Floats:
    """ln(largest Floquet multiplier)/period for each rate, along a path of one period."""
    values = np.empty(rates.size)
    if len(path) == 1:
        r1, r2 = path[0, SOURCE_GROWTH], path[0, SINK_GROWTH]
        for j, u in enumerate(rates):
            values[j] = 0.5 * (r1 + r2) - u + np.sqrt(0.25 * (r1 - r2) ** 2 + u * u)
        return values
    m11, m12, m21, m22, ln_scale = M = _diagonal(rates.size, 1.0, 1.0)
    source_total, sink_total, fastest = 0.0, 0.0, max(rates)
    for row in range(0, len(path) - 1, 2):
        start, middle, end = path[row], path[row + 1], path[row + 2]
        dt = end[TIME] - start[TIME]
        source = dt * (start[SOURCE_GROWTH] + 4 * middle[SOURCE_GROWTH] + end[SOURCE_GROWTH]) / 6
        sink = dt * (start[SINK_GROWTH] + 4 * middle[SINK_GROWTH] + end[SINK_GROWTH]) / 6
        source_total, sink_total = source_total + source, sink_total + sink
        change = end[SOURCE_GROWTH] - end[SINK_GROWTH] - start[SOURCE_GROWTH] + start[SINK_GROWTH]
        _advance(M, rates, fastest, dt, 0.5 * (source - sink), dt * change / 12)
        if (row + 2) % (2 * _RESCALE_EVERY) == 0:
            _rescale(M)
    for j, u in enumerate(rates):
        spread = np.sqrt(0.25 * (m11[j] - m22[j]) ** 2 + m12[j] * m21[j])
        total = ln_scale[j] + np.log(0.5 * (m11[j] + m22[j]) + spread)
        total += 0.5 * (source_total + sink_total)
        values[j] = (total if u > 0.0 else max(source_total, sink_total)) / path[-1, TIME] - u
    return values


@kernel
def gains(lengths: Floats, source: Floats, sink: Floats, changes: Floats, rates: Floats) -> Floats:
    """[piece, rate]: the logarithm of the growth in each piece, of lineages begun in the source.

    Each piece has its length, the integrals of r1 and r2, and the change in r1 - r2.
    """
    M, fastest = _diagonal(rates.size, 1.0, 0.0), max(rates)
    values, ln_scale = np.empty((lengths.size, rates.size)), M[4]
    for i, dt in enumerate(lengths):
        _advance(M, rates, fastest, dt, 0.5 * (source[i] - sink[i]), dt * changes[i] / 12)
        _rescale(M)
        for j, u in enumerate(rates):
            half_trace = 0.5 * (source[i] + sink[i]) - u * dt
            values[i, j], ln_scale[j] = ln_scale[j] + half_trace if u > 0.0 else source[i], 0.0
    return values
