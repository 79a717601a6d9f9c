"""Workbooks as other programs than openpyxl write them."""

import datetime
import io
import re
import zipfile

import numpy as np
import openpyxl
import pytest
from openpyxl.chart import LineChart, Reference

from sinkevo import InputError
from sinkevo.tables import counts

SITES = {"north": [120, 134, 118, 150], "south": [45, 38, 52, 47]}


def workbook(edit=lambda sheet: None, year=int):
    book = openpyxl.Workbook()
    book.active.append(["site", "year", "count"])
    for site, row in SITES.items():
        for t, count in enumerate(row):
            book.active.append([site, year(2001 + t), count])
    edit(book.active)
    book.save(file := io.BytesIO())
    return file.getvalue()


def rewritten(data, *changes):
    """With each (pattern, replacement) applied to every part."""
    with (
        zipfile.ZipFile(io.BytesIO(data)) as old,
        zipfile.ZipFile(file := io.BytesIO(), "w") as new,
    ):
        parts = {name: old.read(name).decode() for name in old.namelist()}
        for pattern, replacement in changes:
            assert any(re.search(pattern, text) for text in parts.values())
            parts = {name: re.sub(pattern, replacement, text) for name, text in parts.items()}
        for name, text in parts.items():
            new.writestr(name, text)
    return file.getvalue()


def read(data):
    text, notes = counts.text_of(data)
    return counts.Reader(text, counts.Choices()).read(), notes


def merge(*ranges):
    return lambda sheet: [sheet.merge_cells(cells) for cells in ranges]


def chart(sheet):
    (line := LineChart()).add_data(Reference(sheet, min_col=3, min_row=2, max_row=9))
    sheet.add_chart(line)
    sheet.parent.create_chartsheet().add_chart(LineChart())


def dated(code):
    data = workbook(year=lambda year: datetime.date(year, 1, 1))
    return rewritten(data, ("<numFmts.*</numFmts>", ""), ('numFmtId="164"', f'numFmtId="{code}"'))


OPEN, STRICT = "http://schemas.openxmlformats.org", "http://purl.oclc.org/ooxml"
FORMS = {
    "names merged down": lambda: workbook(merge("A2:A5", "A6:A9")),
    "date format 31": lambda: dated(31),
    "date format 57": lambda: dated(57),
    "strict": lambda: rewritten(
        workbook(), (rf"{OPEN}/(spreadsheetml|officeDocument)/2006/(main|rel)", rf"{STRICT}/\1/\2")
    ),
    "a chart of many points": lambda: rewritten(
        workbook(chart),
        ("</numRef>", f"<numCache>{'<pt><v>1</v></pt>' * 20_000}</numCache></numRef>"),
    ),
    "a line break in a heading": lambda: rewritten(workbook(), (">year<", ">survey_x000D_\nyear<")),
}


@pytest.mark.parametrize("form", FORMS)
def test_it_gives_the_same_counts(form):
    found, notes = read(FORMS[form]())
    assert (found.sites, found.years.tolist(), notes) == ([*SITES], [2001, 2002, 2003, 2004], [])
    np.testing.assert_allclose(np.exp(found.log), [*SITES.values()])
    assert "_x0" not in counts.text_of(FORMS[form]())[0]


def test_a_count_merged_over_two_years_is_not_made_into_two():
    found, _ = read(workbook(merge("C3:C4")))
    assert np.isnan(found.log[0]).tolist() == [False, False, True, False]


def test_a_stored_zero_is_no_result_in_a_workbook_that_was_never_calculated():
    zero = rewritten(workbook(), (r'<c r="C3".*?</c>', '<c r="C3"><f>C2+14</f><v>0</v></c>'))
    with pytest.raises(InputError, match=r"“=C2\+14” is a formula, not its result"):
        read(zero)
    mixed = rewritten(zero, (r'<c r="C4".*?</c>', '<c r="C4"><f>C2-2</f><v>118</v></c>'))
    calculated = (' fullCalcOnLoad="1"', "")
    for doubtful in (mixed, rewritten(zero, calculated)):
        assert "may never have been calculated" in read(doubtful)[1][0]
    assert read(rewritten(mixed, calculated))[1] == []
