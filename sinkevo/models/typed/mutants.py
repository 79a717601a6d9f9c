"""The growth of rare morphs among residents whose course has been recorded.

A morph's equations are linear in its own variables. So at an equilibrium its growth rate is the top
eigenvalue of their matrix, and on a cycle their Floquet exponent. Along a record that does not
repeat it is an average, given for several batches so that its error can be told. For a map it is
the logarithm of the growth factor.
"""

import itertools
import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from sinkevo._errors import SolverError
from sinkevo.analysis.floquet import floquet_exponent, map_exponent
from sinkevo.models.typed import machine
from sinkevo.models.typed.equations import Model
from sinkevo.models.typed.graph import Op
from sinkevo.models.typed.program import LONGEST, Indices, length
from sinkevo.models.typed.system import EFFORT, Roots, System
from sinkevo.numerics.arrays import Floats
from sinkevo.numerics.jit import kernel

_BATCHES = 8
_MOST_ENTRIES = 1_000_000  # Of the matrices that are held at once.
_MOST_WORK = EFFORT / 20  # Instructions for one mutant. A record that does not repeat is cut to it,
_FEWEST_ROWS = 400  # but no shorter than this;
_LEEWAY = 4  # and one that does may take so many times as much.
_LONG_LAP = 256  # Generations. Round a longer lap, a vector is cheaper to carry than a matrix.


@dataclass(frozen=True, eq=False)
class Record:
    system: System
    times: Floats  # From 0, as `floquet_exponent` takes them; for a map, each generation's ends.
    inputs: Floats  # For each time or generation: the state, and the model's own time.
    mixes: Floats  # Likewise: the share of the switch's side 1.
    repeats: bool
    jumps: tuple[tuple[int, tuple[int, ...]], ...] = ()  # The row before each round, and its jumps.

    @classmethod
    def at_rest(cls, system: System, state: Floats, time: float, mix: float = 1.0) -> "Record":
        return cls(system, np.zeros(1), np.append(state, time)[None], np.full(1, mix), True)


