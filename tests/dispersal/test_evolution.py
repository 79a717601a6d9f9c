"""Mutation-selection runs against SciPy, closed forms, invariants and Floquet exponents."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.linalg import expm

import sinkevo
from sinkevo._errors import SolverError
from sinkevo.models.dispersal import evolution, lineages
from sinkevo.models.dispersal.equations import Community
from sinkevo.models.dispersal.evolution import Run
from sinkevo.models.dispersal.mutation_selection import proxies, splitting
from sinkevo.models.dispersal.mutation_selection.states import TOTALS, N, P
from sinkevo.models.dispersal.mutation_selection.tally import COLUMNS
from sinkevo.models.species import Species

FIG1B = Community.of(
    {"b1": 4, "d1": 0.5, "b2": 0.4, "d2": 0.75, "K1": 5000, "a": 0.1, "h": 0.05, "theta": 0.3}
    | {"delta1": 0.1, "delta2": 0.5}
)
FIG6B = FIG1B._replace(b1=1.2, d2=0.5, K1=2500.0, a=0.05, theta=0.1, delta1=0.5, delta2=0.25)


def run_of(community, **changes):
    settings = {"s": 1e-4, "sigma": None, "rate_max": 0.5, "rate0": 0.0, "t_end": 1000.0}
    return Run(community=community, **settings | changes)


def finish(run):
    """The last tally, and every stage's history."""
    tally, histories = None, []
    for stage in range(run.stages):
        tally, history = evolution.advance(run, stage, tally)
        histories.append(history)
    return tally, histories


def frequencies(run, state, species):
    return run.layout.frequencies(state, species).sum(axis=0)


def random_run(seed):
    rng = np.random.default_rng(seed)
    low, high = (0.6, 0.1, 0, 0.45, 500, 0.02, 0, 0.05, 0.1, 0.02), (8, 0.55, 0.4, 3, 8000)
    community = Community(*rng.uniform(low, (*high, 0.15, 0.1, 0.4, 1, 1)).tolist())
    s, sigma = [(1e-3, None), (None, 1e-3), (1e-3, 1e-3)][seed % 3]
    return run_of(community, s=s, sigma=sigma, rate0=rng.uniform(0, 0.3))


@pytest.mark.slow
def test_a_run_agrees_with_scipy_on_raw_densities():
    c, size, rates = FIG6B, 3e-3, np.linspace(0, 0.2, 41)
    widths = np.r_[0.5, np.ones(39), 0.5] * rates[1]

    def slopes(_t, y):
        n, p = u = y.reshape(2, 2, -1)
        N, P = n @ widths, p @ widths
        f = c.a / (1 + c.a * c.h * N)
        births = np.array([[c.b1 * (1 - N[0] / c.K1), c.b2], c.theta * f * N])[..., None]
        deaths = np.array([[c.d1, c.d2] + f * P, [c.delta1, c.delta2]])[..., None]
        mirrored = np.concatenate([u[..., 1:2], u, u[..., -2:-1]], axis=2)
        mutants = size**2 / 2 * births * np.diff(mirrored, 2) / rates[1] ** 2
        return ((births - deaths) * u + rates * (u[:, ::-1] - u) + mutants).ravel()

    bell = np.exp(-0.5 * ((rates - 0.05) / 0.02) ** 2)
    start = np.outer([c.K1 / 2, 0, 10, 0], bell / (bell @ widths)).ravel()
    late = np.linspace(450, 500, 2001)
    solution = solve_ivp(slopes, (0, 500), start, "DOP853", late, rtol=1e-8, atol=1e-12)
    counts = solution.y.T.reshape(-1, 2, 2, 41).sum(axis=2) * widths
    totals = counts.sum(axis=2)

    run = run_of(c, s=size, sigma=size, rate_max=0.2, rate0=0.05, t_end=500.0, tolerance=1e-7)
    tally, _ = finish(run)
    assert np.exp(tally.state[:2]) == pytest.approx(totals[-1], rel=1e-3)
    assert tally.late_mean[:2] == pytest.approx(np.trapezoid(totals, late, axis=0) / 50, rel=1e-3)
    for species in Species:
        wanted = counts[-1, species] / totals[-1, species]
        assert frequencies(run, tally.state, species) == pytest.approx(wanted, abs=1e-5)


