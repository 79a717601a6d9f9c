"""gunicorn's settings: `gunicorn --config deploy/gunicorn.conf.py app:server`."""

import contextlib
import os
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any

from gunicorn.workers.gthread import ThreadWorker

# The workers already fill the cores. Set before NumPy loads.
os.environ.setdefault("OMP_NUM_THREADS", "1")
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

from sinkevo.engine import turns
from sinkevo.engine.cores import cores

_HEAD_START_SECONDS = 0.002  # Several times what a file takes.


class _Pool(ThreadPoolExecutor):
    """Gives each request a head start on the next, so that short ones run one after another.

    When a class arrives, a hundred threads would otherwise spend their time contending for the GIL.
    """

    def submit(self, *job: Any) -> Future[Any]:
        future = super().submit(*job)
        with contextlib.suppress(TimeoutError):
            future.exception(_HEAD_START_SECONDS)
        return future


class _Worker(ThreadWorker):
    def get_thread_pool(self) -> ThreadPoolExecutor:
        return _Pool(self.cfg.threads)

    def handle(self, conn: Any) -> Any:
        """Closing waits up to 2 s for the client, which gunicorn would do on its main loop."""
        if not (kept := super().handle(conn)):
            with contextlib.suppress(OSError):
                conn.close(graceful=True)
        return kept

    def finish_request(self, conn: Any, fs: Future[Any]) -> None:
        if conn.sock.fileno() < 0:
            self.nr_conns -= 1
        else:
            super().finish_request(conn, fs)


# Capped, so that a container without limits does not fill a large host's memory.
workers = int(os.environ.get("WEB_CONCURRENCY") or min(cores(), 8))
worker_class = _Worker
threads = turns.THREADS
worker_connections = 2500  # A browser keeps six open.
bind = "0.0.0.0:8050"
preload_app = True
limit_request_line = 8190  # Its largest, and about nginx's: a link may hold two typed models.
keepalive = 75  # Longer than a proxy keeps an idle connection.
graceful_timeout = 5  # `docker stop` waits for 10 s.

# Nothing is written outside the cache, so the root file system can be read-only.
control_socket_disable = True
worker_tmp_dir = "/dev/shm" if os.access("/dev/shm", os.W_OK) else None


def on_starting(_arbiter: object) -> None:
    """Once for all workers, and before a class is waiting."""
    from sinkevo.web import app, guard

    guard.prepare_pages(app.create_app())
