"""Kernels for ideal-free movement (eqs. 4 to 6), as a chain of smooth phases.

Only the patch phase is integrated, in x = ln N and y = ln P, with the switching line located as
an event. Hiding and sliding have closed forms. Each phase writes rows, starting with its own
first point, so a change of phase is two rows with the same time.
"""

import math
from typing import Any

import numpy as np
from numba import int64

from sinkevo.models.refuge.equations import Terms, outside, patch_rates
from sinkevo.models.species import Species
from sinkevo.numerics import ode
from sinkevo.numerics.arrays import Floats
from sinkevo.numerics.bracket import root
from sinkevo.numerics.jit import inlined, inner_kernel, kernel, loop_kernel
from sinkevo.numerics.ode import Clock, Solver, Status
from sinkevo.numerics.stepper import Rates, interpolate, locate

# Columns of a row. HIDDEN is the integral of 1 - alpha so far.
T, X, Y, ALPHA, HIDDEN, PHASE = range(6)
PATCH, SLIDE, SINK = range(3)
# Events of the patch phase. A step is cut at each turning point first, so that the rows hold the
# extremes, and a path that only grazes the line or the floor cannot be stepped over.
_PREY_EXTREME, _PREDATOR_EXTREME, _LINE_EXTREME, _SECTION, _LINE, _BOUNDS = range(6)

TOUCHING = 1e-12  # A state this near the line is on it.
_SHORTEST_CUT = 1e-4  # Of a step. A turning point this early is the one that ended the last.
_STRIDE = 0.08  # Rows are about this far apart in x, y and the phase angle, so curves look smooth.


@kernel
def overshoot(x: float, y: float, terms: Terms) -> float:
    """Positive where the sink is the better place, and 0 on the switching line (eqs. 4 to 6)."""
    if terms.mover == Species.PREY:
        risk = y + math.log(terms.a) - math.log1p(terms.b * math.exp(x))
        return risk - math.log(terms.r - terms.s)
    return terms.x_exit - x


@kernel
def _event(state: Floats, args: tuple[int, Terms, Floats]) -> float:
    which, terms, rates = args
    x, y = state[0], state[1]
    if which == _BOUNDS:
        return outside(x, y, terms)
    if which == _LINE:
        return overshoot(x, y, terms)
    if which == _SECTION:
        return x - terms.x_star
    patch_rates(state, terms, rates)
    if (
        which == _LINE_EXTREME
    ):  # The predators' line is upright, so it has the prey's turning points.
        return (
            rates[1] - rates[0] / (1 + math.exp(-x) / terms.b)
            if terms.mover == Species.PREY
            else 1.0
        )
    return rates[which]


@kernel
def _write(
    rows: Floats, n: int, t: float, x: float, y: float, alpha: float, hidden: float, phase: int
) -> None:
    for column, value in enumerate((t, x, y, alpha, hidden, float(phase))):
        rows[n, column] = value


@inlined
def _short_step(rhs: Rates, terms: Terms, solver: Solver, h: float) -> tuple[float, float]:
    h = min(h, _STRIDE * (1 + abs(solver.y[0] - terms.x_star)) / terms.frequency)
    for i in range(2):
        h = min(h, _STRIDE * (1 + abs(solver.y[i]) / 8) / abs(solver.k[0, i]))
    return ode.explicit(rhs, terms, solver, h)


