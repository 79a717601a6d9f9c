"""What every request passes through, Dash's own included: checks on the way in, headers out."""

import logging
from collections.abc import Callable
from typing import Any

import dash
from dash import Dash
from dash.exceptions import DependencyException
from flask import Response, abort, jsonify, make_response, redirect, request
from werkzeug.exceptions import HTTPException
from werkzeug.wrappers import Response as BaseResponse

from sinkevo._errors import InputError
from sinkevo.engine.links import PUNCTUATION
from sinkevo.web import static
from sinkevo.web.messages import Message

_LARGEST_CALLBACK = 256 * 1024  # It holds one address, twice.

# Dash's one callback on the server gives the page for an address.
_PAGE_OUTPUTS = [("_pages_content", "children"), ("_pages_store", "data")]
_PAGE_CALLBACK = f"..{'...'.join(map('.'.join, _PAGE_OUTPUTS))}.."
_PAGE_INPUTS = [("_pages_location", "pathname"), ("_pages_location", "search")]
_PAGE_FIELDS = {"output", "outputs", "inputs", "changedPropIds"}

# A sandboxed frame has no origin, so all its requests are cross-origin. The server has no accounts
# and browsers send no login along under "*". An uploaded table opens only to its own digest.
_HEADERS = {
    "X-Content-Type-Options": "nosniff",
    "Access-Control-Allow-Origin": "*",
    "Access-Control-Allow-Headers": "Content-Type, X-CSRFToken",
    "Access-Control-Max-Age": "7200",
}

# Files that stay the same while the server runs.
_LASTING = ("assets/", "_assets/", "_dash-", "_api/plotly-")

_pages: dict[str, bytes] = {}
_log = logging.getLogger("sinkevo")


def install(app: Dash) -> None:
    prefix = app.config.routes_pathname_prefix
    callback, any_page = f"{prefix}_dash-update-component", f"{prefix}<path:path>"

    @app.server.before_request
    def check() -> BaseResponse | None:
        if request.content_encoding:
            abort(415, "Send the request without compression.")
        if request.endpoint == callback and request.method == "POST":
            request.max_content_length = _LARGEST_CALLBACK
            if not _asks_for_page(Message.received().fields):
                raise InputError("This is not a request for a page.")
            # Any other field is dropped, not refused: Dash adds new ones from time to time.
            passed_on = request.get_json()
            for name in passed_on.keys() - _PAGE_FIELDS:
                del passed_on[name]
            return _page(app.server.view_functions[callback], passed_on["inputs"][0]["value"])
        elif request.endpoint == any_page and _path().startswith("_"):
            abort(404)
        elif request.endpoint == any_page:
            meant = _path().rstrip(PUNCTUATION + "/")  # A link may take its sentence's end along.
            if meant != _path() and _is_page(meant):
                return redirect(dash.get_relative_path(f"/{meant}"))
        return None

    @app.server.after_request
    def finish(response: Response) -> Response:
        response.headers.update(_HEADERS)
        if response.mimetype == "text/html":
            # There is no frame-ancestors rule, so that course pages can embed a scenario.
            response.headers["Content-Security-Policy"] = (
                "default-src 'self'; style-src 'self' 'unsafe-inline'; "
                "img-src 'self' data: blob:; object-src 'none'; base-uri 'none'; "
                f"script-src 'self' {' '.join(app.csp_hashes())}"
            )
            response.cache_control.no_cache = True  # It names this release's scripts.
            if request.endpoint == any_page and not (response.location or _is_page(_path())):
                response.status_code = 404
        elif request.endpoint == callback or request.method != "POST":
            if request.path.startswith(f"{prefix}_assets/") and response.status_code < 400:
                response.headers["Cache-Control"] = f"public, max-age={static.YEAR}, immutable"
            return static.compress(response)
        return static.compress_quickly(response)

    app.server.register_error_handler(Exception, _refuse)
    lasting = tuple(prefix + start for start in _LASTING)
    app.server.wsgi_app = static.Shelf(app.server.wsgi_app, lasting)


def prepare_pages(app: Dash) -> None:
    """Ask for every page now. Making one holds up all other requests for some 40 ms."""
    outputs = [{"id": id_, "property": name} for id_, name in _PAGE_OUTPUTS]
    for page in dash.page_registry.values():
        inputs = [
            {"id": id_, "property": name, "value": value}
            for (id_, name), value in zip(_PAGE_INPUTS, (page["relative_path"], ""), strict=True)
        ]
        app.server.test_client().post(
            f"{app.config.routes_pathname_prefix}_dash-update-component",
            json={"output": _PAGE_CALLBACK, "outputs": outputs, "inputs": inputs},
        )


def _path() -> str:
    return (request.view_args or {})["path"].strip("/")


def _is_page(path: str) -> bool:
    return any(page["path"] == f"/{path}" for page in dash.page_registry.values())


def _page(render: Callable[[], Any], address: str) -> Response:
    """Dash's answer, made once for each page: none depends on the query, which scripts read."""
    path = dash.strip_relative_path(address)
    if (body := _pages.get(path)) is None:
        body = make_response(render()).get_data()
        if _is_page(path):
            _pages[path] = body
    return Response(body, mimetype="application/json")


def _asks_for_page(fields: dict[str, Any]) -> bool:
    try:
        return (
            fields["output"] == _PAGE_CALLBACK
            and _named(fields["outputs"]) == _PAGE_OUTPUTS
            and _named(fields["inputs"]) == _PAGE_INPUTS
            and all(isinstance(given["value"], str) for given in fields["inputs"])
            and fields["inputs"][0]["value"].startswith(
                dash.get_relative_path("/").rstrip("/") or "/"
            )
            and isinstance(changed := fields.get("changedPropIds", []), list)
            and all(name in map(".".join, _PAGE_INPUTS) for name in changed)
        )
    except (KeyError, TypeError):
        return False


def _named(properties: list[dict[str, Any]]) -> list[tuple[str, str]]:
    return [(one["id"], one["property"]) for one in properties]


def _refuse(error: Exception) -> tuple[Response, int]:
    if isinstance(error, InputError):
        return jsonify(error=str(error), fields=[]), 400
    if isinstance(error, HTTPException):
        return jsonify(error=error.description, fields=[]), error.code or 400
    if isinstance(error, DependencyException):
        return jsonify(error="There is no such script.", fields=[]), 404
    _log.error("A request failed.", exc_info=error)
    return jsonify(error="sinkevo hit a fault. Reload the page.", fields=[]), 500
