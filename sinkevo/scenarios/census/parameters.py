"""The table of counts, and all that the user can say about how to read it."""

import contextlib
import functools
from collections.abc import Mapping
from dataclasses import dataclass, field, fields

from sinkevo._errors import InputError, unknown
from sinkevo._numerals import exact, read_number
from sinkevo.declaration import Number, Parameter, Rule, Switch, Values
from sinkevo.declaration.table import Table, Upload
from sinkevo.scenarios.census.examples import EXAMPLES
from sinkevo.tables import counts
from sinkevo.tables.counts import Choices
from sinkevo.tables.dates import ORDERS
from sinkevo.tables.layout import LAYOUTS
from sinkevo.tables.limits import GiveWay, carry_on
from sinkevo.tables.queries import REPEATS
from sinkevo.tables.question import Question
from sinkevo.tables.spreadsheet import check_size, is_file_name

_LONGEST_WORDS = 40_000  # Enough for the headings of all sites.
_MOST_CODES, _LARGEST_CODE = 5, 1e9


@dataclass(frozen=True, kw_only=True)
class CountsParameter(Table):
    """Its value is the file's text, unread: how to read it depends on the other parameters."""

    limits = counts.LIMITS
    kind = "counts"

    def from_file(self, data: bytes, give_way: GiveWay = carry_on) -> tuple[str, list[str]]:
        return counts.text_of(data, give_way)

    def parse(self, given: object) -> Upload:
        if isinstance(given, Upload):
            return given
        if is_file_name(given):
            raise InputError("For table, give the text in the file, not its name.", self.name)
        if not isinstance(given, str) or len(given.strip()[:100_000].splitlines()) < 2:
            raise self.refusal(given)
        check_size(given, self.limits)
        return Upload.of(given)

    def text(self, value: Upload) -> str:
        return value.fetch()

    def shown(self, value: Upload) -> str:
        example = _EXAMPLE_NAMES.get(value.handle)
        return f"example “{example}”" if example else f"file {value.handle[-4:]}"

    def allowed(self) -> str:
        return "CSV text with counts by year and site, under a header such as year,north,south"


@dataclass(frozen=True, kw_only=True)
class Answer(Switch):
    """A switch that may be left open, as None."""

    def parse(self, given: object) -> bool | None:  # type: ignore[override]
        unsaid = given is None or (isinstance(given, str) and not given.strip())
        return None if unsaid else super().parse(given)

    def text(self, value: bool | None) -> str:
        return "" if value is None else super().text(value)

    def allowed(self) -> str:
        return "on or off, or blank to be asked"


@dataclass(frozen=True, kw_only=True)
class Words(Parameter):
    """A name from the table or one of `options`. Blank leaves it to be read, or asked."""

    default: str = ""
    control: bool = False  # The dialog "How the table was read" has them all.
    options: Mapping[str, str] = field(default_factory=dict)

    kind = "text"

    def parse(self, given: object) -> str:
        if isinstance(given, int) and not isinstance(given, bool) and abs(given) < _LARGEST_CODE:
            given = str(given)
        if not isinstance(given, str) or len(given) > _LONGEST_WORDS:
            raise self.refusal(given)
        words = " ".join(given.split())
        if words and self.options and words not in self.options:
            raise unknown(self.name, words, self.options, self.name)
        return words

    def text(self, value: str) -> str:
        return value

    def allowed(self) -> str:
        return "one of " + ", ".join(self.options) if self.options else "text, as in the table"


@dataclass(frozen=True, kw_only=True)
class Codes(Words):
    def parse(self, given: object) -> str:
        text = super().parse(exact(given) if isinstance(given, float) else given).lower()
        if text in ("", "none"):
            return text
        with contextlib.suppress(ValueError):
            codes = [read_number(code) for code in text.replace(", ", " ").split()]
            if len(codes) <= _MOST_CODES and max(map(abs, codes)) <= _LARGEST_CODE:
                return " ".join(map(exact, codes))
        raise self.refusal(given)

    def allowed(self) -> str:
        return f"up to {_MOST_CODES} numbers, such as 999 or -1, or none"


_EXAMPLE_NAMES = {Upload.of(text).handle: name for name, text in EXAMPLES.items()}

TABLE = CountsParameter(name="table", meaning="Your counts", default=EXAMPLES["four"])
SHRINK = Number(
    name="shrink",
    meaning="Treat the sites as independent",
    unit="0 keeps the good and bad years that they shared, 1 puts those down to chance",
    default=0,
    slider=(0, 1),
    limits=(0, 1),
)
READING = (
    Words(name="layout", meaning="The table has", options=LAYOUTS),
    Words(name="date_column", meaning="Column of years or dates"),
    Words(name="site_column", meaning="Column of sites"),
    Words(name="count_column", meaning="Column of counts"),
    Words(name="sites", meaning="Sites to use", unit="headings or names, separated by commas"),
    Words(name="species_column", meaning="Column of species", unit="or none"),
    Words(name="species", meaning="Species"),
    Words(name="only", meaning="Rows to use", unit="as in measure=nests, or measure=* for all"),
    Answer(name="logged", meaning="The values are natural logarithms", default=None, control=False),
    Codes(name="missing", meaning="Code for a missing count"),
    Words(name="repeats", meaning="Two counts for a site and year", options=REPEATS),
    Words(name="date_order", meaning="Order in dates", options={one: one for one in ORDERS}),
    Words(
        name="decimal_mark", meaning="Decimal mark", options={"point": "point", "comma": "comma"}
    ),
)


def choices(p: Values) -> Choices:
    return Choices(**{one.name: p[one.name] for one in fields(Choices)})


@functools.lru_cache(maxsize=16)
def _check(table: Upload, given: Choices) -> None:
    try:
        counts.Reader(table.fetch(), given).read()
    except Question:
        pass
    except InputError as error:
        if error._fields:
            raise


def _unknown_name(p: Values) -> None:
    """So that a link with a wrong column or species opens without it, and says so.

    Other tables are too large for a link, and are checked when they are read.
    """
    if not p["table"].large or p["table"].handle in _EXAMPLE_NAMES:
        _check(p["table"], choices(p))


NAMES_FIT = Rule(("table", *(parameter.name for parameter in READING)), _unknown_name)
