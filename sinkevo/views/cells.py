"""What sweeps and maps are made of: ranges of parameters, and a cell for each setting.

    def cell(work, p):
        return work.piece(or_undecided, late_minimum, p["d"], p["gamma"])

Cells are cached by their own arguments, so sweeps and maps that overlap share them.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sinkevo._errors import InputError, SolverError
from sinkevo.declaration import (
    Change,
    Choice,
    Click,
    Data,
    Number,
    Parameter,
    Rule,
    Values,
    Verdict,
    Work,
    ordered,
)
from sinkevo.declaration.parameter import check_rules
from sinkevo.numerics.arrays import Floats
from sinkevo.plots import Axis, Region
from sinkevo.plots.theme import MUTED, wash

# The state of a cell. OUTSIDE: its values break the model's limits.
DONE, PENDING, UNDECIDED, OUTSIDE = range(4)
# The kinds of the cells without a result, and how they look.
GAP_KINDS = {PENDING: "pending", UNDECIDED: "undecided", OUTSIDE: "outside"}
GAP_REGIONS = {
    "undecided": Region("undecided", wash(MUTED, 0.04), "."),
    "outside": Region("outside the model's limits", wash(MUTED, 0.04), "/"),
}
_FAR = 1e9  # A range may cross the model's limits; those cells are then marked.

States = NDArray[np.int8]
Cell = Callable[[Work, Values], Data]


@dataclass(frozen=True)
class Along:
    """One axis of a sweep or a map: `count` evenly spaced values of a parameter, ends included."""

    parameter: Number
    low: float
    high: float
    count: int
    log: bool = False

    @property
    def name(self) -> str:
        return self.parameter.name

    @property
    def symbol(self) -> str:
        letter, _, index = self.parameter.symbol.partition("_")
        return letter + f"<sub>{index.strip('{}')}</sub>" * bool(index)

    @property
    def ticks(self) -> Floats:
        return self.at(np.arange(self.count))

    def at(self, steps: ArrayLike) -> Floats:
        """The values so many steps from the low end, without rounding noise."""
        low, high = np.log10([self.low, self.high]) if self.log else (self.low, self.high)
        places = low + np.asarray(steps, float) * ((high - low) / (self.count - 1))
        places[abs(places) < 1e-14 * (high - low)] = 0
        values = np.clip(10**places if self.log else places, self.low, self.high)
        return np.array([float(f"{value:.14g}") for value in values])

    def axis(self, title: str | None = None, **settings: Any) -> Axis:
        title = self.parameter.meaning if title is None else title
        return Axis(title, (self.low, self.high), self.log, settings)

    def clicked(self, value: float, *, snap: bool) -> float:
        """The nearest tick, or else a round value near the click."""
        if snap:
            place = self.axis().place
            return float(min(self.ticks, key=lambda tick: abs(place(tick) - place(value))))
        digits = 3 + max(int(np.log10(max(abs(value) / (self.high - self.low), 1))), 0)
        return min(max(float(f"{value:.{digits}g}"), self.low), self.high)


@dataclass(frozen=True, kw_only=True)
class Range:
    """The controls of an axis. Called with a view's values, it gives their `Along`."""

    swept: Sequence[Number]  # With several, `choice` picks one.
    low: Number
    high: Number
    count: Number | int
    choice: Choice | None = None
    log: bool | None = False  # None: as the swept parameter's slider is.

    @classmethod
    def choosing(
        cls, axis: str, swept: Sequence[Number], default: str, ends: tuple[float, float], count: int
    ) -> "Range":
        """The usual controls of the axis "x" or "y": x_param, x_min, x_max and x_n."""
        way, first, last = ("across", "Left", "Right") if axis == "x" else ("up", "Bottom", "Top")
        choice, options = f"{axis}_param", {one.name: one.meaning for one in swept}
        slider = next(one.slider for one in swept if one.name == default)
        end = partial(Number, limits=(-_FAR, _FAR), slider=slider)
        low = end(name=f"{axis}_min", meaning=f"{first} end", default=ends[0], end_of=(choice, 0))
        high = end(name=f"{axis}_max", meaning=f"{last} end", default=ends[1], end_of=(choice, 1))
        return cls(
            swept=swept,
            choice=Choice(name=choice, meaning=way.capitalize(), options=options, default=default),
            low=low,
            high=high,
            count=Number(
                name=f"{axis}_n", meaning=f"Number of values {way}", default=count,
                limits=(2, 61), slider=(2, 61), integer=True, step=1,
            ),
        )  # fmt: skip

    @property
    def parameters(self) -> tuple[Parameter, ...]:
        controls = (self.choice, self.low, self.high, self.count)
        return tuple(one for one in controls if isinstance(one, Parameter))

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(one.name for one in self.parameters)

    @property
    def rule(self) -> Rule:
        return ordered(self.low, self.high)

    def __call__(self, p: Values) -> Along:
        swept = next(
            one for one in self.swept if not self.choice or one.name == p[self.choice.name]
        )
        count = self.count if isinstance(self.count, int) else p[self.count.name]
        log = swept.log and p[self.low.name] > 0 if self.log is None else self.log
        return Along(swept, p[self.low.name], p[self.high.name], count, log)


def undecided() -> Data:
    """The result of a cell that could not be settled."""
    return Data(facts={"undecided": True})


