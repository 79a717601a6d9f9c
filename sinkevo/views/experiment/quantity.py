"""What an experiment plots, and what to call it."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from sinkevo._numerals import from_log10, percent, rounded
from sinkevo.declaration.scenario import looked_up
from sinkevo.views.experiment import readings
from sinkevo.views.experiment.readings import BRANCHED, DIED_AT, NO, NUMBER, YES, Reading

OUTCOME, BRANCHES = "outcome", "branches"
NOISE = 1e-7  # A solver's error, as a share of a value; and that of a branch at zero.

_LONGEST_LABEL = 52
_NUMERAL = re.compile(r"-?\d+(?:\.(\d+))?(%?)")

# A run's reading, and the label and text under which its verdict shows that key, if it does.
Shown = tuple[Reading, Sequence[str] | None]


@dataclass(frozen=True)
class Quantity:
    label: str
    form: str  # NUMBER, OUTCOME or BRANCHES.
    is_share: bool = False  # Whether verdicts write it as a percentage.
    chance: str = ""  # If repeats are counted rather than averaged: the chance of what,
    event: str = ""  # and the kind of reading that counts.
    is_single: bool = True  # Whether one number stands for each setting.

    def shown(self, value: float) -> str:
        return percent(value) if self.is_share or self.chance else rounded(value)

    def height(self, repeats: Sequence[Reading]) -> float | None:
        return readings.share(repeats, self.event) if self.chance else readings.middle(repeats)


def named(numbers: Sequence[tuple[str, ...]]) -> dict[str, tuple[str, str]]:
    """The label and text of each key among a verdict's numbers. A range has one for each end."""
    found = {}
    for label, text, *keys in numbers:
        if len(keys) == 2:
            ends = ("first", "last") if "→" in text else ("low end", "high end")
            texts = re.split(" to | → ", text)
            for key, end, part in zip(keys, ends, (texts[0], texts[-1]), strict=True):
                found[key] = f"{label}, {end}", part
        elif keys:
            found[keys[0]] = label, text
    return found


def quantity(key: str, meaning: str, runs: Sequence[Shown], names: Any, repeats: int) -> Quantity:
    """`meaning` is the manual's for this key, and `names` those of the species or variables."""
    name, found = key.partition("[")[0], [reading for reading, _ in runs]
    if branches := [one for one in found if isinstance(one, list)]:
        titles = (title for keys, title in BRANCHED.items() if name in keys)
        label = next(titles, _label(name, meaning))
        return Quantity(label, BRANCHES, is_single=max(map(len, branches)) == 1)
    if outcomes := {one for one in found if isinstance(one, str)}:
        counted = repeats > 1 and outcomes <= {YES, NO}
        label, chance = _label(name, meaning, "Outcome"), f"Chance of “{key}”" * counted
        return Quantity(label, OUTCOME, chance=chance, event=YES, is_single=counted)
    who = looked_up({name: names}, key) if key.count("[") == 1 else None
    if name == DIED_AT:
        chance = f"Chance of losing the {who}" if who else "Chance of an extinction"
        return Quantity("Time of the loss", NUMBER, chance=chance * (repeats > 1), event=NUMBER)
    # A verdict may show a loss or a number where its key holds a factor or a logarithm.
    said = [(v, shown[0], shown[1]) for v, shown in runs if shown and isinstance(v, int | float)]
    if len(labels := {label for _, label, _ in said}) == 1:
        if {_says(text, v) for v, _, text in said} - {None} == {True}:
            return Quantity(labels.pop(), NUMBER, any("%" in text for *_, text in said))
        if all(abs(v) < 300 and text == from_log10(v) for v, _, text in said):
            return Quantity(f"log₁₀ of: {labels.pop()}", NUMBER)
    return Quantity(_label(key, meaning, f"{name} ({who})" if who else ""), NUMBER)


def _says(text: str, value: float) -> bool | None:
    """Whether `text` is that number and no other, as rounded. None if it holds no plain number."""
    if text in (rounded(value), rounded(value, 2)):
        return True
    text = re.split(r"\(| of ", text)[0]  # As in "19 (predicted 20)" and "7 of 20".
    numerals = [*_NUMERAL.finditer(text.replace(",", "").replace("−", "-"))]
    if not numerals or re.search("[⁰¹²³⁴-⁹]", text):
        return None
    (numeral, *others), scale = numerals, 100 if numerals[0][2] else 1
    gap = abs(float(numeral[0].rstrip("%")) - scale * value)
    return not others and gap <= 10.0 ** -len(numeral[1] or "") + 0.05 * abs(scale * value)


def _label(key: str, meaning: str, otherwise: str = "") -> str:
    """The first clause of the meaning, if that is short and is not of a whole list."""
    clause = re.split(r"[,:;.]( |$)| \[", meaning.removeprefix("For each species, "))[0]
    clause = clause.removeprefix("The ")
    if "[" in key or not 0 < len(clause) <= _LONGEST_LABEL:
        clause = otherwise or key.replace("_", " ")
    return clause if clause.startswith("log") else clause[0].upper() + clause[1:]
