"""Which columns of a table hold the dates, the sites and the counts. See docs/census.md."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from sinkevo._errors import InputError, quoted
from sinkevo.tables import labels, site_columns, species
from sinkevo.tables.dates import is_calendar_date, is_date
from sinkevo.tables.headings import dates_across, is_vague, is_weather, names_a_measure
from sinkevo.tables.question import MOST_ANSWERS, Question
from sinkevo.tables.sheet import Sheet, line_of, listed, mostly, split_line

LAYOUTS = {
    "down": "a column for each site",
    "across": "a row for each site",
    "long": "a row for each count",
    "animals": "a row for each animal",
}


@dataclass(frozen=True, kw_only=True)
class Columns:
    """What the user has said about the columns. Whatever is blank is read from the table."""

    layout: str = ""
    date_column: str = ""
    site_column: str = ""
    count_column: str = ""
    species_column: str = ""
    sites: str = ""  # Those to use, as a line of CSV. In the layout "down" they are columns.
    species: str = ""
    only: str = ""  # The labels of the rows to use, as a line of CSV: "measure=nests,sex=F".


@dataclass
class Layout:
    """Columns by their number from 0. It is filled in as far as the table and the user say."""

    kind: str = ""
    date: int | None = None
    site: int | None = None
    species: Sequence[int] = ()  # The genus may have a column of its own.
    counts: Sequence[int] = ()
    only: Mapping[int, str] = field(default_factory=dict)

    @property
    def keys(self) -> list[int]:
        """The columns that say what a row is about."""
        return [j for j in (self.date, self.site, *self.species, *self.only) if j is not None]

    def named(self, sheet: Sheet) -> Columns:
        def name(j: int | None) -> str:
            return "" if j is None else sheet.names[j]

        return Columns(
            layout=self.kind,
            date_column=name(self.date),
            site_column=name(self.site),
            count_column=name(self.counts[0]) if self.kind == "long" and self.counts else "",
            species_column=name(self.species[-1]) if self.species else "",
            sites=line_of([*map(name, self.counts)]) if self.kind == "down" else "",
        )

    def guessed(self, sheet: Sheet, given: Columns) -> list[str]:
        """In words, each column whose job neither its heading nor the user has stated."""
        found, jobs = self.named(sheet), {"date": "dates", "site": "sites", "count": "counts"}
        return [
            f"{quoted(name)} for the {what}"
            for job, what in jobs.items()
            if (name := getattr(found, f"{job}_column"))
            and not getattr(given, f"{job}_column")
            and sheet.roles[sheet.names.index(name)].replace("year", "date") != job
        ]

    def unused(self, sheet: Sheet) -> list[int]:
        used = {*self.keys, *self.counts}
        return [j for j in range(len(sheet.names)) if j not in used]

    def passed_over(self, sheet: Sheet, given: Columns) -> list[int]:
        """Other columns that could hold the counts, if theirs was a guess."""
        if self.kind != "long" or given.count_column or sheet.top is None:
            return []
        if sheet.roles[self.counts[0]] == "count" and not is_vague(sheet.header[self.counts[0]]):
            return []
        others = [j for j in self.unused(sheet) if sheet.roles[j] != "record"]
        others = [j for j in others if not is_weather(sheet.header[j])]
        return [j for j in others if sheet.is_numeric(j) and _varies(self, sheet, j)]


def fill(layout: Layout, sheet: Sheet, given: Columns) -> None:
    """Raises a Question at the first thing that neither the table nor the user settles."""
    date, site, count = (
        sheet.find(name, job) if (name := getattr(given, job)) else None
        for job in ("date_column", "site_column", "count_column")
    )
    sites = _given_site_columns(sheet, given)
    layout.only = labels.parse(sheet, given.only)
    taken = (date, site, count, *sites, *layout.only)
    free = [j for j in range(len(sheet.names)) if j not in taken]

    layout.kind = given.layout or ("down" if sites else "long" if count is not None else "")
    layout.date = _first(date, _date_column(sheet, free, headed=bool(dates_across(sheet.header))))
    free = [j for j in free if j != layout.date]
    if layout.date is not None and not _repeats(sheet.column(layout.date)):
        site_columns.reconsider_codes(sheet, free)
    layout.species = _species_columns(sheet, free, given)
    free = [j for j in free if j not in layout.species]
    if layout.kind == "across" or (not layout.kind and layout.date is None and _is_across(sheet)):
        return _fill_across(layout, sheet, site)
    if layout.date is None:
        dated = [j for j in free if mostly(is_date, sheet.sample(j))]
        raise _which(sheet, "holds the year or the date", "date_column", dated, free)
    if layout.kind != "down":
        layout.site = site if site is not None else _site_column(layout, sheet, free)
    if layout.site is None:
        layout.kind, layout.counts = "down", list(dict.fromkeys(sites))
        if not sites:
            for name in split_line(given.sites):
                sheet.find(name, "sites")
            columns, layout.counts = site_columns.candidates(sheet, layout.date, free)
            site_columns.check(sheet, columns, layout.counts)
            layout.counts = columns
    elif layout.kind != "animals":
        count = _count_column(layout, sheet, free) if count is None else count
        layout.kind, layout.counts = ("animals", []) if count is None else ("long", [count])
    used = [*layout.keys, *layout.counts]
    if twice := [j for j in used if used.count(j) > 1]:
        raise InputError(f"The column {quoted(sheet.names[twice[0]])} is chosen for two things.")


def _given_site_columns(sheet: Sheet, given: Columns) -> list[int]:
    """None if `sites` names no columns, as it may then name sites in a column."""
    try:
        found = [sheet.find(name, "sites") for name in split_line(given.sites)]
    except InputError:
        return []
    return found if given.layout in ("", "down") else []


def _species_columns(sheet: Sheet, free: list[int], given: Columns) -> list[int]:
    if given.species_column == species.NONE and species.NONE not in sheet.names:
        sheet.roles = ["" if role in ("species", "genus") else role for role in sheet.roles]
        return []
    if given.species_column:
        return species.with_genus(sheet, sheet.find(given.species_column, "species_column"), free)
    return species.columns_of(sheet, free, given.species)


def _first(*columns: int | None) -> int | None:
    return next((j for j in columns if j is not None), None)


def _repeats(*columns: Sequence[str]) -> bool:
    """Whether these cells recur as a rule, rather than by a slip."""
    return len(set(zip(*columns, strict=True))) <= 0.75 * len(columns[0])


def _varies(layout: Layout, sheet: Sheet, j: int) -> bool:
    """Within a site, as counts do and a site's size or height does not."""
    assert layout.site is not None
    sites = sheet.column(layout.site)
    return len(set(zip(sites, sheet.column(j), strict=True))) > 1.5 * len(set(sites))


