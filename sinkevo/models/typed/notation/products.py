"""Products without their *, as in 2N, r N (1 - N/K) and aNP."""

import re
from collections.abc import Collection
from dataclasses import dataclass

from sinkevo._errors import quoted
from sinkevo.models.typed.names import BUILT_IN, KNOWN_ELSEWHERE, ROUNDING
from sinkevo.models.typed.notation.sentences import Sentence, outside, texts
from sinkevo.models.typed.syntax import KEYWORDS
from sinkevo.models.typed.tokens import Doubt, Edit, ModelError, Token, made, touch

_PERIODS = ("yr", "year", "month", "week", "day", "hour", "hr", "generation")


@dataclass(frozen=True)
class _Known:
    """The names that a sentence may use."""

    values: frozenset[str]
    variables: frozenset[str]  # Of the values.
    numbers: frozenset[str]  # Likewise: those that cannot change with time.
    functions: frozenset[str]

    @classmethod
    def of(cls, said: list[Sentence]) -> "_Known":
        values, variables, numbers = {"t", "pi"}, set(), {"pi"}
        functions = {*BUILT_IN, *KNOWN_ELSEWHERE, *ROUNDING}
        evolves = any(one.head.kind == "trait" for one in said)
        for one in said:
            kind, name, names = one.head
            (functions if kind == "definition" and names else values).add(name.text)
            if evolves and kind in ("trait", "ode", "map"):
                values.add(f"{name.text}_j")
            if kind in ("ode", "map"):
                variables.add(name.text)
            elif kind not in ("draw", "trait") and all(
                word.kind != "name" for word in one.right[:2]
            ):
                numbers.add(name.text)
        return cls(*map(frozenset, (values, variables, numbers - variables, functions - values)))

    def within(self, arguments: Collection[str]) -> "_Known":
        own = frozenset(arguments)
        return _Known(self.values | own, self.variables | own, self.numbers, self.functions - own)

    def __contains__(self, name: str) -> bool:
        return name in self.values or name in self.functions


def rewrite(said: list[Sentence]) -> list[Doubt]:
    """Adds a * of kind "implied", which the grammar refuses where it could bind in two ways."""
    split: list[Edit] = []
    everywhere = _Known.of(said)
    for one in said:
        known = everywhere.within(texts(one.head.names))
        if (
            one.head.kind == "draw" and len(one.right) > 2
        ):  # Its law is no value, whatever its name.
            one.right = [*one.right[:2], *_with_stars(one.right[2:], known)]
            continue
        words = [
            part for at in range(len(one.right)) for part in _apart(one.right, at, known, split)
        ]
        if one.head.kind in ("definition", "start") and not one.head.names:
            _refuse_units(words, known)
        _refuse_label(words, known)
        one.right = _with_stars(words, known)
    if not split:
        return []
    products = ", ".join(dict.fromkeys(text for _, text in split))
    message = f"Letters that run together were read as products. To be sure, write {products}."
    return [Doubt(split[0][0], message, *split)]


def _apart(words: list[Token], at: int, known: _Known, split: list[Edit]) -> list[Token]:
    """A word, or the names that it runs together. Adds those to `split`."""
    word = words[at]
    if word.kind != "name" or word.text in known or word.text in (*KEYWORDS, "dt"):
        return [word]
    after = words[at + 1].text
    last = known.functions if after == "(" else {"e"} if after == "^" else set()
    ways = _spellings(
        word.text.replace("_", "") if "_" in word.text[:2] else "", known.values, last
    )
    sure = _spellings(word.text, known.values, last)
    if not (ways := sure or ways) or (ways[0][-1] == "t" and ways[0][-2] in known.variables):
        return [word]
    product = "*".join(ways[0])
    if len(sure) == 1 and {"t", *known.variables} & set(ways[0]):
        split.append((word.place, product))
        first, *others = made(word.place, *ways[0])
        return [first, *(one for other in others for one in (_star(other), other))]
    bound = texts(words[:at])[-1:] in (("/",), ("^",)) or texts(words[:at])[-2:] == ("^", "-")
    if bound and after in ("^", "("):
        return [word]
    product = f"({product})" if bound else product
    raise ModelError(
        word.place,
        f"{word.text} is not defined. Did you mean {product}? If not, add a line such as "
        f"{word.text} = 1.",
        (word.place, product),
    )


