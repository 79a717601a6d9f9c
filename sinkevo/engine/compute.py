"""Computes a view through the cache, whole or one short turn at a time. See declaration/work.py."""

import collections
import contextlib
import math
import threading
import time
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from typing import Any

from sinkevo.declaration.work import Data, Item, Outcome, Work
from sinkevo.engine import codec
from sinkevo.engine.cache import Cache, Results
from sinkevo.engine.cores import cores
from sinkevo.engine.setting import Setting
from sinkevo.numerics import compiler
from sinkevo.plots.theme import Look

Report = Callable[[float], None]

# A sweep or a map cannot know how many rounds of refining will follow its grid. So each round fills
# this share of what is left of the progress bar.
_ROUND_SHARE = 0.7


@dataclass(frozen=True)
class Progress:
    data: Data | None  # None until there is something to draw.
    done: float  # From 0 to 1.
    finished: bool
    computed: int = 0  # New pieces in this turn; the finished result counts as one more.


class _OutOfTime(BaseException):
    """Not an Exception, so that a view's own error handling cannot swallow it."""


@dataclass
class _Turn:
    """What one call of a view's `compute` may spend, and what it got done."""

    seconds: float = math.inf
    pieces: float = math.inf
    threads: int = 1
    round_share: float = 1.0
    report: Report | None = None
    give_way: Callable[[], None] = lambda: None  # Called between pieces.
    cache: Cache | Results = field(default_factory=Results)
    unshared: dict[str, bytes] | None = None  # If given, new pieces wait here for the shared store.
    stopped: bool = False
    computed: int = 0
    done: float = 0.0  # The share of the progress bar that is filled.
    _unclaimed: float = 1.0  # The share that is left for later rounds.
    lock: threading.Lock = field(default_factory=threading.Lock)

    def start_round(self, count: int) -> Callable[[], None]:
        """Gives the function to call when one of its `count` items is done."""
        share = self._unclaimed * self.round_share * bool(count)
        self._unclaimed -= share

        def tick() -> None:
            with self.lock:
                self.done = min(self.done + share / count, 1.0)
                if self.report:
                    self.report(self.done)

        return tick

    def keep(self, key: str, piece: bytes) -> None:
        if self.unshared is None:
            self.cache.set(key, piece)
        else:
            self.cache.remember(key, piece)
            self.unshared[key] = piece


@dataclass(frozen=True)
class _Work:
    turn: _Turn
    nested: bool = False
    threads: int = 1  # That are spending the turn's time side by side.

    def piece(self, function: Callable[..., Data], *args: Any) -> Data:
        return self._cached(codec.key(function, args), function, *args)

    def chain(self, function: Callable[..., Data], *args: Any, count: int) -> list[Data]:
        stages: list[Data] = []
        run = codec.key(function, args)
        tick = self.turn.start_round(0 if self.nested else count)
        for index in range(count):
            previous = stages[-1] if stages else None
            try:
                stages.append(self._cached(f"{run}:{index}", function, *args, index, previous))
            except _OutOfTime:
                if self.nested or not stages:
                    raise
                break
            if not self.nested:
                tick()
        return stages

    def each(
        self, task: Callable[[Work, Item], Outcome], items: Sequence[Item]
    ) -> list[Outcome | None]:
        if self.nested:
            return [task(self, item) for item in items]
        inner = _Work(self.turn, nested=True, threads=min(self.turn.threads, len(items)))
        tick = self.turn.start_round(len(items))

        def attempt(item: Item) -> Outcome | None:
            try:
                outcome = task(inner, item)
            except _OutOfTime:
                return None
            tick()
            return outcome

        if inner.threads < 2:
            return [attempt(item) for item in items]
        # One job for each thread: a job for each item would cost more than a cached cell does.
        waiting, outcomes = collections.deque(enumerate(items)), {}

        def drain(_thread: int) -> None:
            try:
                while (entry := _first_of(waiting)) is not None:
                    outcomes[entry[0]] = attempt(entry[1])
            finally:
                waiting.clear()  # A failure stops the other threads too.

        with ThreadPoolExecutor(inner.threads) as pool:
            try:
                list(pool.map(drain, range(inner.threads)))
            finally:
                waiting.clear()  # So does Ctrl+C.
        return [outcomes[index] for index in range(len(items))]

    def _cached(self, key: str, function: Callable[..., Data], *args: Any) -> Data:
        turn = self.turn
        turn.give_way()
        # Past the first piece that has to wait, the store is unlikely to hold any.
        blob = turn.cache.recall(key) if turn.stopped else turn.cache.get(key)
        if blob is None:
            if turn.seconds <= 0 or turn.computed >= turn.pieces:
                turn.stopped = True
                raise _OutOfTime
            start = time.perf_counter()
            blob = codec.encode(function(*args))
            turn.keep(key, blob)
            with turn.lock:
                turn.seconds -= (time.perf_counter() - start) / self.threads
                turn.computed += 1
        return codec.decode(blob)


