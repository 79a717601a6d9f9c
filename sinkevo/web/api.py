"""The private routes that the page calls. All values pass the same gate as `sinkevo.run`."""

import io
import logging
from pathlib import Path
from typing import Any

import plotly
import segno
from flask import Blueprint, Response, jsonify, send_file
from msgspec import Raw
from werkzeug.exceptions import HTTPException

from sinkevo._errors import InputError, SolverError
from sinkevo.declaration.scenario import Change, named
from sinkevo.engine import exports, links, turns, uploads
from sinkevo.engine.result import Result
from sinkevo.engine.setting import Setting
from sinkevo.engine.uploads import LostUploadError
from sinkevo.numerics.compiler import is_compiling
from sinkevo.plots import encoding
from sinkevo.scenarios import catalog
from sinkevo.scenarios.census.findings import UnreadError
from sinkevo.tables.spreadsheet import CellError
from sinkevo.views.experiment.design import PREFIX
from sinkevo.web import (
    census,
    comparing,
    controls,
    experiments,
    lesson_api,
    messages,
    model_editor,
    model_files,
    table_editor,
    verdicts,
)
from sinkevo.web.export.routes import routes as export_routes
from sinkevo.web.messages import Message

LARGEST_BODY = 3 * 2**20
_LONGEST_LINK = 16_000
_LONGEST_QR = 7089  # No code holds more, and segno would encode it all before it declined.
_YEAR = 365 * 24 * 3600

routes = Blueprint("api", __name__)
routes.register_blueprint(lesson_api.routes)
routes.register_blueprint(export_routes)
routes.register_blueprint(table_editor.routes)
routes.register_blueprint(census.routes)
routes.register_blueprint(model_files.routes)
_log = logging.getLogger("sinkevo")


@routes.post("/picture")
def picture() -> tuple[Response, int]:
    """One turn of work, and the picture so far. 202 says: pause, then ask again."""
    message = Message.received()
    setting, look = message.setting(), message.look()
    reply: dict[str, Any] = {"state": _state(setting, brief=True)}
    shown, stopped = (message.get(flag, bool, False) for flag in ("shown", "stopped"))
    under = comparing.under(message, patient=shown, stopped=stopped)
    beside = comparing.beside(message, setting, patient=shown, stopped=stopped)
    try:
        with turns.take(setting, patient=shown, stopped=stopped) as (progress, busy):
            if progress.data is not None:
                view, values = setting.view, setting.used
                figure = under.figure(beside.picture(setting, progress.data, look), look)
                reply["figure"] = Raw(encoding.for_browser(figure))
                reply["verdict"] = verdicts.describe(
                    view.verdict(values, progress.data), progress.data
                )
    except SolverError as error:
        return _json(reply | {"error": str(error), "fields": getattr(error, "_fields", [])}), 422
    reply |= {
        "done": min(progress.done, under.progress.done),
        "finished": progress.finished and under.progress.finished and not beside.awaited,
        "computed": progress.computed,
    }
    return _json(reply | {"compiling": is_compiling()}), 202 if busy or under.busy else 200


@routes.post("/link")
def link() -> Response:
    """What a query string stands for, and what had to be ignored."""
    message = Message.received()
    scenario = catalog.find(message.get("scenario", str))
    query = message.get("query", str)
    kept = uploads.from_browser(message.get("kept", dict, {}))
    setting, notices = links.read(scenario, query if len(query) <= _LONGEST_LINK else "", kept)
    if len(query) > _LONGEST_LINK:
        notices.append(f"Ignored the link's settings: it has over {_LONGEST_LINK:,} characters.")
    return jsonify(state=_state(setting), notices=notices)


@routes.post("/gesture")
def gesture() -> Response:
    """The settings after a click, a zoom or a button."""
    message = Message.received()
    setting = message.setting()
    view, values, change = setting.view, setting.used, Change()
    if "click" in message and view.on_click:
        change = view.on_click(values, message.click())
    elif "zoom" in message and view.on_zoom:
        change = view.on_zoom(values, message.zoom())
    elif "action" in message:
        actions = {action.label: action for action in view.actions}
        change = named("action", message.get("action", str), actions).press(values)
    return jsonify(state=_state(messages.changed(setting, change)), hint=change.hint)


@routes.post("/edit")
def edit() -> Response:
    """Where "Edit these equations" leads."""
    return jsonify(path=model_editor.link_to_edit(Message.received().setting()))


@routes.post("/download")
def download() -> tuple[Response, int]:
    message = Message.received()
    setting = message.setting()
    write = named("format", message.get("format", str), exports.DOWNLOADS)
    with turns.take(setting, patient=True) as (progress, _):
        if progress.data is None or not progress.finished:
            return jsonify(done=progress.done), 202
        return jsonify(text=write(Result(setting, progress.data))), 200


@routes.post("/qr")
def qr() -> Response:
    if len(text := Message.received().get("text", str)) > _LONGEST_QR:
        return jsonify(svg=None)
    try:
        code = segno.make(text, error="l", micro=False)
    except segno.DataOverflowError:
        return jsonify(svg=None)
    image = io.BytesIO()
    code.save(image, kind="svg", light="white", omitsize=True)
    return jsonify(svg=image.getvalue().decode())


@routes.get("/plotly-<_version>.js")
def plotly_js(_version: str) -> Response:
    """The version in the address lets browsers keep the file for good."""
    script = Path(plotly.__file__).parent / "package_data" / "plotly.min.js"
    return send_file(script, max_age=_YEAR)


@routes.get("/status")
def status() -> Response:
    return jsonify(compiling=is_compiling())


@routes.errorhandler(Exception)
def refuse(error: Exception) -> tuple[Response, int]:
    if isinstance(error, CellError):
        row, column = error.cell
        return jsonify(error=str(error), fields=[*error._fields, f"cell:{row}:{column}"]), 400
    if isinstance(error, LostUploadError):
        return jsonify(error=str(error), fields=error._fields, lost=error.handle), 400
    if isinstance(error, UnreadError) and "question" in error.reading:  # Its dialog takes answers.
        return jsonify(error=error.reading["question"], fields=[]), 400
    if isinstance(error, InputError):
        return jsonify(error=str(error), fields=error._fields), 400
    if isinstance(error, SolverError):
        return jsonify(error=str(error), fields=[]), 422
    if isinstance(error, HTTPException):
        return jsonify(error=error.description, fields=[]), error.code or 400
    _log.error("A request failed.", exc_info=error)
    return jsonify(error="sinkevo hit a fault at these settings. Try others.", fields=[]), 500


def _json(reply: dict[str, Any]) -> Response:
    """`jsonify`, for a reply that may hold a figure."""
    return Response(encoding.as_json(reply), mimetype="application/json")


def _state(setting: Setting, *, brief: bool = False) -> dict[str, Any]:
    """All that the page needs to set its controls and its link.

    A `brief` one has None for values too long for a link: the page has just sent them.
    """
    parameters, link = setting.scenario.parameters, links.write(setting)
    unsent = dict.fromkeys(link.left_out if brief else ())
    return {
        "preset": setting.preset.name,
        "view": setting.view.name,
        "changed": uploads.for_browser(setting.changed | unsent),
        "values": uploads.for_browser(setting.values | unsent),
        "texts": {p.name: p.shown(setting.values[p.name]) for p in parameters},
        "used": [name for name in setting.used if not name.startswith(PREFIX)],
        "experiment": experiments.describe(setting),
        "link": vars(link),
        **({"declared": controls.declared(setting)} if setting.scenario.fit else {}),
    }
