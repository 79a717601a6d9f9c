"""Where workers share bytes: a folder, or Redis. They may raise anything; `cache` forgives them.

The folder leans on diskcache's private parts: its table `Cache`, `_sql` and `_con`. So
pyproject.toml allows one minor version. Run tests/hosting/test_cache.py before widening that.
"""

import contextlib
import io
import shutil
import sqlite3
import threading
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, Protocol, cast

import diskcache

from sinkevo._errors import InputError
from sinkevo._places import make_private

_RECHECK_SECONDS = 1.0
_LOCKED_SECONDS = 1.0  # How long a locked database is waited for.
_ROW_BYTES = 300  # Of a row and its indexes, besides the value.
_WEIGHINGS = 64  # The folder is weighed whenever a worker has added this part of its limit.
_KEPT = 1e18  # The time of storing that a kept row claims, since the earliest are dropped first.
_FILE_BYTES = 2**17  # Smaller values are written faster into the database.
_INSERT = """
    INSERT INTO Cache (key, raw, store_time, expire_time, mode, value) VALUES (?, 1, ?, ?, ?, ?)
    ON CONFLICT (key, raw) DO UPDATE
    SET store_time = excluded.store_time, expire_time = excluded.expire_time
    WHERE expire_time <= excluded.store_time
"""
_REDIS_TIMEOUT_SECONDS = 0.5
_REDIS_CONNECTIONS = 10_000  # No thread may be refused one, and the pool would stop at 100.
_REDIS_KEEP_SECONDS = 30 * 24 * 3600
_REDIS_KEPT = "sinkevo:kept"


class Store(Protocol):
    def get(self, key: str) -> object: ...

    def set(self, key: str, blob: bytes) -> None: ...

    def claim(self, key: str, seconds: float) -> bool:
        """Create `key` for that long, unless it exists."""

    def unclaim(self, key: str) -> None: ...

    def keep(self, key: str) -> None:
        """When space is needed, drop this value last."""

    def release(self) -> None:
        """Undo every `keep`."""

    def clear(self) -> None: ...


class _BytesDisk(diskcache.Disk):
    """Refuses pickled rows, so that whoever can write the results still cannot run code."""

    def fetch(self, mode: int, filename: str, value: Any, read: bool) -> Any:
        if mode not in (diskcache.core.MODE_RAW, diskcache.core.MODE_BINARY):
            raise OSError("not bytes")
        return super().fetch(mode, filename, value, read)


class _Database(diskcache.Cache):
    """diskcache would retry a locked database for 60 s, on opening it and on weighing it."""

    @property
    def _sql(self) -> Callable[..., sqlite3.Cursor]:
        return self.execute

    def execute(self, *statement: Any) -> sqlite3.Cursor:
        deadline = time.monotonic() + _LOCKED_SECONDS
        while True:
            try:
                return self._con.execute(*statement)
            except sqlite3.OperationalError as error:
                if str(error) != "database is locked":
                    raise
                if time.monotonic() > deadline:
                    raise TimeoutError("The database stays locked.") from None
                time.sleep(0.001)

    def insert(self, key: str, blob: bytes, expires: float | None = None) -> bool:
        """Whether the row was added: one that exists stays, unless it has expired.

        In one statement. diskcache's four would keep every worker locked out while this thread
        waits for the GIL between them.
        """
        row = key, time.time(), expires, diskcache.core.MODE_RAW, blob
        return self.execute(_INSERT, row).rowcount > 0

    def drop_orphans(self) -> None:
        """Delete the files that no row names: the limit on size would never count them."""
        files = list(Path(self.directory).glob("*/*/*.val"))
        rows = self.execute("SELECT filename FROM Cache WHERE filename IS NOT NULL").fetchall()
        for orphan in set(files) - {Path(self.directory, name) for (name,) in rows}:
            orphan.unlink(missing_ok=True)


