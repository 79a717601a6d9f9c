"""Runs of `equations.gradual_rates`, which grow stiff as movement gets fast or sharp."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sinkevo.models.refuge.equations import (
    Community,
    Terms,
    encounters,
    expit,
    gradual_rates,
    outside,
)
from sinkevo.models.refuge.paths import ending
from sinkevo.models.species import Species
from sinkevo.numerics import ode, stiff
from sinkevo.numerics.arrays import Floats
from sinkevo.numerics.bracket import root
from sinkevo.numerics.jit import inlined, inner_kernel, kernel, loop_kernel
from sinkevo.numerics.ode import Clock, Solver, Status
from sinkevo.numerics.stepper import Rates, interpolate, locate

Movement = tuple[Terms, float, float]  # With d and gamma.

TOLERANCE = 1e-6
STEPS_PER_LEG = 200_000
_STRIDE = 0.25  # A step moves x and y by about this much at most.

# A run's checkpoint: where it is, its late extremes (least, greatest) and its late integrals.
_T, _STATE, _STEP, _EXTREMES, _INTEGRALS = 0, 1, 4, 5, 9


@dataclass(frozen=True, kw_only=True)
class Run:
    community: Community
    d: float
    gamma: float
    N0: float
    P0: float
    t_end: float
    floor: float
    tolerance: float = TOLERANCE


@dataclass(frozen=True, eq=False)
class Leg:
    """A run after a bounded number of further steps. "Late" is the run's second half."""

    checkpoint: Floats  # All that is needed to go on.
    running: bool
    t: float
    status: str  # See `paths.ending` for both.
    culprit: str
    late_range: list[float]  # The least and greatest log10 N, then log10 P; NaN unless "ok".
    late_means: list[float]  # The time averages of N, P and 1 - alpha; likewise.
    rows: Floats  # This leg's t, log10 N, log10 P and alpha, if they were asked for.


def advance(run: Run, checkpoint: Floats | None = None, *, record: bool = False) -> Leg:
    """Start `run` with everyone in the patch, or take it further from a checkpoint."""
    if checkpoint is None:
        start = [0, math.log(run.N0), math.log(run.P0), 1, 1e-3]
        checkpoint = np.array(start + [math.inf, -math.inf] * 2 + [0] * 3)
    checkpoint = np.array(checkpoint, float)
    rows = np.empty((2 * STEPS_PER_LEG + 1 if record else 0, 4))
    movement = (run.community.terms(run.floor), float(run.d), float(run.gamma))
    outcome, count = _advance(
        checkpoint, rows, movement, float(run.t_end), run.tolerance, STEPS_PER_LEG
    )
    status, culprit = ending(outcome, *checkpoint[_STATE : _STATE + 2])
    late = checkpoint if status == "ok" else np.full(checkpoint.size, np.nan)
    return Leg(
        checkpoint=checkpoint,
        running=outcome is Status.EXHAUSTED,
        t=float(checkpoint[_T]),
        status=status,
        culprit=culprit,
        late_range=(late[_EXTREMES:_INTEGRALS] / math.log(10)).tolist(),
        late_means=(late[_INTEGRALS:] / (run.t_end / 2)).tolist(),
        rows=rows[:count] / [1, math.log(10), math.log(10), 1],
    )


def equilibria(community: Community, d: ArrayLike, gamma: ArrayLike) -> Floats:
    """Total N, total P and the leading eigenvalue's real part, along a new first axis."""
    ds, gammas = np.broadcast_arrays(np.asarray(d, float), np.asarray(gamma, float))
    states, jacobians = np.empty((ds.size, 3)), np.empty((ds.size, 3, 3))
    _linearise(community.terms(), ds.flatten(), gammas.flatten(), states, jacobians)
    found = np.isfinite(states).all(axis=1)
    values = np.full((3, ds.size), np.nan)
    values[:2, found] = np.exp(states[found, :2]).T
    values[2, found] = np.linalg.eigvals(jacobians[found]).real.max(axis=1)
    return values.reshape(3, *ds.shape)


@inner_kernel
def _jacobian(state: Floats, movement: Movement, out: Floats) -> None:
    terms, d, gamma = movement
    alpha = state[2]
    N, searching, risk, h, D = encounters(state, terms)
    h_x, risk_x = (h + terms.m) * searching, -risk * (1 - searching)
    if terms.mover == Species.PREY:
        dD = (-risk_x, -risk, risk * terms.b * N * searching)
        prey = (alpha * dD[0], alpha * dD[1], D + alpha * dD[2])
        predators = (h_x, 0.0, terms.ca * N * searching**2)
    else:
        dD = (h_x, 0.0, 0.0)
        prey = (-terms.r * N / terms.K - alpha * risk_x, -alpha * risk, -risk)
        predators = (alpha * h_x, 0.0, D)
    choice = expit(gamma * D)
    response = alpha * (1 - alpha) + d * gamma * choice * (1 - choice)
    for i in range(3):
        out[0, i], out[1, i], out[2, i] = prey[i], predators[i], response * dD[i]
    out[2, 2] += (1 - 2 * alpha) * D - d


@kernel
def _inflow(alpha: float, movement: Movement) -> float:
    """alpha' where the movers are steady, so that alpha D = -s."""
    terms, d, gamma = movement
    return -terms.s * (1 - alpha) + d * (expit(-gamma * terms.s / alpha) - alpha)


