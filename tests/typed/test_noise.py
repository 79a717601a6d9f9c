"""Typed models with noise, against closed forms."""

import math
import random
import tracemalloc

import numpy as np
import pytest
from scipy.integrate import quad

from sinkevo.engine import compute
from sinkevo.engine.setting import resolve
from sinkevo.models.typed.chance.long_run import long_run
from sinkevo.models.typed.equations import read
from sinkevo.models.typed.machine import execute
from sinkevo.models.typed.system import System
from sinkevo.views import invasibility

pytestmark = pytest.mark.slow

SEEDS = "trait g in 0.1..0.9 for n; next n = n*(g*5*wet + (1 - g)*0.7)/(1 + sum(n_j)); "
SEEDS += "wet ~ bernoulli(p); p = 0.7 in 0.2..1"
LOGISTIC = "n' = n*(2 - n/10) + s*n*w; w ~ white; s = 1 in 0..3; n(0) = 5"


def test_ito_logistic_has_its_gamma_law(run):
    found = run("phase", LOGISTIC).summary
    assert (found["attractor"], found["log_growth"]) == ("random", [0])
    assert found["mean"] == pytest.approx([15], abs=4 * found["mean_error"][0])
    assert found["sd"] == pytest.approx([math.sqrt(75)], rel=0.02)
    dead = run("phase", LOGISTIC, s=2.5).summary
    assert (dead["mean"], dead["log_growth"]) == ([0], pytest.approx([2 - 2.5**2 / 2], abs=1e-3))
    assert run("sweep", LOGISTIC).summary["bifurcations"] == pytest.approx([2], abs=1e-3)


def test_two_noisy_patches_grow_at_the_rate_that_their_shares_give(run):
    """The share y in one patch has the density (y(1 - y))^-2 exp(-1/(y(1 - y))), at these rates."""
    text = "a' = a*(0.5 + v) + b - a; b' = b*(0.5 + w) + a - b; v ~ white; w ~ white"

    def total(power):
        return quad(lambda y: (y - y * y) ** (power - 2) * math.exp(-1 / (y - y * y)), 0, 1)[0]

    found = run("phase", text).summary
    assert found["mean"] == [None, None]
    assert found["log_growth"] == pytest.approx([total(1) / total(0)] * 2, abs=0.004)


@pytest.mark.parametrize(
    ("text", "mean", "sd"),
    [
        ("next n = n/2 + e; e ~ uniform(0, 2)", 2, 2 / 3),
        (
            "next n = e; e ~ lognormal(0, 0.5)",
            math.exp(1 / 8),
            math.sqrt(math.exp(0.5) - math.exp(0.25)),
        ),
        ("z' = 1 - z/2 + w; w ~ white", 2, 1),
        ("p' = 0.5 - p + sqrt(p*(1 - p)/2)*w; w ~ white; p(0) = 0.4", 0.5, math.sqrt(1 / 20)),
        ("next n = n*exp(0.01*(1 - n/1e6) + e); e ~ normal(0, 0.01)", 1e6, 1e6 / math.sqrt(199)),
        ("next n = n/2 + e + 4*(t > 300); e ~ normal(0, 1)", 8, math.sqrt(4 / 3)),
    ],
)
def test_means_and_spreads(run, text, mean, sd):
    found = run("phase", text).summary
    assert found["mean"] == pytest.approx([mean], abs=4 * found["mean_error"][0] + 1e-3)
    assert found["sd"] == pytest.approx([sd], rel=0.03)


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("n' = w; w ~ white", "could not be settled"),
        ("n' = n*(0.5 + w); w ~ white", "could not be settled"),
        ("n' = n*(n/20 - 1)*(1 - n/100) + n*w/7; w ~ white; n(0) = 21", "left to chance"),
        ("next n = 2*n*(1 - bad)/(1 + n); bad ~ bernoulli(1e-7); n(0) = 2", "too rare"),
        ("next n = n + bad; bad ~ bernoulli(n/5)", "a probability outside"),
    ],
)
def test_no_mean_is_claimed_where_there_is_none(run, text, said):
    found = run("phase", text)
    assert found.summary["mean"] == [None]
    assert said in found.verdict


def test_a_conserved_total_stays(run):
    text = "S' = I - S*I*(2 + w/2); I' = S*I*(2 + w/2) - I; w ~ white; S(0) = 0.9; I(0) = 0.1"
    assert sum(run("phase", text).summary["mean"]) == pytest.approx(1, abs=1e-9)


