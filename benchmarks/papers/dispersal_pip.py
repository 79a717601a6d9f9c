"""The pairwise invasibility plot of figure 1A and its summary, beside SciPy's LSODA.

The baseline takes the same care: log and ratio coordinates, no integration at a stable equilibrium,
each resident seeded from the last, Aitken's extrapolation, and all mutants in one system. It covers
prey with an enemy-free sink. A state is ln N1, N2/N1 and ln P1, then ln N1 and N2/N1 of a rival.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.integrate import odeint, solve_ivp
from scipy.optimize import brentq, root

from benchmarks.timing import Gap, Row, timed, uncached
from sinkevo.models.dispersal.equations import Community
from sinkevo.models.dispersal.equilibria import equilibrium, is_stable
from sinkevo.numerics.arrays import Floats

FIG1A = Community(4.0, 0.5, 0.4, 0.75, 5000.0, 0.1, 0.05, 0.3, 0.1, 0.5)

_TOLERANCE = 2e-8  # Finer than sinkevo's 1e-6, as LSODA needs for exponents good to 2e-5.
_MOST_LAPS = 2000


def _slopes(c: Community, y: Floats, rival: float = 0.0) -> tuple[list[float], float]:
    """The state's slopes, and the prey's growth in the source."""
    ln_N1, z, ln_P1, *other = y.tolist()
    N1 = math.exp(min(ln_N1, 50)) + (math.exp(min(other[0], 50)) if other else 0)
    f = c.a / (1 + c.a * c.h * N1)
    g1 = c.b1 * (1 - N1 / c.K1) - c.d1 - f * math.exp(min(ln_P1, 50))
    gap = c.b2 - c.d2 - g1
    slopes = [g1 + c.m * (z - 1), c.m * (1 - z * z) + gap * z, c.theta * f * N1 - c.delta1]
    if other:
        slopes += [g1 + rival * (other[1] - 1), rival * (1 - other[1] ** 2) + gap * other[1]]
    return slopes, g1


def _go_round(c: Community, y: Floats) -> tuple[Floats, float]:
    """The state and time at the next trough of the predators."""

    def trough(t: float, y: Floats) -> float:
        return _slopes(c, y)[0][2] if t > 0.5 else 1.0

    vars(trough).update(terminal=True, direction=1)
    run = solve_ivp(
        lambda t, y: _slopes(c, y)[0], (0, 1e4), y, "LSODA",
        events=trough, rtol=_TOLERANCE, atol=_TOLERANCE,
    )  # fmt: skip
    return run.y[:, -1], run.t[-1]


def _cycle(c: Community, y: Floats) -> tuple[Floats, float]:
    changes: list[Floats] = []
    for _ in range(_MOST_LAPS):
        after, period = _go_round(c, y)
        change, y = after - y, after
        if np.abs(change).max() < 30 * _TOLERANCE * max(1, abs(y[2])):
            return y, period
        changes.append(change)
        if len(changes) >= 3 and 0 < (ratio := change @ changes[-2] / sum(changes[-2] ** 2)) < 1:
            y, changes = y + change * min(float(ratio / (1 - ratio)), 20), []
    raise RuntimeError("The cycle did not close.")


def _floquet(c: Community, y: Floats, period: float, u: Floats) -> Floats:
    """Each mutant's mean growth over a period, once its ratio of sink to source repeats."""
    n, r2 = y.size, c.b2 - c.d2

    def slopes(t: float, y: Floats) -> Floats:
        (own, g1), z = _slopes(c, y[:n]), y[n : n + u.size]
        return np.concatenate([own, u * (1 - z * z) + (r2 - g1) * z, g1 + u * (z - 1)])

    ratios, growth = np.where(u > 0, y[1], 0.0), np.full(u.size, np.inf)
    for _ in range(_MOST_LAPS):
        # A diagonal Jacobian is enough for the stiff stretches, and far cheaper than a full one.
        run = solve_ivp(
            slopes, (0, period), np.concatenate([y, ratios, np.zeros(u.size)]), "LSODA",
            rtol=_TOLERANCE, atol=_TOLERANCE, lband=0, uband=0,
        )  # fmt: skip
        ratios, totals = np.split(run.y[n:, -1], 2)
        before, growth = growth, totals / period
        if np.abs(growth - before).max() < 1e3 * _TOLERANCE:
            return np.where(u > 0, growth, np.maximum(growth, r2))
    raise RuntimeError("The mutants did not settle.")


