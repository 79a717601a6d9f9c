"""Starts a server and plays students against it. `classroom` judges what they meet with."""

import asyncio
import contextlib
import functools
import itertools
import math
import random
import tempfile
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field

from benchmarks import students
from benchmarks.students import Browser, Connection, Request, Tally
from sinkevo.engine.cores import cores
from sinkevo.scenarios import catalog
from tools import hosts, live

PHONES, SCANNING_SECONDS = 300, 10.0

_MOVE_SECONDS = 2.0
_PATIENCE_SECONDS = 90.0
_LONE_MOVES = 300
_CONNECTIONS = 6  # Of a phone.

Moves = Callable[[int], Iterator[Request]]


@dataclass
class Lesson:
    """All that is measured while a class is at work."""

    sliders: Tally = field(default_factory=Tally)
    maps: Tally = field(default_factory=Tally)
    advances: list[float] = field(default_factory=list)  # Of each student's maps, in whole maps.
    health: list[float] = field(default_factory=list)
    text: list[float] = field(default_factory=list)
    served: float = 0.0  # The server's processor time.
    busy_cores: float = 0.0  # The same for each second.
    own_cores: float = 0.0  # The same for the students.
    memory: list[float] = field(default_factory=list)  # Of the largest worker, twice a second.
    peak: float = 0.0
    failures: list[str] = field(default_factory=list)


@contextlib.contextmanager
def server(moves: Moves | None = students.slider_moves) -> Iterator[hosts.Host]:
    """Started as in the image. Each view of `moves` is opened a few times to load its kernels."""
    luck = random.Random("first visits")
    views = [(scenario, view) for scenario in catalog.scenarios() for view in scenario.views]
    if moves is not students.slider_moves:
        views = [(s, v) for s, v in views if moves and (s.slug, v.name) in students.COMMON_VIEWS]
    with (
        tempfile.TemporaryDirectory() as folder,
        hosts.gunicorn({"SINKEVO_CACHE_DIR": folder}) as host,
    ):
        for scenario, view in views:
            requests = filter(
                None, (students.move(scenario, view, luck) for _ in range(4 * cores()))
            )
            with ThreadPoolExecutor(2 * cores()) as pool:  # At once, to reach every worker.
                list(pool.map(functools.partial(host.ask, "_api/picture"), requests))
        yield host


async def alone(host: hosts.Host, moves: Moves) -> Tally:
    """The moves that the class makes first, one at a time."""
    browser = Browser(host.port, tally := Tally())
    everyone = zip(*map(moves, range(30)), strict=True)
    for request in itertools.islice(itertools.chain.from_iterable(everyone), _LONE_MOVES):
        browser.want(request)
        await browser.close(_PATIENCE_SECONDS)
        await asyncio.sleep(0.01)
    return tally


