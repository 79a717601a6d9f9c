"""Who is in a scene, where they live, and what became of them in one run."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from sinkevo.numerics.arrays import Floats
from sinkevo.numerics.process import OUTSIDE, Event
from sinkevo.plots import SPECIES

ANYWHERE = -1


class Kind(NamedTuple):
    """Animals that are drawn alike."""

    name: str  # In the plural, as plain text.
    color: str
    shape: str = "circle"  # One of theme.SYMBOLS.
    species: tuple[int, ...] = (0,)  # Those towards which it counts.
    mutant: bool = False


class Place(NamedTuple):
    name: str
    color: str
    note: str = ""
    shut: tuple[float, float] = (math.inf, math.inf)  # Between these times nobody can live there.


class Flow(NamedTuple):
    """An Event, told by kind and place. Among patches, the origin and target are kinds."""

    what: str
    kind: int
    origin: int
    target: int


@dataclass(frozen=True, kw_only=True, eq=False)
class Course:
    """One run. It may end before the last of the times that were asked for."""

    species: Sequence[str]  # As in the summary.
    kinds: Sequence[Kind]
    places: Sequence[Place]
    counts: Floats  # [row, kind, place]; or with `shares`, [row, kind].
    # For animals that share their time: [row, kind, place] at the rows that it is given.
    shares: Callable[[Any], Floats] | None = None
    flows: Sequence[Flow] = ()
    fired: Floats | None = None  # [row, flow], since the row before.
    weather: Floats | None = None  # [row, place]: how bad it is, from 0 to 1.
    bad_year: str = "bad year"  # What the scene calls that.
    layout: str = "habitats"  # Or "patches" or "piles".
    facts: Mapping[str, Any] = field(default_factory=dict)  # For the page's story.


def kinds_of(*, patches: bool = False) -> list[Kind]:
    """Prey and predators. A patch with predators holds prey too."""
    return [
        Kind(one.plural, one.color, one.marker, (0, 1) if patches and i else (i,))
        for i, one in enumerate(SPECIES)
    ]


def flows_of(events: Sequence[Event], places: int) -> list[Flow]:
    """For compartments that run through the places of one kind, and then those of the next."""
    return [
        Flow(what, origin // places, origin % places, (origin if to == OUTSIDE else to) % places)
        for what, origin, to in events
    ]
