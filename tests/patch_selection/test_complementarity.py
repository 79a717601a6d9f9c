"""The solver on seeded random problems, checked with dense NumPy and SciPy alone."""

import numpy as np
import pytest
from scipy.optimize import minimize

from sinkevo._errors import SolverError
from sinkevo.models.patch_selection import complementarity
from sinkevo.models.patch_selection.complementarity import (
    best_shares,
    is_isolated,
    solve,
    solve_for_each,
)
from sinkevo.numerics.covariance import Covariance


def competition(rng, n, k):
    return rng.normal(0.3, 0.5, (n, k)), -np.ones((n, n, k)) * 10 ** rng.uniform(-3, 0)


def food_web(rng, n, k):
    """Each group eats those before it. Rescaled group by group, the matrix is monotone."""
    attack = np.triu(10 ** rng.uniform(-3, -1, (k, n, n)), 1)
    a = 0.5 * attack.transpose(0, 2, 1) - attack - 10 ** rng.uniform(-8, -2) * np.eye(n)
    a[:, np.abs(np.subtract.outer(range(n), range(n))) > 1] = 0
    b = np.vstack([rng.normal(0.3, 0.4, k), -rng.uniform(0.01, 0.5, (n - 1, k))])
    return b, a.transpose(1, 2, 0)


def fierce_competition(rng, n, k):
    """Not monotone: a group may harm its rivals more than itself."""
    return rng.normal(0.5, 0.3, (n, k)), -rng.uniform(0.3, 1.5, (n, n, k))


def chain(rng, n, k):
    variances = rng.uniform(0, 3, (n, k)) * (rng.random((n, k)) > rng.choice([0, 0.3, 1]))
    rho = rng.choice([0, 1, -0.9, rng.random()])
    distance = np.abs(np.subtract.outer(np.arange(k), np.arange(k)))
    matrices = np.array([rho**distance * np.sqrt(np.outer(v, v)) for v in variances])
    return Covariance.chain(variances, rho), matrices


def low_rank(rng, n, k):
    rank = rng.integers(0, k + 1)
    factors = rng.normal(size=(n, k, rank)) * (rng.random((n, k, 1)) > 0.1) / np.sqrt(rank or 1)
    matrices = factors @ factors.transpose(0, 2, 1)
    return Covariance.dense(matrices), matrices


def assert_solves(b, a, matrices, x, p):
    """These conditions also prove that no other shares do better, as the objective is concave."""
    c = np.einsum("ilm,im->il", matrices, p)
    g = b + np.einsum("ijl,j,jl->il", a, x, p) - c + (p * c).sum(axis=1, keepdims=True) / 2
    assert x.min() >= 0
    assert p.min() >= 0
    assert p.sum(axis=1) == pytest.approx(1, abs=1e-12)
    assert g.max() <= 1e-9
    assert (x[:, None] * p)[g < -1e-9].tolist() == [0] * np.count_nonzero(g < -1e-9)


@pytest.mark.slow
@pytest.mark.parametrize("noise", [chain, low_rank])
@pytest.mark.parametrize("interactions", [competition, food_web])
def test_monotone_problems_are_solved_with_exact_zeros(interactions, noise):
    rng, with_absent, with_unused = np.random.default_rng(0), 0, 0
    for _ in range(250):
        n, k = rng.integers(1, 7), rng.integers(1, 21)
        (b, a), (sigma, matrices) = interactions(rng, n, k), noise(rng, n, k)
        x, p = solve(b, a, sigma)
        assert_solves(b, a, matrices, x, p)
        with_absent += (x == 0).any()
        with_unused += (p[x > 0] == 0).any()
    assert min(with_absent, with_unused) > 25


@pytest.mark.parametrize("interactions", [competition, food_web])
def test_six_groups_at_400_sites(interactions):
    rng = np.random.default_rng(1)
    for _ in range(4):
        (b, a), (sigma, matrices) = interactions(rng, 6, 400), chain(rng, 6, 400)
        assert_solves(b, a, matrices, *solve(b, a, sigma))


