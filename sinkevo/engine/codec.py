"""Data to and from bytes without pickle, and the cache keys that name it."""

import dataclasses
import hashlib
import json
import math
import struct
import zlib
from collections.abc import Mapping
from typing import Any

import numpy as np

from sinkevo._places import PACKAGE, fingerprint
from sinkevo.declaration.table import Upload
from sinkevo.declaration.work import Data

_HEAD = struct.Struct("<II")  # Checksum of all that follows; length of the JSON part.
_ALIGN = 16
_CODE = fingerprint(PACKAGE)  # Taken now: the files may change under a running server.


def plain(value: Any) -> Any:
    """`value` in JSON's own types, with None for NaN and infinity."""
    if isinstance(value, (np.ndarray, np.generic)):
        value = value.tolist()
    if value is None or isinstance(value, (str, int)):
        return value
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if isinstance(value, (list, tuple)):
        return [plain(item) for item in value]
    if isinstance(value, Mapping):
        return {name: plain(item) for name, item in value.items()}
    return value.fetch() if isinstance(value, Upload) else value


def encode(data: Data) -> bytes:
    arrays = {name: np.asarray(array) for name, array in data.arrays.items()}
    if any(array.dtype.kind not in "biuf" for array in arrays.values()):
        raise TypeError("Data.arrays holds numbers only; put text in Data.facts.")
    shapes = [(name, array.dtype.str, array.shape) for name, array in arrays.items()]
    header = json.dumps([plain(data.summary), plain(data.facts), shapes]).encode()
    header += b" " * (-(len(header) + _HEAD.size) % _ALIGN)
    parts, checksum = [header], 0
    for array in arrays.values():
        parts += [array.tobytes(), bytes(-array.nbytes % _ALIGN)]
    for part in parts:
        checksum = zlib.crc32(part, checksum)
    return b"".join([_HEAD.pack(checksum, len(header)), *parts])


def is_intact(blob: bytes) -> bool:
    body = memoryview(blob)[_HEAD.size :]
    return len(body) > 0 and _HEAD.unpack_from(blob)[0] == zlib.crc32(body)


def decode(blob: bytes) -> Data:
    offset = _HEAD.size + _HEAD.unpack_from(blob)[1]
    summary, facts, shapes = json.loads(blob[_HEAD.size : offset])
    arrays = {}
    for name, dtype, shape in shapes:
        array = np.frombuffer(blob, dtype, math.prod(shape), offset)
        arrays[name] = array.reshape(shape)
        offset += array.nbytes + -array.nbytes % _ALIGN
    return Data(summary, arrays, facts)


def key(*parts: Any) -> str:
    """A hash of the code and of `parts`."""
    text = json.dumps(parts, default=_identity, sort_keys=True)
    return hashlib.sha256((_CODE + text).encode()).hexdigest()


def _identity(part: Any) -> Any:
    if isinstance(part, np.ndarray) and part.dtype.kind == "f":  # Faster than their digits.
        return [part.dtype.str, part.shape, part.tobytes().hex()]
    if isinstance(part, np.ndarray | np.generic):
        return part.tolist()
    if dataclasses.is_dataclass(part):
        values = [getattr(part, field.name) for field in dataclasses.fields(part) if field.compare]
        return [type(part).__module__, type(part).__qualname__, *values]
    if callable(part) and "<" not in getattr(part, "__qualname__", "<"):
        return f"{part.__module__}.{part.__qualname__}"
    raise TypeError(f"{part!r} cannot be part of a cache key.")
