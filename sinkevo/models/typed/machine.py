"""The interpreter. It is compiled once and runs every typed model; see program.py for its code.

Instructions only do arithmetic on cells. There are no jumps, so a run takes one pass.
"""

import math

import numpy as np

from sinkevo.models.typed.graph import Op
from sinkevo.models.typed.program import Indices
from sinkevo.numerics.arrays import Floats
from sinkevo.numerics.jit import inner_kernel, kernel, loop_kernel

# As plain numbers, which the compiler can jump on.
ADD, SUB, MUL, DIV, NEG, POW, EXP, LOG, SQRT, SIN, COS, TANH, ABS, MIN, MAX = map(int, [*Op][:15])
LESS, AT_MOST, EQUAL, SELECT, MOD, DOT = map(int, [*Op][15:21])


@inner_kernel
def operate(op: int, a: float, b: float, c: float) -> float:
    """Any instruction but DOT."""
    if op == MUL:
        value = a * b
    elif op == SUB:
        value = a - b
    elif op == ADD:
        value = a + b
    elif op == DIV:
        value = a / b
    elif op == NEG:
        value = -a
    elif op == POW:
        value = a**b
    elif op == EXP:
        value = math.exp(a)
    elif op == LOG:
        value = math.log(a)
    elif op == SQRT:
        value = math.sqrt(a)
    elif op == SIN:
        value = math.sin(a)
    elif op == COS:
        value = math.cos(a)
    elif op == TANH:
        value = math.tanh(a)
    elif op == ABS:
        value = abs(a)
    elif op == MOD:
        value = a % b
    elif op == SELECT:
        value = b if a == 1.0 else c if a == 0.0 else math.nan
    elif math.isnan(a) or math.isnan(b):  # What has no value cannot be compared.
        value = math.nan
    elif op == MIN:
        value = min(a, b)
    elif op == MAX:
        value = max(a, b)
    else:
        value = 1.0 if (a < b and op != EQUAL) or (a == b and op != LESS) else 0.0
    return value


@loop_kernel
def execute(code: Indices, cells: Floats) -> None:
    for row in range(len(code)):
        op, a, b, c = code[row, 0], code[row, 2], code[row, 3], code[row, 4]
        if op == DOT:
            value = 0.0
            for j in range(c):
                value += cells[a + j] * cells[b + j]
        else:
            value = operate(op, cells[a], cells[b], cells[c])
        cells[code[row, 1]] = value


@loop_kernel
def differentiate(code: Indices, cells: Floats, tangents: Floats) -> None:
    """After `execute`: from the inputs' rates of change, those of all cells (dual numbers)."""
    for row in range(len(code)):
        op, value = code[row, 0], cells[code[row, 1]]
        i, j = code[row, 2], code[row, 3]
        a, b, da, db = cells[i], cells[j], tangents[i], tangents[j]
        by_a = by_b = change = 0.0
        if op == MUL:
            by_a, by_b = b, a
        elif op in (ADD, SUB):
            by_a, by_b = 1.0, 1.0 if op == ADD else -1.0
        elif op == DIV:
            by_a, by_b = 1 / b, -value / b
        elif op == DOT:
            for m in range(code[row, 4]):
                change += tangents[i + m] * cells[j + m] + cells[i + m] * tangents[j + m]
        elif op == NEG:
            by_a = -1.0
        elif op == POW:
            by_a, by_b = b * a ** (b - 1), value * math.log(a) if value != 0.0 else 0.0
        elif op == EXP:
            by_a = value
        elif op == LOG:
            by_a = 1 / a
        elif op == SQRT:
            by_a = 0.5 / value
        elif op == SIN:
            by_a = math.cos(a)
        elif op == COS:
            by_a = -math.sin(a)
        elif op == TANH:
            by_a = 1 - value**2
        elif op == ABS:
            by_a = -1.0 if a < 0.0 else 1.0
        elif op == MOD:
            by_a, by_b = 1.0, (value - a) / b
        elif op in (MIN, MAX):
            change = da if value == a else db
        elif op == SELECT:
            change = db if a == 1.0 else tangents[code[row, 4]]
        # What does not change adds nothing, even where the slope is infinite.
        change += by_a * da if da != 0.0 and by_a != 0.0 else 0.0
        change += by_b * db if db != 0.0 and by_b != 0.0 else 0.0
        tangents[code[row, 1]] = change


@kernel
def evaluate(
    code: Indices, cells: Floats, places: Indices, inputs: Floats, results: Indices, slopes: int
) -> Floats:
    """Run once for each row of `inputs`, whose entries go into the cells `places`.

    Gives [row, 0, result], and in [row, 1 + i, result] the derivative by each of the first `slopes`
    inputs.
    """
    out, tangents = np.empty((len(inputs), 1 + slopes, results.size)), np.zeros(cells.size)
    for row in range(len(inputs)):
        for i in range(places.size):
            cells[places[i]] = inputs[row, i]
        execute(code, cells)
        for r in range(results.size):
            out[row, 0, r] = cells[results[r]]
        for i in range(slopes):
            tangents[places[i]] = 1.0
            differentiate(code, cells, tangents)
            for r in range(results.size):
                out[row, 1 + i, r] = tangents[results[r]]
            tangents[places[i]] = 0.0
    return out
