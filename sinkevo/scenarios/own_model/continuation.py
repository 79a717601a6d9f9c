"""The branches of a sweep, of equilibria and of cycles, each as a piece of work."""

import itertools
import math
from typing import NamedTuple

import numpy as np

from sinkevo._errors import InputError, SolverError
from sinkevo.analysis.equilibria import Window
from sinkevo.declaration import Data, Work
from sinkevo.models.typed import window
from sinkevo.models.typed.branches import Branches, Found
from sinkevo.models.typed.cycle_branches import End, cycle_end
from sinkevo.models.typed.field import Field
from sinkevo.models.typed.system import System
from sinkevo.numerics.arrays import Floats
from sinkevo.views import cells
from sinkevo.views.sweep import Sweep

Span = tuple[float, float]

_PROBES = np.linspace(0.003, 0.997, 9)  # Where along the range equilibria are sought.
_MOST_BRANCHES = 24
_MOST_CYCLES = 8
_SUDDEN = 0.2  # A change by this share between neighbouring values of a sweep.
_MOST_FAR = 16  # With more equilibria than this, those outside the window are let go.
_ROOM = 4  # Branches are followed so many times as far out as any equilibrium was seen.


class Equilibria(NamedTuple):
    bifurcations: list[Found]
    rows: Floats  # Of all branches, parted by NaN: the variables, the parameter, and if stable.
    seen: Floats  # The states that a picture should hold.
    whole: bool  # Every branch was followed to its ends.


def probes(span: Span) -> Floats:
    """With more in each decade of a wide range."""
    low, high = span
    decades = int(math.log10(high / low)) if low > 0 else 0
    wide = np.geomspace(1.01 * low, high, decades + 2)[:-1] if decades > 1 else np.zeros(0)
    return np.sort(np.r_[low + _PROBES * (high - low), wide])


def equilibria(
    work: Work, system: System, swept: int, span: Span, seen: Floats, positive: window.Mask
) -> Equilibria:
    near, far = window.search(system, seen, positive)
    found = [work.piece(_roots, system, swept, at, near, far) for at in probes(span).tolist()]
    origins = np.vstack([one.arrays["origins"] for one in found])
    states = origins[:, 1:-1]
    drawn = (states.shape[1] == 1) | ((near[0] <= states) & (states <= near[1])).all(axis=1)
    every = np.vstack([seen, states])
    low, high = window.fitted(system, _ROOM * every, positive)
    # Sizes are told apart down to the least that was seen, or in a narrow range evenly.
    least = np.where(np.abs(every) > 1e-11 * (high - low), np.abs(every), np.inf).min(axis=0)
    width = span[1] - span[0]
    fine = np.append(np.minimum(10 * least, high - low), min(np.abs(span)) or width / 300)
    if span[0] < 0 < span[1]:
        fine[-1] = width / 300
    place = system, swept, np.append(low, span[0]), np.append(high, span[1]), fine
    branches, whole = list[tuple[float, Data]](), True
    frame = Branches(system, swept, 0, *place[2:])
    for piece, origin in zip(origins[:, 0], origins[:, 1:], strict=True):
        known = (one.arrays["points"] for number, one in branches if number == piece)
        if not any(frame.lies_on(origin, points) for points in known):
            if not (whole := len(branches) < _MOST_BRANCHES):
                break
            branches.append((piece, work.piece(_branch, *place, int(piece), origin)))
    gap = np.full((1, low.size + 2), np.nan)
    rows = np.vstack([gap, *(part for _, one in branches for part in (one.arrays["rows"], gap))])
    marks = [
        Found(k, np.array(at), *more) for _, b in branches for k, at, *more in b.facts["found"]
    ]
    return Equilibria(
        frame.distinct(marks), rows, np.vstack([seen, states[drawn]]),
        whole and all(one.facts["whole"] for _, one in branches),
    )  # fmt: skip


def _roots(system: System, swept: int, value: float, near: Window, far: Window) -> Data:
    """Rows: which piece of the equations, the state, and the parameter. A continuum gives none."""
    rows = []
    try:
        field = Field(system.at(swept, value))
        level = field.level
    except InputError:  # The start has no value here.
        return Data(arrays={"origins": np.zeros((0, near[0].size + 2))})
    for number, piece in enumerate(field.pieces):
        if len(found := piece.equilibria(level, near, far)) > _MOST_FAR:
            found = piece.equilibria(level, near)
        rows += [(number, *one.state, value) for one in found if one.kind != "degenerate"]
    return Data(arrays={"origins": np.reshape(rows, (-1, near[0].size + 2))})


def _branch(
    system: System, swept: int, low: Floats, high: Floats, fine: Floats, piece: int, origin: Floats
) -> Data:
    points, stable, found, whole = Branches(system, swept, piece, low, high, fine).through(origin)
    rows = np.where(np.isnan(stable)[:, None], np.nan, np.column_stack([points, stable]))
    return Data(arrays={"points": points, "rows": rows}, facts={"found": found, "whole": whole})


def cycles(
    work: Work, system: System, swept: int, span: Span, line: Sweep, explained: list[float]
) -> list[End]:
    """The ends of the cycles in a sweep, ascending. One is followed only towards a sudden change
    that is not `explained` by an equilibrium, and on through its doublings; the shortest first."""
    waiting, found = _edges(line, explained, span), list[End]()
    for _ in range(_MOST_CYCLES):
        if not waiting:
            break
        period, value, way, within = waiting.pop(waiting.index(min(waiting)))
        facts = work.piece(_cycle_end, system.at(swept, value), swept, span, way, within).facts
        end = End(*facts["end"]) if facts else None
        if end and all(abs(end.value - other.value) > 1e-5 * np.ptp(span) for other in found):
            found.append(end)
            known = any(w == way and abs(p / period - 2) < 0.2 for p, _, w, _ in waiting)
            if end.kind == "period doubling" and span[0] < end.beyond < span[1] and not known:
                waiting.append((2 * period, end.beyond, way, span))
    return sorted(found, key=lambda end: end.value)


def _edges(line: Sweep, explained: list[float], span: Span) -> list[tuple[float, float, int, Span]]:
    """For each cycle beside a sudden change: its period and value, which way that lies, and how far
    to look. Beyond a leap it may live on unseen."""
    periods, found = line["period"], []
    for i, way in itertools.product(np.flatnonzero(periods > 0).tolist(), (-1, 1)):
        if not 0 <= (j := i + way) < line.x.size or line.kinds[j] in cells.GAP_KINDS.values():
            continue
        ranges, (a, b) = line.arrays["range"], sorted(line.x[[i, j]])
        sizes = np.nanmax(np.abs(ranges), axis=(0, 1))
        leaps = (np.abs(ranges[i] - ranges[j]) > _SUDDEN * sizes).any()
        ratio = periods[j] / periods[i]
        smooth = not leaps and (abs(ratio - 1) < _SUDDEN or abs(2 * ratio - 1) < _SUDDEN / 2)
        if not smooth and (leaps or not any(a <= at <= b for at in explained)):
            within = span if leaps or np.isnan(ratio) else (float(a), float(b))
            found.append((float(periods[i]), float(line.x[i]), way, within))
    return found


def _cycle_end(system: System, swept: int, span: Span, way: int, within: Span) -> Data:
    try:
        end = cycle_end(system, swept, span, way, within)
    except (SolverError, InputError):
        end = None
    return Data(facts={"end": end} if end else {})
