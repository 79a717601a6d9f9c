"""A typed model: its parameters, variables and trait, and its equations as a graph.

docs/own-model.md describes the language. The text is a stored format, so whatever `read` accepts
it must go on accepting, with the same meaning.
"""

import functools
import math
import re
from dataclasses import dataclass, replace
from typing import cast

from sinkevo.models.typed.expansion import Draw, Expansion
from sinkevo.models.typed.graph import Graph, Op, Varies
from sinkevo.models.typed.jumps import Jump, folded, jumps_of
from sinkevo.models.typed.names import Names, constant
from sinkevo.models.typed.notation import reading
from sinkevo.models.typed.syntax import Node, Statement, number_with_comma
from sinkevo.models.typed.tokens import ModelError, Place, edited, lines_of

MOST_VARIABLES = 12
MOST_PARAMETERS = 30
MOST_DRAWS = 12
LARGEST_NUMBER = 1e15  # Of a parameter, a start or the end of a range.
_NARROWEST = 1e-6  # A range, as a share of the size of its ends.
_SMALLEST_SPAN = 1e-30
_MOST_COMMAS = 4  # Of a faulty line, that are tried as its cause.

Span = tuple[float, float]


@dataclass(frozen=True)
class Quantity:
    """A parameter, a variable or the trait."""

    name: str
    comment: str
    place: Place
    span: Span | None  # The slider, the window or the trait's range, if the text gives one.
    value: float = math.nan  # Of a parameter.


@dataclass(frozen=True, eq=False)
class Model:
    """The integers name steps of `graph`."""

    statements: tuple[Statement, ...]
    parameters: tuple[Quantity, ...]  # If two species evolve, the other's trait is the last.
    variables: tuple[Quantity, ...]  # In the order of their equations.
    trait: Quantity | None  # Of the species whose morphs are told apart.
    traits: tuple[Quantity, ...]  # Of each that evolves.
    of_morph: tuple[bool, ...]  # For each variable: whether every morph has its own.
    discrete: bool  # A map, and not an ODE.
    graph: Graph
    equations: tuple[int, ...]  # dn/dt without its noise, or the next n.
    rates: tuple[int, ...]  # The same, but where `logged` the change in log n.
    logged: tuple[bool, ...]  # The variable is a factor of its equation.
    # Variables that are not logged, but only feed one another, can crash together too. Those of
    # a morph are in group 1, and other such variables in group 2; the rest are in group 0.
    groups: tuple[int, ...]
    forced: bool  # The equations hold the time t, or there are jumps.
    jumps: tuple[Jump, ...]  # Of an ODE. A map's are part of its equations.
    draws: tuple[Draw, ...]  # Those that are used.
    noise: tuple[tuple[int, ...], ...]  # Of an ODE: [variable][draw], the coefficient;
    spreads: tuple[tuple[int, ...], ...]  # and those per head, or none if it is not their factor.
    starts: tuple[int, ...]
    switch: int | None  # Positive on the switching curve's side 1, if there is just one curve.
    fitness: int | None  # If given directly; there are no variables then.

    @property
    def changes(self) -> tuple[int, ...]:
        """All the steps by which a variable changes."""
        return (*self.equations, *(jump.value for jump in self.jumps), *sum(self.noise, ()))


@functools.lru_cache(maxsize=32)
def read(text: str, zeros: tuple[int, ...] = (), species: int = 0) -> Model:
    """Raises ModelError, with the place of the first fault.

    `rates` need hold only where the parameters numbered in `zeros` are 0; the trait counts as the
    last of them. With no movement, say, a variable can become a factor of its equation.
    """
    try:
        model = _read(text, zeros, species)
        if len(model.traits) > 1 and not (zeros or species):
            _read(text, (), 1)  # Some faults show only when its morphs are told apart.
        return model
    except ModelError as error:
        fault = _comma_at_fault(text, error) or error
        if fault.mend:  # For the editor to offer.
            fault._fields += (f"mended:{edited(text, fault.mend)}",)
        raise fault from None


def _comma_at_fault(text: str, error: ModelError) -> ModelError | None:
    """A number such as 2,500 upsets a line in many ways. See if the fault goes with its commas."""
    number = error.place.line
    line = lines_of(text)[number - 1].partition("#")[0]
    for comma in list(re.finditer(r"\d,\d", line))[:_MOST_COMMAS]:
        if found := number_with_comma(line, Place(number, comma.end())):
            place, advice, mend = found
            try:
                _read(edited(text, [(place, "1.".ljust(place.length, "0"))]), ())
            except ModelError as other:
                if other.place.line == number and other.place.column <= error.place.column:
                    continue
            return ModelError(place, f"A number cannot hold a comma. {advice}", *mend)
    return None


