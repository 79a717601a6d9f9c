"""The kernels of `complementarity`: an interior-point path, finished by Newton's method.

Both work on each group's total x and shares p, not on u = x p. The equations stay smooth at x = 0
in these variables, and a group that is out keeps shares which prove that it cannot come in.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sinkevo.numerics.arrays import Floats
from sinkevo.numerics.covariance import Covariance, eliminate, multiply, solve_coupled
from sinkevo.numerics.jit import inlined, kernel

PINNED = 1e60  # A stiffness that holds an unknown still.

_MAX_PATH_STEPS = 150
_MAX_NEWTON_STEPS = 14
_CENTRING = 0.2
_ROUNDING = 1e-15
_FINISH_BELOW = 1e-7  # The mean of u y, relative to the scales of g and u.


class Problem(NamedTuple):
    """g_il = b_il + sum_j a_ijl u_jl - crowding x_i - c_il + V_i / 2."""

    b: Floats  # (n, k)
    a: Floats  # (n, n, k)
    sigma: Covariance
    crowding: float = 0.0


@kernel
def rate_scale(problem: Problem) -> float:
    """The size of g, against which tolerances are set."""
    b, sd = problem.b, problem.sigma.sd
    scale = 0.0
    for i in range(b.shape[0]):
        for l in range(b.shape[1]):
            scale = max(scale, abs(b[i, l]), sd[i, l] * sd[i, l])
    return scale if scale > 0.0 else 1.0


@kernel
def evaluate(problem: Problem, x: Floats, p: Floats, c: Floats, g: Floats) -> None:
    """Write c = Sigma p and g."""
    b, a, sigma, crowding = problem
    n, k = p.shape
    multiply(sigma.sd, sigma.rho, sigma.correlation, p, c)
    for i in range(n):
        shared = -crowding * x[i]
        for l in range(k):
            shared += 0.5 * p[i, l] * c[i, l]
        for l in range(k):
            g[i, l] = b[i, l] - c[i, l] + shared
            for j in range(n):
                g[i, l] += a[i, j, l] * x[j] * p[j, l]


@kernel
def newton_step(
    problem: Problem, x: Floats, p: Floats, c: Floats, on_x: Floats, on_p: Floats, target: Floats
) -> tuple[Floats, Floats]:
    """The dx and dp with on_x dx + on_p dp - dg = target, each group's dp summing to 0.

    Here dg = a (x dp + p dx) - crowding dx - Sigma dp + dV/2, with dV/2 = c . dp. Once dp is
    known for unit values of dx and dV/2, these follow from a system of 2n equations.
    """
    _, a, sigma, crowding = problem
    n, k = p.shape
    blocks, z = np.zeros((k, n, n)), np.zeros((k, n, 2 * n + 1))
    for l in range(k):
        for i in range(n):
            for j in range(n):
                blocks[l, i, j] = -a[i, j, l] * x[j]
                z[l, i, j] = -a[i, j, l] * p[j, l]
            blocks[l, i, i] += on_p[i, l]
            z[l, i, i] += on_x[i, l] + crowding
            z[l, i, n + i] = -1.0
            z[l, i, 2 * n] = target[i, l]
    solve_coupled(sigma.sd, sigma.rho, sigma.correlation, blocks, z)
    border = np.zeros((2 * n, 2 * n + 1))
    for i in range(n):
        border[n + i, n + i] = 1.0
        for l in range(k):
            for s in range(2 * n + 1):
                border[i, s] += z[l, i, s]
                border[n + i, s] += c[i, l] * z[l, i, s]
    eliminate(border)
    dx, dp = np.zeros(n), np.zeros((n, k))
    for i in range(n):
        dx[i] = border[i, 2 * n]
        for l in range(k):
            dp[i, l] = z[l, i, 2 * n]
            for s in range(2 * n):
                dp[i, l] -= z[l, i, s] * border[s, 2 * n]
    return dx, dp


@kernel
def finish(problem: Problem, x: Floats, p: Floats, tolerance: float) -> bool:
    """Newton's method on the entries in use, which it drops and adds as their signs demand.

    A damping that fades keeps the steps short where ties make the Jacobian singular.
    """
    n, k = p.shape
    a, scale = problem.a, rate_scale(problem)
    c, g, on_x, on_p = np.zeros((n, k)), np.zeros((n, k)), np.zeros((n, k)), np.zeros((n, k))
    damping, pruned = 1e-8, False
    for _ in range(_MAX_NEWTON_STEPS):
        evaluate(problem, x, p, c, g)
        solved, allowed = True, tolerance * scale
        for i in range(n):
            for j in range(n):
                for l in range(k):  # Large terms that cancel leave g no finer than their rounding.
                    allowed = max(allowed, _ROUNDING * abs(a[i, j, l]) * x[j] * p[j, l])
        for i in range(n):
            is_in = x[i] > 0.0
            for l in range(k):
                if not g[i, l] <= allowed or (x[i] > 0.0 and p[i, l] > 0.0 and g[i, l] < -allowed):
                    solved, is_in = False, True
            for l in range(k):
                free = is_in and (p[i, l] > 0.0 or g[i, l] > allowed)
                on_x[i, l] = -damping * a[i, i, l] * p[i, l] if is_in else PINNED
                on_p[i, l] = damping * scale if free else PINNED
        if solved:
            if pruned or not _prune(problem, x, p, 10 * allowed):
                return True
            pruned = True
            continue
        dx, dp = newton_step(problem, x, p, c, on_x, on_p, g)
        for i in range(n):
            if on_x[i, 0] == PINNED:
                continue
            x[i] = x[i] + dx[i] if x[i] + dx[i] > 0.0 else 0.0
            total = 0.0
            for l in range(k):
                p[i, l] = p[i, l] + dp[i, l] if p[i, l] + dp[i, l] > 1e-30 else 0.0
                total += p[i, l]
            for l in range(k):
                p[i, l] /= total
        damping = max(0.1 * damping, 1e-12)
    return False


@kernel
def _prune(problem: Problem, x: Floats, p: Floats, faint: float) -> bool:
    """Remove what rounding leaves of a zero at a threshold. `finish` restores what was needed."""
    n, k = p.shape
    changed = False
    for i in range(n):
        felt = problem.crowding * x[i]
        for l in range(k):
            for j in range(n):
                if x[j] > 0.0:
                    felt = max(felt, abs(problem.a[j, i, l]) * x[i] * p[i, l])
            if 0.0 < p[i, l] < 1e-14:
                p[i, l], changed = 0.0, True
        if 0.0 < felt < faint:
            x[i], changed = 0.0, True
    return changed


@inlined
def follow_path(
    problem: Problem, strength: float, x_out: Floats, p_out: Floats, tolerance: float
) -> bool:
    """Follow u y = tau, y = -g towards tau = 0, and near its end try to `finish` at each step.

    It starts at the u for which an entry of `a` of the given `strength` matters.
    """
    n, k = p_out.shape
    scale = rate_scale(problem)
    x, p, y = np.zeros(n), np.zeros((n, k)), np.zeros((n, k))
    c, g, on_x, on_p = np.zeros((n, k)), np.zeros((n, k)), np.zeros((n, k)), np.zeros((n, k))
    for i in range(n):
        x[i] = k * scale / strength
        for l in range(k):
            p[i, l], y[i, l] = 1.0 / k, scale
    gap = first_gap = scale * scale / strength
    for _ in range(_MAX_PATH_STEPS):
        evaluate(problem, x, p, c, g)
        tau = _CENTRING * gap
        for i in range(n):
            for l in range(k):
                on_x[i, l], on_p[i, l] = y[i, l] / x[i], y[i, l] / p[i, l]
                g[i, l] += tau / (x[i] * p[i, l])
        dx, dp = newton_step(problem, x, p, c, on_x, on_p, g)

        # The changes of u and y relative to themselves. Neither may fall by over 95%, nor x by 60%.
        du, dy, shortening = on_x, on_p, 1.0
        for i in range(n):
            for l in range(k):
                du[i, l] = dx[i] / x[i] + dp[i, l] / p[i, l]
                dy[i, l] = tau / (x[i] * p[i, l] * y[i, l]) - 1.0 - du[i, l]
                shortening = max(shortening, -du[i, l] / 0.95, -dy[i, l] / 0.95)
            shortening = max(shortening, -dx[i] / x[i] / 0.6)
        gap = 0.0
        for i in range(n):
            growth = 0.0
            for l in range(k):
                p[i, l] *= 1.0 + du[i, l] / shortening
                y[i, l] *= 1.0 + dy[i, l] / shortening
                growth += p[i, l]
                gap += x[i] * p[i, l] * y[i, l] / (n * k)
            x[i] *= growth
            for l in range(k):
                p[i, l] /= growth
        if not gap > 0.0:
            break
        if gap > _FINISH_BELOW * first_gap:
            continue

        # An entry is bound for 0 if u now shrinks faster than y.
        for i in range(n):
            kept = 0.0
            for l in range(k):
                p_out[i, l] = p[i, l] if du[i, l] > dy[i, l] else 0.0
                kept += p_out[i, l]
            x_out[i] = x[i] * kept
            for l in range(k):
                p_out[i, l] = p_out[i, l] / kept if kept else p[i, l]
        if finish(problem, x_out, p_out, tolerance):
            return True
    return False


@kernel
def solve_in_sequence(
    like: Problem, b: Floats, sd: Floats, x: Floats, p: Floats, tolerance: float
) -> NDArray[np.bool_]:
    """Solve `like` for each b and sd of a stack, first trying the answer to the one before."""
    count, n, k = b.shape
    solved = np.zeros(count, np.bool_)
    strongest, weakest = like.crowding, np.inf
    for i in range(n):
        for l in range(k):
            weakest = min(weakest, like.crowding - like.a[i, i, l])
            for j in range(n):
                strongest = max(strongest, abs(like.a[i, j, l]))
    for m in range(count):
        sigma = Covariance(sd[m], like.sigma.rho, like.sigma.correlation)
        problem = Problem(b[m], like.a, sigma, like.crowding)
        if m and solved[m - 1]:
            for i in range(n):
                x[m, i] = x[m - 1, i]
                for l in range(k):
                    p[m, i, l] = p[m - 1, i, l]
            solved[m] = finish(problem, x[m], p[m], tolerance)
        # A start from low u is quicker; one from high u suits groups that only limit themselves.
        for strength in (strongest, weakest):
            if not solved[m]:
                solved[m] = follow_path(problem, strength, x[m], p[m], tolerance)
    return solved
