"""gunicorn, nginx and Redis on loopback, set up as deploy/ has them, for tests and benchmarks."""

import contextlib
import http.client
import json
import os
import re
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).parent.parent
PATIENCE_SECONDS = 240.0  # A first picture may have to wait for the compiler.

_NGINX_TEMPORARY = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")


@dataclass(frozen=True)
class Reply:
    status: int
    headers: http.client.HTTPMessage
    body: bytes

    def json(self) -> Any:
        return json.loads(self.body)


@dataclass(frozen=True)
class Host:
    port: int
    process: subprocess.Popen[Any]
    prefix: str = "/"

    @property
    def url(self) -> str:
        return f"http://127.0.0.1:{self.port}{self.prefix}"

    def ask(self, path: str, body: Any = None, headers: Mapping[str, str] | None = None) -> Reply:
        """GET `path`, below the prefix unless it starts with a slash; or POST bytes or a dict."""
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=PATIENCE_SECONDS)
        with contextlib.closing(connection):
            with contextlib.suppress(BrokenPipeError, ConnectionResetError):  # Refused half-way.
                connection.request(
                    "GET" if body is None else "POST",
                    path if path.startswith("/") else self.prefix + path,
                    json.dumps(body).encode() if isinstance(body, dict) else body,
                    {"Content-Type": "application/json", **(headers or {})},
                )
            response = connection.getresponse()
            return Reply(response.status, response.headers, response.read())

    def turns(self, request: Mapping[str, Any]) -> Iterator[dict[str, Any]]:
        """Ask for a picture as the page does, until it is finished. Yields each answer."""
        shown, deadline = False, time.monotonic() + PATIENCE_SECONDS
        while time.monotonic() < deadline:
            reply = self.ask("_api/picture", {**request, "shown": shown})
            if reply.status not in (200, 202):
                raise RuntimeError(f"{reply.status}: {reply.body[:300]!r}")
            yield (answer := reply.json())
            if answer["finished"]:
                return
            shown |= "figure" in answer
            time.sleep(0.1 if reply.status == 202 else 0)
        raise TimeoutError("The picture was never finished.")

    def picture(self, request: Mapping[str, Any]) -> dict[str, Any]:
        """The last answer, with the count of all pieces that were computed on the way."""
        answers = list(self.turns(request))
        return answers[-1] | {"computed": sum(answer["computed"] for answer in answers)}

    def workers(self) -> list[int]:
        """The ids of the child processes (on Linux)."""
        children = []
        for status in Path("/proc").glob("[0-9]*/status"):
            with contextlib.suppress(OSError):
                if f"\nPPid:\t{self.process.pid}\n" in status.read_text():
                    children.append(int(status.parent.name))
        return sorted(children)

    def kill(self) -> None:
        """End the server and its workers at once, as a power cut would."""
        if self.process.poll() is None:
            os.killpg(self.process.pid, signal.SIGKILL)
            self.process.wait()
            wait_until(lambda: not self.listens())  # A dying worker holds the port a little longer.

    def listens(self) -> bool:
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", self.port)) == 0


@contextlib.contextmanager
def in_flight(host: Host, path: str, body: Mapping[str, Any]) -> Iterator[None]:
    """Send a request, and leave it waiting for its answer."""
    with contextlib.closing(http.client.HTTPConnection("127.0.0.1", host.port)) as connection:
        connection.request("POST", host.prefix + path, json.dumps(body))
        yield


def page(path: str) -> dict[str, Any]:
    """What Dash posts to _dash-update-component to get the page at `path`, with all its text."""
    return {
        "output": ".._pages_content.children..._pages_store.data..",
        "outputs": [
            {"id": "_pages_content", "property": "children"},
            {"id": "_pages_store", "property": "data"},
        ],
        "inputs": [
            {"id": "_pages_location", "property": "pathname", "value": path},
            {"id": "_pages_location", "property": "search", "value": ""},
        ],
    }


