"""Runs an image's own command as a container engine would, and checks what it does.

check_image.sh calls this as root, in new mount and network namespaces, with the image's files and
its description. It needs only the standard library.
"""

import base64
import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

from tools import hosts

_PRESET = {"scenario": "enemy-free-sink", "view": "pip", "preset": "fig1a"}
_MOVED = _PRESET | {"values": {"d2": 0.6}}


def _check(met: object, claim: str) -> None:
    print(f"{'ok' if met else 'FAILED'}: {claim}", flush=True)
    if not met:
        sys.exit(1)


def _mount(*words: object) -> None:
    subprocess.run(["mount", *map(str, words)], check=True)


class Container:
    def __init__(self, root: Path, config: dict[str, Any]) -> None:
        self.config = config
        self.env = dict(pair.split("=", 1) for pair in config["Env"])
        self._enter = [
            "/usr/sbin/chroot",
            f"--userspec={config['User']}:{config['User']}",
            str(root),
        ]
        self._enter += ["env", f"--chdir={config['WorkingDir']}"]

    def run(self, words: list[str]) -> subprocess.CompletedProcess[bytes]:
        return subprocess.run([*self._enter, *words], env=self.env, capture_output=True)

    def is_healthy(self) -> bool:
        return self.run(self.config["Healthcheck"]["Test"][1:]).returncode == 0

    def serve(self, *launcher: str) -> Any:
        words = [*launcher, *self._enter, *self.config["Cmd"]]
        return hosts.running(words, 8050, env=self.env, stderr=subprocess.DEVNULL)


def _first_start(container: Container, volume: Path) -> None:
    start = time.perf_counter()
    with container.serve() as host:
        _check(host.ask("healthz").body == b"OK", f"answers in {time.perf_counter() - start:.1f} s")
        _check(container.is_healthy(), "the health check passes")
        count = min(len(os.sched_getaffinity(0)), 8)
        hosts.wait_until(lambda: len(host.workers()) == count, 10)
        owners = {Path(f"/proc/{pid}").stat().st_uid for pid in host.workers()}
        _check(owners == {10001}, f"{count} workers on {count} cores, none of them root")

        figures = [
            {"scenario": page["slug"], "view": state["view"], "preset": preset}
            for page in json.loads(container.run(["sinkevo", "list", "--json"]).stdout)
            for preset in page["presets"]
            for link in [{"scenario": page["slug"], "query": f"preset={preset}"}]
            for state in [host.ask("_api/link", link).json()["state"]]
        ]
        computed = sum(host.picture(figure)["computed"] for figure in figures)
        _check(not computed, f"the figures of all {len(figures)} presets come prebuilt")
        answer = host.picture(_MOVED)
        _check(answer["computed"] and answer["figure"]["data"], "a PIP at d2 = 0.6 is computed")
        _check(not list(volume.rglob("*.kernel")), "no kernel was compiled")

        start = time.perf_counter()
        host.process.terminate()
        status = host.process.wait(10)
        _check(status == 0, f"SIGTERM stops it cleanly in {time.perf_counter() - start:.1f} s")
    _check(not container.is_healthy(), "the health check then fails")


def _landscape(host: hosts.Host) -> str:
    state = host.ask("_api/link", {"scenario": "landscape", "query": ""}).json()["state"]
    return str(state["values"]["table"])


def _on_another_processor(container: Container, volume: Path) -> None:
    """numba is told that this one has nothing beyond the plainest x86-64."""
    with container.serve("/usr/bin/env", "NUMBA_CPU_FEATURES=-avx2") as host:
        answer = host.picture(_PRESET | {"values": {"d2": 0.7}})
        _check(answer["computed"], "a PIP is computed on a processor without AVX2")
    _check(not list(volume.rglob("*.kernel")), "and no kernel is compiled for that")


def main(root: Path, description: Path) -> None:
    container = Container(root, json.loads(description.read_text())["Docker"]["config"])
    subprocess.run(["ip", "link", "set", "lo", "up"], check=True)
    _mount("--bind", "-o", "ro", root, root)
    _mount("-t", "proc", "proc", root / "proc")
    _mount("-t", "tmpfs", "tmpfs", root / "dev")
    for device in ("null", "urandom"):
        (root / "dev" / device).touch()
        _mount("--bind", f"/dev/{device}", root / "dev" / device)
    (root / "dev/shm").mkdir()
    _mount("-t", "tmpfs", "tmpfs", root / "dev/shm")
    _check(container.run(["touch", "/tmp/file"]).returncode, "the root file system is read-only")

    (cache,) = (root / name.lstrip("/") for name in container.config["Volumes"])
    with container.serve() as host:
        _check(host.picture(_MOVED)["computed"], "with nowhere to write, a PIP is computed")
        reply = host.ask("_api/table/write", {"format": "xlsx", "text": _landscape(host)})
        _check(base64.b64decode(reply.json().get("file", ""))[:2] == b"PK", "so is an Excel file")
    with tempfile.TemporaryDirectory() as volume:
        os.chown(volume, cache.stat().st_uid, cache.stat().st_gid)  # As Docker does.
        _mount("--bind", volume, cache)
        _first_start(container, Path(volume))
        with container.serve("/usr/bin/taskset", "-c", str(min(os.sched_getaffinity(0)))) as host:
            _check(not host.picture(_MOVED)["computed"], "the volume keeps it over a restart")
            _check(len(host.workers()) == 1, "1 worker on 1 core")
        _on_another_processor(container, Path(volume))


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]))
