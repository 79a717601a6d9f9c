"""The simulator against exact results, a plain twin and the equations."""

import math

import numpy as np
import pytest
from scipy import stats
from scipy.integrate import solve_ivp

from sinkevo.models.dispersal import events as dispersal
from sinkevo.models.dispersal.equations import Community, growth_rates
from sinkevo.models.refuge import equations, paths
from sinkevo.models.refuge.events import PROCESS, Law
from sinkevo.models.species import Species
from sinkevo.numerics.process import Chance, Phase

PATCH = {"r": 0.5, "a": 0.01, "T_h": 0.1, "c": 0.1, "m": 0.1}
RESTING = {"mover": Species.PREDATOR, "r_sink": -0.03, "K": 3000}
CYCLING = Community(5, 0.5, 0.4, 0.5, 1500, 0.1, 0.04, 0.3, 0.5, 0.5, m=0.3, mu=0.01)


def times(end, tick=0.25):
    return np.arange(0, end + tick / 2, tick)


def refuge(c, start, chance):
    return PROCESS.run(chance, start, [Phase(0, Law.of(c, chance.scale))])


def two_habitats(c, start, chance):
    law = dispersal.Law(c, float(chance.scale), 0, 0.0)
    return dispersal.PROCESS.run(chance, [*start, 0, 0], [Phase(0, law)], 0.5 / c.b1)


def birth_and_death(birth, death, start, t, runs):
    """Prey alone, in a source that never fills."""
    c = CYCLING._replace(b1=birth, d1=death, K1=1e30, m=0.0)
    chances = (Chance(np.array([0.0, t]), 1, seed) for seed in range(runs))
    return np.array([two_habitats(c, [start, 0, 0, 0], one).counts[-1, 0] for one in chances])


def test_one_founder_leaves_kendalls_distribution():
    birth, death, t = 1.0, 0.7, 2.0
    ends = birth_and_death(birth, death, 1, t, 3000)
    grown = math.exp((birth - death) * t)
    alpha, beta = (rate * (grown - 1) / (birth * grown - death) for rate in (death, birth))
    chances = [alpha, *((1 - alpha) * (1 - beta) * beta ** (n - 1) for n in range(1, 8))]
    seen = np.bincount(np.minimum(ends, 8).astype(int))
    assert stats.chisquare(seen, ends.size * np.r_[chances, 1 - sum(chances)]).pvalue > 0.01


@pytest.mark.parametrize("start", [300, 10**6])
def test_leaps_keep_the_mean_and_the_variance(start):
    birth, death, t = 2.0, 1.5, 2.0
    ends, grown = birth_and_death(birth, death, start, t, 1500), math.exp((birth - death) * t)
    variance = start * (birth + death) / (birth - death) * grown * (grown - 1)
    assert ends.mean() == pytest.approx(
        start * grown, abs=3 * math.sqrt(variance / 1500) + 1e-3 * start
    )
    assert ends.var() == pytest.approx(variance, rel=0.11)


def test_a_crash_from_leaps_down_to_single_deaths_ends_as_the_generating_function_says():
    birth, death, start, t = 1.0, 2.0, 2000, 7.0
    grown = math.exp((birth - death) * t)
    expected = (death * (grown - 1) / (birth * grown - death)) ** start
    lost = (birth_and_death(birth, death, start, t, 1500) == 0).sum()
    assert stats.binomtest(lost, 1500, expected).pvalue > 0.01


def twin(N, P, size, end, luck):
    """Prey that hide, one event at a time, straight from the paper's rates."""
    r, a, T_h, c, m, s, t = *PATCH.values(), -0.05, 0.0
    while True:
        g = a / size / (1 + a * T_h * N / size)
        out = r - P * g >= s
        rates = np.array(
            [r * N * out, P * N * g * out - s * N * (not out), c * P * N * g * out, m * P]
        )
        if not rates.any() or (t := t + luck.exponential(1 / rates.sum())) > end:
            return N, P
        event = np.searchsorted(rates.cumsum(), luck.random() * rates.sum())
        N, P = N + (event == 0) - (event == 1), P + (event == 2) - (event == 3)


