"""Closed forms against grid searches, enumeration and long plain runs."""

import itertools
import math
from dataclasses import replace

import numba
import numpy as np
import pytest

from sinkevo.models.bet_hedging import realisations, ricker
from sinkevo.models.bet_hedging.equations import Habitats

FIG2 = Habitats(0.005, 5, 0.7, 1 / 3)
DEGENERATE = [
    Habitats(A, B, C, p)
    for A, B, C, p in itertools.product((0, 0.5, 1), (1, 2), (0.5, 1, 2), (0, 0.5, 1))
]
SHARES = np.linspace(0, 1, 2001)


def random_habitats(count):
    draws = np.random.default_rng(1).random((count, 4))
    return [Habitats(a**3, 20**b, 0.05 + 1.45 * c, p) for a, b, c, p in draws.tolist()]


def growth_on_grid(h):
    steady = (1 - SHARES) * h.mS_c
    return (SHARES * h.mS_a + steady) ** h.p * (SHARES * h.mS_b + steady) ** (1 - h.p)


def test_no_allocation_beats_the_optimum():
    for h in DEGENERATE + random_habitats(300):
        assert 0 <= h.best_share() <= 1
        assert h.best_growth() >= growth_on_grid(h).max() - 1e-12, h


def test_the_band_holds_just_the_shares_that_grow():
    for h in DEGENERATE + random_habitats(300):
        low, high = h.persisting_shares() or (2, 2)
        inside, G = (low <= SHARES) & (high >= SHARES), growth_on_grid(h)
        assert (G[inside] > 1 - 1e-12).all(), h
        assert (G[~inside] < 1 + 1e-12).all(), h


def test_greatest_risk_is_the_best_of_every_split():
    for h in DEGENERATE + random_habitats(20):
        limits = [limit for f in SHARES if (limit := h.risk_limit(f)) is not None]
        assert h.greatest_risk() == (pytest.approx(max(limits), abs=1e-3) if limits else None), h


def test_a_very_narrow_band_is_found():
    low, high = replace(FIG2, p=FIG2.greatest_risk() - 1e-10).persisting_shares()
    assert 0 < high - low < 1e-4


def test_the_best_split_mixes_only_between_the_two_risks():
    hedge, abandon = FIG2.hedging_risks()
    risks = (hedge - 1e-6, hedge + 1e-6, abandon - 1e-6, abandon + 1e-6)
    before, early, late, after = (replace(FIG2, p=p).best_share() for p in risks)
    assert before == 1 > early > late > after == 0


@pytest.mark.parametrize("f", [0, 0.5, 1])
def test_outlook_agrees_with_every_sequence_of_six_years(f):
    struck = np.array(list(itertools.product((True, False), repeat=6)))
    for h in [FIG2, *DEGENERATE]:
        chances = np.where(struck, h.p, 1 - h.p).prod(axis=1)
        sizes = np.where(struck, *h.yields(f)).prod(axis=1)[chances > 0]
        chances, found = chances[chances > 0], realisations.size_distribution(h, f, 6)
        assert found.chance_of_growth == pytest.approx(chances[sizes > 1].sum()), h
        if sizes.all():
            mean = chances @ np.log10(sizes)
            sd = math.sqrt(chances @ (np.log10(sizes) - mean) ** 2)
            assert (found.mean, found.sd) == pytest.approx((mean, sd), abs=1e-9), h
        else:
            assert (found.mean, found.sd) == (None, None)


def test_runs_follow_the_recursion_and_continue_shorter_ones():
    counts = realisations.catastrophe_counts(FIG2.p, 50, 3, seed=7)
    assert (realisations.catastrophe_counts(FIG2.p, 20, 3, seed=7) == counts[:, :21]).all()
    sizes = np.where(np.diff(counts), *FIG2.yields(0.6)).cumprod(axis=1)
    assert realisations.log10_size(FIG2, 0.6, np.arange(51), counts)[:, 1:] == pytest.approx(
        np.log10(sizes)
    )


@numba.njit
def plain_mean(risky, C, f):
    log_x = total = 0.0
    for R in risky:
        x = math.exp(log_x)
        log_x += math.log(f * R * math.exp(-f * x) + (1 - f) * C * math.exp(-(1 - f) * x))
        total += x
    return total / risky.size


@pytest.mark.slow
def test_mean_density_agrees_with_a_long_plain_average():
    draws = np.random.default_rng(2).random(2_000_000)
    cases = [(FIG2, 0.2), (FIG2, 0.85), *zip(random_habitats(20), SHARES[50::100], strict=True)]
    cases = [(h, f) for h, f in cases if h.log_growth(f) > 0.05]
    assert len(cases) > 10
    for h, f in cases:
        expected = plain_mean(np.where(draws < h.p, h.mS_a, h.mS_b), h.mS_c, f)
        assert ricker.mean_density(h, np.array([f])) == pytest.approx([expected], rel=0.04), (h, f)


def test_in_one_habitat_mean_density_is_the_log_of_growth():
    h = Habitats(0.3, 12, 1.4, 0.2)
    expected = [math.log(1.4), 0.2 * math.log(0.3) + 0.8 * math.log(12)]
    assert ricker.mean_density(h, np.array([0.0, 1.0])) == pytest.approx(expected)
