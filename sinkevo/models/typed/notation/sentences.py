"""Lines as sentences of one statement each: a line may hold several, and one may fill several."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from sinkevo.models.typed.syntax import Head, head
from sinkevo.models.typed.tokens import TIMINGS, ModelError, Token, spanning, tokens, touch

_OPERATORS = ("+", "-", "*", "/", "^")
_JOINING = ("and", "where", "with")


@dataclass
class Sentence:
    left: list[Token]
    right: list[Token]  # From the "=", if there is one, to the token of kind "end".
    comment: str
    timing: list[Token] = field(default_factory=list)  # Of a jump on this line, to its colon.
    opens: bool = False  # It follows that colon at once.

    @property
    def head(self) -> Head:
        return head([*self.left, *self.right])


def sentences(lines: Sequence[str], comments: Sequence[str]) -> list[Sentence]:
    joined: list[tuple[list[Token], str]] = []
    for number, (line, comment) in enumerate(zip(lines, comments, strict=True), start=1):
        if len(words := _with_arrows(tokens(line, number))) == 1:
            continue
        comment = " ".join("".join(c if c.isprintable() else " " for c in comment).split())
        if joined and _carries_on(joined[-1][0], words):
            before, first_comment = joined.pop()
            words, comment = before[:-1] + words, first_comment or comment
        joined.append((words, comment))
    found = []
    for words, comment in joined:
        parts, timing = list(_parts(words)), list[Token]()
        for part in parts:
            colon = texts(part).index(":") + 1 if ":" in texts(part) else 0
            if colon and part[0].text not in TIMINGS:
                raise ModelError(
                    part[colon - 1].place, "If this line is a heading, put # before it."
                )
            timing = [*part[:colon], part[-1]] if colon else timing
            one = _sentence(part[colon:], comment if len(parts) == 1 else "")
            found.append(Sentence(one.left, one.right, one.comment, timing, bool(colon)))
    return found


def declared(said: list[Sentence]) -> set[str]:
    return {one.head.name.text for one in said if one.head.kind != "start"}


def texts(words: Sequence[Token]) -> tuple[str, ...]:
    return tuple(word.text for word in words)


def outside(words: Sequence[Token]) -> Iterator[tuple[int, Token]]:
    """The words that no bracket holds, each with its index. A closing bracket counts as outside."""
    depth = 0
    for at, word in enumerate(words):
        depth -= word.text == ")"
        if depth <= 0:
            yield at, word
        depth += word.text == "("


def _with_arrows(words: list[Token]) -> list[Token]:
    """R's <- is =, unless it stands to the right of one: there it is "less than minus"."""
    found, assigned = list[Token](), False
    for word in words:
        if not assigned and texts([*found[-1:], word]) == ("<", "-") and touch(found[-1], word):
            word = Token("sign", "=", spanning([found.pop(), word]))
        assigned = word.text == "=" or (assigned and word.text != ";")
        found.append(word)
    return found


def _carries_on(before: list[Token], words: list[Token]) -> bool:
    if {"=", "~"} & {*texts(words)} or words[0].text == "trait":
        return False
    unclosed = texts(before).count("(") > texts(before).count(")")
    return unclosed or before[-2].text in (*_OPERATORS, "=") or words[0].text in _OPERATORS


def _parts(words: list[Token]) -> Iterator[list[Token]]:
    """A semicolon ends a statement, and so does a comma or "where" if another follows."""
    cuts, another = [len(words) - 1], False
    for at, word in reversed(list(outside(words[:-1]))):
        joins = word.text == "," or (word.text in _JOINING and words[at + 1].kind == "name")
        if word.text == ";" or (joins and (another or at + 1 == cuts[0])):
            cuts.insert(0, at)
        another = word.text in ("=", "~") or (another and not joins and word.text != ";")
    for start, end in zip([-1, *cuts], cuts, strict=False):
        if start + 1 < end:
            yield [*words[start + 1 : end], Token("end", "", words[end].place)]


def _sentence(words: list[Token], comment: str) -> Sentence:
    equals = next((at for at, word in outside(words) if word.text in ("=", "~")), len(words) - 1)
    first, *others = texts(words)
    if not others:
        raise ModelError(words[0].place, "Say what jumps, on this line, as in n = n/2.")
    if first in TIMINGS and words[1].kind != "sign" and "=" in others:
        example = "at t = 50" if first == "at" else "every 2"
        raise ModelError(words[0].place, f"A jump needs a colon, as in {example}: n = n/2.")
    if "=" not in others and first != "trait" and all(w.kind == "name" for w in words[:2]):
        start = words[0].place._replace(length=0)
        raise ModelError(
            words[1].place, "“=” is missing. If this is a remark, put # before it.", (start, "# ")
        )
    return Sentence(words[:equals], words[equals:], comment)
