"""Files that do not change between requests: compressed once, and kept by browsers."""

import collections
import gzip
import hashlib
import threading
from pathlib import Path

from flask import Response, request

YEAR = 365 * 24 * 3600
_TEXT = ("text/", "application/javascript", "application/json", "image/svg")
_SMALL_BYTES = 1024
_KEPT_FILES = 256

_packed: collections.OrderedDict[str, bytes] = collections.OrderedDict()
_packing = threading.Lock()


def version(folder: Path) -> str:
    """A hash of all files below `folder`. In their address, it keeps releases from mixing."""
    digest = hashlib.sha256()
    for file in sorted(folder.rglob("*")):
        if file.is_file():
            digest.update(file.relative_to(folder).as_posix().encode() + file.read_bytes())
    return digest.hexdigest()[:12]


def compress(response: Response) -> Response:
    """Send `response` gzipped if the browser allows. The same bytes are compressed only once."""
    if response.status_code != 200 or not (response.mimetype or "").startswith(_TEXT):
        return response
    response.vary.add("Accept-Encoding")
    if not request.accept_encodings["gzip"] or (response.content_length or 0) < _SMALL_BYTES:
        return response
    response.direct_passthrough = False
    plain = response.get_data()
    name = hashlib.sha256(plain).hexdigest()
    with _packing:
        packed = _packed[name] = _packed.pop(name, b"") or gzip.compress(plain, 6, mtime=0)
        if len(_packed) > _KEPT_FILES:
            _packed.popitem(last=False)
    response.set_data(packed)
    response.content_encoding = "gzip"
    response.headers.remove("Accept-Ranges")
    if tag := response.get_etag()[0]:
        response.set_etag(tag, weak=True)
        response.make_conditional(request)  # Dash's own check does not know weak tags.
    return response
