"""A figure's NumPy arrays, in the forms that the browser and Python users need."""

import base64
import itertools
from typing import Any

import numpy as np
from msgspec import Raw, json
from numpy.typing import NDArray

_SINGLE = np.finfo(np.float32)
_SHORT = 12
_DARKEST = 255  # A byte is all that a colour needs.
_NARROW = {np.uint8: "u1", np.float32: "f4"}


def as_json(node: Any) -> bytes:
    """With sorted keys, lists for arrays, and null for NaN. A part that is `Raw` goes as it is."""
    return json.encode(node, enc_hook=_listed, order="sorted")


def for_browser(figure: Any) -> bytes:
    """JSON, with long arrays as the base64 blocks that plotly.js reads.

    The layout holds lists, but for its tracks, which assets/js/tracks.js reads.
    """
    meta = Raw(json.encode(figure["layout"]["meta"], enc_hook=_packed))
    layout = Raw(as_json(figure["layout"] | {"meta": meta}))
    data = [*map(_compact, figure["data"])]
    return json.encode({"data": data, "layout": layout}, enc_hook=_packed)


def for_python(figure: Any) -> Any:
    """Lists, with None for the gaps in a curve or a grid."""
    return json.decode(as_json(figure))


def _compact(trace: dict[str, Any]) -> dict[str, Any]:
    """A grid that nobody can hover over, in fewer bytes that draw the same."""
    if "z" not in trace or trace.get("hoverinfo") != "skip" or not np.isfinite(trace["z"]).all():
        return trace
    if trace["type"] == "contour" and trace["contours"]["start"] == trace["contours"]["end"]:
        return trace | {"z": _edges_only(trace["z"], trace["contours"]["start"])}
    bar = trace.get("colorbar")
    if trace["type"] != "heatmap" or (bar and "ticktext" not in bar):
        return trace

    def shades(z: Any) -> NDArray[np.uint8]:
        low, high = float(trace["zmin"]), float(trace["zmax"])
        return np.rint((np.clip(z, low, high) - low) * (_DARKEST / (high - low))).astype(np.uint8)

    key = {"colorbar": bar | {"tickvals": shades(bar["tickvals"])}} if bar else {}
    return trace | key | {"z": shades(trace["z"]), "zmin": 0, "zmax": _DARKEST}


def _edges_only(z: NDArray[Any], level: float) -> NDArray[np.float32]:
    """Away from the contour only the side is kept, which compresses far better."""
    positive = z > level
    corners = positive.astype(np.int8)
    corners = corners[1:] + corners[:-1]
    crossed = (corners[:, 1:] + corners[:, :-1]) % 4 > 0  # Each square between four nodes.
    near = np.zeros_like(positive)
    for rows, columns in itertools.product((slice(-1), slice(1, None)), repeat=2):
        near[rows, columns] |= crossed
    return np.where(near, z, level + 2 * positive - 1).astype(np.float32)


def _listed(array: NDArray[Any] | np.generic) -> Any:
    return array.tolist()


def _packed(array: NDArray[Any]) -> Any:
    if array.size <= _SHORT or array.dtype.kind not in "fiu":
        return _listed(array)
    dtype = _NARROW.get(array.dtype.type) or ("f4" if _fits_single(array) else "f8")
    block = base64.b64encode(np.ascontiguousarray(array, f"<{dtype}").data).decode()
    return {"dtype": dtype, "bdata": block, "shape": ",".join(map(str, array.shape))}


def _fits_single(array: NDArray[Any]) -> bool:
    """Single precision halves the bytes, but would flatten a deep zoom or a deep crash."""
    sizes = np.abs(array)
    sizes = sizes[(sizes > 0) & (sizes < np.inf)]
    if not sizes.size:
        return True
    least, most = float(sizes.min()), float(sizes.max())
    in_range = float(_SINGLE.tiny) < least and most < float(_SINGLE.max)
    return in_range and not 0 < most - least < 1e-3 * most
