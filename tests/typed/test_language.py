"""What the language accepts, and what it says of the rest."""

import math
import random
import re

import numpy as np
import pytest

from sinkevo import InputError
from sinkevo.analysis.equilibria import differences
from sinkevo.models.typed import syntax
from sinkevo.models.typed.equations import read
from sinkevo.models.typed.field import Field
from sinkevo.models.typed.machine import execute
from sinkevo.models.typed.system import System
from sinkevo.models.typed.tokens import ModelError
from sinkevo.scenarios.own_model import PRESETS
from sinkevo.web.typeset import equations

TRAIT = "trait x in 0..1 for n; "
TWO = TRAIT + "trait y in 0..1 for p; "
DOUBLING = "; ".join(f"f{i}(z) = f{i - 1}(z) + f{i - 1}(2*z)" for i in range(1, 40))


def rates(text, *state, traits=()):
    text = text.replace("; ", "\n")
    values = tuple(one.value for one in read(text).parameters)
    return Field(System(text, values, traits))(np.array(state, float)[:, None])[:, 0].tolist()


@pytest.mark.parametrize(
    ("text", "place", "mend"),
    [
        ("N' = rK - N; r = 1; K = 2", (1, 6), "Did you mean r*K?"),
        ("n' = n 2", (1, 8), "Put * before 2"),
        ("n' = k(n); k = 1", (1, 6), "k*(...) for a product"),
        ("n' = n*(1 - n/k); K = 1", (1, 15), "Did you mean K?"),
        ("n' = e*e^n", (1, 6), "exp(x)"),
        ("n' = n*(1 - n", (1, 8), "never closed"),
        ("n' = n)", (1, 7), "never opened"),
        ("n' = n*", (1, 8), "ends too soon"),
        ("n' = -k*n; k = 0,5", (2, 5), "0.5"),
        ("n' = -k*n; k = 1 in 2..0", (2, 10), "lower end first"),
        ("n' = -k*n; k = 1/0", (2, 5), "division by zero"),
        ("n' = -n; n = 2*n", (2, 1), "n(0) ="),
        ("n' = -n; m(0) = 5", (2, 1), "has no equation"),
        ("n' = -n; n(0) = n", (2, 8), "only numbers and parameters"),
        ("n' = -n; next p = p", (2, 6), "all ODEs or all maps"),
        ("n'' = -n", (1, 3), "two equations"),
        ("n(t+1) = n(t - 1)", (1, 10), "next n_old = n"),
        ("n' = 1 if n else 0", (1, 11), "needs a comparison"),
        ("n' = 1 if 0 < n < 1 else 0", (1, 17), "one thing at a time"),
        ("n' = n*w^2; w ~ white", (1, 8), "linear in white noise"),
        ("n' = n*exp(w); w ~ white", (1, 12), "linear in white noise"),
        ("n' = n*v*w; v ~ white; w ~ white", (1, 10), "linear in white noise"),
        ("next n = n*w; w ~ white", (2, 5), "normal(0, 1)"),
        ("n' = n*e; e ~ normal(0, 1)", (2, 5), "e ~ white"),
        ("next n = n*e; e ~ bernoulli(p); p = 1.5", (2, 5), "from 0 to 1"),
        ("next n = n*e; e ~ normal(1, -1)", (2, 5), "0 or more"),
        ("next n = n*e; e ~ uniform(1)", (2, 5), "uniform(low, high)"),
        ("next n = n*e; e ~ bernouli(0.5)", (2, 5), "Did you mean bernoulli?"),
        ("next n = n*normal(1, 2)", (1, 12), "a line of its own"),
        ("next n = n*e; e ~ normal(e, 1)", (2, 1), "defined by itself"),
        ("n' = -n; every 1e-6: n = n/2", (2, 7), "at most 100,000"),
        ("n' = -n; every 0: n = n/2", (2, 7), "above 0"),
        ("n' = -n; every n: n = n/2", (2, 7), "only numbers and parameters"),
        ("n' = -n; every 2 n = n/2", (2, 1), "needs a colon"),
        ("n' = -n; at 5: n = n/2", (2, 4), "at t = 50"),
        ("n' = -n; at t = 5: m = 1", (2, 11), "has no equation"),
        (TRAIT + "n' = -n; every 1: n = n + 1", (3, 14), "its own numbers once"),
        (TRAIT + "trait y in 0..1 for n; n' = -n", (2, 7), "one trait can evolve in a species"),
        (TWO + "n' = -n*sum(n_j*p_j); p' = -p", (3, 9), "a sum for each"),
        (TWO + "n' = -n*p; p' = -p", (3, 9), "sum(p_j)"),
        ("n' = min(n)", (1, 6), "takes 2 values"),
        ("n' = f(n); f(z) = f(z)", (2, 1), "defined by itself"),
        ("n' = -n; a = b; b = a", (2, 1), "defined by itself, through b"),
        ("n' = sum(n)", (1, 6), "trait x in 0..1 for n"),
        (TRAIT + "n' = n*(1 - n/x)", (2, 13), "sum(n_j)"),
        (TRAIT + "n' = 1 - n", (2, 10), "its own numbers once"),
        (TRAIT + "n' = n*(1 - n_j)", (2, 13), "inside a sum"),
        (TRAIT + "n' = n*(1 - sum(x))", (2, 13), "with _j"),
        (TRAIT + "n' = -n; p' = n", (3, 6), "sum(n_j)"),
        ("trait x in 0..1; n' = -n", (1, 7), "for n"),
        ("fitness(y, x) = y - x", (1, 1), "trait x in 0..1"),
        ("# nothing", (1, 1), "no equation yet"),
        ("n' = -theme*n; theme = 1", (2, 1), "Call yours theme1"),
        ("n' = __import__('os')", (1, 6), "starts with a letter"),
        ("n' = n.real", (1, 6), "not defined"),
        ("n' = lambda: 1", (1, 12), "no meaning here"),
        ("n' = -n #" + "x" * 4000, (1, 4001), "at most 4,000 characters"),
        ("; ".join(f"n{i}' = 0" for i in range(13)), (13, 1), "at most 12 variables"),
        ("n' = 0; " + "; ".join(f"k{i} = 1" for i in range(31)), (32, 1), "at most 30 parameters"),
        ("n' = " + "(" * 1900 + "n" + ")" * 1900, (1, 37), "more than 30 deep"),
        ("n' = " + "-" * 3900 + "n", (1, 37), "more than 30 deep"),
        (f"n' = f39(n); f0(z) = z; {DOUBLING}", (1, 1), "more than 2,000 parts"),
        (
            "n' = a200; a0 = n; " + "; ".join(f"a{i + 1} = a{i}" for i in range(200)),
            (1, 1),
            "more than 100 deep",
        ),
        ("n' = 1/(n - 1)", (1, 1), "no value at the start"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_a_fault_has_its_place_and_its_mend(run, text, place, mend):
    with pytest.raises(InputError, match=re.escape(mend)) as refusal:
        run("phase", text)
    assert "line {}, column {}:".format(*place) in str(refusal.value)
    assert refusal.value._fields[0] == "model"


def test_text_from_a_word_processor_means_the_same():
    pasted = "\ufeffN₁′\xa0=\xa0α·N₁ × (1 − N₁²/𝐾) + N₁⁻¹ ÷ π\r\nα = 2 in 1…3\r\n𝐾 = 5"
    assert rates(pasted, 3) == rates("N1' = a*N1*(1 - N1^2/K) + N1**-1/pi; a = 2; K = 5", 3)
    assert rates("dn/dt = -n", 2) == [-2]
    assert rates("n(t+1) = 3*n(t)", 2) == rates("next n = 3*n", 2) == [6]


def test_sums_run_over_the_morphs_present():
    text = "trait x in 0..9 for n; n' = n*sum(x*n_j/(x + x_j)*sum(n_j)); p' = sum(x_j) - p"
    x, n = np.array([1.0, 2.0, 4.0]), np.array([3.0, 5.0, 7.0])
    wanted = n * (x[:, None] * n / (x[:, None] + x)).sum(axis=1) * n.sum()
    assert rates(text, *n, 2, traits=tuple(x)) == pytest.approx([*wanted, 5])


def expression(luck, depth):
    """Text that Python reads the same way, once ^ is **."""
    if depth == 0 or luck.random() < 0.15:
        return luck.choice(["n", "p", "k", "pi", "2.0", "0.5", "1.0", "3e-1", "0.0"])
    a, b, c, d = (expression(luck, depth - 1) for _ in range(4))
    return luck.choice(
        [
            *(f"{a} {sign} {b}" for sign in "+-*/"),
            *(f"({a} {sign} {b})" for sign in "+-*/"),
            f"-{a}",
            f"({a})^{luck.choice(['2.0', '-1.0', '3.0', '1.0', f'({b})'])}",
            f"{luck.choice(['exp', 'log', 'sqrt', 'sin', 'cos', 'tanh', 'abs', 'f'])}({a})",
            f"{luck.choice(['min', 'max'])}({a}, {b})",
            f"({a} if {b} {luck.choice(syntax.COMPARISONS)} {c} else {d})",
            f"({a} if {b} < {c} {luck.choice(['and', 'or', 'and not'])} {c} > {d} else {d})",
            f"({a} {luck.choice(['and', 'or'])} {b})",
            luck.choice([f"floor({a})", f"mod({a}, {b})"]),
        ]
    )


@pytest.mark.slow
def test_random_equations_agree_with_python_and_with_differences():
    luck, compared = random.Random(16), 0
    for _ in range(600):
        body, (n, p) = expression(luck, luck.randint(1, 4)), (luck.uniform(0.1, 2) for _ in "np")
        names = vars(math) | {"n": n, "p": p, "k": 0.7, "f": lambda z: z / (1 + z**2)}
        names["mod"] = lambda x, y: x % y
        text = f"next n = {body}\nnext p = p\nk = 0.7\nf(z) = z/(1 + z^2)"
        field, state = Field(System(text, (0.7,))), np.array([[n], [p]])
        got = field(state)[0, 0]
        try:
            wanted = float(eval(body.replace("^", "**"), names))
        except (ArithmeticError, ValueError, TypeError):
            continue
        if math.isnan(got):  # Python went by way of a complex number.
            assert "abs(" in body or "==" in body or "!=" in body, body
            continue
        assert got == pytest.approx(wanted, rel=1e-9, abs=1e-12), body
        compared += 1
        with np.errstate(all="ignore"):
            exact, rough = field.pieces[0].jacobians(state), differences(field, state)
        if np.abs(rough).max() < 1e3 and abs(got) < 1e3 and np.isfinite(exact).all():
            assert exact == pytest.approx(rough, rel=1e-4, abs=1e-5), body
    assert compared > 400


def test_random_equations_mean_the_same_in_logarithms():
    luck, logged = random.Random(3), 0
    for _ in range(200):
        a, b, c = (expression(luck, 2) for _ in range(3))
        text = f"n' = ({a})*n - n^3*({b}) + (n if p > 1 else 0)/({c})\np' = 1\nk = 0.7\nf(z) = z^2"
        system = System(text, (0.7,))
        roots = (system.model.equations[0], False), (system.model.rates[0], False)
        program, cells = system.load(roots)
        cells[:2], cells[program.side] = (0.3, 1.6), 1
        execute(program.code, cells)
        whole, per_head = cells[program.results]
        if math.isfinite(whole):
            logged += system.model.logged[0]
            assert 0.3 * per_head == pytest.approx(whole, rel=1e-9, abs=1e-12), text
    assert logged > 100


@pytest.mark.slow
def test_mangled_text_is_read_or_refused_at_a_place_within_it():
    luck, outcomes = random.Random(1), set()
    noise = [*"()+-*/^=<>,.'#_ \n0e\0é²∞$", "if", "else", " in ", "..", "sum", "_j", "t", "1e999"]
    noise += [*"~:;", "every ", "at t = ", " and ", "not ", "white"]
    for _ in range(1500):
        text = list(luck.choice(PRESETS).values["model"])
        for _ in range(luck.randint(1, 3)):
            at = luck.randrange(len(text) + 1)
            text[at : at + luck.choice([0, 1, 4])] = luck.choices(noise, k=luck.randint(0, 2))
        text, place = "".join(text), None
        try:
            assert equations(read(text))
        except ModelError as error:
            place, message = error.place, str(error)
        outcomes.add(place is None)
        if place:
            assert 1 <= place.column <= len(text.split("\n")[place.line - 1]) + 1, text
            assert message.isprintable(), message
    assert outcomes == {True, False}