def test_a_food_chain_whose_densities_span_many_powers_of_ten():
    # The top group frees the first, which then rises to b / 1e-8.
    rng, k = np.random.default_rng(6), 70
    attack = np.diag([1.0, 1.0], 1)[..., None] * 10 ** rng.uniform(-3, -1, (3, 3, k))
    a = 0.5 * attack.transpose(1, 0, 2) - attack - 1e-8 * np.eye(3)[..., None]
    b = np.vstack([rng.normal(0.3, 0.4, k), np.full((2, k), -0.1)])
    x, p = solve(b, a, Covariance.chain(np.zeros((3, k)), 0))
    assert_solves(b, a, np.zeros((3, k, k)), x, p)
    assert x[0] > 1e5 * x[1] > 0


def test_problems_that_are_not_monotone():
    rng = np.random.default_rng(2)
    for _ in range(100):
        n, k = rng.integers(2, 4), rng.integers(1, 7)
        (b, a), (sigma, matrices) = fierce_competition(rng, n, k), chain(rng, n, k)
        assert_solves(b, a, matrices, *solve(b, a, sigma))


def test_the_fallback_finds_the_same_solution():
    rng = np.random.default_rng(3)
    (b, a), sigma = competition(rng, 3, 6), Covariance.chain(rng.uniform(0.5, 2, (3, 6)), 0.3)
    x, p = solve(b, a, sigma)
    relaxed_x, relaxed_p = complementarity._relax(complementarity._problem(b, a, sigma))
    assert relaxed_x[:, None] * relaxed_p == pytest.approx(x[:, None] * p, rel=1e-8)


def test_a_problem_without_a_solution_is_an_error():
    mutualists = np.array([[-1.0, 2.0], [2.0, -1.0]])[..., None]
    with pytest.raises(SolverError, match="no stable pattern"):
        solve(np.ones((2, 1)), mutualists, Covariance.chain(np.zeros((2, 1)), 0))


def test_a_stack_agrees_with_single_solves():
    rng = np.random.default_rng(4)
    b, a = food_web(rng, 2, 5)
    stack = np.linspace(0.01, 8, 40)[:, None, None] * rng.uniform(0.2, 1, (2, 5))
    xs, ps = solve_for_each(b, a, Covariance.chain(stack[0], 0.4), stack)
    for variances, x, p in zip(stack, xs, ps, strict=True):
        alone_x, alone_p = solve(b, a, Covariance.chain(variances, 0.4))
        assert x[:, None] * p == pytest.approx(alone_x[:, None] * alone_p, rel=1e-6)


def test_tied_groups_split_evenly_and_are_not_isolated():
    b, a, sigma = np.ones((2, 4)), -np.ones((2, 2, 4)), Covariance.chain(np.ones((2, 4)), 0)
    x, p = solve(b, a, sigma)
    assert x == pytest.approx([1.75, 1.75])  # Together k b - v / 2.
    assert not is_isolated(b, a, sigma, x, p)
    b[0, :2] = b[1, 2:] = 1.001
    assert is_isolated(b, a, sigma, *solve(b, a, sigma))


@pytest.mark.parametrize("noise", [chain, low_rank])
def test_best_shares_are_as_good_as_slsqp(noise):
    rng = np.random.default_rng(5)
    weights = [100.0, 1.0, 0.01]
    for _ in range(15):
        k = rng.integers(2, 9)
        mu, (sigma, (matrix,)) = rng.normal(size=k), noise(rng, 1, k)
        for theta, q in zip(weights, best_shares(mu, sigma, weights), strict=True):

            def loss(q, mu=mu, risk=theta * matrix):
                return q @ risk @ q / 2 - q @ mu

            total = {"type": "eq", "fun": lambda q: q.sum() - 1}
            other = minimize(loss, np.full(k, 1 / k), bounds=[(0, 1)] * k, constraints=total).x
            assert q.min() >= 0
            assert q.sum() == pytest.approx(1)
            assert loss(q) <= loss(other / other.sum()) + 1e-9
