"""What the headings of a table of counts say, and which row holds them."""

import itertools
import re
from collections.abc import Sequence

from sinkevo._errors import InputError
from sinkevo.tables.dates import is_calendar_date, year_of
from sinkevo.tables.limits import Limits
from sinkevo.tables.numbers import is_missing, is_numeral
from sinkevo.tables.spreadsheet import MOST_TITLE_LINES, HeaderScore, Rows, split, unpack

_OF = r"( (id|name|code|no|nr|num|number))?"
_WEATHER = r"temp|temperature|precip\w*|rain|rainfall|snow|wind|weather"
# Tried in order, on a heading in lower case with spaces between its words.
_ROLES = {
    "year": r"((survey|census|sample|sampling|obs|calendar) )?"
    r"(years?|yr|yyyy|time|jahr|jaar|ann[ée]e|a[ñn]o|anno|rok|år|год|年|年度)",
    "date": r"((survey|census|sample|sampling|obs|observation|event|visit) ?)?(date|datum|fecha)"
    r"|date ?time|timestamp",
    "site": r"(sites?|plots?|patch|location|locality|station|colony|transect|route|population"
    r"|quadrat|island|pond|lake|standort|gebiet|sitio)" + _OF + r"|(site|plot|location)(id|name)",
    "count": r"((total|mean|max|individual) ?)?(counts?|abundance|number|individuals|pairs|density"
    r"|anzahl|aantal|effectif)|(log|ln) (count|n|abundance)|n|pop(ulation)? size"
    r"|number of (?!(visits|observers|days|hours)$).*",
    "species": r"(species|taxon|sp|spp|art|espèce|especie)" + _OF + r"|binomial"
    r"|(scientific|common|latin|vernacular) ?name",
    "genus": r"genus",
    # These say when or what was recorded, and so hold no counts.
    "record": r"months?|mo|day|dy|season|period|id|index|row|unnamed.*"
    r"|(number of )?(visits?|observers?)|notes?|comments?|remarks?"
    r"|(record|tag|ring|obs|row|animal|sample)" + _OF,
    # This may be a colony's size, a site's size, or a site's name.
    "area": r"(?!.*(surveyed|searched|sampled))(.* )?area( .*)?",
    # These may be weather, effort or a measurement, or a site that is named after it.
    "covariate": rf"(.* )?({_WEATHER}|effort|hours|area"
    r"|elevation|altitude|depth|se|sd|length|weight|mass|wgt|latitude|longitude)( .*)?"
    r"|number of days|lat|lon|long|stake|week|sex|age|stage",
}
_PATTERNS = {role: re.compile(pattern) for role, pattern in _ROLES.items()}
_MEASURE = re.compile(
    r"((number of|breeding|occupied|active|adult) )?(nests|pairs|individuals|territories|chicks"
    r"|eggs|fledglings|young|pups|calves|larvae|juveniles|adults|males|females|seedlings)s?"
    r"|nest|pair|chick|egg|juvenile|adult|male|female|density|biomass"
)
_VAGUE = re.compile(r"n|number( of .*)?")
_SUMMARY = re.compile(
    r"\b(totals?|subtotals?|sum|summe|gesamt|overall|combined|mean|average|median)\b"
    r"|^all( (sites|plots|colonies|areas|years))?$"
)
_BOUNDS = {
    -1: re.compile(r"\b(lower|low|lo|lwr|min|minimum|lcl|lci|l9[05]|q0?5|q025|q?2 5)(\b|\d+)"),
    1: re.compile(r"\b(upper|high|hi|upr|max|maximum|ucl|uci|u9[05]|q95|q975|q?97 5)(\b|\d+)"),
}
_STATISTIC = re.compile(r"\b(c[il]\d*|conf\w*|limit|bound|9[05]|est|estimate|mean|count|n)\b")
_TELLING = {"year", "date", "site", "count", "species"}
_FEWEST_DATES = 3  # In a header, for it to be taken as dates across.
_GLANCE = 20_000  # The bytes or characters that tell what kind of table a text holds.


def role(heading: str) -> str:
    """A key of `_ROLES`, or "" for a heading that says nothing, such as a site's name."""
    words = _words(heading)
    return next((name for name, pattern in _PATTERNS.items() if pattern.fullmatch(words)), "")


def names_a_measure(text: str) -> bool:
    """Whether it says what of a population was counted, as “nests” does."""
    return bool(_MEASURE.fullmatch(_words(text)))


def is_weather(heading: str) -> bool:
    return bool(re.search(rf"\b({_WEATHER})\b", _words(heading)))


def is_vague(heading: str) -> bool:
    """Whether it could count the effort as well as the animals, as “n” could."""
    return bool(_VAGUE.fullmatch(_words(heading))) and not names_a_measure(heading)


