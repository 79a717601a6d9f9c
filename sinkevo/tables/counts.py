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
from sinkevo.tables import dates, derived, labels, layout, queries, site_columns, species, surveys
from sinkevo.tables.headings import header_score
from sinkevo.tables.layout import LAYOUTS, Columns, Layout
from sinkevo.tables.limits import GiveWay, Limits, carry_on
from sinkevo.tables.numbers import MARKS, decimal_mark, is_missing, number
from sinkevo.tables.sheet import Indices, Sheet, joined, listed, split_line
from sinkevo.tables.spreadsheet import (
    FULL_WIDTH,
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
_LONGEST_NAME = 500
_FORMULA = "is a formula, not its result; recalculate it in a spreadsheet, and save the file"
_NO_NUMBER = "is not a number; write a count, or NA if there is none"


@dataclass(frozen=True, kw_only=True)
class Choices(Columns):
    """All that the user can say about a table. Whatever is blank is read from it, or asked."""

    logged: bool | None = None
    missing: str = ""  # Numbers that stand for a missing count, or "none".
    repeats: str = ""
    date_order: str = ""
    decimal_mark: str = ""


@dataclass(frozen=True, eq=False)
class Counts:
    sites: list[str]  # In the file's order.
    years: Floats  # Rising.
    log: Floats  # (sites, years). NaN where there is no count, or it is zero.
    ended_at_zero: NDArray[np.bool_]  # Whether each site's last count was zero.


def text_of(data: bytes, give_way: GiveWay = carry_on) -> tuple[str, list[str]]:
    """A file as text, and notes on what was guessed. `give_way` is called often meanwhile."""
    content, notes = unpack(data, header_score, LIMITS, give_way)
    return content if isinstance(content, str) else as_csv(content), notes


class Reader:
    """`read` gives the counts. `report` tells how far it got, even if it raised."""

    def __init__(self, text: str, choices: Choices) -> None:
        self.choices, self.layout = choices, Layout()
        self.sheet = Sheet(split(text, LIMITS), spaced=is_spaced(text))
        self.notes = self.sheet.notes
        # To choose from.
        self.all_species: list[str] = []
        self.all_sites: list[str] = []
        self.labels: dict[int, list[str]] = {}
        self.sites: list[str] = []  # Those that were taken.

    def read(self) -> Counts:
        sheet, found = self.sheet, self.layout
        layout.fill(found, sheet, self.choices)
        rows = self._without_totals(range(len(sheet.body)))
        chosen = self._of_species(rows)
        self.labels = labels.among(sheet, [*found.only, *found.unused(sheet)], chosen)
        chosen = labels.chosen(sheet, found.only, chosen)
        counts = self._tally(rows, chosen) if found.kind == "animals" else self._measure(chosen)
        if sheet.top is None:
            self.notes.append("The table has no header, so its columns were told by their order.")
        elif guessed := found.guessed(sheet, self.choices):
            self.notes.append(f"Going by what they hold, took {' and '.join(guessed)}.")
        if others := [sheet.names[j] for j in found.passed_over(sheet, self.choices)]:
            self.notes.append(f"The counts could also be in {listed(others)}.")
        if not found.species and not self.choices.species_column:
            for j in species.latin_columns(sheet, found.unused(sheet)):
                self.notes.append(
                    f"{quoted(sheet.names[j])} seems to name several species. If they are what "
                    "was counted, make it the column of species."
                )
        if unused := [sheet.header[j] for j in found.unused(sheet) if sheet.header[j]]:
            self.notes.append(f"Columns not used: {listed(unused)}.")
        return counts

    def report(self) -> dict[str, Any]:
        sheet = self.sheet
        width, unused = range(len(sheet.names)), self._left_out()
        return {
            "columns": sheet.names,
            "preview": [
                [cell_of(sheet.rows[i], j)[:40] for j in width] for i in sheet.body[:_PREVIEW_ROWS]
            ],
            "rows": len(sheet.body),
            "found": asdict(self.layout.named(sheet)),
            "counted": [
                sheet.names[j] for j in self.layout.counts if sheet.header[j] not in unused
            ],
            "sites": [[site, site not in unused] for site in self.all_sites],
            "labels": [
                [sheet.names[j], names, self.layout.only.get(j, "")]
                for j, names in self.labels.items()
                if j in self.layout.only or not sheet.is_numeric(j)
            ],
            "species": self.all_species[:_MOST_SPECIES],
        }

    def describe(self) -> str:
        """The layout in words, as in "a row for each count, with sites in “plot”"."""
        sheet, found = self.sheet, self.layout
        named = found.named(sheet)
        columns = {"sites": named.site_column, "dates": named.date_column}
        columns |= {"counts": named.count_column, "species": named.species_column}
        parts = [f"{what} in {quoted(name)}" for what, name in columns.items() if name]
        parts += ["dates in the header"] * (found.kind == "across")
        parts += [
            f"only the rows whose {quoted(sheet.names[j])} is {quoted(label)}"
            for j, label in found.only.items()
            if label != labels.EVERY
        ]
        sites = f" ({listed(self.sites)})" if found.kind == "down" else ""
        without = f", leaving out {listed(self._left_out())}" if self._left_out() else ""
        return f"{LAYOUTS[found.kind]}{sites}, with {joined(parts)}{without}"

    def _left_out(self) -> list[str]:
        taken = set(self.sites or self.all_sites)
        return [site for site in self.all_sites if site not in taken]

    def _cells(self, j: int | None, rows: Sequence[int]) -> list[str]:
        assert j is not None
        return list(map(self.sheet.column(j).__getitem__, rows))

    def _without_totals(self, rows: Sequence[int]) -> Sequence[int]:
        for j in (self.layout.date, self.layout.site):
            column = [] if j is None else self.sheet.column(j)
            totals = sorted(filter(TOTAL.fullmatch, set(column)))
            if totals and (j == self.layout.date or len(totals) < len(set(column))):
                self.notes.append(f"Passed over the rows named {listed(totals)}.")
                rows = [k for k in rows if column[k] not in totals]
        if footers := derived.footers(self.sheet, self.layout, rows):
            where = f"row {self.sheet.body[min(footers)] + 1}"
            where += f" and {len(footers) - 1} more" * (len(footers) > 1)
            self.notes.append(f"Passed over {where}, as a summary of the others.")
            rows = [k for k in rows if k not in footers]
        if not rows:
            raise InputError("The table holds nothing but totals.")
        return rows

    def _of_species(self, rows: Sequence[int]) -> Sequence[int]:
        wanted, columns = self.choices.species, self.layout.species
        if not columns:
            if wanted:
                raise InputError(
                    f"The table has no column of species in which to find {quoted(wanted)}: "
                    "clear species, or set species_column.",
                    "species",
                )
            return rows
        cells = species.names_of(self.sheet, columns)
        self.all_species = species.by_frequency([cells[k] for k in rows])
        return species.chosen(self.sheet, columns, rows, self.all_species, wanted)

    def _sites(self, rows: Sequence[int]) -> tuple[list[str], Indices]:
        """The sites' names, and the site of each row or, in the layout "down", of each column."""
        sheet, found = self.sheet, self.layout
        if found.kind == "down":
            cells = [sheet.header[j] or sheet.names[j] for j in found.counts]
        elif found.site is None:
            cells = [f"row {sheet.body[k] + 1}" for k in rows]
            self.notes.append("No column names the sites, so each is named after its row.")
        else:
            cells = self._cells(found.site, rows)
        names: list[str] = []
        places: dict[str, int] = {}
        index = dict.fromkeys(cells, 0)
        for cell in index:
            name = unguarded(cell)
            if not name or len(name) > _LONGEST_NAME:
                problem = f"a site needs a name, of at most {_LONGEST_NAME} characters"
                if found.site is None:
                    raise InputError(f"The heading {quoted(name)} is too long: {problem}.")
                raise sheet.fault(rows[cells.index(cell)], found.site, problem)
            place = index[cell] = places.setdefault(_spelling(name), len(names))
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
        counts = np.exp(values) if choices.logged else values
        if unsettled := {j: cells for j, cells in self.labels.items() if j not in found.only}:
            readings = labels.Readings(np.broadcast_to(rows, shape)[known], site, when, counts)
            labels.check(
                self.sheet, unsettled, readings, names, only=choices.only, repeats=choices.repeats,
                one_series=found.kind == "down" and len(names) == 1,
            )  # fmt: skip
        years, year = _distinct(surveys.dates_of(names, site, when, choices.repeats, self.notes))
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
                raise refuse(cell, _FORMULA if cell[0] == "=" else _NO_NUMBER)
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

    def _true_sites(self, names: list[str], counts: Floats) -> list[int]:
        """Those that the user has named, or else all that are not worked out from the others."""
        down, given = self.layout.kind == "down", split_line(self.choices.sites)
        places = {_spelling(name): place for place, name in enumerate(names)}
        kept = list(range(len(names)))
        if given and not down:
            if strange := [name for name in given if _spelling(name) not in places]:
                raise unknown("site", strange[0], [name[:80] for name in names[:20]], "sites")
            kept = sorted({places[_spelling(name)] for name in given})
        sums = derived.sums([names[l] for l in kept], counts[kept])
        for l, what in sums.items():
            told = f"{quoted(names[kept[l]])} is {what}"
            self.notes.append(
                f"{told}, yet was taken as a site." if given else f"{told}: left out."
            )
        if given:
            return kept
        kept = [l for l in kept if l not in sums]
        self._check_intervals([names[l] for l in kept], counts[kept])
        return kept

    def _check_intervals(self, names: list[str], counts: Floats) -> None:
        ends, named = derived.interval_ends(names, counts)
        if not ends:
            return
        why = f"{listed([names[l] for l in ends])} look like the ends of an interval"
        if not named or self.layout.kind != "down":
            self.notes.append(f"{why}, but were taken as sites.")
        else:
            raise site_columns.which(
                names, [n for l, n in enumerate(names) if l not in ends], f"{why}."
            )

    def _counts(self, names: list[str], years: Floats, counts: Floats) -> Counts:
        self.all_sites = names
        kept = self._true_sites(names, counts)
        sites, counts = [names[l] for l in kept], counts[kept]
        self.sites = sites
        if zeros := int((counts == 0).sum()):
            self.notes.insert(
                0,
                f"Zero has no logarithm, so {counted(zeros, 'zero')} counted as missing. "
                "That flatters the sites that had them.",
            )
        last = counts[np.arange(len(sites)), -1 - np.isfinite(counts[:, ::-1]).argmax(axis=1)]
        return Counts(sites, years, np.log(np.where(counts > 0, counts, np.nan)), last == 0)


def _spelling(name: str) -> str:
    """The same for names that differ only in case, in the width of letters or by a full stop."""
    return name.translate(FULL_WIDTH).casefold().removesuffix(".")


def _distinct(when: Floats) -> tuple[Floats, Indices]:
    years, index = np.unique(when, return_inverse=True)
    if years.size > MOST_DATES:
        raise InputError(f"The table has {years.size:,} dates; the limit is {MOST_DATES}.")
    return years, index
