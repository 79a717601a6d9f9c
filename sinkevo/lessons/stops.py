"""Which sliders a step keeps in an exported lesson, and the values at which they stop."""

import contextlib
import math
import re
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from sinkevo._errors import InputError
from sinkevo.declaration.parameter import INFINITE, Choice, Moments, Number, Parameter, Switch
from sinkevo.engine.setting import Setting

_LENGTHS = ("duration", "t_end")  # An outcome often runs for longer, just to show what follows.
_SMALL_WORDS = {"a", "an", "at", "for", "in", "is", "of", "per", "that", "the", "to", "with"}
_CLEARLY = 0.6  # Of a label's words: a text that holds so many names that slider.


def movable(setting: Setting) -> list[Parameter]:
    """What could have stops, the key controls first."""
    every = (setting.scenario.parameter(name) for name in setting.used)
    return [one for one in every if _is_slider(one) or isinstance(one, Choice | Switch | Moments)]


def differing(setting: Setting, other: Setting) -> list[Parameter]:
    """The parameters of `setting`'s picture that `other` sets otherwise, lengths of runs last."""
    names = [n for n, value in setting.used.items() if other.values.get(n, value) != value]
    return [setting.scenario.parameter(n) for n in sorted(names, key=_LENGTHS.__contains__)]


def named_in(text: str, setting: Setting) -> list[Parameter]:
    """The controls whose labels `text` repeats, or most of them: the clearest first."""
    said = _words(text)

    def match(parameter: Parameter) -> tuple[float, int]:
        label = _words(parameter.meaning)
        return len(label & said) / max(len(label), 1), len(label & said)

    offered = [one for one in movable(setting) if one.control or isinstance(one, Moments)]
    return sorted((one for one in offered if match(one)[0] >= _CLEARLY), key=match, reverse=True)


def subject(text: str, setting: Setting, other: Setting | None) -> list[Parameter]:
    """The slider that a step is about, if its picture has any.

    It is the one that its other picture moves, or else that its text names, or else the first.
    """
    moved = differing(setting, other) if other else []
    if len(moved) > 1:
        moved = [one for one in moved if one.name not in _LENGTHS]
    likely = (*moved, *named_in(text, setting), *movable(setting))
    return [one for one in likely if _is_slider(one)][:1]


def stops(parameter: Parameter, setting: Setting, needed: Iterable[Any], count: int) -> list[Any]:
    """The `needed` values, and about `count` round ones that the page would accept."""
    values = list(dict.fromkeys([*_offered(parameter, setting, count), *needed]))
    if isinstance(parameter, Number):
        values.sort(key=lambda v: -math.inf if v is None else math.inf if v == INFINITE else v)
    return [value for value in values if value in needed or _fits(setting, parameter, value)]


def changed(setting: Setting, values: dict[str, Any]) -> Setting:
    return replace(setting, given={**setting.given, **values})


def _is_slider(parameter: Parameter) -> bool:
    return isinstance(parameter, Number) and parameter.control and parameter.slider is not None


def _words(text: str) -> set[str]:
    return {word.rstrip("s") for word in set(re.findall(r"\w+", text.lower())) - _SMALL_WORDS} - {
        ""
    }


def _fits(setting: Setting, parameter: Parameter, value: Any) -> bool:
    with contextlib.suppress(InputError):
        changed(setting, {parameter.name: parameter.parse(value)}).check()
        return True
    return False


def _offered(parameter: Parameter, setting: Setting, count: int) -> list[Any]:
    if isinstance(parameter, Choice):
        return list(parameter.options)
    if isinstance(parameter, Switch):
        return [False, True]
    if isinstance(parameter, Moments):
        return [(), parameter.parse(round(setting.used["duration"] / 3))]
    assert isinstance(parameter, Number)
    assert parameter.slider
    low, high = parameter.slider
    if parameter.log:
        inside = [float(f"{value:.2g}") for value in np.geomspace(low, high, count)[1:-1]]
    else:
        even = (high - low) / (count - 1)
        steps = (m * 10.0 ** math.floor(math.log10(even)) for m in (1, 2, 2.5, 4, 5, 10))
        step = max(min(steps, key=lambda one: abs(math.log(one / even))), parameter.step or 0)
        multiples = range(math.ceil(low / step), math.floor(high / step) + 1)
        inside = [float(f"{i * step:.10g}") for i in multiples]
    kind = round if parameter.integer else float
    lowest = [0.0 if parameter.lowest == "zero" else None] * bool(parameter.lowest)
    between = (value for value in inside if low < value < high)
    return [*lowest, *map(kind, (low, *between, high)), *[INFINITE] * parameter.endless]
