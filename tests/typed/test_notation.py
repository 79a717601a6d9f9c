"""Models as textbooks, R and XPPAUT write them; hints that are right when followed; warnings."""

import re

import pytest

from sinkevo.models.typed.doubts import doubts
from sinkevo.models.typed.equations import read
from sinkevo.models.typed.graph import Op
from sinkevo.models.typed.tokens import ModelError, edited
from sinkevo.scenarios.own_model import PRESETS

LOGISTIC = "N' = r*N*(1 - N/K)\nr = 0.3\nK = 70"
VALUES = "\nr = 0.3\nK = 70"
RICKER = "next N = N*exp(r*(1 - N/K))" + VALUES
HUNT = "V' = r*V - a*V*P\nP' = b*a*V*P - m*P\nr = 2\na = 0.1\nb = 0.4\nm = 3\nV(0) = 9\nP(0) = 4"
HUNT_VALUES = HUNT[HUNT.index("\nr =") :]
DESOLVE = """library(deSolve)
hunt <- function(time, state, pars) {
  with(as.list(c(state, pars)), {
    dV <- r * V -
      a * V * P  # voles
    dP <- b * a * V * P - m * P
    return(list(c(dV, dP)))
  })
}
pars <- c(r = 2, a = 0.1,  # per year
          b = 0.4, m = 3)
state <- c(V = 9, P = 4)
times <- seq(0, 50, by = 0.1)
out <- as.data.frame(ode(y = state, times = times, func = hunt,
                         parms = pars, method = "lsoda"))
matplot(out$time, out[, -1], type = "l", ylab = "Numbers (all)")"""
UNPACKED = """hunt = function(t, y, p)
{
  V = y[1]; P = y[2]
  r = p["r"]
  a <- p$a
  dV.dt = r*V - a*V*P
  dP.dt = p$b*a*V*P - m*P
  list(c(dV.dt, dP.dt))
}
out = ode(y = c(V = 9, P = 4), 0:50, hunt, list(r = 2, a = 0.1, b = 0.4, m = 3))"""
LOOP = """r <- 0.3; K <- 70
N <- numeric(50)
N[1] <- 5
for (i in 2:50) {
  N[i] <- N[i-1] * exp(r * (1 - N[i-1]/K))
}
plot(N)"""
XPP = """# voles and weasels
dV/dt=R*v-a*v*p
P'=b*A*v*p-\\
 m*p
param r=2, a=.1 b=0.4
p m=3
aux both=v+p
init v=9,p=4
@ total=50, xp=v
done
Notes: 100% mine"""


def meaning(text):
    """Its kind, and its equations and starts written out in full, with the parameters' values."""
    model = read(text)

    def written(step):
        op, inputs, value, _ = model.graph.steps[step]
        if op is Op.PARAMETER:
            return model.parameters[int(value)].value
        return value if op is Op.NUMBER else (op.name, value, *map(written, inputs))

    return model.discrete, [written(step) for step in (*model.equations, *model.starts)]


def short(value):
    return str(value)[:28]


