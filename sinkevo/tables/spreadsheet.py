"""The cells of a CSV file, a pasted text or a workbook, as rows of tidy text."""

import csv
import functools
import itertools
import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Sequence

from sinkevo._errors import InputError, quoted
from sinkevo.tables.code_pages import decode
from sinkevo.tables.limits import GiveWay, Limits, carry_on, megabytes
from sinkevo.tables.workbook import Sheet, read_sheets

Rows = list[list[str]]  # Empty rows are kept, so that rows are numbered as in a spreadsheet.
HeaderScore = Callable[[Sequence[str]], int]  # How like a header a row is; 0 if not at all.

LONGEST_NAME = 80
MOST_TITLE_LINES = 60
TOTAL = re.compile(r"((grand )?totals?|sum|summe|gesamt|mean|average):?", re.IGNORECASE)
FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}  # Digits, as typed in CJK.

_LONGEST_HEADER = 4000
_SEPARATORS = ",;\t "
_END = "end"
_GUARD = re.compile(r"^'+(?=[=+@-])")  # Downloads put it before what looks like a formula.
_FILE_NAME = re.compile(r"[^\n]*\.(csv|tsv|txt|dat|xlsx)\s*", re.IGNORECASE)
_INVISIBLE = re.compile("[\u200b\u200e\u200f\u202a-\u202e\u2066-\u2069\ufeff]|\x1b\\[[0-9;]*m")
_SPACE = re.compile(r"[\s\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]+")
_OTHER_FILES = {
    b"\xd0\xcf\x11\xe0": "an old .xls workbook, or one with a password",
    b"%PDF": "a PDF",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"\x1f\x8b": "compressed",
}


class CellError(InputError):
    """A fault in one cell. `cell` is its (row, column), counted from 0."""

    def __init__(self, message: str, cell: tuple[int, int], *fields: str) -> None:
        super().__init__(message, *fields)
        self.cell = cell

    @classmethod
    def at(cls, i: int, j: int, heading: str, problem: str) -> "CellError":
        """Placed as a spreadsheet would."""
        column = quoted(heading)[1:-1] if heading else j + 1
        return cls(f"Row {i + 1}, column {column}: {problem}.", (i, j))


def read_cells(source: str | bytes, score: HeaderScore, limits: Limits) -> tuple[Rows, list[str]]:
    """The rows, and notes on how they were read. The header reveals the separator and the sheet."""
    content, notes = unpack(source, score, limits)
    return split(content, limits, score) if isinstance(content, str) else content, notes


def unpack(
    source: str | bytes, score: HeaderScore, limits: Limits, give_way: GiveWay = carry_on
) -> tuple[str | Rows, list[str]]:
    """The text of a file, or the rows of the workbook's sheet that has the best header.

    A large workbook takes seconds, during which `give_way` is called often.
    """
    check_size(source, limits)
    if isinstance(source, str):
        return source, []
    if source.startswith(b"PK\x03\x04"):
        sheets, notes = read_sheets(source, limits.most_unpacked, give_way)
        rows = _collect(_choose_sheet(sheets, score).items(), limits, give_way)
        return _as_lines(rows) if _one_column(rows) else rows, notes
    for start, kind in _OTHER_FILES.items():
        if source.startswith(start):
            raise InputError(f"This file is {kind}: save the table as CSV or plain .xlsx.")
    return decode(source)


def check_size(source: str | bytes, limits: Limits) -> None:
    most = limits.most_bytes
    if len(source) > most or (
        isinstance(source, str) and len(source.encode(errors="replace")) > most
    ):
        raise InputError(f"The table is larger than the limit of {megabytes(most)}.")


def split(text: str, limits: Limits, score: HeaderScore | None = None) -> Rows:
    """The separator is the one that gives the best header or, with no `score`, most lines."""
    rows = _split(text, limits, score)
    return _split(_as_lines(rows), limits, score) if _one_column(rows) else rows


def is_spaced(text: str) -> bool:
    """Whether only spaces separate its cells, so that a blank one cannot be seen."""
    return _usual_separator(text[: MOST_TITLE_LINES * _LONGEST_HEADER].splitlines())[1] == " "


def cell_of(row: Sequence[str], j: int) -> str:
    return row[j] if j < len(row) else ""


def unguarded(name: str) -> str:
    """Without the apostrophe that keeps a spreadsheet from running it."""
    return _GUARD.sub("", name)


def is_file_name(text: object) -> bool:
    return isinstance(text, str) and len(text) < 1000 and bool(_FILE_NAME.fullmatch(text))


def _one_column(rows: Rows) -> bool:
    """A spreadsheet that expects semicolons puts each line of a comma file into one cell."""
    return all(len(row) <= 1 for row in rows)


