"""The application factory."""

import contextlib
import ctypes
import functools
import gc
import mimetypes
import sys

import dash
from dash import ALL, ClientsideFunction, Dash, Input, Output
from flask import Response, send_from_directory

from sinkevo.engine import cache
from sinkevo.web import api, guard, static
from sinkevo.web.index import Site
from sinkevo.web.static import SITE

# The Windows registry may give any of these as text/plain, which browsers refuse.
_TYPES = {
    ".js": "text/javascript",
    ".css": "text/css",
    ".svg": "image/svg+xml",
    ".webp": "image/webp",
    ".woff2": "font/woff2",
}
_M_ARENA_MAX = -8  # From glibc's malloc.h.
_OPEN_FILES = 8192


def _share_heaps() -> None:
    """Or glibc gives each thread a heap of its own, which keeps whatever that thread has freed."""
    if sys.platform == "linux":
        with contextlib.suppress(AttributeError):  # Another C library.
            ctypes.CDLL(None).mallopt(_M_ARENA_MAX, 1)


def _allow_open_files() -> None:
    """Each connection is one. The usual limit, 256 or 1,024, is less than a lecture theatre's."""
    if sys.platform != "win32":
        import resource

        soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
        wanted = _OPEN_FILES if hard == resource.RLIM_INFINITY else min(_OPEN_FILES, hard)
        if 0 <= soft < wanted:
            with contextlib.suppress(ValueError, OSError):
                resource.setrlimit(resource.RLIMIT_NOFILE, (wanted, hard))


@functools.cache
def create_app() -> Dash:
    """The process's one application: Dash keeps its pages in a global registry."""
    _share_heaps()
    _allow_open_files()
    cache.shared()  # A bad setting stops the start, not the first student.
    for ending, kind in _TYPES.items():
        mimetypes.add_type(kind, ending)
    app = Site(
        "sinkevo",
        title="sinkevo",
        use_pages=True,
        pages_folder=str(SITE / "pages"),
        assets_folder=str(SITE / "assets"),
        assets_url_path=f"_assets/{static.version(SITE / 'assets')}",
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
    prefix = app.config.routes_pathname_prefix
    app.server.register_blueprint(api.routes, url_prefix=f"{prefix}_api")
    if prefix != "/":  # A container's health check does not know the prefix.
        app.server.add_url_rule("/healthz", view_func=app.serve_health)

    @app.server.get(f"{prefix}assets/<path:name>")
    def picture(name: str) -> Response:
        """Thumbnails: with no version in the address, browsers ask each time."""
        return send_from_directory(SITE / "assets", name)

    guard.install(app)
    # Dash finishes its set-up on the first request. Do that now, before threads and forks.
    app.server.test_client().get(prefix)
    gc.freeze()  # Or every full collection walks all that was imported, and stalls all requests.
    # A slider gives up the GIL at each kernel and query, and would wait 5 ms to get it back.
    sys.setswitchinterval(0.001)
    return app
