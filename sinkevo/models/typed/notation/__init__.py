"""From a text as people write it to the statements of the grammar.

Each step rewrites only what the grammar alone would refuse, so a text that it accepts keeps its
meaning. Every word keeps its place in the text, for marks and mends.
"""

import functools
from dataclasses import dataclass, replace

from sinkevo.models.typed.notation import products, programs, rates, steps
from sinkevo.models.typed.notation.sentences import declared, sentences
from sinkevo.models.typed.syntax import Node, Statement, jump, statement
from sinkevo.models.typed.tokens import Doubt, ModelError, Place, lines_of

LONGEST_TEXT = 4000


@dataclass(frozen=True)
class Reading:
    statements: tuple[Statement, ...]
    doubts: tuple[Doubt, ...]  # Of the notation.
    program: str  # "R" or "XPPAUT", if it was written for one.


@functools.lru_cache(maxsize=32)
def reading(text: str) -> Reading:
    lines = lines_of(text[: LONGEST_TEXT + 1])
    if len(text) > LONGEST_TEXT:
        raise ModelError(
            Place(len(lines), max(len(lines[-1]), 1)),
            f"A model may have at most {LONGEST_TEXT:,} characters, and this has {len(text):,}. "
            "Shorten its comments, or name the parts that repeat.",
        )
    codes, _, comments = zip(*(line.partition("#") for line in lines), strict=True)
    source = programs.plain("\n".join(codes))
    said = sentences(source.code.split("\n"), comments)
    steps.rewrite(said)
    rates.rewrite(said)
    steps.refuse_unmarked(said)
    doubts = products.rewrite(said)
    found = [statement([*one.left, *one.right], one.comment) for one in said]
    variables = {one.name.text for one in found if one.kind in ("ode", "map")}
    for at, (one, written) in enumerate(zip(found, said, strict=True)):
        # Later on a jump's line, what is set is another jump if it is a variable.
        follows = one.kind == "definition" and one.name.text in variables
        if written.opens or (written.timing and follows):
            found[at] = jump(written.timing, one)
    if source.discrete:
        found = [replace(one, kind="map") if one.kind == "ode" else one for one in found]
    if "e" not in declared(said):
        found = [_with_exp(one) for one in found]
    return Reading(_with_starts(found), tuple(doubts), source.program)


def _with_exp(one: Statement) -> Statement:
    """e^x is exp(x)."""

    def rewritten(node: Node) -> Node:
        parts = tuple(map(rewritten, node.parts))
        if node.kind == "power" and (parts[0].kind, parts[0].text) == ("name", "e"):
            return Node("call", "exp", node.place, parts[1:])
        return replace(node, parts=parts)

    if one.body is None or any(word.text == "e" for word in one.names):
        return one
    return replace(one, body=rewritten(one.body))


def _with_starts(found: list[Statement]) -> tuple[Statement, ...]:
    """Beside an equation for n, n = 5 is its start."""
    variables = {one.name.text for one in found if one.kind in ("ode", "map")}
    unstarted = variables - {one.name.text for one in found if one.kind == "start"}

    def is_start(one: Statement) -> bool:
        plain = one.kind == "definition" and not one.names and one.name.text in unstarted
        return bool(plain and one.body and all(n.text not in variables for n in one.body.walk()))

    return tuple(replace(one, kind="start") if is_start(one) else one for one in found)
