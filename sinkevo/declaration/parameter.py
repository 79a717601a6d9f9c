"""A parameter, declared once. Its control, checks, link form and reference row follow from it."""

import math
import numbers
import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any, ClassVar

import numpy as np

from sinkevo._errors import InputError, quoted, unknown
from sinkevo._numerals import AmbiguousNumberError, exact, read_number

Values = Mapping[str, Any]

INFINITE = "infinite"  # A word, since JSON has no such number.


@dataclass(frozen=True, kw_only=True)
class Parameter(ABC):
    name: str
    meaning: str  # The control's label: a few words, capitalised.
    default: Any
    symbol: str = ""  # The paper's symbol. "d_2" and "γ_{max}" are set with a subscript.
    unit: str = ""
    control: bool = True  # False if only clicks and buttons set it.

    kind: ClassVar[str]
    # Servers refuse a request line of 4,000 to 8,000 characters, and a pin doubles a link.
    longest_in_link: ClassVar[int] = 1500

    @abstractmethod
    def parse(self, given: object) -> Any:
        """The checked value, from a Python value or from text. Raises InputError."""

    @abstractmethod
    def text(self, value: Any) -> str:
        """The form that `value` takes in links and on the command line; `parse` reads it back."""

    @abstractmethod
    def allowed(self) -> str:
        """What may be given, to complete "... must be"."""

    def shown(self, value: Any) -> str:
        """The form that `value` takes in a number box or a caption."""
        return self.text(value)

    @property
    def phrase(self) -> str:
        """Its meaning, inside a sentence."""
        return self.meaning[:1].lower() + self.meaning[1:]

    def refusal(self, given: object) -> InputError:
        blank = isinstance(given, str) and not given.strip()
        got = "it is blank" if blank else f"got {quoted(given)}"
        return InputError(
            f"{self.meaning} ({self.name}) must be {self.allowed()}; {got}.", self.name
        )


@dataclass(frozen=True, kw_only=True)
class Number(Parameter):
    limits: tuple[float, float]  # Hard limits, both included and finite.
    slider: tuple[float, float] | None = None  # None gives a number box alone.
    log: bool = False
    integer: bool = False
    positive: bool = False  # The lower limit itself is refused, as in "above 0".
    step: float | None = None  # Of a linear slider; by default a round 1/100 to 1/250 of it.
    # The lowest stop of the slider, below its range: "zero" gives 0, "off" allows and gives None.
    lowest: str | None = None
    endless: bool = False  # Whether INFINITE is allowed too, as the slider's last stop.
    # ("x_param", 0) marks the lower end of a range of whichever parameter `x_param` names. It
    # borrows that parameter's slider, and moves to the slider's end when the choice changes.
    end_of: tuple[str, int] | None = None

    kind = "number"

    def parse(self, given: object) -> Any:
        if (
            self.endless
            and isinstance(given, str | float)
            and str(given).strip().lower() in _ENDLESS
        ):
            return INFINITE
        if self.lowest == "off" and (
            given is None or (isinstance(given, str) and given.strip().lower() in _OFF)
        ):
            return None
        value = _number(given, self)
        low, high = self.limits
        if not low <= value <= high or (self.positive and value == low):
            raise self.refusal(given)
        if self.integer and value != int(value):
            raise self.refusal(given)
        return int(value) if self.integer else value + 0.0  # Adding 0 turns -0 into 0.

    def text(self, value: Any) -> str:
        return "off" if value is None else value if isinstance(value, str) else exact(value)

    def shown(self, value: float | None) -> str:
        text = self.text(value)
        return text if value is None or len(text) <= 14 else f"{value:.4g}"

    def allowed(self) -> str:
        low, high = map(exact, self.limits)
        span = f"above {low} and at most {high}" if self.positive else f"from {low} to {high}"
        off = ", or “off”" if self.lowest == "off" else f", or “{INFINITE}”" * self.endless
        return f"a {'whole ' if self.integer else ''}number {span}{off}"


def linear(
    name: str, meaning: str, symbol: str, default: float | None,
    slider: tuple[float, float], limits: tuple[float, float], **more: Any,
) -> Number:  # fmt: skip
    """A Number with a slider, declared in a line, so that a model's constants read as a table."""
    return Number(
        name=name, meaning=meaning, symbol=symbol, default=default,
        slider=slider, limits=limits, **more,
    )  # fmt: skip


logarithmic = partial(linear, log=True)


