"""The kernels behind `lettering`: what lies under a box on a panel, and which place is best.

All is in pixels, and a box is its centre and half its size. Every page waits for these on a first
start, so they make no arrays, which are slow to compile, and each has one signature.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sinkevo.numerics.arrays import Floats
from sinkevo.numerics.jit import loop_kernel, private_kernel

Pair = tuple[float, float]  # Across and up.

PACE = 5.0  # Curves are walked in steps of this many pixels, and ink is counted in such squares.
MOST_PACES = 4000
_DEPTHS = (0.06, 0.15, 0.3)  # Shares of the panel, around a spot, that should lie in its region.


class Tally(NamedTuple):
    """A raster's sum over any box, in four look-ups (a summed-area table)."""

    sums: NDArray[np.int64]  # [i, j] is the sum over the first i columns and j rows.
    width: float  # Of a cell.
    height: float


@loop_kernel
def accumulate(sums: NDArray[np.int64]) -> None:
    """Turn a raster, with a column and a row of zeros before it, into a Tally's sums."""
    for i in range(1, sums.shape[0]):
        column = 0
        for j in range(1, sums.shape[1]):
            column += sums[i, j]
            sums[i, j] = sums[i - 1, j] + column


@loop_kernel
def to_pixels(points: Floats, axes: Floats, size: Pair, beyond: float) -> None:
    """From data units, in place, and at most this share of the panel `beyond` its edges.

    Each row of `axes` holds the places of an axis's ends, and whether those are logarithms.
    """
    for way in range(2):
        low, high, log = axes[way, 0], axes[way, 1], axes[way, 2]
        for i in range(len(points)):
            place = math.log10(np.maximum(points[i, way], 1e-300)) if log else points[i, way]
            share = np.minimum(np.maximum((place - low) / (high - low), -beyond), 1 + beyond)
            points[i, way] = share * size[way]


@loop_kernel
def walk(points: Floats, size: Pair, steps: Floats) -> int:
    """Put evenly spaced points along a curve into `steps`, if in view, and count them."""
    length = 0.0
    for i in range(1, len(points)):
        length += _stride(points, i)
    pace, walked, paces, count = max(PACE, length / MOST_PACES), 0.0, 0, 0
    for i in range(1, len(points)):
        stride = _stride(points, i)
        while paces * pace < walked + stride and count < len(steps):
            share = (paces * pace - walked) / stride
            x = points[i - 1, 0] + share * (points[i, 0] - points[i - 1, 0])
            y = points[i - 1, 1] + share * (points[i, 1] - points[i - 1, 1])
            steps[count, 0], steps[count, 1] = x, y
            count += _in_view(x, y, size)
            paces += 1
        walked += stride
    return count


@loop_kernel
def add_ink(raster: NDArray[np.int64], points: Floats, size: Pair, weight: int) -> None:
    """Count the points that are in view, on a raster that is yet to be accumulated."""
    for i in range(len(points)):
        x, y = points[i, 0], points[i, 1]
        if _in_view(x, y, size):
            raster[1 + int(x / PACE), 1 + int(y / PACE)] += weight


@loop_kernel
def find_clear(
    ink: Tally, boxes: Floats, size: Pair, centres: Floats, half: Pair, clear: NDArray[np.bool_]
) -> None:
    """Whether a box at each centre lies within the panel, and on neither ink nor `boxes`."""
    for i in range(len(centres)):
        x, y = centres[i, 0], centres[i, 1]
        clear[i] = _is_free(boxes, size, x, y, half) and over(ink, x, y, half[0], half[1])[0] == 0


@loop_kernel
def best_beside(
    ink: Tally, boxes: Floats, size: Pair, spots: Floats, ways: Floats, half: Pair,
    reluctance: float,
) -> tuple[float, int]:  # fmt: skip
    """The cost and index of the best spot for a box that stands off from it in its way.

    Ink costs, and so does lateness: the last spot is dearer than the first by `reluctance`.
    """
    least, chosen = math.inf, 0
    for i in range(len(spots)):
        x, y = spots[i, 0] + ways[i, 0] * (half[0] + 4), spots[i, 1] + ways[i, 1] * (half[1] + 4)
        lateness = i * (reluctance / max(len(spots) - 1, 1))
        if lateness < least and _is_free(boxes, size, x, y, half):
            cost = lateness + math.sqrt(over(ink, x, y, half[0], half[1])[0])
            if cost < least:
                least, chosen = cost, i
    return least, chosen


@loop_kernel
def add_depth(area: Tally, size: Pair, spots: Floats, merit: Floats) -> None:
    """Reward each spot for how deep it lies in the area."""
    for i in range(len(spots)):
        depth = 0.0
        for reach in _DEPTHS:
            depth += over(area, spots[i, 0], spots[i, 1], reach * size[0], reach * size[1])[1]
        merit[i] += 0.1 * depth


@loop_kernel
def best_within(
    area: Tally, ink: Tally, boxes: Floats, size: Pair, spots: Floats, merit: Floats, half: Pair,
    least: float, dislike: float,
) -> tuple[float, int]:  # fmt: skip
    """The score and index of the best spot for a box, of which `least` must lie in the area."""
    best, chosen, wide, high = -math.inf, 0, half[0] + 2, half[1] + 2
    for i in range(len(spots)):
        x, y = spots[i, 0], spots[i, 1]
        if 2 + merit[i] - dislike > best and _is_free(boxes, size, x, y, half):
            held, covered = over(area, x, y, wide, high)[1], over(ink, x, y, wide, high)[0]
            score = 2 * held + merit[i] - dislike - 0.12 * math.sqrt(covered)
            if held >= least and score > best:
                best, chosen = score, i
    return best, chosen


@loop_kernel
def over(tally: Tally, x: float, y: float, wide: float, high: float) -> tuple[float, float]:
    """The sum and the mean over a box. What lies beyond the raster counts as 0."""
    sums = tally.sums
    left, right, columns = _cells(x, wide, tally.width, sums.shape[0] - 1)
    bottom, top, rows = _cells(y, high, tally.height, sums.shape[1] - 1)
    total = float(sums[right, top] - sums[left, top] - sums[right, bottom] + sums[left, bottom])
    return total, total / (columns * rows)


@private_kernel
def _cells(centre: float, half: float, cell: float, last: int) -> tuple[int, int, int]:
    """Along one axis: a box's ends within the raster, and its whole length, in cells."""
    low = round((centre - half) / cell)
    high = max(round((centre + half) / cell), low + 1)
    return min(max(low, 0), last), min(max(high, 0), last), high - low


@private_kernel
def _is_free(boxes: Floats, size: Pair, x: float, y: float, half: Pair) -> bool:
    across, up = size[0] / 2, size[1] / 2
    if not (abs(x - across) <= across - half[0] + 2 and abs(y - up) <= up - half[1] + 2):
        return False
    for i in range(len(boxes)):
        beside = abs(x - boxes[i, 0]) >= half[0] + boxes[i, 2] + 2
        if not (beside or abs(y - boxes[i, 1]) >= half[1] + boxes[i, 3]):
            return False
    return True


@private_kernel
def _in_view(x: float, y: float, size: Pair) -> bool:
    return -1e-6 <= x <= size[0] + 1e-6 and -1e-6 <= y <= size[1] + 1e-6


@private_kernel
def _stride(points: Floats, i: int) -> float:
    """From the point before; 0 across a gap."""
    across, up = points[i, 0] - points[i - 1, 0], points[i, 1] - points[i - 1, 1]
    length = math.sqrt(across * across + up * up)
    return length if length > 0 else 0.0
