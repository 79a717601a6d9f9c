"""Large tables wait in the cache, so that a browser sends a file once and then only its handle.

The cache may lose one, and replicas may not share it. The browser then sends the file again.
"""

import contextlib
import functools
import threading
import zlib
from collections.abc import Callable, Iterator, Mapping
from typing import Any

import numpy as np

from sinkevo._errors import InputError
from sinkevo.declaration.table import HANDLE, Upload
from sinkevo.declaration.work import Data
from sinkevo.engine import cache, codec, turns

_QUICK_BYTES = 50_000
_opening = threading.Lock()


class LostUploadError(InputError):
    def __init__(self, handle: str, field: str) -> None:
        super().__init__("The server no longer holds your file. Upload it again.", field)
        self.handle = handle


@contextlib.contextmanager
def turn_to_open(file: bytes) -> Iterator[Callable[[], None]]:
    """A large workbook takes seconds and much memory, so they are opened one at a time, in turns.

    Yields what the reader should call to give way.
    """
    alone = _opening if len(file) > _QUICK_BYTES else contextlib.nullcontext()
    with alone, turns.between("upload") as give_way:
        yield give_way


def keep(upload: Upload) -> None:
    packed = np.frombuffer(zlib.compress(upload.fetch().encode(), 1), np.uint8)
    cache.shared().set(codec.key(upload.handle), codec.encode(Data(arrays={"text": packed})))


def from_browser(values: Mapping[str, Any]) -> dict[str, Any]:
    """With an Upload for each handle. Its text is not fetched unless a result is missing."""
    return {
        name: Upload(value, functools.partial(_fetch, value, name))
        if isinstance(value, str) and HANDLE.fullmatch(value)
        else value
        for name, value in values.items()
    }


def for_browser(value: Any) -> Any:
    """As plain JSON, with a handle for each large Upload."""
    if isinstance(value, Mapping):
        return {name: for_browser(item) for name, item in value.items()}
    return value.handle if isinstance(value, Upload) and value.large else codec.plain(value)


def _fetch(handle: str, field: str) -> str:
    if (blob := cache.shared().get(codec.key(handle))) is None:
        raise LostUploadError(handle, field)
    return zlib.decompress(codec.decode(blob).arrays["text"].data).decode()