def _first_of(waiting: collections.deque[Item]) -> Item | None:
    with contextlib.suppress(IndexError):
        return waiting.popleft()
    return None


def lookup(setting: Setting) -> Data | None:
    """The finished result, if it is in the cache."""
    blob = Results().get(setting.cache_key)
    return None if blob is None else codec.decode(blob)


def latest(setting: Setting) -> Progress:
    """How far any worker has got with an unfinished result."""
    blob = Results().newest(f"{setting.cache_key}:partial")
    if blob is None:
        return Progress(None, 0.0, False)
    data = codec.decode(blob)
    return Progress(data, data.facts["_done"], False)


def advance(
    setting: Setting, seconds: float, give_way: Callable[[], None] = lambda: None, threads: int = 1
) -> Progress:
    """Compute new pieces for about `seconds`, and at least one.

    If there is time to spare, they stay in this worker's memory: the result is then finished, and
    another worker that still wants them can make them in one turn.
    """
    unshared: dict[str, bytes] = {}
    turn = _Turn(seconds, threads=threads, give_way=give_way, unshared=unshared)
    try:
        return _take_turn(setting, turn)
    finally:
        if turn.seconds <= 0:
            for key, piece in unshared.items():
                turn.cache.set(key, piece)


def complete(setting: Setting, report: Report | None = None) -> Data:
    """The finished result, computed on all cores. `report` hears the share done."""
    data = _take_turn(setting, _Turn(threads=cores(), report=report)).data
    assert data is not None
    return data


def summary(setting: Setting) -> Mapping[str, Any]:
    """The finished summary alone, on one core. Many runs would flood the store, so none is kept."""
    data = lookup(setting) or setting.view.compute(setting.used, _Work(_Turn(unshared={})))
    return data.summary


def rehearse(setting: Setting, pieces: int) -> None:
    """Compute the first pieces afresh, draw them and keep nothing, to compile their kernels."""
    with contextlib.suppress(_OutOfTime):
        data = setting.view.compute(setting.used, _Work(_Turn(pieces=pieces, cache=Cache())))
        setting.view.draw(setting.used, codec.decode(codec.encode(data))).figure(Look())


def _take_turn(setting: Setting, turn: _Turn) -> Progress:
    if (cached := lookup(setting)) is not None:
        return Progress(cached, 1.0, True)
    turn.round_share = _ROUND_SHARE if setting.view.long else 1.0
    try:
        data = compiler.planned(lambda: setting.view.compute(setting.used, _Work(turn)))
    except _OutOfTime:
        return Progress(None, max(turn.done, latest(setting).done), False, turn.computed)
    key, finished = setting.cache_key, not turn.stopped
    done = 1.0 if finished else max(turn.done, latest(setting).done)
    if not finished:
        key, data = f"{key}:partial", Data(data.summary, data.arrays, {**data.facts, "_done": done})
    elif turn.report and 0 < turn.done < 1:
        turn.report(1.0)
    blob = codec.encode(data)
    turn.cache.set(key, blob)
    # Decoded again, so that a view draws the same whether or not its result came from the cache.
    return Progress(codec.decode(blob), done, finished, turn.computed + finished)
