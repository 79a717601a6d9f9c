"""Which counts belong to one yearly survey, though they were made on various days."""

from collections.abc import Sequence

import numpy as np

from sinkevo.numerics.arrays import Floats
from sinkevo.tables import queries
from sinkevo.tables.sheet import Indices

_SEASON = 0.25  # Of a year. Counts made within it, once a year, belong to one survey.
_OFF_SEASON = 0.5  # A year may be taken to start in a pause of this length.


def dates_of(
    sites: Sequence[str], site: Indices, when: Floats, repeats: str, notes: list[str]
) -> Floats:
    """The dates, or their years where sites are counted once a year on various days."""
    if not np.any(when % 1):
        return when
    days = np.unique(np.c_[site, when], axis=0)
    start = _start_of_year(days)
    year, (visits, times) = np.floor(when - start), _visits(days, start)
    if np.median(times) > 1 or (times.max() > 1 and repeats == "separate"):
        notes.append("With several counts a year, seasonal swings add to the variance.")
        return when
    if times.max() > 1 and not repeats:
        place, twice = visits[times.argmax()]
        raise queries.repeated(sites[int(place)], twice, dated=True)
    differ = np.unique(when).size > np.unique(year).size
    if times.max() > 1 or (differ and np.ptp(when - year) <= _SEASON):
        what = "the year in which its winter began" if start else "its calendar year"
        notes.append(f"Each date was taken as {what}.")
        return year
    return when


def _start_of_year(days: Floats) -> float:
    """New Year, or the middle of the long pause in a survey that spans New Year."""
    seasons = np.unique(days[:, 1] % 1)
    pauses = np.diff(seasons)
    if pauses.max(initial=0) < _OFF_SEASON:
        return 0.0
    start = float(seasons[pauses.argmax()] + pauses.max() / 2)
    return start if len(_visits(days, start)[0]) >= len(_visits(days, 0)[0]) else 0.0


def _visits(days: Floats, start: float) -> tuple[Floats, Indices]:
    """Each (site, year) with a count, and on how many days."""
    return np.unique(np.c_[days[:, 0], np.floor(days[:, 1] - start)], axis=0, return_counts=True)