def through_time(record: Record, traits: Floats) -> Floats:
    """Of an ODE: [batch, morph]."""
    k = sum(record.system.model.of_morph)
    count = _affordable(record, k * (length(record.system.model, 1) + k * k))
    size = count - 1 if record.repeats else (count - 1) // (2 * _BATCHES) * 2
    starts = range(0, count - size, size) if size else range(1)

    def growth(some: Floats) -> Floats:
        matrices = _matrices(record, some, count)
        leaps = {row: _leap(record, some, row, jumps) for row, jumps in record.jumps if row < count}

        def over(start: int, end: int) -> Floats:
            within = {(row - start) // 2: a for row, a in leaps.items() if start <= row < end - 1}
            return floquet_exponent(record.times[start:end], matrices[start:end], within)

        rates = np.array([over(start, start + size + 1) for start in starts])
        if record.repeats:
            return rates
        # Each batch counts by its length, and together they give the exponent of the whole.
        return over(0, count) + rates - rates.mean(axis=0)

    return _in_groups(growth, record, traits, _MOST_ENTRIES // (count * k * k))


def through_generations(record: Record, traits: Floats) -> Floats:
    """Of a map: [batch, morph]."""
    system, count = record.system, len(record.inputs)
    if record.repeats and count <= _LONG_LAP:
        most = _MOST_ENTRIES // (count * sum(system.model.of_morph) ** 2)
        return _in_groups(
            lambda some: map_exponent(_matrices(record, some, count))[None], record, traits, most
        )
    inputs = record.inputs[: _affordable(record, 2 * length(system.model, 1))]
    # The first lap, or batch, only lets the morph's own classes fall into their proportions.
    batches = np.array([inputs] * 2) if record.repeats else _batches(inputs, _BATCHES + 1)

    def growth(some: Floats) -> Floats:
        program, cells = system.load(_roots(system.model), some, apart=True)
        results = program.results.reshape(program.own.shape)
        return _multiply(program.code, cells, batches, program.own, results)[1:]

    return _in_groups(growth, record, traits, traits.size)


def _batches(rows: Floats, count: int) -> Floats:
    """Each as long as a whole number of the short cycles that a chaotic run may be near."""
    size = len(rows) // count // 24 * 24
    return np.ascontiguousarray(rows[: count * size].reshape(count, size, -1))


@kernel
def _multiply(
    code: Indices, cells: Floats, batches: Floats, own: Indices, results: Indices
) -> Floats:
    """Each morph's mean log growth factor in each batch of rows (state, time)."""
    growth, young = np.zeros((len(batches), own.shape[1])), np.empty(len(own))
    for cell in own.ravel():
        cells[cell] = 1.0
    for batch in range(len(batches)):
        for row in batches[batch]:
            for i in range(row.size):
                cells[i] = row[i]
            machine.execute(code, cells)
            for morph in range(own.shape[1]):
                total = 0.0
                for i in range(len(own)):
                    young[i] = cells[results[i, morph]]
                    total += abs(young[i])
                growth[batch, morph] += math.log(total) / batches.shape[1]
                for i in range(len(own)):
                    cells[own[i, morph]] = young[i] / total if total != 0.0 else 0.0
    return growth


def _roots(model: Model) -> Roots:
    return tuple((root, True) for root in itertools.compress(model.equations, model.of_morph))


def jump_roots(model: Model, jumps: tuple[int, ...]) -> Roots:
    """Each variable after these jumps."""
    values = {model.jumps[i].variable: model.jumps[i].value for i in jumps}
    return tuple(
        (values.get(i, model.graph.leaf(Op.OWN if own else Op.SHARED, i)), own)
        for i, own in enumerate(model.of_morph)
    )


def _leap(record: Record, traits: Floats, row: int, jumps: tuple[int, ...]) -> Floats:
    """[morph, row, column]: what the jumps after this row do to a morph's variables."""
    roots = tuple(root for root in jump_roots(record.system.model, jumps) if root[1])
    before = replace(record, inputs=record.inputs[row:], mixes=record.mixes[row:])
    return np.asarray(_matrices(before, traits, 1, roots)[0])


def _affordable(record: Record, cost: int) -> int:
    """How many rows to use, at this cost for each row and mutant."""
    count, most = len(record.inputs), int(_MOST_WORK / (cost + 1)) | 1
    if count > most * _LEEWAY if record.repeats else most < _FEWEST_ROWS / _LEEWAY:
        raise SolverError("The residents' cycle is too long to follow for every mutant.")
    return count if record.repeats else min(count, max(most, _FEWEST_ROWS + 1))


def _in_groups(
    growth: Callable[[Floats], Floats], record: Record, traits: Floats, most: int
) -> Floats:
    most = max(min(most, LONGEST // (2 * length(record.system.model, 1) + 1)), 1)
    with np.errstate(all="ignore"):
        if traits.size <= most:
            return growth(traits)
        return np.hstack([growth(some) for some in np.array_split(traits, -(-traits.size // most))])


def _matrices(record: Record, traits: Floats, count: int, roots: Roots = ()) -> Floats:
    """[time, morph, row, column], for the first `count` rows of the record."""
    model = record.system.model
    program, cells = record.system.load(roots or _roots(model), traits)
    k = len(program.own)
    places = np.array([*range(program.size + 1), program.side, *program.own[:, 0]], np.uint32)
    # A unit vector for the mutant's variables gives one column of its matrix.
    inputs = np.empty((count, k, places.size))
    inputs[..., : -k - 1], inputs[..., -k:] = record.inputs[:count, None], np.eye(k)

    def on(side: int) -> Floats:
        inputs[..., -k - 1] = side
        given = inputs.reshape(-1, places.size)
        out = machine.evaluate(program.code, cells, places, given, program.results, 0)
        return out.reshape(count, k, k, -1).transpose(0, 3, 2, 1)

    matrices = on(1)
    if model.switch is None:
        return matrices
    share, other = record.mixes[:count, None, None, None], on(0)  # A side may have no value there.
    mixed = np.where(share == 1, matrices, share * matrices + (1 - share) * other)
    return np.where(share == 0, other, mixed)
