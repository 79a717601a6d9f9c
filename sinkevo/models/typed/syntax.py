"""The grammar of typed models: words in, statements and their trees out.

    expression  = either ["if" either "else" expression]
    either      = both {"or" both}
    both        = denial {"and" denial}
    denial      = "not" denial | comparison
    comparison  = terms [("<" | "<=" | ">" | ">=" | "==" | "!=") terms]
    terms       = factors {("+" | "-") factors}
    factors     = signed {("*" | "/") signed}
    signed      = ("-" | "+") signed | atom ["^" signed]
    atom        = number | name | name "(" expression {"," expression} ")" | "(" expression ")"

The package `notation` brings other ways of writing to this one. No part of the text is ever run
as Python.
"""

import math
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

from sinkevo._errors import quoted
from sinkevo.models.typed.tokens import (
    BOTH,
    Edit,
    ModelError,
    Place,
    Token,
    spanning,
    touch,
)

DEEPEST = 30  # Brackets, signs, powers and switches within one another.
COMPARISONS = ("<", "<=", ">", ">=", "==", "!=")
KEYWORDS = ("if", "else", "in", "for", "and", "or", "not")

_FORMS = "Write a line as in n' = r*n, next n = r*n, r = 0.5, f(z) = z^2 or n(0) = 1."
_JUMPS = "Write a jump as in at t = 50: n = n/2, or every 2: n = n/2."
_SWITCH = "A switch reads: a if n > 1 else b."


@dataclass(frozen=True)
class Node:
    """`kind` and `text` are one of:

    number, name: the number or name, as typed
    call: the function's name; `parts` are its arguments
    terms, factors: one sign for each of the `parts`, as in "+-+" or "**/"
    negative, power, switch: `parts` are (x,), (base, exponent) and (condition, if so, if not)
    comparison: its sign
    and, or, not: `parts` are what they join or deny
    """

    kind: str
    text: str
    place: Place
    parts: tuple["Node", ...] = ()

    def walk(self) -> Iterator["Node"]:
        yield self
        for part in self.parts:
            yield from part.walk()


@dataclass(frozen=True)
class Statement:
    kind: str  # "ode", "map", "start", "definition", "trait", "draw", or a jump: "at" or "every".
    name: Token
    body: Node | None  # None for a trait.
    names: tuple[Token, ...]  # A function's arguments, or the variables of a trait's morphs.
    span: tuple[Node, Node] | None  # What follows "in".
    comment: str
    extent: Place | None = None  # Of the body, if that is on one line.
    when: Node | None = None  # A jump's time or interval.


class Head(NamedTuple):
    """What the left side of a statement says."""

    kind: str
    name: Token
    names: tuple[Token, ...] = ()


def statement(words: list[Token], comment: str) -> Statement:
    return _Parser(words).statement(comment)


def jump(timing: list[Token], change: Statement) -> Statement:
    """`timing` runs from "at" or "every" to the colon."""
    if change.kind != "definition" or change.names or change.span:
        raise ModelError(change.name.place, _JUMPS)
    return replace(change, kind=timing[0].text, when=_Parser(timing).timing())


def head(words: list[Token]) -> Head:
    return _Parser(words).head()


def number_with_comma(line: str, place: Place) -> tuple[Place, str, list[Edit]] | None:
    """The number such as 2,500 or 0,5 that `place` lies in, advice on it, and the mend if sure."""
    for match in re.finditer(r"(?<![\w.])[0-9]+(,[0-9]+)+(\.[0-9]+)?", line):
        if not match.start() < place.column <= match.end():
            continue
        whole = Place(place.line, match.start() + 1, len(match[0]))
        thousands, decimal = match[0].replace(",", ""), match[0].replace(",", ".")
        grouped = re.fullmatch(r"[1-9]\d{0,2}(,\d{3})+(\.\d+)?", match[0])
        if not grouped and decimal.count(".") == 1:
            return whole, f"Use a decimal point: {decimal}.", [(whole, decimal)]
        if grouped and (decimal.count(".") > 1 or decimal.endswith(".000")):
            return whole, f"Write thousands without commas: {thousands}.", [(whole, thousands)]
        if grouped:
            return whole, f"Write {thousands} for thousands, or {decimal} for a decimal.", []
    return None


