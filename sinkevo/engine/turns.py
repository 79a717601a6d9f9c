"""Shares the processor among browsers. A request computes for one short turn, or not at all.

Sliders and long work queue in separate lanes, first come first served. The queues are short and so
is the wait, so that threads stay free for pages and /healthz; everyone else hears "busy".
"""

import collections
import contextlib
import threading
import time
from collections.abc import Iterator

from sinkevo.engine import cache, compute
from sinkevo.engine.compute import Progress
from sinkevo.engine.cores import cores
from sinkevo.engine.setting import Setting

TURN_SECONDS = 0.15
WAIT_SECONDS = 1.5  # In a queue, at most.
YIELD_SECONDS = 0.5  # Of each long turn, at most, spent standing aside for sliders.


class Lane:
    """`places` requests compute at once, and `queue` more may wait."""

    def __init__(self, places: int, queue: int) -> None:
        self._places, self.size = places, places + queue
        self._line: collections.deque[object] = collections.deque()
        self._moved = threading.Condition()
        self._crowded_until = 0.0

    @contextlib.contextmanager
    def place(self) -> Iterator[bool]:
        """Yields whether the caller got one."""
        ticket = object()
        with self._moved:
            self._line.append(ticket)
            admitted = len(self._line) <= self.size and self._moved.wait_for(
                lambda: self._line.index(ticket) < self._places, WAIT_SECONDS
            )
            if not admitted:
                self._line.remove(ticket)
                self._crowded_until = time.monotonic() + WAIT_SECONDS
        try:
            yield admitted
        finally:
            if admitted:
                with self._moved:
                    self._line.remove(ticket)
                    self._moved.notify_all()

    def is_crowded(self) -> bool:
        """Whether someone was turned away just now."""
        return time.monotonic() < self._crowded_until

    def wait_until_empty(self, seconds: float) -> None:
        if self._line:
            with self._moved:
                self._moved.wait_for(lambda: not self._line, seconds)


_quick = Lane(places=min(max(2, cores()), 4), queue=8)
_long = Lane(places=1, queue=4)

THREADS = _quick.size + _long.size + 6  # What a server needs, with some for all other requests.


def take(setting: Setting) -> tuple[Progress, bool]:
    """The result so far, and whether the caller should pause before asking again."""
    if (data := compute.lookup(setting)) is not None:
        return Progress(data, 1.0, True), False
    lane = _long if setting.view.long else _quick
    with lane.place() as admitted:
        progress = _advance(setting) if admitted else None
    if progress is None:
        return compute.latest(setting), True
    # Whoever came straight back would keep their place in a full queue for good.
    return progress, lane.is_crowded() and not progress.finished


def _advance(setting: Setting) -> Progress | None:
    """One turn, unless another request is taking it."""
    patient_until = time.monotonic() + YIELD_SECONDS

    def give_way() -> None:
        if setting.view.long:
            _quick.wait_until_empty(patient_until - time.monotonic())

    with cache.shared().lease(compute.key_of(setting)) as granted:
        return compute.advance(setting, TURN_SECONDS, give_way) if granted else None
