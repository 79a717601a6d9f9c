"""Maps as textbooks print them: N_{t+1} and N_t, x(n+1), N[t] from N[t-1], and next values."""

import functools
import re
from dataclasses import dataclass, field, replace

from sinkevo.models.typed.notation.sentences import Sentence, texts
from sinkevo.models.typed.tokens import ModelError, Place, Token, made, spanning, touch

_SUBSCRIPTED = re.compile(r"(.+?)_?([tnki])")
_UNMARKED = re.compile(r"(?:Δ|delta_?)(\w+)|(\w+?)_?(?:new|next)|(?:new|next)_?(\w+)", re.I)


@dataclass
class _Map:
    counters: dict[str, str] = field(default_factory=dict)  # What counts each variable's steps.
    taken: set[str] = field(default_factory=set)  # The names that sentences define.
    flat: bool = False  # It writes N_t+1 for N_{t+1}, as when copied from a PDF.
    subscripted: bool = False

    @functools.cached_property
    def spellings(self) -> dict[str, str]:
        """N for N_t and Nt."""
        return {
            f"{variable.rstrip('_')}{join}{counter}": variable
            for variable, counter in self.counters.items()
            for join in ("_", "")
        }

    def without_subscripts(self, word: Token) -> Token:
        """aNP for aN_tP_t, which is then read as a product."""
        if word.kind != "name" or word.text in self.taken:
            return word
        either = "|".join(map(re.escape, self.spellings))
        text = re.sub(rf"({either})(?![a-z\d_])", lambda part: self.spellings[part[0]], word.text)
        self.subscripted |= text != word.text
        return replace(word, text=text)


def rewrite(said: list[Sentence]) -> None:
    """To n(t+1) on the left. On the right, to n(t), or to one name “n(t+1)” for the next value."""
    found = _Map()
    backward = _backward(said)
    for one in said:
        if step := backward.get(id(one)) or _forward(one.left):
            found.flat |= texts(one.left)[1:] == ("+", "1")
            found.counters[step[0]] = step[1]
            name = one.left[len(one.left) == 2]  # After "next".
            one.left = made(name.place, step[0], "(", "t", "+", "1", ")")
        found.taken.update(texts(one.left[: 1 + (texts(one.left[:1]) == ("trait",))]))
    if not found.counters:
        return
    for one in said:
        is_equation = bool(_forward(one.left))
        behind = id(one) in backward or bool(backward and not is_equation)
        one.right = _right(one.right, found, behind, () if is_equation else texts(one.left[1:]))
    _starts(said, found)


def _forward(left: list[Token]) -> tuple[str, str] | None:
    """The variable and its counter, if this gives its next value."""
    match texts(left):
        case ("next", name) if left[1].kind == "name":
            return name, "t"
        case (name, "(", counter, "+", "1", ")") if name.isidentifier() and counter.isidentifier():
            return name, counter
        case (name, "+", "1") if parts := _SUBSCRIPTED.fullmatch(name):
            return parts[1], parts[2]
    return None


def _backward(said: list[Sentence]) -> dict[int, tuple[str, str]]:
    """By their ids, the sentences that give n(t) from n(t-1), with variable and counter."""
    steps = []
    for one in said:
        match texts(one.left):
            case (name, "(", counter, ")") if name.isidentifier() and counter.isidentifier():
                steps.append((one, name, counter))
            case (name,) if parts := _SUBSCRIPTED.fullmatch(name):
                steps.append((one, parts[1], parts[2]))
                if _holds(one.right, name, "-", "1"):
                    mend = f"Write {parts[1]}(t) and {parts[1]}(t-1)."
                    raise ModelError(one.left[0].place, f"Steps need brackets here. {mend}")
    roots = [name for one, name, i in steps if _holds(one.right, name, "(", i, "-", "1", ")")]
    spelled = {f"{name}{join}" for _, name, i in steps if name in roots for join in ("", f"_{i}")}
    return {id(one): (name, i) for one, name, i in steps if spelled & set(texts(one.right))}


def _holds(words: list[Token], *wanted: str) -> bool:
    return any(texts(words[at : at + len(wanted)]) == wanted for at in range(len(words)))


