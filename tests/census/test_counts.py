"""Tables of counts as people save them give the same counts, one question, or a named fault."""

import datetime
import random

import numpy as np
import pytest

from sinkevo import InputError
from sinkevo.tables import counts
from sinkevo.tables.counts import Choices, Reader
from sinkevo.tables.question import Question
from sinkevo.tables.writing import as_workbook

YEARS = [1998, 1999, 2000, 2002, 2003]
SITES = {"Island": [120, 1340, 118, 150, 161], "old barn": [45, 38, None, 47, 40]}
TRUTH = np.array(list(SITES.values()), float)


def written(rows, separator=",", missing="NA"):
    return "\n".join(separator.join(missing if c is None else str(c) for c in row) for row in rows)


DOWN_ROWS = [["year", *SITES], *map(list, zip(YEARS, *SITES.values(), strict=True))]
LONG_ROWS = [["site", "year", "count"]]
LONG_ROWS += [[site, *pair] for site, row in SITES.items() for pair in zip(YEARS, row, strict=True)]
DOWN, LONG = written(DOWN_ROWS), written(LONG_ROWS)
ACROSS = written([["site", *YEARS], *([site, *row] for site, row in SITES.items())])
ANIMALS = written(
    [["year", "plot", "sex", "weight"]]
    + [[year, site, "F", 30] for site, year, count in LONG_ROWS[1:] for _ in range(count or 0)]
)


def beside(rows, heading, cell):
    """With one more column."""
    return written([[*row, cell if i else heading] for i, row in enumerate(rows)])


def dated(form):
    return written([["date", *SITES], *([form(row[0]), *row[1:]] for row in DOWN_ROWS[1:])])


def read(source, **choices):
    text = source if isinstance(source, str) else counts.text_of(source)[0]
    reader = Reader(text, Choices(**choices))
    return reader.read(), reader.notes


SAVED = {
    "down": DOWN,
    "across": ACROSS,
    "long": LONG,
    "animals": ANIMALS,
    "a workbook": as_workbook([["" if c is None else c for c in row] for row in LONG_ROWS]),
    "utf-16 and tabs": written(DOWN_ROWS, "\t").encode("utf-16"),
    "semicolons and thousands": written(DOWN_ROWS, ";").replace("1340", "1.340,0"),
    "spaced thousands": DOWN.replace("1340", "1\xa0340"),
    "spaces": written(LONG_ROWS, "  ").replace("old barn", '"old barn"'),
    "comments": '# Voles, "spring", 2026\n' + DOWN.replace("\n2000", "\n# flood, 12, 3\n2000"),
    "a commented header": "# " + DOWN,
    "titles and a source": f"Vole survey\nExported,2024\n\n{LONG}\n\nSource: the warden",
    "units": DOWN.replace("\n", "\n(AD),pairs,pairs\n", 1),
    "totals": beside(DOWN_ROWS, "Total", 7) + "\nSum,1,2,3",
    "a row of dashes": LONG.replace("\n", "\n,-,-\n", 1) + "\nNA,NA,NA",
    "unsorted": written([DOWN_ROWS[0], *DOWN_ROWS[:0:-1]]),
    "row numbers": written([[i or "", *row] for i, row in enumerate(DOWN_ROWS)]),
    "row numbers with no heading": written([[i, *row][not i :] for i, row in enumerate(DOWN_ROWS)]),
    "years as row names": DOWN.replace("year,", ""),
    "years under a blank": DOWN.replace("year", '""'),
    "R's years across": ACROSS.replace("site", '""')
    .replace(",199", ",X199")
    .replace(",200", ",X200"),
    "extra columns": written(
        [[*row, *(["wet", 3] if i else ["habitat", "rain"])] for i, row in enumerate(LONG_ROWS)]
    ),
    "other headings": LONG.replace("site,year,count", "Name,Jahr,Voles"),
    "slips in a name": LONG.replace("Island,1999", "island.,1999"),
    "one species": beside(LONG_ROWS, "species", "vole"),
    "a header twice": LONG.replace("\nold barn,1998", "\nsite,year,count\nold barn,1998"),
    "a zero": DOWN.replace("NA", "0"),
    **{f"missing as {word!r}": DOWN.replace("NA", word) for word in ("", ".", "-", "#N/A", "n.d.")},
    "iso dates": dated(lambda year: f"{year}-05-31 00:00:00"),
    "dotted dates": dated(lambda year: f"3.4.{year}"),
    "american dates": dated(lambda year: f"5/31/{year}"),
    "worded dates": dated(lambda year: f"31 May {year}"),
    "winters": dated(lambda year: f"{year}/{str(year + 1)[2:]}"),
}


