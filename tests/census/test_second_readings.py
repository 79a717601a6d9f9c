"""Tables that could be misread in silence: the values decide, or one question does."""

import numpy as np
import pytest

import sinkevo
from sinkevo import InputError
from sinkevo.plots.patches import told_apart
from sinkevo.tables.counts import Choices, Reader
from sinkevo.tables.question import Question
from sinkevo.tables.writing import as_csv

YEARS = list(range(1991, 1998))
A, B, C, D = np.array(
    [
        [210, 188, 231, 240, 219, 262, 255],
        [84, 91, 70, 77, 66, 69, 58],
        [41, 37, 45, 52, 47, 44, 56],
        [130, 152, 149, 118, 125, 160, 141],
    ]
)


def down(**columns):
    return as_csv([["year", *columns], *np.c_[YEARS, np.transpose([*columns.values()])].tolist()])


def across(**rows):
    return as_csv([["site", *YEARS], *([name, *row.tolist()] for name, row in rows.items())])


def long(header, cells):
    """`cells(site, t, count)` gives the rows of each count at the sites "a" and "b"."""
    rows = [
        row
        for site, counts in (("a", A), ("b", B))
        for t, count in enumerate(counts.tolist())
        for row in cells(site, YEARS[t], count)
    ]
    return as_csv([header.split(","), *rows])


def read(text, **choices):
    reader = Reader(text, Choices(**choices))
    return np.exp(reader.read().log), " ".join(reader.notes)


