"""Kernels that follow a typed model through time: `follow` for ODEs, `iterate` for maps.

A variable that is a factor of its own equation is held as the logarithm of its size, so that it
can crash by hundreds of powers of ten and come back. A forced model has one more entry in its
state, the time. At a switching curve that attracts from both sides the state slides along it, with
the one mixture of the two sides' rates that keeps it there (Filippov's convex rule).
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sinkevo.models.typed.machine import differentiate, execute
from sinkevo.models.typed.program import Indices
from sinkevo.numerics import bracket, ode, stiff
from sinkevo.numerics.arrays import Floats
from sinkevo.numerics.jit import inlined, loop_kernel, private_kernel
from sinkevo.numerics.ode import Clock, Solver, Status
from sinkevo.numerics.stepper import Rates, interpolate

ESCAPED = 1e20  # A variable this large is growing without bound.
LARGEST_STIFF = 128  # Larger systems take explicit steps only.

_LN_ESCAPED = math.log(ESCAPED)
_SLIDING = 2.0  # The other modes are the sides, 0 and 1.
_FLOOR = 0.01  # The error allowed in a small variable, as a share of that in its greatest size.
_STILL = 1e-11  # The relative change, over a third of the run so far, of a variable at rest.
_GONE = 1e-13  # This share of its greatest size is as good as none.
_REFRESH = 12  # Steps between looks at the Jacobian while they are explicit, at least.
_PROBE = 1e-7
_GOLDEN = (math.sqrt(5) - 1) / 2  # Its multiples never repeat.

_NOW = np.dtype((np.record, [(name, float) for name in (
    "way",  # 1, or -1 to run backwards.
    "earliest", "latest",  # The equations see no time outside these, and so no change beyond them.
    "mode",  # The side of the switch, or _SLIDING.
    "mix",  # The share of side 1 in the sliding rates.
    "rise_0", "rise_1",  # d(switch)/dt under each side's rates.
    "slack",  # The rounding error with which the present mode began.
    "fastest",  # The fastest rate of decay, as last estimated.
    "step", "rows",  # Taken and filled in this call.
    "calm",  # The steps in a row that changed nothing.
    "passes",  # The runs of the program that are left, since stiff and sliding steps take many.
    "shake",  # The greatest share that each of a map's generations loses; see `System.shaken`.
)]))  # fmt: skip


def now() -> Any:
    """A fresh `Machine.now`."""
    return np.zeros(1, _NOW)[0]


class Machine(NamedTuple):
    code: Indices
    cells: Floats
    tangents: Floats
    results: Indices  # A cell for each entry's rate, then that of the switch, if there is one.
    side: int  # The cell of the switch's side.
    size: int  # The entries that are variables. The time comes next, if there is one more.
    renewed: Floats  # For each entry: 1 if its result is its next value, and 0 if its change.
    # For each entry: 1 or -1 if it is the logarithm of such a number, 0 if that number is 0, and
    # NaN if it is no logarithm.
    signs: Floats
    groups: NDArray[np.int64]  # See `Model.groups`.
    peaks: Floats  # The greatest size so far of each entry.
    low: Floats  # Each entry's range in this call.
    high: Floats
    spare: Floats  # Four rows as long as the state, to work in.
    now: Any  # A record of what else changes as it runs: see _NOW.


class Wishes(NamedTuple):
    rows: Floats  # To fill with (time, share of side 1, variables).
    samples: int  # Rows for each step. With 0, only the two ends of the run are kept.
    longest: float  # Of a step.
    section: int  # Stop when this entry rises through `level`; -1 for none.
    level: float  # NaN to stop at the entry's next peak.
    until_rest: bool


@private_kernel
def _plain(entry: float, sign: float) -> float:
    if math.isnan(sign):
        return entry
    return sign * math.exp(min(max(entry, -690.0), 690.0)) if sign != 0.0 else 0.0


@private_kernel
def _rates_on(side: float, y: Floats, m: Machine, out: Floats) -> None:
    cells, signs, results = m.cells, m.signs, m.results
    for i in range(y.size):
        cells[i] = _plain(y[i], signs[i])
    if y.size > m.size:
        cells[m.size] = min(max(y[m.size], m.now.earliest), m.now.latest)
    cells[m.side] = side
    m.now.passes -= 1
    execute(m.code, cells)
    for i in range(y.size):
        out[i] = m.now.way * cells[results[i]] if signs[i] != 0.0 else 0.0


@private_kernel
def _mix(y: Floats, m: Machine, out: Floats) -> None:
    """The sliding rates. Notes how fast each side's own rates would change the switch."""
    for side in range(2):
        _rates_on(float(side), y, m, m.spare[side])
        for i in range(y.size):
            m.tangents[i] = m.spare[side, i] * (1.0 if math.isnan(m.signs[i]) else m.cells[i])
        differentiate(m.code, m.cells, m.tangents)
        m.now.rise_0, m.now.rise_1 = m.now.rise_1, m.tangents[m.results[-1]]
    share = m.now.mix = m.now.rise_0 / (m.now.rise_0 - m.now.rise_1)
    for i in range(y.size):
        out[i] = share * m.spare[1, i] + (1 - share) * m.spare[0, i]


