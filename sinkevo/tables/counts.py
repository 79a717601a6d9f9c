"""People's counts over the years, as one row of logarithms for each site. See docs/census.md."""

import collections
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sinkevo._errors import InputError, quoted, unknown
from sinkevo._numerals import counted
from sinkevo.numerics.arrays import Floats
from sinkevo.tables import dates, layout, queries
from sinkevo.tables.headings import header_score
from sinkevo.tables.layout import LAYOUTS, MOST_ANSWERS, Columns, Layout
from sinkevo.tables.limits import Limits
from sinkevo.tables.numbers import MARKS, decimal_mark, is_missing, number
from sinkevo.tables.question import Question
from sinkevo.tables.sheet import Sheet, listed
from sinkevo.tables.spreadsheet import (
    LONGEST_NAME,
    TOTAL,
    cell_of,
    is_spaced,
    split,
    unguarded,
    unpack,
)
from sinkevo.tables.writing import as_csv

MOST_SITES = 400
MOST_DATES = 500
LIMITS = Limits(
    most_bytes=10 * 2**20,
    most_unpacked=30_000_000,
    most_columns=600,
    most_rows=1_000_000,
    last_row=1_100_000,
    too_long="The table has more than the limit of a million rows.",
    too_wide=f"; the limits are {MOST_SITES} sites and {MOST_DATES} dates",
)
_MOST_SPECIES = 500  # Offered to choose from.
_PREVIEW_ROWS = 5
_SEASON = 0.25  # Of a year. Counts made within it, once a year, belong to one survey.

Indices = NDArray[np.intp]


@dataclass(frozen=True, kw_only=True)
class Choices(Columns):
    """All that the user can say about a table. Whatever is blank is read from it, or asked."""

    logged: bool | None = None
    missing: str = ""  # Numbers that stand for a missing count, or "none".
    species: str = ""
    repeats: str = ""
    date_order: str = ""
    decimal_mark: str = ""


@dataclass(frozen=True, eq=False)
class Counts:
    sites: list[str]  # In the file's order.
    years: Floats  # Rising.
    log: Floats  # (sites, years). NaN where there is no count, or it is zero.
    ended_at_zero: NDArray[np.bool_]  # Whether each site's last count was zero.


def text_of(data: bytes) -> tuple[str, list[str]]:
    """A file as text, and a note if its code page was guessed."""
    content, notes = unpack(data, header_score, LIMITS)
    return content if isinstance(content, str) else as_csv(content), notes


