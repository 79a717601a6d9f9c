"""A class at once, against the image's gunicorn on loopback: `make classroom` (Linux).

Every part starts a server of its own with an empty result cache, and stops by itself.
"""

import argparse
import asyncio
import collections
import contextlib
import functools
import itertools
import math
import os
import random
import resource
import sys
import tempfile
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks import students
from benchmarks.release import RELEASE, released
from benchmarks.students import Browser, Connection, Request, Tally
from sinkevo.engine import warm
from sinkevo.engine.cores import cores
from sinkevo.scenarios import catalog
from tools import hosts, live

_MOVE_SECONDS = 2.0
_PATIENCE_SECONDS = 90.0
_SLOWDOWN, _MEGABYTES, _LEVEL_MEGABYTES, _PROMPT_SECONDS = 5, 500, 25, 0.5
_LARGER_CLASS = 150 / 100
_LONE_MOVES = 300
_CHEAP_VIEWS = ("source-sink coess", "two-sinks growth")
_PHONES, _SCANNING_SECONDS, _CONNECTIONS = 300, 10.0, 6
_LINKS = {"PIP": "pip", "map": "map"}
_table = [
    "| Class | Wait, median | 95th percentile | The same, cheap views | Failed requests "
    "| Largest worker | Cores used |",
    "|---|--:|--:|--:|--:|--:|--:|",
]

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
def _server(
    moves: Moves | None = students.slider_moves, checkout: Path = live.ROOT
) -> Iterator[hosts.Host]:
    """Started as in the image. Each view of `moves` is opened a few times to load its kernels."""
    luck = random.Random("first visits")
    views = [(scenario, view) for scenario in catalog.scenarios() for view in scenario.views]
    if moves is not students.slider_moves:
        views = [(s, v) for s, v in views if moves and (s.slug, v.name) in students.COMMON_VIEWS]
    with (
        tempfile.TemporaryDirectory() as folder,
        hosts.gunicorn(
            {"SINKEVO_CACHE_DIR": folder, "PYTHONPATH": checkout}, checkout=checkout
        ) as host,
    ):
        for scenario, view in views:
            requests = filter(
                None, (students.move(scenario, view, luck) for _ in range(4 * cores()))
            )
            with ThreadPoolExecutor(2 * cores()) as pool:  # At once, to reach every worker.
                list(pool.map(functools.partial(host.ask, "_api/picture"), requests))
        yield host


async def _lone(host: hosts.Host, moves: Moves) -> Tally:
    """The moves that the class makes first, one at a time."""
    browser = Browser(host.port, tally := Tally())
    everyone = zip(*map(moves, range(30)), strict=True)
    for request in itertools.islice(itertools.chain.from_iterable(everyone), _LONE_MOVES):
        browser.want(request)
        await browser.close(_PATIENCE_SECONDS)
        await asyncio.sleep(0.01)
    return tally


async def _lesson(host: hosts.Host, size: int, seconds: float, moves: Moves, maps: int) -> Lesson:
    """`size` students move sliders, and `maps` of them have a map running in a second tab."""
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
        for request in students.map_moves(seed):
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


async def _open_together(host: hosts.Host, size: int, request: Request) -> Tally:
    tally = Tally()
    browsers = [Browser(host.port, tally) for _ in range(size)]
    for browser in browsers:
        browser.want(request)
    async with asyncio.timeout(_PATIENCE_SECONDS):
        for browser in browsers:
            await browser.finished()
            await browser.close(0)
    return tally


def _first_visit(link: str) -> list[tuple[str, Request | None]]:
    """Every request of a real phone-sized browser, up to its first picture."""
    asked: list[tuple[str, Request | None]] = []
    with live.server() as server, live.browser() as browser:
        page = browser.new_page(viewport={"width": 390, "height": 844}, is_mobile=True)
        page.on("request", lambda sent: asked.append((sent.url, sent.post_data_json)))
        page.goto(server.url + link)
        live.settle(page)
    own = [(url, body) for url, body in asked if url.startswith(server.url)]
    return [(url.replace(server.url, "/"), body) for url, body in own]


async def _scan_together(host: hosts.Host, visit: Sequence[tuple[str, Request | None]]) -> Tally:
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
        await asyncio.sleep(random.Random(seed).uniform(0, _SCANNING_SECONDS))
        start, waiting = time.perf_counter(), iter(files)
        connections = [Connection(host.port) for _ in range(_CONNECTIONS)]
        await fetch(connections[0], [page])
        await asyncio.gather(*(fetch(connection, waiting) for connection in connections))
        (browser := Browser(host.port, tally)).want(picture)
        await browser.finished()
        await browser.close(0)
        return time.perf_counter() - start, connections  # They stay open, as a browser's do.

    async with asyncio.timeout(_PATIENCE_SECONDS):
        phones = await asyncio.gather(*map(scan, range(_PHONES)))
    for connection in itertools.chain.from_iterable(held for _, held in phones):
        connection.close()
    tally.finishes = [seconds for seconds, _ in phones]
    return tally