@private_kernel
def _rates(y: Floats, args: tuple[Machine, stiff.Scratch, Wishes], out: Floats) -> None:
    m = args[0]
    if m.now.mode == _SLIDING:
        _mix(y, m, out)
        return
    _rates_on(m.now.mode, y, m, out)
    for i in range(y.size):  # A map that moves slowly is followed as the ODE y' = f(y) - y.
        out[i] -= m.renewed[i] * y[i]
    if m.results.size > y.size:  # A side's equations may have no value beyond the curve.
        beyond = (m.cells[m.results[-1]] > 0.0) != (m.now.mode == 1.0)
        for i in range(y.size):
            if beyond and math.isnan(out[i]):
                _rates_on(1.0 - m.now.mode, y, m, out)
                break


@private_kernel
def _margin(y: Floats, m: Machine) -> float:
    """Positive while the present mode lasts."""
    if m.now.mode == _SLIDING:
        _mix(y, m, m.spare[2])
        return min(m.now.rise_0, -m.now.rise_1) - m.now.slack
    _rates_on(m.now.mode, y, m, m.spare[2])
    return (2 * m.now.mode - 1) * m.cells[m.results[-1]] - m.now.slack


@private_kernel
def _change_mode(y: Floats, m: Machine) -> None:
    _mix(y, m, m.spare[2])
    up, down = m.now.rise_0, -m.now.rise_1
    if m.now.mode == _SLIDING:
        m.now.mode = 1.0 if down < up else 0.0
    else:
        m.now.mode = _SLIDING if min(up, down) > 0.0 else 1.0 - m.now.mode
    m.now.slack = 0.0
    m.now.slack = min(_margin(y, m), 0.0)


