"""A typed model's equations as MathML: nested lists [tag, child, ...], with text as the leaves.

The page builds elements from them and never reads them as markup, so names stay text.
"""

import re
import unicodedata
from typing import Any

from sinkevo.models.typed.equations import Model
from sinkevo.models.typed.syntax import Node, Statement

Math = list[Any]

_GREEK = """alpha beta gamma delta epsilon zeta eta theta kappa lambda mu nu xi pi rho sigma tau phi
chi psi omega"""
_LETTERS = {
    name: unicodedata.lookup(f"GREEK SMALL LETTER {name.replace('lambda', 'lamda')}")
    for name in _GREEK.split()
}
_SIGNS = {"-": "−", "<=": "≤", ">=": "≥", "==": "=", "!=": "≠"}
_JOINTS = {"draw": "∼", "at": "→", "every": "→"}
_TIMINGS = {"at": "at\N{NBSP}t\N{NBSP}=\N{NBSP}", "every": "every\N{NBSP}"}
# How tightly each kind binds. A part that binds less tightly than its place asks gets brackets.
_BINDING = {
    "or": -2,
    "and": -1,
    "not": 0,
    "comparison": 1,
    "terms": 2,
    "negative": 2,
    "factors": 3,
    "power": 4,
}
_ATOM = 5


def equations(model: Model) -> list[Math]:
    """One for each line that is not a parameter, a start or the trait."""
    sliders = {parameter.name for parameter in model.parameters}
    return [
        ["mrow", _left(one), ["mo", _JOINTS.get(one.kind, "=")], _math(one.body)]
        for one in model.statements
        if one.body and one.kind != "start" and one.name.text not in sliders
    ]


def _left(one: Statement) -> Math:
    name = _name(one.name.text)
    if one.when:
        return ["mrow", ["mtext", _TIMINGS[one.kind]], _math(one.when), ["mo", ":"], name]
    if one.kind == "ode":
        return ["mfrac", ["mrow", ["mi", "d"], name], ["mrow", ["mi", "d"], ["mi", "t"]]]
    if one.kind == "map":
        return ["mrow", name, _fenced(["mi", "t"], ["mo", "+"], ["mn", "1"])]
    return ["mrow", name, _listed([_name(word.text) for word in one.names])] if one.names else name


def _name(name: str) -> Math:
    base, *below = re.split(r"_+|(?<=\D)(?=\d+(?:_|$))", name)
    letter = ["mi", _LETTERS.get(base, base)]
    return (
        ["msub", letter, ["mtext", index]] if (index := ",".join(filter(None, below))) else letter
    )


def _fenced(*parts: Math, ends: str = "()") -> Math:
    # Chromium can stretch an operator far beyond a line of plain text.
    tag = "mo" if any(map(_has_fraction, parts)) else "mtext"
    return ["mrow", [tag, ends[0]], *parts, [tag, ends[1]]]


def _has_fraction(part: object) -> bool:
    return isinstance(part, list) and (part[0] == "mfrac" or any(map(_has_fraction, part[1:])))


def _listed(parts: list[Math]) -> Math:
    return _fenced(*[item for part in parts for item in (["mo", ","], part)][1:])


def _math(node: Node, binding: int = -2) -> Math:
    bare = _bare(node)
    return _fenced(bare) if _BINDING.get(node.kind, _ATOM) < binding else bare


def _bare(node: Node) -> Math:
    kind, text, parts = node.kind, node.text, node.parts
    if kind in ("number", "name"):
        return ["mn", text] if kind == "number" else _name(text)
    if kind == "negative":
        return ["mrow", ["mo", "−"], _math(parts[0], 3)]
    if kind in ("and", "or", "not"):
        word = ["mtext", f"\N{NBSP}{kind}\N{NBSP}"]
        items = [item for part in parts for item in (word, _math(part, _BINDING[kind] + 1))]
        return ["mrow", *items[kind != "not" :]]
    if kind == "power":
        return ["msup", _math(parts[0], _ATOM), _math(parts[1])]
    if kind == "comparison":
        return ["mrow", _math(parts[0], 2), ["mo", _SIGNS.get(text, text)], _math(parts[1], 2)]
    if kind == "terms":
        row = ["mrow", _math(parts[0], 2)]
        for sign, part in zip(text[1:], parts[1:], strict=True):
            row += [["mo", _SIGNS.get(sign, sign)], _math(part, 3)]
        return row
    if kind == "factors":
        above, below = ([p for p, s in zip(parts, text, strict=True) if s == sign] for sign in "*/")
        return ["mfrac", _product(above), _product(below)] if below else _product(above)
    if kind == "switch":
        condition, then, otherwise = (_math(part) for part in parts)
        words = (["mtext", word] for word in ("\N{NBSP}if\N{NBSP}", "\N{NBSP}otherwise"))
        return _fenced(then, next(words), condition, ["mo", ";"], otherwise, next(words), ends="[]")
    if text == "sum":
        return ["mrow", ["msub", ["mo", "∑"], ["mi", "j"]], _math(parts[0], 3)]
    if text in ("sqrt", "abs"):
        return ["msqrt", _math(parts[0])] if text == "sqrt" else _fenced(_math(parts[0]), ends="||")
    return ["mrow", _name(text), _listed([_math(part) for part in parts])]


def _product(parts: list[Node]) -> Math:
    if len(parts) == 1:
        return _math(parts[0])
    row: Math = ["mrow"]
    for i, part in enumerate(parts):
        leads_with_digit = next(n for n in part.walk() if n.kind not in ("power", "factors"))
        row += [["mo", "·"] if leads_with_digit.kind == "number" else ["mspace"]] * bool(i)
        # Without brackets, a sum would seem to reach over the factors that follow it.
        open_sum = part.text == "sum" and part is not parts[-1]
        row.append(_fenced(_bare(part)) if open_sum else _math(part, 3))
    return row
