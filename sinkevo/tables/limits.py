"""How large a table may be. Each kind of table states its own limits."""

from collections.abc import Callable
from dataclasses import dataclass

GiveWay = Callable[[], None]  # A slow reader calls it often, so that a server can let others go.


@dataclass(frozen=True, kw_only=True)
class Limits:
    most_bytes: int
    most_unpacked: int  # Bytes of a workbook, once unzipped.
    most_columns: int
    most_rows: int  # That hold anything.
    last_row: int  # Empty rows included.
    too_long: str  # The refusal of more rows.
    too_wide: str = ""  # Follows the refusal of more columns.


def carry_on() -> None:
    """The GiveWay of a reader that nobody waits behind."""


def megabytes(size: int) -> str:
    return f"{size / 1e6:.0f} MB"
