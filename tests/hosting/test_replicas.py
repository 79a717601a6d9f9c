"""compose.yaml on loopback: nginx, two replicas with nothing in common, and Redis."""

import contextlib
import shutil
from concurrent.futures import ThreadPoolExecutor

import pytest

from tools import hosts


class Cluster:
    def __init__(self, stack, folder):
        self._stack, self._folder = stack, folder
        self.redis = stack.enter_context(hosts.redis())
        self.replicas = [self._replica(hosts.free_port()) for _ in range(2)]
        self.front = stack.enter_context(hosts.nginx(self.replicas))

    def revive(self):
        if self.redis.process.poll() is not None:
            self.redis = self._stack.enter_context(hosts.redis(self.redis.port))
        for index, replica in enumerate(self.replicas):
            if replica.process.poll() is not None:
                self.replicas[index] = self._replica(replica.port)

    def _replica(self, port):
        env = {
            "SINKEVO_REDIS_URL": f"redis://127.0.0.1:{self.redis.port}/0",
            "SINKEVO_CACHE_DIR": self._folder / str(port),
            "WEB_CONCURRENCY": 1,
        }
        return self._stack.enter_context(hosts.gunicorn(env, port=port, prefix="/sinkevo/"))


@pytest.fixture(scope="module")
def started(need, tmp_path_factory):
    need(shutil.which("redis-server"), "redis-server")
    need(hosts.find_nginx(), "nginx")
    with contextlib.ExitStack() as stack:
        yield Cluster(stack, tmp_path_factory.mktemp("replicas"))


@pytest.fixture
def cluster(started):
    started.revive()
    return started


def shares(cluster, request):
    one, other = cluster.replicas
    return one.picture(request)["computed"] and not other.picture(request)["computed"]


def test_a_class_spread_over_replicas_causes_one_computation(cluster, pip, is_right):
    for index, replica in enumerate(cluster.replicas):
        alone = replica.picture(pip(0.41 + index / 1000))["computed"]
    with ThreadPoolExecutor(30) as pool:
        answers = list(pool.map(lambda host: host.picture(pip(0.412)), cluster.replicas * 15))
    assert sum(answer["computed"] for answer in answers) == alone
    assert all(is_right(answer, pip(0.412)) for answer in answers[:2])


def test_replicas_carry_on_without_redis_and_share_again_when_it_returns(cluster, pip, is_right):
    assert shares(cluster, pip(0.42))
    cluster.redis.kill()
    assert all(is_right(replica.picture(pip(0.43)), pip(0.43)) for replica in cluster.replicas)
    cluster.revive()
    values = (0.44 + n / 1000 for n in range(500))
    hosts.wait_until(lambda: shares(cluster, pip(next(values))), 60, every=0.5)


def test_a_replica_killed_in_mid_map(cluster, long_map, is_right):
    doomed = cluster.replicas[0]
    first = next(answer for answer in doomed.turns(long_map) if answer["done"])
    assert not first["finished"]
    (worker,) = doomed.workers()
    used = hosts.processor_seconds(worker)
    with hosts.in_flight(doomed, "_api/picture", long_map):
        hosts.wait_until(lambda: hosts.processor_seconds(worker) > used + 0.03)
        doomed.kill()
    answers = list(cluster.front.turns(long_map))  # Raises if nginx lets one request fail.
    assert min(answer["done"] for answer in answers) >= first["done"]
    assert is_right(answers[-1], long_map)
