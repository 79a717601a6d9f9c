"""The result cache: recent results in memory, over a store that all workers share.

The cache is disposable. Any fault of the store, or damage to a value, counts as a miss.
"""

import collections
import contextlib
import functools
import logging
import os
import threading
import time
from collections.abc import Iterator
from typing import Any

from sinkevo._errors import InputError, quoted
from sinkevo._places import cache_dir, prebuilt_dir
from sinkevo.engine import codec
from sinkevo.engine.stores import FolderStore, Prebuilt, RedisStore, Store
from sinkevo.numerics import compiler

DEFAULT_MB = 512
MEMORY_BYTES = 64 * 2**20
LEASE_SECONDS = 5.0  # A killed worker's lease lapses after this long.
RETRY_SECONDS = 3.0  # A store that has failed is left alone for this long.
_ENTRY_BYTES = 300  # Python's own cost of an entry, which is more than a map's cell holds.
_WARN_SECONDS = 600.0

_log = logging.getLogger("sinkevo")


class _Forgiven:
    """Calls a store, and gives None if there is none or it is failing."""

    def __init__(self, store: Store | Prebuilt | None, name: str) -> None:
        self._store, self._name = store, name
        self._next_try = self._next_warning = 0.0

    def __call__(self, operation: str, *args: Any) -> Any:
        if self._store is None or time.monotonic() < self._next_try:
            return None
        try:
            return getattr(self._store, operation)(*args)
        except Exception as error:
            now = time.monotonic()
            self._next_try = now + RETRY_SECONDS
            if now >= self._next_warning:
                self._next_warning = now + _WARN_SECONDS
                _log.warning("The %s is not usable (%r); carrying on without.", self._name, error)
            return None


class Cache:
    def __init__(self, store: Store | None = None, prebuilt: Prebuilt | None = None) -> None:
        self._store, self._prebuilt = (
            _Forgiven(store, "shared cache"),
            _Forgiven(prebuilt, "cache in SINKEVO_SEED_DIR"),
        )
        self._recent: collections.OrderedDict[str, bytes] = collections.OrderedDict()
        self._recent_bytes = 0
        self._leased: set[str] = set()
        self._lock = threading.Lock()

    def get(self, key: str) -> bytes | None:
        return self.recall(key) or self._fetch(self._store, key) or self._fetch(self._prebuilt, key)

    def newest(self, key: str) -> bytes | None:
        """For values that other workers replace."""
        return self._fetch(self._store, key) or self.recall(key)

    def recall(self, key: str) -> bytes | None:
        """From this process's memory alone."""
        with self._lock:
            if key in self._recent:
                self._recent.move_to_end(key)
            return self._recent.get(key)

    def set(self, key: str, blob: bytes) -> None:
        self.remember(key, blob)
        self._store("set", key, blob)

    def remember(self, key: str, blob: bytes) -> None:
        """In this process's memory alone."""
        with self._lock:
            self._recent_bytes += len(blob) - len(self._recent.pop(key, b""))
            self._recent[key] = blob
            while self._recent_bytes + _ENTRY_BYTES * len(self._recent) > MEMORY_BYTES:
                self._recent_bytes -= len(self._recent.popitem(last=False)[1])

    def keep(self, key: str) -> None:
        """Let no later result push this one out of the store, until `release`."""
        self._store("keep", key)

    def release(self) -> None:
        self._store("release")

    @contextlib.contextmanager
    def lease(self, key: str) -> Iterator[bool]:
        """Yields whether the caller, alone among all workers, may compute `key`. Never waits."""
        with self._lock:
            mine = key not in self._leased
            self._leased.add(key)
        if not mine:
            yield False
            return
        claimed, lapses = None, time.monotonic() + LEASE_SECONDS
        try:
            claimed = self._store("claim", f"lease:{key}", LEASE_SECONDS)
            yield claimed is not False
        finally:
            if claimed and time.monotonic() < lapses:  # Later, it may be another worker's.
                self._store("unclaim", f"lease:{key}")
            self._leased.discard(key)

    def clear(self) -> None:
        with self._lock:
            self._recent.clear()
            self._recent_bytes = 0
        self._store("clear")

    def _fetch(self, source: _Forgiven, key: str) -> bytes | None:
        blob = source("get", key)
        if not isinstance(blob, bytes) or not codec.is_intact(blob):
            return None
        self.remember(key, blob)
        return blob


class Results:
    """The cache as one computation sees it, from its start.

    Once a kernel may have run uncompiled, what it stores is a draft. Drafts let long work go on
    from turn to turn, in this process alone, and are dropped when the compiler has caught up.
    """

    def __init__(self) -> None:
        self._began = compiler.spell()

    def get(self, key: str) -> bytes | None:
        return shared().get(key) or _drafts().recall(key)

    def newest(self, key: str) -> bytes | None:
        return _drafts().recall(key) or shared().newest(key)

    def recall(self, key: str) -> bytes | None:
        return shared().recall(key) or _drafts().recall(key)

    def set(self, key: str, blob: bytes) -> None:
        self._keeper().set(key, blob)

    def remember(self, key: str, blob: bytes) -> None:
        self._keeper().remember(key, blob)

    def _keeper(self) -> Cache:
        if (spell := compiler.spell()) % 2:
            return _drafts_of(spell)
        return shared() if spell == self._began else Cache()


def _drafts() -> Cache:
    return _drafts_of(compiler.spell())


@functools.lru_cache(maxsize=1)
def _drafts_of(_spell: int) -> Cache:
    return Cache()


@functools.cache
def shared() -> Cache:
    """This process's cache, as the environment sets it."""
    megabytes, prebuilt = _megabytes(), prebuilt_dir()
    store: Store | None = None
    if url := os.environ.get("SINKEVO_REDIS_URL"):
        store = RedisStore(url)
    elif megabytes:
        store = FolderStore(cache_dir() / "results", megabytes)
    return Cache(store, Prebuilt(prebuilt / "results") if prebuilt else None)


def _megabytes() -> float:
    given = os.environ.get("SINKEVO_CACHE_MB") or str(DEFAULT_MB)
    with contextlib.suppress(ValueError):
        if 0 <= float(given) <= 1e9:
            return float(given)
    raise InputError(f"SINKEVO_CACHE_MB must be a number, 0 or more; got {quoted(given)}.")