def _which(
    sheet: Sheet, what: str, job: str, likely: Sequence[int], others: Sequence[int],
    otherwise: str = "",
) -> Question:  # fmt: skip
    """Offers the `others` after the `likely`. `otherwise` is a layout that has no such column."""
    names = [sheet.names[j] for j in dict.fromkeys([*likely, *others]) if sheet.sample(j)]
    answers = {name: {job: name} for name in names[:MOST_ANSWERS]}
    how = f"Set {job} to one of {listed(names or sheet.names)}."
    if otherwise:
        answers[f"None: there is {LAYOUTS[otherwise]}"] = {"layout": otherwise}
        how += f" If there is {LAYOUTS[otherwise]}, set layout to {otherwise}."
    return Question(f"Which column {what}?", job, how, answers)


def _date_column(sheet: Sheet, free: list[int], *, headed: bool) -> int | None:
    """`headed` says that dates stand in the header, so that only a heading can overrule them."""
    for role in ("year", "date"):
        for j in free:
            if sheet.roles[j] == role and mostly(is_date, sheet.sample(j)):
                return j if not headed or mostly(is_calendar_date, sheet.sample(j)) else None
    if headed:
        return None
    leading = [j for j in free if sheet.sample(j)][:3]
    dated = [j for j in leading if mostly(is_calendar_date, sheet.sample(j))]
    if sheet.top is not None:
        # A column of dates that cannot be read is still chosen, so that its fault is named.
        named = [j for j in free if sheet.roles[j] in ("year", "date")]
        return _first(*named, *(j for j in dated if sheet.roles[j] in ("", "record")))
    is_long = len(leading) == 3 and _repeats(sheet.column(leading[0]))
    return _first(*(j for j in dated if j in leading[:2]), leading[1] if is_long else None)


def _is_across(sheet: Sheet) -> bool:
    """Under years, or under a heading such as “site” and then the numbers of a study's years."""
    numbered = sheet.roles[0] == "site" and all(map(is_date, sheet.header[1:]))
    return numbered or bool(dates_across(sheet.header))