READ = {
    "a sum": (down(a=A, Estuary=A + B, b=B), [A, B], "“Estuary” is the sum"),
    "a sum with a slip": (across(a=A, b=B, c=C, x=A + B + C + 90 * (A == 240)), [A, B, C], "sum"),
    "subtotals": (
        across(a=A, b=B, West=A + B, c=C, d=D, East=C + D, Coast=A + B + C + D),
        [A, B, C, D],
        "“East” is the sum of the 2 sites next to it",
    ),
    "a rounded mean": (down(a=A, b=B, x=(A + B + 1) // 2), [A, B], "“x” is the mean"),
    "a wider total": (across(a=A, b=B, **{"All sites": A + B + C}), [A, B], "a total"),
    "only a total": (down(Total=A), [A], ""),
    "only an index": (down(Index=A), [A], ""),
    "only a row of totals": (across(Total=A), [A], ""),
    "years over counts": (as_csv([YEARS, A.tolist()]), [A], "named after its row"),
    "a footer in words": (
        down(a=A, b=B) + "\nMean 1991-97,229,74\n5-yr peak,262,77",
        [A, B],
        "row 9",
    ),
    "a footer by its values": (down(a=A, b=B) + f"\n91-97,{A.sum()},{B.sum()}", [A, B], "row 9"),
    "a footer with no name": (
        across(a=A, b=B) + "\n," + as_csv([(A + B).tolist()]),
        [A, B],
        "row 4",
    ),
    "codes like a species": (down(NP=A, SP=B, EP=C), [A, B, C], ""),
    "codes like a record": (down(KS=A, MO=B, ID=C, NE=D), [A, B, C, D], ""),
    "points of the compass": (down(NE=A, SE=B, N=C, W=D), [A, B, C, D], ""),
    "a month after all": (down(mo=[5] * 7, north=A, south=B), [A, B], "not used: “mo”"),
    "sites named as areas": (long("Survey area,year,count", lambda *row: [row]), [A, B], "sites"),
    "visits": (
        long("site,year,voles,number of visits", lambda s, t, n: [[s, t, n, 2 + t % 3]]),
        [A, B],
        "took “voles”",
    ),
    "a plot's area": (long("site,year,voles,area", lambda *row: [[*row, 4]]), [A, B], "“voles”"),
    "a weight": (
        long("site,year,voles,weight", lambda s, t, n: [[s, t, n, t % 9]]),
        [A, B],
        "could also be in “weight”",
    ),
    "a new method, and no shift": (
        long(
            "site,year,count,method", lambda s, t, n: [[s, t, n, "drone" if t > 1994 else "walk"]]
        ),
        [A, B],
        "“method” differs (“walk” and “drone”)",
    ),
    "an unnamed interval": (down(x=A, y=A - 25, z=A + 30), [A, A - 25, A + 30], "an interval"),
    "ponds": (down(**{"Lower pond": A, "Upper pond": 2 * A + B}), [A, 2 * A + B], ""),
    "a long name": (across(**{"Reeds " * 30: A}), [A], ""),
}


@pytest.mark.parametrize(("text", "truth", "note"), READ.values(), ids=READ)
def test_the_values_settle_it(text, truth, note):
    counts, notes = read(text)
    np.testing.assert_allclose(counts, truth)
    assert note in notes if note else not notes


def in_turn(first, second):
    return lambda s, t, n: [[s, t, n, first] if t < 1996 else [s, t, 3 * n, second]]


def two_genera(s, t, n):
    return [["Fictomys", "major", s, t, n], ["Falsorex", "major", s, t, n + 7]]


EARLY = [A[:5], B[:5]]
ASKED = {
    "measures in turn": (long("site,year,count,x", in_turn("nests", "eggs")), "Only nests", EARLY),
    "a shift with a label": (long("site,year,count,x", in_turn("old", "new")), "Only old", EARLY),
    "a shift with a code": (long("site,year,count,x", in_turn(1, 2)), "Only 1", EARLY),
    "two measures each year": (
        long("site,year,what,count", lambda s, t, n: [[s, t, "AON", n], [s, t, "IND", 2 * n]]),
        "Only AON",
        [A, B],
    ),
    "two measures at one site": (
        long("year,x,count", lambda s, t, n: [[t, {"a": "nests", "b": "eggs"}[s], n]]),
        "Only nests",
        [A],
    ),
    "sites under a covariate": (
        long("depth,year,count", lambda *row: [row]), "Each is a site", [A, B]
    ),
    "two measures side by side": (down(pairs=A, individuals=3 * A), "Only pairs", [A]),
    "an interval": (down(fit=A, lwr=A - B // 4, upr=A + B // 3), "Only fit", [A]),
    "an interval of a total": (down(total=A, low=A - 9, high=A + 3 * B), "Only total", [A]),
    "intervals of two sites": (
        down(a=A, a_lcl=A - 9, a_ucl=A + 9, b=B, b_lcl=B - 5, b_ucl=B + 5), "“a” and “b”", [A, B]
    ),
    "a doubtful code": (down(ID=A, Montana=B), "All 2 columns", [A, B]),
    "an area": (long("site,year,area,shade", lambda s, t, n: [[s, t, n, t % 7]]), "area", [A, B]),
    "effort": (
        long("site,year,voles,number of traps", lambda s, t, n: [[s, t, n, 40 + t % 2]]),
        "voles",
        [A, B],
    ),
    "latin names": (
        long("x,year,count", lambda s, t, n: [[f"Fictomys {s}lbus", t, n]]), "Fictomys albus", [A]
    ),
    "places like latin names": (
        long("x,year,count", lambda s, t, n: [[f"Punta {s}lta", t, n]]),
        "None: these are not species",
        [A, B],
    ),
    "two genera": (long("genus,species,site,year,n", two_genera), "Fictomys major", [A, B]),
    "two genera, unheaded": (long("Gattung,Art,site,year,n", two_genera), "Fictomys major", [A, B]),
}  # fmt: skip


@pytest.mark.parametrize(("text", "answer", "truth"), ASKED.values(), ids=ASKED)
def test_one_question_settles_it(text, answer, truth):
    with pytest.raises(Question) as asked:
        read(text)
    np.testing.assert_allclose(read(text, **asked.value.answers[answer])[0], truth)


def test_every_guess_can_be_overruled():
    text = ASKED["measures in turn"][0]
    assert read(text, only="x=*")[0].shape == (2, 7)
    with pytest.raises(InputError, match="Choose from: nests, eggs"):
        read(text, only="x=pups")
    assert read(ASKED["two measures each year"][0], repeats="max")[0][0] == pytest.approx(2 * A)
    for table in (down(a=A, b=B, c=A + B), across(a=A, b=B, c=A + B)):
        counts, notes = read(table, sites="a,b,c")
        assert (len(counts), "yet was taken as a site" in notes) == (3, True)
        np.testing.assert_allclose(read(table, sites="c")[0], [A + B])
        with pytest.raises(InputError, match="“d”"):
            read(table, sites="d")


def test_an_epithet_still_names_a_species_if_only_one_has_it():
    text = ASKED["two genera"][0].replace("Falsorex,major", "Falsorex,minor")
    np.testing.assert_allclose(read(text, species="major")[0], [A, B])


def test_a_mistyped_last_year_is_no_footer():
    with pytest.raises(InputError, match="“199B” is no date"):
        read(down(a=A, b=B) + "\n199B,250,60")


def test_a_winter_is_one_survey_across_new_year():
    days = ["1991-01-02", "1991-12-30", "1993-01-04", "1993-12-28", "1994-12-30"]
    rows = [
        [site, day, n]
        for site, row in (("a", A), ("b", B))
        for day, n in zip(days, row.tolist(), strict=False)
    ]
    text = as_csv([["site", "date", "count"], *rows])
    np.testing.assert_allclose(read(text)[0], EARLY)
    apart = Reader(text.replace("b,1993-12-28", "b,1994-01-03"), Choices()).read()
    assert apart.years.tolist() == [1990, 1991, 1992, 1993, 1994]
    with pytest.raises(Question) as asked:
        read(text + "\na,1992-01-05,9")
    assert list(asked.value.answers)[-1] == "Add them up"


def test_unrelated_counts_are_never_taken_for_sums_or_intervals():
    luck = np.random.default_rng(0)
    for _ in range(150):
        size, sites = luck.choice([3, 30, 300]), luck.integers(2, 9)
        counts = 1 + luck.poisson(size * luck.lognormal(0, 0.5, (sites, 1)), (sites, len(YEARS)))
        text = down(**{f"site {l}": row for l, row in enumerate(counts)})
        assert read(text, missing="none")[1] == ""


def test_names_that_differ_in_the_middle_are_told_apart():
    names = [f"Fictional Marsh Reserve {side} shore plot" for side in ("north", "south")]
    assert told_apart([*names, "Elm"], 18) == ["…north…", "…south…", "Elm"]
    assert len(set(told_apart([f"{'x' * 30}{i}{'y' * 30}" for i in range(12)], 9))) == 12
    result = sinkevo.run("census", "growth", table=down(**dict(zip(names, (A, B), strict=True))))
    labels = " ".join(note.text for note in result.figure().layout.annotations)
    assert all(side in labels for side in ("north", "south"))
    assert all(name in result.summary["reading"] for name in names)
