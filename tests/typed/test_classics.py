"""Classic models against what is known of them, and models that cannot be settled."""

import math

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.optimize import brentq

import sinkevo
from sinkevo.models.typed import invasion
from sinkevo.models.typed.system import System
from sinkevo.scenarios import catalog

pytestmark = pytest.mark.slow

LORENZ = "x' = 10*(y - x); y' = x*(r - z) - y; z' = x*y - 8/3*z; r = 28"
LOGISTIC_MAP = "x(t+1) = r*x(t)*(1 - x(t)); r = 3.2 in 0.5..3.4; x(0) = 0.2"
VAN_DER_POL = "x' = y; y' = mu*(1 - x^2)*y - x; mu = 1 in -1..2"
ALLEE = "n' = n*(n/A - 1)*(1 - n/K) - h*n; h = 0 in 0..1.5; A = 20; K = 100"
CHEMOSTAT = "S' = D*(10 - S) - 2*x*S/(2 + S); x' = x*(S/(2 + S) - D); D = 0.5 in 0.05..1.5"
PREDATORS = "n' = n*(1 - n/k) - n*p/(n + 1); p' = p*(2*n/(n + 1) - 1); k = 4; n(0) = 0.5"
SIR = "S' = -0.3*S*I; I' = 0.3*S*I - 0.1*I; S(0) = 0.99; I(0) = 0.01"
ESCAPED = brentq(lambda s: math.log(s / 0.99) - 3 * (s - 1), 1e-6, 0.5)  # The final size.
C = math.sqrt(72)


def sentence(result):
    return repr(result).split(": ", 1)[1]


