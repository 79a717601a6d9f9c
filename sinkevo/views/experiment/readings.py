"""What an experiment reads from each run, and what the repeats at one setting come to."""

import collections
import statistics
from collections.abc import Mapping, Sequence
from typing import Any

from sinkevo.declaration.scenario import looked_up
from sinkevo.plots.pip import CLASSES

# A number, an outcome, or branches, each a number and its class. None if the run has no such thing.
Reading = float | str | list[tuple[float, str]] | None
# Kinds of reading, besides outcomes and the classes of branches.
NUMBER, YES, NO, NO_BRANCH, NOTHING = "number", "yes", "no", "none found", "no value"

DIED_AT = "died_at"  # None while a species lives, so it gives a chance as well as a time.
# Lists of branches, each with the list of their classes, and what they are called.
BRANCHED = {
    ("singular", "singular_class"): "Singular strategies",
    ("singular", "classes"): "Singular strategies",
    ("bifurcations", "bifurcation_kind"): "Bifurcations",
    ("cycle_bifurcations", "cycle_bifurcation_kind"): "Bifurcations of cycles",
}


def reading(summary: Mapping[str, Any], key: str) -> Reading:
    """A list of branches is read whole, whichever entry or class `key` names."""
    name = key.partition("[")[0]
    if keys := branched(summary, name):
        pairs = zip(*(summary[one] for one in keys), strict=True)
        return [(at, kind or "unconfirmed") for at, kind in pairs if _is_number(at)]
    value = looked_up(summary, key)
    if isinstance(value, bool):
        return YES if value else NO
    if not isinstance(value, list):
        return value if _is_number(value) or isinstance(value, str) else None
    if name == DIED_AT:
        return min(filter(_is_number, value), default=None)
    if value and all(isinstance(item, str | bool) for item in value):
        return ", ".join(item if isinstance(item, str) else YES if item else NO for item in value)
    return [(number, "") for number in _flattened(value)]


def _flattened(value: Any) -> list[float]:
    if isinstance(value, list):
        return [number for item in value for number in _flattened(item)]
    return [value] if _is_number(value) else []


def branched(summary: Mapping[str, Any], name: str) -> tuple[str, str] | None:
    """The keys of the branches and of their classes, if `name` is either."""
    pairs = (pair for pair in BRANCHED if name in pair)
    return next(
        (pair for pair in pairs if all(isinstance(summary.get(k), list) for k in pair)), None
    )


def _is_number(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)


def kind_of(readings: Sequence[Any]) -> str:
    """The commonest among repeats: an outcome, the classes of the branches, or just "number"."""
    return collections.Counter(map(_kind, readings)).most_common(1)[0][0]


def _kind(one: Reading) -> str:
    if not isinstance(one, list):
        return NOTHING if one is None else one.replace("_", " ") if isinstance(one, str) else NUMBER
    names = [class_name(kind) for _, kind in one if kind]
    if len(one) > 3 or not names:
        return f"{len(one)} value{'s' * (len(one) > 1)}" if one else NO_BRANCH
    return " + ".join(names)


def class_name(kind: str) -> str:
    return CLASSES[kind].name if kind in CLASSES else kind


def share(readings: Sequence[Any], kind: str) -> float:
    return sum(_kind(one) == kind for one in readings) / len(readings)


def numbers(readings: Sequence[Any]) -> list[float]:
    return [one for one in readings if _is_number(one)]


def middle(readings: Sequence[Any]) -> float | None:
    """The median of the numbers, among which a lone branch counts."""
    lone = [one[0][0] for one in readings if isinstance(one, list) and len(one) == 1]
    return statistics.median(found) if (found := numbers(readings) + lone) else None
