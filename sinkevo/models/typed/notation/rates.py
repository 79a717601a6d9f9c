"""Rates as programs name them, dN or dNdt, and rates that other equations use."""

import re
import unicodedata

from sinkevo.models.typed.notation.sentences import Sentence, declared, texts
from sinkevo.models.typed.tokens import ModelError, Token, made, spanning

_RATE = re.compile(r"d_?([^\W\d_]\w*?)(?:_?dt)?|(\w+?)_?(?:dot|prime)|(\w)\u0307")


def variable_of(rate: str) -> str | None:
    """N for dN, dNdt, dN_dt, Ndot and N under a dot."""
    for form in ("NFC", "NFD"):
        if (match := _RATE.fullmatch(unicodedata.normalize(form, rate))) and rate != "dt":
            return match[match.lastindex or 0]
    return None


def rewrite(said: list[Sentence]) -> None:
    """To n' on the left, and to one name “n'” on the right."""
    renamed = {}
    for one, name in _named_rates(said):
        if step := next((word for word in one.right if word.text == "dt"), None):
            raise ModelError(step.place, f"Leave dt out, and write the rate as {name}' = ...")
        renamed[one.left[0].text] = name
        one.left = made(one.left[0].place, name, "'")
    variables = {one.head.name.text for one in said if one.head.kind == "ode"}
    taken = declared(said)
    for one in said:
        own, words, at = texts(one.head.names), one.right, 0
        while at < len(words):
            name, length = renamed.get(words[at].text, ""), 1
            match texts(words[at : at + 3]):
                case (variable, "'", *_) if variable in variables:
                    name, length = variable, 2
                case (rate, "/", "dt") if rate[1:] in variables and rate not in taken:
                    name, length = (rate[1:], 3) if rate[0] == "d" else (name, 1)
            if name and words[at].text not in own:
                place = spanning(words[at : at + length])
                words[at : at + length] = [Token("name", f"{name}'", place)]
            at += 1


def _named_rates(said: list[Sentence]) -> list[tuple[Sentence, str]]:
    """The lines such as dN = r*N, with their variables, if the text makes no sense otherwise."""
    solved = {one.head.name.text for one in said if one.head.kind in ("ode", "map", "trait")}
    taken = declared(said)
    used = {word.text for one in said for word in one.right}
    used -= {word.text for one in said for word in one.head.names}
    found = []
    for one in said:
        name = variable_of(one.left[0].text) if len(one.left) == 1 else None
        if not name or name in solved or all(word.kind != "name" for word in one.right):
            continue
        looks_it = len(name) == 1 or not name.islower() or one.left[0].text.endswith("dt")
        if one.left[0].text in used:  # Then it may be a death rate.
            if not solved and name in used - taken:
                found.append((one, name))
        elif name in used or looks_it:
            found.append((one, name))
    missing = used - taken - {"t", "pi"}
    return found if not solved or any(name in missing for _, name in found) else []
