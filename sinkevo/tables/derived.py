"""Rows and series that are worked out from the others: sums, means and the ends of an interval."""

import math
import re
from collections.abc import Iterator, Sequence

import numpy as np

from sinkevo.numerics.arrays import Floats
from sinkevo.tables.dates import is_date
from sinkevo.tables.headings import bound, sums_up
from sinkevo.tables.layout import Layout
from sinkevo.tables.numbers import either_number
from sinkevo.tables.sheet import Indices, Sheet

_MOST_FOOTERS = 10  # That are known by their values alone.
_ROUNDING = 0.005  # Of a sum, whose parts may have been rounded.
_USUAL_SWING = 0.3  # Of a count: the range over which two unrelated ones might happen to agree.
_FEWEST_YEARS, _FEWEST_IN_STEP = 3, 6
_TRACKING, _IN_STEP = 0.5, 0.95  # Correlations of the yearly changes.


def footers(sheet: Sheet, found: Layout, rows: Sequence[int]) -> set[int]:
    """The rows that lack a date or a site, and by their words or their values sum others up."""
    odd: set[int] = set()
    if found.date is not None:
        cells = sheet.column(found.date)
        if undated := {cell for cell in set(cells) if not is_date(cell)}:
            odd = {k for k in rows if cells[k] in undated}
    if found.site is not None and "" in (cells := sheet.column(found.site)):
        odd |= {k for k in rows if not cells[k]}
    if not odd or 2 * len(odd) > len(rows):
        return set()
    passed = {k for k in odd if any(map(sums_up, sheet.rows[sheet.body[k]]))}
    plain = [k for k in rows if k not in odd]
    for k in [k for k in sorted(odd - passed) if k > plain[-1]][:_MOST_FOOTERS]:
        when = "" if found.date is None else sheet.column(found.date)[k]
        # Unlike a mistyped or annotated year.
        is_word = re.search(r"[^\W\d]{2}", when) and len(re.findall(r"\d{4}", when)) != 1
        if is_word or _summarises(sheet, k, plain, found.counts):
            passed.add(k)
    return passed


def _summarises(sheet: Sheet, k: int, rows: Sequence[int], columns: Sequence[int]) -> bool:
    """Whether row `k` holds the sums, or the means, of these `rows` in these `columns`."""
    pairs = []
    for cells in map(sheet.column, columns):
        above = [value for i in rows if (value := either_number(cells[i])) is not None]
        if (own := either_number(cells[k])) is not None and len(above) > 1:
            pairs.append((own, sum(above), sum(above) / len(above)))
    is_sum = all(math.isclose(own, total, rel_tol=_ROUNDING) for own, total, _ in pairs)
    is_mean = all(math.isclose(own, mean, rel_tol=_ROUNDING, abs_tol=0.5) for own, _, mean in pairs)
    return bool(pairs) and (is_sum or is_mean)


def sums(names: Sequence[str], counts: Floats) -> dict[int, str]:
    """The series of `counts[site, year]` that sum others up, and what each is, in words.

    A subtotal stands next to its parts. The smallest go first, so that none is counted twice.
    """
    found: dict[int, str] = {}
    filled, left = np.nan_to_num(counts), np.ones(len(names), bool)
    for i in np.argsort(filled.max(axis=1), kind="stable").tolist():
        left[i] = False
        others, known = np.flatnonzero(left), np.flatnonzero(filled[i])
        if known.size >= _FEWEST_YEARS and others.size > 1:
            own = counts[i, known]
            for run in _runs(i, others, filled[:, known[[0, -1]]]):
                whole, parts = run.size == others.size, filled[np.ix_(run, known)]
                mixed = np.count_nonzero(np.count_nonzero(parts, axis=0) > 1) >= _FEWEST_YEARS
                if mixed and _agree(own, parts.sum(axis=0), 0.05 if whole else 1e-4 / len(names)):
                    which = "the other sites" if whole else f"the {run.size} sites next to it"
                    found[i] = f"the sum of {which}"
            if i not in found and (i == len(names) - 1 or sums_up(names[i])):
                total = filled[np.ix_(others, known)].sum(axis=0)
                counted = np.maximum(np.isfinite(counts[np.ix_(others, known)]).sum(axis=0), 1)
                if _agree(own, total / counted, 1e-3, rounded=True):
                    found[i] = "the mean of the other sites"
                elif sums_up(names[i]) and np.all(own >= (1 - _ROUNDING) * total):
                    found[i] = "a total, by its name and size"
        left[i] = i not in found
    return dict(sorted(found.items()))


def _runs(i: int, others: Indices, probes: Floats) -> Iterator[Indices]:
    """All the `others`, or those just before or after `i`, if they add up to it in a probe year."""
    for side in (others[others < i][::-1], others[others > i], others):
        near = np.abs(probes[side].cumsum(axis=0) - probes[i]) <= _ROUNDING * probes[i]
        ends = np.flatnonzero(near.any(axis=1)) + 1
        yield from (side[:end] for end in ends[-3:] if side is not others or end == others.size)


def _agree(own: Floats, made: Floats, chance: float, *, rounded: bool = False) -> bool:
    """In all years but for a slip, and more closely than would happen with this `chance`."""
    unit = float(not np.any(own % 1))
    slack = np.maximum(_ROUNDING * own, 0.5 * unit * rounded)
    close = np.abs(own - made) <= slack
    luck = np.minimum((2 * slack + unit) / (_USUAL_SWING * own), 1)[close].prod()
    return bool(close.mean() >= 0.8 and np.ptp(own) > 0 and luck < chance)


def interval_ends(names: Sequence[str], counts: Floats) -> tuple[list[int], bool]:
    """The series that follow a neighbour on either side, and whether their names say so too."""
    ends: set[int] = set()
    places = {bound(name): place for place, name in enumerate(names)}
    for (side, of), low in places.items():
        high = places.get((1, of))
        # “Lower pond” is a site, unless there is a column “pond” for it to be the lower end of.
        if side < 0 and high is not None and (not of or (0, of) in places):
            inside = (counts[low] <= counts) & (counts <= counts[high])
            encloses = np.sum(inside.sum(axis=1) == inside[low].sum()) > 2 and inside.any()
            if encloses or _follows(counts[low], counts[high], _TRACKING):
                ends |= {low, high}
    if ends:
        return sorted(ends), True
    if counts.shape[1] < _FEWEST_IN_STEP:
        return [], False
    typical = np.nan_to_num(counts).sum(axis=1)
    for first in range(0, len(names) - 2, 3):
        low, middle, high = (first + np.argsort(typical[first : first + 3])).tolist()
        if not (
            _follows(counts[low], counts[middle], _IN_STEP)
            and _follows(counts[middle], counts[high], _IN_STEP)
            and typical[high] < 4 * typical[low]
        ):
            return [], False
        ends |= {low, high}
    return sorted(ends), False


def _follows(low: Floats, high: Floats, correlation: float) -> bool:
    """Whether one is never above the other, and they rise and fall together."""
    both = np.isfinite(low + high)
    if both.sum() <= _FEWEST_YEARS or np.any(low[both] > high[both]):
        return False
    changes = np.diff([low[both], high[both]])
    return bool(np.ptp(changes, axis=1).all() and np.corrcoef(changes)[0, 1] > correlation)
