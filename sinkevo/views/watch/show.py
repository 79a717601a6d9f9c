"""What a page declares in order to be watched: its settings, its run and its story."""

import math
from collections.abc import Callable, Collection
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from sinkevo.declaration import Data, Moments, Number, Parameter, Values, logarithmic
from sinkevo.numerics.arrays import Floats
from sinkevo.numerics.process import Chance
from sinkevo.plots import Picture
from sinkevo.views.watch.cast import Course

if TYPE_CHECKING:
    from sinkevo.views.watch.outcome import Outcome

SEED = Number(name="seed", meaning="Random seed", default=1, limits=(0, 2**53), integer=True)
_LATEST = 20_000  # No run is longer.


def size(
    default: float, slider: tuple[float, float], meaning: str = "Size of the world", **more: Any
) -> Number:
    """The animals that one unit of density stands for. The slider's last stop is the equations."""
    more = {"limits": (0.001, 1e9)} | more
    return logarithmic("size", meaning, "", default, slider, endless=True, **more)


def duration(default: int, longest: int = 2000, meaning: str = "Length of the scene") -> Number:
    return logarithmic("duration", meaning, "", default, (10, longest), (1, longest))


def intervention(name: str, label: str, news: str, *, most: int = 1) -> Moments:
    """A button that says `label`. The scene and the chart then say `news`."""
    return Moments(name=name, meaning=label, news=news, limits=(0, _LATEST), count=(0, most))


@dataclass(frozen=True)
class Cues:
    """When the interventions act, as rows of a run. Each takes the row that is nearest."""

    rows: dict[str, list[int]]
    tick: float

    def row(self, name: str) -> int | None:
        return min(self.rows[name], default=None)

    def time(self, name: str) -> float:
        """Infinite if it never acts."""
        return min(self.rows[name], default=math.inf) * self.tick


@dataclass(frozen=True, kw_only=True)
class Show:
    play: Callable[[Values, Chance, Cues], Course]
    story: Callable[[Values, "Outcome"], str]  # The verdict's sentence.
    key: tuple[str, ...]  # The model's parameters that are in sight, above the size,
    more: tuple[str, ...]  # and its others.
    idle: Callable[[Values], Collection[str]] | None = None
    size: Number
    duration: Number  # By default it plays in about 25 seconds.
    interventions: tuple[Moments, ...]
    tick: float  # The time between two rows. Exact in binary, so that times are too.
    clock: str = "time"  # What the model's time is called.
    whole_times: bool = False  # Whether it comes in years or generations.
    log: bool = False  # For the chart.
    by_place: bool = False  # Whether the chart has a curve for each place, not each species.
    growing: bool = False  # Whether numbers can grow so far that no one scale serves a whole run.
    beside: Callable[[Values, Data, Picture], None] | None = None  # Adds the panel "portrait".

    @property
    def parameters(self) -> tuple[Parameter, ...]:
        """The page adds SEED too, unless it has one."""
        return self.size, self.duration, *self.interventions

    def times(self, p: Values) -> Floats:
        end = math.floor(p["duration"]) if self.whole_times else p["duration"]
        return np.minimum(self.tick * np.arange(math.ceil(end / self.tick) + 1.0), end)

    def cues(self, p: Values) -> Cues:
        last = self.times(p).size - 1
        rows = {
            one.name: sorted({row for t in p[one.name] if (row := round(t / self.tick)) < last})
            for one in self.interventions
        }
        return Cues(rows, self.tick)
