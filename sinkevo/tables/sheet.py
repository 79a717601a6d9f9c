"""A table of counts as named columns of text, without its titles, comments and footnotes."""

import csv
from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

from sinkevo._errors import InputError, quoted, unknown
from sinkevo._numerals import counted
from sinkevo.tables.dates import is_date
from sinkevo.tables.headings import find_header, is_comment, role
from sinkevo.tables.numbers import is_missing, is_numeral
from sinkevo.tables.spreadsheet import CellError, Rows, cell_of, unguarded
from sinkevo.tables.writing import as_csv

Indices = NDArray[np.intp]

_SAMPLE = 100  # Cells that tell what a column holds.
_MOST_LISTED = 6


def listed(names: Sequence[str]) -> str:
    """“a”, “b” and 4 more."""
    shown = [quoted(name) for name in names[:_MOST_LISTED]]
    if len(names) > _MOST_LISTED:
        shown.append(f"{len(names) - _MOST_LISTED} more")
    return joined(shown)


def joined(parts: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(parts[:-1]), parts[-1]]))


def line_of(names: Sequence[str]) -> str:
    """One line of CSV, as a parameter holds several names."""
    return as_csv([list(names)])


def split_line(line: str) -> list[str]:
    return [name.strip() for name in next(csv.reader([line], skipinitialspace=True), [])]


def mostly(test: Callable[[str], bool], cells: Sequence[str]) -> bool:
    return 2 * sum(map(test, cells)) > len(cells)


class Sheet:
    """`body` numbers the rows of data from 0. With `spaced`, spaces alone parted the cells."""

    def __init__(self, rows: Rows, *, spaced: bool = False) -> None:
        self.rows, self.top = rows, find_header(rows)
        self.notes: list[str] = []
        self.header = [] if self.top is None else [*rows[self.top]]
        self.body = self._body()
        if not self.body:
            raise InputError(
                "The table has no counts. It needs a header such as “year,north,south” or "
                "“site,year,count”, and rows of numbers under it."
            )
        lengths = {len(rows[i]) for i in self.body}
        if self.header[:1] == ["#"] and max(lengths) < len(self.header):
            del self.header[0]
        elif self.header and lengths == {len(self.header) + 1} and self._has_row_names():
            self.header.insert(0, "")
        self._check_widths(len(self.header) or max(lengths), spaced)
        self.header = [unguarded(cell.removeprefix("# ")) for cell in self.header]
        self.header += [""] * (max(lengths) - len(self.header))
        self.roles = [role(cell) for cell in self.header]
        # What the user calls each column.
        self.names = [
            cell if cell and self.header.index(cell) == j else f"column {j + 1}"
            for j, cell in enumerate(self.header)
        ]
        self._columns: dict[int, list[str]] = {}
        self._samples: dict[int, list[str]] = {}

    def find(self, name: str, field: str) -> int:
        """A column by its heading, or as "column 3"."""
        numbered = [f"column {j + 1}" for j in range(len(self.names))]
        for names in (self.names, [known.casefold() for known in self.names], numbered):
            for wanted in (name, name.casefold()):
                if wanted in names:
                    return names.index(wanted)
        raise unknown(f"column for {field}", name, self.names[:20], field)

    def is_numeric(self, j: int) -> bool:
        cells = self.sample(j)
        return 2 * sum(map(is_numeral, cells)) >= len(cells)

    def fault(self, k: int, j: int, problem: str) -> CellError:
        """In the `k`th row of the body."""
        return CellError.at(self.body[k], j, cell_of(self.header, j), problem)

    def column(self, j: int) -> list[str]:
        if j not in self._columns:
            rows = map(self.rows.__getitem__, self.body)
            self._columns[j] = [row[j] if j < len(row) else "" for row in rows]
        return self._columns[j]

    def is_row_numbers(self, j: int) -> bool:
        return _counts_up(self.column(j))

    def sample(self, j: int) -> list[str]:
        """Cells from all along a column, but for missing ones."""
        if j not in self._samples:
            spread = self.body[:: len(self.body) // _SAMPLE + 1]
            cells = [cell for i in spread if not is_missing(cell := cell_of(self.rows[i], j))]
            # A column that is nearly empty may have its few cells elsewhere.
            cells = cells or [c for c in dict.fromkeys(self.column(j)) if not is_missing(c)]
            self._samples[j] = cells[:_SAMPLE]
        return self._samples[j]

    def _body(self) -> list[int]:
        rows, body, passed = self.rows, [], []
        for i in range(0 if self.top is None else self.top + 1, len(rows)):
            row = rows[i]
            if not row or row == self.header or (row[0][:1] == "#" and is_comment(row)):
                continue
            if is_missing(row[0]) and all(map(is_missing, row)):
                continue
            if row.count("") + 1 < len(row):
                body.append(i)
            elif not is_date(row[-1]):
                passed.append(i)
        for end in (0, -1):  # Units stand under the header, and sources under the table.
            while body and _is_words(rows[body[end]]):
                passed.append(body.pop(end))
        if passed:
            words = [" ".join(filter(None, rows[i])) for i in sorted(passed)[:20]]
            self.notes.append(
                f"Passed over {counted(len(passed), 'row')} of words or units, such as "
                f"{quoted(words[0])} in row {min(passed) + 1}."
            )
        return body

    def _has_row_names(self) -> bool:
        """R's write.table leaves out the heading over them. They never repeat."""
        first = [self.rows[i][0] for i in self.body]
        is_headed = role(self.header[0]) in ("year", "date") and not _counts_up(first)
        return len(set(first)) == len(first) and not is_headed

    def _check_widths(self, width: int, spaced: bool) -> None:
        for k, i in enumerate(self.body):
            row = self.rows[i]
            if len(row) > width and any(map(is_numeral, row[width:])):
                raise self.fault(
                    k,
                    len(row) - 1,
                    f"{quoted(row[-1])} has no heading. Name the column or clear it; if commas "
                    "separate the columns, write numbers without commas",
                )
            if spaced and len(row) != width:
                raise InputError(
                    f"Row {i + 1} has {len(row)} cells in place of {width}. Where spaces separate "
                    "the columns, write NA for a missing count, and quote a name with spaces."
                )


def _counts_up(cells: Sequence[str]) -> bool:
    """1, 2, 3 and so on, as R numbers rows; or from 0, as pandas does."""
    return any(all(cell == str(n) for n, cell in enumerate(cells, first)) for first in (0, 1))


def _is_words(row: Sequence[str]) -> bool:
    filled = [cell for cell in row if not is_missing(cell)]
    is_site = filled == [row[0]]  # One that was never counted.
    return not is_site and not any(is_numeral(cell) or is_date(cell) for cell in filled)
