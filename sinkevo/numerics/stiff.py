"""A linearly implicit step for small stiff systems, and a `method` that takes it when needed.

The method is RODAS, of order 4 with an embedded order 3, both L-stable (Hairer & Wanner, Solving
Ordinary Differential Equations II, section VI.4). It needs the Jacobian, and no iteration.
"""

from typing import Any, NamedTuple

import numpy as np

from sinkevo.numerics.arrays import Floats
from sinkevo.numerics.jit import inlined, kernel
from sinkevo.numerics.ode import Solver, explicit
from sinkevo.numerics.stepper import DENSE, Rates

STAGES = 6
_MAX_REJECTIONS = 60
_PROBE = 1e-8  # Relative.
_STIFF = 2.0  # A step longer than this many times the fastest time scale is taken implicitly.


def _lower_triangle(*rows: list[float]) -> Floats:
    return np.array([row + [0.0] * (STAGES - len(row)) for row in ([], *rows)])


# Stage i solves (1 / (GAMMA h) - J) u_i = f(y + sum A_ij u_j) + sum C_ij u_j / h. The last stage
# is both the final correction and the error estimate.
_GAMMA = 0.25
_A = _lower_triangle(
    [1.544],
    [0.9466785280815826, 0.2557011698983284],
    [3.314825187068521, 2.896124015972201, 0.9986419139977817],
    [1.221224509226641, 6.019134481288629, 12.53708332932087, -0.687886036105895],
    [1.221224509226641, 6.019134481288629, 12.53708332932087, -0.687886036105895, 1.0],
)
_C = _lower_triangle(
    [-5.6688],
    [-2.430093356833875, -0.2063599157091915],
    [-0.1073529058151375, -9.594562251023355, -20.47028614809616],
    [7.496443313967647, -10.24680431464352, -33.99990352819905, 11.7089089320616],
    [8.083246795921522, -7.981132988064893, -31.52159432874371, 16.31930543123136,
     -6.058818238834054],
)  # fmt: skip
_DENSE = np.array([
    [10.12623508344586, -7.487995877610167, -34.80091861555747, -7.992771707568823,
     1.025137723295662],
    [-0.6762803392801253, 6.087714651680015, 16.43084320892478, 24.76722511418386,
     -6.594389125716872],
])  # fmt: skip
_TO_SLOPES = np.ascontiguousarray(np.linalg.pinv(DENSE[:-1].T))


class Scratch(NamedTuple):
    jacobian: Floats  # The model keeps this up to date.
    matrix: Floats
    stages: Floats


@kernel
def scratch(size: int) -> Scratch:
    return Scratch(np.empty((size, size)), np.empty((size, size)), np.empty((STAGES, size)))


@inlined
def differentiate(rhs: Rates, args: Any, solver: Solver, scratch: Scratch) -> None:
    """Fill in the Jacobian by differences."""
    y, slope = solver.y, scratch.stages[0]
    for j in range(y.size):
        value, probe = y[j], _PROBE * (abs(y[j]) + solver.atol[j] / solver.rtol)
        y[j] += probe
        rhs(y, args, slope)
        y[j] = value
        for i in range(y.size):
            scratch.jacobian[i, j] = (slope[i] - solver.k[0, i]) / probe


@inlined
def is_needed(h: float, fastest: float) -> bool:
    """Whether `either` would take this step implicitly, and so read the Jacobian."""
    return h * fastest > _STIFF


@inlined
def either(
    rhs: Rates, args: Any, solver: Solver, h: float, scratch: Scratch, fastest: float
) -> tuple[float, float]:
    """`ode.explicit`, unless that is unstable at the `fastest` rate of decay near `solver.y`.

    Either way, `stepper.interpolate` and `stepper.locate` work within the step.
    """
    y, y_new, k, rtol, atol = solver
    if is_needed(h, fastest):
        jacobian, matrix, stages = scratch
        taken, h = attempt(rhs, args, y, y_new, k[0], jacobian, stages, matrix, h, rtol, atol)
        if taken > 0.0:
            rhs(y_new, args, k[-1])
            _as_explicit(y, y_new, stages, taken, k)
    else:
        taken, h = explicit(rhs, args, solver, h)
    return taken, h


