"""A complementarity problem for n groups that each spread a total over k sites.

With u_il >= 0, x_i = sum_l u_il, p_i = u_i / x_i, c_i = Sigma_i p_i and V_i = p_i . c_i, let

    g_il = b_il + sum_j a_ijl u_jl - c_il + V_i / 2,        a_iil < 0.

A solution has g <= 0 and u g = 0. A group with x_i = 0 needs some shares p_i that give g_i <= 0.
As c - V/2 is the gradient of the convex function u' Sigma u / (2 x), the problem is monotone
whenever each site's matrix a is, and the interior-point path then leads to a solution.
"""

import itertools

import numpy as np
from numpy.typing import ArrayLike
from scipy.integrate import solve_ivp

from sinkevo._errors import SolverError
from sinkevo.models.patch_selection import interior
from sinkevo.models.patch_selection.interior import PINNED, Problem
from sinkevo.numerics.arrays import Floats
from sinkevo.numerics.covariance import Covariance

TOLERANCE = 1e-13  # On g, relative to the largest of |b| and the variances.

_SINGULAR = 1e-11
_RELAXATION_TIMES = (1e3, 1e4, 1e5)
_MOST_RELAXED, _MAX_SLOPES = 200, 100_000  # Unknowns and evaluations: a few seconds at worst.
_FAILURE = "The solver found no stable pattern of patch use here. Try slightly different values."


def solve(b: ArrayLike, a: ArrayLike, sigma: Covariance) -> tuple[Floats, Floats]:
    """The totals x (n) and shares p (n, k), with exact zeros. Raises SolverError."""
    problem = _problem(b, a, sigma)
    (x,), (p,) = _solve_stack(problem, problem.b[None], sigma.sd[None])
    return _relax(problem) if np.isnan(x).any() else (x, p)


def solve_for_each(
    b: ArrayLike, a: ArrayLike, sigma: Covariance, variances: ArrayLike
) -> tuple[Floats, Floats]:
    """`solve` with each of a stack of variances (m, n, k) in place of sigma's; NaN on failure.

    It is quickest when neighbours in the stack are alike.
    """
    problem, sd = _problem(b, a, sigma), np.sqrt(variances)
    return _solve_stack(problem, np.broadcast_to(problem.b, sd.shape), sd)


def best_shares(mu: Floats, sigma: Covariance, weights: ArrayLike) -> Floats:
    """For each weight theta, the shares q that maximise q . mu - theta q' Sigma q / 2.

    This is the problem above for one group that is limited by its total alone. Each objective is
    scaled and raised so that its maximum, which is then the total, lies between 1 and 2.
    """
    theta = np.asarray(weights, float)[:, None, None]
    variances = theta * sigma.sd**2
    unit = np.ptp(mu) + variances.max(axis=2, keepdims=True)
    unit[unit == 0] = 1.0
    b = (mu - mu.max()) / unit + 2.0
    problem = _problem(b[0], np.zeros((1, 1, mu.size)), sigma, crowding=1.0)
    x, q = _solve_stack(problem, b, np.sqrt(variances / unit))
    if np.isnan(x).any():
        raise SolverError(_FAILURE)
    return q[:, 0]


def is_isolated(b: ArrayLike, a: ArrayLike, sigma: Covariance, x: Floats, p: Floats) -> bool:
    """Whether the Jacobian of g on the entries with u > 0 is regular, by inverse iteration."""
    problem, used = _problem(b, a, sigma), x[:, None] * p > 0
    if not used.any():
        return True
    least = _SINGULAR * len(x) * -np.einsum("iil->il", problem.a).min()
    on_x = np.where(x[:, None] > 0, 0.01 * least * p, PINNED)
    on_p = np.where(used, 0.01 * least * x[:, None], PINNED)
    c, du = sigma.times(p), used * np.random.default_rng(0).standard_normal(p.shape)
    for _ in range(3):
        dx, dp = interior.newton_step(problem, x, p, c, on_x, on_p, du / np.linalg.norm(du))
        du = used * (x[:, None] * dp + p * dx[:, None])
        if not np.linalg.norm(du) < 1 / least:
            return False
    return True


def _problem(b: ArrayLike, a: ArrayLike, sigma: Covariance, crowding: float = 0.0) -> Problem:
    return Problem(_own(b), _own(a), sigma, crowding)


def _own(array: ArrayLike) -> Floats:
    """A writable copy in C order: any other kind of array would compile the kernels again."""
    return np.array(array, float, order="C")


def _solve_stack(like: Problem, b: Floats, sd: Floats) -> tuple[Floats, Floats]:
    x, p = np.empty(b.shape[:2]), np.empty(b.shape)
    solved = interior.solve_in_sequence(like, _own(b), _own(sd), x, p, TOLERANCE)
    x[~solved] = p[~solved] = np.nan
    return x, p


def _relax(problem: Problem) -> tuple[Floats, Floats]:
    """For problems that are not monotone: follow d ln u / dt = g, with a trickle of inflow."""
    shape, scale = problem.b.shape, interior.rate_scale(problem)
    size = scale / np.abs(problem.a).max()
    c, g, calls = np.empty(shape), np.empty(shape), itertools.count()

    def split(log_u: Floats) -> tuple[Floats, Floats]:
        u = size * np.exp(np.clip(log_u, -100, 100)).reshape(shape)
        return u.sum(axis=1), u / u.sum(axis=1, keepdims=True)

    def slope(_: float, log_u: Floats) -> Floats:
        if next(calls) > _MAX_SLOPES:
            raise SolverError(_FAILURE)
        interior.evaluate(problem, *split(log_u), c, g)
        return g.ravel() / scale + 1e-12 * np.exp(-np.maximum(log_u, -100))

    log_u = np.random.default_rng(0).uniform(-2, 0, problem.b.size)
    for time in _RELAXATION_TIMES if log_u.size <= _MOST_RELAXED else ():
        log_u = solve_ivp(slope, (0, time), log_u, "LSODA", rtol=1e-6).y[:, -1]
        x, p = split(log_u)
        used = log_u.reshape(shape) > np.log(1e-7)
        present = used.any(axis=1)
        p = np.where(used | ~present[:, None], p, 0.0)
        x, p = x * present, p / p.sum(axis=1, keepdims=True)
        if interior.finish(problem, x, p, TOLERANCE):
            return x, p
    raise SolverError(_FAILURE)