@pytest.mark.parametrize(
    ("written", "plain"),
    [
        ("dN/dt = r N (1 - N/K), where r = 0.3 and K = 70.", LOGISTIC),
        ("dN(t)/dt = r·N(t)[1 − N(t)/K]; r := 0.3; K = 70;", LOGISTIC),
        ("d/dt N = r*N(1 - N/K)\nr = 0.3 in [0, 1], K = 7 x 10^1", LOGISTIC),
        ("d N / d t = r*N*\n  (1 - N/K)" + VALUES, LOGISTIC),
        ("Ṅ = r*N*(1 - N/K)" + VALUES, LOGISTIC),
        ("dNdt <- r.max*N*(1 - N/K_{max})\nr.max <- 0.3\nK_max ← 70", LOGISTIC),
        (LOGISTIC + "\nN = K/2", LOGISTIC + "\nN(0) = K/2"),
        (LOGISTIC + "\nN(t=0) = 12 500", LOGISTIC + "\nN(0) = 12500"),
        ("n' = 2n(1 - n)^2 - 3 n^2 ln(n)", "n' = 2*n*(1 - n)^2 - 3*n^2*log(n)"),
        ("n' = (1 - n)(2 - n) + √(n) e^-n", "n' = (1 - n)*(2 - n) + sqrt(n)*exp(-n)"),
        ("n' = r(t)*n\nr = sin(t)", "n' = sin(t)*n"),
        ("n' = ifelse(n<-1, 2, heav(n))", "n' = 2 if n < -1 else n >= 0"),
        ("n' = if(n>1)then(2)else(3)", "n' = 2 if n > 1 else 3"),
        ("N_{t+1} = N_t e^{r(1 - N_t/K)}" + VALUES, RICKER),
        ("N_(t+1) = N_t*exp(r*(1 - N_t/K))" + VALUES, RICKER),
        ("Nₜ₊₁ = Nₜ exp[r(1 − Nₜ/K)]\nN₀ = 5" + VALUES, RICKER + "\nN(0) = 5"),
        ("Nt+1 = Nt*exp(r*(1 - Nt/K))" + VALUES, RICKER),
        ("N_t = N_{t-1}*exp(r*(1 - N_{t-1}/K))" + VALUES, RICKER),
        ("N_{1,t+1} = N_{1,t}/1.000.000 + 1'000", "next n = n/1000000 + 1000"),
        ("x(k+1) = x(k)/2 + k", "next x = x/2 + t"),
        ("x(k) = x(k-1)/2 + k", "next x = x/2 + (t + 1)"),
        ("a(t+1) = a(t)/2\nb(t+1) = b - a(t+1)", "next a = a/2\nnext b = b - a/2"),
        ("a(t) = a(t-1)/2\nb(t) = a(t)", "next a = a/2\nnext b = a/2"),
        ("a' = -a\nb' = da/dt*b - a'", "a' = -a\nb' = -a*b - -a"),
        ("dS <- -S*I\ndI <- -dS - I\ndR <- I", "S' = -S*I\nI' = -(-S*I) - I\nR' = I"),
        ("V' = r*V - a*V*P\ndP = b*a*V*P - m*P" + HUNT_VALUES, HUNT),
        (DESOLVE, HUNT),
        (UNPACKED, HUNT),
        (LOOP, RICKER + "\nN(0) = 5"),
        ("f <- function(z) z/(1 + z)\ndn <- f(n)\nn <- 2", "n' = n/(1 + n)\nn(0) = 2"),
        (XPP, HUNT),
        ("n'=n*EXP(r*(1-n/k))\npar r=0.3,k=70\nn(0)=5\n@ meth=discrete", RICKER + "\nN(0) = 5"),
    ],
    ids=short,
)
def test_another_notation_means_the_same(written, plain):
    assert meaning(written) == meaning(plain)
    assert [one.message for one in doubts(written, {})] == [
        one.message for one in doubts(plain, {})
    ]


@pytest.mark.parametrize(
    ("written", "says", "meant"),
    [
        ("n' = -k*n\nk = 0,25", "0.25", "n' = -0.25*n"),
        ("n' = exp(-0,5*n)", "0.5", "n' = exp(-0.5*n)"),
        ("n' = k - n\nk = 1,200,000", "1200000", "n' = 1200000 - n"),
        ("n' = -n/rK" + VALUES, "(r*K)", "n' = -n/(0.3*70)"),
        ("n' = -r.n" + VALUES, "r*n", "n' = -0.3*n"),
        ("n' = -k*n\nk = 0.5 per year", "#", "n' = -0.5*n"),
        ("n' = -k*n\nk = 0.5/day", "#", "n' = -0.5*n"),
        ("Δn = -n/2 + 1  # voles", "next n = n + (", "next n = n + (-n/2 + 1)"),
        ("n_new <- n/2\nn <- 5", "next n", "next n = n/2\nn(0) = 5"),
        ("Simple decay\nn' = -n", "#", "n' = -n"),
        ("n(t+1) = n(t)/n(t-1)", "next n_old = n", "next m = n\nnext n = n/m"),
    ],
    ids=short,
)
def test_a_mend_is_what_its_message_says_and_gives_the_model_meant(written, says, meant):
    with pytest.raises(ModelError, match=re.escape(says)) as refusal:
        read(written)
    mended = edited(written, refusal.value.mend)
    assert says in mended
    assert f"mended:{mended}" in refusal.value._fields
    assert meaning(mended) == meaning(meant)


