"""Which columns are sites, in a table that has a column for each."""

from collections.abc import Sequence

from sinkevo._errors import InputError, quoted
from sinkevo.tables.headings import bound, names_a_measure
from sinkevo.tables.numbers import either_number, number
from sinkevo.tables.question import MOST_ANSWERS, Question
from sinkevo.tables.sheet import Sheet, line_of, listed, mostly
from sinkevo.tables.spreadsheet import TOTAL

_LONGEST_CODE = 3  # Letters in a heading that may be a site's code, as MO, ID and SP are.
_LARGEST = {"mo": 12, "dy": 366, "day": 366}


def reconsider_codes(sheet: Sheet, columns: Sequence[int]) -> None:
    """Let the cells overrule a short heading, where each date has one row.

    It names a site if it is spelt like the other sites and its cells do not suit what it says.
    With just one of those signs its role is "doubtful", and the user is asked.
    """
    numeric = [j for j in columns if sheet.header[j].isalpha() and sheet.is_numeric(j)]
    codes = [j for j in numeric if len(sheet.header[j]) <= _LONGEST_CODE and sheet.sample(j)]
    shapes = {_shape(sheet.header[j]) for j in codes if not sheet.roles[j]}
    for j in codes:
        alike = _shape(sheet.header[j]) in shapes
        if sheet.roles[j] in ("record", "species") and not sheet.is_row_numbers(j):
            signs = alike + (not _suits_its_heading(sheet, j))
            sheet.roles[j] = (sheet.roles[j], "doubtful", "")[signs]
        elif sheet.roles[j] in ("count", "covariate") and alike and sheet.header[j].isupper():
            sheet.roles[j] = ""


def _shape(heading: str) -> tuple[int, bool, bool]:
    return len(heading), heading.isupper(), heading.islower()


def _suits_its_heading(sheet: Sheet, j: int) -> bool:
    values = [value for cell in sheet.sample(j) if (value := either_number(cell)) is not None]
    if largest := _LARGEST.get(sheet.header[j].lower()):
        return all(1 <= value <= largest for value in values)
    return len(set(values)) == 1 or (sheet.roles[j] == "record" and values == sorted(set(values)))


def is_total(sheet: Sheet, j: int) -> bool:
    return bool(TOTAL.fullmatch(sheet.header[j]) or sheet.header[j].lower().startswith("total "))


def _is_index(sheet: Sheet, j: int) -> bool:
    return sheet.header[j].lower() == "index" and not sheet.is_row_numbers(j)


def candidates(sheet: Sheet, date: int, free: Sequence[int]) -> tuple[list[int], list[int]]:
    """The columns of numbers that could be sites, and those of them that look it."""
    columns = [
        j
        for j in free
        if sheet.is_numeric(j)
        and (sheet.roles[j] not in ("record", "year", "date", "species") or _is_index(sheet, j))
        and (sheet.header[j] or (sheet.sample(j) and (sheet.top is None or j > date)))
        and not (j < date and sheet.is_row_numbers(j))
    ]
    plain = [
        j
        for j in columns
        if sheet.sample(j)
        and sheet.roles[j] not in ("covariate", "area", "doubtful")
        and (sheet.header[j] or sheet.top is None)
    ]
    wholes = [j for j in columns if is_total(sheet, j) or _is_index(sheet, j)]
    parts = [j for j in plain if j not in wholes]
    # A total or an index may be all there is, or all but the ends of its interval.
    if any(bound(sheet.header[j]) not in ((-1, ""), (1, "")) for j in parts):
        columns, plain = [j for j in columns if j not in wholes], parts
    if not columns:
        raise InputError("The table has dates, but no column of counts.")
    plain = [j for j in plain if sheet.roles[j] == "count"] or plain
    return columns, [j for j in plain if not mostly(is_fraction, sheet.sample(j))] or plain


def check(sheet: Sheet, columns: Sequence[int], likely: Sequence[int]) -> None:
    """Asks unless all the columns look like one kind of thing."""
    odd = [sheet.names[j] for j in columns if sheet.sample(j) and j not in likely]
    measures = [sheet.names[j] for j in likely if names_a_measure(sheet.header[j])]
    if odd:
        why = f"Some, such as {quoted(odd[0])}, look like something else."
    elif len(measures) > 1:
        why = f"{listed(measures)} look like different measures."
    else:
        return
    raise which([sheet.names[j] for j in columns], [sheet.names[j] for j in likely], why)


def which(names: Sequence[str], likely: Sequence[str], why: str) -> Question:
    singles = list(dict.fromkeys([*likely, *names])) if len(likely) <= 3 else []
    answers = {listed(likely): likely} if 1 < len(likely) < len(names) else {}
    answers |= {f"Only {name}": [name] for name in singles[:MOST_ANSWERS]}
    if len(names) > 1:
        answers[f"All {len(names)} columns"] = names
    return Question(
        f"Which columns are counts of one species, each at one site? {why}",
        "sites",
        f"Set sites to their headings, as in {quoted(line_of((likely or names)[:2]))}.",
        {label: {"sites": line_of(chosen)} for label, chosen in answers.items()},
    )


def is_fraction(cell: str) -> bool:
    """Under both decimal marks, if both can read it."""
    values = [value for mark in ".," if (value := number(cell, mark)) is not None]
    return bool(values) and all(value % 1 for value in values)