def sums_up(text: str) -> bool:
    """Whether it has a word such as “total”. So may a site's name: this is a hint only."""
    return bool(_SUMMARY.search(_words(text)))


def bound(heading: str) -> tuple[int, str]:
    """-1 or 1 if it could name an end of an interval, else 0; and what that would be of.

    “Ashholm lower CI” gives (-1, "ashholm"), and “Ashholm estimate” (0, "ashholm").
    """
    words = _words(re.sub(r"[][()]", " ", heading))
    side = next((side for side, pattern in _BOUNDS.items() if pattern.search(words)), 0)
    rest = _BOUNDS[side].sub("", words) if side else words
    return side, " ".join(_STATISTIC.sub("", rest).split())


def _words(text: str) -> str:
    bare = re.sub(r"\(.*?\)|\[.*?\]", "", text[:80].casefold())
    return re.sub(r"[\W_]+", " ", bare).strip()


def dates_across(header: Sequence[str]) -> list[int]:
    """The columns that dates head, if there are enough and no other numbers stand among them."""
    dated = [j for j, cell in enumerate(header) if is_calendar_date(cell)]
    numbers = {j for j, cell in enumerate(header) if is_numeral(cell)}
    return dated if len(dated) >= _FEWEST_DATES and numbers <= set(dated) else []


def header_score(cells: Sequence[str]) -> int:
    across = dates_across(cells)
    return len(_TELLING.intersection(map(role, cells))) + bool(across and across[0] > 0)


def is_comment(row: Sequence[str]) -> bool:
    """It starts with #, unless that opens the name of a site, as in "#4", with numbers after it."""
    if not row[0].startswith("#") or is_missing(row[0]):
        return False
    return bool(re.match(r"#($|[\s#])", row[0])) or not any(map(is_numeral, row[1:]))


def find_header(rows: Rows) -> int | None:
    """The row that names the columns, below any titles and comments; None if there is none."""
    top = [i for i in range(min(len(rows), 50 * MOST_TITLE_LINES)) if rows[i]]
    top = top[: 2 * MOST_TITLE_LINES]
    widths = sorted(len(rows[i]) for i in top[len(top) // 2 :])
    usual = widths[len(widths) // 2] if widths else 0
    # R's write.table leaves out the heading over its row names.
    wide = [i for i in top if len(rows[i]) >= max(usual - 1, 2) and sum(map(bool, rows[i])) > 1]
    wide = wide or [i for i in top if len(rows[i]) > 1]

    def is_data(i: int) -> bool:
        numbers = any(is_numeral(cell) or is_calendar_date(cell) for cell in rows[i])
        return numbers and not is_comment(rows[i])

    # Titles may hold a number too, so the table starts where three rows running do.
    start = next((k for k in range(len(wide)) if all(map(is_data, wide[k : k + 3]))), len(wide))
    candidates = wide[: start + 3]
    best = max(
        candidates,
        key=lambda i: (header_score(rows[i]), not is_comment(rows[i]), len(rows[i]) >= usual, -i),
        default=None,
    )
    if best is not None and header_score(rows[best]) and _is_whole(rows[best], usual):
        return best
    if wide[start:] and _is_run_of_years(rows[wide[start]]):
        return wide[start]
    above = [i for i in wide[:start] if not is_comment(rows[i]) and not is_data(i)]
    if above:  # The last may be a row of units.
        return max(above[-2:], key=lambda i: (len(set(rows[i]) - {""}), i))
    return None


def _is_run_of_years(row: Sequence[str]) -> bool:
    """Counts in the thousands may each look like a year, but do not rise in such small steps."""
    years = [year_of(cell, "", winters=True) or 0 for cell in row]
    steps = [late - early for early, late in itertools.pairwise(years)]
    return len(dates_across(row)) == len(row) and all(0 < step <= 10 for step in steps)


def _is_whole(row: Sequence[str], usual: int) -> bool:
    return len(row) >= usual or not is_comment(row)


def suggests_counts(source: str | bytes, other: HeaderScore, limits: Limits) -> bool:
    """Whether the top of a file has a header with dates, and none of the `other` kind."""
    try:
        is_workbook = isinstance(source, bytes) and source.startswith(b"PK")
        content, _ = unpack(source if is_workbook else source[:_GLANCE], header_score, limits)
        if isinstance(content, str):
            content = split("\n".join(content.splitlines()[:MOST_TITLE_LINES]), limits)
    except InputError:
        return False
    top = find_header(content)
    if top is None or any(map(other, content[:MOST_TITLE_LINES])):
        return False
    return bool(dates_across(content[top]) or {"year", "date"} & set(map(role, content[top])))