@dataclass
class Baseline:
    """Each call starts from the state that the last one reached."""

    community: Community
    state: Floats | None = None

    def exponents(self, resident: float, mutants: Floats) -> Floats:
        c = self.community._replace(m=resident)
        if is_stable(c) and (rest := equilibrium(c)):
            r1, r2 = resident * (1 - rest[1] / rest[0]), c.b2 - c.d2
            return (r1 + r2) / 2 - mutants + np.hypot((r1 - r2) / 2, mutants)
        start = np.array([math.log(c.K1 / 2), 0, math.log(10)])
        self.state, period = _cycle(c, start if self.state is None else self.state[:3])
        return _floquet(c, self.state, period, mutants)

    def singular(self, low: float, high: float) -> float:
        return brentq(
            lambda x: np.diff(self.exponents(x, x * np.array([0.99, 1.01])))[0],
            low,
            high,
            rtol=1e-4,
        )

    def coalition_rate(self, low: float, high: float) -> float:
        """Where selection on a disperser vanishes beside a sedentary morph."""
        assert self.state is not None
        joint = np.append(self.state, self.state[0] - 3)

        def gradient(x: float) -> float:
            nonlocal joint
            c = self.community._replace(m=x)
            joint = root(
                lambda y: _go_round(c, np.append(y, 0))[0][:4] - y,
                joint,
                tol=1e-5,
                options={"eps": 1e-8},
            ).x
            y, period = _go_round(c, np.append(joint, 0))
            return np.diff(_floquet(c, y, period, x * np.array([0.99, 1.01])))[0]

        return brentq(gradient, low, high, rtol=2e-3)

    def contest(self, resident: float, mutant: float, times: Floats) -> Floats:
        """The mutant's share, from 1% in the source."""
        c = self.community._replace(m=resident)
        self.exponents(resident, np.array([mutant]))
        assert self.state is not None
        y = np.append(self.state, (self.state[0] + math.log((1 + self.state[1]) / 99), 0))
        path = odeint(lambda y, t: _slopes(c, y, mutant)[0], y, times, rtol=1e-6, atol=1e-6).T
        return 1 / (1 + np.exp(path[0] - path[3]) * (1 + path[1]) / (1 + path[4]))


def _figure_1a() -> tuple[Floats, float, float]:
    rates, scipy = np.linspace(0, 0.5, 101), Baseline(FIG1A)
    grid = np.array([scipy.exponents(x, rates) for x in rates.tolist()])
    scipy.contest(0.1, 0.2, np.linspace(0, 1000, 1000))
    i = 1 + np.argmax(np.diagonal(grid, 1)[1:] < np.diagonal(grid, -1)[:-1])
    singular = scipy.singular(rates[i - 1], rates[i])
    return grid, singular, scipy.coalition_rate(singular, 1.25 * singular)


def rows() -> list[Row]:
    seconds, result = uncached("enemy-free-sink", "pip", "fig1a", repeats=25)
    slow, (grid, singular, end) = timed(_figure_1a)
    exponents = np.ravel(result.table()["invasion_exponent"]) - grid.ravel()
    rates = result.summary["singular"][0] - singular, result.summary["end_rate"] - end
    gaps = Gap("exponents", exponents, 1e-4), Gap("rates", rates, 1e-4)
    note = "LSODA, seeded and extrapolated"
    return [Row("enemy-free-sink, pip, fig1a", seconds, slow, 300, note, gaps=gaps)]
