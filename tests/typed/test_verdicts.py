"""Models of the kinds that tempt a solver into a false verdict, against closed forms."""

import math

import numpy as np
import pytest

from sinkevo.models.typed.invasion import Invasion
from sinkevo.models.typed.system import System

PI = math.pi
UNBOUNDED, IRREGULAR = {"attractor": "unbounded"}, {"attractor": "irregular"}
PREDATORS = "n' = n*(1 - n/k) - n*p/(n + 1); p' = p*(2*n/(n + 1) - 1); n(0) = 0.5; k = "
DUFFING = "x' = v; v' = x - x^3 - 0.3*v + 0.29*cos(1.2*t); v(0) = 0"
DELAYED = "next x = r*x*(1 - y); next y = x; x(0) = 0.3; y(0) = 0.2; r = "
ALLEE = "n' = n*(n/20 - 1)*(1 - n/100)"
BRIEF = math.acos(0.9999) / PI  # The share of the year in which a sine is above that.


def rest(*state):
    return {"attractor": "equilibrium", "low": list(state), "high": list(state)}


def cycle(period, **more):
    return {"attractor": "cycle", "period": period, **more}


def said(result):
    verdict = result._setting.view.verdict(result._setting.used, result._data)
    return f"{verdict.sentence} {verdict.warning}"


def check(result, wanted):
    for key, value in wanted.items():
        if key == "says":
            assert value in said(result)
        elif np.asarray(value).dtype.kind in "UOb" or value == []:
            assert result.summary[key] == value, key
        else:
            assert np.shape(result.summary[key]) == np.shape(value), key
            np.testing.assert_allclose(result.summary[key], value, 3e-4, 1e-7, err_msg=key)


