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
from pathlib import Path
from typing import Any

import diskcache

from sinkevo._errors import InputError, quoted
from sinkevo._places import cache_dir, make_private
from sinkevo.engine import codec

DEFAULT_MB = 512
MEMORY_BYTES = 48 * 2**20
LEASE_SECONDS = 10.0  # A killed worker's lease lapses after this long.
_REOPEN_SECONDS = 5.0

_log = logging.getLogger("sinkevo")


class _BytesDisk(diskcache.Disk):
    """Refuses pickled rows, so that whoever can write the cache still cannot run code."""

    def fetch(self, mode: int, filename: str, value: Any, read: bool) -> Any:
        if mode not in (diskcache.core.MODE_RAW, diskcache.core.MODE_BINARY):
            raise OSError("not bytes")
        return super().fetch(mode, filename, value, read)


class Cache:
    def __init__(self, folder: Path, megabytes: float) -> None:
        self._folder, self._limit = folder, int(megabytes * 2**20)
        self._recent: collections.OrderedDict[str, bytes] = collections.OrderedDict()
        self._recent_bytes = 0
        self._leased: set[str] = set()
        self._lock = threading.Lock()
        self._store: Any = None
        self._next_try = 0.0

    def get(self, key: str, *, fresh: bool = False) -> bytes | None:
        """With `fresh`, prefer the shared store: for values that other workers replace."""
        with self._lock:
            recent = self._recent.get(key)
            if recent is not None:
                self._recent.move_to_end(key)
        if recent is not None and not fresh:
            return recent
        blob = self._ask("get", key)
        if not isinstance(blob, bytes) or not codec.is_intact(blob):
            return recent
        self._remember(key, blob)
        return blob

    def set(self, key: str, blob: bytes) -> None:
        self._remember(key, blob)
        self._ask("set", key, blob)

    @contextlib.contextmanager
    def lease(self, key: str) -> Iterator[bool]:
        """Yields whether the caller, alone among all workers, may compute `key`. Never waits."""
        with self._lock:
            mine = key not in self._leased
            self._leased.add(key)
        if not mine:
            yield False
            return
        granted = False
        try:
            granted = self._ask("add", f"lease:{key}", b"", expire=LEASE_SECONDS) is not False
            yield granted
        finally:
            if granted:
                self._ask("delete", f"lease:{key}")
            self._leased.discard(key)

    def clear(self) -> None:
        with self._lock:
            self._recent.clear()
            self._recent_bytes = 0
        self._ask("clear")

    def _remember(self, key: str, blob: bytes) -> None:
        with self._lock:
            self._recent_bytes += len(blob) - len(self._recent.pop(key, b""))
            self._recent[key] = blob
            while self._recent_bytes > MEMORY_BYTES:
                self._recent_bytes -= len(self._recent.popitem(last=False)[1])

    def _ask(self, operation: str, *args: Any, **options: Any) -> Any:
        """Call the store, or return None if it is off or failing."""
        if not self._limit or time.monotonic() < self._next_try:
            return None
        try:
            if self._store is None:
                make_private(self._folder)
                self._store = diskcache.Cache(
                    str(self._folder), timeout=1, disk=_BytesDisk, size_limit=self._limit
                )
            return getattr(self._store, operation)(*args, **options)
        except Exception as error:
            if not self._next_try:
                _log.warning("The cache is not usable (%s); keeping results in memory.", error)
            self._store, self._next_try = None, time.monotonic() + _REOPEN_SECONDS
            return None


@functools.cache
def shared() -> Cache:
    """This process's cache, as the environment sets it."""
    given = os.environ.get("SINKEVO_CACHE_MB") or str(DEFAULT_MB)
    try:
        megabytes = float(given)
    except ValueError:
        megabytes = -1
    if not 0 <= megabytes <= 1e9:
        raise InputError(f"SINKEVO_CACHE_MB must be a number, 0 or more; got {quoted(given)}.")
    return Cache(cache_dir() / "results", megabytes)