@dataclass(frozen=True, kw_only=True)
class Numbers(Parameter):
    """A short list of numbers, held as a tuple."""

    limits: tuple[float, float]
    count: tuple[int, int]

    kind = "list"

    def parse(self, given: object) -> tuple[float, ...]:
        items: list[object]
        if isinstance(given, str):
            items = list(self._split(given.strip().strip("[]").strip()))
        elif isinstance(given, list | tuple) or (isinstance(given, np.ndarray) and given.ndim):
            items = list(given)
        else:
            items = [given]
        if not self.count[0] <= len(items) <= self.count[1]:
            raise self.refusal(given)
        values = tuple(_number(item, self) + 0.0 for item in items)
        if not all(self.limits[0] <= value <= self.limits[1] for value in values):
            raise self.refusal(given)
        return values

    def _split(self, text: str) -> list[str]:
        if re.fullmatch(r"\d+,\d+", text):
            raise InputError(
                f"{self.meaning} ({self.name}): {quoted(text)} could be one number or two; "
                "use a decimal point, or put a space after the comma.",
                self.name,
            )
        # A comma between digits is a decimal mark only in a list that has other separators.
        decimal_commas = "." not in text and re.search(r"[;\s]", text)
        separator = r"\s*;\s*|,?\s+" if decimal_commas else r"[;,\s]+"
        return [item for item in re.split(separator, text) if item]

    def text(self, value: tuple[float, ...]) -> str:
        return ", ".join(map(exact, value))

    def allowed(self) -> str:
        low, high = map(exact, self.limits)
        return f"a list of {self.count[0]} to {self.count[1]} numbers, each from {low} to {high}"


@dataclass(frozen=True, kw_only=True)
class Moments(Numbers):
    """The times at which an intervention acts in a scene. Its meaning labels its button."""

    news: str  # What the scene says once it has acted.
    default: Any = ()
    control: bool = False

    def parse(self, given: object) -> tuple[float, ...]:
        return super().parse(() if given is None else given)

    def allowed(self) -> str:
        (low, high), most = map(exact, self.limits), self.count[1]
        return f"{f'up to {most} times' if most > 1 else 'one time'} from {low} to {high}, or blank"


@dataclass(frozen=True, kw_only=True)
class Choice(Parameter):
    options: Mapping[str, str]  # Value: label.

    kind = "choice"

    def parse(self, given: object) -> str:
        if not isinstance(given, str) or given.strip() not in self.options:
            raise unknown(self.name, given, self.options, self.name)
        return given.strip()

    def text(self, value: str) -> str:
        return value

    def shown(self, value: str) -> str:
        return self.options[value]

    def allowed(self) -> str:
        return "one of " + ", ".join(self.options)


@dataclass(frozen=True, kw_only=True)
class Switch(Parameter):
    kind = "switch"

    def parse(self, given: object) -> bool:
        word = str(given).strip().lower() if isinstance(given, str | bool | np.bool_) else given
        if not isinstance(word, str | int) or word not in _SWITCH_WORDS:
            raise self.refusal(given)
        return _SWITCH_WORDS[word]

    def text(self, value: bool) -> str:
        return "on" if value else "off"

    def allowed(self) -> str:
        return "on or off"


@dataclass(frozen=True)
class Rule:
    """A condition between parameters, checked whenever a view uses all of `names`.

    `fault` returns None if all is well, or else a sentence naming the parameters at odds.
    """

    names: tuple[str, ...]
    fault: Callable[[Values], str | None]


def ordered(low: Parameter, high: Parameter, *, strict: bool = True) -> Rule:
    """The rule that `low` is below `high` (or equal to it, unless `strict`)."""

    def fault(p: Values) -> str | None:
        a, b = p[low.name], p[high.name]
        if a < b or (a == b and not strict):
            return None
        return (
            f"{low.meaning} ({low.name} = {low.shown(a)}) must be "
            f"{'below' if strict else 'at most'} "
            f"{high.phrase} ({high.name} = {high.shown(b)})."
        )

    return Rule((low.name, high.name), fault)


def check_rules(rules: Iterable[Rule], values: Values) -> None:
    """Raise InputError for the first broken rule among those whose parameters are in `values`."""
    for rule in rules:
        if all(name in values for name in rule.names) and (fault := rule.fault(values)):
            raise InputError(fault, *rule.names)


_ENDLESS = (INFINITE, "infinity", "inf", "∞")
_OFF = ("off", "none", "null")
_SWITCH_WORDS: dict[str | int, bool] = {
    **dict.fromkeys(("on", "true", "yes", "1", 1), True),
    **dict.fromkeys(("off", "false", "no", "0", 0), False),
}


def _number(given: object, parameter: Parameter) -> float:
    try:
        if isinstance(given, str):
            return read_number(given)
        if isinstance(given, numbers.Real) and not isinstance(given, bool) and math.isfinite(given):
            return float(given)
    except AmbiguousNumberError as doubt:
        raise InputError(
            f"{parameter.meaning} ({parameter.name}): {quoted(given)} {doubt}.", parameter.name
        ) from None
    except (ValueError, OverflowError):
        pass
    raise parameter.refusal(given)
