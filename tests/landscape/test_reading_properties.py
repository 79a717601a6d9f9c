"""Seeded random tables, saved in random ways, and random damage to them."""

import csv
import io
import random

import pytest

from sinkevo import InputError
from sinkevo.tables import patches as table
from sinkevo.tables.patches import PatchTable

PIECES = [*"abZ09éłЖλ森غ🐭,;\"'=+-@<>&%$#_.\\/{}`", " ", "r_", "v_", "patch", "<b>", "%{x}"]
DAMAGE = [*b',;\t"\r\n\0 -.e9\xff\xe9\x80']


def random_name(luck, number):
    return f"{''.join(luck.choices(PIECES, k=luck.randint(0, 4))).strip()}{number}"


def random_table(luck):
    k, n = luck.randint(1, 12), luck.randint(1, 6)

    def numbers(low):
        def one():
            return (
                round(luck.uniform(low, 1) * 10 ** luck.randint(-6, 0), luck.randint(0, 17)) + 0.0
            )

        return tuple(tuple(one() for _ in range(k)) for _ in range(n))

    # An apostrophe in front is a spreadsheet's mark for text, and is not part of a name.
    patches = tuple(random_name(luck, l).lstrip("' ") for l in range(k))
    return PatchTable(
        patches, tuple(random_name(luck, i) for i in range(n)), numbers(-1), numbers(0)
    )


def saved_somehow(landscape, luck):
    mark, minus = luck.choice(".,"), luck.choice("-−")

    def spelled(cell):
        text = cell if isinstance(cell, str) else repr(cell).replace(".", mark).replace("-", minus)
        return " " * luck.randint(0, 1) + text + luck.choice(["", " ", "\xa0"])

    rows = [list(map(spelled, row)) for row in landscape.rows()]
    # Species keep the order of their r columns; all other columns may move.
    order = list(range(1, len(rows[0]), 2))
    for j in (*range(0, len(rows[0]), 2), *[None] * luck.randint(0, 2)):
        order.insert(luck.randint(0, len(order)), j)
    rows = [["" if j is None else row[j] for j in order] for row in rows]
    for _ in range(luck.randint(0, 3)):
        rows.insert(luck.randint(0, len(rows)), luck.choice([[], [""] * len(order)]))
    out = io.StringIO()
    csv.writer(
        out,
        delimiter=luck.choice(",;\t"),
        lineterminator=luck.choice(["\n", "\r\n", "\r"]),
        quoting=luck.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    ).writerows([["Survey, 2026"]] * luck.randint(0, 1) + rows)
    return out.getvalue().encode(luck.choice(["utf-8", "utf-8-sig", "utf-16", "utf-16-le"]))


def damaged(data, luck):
    data = bytearray(data)
    for _ in range(luck.randint(1, 4)):
        at = luck.randrange(len(data) + 1)
        data[at : at + luck.choice([0, 1, 1, 8])] = luck.choices(DAMAGE, k=luck.randint(0, 2))
    return bytes(data)


def outcome(data):
    """A table that is read must be sound, and read back from its link as it is."""
    try:
        landscape, _ = table.read(data)
    except InputError as error:
        is_brief = len(str(error).splitlines()) == 1 and len(str(error)) < 300
        return "refused" if is_brief else str(error)
    assert min(map(min, landscape.variance)) >= 0
    assert table.read(landscape.text()) == (landscape, [])
    return "read"


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(3))
def test_any_table_saved_in_any_way_reads_back(seed):
    luck = random.Random(seed)
    for _ in range(150):
        landscape = random_table(luck)
        assert table.read(landscape.text())[0] == landscape
        assert table.read(saved_somehow(landscape, luck))[0] == landscape


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(3))
def test_damaged_text_is_read_or_refused_in_one_line(seed):
    luck = random.Random(seed)
    files = (saved_somehow(random_table(luck), luck) for _ in range(300))
    assert {outcome(damaged(data, luck)) for data in files} == {"read", "refused"}


@pytest.mark.slow
def test_a_damaged_workbook_is_read_or_refused_in_one_line(workbook, altered):
    luck = random.Random(0)
    whole = workbook(random_table(luck).rows())
    files = [damaged(whole, luck) for _ in range(60)]
    for markup in (b'<c r="B2" t="n"><v>1</v></c>', b'<row r="2">'):
        files += [altered("sheet1", markup, damaged(markup, luck)) for _ in range(30)]
    assert set(map(outcome, files)) == {"read", "refused"}