class _Parser:
    def __init__(self, words: list[Token]) -> None:
        self._words, self._at, self._depth = words, 0, 0

    def statement(self, comment: str) -> Statement:
        kind, name, names = self.head()
        body = span = extent = None
        if kind != "trait":
            self._expect("~" if kind == "draw" else "=", _FORMS)
            start, body = self._at, self._expression()
            written = self._words[start : self._at]
            extent = spanning(written) if written[0].place.line == written[-1].place.line else None
        if kind == "trait" or self._next.text == "in":
            mend = "Give a range as in 0..5."
            self._expect("in", "Write a trait as in: trait x in 0..1 for n.")
            rest = [word.text for word in self._words[self._at :]]
            bracket = self._next
            listed = "," in rest and ".." not in rest and self._take("(")  # As in [0, 5].
            low = self._terms()
            self._expect("," if listed else "..", mend)
            span = low, self._terms()
            if listed:
                self._close(bracket)
        if kind == "trait" and self._take("for"):
            names = self._names()
        if self._next.kind != "end":
            raise self._stray()
        return Statement(kind, name, body, names, span, comment, extent)

    def timing(self) -> Node:
        if not (self._take("every") or self._take("at", "t", "=")):
            raise ModelError(self._words[1].place, _JUMPS)
        when = self._terms()
        self._expect(":", _JUMPS)
        return when

    def head(self) -> Head:
        if self._take("d", "/", "dt"):
            bracketed, name = self._take("("), self._name(_FORMS)
            self._take("(", "t", ")")
            if bracketed:
                self._expect(")", _FORMS)
            return Head("ode", name)
        first = self._name(_FORMS)
        if first.text in ("trait", "next") and self._next.kind == "name":
            return Head("trait" if first.text == "trait" else "map", self._name(_FORMS))
        if self._next.text == "~":
            return Head("draw", first)
        if self._take("'"):
            if self._next.text == "'":
                mend = f"Write two equations: {first.text}' = v and v' = ..."
                raise ModelError(self._next.place, f"Only first derivatives are allowed. {mend}")
            self._take("(", "t", ")")
            return Head("ode", first)
        if first.text == "d" and self._next.kind == "name":  # As copied from a PDF: d N / d t.
            first = Token("name", "d" + self._name(_FORMS).text, first.place)
        if first.text.startswith("d") and first.text[1:2].isalpha():
            for of_time in ((), ("(", "t", ")")):
                if any(self._take(*of_time, "/", *dt) for dt in (["dt"], ["d", "t"], ["dτ"])):
                    return Head("ode", Token("name", first.text[1:], first.place))
        if self._take("(", "t", "+", "1", ")"):
            return Head("map", first)
        if self._take("(", "0", ")") or self._take("(", "t", "=", "0", ")"):
            return Head("start", first)
        names = self._names() if self._take("(") else ()
        if names:
            self._expect(")", _FORMS)
        if self._next.text != "=":
            self._expect("=", _FORMS)
        return Head("definition", first, names)

    def _names(self) -> tuple[Token, ...]:
        names = [self._name(_FORMS)]
        while self._take(","):
            names.append(self._name(_FORMS))
        return tuple(names)

    def _expression(self) -> Node:
        value, word = self._either(), self._next
        if not self._take("if"):
            return value
        condition = self._either()
        self._expect("else", _SWITCH)
        return Node("switch", "", word.place, (condition, value, self._within(self._expression)))

    def _either(self) -> Node:
        return self._joined("or", lambda: self._joined("and", self._denial))

    def _joined(self, word: str, part: Callable[[], Node]) -> Node:
        parts = [part()]
        while self._take(word):
            parts.append(part())
        return Node(word, "", parts[0].place, tuple(parts)) if len(parts) > 1 else parts[0]

    def _denial(self) -> Node:
        place = self._next.place
        if self._take("not"):
            return Node("not", "", place, (self._within(self._denial),))
        return self._comparison()

    def _comparison(self) -> Node:
        left, sign = self._terms(), self._next
        if sign.text not in COMPARISONS:
            return left
        self._at += 1
        return Node("comparison", sign.text, sign.place, (left, self._terms()))

    def _terms(self) -> Node:
        return self._chain("terms", ("+", "-"), self._factors)

    def _factors(self) -> Node:
        return self._chain("factors", ("*", "/"), self._signed)

    def _chain(self, kind: str, signs: tuple[str, str], part: Callable[[], Node]) -> Node:
        text, start, parts = signs[0], self._at, [part()]
        while self._next.text in signs:
            if self._next.kind == "implied" and text[-1] == "/":
                raise self._loose("/", "divisor", start)
            text += self._next.text
            self._at += 1
            start = self._at
            parts.append(part())
        return Node(kind, text, parts[0].place, tuple(parts)) if len(parts) > 1 else parts[0]

    def _signed(self) -> Node:
        place = self._next.place
        if self._take("-"):
            return Node("negative", "", place, (self._within(self._signed),))
        if self._take("+"):
            return self._within(self._signed)
        base = self._atom()
        if not self._take("^"):
            return base
        start, exponent = self._at, self._within(self._signed)
        last = self._words[self._at - 1]
        # N^2P and N^q P are clear; N^qP and e^r t are not.
        unclear = base.text == "e" or (last.kind == "name" and touch(last, self._next))
        if self._next.kind == "implied" and last.text != ")" and unclear:
            raise self._loose("^", "exponent", start)
        return Node("power", "", place, (base, exponent))

    def _loose(self, sign: str, part: str, start: int) -> ModelError:
        """For a product without its *, which follows the divisor or exponent at `start`."""
        star, place = self._at, self._next.place
        self._at += 1
        self._within(self._signed)
        first, second = (
            "".join(word.text for word in self._words[a:b])
            for a, b in ((start, star), (star + 1, self._at))
        )
        return ModelError(
            place,
            f"This can be read in two ways. Write {sign}({first}*{second}) if {second} is part of "
            f"the {part}, or {sign}{first}*{second} if it is not.",
        )

    def _atom(self) -> Node:
        word = self._next
        if word.kind == "number":
            if math.isinf(float(word.text)):
                raise ModelError(word.place, "This number is too large. Keep below 1e308.")
            self._at += 1
            return Node("number", word.text, word.place)
        if self._take("("):
            inner = self._within(self._expression)
            self._close(word)
            return inner
        if self._take("if"):  # XPPAUT's if(c)then(a)else(b).
            parts = [self._within(self._atom)]
            for keyword in ("then", "else"):
                self._expect(keyword, _SWITCH)
                parts.append(self._within(self._atom))
            return Node("switch", "", word.place, tuple(parts))
        self._name("Put a number, a name or a bracket here.")
        bracket = self._next
        if not self._take("("):
            return Node("name", word.text, word.place)
        arguments = [self._within(self._expression)]
        while self._take(","):
            arguments.append(self._within(self._expression))
        self._close(bracket)
        return Node("call", word.text, word.place, tuple(arguments))

    def _within(self, part: Callable[[], Node]) -> Node:
        self._depth += 1
        if self._depth > DEEPEST:
            raise ModelError(
                self._next.place,
                f"This is nested more than {DEEPEST} deep. Name a part on a line of its own.",
            )
        node = part()
        self._depth -= 1
        return node

    @property
    def _next(self) -> Token:
        return self._words[self._at]

    def _take(self, *texts: str) -> bool:
        found = tuple(word.text for word in self._words[self._at : self._at + len(texts)]) == texts
        self._at += found * len(texts)
        return found

    def _name(self, mend: str) -> Token:
        word = self._next
        if word.kind != "name" or word.text in KEYWORDS:
            what = "The line ends too soon" if word.kind == "end" else self._out_of_place()
            raise ModelError(word.place, f"{what}. {mend}")
        self._at += 1
        return word

    def _expect(self, text: str, mend: str) -> None:
        if not self._take(text):
            if self._next.text in COMPARISONS and text == "else":
                raise self._stray()
            raise ModelError(self._next.place, f"“{text}” is missing here. {mend}")

    def _close(self, bracket: Token) -> None:
        if self._next.kind == "end":
            raise ModelError(bracket.place, "This bracket is never closed. Add “)”.")
        if not self._take(")"):
            raise self._stray()

    def _out_of_place(self) -> str:
        return f"{quoted(self._next.text)} is out of place"

    def _stray(self) -> ModelError:
        """For what follows a complete expression."""
        before, word = self._words[self._at - 1 : self._at + 1]
        if word.text in COMPARISONS:
            message = f"Test one thing at a time. {BOTH}"
        elif word.kind == "number" and before.kind != "number":
            message = f"Put * before {word.text} for a product, or ^ for a power."
        elif word.kind == "number":
            message = "A sign is missing between these numbers."
        elif word.text == ")":
            message = "This bracket was never opened. Remove it, or add “(”."
        elif word.text == "'":
            message = f"{before.text} has no rate to use here. Rename it, if the prime is a label."
        else:
            message = f"{self._out_of_place()}. Give each statement a line of its own."
        return ModelError(word.place, message)
