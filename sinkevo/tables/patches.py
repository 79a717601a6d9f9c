"""A user's table of patches, with a growth rate and a variance for each species.

See docs/landscapes.md.
"""

import functools
import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from sinkevo._errors import InputError, quoted
from sinkevo._numerals import AmbiguousNumberError, read_number
from sinkevo.tables.headings import suggests_counts
from sinkevo.tables.limits import Limits
from sinkevo.tables.spreadsheet import (
    FULL_WIDTH,
    LONGEST_NAME,
    TOTAL,
    CellError,
    Rows,
    cell_of,
    is_file_name,
    read_cells,
    unguarded,
)
from sinkevo.tables.writing import as_csv

MOST_PATCHES = 400
MOST_SPECIES = 6
LARGEST_NUMBER = 1000
UNNAMED_SPECIES = "study"  # Of the plain columns r and v.
LIMITS = Limits(
    most_bytes=1_000_000,
    most_unpacked=1_000_000,
    most_columns=100,
    most_rows=1000,
    last_row=10_000,
    too_long=f"The table has too many rows; the limit is {MOST_PATCHES} patches.",
)

_HEADING = re.compile(r"(r|v|mu)(?:(?: ?_ ?|[ .-])(.+))?", re.IGNORECASE)
_GROUPED = re.compile(r"[+−-]?[1-9]\d{0,2}[.,]\d{3}")
_UNIT = re.compile(r"[(\[].*[)\]]|.*(/|\^|⁻|\bper\b|\b(yr|year|day|week|month)s?\b).*", re.I)

Heading = tuple[str, str]  # The kind of a column ("patch", "r", "mu", "v" or ""), and its species.


@dataclass(frozen=True)
class PatchTable:
    patches: tuple[str, ...]
    species: tuple[str, ...]
    growth: tuple[tuple[float, ...], ...]  # By species, then by patch.
    variance: tuple[tuple[float, ...], ...]
    # The columns that are not used, each under its heading. They are the user's, and are saved.
    others: tuple[tuple[str, ...], ...] = field(default=(), compare=False)

    def rows(self) -> list[list[str | float]]:
        header: list[str | float] = [f"{kind}_{name}" for name in self.species for kind in "rv"]
        columns = [c for pair in zip(self.growth, self.variance, strict=True) for c in pair]
        return [["patch", *header], *map(list, zip(self.patches, *columns, strict=True))]

    def whole(self) -> list[list[str | float]]:
        """With the columns that are not used."""
        return [[*row, *(cells[i] for cells in self.others)] for i, row in enumerate(self.rows())]

    def text(self) -> str:
        """The canonical form. Links hold it, so it must stay readable for ever."""
        return as_csv(self.rows())


# Each move of a slider brings the same text again.
@functools.lru_cache(maxsize=8)
def parsed(text: str) -> PatchTable:
    return read(text)[0]


@functools.lru_cache(maxsize=8)
def canonical(text: str) -> str:
    return parsed(text).text()


def read(source: str | bytes) -> tuple[PatchTable, list[str]]:
    """The table in a text or a file, and a sentence on all that was guessed or passed over."""
    try:
        rows, notes = read_cells(source, header_score, LIMITS)
        scores = [header_score(row) for row in rows]
        if not any(scores):
            raise _no_header(source, rows)
    except InputError:
        if suggests_counts(source, header_score, LIMITS):
            raise InputError(
                "This looks like a table of counts over the years, and this page wants growth "
                "rates. The page “Your own counts” (census) estimates them from counts.",
                "table",
                "page:census",
            ) from None
        raise
    sheet = _Sheet(rows, scores.index(max(scores)))
    return sheet.table(), notes + sheet.notes()


def _no_header(source: str | bytes, rows: Rows) -> InputError:
    first = next(filter(None, rows), None)
    found = f"it starts with {quoted(', '.join(first))}" if first else "it is empty"
    if is_file_name(source):
        found = "give the text in the file, not the file's name"
    return InputError(
        "The table needs a header row such as “patch,r_vole,v_vole”, then a row for each "
        f"patch; {found}."
    )


def header_score(cells: Sequence[str]) -> int:
    """3 for a header as this page writes it, 2 for other spellings, 1 if it lacks something."""
    kinds = {kind.replace("mu", "r") for kind, _ in _headings(cells)} - {""}
    written = {kind for kind, name in map(_spelled, cells) if name or kind == "patch"}
    return 3 if written >= {"patch", "r", "v"} else max(len(kinds) - 1, 0)


