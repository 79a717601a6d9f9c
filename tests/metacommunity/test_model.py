"""Closed forms against the differential equations and integrals that they come from."""

import math

import numpy as np
import pytest
from scipy.integrate import quad, solve_ivp

from benchmarks.papers.metacommunity import prey_ess, prey_fitness
from sinkevo.models.metacommunity import fitness, strategies
from sinkevo.models.metacommunity.equations import (
    Community,
    equilibrium,
    with_dispersal,
)
from sinkevo.models.metacommunity.extremes import trend, turning_point
from sinkevo.models.metacommunity.mixing import share_integrals
from sinkevo.models.metacommunity.persistence import viable_attacks, viable_rates
from sinkevo.models.species import Species
from sinkevo.scenarios.metacommunity.parameters import PARAMETERS

FIG1B = Community(1.0, 2.0, 20.0, 5.0, 200.0, 0.45, 0.3, 0.01, 0.01, 1.0, 0.035, 0.01, 0.01)
SPECIES = pytest.mark.parametrize("species", Species, ids=["prey", "predator"])


def random_communities(count, keep=lambda state: True):
    rng, sliders = np.random.default_rng(3), {each.name: each for each in PARAMETERS}

    def draw(name):
        (low, high), t = sliders[name].slider, rng.random()
        return low * (high / low) ** t if sliders[name].log else low + t * (high - low)

    drawn = (Community(*map(draw, Community._fields)) for _ in range(100 * count))
    return [
        c for c, _ in zip((c for c in drawn if keep(equilibrium(c))), range(count), strict=False)
    ]


def persisting(count, species):
    found = random_communities(
        count, lambda state: (state.R0 if species is Species.PREY else state.P) > 0
    )
    assert len(found) == count
    return [(c, c.gamma_x if species is Species.PREY else c.gamma_y) for c in found]


@SPECIES
def test_a_resident_is_neutral_against_itself(species):
    for c, rate in persisting(300, species):
        assert fitness.against(c, species, rate, np.array([rate])) == pytest.approx([1], abs=1e-10)


def test_occupancy_is_where_its_differential_equations_end():
    for c in [FIG1B, *random_communities(25, lambda state: state.y > 0)]:
        s = equilibrium(c)

        def change(t, shares, c=c, s=s):
            R0, P = shares
            L, C = c.alpha * c.gamma_x * (s.x0 * R0 + s.xP * P), c.beta * c.gamma_y * s.y * P
            return L * (1 - R0 - P) - (s.e0 + C) * R0 + s.eP * P, C * R0 - (s.eP + s.e1) * P

        run = solve_ivp(change, (0, 1e6), (0.3, 0.3), "LSODA", rtol=1e-9, atol=1e-14)
        assert run.y[:, -1] == pytest.approx((s.R0, s.P), abs=1e-6), c


@pytest.mark.parametrize("phi", [1e-4, 0.02, 0.38, 0.5, 0.62, 0.99, 0.9999])
def test_share_integrals_agree_with_quadrature(phi):
    """Whole and nearly whole values of lam/|d| are where the series have poles."""
    for b in (1e-3, 0.5, 1, 1 + 1e-9, 2.00011, 3, 7.3, 40, 119, 500, 1e6):
        for d in (1 / b, -1 / b):

            def weighted(log_t, power, d=d):
                t = math.exp(log_t)
                f = phi / (phi + (1 - phi) * math.exp(min(d * t, 700)))
                return f**power * math.exp(-t) * t

            I, squared = (
                quad(weighted, -45, 5, (power,), epsabs=0, epsrel=1e-12, limit=300)[0]
                for power in (1, 2)
            )
            expected = pytest.approx((I, d * squared), rel=1e-9, abs=1e-12 * phi)
            assert share_integrals(phi, d, 1.0, False) == expected, (b, d)


def integrate_patch(d, phi, change, start):
    """Follow the mutant's log odds with the rest of a mixed patch; the last entry is its output."""

    def whole(t, state):
        f = 1 / (1 + math.exp(min(-state[0], 700)))
        return -d, *change(f, *state[1:-1])

    state = (math.log(phi / (1 - phi)), *start, 0)
    return solve_ivp(whole, (0, 5000), state, "LSODA", rtol=1e-11, atol=1e-14).y[-1, -1]


@pytest.mark.parametrize("hunted", [False, True])
@pytest.mark.parametrize(("d", "phi"), [(-1.5, 0.01), (-0.02, 0.99), (0.3, 0.98), (1, 0.02)])
def test_mixed_prey_patch_agrees_with_direct_integration(d, phi, hunted):
    c, s = FIG1B, equilibrium(FIG1B)
    mixed = equilibrium(c._replace(gamma_x=c.gamma_x + phi * d))

    def change(f, alone, both):
        size = c.K * (1 - (c.gamma_x + f * d) / c.r)
        flow = s.C * alone - mixed.eP * both
        return -mixed.e0 * alone - flow, flow - s.e1 * both, f * (size * alone + s.xP * both)

    expected = integrate_patch(d, phi, change, (1.0 - hunted, 1.0 * hunted))
    assert fitness.prey_output(c, s, d, phi, hunted, False) == pytest.approx(expected, rel=1e-7)


