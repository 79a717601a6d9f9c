"""What an experiment varies, over which values, and how often."""

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from sinkevo._errors import InputError
from sinkevo._numerals import exact
from sinkevo.declaration import Choice, Number, Parameter, Scenario, Values
from sinkevo.numerics.arrays import Floats
from sinkevo.views.cells import Along

MOST_RUNS = 1000
PREFIX = "plot."  # No name in a typed model holds a full stop.
RESULT, X, Y, STEPS, REPEATS = (PREFIX + name for name in ("of", "x", "y", "steps", "repeats"))
SEED = "seed"

# For a curve, and for a map.
_STEPS, _HALVINGS = (25, 15), (3, 1)
_FEWER_STEPS, _REPEATS = (13, 7), (20, 10)  # Where a value takes many runs, or a long one.
_KEY = re.compile(r"[^\W\d]\w{0,59}(\[\d{1,4}\]){0,3}")
_FAR = 1e12


@dataclass(frozen=True, kw_only=True)
class _Key(Parameter):
    kind = "key"

    def parse(self, given: object) -> str:
        if not isinstance(given, str) or not _KEY.fullmatch(given):
            raise self.refusal(given)
        return given

    def text(self, value: str) -> str:
        return value

    def allowed(self) -> str:
        return "a key of the summary, such as G_opt or final[0]"


KEY = _Key(name=RESULT, meaning="The result to plot", default="none", control=False)


def _is_seed(one: Parameter) -> bool:
    """A typed model may have a `seed` of its own, such as a plant's. That is no whole number."""
    return one.name == SEED and isinstance(one, Number) and one.integer


def variable(scenario: Scenario, names: Iterable[str]) -> list[Number]:
    """Those of `names` that an experiment may vary: the numbers with a slider of their own."""
    return [
        one
        for one in map(scenario.parameter, names)
        if isinstance(one, Number) and one.control and one.slider and not one.end_of
        if not _is_seed(one)
    ]


def parameters(numbers: Sequence[Number]) -> tuple[Parameter, ...]:
    """The settings of an experiment on some of `numbers`. "off" leaves a number to the design."""

    def optional(name: str, meaning: str, least: float = -_FAR) -> Number:
        return Number(
            name=name, meaning=meaning, default=None, limits=(least, _FAR), integer=least > 0,
            lowest="off", control=False,
        )  # fmt: skip

    # No parameter is the default, so that a link always names its own.
    options = {"": "nothing"} | {one.name: one.meaning for one in numbers}
    return (
        KEY,
        Choice(name=X, meaning="Across", options=options, default="", control=False),
        Choice(name=Y, meaning="Up", options=options, default="", control=False),
        *(optional(f"{axis}_min", "The start of the range") for axis in (X, Y)),
        *(optional(f"{axis}_max", "The end of the range") for axis in (X, Y)),
        optional(STEPS, "The number of values", 2),
        optional(REPEATS, "The number of repeats", 1),
    )


class _Whole(Along):
    """The axis of a parameter that counts."""

    def at(self, steps: ArrayLike) -> Floats:
        return np.round(super().at(steps))

    def clicked(self, value: float, *, snap: bool) -> float:
        return round(super().clicked(value, snap=snap))


@dataclass(frozen=True)
class Design:
    key: str
    axes: tuple[Along, ...]  # Across, and for a map up.
    seeds: range | None  # None if the view leaves nothing to chance.
    halvings: int  # Of steps at which the result bends or changes.

    @property
    def repeats(self) -> int:
        return len(self.seeds) if self.seeds else 1

    @property
    def most_runs(self) -> int:
        """If every step were halved."""
        sides = ((axis.count - 1) * 2**self.halvings + 1 for axis in self.axes)
        return self.repeats * math.prod(sides)


def design(scenario: Scenario, p: Values, *, long: bool) -> Design:
    """From the values of an experiment's view. `long` is that of the view that it runs."""
    if p[X] == p[Y]:
        raise InputError("A map needs two different parameters.", X, Y)
    chosen, seeded = (
        [axis for axis in (X, Y) if p[axis]],
        SEED in p and _is_seed(scenario.parameter(SEED)),
    )
    shape = len(chosen) - 1
    steps = p[STEPS] or (_FEWER_STEPS if seeded or long else _STEPS)[shape]
    axes = tuple(_axis(scenario, p, axis, steps) for axis in chosen)
    seeds = None
    if seeded:
        seed, repeats = scenario.parameter(SEED), p[REPEATS] or _REPEATS[shape]
        assert isinstance(seed, Number)
        first = max(min(p[SEED], int(seed.limits[1]) + 1 - repeats), 0)
        seeds = range(first, first + repeats)
    coarse = seeded or long or any(axis.parameter.integer for axis in axes)
    plan = Design(p[RESULT], axes, seeds, 0 if coarse else _HALVINGS[shape])
    while plan.halvings and plan.most_runs > MOST_RUNS:
        plan = replace(plan, halvings=plan.halvings - 1)
    return plan


def _axis(scenario: Scenario, p: Values, axis: str, steps: int) -> Along:
    number, ends = scenario.parameter(p[axis]), (f"{axis}_min", f"{axis}_max")
    assert isinstance(number, Number)
    low, high = (
        end if p[name] is None else p[name]
        for name, end in zip(ends, number.slider or number.limits, strict=True)
    )
    if number.integer:
        low, high = math.ceil(low), math.floor(high)
    if not high - low > 1e-9 * max(abs(low), abs(high), 1e-100):
        raise InputError(
            f"The range of {number.phrase} must rise; it runs from {exact(low)} to {exact(high)}.",
            *ends,
        )
    log = number.log and low > 0
    if not number.integer:
        return Along(number, low, high, steps, log)
    # No value may come twice.
    distinct = math.log(high / low) / math.log1p(1 / low) if log else high - low
    return _Whole(number, low, high, min(steps, int(distinct + 1e-9) + 1), log)
