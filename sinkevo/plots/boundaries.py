"""From values at the nodes of a lattice to curves between them. Positions are (row, column)."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from sinkevo.numerics.arrays import Floats

Indices = NDArray[np.int_]

# From a node to each neighbour, and to the squares at the start and the end of the side between
# them. Square (i, j) lies between rows i - 1 and i, and columns j - 1 and j.
_STEPS = np.array([(-1, 0), (0, 1), (1, 0), (0, -1)])
_STARTS = np.array([(0, 0), (0, 1), (1, 1), (1, 0)])
_ENDS = np.roll(_STARTS, -1, axis=0)
_GAP = np.full((1, 2), np.nan)
_RELAXATIONS = 30
_COARSE = 60  # On a lattice with no more nodes a side, each side of a square is drawn as a curve.
# How far a boundary may stray from the middle of its square, by the nodes along a lattice's side.
# On a coarse one, a region of a single node would otherwise shrink to nothing.
_LEEWAY = ((20, 40), (0.28, 0.45))


def outlines(codes: Indices) -> tuple[dict[int, Floats], Floats]:
    """The rings around each code, with holes running backwards, and the borders: NaN parts them.

    The staircase between unlike nodes is relaxed like a string, but never crosses a node
    (Gibson's constrained surface nets). Neighbours share their points, so no gaps open.
    """
    shape = np.add(codes.shape, 1)
    loops = {int(code): _loops(codes == code) for code in np.unique(codes)}
    nodes, ways = np.concatenate([loop for each in loops.values() for loop in each], axis=0).T
    nodes = np.column_stack(np.unravel_index(nodes, codes.shape))
    starts, ends = ((nodes + corner[ways]) @ [shape[1], 1] for corner in (_STARTS, _ENDS))
    beyond = nodes + _STEPS[ways]
    inner = ((beyond >= 0) & (beyond < codes.shape)).all(axis=1)
    squares, index = np.unique(np.r_[starts, ends], return_inverse=True)
    starts, ends = index.reshape(2, -1)
    middles = np.column_stack(np.unravel_index(squares, tuple(shape))).astype(float) - 0.5
    pieces = 1 + _COARSE // max(codes.shape)
    points, plain = _relaxed(middles, starts[inner], ends[inner], np.subtract(codes.shape, 1))

    # Each border is drawn once, by the side with the lower code.
    drawn = inner & (codes[tuple(nodes.T)] < codes[tuple(np.where(inner, beyond.T, 0))])
    polygons, borders, done = {}, [np.empty((0, 2))], 0
    for code, each in loops.items():
        rings = []
        for loop in each:
            sides = slice(done, done + len(loop))
            rings.append(_curved(points[starts[sides]], plain[starts[sides]], pieces))
            runs = np.flatnonzero(np.diff(drawn[sides], prepend=False, append=False))
            for first, last in pieces * runs.reshape(-1, 2):
                borders += [rings[-1][first : last + 1], _GAP]
            done += len(loop)
        polygons[code] = np.concatenate([part for ring in rings for part in (ring, _GAP)])
    return polygons, np.concatenate(borders)


def zero_curve(values: Floats) -> Floats:
    """Where `values` change sign, by linear interpolation. NaN breaks the curve."""
    padded = _framed(values, np.nan)
    parts = [np.empty((0, 2))]
    for loop in _loops(values > 0):
        flat, ways = np.r_[loop, loop[:1]].T
        nodes = np.column_stack(np.unravel_index(flat, values.shape))
        here, there = values[tuple(nodes.T)], padded[tuple((nodes + _STEPS[ways] + 1).T)]
        with np.errstate(invalid="ignore"):
            parts += [
                nodes + _STEPS[ways] * (here / (here - there))[:, None],
                _GAP,
            ]
    curve = np.concatenate(parts)
    known = np.isfinite(curve[:, 0])
    return curve[known | np.roll(known, 1)]


def _loops(inside: NDArray[np.bool_]) -> list[Indices]:
    """The sides between inside and outside, end to end, as rows (flat node, way out)."""
    padded, (height, width) = _framed(inside, False), inside.shape
    found = [
        np.flatnonzero(inside & ~padded[down : down + height, across : across + width])
        for down, across in (_STEPS + 1).tolist()
    ]
    nodes, ways = np.concatenate(found), np.arange(4).repeat([len(each) for each in found])
    squares = nodes + nodes // width
    starts, ends = (squares + (corner @ (width + 1, 1))[ways] for corner in (_STARTS, _ENDS))
    following = np.empty_like(nodes)  # As many sides leave each square as enter it.
    following[ends.argsort(kind="stable")] = starts.argsort(kind="stable")
    sides, unwalked, loops = np.column_stack([nodes, ways]), dict(enumerate(following.tolist())), []
    for side in range(len(sides)):
        loop, at = [], side
        while at in unwalked:
            loop.append(at)
            at = unwalked.pop(at)
        if loop:
            loops.append(sides[loop])
    return loops


def _framed(table: NDArray[Any], rim: float) -> NDArray[Any]:
    """np.pad by one, in a tenth of its time."""
    framed = np.full((table.shape[0] + 2, table.shape[1] + 2), rim, table.dtype)
    framed[1:-1, 1:-1] = table
    return framed


def _relaxed(
    middles: Floats, starts: Indices, ends: Indices, last: Indices
) -> tuple[Floats, NDArray[np.bool_]]:
    """The points, each moved within its square; and which lie on a border between its ends."""
    links = np.bincount(starts, minlength=len(middles))
    leeways = np.interp(last.max(), *_LEEWAY) * ((middles > 0) & (middles < last))
    plain = links == 2

    def pull(at: Floats) -> Floats:
        return np.asarray(np.bincount(starts, at[ends], len(at)) - links * at)

    moved = []
    for middle, leeway in zip(np.clip(middles, 0, last).T, leeways.T, strict=True):
        at, low, high = middle, middle - leeway, middle + leeway
        for sweep in range(2 * _RELAXATIONS):
            if sweep < _RELAXATIONS:  # As a string with fixed ends, which pulls straight.
                step = pull(at) / (links + 1) * (links > 1)
            else:  # As a rod, which rounds the corners and lets the ends slide along the frame.
                step = -0.11 * pull(pull(at) * plain)
            at = np.minimum(np.maximum(at + step, low), high)
        moved.append(at)
    return np.column_stack(moved), plain


def _curved(ring: Floats, plain: NDArray[np.bool_], pieces: int) -> Floats:
    """A closed ring with each side cut into `pieces` along a cubic, smooth at `plain` points."""
    chords = np.roll(ring, -1, axis=0) - ring
    bends = (chords - np.roll(chords, 1, axis=0)) * plain[:, None] / 2
    t = (np.arange(pieces) / pieces)[:, None, None]
    curve = ring + t * chords - t * (1 - t) * ((1 - t) * bends + t * np.roll(bends, -1, axis=0))
    return np.concatenate([curve.swapaxes(0, 1).reshape(-1, 2), ring[:1]])
