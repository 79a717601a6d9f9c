"""Text and pictures as compressed blocks inside a page. assets/js/export/packed.js reads them."""

import base64
import gzip
import json
import re
from dataclasses import dataclass

import numpy as np

from sinkevo.plots.theme import Look

_ARRAY = re.compile(rb'"dtype":"[a-z](\d)","bdata":"([^"]*)"')


@dataclass(frozen=True, kw_only=True)
class BothThemes(Look):
    """Each colour is written as a mark, its light value, a bar and its dark value."""

    def color(self, token: str) -> str:
        if not token.startswith("$"):
            return token
        return f"\ue000{Look().color(token)}|{Look(dark=True).color(token)}"


def block(name: str, content: bytes) -> str:
    """In base64, so that nothing in it can end the element."""
    packed = base64.b64encode(gzip.compress(content, mtime=0)).decode()
    return f'<script type="application/gzip" id="packed-{name}">{packed}</script>\n'


def with_arrays_apart(text: bytes) -> bytes:
    """JSON with arrays in base64, as a line of their sizes, a line of the rest, and their bytes.

    Each array is kept once, though both layouts hold it. The first bytes of all its numbers come
    first, then the second, and so on: those repeat far more than whole numbers do.
    """
    arrays: dict[tuple[int, bytes], int] = {}

    def numbered(found: re.Match[bytes]) -> bytes:
        index = arrays.setdefault((int(found[1]), found[2]), len(arrays))
        return b"%b%d" % (found[0][: found.start(2) - found.start() - 1], index)

    rest = _ARRAY.sub(numbered, text)
    planes = [
        np.frombuffer(base64.b64decode(data), np.uint8).reshape(-1, width).T
        for width, data in arrays
    ]
    sizes = json.dumps([one.shape for one in planes]).encode()
    return b"\n".join((sizes, rest, b"".join(one.tobytes() for one in planes)))
