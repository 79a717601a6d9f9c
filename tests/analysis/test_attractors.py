"""Attractors, cycles and Floquet exponents, against closed forms and published values."""

import numpy as np
import pytest

from sinkevo._errors import SolverError
from sinkevo.analysis.attractors import Section, cycle_of, flow_of
from sinkevo.analysis.cycles import attracting_cycle, cycle_near
from sinkevo.analysis.floquet import floquet_exponent, map_exponent
from sinkevo.analysis.returns import Lap, limit, repeat, spiral
from sinkevo.numerics.ode import Status


def hopf(growth, way=1):
    """The normal form. Its cycle has radius sqrt(growth) and period 2 pi."""

    def rates(y):
        return way * (growth - y @ y) * y + (-y[1], y[0])

    return flow_of(rates)


@pytest.mark.parametrize("growth", [1, 1e-3])
def test_a_cycle_is_found_however_slowly_it_attracts(growth):
    found = cycle_of(hopf(growth), [0.5, 0], 40)
    assert found.period == pytest.approx(2 * np.pi, rel=1e-6)
    assert found.high == pytest.approx([growth**0.5] * 2, rel=1e-4)


@pytest.mark.parametrize(
    "flow", [hopf(-0.01), flow_of(lambda y: y * (1 - y)), flow_of(lambda y: 0.5 * y)]
)
def test_ends_that_are_not_cycles(flow):
    with pytest.raises(SolverError, match="no simple cycle"):
        cycle_of(flow, [0.5, 0], 40)


@pytest.mark.parametrize(
    ("gain", "fate"),
    [
        (lambda r: 1e-7 * r * (4 - r**2), "closed"),
        (lambda r: -1e-3 * r**3, "shrinking"),
        (lambda r: 1e-3, "escaping"),
    ],
)
def test_slow_returns_are_followed_to_their_end(gain, fate):
    def go_round(y):
        return Lap(Status.RETURNED, y + gain(y), np.abs(y), -np.abs(y), np.abs(y))

    found = limit(go_round, np.array([0.5]), 1e-12)
    assert found.fate == fate
    assert fate != "closed" or found.state == pytest.approx([2], rel=1e-5)


@pytest.mark.parametrize("rate", [-1e-5, 0, 1e-5])
def test_a_slow_spiral_is_told_from_a_circle(rate):
    points = np.exp((rate + 1j) * np.arange(3000))
    found, middle = spiral(np.column_stack([3 + points.real, points.imag]), np.ones(2))
    assert found == pytest.approx(rate, rel=1e-3)
    assert middle == pytest.approx([3, 0], abs=1e-6)


def test_a_neutral_cycle_keeps_its_start():
    found = cycle_of(flow_of(lambda y: y * (1 - y[1], y[0] - 1)), [2, 1], 40)
    assert found.kind == "cycle"
    assert found.high == pytest.approx([2, 2], rel=1e-5)


def test_newton_finds_an_unstable_cycle_and_its_multiplier():
    def turn(starts):
        return np.array([hopf(0.04, way=-1)(y, 10, Section(1, 0)).states[-1] for y in starts])

    cycle = cycle_near(turn, np.array([0.19, 0]), lambda y: np.array([1.0, 0]), 1e-10)
    assert cycle.state == pytest.approx([0.2, 0], abs=1e-7)
    assert cycle.multiplier == pytest.approx(np.exp(0.08 * 2 * np.pi), rel=1e-3)


@pytest.mark.parametrize(("r", "turns"), [(2.999, 1), (3.2, 2), (3.83, 3), (3.5, 4), (3.9, 0)])
def test_periods_of_the_logistic_map(r, turns):
    def iterate(y, count):
        states = [float(y[0])]
        for _ in range(count):
            states.append(r * states[-1] * (1 - states[-1]))
        return np.array(states)[:, None]

    def turn(y):
        return Status.RETURNED, r * y * (1 - y)

    assert attracting_cycle(turn, [0.3], np.ones(1), 1e-9, lambda y: 0.1)[1] == turns
    count, gap = repeat(iterate([0.3], 40_000), np.ones(1), 64)
    assert count * (gap < 1e-9) == turns


def test_an_extrapolation_that_oversteps_is_taken_back():
    def turn(y):
        inside = y[0] < 1.001
        return Status.RETURNED if inside else Status.OUT_OF_BOUNDS, y + 0.01 * (1 - y**8)

    status, _, y = attracting_cycle(turn, [0.5], np.ones(1), 1e-10, lambda y: 1.0)
    assert (status, y[0]) == (Status.RETURNED, pytest.approx(1))


def test_floquet_exponent_of_a_system_whose_eigenvalues_mislead():
    """Markus and Yamabe's: every A(t) is stable, and yet solutions grow at the rate 1/2."""
    t = np.linspace(0, np.pi, 201)
    cos, sin = np.cos(t), np.sin(t)
    A = np.array(
        [[1.5 * cos**2 - 1, 1 - 1.5 * cos * sin], [-1 - 1.5 * cos * sin, 1.5 * sin**2 - 1]]
    )
    A = np.moveaxis(A, 2, 0)
    assert floquet_exponent(t[:1], A[:1]) == pytest.approx(-0.25)
    both = np.stack([A, A - 400 * np.eye(2)], axis=1)  # The second would underflow.
    assert floquet_exponent(t, both) == pytest.approx([0.5, -399.5], abs=1e-6)


def test_a_maps_exponent_is_the_mean_logarithm():
    factors = np.array([[4.0, 1.0], [0.5, 0.0]])[..., None, None]
    assert map_exponent(factors) == pytest.approx([np.log(2) / 2, -np.inf])