@inlined
def attempt(
    rhs: Rates,
    args: Any,
    y: Floats,
    y_new: Floats,
    slope: Floats,
    jacobian: Floats,
    stages: Floats,
    matrix: Floats,
    h: float,
    rtol: float,
    atol: Floats,
) -> tuple[float, float]:
    """Take one step of at most `h` from `y` into `y_new`, given the slope and Jacobian at `y`.

    `stages` has STAGES rows, and `matrix` is scratch space like `jacobian`. Returns the length
    taken and the length to try next; the first is 0 if no step could meet the tolerance.
    """
    taken, growth = 0.0, 5.0
    for _ in range(_MAX_REJECTIONS):
        _invert_shifted(jacobian, 1 / (_GAMMA * h), matrix)
        for stage in range(STAGES):
            if stage:
                _combine(y, stages, stage, y_new)
                rhs(y_new, args, stages[stage])
            _solve_stage(stages[stage] if stage else slope, matrix, h, stages, stage, y_new)
        _combine(y, stages, STAGES - 1, y_new)
        error = 0.0
        for i in range(y.size):
            y_new[i] += stages[-1, i]
            scale = atol[i] + rtol * max(abs(y[i]), abs(y_new[i]))
            error += (stages[-1, i] / scale) ** 2 / y.size
        if error <= 1.0:
            taken = h
            h *= min(growth, 0.9 * max(error, 1e-20) ** -0.125)
            break
        growth = 1.0
        h *= max(0.2, 0.9 * error**-0.125) if error < np.inf else 0.2
    return taken, h


@kernel
def _as_explicit(y: Floats, y_new: Floats, stages: Floats, h: float, k: Floats) -> None:
    """Choose all but the last of `k` so that the explicit step's interpolant is this one's cubic:
    y + f (y_new - y + (1 - f) (bulge + f skew)) at the fraction f."""
    for i in range(y.size):
        bulge = skew = 0.0
        for j in range(STAGES - 1):
            bulge, skew = bulge + _DENSE[0, j] * stages[j, i], skew + _DENSE[1, j] * stages[j, i]
            k[j, i] = 0.0
        k[STAGES - 1, i] = 0.0
        for power, term in enumerate((y_new[i] - y[i] + bulge, skew - bulge, -skew, 0.0)):
            lacking = term / h - DENSE[-1, power] * k[-1, i]
            for j in range(STAGES):
                k[j, i] += _TO_SLOPES[j, power] * lacking


@kernel
def _combine(y: Floats, stages: Floats, stage: int, out: Floats) -> None:
    for i in range(y.size):
        out[i] = y[i]
        for j in range(stage):
            out[i] += _A[stage, j] * stages[j, i]


@kernel
def _solve_stage(
    slope: Floats, inverse: Floats, h: float, stages: Floats, stage: int, scratch: Floats
) -> None:
    for i in range(slope.size):
        earlier = 0.0
        for j in range(stage):
            earlier += _C[stage, j] * stages[j, i]
        scratch[i] = slope[i] + earlier / h
    for i in range(slope.size):
        stages[stage, i] = 0.0
        for j in range(slope.size):
            stages[stage, i] += inverse[i, j] * scratch[j]


@kernel
def _invert_shifted(jacobian: Floats, shift: float, out: Floats) -> None:
    """The inverse of shift I - jacobian, by Gauss-Jordan elimination.

    It does not pivot. A bad pivot spoils the error estimate, and the shorter step that follows
    has a heavier diagonal.
    """
    size = len(out)
    for i in range(size):
        for j in range(size):
            out[i, j] = shift * (i == j) - jacobian[i, j]
    for pivot in range(size):
        scale = 1 / out[pivot, pivot]
        out[pivot, pivot] = 1.0
        for j in range(size):
            out[pivot, j] *= scale
        for i in range(size):
            if i != pivot:
                factor = out[i, pivot]
                out[i, pivot] = 0.0
                for j in range(size):
                    out[i, j] -= factor * out[pivot, j]