ENDS = [
    # Seasons
    ("n' = n*(1 + sin(t)^2 - n)", cycle(PI)),
    ("n' = 1 + cos(2*t) + cos(3*t) - n", cycle(2 * PI)),
    ("n' = (sin(2*pi*t) > 0.9999) - n", cycle(1, high=[math.expm1(-BRIEF) / math.expm1(-1)])),
    ("n' = n*(sin(t) - 0.01 - n)", rest(0)),
    ("n' = n*(1 + a*sin(sqrt(2)*t) + sin(t) - n); a = 0", cycle(2 * PI)),
    ("x' = v; v' = cos(t) - x - 0.0001*v", cycle(2 * PI, high=[1e4, 1e4])),
    ("x' = v; v' = sin(3*t) - 9*x", UNBOUNDED),
    (DUFFING, cycle(4 * 2 * PI / 1.2, says="Other starts lead to a different cycle")),
    ("next n = n*exp(0.2*(1 - n/(10 + 3*sin(2*pi*t/365.25))))", cycle(1461)),
    ("next n = n*exp(0.2*(1 - n/(10 + 3*sin(t))))", IRREGULAR | {"says": "never fall in step"}),
    ("next n = n*(2 + 0.5*(-1)^t)/(1 + n)", cycle(2)),
    ("next n = n*exp(2.2*(1 - n) + 0.01*sin(2*pi*t/7))", cycle(14)),
    ("n' = 1e-5*n*(1 + 0.5*sin(2*pi*t) - n); n(0) = 0.01", cycle(1)),
    ("n' = (0.001 + sin(t))*(2 - n)", rest(2)),
    # Timed changes
    ("x' = v; v' = (1 - x^2)*v - x + sin(t)*(t < 30)", cycle(6.663286859)),
    (ALLEE + " - 9*n*exp(-((t - 700)/0.3)^2); n(0) = 100", rest(0)),
    ("n' = n*(1 - n/(7 + 3*tanh((t - 50000)/10)))", rest(10)),
    ("n' = n*(1 - n/(2 + 5*t/(100 + t)))", rest(7)),
    ("next n = 2*n/(1 + n) + 3*(t == 5000); n(0) = 0", rest(1)),
    ("next n = n*exp(r*(1 - n)); r = 2.2 if t > 900 else 1; n(0) = 0.3", cycle(2)),
    ("n' = n*(1 - n) - (0.4 if n > 0.6 else 0)*(t > 30); n(0) = 0.1", rest(0.6)),
    ("n' = t*sin(t) - n", {"attractor": None, "says": "never stop changing"}),
    # Slow approaches
    ("n' = 1/(1 + t)", UNBOUNDED),
    ("n' = 1/(1 + t)^2", rest(2)),
    ("n' = -n^3", rest(0)),
    ("next n = R*n/(1 + (R - 1)*n/50); R = 1.000000001", rest(50)),
    ("next n = n + 1/n", UNBOUNDED),
    ("next x = 0.999999*(0.6*x - 0.8*y); next y = 0.999999*(0.8*x + 0.6*y)", rest(0, 0)),
    ("x' = v; v' = 0.00001*(1 - x^2)*v - x; x(0) = 0.1; v(0) = 0", cycle(2 * PI, high=[2, 2])),
    (PREDATORS + "2.9999", rest(1, 2 - 2 / 2.9999)),
    ("next q = q*(1 - s*q)/(1 - s*q^2); s = 0.001; q(0) = 0.5", rest(0)),
    # Units
    ("n' = n*(1 - n); k = 1e6; n(0) = 0.3", {"equilibria": [[0], [1]]}),
    ("n' = n*(n/2 - 1)*(1 - n/1e10)", {"equilibria": [[0], [2], [1e10]]}),
    ("x' = y - x; y' = 1e-13*y*(1 - y); y(0) = 0.1", rest(1, 1)),
    ("n' = 0.001 - n; n(0) = 1e12", rest(0.001)),
    (
        "a' = 1e6*(b - a) + 1e-5*a*(1 - a); b' = 1e6*(a - b); a(0) = 0.1 in 0..2",
        {"equilibrium_class": ["saddle", "stable node"]},
    ),
    # Conserved totals
    (
        "N' = 0.3*P - N*P; P' = 0.5*(N*P - 0.3*P); P(0) = 0.1",
        {
            "equilibria": [[0.3, 0.45], [1.2, 0]],
            "equilibrium_class": ["stable node", "unstable node"],
        },
    ),
    # Names
    (PREDATORS + "3", rest(1, 4 / 3) | {"equilibrium_class": ["saddle", "stable focus", "saddle"]}),
    ("x' = y; y' = y^3 - x; x(0) = 0.01; y(0) = 0", {"equilibrium_class": ["unstable focus"]}),
    (DELAYED + "2.1", IRREGULAR | {"says": "quasi-periodic"}),
    ("next x = 2*min(x, 1 - x); x(0) = 0.2137", {"lyapunov": math.log(2), "says": "chaotic"}),
    ("next x = 4*x*(1 - x); x(0) = 0.5", rest(0) | {"says": "unstable"}),
    ("next x = 3.5699*x*(1 - x); x(0) = 0.5", cycle(128)),
    ("n' = n*(1 - n/10) - 3; n(0) = 10", UNBOUNDED | {"says": "n reaches 0 at time 10.3"}),
    (ALLEE + "; n(0) = 30", rest(100) | {"other_attractors": ["equilibrium"]}),
    (PREDATORS + "4", {"other_attractors": []}),
]


@pytest.mark.slow
@pytest.mark.parametrize(("text", "wanted"), ENDS, ids=lambda value: str(value)[:30])
def test_where_a_model_ends(run, text, wanted):
    check(run("phase", text), wanted)


def points(values, *kinds, **more):
    return {"bifurcations": values, "bifurcation_kind": list(kinds), **more}


