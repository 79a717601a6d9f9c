"""Ideal-free paths, against their invariants and against solvers that know nothing of sliding."""

import math

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.special import expit

from sinkevo.models.refuge import paths
from sinkevo.models.refuge.equations import CEILING
from sinkevo.models.refuge.switching import PATCH, SINK, SLIDE
from sinkevo.models.species import Species

FLOOR = 1e-20


def blended(c, N0, P0, t_end, sharpness=1e6):
    """log10 N, log10 P and the time in the sink at t_end, with the switch smoothed over.

    A steep blend of the two sides' equations tends to Filippov's solution.
    """

    def rates(t, state):
        N, P = np.exp(np.minimum(state[:2], 50))
        g = c.a / (1 + c.a * c.T_h * N)
        free, h = c.r * (1 - N / c.K), c.c * N * g - c.m
        patch = np.array([free - P * g, h, 0])
        if c.mover is Species.PREY:
            advantage, sink = patch[0] - c.r_sink, np.array([c.r_sink, -c.m, 1])
        else:
            advantage, sink = patch[1] - c.r_sink, np.array([free, c.r_sink, 1])
        alpha = 1 if c.mover is None else expit(sharpness * advantage)
        return alpha * patch + (1 - alpha) * sink

    start = [math.log(N0), math.log(P0), 0]
    run = solve_ivp(rates, (0, t_end), start, "LSODA", rtol=1e-10, atol=1e-11)
    assert run.success
    return run.y[:, -1] / [math.log(10), math.log(10), 1]


@pytest.mark.parametrize(
    ("mover", "changes", "start", "phases"),
    [
        (None, {}, (150, 50), {PATCH}),
        (Species.PREY, {}, (300, 40), {PATCH, SLIDE}),
        (Species.PREY, {}, (40, 90), {PATCH, SLIDE, SINK}),
        (Species.PREY, {}, (900, 300), {PATCH, SLIDE, SINK}),
        (Species.PREY, {"r_sink": -0.4}, (600, 40), {PATCH, SLIDE, SINK}),
        (Species.PREY, {"r_sink": -0.8}, (900, 20), {PATCH, SINK}),
        (Species.PREY, {"r_sink": -0.1}, (900, 300), {PATCH, SLIDE, SINK}),
        (Species.PREDATOR, {}, (300, 120), {PATCH, SLIDE}),
        (Species.PREDATOR, {}, (40, 50), {PATCH, SLIDE, SINK}),
        (Species.PREDATOR, {"K": 3000}, (20, 400), {PATCH, SLIDE, SINK}),
        (Species.PREDATOR, {"K": 80}, (500, 30), {PATCH, SINK}),
        (Species.PREDATOR, {"r_sink": -0.3}, (200, 60), {PATCH}),
        (Species.PREDATOR, {"c": 0.005, "K": 500}, (200, 60), {SINK}),
    ],
)
def test_a_path_agrees_with_a_steep_blend_of_both_sides(community, mover, changes, start, phases):
    c = community(mover, **changes)
    path = paths.follow(c, *start, 70, FLOOR)
    assert set(path.phase) == phases
    end = [path.log10_N[-1], path.log10_P[-1], path.time_in_sink]
    assert end == pytest.approx(blended(c, *start, 70), abs=5e-3)


@pytest.mark.parametrize("mover", [None, *Species])
def test_densities_stay_in_bounds_and_everyone_is_where_they_do_best(at_random, mover):
    slides = 0
    for c, N0, P0 in at_random(mover, 300):
        path = paths.follow(c, N0, P0, 200, FLOOR)
        N, P, alpha = 10**path.log10_N, 10**path.log10_P, path.alpha
        assert min(N.min(), P.min()) >= FLOOR * (1 - 1e-6)
        assert max(N.max(), P.max()) <= CEILING * (1 + 1e-6)
        assert ((alpha >= 0) & (alpha <= 1)).all()
        assert (np.diff(path.t) >= 0).all()
        assert 0 <= path.time_in_sink <= path.duration + 1e-9
        assert path.stopped or path.duration == pytest.approx(200)
        if mover is not None:
            advantage = (c.r - P * c.g(N) if mover is Species.PREY else c.h(N)) - c.r_sink
            assert (advantage[path.phase == PATCH] > -1e-8).all()
            assert (advantage[path.phase == SINK] < 1e-8).all()
            assert (abs(advantage[path.phase == SLIDE]) < 1e-8).all()
            slides += SLIDE in path.phase
    assert mover is None or slides > 50