def _as_lines(rows: Rows) -> str:
    return "\n".join("".join(row) for row in rows)


def _tidy(cell: str) -> str:
    return cell and unicodedata.normalize("NFC", _SPACE.sub(" ", _INVISIBLE.sub("", cell)).strip())


def _tidy_row(cells: Sequence[str], tidy: Callable[[str], str] = _tidy) -> list[str]:
    row = list(map(tidy, cells))
    while row and not row[-1]:
        row.pop()
    return row


def _collect(
    numbered: Iterable[tuple[int, Sequence[str]]], limits: Limits, give_way: GiveWay = carry_on
) -> Rows:
    rows: Rows = []
    filled, widest = 0, limits.most_columns
    tidy = functools.cache(_tidy)  # A long table repeats its cells, and then holds each once.
    for number, cells in numbered:
        give_way()
        if not "".join(cells).strip():
            continue
        if len(cells) > widest and "".join(cells[widest:]).strip():
            raise InputError(f"Row {number} has more than {widest} columns{limits.too_wide}.")
        filled += 1
        if filled > limits.most_rows or number > limits.last_row:
            raise InputError(limits.too_long)
        while len(rows) < number - 1:
            rows.append([])
        rows.append(_tidy_row(cells[:widest], tidy))
    return rows


def _split(text: str, limits: Limits, score: HeaderScore | None) -> Rows:
    text = re.sub(r"\r\n?", "\n", text.lstrip("\ufeff").rstrip("\x1a"))
    text = text.rstrip(_SEPARATORS + "\n")  # Spreadsheets may add thousands of empty rows.
    if text.count("\n") > limits.last_row:
        raise InputError(limits.too_long)
    lines = re.sub(r"(?m)^(```\w*| +)$", "", text).split("\n")
    try:
        start, separator = _find_header(lines, score) if score else _usual_separator(lines)
        titles = (next(_reader([line], separator)) for line in lines[:start])
        records = _records(lines[start:], separator, start)
        return _collect(enumerate(itertools.chain(titles, records), start=1), limits)
    except csv.Error:
        raise InputError("A cell is far too long; a quotation mark may be unclosed.") from None


def _reader(lines: Iterable[str], separator: str) -> Iterator[list[str]]:
    return csv.reader(lines, delimiter=separator, skipinitialspace=True)


def _first_lines(lines: list[str]) -> list[tuple[int, str]]:
    filled = (
        (i, line[:_LONGEST_HEADER]) for i, line in enumerate(lines) if line.strip(_SEPARATORS)
    )
    return list(itertools.islice(filled, MOST_TITLE_LINES))


def _find_header(lines: list[str], score: HeaderScore) -> tuple[int, str]:
    """The line most like a header, and the separator that makes it so."""
    found, best = (0, max(",;\t", key=lines[0].count)), 0
    for i, line in _first_lines(lines):
        for separator in _SEPARATORS:
            likeness = score(_tidy_row(next(_reader([line], separator))))
            if likeness > best:
                found, best = (i, separator), likeness
    return found


def _usual_separator(lines: list[str]) -> tuple[int, str]:
    """The first line that has it, and the separator of most lines below any titles.

    Commas come late and spaces last, since they also stand in numbers and names.
    """
    sample = [
        (i, re.sub(r'"[^"]*"', "x", line).strip(" "))
        for i, line in _first_lines(lines)
        if not line.startswith("# ")
    ]
    later = sample[len(sample) // 2 :]
    for separator in "\t;|, ":
        if 2 * sum(separator in line for _, line in later) > len(later):
            return next(i for i, line in sample if separator in line), separator
    return 0, ","


def _records(lines: list[str], separator: str, above: int) -> Iterator[list[str]]:
    """A last line is added, which only an unclosed quotation mark can swallow."""
    records = _reader((f"{line}\n" for line in [*lines, _END]), separator)
    last, number = next(records), above + 1
    for record in records:
        yield last
        last, number = record, number + 1
    if last != [_END]:
        raise InputError(f"Row {number} opens a quotation mark that is never closed.")


def _choose_sheet(sheets: dict[str, Sheet], score: HeaderScore) -> Sheet:
    def best(sheet: Sheet) -> int:
        top = itertools.islice(sheet.values(), MOST_TITLE_LINES)
        return max((score(_tidy_row(row[:_LONGEST_HEADER])) for row in top), default=0)

    scores = {name: best(sheet) for name, sheet in sheets.items()}
    tables = [name for name in sheets if 0 < scores[name] == max(scores.values())]
    if len(tables) > 1:
        raise InputError(
            f"The sheets {quoted(tables[0])} and {quoted(tables[1])} both hold a table: "
            "save the one you want by itself."
        )
    return sheets[tables[0]] if tables else next(filter(None, sheets.values()), {})
