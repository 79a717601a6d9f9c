"""A result as a file: the same for downloads and for `sinkevo run --out`."""

import csv
import functools
import io
import json
import platform
from collections.abc import Iterable, Mapping
from importlib import metadata
from typing import Any

import sinkevo
from sinkevo.engine import calls
from sinkevo.engine.result import CONFIG, Result

# A spreadsheet runs a cell that starts with one of these as a formula.
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


@functools.cache
def _libraries() -> dict[str, str]:
    """The versions on which a result's last digits, or its picture, can depend."""
    names = ("numpy", "scipy", "numba", "plotly")
    return {"python": platform.python_version()} | {name: metadata.version(name) for name in names}


def _provenance() -> str:
    versions = {"sinkevo": sinkevo.__version__} | _libraries()
    return "Made with " + ", ".join(f"{name} {version}" for name, version in versions.items()) + "."


def as_json(result: Result) -> str:
    setting = result._setting
    record = {
        "version": sinkevo.__version__,
        "libraries": _libraries(),
        "scenario": setting.scenario.slug,
        "view": setting.view.name,
        "preset": setting.preset.name,
        "parameters": result.parameters,
        "summary": result.summary,
    }
    return json.dumps(record, indent=2, allow_nan=False) + "\n"


def as_csv(result: Result) -> str:
    return table_as_csv(result.table())


def table_as_csv(table: Mapping[str, list[Any]]) -> str:
    """A list in a cell is written as JSON."""
    columns = (
        [json.dumps(cell) if isinstance(cell, list | dict) else cell for cell in column]
        for column in table.values()
    )
    return csv_text([table.keys(), *zip(*columns, strict=True)])


def table_as_json(table: Mapping[str, list[Any]]) -> str:
    return json.dumps(table, allow_nan=False) + "\n"


def csv_text(rows: Iterable[Iterable[Any]]) -> str:
    out = io.StringIO()
    csv.writer(out).writerows(map(spreadsheet_cell, row) for row in rows)
    text = out.getvalue()
    # Without the mark, Excel reads names in other scripts in the local code page.
    return text if text.isascii() else "\ufeff" + text


def as_html(result: Result) -> str:
    """A page that needs no network: it holds plotly.js."""
    page = result.figure().to_html(include_plotlyjs=True, config=CONFIG)
    return f"{page}\n<!-- {_provenance()} -->\n"


def as_python(result: Result) -> str:
    return f"# {_provenance()}\n{calls.script(result._setting)}"


def spreadsheet_cell(value: Any) -> Any:
    """Text that a spreadsheet would run gets a leading apostrophe."""
    runs = isinstance(value, str) and value.lstrip(" ").startswith(_FORMULA_STARTS)
    return f"'{value}" if runs else value


FILES = {"csv": as_csv, "json": as_json, "html": as_html}
TABLES = {"csv": table_as_csv, "json": table_as_json}
DOWNLOADS = {"csv": as_csv, "json": as_json, "py": as_python}
