"""Kernels that advance many runs of a noisy model side by side, each in a lane of every array.

An ODE's step is split: the midpoint rule for the drift, then a kick of noise with the coefficients
of that midpoint, which is Ito's reading. What is in proportion to a variable multiplies it, as in
n exp(b dW - b^2 dt/2), so that it stays positive and its logarithm is exact.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sinkevo.models.typed.machine import ADD, DIV, DOT, MUL, NEG, SUB, operate
from sinkevo.models.typed.program import Indices
from sinkevo.numerics.arrays import Floats
from sinkevo.numerics.jit import inner_kernel, loop_kernel, private_kernel

SHIFT = 1e50  # A group that passes its square, or the inverse of that, is brought back by this.
ESCAPED = 1e150

_TOLERANCE = 0.05  # The drift's step is halved while Euler's would differ by this share,
_MOST_PARTS = 256  # down to so many parts.

Integers = NDArray[np.int64]


class Lanes(NamedTuple):
    """An entry is a variable of the residents, or after those of a rare mutant."""

    code: Indices
    cells: Floats  # [cell, lane]. The first hold the residents' entries, and the next the time.
    size: int  # The residents' entries.
    places: Indices  # The cell of each entry,
    rates: Indices  # that of its drift or next value,
    kicks: Indices  # [entry, draw] and those of its noise.
    per_head: NDArray[np.bool_]  # [entry, of the drift or the noise]
    bounds: Floats  # [entry, low or high]
    jumps: Integers  # Rows (jump, round, entry, cell of its new value), by their rounds.
    groups: Integers  # Of each entry; -1 for none. A group can be tiny or huge as a whole:
    shifts: Floats  # [group, lane] its true size is SHIFT to this power, times
    y: Floats  # [entry, lane] the state.
    spare: Floats  # Three more like it.
    totals: Floats  # Like `shifts`, to work in.


@private_kernel
def execute(code: Indices, cells: Floats) -> None:
    """As `machine.execute`, in every lane. A loop for each operation lets the common ones
    vectorise."""
    lanes = range(cells.shape[1])
    for row in range(len(code)):
        op, out, a, b = code[row, 0], cells[code[row, 1]], cells[code[row, 2]], cells[code[row, 3]]
        if op == MUL:
            for i in lanes:
                out[i] = a[i] * b[i]
        elif op == ADD:
            for i in lanes:
                out[i] = a[i] + b[i]
        elif op == SUB:
            for i in lanes:
                out[i] = a[i] - b[i]
        elif op == DIV:
            for i in lanes:
                out[i] = a[i] / b[i]
        elif op == NEG:
            for i in lanes:
                out[i] = -a[i]
        elif op == DOT:
            for i in lanes:
                out[i] = a[i] * b[i]
            for j in range(1, code[row, 4]):
                a, b = cells[code[row, 2] + j], cells[code[row, 3] + j]
                for i in lanes:
                    out[i] += a[i] * b[i]
        else:
            c = cells[code[row, 4]]
            for i in lanes:
                out[i] = operate(op, a[i], b[i], c[i])


@inner_kernel
def _grown(x: float) -> float:
    """exp(x) for the x of one step, to 4e-8 at 1. Unlike exp itself, it vectorises."""
    x /= 8
    root = 1 + x * (1 + x * (1 / 2 + x * (1 / 6 + x * (1 / 24 + x * (1 / 120)))))
    root *= root
    root *= root
    return root * root


@private_kernel
def _evaluate(m: Lanes, y: Floats, time: float) -> None:
    for entry in range(len(y)):
        _copy(y[entry], m.cells[m.places[entry]])
    for i in range(y.shape[1]):
        m.cells[m.size, i] = time
    execute(m.code, m.cells)


@inner_kernel
def _copy(source: Floats, target: Floats) -> None:
    for i in range(source.size):
        target[i] = source[i]


@inner_kernel
def _move(m: Lanes, entry: int, per_head: bool, change: Floats, by: float, out: Floats) -> None:
    y, low, high = m.y[entry], m.bounds[entry, 0], m.bounds[entry, 1]
    if per_head:
        for i in range(y.size):
            out[i] = y[i] * _grown(by * change[i])
    else:
        for i in range(y.size):
            out[i] = y[i] + by * change[i]
    if low > -math.inf or high < math.inf:
        for i in range(y.size):
            out[i] = low if out[i] < low else high if out[i] > high else out[i]


@private_kernel
def _error(m: Lanes, first: Floats, middle: Floats, dt: float) -> float:
    """Of the residents alone, so that their course is the same with any mutants."""
    worst = 0.0
    for entry in range(m.size):
        rates, largest = m.cells[m.rates[entry]], 0.0
        for i in range(rates.size):
            largest = max(largest, abs(middle[entry, i]))
        for i in range(rates.size):
            change = abs(rates[i] - first[entry, i])
            if m.per_head[entry, 0]:
                change += abs(rates[i]) * _TOLERANCE / 2
            elif change != 0.0:
                change /= abs(m.y[entry, i]) + 0.1 * largest
            worst = max(worst, change)
    return dt * worst


@private_kernel
def _drift(m: Lanes, time: float, h: float, mean: Floats) -> int:
    """Adds the residents' mean state in this step to `mean`. Gives how often the code was run."""
    first, middle, done, part, passes = m.spare[0], m.spare[1], 0.0, 1.0, 0
    while done < 1.0:
        _evaluate(m, m.y, time + (done + 1e-9) * h)
        for entry in range(len(m.y)):
            _copy(m.cells[m.rates[entry]], first[entry])
        while True:
            for entry in range(len(m.y)):
                _move(m, entry, m.per_head[entry, 0], first[entry], part * h / 2, middle[entry])
            _evaluate(m, middle, time + (done + part / 2) * h)
            passes += 2
            if part * _MOST_PARTS <= 1.0 or not _error(m, first, middle, part * h) > _TOLERANCE:
                break
            part /= 2
        for entry in range(len(m.y)):
            _move(m, entry, m.per_head[entry, 0], m.cells[m.rates[entry]], part * h, m.y[entry])
        for entry in range(len(mean)):
            for i in range(mean.shape[1]):
                mean[entry, i] += part * middle[entry, i]
        done += part
        part = min(2 * part, 1.0 - done)
    return passes


