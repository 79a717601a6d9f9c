"""The part of a typed model's state space to search and to draw, where the text gives none.

`seen` holds states that the model is known to visit, as rows.
"""

import numpy as np
from numpy.typing import NDArray

from sinkevo.analysis.equilibria import Window
from sinkevo.models.typed.field import Field
from sinkevo.models.typed.system import System
from sinkevo.numerics.arrays import Floats

Mask = NDArray[np.bool_]

_REACH = 8  # Equilibria are sought this many times as far out as the model is seen to go.
_FARTHEST = 1e12  # A threshold or a capacity may be anywhere, though, and is sought this far.
_FACE = 64  # Points tried on each face.
_MARGIN = 0.06


def densities(system: System, seen: Floats) -> Mask:
    """Which variables can never become negative."""
    random, field, found = np.random.default_rng(0), Field(system), seen.min(axis=0) >= 0
    low = np.minimum(seen.min(axis=0), 0)
    points = (low + (seen.max(axis=0) - low) * random.random((_FACE, low.size))).T
    for i in np.flatnonzero(found):
        face = points.copy()
        face[i] = 0
        found[i] = not (field(face)[i] < 0).any()
    return found


def search(system: System, seen: Floats, positive: Mask) -> tuple[Window, Window]:
    """A wide window in which to look for equilibria, and how far beyond it one may still lie."""
    size = np.abs(seen).max(axis=0)
    size = np.where(size > 1e-100, size, max(size.max(), 1.0))
    near, far = (
        _unless_given(system, np.where(positive, 0.0, -reach * size), reach * size)
        for reach in (_REACH, _FARTHEST)
    )
    return near, far


def fitted(system: System, seen: Floats, positive: Mask) -> Window:
    """A window that holds all that is seen, and 0, with round ends that seldom move."""
    low, high = np.minimum(seen.min(axis=0), 0), np.maximum(seen.max(axis=0), 0)
    width = np.where(high - low > 1e-100, high - low, 1.0)
    power = 10 ** np.floor(np.log10(width))
    step = power * np.where(width < 2 * power, 0.25, np.where(width < 5 * power, 0.5, 1))
    low = np.where(positive, 0.0, np.floor((low - _MARGIN * width) / step) * step)
    return _unless_given(system, low, np.ceil((high + _MARGIN * width) / step) * step)


def _unless_given(system: System, low: Floats, high: Floats) -> Window:
    spans = [one.span or ends for one, *ends in zip(system.model.variables, low, high, strict=True)]
    low, high = np.array(spans, float).T
    return low, high