@inner_kernel
def _watch(solver: Solver, t: float, h: float, terms: Terms, notes: Any) -> tuple[Status, float]:
    """Cut a step at its first event, and write a row."""
    (rows, counts, spot, rates), state, ahead = notes, solver.y, solver.y_new
    n, circuits = counts[0] + 1, counts[1]
    # The path leaves the exit point along the line, and must be clear of it to meet it anew.
    clear = counts[2] > 0 or overshoot(state[0], state[1], terms) < -TOUCHING
    cut, met = 1.0, -1
    for which in range(_BOUNDS + 1):
        args = (which, terms, rates)
        before, after = _event(state, args), _event(ahead, args)
        if which < _SECTION:  # At rest, the rates change sign by rounding alone.
            crossed = before * after < 0 and abs(before) > solver.rtol * terms.frequency
        else:
            wanted = circuits > 0 if which == _SECTION else clear or which == _BOUNDS
            crossed = wanted and before < 0 <= after
        if crossed:
            fraction = locate(_event, args, state, solver.k, h, 0.0, cut, spot)
            if which >= _SECTION or fraction > _SHORTEST_CUT:
                cut, met = fraction, which
                interpolate(state, solver.k, h, cut, ahead)
    status = Status.SWITCHED if met == _LINE else Status.RUNNING
    if met == _SECTION:
        ahead[0], circuits = terms.x_star, circuits - 1
        status = Status.RUNNING if circuits else Status.RETURNED
    if met == _BOUNDS or outside(ahead[0], ahead[1], terms) >= 0:
        status = Status.OUT_OF_BOUNDS
    _write(rows, n, t + cut * h, ahead[0], ahead[1], 1.0, rows[n - 1, HIDDEN], PATCH)
    counts[0], counts[1], counts[2] = n, circuits, clear
    return status, cut


@loop_kernel
def _integrate(terms: Terms, notes: Any, solver: Solver, clock: Clock, t_end: float) -> Any:
    return ode.integrate(patch_rates, _short_step, _watch, terms, notes, solver, clock, t_end)


@kernel
def _patch_phase(
    rows: Floats, n: int, terms: Terms, t_end: float, circuits: int, tolerance: float
) -> tuple[int, Status]:
    """Follow eq. 1 from row n. Returns the last row written, and why the phase ended."""
    solver = ode.solver(np.array([rows[n, X], rows[n, Y]]), tolerance, tolerance)
    counts, clock = np.array([n, circuits, 0]), Clock(rows[n, T], np.inf, len(rows) - n - 2)
    notes, status = (rows, counts, np.empty(2), np.empty(2)), Status.TIME_UP
    for stop in (t_end / 2, t_end):  # Late extremes are taken from a row at half time.
        if status == Status.TIME_UP:
            status, clock = _integrate(terms, notes, solver, clock, stop)
            rows[counts[0], T] = clock.t
    return counts[0], status


@kernel
def _sink_solution(
    phase: int, x: float, y: float, t: float, terms: Terms
) -> tuple[float, float, float, float]:
    """x, y, alpha and the integral of 1 - alpha, after hiding or sliding for a time t."""
    s, m = terms.s, terms.m
    if phase == SINK and terms.mover == Species.PREY:
        return x + s * t, y - m * t, 0.0, t
    if phase == SINK:
        logistic = math.exp(-terms.r * t) - math.expm1(-terms.r * t) * math.exp(x) / terms.K
        return x - math.log(logistic), y + s * t, 0.0, t
    # Sliding: alpha = base + rising e^(-s t) is the share that keeps the path on the line.
    if terms.mover == Species.PREY:
        base, rising = terms.b * (m + s) / terms.ca, m / terms.ca * math.exp(-x)
        x += s * t
        y = -overshoot(x, 0.0, terms)
    else:
        base, rising = 0.0, math.exp(terms.y_exit - y)
        y += s * t
    alpha = min(max(base + rising * math.exp(-s * t), 0.0), 1.0)
    return x, y, alpha, (1 - base) * t + rising * math.expm1(-s * t) / s


@kernel
def _sink_duration(phase: int, x: float, y: float, terms: Terms, relay: bool) -> float:
    """How long hiding or sliding lasts, if nothing stops the run."""
    if phase == SLIDE:
        return (terms.x_exit - x if terms.mover == Species.PREY else terms.y_exit - y) / terms.s
    if terms.mover == Species.PREDATOR:
        if terms.y_exit == -np.inf:
            return np.inf
        vacancy = (1 - math.exp(x) / terms.K) / (1 - math.exp(terms.x_exit) / terms.K)
        return (terms.x_exit - x + math.log(vacancy)) / terms.r
    # By this time even a lone prey is safe enough in the patch, and the relay returns.
    t = (y - math.log((terms.r - terms.s) / terms.a)) / terms.m
    if not relay:
        # The overshoot is concave in t, so Newton's method descends to its last root.
        for _ in range(100):
            x_t = x + terms.s * t
            gap = overshoot(x_t, y - terms.m * t, terms)
            slope = -terms.m - terms.s / (1 + math.exp(-x_t) / terms.b)
            if gap > -TOUCHING / 100 or slope >= 0:
                break
            t -= gap / slope
    return t


