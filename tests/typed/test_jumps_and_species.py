"""Typed models with jumps, or with two species that evolve, against closed forms."""

import math

import numpy as np
import pytest

from sinkevo.analysis.coevolution import rest_near
from sinkevo.models.typed.coevolution import TwoSpecies
from sinkevo.models.typed.equations import read
from sinkevo.models.typed.system import System
from sinkevo.scenarios.own_model import PRESETS
from sinkevo.scenarios.own_model.examples import examples

pytestmark = pytest.mark.slow

RIVALS = (
    "trait x in -1.5..-0.1 for n; trait y in 0.1..1.5 for m; "
    "n' = n*(1 - all(x)/K(x)); m' = m*(1 - all(y)/K(y)); K(z) = exp(-z^2/2); "
    "all(z) = sum(C(z - x_j)*n_j) + sum(C(z - y_j)*m_j); C(d) = exp(-2*d^2)"
)
APART = math.sqrt(math.log(7) / 8)  # y^2 = (w^2/2) ln(2/w^2 - 1), at w = 1/2.


def test_a_pulsed_harvest_has_its_closed_form(run):
    found = run("phase", "n' = n*(1 - n/50); every 1.5: n = 0.4*n").summary
    low = 50 * (0.4 * math.exp(1.5) - 1) / (math.exp(1.5) - 1)
    assert [found["period"], *found["low"], *found["high"]] == pytest.approx([1.5, low, low / 0.4])


@pytest.mark.parametrize(
    ("text", "period", "high"),
    [
        ("n' = (t - floor(t) < 0.5) - n; n(0) = 0", 1, 1 / (1 + math.exp(-0.5))),
        ("n' = mod(floor(t/3), 2) - n", 6, 1 / (1 + math.exp(-3))),
        ("n' = min(floor(t/10), 5) - n", None, 5),
        ("n' = -n; n(0) = 2; every 2: n = n + 1; every 3: n = n/2", 6, None),
        ("next n = 2*n/(1 + n/50); every 3: n = n/4", 3, 20),
        ("n' = n*(1 - n - p); p' = p*(n - 0.4); p(0) = 0; n(0) = 2; at t = 30: p = 0.1", None, 0.4),
        ("a' = 0; b' = 0; a(0) = 1; b(0) = 2; at t = 1: a = b, b = a", None, 2),
        ("a' = 0; a(0) = 1; at t = 1: a = a + 1; at t = 1: a = 3*a", None, 6),
    ],
)
@pytest.mark.filterwarnings("ignore:The model")
def test_timed_models_end_where_they_should(run, text, period, high):
    found = run("phase", text).summary
    assert found["period"] == pytest.approx(period)
    assert high is None or found["high"][0] == pytest.approx(high, rel=1e-5)


def test_a_staircase_is_no_season(run):
    assert run("phase", "n' = floor(t/10) - n").summary["attractor"] in (None, "unbounded")


def test_a_mutants_classes_jump_together(run):
    """Births come once a year, and the young mature or die. The best x maximises x exp(-2x)."""
    text = (
        "trait x in 0.2..1 for A, J; A' = -A; J' = -2*x*J; "
        "every 1: A = A + J, J = 20*x*A/(1 + sum(A_j))"
    )
    found = run("pip", text).summary
    assert (found["singular"], found["singular_class"]) == (pytest.approx([0.5], abs=1e-4), ["ess"])


def test_competitors_displace_each_other(run):
    found = run("coevolution", RIVALS).summary
    assert [*found["singular"][0], *found["end_pair"]] == pytest.approx(
        [-APART, APART] * 2, abs=1e-5
    )
    assert found["singular_peak"] == [[False, False]]
    second = run("pip", RIVALS, species="y", resident=-APART).summary
    assert second["singular"] == pytest.approx([APART], abs=1e-5)


def test_coevolution_can_end_on_an_edge(run):
    text = (
        "trait x in 0..1 for n; trait y in 0..1 for m; n' = n*(1 + x - sum(n_j)); "
        "m' = m*(1 - (y - sum(x_j*n_j)/5)^2 - sum(m_j))"
    )
    found = run("coevolution", text).summary
    assert (found["singular"], found["end_pair"]) == ([], pytest.approx([1, 0.4], abs=1e-6))


def test_traits_that_chase_each_other_have_no_end(run):
    text = (
        "trait x in -1..1 for n; trait y in -1..1 for m; "
        "X = sum(x_j*n_j)/sum(n_j); Y = sum(y_j*m_j)/sum(m_j); "
        "n' = n*(5 + x*Y + x^2/4 - x^4/2 - sum(n_j)); m' = m*(5 - y*X - sum(m_j))"
    )
    found = run("coevolution", text)
    assert (found.summary["end_pair"], found.summary["singular_attracts"]) == (None, [False])
    assert "chase each other" in found.verdict


def test_two_species_hedge_their_bets_in_the_same_weather():
    text = (
        "trait x in 0.2..0.9 for n; trait y in 0.2..0.9 for m; wet ~ bernoulli(0.7); "
        "next n = n*(x*9*wet + (1 - x)*0.9)/(1 + sum(n_j)); "
        "next m = m*(y*20*wet + (1 - y)*0.8)/(1 + sum(m_j) + sum(n_j)/100)"
    )
    shares = [(0.7 * Y - s) / (Y - s) for Y, s in ((9, 0.9), (20, 0.8))]
    model = TwoSpecies.of(System(text.replace("; ", "\n"), (0.0,)))
    rest = rest_near(model.forces, np.full(2, 0.5))
    assert model.traits(rest.traits) == pytest.approx(shares, abs=1e-3)
    assert [rest.attracts, *(model.on_peak(i, rest.traits) for i in range(2))] == [True] * 3


def test_new_words_are_still_free_as_names(run):
    text = "every' = white*at - every*mod(floor); white = 3; at = 2; floor = 1; mod(z) = 2*z"
    assert run("phase", text).summary["high"] == pytest.approx([3])


@pytest.mark.parametrize("preset", PRESETS, ids=lambda one: one.name)
def test_the_editors_examples_fit_any_text(preset):
    text = preset.values["model"]
    for example in examples(text):
        if not example.lines.startswith("trait"):  # That needs its equations rewritten.
            assert len(read(example.text).statements) > len(read(text).statements)
