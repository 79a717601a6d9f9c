"""Values that read as counts and may not be: codes for missing, logarithms, and repeats."""

import math

import numpy as np
from numpy.typing import NDArray

from sinkevo._errors import quoted
from sinkevo._numerals import exact
from sinkevo.numerics.arrays import Floats
from sinkevo.tables.question import Question

REPEATS = {
    "separate": "Keep their dates apart",
    "mean": "Take their mean",
    "max": "Take the largest",
    "sum": "Add them up",
}
_NINES = (999, 9999, 99999, 999999)
_LARGEST_LOG = 100
_USUAL_LOG = 25  # The logarithm of 70 billion.


def missing_codes(values: Floats, given: str, logged: bool | None) -> list[float]:
    """The codes that the user gave. If there are none, asks about any that the values suggest."""
    if given:
        return [] if given == "none" else [float(code) for code in given.split()]
    distinct, times = np.unique(values[~np.isnan(values)], return_counts=True)
    tally = dict(zip(distinct.tolist(), times.tolist(), strict=True))
    others = [value for value in tally if value not in _NINES]
    negative = [value for value in tally if value < 0]
    suspects = [
        v for v in negative if v % 1 == 0 and (v <= -9 or (len(negative) <= 2 and not logged))
    ]
    for code in (99, *_NINES):
        # A real count has neighbours, and recurs no more often than they do.
        near = [tally[value] for value in others if value != code and code / 2 < value < code * 2]
        often = tally.get(code, 0) > (1 if code > 99 else 2 + 3 * max(near, default=0))
        if often or (code in tally and code > 99 and not near):
            suspects.append(code)
    if not suspects:
        return []
    codes = " ".join(exact(float(code)) for code in suspects[:5])
    count = sum(tally[code] for code in suspects[:5])
    raise Question(
        f"{codes.replace(' ', ' or ')} stands in {count:,} cell{'s' * (count > 1)}. "
        "Does it mean that there was no count?",
        "missing",
        f"Set missing to {quoted(codes)} if so, or else to none.",
        {"Yes, it means missing": {"missing": codes}, "No, it is real": {"missing": "none"}},
    )


def check_not_logged(values: Floats, logged: bool | None) -> None:
    """Asks about small values with fractions, whose growth would be logged twice."""
    values = values[~np.isnan(values) & (values != 0)]
    if (
        logged is None
        and values.size
        and values.max() < _USUAL_LOG
        and (values % 1 > 0).mean() > 0.5
    ):
        raise Question(
            f"The values are small and have fractions, from {values.min():.3g} to "
            f"{values.max():.3g}. Are they natural logarithms already?",
            "logged",
            "Set logged to on if so, or to off if they are counts or densities.",
            {
                "Yes, natural logarithms": {"logged": True},
                "No, counts or densities": {"logged": False},
            },
        )


def fault(value: float, logged: bool | None) -> str | None:
    """Why a value cannot be used, to follow it in a sentence."""
    if logged:
        beyond = abs(value) > _LARGEST_LOG
        return "is no logarithm of a count; turn logged off, or set missing" if beyond else None
    if value < 0:
        return "is negative; if it stands for no count, set missing to it"
    return "is beyond any count" if value and abs(math.log(value)) > _LARGEST_LOG else None


def repeated(site: str, year: float, *, dated: bool = False, why: str = "") -> Question:
    """With `dated`, the counts of that year were made on different days."""
    ways = [way for way in REPEATS if dated or way != "separate"]
    return Question(
        f"{quoted(site)} has more than one count for {math.floor(year)}{why and ', and '}{why}. "
        "What should be done with such counts?",
        "repeats",
        f"Mend the table, or set repeats to {', '.join(ways[:-1])} or {ways[-1]}.",
        {REPEATS[way]: {"repeats": way} for way in ways},
    )


def merged(
    sites: list[str],
    years: Floats,
    site: NDArray[np.intp],
    year: NDArray[np.intp],
    counts: Floats,
    repeats: str,
    notes: list[str],
) -> Floats:
    """(sites, years), with NaN where there is no count. Asks what to do where there are two."""
    times, table = np.zeros((2, len(sites), years.size))
    np.add.at(times, (site, year), 1)
    if twice := int((times > 1).sum()):
        if repeats not in ("sum", "mean", "max"):
            place, when = np.argwhere(times > 1)[0]
            raise repeated(sites[place], years[when])
        how = "largest" if repeats == "max" else repeats
        notes.append(f"Took the {how} where a site had several counts ({twice:,} times).")
    (np.maximum if repeats == "max" else np.add).at(table, (site, year), counts)
    if repeats == "mean":
        table /= np.maximum(times, 1)
    return np.where(times > 0, table, np.nan)
