"""The `sinkevo` command's own server: waitress, which runs on every system."""

import threading
import webbrowser

from waitress import create_server

from sinkevo._errors import InputError

_THREADS = 12


def serve(host: str, port: int, *, open_browser: bool) -> None:
    from sinkevo.web.app import create_app

    if not 0 <= port <= 65535:
        raise InputError(f"--port must be from 0 (any free port) to 65535; got {port}.")
    app = create_app()
    try:
        server = create_server(app.server, host=host, port=port, threads=_THREADS)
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
    url = f"http://{name}:{port}{app.config.routes_pathname_prefix}"
    print(f"sinkevo is at {url}  (Ctrl+C stops it)", flush=True)
    if open_browser:
        threading.Thread(target=webbrowser.open, args=(url,), daemon=True).start()
    server.run()