def _read(text: str, zeros: tuple[int, ...], species: int = 0) -> Model:
    lines = reading(text).statements
    names = Names(lines)
    parameters = [_parameter(one) for one in lines if _is_parameter(one)]
    equations = list(names.equations.values())
    _check_counts(parameters, equations)
    for one in lines:
        if one.span and one.kind not in ("trait", "start") and not _is_parameter(one):
            mend = f"{one.name.text}(0) = 1 in 0..5" if one in equations else "k = 4 in 1..6"
            raise ModelError(one.span[0].place, f"A range follows a plain number, as in {mend}.")
    traits = tuple(map(_quantity, names.traits))
    parameters += [_resident(one) for i, one in enumerate(traits) if i != species]
    _check_laws(names, equations)
    expansion = Expansion(names, [parameter.name for parameter in parameters], species)
    fitness = _fitness(names, expansion)
    graph, discrete = expansion.graph, any(one.kind == "map" for one in equations)
    rates = [expansion.equation(one) for one in equations]
    of_morph = [name in expansion.morphs for name in names.equations]
    jumps, noise = jumps_of(names, expansion, discrete), list[tuple[int, ...]]()
    if discrete:
        rates, jumps = folded(graph, rates, jumps, of_morph), ()
    elif expansion.draws:
        noise = [tuple(graph.coefficient(r, w.value) for w in expansion.draws) for r in rates]
        rates = [graph.coefficient(rate, None) for rate in rates]
    starts = [_start(names.starts.get(name), expansion) for name in names.equations]
    forced = any(graph.steps[step].varies & Varies.TIME for step in (*rates, *sum(noise, ())))
    rates, switch = (rates, None) if discrete or noise else _with_switch(graph, rates)
    inputs = [*(graph.leaf(Op.PARAMETER, i) for i in range(len(parameters))), graph.leaf(Op.TRAIT)]
    leaves = [graph.leaf(Op.OWN if own else Op.SHARED, i) for i, own in enumerate(of_morph)]
    absent = {inputs[i] for i in zeros if not expansion.draws}  # All residents step alike then.
    logs = [_in_logs(graph, *one, absent, discrete) for one in zip(rates, leaves, strict=True)]
    spreads = [
        [graph.per_head(step, leaf, set()) for step in steps]
        for steps, leaf in zip(noise, leaves, strict=False)
    ]
    return Model(
        statements=lines,
        parameters=tuple(parameters),
        variables=tuple(_variable(one, names.starts.get(one.name.text)) for one in equations),
        trait=traits[species] if traits else None,
        traits=traits,
        of_morph=tuple(of_morph),
        discrete=discrete,
        graph=graph,
        equations=tuple(rates),
        forced=forced or bool(jumps),
        jumps=jumps,
        draws=tuple(expansion.draws),
        noise=tuple(noise),
        spreads=tuple(() if None in one else tuple(cast(list[int], one)) for one in spreads),
        rates=tuple(rate if log is None else log for rate, log in zip(rates, logs, strict=True)),
        logged=tuple(log is not None for log in logs),
        groups=_groups(graph, rates, of_morph, logs),
        starts=tuple(starts),
        switch=switch,
        fitness=fitness,
    )


def _is_parameter(one: Statement) -> bool:
    plain = one.kind == "definition" and not one.names
    return bool(plain and one.body and constant(one.body) is not None)


def _number(node: Node) -> float:
    value = constant(node)
    if value is None:
        raise ModelError(node.place, "The ends of a range are plain numbers, as in 0..5.")
    if math.isnan(value):
        raise ModelError(node.place, "This has no value. Look for a division by zero.")
    if abs(value) > LARGEST_NUMBER:
        raise ModelError(node.place, "This is beyond 1e15. Choose larger units.")
    return value + 0.0


def _span(one: Statement | None) -> Span | None:
    if one is None or one.span is None:
        return None
    low, high = map(_number, one.span)
    if high - low < max(_NARROWEST * max(abs(low), abs(high)), _SMALLEST_SPAN):
        mend = "Put the lower end first." if low > high else "Move its ends apart."
        raise ModelError(one.span[0].place, f"This range is empty or too narrow. {mend}")
    return low, high


def _quantity(one: Statement, value: float = math.nan) -> Quantity:
    return Quantity(one.name.text, one.comment, one.name.place, _span(one), value)


def _parameter(one: Statement) -> Quantity:
    assert one.body
    return _quantity(one, _number(one.body))


def usual_trait(span: Span, share: float) -> float:
    """A round value, about this share of the way along a trait's range."""
    low, high = span
    return round(low + share * (high - low), 3 - math.ceil(math.log10(high - low))) + 0.0


def _resident(trait: Quantity) -> Quantity:
    """The other species' trait, as a parameter."""
    assert trait.span
    return replace(trait, value=usual_trait(trait.span, 0.25))