def test_errors_match_the_spread_among_seeds():
    text = "next n = n*exp(1 - n)*R + 0.1\nR ~ lognormal(0, 0.8)"
    fates = [long_run(System(text, (), seed=seed)).fates[0] for seed in (*range(20), 0)]
    assert fates[-1] == fates[0] != fates[1]
    spread = np.std([one.mean for one in fates[:-1]], ddof=1)
    assert np.mean([one.mean_error for one in fates]) == pytest.approx(spread, rel=0.45)


def test_seeds_evolve_to_cohens_share(run):
    share = (0.7 * 5 - 0.7) / (5 - 0.7)
    found = run("pip", SEEDS)
    assert found.summary["singular"] == pytest.approx([share], abs=1e-4)
    assert found.summary["singular_class"] == ["ess"]
    table = {name: np.array(column, float) for name, column in found.table().items()}
    assert not np.nan_to_num(table["invasion_exponent"][table["resident"] == table["mutant"]]).any()
    assert run("evolution", SEEDS).summary["end_traits"] == pytest.approx([share], abs=0.03)


def test_a_plot_starts_as_a_draft_and_hatches_what_it_cannot_tell():
    """The two kinds of year have the same law, so the best mix is even; selection is faint."""
    text = "trait x in 0..1 for n\nnext n = 2*n*(x*a + (1 - x)*b)/(1 + sum(n_j))\n"
    text += "a ~ lognormal(0, 1)\nb ~ lognormal(0, 1)"
    setting, shares = resolve("own-model", "pip", None, {"model": text}), []
    while not (progress := compute.advance(setting, 0.3)).finished:
        if progress.data and invasibility.grid_of(progress.data).finished:
            assert "singular" not in progress.data.summary
            shares.append(invasibility.grid_of(progress.data).unclear.mean())
    assert shares[0] > invasibility.grid_of(progress.data).unclear.mean() > 0
    found = progress.data.summary
    assert found["singular"] == pytest.approx([0.5], abs=4 * found["singular_error"][0])


def test_noise_and_jumps_act_on_mutants_together(run):
    """Fitness is x/2 - x^2/2 and a term that all share."""
    text = "trait x in 0..1 for n; n' = n*(1 - sum(n_j) + x*w); w ~ white; every 1: n = n*exp(x/2)"
    assert run("pip", text).summary["singular"] == pytest.approx([0.5], abs=1e-3)


def test_memory_does_not_grow_with_the_run(run):
    tracemalloc.start()
    run("phase", LOGISTIC, t_end=1e9)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 100e6


def test_a_text_keeps_its_own_seed(run):
    text = "next n = seed + e; e ~ normal(0, 1); seed = 2"
    one, other = (run("phase", text, seed=6, seed_=number) for number in (1, 2))
    assert one.summary["mean"] == pytest.approx([6], abs=1e-3)
    assert one.table()["n"] != other.table()["n"]


def test_random_equations_split_into_drift_and_noise():
    luck = random.Random(2)

    def term(depth):
        plain = luck.choice(["x", "k", "sum(n_j)", "2", "sin(x)"])
        if not depth:
            return luck.choice([plain, "v", "w"])
        a, b = term(depth - 1), term(depth - 1)
        forms = [f"({a} + {b})", f"({a} - {b})", f"-{a}", f"{plain}*{a}", f"{a}/{plain}"]
        return luck.choice([*forms, f"({a} if x > 0.5 else {b})", f"sum(n_j*(x_j + {a}))"])

    for _ in range(60):
        body, (v, w) = term(3), (luck.random(), luck.random())
        head = f"trait x in 0..1 for n\nn' = n*(v + 2*w + {body})\nk = 0.7\n"
        noisy = System(f"{head}v ~ white\nw ~ white", (0.7,), (0.3, 0.8))
        model = read(noisy.text)
        program, cells = noisy.load(tuple((root, True) for root in model.changes))
        cells[:2] = 0.4, 1.5
        execute(program.code, cells)
        plain = System(f"{head}v = 1\nw = 1", (0.7, v, w), (0.3, 0.8))
        other, wanted = plain.load(((plain.model.equations[0], True),))
        wanted[:2] = 0.4, 1.5
        execute(other.code, wanted)
        parts = cells[program.results].reshape(3, 2)
        assert (1, v, w) @ parts == pytest.approx(wanted[other.results]), body
