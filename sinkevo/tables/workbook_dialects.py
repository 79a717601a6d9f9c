"""What programs write into an .xlsx file that openpyxl would refuse or misread."""

import re

_STRICT = {  # The names of Strict Open XML, and their usual ones.
    b"http://purl.oclc.org/ooxml/spreadsheetml/main": (
        b"http://schemas.openxmlformats.org/spreadsheetml/2006/main"
    ),
    b"http://purl.oclc.org/ooxml/officeDocument/relationships": (
        b"http://schemas.openxmlformats.org/officeDocument/2006/relationships"
    ),
}
_ASIAN_DATES = {*range(27, 32), 36, *range(50, 59), *range(71, 75), 81}  # Built-in number formats.
_FORMAT_USED = re.compile(rb'([<:]xf [^<>]{0,200}?numFmtId=")(\d{1,3})"')
_FORMAT_DEFINED = re.compile(rb'[<:]numFmt [^<>]{0,300}?numFmtId="(\d{1,3})"')
_FORMULA = rb'(<c r="\w+")(?: s="\d+")?(?: t="n")?><f(?: [^<>]*)?>([^<]*)</f>'
_NO_RESULT = re.compile(_FORMULA + rb"(?:<v ?/>|<v></v>)?</c>")
_ZERO = re.compile(_FORMULA + rb"<v>0</v></c>")
_RESULT = re.compile(rb"</f><v>(?!0?</v>)")
_AS_TEXT = rb'\1 t="str"><v>=\2</v></c>'
_TO_BE_CALCULATED = re.compile(rb'fullCalcOnLoad="(1|true)"')
_ESCAPE = re.compile(r"_x00([01][0-9A-Fa-f])_")


def standardised(parts: dict[str, bytes]) -> tuple[dict[str, bytes], list[str]]:
    """The parts of a workbook as openpyxl expects them, and notes on what is in doubt.

    A formula that was never calculated is turned into its text. Some programs leave its result
    blank; XlsxWriter stores 0, and asks the spreadsheet to calculate all on opening. LibreOffice
    drops that request and keeps the zeros.
    """
    stale = _TO_BE_CALCULATED.search(parts.get("xl/workbook.xml", b""))
    mended, doubtful = {}, False
    for name, content in parts.items():
        for strict, usual in _STRICT.items():
            content = content.replace(strict, usual)
        if b"</f>" in content:
            content = _NO_RESULT.sub(_AS_TEXT, content)
            all_zero = not _RESULT.search(content)
            if stale and all_zero:
                content = _ZERO.sub(_AS_TEXT, content)
            doubtful |= bool((stale or all_zero) and _ZERO.search(content))
        mended[name] = _with_known_dates(content) if name.endswith("styles.xml") else content
    note = (
        "Some formulas are stored as 0, and may never have been calculated. To be sure, "
        "recalculate the workbook (Ctrl+Shift+F9 in LibreOffice) and save it."
    )
    return mended, [note] * doubtful


def _with_known_dates(styles: bytes) -> bytes:
    unknown = _ASIAN_DATES - set(map(int, _FORMAT_DEFINED.findall(styles)))
    return _FORMAT_USED.sub(lambda m: m[1] + b'14"' if int(m[2]) in unknown else m[0], styles)


def unescaped(text: str) -> str:
    """With the control characters that are written as in _x000D_."""
    return _ESCAPE.sub(lambda m: chr(int(m[1], 16)), text) if "_x" in text else text