def _spelled(cell: str) -> Heading:
    if cell.lower() in ("patch", "site"):
        return cell.lower(), ""
    match = _HEADING.fullmatch(cell)
    return (match[1].lower(), (match[2] or "").strip()) if match else ("", "")


def _headings(cells: Sequence[str]) -> list[Heading]:
    """`site`, `mu_NAME` and plain `r` and `v` count only where `patch` and `r_NAME` are absent."""
    spelled = [_spelled(cell) for cell in cells]
    present = {(kind, name.casefold()) for kind, name in spelled}
    any_named = any(name and kind != "mu" for kind, name in spelled)
    any_r = any(name and kind == "r" for kind, name in spelled)

    def meaning(kind: str, name: str) -> Heading:
        if kind in ("", "patch"):
            return kind, ""
        if kind == "site":
            return "" if ("patch", "") in present else "patch", ""
        folded = name.casefold()
        unpaired = any_r and ("v", folded) not in present
        if (kind == "mu" and (("r", folded) in present or unpaired)) or (any_named and not name):
            return "", ""
        return kind, name or UNNAMED_SPECIES

    return [meaning(*heading) for heading in spelled]


class _Sheet:
    """Rows of cells with a known header row. Faults are placed as a spreadsheet would."""

    def __init__(self, rows: Rows, top: int) -> None:
        self.rows, self.top, self.header = rows, top, rows[top]
        self.body = [i for i in range(top + 1, len(rows)) if rows[i]]
        if self.body and all(len(rows[i]) == len(self.header) + 1 for i in self.body):
            self._name_row_names()
        self.headings = _headings(self.header)
        self.columns = self._columns()
        self._check_shape()
        numeric = [j for (kind, _), j in self.columns.items() if kind != "patch"]
        telling = "".join(
            cell
            for i in self.body
            for j in numeric
            if not _GROUPED.fullmatch(cell := self._cell(i, j)) and re.match(r"\W?\d+[.,]\d", cell)
        )
        self.decimal_comma = "," in telling and "." not in telling

    def table(self) -> PatchTable:
        growths = [(name, j) for (kind, name), j in self.columns.items() if kind == "r"]
        patches, numbers = [], []
        for i in self.body:
            patches.append(self._patch(i))
            pairs = [(j, self.columns["v", name]) for name, j in growths]
            numbers.append([number for pair in pairs for number in self._rates(i, *pair)])
        species = tuple(self.headings[j][1] for _, j in growths)
        columns = tuple(zip(*numbers, strict=True))
        others = tuple(
            (heading, *(unguarded(self._cell(i, j)) for i in self.body))
            for j, heading in enumerate(self.header)
            if heading and not self.headings[j][0]
        )
        return PatchTable(tuple(patches), species, columns[::2], columns[1::2], others)

    def notes(self) -> list[str]:
        kinds = [(cell, kind) for cell, (kind, _) in zip(self.header, self.headings, strict=True)]
        notes = []
        if converted := [quoted(cell) for cell, kind in kinds if kind == "mu"]:
            notes.append(f"Converted {', '.join(converted)} to r = mu + v/2.")
        if others := [quoted(cell) for cell, kind in kinds if cell and not kind]:
            notes.append(f"Columns not used: {', '.join(others)}.")
        return notes

    def _name_row_names(self) -> None:
        """R's write.table leaves out the heading over its row names."""
        if all(kind != "patch" for kind, _ in _headings(self.header)):
            self.header = ["", *self.header]

    def _cell(self, i: int, j: int) -> str:
        return cell_of(self.rows[i], j)

    def _fault(self, i: int, j: int, problem: str) -> CellError:
        return CellError.at(i, j, cell_of(self.header, j), problem)

    def _columns(self) -> dict[Heading, int]:
        """By kind and folded name. A column of mu stands as the species' r."""
        columns: dict[Heading, int] = {}
        lowered = [cell.lower() for cell in self.header]
        for j, (kind, name) in enumerate(self.headings):
            key = kind.replace("mu", "r"), name.casefold()
            if key in columns:
                raise self._fault(self.top, j, "another column has the same name")
            if len(name) > LONGEST_NAME:
                raise self._fault(self.top, j, f"a name has at most {LONGEST_NAME} characters")
            if kind:
                columns[key] = j
            elif lowered[j].startswith("r") and f"v{lowered[j][1:]}" in lowered:
                raise self._fault(self.top, j, "name a species' columns r_NAME and v_NAME")
        for (kind, name), j in columns.items():
            partner = {"r": "v", "v": "r"}.get(kind)
            if partner and (partner, name) not in columns:
                wanted = quoted(f"{partner}_{_spelled(self.header[j])[1]}".removesuffix("_"))
                raise self._fault(self.top, j, f"it has no partner; add a column {wanted}")
        if ("patch", "") not in columns:
            columns["patch", ""] = self._row_names()
        return columns

    def _row_names(self) -> int:
        """The column under a blank heading, to the left of all others."""
        j = next(j for j, cell in enumerate(self.header) if cell) - 1
        named = any(
            cell and not kind for cell, (kind, _) in zip(self.header, self.headings, strict=True)
        )
        cells = [self._cell(i, j) for i in self.body] if j >= 0 else []
        # R numbers the rows when their names stand in a column of their own.
        if not any(cells) or (named and all(map(str.isdigit, cells))):
            raise CellError(
                f"Row {self.top + 1} has no column “patch” or “site”, for the patches' names.",
                (self.top, 0),
            )
        return j

    def _check_shape(self) -> None:
        if (count := len(self.columns) // 2) > MOST_SPECIES:
            raise InputError(f"The table has {count} species; the limit is {MOST_SPECIES}.")
        if (count := len(self.body)) > MOST_PATCHES:
            raise InputError(f"The table has {count} patches; the limit is {MOST_PATCHES}.")
        if not self.body:
            raise InputError("The table has no patches: add a row under the header.")
        rates = [j for (kind, _), j in self.columns.items() if kind != "patch"]
        first = [self._cell(self.body[0], j) for j in rates]
        if all(re.search(r"[^\W\d_eE]", cell) for cell in first) and any(
            map(_UNIT.fullmatch, first)
        ):
            raise self._fault(
                self.body[0],
                rates[0],
                f"{quoted(first[0])} looks like a row of units; delete the row",
            )
        for i in self.body:
            if len(self.rows[i]) > len(self.header):
                raise self._fault(
                    i,
                    len(self.rows[i]) - 1,
                    f"{quoted(self.rows[i][-1])} has no heading. Name the column or clear it; "
                    "if commas separate the columns, write decimals with a point",
                )

    def _patch(self, i: int) -> str:
        j = self.columns["patch", ""]
        name = unguarded(self._cell(i, j))
        if not name:
            raise self._fault(i, j, "the cell is blank; give the patch a name")
        if len(name) > LONGEST_NAME:
            raise self._fault(i, j, f"a name has at most {LONGEST_NAME} characters")
        if i == self.body[-1] != self.body[0] and TOTAL.fullmatch(name):
            raise self._fault(
                i, j, f"{quoted(name)} looks like a row of totals; delete it, or rename the patch"
            )
        return name

    def _rates(self, i: int, growth: int, variance: int) -> tuple[float, float]:
        """r and v. The mean log growth mu falls short of r by half the variance."""
        r, v = self._number(i, growth), self._number(i, variance)
        if self.headings[growth][0] == "mu":
            r = float(f"{r + v / 2:.15g}")
            if r > LARGEST_NUMBER:
                too_fast = f"mu + v/2 is beyond {LARGEST_NUMBER}; use a shorter unit of time"
                raise self._fault(i, growth, too_fast)
        return r, v

    def _number(self, i: int, j: int) -> float:
        cell = self._cell(i, j)
        if not cell:
            raise self._fault(i, j, "the cell is blank; it needs a number")
        text = cell.translate(FULL_WIDTH)
        if self.decimal_comma and "." in text and _GROUPED.fullmatch(text):
            doubt = "could mean thousands, as other cells have decimal commas; use one decimal mark"
            raise self._fault(i, j, f"{quoted(cell)} {doubt}")
        try:
            value = read_number(text.replace(",", ".") if self.decimal_comma else text)
        except AmbiguousNumberError as error:
            raise self._fault(i, j, f"{quoted(cell)} {error}") from None
        except ValueError:
            what = "a formula, not its result" if cell[0] == "=" else "not a number"
            raise self._fault(i, j, f"{quoted(cell)} is {what}; write a value like -0.25") from None
        if value < 0 and self.headings[j][0] == "v":
            raise self._fault(i, j, f"a variance cannot be negative; got {quoted(cell)}")
        if abs(value) > LARGEST_NUMBER:
            raise self._fault(
                i, j, f"{quoted(cell)} is beyond ±{LARGEST_NUMBER}; use a shorter unit of time"
            )
        return value + 0.0  # Adding 0 turns -0 into 0.
