"""Jumps, such as harvests and introductions, as steps of a model's graph.

Jumps that fall at one time all see the state before them. Only a second jump of the same variable
waits for the first: it belongs to the next round.
"""

from typing import NamedTuple

from sinkevo.models.typed.expansion import Expansion
from sinkevo.models.typed.graph import Graph, Op, Varies
from sinkevo.models.typed.names import Names, constant
from sinkevo.models.typed.tokens import ModelError, Place


class Jump(NamedTuple):
    variable: int
    value: int  # The step that gives the variable's new value, and
    when: int  # the one that gives the time, or the interval if it
    repeats: bool
    round: int
    place: Place  # Of the time.


def jumps_of(names: Names, expansion: Expansion, discrete: bool) -> tuple[Jump, ...]:
    """In the order of their rounds."""
    found, graph = list[Jump](), expansion.graph
    for one in names.jumps:
        assert one.when
        when, value = expansion.expression(one.when, {}), expansion.equation(one)
        if graph.steps[when].varies:
            raise ModelError(one.when.place, "A jump's time may use only numbers and parameters.")
        if (time := constant(one.when)) is not None and not time > 0:
            mend = f"For a start write {one.name.text}(0) = ..."
            raise ModelError(one.when.place, f"This must be above 0. {mend * (one.kind == 'at')}")
        if not discrete and graph.steps[value].varies & Varies.CHANCE:
            raise ModelError(one.name.place, "A jump cannot hold white noise. Leave it out.")
        if discrete and any(graph.steps[step].op is Op.DOT for step in graph.needed([value])):
            raise ModelError(
                one.name.place,
                "A map's jump cannot hold a sum. Put it in the equation, with a switch such as "
                "a if mod(t, 2) == 0 else b.",
            )
        variable = list(names.equations).index(one.name.text)
        earlier = sum(jump.variable == variable for jump in found)
        found.append(Jump(variable, value, when, one.kind == "every", earlier, one.when.place))
    return tuple(sorted(found, key=lambda jump: jump.round))


def folded(
    graph: Graph, nexts: list[int], jumps: tuple[Jump, ...], of_morph: list[bool]
) -> list[int]:
    """A map's equations with its jumps, each in the first generation at or after its time."""
    if not jumps:
        return nexts
    now = graph.leaf(Op.TIME)
    then = graph.apply(Op.ADD, now, graph.one)
    leaves = [graph.leaf(Op.OWN if own else Op.SHARED, i) for i, own in enumerate(of_morph)]
    for turn in range(jumps[-1].round + 1):
        swaps, nexts = dict(zip(leaves, nexts, strict=True)) | {now: then}, list(nexts)
        for jump in (one for one in jumps if one.round == turn):
            if jump.repeats:
                due = graph.apply(Op.LESS, graph.apply(Op.MOD, then, jump.when), graph.one)
            else:
                time = graph.apply(Op.MAX, jump.when, graph.one)
                sides = graph.apply(Op.LESS, now, time), graph.apply(Op.AT_MOST, time, then)
                due = graph.apply(Op.MUL, *sides)
            (after,) = graph.replaced([jump.value], swaps)
            nexts[jump.variable] = graph.apply(Op.SELECT, due, after, nexts[jump.variable])
    return nexts