class FolderStore:
    """A diskcache of limited size. It starts afresh if it is deleted or found corrupt."""

    def __init__(self, folder: Path, megabytes: float) -> None:
        self._folder, self._limit = folder, int(megabytes * 2**20)
        self._lock = threading.Lock()
        self._disk: Any = None
        self._opened: int | None = None  # The database's inode.
        self._checked = 0.0
        self._unweighed = 0  # Bytes.

    def get(self, key: str) -> object:
        with self._open() as disk:
            return disk.get(key)

    def set(self, key: str, blob: bytes) -> None:
        with self._open() as disk:
            as_file = len(blob) >= disk.disk_min_file_size
            if as_file or not disk.insert(key, blob):
                # diskcache would write a file of plain bytes line by line.
                disk.set(key, io.BytesIO(blob) if as_file else blob, read=as_file)
            self._unweighed += len(blob) + _ROW_BYTES
            if self._unweighed > self._limit // _WEIGHINGS:
                self._unweighed = 0
                disk.cull()

    def claim(self, key: str, seconds: float) -> bool:
        with self._open() as disk:
            return bool(disk.insert(key, b"", time.time() + seconds))

    def keep(self, key: str) -> None:
        with self._open() as disk:
            disk.execute("UPDATE Cache SET store_time = ? WHERE key = ? AND raw = 1", (_KEPT, key))

    def release(self) -> None:
        with self._open() as disk:
            disk.execute("UPDATE Cache SET store_time = 0 WHERE store_time = ?", (_KEPT,))

    def unclaim(self, key: str) -> None:
        with self._open() as disk:
            disk.execute("DELETE FROM Cache WHERE key = ? AND raw = 1", (key,))

    def clear(self) -> None:
        with self._open() as disk:
            disk.clear()

    @contextlib.contextmanager
    def _open(self) -> Iterator[Any]:
        try:
            yield self._current()
        except Exception as error:
            self._disk = None
            # The subclasses mean full, read-only or locked. Another worker may have been first.
            corrupt = type(error) in (sqlite3.DatabaseError, UnicodeDecodeError)
            if corrupt and self._inode() == self._opened:
                shutil.rmtree(self._folder, ignore_errors=True)
            raise

    def _current(self) -> Any:
        if (disk := self._disk) is not None and time.monotonic() < self._checked + _RECHECK_SECONDS:
            return disk
        if not self._lock.acquire(timeout=_LOCKED_SECONDS):
            raise TimeoutError("Another thread is still opening the database.")
        try:
            if (disk := self._disk) is None or self._inode() != self._opened:
                make_private(self._folder)
                before, self._opened = self._opened, self._inode()
                disk = _Database(
                    str(self._folder),
                    timeout=0.002,  # `execute` does the waiting.
                    disk=_BytesDisk,
                    size_limit=self._limit,
                    disk_min_file_size=_FILE_BYTES,
                    cull_limit=0,  # See `set`.
                    sqlite_cache_size=32,  # Pages per thread; the default comes to 32 MB each.
                    sqlite_synchronous=0,  # What a power cut damages is a miss like any other.
                    sqlite_mmap_size=0,  # Reading a mapped file that was cut short is fatal.
                )
                if self._opened is None or before not in (None, self._opened):  # A new database.
                    disk.drop_orphans()
                self._disk, self._opened = disk, self._inode()
            self._checked = time.monotonic()
            return disk
        finally:
            self._lock.release()

    def _inode(self) -> int | None:
        with contextlib.suppress(OSError):
            return (self._folder / diskcache.core.DBNAME).stat().st_ino
        return None


class RedisStore:
    def __init__(self, url: str) -> None:
        try:
            from redis import Redis
            from redis.backoff import NoBackoff
            from redis.retry import Retry
        except ImportError:
            raise InputError(
                "SINKEVO_REDIS_URL is set, but the redis package is missing: pip install redis."
            ) from None
        try:
            self._redis = Redis.from_url(
                url,
                socket_timeout=_REDIS_TIMEOUT_SECONDS,
                socket_connect_timeout=_REDIS_TIMEOUT_SECONDS,
                max_connections=_REDIS_CONNECTIONS,
                retry=Retry(NoBackoff(), 0),
            )
        except ValueError:  # Not quoted, since it may hold a password.
            raise InputError("SINKEVO_REDIS_URL must look like redis://host:6379/0.") from None

    def get(self, key: str) -> object:
        return self._redis.get(f"sinkevo:{key}")

    def set(self, key: str, blob: bytes) -> None:
        self._redis.set(f"sinkevo:{key}", blob, ex=_REDIS_KEEP_SECONDS)

    def claim(self, key: str, seconds: float) -> bool:
        return bool(self._redis.set(f"sinkevo:{key}", b"", nx=True, px=round(1000 * seconds)))

    def keep(self, key: str) -> None:
        """Under the policy volatile-lru, Redis drops only what would expire anyway."""
        self._redis.sadd(_REDIS_KEPT, f"sinkevo:{key}")
        self._redis.persist(f"sinkevo:{key}")

    def release(self) -> None:
        while name := self._redis.spop(_REDIS_KEPT):
            self._redis.expire(cast(bytes, name), _REDIS_KEEP_SECONDS)

    def unclaim(self, key: str) -> None:
        self._redis.delete(f"sinkevo:{key}")

    def clear(self) -> None:
        for key in self._redis.scan_iter("sinkevo:*"):
            self._redis.delete(key)


class Prebuilt:
    """A FolderStore that nothing writes any more. diskcache cannot open one that is read-only."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder.absolute()
        self._thread = threading.local()

    def get(self, key: str) -> object:
        if not hasattr(self._thread, "database"):
            address = (self._folder / diskcache.core.DBNAME).as_uri()
            self._thread.database = sqlite3.connect(f"{address}?mode=ro&immutable=1", uri=True)
        query = "SELECT filename, value FROM Cache WHERE key = ? AND raw = 1"
        for file, value in self._thread.database.execute(query, (key,)).fetchall():
            return (self._folder / file).read_bytes() if file else value
        return None

    def seal(self) -> None:
        """Move SQLite's journal into the database, which is all that `get` reads."""
        with contextlib.closing(sqlite3.connect(self._folder / diskcache.core.DBNAME)) as database:
            database.execute("PRAGMA wal_checkpoint(TRUNCATE)")
