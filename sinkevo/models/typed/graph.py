"""Arithmetic as a list of steps, in which whatever is written twice is worked out once."""

from enum import IntEnum, IntFlag
from typing import NamedTuple


class Op(IntEnum):
    """What a step does. Those up to DOT are the interpreter's instructions; the rest are inputs."""

    ADD, SUB, MUL, DIV, NEG, POW, EXP, LOG, SQRT, SIN, COS, TANH, ABS, MIN, MAX = range(15)
    LESS, AT_MOST, EQUAL, SELECT = range(15, 19)
    MOD = 19
    DOT = 20  # The sum of a × b over the morphs present.
    NUMBER, PARAMETER, TIME = range(21, 24)
    SIDE = 24  # 1 on one side of the switching curve, and 0 on the other.
    SHARED, OWN, THEIRS = range(25, 28)  # A variable: of no morph, the focal one, or morph j.
    TRAIT, THEIR_TRAIT, ONES = range(28, 31)
    RANDOM = 31  # A standard normal or uniform number, or white noise.


class Varies(IntFlag):
    """What a value depends on."""

    FOCAL = 1  # The focal morph.
    OTHER = 2  # The morph j of a sum.
    STATE = 4  # The variables.
    TIME = 8
    CHANCE = 16


_INPUTS = {
    Op.TIME: Varies.TIME,
    Op.SIDE: Varies.STATE,
    Op.SHARED: Varies.STATE,
    Op.OWN: Varies.STATE | Varies.FOCAL,
    Op.THEIRS: Varies.STATE | Varies.OTHER,
    Op.TRAIT: Varies.FOCAL,
    Op.THEIR_TRAIT: Varies.OTHER,
    Op.ONES: Varies.OTHER,
    Op.RANDOM: Varies.CHANCE,
}
_MOST_FACTORS = 16  # Into which a product is taken apart.


class Step(NamedTuple):
    op: Op
    inputs: tuple[int, ...]  # Earlier steps.
    value: float  # A number, or which parameter or variable.
    varies: int


def _vanishes(op: Op, zeros: list[bool]) -> bool:
    """Whether a step is sure to be 0, given which of its inputs are."""
    return (
        (op in (Op.ADD, Op.SUB) and all(zeros))
        or (op in (Op.MUL, Op.DOT) and any(zeros))
        or (op in (Op.DIV, Op.NEG) and zeros[0])
        or (op is Op.SELECT and all(zeros[1:]))
    )