@pytest.mark.parametrize("seed", range(6))
def test_the_proxies_carry_every_rate_as_its_matrix_exponential_does(seed):
    rng, rates = np.random.default_rng(seed), np.linspace(0, 0.5, 101)
    leg, (r1, r2) = proxies.REACH / rates[-1], rng.uniform((-8, -2), (4, 0))

    def exact(us):
        return np.array([expm(leg * np.array([[r1 - u, u], [u, r2 - u]])) for u in us])

    proxy_rates, basis = proxies.for_grid(rates[-1], rates.size)
    frequencies, carried = rng.uniform(size=(2, rates.size)), np.empty(rates.size)
    wanted = np.einsum("jab,bj->j", exact(rates), frequencies)
    ends = exact(proxy_rates[: proxies.PROXIES]).sum(axis=1).T.ravel()
    proxies.carry(basis, frequencies, rates.size, ends, carried)
    assert carried == pytest.approx(wanted, rel=1e-6)


@pytest.mark.parametrize("seed", range(6))
def test_shorter_legs_change_nothing(seed, monkeypatch):
    run = replace(random_run(seed), s=1e-4)
    usual = finish(run)[0]
    monkeypatch.setattr(splitting, "_LONGEST_LEG", 0.3)
    fine = finish(replace(run))[0]
    for species in run.layout.evolving:
        means = [run.layout.spread(tally.late_mean, species) @ run.rates for tally in (usual, fine)]
        assert means[0] == pytest.approx(means[1], abs=1e-3)


def test_stayers_alone_come_back_from_a_crash_that_no_float_could_hold():
    run = run_of(FIG1B._replace(K1=8000.0, b1=8.0), s=0.0)
    state = run.start()
    state[TOTALS : TOTALS + run.rates.size] = run.rates == 0
    record = run.integrate(state, np.array([0.0, 20.0, 4000.0]))
    assert record.least[1, N] < -1000
    assert record.most[1, N] > 0
    assert frequencies(run, record.states[-1], Species.PREY) == pytest.approx(
        1.0 * (run.rates == 0)
    )


@pytest.mark.slow
@pytest.mark.parametrize("d2", [4.0, 10.0])
def test_chebyshev_steps_through_deep_crashes_agree_with_scipy(d2):
    """Five rates that do not mutate, in logarithms and ratios."""
    c, chosen = FIG1B._replace(d2=d2), [1, 5, 20, 60, 100]
    run = run_of(c, s=0.0)
    rates, state = run.rates[chosen], run.start()
    state[TOTALS:][: run.rates.size] = np.isin(run.rates, rates) / 5

    def slopes(_t, y):
        N1, P1, z = np.exp(np.minimum(y[1:6], 50)).sum(), np.exp(min(y[0], 50)), y[6:]
        f = c.a / (1 + c.a * c.h * N1)
        g1 = c.b1 * (1 - N1 / c.K1) - c.d1 - f * P1
        ratios = rates * (1 - z * z) + (c.b2 - c.d2 - g1) * z
        return np.r_[c.theta * f * N1 - c.delta1, g1 + rates * (z - 1), ratios]

    start = np.r_[np.log([10] + [c.K1 / 10] * 5), np.zeros(5)]
    end = solve_ivp(slopes, (0, 150), start, "LSODA", rtol=1e-10, atol=1e-10).y[:, -1]
    found = run.integrate(state, np.array([0.0, 150.0])).states[-1]
    wanted = end[1:6] + np.log1p(end[6:])
    wanted -= np.logaddexp.reduce(wanted)
    assert found[P] == pytest.approx(end[0], abs=2e-3)
    assert np.log(frequencies(run, found, Species.PREY)[chosen]) == pytest.approx(wanted, rel=0.01)


def test_lineages_gain_what_their_matrix_exponentials_give():
    rates, dt = np.array([0.0, 0.001, 0.3, 5.0]), 0.25
    source, sink = dt * np.random.default_rng(0).uniform(-30, 4, (2, 20))
    gains = lineages.gains(np.full(20, dt), source, sink, np.zeros(20), rates)
    for u, found in zip(rates, gains.T, strict=True):
        v, sizes = np.array([1.0, 0.0]), [1.0]
        for r1, r2 in zip(source, sink, strict=True):
            v = expm(np.diag([r1, r2]) + dt * u * np.array([[-1, 1], [1, -1]])) @ v
            sizes.append(v.sum())
        assert found == pytest.approx(np.diff(np.log(sizes)), abs=1e-5)