@kernel
def _outside_after(t: float, start: tuple[int, float, float, Terms]) -> float:
    phase, x, y, terms = start
    x, y, _, _ = _sink_solution(phase, x, y, t, terms)
    return outside(x, y, terms)


@kernel
def _sink_phase(
    rows: Floats, n: int, phase: int, terms: Terms, t_end: float, relay: bool
) -> tuple[int, Status]:
    """Hide or slide from row n. Returns the last row written, and why the phase ended."""
    t, x, y, hidden = rows[n, T], rows[n, X], rows[n, Y], rows[n, HIDDEN]
    stay, status = max(_sink_duration(phase, x, y, terms, relay), 0.0), Status.SWITCHED
    if stay > t_end - t:
        stay, status = t_end - t, Status.TIME_UP
    if _outside_after(stay, (phase, x, y, terms)) >= 0:  # Both change monotonically.
        stay = root(_outside_after, (phase, x, y, terms), 0.0, stay, -np.inf, np.inf)
        status = Status.OUT_OF_BOUNDS
    x_end, y_end, _, _ = _sink_solution(phase, x, y, stay, terms)
    count = 8 + int(min(max(abs(x_end - x), abs(y_end - y)) / _STRIDE, 400))
    if n + count + 2 >= len(rows):
        return n, Status.EXHAUSTED
    for i in range(count + 1):
        elapsed = stay * i / count
        x_t, y_t, alpha, more = _sink_solution(phase, x, y, elapsed, terms)
        _write(rows, n + i, t + elapsed, x_t, y_t, alpha, hidden + more, phase)
    return n + count, status


@kernel
def _phase_on_line(x: float, y: float, terms: Terms, came_from: int, relay: bool) -> int:
    """Filippov's rule: slide where both sides push towards the line, and otherwise cross it."""
    if came_from == SLIDE or (relay and came_from == SINK):
        return PATCH
    if relay:
        return SINK
    if terms.mover == Species.PREY:
        if x <= terms.x_exit + TOUCHING:
            return PATCH
        return SINK if x > terms.x_top and came_from != SINK else SLIDE
    if terms.y_exit == -np.inf:
        return SINK
    return SLIDE if y > terms.y_exit + TOUCHING else PATCH


@kernel
def trace(
    rows: Floats, x: float, y: float, terms: Terms, t_end: float, circuits: int, relay: bool,
    tolerance: float,
) -> tuple[int, Status]:  # fmt: skip
    """Fill `rows` with the path from (x, y). Returns their number, and why the run ended.

    With `circuits` above 0 it follows one lap: until it has SWITCHED back to the patch, or has
    RETURNED to N_star from below that many times without leaving it.
    """
    side = overshoot(x, y, terms)
    phase = SINK if side > 0 else PATCH
    if abs(side) <= TOUCHING:
        phase = _phase_on_line(x, y, terms, int64(PATCH), relay)
    n = int64(0)  # A literal would have each callee compiled twice.
    _write(rows, n, 0.0, x, y, 1.0 if phase == PATCH else 0.0, 0.0, phase)
    if outside(x, y, terms) >= 0:
        return 1, Status.OUT_OF_BOUNDS
    while True:  # Every phase uses up rows.
        if phase == PATCH:
            n, status = _patch_phase(rows, n, terms, t_end, circuits, tolerance)
        else:
            n, status = _sink_phase(rows, n, phase, terms, t_end, relay)
        if status != Status.SWITCHED:
            return n + 1, status
        x, y = rows[n, X], rows[n, Y]
        phase = _phase_on_line(x, y, terms, phase, relay)
        if circuits > 0 and phase == PATCH:
            return n + 1, Status.SWITCHED
        _write(rows, n + 1, rows[n, T], x, y, 1.0, rows[n, HIDDEN], phase)
        n += 1
