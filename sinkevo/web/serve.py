"""The `sinkevo` command's own server: waitress, which runs on every system."""

import contextlib
import logging
import os
import socket
import sys
import threading
import webbrowser

from waitress import create_server
from waitress.adjustments import Adjustments

from sinkevo._errors import InputError
from sinkevo.engine import turns, warm
from sinkevo.numerics import compiler
from sinkevo.web import addresses, api, messages
from sinkevo.web.app import create_app

# A browser opens six, and Windows can watch 512. Idle ones are closed, or newcomers would wait.
_CONNECTIONS = 400 if sys.platform == "win32" else 2000
_IDLE_SECONDS = 15


def serve(host: str, port: int, *, open_browser: bool) -> None:
    if not 0 <= port <= 65535:
        raise InputError(f"--port must be from 0 (any free port) to 65535; got {port}.")
    if not os.environ.get("_SINKEVO_COMPILE_FIRST"):  # The tests want the kernels' own answers.
        compiler.stand_in()
    app = create_app()
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)  # It reports every short queue.
    try:
        _check_free(host, port)
        server = create_server(
            app.server,
            host=host,
            port=port,
            threads=turns.THREADS,
            connection_limit=_CONNECTIONS,
            channel_timeout=_IDLE_SECONDS,
            cleanup_interval=2,
            asyncore_use_poll=True,
            # Below this, the app gives the reason.
            max_request_body_size=2 * (api.LARGEST_BODY + messages.LARGEST_FILE),
        )
    except (OSError, ValueError) as error:
        raise InputError(
            f"Cannot listen on {host} port {port} ({error}). Choose another --port or --host."
        ) from None
    port = (
        server.effective_listen[0][1]
        if hasattr(server, "effective_listen")
        else server.effective_port
    )
    name = "localhost" if host in ("0.0.0.0", "::") else f"[{host}]" if ":" in host else host
    rest = f":{port}{app.config.routes_pathname_prefix}"
    url = f"http://{name}{rest}"
    print(f"sinkevo is at {url}  (Ctrl+C stops it)", flush=True)
    if host == "0.0.0.0":
        print(_for_students(rest), flush=True)
    if open_browser:
        threading.Thread(target=webbrowser.open, args=(url,), daemon=True).start()
    # With a browser, someone is here who will open other pages next.
    with warm.compiling_behind() if open_browser else contextlib.nullcontext():
        server.run()


def _check_free(host: str, port: int) -> None:
    """waitress sets SO_REUSEADDR, with which Windows lets it share a port that is in use."""
    for entry in Adjustments(host=host, port=port).listen:
        socket.create_server(entry[3], family=entry[0]).close()


def _for_students(rest: str) -> str:
    """`rest` is the port and the path."""
    if not (found := addresses.for_others()):
        return "This computer seems to be on no network, so students cannot reach it yet."
    return (
        f"Students on this network open {' or '.join(f'http://{one}{rest}' for one in found)}\n"
        "Open it there yourself too, so that Share gives links and QR codes that work for them."
    )
