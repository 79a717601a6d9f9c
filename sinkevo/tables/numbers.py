"""Counts as people write them: with either decimal mark, with thousands marked, or missing."""

import math
import re
from collections.abc import Collection

from sinkevo._errors import quoted
from sinkevo.tables.question import Question
from sinkevo.tables.spreadsheet import FULL_WIDTH

_MISSING = re.compile(
    r"|[.?*_/]|[-–—−]+|#?n[./]?[ad]\.?|<na>|nan|null|none|missing|no data|not counted|unknown"
    r"|\\n|#nv|#n/b|k\.a\.",
    re.IGNORECASE,
)
_PLAIN = FULL_WIDTH | dict.fromkeys(map(ord, "−–‐‑"), ord("-"))
_SPACED = re.compile(r"[+-]?\d{1,3}([ '’]\d{3})+([.,]\d+)?", re.ASCII)
_NUMBER = {  # By decimal mark.
    mark: re.compile(
        rf"[+-]?((\d+|[1-9]\d{{0,2}}(\{other}\d\d\d?)*\{other}\d{{3}})(\{mark}\d*)?|\{mark}\d+)"
        r"([eE][+-]?\d{1,3})?",
        re.ASCII,
    )
    for mark, other in (".,", ",.")
}
_LONGEST = 40
MARKS = {"point": ".", "comma": ","}


def is_missing(cell: str) -> bool:
    return bool(_MISSING.fullmatch(cell))


def is_numeral(cell: str) -> bool:
    """Whether it is a number with one decimal mark or the other."""
    return either_number(cell) is not None


def either_number(cell: str) -> float | None:
    """For a glance at a column, before its decimal mark is settled."""
    value = number(cell, ".")
    return number(cell, ",") if value is None else value


def number(cell: str, mark: str) -> float | None:
    """The value of a cell whose decimal mark is `mark`; None if it is no such number."""
    text = cell[: _LONGEST + 1].translate(_PLAIN).removeprefix("'")
    if _SPACED.fullmatch(text):
        text = re.sub("[ '’]", "", text)
    if len(text) > _LONGEST or not _NUMBER[mark].fullmatch(text):
        return None
    value = float(text.replace("," if mark == "." else ".", "").replace(",", "."))
    return value if math.isfinite(value) else None


def decimal_mark(cells: Collection[str]) -> str:
    """The mark that reads most of these distinct cells. Asks if all are like "1,250"."""
    marked = [cell for cell in cells if "," in cell or "." in cell]
    readings = {cell: (number(cell, "."), number(cell, ",")) for cell in marked}
    points = sum(comma is None and point is not None for point, comma in readings.values())
    commas = sum(point is None and comma is not None for point, comma in readings.values())
    doubtful = [cell for cell, (point, comma) in readings.items() if point != comma]
    if points or commas or not doubtful:
        return "," if commas > points else "."
    cell = doubtful[0]
    unmarked = (other for other in cells if other not in readings)
    if "," not in cell and not any((number(other, ".") or 0) >= 10 for other in unmarked):
        return "."  # Such as logarithms to three places. As thousands they would grow alike.
    point, comma = (f"{value:g}" for value in readings[cell])
    raise Question(
        f"Does {quoted(cell)} mean {point} or {comma}?",
        "decimal_mark",
        f"Set decimal_mark to point for {point}, or to comma for {comma}.",
        {point: {"decimal_mark": "point"}, comma: {"decimal_mark": "comma"}},
    )