class Graph:
    """Steps are named by their place in `steps`."""

    def __init__(self) -> None:
        self.steps: list[Step] = []
        self._places: dict[tuple[Op, tuple[int, ...], float], int] = {}
        self.halves: dict[int, int] = {}  # Of each modulus. A remainder falls past it as it wraps.
        self.zero, self.one = self.leaf(Op.NUMBER, 0.0), self.leaf(Op.NUMBER, 1.0)

    def leaf(self, op: Op, value: float = 0) -> int:
        return self._add(op, (), value, int(_INPUTS.get(op, 0)))

    def apply(self, op: Op, *inputs: int) -> int:
        if op is Op.POW and self.number(inputs[1]) == 2:
            op, inputs = Op.MUL, (inputs[0], inputs[0])
        if op in (Op.MUL, Op.DIV, Op.POW) and inputs[1] == self.one:
            return inputs[0]
        if op is Op.MUL and inputs[0] == self.one:
            return inputs[1]
        if op is Op.MOD:
            self.halves[inputs[1]] = self.apply(Op.MUL, inputs[1], self.leaf(Op.NUMBER, 0.5))
        varies = 0
        for step in inputs:
            varies |= self.steps[step].varies
        return self._add(op, inputs, 0, varies & ~int(Varies.OTHER) if op is Op.DOT else varies)

    def number(self, step: int) -> float | None:
        return self.steps[step].value if self.steps[step].op is Op.NUMBER else None

    def total(self, body: int) -> int:
        """The sum of `body` over the morphs j.

        Its factors are sorted, so that a kernel such as C(x - x_j) is worked out once for a whole
        run and not again for each density.
        """
        ones, both = self.leaf(Op.ONES), Varies.FOCAL | Varies.OTHER
        outside, pairwise, theirs = (list[tuple[Op, int]]() for _ in range(3))
        for factor in self._factors(body):
            varies = self.steps[factor[1]].varies
            if varies & both == both:
                pairwise.append(factor)
            else:
                (theirs if varies & Varies.OTHER else outside).append(factor)
        a, b = (self._product(group) if group else ones for group in (pairwise, theirs))
        return self._product([(Op.MUL, self.apply(Op.DOT, a, b)), *outside])

    def per_head(self, root: int, variable: int, zeros: set[int]) -> int | None:
        """`root` divided by `variable`, if that is one of its factors when `zeros` are 0."""
        quotients: dict[int, int | None] = dict.fromkeys(self.vanishing([root], zeros), self.zero)
        quotients[variable] = self.one
        for step in self.needed([root]):
            if step not in quotients:
                quotients[step] = self._quotient(self.steps[step], quotients)
        return quotients[root]

    def vanishing(self, roots: list[int], zeros: set[int]) -> set[int]:
        """The steps towards `roots` that are sure to be 0 when the steps `zeros` are."""
        gone = {self.zero, *zeros}
        for step in self.needed(roots):
            op, inputs, _, _ = self.steps[step]
            if _vanishes(op, [i in gone for i in inputs]):
                gone.add(step)
        return gone

    def coefficient(self, root: int, noise: int | None) -> int:
        """In a `root` that is linear in the noises: that of this one, or for None the rest."""
        parts: dict[int, int] = {}
        for step in self.needed([root]):
            op, inputs, _, varies = self.steps[step]
            if not varies & Varies.CHANCE:
                parts[step] = step if noise is None else self.zero
            elif op is Op.RANDOM:
                parts[step] = self.one if step == noise else self.zero
            else:
                added = op in (Op.ADD, Op.SUB, Op.SELECT)
                linear = [
                    at >= (op is Op.SELECT) if added else self.steps[i].varies & Varies.CHANCE
                    for at, i in enumerate(inputs)
                ]
                given = [parts[i] if so else i for i, so in zip(inputs, linear, strict=True)]
                parts[step] = self._rebuilt(op, given)
        return parts[root]

    def _rebuilt(self, op: Op, inputs: list[int]) -> int:
        """As `apply`, but without the terms that are 0."""
        gone = [i == self.zero for i in inputs]
        if _vanishes(op, gone):
            return self.zero
        if op in (Op.ADD, Op.SUB) and any(gone):
            negated = op is Op.SUB and gone[0]
            return self.apply(Op.NEG, inputs[1]) if negated else inputs[gone[0]]
        if op is Op.DOT:  # It reads a cell for each morph, whether they differ or not.
            ones = self.leaf(Op.ONES)
            inputs = [
                i if self.steps[i].varies & Varies.OTHER else self.apply(Op.MUL, ones, i)
                for i in inputs
            ]
        return self.apply(op, *inputs)

    def logarithm(self, root: int) -> int | None:
        """The logarithm of a product that has an exponential among its factors."""
        factors = self._factors(root)
        powers = [factor for factor in factors if self.steps[factor[1]].op is Op.EXP]
        if not powers:
            return None
        total = self.apply(Op.LOG, self._product([f for f in factors if f not in powers]))
        for op, power in powers:
            total = self.apply(Op.ADD if op is Op.MUL else Op.SUB, total, *self.steps[power].inputs)
        return total

    def replaced(self, roots: list[int], swaps: dict[int, int]) -> list[int]:
        """`roots` with other steps in place of some."""
        new = dict(swaps)
        for step in self.needed(roots):
            op, inputs, _, _ = self.steps[step]
            if step not in new:
                new[step] = self.apply(op, *(new[i] for i in inputs)) if inputs else step
        return [new[root] for root in roots]

    def needed(self, roots: list[int]) -> list[int]:
        """The steps that lead to `roots`, in order."""
        wanted = set(roots)
        for step in range(max(roots, default=-1), -1, -1):
            if step in wanted:
                wanted.update(self.steps[step].inputs)
        return sorted(wanted)

    def _add(self, op: Op, inputs: tuple[int, ...], value: float, varies: int) -> int:
        place = self._places.setdefault((op, inputs, value), len(self.steps))
        if place == len(self.steps):
            self.steps.append(Step(op, inputs, value, varies))
        return place

    def _quotient(self, step: Step, quotients: dict[int, int | None]) -> int | None:
        op, inputs = step.op, step.inputs
        a, b, c = [*(quotients[i] for i in inputs), None, None, None][:3]
        if op in (Op.ADD, Op.SUB) and a is not None and b is not None:
            return self.apply(op, a, b)
        if op in (Op.MUL, Op.DIV, Op.NEG) and a is not None:
            return self.apply(op, a, *inputs[1:])
        if op is Op.MUL and b is not None:
            return self.apply(op, inputs[0], b)
        if op is Op.SELECT and b is not None and c is not None:
            return self.apply(op, inputs[0], b, c)
        if op is Op.POW and a is not None and (power := self.number(inputs[1]) or 0) >= 1:
            rest = self.apply(op, inputs[0], self.leaf(Op.NUMBER, power - 1))
            return self.apply(Op.MUL, a, rest)
        return None

    def _factors(self, root: int) -> list[tuple[Op, int]]:
        """Pairs of MUL or DIV and a step."""
        found, waiting = list[tuple[Op, int]](), [(Op.MUL, root)]
        while waiting:
            way, step = waiting.pop()
            op, inputs, _, _ = self.steps[step]
            if op in (Op.MUL, Op.DIV) and len(found) + len(waiting) < _MOST_FACTORS:
                waiting += [(Op.MUL if way is op else Op.DIV, inputs[1]), (way, inputs[0])]
            else:
                found.append((way, step))
        return found

    def _product(self, factors: list[tuple[Op, int]]) -> int:
        product = self.one
        for op, factor in factors:
            product = self.apply(op, product, factor)
        return product
