"""The long-run growth rate of a linear system whose coefficients repeat: its Floquet exponent.

This is the invasion fitness of a rare type among residents that cycle. Matrices are stacked as
[time, ..., row, column], where the dots may be any axes, such as one of mutants.
"""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sinkevo.numerics.arrays import Floats
from sinkevo.numerics.jit import kernel

_TERMS = 9  # Of the exponential's series, which leave an error of 3e-13 at this norm:
_SMALL = 0.25
_SAFE_SQUARINGS, _MOST_SQUARINGS = 7, 60  # The first few cannot overflow.


def floquet_exponent(
    times: Floats, matrices: Floats, jumps: Mapping[int, Floats] | None = None
) -> Floats:
    """The leading exponent of v' = A(t) v, from A along one period, by Magnus's method of order 4.

    `times` are the ends and middles of the period's pieces by turns, as for Simpson's rule. A
    single time stands for an equilibrium. `jumps` are the matrices that pieces of no length apply.
    """
    if len(times) == 1:
        growth = _eigenvalues(_stacked(matrices)[0]).real.max(axis=0)
    else:
        durations, stack = np.diff(times[::2]).astype(float), _stacked(matrices)
        factors, ln_scale = _magnus(durations, stack)
        for piece, matrix in (jumps or {}).items():
            factors[piece] = _stacked(matrix[None])[0]
        ln_growth = ln_scale + _ln_multiplier(factors)
        if not jumps:
            ln_growth = np.maximum(ln_growth, _alone(durations, stack))
        growth = ln_growth / (times[-1] - times[0])
    return growth.reshape(matrices.shape[1:-2])[()]


def map_exponent(matrices: Floats) -> Floats:
    """The logarithm of the growth factor per generation of v -> A v, from A along one period."""
    return (_ln_multiplier(_stacked(matrices)) / len(matrices)).reshape(matrices.shape[1:-2])[()]


def _stacked(matrices: Floats) -> Floats:
    """As [time, row, column, system], so that the kernels' inner loops run over the systems."""
    flat = matrices.reshape(len(matrices), -1, *matrices.shape[-2:])
    return np.require(flat.transpose(0, 2, 3, 1), float, ["C", "W"])


def _ln_multiplier(factors: Floats) -> Floats:
    monodromy, ln_scale = _product(factors)
    with np.errstate(divide="ignore"):  # A type that leaves no offspring has minus infinity.
        return ln_scale + np.log(np.abs(_eigenvalues(monodromy)).max(axis=0))


@kernel
def _multiply(a: Floats, b: Floats, weight: float, diagonal: float, out: Floats) -> None:
    """out = weight a b + diagonal I"""
    for i in range(len(a)):
        for j in range(len(a)):
            for m in range(a.shape[2]):
                out[i, j, m] = diagonal if i == j else 0.0
            for k in range(len(a)):
                for m in range(a.shape[2]):
                    out[i, j, m] += weight * a[i, k, m] * b[k, j, m]


@kernel
def _rescale(a: Floats, ln_scale: Floats, weight: float) -> None:
    """Where a matrix nears the ends of floating point, move its size into `ln_scale`."""
    for m in range(a.shape[2]):
        size = 0.0
        for i in range(len(a)):
            for j in range(len(a)):
                size += abs(a[i, j, m])
        if size > 0.0 and not 1e-20 < size < 1e20:
            ln_scale[m] += weight * math.log(size)
            for i in range(len(a)):
                for j in range(len(a)):
                    a[i, j, m] /= size


@kernel
def _magnus(durations: Floats, stack: Floats) -> tuple[Floats, Floats]:
    """Each piece's exponential, by scaling and squaring; and the log of a factor left out."""
    size, count = stack.shape[1], stack.shape[3]
    factors, ln_scale = np.zeros((durations.size, size, size, count)), np.zeros(count)
    log, spare = np.empty((size, size, count)), np.empty((size, size, count))
    for piece, dt in enumerate(durations):
        start, middle, end = stack[2 * piece], stack[2 * piece + 1], stack[2 * piece + 2]
        _multiply(end, start, dt**2 / 12, 0.0, log)
        _multiply(start, end, dt**2 / 12, 0.0, spare)
        norm = _SMALL
        for m in range(count):
            for i in range(size):
                for j in range(size):
                    mean = (start[i, j, m] + 4 * middle[i, j, m] + end[i, j, m]) / 6
                    log[i, j, m] += dt * mean - spare[i, j, m]
                    norm = max(norm, size * abs(log[i, j, m]))
        squarings = int(min(np.ceil(math.log2(norm / _SMALL)), _MOST_SQUARINGS))
        # The two take turns, so that the last product lands in the piece's own place.
        power, other = factors[piece], spare
        if (_TERMS + 1 + squarings) % 2:
            power, other = other, power
        for term in range(_TERMS + 1, 0, -1):
            if term > _TERMS:
                _multiply(log, log, 0.0, 1.0, other)
            else:
                _multiply(log, power, 0.5**squarings / term, 1.0, other)
            power, other = other, power
        for left in range(squarings - 1, -1, -1):
            _multiply(power, power, 1.0, 0.0, other)
            power, other = other, power
            if squarings - left > _SAFE_SQUARINGS:
                _rescale(power, ln_scale, 2.0**left)
    return factors, ln_scale


@kernel
def _alone(durations: Floats, stack: Floats) -> Floats:
    """The log growth of the best variable that nothing else feeds; minus infinity if none.

    That is a multiplier too, and one which the product loses in a crash of over 300 powers of ten.
    """
    best = np.full(stack.shape[3], -np.inf)
    for m in range(best.size):
        for i in range(stack.shape[1]):
            total = 0.0
            for piece, dt in enumerate(durations):
                for j in range(stack.shape[1]):
                    if j != i and stack[2 * piece + 1, i, j, m] != 0.0:
                        total = -np.inf
                if total == -np.inf:
                    break
                ends = stack[2 * piece, i, i, m] + stack[2 * piece + 2, i, i, m]
                total += dt * (ends + 4 * stack[2 * piece + 1, i, i, m]) / 6
            best[m] = max(best[m], total)
    return best


@kernel
def _product(factors: Floats) -> tuple[Floats, Floats]:
    """Of all, the latest leftmost; and the logarithm of a factor left out."""
    product, other, ln_scale = factors[0].copy(), factors[0].copy(), np.zeros(factors.shape[3])
    for piece in range(1, len(factors)):
        _multiply(factors[piece], product, 1.0, 0.0, other)
        product, other = other, product
        _rescale(product, ln_scale, 1.0)
    return product, ln_scale


def _eigenvalues(stack: Floats) -> NDArray[Any]:
    """[which, system]; NaN for a matrix that holds NaN."""
    if len(stack) == 1:
        return stack[0]
    if len(stack) == 2:
        (a, b), (c, d) = stack
        root = np.sqrt(((a - d) / 2) ** 2 + b * c + 0j)
        return (a + d) / 2 + np.array([root, -root])
    known = np.isfinite(stack).all(axis=(0, 1))
    values = np.linalg.eigvals(np.moveaxis(np.where(known, stack, 0), (0, 1), (-2, -1)))
    return np.where(known, np.moveaxis(values, -1, 0), np.nan)
