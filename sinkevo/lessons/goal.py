"""What a challenge asks of a result. A goal is a key, a relation and a value, and is never run.

assets/js/lessons/goals.js checks it in the same way against the picture on screen.
"""

import math
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from sinkevo._errors import InputError, quoted
from sinkevo.declaration.scenario import looked_up

RELATIONS = ("is above", "is below", "is not", "is")

_KEY = re.compile(r"[A-Za-z]\w{0,60}(\[\d{1,3}\]){0,2}")
_NUMBER = re.compile(r"([-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d\d?)?) ?(%?)", re.ASCII)
_ANSWERS = {"yes": True, "true": True, "no": False, "false": False}
_LONGEST_VALUE = 80


@dataclass(frozen=True)
class Goal:
    key: str  # Of the summary, as `G_f` or `f[0]`.
    relation: str
    value: str  # As written: "1.2", "30%", "yes" or "coalition".

    def __post_init__(self) -> None:
        if not _KEY.fullmatch(self.key):
            raise InputError(f"its goal must name a result, such as G_f; got {quoted(self.key)}.")
        if self.relation not in RELATIONS or not 0 < len(self.value) <= _LONGEST_VALUE:
            raise InputError(
                f"its goal must say that {self.key} is, is not, is above or is below some value."
            )
        if self.relation in RELATIONS[:2] and not isinstance(self.target, float):
            raise InputError(
                f"its goal needs a number, such as 0.5 or 50%, after “{self.relation}”; "
                f"got {quoted(self.value)}."
            )

    @property
    def target(self) -> float | bool | str:
        if number := _NUMBER.fullmatch(self.value.replace("−", "-")):
            return float(number[1]) / (100 if number[2] else 1)
        return _ANSWERS.get(self.value.lower(), self.value)

    def met(self, results: Mapping[str, Any]) -> bool:
        """In a list, by any entry; "is not" by all. A result that has no value meets no goal."""
        found = list(_entries(results.get(self.key, looked_up(results, self.key))))
        if self.relation == "is not":
            return bool(found) and not any(map(self._holds, found))
        return any(map(self._holds, found))

    def _holds(self, value: Any) -> bool:
        target = self.target
        if not isinstance(target, float) or type(value) not in (int, float):
            return type(value) is type(target) and value == target
        if self.relation in RELATIONS[:2]:
            return bool(value > target if self.relation == "is above" else value < target)
        return math.isclose(value, target, abs_tol=1e-9)


def _entries(value: Any) -> Iterator[Any]:
    if isinstance(value, list):
        for item in value:
            yield from _entries(item)
    elif value is not None:
        yield value
