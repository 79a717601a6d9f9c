"""Warnings of a text that has a meaning, but probably not the one that its writer had in mind."""

import functools
import math
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from sinkevo.models.typed.equations import Model, read
from sinkevo.models.typed.graph import Op
from sinkevo.models.typed.names import constant
from sinkevo.models.typed.notation import reading
from sinkevo.models.typed.notation.rates import variable_of
from sinkevo.models.typed.syntax import Node, Statement, number_with_comma
from sinkevo.models.typed.tokens import Doubt, Place, lines_of
from sinkevo.numerics.arrays import Floats

_START = r"(?:{0}_?(?:0|o|ini|init|initial|start|zero)|(?:ini|init|initial|start)_?{0})"
_OPERATIONS: dict[Op, Callable[..., Any]] = {
    Op.ADD: np.add, Op.SUB: np.subtract, Op.MUL: np.multiply, Op.DIV: np.divide,
    Op.NEG: np.negative, Op.POW: np.power, Op.EXP: np.exp, Op.LOG: np.log, Op.SQRT: np.sqrt,
    Op.SIN: np.sin, Op.COS: np.cos, Op.TANH: np.tanh, Op.ABS: np.abs, Op.MIN: np.minimum,
    Op.MAX: np.maximum, Op.LESS: np.less, Op.AT_MOST: np.less_equal, Op.EQUAL: np.equal,
    Op.SELECT: np.where, Op.MOD: np.mod,
}  # fmt: skip


def doubts(text: str, values: Mapping[str, float]) -> list[Doubt]:
    """In the order of the text. `values` are the parameters', where they differ from the text's."""
    model = read(text)
    numbers = tuple(values.get(one.name, one.value) for one in model.parameters)
    found: dict[str, Doubt] = {}  # Each thing is said once, and mended everywhere.
    for one in sorted([*_of_text(text), *_of_starts(text, numbers)], key=lambda one: one.place):
        first = found.get(one.message, Doubt(one.place, one.message))
        found[one.message] = Doubt(first.place, one.message, *first.mend, *one.mend)
    return list(found.values())


@functools.lru_cache(maxsize=32)
def _of_text(text: str) -> tuple[Doubt, ...]:
    model, lines = read(text), lines_of(text)
    found = [*reading(text).doubts, *_starts_by_name(model).values(), *_rates_without_dt(model)]
    for one in model.statements:
        for node in one.body.walk() if one.body else ():
            line = lines[node.place.line - 1]
            found += [*_of_powers(node, one, model, line), *_of_commas(node, line)]
    return tuple(found)


def _used(model: Model, *kinds: str) -> set[str]:
    """The names that statements of these kinds use."""
    bodies = [one.body for one in model.statements if one.body and one.kind in kinds]
    if "ode" in kinds:
        bodies += [one.body for one in model.statements if one.body and one.kind == "draw"]
        bodies += [
            part
            for one in model.statements
            if one.when and one.body
            for part in (one.when, one.body)
        ]
    return {node.text for body in bodies for node in body.walk()}


def _unstarted(model: Model) -> list[str]:
    started = {one.name.text for one in model.statements if one.kind == "start"}
    return [one.name for one in model.variables if one.name not in started]


def _starts_by_name(model: Model) -> dict[str, Doubt]:
    """By the variable: N0 = 50 is a parameter like any other."""
    found, used, in_starts = {}, _used(model, "ode", "map", "definition"), _used(model, "start")
    idle = [one.name for one in model.statements if one.kind == "definition" and not one.names]
    for flags in (re.IGNORECASE, 0):  # A name in the variable's own case wins.
        for name in _unstarted(model):
            for word in idle:
                if word.text in used or not re.fullmatch(_START.format(name), word.text, flags):
                    continue
                line = f"{name}(0) = {word.text}"
                mend = (
                    (word.place._replace(length=0), f"{line}\n")
                    if word.text in in_starts
                    else (word.place, f"{name}(0)")
                )
                advice = f"Add {line}." if word.text in in_starts else f"Write {name}(0) for it."
                message = f"{word.text} is not the start of {name}, which starts at 1. {advice}"
                found[name] = Doubt(word.place, message, mend)
    return found


def _rates_without_dt(model: Model) -> Iterator[Doubt]:
    used, sliders = _used(model, "ode", "map", "definition"), {p.name for p in model.parameters}
    for one in model.statements:
        rate, name = one.name.text, variable_of(one.name.text)
        if one.kind == "definition" and rate not in used | sliders and name in sliders:
            form = f"next {name}" if model.discrete else f"{name}'"
            yield Doubt(
                one.name.place,
                f"{rate} is not used, and {name} is a constant. If {name} changes, write {form} "
                f"for {rate}.",
                *[(one.name.place, form)] * (not model.discrete),
            )