@pytest.mark.parametrize("mover", [None, *Species])
def test_a_tenth_of_the_tolerance_changes_no_classification(at_random, mover):
    for c, N0, P0 in at_random(mover, 150):
        usual, finer = (
            paths.follow(c, N0, P0, 200, FLOOR, tolerance=paths.TOLERANCE / factor)
            for factor in (1, 10)
        )
        assert (usual.status, usual.culprit) == (finer.status, finer.culprit)
        assert usual.contact.kind == finer.contact.kind
        assert usual.range() == pytest.approx(finer.range(), abs=1e-4)


@pytest.mark.parametrize("mover", [Species.PREY, Species.PREDATOR])
def test_every_slide_ends_at_the_exit_point_with_everyone_back(community, mover):
    c = community(mover)
    path = paths.follow(c, 300, 40, 200, FLOOR)
    last = (path.phase == SLIDE) & np.isin(path.t, path.exits)
    assert last.sum() >= 5
    assert 10 ** path.log10_N[last] == pytest.approx(c.N_exit)
    assert 10 ** path.log10_P[last] == pytest.approx(c.P_exit)
    assert path.alpha[last] == pytest.approx(1)


def test_a_start_on_the_line_slides_or_crosses_at_once(community):
    c = community(Species.PREY, r_sink=-0.3)
    contacts = [
        paths.follow(c, N, c.hiding_line(N), 10, FLOOR).contact
        for N in (c.N_exit / 2, (c.N_exit + c.N_top) / 2, 2 * c.N_top)
    ]
    assert [each.kind for each in contacts] == ["cross into patch", "slide", "cross into sink"]
    assert [each.t for each in contacts] == [0, 0, 0]


def test_with_almost_no_handling_time_lotka_and_volterras_quantity_is_kept(community):
    c = community(None, T_h=1e-12)
    path = paths.follow(c, 400, 20, 300, FLOOR)
    N, P = 10**path.log10_N, 10**path.log10_P
    assert np.ptp(c.c * c.a * N - c.m * np.log(N) + c.a * P - c.r * np.log(P)) < 1e-7


def test_small_swings_grow_and_turn_as_the_eigenvalue_says(community):
    c = community(None)
    times, peaks = paths.follow(c, 1.0001 * c.N_star, c.P_star, 100, FLOOR).peaks
    assert np.diff(times) == pytest.approx(2 * math.pi / c.eigenvalue.imag, rel=1e-4)
    growth = np.diff(np.log(10**peaks - c.N_star)) / np.diff(times)
    assert growth == pytest.approx(c.eigenvalue.real, rel=1e-2)


def test_in_joint_growth_prey_grow_at_r_and_predators_at_rho(community):
    c = community(None, r=1, m=0.4)
    path = paths.follow(c, 700, 170, 200, FLOOR)
    assert (c.regime, path.status, path.culprit) == ("joint growth", "escape", "prey")
    assert path.log10_N[-1] == pytest.approx(9)
    t, x, y = (column[-1] - column[-3] for column in (path.t, path.x, path.y))
    assert [x / t, y / t] == pytest.approx([c.r, c.rho], rel=0.02)


def test_a_path_at_rest_takes_ordinary_steps(community):
    c = community(Species.PREDATOR, r=1, m=0.184, K=789)
    path = paths.follow(c, 19.6, 250, 2000, FLOOR)
    assert 10 ** np.array(path.range(1900)) == pytest.approx(np.repeat([c.N_star, c.P_star], 2))
    assert path.t.size < 20_000


def test_a_crash_in_hiding_is_timed_exactly(community):
    path = paths.follow(community(Species.PREY, r_sink=-1), 10, 1e4, 200, 0.1)
    assert (path.status, path.culprit) == ("crash", "prey")
    assert path.duration == pytest.approx(math.log(100))


def test_the_relay_never_slides_and_returns_when_a_lone_prey_is_safe(community):
    c = community(Species.PREY, m=0.3, r_sink=-0.35)
    path = paths.follow(c, 400, 60, 400, FLOOR, relay=True)
    returns = (path.phase[:-1] == SINK) & (path.phase[1:] == PATCH)
    assert SLIDE not in path.phase
    assert returns.sum() > 10
    assert 10 ** path.log10_P[1:][returns] == pytest.approx((c.r - c.r_sink) / c.a)