@pytest.mark.parametrize("source", SAVED.values(), ids=SAVED)
def test_saved_forms_give_the_same_counts(source):
    found, _ = read(source)
    assert found.sites == list(SITES)
    np.testing.assert_allclose(found.years - found.years[0] % 1, YEARS, rtol=0, atol=1e-8)
    np.testing.assert_allclose(np.exp(found.log), TRUTH)


LOGGED = written(
    [DOWN_ROWS[0], *([year, *np.log(row)] for year, row in zip(YEARS, TRUTH.T, strict=True))]
)
ASKED = {
    "logged": (LOGGED, "logged", "Yes, natural logarithms"),
    "999": (DOWN.replace("NA", "999") + "\n2004,999,999", "missing", "Yes, it means missing"),
    "-1": (LONG.replace("NA", "-1"), "missing", "Yes, it means missing"),
    "twice": (LONG.replace("1340", "1000\nIsland,1999,340"), "repeats", "Add them up"),
    "a year twice": (DOWN + "\n1999,3,38", "repeats", "Take the largest"),
    "species": (beside(LONG_ROWS, "species", "vole") + "\nIsland,1998,5,owl", "species", "vole"),
    "weather": (beside(DOWN_ROWS, "rain (mm)", 3), "sites", "“Island” and “old barn”"),
    "fractions": (beside(DOWN_ROWS, "NAO", 3.5), "sites", "“Island” and “old barn”"),
    "sites by number": (
        beside(LONG_ROWS, "visits", 2)
        .replace("site,", "id,")
        .replace("Island", "1")
        .replace("old barn", "2"),
        "site_column",
        "id",
    ),
    "a comma": (DOWN.replace("1340", '"1,340"'), "decimal_mark", "1340"),
    "a point": (DOWN.replace("1340", "1.340"), "decimal_mark", "1340"),
    "two numbers": (
        beside(LONG_ROWS, "owls", 2).replace("count", "voles"),
        "count_column",
        "voles",
    ),
    "numbers of unknown kind": (
        ANIMALS.replace("weight", "hf"),
        "count_column",
        "None: there is a row for each animal",
    ),
    "no years": (
        DOWN.replace("year", "t").replace("\n199", "\n9").replace("\n200", "\n10"),
        "date_column",
        "t",
    ),
}


@pytest.mark.parametrize(("source", "field", "answer"), ASKED.values(), ids=ASKED)
def test_one_question_is_asked_and_its_answer_settles_it(source, field, answer):
    with pytest.raises(Question, match=field) as asked:
        read(source)
    assert (asked.value._fields, str(asked.value).count("?")) == ((field,), 1)
    found, _ = read(source, **asked.value.answers[answer])
    np.testing.assert_allclose(np.exp(found.log), TRUTH)


def test_the_other_answers_are_obeyed_too():
    assert read(LOGGED, logged=False)[0].log[0, 0] == pytest.approx(np.log(np.log(120)))
    assert read(ASKED["999"][0], missing="none")[0].log[1, 2] == pytest.approx(np.log(999))
    assert read(ASKED["twice"][0], repeats="mean")[0].log[0, 1] == pytest.approx(np.log(670))
    assert read(DOWN, sites="old barn")[0].sites == ["old barn"]
    assert read(DOWN.replace("1340", "999").replace("118", "870"))[0].log[0, 1] == np.log(999)