def test_a_cell_on_a_boundary_of_figure_7a_has_its_converged_outcome():
    # Its share of stayers is 0.033 at a tolerance of 1e-7, and a coalition needs 0.02.
    found = sinkevo.run("coevolution", "evolution", "fig7a", delta2=0.275, b1=3.4).summary
    assert found["prey_share"] == pytest.approx(0.033, abs=0.006)


def test_a_calm_source_ends_at_the_sedentary_equilibrium():
    found = sinkevo.run("enemy-free-sink", "evolution", "calm", s=1e-5).summary
    N = 0.5 / (0.1 * (0.3 - 0.004 * 0.5))
    P = (5 * (1 - N / 1500) - 0.5) * (1 + 0.1 * 0.004 * N) / 0.1
    assert (found["prey_outcome"], found["prey_rate"]) == ("sedentary", 0)
    assert (found["prey_mean"], found["predator_mean"]) == pytest.approx((N, P), rel=1e-3)
    assert found["growth_mean"] == pytest.approx(0, abs=1e-3)


@pytest.mark.parametrize("seed", range(12))
def test_frequencies_stay_a_distribution_and_means_lie_between_extremes(seed):
    _, histories = finish(random_run(seed))
    assert sum(len(history.prey) for history in histories) == COLUMNS
    for history in histories:
        for frequencies in (history.prey, history.predator):
            assert frequencies.min() > -1e-8
            assert frequencies.sum(axis=1) == pytest.approx(1, abs=1e-4)
        assert np.all(history.abundance <= 1.05 * np.exp(history.ln_most) + 1e-6)
        assert np.all(history.abundance >= 0.95 * np.exp(history.ln_least) - 1e-6)


@pytest.mark.parametrize("seed", range(12))
def test_a_tenth_of_the_tolerance_changes_no_outcome(seed):
    run = random_run(seed)
    finer = replace(run, tolerance=run.tolerance / 10)
    tallies = finish(run)[0], finish(finer)[0]
    for species in run.layout.evolving:
        usual, fine = (evolution.fate(run, tally, species) for tally in tallies)
        assert usual.outcome == fine.outcome
        assert (usual.share, usual.rate) == pytest.approx((fine.share, fine.rate), abs=0.01)


def test_where_a_run_is_cut_into_stages_does_not_matter(monkeypatch):
    run = run_of(FIG1B._replace(d2=0.5), t_end=3300.0)
    whole = evolution.fate(run, finish(run)[0], Species.PREY)
    monkeypatch.setattr(evolution.Run, "stages", 7)
    cut = evolution.fate(run, finish(run)[0], Species.PREY)
    assert vars(cut) == pytest.approx(vars(whole), abs=1e-3)


def test_a_longer_run_keeps_no_more_numbers():
    def numbers(t_end):
        _, histories = finish(run_of(FIG6B, t_end=t_end))
        return sum(array.size for history in histories for array in vars(history).values())

    assert numbers(50_000.0) == numbers(5_000.0)


def test_the_fitness_curve_of_one_phenotype_is_its_invasion_exponent():
    run = run_of(FIG1B, s=0.0)
    state = run.start()
    state[TOTALS : TOTALS + run.rates.size] = np.isclose(run.rates, 0.1)
    state = run.integrate(state, np.array([0.0, 1000.0])).states[-1]
    mutants = [0.0, 0.03, 0.1, 0.2, 0.5]
    wanted = [
        sinkevo.run("enemy-free-sink", "pip", "fig1a", m=0.1, mutant=u).summary["invasion_exponent"]
        for u in mutants
    ]
    curve = run.fitness_curves(state, np.array(mutants))[Species.PREY]
    assert curve == pytest.approx(wanted, abs=1e-3)


def test_a_run_that_uses_up_its_steps_says_so(monkeypatch):
    monkeypatch.setattr(evolution, "_PATIENCE", 0)
    with pytest.raises(SolverError, match="too violent"):
        finish(run_of(FIG1B))
