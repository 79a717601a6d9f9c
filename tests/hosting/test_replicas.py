"""compose.yaml on loopback: nginx, two replicas with nothing in common, and Redis."""

import contextlib
import http.server
import shutil
import socket
import socketserver
import struct
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from redis import Redis

from sinkevo.engine import turns
from sinkevo.engine.stores import RedisStore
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


def test_what_is_kept_in_redis_does_not_expire_until_it_is_released(cluster):
    store = RedisStore(url := f"redis://127.0.0.1:{cluster.redis.port}/0")
    store.set("preset", b"figure")
    store.keep("preset")
    assert Redis.from_url(url).ttl("sinkevo:preset") == -1
    store.release()
    assert Redis.from_url(url).ttl("sinkevo:preset") > 0


@contextlib.contextmanager
def behind(server):
    with server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server.server_address[1]
        server.shutdown()


def test_nginx_follows_a_replica_to_its_new_address(need):
    need(hosts.find_nginx(), "nginx")
    address, port = "127.0.0.1", hosts.free_port()

    class Names(socketserver.BaseRequestHandler):
        """Stands for Docker's name server: one A record, for whatever is asked (RFC 1035)."""

        def handle(self):
            query, channel = self.request
            head = query[:2] + struct.pack("!5H", 0x8180, 1, 1, 0, 0)
            record = struct.pack("!3HIH", 0xC00C, 1, 1, 600, 4) + socket.inet_aton(address)
            channel.sendto(head + query[12:] + record, self.client_address)

    class Replica(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            self.send_response(200)
            self.end_headers()
            self.wfile.write(self.server.server_address[0].encode())

    with behind(socketserver.UDPServer(("127.0.0.1", 0), Names)) as names:
        site = hosts.shipped("nginx.conf").replace(":8050", f":{port}")
        assert "resolver 127.0.0.11 " in site
        with hosts.nginx_with(site.replace("127.0.0.11", f"127.0.0.1:{names}")) as front:
            for address in ("127.0.0.1", "127.0.0.2"):
                with behind(http.server.HTTPServer((address, port), Replica)):
                    hosts.wait_until(lambda at=address: front.ask("").body == at.encode(), 30, 0.2)


def test_redis_has_a_connection_for_each_of_a_workers_threads(cluster):
    store = RedisStore(f"redis://127.0.0.1:{cluster.redis.port}/0")
    with contextlib.closing(store._redis.connection_pool) as pool:
        for _ in range(turns.THREADS):
            pool.get_connection()
        assert store.claim("one more", 1)