SWEEPS = [
    (
        "N' = 0.3*P - N*P; P' = e*(N*P - 0.3*P); e = 0.5 in 0.1..1; N(0) = 0.1; P(0) = 0.1",
        points([0.5], "transcritical"),
    ),
    (
        "x' = m*x - y + x*R*(1 - R); y' = x + m*y + y*R*(1 - R); R = x^2 + y^2; m = 0 in -0.5..0.4",
        points([0], "hopf", bifurcation_onset=["subcritical"], says="abruptly")
        | {"cycle_bifurcations": [-0.25], "cycle_bifurcation_kind": ["fold"]},
    ),
    (
        "next x = r*x*(1 - x); r = 3 in 2.5..3.55; x(0) = 0.2",
        points([3], "flip", bifurcation_onset=["supercritical"])
        | {"cycle_bifurcations": [1 + math.sqrt(6), 3.54409]},
    ),
    ("x' = tanh(b*x) - x; b = 1 in 0.2..3", points([1], "pitchfork")),
    ("n' = n*(1 - n/1e6)*(r + n/5); r = 1 in -1..2; n(0) = 1e5", points([0], "transcritical")),
    (PREDATORS + "1.2", points([1], "transcritical", says="a Hopf point at 3: widen it")),
    ("n' = n*(1 - n/10) - h; h = 3 in 2.6..4; n(0) = 10", points([], says="the model collapses")),
]


@pytest.mark.slow
@pytest.mark.parametrize(("text", "wanted"), SWEEPS, ids=lambda value: str(value)[:30])
def test_what_a_sweep_finds(run, text, wanted):
    check(result := run("sweep", text), wanted)
    assert result.figure().data


STRATEGIES = [
    ("0..1 for n; n' = n*(1 - x*log(x) - sum(n_j))", 1 / math.e, "ess"),
    ("0..1; H(z) = -z*log(z) - (1 - z)*log(1 - z); fitness(y, x) = H(y) - H(x)", 0.5, "ess"),
    ("0..3 for n; n' = n*(4 - x^2 - sum(n_j*(1 - 500*(x - x_j))))", 1.998001, "ess"),
    ("0.0001..10000 for n; n' = n*(1000 - log(x/0.003)^2 - sum(n_j))", 0.003, "ess"),
    ("0.1..4 for n; n' = n*(1e-5 - (x - 1.01)^2 - sum(n_j))", 1.01, "ess"),
    ("-100..130 for n; n' = n*(1 - sum(exp(-10*(x - x_j)^2)*n_j)*(1 + (x - 3)^2))", 3, "branching"),
    ("0..1 for n; n' = n*(min(3*x, 1.5 - x) - sum(n_j))", 0.375, "ess"),
    ("0..3 for n; n' = n*(5 - (x - (2 if t > 5000 else 1))^2 - sum(n_j))", 2, "ess"),
    ("0..2 for n; n' = n*(3 - (x - (1.5 if sin(t) > 0.5 else 0.3))^2 - sum(n_j))", 0.7, "ess"),
    ("-1..1 for n; next n = n*exp(3*(1 - (x - 0.2)^2 - sum(n_j))); n(0) = 0.3", 0.2, "ess"),
]


@pytest.mark.slow
@pytest.mark.parametrize(("text", "trait", "kind"), STRATEGIES, ids=lambda value: str(value)[:30])
def test_the_one_singular_strategy(run, text, trait, kind):
    check(run("pip", f"trait x in {text}"), {"singular": [trait], "singular_class": [kind]})


def test_a_jump_in_selection_is_no_singular_strategy(run):
    result = run("pip", "trait x in 0..1; fitness(y, x) = (y - x)*(1 if x < 0.613 else -1)")
    check(result, {"singular": [], "says": "selection leads back"})


def test_a_pair_that_a_distant_mutant_invades_does_not_stay(run):
    text = "1 - x^2/4 + 3*exp(-200*(x - 1.8)^2) - sum(exp(-(x - x_j)^2/2)*n_j)"
    result = run("coexistence", f"trait x in -2..2 for n; n' = n*({text})")
    assert (result.summary["pair_class"][0], result.summary["pair_invaded"][0]) == ("stable", True)
    assert "a very different mutant can invade" in said(result)


