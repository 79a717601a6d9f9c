"""Sweeps in other processes, some of which die."""

import os
import signal
import subprocess
import sys
import time

import pytest

import sinkevo
from sinkevo import cli
from sinkevo.engine import cache, workers
from tools import live

pytestmark = pytest.mark.slow

SCRIPT = """
import os
from sinkevo.engine import workers

workers.cores = lambda: 2
workers._TRIAL_SECONDS = workers._WORTH_WORKERS_SECONDS = 0
workers._BATCH_SECONDS = 1e-9
print("once")
job = lambda n: os._exit(1) if n == 1 else os.getpid()
found = dict(workers.answers(job, {n: n for n in range(12)}, None))
assert found.pop(1).startswith("Its worker was lost"), found
assert len(found) == 11 and all(type(pid) is int for pid in found.values())
assert found[0] == os.getpid() != found[2]
"""


def test_a_script_needs_no_guard_and_a_job_that_kills_its_worker_loses_no_other(tmp_path):
    (script := tmp_path / "script.py").write_text(SCRIPT)
    environment = os.environ | {"PYTHONPATH": str(live.ROOT)}
    ran = subprocess.run([sys.executable, script], env=environment, capture_output=True, text=True)
    assert (ran.returncode, ran.stdout) == (0, "once\n"), ran.stderr


def test_all_cores_give_the_same_table(monkeypatch):
    vary = {"p": [0.1, 0.2, 0.3], "seed": [1, 2]}
    alone = sinkevo.sweep("two-sinks", "trajectories", vary=vary)
    cache.shared().clear()
    monkeypatch.setattr(workers, "cores", lambda: 2)
    for name in ("_TRIAL_SECONDS", "_WORTH_WORKERS_SECONDS"):
        monkeypatch.setattr(workers, name, 0)
    try:
        assert sinkevo.sweep("two-sinks", "trajectories", vary=vary) == alone
    finally:
        workers._pool().shutdown()


def test_dask_finishes_though_a_worker_is_killed_midway(tmp_path):
    from distributed import Client, LocalCluster

    vary = {"p": [n / 100 for n in range(60)]}
    expected = sinkevo.sweep("two-sinks", "growth", vary=vary)
    cache.shared().clear()
    local = {"host": "127.0.0.1", "dashboard_address": None, "local_directory": str(tmp_path)}
    local["scheduler_kwargs"] = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(2, threads_per_worker=1, **local) as cluster, Client(cluster) as client:
        victim = next(iter(client.run(os.getpid).values()))
        executor, count = client.get_executor(pure=False), []
        submit = executor.submit

        def slowed(function, *args):
            future = submit(lambda: (time.sleep(0.03), function(*args))[1])
            future.add_done_callback(ended)
            return future

        def ended(future):
            count.append(future)
            if len(count) == 10:
                os.kill(victim, getattr(signal, "SIGKILL", signal.SIGTERM))

        executor.submit = slowed
        assert sinkevo.sweep("two-sinks", "growth", vary=vary, executor=executor) == expected
        assert victim not in client.run(os.getpid, on_error="ignore").values()

        out = tmp_path / "runs.csv"
        command = f"sweep two-sinks growth --vary p=0.71,0.72 --dask {cluster.scheduler_address}"
        assert cli.main([*command.split(), "--out", str(out)]) == 0
        assert [line[-1] for line in out.read_text().splitlines()[1:]] == [",", ","]
