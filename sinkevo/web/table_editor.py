"""The landscape's table and the routes behind it. assets/js/table-editor.js brings it to life."""

import base64
import contextlib
import functools
import importlib.metadata
import importlib.util
import math
from pathlib import Path
from typing import Any

from dash import html
from flask import Blueprint, Response, jsonify, send_file

from sinkevo._errors import InputError, unknown
from sinkevo._numerals import exact
from sinkevo.declaration.scenario import named
from sinkevo.declaration.table import PatchTableParameter
from sinkevo.engine.exports import spreadsheet_cell
from sinkevo.tables import patches
from sinkevo.tables.patches import LIMITS
from sinkevo.tables.spreadsheet import CellError, read_cells
from sinkevo.tables.writing import Cells, as_csv, as_workbook
from sinkevo.web.messages import Message
from sinkevo.web.parts import attrs, button
from sinkevo.web.static import YEAR

_GRID_FILES = ("dash_ag_grid.min.js", "async-community.js")
_WHICH_RATE = (
    "r is growth in an average year (a predator's without prey), and v its variance. "
    "From counts, r is the trend in log numbers plus v/2."
)

routes = Blueprint("table", __name__, url_prefix="/table")


def describe(parameter: PatchTableParameter) -> dict[str, Any]:
    return {
        "grid": f"table/grid-{_grid_version()}/{_GRID_FILES[0]}",
        "samples": dict(parameter.samples),
        "mostBytes": LIMITS.most_bytes,
        "mostPatches": patches.MOST_PATCHES,
        "mostSpecies": patches.MOST_SPECIES,
    }


def parts(parameter: PatchTableParameter) -> list[Any]:
    files = [
        button("This table (CSV)", "table-save", data_format="csv"),
        button("This table (Excel)", "table-save", data_format="xlsx"),
        *(
            button(f"{name.capitalize()} (CSV)", "table-save", data_format="csv", data_sample=name)
            for name in parameter.samples
        ),
    ]
    summary: list[Any] = [html.Span(className="icon icon-download"), "Save"]
    top = [
        html.H2(parameter.meaning, id="table-title"),
        button("Upload", "table-upload", "download", title="Upload a CSV or .xlsx file"),
        html.Details(
            [html.Summary(summary, className="button"), html.Div(files, className="menu-body")],
            className="menu",
        ),
    ]
    tools = [
        button(
            f"{sign} {thing.capitalize()}",
            f"table-{verb}-{thing}",
            aria_label=f"{verb.capitalize()} {thing}",
            className="outlined",
        )
        for thing in ("patch", "species")
        for sign, verb in (("+", "add"), ("−", "remove"))
    ]
    return [
        html.Div(top, className="table-top"),
        html.Div(id="table-holder", role="group", **attrs(aria_labelledby="table-title")),
        html.Div(tools, className="table-tools"),
        html.P(id="table-note", role="status"),
        button(
            "Open it in “Your own counts”", "table-to-census", className="outlined", hidden=True
        ),
        html.P(_WHICH_RATE, id="table-rate"),
    ]


@routes.post("/read")
def read() -> Response:
    """A file, in base 64, as rows to show. A table with a faulty cell is shown to be mended."""
    encoded = Message.received().get("file", str)
    try:
        data = base64.b64decode(encoded, validate=True)
    except ValueError:
        raise InputError("file must be text in base 64.") from None
    try:
        landscape, notes = patches.read(data)
    except CellError:
        rows, notes = read_cells(data, patches.header_score, LIMITS)
        if len(rows) > LIMITS.most_rows:
            raise
        return jsonify(text=as_csv(rows), notes=notes)
    return jsonify(text=as_csv(landscape.whole()), notes=notes)


@routes.post("/write")
def write() -> Response:
    message = Message.received()
    writer = named("format", message.get("format", str), {"csv": _as_csv, "xlsx": as_workbook})
    text = message.get("text", str)
    rows: Cells
    try:
        rows = patches.parsed(text).whole()
    except CellError:  # It is saved as it stands, to be mended later.
        rows, _ = read_cells(text, patches.header_score, LIMITS)
    cells = [[_as_number(cell) for cell in row] for row in rows]
    return jsonify(file=base64.b64encode(writer(cells)).decode())


@routes.get("/grid-<_version>/<name>")
def grid(_version: str, name: str) -> Response:
    """Served from here because Dash would put an imported component's script on every page."""
    if name not in _GRID_FILES:
        raise unknown("file", name, _GRID_FILES)
    package = importlib.util.find_spec("dash_ag_grid")
    assert package is not None
    return send_file(Path(str(package.origin)).with_name(name), max_age=YEAR)


@functools.cache
def _grid_version() -> str:
    return importlib.metadata.version("dash-ag-grid")


def _as_number(cell: str | float) -> str | float:
    """So that a spreadsheet can sum it. 007 would not be written back the same, and stays text."""
    with contextlib.suppress(ValueError):
        if math.isfinite(number := float(cell)) and exact(number) == cell:
            return number
    return cell


def _as_csv(rows: Cells) -> bytes:
    text = as_csv([list(map(spreadsheet_cell, row)) for row in rows]) + "\n"
    # Without the mark, Excel reads names in other scripts in the local code page.
    return text.encode("ascii" if text.isascii() else "utf-8-sig")