@pytest.mark.parametrize(
    ("written", "loose", "meant"),
    [
        ("n' = n/2K" + VALUES, "/2K", ["n' = n/(2*70)", "n' = n/2*70"]),
        ("n' = r/(1 + n) n" + VALUES, "/(1 + n) n", ["n' = 0.3/((1+n)*n)", "n' = 0.3/(1+n)*n"]),
        ("n' = e^-rt" + VALUES, "^-rt", ["n' = exp(-0.3*t)", "n' = exp(-0.3)*t"]),
        ("n' = k - n\nk = 7,250", "7,250", ["n' = 7250 - n", "n' = 7.25 - n"]),
    ],
    ids=short,
)
def test_each_of_two_readings_is_offered_rightly(written, loose, meant):
    with pytest.raises(ModelError) as refusal:
        read(written)
    assert not refusal.value.mend
    offers = re.search(r"Write (.+?) (?:if|for) .*, or (.+?) (?:if|for) ", str(refusal.value))
    for offer, plain in zip(offers.groups(), meant, strict=True):
        assert meaning(written.replace(loose, offer)) == meaning(plain)


def test_a_delay_in_an_ode_is_refused_with_advice_that_an_ode_can_follow():
    text = "x' = -x(t - 2)"
    with pytest.raises(ModelError, match="no delays") as refusal:
        read(text)
    name, line = re.search(r"write (\w+) here, and add (.*)\.", str(refusal.value)).groups()
    followed = text.replace("x(t - 2)", name) + "\n" + line
    assert meaning(followed) == meaning("x' = -y\ny' = (x - y)/2")


@pytest.mark.parametrize(
    ("written", "says"),
    [
        ("x'=-delay(x,2)\npar a=1", "no delays"),
        ("x'=-x\nglobal 1 x-1 {x=0}\ndone", "not read"),
        ("dN <- -N\ny0 <- c(3, 4)", "Name each value"),
        (DESOLVE.replace("method =", "events ="), "events"),
        ("f <- function(t, y, p) {\nlist(c(-y))\n}", "Give each rate a line"),
        ("Nt+1 = 2/(Nt+1)", "Nt + 1 for arithmetic"),
        ("n' = f(1,2)\nf(a, b, c) = a", "takes 3 values"),
        ("n' = n*(2 - n)   (2.3)", "equation's number"),
        ("n' = -k*n\nk = 0.5 (0.1-2)", "a remark"),
        ("dn = -n*dt\ndt = 0.1", "Leave dt out"),
        ("N_t = 2*N_t-1", "N(t-1)"),
        ("next a = a(t+1)/2", "Solve for it"),
        ("n' = -h*n\nh = 2 m\nm = 3", "2*m for a product"),
        ("https://example.org/own-model?preset=ricker", "address bar"),
    ],
    ids=short,
)
def test_what_cannot_be_read_is_named(written, says):
    with pytest.raises(ModelError, match=re.escape(says)):
        read(written)