def megabytes(pid: int, field: str = "VmRSS") -> float:
    """A process's resident memory (on Linux); VmHWM gives its peak."""
    status = Path(f"/proc/{pid}/status").read_text()
    return int(re.findall(rf"{field}:\s*(\d+)", status)[0]) / 1024


def processor_seconds(pid: int) -> float:
    """What a process has used so far (on Linux)."""
    fields = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return int(listener.getsockname()[1])


def wait_until(
    condition: Callable[[], object], seconds: float = PATIENCE_SECONDS, every: float = 0.01
) -> None:
    deadline = time.monotonic() + seconds
    while not condition():
        if time.monotonic() > deadline:
            raise TimeoutError(f"Still waiting after {seconds:g} s.")
        time.sleep(every)


@contextlib.contextmanager
def running(words: Sequence[Any], port: int, prefix: str = "/", **options: Any) -> Iterator[Host]:
    """Run a server in a process group of its own, and wait until it listens."""
    process = subprocess.Popen(list(map(str, words)), start_new_session=True, **options)
    host = Host(port, process, prefix)

    def listens() -> bool:
        if process.poll() is not None:
            raise RuntimeError(f"{words[0]} stopped with status {process.returncode}.")
        return host.listens()

    try:
        wait_until(listens)
        yield host
    finally:
        host.kill()


def gunicorn(
    env: Mapping[str, object],
    *,
    port: int = 0,
    prefix: str = "/",
    launcher: Sequence[str] = (),
) -> contextlib.AbstractContextManager[Host]:
    port = port or free_port()
    words = [*launcher, sys.executable, "-m", "gunicorn", "--config", "deploy/gunicorn.conf.py"]
    words += ["--bind", f"127.0.0.1:{port}", "--log-level", "warning", "app:server"]
    given = {name: str(value) for name, value in env.items()}
    given |= {"DASH_URL_BASE_PATHNAME": prefix} if prefix != "/" else {}
    return running(words, port, prefix, cwd=ROOT, env={**os.environ, **given})


def find_nginx() -> str | None:
    return shutil.which("nginx") or shutil.which("nginx", path="/usr/sbin")


def nginx(
    replicas: Sequence[Host], directives: str = ""
) -> contextlib.AbstractContextManager[Host]:
    """deploy/nginx.conf before `replicas`, with `directives` added to its server block."""
    # They differ by port, which no name server can say. nginx prefers a group of the same name.
    servers = "".join(f"server 127.0.0.1:{replica.port} max_fails=0;" for replica in replicas)
    site = re.sub(r"resolver \d.*;", directives, shipped("nginx.conf"))
    return nginx_with(f"upstream group {{ {servers} }}" + site.replace("sinkevo:8050", "group"))


def shipped(name: str) -> str:
    """A file of deploy/, without what it includes from the machine that it runs on."""
    return re.sub(r"include /etc/.*", "", (ROOT / "deploy" / name).read_text())


@contextlib.contextmanager
def nginx_with(site: str) -> Iterator[Host]:
    """nginx with `site` as its http block, and a free port on loopback in place of 8080."""
    port = free_port()
    with tempfile.TemporaryDirectory() as folder:
        paths = "".join(f"{name}_temp_path {folder}/{name};" for name in _NGINX_TEMPORARY)
        settings = Path(folder, "nginx.conf")
        settings.write_text(
            f"daemon off; master_process off; pid {folder}/pid; events {{}}\n"
            f"http {{ access_log off; {paths}\n"
            f"{site.replace('listen 8080;', f'listen 127.0.0.1:{port};')} }}"
        )
        words = [find_nginx(), "-e", "stderr", "-p", folder, "-c", settings]
        with running(words, port, "/sinkevo/") as host:
            yield host


def redis(port: int = 0) -> contextlib.AbstractContextManager[Host]:
    port = port or free_port()
    words = ["redis-server", "--bind", "127.0.0.1", "--port", port, "--save", ""]
    return running(words, port, stdout=subprocess.DEVNULL)
