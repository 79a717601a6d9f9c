"""Shares the processor among browsers. A request computes for one short turn, or not at all.

Whoever has no picture yet queues in the quick lane. Whoever has part of one, and is asking for the
rest of a map or a run, queues in the long lane, which stands aside for the quick one. In a lane,
each kind of picture gets an equal share of the time, so that a crowd on a costly view delays only
itself. Queues and waits are bounded, so that threads stay free for pages and /healthz; everyone
else hears "busy".
"""

import contextlib
import functools
import threading
import time
from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass, field

from sinkevo.engine import cache, compute
from sinkevo.engine.compute import Progress
from sinkevo.engine.cores import cores
from sinkevo.engine.setting import Setting

TURN_SECONDS = 0.15
SHARED_TURN_SECONDS = 0.04  # The first of a sweep or a map, when others are in its lane too.
LONE_TURN_SECONDS = 0.4  # For the rest of a picture, on all cores, when nobody else is about.
WAIT_SECONDS = 10.0  # In a queue, at most.
YIELD_SECONDS = 0.5  # Of each long turn, at most, spent standing aside.
SAVED_SECONDS = 0.5  # Of unused share that a kind may keep, to clear its queue after a long turn.
_CROWDED_SECONDS = 1.5  # After someone was turned away.
_LONE_SECONDS = 2.0  # Without a request for any other picture.


@dataclass(eq=False)
class _Ticket:
    kind: Hashable
    called: threading.Event = field(default_factory=threading.Event)


class Lane:
    """`places` requests are served at once, and up to `queue` more may wait.

    The kind that has had the least time goes next, and within a kind whoever came first.
    """

    def __init__(self, places: int, queue: int) -> None:
        self._places, self._queue, self.size = places, queue, places + queue
        self._serving: list[_Ticket] = []
        self._waiting: list[_Ticket] = []
        self._spent: dict[Hashable, float] = {}  # Seconds that each kind has held a place.
        self._floor = 0.0  # The least that a waiting kind has spent.
        self._emptied = threading.Condition()
        self._crowded_until = 0.0

    def __len__(self) -> int:
        return len(self._serving) + len(self._waiting)

    @contextlib.contextmanager
    def place(self, kind: Hashable) -> Iterator[bool]:
        """Yields whether the caller got one."""
        ticket = _Ticket(kind)
        admitted, start = self._wait(ticket), time.perf_counter()
        try:
            yield admitted
        finally:
            if admitted:
                with self._emptied:
                    self._spent[kind] += time.perf_counter() - start
                    self._serving.remove(ticket)
                    self._call_next()

    def is_crowded(self) -> bool:
        """Whether someone was turned away just now."""
        return time.monotonic() < self._crowded_until

    def wait_until_empty(self, seconds: float) -> None:
        if self._serving:
            with self._emptied:
                self._emptied.wait_for(lambda: not self._serving, seconds)

    def _wait(self, ticket: _Ticket) -> bool:
        with self._emptied:
            # A kind may hold no more of the queue than is left free, so that others still fit.
            alike = sum(other.kind == ticket.kind for other in self._waiting)
            if fits := alike < self._queue - len(self._waiting):
                least = self._floor - SAVED_SECONDS
                self._spent[ticket.kind] = max(self._spent.get(ticket.kind, 0.0), least)
                self._waiting.append(ticket)
                self._call_next()
        if fits:
            ticket.called.wait(WAIT_SECONDS)
        with self._emptied:
            if ticket.called.is_set():
                return True
            if fits:
                self._waiting.remove(ticket)
            self._crowded_until = time.monotonic() + _CROWDED_SECONDS
            return False

    def _call_next(self) -> None:
        if self._waiting and len(self._serving) < self._places:
            # A turn is charged when it ends. Till then, its kind lets the others go first.
            served = {other.kind for other in self._serving}
            ticket = min(self._waiting, key=lambda t: (t.kind in served, self._spent[t.kind]))
            self._floor = max(self._floor, min(self._spent[t.kind] for t in self._waiting))
            self._waiting.remove(ticket)
            self._serving.append(ticket)
            ticket.called.set()
        elif not self._serving:
            self._emptied.notify_all()


class _Company:
    """Notices when all requests are for one picture, so that the other cores are idle."""

    def __init__(self) -> None:
        self._key, self._asked, self._lone_from = "", -_LONE_SECONDS, 0.0

    def is_alone(self, key: str) -> bool:
        now = time.monotonic()
        if key != self._key:
            self._key, self._lone_from = key, self._asked + _LONE_SECONDS
        self._asked = now
        return now >= self._lone_from


_quick = Lane(places=min(max(2, cores()), 4), queue=96)
_long = Lane(places=1, queue=16)
_company = _Company()

THREADS = _quick.size + _long.size + 16  # What a server needs, with some for all other requests.


@contextlib.contextmanager
def take(
    setting: Setting, *, patient: bool, stopped: bool = False
) -> Iterator[tuple[Progress, bool]]:
    """Yields the result so far, and whether the caller should pause before asking again.

    The caller draws inside the block, since drawing can cost as much as computing. Work that
    the user has `stopped` is not carried on.
    """
    alone = _company.is_alone(setting.cache_key)
    finished = compute.lookup(setting)
    lane = _long if patient and finished is None else _quick
    kind = setting.scenario.slug, setting.view.name, setting.view.long, finished is None
    with lane.place(kind) as admitted:
        if not admitted:
            yield Progress(None, compute.latest(setting).done if patient else 0.0, False), True
        elif finished is not None:
            yield Progress(finished, 1.0, True), False
        elif stopped:
            yield compute.latest(setting), False
        elif (progress := _advance(setting, lane, alone)) is None:
            yield compute.latest(setting), True
        else:
            # Whoever came straight back would keep their place in a full queue for good.
            yield progress, lane.is_crowded() and not progress.finished


def _advance(setting: Setting, lane: Lane, alone: bool) -> Progress | None:
    """One turn, unless another request is taking it."""
    patient_until = time.monotonic() + YIELD_SECONDS

    def give_way() -> None:
        if lane is _long:
            _quick.wait_until_empty(patient_until - time.monotonic())

    give_way()
    seconds, threads = TURN_SECONDS, 1
    if lane is _long and alone:
        seconds, threads = LONE_TURN_SECONDS, cores()
    elif lane is _quick and len(_quick) > 1 and setting.view.long:
        seconds = SHARED_TURN_SECONDS
    with cache.shared().lease(setting.cache_key) as granted:
        progress = compute.advance(setting, seconds, give_way, threads) if granted else None
    give_way()
    return progress


@contextlib.contextmanager
def spare(kind: Hashable) -> Iterator[Callable[[Setting], Progress | None] | None]:
    """A place in the long lane, even just to draw. Yields what takes a turn there; None if busy."""
    with _long.place(kind) as admitted:
        _quick.wait_until_empty(YIELD_SECONDS * admitted)
        yield functools.partial(_advance, lane=_long, alone=False) if admitted else None


@contextlib.contextmanager
def between(kind: Hashable) -> Iterator[Callable[[], None]]:
    """For work that cannot be cut into pieces. It calls what this yields, and often.

    After a first turn of its own, each further one is queued for in the long lane.
    """
    with contextlib.ExitStack() as held:
        due = time.monotonic() + TURN_SECONDS

        def give_way() -> None:
            nonlocal due
            if time.monotonic() >= due:
                held.close()
                while not held.enter_context(_long.place(kind)):
                    time.sleep(TURN_SECONDS)
                _quick.wait_until_empty(YIELD_SECONDS)
                due = time.monotonic() + TURN_SECONDS

        yield give_way
