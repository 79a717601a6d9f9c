"""A course has a row for each time: t, log10 N, log10 P, and the share alpha not in the sink."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from sinkevo.declaration import Data
from sinkevo.numerics.arrays import Floats
from sinkevo.numerics.thinning import envelope, evenly
from sinkevo.plots.axes import densities
from sinkevo.plots.theme import PREDATOR, PREY

TIME, LOG_N, LOG_P, ALPHA = range(4)
SPECIES = ((LOG_N, "prey", PREY), (LOG_P, "predators", PREDATOR))
_KEPT_BUCKETS = 140


def packed(every: Sequence[Floats], buckets: int = 400, frames: int = 360) -> dict[str, Floats]:
    """Arrays for Data: the main course and the kept ones, thinned, and Play's frames."""
    arrays = {
        f"course{number}": envelope(course, _KEPT_BUCKETS if number else buckets)
        for number, course in enumerate(every)
    }
    return arrays | {"frames": evenly(every[-1], frames)}


def numbered(data: Data, name: str = "course") -> list[Floats]:
    """The arrays course0, course1 and so on."""
    return [rows for key, rows in data.arrays.items() if key.rstrip("0123456789") == name]


def xy(course: Floats) -> tuple[Floats, Floats]:
    """The densities of prey and of predators."""
    return densities(course[:, LOG_N]), densities(course[:, LOG_P])


def table(courses: Mapping[str, Floats], *, share: bool) -> dict[str, Any]:
    """The first column names each row's course, if there are several."""
    rows = np.concatenate(list(courses.values()))
    names = [name for name, course in courses.items() for _ in course]
    columns: dict[str, Any] = {"path": names} if len(courses) > 1 else {}
    columns |= {"t": rows[:, TIME], "N": 10 ** rows[:, LOG_N], "P": 10 ** rows[:, LOG_P]}
    return columns | ({"share_in_sink": 1 - rows[:, ALPHA]} if share else {})
