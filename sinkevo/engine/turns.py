"""Shares the processor among browsers. A request computes for one short turn, or not at all.

Whoever has no picture yet queues in the quick lane. Whoever has part of one, and is asking for the
rest of a map or a run, queues in the long lane, which stands aside for the quick one. The queues
are short and so is the wait, so that threads stay free for pages and /healthz; everyone else hears
"busy".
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
SHARED_TURN_SECONDS = 0.04  # In the quick lane, when others are in it too.
WAIT_SECONDS = 1.5  # In a queue, at most.
YIELD_SECONDS = 0.5  # Of each long turn, at most, spent standing aside.


class Lane:
    """`places` requests are served at once, and `queue` more may wait, first come first served."""

    def __init__(self, places: int, queue: int) -> None:
        self._places, self.size = places, places + queue
        self._line: collections.deque[object] = collections.deque()
        self._moved = threading.Condition()
        self._crowded_until = 0.0

    def __len__(self) -> int:
        return len(self._line)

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


_quick = Lane(places=min(max(2, cores()), 4), queue=10)
_long = Lane(places=1, queue=6)

THREADS = _quick.size + _long.size + 6  # What a server needs, with some for all other requests.


@contextlib.contextmanager
def take(setting: Setting, *, patient: bool) -> Iterator[tuple[Progress, bool]]:
    """Yields the result so far, and whether the caller should pause before asking again.

    The caller draws inside the block, since drawing can cost as much as computing.
    """
    finished = compute.lookup(setting)
    lane = _long if patient and finished is None else _quick
    with lane.place() as admitted:
        if not admitted:
            yield Progress(None, compute.latest(setting).done if patient else 0.0, False), True
        elif finished is not None:
            yield Progress(finished, 1.0, True), False
        elif (progress := _advance(setting, lane)) is None:
            yield compute.latest(setting), True
        else:
            # Whoever came straight back would keep their place in a full queue for good.
            yield progress, lane.is_crowded() and not progress.finished


def _advance(setting: Setting, lane: Lane) -> Progress | None:
    """One turn, unless another request is taking it."""
    patient_until = time.monotonic() + YIELD_SECONDS

    def give_way() -> None:
        if lane is _long:
            _quick.wait_until_empty(patient_until - time.monotonic())

    give_way()
    seconds = SHARED_TURN_SECONDS if lane is _quick and len(_quick) > 1 else TURN_SECONDS
    with cache.shared().lease(compute.key_of(setting)) as granted:
        progress = compute.advance(setting, seconds, give_way) if granted else None
    give_way()
    return progress