@pytest.mark.slow
def test_hiding_prey_agree_with_a_plain_twin():
    c = equations.Community(**PATCH, mover=Species.PREY, r_sink=-0.05)
    luck = np.random.default_rng(0)
    theirs = np.array([twin(300, 60, 1, 6, luck) for _ in range(120)])
    ours = np.array([refuge(c, (300, 60), Chance(times(6), 1, s)).counts[-1] for s in range(1000)])
    assert all(stats.ks_2samp(*pair).pvalue > 0.01 for pair in zip(ours.T, theirs.T, strict=True))


@pytest.mark.parametrize(
    "sink",
    [{}, {"mover": Species.PREY, "r_sink": -0.05}, RESTING],
)
@pytest.mark.parametrize(("size", "within"), [(math.inf, 0.01), (1e9, 0.02)])
def test_a_large_world_follows_filippovs_path(sink, size, within):
    c, chance = equations.Community(**PATCH, **sink), Chance(times(70), size)
    record, path = refuge(c, (250, 50), chance), paths.follow(c, 250, 50, 70, 1e-30)
    assert record.counts[-1] / chance.scale == pytest.approx(
        np.exp([path.x[-1], path.y[-1]]), rel=within
    )
    assert record.fired[:, -1].sum() == pytest.approx(path.time_in_sink, rel=within)


@pytest.mark.parametrize(("size", "within"), [(math.inf, 1e-3), (1e9, 0.02)])
def test_a_large_world_follows_the_dispersal_equations(size, within):
    def slope(_, y):
        moves = np.repeat([CYCLING.m, CYCLING.mu], 2) * (y[[1, 0, 3, 2]] - y)
        return y * growth_rates(CYCLING, *y) + moves

    start, chance = [750.0, 0, 10, 0], Chance(times(15), size)
    truth = solve_ivp(slope, (0, 15), start, "LSODA", rtol=1e-9, atol=1e-12).y[:, -1]
    ends = two_habitats(CYCLING, start, chance).counts[-1, :4] / chance.scale
    assert ends == pytest.approx(truth, rel=within)


def test_the_equations_come_back_from_below_the_least_float():
    c = CYCLING._replace(b1=4.0, K1=5000.0, h=0.05, delta1=0.1, m=0.0, mu=0.0)

    def slope(_, logs):
        return growth_rates(c, math.exp(min(logs[0], 20)), 0.0, math.exp(min(logs[1], 20)), 0.0)[
            ::2
        ]

    when = times(480, 1)
    truth = solve_ivp(slope, (0, 480), np.log([2500, 10]), t_eval=when, rtol=1e-10, atol=1e-10).y[0]
    prey = two_habitats(c, [2500, 0, 10, 0], Chance(when)).counts[:, 0]
    assert truth.min() < math.log(1e-320)
    back = [when[10:][np.argmax(ok[10:])] for ok in (truth > -50, prey > math.exp(-50))]
    assert 100 < back[0] == pytest.approx(back[1], abs=1)


def test_the_spread_falls_as_the_square_root_of_the_size():
    c = equations.Community(**PATCH)
    spreads = [
        np.std(
            [
                refuge(c, (150, 50), Chance(times(10), size, s)).counts[-1, 0] / size
                for s in range(300)
            ]
        )
        for size in (10, 1e3, 1e7)
    ]
    assert np.array(spreads) * np.sqrt([10, 1e3, 1e7]) == pytest.approx(
        spreads[1] * 1e3**0.5, rel=0.15
    )


@pytest.mark.parametrize("size", [0.01, 1, 300, 1e6])
def test_every_change_of_a_count_is_an_event_and_none_is_negative(size):
    record = two_habitats(CYCLING, [750, 0, 10, 0], Chance(times(40), size, 3))
    change = np.zeros((len(dispersal.PROCESS.events), 7))
    for row, (what, origin, target) in zip(change, dispersal.PROCESS.events, strict=True):
        row[origin] -= what != "birth"
        row[target] += 1
    assert record.counts.min() == 0
    assert (record.counts == record.counts.round()).all()
    assert (np.diff(record.counts, axis=0) == record.fired[1:, :-1] @ change[:, :6]).all()


def test_a_run_ends_early_once_its_effort_is_spent():
    record = two_habitats(CYCLING, [750, 0, 10, 0], Chance(times(1000), 1e6, effort=10_000))
    assert 0 < record.times[-1] < 100
    assert len(record.counts) == len(record.fired) == record.times.size
