"""Writes an equation out in full, as steps of a graph, and checks that morphs are well defined."""

import math
from collections.abc import Mapping
from typing import NamedTuple

from sinkevo.models.typed.graph import Graph, Op, Varies
from sinkevo.models.typed.names import FUNCTIONS, ROUNDING, Names
from sinkevo.models.typed.syntax import Node, Statement
from sinkevo.models.typed.tokens import ModelError, Place

LARGEST = 2000  # Numbers, names and operations, once functions are written out.
DEEPEST = 100  # Likewise, of parts within parts.

_SIGNS = {"+": Op.ADD, "-": Op.SUB, "*": Op.MUL, "/": Op.DIV}
_CONDITIONS = (Op.LESS, Op.AT_MOST, Op.EQUAL)

Scope = Mapping[str, int]  # The steps that a function's arguments stand for.


class Draw(NamedTuple):
    """The integers name steps."""

    law: str
    place: Place
    arguments: tuple[int, ...]
    value: int


class Expansion:
    """`parameters` have a slider; all other definitions are written out.

    Only the morphs of one `species` are told apart. The other has one morph, so its variables are
    like any others, and its trait is among the `parameters`.
    """

    def __init__(self, names: Names, parameters: list[str], species: int) -> None:
        self.graph = Graph()
        self._names, self._parameters, self._species = names, parameters, species
        self.trait = names.traits[species] if names.traits else None
        self.morphs = [word.text for word in self.trait.names] if self.trait else []
        self.draws: list[Draw] = []
        self._drawn: dict[str, int] = {}
        self._conditions: set[int] = set()  # Besides comparisons.
        self._summed: list[set[int | None]] = []  # The species that each open sum has named.
        self._white: Node | None = None  # Its last use.
        self._variables = list(names.equations)
        self._size = self._depth = 0
        self._line = Place(1, 1)
        self._of_morph = False
        self._linear: set[int] = set()  # Steps in proportion to the focal morph's variables.
        self._last_own: Node | None = None

    def equation(self, statement: Statement) -> int:
        """Or a jump."""
        assert statement.body
        name = statement.name.text
        self._line, self._of_morph = statement.name.place, name in self.morphs
        root = self._expand(statement.body, {})
        if self._of_morph and root not in (*self._linear, self.graph.zero):
            raise ModelError(
                self._line,
                f"A morph's growth must be in proportion to its numbers. Write {name}*(...).",
            )
        return root

    def expression(self, body: Node, scope: Scope) -> int:
        """One that belongs to no morph."""
        self._line, self._of_morph = body.place, False
        return self._expand(body, scope)

    def _expand(self, node: Node, scope: Scope) -> int:
        self._size += 1
        self._depth += 1
        if self._size > LARGEST or self._depth > DEEPEST:
            excess = (
                f"has more than {LARGEST:,} parts"
                if self._size > LARGEST
                else f"is nested more than {DEEPEST} deep"
            )
            raise ModelError(
                self._line, f"With its functions written out, the model {excess}. Simplify it."
            )
        step = self._step(node, scope)
        self._depth -= 1
        return step

    def _step(self, node: Node, scope: Scope) -> int:
        if node.kind == "number":
            return self.graph.leaf(Op.NUMBER, float(node.text))
        if node.kind == "name" or (node.kind == "call" and node.text in self._variables):
            return scope[node.text] if node.text in scope else self._name(node)
        if node.kind == "call" and node.text == "sum":
            return self._sum(node, scope)
        if node.kind in ("terms", "factors"):
            value = self._expand(node.parts[0], scope)
            for sign, part in zip(node.text[1:], node.parts[1:], strict=True):
                value = self._apply(_SIGNS[sign], value, self._expand(part, scope))
            return value
        parts = [self._expand(part, scope) for part in node.parts]
        if node.kind == "call":
            return self._call(node.text, parts)
        if node.kind == "comparison":
            return self._comparison(node.text, *parts)
        if node.kind in ("and", "or", "not"):
            return self._logic(node.kind, parts)
        if node.kind == "switch" and not self._is_condition(parts[0]):
            raise ModelError(node.parts[0].place, "A switch needs a comparison, as in: if n > 0.")
        op = {"negative": Op.NEG, "power": Op.POW, "switch": Op.SELECT}[node.kind]
        return self._apply(op, *parts)

    def _name(self, node: Node) -> int:
        name, names, leaf = node.text, self._names, self.graph.leaf
        trait = self.trait.name.text if self.trait else None
        if name in self._parameters:
            return leaf(Op.PARAMETER, self._parameters.index(name))
        if name in names.definitions:
            return self._call(name, [])
        if name in names.draws:
            return self._draw(node)
        if base := names.marked(name):
            if not self._summed:
                raise ModelError(node.place, f"{name} belongs inside a sum. Write sum({name}).")
            self._summed[-1].add(names.species_of(base))
            if names.species_of(base) != self._species:
                return self._name(Node("name", base, node.place))
            if base == trait:
                return leaf(Op.THEIR_TRAIT)
            return leaf(Op.THEIRS, self._variables.index(base))
        if name == trait or name in self.morphs:
            return self._focal(node, is_trait=name == trait)
        if name in self._variables:
            return leaf(Op.SHARED, self._variables.index(name))
        return leaf(Op.NUMBER, math.pi) if name == "pi" else leaf(Op.TIME)

    def _focal(self, node: Node, *, is_trait: bool) -> int:
        name, morphs = node.text, self.morphs
        if not self._of_morph:
            if not morphs:
                raise ModelError(node.place, f"Pass {name} to this function as an argument.")
            mend = f"sum({name}_j*{morphs[0]}_j)" if is_trait else f"sum({name}_j)"
            raise ModelError(
                node.place,
                f"Every morph has its own {name}, and line {self._line.line} belongs to none of "
                f"them. Add them up, as in {mend}.",
            )
        if is_trait:
            return self.graph.leaf(Op.TRAIT)
        step = self.graph.leaf(Op.OWN, self._variables.index(name))
        self._linear.add(step)
        self._last_own = node
        return step

    def _draw(self, node: Node) -> int:
        """Its law's arguments belong to no morph and no sum, since all meet the same luck."""
        law, apply = self._names.draws[node.text].body, self.graph.apply
        assert law
        if law.text == "white":
            self._white = node
        if node.text in self._drawn:
            return self._drawn[node.text]
        outer = self._line, self._of_morph, self._summed
        self._line, self._of_morph, self._summed = law.place, False, []
        arguments = tuple(self._expand(part, {}) for part in law.parts)
        self._line, self._of_morph, self._summed = outer
        value, zero = self.graph.leaf(Op.RANDOM, len(self.draws)), self.graph.zero
        if law.text == "bernoulli":
            (p,) = arguments
            value, slack = (
                apply(Op.LESS, value, p),
                apply(Op.MUL, p, apply(Op.SUB, self.graph.one, p)),
            )
        elif arguments:
            base, slack = arguments
            slack = apply(Op.SUB, slack, base) if law.text == "uniform" else slack
            value = apply(Op.ADD, base, apply(Op.MUL, slack, value))
            value = apply(Op.EXP, value) if law.text == "lognormal" else value
        if any(self.graph.steps[step].varies for step in arguments):  # Constants are checked once.
            value = apply(
                Op.SELECT, apply(Op.AT_MOST, zero, slack), value, apply(Op.DIV, zero, zero)
            )
        if law.text == "bernoulli":
            self._conditions.add(value)
        self.draws.append(Draw(law.text, law.place, arguments, value))
        self._drawn[node.text] = value
        return value

    def _logic(self, word: str, parts: list[int]) -> int:
        """As in Python, `and` and `or` give one of their parts."""
        value, *others = parts
        if word == "not":
            return self._apply(Op.EQUAL, value, self.graph.zero)
        for other in others:
            so = (
                value
                if self._is_condition(value)
                else self._comparison("!=", value, self.graph.zero)
            )
            joined = self._apply(
                Op.SELECT, so, *((other, value) if word == "and" else (value, other))
            )
            if self._is_condition(value) and self._is_condition(other):
                self._conditions.add(joined)
            value = joined
        return value

    def _call(self, name: str, arguments: list[int]) -> int:
        if name in ROUNDING and name not in self._names.definitions:
            rest = self._apply(Op.MOD, *[*arguments, self.graph.one][:2])
            return rest if name == "mod" else self._apply(Op.SUB, arguments[0], rest)
        if name not in FUNCTIONS:
            defined = self._names.definitions[name]
            assert defined.body
            scope = {word.text: step for word, step in zip(defined.names, arguments, strict=True)}
            return self._expand(defined.body, scope)
        value, *others = arguments
        for other in others:
            value = self._apply(FUNCTIONS[name], value, other)
        return value if others else self._apply(FUNCTIONS[name], value)

    def _sum(self, node: Node, scope: Scope) -> int:
        if not self.morphs:
            raise ModelError(
                node.place, "sum adds over morphs. Declare them, as in: trait x in 0..1 for n."
            )
        self._summed.append(set())
        body = self._expand(node.parts[0], scope)
        named = self._summed.pop()
        if len(named) > 1:
            raise ModelError(
                node.place, "A sum runs over the morphs of one species. Write a sum for each."
            )
        if named - {self._species}:
            return body
        if not self.graph.steps[body].varies & Varies.OTHER:
            mend = f"sum({self.morphs[0]}_j)"
            raise ModelError(node.place, f"Mark what is added up with _j, as in {mend}.")
        total = self.graph.total(body)
        if body in self._linear:
            self._linear.add(total)
        return total

    def _comparison(self, sign: str, a: int, b: int) -> int:
        if sign == "!=":
            return self._apply(Op.EQUAL, self._apply(Op.EQUAL, a, b), self.graph.zero)
        op = Op.EQUAL if sign == "==" else Op.AT_MOST if "=" in sign else Op.LESS
        return self._apply(op, *((b, a) if ">" in sign else (a, b)))

    def _is_condition(self, step: int) -> bool:
        return self.graph.steps[step].op in _CONDITIONS or step in self._conditions

    def _apply(self, op: Op, *inputs: int) -> int:
        """As `Graph.apply`, but refuses what is not linear in white noise, or in the focal
        morph's variables."""
        noisy = [bool(self.graph.steps[step].varies & Varies.CHANCE) for step in inputs]
        if self._white and any(noisy) and not _keeps_linear(op, noisy, [True] * len(inputs)):
            name = self._white.text
            raise ModelError(
                self._white.place,
                f"Equations must be linear in white noise: write (...)*{name}. For noise inside a "
                f"function, add a variable such as z' = -z + {name}, and use z.",
            )
        linear = [step in self._linear for step in inputs]
        step = self.graph.apply(op, *inputs)
        if not any(linear):
            return step
        alike = [is_so or i == self.graph.zero for is_so, i in zip(linear, inputs, strict=True)]
        if not _keeps_linear(op, linear, alike):
            assert self._last_own
            name = self._last_own.text
            raise ModelError(
                self._last_own.place,
                f"Each term of a morph's equation must hold its own numbers once, as a factor. If "
                f"this {name} stands for everyone present, write sum({name}_j).",
            )
        self._linear.add(step)
        return step


def _keeps_linear(op: Op, linear: list[bool], addable: list[bool]) -> bool:
    """Given which inputs are linear in something, and which may be added to one that is."""
    return {
        Op.ADD: all(addable),
        Op.SUB: all(addable),
        Op.NEG: True,
        Op.MUL: not all(linear),
        Op.DIV: not linear[-1],
        Op.SELECT: all(addable[1:]) and not linear[0],
    }.get(op, False)