@pytest.mark.parametrize(
    ("written", "says", "meant"),
    [
        (LOGISTIC + "\nN0 = 8", "N(0)", LOGISTIC + "\nN(0) = 8"),
        (LOGISTIC + "\ninit_n = 8", "N(0)", LOGISTIC + "\nN(0) = 8"),
        (
            "s' = -i\ni' = s\ni0 = 2\ns(0) = 9 - i0",
            "i(0) = i0",
            "s' = -i\ni' = s\ns(0) = 9 - z\ni(0) = 2\nz = 2",
        ),
        ("n' = e*e^(-n)\ne = 0.2", "exp", "n' = 0.2*exp(-n)"),
        ("n' = e - e^-n\ne = 0.2", "exp", "n' = 0.2 - exp(-n)"),
        ("n' = e^-r*n" + VALUES, "exp(-r*n)", "n' = exp(-0.3*n)"),
        ("n' = 3 - n^1/2", "^(1/2)", "n' = 3 - n^(1/2)"),
        ("n' = 2 - min(n, 3,000)", "3000", "n' = 2 - min(n, 3000)"),
        ("n' = -max(0,5, n)", "0.5", "n' = -max(0.5, n)"),
        ("n' = n*(1 - n)", "stays", "n' = n*(1 - n)\nn(0) = 0.1"),
        ("p' = p*(1 - p)*q\nq' = -q", "p(0)", "p' = p*(1 - p)*q\nq' = -q\np(0) = 0.1"),
        ("next x = 3*x*(1 - x)", "straight to 0", "next x = 3*x*(1 - x)\nx(0) = 0.1"),
        ("x'=-x\ndone", "XPPAUT", "x' = -x\nx(0) = 0.1"),
        ("v' = -p\ndp = v - p\np = 3", "p'", "v' = -p\np' = v - p\np(0) = 3"),
        ("dV/dt = rV - aVP\ndP/dt = baVP - mP" + HUNT_VALUES, "a*V*P", HUNT),
        ("x_{n+1} = rx_n(1 - x_n)\nr = 2\nx_0 = 0.2", "r*x", "next x = 2*x*(1 - x)\nx(0) = 0.2"),
        ("H_{t+1} = 2H_t e^{-aH_t}\na = 3", "a*H", "next H = 2*H*exp(-3*H)"),
        ("dN/dt = rN(1 - N/K)" + VALUES, "r*N", LOGISTIC),
    ],
    ids=short,
)
def test_a_warning_is_right_when_followed(written, says, meant):
    (doubt,) = doubts(written, {})
    assert says in str(doubt)
    mended = edited(written, doubt.mend)
    assert meaning(mended) == meaning(meant)
    assert doubts(mended, {}) == []


@pytest.mark.parametrize(
    "text",
    [
        *(preset.values["model"] for preset in PRESETS),
        "S' = D*(S0 - S)\nD = 1\nS0 = 4",
        "n' = e^2 - max(0,1 - n)\ne = 0.3",
        "n' = n*(1 - p)\np' = p*(n - 2)",
        "n' = sin(t)*n",
        "n' = -dn*n\ndn = 0.1*n",
    ],
    ids=short,
)
def test_an_ordinary_text_gets_no_warning(text):
    assert [str(one) for one in doubts(text, {})] == []


def test_the_warning_of_a_start_follows_the_sliders():
    assert doubts(LOGISTIC, {}) == []
    assert "stays" in str(*doubts(LOGISTIC, {"K": 1}))


@pytest.mark.parametrize(
    ("text", "meant"),
    [
        ("n' = ln(n) + where\nln(z) = 2*z\nwhere = 3", "n' = 2*n + 3"),
        ("n' = rn*n\nrn = 2\nr = 3", "n' = 2*n"),
        ("next N = N_t*N + N_0\nN_t = 2\nN_0 = 3", "next N = 2*N + 3"),
        ("n' = dn/dt\ndn = 2*n\ndt = 3", "n' = 2*n/3"),
        ("n' = c(n) + then\nc(z) = z<-1\nthen = 2", "n' = (n < -1) + 2"),
        ("n' = p*n\np = 2\nd = 1\ni = 3", "n' = 2*n"),
    ],
    ids=short,
)
def test_a_texts_own_names_win_over_any_notation(text, meant):
    assert meaning(text) == meaning(meant)


def test_another_morphs_variable_is_no_product_where_j_is_a_name():
    text = "trait x in 0..1 for n\nn' = n*(j - sum(x_j*n_j))\nj = 2"
    assert meaning(text) == meaning(text.replace("(j ", "(k ").replace("j =", "k ="))