@pytest.mark.parametrize(
    ("view", "text", "values", "wanted"),
    [
        (
            "phase",
            LORENZ,
            {},
            {"attractor": "irregular", "equilibria": [[-C, -C, 27], [0, 0, 0], [C, C, 27]]},
        ),
        ("phase", LORENZ, {"r": 160}, {"attractor": "cycle", "period": 1.15295}),
        (
            "sweep",
            LORENZ,
            {"x_min": 0, "x_max": 12},
            {"bifurcations": [1], "bifurcation_kind": ["pitchfork"]},
        ),
        ("phase", SIR, {}, {"high": [ESCAPED, 0], "equilibria": []}),
        ("phase", LOGISTIC_MAP, {}, {"period": 2, "high": [(4.2 + math.sqrt(4.2 * 0.2)) / 6.4]}),
        ("phase", LOGISTIC_MAP, {"r": 3}, {"attractor": "equilibrium", "high": [2 / 3]}),
        ("phase", LOGISTIC_MAP, {"r": 3.83}, {"period": 3}),
        ("phase", LOGISTIC_MAP, {"r": 3.9}, {"attractor": "irregular", "high": [0.975]}),
        (
            "sweep",
            LOGISTIC_MAP,
            {},
            {"bifurcations": [1, 3], "bifurcation_kind": ["transcritical", "flip"]},
        ),
        (
            "phase",
            "next n = n*exp(8*(1 - n)); n(0) = 0.1",
            {},
            {"equilibria": [[0], [1]], "low": [0], "attractor": "irregular"},
        ),
        (
            "phase",
            "next H = 2*H*exp(-P/10); next P = H*(1 - exp(-P/10)); H(0) = 15; P(0) = 7",
            {},
            {
                "attractor": "unbounded",
                "equilibria": [[0, 0], [20 * math.log(2), 10 * math.log(2)]],
            },
        ),
        ("phase", VAN_DER_POL, {}, {"period": 6.6632869, "high": [2.0086199, 2.678441]}),
        ("phase", VAN_DER_POL, {"mu": 1000}, {"period": 1614.401}),
        ("phase", VAN_DER_POL, {"mu": 0}, {"period": 2 * math.pi, "equilibrium_class": ["centre"]}),
        ("sweep", VAN_DER_POL, {}, {"bifurcations": [0], "bifurcation_kind": ["hopf"]}),
        ("phase", ALLEE, {}, {"high": [0], "equilibria": [[0], [20], [100]]}),
        ("sweep", ALLEE, {}, {"bifurcations": [0.8], "bifurcation_kind": ["fold"]}),
        ("phase", CHEMOSTAT, {}, {"high": [2, 4], "equilibrium_class": ["stable node", "saddle"]}),
        ("sweep", CHEMOSTAT, {}, {"bifurcations": [10 / 12]}),
        ("phase", PREDATORS, {"k": 2.99}, {"attractor": "equilibrium", "high": [1, 2 - 2 / 2.99]}),
        ("phase", "n' = n*(2 + sin(t) - n)", {}, {"period": 2 * math.pi}),
        ("phase", "n' = -1e12*(n - cos(t))", {}, {"low": [-1], "high": [1]}),
        (
            "phase",
            "n' = n*(1 - n) - (0.4 if n > 0.6 else 0); n(0) = 0.1",
            {},
            {"high": [0.6], "equilibria": [[0], [0.6]]},
        ),
        ("phase", "n' = n*(1 - n/1e13)", {}, {"high": [1e13]}),
        ("phase", "n' = n^2", {}, {"attractor": "unbounded", "equilibrium_class": ["degenerate"]}),
        ("phase", "n' = 1", {}, {"attractor": "unbounded"}),
        ("phase", "next n = n + 1", {}, {"attractor": "unbounded"}),
        (
            "pip",
            "trait p in 0..1; fitness(y, x) = (y - x)*(2 - 5*x)/2",
            {},
            {"singular": [0.4], "singular_class": ["degenerate"]},
        ),
        (
            "pip",
            "trait x in 0..2 for n; n' = n*(1 - (x - 1 - sin(t)/2)^2 - sum(n_j))",
            {},
            {"singular": [1], "singular_class": ["ess"], "invasion_exponent": 0.5**2 - 0.3**2},
        ),
        (
            "pip",
            "trait x in -1..1 for n; next n = n*exp(2.3*(1 - x^2 - sum(n_j)))",
            {},
            {
                "singular": [0],
                "singular_class": ["ess"],
                "invasion_exponent": 2.3 * (0.5**2 - 0.3**2),
            },
        ),
        ("evolution", "trait x in 0..1 for n; n' = n*(1 + x - sum(n_j))", {}, {"end_traits": [1]}),
    ],
    ids=lambda value: str(value)[:24],
)
def test_known_answer(run, view, text, values, wanted):
    result = run(view, text, **values)
    for key, value in wanted.items():
        if np.asarray(value).dtype.kind == "U" or value == []:
            assert result.summary[key] == value, key
        else:
            np.testing.assert_allclose(result.summary[key], value, 1e-4, 1e-6, err_msg=key)
    assert result.figure().data


@pytest.mark.parametrize(
    ("text", "says"),
    [
        ("n' = -1/n", "no value beyond time 0.5"),
        ("n' = log(n - 0.5)", "no value beyond"),
        ("next n = sqrt(n) - 1", "no value beyond"),
        ("x' = y; y' = (-1 if x > 0 else 1) + (-0.5 if y > 0 else 0.5)", "used up its steps"),
        (
            "x' = x*(1 - x - 0.8*y - 1.3*z); y' = y*(1 - y - 0.8*z - 1.3*x); "
            "z' = z*(1 - z - 0.8*x - 1.3*y); x(0) = 0.5; y(0) = 0.2",
            "could not be settled",
        ),
    ],
    ids=lambda value: value[:24],
)
def test_what_cannot_be_settled_ends_in_a_sentence(run, text, says):
    result = run("phase", text)
    assert result.summary["attractor"] is None
    assert says in sentence(result)


