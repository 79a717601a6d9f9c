"""A class at once, against the image's gunicorn on loopback: `make classroom` (Linux).

Every part starts a server of its own with an empty result cache, and stops by itself.
"""

import argparse
import asyncio
import collections
import itertools
import os
import resource
import sys
from typing import Any

import numpy as np

from benchmarks import play, students
from benchmarks.play import Lesson, Moves
from benchmarks.students import Tally
from sinkevo.engine import warm
from sinkevo.engine.cores import cores
from tools import hosts

_SLOWDOWN, _MEGABYTES, _LEVEL_MEGABYTES, _PROMPT_SECONDS = 5, 500, 25, 0.5
_CHEAP_VIEWS = ("source-sink coess", "two-sinks growth")
_LINKS = {"PIP": "pip", "map": "map"}
_table = [
    "| Class | Wait, median | 95th percentile | The same, cheap views | Failed requests "
    "| Largest worker | Cores used |",
    "|---|--:|--:|--:|--:|--:|--:|",
]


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
    with play.server(moves) as host:
        lone = _waits(asyncio.run(play.alone(host, moves)))
    print(f"- a lone student's wait, {len(lone)} moves: {_spread(lone)}")
    _add_row(who, lone)
    return _p95(lone)


def _on_common_views(size: int, seconds: float, experiments: int = 0) -> Lesson:
    moves = students.common_moves
    with play.server(moves) as host:
        lesson = asyncio.run(
            play.together(host, size, seconds, moves, experiments, students.experiment_moves)
        )
    for view in map(" ".join, students.COMMON_VIEWS):
        print(f"- {view}: {_spread(_waits(lesson.sliders, view))}")
    return lesson


def thirty(seconds: float = 60) -> bool:
    """On all pages, and five of them with maps."""
    quiet = _quiet_wait("1 on all pages", students.slider_moves)
    with play.server() as host:
        lesson = asyncio.run(play.together(host, 30, seconds, students.slider_moves, maps=5))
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
        with play.server(students.common_moves) as host:
            for label, view in _LINKS.items():
                request = {"scenario": "enemy-free-sink", "view": view, "values": {"K1": 24_000}}
                tallies[label, size] = asyncio.run(play.open_together(host, size, request))
    for label in _LINKS:
        one, all_ = tallies[label, 1], tallies[label, 30]
        met &= _check(
            all_.computed == one.computed and len(all_.finishes) == 30,
            f"one {label}: {all_.computed} pieces and {max(all_.finishes):.2f} s for 30 students, "
            f"{one.computed} and {one.finishes[0]:.2f} s for one",
        )
    return met


def theatre(seconds: float = 60) -> bool:
    """100 and then 150 on the common views, each without experiments and with five."""
    met, quiet = True, _quiet_wait("1 on six views", students.common_moves)
    for size, experiments in itertools.product((100, 150), (0, 5)):
        who = f"{size} on six views" + f", {experiments} with experiments" * bool(experiments)
        print(f"\n{who}:")
        met &= _report(who, lesson := _on_common_views(size, seconds, experiments))
        slowdown = _p95(_waits(lesson.sliders)) / quiet
        met &= _check(slowdown <= _SLOWDOWN, f"{slowdown:.1f}x the lone student's 95th percentile")
    return met


def crowd(seconds: float = 60) -> bool:
    """300 on the common views, which is past what two cores can do."""
    lesson = _on_common_views(300, seconds)
    cheap = _p95(_waits(lesson.sliders, *_CHEAP_VIEWS))
    return _report("300 on six views", lesson) & _check(
        cheap < _PROMPT_SECONDS, f"cheap pictures within {cheap:.2f} s, 95 times in 100"
    )


def phones() -> bool:
    """One QR code, on a server that nobody has visited yet."""
    visit = play.first_visit("enemy-free-sink?preset=fig1b&view=pip&d2=0.87")
    with play.server(None) as host:
        hosts.wait_until(lambda: len(host.workers()) >= min(cores(), 8))
        tally = asyncio.run(play.scan_together(host, visit))
        peak = max(hosts.megabytes(worker, "VmHWM") for worker in host.workers())
    print(f"- {play.PHONES} phones in {play.SCANNING_SECONDS:g} s: ", end="")
    print(f"{tally.requests:,} requests, {tally.received / 1e6:,.0f} MB, {tally.computed} pieces")
    who, failed = f"{play.PHONES} phones, one QR code", str(len(tally.failures))
    _add_row(who, tally.finishes, "", failed, f"{peak:.0f} MB")
    print(f"- from the scan to the last byte of the picture: {_spread(tally.finishes)}")
    return _check(
        not tally.failures, f"{len(tally.failures)} failed requests {tally.failures[:3] or ''}"
    ) & _check(peak < _MEGABYTES, f"{peak:.0f} MB in the largest worker, at its peak")


def soak(seconds: float = 600) -> bool:
    with play.server() as host:
        lesson = asyncio.run(play.together(host, 30, seconds, students.slider_moves, maps=5))
    tenths = [float(np.median(part)) for part in np.array_split(lesson.memory, 10)]
    print("- MB in the largest worker, in each tenth of the time:", *map(round, tenths))
    growth = tenths[-1] - tenths[4]
    level = f"{growth:+.0f} MB over the second half"
    return _report(f"30 for {seconds:g} s", lesson) & _check(growth < _LEVEL_MEGABYTES, level)


def main() -> int:
    parts: dict[str, Any] = {
        part.__name__: part for part in (thirty, theatre, crowd, link, phones, soak)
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