def _right(words: list[Token], found: _Map, behind: bool, own: tuple[str, ...]) -> list[Token]:
    """`behind`: the present is t - 1. `own` are a function's arguments."""
    result, at = list[Token](), 0
    times = ("(", "t", "+", "1", ")") if behind else ("t",)
    while at < len(words):
        word = words[at]
        name, offset, length = _use(words[at : at + 6], found) or ("", 0, 1)
        place = spanning(words[at : at + length])
        if name and word.text not in own:
            result += _value(name, offset + behind, place, words[0].place.line)
            at += length
            continue
        counts = word.text in found.counters.values() and word.text not in (*found.taken, *own)
        if not behind and word.text not in own:
            word = found.without_subscripts(word)
        result += made(word.place, *times) if counts else [word]
        at += 1
    return result


def _use(words: list[Token], found: _Map) -> tuple[str, int, int] | None:
    """The variable that these words begin with, its step, and how many words say so."""
    first, *rest = texts(words)
    if first not in found.taken and (name := found.spellings.get(first)):
        found.subscripted = True
        stepped = found.flat and rest[1:2] == ["1"] and rest[0] in ("+", "-")
        if stepped and touch(*words[:2]) and touch(*words[1:3]):
            raise ModelError(
                spanning(words[:3]),
                f"This can be read in two ways. Write {name}(t{rest[0]}1) for another step, or "
                f"{first} {rest[0]} 1 for arithmetic.",
            )
        return name, 0, 1
    match first, *rest:
        case ("next", name, *_) if name in found.counters:
            return name, 1, 2
        case (name, "(", i, ")", *_) if found.counters.get(name) == i:
            return name, 0, 4
        case (name, "(", i, "+" | "-" as sign, by, ")") if found.counters.get(name) == i:
            return (name, int(sign + by), 6) if by.isdecimal() else None
    return None


def _value(name: str, offset: int, place: Place, line: int) -> list[Token]:
    if offset == 0:
        return made(place, name, "(", "t", ")")
    if offset == 1:
        return [Token("name", f"{name}(t+1)", place)]
    if offset > 1:
        raise ModelError(place, f"A map looks one step ahead, so this value of {name} is unknown.")
    if offset < -1:
        raise ModelError(
            place,
            f"Only the present value of {name} is known. Add a variable for each step of delay: "
            f"next {name}_1 = {name}, next {name}_2 = {name}_1 and so on. Use {name}_{-offset}.",
        )
    raise ModelError(
        place,
        f"Only the present value of {name} is known. Write {name}_old here, and add the line "
        f"next {name}_old = {name}.",
        (place, f"{name}_old"),
        (Place(line, 1, 0), f"next {name}_old = {name}\n"),
    )


def _starts(said: list[Sentence], found: _Map) -> None:
    """R counts from N[1]. Beside N_t, N_0 is the start too, unless something uses it."""
    used = {word.text for one in said for word in one.right}
    for name in found.counters:
        forms: list[tuple[str, ...]] = [(name, "(", "1", ")")]
        if found.subscripted:
            forms += [(zero,) for zero in {f"{name}_0", f"{name}0"} - used]
        if all(texts(one.left) != (name, "(", "0", ")") for one in said):
            for one in [one for one in said if texts(one.left) in forms][:1]:
                one.left = made(one.left[0].place, name, "(", "0", ")")


def refuse_unmarked(said: list[Sentence]) -> None:
    """ΔN = ... or N_new = ..., in a text that has no equation."""
    if any(one.head.kind in ("ode", "map", "trait") for one in said):
        return
    for one in said:
        match = len(one.left) == 1 and _UNMARKED.fullmatch(one.left[0].text)
        if not match or (name := match[match.lastindex or 0]) not in texts(one.right):
            continue
        place, end = one.left[0].place, one.right[-1].place._replace(length=0)
        line, mend = f"next {name} = ...", [(place, f"next {name}")]
        if match[1]:
            line = f"next {name} = {name} + (...)."
            mend += [(one.right[0].place, f"= {name} + ("), (end, ")")]
        raise ModelError(place, f"For the value at the next step write {line}", *mend)
