"""Lines of the language that the editor offers to insert, fitted to the text that it holds."""

import itertools
import re
from collections.abc import Iterator
from typing import NamedTuple

from sinkevo.models.typed.equations import Model, read
from sinkevo.models.typed.tokens import edited


class Example(NamedTuple):
    label: str
    sample: str  # Its most telling part.
    lines: str  # To add at the end.
    text: str  # The whole, with those and any change to an equation that they need.


def examples(text: str) -> list[Example]:
    model = read(text)
    if not model.variables:
        return []
    found = []
    for label, lines, term in _offers(model, set(re.findall(r"\w+", text))):
        line = next(one for one in model.statements if one.kind in ("ode", "map")).extent
        edits = []
        if term and line:
            before, after = term.split("...")
            end = line._replace(column=line.column + line.length, length=0)
            edits = [(line._replace(length=0), before), (end, after)]
        sample = term if "sin(" in term else re.split("[#\n]", lines)[0]
        found.append(Example(label, sample, lines, f"{edited(text, edits).rstrip()}\n{lines}\n"))
    return found


def _offers(model: Model, taken: set[str]) -> Iterator[tuple[str, str, str]]:
    """A label, the lines, and what becomes of the first equation's right side, written as ..."""

    def free(name: str) -> str:
        names = (f"{name}{number if number > 1 else ''}" for number in itertools.count(1))
        return next(one for one in names if one not in taken)

    n, k, h, s, w, x = model.variables[0].name, *map(free, ("k", "h", "s", "w", "x"))
    yield "A number with a slider", f"{k} = 1 in 0..2  # what it means", ""
    yield (
        "A regular harvest",
        f"every 2: {n} = {n}*(1 - {h})\n{h} = 0.3 in 0..0.9  # share taken",
        "",
    )
    yield "One catastrophe", f"at t = 20: {n} = {n}/10", ""
    wave, size = f"{s}*sin(2*pi*t/10)", f"{s} = 0.3 in 0..1"
    yield (
        "Seasons",
        f"{size}  # strength of seasons",
        f"(...)*exp({wave})" if model.discrete else f"... + {n}*{wave}",
    )
    if model.discrete:
        bad, p = free("bad"), free("p")
        yield (
            "Good and bad years",
            f"{w} ~ normal(0, {s})\n{size}  # how much years differ",
            f"(...)*exp({w})",
        )
        yield (
            "Random catastrophes",
            f"{bad} ~ bernoulli({p})\n{p} = 0.1 in 0..1  # chance of one",
            f"(...)*(0.1 if {bad} else 1)",
        )
    else:
        yield (
            "Good and bad years",
            f"{w} ~ white\n{size}  # strength of noise",
            f"... + {s}*{n}*{w}",
        )
    theirs = {word.text for one in model.statements if one.kind == "trait" for word in one.names}
    others = [one.name for one in model.variables if one.name not in theirs]
    if others and len(model.traits) < 2:
        label = "A second species that evolves" if model.traits else "A trait that evolves"
        yield label, f"trait {x} in 0..1 for {others[0]}  # use {x} in its equation", ""