@private_kernel
def _prepare(solver: Solver, h: float, args: tuple[Machine, stiff.Scratch, Wishes]) -> None:
    """Set the errors allowed in the next step, and if need be the Jacobian and the fastest rate."""
    m, jacobian, y = args[0], args[1].jacobian, solver.y
    first = second = 0.0  # The greatest present size in each group.
    for i in range(y.size):
        if math.isnan(m.signs[i]):
            first = max(first, abs(y[i]) * (m.groups[i] == 1))
            second = max(second, abs(y[i]) * (m.groups[i] == 2))
        m.peaks[i] = max(m.peaks[i], abs(_plain(y[i], m.signs[i])))
    for i in range(y.size):
        size = _FLOOR * min(m.peaks[i], (math.inf, first, second)[m.groups[i]])
        solver.atol[i] = solver.rtol * (max(size, 1e-280) if math.isnan(m.signs[i]) else 1.0)
    m.now.step += 1
    due = m.now.step % max(_REFRESH, y.size) == 1
    if y.size > LARGEST_STIFF or not (due or h * m.now.fastest >= 1.0):
        return
    m.now.passes -= y.size**3 / (len(m.code) + 100)  # An implicit step inverts a matrix.
    for j in range(y.size):
        kept = y[j]
        unit = abs(kept) * math.isnan(m.signs[j]) + solver.atol[j] / solver.rtol
        y[j] += _PROBE * (unit if j < m.size else h + _PROBE * abs(kept))
        _rates(y, args, m.spare[3])
        for i in range(y.size):
            slope = (m.spare[3, i] - solver.k[0, i]) / (y[j] - kept)
            jacobian[i, j] = slope if math.isfinite(slope) else 0.0
        y[j] = kept
    m.now.fastest = 0.0
    for i in range(y.size):
        for j in range(i + 1):  # These products do not depend on the variables' units.
            m.now.fastest = max(m.now.fastest, abs(jacobian[i, j] * jacobian[j, i]) ** 0.5)


@inlined
def _method(rhs: Rates, args: Any, solver: Solver, h: float) -> tuple[float, float]:
    h = min(h, args[2].longest)
    _prepare(solver, h, args)
    return stiff.either(rhs, args, solver, h, args[1], args[0].now.fastest)


@private_kernel
def _record(t: float, y: Floats, m: Machine, rows: Floats) -> None:
    row = int(m.now.rows)
    m.now.rows += 1
    if m.now.mode == _SLIDING:
        _mix(y, m, m.spare[2])
    rows[row, 0], rows[row, 1] = t, m.now.mix if m.now.mode == _SLIDING else m.now.mode
    for i in range(rows.shape[1] - 2):
        rows[row, 2 + i] = _plain(y[i], m.signs[i])


@private_kernel
def _event(at: float, args: tuple[Solver, float, Machine, int, float]) -> float:
    """Falls through 0 at the section, or at the end of the mode if no entry is named.

    `at` runs from 1 to 2 along the step.
    """
    solver, h, m, entry, level = args
    interpolate(solver.y, solver.k, h, at - 1, m.spare[3])
    return _margin(m.spare[3], m) if entry < 0 else _short_of(m.spare[3], m, entry, level)


@private_kernel
def _short_of(y: Floats, m: Machine, entry: int, level: float) -> float:
    if math.isnan(level):
        _rates_on(m.now.mode, y, m, m.spare[2])
        return m.spare[2, entry]
    return (level - y[entry]) * (-1.0 if m.signs[entry] < 0.0 else 1.0)


@private_kernel
def _when(args: tuple[Solver, float, Machine, int, float], before: float) -> float:
    return bracket.root(_event, args, 1.0, 1 + before, math.inf, -math.inf) - 1


@private_kernel
def _is_still(solver: Solver, m: Machine) -> bool:
    for i in range(m.size):
        old, new, logged = solver.y[i], solver.y_new[i], not math.isnan(m.signs[i])
        gone = abs(_plain(new, m.signs[i])) < _GONE * m.peaks[i]
        change = new - old if logged else (abs(new) - abs(old)) / m.peaks[i]
        if change > _STILL or (change < -_STILL and not gone):
            return False
        if m.groups[i] and abs(new) > (1 + 1e3 * _STILL) * abs(old):
            return False  # However rare it is, it is multiplying.
    return True