def _spellings(name: str, known: Collection[str], last: Collection[str]) -> list[list[str]]:
    """The two shortest ways to spell `name` with several known names, as r and N spell rN."""
    ways: dict[int, list[list[str]]] = {0: [[]]}
    for end in range(1, len(name) + 1):
        found = [
            [*way, name[start:end]]
            for start, earlier in ways.items()
            if name[start:end] in known or (end == len(name) and name[start:] in last)
            for way in earlier
        ]
        ways[end] = sorted(found, key=len)[:2]
    return [way for way in ways[len(name)] if len(way) > 1]


def _refuse_units(words: list[Token], known: _Known) -> None:
    """As in r = 0.5 per year."""
    words = words[1 + (texts(words[1:2]) == ("-",)) :]
    if len(words) < 3 or words[0].kind != "number" or words[1].text in KEYWORDS:
        return
    number, first, second = words[:3]
    apart = not touch(number, first)
    names = [word.text for word in words if word.kind == "name" and word.text not in KEYWORDS]
    if first.text == "/":
        remark = second.text in _PERIODS and second.text not in known
    else:
        opens = first.kind == "name" or first.text == "("
        remark = apart and opens and bool(names) and names[0] not in known
        remark &= names[:1] not in (["e"], ["x"])  # As in 2 e^3 and 2 x 10^3.
    if remark:
        mend = first.place._replace(length=0), "# "
        message = f"{quoted(names[0])} is not defined. Put # before a unit or a remark."
        raise ModelError(first.place, message, mend)
    if apart and second.kind == "end" and first.text in known.values - known.variables:
        raise ModelError(
            first.place,
            f"Write {number.text}*{first.text} for a product, or put # before a unit.",
        )


def _refuse_label(words: list[Token], known: _Known) -> None:
    """A last bracket that stands apart and holds only numbers, as an equation's number does."""
    at = max((at for at, word in outside(words) if word.text == "("), default=0)
    if at < 2 or words[-2].text != ")" or touch(*words[at - 1 : at + 1]):
        return
    before, inside = words[at - 1], words[at + 1 : -2]
    is_label = re.fullmatch(r"[\d.]+([a-z]|[-,][\d.]+)?", "".join(texts(inside)))
    if is_label and (before.kind == "number" or before.text == ")" or before.text in known.values):
        raise ModelError(
            words[at].place,
            "Put # before an equation's number or a remark, or * before a factor.",
        )


def _with_stars(words: list[Token], known: _Known) -> list[Token]:
    found, at = words[:1], 1
    while at < len(words):
        before, word = found[-1], words[at]
        of_time = before.text != "t" and texts(words[at : at + 3]) == ("(", "t", ")")
        if of_time and before.text in known.values - known.variables - known.numbers:
            at += 3  # r(t) is r.
            continue
        if before.kind == "number" and texts(words[at : at + 3]) == ("x", "10", "^"):
            word = Token("sign", "*", word.place)
        elif _multiplies(before, words[at:], known):
            found.append(_star(word))
        found.append(word)
        at += 1
    return found


def _multiplies(before: Token, words: list[Token], known: _Known) -> bool:
    def is_name(word: Token) -> bool:
        is_sign = word.text in KEYWORDS or (word.text == "then" and word.text not in known)
        return word.kind == "name" and not is_sign

    if not (is_name(before) or before.kind == "number" or before.text == ")"):
        return False
    if words[0].text != "(" or not is_name(before):
        return words[0].text == "(" or is_name(words[0])
    end = next((at for at, _ in outside(words) if at), len(words))
    inside = words[1:end]
    if before.text not in known.values or len(inside) < 2:  # K(x) may be meant as a function.
        return False
    listed = any(word.text == "," for _, word in outside(inside))
    return not listed and (inside[0].text != "t" or before.text in known.numbers)


def _star(before: Token) -> Token:
    return Token("implied", "*", before.place)
