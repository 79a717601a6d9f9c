"""Compression, and the files that do not change between requests: kept here and by browsers."""

import collections
import gzip
import hashlib
import threading
from collections.abc import Iterable
from pathlib import Path
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from flask import Response, request
from isal import igzip
from werkzeug.test import run_wsgi_app

from sinkevo._places import PACKAGE

# A wheel carries pages/ and assets/ inside the package; a checkout has them beside it.
SITE = PACKAGE / "_site" if (PACKAGE / "_site").is_dir() else PACKAGE.parent
YEAR = 365 * 24 * 3600
_TEXT = ("text/", "application/javascript", "application/json", "image/svg")
_SMALL_BYTES = 1024
_KEPT_FILES = 256
_SHELF_BYTES, _ENTRY_BYTES = 16 * 2**20, 2048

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
    if not _may_compress(response):
        return response
    response.direct_passthrough = False
    plain = response.get_data()
    name = hashlib.sha256(plain).hexdigest()
    with _packing:
        packed = _packed[name] = _packed.pop(name, b"") or gzip.compress(plain, 9, mtime=0)
        if len(_packed) > _KEPT_FILES:
            _packed.popitem(last=False)
    response.set_data(packed)
    response.content_encoding = "gzip"
    response.headers.remove("Accept-Ranges")
    if tag := response.get_etag()[0]:
        response.set_etag(tag, weak=True)
        response.make_conditional(request)  # Dash's own check does not know weak tags.
    return response


def compress_quickly(response: Response) -> Response:
    """The same for a reply that is sent once, such as a picture: ISA-L is thrice as fast."""
    if _may_compress(response):
        response.set_data(igzip.compress(response.get_data(), 1, mtime=0))
        response.content_encoding = "gzip"
    return response


def _may_compress(response: Response) -> bool:
    if response.status_code != 200 or not (response.mimetype or "").startswith(_TEXT):
        return False
    response.vary.add("Accept-Encoding")
    return bool(request.accept_encodings["gzip"]) and (response.content_length or 0) >= _SMALL_BYTES


class Shelf:
    """Repeats `app`'s answers for the paths that start with one of `lasting`, without asking it.

    A first visit asks for dozens of files, and Flask would read and hash each for every student.
    """

    def __init__(self, app: WSGIApplication, lasting: tuple[str, ...]) -> None:
        self._app, self._lasting = app, lasting
        self._answers: dict[tuple[str, str], tuple[list[tuple[str, str]], bytes]] = {}
        self._bytes = 0
        self._stocking = threading.Lock()

    def __call__(self, environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        path, _ = key = environ["PATH_INFO"], environ.get("HTTP_ACCEPT_ENCODING", "")
        if (
            environ["REQUEST_METHOD"] != "GET"
            or not path.startswith(self._lasting)
            or any(name.startswith(("HTTP_IF_", "HTTP_RANGE")) for name in environ)
        ):
            return self._app(environ, start_response)
        status = "200 OK"
        if (answer := self._answers.get(key)) is None:
            with self._stocking:  # Or a whole class would read the same file at once.
                if (answer := self._answers.get(key)) is None:
                    parts, status, headers = run_wsgi_app(self._app, environ, buffered=True)
                    headers.remove("Date")
                    answer = headers.to_wsgi_list(), b"".join(parts)
                    if status == "200 OK":
                        self._evict_for(len(answer[1]) + sum(map(len, key)) + _ENTRY_BYTES)
                        self._answers[key] = answer
        start_response(status, [*answer[0]])
        return [answer[1]]

    def _evict_for(self, size: int) -> None:
        self._bytes += size
        if self._bytes > _SHELF_BYTES:
            self._answers, self._bytes = {}, size