def test_uneven_dates_are_kept_and_their_order_is_asked():
    text = dated(lambda year: f"{year % 7 + 1}/11/{year}")
    with pytest.raises(Question, match="day or the month"):
        read(text)
    days = [datetime.date(year, year % 7 + 1, 11).toordinal() for year in YEARS]
    found, _ = read(text, date_order="month-first")
    np.testing.assert_allclose(np.diff(found.years), np.diff(days) / 365.25, atol=0.004)


def test_sites_counted_on_different_days_of_one_season_share_its_year():
    rows = [[site, f"{year}-05-{10 + len(site)}", n] for site, year, n in LONG_ROWS[1:]]
    text = written([["site", "date", "count"], *rows])
    assert read(text)[0].years.tolist() == YEARS
    with pytest.raises(Question, match="“Island” has more than one count for 1999"):
        read(text + "\nIsland,1999-05-20,7")
    assert read(text + "\nIsland,1999-05-20,7", repeats="separate")[0].years.size == 10


def test_a_column_that_is_known_only_by_its_cells_is_named_in_a_note():
    assert read(SAVED["other headings"])[1] == [
        "Going by what they hold, took “Name” for the sites and “Voles” for the counts."
    ]
    assert read(LONG)[1] == []


def test_a_long_table_with_no_header_is_read_in_order_and_says_so():
    found, notes = read(
        written([[len(site), year - 1997, n, 2] for site, year, n in LONG_ROWS[1:]], " ")
    )
    np.testing.assert_allclose(np.exp(found.log), TRUTH)
    assert "no header" in notes[0]


def sized(sites, dates):
    return written(
        [
            ["year", *(f"s{l}" for l in range(sites))],
            *([1600 + t, *[5] * sites] for t in range(dates)),
        ]
    )


FAULTS = {
    "Row 3, column Island: “many” is not a number": DOWN.replace("1340", "many"),
    "“=B2” is a formula": DOWN.replace("1340", "=B2"),
    "Row 3, column Island: “-2.5” is negative": DOWN.replace("1340", "-2.5"),
    "Row 4, column year: “200” is no date": DOWN.replace("2000", "200"),
    "“36526” is no date": dated(lambda year: 36526 + year - 1998),
    "may lack its century": DOWN.replace("\n19", "\n").replace("\n20", "\n"),
    "Row 3, column site: a site needs a name": LONG.replace("Island,1999", ",1999"),
    "Row 3, column 4: “38” has no heading": DOWN.replace("1340", "1,340"),
    "Row 4 has 2 cells in place of 3": written(DOWN_ROWS, " ")
    .replace("old ", "")
    .replace(" 118 NA", " 3"),
    "has no counts": "year,a,b\nno,counts,here",
    "401 sites; the limit is 400": sized(401, 4),
    "501 dates; the limit is 500": sized(2, 501),
    "the limits are 400 sites and 500 dates": sized(700, 4),
    "limit of 10 MB": b"1,1\n" * 2_700_000,
}


@pytest.mark.parametrize("message", FAULTS)
def test_a_fault_is_named(message):
    with pytest.raises(InputError) as caught:
        read(FAULTS[message])
    assert message in str(caught.value)


def test_the_limits_themselves_are_allowed():
    assert read(sized(400, 500))[0].log.shape == (400, 500)


@pytest.mark.parametrize("text", [DOWN, ACROSS, LONG, SAVED["iso dates"]], ids=range(4))
def test_damaged_text_is_read_or_refused_in_one_line(text):
    luck, outcomes = random.Random(0), set()
    for _ in range(250):
        letters = list(text)
        for _ in range(luck.randint(1, 4)):
            at = luck.randrange(len(letters))
            letters[at : at + luck.choice([0, 1, 8, 40])] = luck.choices(
                ',;\t"\n #-.e9é', k=luck.randint(0, 2)
            )
            letters = letters or ["x"]
        try:
            found, _ = read(
                "".join(letters), layout=luck.choice(["", "", "down", "across", "long", "animals"])
            )
        except InputError as error:
            outcomes.add(
                "refused" if str(error).isprintable() and len(str(error)) < 400 else str(error)
            )
        else:
            assert found.log.shape == (len(found.sites), found.years.size)
            assert not np.isinf(found.log).any()
            outcomes.add("read")
    assert outcomes == {"read", "refused"}
