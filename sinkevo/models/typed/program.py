"""Lays a model's graph out, for a given number of morphs, as instructions over one row of cells.

A step that depends on the focal morph takes one cell for each of them, and one inside a sum takes
one for each pair. The cells begin with the variables, in the order of their equations and with
each morph's copies side by side; then come the time, the switch's side, the random
numbers and the parameters.
"""

import functools
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from sinkevo.models.typed.equations import Model
from sinkevo.models.typed.graph import Op, Varies
from sinkevo.numerics.arrays import Floats

Indices = NDArray[np.uint32]

LONGEST = 150_000  # Instructions. Callers keep to it by asking for fewer morphs at a time.

_SLOW, _SLOWNESS = (Op.POW, Op.EXP, Op.LOG, Op.SIN, Op.COS, Op.TANH), 6
_CHANGING = Varies.STATE | Varies.TIME | Varies.CHANCE


@dataclass(frozen=True, eq=False)
class Program:
    """Instructions are rows (operation, cell written, and up to three cells read)."""

    setup: Indices  # Run once for given parameters and traits.
    code: Indices  # Run for each state.
    cells: Floats  # As they start: with the model's numbers in place.
    results: Indices  # The cells that hold the answers, each root's copies side by side.
    size: int  # Of the residents' state. The time is in the cell of this number.
    parameters: slice
    traits: slice  # The residents'.
    mutants: slice
    own: Indices  # The cells of the mutants' variables: [variable of a morph, copy].

    @functools.cached_property
    def cost(self) -> float:
        """Of one pass, in plain instructions. A term of a sum takes about a third of one."""
        ops = self.code[:, 0]
        slow, terms = np.isin(ops, _SLOW).sum(), self.code[ops == Op.DOT, 4].sum()
        return float(len(ops) + _SLOWNESS * slow + terms / 3)

    @property
    def side(self) -> int:
        return self.size + 1


@functools.lru_cache(maxsize=32)
def length(model: Model, morphs: int) -> int:
    """At most how many instructions there are for so many residents, without making them."""
    needed = model.graph.needed([*model.changes, *model.rates, model.fitness or 0])
    steps = (model.graph.steps[step] for step in needed)
    return sum(morphs ** (step.varies & 3).bit_count() for step in steps if step.inputs)


@functools.lru_cache(maxsize=64)
def lay_out(
    model: Model, roots: tuple[tuple[int, bool], ...], morphs: int, mutants: int, apart: bool
) -> Program:
    """`roots` are steps, each with whether it is wanted once for each focal morph.

    The focal morphs are `mutants` rare ones, or else the residents themselves. Unless the
    mutants are kept `apart`, they all share one cell for each variable.
    """
    focal = mutants or morphs
    firsts = np.cumsum([0, *(morphs if own else 1 for own in model.of_morph)]).tolist()
    size = firsts.pop()
    first = size + 2 + len(model.draws)
    parameters = slice(first, first + len(model.parameters))
    traits = slice(parameters.stop, parameters.stop + morphs)
    rare = slice(traits.stop, traits.stop + mutants)
    copies = mutants if apart else 1
    own = rare.stop + np.arange(len(firsts) * copies).reshape(len(firsts), copies)
    used = rare.stop + own.size
    down, across = np.arange(focal)[:, None], np.arange(morphs)[None, :]
    numbers: dict[int, float] = {}
    places: dict[int, NDArray[np.int64]] = {}  # [focal morph, morph j], or what broadcasts to it.
    parts: tuple[list[Indices], list[Indices]] = [], []
    for index in model.graph.needed([root for root, _ in roots]):
        op, inputs, value, varies = model.graph.steps[index]
        if op in (Op.NUMBER, Op.ONES) or inputs:
            shape = (focal if varies & Varies.FOCAL else 1, morphs if varies & Varies.OTHER else 1)
            place = np.arange(used, used := used + shape[0] * shape[1]).reshape(shape)
        elif op in (Op.SHARED, Op.THEIRS):
            place = firsts[int(value)] + (across if op is Op.THEIRS else 0)
        elif op is Op.OWN:
            place = own[int(value), :, None] if mutants else firsts[int(value)] + down
        elif op is Op.PARAMETER:
            place = parameters.start + int(value)
        else:
            place = {
                Op.TIME: size,
                Op.SIDE: size + 1,
                Op.RANDOM: size + 2 + int(value),
                Op.TRAIT: (rare if mutants else traits).start + down,
                Op.THEIR_TRAIT: traits.start + across,
            }[op]
        places[index] = place = np.atleast_2d(place)
        if inputs:
            rows = np.zeros((*place.shape, 5), np.uint32)
            rows[..., 0], rows[..., 1] = op, place
            for column, step in enumerate(inputs, start=2):
                rows[..., column] = places[step][:, :1] if op is Op.DOT else places[step]
            if op is Op.DOT:  # It reads two runs of cells, of this length.
                rows[..., 4] = morphs
            parts[bool(varies & _CHANGING)].append(rows.reshape(-1, 5))
        elif op in (Op.NUMBER, Op.ONES):
            numbers |= dict.fromkeys(place.ravel().tolist(), value if op is Op.NUMBER else 1.0)
    cells = np.zeros(used)
    cells[list(numbers)] = list(numbers.values())
    setup, code = (np.concatenate([np.zeros((0, 5), np.uint32), *part]) for part in parts)
    results = [np.broadcast_to(places[root][:, 0], focal if each else 1) for root, each in roots]
    return Program(
        setup, code, cells, np.concatenate(results).astype(np.uint32), size, parameters, traits,
        rare, own[np.flatnonzero(model.of_morph)].astype(np.uint32),
    )  # fmt: skip