def _p95(values: Any) -> float:
    return float(np.percentile(values, 95))


def _spread(seconds: Any) -> str:
    median, high, worst = 1000 * np.percentile(seconds, [50, 95, 100])
    return f"median {median:,.0f} ms, 95th percentile {high:,.0f} ms, worst {worst:,.0f} ms"


def _waits(tally: Tally, *views: str) -> list[float]:
    return [seconds for seconds, view in tally.waits if view in views or not views]


def _check(met: object, claim: str) -> bool:
    print(f"- {'met' if met else 'MISSED'}: {claim}", flush=True)
    return bool(met)


def _add_row(who: str, waits: list[float], *rest: str) -> None:
    """To the manual's table, which is printed last."""
    cells = [who, *(f"{wait:.2f} s" for wait in np.percentile(waits, [50, 95])), *rest]
    _table.append("| " + " | ".join(cells + [""] * (_table[1].count("--") - len(cells))) + " |")


def _report(who: str, lesson: Lesson) -> bool:
    sliders, maps = lesson.sliders, lesson.maps
    slow = collections.Counter(
        view for _, view in sorted(sliders.waits)[-len(sliders.waits) // 20 :]
    )
    print(f"- wait for a picture, {len(sliders.waits):,} moves: {_spread(_waits(sliders))}")
    print("- most often in the slowest 5%:", *(f"{v} ({n})" for v, n in slow.most_common(4)))
    print(f"- drawn to the end, {len(sliders.finishes):,} moves: {_spread(sliders.finishes)}")
    print(
        f"- cores used: {lesson.busy_cores:.2f} by the server, {lesson.own_cores:.2f} by the class"
    )
    print(f"- processor time for a move: {1000 * lesson.served / len(sliders.waits):.0f} ms")
    print(f"- requests: {sliders.requests + maps.requests:,}; busy: {sliders.busy + maps.busy:,}")
    if advances := lesson.advances:
        print(f"- maps per student who ran them: {min(advances):.2f} to {max(advances):.2f}")
    print(f"- /healthz: {_spread(lesson.health)}\n- lesson text: {_spread(lesson.text)}")
    failed, cheap = len(lesson.failures), _waits(sliders, *_CHEAP_VIEWS)
    _add_row(
        who, _waits(sliders), f"{_p95(cheap):.2f} s" if cheap else "", str(failed),
        f"{lesson.peak:.0f} MB", f"{lesson.busy_cores:.1f}",
    )  # fmt: skip
    return _check(not failed, f"{failed} failed requests {lesson.failures[:3] or ''}") & _check(
        lesson.peak < _MEGABYTES, f"{lesson.peak:.0f} MB in the largest worker, at its peak"
    )


def _quiet_wait(who: str, moves: Moves) -> float:
    with _server(moves) as host:
        lone = _waits(asyncio.run(_lone(host, moves)))
    print(f"- a lone student's wait, {len(lone)} moves: {_spread(lone)}")
    _add_row(who, lone)
    return _p95(lone)


def _on_common_views(size: int, seconds: float) -> Lesson:
    with _server(students.common_moves) as host:
        lesson = asyncio.run(_lesson(host, size, seconds, students.common_moves, maps=0))
    for view in map(" ".join, students.COMMON_VIEWS):
        print(f"- {view}: {_spread(_waits(lesson.sliders, view))}")
    return lesson


def thirty(seconds: float = 60) -> bool:
    """On all pages, and five of them with maps."""
    quiet = _quiet_wait("1 on all pages", students.slider_moves)
    with _server() as host:
        lesson = asyncio.run(_lesson(host, 30, seconds, students.slider_moves, maps=5))
    slowdown = _p95(_waits(lesson.sliders)) / quiet
    prompt = max(_p95(lesson.health), _p95(lesson.text)) < _PROMPT_SECONDS
    return (
        _report("30 on all pages, 5 with maps", lesson)
        & _check(slowdown <= _SLOWDOWN, f"{slowdown:.1f}x the lone student's 95th percentile")
        & _check(prompt, f"text and /healthz within {_PROMPT_SECONDS} s, 95 times in 100")
        & _check(min(lesson.advances) > 0, "every map advanced")
    )


def link() -> bool:
    met, tallies = True, {}
    for size in (1, 30):
        with _server(students.common_moves) as host:
            for label, view in _LINKS.items():
                request = {"scenario": "enemy-free-sink", "view": view, "values": {"K1": 24_000}}
                tallies[label, size] = asyncio.run(_open_together(host, size, request))
    for label in _LINKS:
        one, all_ = tallies[label, 1], tallies[label, 30]
        met &= _check(
            all_.computed == one.computed and len(all_.finishes) == 30,
            f"one {label}: {all_.computed} pieces and {max(all_.finishes):.2f} s for 30 students, "
            f"{one.computed} and {one.finishes[0]:.2f} s for one",
        )
    return met


def theatre(seconds: float = 60) -> bool:
    """100 and then 150 on the common views."""
    met, quiet = True, _quiet_wait("1 on six views", students.common_moves)
    for size in (100, 150):
        print(f"\n{size} students:")
        met &= _report(f"{size} on six views", lesson := _on_common_views(size, seconds))
        slowdown = _p95(_waits(lesson.sliders)) / quiet
        met &= _check(slowdown <= _SLOWDOWN, f"{slowdown:.1f}x the lone student's 95th percentile")
    return met


def release(seconds: float = 20) -> bool:
    """The processor time for a move, with a class that the release can serve too."""
    costs = []
    with released() as tree:
        for checkout in (tree, live.ROOT):
            with _server(students.common_moves, checkout) as host:
                lesson = asyncio.run(_lesson(host, 48, seconds, students.common_moves, maps=0))
            costs.append(1000 * lesson.served / len(lesson.sliders.waits))
    before, now = costs
    said = f"{now:.0f} ms a move, and {before:.0f} ms at {RELEASE}: {before / now:.1f}x"
    return _check(before / now >= _LARGER_CLASS, said)


def crowd(seconds: float = 60) -> bool:
    """300 on the common views, which is past what two cores can do."""
    lesson = _on_common_views(300, seconds)
    cheap = _p95(_waits(lesson.sliders, *_CHEAP_VIEWS))
    return _report("300 on six views", lesson) & _check(
        cheap < _PROMPT_SECONDS, f"cheap pictures within {cheap:.2f} s, 95 times in 100"
    )


def phones() -> bool:
    """One QR code, on a server that nobody has visited yet."""
    visit = _first_visit("enemy-free-sink?preset=fig1b&view=pip&d2=0.87")
    with _server(None) as host:
        hosts.wait_until(lambda: len(host.workers()) >= min(cores(), 8))
        tally = asyncio.run(_scan_together(host, visit))
        peak = max(hosts.megabytes(worker, "VmHWM") for worker in host.workers())
    print(f"- {_PHONES} phones in {_SCANNING_SECONDS:g} s: {tally.requests:,} requests, ", end="")
    print(f"{tally.received / 1e6:,.0f} MB, {tally.computed} pieces computed")
    who, failed = f"{_PHONES} phones, one QR code", str(len(tally.failures))
    _add_row(who, tally.finishes, "", failed, f"{peak:.0f} MB")
    print(f"- from the scan to the last byte of the picture: {_spread(tally.finishes)}")
    return _check(
        not tally.failures, f"{len(tally.failures)} failed requests {tally.failures[:3] or ''}"
    ) & _check(peak < _MEGABYTES, f"{peak:.0f} MB in the largest worker, at its peak")


def soak(seconds: float = 600) -> bool:
    with _server() as host:
        lesson = asyncio.run(_lesson(host, 30, seconds, students.slider_moves, maps=5))
    tenths = [float(np.median(part)) for part in np.array_split(lesson.memory, 10)]
    print("- MB in the largest worker, in each tenth of the time:", *map(round, tenths))
    growth = tenths[-1] - tenths[4]
    level = f"{growth:+.0f} MB over the second half"
    return _report(f"30 for {seconds:g} s", lesson) & _check(growth < _LEVEL_MEGABYTES, level)


def main() -> int:
    parts: dict[str, Any] = {
        part.__name__: part for part in (thirty, theatre, release, crowd, link, phones, soak)
    }
    parser = argparse.ArgumentParser(prog="python -m benchmarks.classroom", description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"default: {' '.join(parts)}")
    parser.add_argument("--seconds", type=float, help="of each lesson, from 5 to 3600")
    options = parser.parse_args()
    if strange := set(options.parts) - set(parts):
        parser.error(f"unknown: {', '.join(sorted(strange))}")
    if options.seconds is not None and not 5 <= options.seconds <= 3600:
        parser.error("--seconds must be from 5 to 3600")
    _, most_files = resource.getrlimit(resource.RLIMIT_NOFILE)
    resource.setrlimit(resource.RLIMIT_NOFILE, (most_files, most_files))
    collections.deque(warm.kernels(), 0)
    print(f"{cores()} cores, shared with the students; load average {os.getloadavg()[0]:.1f}")
    met = True
    for name in options.parts or parts:
        print(f"\n## {name.capitalize()}\n", flush=True)
        timed = options.seconds and name not in ("link", "phones")
        met &= parts[name](options.seconds) if timed else parts[name]()
    print("\n## All\n", *_table, sep="\n")
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
