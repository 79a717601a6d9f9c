"""Equilibria, cycles and invasion exponents, against SciPy on the raw densities, and invariants."""

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.linalg import eigvals

from sinkevo._errors import SolverError
from sinkevo.analysis import attractors
from sinkevo.analysis.floquet import floquet_exponent
from sinkevo.models.dispersal import flow, invasion, lineages
from sinkevo.models.dispersal.attractor import attractor
from sinkevo.models.dispersal.equations import Community
from sinkevo.models.dispersal.equilibria import eigenvalues, equilibrium, is_stable, stability_edges
from sinkevo.models.species import Species

FIG1A = Community(4.0, 0.5, 0.4, 0.75, 5000.0, 0.1, 0.05, 0.3, 0.1, 0.5)
FIG5A = Community(3.0, 0.5, 0.4, 0.5, 2000.0, 0.1, 0.03, 0.3, 0.5, 0.1)
FIG6B = Community(1.2, 0.5, 0.4, 0.5, 2500.0, 0.05, 0.05, 0.1, 0.5, 0.25, 0.1, 0.1)
RATES = np.linspace(0, 1, 21)


def communities(count, seed):
    """Within the sliders, each with a focal species. Half have predators that stay."""
    luck = np.random.default_rng(seed)
    low = (0.6, 0.1, 0, 0.45, 500, 0.02, 0, 0.05, 0.1, 0.02, 0.01, 0.01)
    high = (8, 0.55, 0.4, 3, 8000, 0.15, 0.1, 0.4, 1, 1, 1, 1)
    for number in range(count):
        c = Community(*luck.uniform(low, high).tolist())
        yield (c._replace(mu=0.0), Species.PREY) if number % 2 else (c, Species(number % 4 // 2))


def exponents(resident, rates):
    return lineages.exponents(resident.path, np.array(rates, ndmin=1))


def growth(c, N, P):
    f = c.a / (1 + c.a * c.h * N)
    births = np.array([c.b1 * (1 - N[0] / c.K1) - c.d1, c.b2 - c.d2])
    return births - f * P, c.theta * f * N - (c.delta1, c.delta2)


def slopes(c, y):
    """The paper's eq. 1."""
    N, P = y[:2], y[2:4]
    g, G = growth(c, N, P)
    return np.concatenate([g * N + c.m * (N[::-1] - N), G * P + c.mu * (P[::-1] - P)])


def solved(function, duration, start, **options):
    return solve_ivp(function, (0, duration), start, "DOP853", rtol=1e-9, atol=1e-12, **options)


def test_equilibrium_and_its_stability_agree_with_the_raw_equations():
    verdicts = []
    for c, _ in communities(200, seed=1):
        if (rest := equilibrium(c)) is None:
            continue
        y = np.array(rest)
        assert slopes(c, y) == pytest.approx(0, abs=1e-7 * y.max())
        jacobian = np.array([slopes(c, y + 1e-20j * e).imag / 1e-20 for e in np.eye(4)]).T
        used = 4 if c.mu else 3
        leading = eigvals(jacobian[:used, :used]).real.max()
        assert eigenvalues(c).real.max() == pytest.approx(leading, abs=1e-8)
        assert is_stable(c) == (leading < 0)
        verdicts.append(leading < 0)
    assert 10 < sum(verdicts) < len(verdicts) - 10


def test_stability_changes_where_an_eigenvalue_crosses_zero():
    (edge,) = stability_edges(FIG1A, Species.PREY, 0.5)
    assert eigenvalues(FIG1A._replace(m=edge)).real.max() == pytest.approx(0, abs=1e-9)


@pytest.mark.parametrize(
    ("c", "species"),
    [
        (FIG1A._replace(m=0.1), Species.PREY),
        (FIG5A._replace(mu=0.15), Species.PREDATOR),
        (FIG6B, Species.PREY),
        (FIG6B, Species.PREDATOR),
    ],
)
def test_cycle_and_floquet_exponents_agree_with_scipy(c, species):
    found = attractor(c, species, fastest=1.0)
    ln_N, z, ln_P, w = found.state
    start = np.exp([ln_N, ln_N, ln_P, ln_P]) * (1, z, 1, w)

    def with_mutants(t, y):
        v, r = y[4:].reshape(2, 2, -1), growth(c, y[:2], y[2:4])[species]
        return np.append(slopes(c, y), r[:, None, None] * v + RATES * (v[::-1] - v))

    end = solved(with_mutants, found.period, np.append(start, np.repeat(np.eye(2), RATES.size))).y
    assert end[:4, -1] == pytest.approx(start, rel=2e-4)
    multipliers = np.linalg.eigvals(end[4:, -1].reshape(2, 2, -1).transpose(2, 0, 1))
    expected = np.log(multipliers.real.max(axis=1)) / found.period
    assert exponents(found, RATES) == pytest.approx(expected, abs=1e-4)


@pytest.mark.parametrize("c", [FIG1A._replace(m=0.1), FIG6B])
def test_the_tuned_kernels_agree_with_the_general_analysis(c):
    tuned = attractor(c, Species.PREY, fastest=1.0)
    start = np.array([c.K1 / 2, 0, 10, 0])
    general = attractors.cycle_of(attractors.flow_of(lambda y: slopes(c, y)), start, 300)
    assert tuned.period == pytest.approx(general.period, rel=1e-4)
    assert np.exp(tuned.path[:, flow.STATE].max()) == pytest.approx(general.high[0], rel=2e-3)

    rates, local = RATES[1::6], tuned.path[:, [flow.SOURCE_GROWTH, flow.SINK_GROWTH]]
    matrices = local[:, None, None] * np.eye(2) + rates[:, None, None] * (1 - 2 * np.eye(2))
    expected = floquet_exponent(tuned.path[:, flow.TIME], matrices)
    assert exponents(tuned, rates) == pytest.approx(expected, abs=1e-7)


def test_prey_that_take_ages_to_recover_are_followed():
    """At a corner of the sliders, where the long wait is stiff."""
    c = Community(0.6, 0.55, 0.0, 10.0, 8000.0, 0.15, 0.1, 0.4, 0.1, 0.02, m=0.0425)
    found, rates = attractor(c, Species.PREY, fastest=1.0), np.array([0.02, c.m, 0.5])

    def with_mutants(t, y):
        """In logarithms and ratios; the resident is one of the three morphs."""
        ln_N, z = y[1:4], y[4:]
        g, G = growth(c, np.exp(min(ln_N[1], 50)) * np.array([1, z[1]]), [np.exp(min(y[0], 50)), 0])
        return np.r_[G[0], g[0] + rates * (z - 1), rates * (1 - z * z) + (g[1] - g[0]) * z]

    ln_N, z, ln_P, _ = found.state
    start = np.r_[ln_P, [ln_N] * 3, z * rates / c.m]
    end = solve_ivp(with_mutants, (0, found.period), start, "LSODA", rtol=1e-11, atol=1e-11).y
    assert found.period > 4000
    assert end[2, -1] == pytest.approx(ln_N, abs=0.01)
    expected = (end[1:4, -1] - ln_N) / found.period
    assert exponents(found, rates) == pytest.approx(expected, abs=1e-5)
    assert attractor(c._replace(m=0.05), Species.PREY).kind == "equilibrium"


def test_a_neutral_mutant_has_exponent_zero():
    """`exponents` is the raw Floquet exponent: nothing has been subtracted from it."""
    kinds = []
    for c, species in communities(120, seed=2):
        rate = (c.m, c.mu)[species]
        if (found := attractor(c, species, fastest=rate)).kind != "no-predator":
            assert exponents(found, rate)[0] == pytest.approx(0, abs=1e-4), c
            kinds.append(found.kind)
    assert min(kinds.count("cycle"), kinds.count("equilibrium")) > 10


def test_at_a_stable_equilibrium_only_slower_mutants_invade():
    """Appendix B."""
    checked = 0
    for c, species in communities(200, seed=3):
        if is_stable(c) and (found := attractor(c, species)).steady:
            slower = ((c.m, c.mu)[species]) > RATES
            assert np.array_equal(exponents(found, RATES) > 0, slower), c
            checked += 1
    assert checked > 20


def test_a_crash_far_below_the_smallest_float_is_followed():
    found = attractor(FIG1A, Species.PREY)
    assert found.path[:, flow.STATE].min() < 2 * np.log(np.finfo(float).tiny)
    assert found.growth[1] == pytest.approx(0, abs=1e-5)  # Or it would not repeat.


def test_no_step_leaps_over_an_outbreak():
    """After a deep crash ln N rises in a straight line, which invites long steps."""
    for h in np.linspace(0.01, 0.1, 3000)[[161, 384, 386, 786, 900]]:
        assert attractor(FIG1A._replace(h=float(h)), Species.PREY).kind == "cycle"


def test_a_deadly_sink_costs_few_steps():
    c = FIG1A._replace(d2=7.0)
    assert len(invasion.columns(c, Species.PREY, RATES / 2, RATES / 2, effort=60_000)[0]) == 21


def test_the_standard_start_decides_between_two_attractors():
    c = FIG5A._replace(delta2=0.3, mu=0.6)
    near = flow.state_of(*equilibrium(c)) + np.array([0.2, 0, 0, 0])
    assert attractor(c, Species.PREDATOR).kind == "cycle"
    assert attractor(c, Species.PREDATOR, start=near).kind == "equilibrium"


def test_seeded_columns_agree_with_fresh_starts_at_a_finer_tolerance():
    for c, species in [(FIG1A, Species.PREY), *communities(12, seed=4)]:
        fitness, gradient = invasion.columns(c, species, RATES, RATES, effort=10**7)
        for rate, column, slope in list(zip(RATES, fitness, gradient, strict=True))[1::3]:
            fresh = invasion.Residents(c, species, 1.0, tolerance=1e-8)
            assert column == pytest.approx(fresh.fitness(rate, RATES), abs=2e-4), c
            assert slope == pytest.approx(fresh.gradient(rate), abs=2e-3), c


def test_columns_stop_when_their_effort_is_spent():
    assert len(invasion.columns(FIG1A, Species.PREY, RATES, RATES, effort=1)[0]) == 1


def test_a_contest_follows_the_raw_equations():
    c, mutant = FIG1A._replace(m=0.1), 0.2
    home = attractor(c, Species.PREY)
    times, odds = invasion.contest(c, Species.PREY, home.state, mutant, 300.0)

    def both(t, y):
        N, P, M = y.reshape(3, 2)
        g, G = growth(c, N + M, P)
        return np.concatenate([g * N + c.m * (N[::-1] - N), G * P, g * M + mutant * (M[::-1] - M)])

    N1, P1, z = *np.exp(home.state[::2]), home.state[1]
    end = solved(both, 300, [N1, N1 * z, P1, 0, N1 * (1 + z) / 99, 0]).y[:, -1]
    assert times[-1] == pytest.approx(300)
    assert odds[-1] == pytest.approx(np.log(end[4:].sum() / end[:2].sum()), abs=0.02)


def test_a_wild_guess_at_the_next_cycle_is_not_fatal():
    c = FIG1A._replace(b1=0.6, d2=10.0)
    rates = np.linspace(0, 0.08, 17)
    assert len(invasion.columns(c, Species.PREY, rates, RATES, effort=10**7)[0]) == rates.size


def test_a_cycle_that_cannot_be_followed_is_reported():
    c = Community(0.501, 1e-6, 0.4, 0.401, 1e5, 0.1, 2.0, 2.0, 0.1, 0.01, 0.1, 1e-4)
    with pytest.raises(SolverError, match="too violent"):
        attractor(c, Species.PREY)
