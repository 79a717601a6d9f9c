"""The cells of a CSV file, a pasted text or a workbook, as rows of tidy text."""

import csv
import io
import itertools
import re
import unicodedata
import warnings
import zipfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

from sinkevo._errors import InputError, quoted
from sinkevo.scenarios.code_pages import decode
from sinkevo.scenarios.numerals import exact

Rows = list[list[str]]  # Empty rows are kept, so that rows are numbered as in a spreadsheet.
IsHeader = Callable[[Sequence[str]], bool]

MOST_BYTES = 1_000_000
MOST_COLUMNS = 100
MOST_PATCHES = 400
_MOST_FILLED_ROWS = 1000
_MOST_TITLE_LINES = 60
_MOST_VISITS = 1_200_000  # Rows and cells of a workbook, empty ones included.
_SEPARATORS = ",;\t "
_END = "end"
_INVISIBLE = re.compile("[\u200b\u200e\u200f\u202a-\u202e\u2066-\u2069\ufeff]|\x1b\\[[0-9;]*m")
_SPACE = re.compile(r"[\s\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]+")
_OTHER_FILES = {
    b"\xd0\xcf\x11\xe0": "an old .xls workbook, or one with a password",
    b"%PDF": "a PDF",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"\x1f\x8b": "compressed",
}


def read_cells(source: str | bytes, is_header: IsHeader) -> tuple[Rows, list[str]]:
    """The rows, and notes on how they were read. The header reveals the separator and the sheet."""
    if len(source) > MOST_BYTES or (
        isinstance(source, str) and len(source.encode(errors="replace")) > MOST_BYTES
    ):
        raise InputError("The table is larger than the limit of 1 MB.")
    notes: list[str] = []
    if isinstance(source, str):
        rows = _split(source, is_header)
    elif source.startswith(b"PK\x03\x04"):
        rows = _choose_sheet(_sheets(source), is_header)
    else:
        for start, kind in _OTHER_FILES.items():
            if source.startswith(start):
                raise InputError(f"This file is {kind}: save the table as CSV or plain .xlsx.")
        text, notes = decode(source)
        rows = _split(text, is_header)
    if all(len(row) <= 1 for row in rows):
        # A spreadsheet that expects semicolons puts each line of a comma file into one cell.
        rows = _split("\n".join("".join(row) for row in rows), is_header)
    return rows, notes


def _tidy(cell: str) -> str:
    return cell and unicodedata.normalize("NFC", _SPACE.sub(" ", _INVISIBLE.sub("", cell)).strip())


def _collect(rows: Iterable[Sequence[str]]) -> Rows:
    kept: Rows = []
    filled = 0
    for number, cells in enumerate(rows, start=1):
        if not any(cells):
            kept.append([])
            continue
        if "".join(cells[MOST_COLUMNS:]).strip():
            raise InputError(f"Row {number} has more than {MOST_COLUMNS} columns.")
        row = [_tidy(cell) for cell in cells[:MOST_COLUMNS]]
        while row and not row[-1]:
            row.pop()
        kept.append(row)
        filled += 1
        if filled > _MOST_FILLED_ROWS:
            raise InputError(f"The table has too many rows; the limit is {MOST_PATCHES} patches.")
    while kept and not kept[-1]:
        kept.pop()
    return kept


def _split(text: str, is_header: IsHeader) -> Rows:
    text = re.sub(r"\r\n?", "\n", text.lstrip("\ufeff").rstrip("\x1a"))
    lines = re.sub(r"(?m)^(```\w*| +)$", "", text).rstrip("\n").split("\n")
    try:
        start, separator = _find_header(lines, is_header)
        titles = (next(_reader([line], separator)) for line in lines[:start])
        return _collect(itertools.chain(titles, _records(lines[start:], separator, start)))
    except csv.Error:
        raise InputError("A cell is far too long; a quotation mark may be unclosed.") from None


def _reader(lines: Iterable[str], separator: str) -> Iterator[list[str]]:
    return csv.reader(lines, delimiter=separator, skipinitialspace=True)


def _find_header(lines: list[str], is_header: IsHeader) -> tuple[int, str]:
    filled = ((i, line) for i, line in enumerate(lines) if line.strip(_SEPARATORS))
    for i, line in itertools.islice(filled, _MOST_TITLE_LINES):
        for separator in _SEPARATORS:
            cells = next(_reader([line[:10_000]], separator))[:MOST_COLUMNS]
            if is_header([_tidy(cell) for cell in cells]):
                return i, separator
    return 0, max(",;\t", key=lines[0].count)


def _records(lines: list[str], separator: str, above: int) -> Iterator[list[str]]:
    """A last line is added, which only an unclosed quotation mark can swallow."""
    records = _reader((f"{line}\n" for line in [*lines, _END]), separator)
    last, number = next(records), above + 1
    for record in records:
        yield last
        last, number = record, number + 1
    if last != [_END]:
        raise InputError(f"Row {number} opens a quotation mark that is never closed.")


def _choose_sheet(sheets: dict[str, Rows], is_header: IsHeader) -> Rows:
    tables = [name for name, rows in sheets.items() if any(map(is_header, rows))]
    if len(tables) > 1:
        raise InputError(
            f"The sheets {quoted(tables[0])} and {quoted(tables[1])} both hold a table: "
            "save the one you want by itself."
        )
    return sheets[tables[0]] if tables else next(filter(None, sheets.values()), [])


def _sheets(data: bytes) -> dict[str, Rows]:
    import openpyxl  # Slow to import, and seldom needed.

    visits = 0

    def rows(values: Any, formulas: Any) -> Iterator[list[str]]:
        nonlocal visits
        for sheet in (values, formulas):
            sheet.reset_dimensions()  # Some programs state a wrong size.
        for saved, typed in zip(values.values, formulas.values, strict=True):
            visits += 1 + len(saved)
            if visits > _MOST_VISITS:
                raise InputError("The workbook has too many cells: copy the table to a new one.")
            # A formula that was never calculated is shown, so that it is not called a blank.
            yield [_text(t if s is None else s) for s, t in zip(saved, typed, strict=True)]

    try:
        archive = _unpacked(data)
        with warnings.catch_warnings(action="ignore", category=UserWarning):
            values, formulas = (
                openpyxl.load_workbook(archive, read_only=True, data_only=only, keep_links=False)
                for only in (True, False)
            )
            return {
                sheet.title: _collect(rows(sheet, formulas[sheet.title]))
                for sheet in values.worksheets
                if sheet.sheet_state == "visible"
            }
    except InputError:
        raise
    except Exception:  # On a damaged file, openpyxl lets through whatever its parsers raise.
        raise InputError(
            "This file is damaged, or is not an .xlsx workbook: save the table as CSV or .xlsx."
        ) from None


def _unpacked(data: bytes) -> io.BytesIO:
    """The same archive without compression. No part is inflated beyond the size that it states."""
    plain = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as packed, zipfile.ZipFile(plain, "w") as copy:
        if sum(part.file_size for part in packed.infolist()) > MOST_BYTES:
            raise InputError(
                "The workbook unpacks to more than the limit of 1 MB: save the table as CSV."
            )
        for part in packed.infolist():
            if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise zipfile.BadZipFile
            with packed.open(part) as stream:
                copy.writestr(part.filename, stream.read(part.file_size))
    return plain


def _text(value: object) -> str:
    return "" if value is None else exact(value) if isinstance(value, float) else str(value)
