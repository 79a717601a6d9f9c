"""Cycles as fixed points of a return map, which takes a state once round to a Poincaré section.

A model brings its own integrator. `attracting_cycle` finds the cycle that a start leads to, and
`cycle_near` the one beside a guess, stable or not. Kernels use the first one's core, `settle`.
Differences between states are measured in units of a `scale`, in which 0 leaves an entry out.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np
from scipy.linalg.lapack import dgesv

from sinkevo.numerics.arrays import Floats
from sinkevo.numerics.jit import inlined, interpreted, kernel
from sinkevo.numerics.ode import Status

ReturnMap = Callable[[Floats], tuple[Status, Floats]]  # The status is RETURNED if it came back.
Lap = TypeVar("Lap")

_MOST_LAPS = 600
_LONGEST_REPEAT = 8  # In laps. Anything longer counts as irregular.
_NEARLY = 1e3  # A gap of fewer closures than this is nearly closed.
_FIRST_LAPS, _MOST_SLACK = 20, 30.0  # Early laps far from closing may be so much coarser.
_NEWTON_STEPS = 25
_PROBE = 1e-4  # Of the differences that make the return map's Jacobian.


@dataclass(frozen=True, eq=False)
class Cycle:
    state: Floats  # On the section.
    jacobian: Floats  # Of the return map. Its eigenvalues are Floquet multipliers.

    @property
    def multiplier(self) -> float:
        """The largest modulus among them: below 1 if the cycle is stable."""
        return float(np.abs(np.linalg.eigvals(self.jacobian)).max())


def attracting_cycle(
    return_map: ReturnMap,
    start: Floats,
    scale: Floats,
    closure: float,
    reach: Callable[[Floats], float],
    most_laps: int = _MOST_LAPS,
) -> tuple[Status, int, Floats]:
    """Iterate the map from `start` until it repeats to within `closure`.

    Returns RETURNED and the laps in one period; EXHAUSTED if it never repeats; or why the map
    did not come back. The last state comes third. `reach(y)` is how far from y it is safe to
    extrapolate: say half the cycle's size.
    """

    def go_round(y: Floats, *_: Any) -> tuple[Status, float, float, None]:
        status, y[:] = return_map(y.copy())
        return status, closure, reach(y), None

    y = np.array(start, float)
    status, laps, _ = interpreted(settle)(go_round, None, y, scale, np.inf, most_laps)
    return status, laps, y


@inlined
def settle(
    go_round: Callable[[Floats, Any, float, bool], tuple[Status, float, float, Lap]],
    args: Any,
    y: Floats,
    scale: Floats,
    gap: float,
    most_laps: int = _MOST_LAPS,
) -> tuple[Status, int, Lap]:
    """`attracting_cycle` in place, from a start thought to miss its own return by `gap`.

    `go_round(y, args, slack, closing)` moves y once round, with errors `slack` times the usual, and
    may update `scale`. It returns a status, the closure, the reach, and anything else of that lap,
    which is handed back from the last one. `closing` says that this may well be the last, and so
    is worth recording.

    Near a Hopf bifurcation the returns converge very slowly, so they are extrapolated.
    """
    visits, count = np.empty((most_laps, y.size)), 0  # Since the last extrapolation.
    origin, extrapolated, trust = y.copy(), False, 1.0
    laps, closing, speed = 0, False, 1.0
    for number in range(most_laps):
        _copy(y, visits[count])
        count += 1
        slack = min(max(100.0 * gap, 1.0), _MOST_SLACK) if number < _FIRST_LAPS else 1.0
        status, closure, reach, lap = go_round(y, args, slack, closing)
        if status == Status.OUT_OF_BOUNDS and extrapolated:  # It may have gone too far: go back.
            _copy(origin, y)
            count, gap, closing, extrapolated, trust = 0, np.inf, False, False, trust / 4
            continue
        extrapolated = False
        if status != Status.RETURNED:
            break

        before, gap = gap, distance(y, visits[count - 1], scale)
        if count >= 2 and before > 0.0:  # The slower they converge, the further they have to go.
            speed = min(max(3.0 * (1.0 - gap / before), 0.1), 1.0)
        if closing and gap < speed * closure:
            laps = 1
        elif gap > _NEARLY * closure and slack == 1.0:
            for repeat in range(min(count, _LONGEST_REPEAT), 1, -1):
                laps = repeat if distance(y, visits[count - repeat], scale) < closure else laps
        if laps:
            break
        if count >= 2 and gap < 0.4 * trust * reach:
            _copy(y, origin)
            extrapolated = _aitken(y, visits[count - 1], visits[count - 2], scale, trust * reach)
            count = 0 if extrapolated else count
        closing = gap < (_NEARLY if extrapolated else 10.0) * speed * closure
    else:  # Never closing, yet hardly changing, is a cycle at the limit of the solver's accuracy.
        laps = int(gap < _NEARLY * closure)
        status = Status.RETURNED if laps else Status.EXHAUSTED
    return status, laps, lap


@kernel
def distance(y: Floats, origin: Floats, scale: Floats) -> float:
    squares = 0.0
    for i in range(scale.size):
        squares += ((y[i] - origin[i]) / scale[i]) ** 2 if scale[i] > 0.0 else 0.0
    return np.sqrt(squares)


@kernel
def _copy(source: Floats, target: Floats) -> None:
    for i in range(source.size):  # Assigning to a slice takes seconds to compile.
        target[i] = source[i]


@kernel
def _aitken(y: Floats, last: Floats, earlier: Floats, scale: Floats, reach: float) -> bool:
    """If three returns lie on a line, move `y` towards their limit by at most `reach`."""
    old = new = shared = 0.0
    for i in range(y.size):
        if scale[i] > 0.0:
            step, step_before = (y[i] - last[i]) / scale[i], (last[i] - earlier[i]) / scale[i]
            old, new, shared = old + step_before**2, new + step**2, shared + step * step_before
    ratio = shared / old
    off_line = new - ratio * shared
    if not (-1.0 < ratio < 1.1 and off_line < 0.1 * (1.0 - ratio) ** 2 * new):
        return False
    most = reach / np.sqrt(new)
    steps = min(ratio / (1.0 - ratio), most) if ratio < 1.0 else 0.25 * most
    for i in range(y.size):
        y[i] += steps * (y[i] - last[i])
    return True


def cycle_near(
    returns: Callable[[Floats], Floats | None],
    guess: Floats,
    scale: Callable[[Floats], Floats],
    closure: float,
    damped: Callable[[Floats], Floats] = lambda step: step / max(np.abs(step).max(), 1),
) -> Cycle | None:
    """By Newton's method, if it converges. `damped` shortens a step, in units of `scale(y)`.

    `returns` is the return map for each row of an array, or None if one does not come back.
    """
    y = np.array(guess, float)
    free = np.flatnonzero(scale(y))
    identity, step = np.eye(free.size), np.zeros(y.size)
    probes = _PROBE * np.eye(y.size + 1, y.size)[[-1, *free]]  # The first is no probe.
    for _ in range(_NEWTON_STEPS):
        unit = scale(y)
        if (images := returns(y + probes * unit)) is None:
            return None
        shifts = (images - y).take(free, 1) / unit[free]
        jacobian = (shifts[1:] - shifts[0]).T / _PROBE
        *_, step[free], singular = dgesv(identity - jacobian, shifts[0])
        if singular or not math.isfinite(step @ step):
            return None
        step = damped(step)
        y += step * unit
        if step @ step < closure:  # About the size of the next step.
            return Cycle(y, jacobian)
    return None