def test_a_crash_of_over_a_hundred_powers_of_ten_agrees_with_scipy(run):
    def slopes(t, u):
        n, p = np.exp(u)
        return [1 - n / 200 - p / (n + 1), 2 * n / (n + 1) - 1]

    found = run("phase", PREDATORS, k=200).summary
    path = solve_ivp(
        slopes, (0, 2000), np.log([0.5, 1]), "DOP853", rtol=1e-10, atol=1e-10,
        events=lambda t, u: u[0], max_step=1,
    )  # fmt: skip
    assert found["period"] == pytest.approx(path.t_events[0][-1] - path.t_events[0][-3], rel=1e-5)
    assert math.log(found["low"][0]) == pytest.approx(path.y[0, path.t > 1000].min(), rel=1e-3)
    assert found["low"][0] < 1e-100


def test_the_pair_after_branching_is_the_closed_form():
    width = 0.6
    found = sinkevo.run("own-model", "coexistence", "dieckmann-doebeli", sC=width).summary
    x = width * math.sqrt(math.log(2 / width**2 - 1) / 2)
    np.testing.assert_allclose(found["singular_pairs"], [[-x, x]], rtol=1e-6)
    assert found["pair_class"] == ["branching"]


def test_pairs_and_evolution_end_in_the_same_place():
    pairs, run = (
        sinkevo.run("own-model", view, "two-habitats") for view in ("coexistence", "evolution")
    )
    assert pairs.summary["pair_class"] == ["stable"]
    np.testing.assert_allclose(
        pairs.summary["singular_pairs"], [run.summary["end_traits"]], atol=5e-3
    )
    assert "and stay there" in sentence(pairs)


@pytest.mark.parametrize("resident", [0.0, 0.03, 0.2, 0.3, 0.5])
def test_the_fast_way_to_an_attractor_agrees_with_the_general_one(resident):
    text = catalog.find("own-model").preset("sink").values["model"]
    system, mutants = System(text, (0.75,), (resident,)), np.linspace(0, 0.5, 6)
    fast, general = invasion.settled(system), invasion.slowly(system)
    assert fast.kind == general.kind
    np.testing.assert_allclose(fast.fitness(mutants), general.fitness(mutants), atol=3e-5)
    assert np.isfinite(fast.fitness(mutants)).all()


def test_a_mutant_feels_the_mixture_of_a_sliding_resident(run):
    # Harvest holds the residents at 0.5 for the share of time 0.5/(1 + x).
    text = "trait x in 0..1 for n; N = sum(n_j); n' = n*(1 - N - (1 + x if N > 0.5 else 0))"
    found = run("pip", text, resident=0.5, mutant=0.2).summary
    assert found["invasion_exponent"] == pytest.approx(0.5 - 1.2 * 0.5 / 1.5)


def test_residents_that_cannot_live_or_never_settle_are_marked(run):
    text = "trait x in 0..2 for n; n' = n*(1 - x - sum(n_j))"
    assert run("pip", text, resident=1.5).summary["invasion_exponent"] is None
    growing = run("pip", "trait x in 0..1 for n; n' = n*(1 + x)")
    verdict = growing._setting.view.verdict(growing._setting.used, growing._data)
    assert "grow without bound" in verdict.warning


@pytest.mark.parametrize(
    ("view", "preset", "says"),
    [("evolution", "snowdrift", "needs equations"), ("pip", "ricker", "trait x in 0..1 for n")],
)
def test_a_view_says_what_the_model_lacks(view, preset, says):
    with pytest.raises(sinkevo.InputError, match=says):
        sinkevo.run("own-model", view, preset)


@pytest.mark.parametrize(
    "model",
    [
        "n' = cos(p) - n\np' = 1",
        "n' = -1e9*(n - cos(p))\np' = 1",
        "next n = 3.2*n*(1 - n)\nnext c = c + n\nn(0) = 0.3",
    ],
)
def test_a_clock_or_a_running_total_beside_a_cycle_is_unbounded(model):
    assert sinkevo.run("own-model", "phase", model=model).summary["attractor"] == "unbounded"
