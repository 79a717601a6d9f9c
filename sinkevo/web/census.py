"""The control of a table of counts, and its routes. assets/js/census/ brings it to life."""

from typing import Any

from dash import html
from flask import Blueprint, Response, jsonify

from sinkevo._errors import InputError
from sinkevo.declaration.work import Data
from sinkevo.engine import links, turns, uploads
from sinkevo.engine.setting import resolve
from sinkevo.plots.patches import told_apart
from sinkevo.scenarios.census.findings import UnreadError
from sinkevo.scenarios.census.parameters import READING, TABLE, CountsParameter
from sinkevo.tables.spreadsheet import LONGEST_NAME
from sinkevo.tables.writing import Cells, as_csv
from sinkevo.web.messages import Message
from sinkevo.web.parts import button

routes = Blueprint("census", __name__, url_prefix="/census")


def describe() -> dict[str, Any]:
    return {
        "reading": {
            one.name: {"meaning": one.meaning, "options": list(getattr(one, "options", {}).items())}
            for one in READING
        },
    }


def parts(parameter: CountsParameter) -> list[Any]:
    top = [
        html.H2(parameter.meaning),
        button("Upload", "table-upload", "download", title="Upload a CSV or .xlsx file"),
        button("Paste", "counts-paste", title="Paste cells from a spreadsheet"),
    ]
    onward = [
        button("How it was read", "counts-reading"),
        html.A("Open in landscape", id="counts-landscape", className="button", hidden=True),
    ]
    return [
        html.Div(top, className="table-top"),
        html.Div(id="counts-brief", role="status"),
        html.Div(onward, className="counts-links"),
    ]


@routes.post("/upload")
def upload() -> Response:
    """The value that stands for the file that comes with the request."""
    table, notes = Message.received().upload()
    return jsonify(value=uploads.for_browser(table), notes=notes)


@routes.post("/reading")
def reading() -> tuple[Response, int]:
    """How the table was read, or how far; asked after the picture, when it is in the cache."""
    setting = Message.received().setting()
    if TABLE not in setting.scenario.parameters:
        raise InputError("This page has no table of counts.")
    try:
        with turns.take(setting, patient=False) as (progress, _):
            data = progress.data
    except UnreadError as error:
        return jsonify(reading=error.reading), 200
    if data is None:
        return jsonify(), 202
    return jsonify(reading=data.facts["reading"], landscape=_in_landscape(data)), 200


def _in_landscape(data: Data) -> dict[str, Any] | None:
    """A link to the estimates there, and the table if that is too large for the link."""
    names = told_apart(data.summary["sites"], LONGEST_NAME)
    sites = zip(names, data.summary["r"], data.summary["variance"], strict=True)
    rows: Cells = [[site, float(f"{r:.6g}"), float(f"{v:.6g}")] for site, r, v in sites]
    values = {
        "table": as_csv([["patch", "r", "v"], *rows]),
        "rho": round(max(data.facts["neighbours"], 0.0), 2),
    }
    try:
        setting = resolve("landscape", "coess", None, values)
    except InputError:  # Rates beyond its limits.
        return None
    link = links.write(setting)
    return {"query": link.query, "kept": {name: setting.values[name] for name in link.left_out}}
