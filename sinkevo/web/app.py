"""The application factory."""

import functools
import mimetypes

import dash
import plotly
from dash import ALL, ClientsideFunction, Dash, Input, Output
from flask import Response

from sinkevo._places import PACKAGE
from sinkevo.engine import cache
from sinkevo.web import api

# A wheel carries pages/ and assets/ inside the package; a checkout has them beside it.
SITE = PACKAGE / "_site" if (PACKAGE / "_site").is_dir() else PACKAGE.parent

_INDEX = """<!DOCTYPE html>
<html lang="en">
<head>{%metas%}<title>{%title%}</title>{%favicon%}{%css%}</head>
<body>
<noscript>sinkevo draws its pictures in your browser, and needs JavaScript.</noscript>
{%app_entry%}
<div>{%config%}{%scripts%}{%renderer%}</div>
</body>
</html>"""


@functools.cache
def create_app() -> Dash:
    """The process's one application: Dash keeps its pages in a global registry."""
    cache.shared()  # A bad setting stops the start, not the first student.
    mimetypes.add_type("text/javascript", ".js")  # Windows may say text/plain.
    app = Dash(
        "sinkevo",
        title="sinkevo",
        use_pages=True,
        pages_folder=str(SITE / "pages"),
        assets_folder=str(SITE / "assets"),
        assets_path_ignore=["^js$"],  # Modules: boot.js imports them.
        index_string=_INDEX,
        meta_tags=[{"name": "plotly-version", "content": plotly.__version__}],
        suppress_callback_exceptions=True,
        update_title=None,
        enable_mcp=False,
        health_endpoint="healthz",
    )
    app.layout = dash.page_container
    app.clientside_callback(
        ClientsideFunction("sinkevo", "start"), Output("started", "data"), Input("page", "data")
    )
    app.clientside_callback(
        ClientsideFunction("sinkevo", "edit"), Input({"part": ALL, "param": ALL}, "value")
    )
    app.server.config["MAX_CONTENT_LENGTH"] = api.LARGEST_BODY
    app.server.register_blueprint(api.routes, url_prefix=app.config.routes_pathname_prefix + "_api")

    @app.server.after_request
    def secure(response: Response) -> Response:
        # Hashed now, not at start: Pages adds an inline script on the first request.
        # There is no frame-ancestors rule, so that course pages can embed a scenario.
        if response.mimetype == "text/html":
            hashes = " ".join(app.csp_hashes())
            response.headers["Content-Security-Policy"] = (
                "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data: blob:; "
                f"object-src 'none'; base-uri 'none'; script-src 'self' {hashes}"
            )
        response.headers["X-Content-Type-Options"] = "nosniff"
        return response

    return app