def _check_laws(names: Names, equations: list[Statement]) -> None:
    kind = equations[0].kind if equations else None
    for count, (name, one) in enumerate(names.draws.items()):
        assert one.body
        if count == MOST_DRAWS:
            raise ModelError(one.name.place, f"A model may have at most {count} random numbers.")
        if kind is None:
            raise ModelError(one.name.place, "A fitness cannot be random. Write equations.")
        if one.body.text == "white" and kind == "map":
            raise ModelError(
                one.body.place, f"White noise is for ODEs. Write {name} ~ normal(0, 1)."
            )
        if one.body.text != "white" and kind == "ode":
            raise ModelError(
                one.body.place,
                f"A map draws anew each generation, but an ODE has none. Write {name} ~ white.",
            )


def _variable(equation: Statement, start: Statement | None) -> Quantity:
    comment = (start.comment if start else "") or equation.comment
    return Quantity(equation.name.text, comment, equation.name.place, _span(start))


def _check_counts(parameters: list[Quantity], equations: list[Statement]) -> None:
    if len(parameters) > MOST_PARAMETERS:
        raise ModelError(
            parameters[MOST_PARAMETERS].place,
            f"A model may have at most {MOST_PARAMETERS} parameters. Write some into the "
            "equations as numbers.",
        )
    if len(equations) > MOST_VARIABLES:
        raise ModelError(
            equations[MOST_VARIABLES].name.place,
            f"A model may have at most {MOST_VARIABLES} variables. Merge some, or leave some out.",
        )
    for one in equations:
        if one.kind != equations[0].kind:
            form = "next {} = ..." if equations[0].kind == "map" else "{}' = ..."
            raise ModelError(
                one.name.place,
                f"A model is all ODEs or all maps. Write {form.format(one.name.text)}",
            )


def _fitness(names: Names, expansion: Expansion) -> int | None:
    """Checks that there is something to compute: equations, or else a fitness and its trait."""
    trait, given = expansion.trait, names.definitions.get("fitness")
    if names.equations:
        if trait and not expansion.morphs:
            raise ModelError(
                trait.name.place,
                f"Say whose trait this is: add “for {next(iter(names.equations))}” to the line.",
            )
        return None
    if given is None or given.body is None:
        raise ModelError(Place(1, 1), "There is no equation yet. Add one, such as n' = n*(1 - n).")
    if len(given.names) != 2:
        raise ModelError(given.name.place, "Write fitness(y, x), for mutant y in resident x.")
    if trait is None:
        raise ModelError(given.name.place, "Give the trait's range too, as in: trait x in 0..1.")
    leaves = (expansion.graph.leaf(op) for op in (Op.TRAIT, Op.THEIR_TRAIT))
    scope = {name.text: leaf for name, leaf in zip(given.names, leaves, strict=True)}
    root = expansion.expression(given.body, scope)
    if expansion.graph.steps[root].varies & Varies.TIME:
        raise ModelError(given.name.place, "A fitness cannot hold the time t. Write equations.")
    return root


def _start(one: Statement | None, expansion: Expansion) -> int:
    if one is None or one.body is None:
        return expansion.graph.one
    if constant(one.body) is not None:
        return expansion.graph.leaf(Op.NUMBER, _number(one.body))
    root = expansion.expression(one.body, {})
    if expansion.graph.steps[root].varies:
        raise ModelError(one.body.place, "A start may use only numbers and parameters.")
    return root


def _with_switch(graph: Graph, rates: list[int]) -> tuple[list[int], int | None]:
    """If all comparisons of the variables test one curve, put its side in their place."""
    tests = {
        step: graph.steps[step].inputs
        for step in graph.needed(rates)
        if graph.steps[step].op in (Op.LESS, Op.AT_MOST) and graph.steps[step].varies & Varies.STATE
    }
    of_morphs = any(graph.steps[step].varies & (Varies.FOCAL | Varies.OTHER) for step in tests)
    if of_morphs or len({frozenset(pair) for pair in tests.values()}) != 1:
        return rates, None
    low, high = next(iter(tests.values()))
    side = graph.leaf(Op.SIDE)
    other_side = graph.apply(Op.SUB, graph.one, side)
    swaps = {step: side if pair == (low, high) else other_side for step, pair in tests.items()}
    return graph.replaced(rates, swaps), graph.apply(Op.SUB, high, low)


def _groups(
    graph: Graph, rates: list[int], of_morph: list[bool], logs: list[int | None]
) -> tuple[int, ...]:
    shared = {i for i, log in enumerate(logs) if log is None and not of_morph[i]}
    for _ in rates:  # Each pass drops those that are fed from outside what is left.
        gone = graph.vanishing(rates, {graph.leaf(Op.SHARED, i) for i in shared})
        shared = {i for i in shared if rates[i] in gone}
    return tuple(
        1 if of_morph[i] and log is None else 2 * (i in shared) for i, log in enumerate(logs)
    )


def _in_logs(graph: Graph, rate: int, variable: int, zeros: set[int], discrete: bool) -> int | None:
    per_head = graph.per_head(rate, variable, zeros)
    return graph.logarithm(per_head) if discrete and per_head is not None else per_head
