"""A line of a typed model as words, numbers and signs, each with its place in the text."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from sinkevo._errors import InputError, quoted

LONGEST_NAME = 24
BOTH = "For both of two conditions write x > 0 and y > 0."
TIMINGS = ("at", "every")  # The words that open a jump.

# What word processors and PDFs put in place of plain signs. Each keeps its column.
_LOOKALIKES = str.maketrans(
    dict.fromkeys("−–—‐‑", "-")
    | dict.fromkeys("×·⋅∙∗", "*")
    | dict.fromkeys("÷∕⁄", "/")
    | dict.fromkeys("′’‘´ʹʼ", "'")
    | dict.fromkeys("\u200b\u200c\u200d\u2060\u2061\ufeff", " ")
    | dict.fromkeys("[{", "(")
    | dict.fromkeys("]}", ")")
    | {"∂": "d", "←": "=", "∼": "~"}
    | {"\u2062": "*"}  # The invisible times of copied MathML.
)
_SIGNS = {"**": "^", "≤": "<=", "≥": ">=", "≠": "!=", "…": "..", ":=": "="}
_RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹"
_TOKEN = re.compile(
    rf"""(?P<space>\s+)
    | (?P<grouped>[1-9][0-9]{{0,2}}(([\s'_][0-9]{{3}})+(\.[0-9]+)?|(\.[0-9]{{3}}){{2,}})(?![0-9]))
    | (?P<number>([0-9]+(\.(?!\.)[0-9]*)?|\.[0-9]+)([eE][+-]?[0-9]+)?)
    | (?P<raised>⁻?[{_RAISED}]+)
    | (?P<step>(?<=\w)[₊₋][₀-₉]+)
    | (?P<name>[^\W\d_{_RAISED}]([^\W{_RAISED}]|\.(?=[^\W_{_RAISED}])|\u0307)*|√)
    | (?P<sign>\*\*|[<>=!:]=|\.\.(?!\.)|[-+*/^()<>=,;'≤≥≠…~:])
    | (?P<stop>\.\s*$)""",
    re.VERBOSE,
)
# K_{max} is K_max, N_{t+1} is N(t+1), and N_{2,t+1} is N_2(t+1).
_SUBSCRIPT = re.compile(r"_(?:\{(\w+)([},])|(?=\{))")
_MENDS = {
    "&": BOTH,
    "|": "For a size write abs(x). For either of two conditions write x > 0 or y > 0.",
    ".": "Write a range with two dots, as in 0..5, and a number as in 0.5.",
    "∑": "Write sum(n_j).",
    "%": "Write a percentage as a fraction, as in 0.05, a remainder as mod(x, y), and start a "
    "comment with #.",
    "\\": "Write plain text, not LaTeX: a/b, alpha or α.",
    ":": "If this line is a heading, put # before it.",
    "_": "A name starts with a letter.",
}


class Place(NamedTuple):
    """Lines and columns count from 1, in characters."""

    line: int
    column: int
    length: int = 1

    @property
    def mark(self) -> str:
        """Tells the editor what to mark."""
        return "at:{}:{}:{}".format(*self)

    def said(self, message: str) -> str:
        return f"The model, line {self.line}, column {self.column}: {message}"


Edit = tuple[Place, str]  # What to put at a place. One of length 0 is an insertion.


class ModelError(InputError):
    """A fault in the text. The message gives its place, and says how to mend it.

    `mend` holds the edits that do just what the message says, if it leaves no choice.
    """

    def __init__(self, place: Place, message: str, *mend: Edit) -> None:
        super().__init__(place.said(message), "model", place.mark)
        self.place, self.mend = place, mend


class Doubt:
    """As a ModelError, of a text that can be read all the same."""

    def __init__(self, place: Place, message: str, *mend: Edit) -> None:
        self.place, self.message, self.mend = place, message, mend

    def __str__(self) -> str:
        return self.place.said(self.message)


@dataclass(frozen=True)
class Token:
    kind: str  # "number", "name", "sign", "implied" (a * that was not written) or "end".
    text: str
    place: Place


def lines_of(text: str) -> list[str]:
    return re.split(r"\r\n|[\n\r\u2028\u2029\x0b]", text)


def edited(text: str, edits: Sequence[Edit]) -> str:
    lines = lines_of(text)
    for (line, column, length), new in sorted(edits, reverse=True):
        old = lines[line - 1]
        lines[line - 1] = old[: column - 1] + new + old[column - 1 + length :]
    return "\n".join(lines)


def made(place: Place, *texts: str) -> list[Token]:
    """Words that stand for what is written at `place`."""
    kinds = ("name" if t.isidentifier() else "number" if t.isdecimal() else "sign" for t in texts)
    return [Token(kind, text, place) for kind, text in zip(kinds, texts, strict=True)]


def spanning(words: Sequence[Token]) -> Place:
    """From the first of them to the last that is on its line."""
    first = words[0].place
    last = max(word.place for word in words if word.place.line == first.line)
    return first._replace(length=last.column + last.length - first.column)


def touch(a: Token, b: Token) -> bool:
    """Whether no space parts them."""
    return a.place.line == b.place.line and a.place.column + a.place.length >= b.place.column


def tokens(line: str, number: int) -> list[Token]:
    """Those of line `number`, which holds no comment. The last is of kind "end"."""
    written, line, found, at = line, line.translate(_LOOKALIKES), list[Token](), 0
    while at < len(line):
        match = _TOKEN.match(line, at)
        if match is None or (match[0] == ":" and all(w.text not in TIMINGS for w in found)):
            sign = quoted(line[at]) if line[at].isprintable() else "An invisible character"
            mend = _MENDS.get(line[at], "Use + - * / ^, round brackets and comparisons.")
            raise ModelError(Place(number, at + 1), f"{sign} has no meaning here. {mend}")
        kind, text, place = match.lastgroup, match[0], Place(number, at + 1, len(match[0]))
        if kind == "raised":
            found.append(Token("sign", "^", place))
            found += [Token("sign", "-", place)] * text.startswith("⁻")
            found.append(Token("number", unicodedata.normalize("NFKC", text.lstrip("⁻")), place))
        elif kind == "step":  # Nₜ₊₁ is N(t+1).
            name, by = found.pop(), unicodedata.normalize("NFKC", text[1:])
            found += made(name.place, name.text[:-1])
            found += made(place, "(", name.text[-1], "+" if text[0] == "₊" else "-", by, ")")
        elif kind == "name":
            if below := _SUBSCRIPT.match(written, match.end() - 1):
                text += below[1] or ""
                text = text.rstrip("_")
                place = place._replace(length=max(below.end(), match.end()) - at)
            found.append(Token("name", _name(text, place), place))
            found += made(place, "(") * bool(below and below[2] == ",")
        elif kind == "grouped":  # Thousands, as in 40 000 and 1.000.000.
            marks = r"\." if text.count(".") > 1 else r"[\s'_]"
            found.append(Token("number", re.sub(marks, "", text), place))
        elif kind in ("number", "sign"):
            found.append(Token(kind, _SIGNS.get(text, text), place))
        at += place.length
    return [*found, Token("end", "", Place(number, len(line.rstrip()) + 1))]


def _name(text: str, place: Place) -> str:
    """In its plain form: N₁ is N1, R's r.max is r_max, and a mathematical italic 𝑟 is r."""
    name = unicodedata.normalize("NFKC", text).replace(".", "_").replace("√", "sqrt")
    if not name.isidentifier():
        raise ModelError(place, f"{quoted(text)} cannot be a name. Use letters, digits and _.")
    if len(name) > LONGEST_NAME:
        raise ModelError(place, f"A name may have at most {LONGEST_NAME} characters. Shorten it.")
    return "pi" if name == "π" else name