@private_kernel
def _kick(m: Lanes, h: float, luck: Floats) -> None:
    change, root = m.spare[2, 0], math.sqrt(h)
    for entry in range(len(m.y)):
        ito = h / 2 if m.per_head[entry, 1] else 0.0
        for i in range(change.size):
            change[i] = 0.0
        for draw in range(len(luck)):
            b, z = m.cells[m.kicks[entry, draw]], luck[draw]
            for i in range(change.size):
                change[i] += b[i] * (root * z[i] - ito * b[i])
        _move(m, entry, m.per_head[entry, 1], change, 1.0, m.y[entry])


@private_kernel
def _jump(m: Lanes, time: float, due: NDArray[np.bool_]) -> None:
    last = -1
    for row in range(len(m.jumps)):
        if due[m.jumps[row, 0]]:
            if m.jumps[row, 1] != last:
                last = m.jumps[row, 1]
                _evaluate(m, m.y, time)
            _copy(m.cells[m.jumps[row, 3]], m.y[m.jumps[row, 2]])


@loop_kernel
def add_up(m: Lanes) -> None:
    """Put the size of each group into `totals`."""
    for group in range(len(m.totals)):
        for i in range(m.y.shape[1]):
            m.totals[group, i] = 0.0
    for entry in range(len(m.y)):
        if m.groups[entry] >= 0:
            for i in range(m.y.shape[1]):
                m.totals[m.groups[entry], i] += abs(m.y[entry, i])


@private_kernel
def _rescale(m: Lanes) -> None:
    add_up(m)
    for group in range(len(m.totals)):
        for i in range(m.y.shape[1]):
            size, shift = m.totals[group, i], m.shifts[group, i]
            up = size > SHIFT * SHIFT or (shift < 0 and size > 1 / SHIFT)
            down = 0 < size < 1 / (SHIFT * SHIFT) or (shift > 0 and 0 < size < SHIFT)
            if up or down:
                m.shifts[group, i] += 1.0 if up else -1.0
                for entry in range(len(m.y)):
                    if m.groups[entry] == group:
                        m.y[entry, i] *= 1 / SHIFT if up else SHIFT


@loop_kernel
def advance(
    m: Lanes, time: float, h: float, luck: Floats, due: NDArray[np.bool_], rows: Floats,
    rescaled: int, passes: int,
) -> tuple[int, int]:  # fmt: skip
    """Take a step for each row of `luck` [step, draw, lane], making the jumps `due` [step, jump].

    A map has h = 0. `rows` [step, entry, lane] start at 0, and get the residents' state. Groups are
    `rescaled` every so many steps. Gives the steps taken and the `passes` left; it stops short
    when those run out, or a resident has escaped or has no value.
    """
    for step in range(len(luck)):
        if h == 0.0:
            for draw in range(luck.shape[1]):
                _copy(luck[step, draw], m.cells[m.size + 2 + draw])
            for entry in range(rows.shape[1]):
                _copy(m.y[entry], rows[step, entry])
            _evaluate(m, m.y, time + step)
            for entry in range(len(m.y)):
                _copy(m.cells[m.rates[entry]], m.y[entry])
            passes -= 1
        else:
            passes -= _drift(m, time + step * h, h, rows[step])
            _kick(m, h, luck[step])
            _jump(m, time + (step + 1) * h, due[step])
        if rescaled and step % rescaled == 0:
            _rescale(m)
        lost = 0
        for entry in range(m.size):
            for i in range(m.y.shape[1]):
                lost += 0 if abs(m.y[entry, i]) < ESCAPED else 1
        if lost or passes < 0:
            return step + 1, passes
    return len(luck), passes