async def together(
    host: hosts.Host, size: int, seconds: float, moves: Moves, maps: int,
    long_moves: Moves = students.map_moves,
) -> Lesson:  # fmt: skip
    """`size` students move sliders, and `maps` of them have long work running in a second tab."""
    count = math.ceil(seconds / _MOVE_SECONDS)
    planned = [list(itertools.islice(moves(seed), count)) for seed in range(size)]
    lesson, end, workers = Lesson(), time.perf_counter() + seconds, host.workers()
    served, own = sum(map(hosts.processor_seconds, workers)), time.process_time()

    async def slide(seed: int) -> None:
        browser = Browser(host.port, lesson.sliders)
        await asyncio.sleep(random.Random(-seed).uniform(0, _MOVE_SECONDS))
        for request in planned[seed]:
            if time.perf_counter() > end:
                break
            browser.want(request)
            await asyncio.sleep(_MOVE_SECONDS)
        await browser.close(_PATIENCE_SECONDS)

    async def run_maps(seed: int) -> None:
        browser, advance = Browser(host.port, lesson.maps), 0.0
        for request in long_moves(seed):
            if (left := end - time.perf_counter()) < 0:
                break
            browser.done = 0.0
            browser.want(request)
            with contextlib.suppress(TimeoutError):
                await asyncio.wait_for(browser.finished(), left)
            advance += browser.done
        await browser.close(_PATIENCE_SECONDS)
        lesson.advances.append(advance)

    async def read(times: list[float], asks: Iterable[tuple[str, Request | None]]) -> None:
        for path, body in itertools.cycle(asks):
            if (start := time.perf_counter()) > end:
                break
            with contextlib.closing(Connection(host.port)) as connection:
                if (status := (await connection.ask(path, body))[0]) != 200:
                    lesson.failures.append(f"{status}: {path}")
            times.append(time.perf_counter() - start)
            await asyncio.sleep(0.5)

    async def weigh() -> None:
        while time.perf_counter() < end:
            lesson.memory.append(max(map(hosts.megabytes, workers)))
            await asyncio.sleep(0.5)

    pages = [("/_dash-update-component", hosts.page(f"/{s.slug}")) for s in catalog.scenarios()]
    await asyncio.gather(
        *map(slide, range(size)),
        *map(run_maps, range(maps)),
        read(lesson.health, [("/healthz", None)]),
        read(lesson.text, pages),
        weigh(),
    )
    lasted = time.perf_counter() - end + seconds
    lesson.served = sum(map(hosts.processor_seconds, workers)) - served
    lesson.busy_cores = lesson.served / lasted
    lesson.own_cores = (time.process_time() - own) / lasted
    lesson.peak = max(hosts.megabytes(worker, "VmHWM") for worker in workers)
    lesson.failures += lesson.sliders.failures + lesson.maps.failures
    return lesson


async def open_together(host: hosts.Host, size: int, request: Request) -> Tally:
    tally = Tally()
    browsers = [Browser(host.port, tally) for _ in range(size)]
    for browser in browsers:
        browser.want(request)
    async with asyncio.timeout(_PATIENCE_SECONDS):
        for browser in browsers:
            await browser.finished()
            await browser.close(0)
    return tally


def first_visit(link: str) -> list[tuple[str, Request | None]]:
    """Every request of a real phone-sized browser, up to its first picture."""
    asked: list[tuple[str, Request | None]] = []
    with live.server() as site, live.browser() as browser:
        page = browser.new_page(viewport={"width": 390, "height": 844}, is_mobile=True)
        page.on("request", lambda sent: asked.append((sent.url, sent.post_data_json)))
        page.goto(site.url + link)
        live.settle(page)
    own = [(url, body) for url, body in asked if url.startswith(site.url)]
    return [(url.replace(site.url, "/"), body) for url, body in own]


async def scan_together(host: hosts.Host, visit: Sequence[tuple[str, Request | None]]) -> Tally:
    """Each phone fetches the page, then all else six at a time, and last its picture."""
    tally = Tally()
    page, *files = (ask for ask in visit if ask[0] != "/_api/picture")
    picture = next(body for path, body in visit if body and path == "/_api/picture")

    async def fetch(connection: Connection, asks: Iterable[tuple[str, Request | None]]) -> None:
        for path, body in asks:
            status, received = await connection.ask(path, body)
            tally.requests += 1
            tally.received += len(received)
            tally.failures += [f"{status}: {path}"] * (status != 200)

    async def scan(seed: int) -> tuple[float, list[Connection]]:
        await asyncio.sleep(random.Random(seed).uniform(0, SCANNING_SECONDS))
        start, waiting = time.perf_counter(), iter(files)
        connections = [Connection(host.port) for _ in range(_CONNECTIONS)]
        await fetch(connections[0], [page])
        await asyncio.gather(*(fetch(connection, waiting) for connection in connections))
        (browser := Browser(host.port, tally)).want(picture)
        await browser.finished()
        await browser.close(0)
        return time.perf_counter() - start, connections  # They stay open, as a browser's do.

    async with asyncio.timeout(_PATIENCE_SECONDS):
        phones = await asyncio.gather(*map(scan, range(PHONES)))
    for connection in itertools.chain.from_iterable(held for _, held in phones):
        connection.close()
    tally.finishes = [seconds for seconds, _ in phones]
    return tally