class Reader:
    """`read` gives the counts. `report` tells how far it got, even if it raised."""

    def __init__(self, text: str, choices: Choices) -> None:
        self.choices, self.layout = choices, Layout()
        self.sheet = Sheet(split(text, LIMITS), spaced=is_spaced(text))
        self.notes = self.sheet.notes
        self.all_species: list[str] = []

    def read(self) -> Counts:
        sheet, found = self.sheet, self.layout
        layout.fill(found, sheet, self.choices)
        rows = self._without_totals(range(len(sheet.body)))
        chosen = self._of_species(rows)
        counts = self._tally(rows, chosen) if found.kind == "animals" else self._measure(chosen)
        if sheet.top is None:
            self.notes.append("The table has no header, so its columns were told by their order.")
        elif guessed := found.guessed(sheet, self.choices):
            self.notes.append(f"Going by what they hold, took {' and '.join(guessed)}.")
        if unused := found.unused(sheet):
            self.notes.append(f"Columns not used: {listed(unused)}.")
        return counts

    def report(self) -> dict[str, Any]:
        sheet = self.sheet
        width = range(len(sheet.names))
        return {
            "columns": sheet.names,
            "preview": [
                [cell_of(sheet.rows[i], j)[:40] for j in width] for i in sheet.body[:_PREVIEW_ROWS]
            ],
            "rows": len(sheet.body),
            "found": asdict(self.layout.named(sheet)),
            "counted": [sheet.names[j] for j in self.layout.counts],
            "species": self.all_species[:_MOST_SPECIES],
        }

    def describe(self) -> str:
        """The layout in words, as in "a row for each count, with sites in “plot”"."""
        found = self.layout.named(self.sheet)
        columns = {"sites": found.site_column, "dates": found.date_column}
        columns["counts"] = found.count_column
        parts = [f"{what} in {quoted(name)}" for what, name in columns.items() if name]
        return f"{LAYOUTS[found.layout]}, with {', '.join(parts)}"

    def _cells(self, j: int | None, rows: Sequence[int]) -> list[str]:
        assert j is not None
        return list(map(self.sheet.column(j).__getitem__, rows))

    def _without_totals(self, rows: Sequence[int]) -> Sequence[int]:
        for j in (self.layout.date, self.layout.site):
            column = [] if j is None else self.sheet.column(j)
            if totals := sorted(filter(TOTAL.fullmatch, set(column))):
                self.notes.append(f"Passed over the rows named {listed(totals)}.")
                rows = [k for k in rows if column[k] not in totals]
        if not rows:
            raise InputError("The table holds nothing but totals.")
        return rows

    def _of_species(self, rows: Sequence[int]) -> Sequence[int]:
        wanted = self.choices.species
        if self.layout.species is None:
            if wanted:
                raise InputError(
                    f"The table has no column of species in which to find {quoted(wanted)}: "
                    "clear species, or set species_column.",
                    "species",
                )
            return rows
        cells = self._cells(self.layout.species, rows)
        tally = collections.Counter(cells)
        blank = tally.pop("", 0)
        spellings: dict[str, str] = {}
        for name, _ in tally.most_common():
            spellings.setdefault(name.casefold(), name[:LONGEST_NAME])
        names = self.all_species = list(spellings.values())
        if not wanted and len(names) > 1:
            raise Question(
                f"The table holds {len(names)} species. Which one do you want?",
                "species",
                f"Set species to one of {listed(names)}.",
                {name: {"species": name} for name in names[:MOST_ANSWERS]},
            )
        if not wanted:
            return rows
        if wanted.casefold() not in spellings:
            raise unknown("species", wanted, names[:20], "species")
        if blank:
            self.notes.append(f"Passed over {counted(blank, 'row')} with no species.")
        same = {name for name in tally if name.casefold() == wanted.casefold()}
        return [k for k, cell in zip(rows, cells, strict=True) if cell in same]

    def _sites(self, rows: Sequence[int]) -> tuple[list[str], Indices]:
        """The sites' names, and the site of each row or, in the layout "down", of each column."""
        sheet, found = self.sheet, self.layout
        if found.site is None:
            cells = [sheet.header[j] or sheet.names[j] for j in found.counts]
        else:
            cells = self._cells(found.site, rows)
        names: list[str] = []
        places: dict[str, int] = {}
        index = dict.fromkeys(cells, 0)
        for cell in index:
            name = unguarded(cell)
            if not name or len(name) > LONGEST_NAME:
                problem = f"a site needs a name, of at most {LONGEST_NAME} characters"
                if found.site is None:
                    raise InputError(f"The heading {quoted(name)} is too long: {problem}.")
                raise sheet.fault(rows[cells.index(cell)], found.site, problem)
            place = index[cell] = places.setdefault(name.casefold(), len(names))
            if place == len(names):
                names.append(name)
            elif name != names[place]:
                self.notes.append(f"Took {quoted(name)} for {quoted(names[place])}.")
        if len(names) > MOST_SITES:
            raise InputError(f"The table has {len(names):,} sites; the limit is {MOST_SITES}.")
        return names, np.array([index[cell] for cell in cells], np.intp)

    def _years(self, rows: Sequence[int]) -> Floats:
        """The date of each row or, in the layout "across", of each column."""
        sheet, found = self.sheet, self.layout
        if found.date is None:
            cells = [sheet.header[j] for j in found.counts]
        else:
            cells = self._cells(found.date, rows)
        years = dates.years_of(dict.fromkeys(cells), self.choices.date_order)
        if fault := dates.first_fault(years):
            cell, problem = fault
            if found.date is None:
                raise InputError(f"In the header, {problem}.")
            raise sheet.fault(rows[cells.index(cell)], found.date, problem)
        return np.array([years[cell] for cell in cells], float).round(9)

    def _tally(self, rows: Sequence[int], chosen: Sequence[int]) -> Counts:
        """A site or a year belongs to the table even if only other species were met there."""
        if self.choices.logged:
            raise InputError("A table with a row for each animal holds no logarithms.", "logged")
        names, site = self._sites(rows)
        years, year = _distinct(np.floor(self._years(rows)))
        counts, met = np.zeros((len(names), years.size)), np.isin(rows, chosen)
        np.add.at(counts, (site[met], year[met]), 1)
        self.notes.append("Rows were counted by site and year, whatever the effort.")
        return self._counts(names, years, counts)

    def _measure(self, rows: Sequence[int]) -> Counts:
        found, choices = self.layout, self.choices
        names, site = self._sites(rows)
        when = self._years(rows)
        if found.kind != "long":
            _distinct(when)
        shape = len(found.counts), len(rows)
        site = np.broadcast_to(site[:, None] if found.kind == "down" else site, shape)
        when = np.broadcast_to(when[:, None] if found.kind == "across" else when, shape)
        values = self._values(rows)
        known = ~np.isnan(values)
        if not known.any():
            raise InputError("Every count in the table is missing.")
        site, when, values = site[known], when[known], values[known]
        years, year = _distinct(self._surveys(names, site, when))
        counts = np.exp(values) if choices.logged else values
        merged = queries.merged(names, years, site, year, counts, choices.repeats, self.notes)
        return self._counts(names, years, merged)

    def _values(self, rows: Sequence[int]) -> Floats:
        """(columns of counts, rows), with NaN for the missing."""
        sheet, columns, choices = self.sheet, self.layout.counts, self.choices
        cells = [self._cells(j, rows) for j in columns]
        tally: collections.Counter[str] = collections.Counter()
        for column in cells:
            tally.update(column)
        filled = dict.fromkeys(cell for cell in tally if not is_missing(cell))
        mark = MARKS.get(choices.decimal_mark) or decimal_mark(filled)
        read = {cell: number(cell, mark) for cell in filled}

        def refuse(cell: str, problem: str) -> InputError:
            c = next(c for c, column in enumerate(cells) if cell in column)
            return sheet.fault(rows[cells[c].index(cell)], columns[c], f"{quoted(cell)} {problem}")

        for cell, value in read.items():
            if value is None:
                what = "a formula, not its result" if cell[0] == "=" else "not a number"
                raise refuse(cell, f"is {what}; write a count, or NA if there is none")
        values = np.array([[read.get(cell, np.nan) for cell in column] for column in cells], float)
        codes = queries.missing_codes(values, choices.missing, choices.logged)
        if coded := int((is_code := np.isin(values, codes)).sum()):
            self.notes.append(f"Took {counted(coded, 'cell')} with {choices.missing} as missing.")
        values[is_code] = np.nan
        queries.check_not_logged(values, choices.logged)
        for cell, value in read.items():
            if value not in codes and (problem := queries.fault(value or 0.0, choices.logged)):
                raise refuse(cell, problem)
        if choices.logged:
            self.notes.append("The values were taken as natural logarithms.")
        return values

    def _surveys(self, names: list[str], site: Indices, when: Floats) -> Floats:
        """The dates, or their years where sites are counted once a year on various days."""
        year = np.floor(when)
        days = np.unique(np.c_[site, when], axis=0) if (when != year).any() else None
        if days is None:
            return when
        visits, times = np.unique(
            np.c_[days[:, 0], np.floor(days[:, 1])], axis=0, return_counts=True
        )
        if np.median(times) > 1 or (times.max() > 1 and self.choices.repeats == "separate"):
            self.notes.append("With several counts a year, seasonal swings add to the variance.")
            return when
        if times.max() > 1 and not self.choices.repeats:
            place, twice = visits[times.argmax()]
            raise queries.repeated(names[int(place)], twice, dated=True)
        differ = np.unique(when).size > np.unique(year).size
        if times.max() > 1 or (differ and np.ptp(when - year) <= _SEASON):
            self.notes.append("Each date was taken as its calendar year.")
            return year
        return when

    def _counts(self, sites: list[str], years: Floats, counts: Floats) -> Counts:
        if zeros := int((counts == 0).sum()):
            self.notes.insert(
                0,
                f"Zero has no logarithm, so {counted(zeros, 'zero')} counted as missing. "
                "That flatters the sites that had them.",
            )
        last = counts[np.arange(len(sites)), -1 - np.isfinite(counts[:, ::-1]).argmax(axis=1)]
        return Counts(sites, years, np.log(np.where(counts > 0, counts, np.nan)), last == 0)


def _distinct(when: Floats) -> tuple[Floats, Indices]:
    years, index = np.unique(when, return_inverse=True)
    if years.size > MOST_DATES:
        raise InputError(f"The table has {years.size:,} dates; the limit is {MOST_DATES}.")
    return years, index