def is_undecided(data: Data) -> bool:
    return data.facts.get("undecided") is True


def or_undecided(function: Callable[..., Data], *args: Any) -> Data:
    """`function(*args)`, or `undecided()` if a solver gives up. As a piece, that is cached too."""
    try:
        return function(*args)
    except SolverError:
        return undecided()


def is_allowed(point: Values, swept: Iterable[Parameter], rules: Iterable[Rule]) -> bool:
    """Whether `point` keeps to `rules` and to the limits of the `swept` parameters."""
    try:
        for parameter in swept:
            parameter.parse(point[parameter.name])
        check_rules(rules, point)
    except InputError:
        return False
    return True


def evaluate(
    work: Work,
    cell: Cell,
    p: Values,
    axes: Sequence[Along],
    steps: ArrayLike,
    rules: Sequence[Rule],
) -> tuple[States, list[Data | None]]:
    """The cell at each row of `steps` along `axes`, in order: its state, and its Data if DONE."""
    names, swept = [axis.name for axis in axes], [axis.parameter for axis in axes]
    columns = np.reshape(steps, (-1, len(axes))).T
    values = zip(
        *(axis.at(at).tolist() for axis, at in zip(axes, columns, strict=True)), strict=True
    )
    points = [{**p, **dict(zip(names, row, strict=True))} for row in values]
    allowed = [i for i, point in enumerate(points) if is_allowed(point, swept, rules)]
    state = np.full(len(points), OUTSIDE, np.int8)
    cells: list[Data | None] = [None] * len(points)
    for i, data in zip(allowed, work.each(cell, [points[i] for i in allowed]), strict=True):
        state[i] = PENDING if data is None else UNDECIDED if is_undecided(data) else DONE
        cells[i] = data if state[i] == DONE else None
    return state, cells


def entries(cells: Sequence[Data | None]) -> dict[str, list[Any]]:
    """Each key of the cells' summaries and facts, with None for the cells that lack it."""
    rows = [{**cell.facts, **cell.summary} if cell else {} for cell in cells]
    return {key: [row.get(key) for row in rows] for key in {k: 0 for row in rows for k in row}}


def coarse_to_fine(shape: tuple[int, ...]) -> list[tuple[int, ...]]:
    """Every index of a grid: the corners, then the midpoints between those so far, and so on."""
    depths = np.max(np.meshgrid(*map(_depths, shape), indexing="ij"), axis=0)
    order = np.unravel_index(depths.argsort(axis=None, kind="stable"), shape)
    return list(map(tuple, np.column_stack(order).tolist()))


def gaps(state: States) -> str:
    """A warning about the cells without a result, or nothing if there are none."""
    reasons = {UNDECIDED: "could not be settled", OUTSIDE: "fell outside the model's limits"}
    return " ".join(
        f"{count} of {state.size} settings {reason}."
        for kind, reason in reasons.items()
        if (count := np.count_nonzero(state == kind))
    )


def unfinished(state: States) -> Verdict | None:
    """What to say while there is no finding."""
    if pending := np.count_nonzero(state == PENDING):
        sentence = f"Filling in: {state.size - pending} of {state.size} settings are done."
        return Verdict(sentence, warning=gaps(state))
    if not np.any(state == DONE):
        sentence = "No setting in this range has a result. Move the ends of the range."
        numbers = [("Settings tried", str(state.size)), ("With a result", "0")]
        return Verdict(sentence, numbers, gaps(state))
    return None


def when_filled(verdict: Callable[..., Verdict]) -> Callable[..., Verdict]:
    """For the verdict of a sweep or a map: it waits for a finding, and warns of any gaps."""

    def guarded(*args: Any) -> Verdict:
        state = args[-1].arrays["state"]
        return unfinished(state) or replace(verdict(*args), warning=gaps(state))

    return guarded


def table(summary: Values, **axes: str) -> dict[str, Any]:
    """A row for each setting of the even grid, from a summary of lists or tables [y][x].

    `axes` gives the key of each axis' values, across first, and its column's name.
    """
    places = dict(zip(axes, np.meshgrid(*(summary[key] for key in axes)), strict=True))
    return {
        axes.get(key, key): np.array(places.get(key, entries), object).ravel().tolist()
        for key, entries in summary.items()
        if entries is not None
    }


def opening(
    view: str, *ranges: Callable[[Values], Along], rules: Sequence[Rule] = (), snap: bool = False
) -> Callable[[Values, Click], Change]:
    """An `on_click` that opens `view` at the clicked x, or x and y: with `snap`, at a tick."""

    def on_click(p: Values, click: Click) -> Change:
        axes = [each(p) for each in ranges]
        places = zip(axes, (click.x, click.y), strict=False)
        values = {axis.name: axis.clicked(at, snap=snap) for axis, at in places}
        if not is_allowed({**p, **values}, [axis.parameter for axis in axes], rules):
            return Change(hint="That setting is outside the model's limits.")
        return Change(values, view)

    return on_click


def _depths(count: int) -> NDArray[np.int_]:
    """How many halvings of the range it takes to reach each index."""
    depths = np.zeros(count, int)
    spans = [(0, count - 1, 1)]
    while spans:
        low, high, depth = spans.pop()
        if high - low > 1:
            middle = (low + high) // 2
            depths[middle] = depth
            spans += [(low, middle, depth + 1), (middle, high, depth + 1)]
    return depths
