"""The cells of an .xlsx workbook. A small file can ask for endless work, so all is bounded."""

import bisect
import collections
import io
import re
import warnings
import zipfile

from sinkevo._errors import InputError
from sinkevo._numerals import exact
from sinkevo.tables import workbook_dialects as dialects
from sinkevo.tables.limits import GiveWay, megabytes

Sheet = dict[int, list[str]]  # The rows that hold anything, by their number from 1.

_MOST_PARTS = 300
_MOST_SHEETS = 50
_MOST_TAGS = 10_000  # Other than those of cells: openpyxl builds a slow object for each.
_SPARE_VISITS = 950_000  # For a sheet with formatting down to its last row.
_TAG = re.compile(rb"<(?!(?:\w{1,20}:)?(?:c|v|f|t|is|si|row)[\s/>])[A-Za-z_]")
_SHEET = re.compile(rb"[<:]sheet\s")
_NO_CELLS = re.compile(
    r"/(charts|chartsheets|drawings|media|embeddings|pivot\w+|printerSettings)/|/(calcChain|comments)"
)
_MERGED_DOWN = re.compile(rb'[<:]mergeCell ref="([A-Z]{1,3})(\d{1,7}):\1(\d{1,7})"')
_TOO_MUCH = "The workbook holds too much besides the table: copy the table to a new one."


def read_sheets(
    data: bytes, most_unpacked: int, give_way: GiveWay
) -> tuple[dict[str, Sheet], list[str]]:
    """The visible sheets by name, and notes. A formula gives its saved result, or else its text."""
    try:
        with warnings.catch_warnings(action="ignore", category=UserWarning):
            parts, notes = dialects.standardised(_unpacked(data, most_unpacked))
            return _load(parts, _SPARE_VISITS + most_unpacked // 4, give_way), notes
    except InputError:
        raise
    except Exception:  # On a damaged file, openpyxl lets through whatever its parsers raise.
        raise InputError(
            "This file is damaged, or is not an .xlsx workbook: save the table as CSV or .xlsx."
        ) from None


def _unpacked(data: bytes, most_bytes: int) -> dict[str, bytes]:
    """The parts that the cells may need. None is inflated beyond the size that it states."""
    parts, markup = {}, bytearray()
    with zipfile.ZipFile(io.BytesIO(data)) as packed:
        needed = [part for part in packed.infolist() if not _NO_CELLS.search(part.filename)]
        if sum(part.file_size for part in needed) > most_bytes:
            raise InputError(
                f"The workbook unpacks to more than the limit of {megabytes(most_bytes)}: "
                "save the table as CSV."
            )
        if len(needed) > _MOST_PARTS:
            raise InputError(_TOO_MUCH)
        for part in needed:
            if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise zipfile.BadZipFile
            with packed.open(part) as stream:
                content = parts[part.filename] = stream.read(part.file_size)
            markup += content.replace(b"\0", b"")  # XML may be in UTF-16.
    if b"<!ENTITY" in markup:  # No spreadsheet writes one, and they can expand without end.
        raise zipfile.BadZipFile
    if len(_TAG.findall(markup)) > _MOST_TAGS or len(_SHEET.findall(markup)) > _MOST_SHEETS:
        raise InputError(_TOO_MUCH)
    return parts


class _Metered(io.BytesIO):
    """Can be read only a few times over. Any number of sheets could name the same large part."""

    def __init__(self, parts: dict[str, bytes], give_way: GiveWay) -> None:
        with zipfile.ZipFile(plain := io.BytesIO(), "w") as archive:
            for name, content in parts.items():
                archive.writestr(name, content)
        super().__init__(plain.getvalue())
        self._allowance, self._give_way = 3 * plain.tell(), give_way

    def read(self, size: int | None = -1) -> bytes:
        self._give_way()
        chunk = super().read(size)
        self._allowance -= len(chunk)
        if self._allowance < 0:
            raise zipfile.BadZipFile
        return chunk


def _load(parts: dict[str, bytes], most_visits: int, give_way: GiveWay) -> dict[str, Sheet]:
    """A visit is a row, a cell or a letter, empty rows and cells included."""
    import openpyxl  # Slow to import, and seldom needed.

    book = openpyxl.load_workbook(
        _Metered(parts, give_way), read_only=True, data_only=True, keep_links=False
    )
    sheets: dict[str, Sheet] = {}
    visits = 0
    for sheet in book.worksheets:
        if sheet.sheet_state != "visible":
            continue
        sheet.reset_dimensions()  # Some programs state a wrong size.
        rows = sheets[sheet.title] = {}
        for number, values in enumerate(sheet.values, start=1):
            visits += 1
            if values:
                cells = ["" if value is None else _text(value) for value in values]
                visits += len(cells) + sum(map(len, cells))
                if any(cells):
                    rows[number] = cells
            if visits > most_visits:
                raise InputError(_TOO_MUCH)
        # When it only reads, openpyxl offers neither the merged cells nor the sheet's own part.
        _fill_merged(rows, parts[sheet._worksheet_path])
    return sheets


def _fill_merged(rows: Sheet, markup: bytes) -> None:
    """A name that is merged down its rows holds for each of them.

    So does a number if its column is mostly merged, as years may be. A lone count is not repeated.
    """
    from openpyxl.utils import column_index_from_string

    spans, numbers = collections.defaultdict(list), list(rows)
    for letters, first, last in _MERGED_DOWN.findall(markup):
        spans[column_index_from_string(letters.decode()) - 1].append((int(first), int(last)))
    for j, merged in spans.items():
        is_rule, done = 2 * sum(last + 1 - first for first, last in merged) > len(rows), 0
        for first, last in sorted(merged):
            top = rows.get(first, [])[j : j + 1]
            if first > done and top and (is_rule or any(map(str.isalpha, top[0]))):
                for number in numbers[bisect.bisect(numbers, first) : bisect.bisect(numbers, last)]:
                    if j < len(rows[number]):
                        rows[number][j] = top[0]
                done = last


def _text(value: object) -> str:
    return exact(value) if isinstance(value, float) else dialects.unescaped(str(value))