def test_pairs_claim_nothing_of_types_that_could_not_be_settled(run):
    result = run("coexistence", "trait x in 0..1 for n; n' = n*(1 + x)")
    check(result, {"says": "whether there is one could not be settled"})


def test_evolution_copes_with_a_stiff_model(run):
    text = "trait x in 0..2 for n; R' = 1e7*(1 - R - R*sum(x_j*n_j)); n' = n*(4*x*R - 0.25 - x^2)"
    assert run("evolution", text).summary["end_traits"] == pytest.approx([0.5], abs=0.01)


PLANAR = [
    ("{u}*(1 - {u}/4) - {u}*{v}/(1 + {u})", "{v}*(2*{u}/(1 + {u}) - 1)"),
    ("{u}*(3 - {u} - 2*{v})", "{v}*(2 - {u} - {v})"),
    ("{u}*({u}/0.2 - 1)*(1 - {u}/3) - {u}*{v}", "{v}*({u} - 2)"),
    ("1 - 3.5*{u} + {u}^2*{v}", "2.5*{u} - {u}^2*{v}"),
    ("0.1 - 2*{u}*{v} - 0.1*{u}", "2*{u}*{v} - 0.5*{v}"),
]


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(15))
def test_units_order_and_a_redundant_variable_change_no_verdict(run, seed):
    luck, rates = np.random.default_rng(seed), PLANAR[seed % len(PLANAR)]
    a, b, pace = (10 ** luck.uniform(-8, 8, 3)).tolist()
    du, dv = (rate.format(u="u", v="v") for rate in rates)
    plain = run("phase", f"u' = {du}; v' = {dv}; u(0) = 1.5; v(0) = 0.4").summary
    du, dv = (rate.format(u=f"(u/{a})", v=f"(v/{b})") for rate in rates)
    lines = [f"u' = {a * pace}*({du})", f"v' = {b * pace}*({dv})"]
    lines += [f"w' = {pace}*({du} + 2*({dv})); w(0) = 2.3"] * (seed % 3 == 0)
    text = "; ".join(luck.permutation(lines))
    other = run("phase", f"{text}; u(0) = {1.5 * a}; v(0) = {0.4 * b}; unused = {a}").summary
    columns = [other["variables"].index(name) for name in "uv"]

    def restored(states):
        return np.array(states)[..., columns] / (a, b)

    assert other["attractor"] == plain["attractor"]
    assert pace * (other["period"] or 0) == pytest.approx(plain["period"] or 0, rel=1e-6)
    np.testing.assert_allclose(restored(other["high"]), plain["high"], 1e-4, 1e-9)
    states = restored(other["equilibria"])
    order = np.lexsort(states.round(6).T[::-1])
    np.testing.assert_allclose(states[order], plain["equilibria"], 1e-7, 1e-9)
    assert [other["equilibrium_class"][i] for i in order] == plain["equilibrium_class"]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("equations", "growth"),
    [
        ("A' = A*(1 - sum(A_j)) - m*A; B' = B*(0.5 - sum(B_j)) + m*A", 0.5),
        ("A' = A*(1 - sum(A_j) + w/2) - m*A; B' = B*(0.5 - sum(B_j)) + m*A; w ~ white", 0.5),
        ("next A = (1 - m)*2*A/(1 + sum(A_j)); next B = 1.5*B/(1 + sum(B_j)) + m*A", math.log(1.5)),
    ],
)
def test_a_mover_invades_a_habitat_that_the_residents_never_reach(equations, growth):
    text = f"trait m in 0..1 for A, B; {equations}; A(0) = 1; B(0) = 0"
    model = Invasion(System(text.replace("; ", "\n"), ()))
    assert model.fitness(0.0, np.array([0, 0.2])) == pytest.approx([0, growth], rel=0.01)