@private_kernel
def _watch(solver: Solver, t: float, h: float, args: Any, _notes: None) -> tuple[Status, float]:
    m, _, wishes = args
    y, end, status, kept = solver.y, solver.y_new, Status.RUNNING, 1.0
    switching = False
    for share in (0.5, 1.0):  # A short excursion can lie wholly inside a step.
        event: Any = (solver, h, m, np.int64(-1), 0.0)
        if m.results.size > y.size and not switching and _event(1 + share, event) < 0.0:
            switching, kept = True, _when(event, share)
            interpolate(y, solver.k, h, kept, end)
    entry, level = wishes.section, wishes.level
    if math.isnan(level):  # The first step may start from a peak.
        returned = m.now.step > 1 and solver.k[0, entry] > 0.0 >= solver.k[-1, entry]
    else:
        returned = entry >= 0 and _short_of(y, m, entry, level) > 0.0
        returned = returned and _short_of(end, m, entry, level) <= 0.0
    if returned:
        status, switching, kept = Status.RETURNED, False, _when((solver, h, m, entry, level), kept)
        interpolate(y, solver.k, h, kept, end)
        end[entry] = end[entry] if math.isnan(level) else level
    for sample in range(1, wishes.samples + 1):
        share = kept * sample / wishes.samples
        if sample < wishes.samples:
            interpolate(y, solver.k, h, share, m.spare[3])
        _record(t + share * h, m.spare[3] if sample < wishes.samples else end, m, wishes.rows)
    if switching:
        _change_mode(end, m)
        for _ in range(wishes.samples):  # A step of no length, in which only the side changes.
            _record(t + kept * h, end, m, wishes.rows)
        kept = min(kept, 1 - 1e-15)  # So that the driver finds the new slope.
    if wishes.until_rest:
        long = 2 * h > t and (t * m.now.fastest > 10.0 or t > 1e9)
        m.now.calm = m.now.calm + 1 if long and _is_still(solver, m) else 0
        status = Status.AT_REST if m.now.calm > 1 else status
    for i in range(m.size):
        m.low[i] = min(m.low[i], end[i])
        m.high[i] = max(m.high[i], end[i])
        if abs(end[i]) > ESCAPED if math.isnan(m.signs[i]) else end[i] > _LN_ESCAPED:
            status = Status.OUT_OF_BOUNDS
    full = m.now.rows + 2 * wishes.samples >= len(wishes.rows)
    if status == Status.RUNNING and (full or m.now.passes < 0):
        status = Status.EXHAUSTED
    return status, kept


@loop_kernel
def follow(
    m: Machine, scratch: stiff.Scratch, wishes: Wishes, solver: Solver, clock: Clock, t_end: float
) -> tuple[Status, Clock]:
    """Advance `solver.y`. Afterwards `m.now.rows` rows have been filled."""
    y = solver.y
    m.now.step = m.now.rows = m.now.calm = 0
    for i in range(y.size):
        m.low[i] = m.high[i] = y[i]
    if m.results.size > y.size:
        m.now.mode = 1.0
        m.now.mode = 1.0 if _margin(y, m) > 0.0 else 0.0
    _record(clock.t, y, m, wishes.rows)
    args = (m, scratch, wishes)
    status, clock = ode.integrate(_rates, _method, _watch, args, None, solver, clock, t_end)
    if wishes.samples == 0:
        _record(clock.t, y, m, wishes.rows)
    return status, clock


@loop_kernel
def iterate(m: Machine, y: Floats, rows: Floats) -> int:
    """Advance a map's `y` in place, filling `rows` with it and its images. Gives how many were
    filled: fewer than all if one escaped or had no value."""
    for i in range(m.size):
        m.low[i] = m.high[i] = y[i]
    for row in range(len(rows)):
        if row:
            _rates_on(0.0, y, m, m.spare[0])
            m.now.step += 1
            kept = 1.0 - m.now.shake * (m.now.step * _GOLDEN % 1.0)
            for i in range(y.size):
                y[i] = kept * m.spare[0, i] if m.renewed[i] else y[i] + m.spare[0, i]
        inside = True
        for i in range(m.size):
            rows[row, i] = math.nan if math.isnan(y[i]) else _plain(y[i], m.signs[i])
            m.low[i], m.high[i] = min(m.low[i], y[i]), max(m.high[i], y[i])
            m.peaks[i] = max(m.peaks[i], abs(rows[row, i]))
            inside &= abs(rows[row, i]) < ESCAPED
        if not inside:
            return row + 1
    return len(rows)