def _fill_across(layout: Layout, sheet: Sheet, site: int | None) -> None:
    layout.kind, layout.date = "across", None
    dated = dates_across(sheet.header) or [j for j, c in enumerate(sheet.header) if is_date(c)]
    if not dated:
        raise InputError("With a row for each site, the header must hold the years.", "layout")
    layout.counts = dated
    others = [j for j in range(len(sheet.names)) if j not in dated and j not in layout.keys]
    for j in others:
        if (
            dated[0] < j < dated[-1]
            and sheet.sample(j)
            and sheet.is_numeric(j)
            and not site_columns.is_total(sheet, j)
        ):
            raise InputError(
                f"The heading {quoted(sheet.names[j])} stands among years, and is none."
            )
    named = [j for j in others if sheet.roles[j] == "site"]
    worded = [j for j in others if not sheet.is_numeric(j) and sheet.roles[j] != "record"]
    choices = named or worded or [j for j in others if j < dated[0] and sheet.sample(j)]
    distinct = [j for j in choices if not _repeats(sheet.column(j))]
    if site is None and len(choices := distinct or choices) > 1:
        raise _which(sheet, "names the sites", "site_column", choices, others)
    layout.site = _first(site, *choices)


def _site_column(layout: Layout, sheet: Sheet, free: list[int]) -> int | None:
    """None for a table with a column for each site, whose headings may be “Island” or “Pond”."""
    keys = list(map(sheet.column, layout.keys))
    is_long = bool(layout.kind) or _repeats(*keys)
    choices = [
        j
        for j in free
        if sheet.roles[j] == "site"
        and (
            is_long
            or not sheet.is_numeric(j)
            or ("count" in sheet.roles and _repeats(sheet.column(j)))
        )
    ]
    if not choices and is_long:
        unknown = [
            j
            for j in free
            if (sheet.roles[j] in ("", "area") or sheet.header[j].lower() == "id")
            and sheet.sample(j)
            and _repeats(sheet.column(j))
            and not all(map(names_a_measure, set(sheet.sample(j))))
        ]
        if sheet.top is None:  # The order of the program TRIM: site, time, count.
            return _first(*unknown)
        choices = [j for j in unknown if not sheet.is_numeric(j)]
        # A site has one row for each date; of several such columns, “area” may name a region.
        choices = [j for j in choices if not _repeats(*keys, sheet.column(j))] or choices
        choices = [j for j in choices if sheet.roles[j] != "area"] or choices
        if not choices and (unknown or layout.kind):
            otherwise = "" if layout.kind else "down"
            raise _which(sheet, "names the sites", "site_column", unknown, free, otherwise)
    if len(choices) > 1:
        raise _which(sheet, "names the sites", "site_column", choices, free)
    return _first(*choices)


def _count_column(layout: Layout, sheet: Sheet, free: list[int]) -> int | None:
    """None if each row is one animal."""
    assert layout.site is not None
    free = [j for j in free if j != layout.site and sheet.sample(j)]
    named = [j for j in free if sheet.roles[j] == "count"]
    numeric = [j for j in free if sheet.is_numeric(j) and not sheet.is_row_numbers(j)]
    unknown = [j for j in numeric if sheet.roles[j] in ("", "site")]
    if sheet.top is None and unknown:
        return unknown[0]
    may_be_animals = not layout.kind and not named and _repeats(*map(sheet.column, layout.keys))
    if may_be_animals and not unknown:
        return None
    likely = named or unknown
    if len(likely) == 1 and not may_be_animals:
        rivals = [j for j in numeric if j != likely[0] and _rivals(layout, sheet, j, likely[0])]
        if not rivals:
            return likely[0]
        likely = [*rivals, *likely]
    otherwise = "animals" if may_be_animals or sheet.roles[layout.site] == "site" else "down"
    otherwise = "" if layout.kind or named else otherwise
    raise _which(sheet, "holds the counts", "count_column", likely, numeric, otherwise)


def _rivals(layout: Layout, sheet: Sheet, j: int, best: int) -> bool:
    """Whether column `j` could as well hold the counts as `best`, which its heading favours."""
    heading, named = sheet.header[best], sheet.roles[best] == "count"
    if names_a_measure(heading) or (named and not is_vague(heading)):
        return False
    if sheet.roles[j] == "record" or not _varies(layout, sheet, j):
        return False
    if not named:
        return sheet.roles[j] == "area" or not _varies(layout, sheet, best)
    if sheet.roles[j] == "covariate" or mostly(site_columns.is_fraction, sheet.sample(j)):
        return False
    # Effort takes few values.
    variety, least = len(set(sheet.sample(j))), 2 * len(set(sheet.sample(best)))
    return variety >= least or names_a_measure(sheet.header[j])
