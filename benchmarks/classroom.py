"""A class at once, against the image's gunicorn on loopback: `make classroom` (Linux).

Every part starts a server of its own with an empty result cache, and stops by itself.
"""

import argparse
import asyncio
import collections
import contextlib
import itertools
import os
import random
import sys
import tempfile
import time
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from benchmarks import students
from benchmarks.students import Browser, Connection, Request, Tally
from sinkevo.engine import warm
from sinkevo.engine.cores import cores
from sinkevo.scenarios import catalog
from tools import hosts

_MOVE_SECONDS = 2.0
_PATIENCE_SECONDS = 90.0
_SLOWDOWN, _MEGABYTES, _LEVEL_MEGABYTES, _PROMPT_SECONDS = 5, 500, 25, 0.5
_LONE_MOVES = 300
_LINKS = {"PIP": "pip", "map": "map"}


@dataclass
class Lesson:
    """All that is measured while a class is at work."""

    sliders: Tally = field(default_factory=Tally)
    maps: Tally = field(default_factory=Tally)
    advances: list[float] = field(default_factory=list)  # Of each student's maps, in whole maps.
    health: list[float] = field(default_factory=list)
    text: list[float] = field(default_factory=list)
    memory: list[float] = field(default_factory=list)  # Of the largest worker, twice a second.
    peak: float = 0.0
    failures: list[str] = field(default_factory=list)


@contextlib.contextmanager
def _server() -> Iterator[hosts.Host]:
    """Started as in the image, and with each view opened twice per worker to load its kernels."""
    luck = random.Random("first visits")
    with (
        tempfile.TemporaryDirectory() as folder,
        hosts.gunicorn({"SINKEVO_CACHE_DIR": folder}) as host,
    ):
        for scenario in catalog.scenarios():
            for view, _ in itertools.product(scenario.views, range(2 * cores())):
                if request := students.move(scenario, view, luck):
                    host.ask("_api/picture", request)
        yield host


async def _lone(host: hosts.Host) -> Tally:
    """The moves that the class makes first, one at a time."""
    browser = Browser(host.port, tally := Tally())
    everyone = zip(*map(students.slider_moves, range(30)), strict=True)
    for request in itertools.islice(itertools.chain.from_iterable(everyone), _LONE_MOVES):
        browser.want(request)
        await browser.close(_PATIENCE_SECONDS)
        await asyncio.sleep(0.01)
    return tally


async def _lesson(host: hosts.Host, size: int, seconds: float) -> Lesson:
    """`size` students move sliders, and one in six has a map running in a second tab."""
    lesson, end, workers = Lesson(), time.perf_counter() + seconds, host.workers()

    async def slide(seed: int) -> None:
        browser = Browser(host.port, lesson.sliders)
        await asyncio.sleep(random.Random(-seed).uniform(0, _MOVE_SECONDS))
        for request in students.slider_moves(seed):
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
        *map(run_maps, range(size // 6)),
        read(lesson.health, [("/healthz", None)]),
        read(lesson.text, pages),
        weigh(),
    )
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


def _p95(values: Any) -> float:
    return float(np.percentile(values, 95))


def _spread(seconds: Any) -> str:
    median, high, worst = 1000 * np.percentile(seconds, [50, 95, 100])
    return f"median {median:,.0f} ms, 95th percentile {high:,.0f} ms, worst {worst:,.0f} ms"


def _waits(tally: Tally) -> list[float]:
    return [seconds for seconds, _ in tally.waits]


def _check(met: object, claim: str) -> bool:
    print(f"- {'met' if met else 'MISSED'}: {claim}", flush=True)
    return bool(met)


def _report(lesson: Lesson) -> bool:
    sliders, maps = lesson.sliders, lesson.maps
    slow = collections.Counter(
        view for _, view in sorted(sliders.waits)[-len(sliders.waits) // 20 :]
    )
    print(f"- wait for a picture, {len(sliders.waits):,} moves: {_spread(_waits(sliders))}")
    print("- most often in the slowest 5%:", *(f"{v} ({n})" for v, n in slow.most_common(4)))
    print(f"- moves drawn to the end: {len(sliders.finishes):,}")
    print(f"- requests: {sliders.requests + maps.requests:,}; busy: {sliders.busy + maps.busy:,}")
    print(
        f"- maps per student who ran them: {min(lesson.advances):.2f} to {max(lesson.advances):.2f}"
    )
    print(f"- /healthz: {_spread(lesson.health)}\n- lesson text: {_spread(lesson.text)}")
    failed = len(lesson.failures)
    return _check(not failed, f"{failed} failed requests {lesson.failures[:3] or ''}") & _check(
        lesson.peak < _MEGABYTES, f"{lesson.peak:.0f} MB in the largest worker, at its peak"
    )


def thirty(seconds: float = 60) -> bool:
    with _server() as host:
        lone = _waits(asyncio.run(_lone(host)))
    print(f"- a lone student's wait, {len(lone)} moves: {_spread(lone)}")
    with _server() as host:
        lesson = asyncio.run(_lesson(host, 30, seconds))
    slowdown = _p95(_waits(lesson.sliders)) / _p95(lone)
    prompt = max(_p95(lesson.health), _p95(lesson.text)) < _PROMPT_SECONDS
    return (
        _report(lesson)
        & _check(slowdown <= _SLOWDOWN, f"{slowdown:.1f}x the lone student's 95th percentile")
        & _check(prompt, f"text and /healthz within {_PROMPT_SECONDS} s, 95 times in 100")
        & _check(min(lesson.advances) > 0, "every map advanced")
    )


def link() -> bool:
    met, tallies = True, {}
    for size in (1, 30):
        with _server() as host:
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


def crowd(seconds: float = 60) -> bool:
    with _server() as host:
        return _report(asyncio.run(_lesson(host, 300, seconds)))


def soak(seconds: float = 600) -> bool:
    with _server() as host:
        lesson = asyncio.run(_lesson(host, 30, seconds))
    tenths = [float(np.median(part)) for part in np.array_split(lesson.memory, 10)]
    print("- MB in the largest worker, in each tenth of the time:", *map(round, tenths))
    growth = tenths[-1] - tenths[4]
    level = f"{growth:+.0f} MB over the second half"
    return _report(lesson) & _check(growth < _LEVEL_MEGABYTES, level)


def main() -> int:
    parts: dict[str, Any] = {part.__name__: part for part in (thirty, link, crowd, soak)}
    parser = argparse.ArgumentParser(prog="python -m benchmarks.classroom", description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"default: {' '.join(parts)}")
    parser.add_argument("--seconds", type=float, help="of each lesson, from 5 to 3600")
    options = parser.parse_args()
    if strange := set(options.parts) - set(parts):
        parser.error(f"unknown: {', '.join(sorted(strange))}")
    if options.seconds is not None and not 5 <= options.seconds <= 3600:
        parser.error("--seconds must be from 5 to 3600")
    collections.deque(warm.kernels(), 0)
    print(f"{cores()} cores, shared with the students; load average {os.getloadavg()[0]:.1f}")
    met = True
    for name in options.parts or parts:
        print(f"\n## {name.capitalize()}\n", flush=True)
        met &= parts[name](options.seconds) if options.seconds and name != "link" else parts[name]()
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