@pytest.mark.parametrize(("d", "phi"), [(-15.0, 0.3), (-0.02, 0.7), (0.1, 0.4), (20.0, 0.6)])
def test_mixed_predator_patch_agrees_with_direct_integration(d, phi):
    c, s = FIG1B, equilibrium(FIG1B)
    mixed = equilibrium(c._replace(gamma_y=c.gamma_y + phi * d))

    def change(f, alive):
        xP = (c.m + c.gamma_y + f * d) / (c.a * c.q)
        return -(mixed.eP + mixed.e1) * alive, f * alive * c.r * (s.x0 - xP) / (c.a * c.K)

    expected = integrate_patch(d, phi, change, (1.0,))
    assert fitness.predator_output(c, s, d, phi, False) == pytest.approx(expected, rel=1e-7)


def test_prey_fitness_and_ess_agree_with_scipy():
    for c in (FIG1B, FIG1B._replace(a=10.0), FIG1B._replace(a=0.39)):
        mutants = np.array([0.01, 1.5, 1.999, 2.1, 4.5, 6])
        expected = list(map(prey_fitness(c), mutants))
        assert fitness.against(c, Species.PREY, c.gamma_x, mutants) == pytest.approx(
            expected, rel=1e-7
        )
        assert strategies.ess(c, Species.PREY) == pytest.approx(prey_ess(c), rel=1e-4)


@SPECIES
def test_derivatives_agree_with_differences_of_the_full_fitness(species):
    for c, rate in persisting(40, species):
        s = equilibrium(c)
        h = 1e-3 * min(s.e0, rate)
        below, level, above = fitness.against(c, species, rate, rate + h * np.array([-1, 0, 1]))
        slope, bend = (above - below) / (2 * h), (above - 2 * level + below) / h**2
        assert fitness.gradient(c, species) == pytest.approx(slope, rel=1e-4, abs=1e-5), c
        assert fitness.curvature(c, species) == pytest.approx(bend, rel=1e-2, abs=1e-14 / h**2), c


@SPECIES
def test_viable_rates_are_just_those_that_persist(species):
    rates = np.geomspace(1e-4, 1e4, 100)
    for c in random_communities(60):
        low, high = viable_rates(c, species)
        states = [equilibrium(with_dispersal(c, species, rate)) for rate in rates]
        persists = [(state.R0 if species is Species.PREY else state.P) > 0 for state in states]
        assert persists == ((low < rates) & (rates < high)).tolist(), c


def test_viable_attacks_are_just_those_that_sustain_the_predator():
    attacks = np.geomspace(1e-3, 1e4, 100)
    for c in random_communities(60):
        enter, lost = viable_attacks(c)
        persists = [equilibrium(c._replace(a=a)).P > 0 for a in attacks]
        assert persists == ((enter < attacks) & (attacks < lost)).tolist(), c


@SPECIES
def test_the_compiled_search_finds_the_lowest_singular_strategy(species):
    for c, _ in persisting(60, species):
        lowest = strategies.singular_strategies(c, species)[0]
        assert lowest.convergent
        assert strategies.ess(c, species) == pytest.approx(lowest.trait, rel=1e-9), c


@SPECIES
def test_a_scan_ten_times_finer_finds_the_same_strategies(species, monkeypatch):
    def found():
        points = [strategies.singular_strategies(c, species) for c, _ in persisting(40, species)]
        return [(point.kind, point.trait) for each in points for point in each]

    usual = found()
    monkeypatch.setattr(strategies, "_RESIDENTS", 10 * strategies._RESIDENTS)
    assert found() == [(kind, pytest.approx(trait, rel=1e-9)) for kind, trait in usual]


def test_both_gradients_vanish_at_every_joint_ess():
    ends = [(c, *strategies.joint_ess(c)) for c in random_communities(200)]
    ends = [c._replace(gamma_x=x, gamma_y=y) for c, x, y in ends if y > 0]
    assert len(ends) > 100
    for c in ends:
        slopes = (
            fitness.gradient(c, Species.PREY) * c.gamma_x,
            fitness.gradient(c, Species.PREDATOR) * c.gamma_y,
        )
        assert slopes == pytest.approx((0, 0), abs=1e-6), c


def test_at_the_joint_ess_each_rate_is_the_ess_against_the_other():
    gamma_x, gamma_y = strategies.joint_ess(FIG1B)
    end = FIG1B._replace(gamma_x=gamma_x, gamma_y=gamma_y)
    assert [strategies.ess(end, species) for species in Species] == pytest.approx(
        [gamma_x, gamma_y]
    )


def test_without_a_viable_predator_the_joint_ess_is_the_preys_own():
    c = FIG1B._replace(beta=1e-5)
    expected = pytest.approx((strategies.prey_only_ess(c), math.nan), nan_ok=True)
    assert strategies.joint_ess(c) == expected


def test_trend_and_turning_points_of_a_known_curve():
    values, P = np.array([np.nan, 1, 2, 3, 2, 2, 2]), np.array([0, 1, 1, 1, 0, 0, 0])
    assert trend(values, P > 0) == "none-up-down-flat"
    xs = np.linspace(0.5, 3, 9)
    assert turning_point(math.sin, xs, np.sin(xs), 1) == pytest.approx((math.pi / 2, 1), 1e-5)
    assert np.isnan(turning_point(math.sin, xs, np.sin(xs), -1)).all()
