import io
import zipfile

import openpyxl
import pytest


@pytest.fixture
def workbook():
    """`workbook(rows, **other_sheets)` gives the bytes of an .xlsx file."""

    def workbook(rows, **others):
        book = openpyxl.Workbook()
        for title, content in {"Sheet": rows, **others}.items():
            sheet = book[title] if title in book else book.create_sheet(title)
            for row in content:
                sheet.append(row)
        out = io.BytesIO()
        book.save(out)
        return out.getvalue()

    return workbook


@pytest.fixture
def altered(workbook):
    """`altered(part, old, new)`: a small workbook with a replacement made in one of its parts."""

    def altered(part, old, new, data=None):
        data = data or workbook([["patch", "r_a", "v_a"], ["wood", 1, 0.5]])
        out = io.BytesIO()
        with (
            zipfile.ZipFile(io.BytesIO(data)) as given,
            zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as copy,
        ):
            for name in given.namelist():
                content = given.read(name)
                if name.endswith(f"/{part}.xml"):
                    assert old in content
                    content = content.replace(old, new, 1)
                copy.writestr(name, content)
        return out.getvalue()

    return altered