@kernel
def _linearise(terms: Terms, ds: Floats, gammas: Floats, states: Floats, jacobians: Floats) -> None:
    """There is one equilibrium for each d and gamma, with alpha between 1/2 and 1."""
    r, s, m = terms.r, terms.s, terms.m
    for i in range(ds.size):
        movement = (terms, ds[i], gammas[i])
        alpha = root(_inflow, movement, 0.5, 1.0, np.inf, -np.inf)
        growth = s - s / alpha  # Of the moving species, in the patch.
        if terms.mover == Species.PREY:
            exposed = math.exp(terms.x_star)
            N, P = exposed / alpha, (r - growth) * (1 + terms.b * exposed) / terms.a
        else:
            N = (m + growth) / (terms.ca - terms.b * (m + growth))
            P = r * (1 - N / terms.K) * (1 + terms.b * N) / (terms.a * alpha)
        states[i, 0], states[i, 1], states[i, 2] = np.log(N), np.log(P), alpha
        _jacobian(states[i], movement, jacobians[i])


@inner_kernel
def _tally(checkpoint: Floats, start: Floats, middle: Floats, end: Floats, h: float) -> None:
    """Add a step to the late extremes and integrals, by the parabola through its three points."""
    for i in range(2):
        slope, bend = end[i] - start[i], 4 * (start[i] - 2 * middle[i] + end[i])
        vertex = middle[i] - slope**2 / (2 * bend) if 2 * abs(slope) < abs(bend) else middle[i]
        least = _EXTREMES + 2 * i
        checkpoint[least] = min(checkpoint[least], start[i], vertex, end[i])
        checkpoint[least + 1] = max(checkpoint[least + 1], start[i], vertex, end[i])
        total = math.exp(start[i]) + 4 * math.exp(middle[i]) + math.exp(end[i])
        checkpoint[_INTEGRALS + i] += h * total / 6
    alpha = (start[2] + 4 * middle[2] + end[2]) / 6
    checkpoint[_INTEGRALS + 2] += h * min(max(1 - alpha, 0.0), 1.0)


@inner_kernel
def _record(rows: Floats, count: NDArray[np.intp], t: float, state: Floats) -> None:
    n = count[0]
    if n < len(rows):
        rows[n, 0], rows[n, 1], rows[n, 2] = t, state[0], state[1]
        rows[n, 3] = min(max(state[2], 0.0), 1.0)
        count[0] += 1


@inner_kernel
def _rates(state: Floats, args: tuple[Movement, stiff.Scratch], out: Floats) -> None:
    gradual_rates(state, args[0], out)


@inner_kernel
def _outside(state: Floats, terms: Terms) -> float:
    return outside(state[0], state[1], terms)


@inlined
def _step(
    rhs: Rates, args: tuple[Movement, stiff.Scratch], solver: Solver, h: float
) -> tuple[float, float]:
    movement, scratch = args
    terms, state, J = movement[0], solver.y, scratch.jacobian
    _jacobian(state, movement, J)
    # A small share of a huge population still matters, so weigh alpha's error by its effect.
    effect = (abs(J[0, 2]) + abs(J[1, 2])) / terms.frequency
    if terms.mover == Species.PREY:
        effect += terms.b * math.exp(state[0])
    solver.atol[2] = solver.rtol / (1 + effect)
    for i in range(2):
        h = min(h, _STRIDE * (1 + abs(state[i]) / 8) / abs(solver.k[0, i]))
    # Long implicit steps would damp the small swings that grow from an unstable equilibrium.
    h = min(h, 2 * _STRIDE / terms.frequency)
    fastest = abs(J[2, 2]) + math.sqrt(abs(J[0, 2] * J[2, 0]) + abs(J[1, 2] * J[2, 1]))
    return stiff.either(rhs, args, solver, h, scratch, fastest)


@inner_kernel
def _watch(solver: Solver, t: float, h: float, args: Any, notes: Any) -> tuple[Status, float]:
    terms, (checkpoint, rows, count, middle, late) = args[0][0], notes
    start, end, status, fraction = solver.y, solver.y_new, Status.RUNNING, 1.0
    if _outside(end, terms) >= 0:
        status = Status.OUT_OF_BOUNDS
        fraction = locate(_outside, terms, start, solver.k, h, 0.0, 1.0, end)
    if late or len(rows):
        interpolate(start, solver.k, h, fraction / 2, middle)
        _record(rows, count, t + fraction * h / 2, middle)
        _record(rows, count, t + fraction * h, end)
    if late:
        _tally(checkpoint, start, middle, end, h)
    return status, fraction


@loop_kernel
def _integrate(args: Any, notes: Any, solver: Solver, clock: Clock, t_end: float) -> Any:
    return ode.integrate(_rates, _step, _watch, args, notes, solver, clock, t_end)


@kernel
def _advance(
    checkpoint: Floats, rows: Floats, movement: Movement, t_end: float, tolerance: float, steps: int
) -> tuple[Status, int]:
    """Update `checkpoint` by at most `steps` steps. Returns why it stopped, and its rows' count."""
    solver = ode.solver(checkpoint[_STATE:_STEP], tolerance, tolerance)
    args, clock = (movement, stiff.scratch(3)), Clock(checkpoint[_T], checkpoint[_STEP], steps)
    count, middle = np.zeros(1, np.intp), np.empty(3)
    _record(rows, count, clock.t, solver.y)
    status = Status.TIME_UP if _outside(solver.y, movement[0]) < 0 else Status.OUT_OF_BOUNDS
    for stop in (t_end / 2, t_end):
        if status == Status.TIME_UP:
            notes = (checkpoint, rows, count, middle, stop == t_end)
            status, clock = _integrate(args, notes, solver, clock, stop)
    checkpoint[_T], checkpoint[_STEP] = clock.t, clock.h
    return status, count[0]
