"""Columns that label counts, as “nests” or “chicks”. Unlike counts must not join in one series."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import special

from sinkevo._errors import InputError, quoted, unknown
from sinkevo.numerics.arrays import Floats
from sinkevo.tables import queries
from sinkevo.tables.headings import is_weather, names_a_measure
from sinkevo.tables.numbers import is_missing
from sinkevo.tables.question import MOST_ANSWERS, Question
from sinkevo.tables.sheet import Indices, Sheet, line_of, listed, split_line

EVERY = "*"  # In `only`, as in "method=*": the counts are alike, whatever their label.

_MOST_LABELS = 12  # A column with more distinct cells is no label.
_BY_CHANCE = 0.01  # A shift between labels is real if chance gives it less often than this...
_SHIFT = np.log(1.5)  # ...and matters if it is larger than this.


@dataclass(frozen=True, eq=False)
class Readings:
    """Every count that is not missing, in any order."""

    row: Indices  # Of the sheet's body.
    site: Indices
    when: Floats
    count: Floats


def parse(sheet: Sheet, only: str) -> dict[int, str]:
    """The label that is wanted in each column, from a line such as "measure=nests,sex=F"."""
    wanted = {}
    for entry in split_line(only):
        name = next((name for name in sheet.names if entry.startswith(f"{name}=")), None)
        if name is None and "=" not in entry:
            raise InputError("For only, give a column and a label, as in measure=nests.", "only")
        name = name or entry.partition("=")[0]
        wanted[sheet.find(name.strip(), "only")] = entry[len(name) + 1 :].strip()
    return wanted


def chosen(sheet: Sheet, only: Mapping[int, str], rows: Sequence[int]) -> Sequence[int]:
    """Those of `rows` that bear the wanted labels."""
    for j, label in only.items():
        if label != EVERY:
            cells, every = sheet.column(j), rows
            if not (rows := [k for k in every if cells[k].casefold() == label.casefold()]):
                known = [cell[:80] for cell in dict.fromkeys(cells[k] for k in every)]
                raise unknown(f"label in {quoted(sheet.names[j])}:", label, known[:20], "only")
    return rows


def among(sheet: Sheet, columns: Iterable[int], rows: Sequence[int]) -> dict[int, list[str]]:
    """The columns that could be labels, with their distinct cells."""
    found = {}
    for j in columns:
        spellings: dict[str, str] = {}
        cells = dict.fromkeys(map(sheet.column(j).__getitem__, rows))
        for cell in cells if len(cells) <= 3 * _MOST_LABELS else ():
            if not is_missing(cell):
                spellings.setdefault(cell.casefold(), cell)
        if 1 < len(spellings) <= _MOST_LABELS:
            found[j] = list(spellings.values())
    return found


def check(
    sheet: Sheet, labels: Mapping[int, list[str]], counts: Readings, sites: Sequence[str],
    *, only: str, repeats: str, one_series: bool,
) -> None:  # fmt: skip
    """Asks about a label that varies within a site, or notes it if the counts take no notice.

    With `one_series`, the table has no sites as yet, and a label may name them.
    """
    order = np.lexsort((counts.when, counts.site))
    row, site, when = counts.row[order], counts.site[order], counts.when[order]
    with np.errstate(divide="ignore", invalid="ignore"):
        change = np.diff(np.log(counts.count[order]))
    same_site = site[1:] == site[:-1]
    twice = same_site & (when[1:] == when[:-1])
    for j in sorted(labels, key=sheet.is_numeric):
        names, column = labels[j], quoted(sheet.names[j])
        code = _codes(sheet.column(j), names)[row]
        pairs = same_site & (code[1:] >= 0) & (code[:-1] >= 0)
        differs = pairs & (code[1:] != code[:-1])
        if twice.any():
            if repeats or 2 * (differs & twice).sum() <= twice.sum():
                continue
            at = (differs & twice).argmax()
            asked = queries.repeated(sites[site[at]], when[at], why=_unlike(column, names))
            others, how = dict(asked.answers), asked.how
            if one_series:
                others["Each is a site"] = {"site_column": sheet.names[j], "layout": "long"}
                how += f" If each is a site, set site_column to {column}."
            raise _which(asked.question, sheet.names[j], names, only, others, how)
        if not differs.any() or is_weather(sheet.header[j]):
            continue
        usable = pairs & np.isfinite(change)
        shifts = _shifts(*(each[usable] for each in (code[:-1], code[1:], when[1:], change)))
        why = _unlike(column, names) + ", and the counts shift with it" * shifts
        is_record = sheet.roles[j] == "record"  # Such as the observer.
        if not is_record and (shifts or sum(map(names_a_measure, names)) > 1):
            question = (
                f"Within a site, {why}. Different measures cannot be joined into one series. "
                "Which do you want?"
            )
            every = _with(only, sheet.names[j], EVERY)
            others = {"All: they measure the same thing": {"only": every}}
            how = f"If they measure the same thing, set it to {quoted(every)}."
            raise _which(question, sheet.names[j], names, only, others, how)
        in_spells = 3 * differs.sum() <= pairs.sum()
        if shifts or (in_spells and not is_record and not sheet.is_numeric(j)):
            sheet.notes.append(
                f"Within a site, {why}. The counts were taken to measure one thing throughout."
            )


def _codes(cells: Sequence[str], names: Sequence[str]) -> Indices:
    """Each cell's place among `names`, or -1."""
    places = {name.casefold(): place for place, name in enumerate(names)}
    codes = {cell: places.get(cell.casefold(), -1) for cell in set(cells)}
    return np.fromiter(map(codes.__getitem__, cells), np.intp, len(cells))


def _shifts(before: Indices, after: Indices, when: Floats, change: Floats) -> bool:
    """Whether each label has a level of its own: an F-test on the changes of the log count.

    Sites share their good and bad years, so like changes in one year count as one.
    """
    date = np.unique(when, return_inverse=True)[1]
    kinds = (date * _MOST_LABELS + before) * _MOST_LABELS + after
    _, first, kind = np.unique(kinds, return_index=True, return_inverse=True)
    change = np.bincount(kind, change) / np.bincount(kind)
    steps = np.eye(_MOST_LABELS)[after[first]] - np.eye(_MOST_LABELS)[before[first]]
    if not steps.any():
        return False
    design = np.c_[steps, np.ones(change.size)]
    fit, _, rank, _ = np.linalg.lstsq(design, change)
    if change.size < rank + 3:
        return False
    levels, freedom = max(int(rank) - 1, 1), change.size - int(rank)
    left = max(float(np.sum((change - design @ fit) ** 2)), 1e-12) / freedom
    explained = float(np.sum((design @ fit - change.mean()) ** 2)) / levels
    chance = special.fdtrc(levels, freedom, explained / left)
    return bool(chance < _BY_CHANCE and np.abs(steps @ fit[:-1]).max() > _SHIFT)


def _unlike(column: str, names: Sequence[str]) -> str:
    return f"{column} differs ({listed(names)})"


def _with(only: str, column: str, label: str) -> str:
    return line_of([*split_line(only), f"{column}={label}"])


def _which(
    question: str, column: str, names: Sequence[str], only: str,
    others: Mapping[str, Mapping[str, Any]], how_else: str,
) -> Question:  # fmt: skip
    answers = {f"Only {name}": {"only": _with(only, column, name)} for name in names[:MOST_ANSWERS]}
    how = f"To use one, set only as in {quoted(_with(only, column, names[0]))}. {how_else}"
    return Question(question, "only", how, {**answers, **others})
