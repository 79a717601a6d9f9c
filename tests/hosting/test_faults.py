"""Faults under a running gunicorn. Each ends with the right picture, for the same settings."""

import contextlib
import os
import resource
import shutil
import signal
import socket

import pytest

from tools import hosts

# File modes bind root only without this capability.
OBEDIENT = ["setpriv", "--bounding-set=-dac_override", "--inh-caps=-dac_override"]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("cache")


@pytest.fixture(scope="module")
def host(folder):
    env = {"SINKEVO_CACHE_DIR": folder, "WEB_CONCURRENCY": 1}
    with hosts.gunicorn(env, launcher=OBEDIENT if os.geteuid() == 0 else []) as host:
        yield host


def replace_worker(host, meanwhile=lambda: None):
    """Kill the worker, and with it the results that it holds in memory."""
    assert host.ask("healthz").body == b"OK"
    (worker,) = host.workers()
    os.kill(worker, signal.SIGKILL)
    meanwhile()
    hosts.wait_until(lambda: host.workers() not in ([], [worker]))


def test_a_worker_killed_in_mid_map(host, long_map, is_right):
    first = next(answer for answer in host.turns(long_map) if answer["done"])
    assert not first["finished"]
    (worker,) = host.workers()
    used = hosts.processor_seconds(worker)
    with hosts.in_flight(host, "_api/picture", long_map):
        hosts.wait_until(lambda: hosts.processor_seconds(worker) > used + 0.03)
        replace_worker(host)
    answers = list(host.turns(long_map))
    assert min(answer["done"] for answer in answers) >= first["done"]
    assert is_right(answers[-1], long_map)


def test_clients_that_are_slow_to_close_hold_up_nobody_and_are_closed_in_the_end(host):
    def open_files():
        return len(os.listdir(f"/proc/{host.workers()[0]}/fd"))

    host.ask("healthz")
    before = open_files()
    with contextlib.ExitStack() as clients:
        for _ in range(8):
            slow = clients.enter_context(socket.create_connection(("127.0.0.1", host.port), 60))
            slow.sendall(b"GET /healthz HTTP/1.1\r\nHost: a\r\nConnection: close\r\n\r\n")
            assert slow.makefile("rb").read().endswith(b"OK")
        assert open_files() > before + 1  # One after another, only the last would still be open.
        hosts.wait_until(lambda: open_files() <= before, 60, every=0.2)


def test_a_corrupt_cache(host, folder, pip, is_right):
    host.picture(pip(0.71))

    def corrupt():
        for file in filter(os.path.isfile, folder.rglob("*")):
            file.write_bytes(b"corrupt!" * 1000)

    replace_worker(host, corrupt)
    answer = host.picture(pip(0.71))
    assert answer["computed"]
    assert is_right(answer, pip(0.71))


def test_a_deleted_cache(host, folder, pip, is_right):
    host.picture(pip(0.72))
    shutil.rmtree(folder)
    assert is_right(host.picture(pip(0.73)), pip(0.73))


def test_a_full_disk(host, folder, pip, is_right):
    replace_worker(host)
    host.picture(pip(0.74))
    before, (worker,) = set(folder.rglob("*.val")), host.workers()
    limits = resource.prlimit(worker, resource.RLIMIT_FSIZE)
    resource.prlimit(worker, resource.RLIMIT_FSIZE, (1000, limits[1]))
    try:
        assert is_right(host.picture(pip(0.75)), pip(0.75))
        assert not host.picture(pip(0.75))["computed"]
    finally:
        resource.prlimit(worker, resource.RLIMIT_FSIZE, limits)
    assert all(file.stat().st_size <= 1000 for file in set(folder.rglob("*.val")) - before)


def test_a_read_only_cache(host, folder, pip, is_right):
    host.picture(pip(0.76))
    paths = [folder, *folder.rglob("*")]
    replace_worker(host, lambda: [path.chmod(0o500) for path in paths])
    try:
        assert is_right(host.picture(pip(0.77)), pip(0.77))
        assert not host.picture(pip(0.77))["computed"]
        assert {folder, *folder.rglob("*")} <= set(paths)
    finally:
        for path in filter(os.path.exists, paths):
            path.chmod(0o700)