def _of_powers(node: Node, within: Statement, model: Model, line: str) -> Iterator[Doubt]:
    def written(pattern: str) -> tuple[Place, str] | None:
        """What stands at the node, if it fits: its place, and the pattern's last group."""
        match = re.compile(pattern).match(line, node.place.column - 1)
        return match and (node.place._replace(length=len(match[0])), match[match.lastindex or 0])

    if node.kind == "power" and node.parts[0].text == "e" and constant(node.parts[1]) is None:
        value = next((one.value for one in model.parameters if one.name == "e"), math.nan)
        if not abs(value - math.e) < 0.02 and all(word.text != "e" for word in within.names):
            power = written(r"e\s*(?:\^|\*\*)\s*(?:()(?=[(\[{])|(-?\w+)(?![\w(^.]))")
            yield Doubt(
                node.place,
                "e^ raises your own e to a power. For the exponential, write exp(...).",
                *([(power[0], f"exp({power[1]})" if power[1] else "exp")] if power else []),
            )
    if (node.kind, node.text) == ("call", "exp") and (
        loose := written(r"e\^(-\w+\*\w+)(?![\w(^.])")
    ):
        message = f"Only the first factor is in the exponent. For both, write exp({loose[1]})."
        yield Doubt(node.place, message, (loose[0], f"exp({loose[1]})"))
    is_exponent = node.kind == "number" and line[: node.place.column - 1].endswith(("^", "**"))
    if is_exponent and (root := written(r"1/[1-9]\d*(?![\w.])")):
        message = f"^{root[1]} is the first power, divided. For a root, write ^({root[1]})."
        yield Doubt(root[0], message, (root[0], f"({root[1]})"))


def _of_commas(node: Node, line: str) -> Iterator[Doubt]:
    """min and max take any number of values, so min(N, 1,000) is no fault."""
    if node.kind != "call" or node.text not in ("min", "max") or len(node.parts) < 3:
        return
    places = [part.place for part in node.parts if part.place.line == node.place.line]
    for place, advice, mend in filter(None, (number_with_comma(line, one) for one in places)):
        yield Doubt(place, f"The comma here parts two values of {node.text}. {advice}", *mend)
        return


@functools.lru_cache(maxsize=32)
def _of_starts(text: str, parameters: tuple[float, ...]) -> tuple[Doubt, ...]:
    """A start that nobody chose is 1, which is often just where nothing happens."""
    model, program = read(text), reading(text).program
    unstarted = set(_unstarted(model)) - set(_starts_by_name(model))
    if not unstarted or model.trait or model.jumps or model.draws:
        return ()
    start = _evaluate(model, model.starts, parameters, np.empty(0))
    still = start if model.discrete else np.zeros_like(start)
    after = _evaluate(model, model.equations, parameters, start)
    at_rest = np.array_equal(_evaluate(model, model.equations, parameters, start, 0.37), still)
    found = []
    for i, one in enumerate(model.variables):
        if one.name not in unstarted:
            continue
        others_moved = np.where(np.arange(start.size) == i, start, 0.61 * start + 0.13)
        elsewhere = _evaluate(model, model.equations, parameters, others_moved, 0.37)[i]
        if after[i] == still[i] and (at_rest or elsewhere == still[i]):
            fate = ", where it stays for ever"
        elif model.discrete and after[i] == elsewhere == 0:
            fate = ", which leads straight to 0"
        elif program:
            fate = f", which may not be where {program} starts it"
        else:
            continue
        line = f"{one.name}(0) = 0.1"
        message = f"No start was given, so {one.name} starts at 1{fate}. Add a line such as {line}."
        found.append(Doubt(one.place, message, (Place(one.place.line, 1, 0), f"{line}\n")))
    return tuple(found)


def _evaluate(
    model: Model, roots: Sequence[int], parameters: Sequence[float], state: Floats, t: float = 0
) -> Floats:
    """Steps of a model with no trait, without waiting for a compiler."""
    graph, values = model.graph, dict[int, float]()
    with np.errstate(all="ignore"):
        for step in graph.needed(list(roots)):
            op, inputs, value, _ = graph.steps[step]
            if op in _OPERATIONS:
                values[step] = float(_OPERATIONS[op](*(values[i] for i in inputs)))
            elif op in (Op.PARAMETER, Op.SHARED):
                values[step] = (parameters if op is Op.PARAMETER else state)[int(value)]
            elif op is Op.SIDE and model.switch is not None:
                values[step] = float(_evaluate(model, [model.switch], parameters, state, t)[0] > 0)
            else:
                values[step] = {Op.NUMBER: value, Op.TIME: t}.get(op, math.nan)
    return np.array([values[root] for root in roots])
