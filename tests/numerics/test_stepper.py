import numpy as np
import pytest

from sinkevo.numerics.jit import kernel
from sinkevo.numerics.stepper import STAGES, accept, attempt, locate


@kernel
def oscillator(y, omega, out):
    out[0] = y[1]
    out[1] = -(omega**2) * y[0]


@kernel
def position(y, omega):
    return y[0]


@kernel
def first_zero(omega, tolerance):
    y, y_new, at_event = np.array([1.0, 0.0]), np.empty(2), np.empty(2)
    k, atol = np.zeros((STAGES, 2)), np.full(2, tolerance)
    oscillator(y, omega, k[0])
    t, h = 0.0, 100.0
    for _ in range(10_000):
        taken, h = attempt(oscillator, omega, y, y_new, k, h, tolerance, atol)
        if taken == 0:
            break
        if y_new[0] < 0:
            fraction = locate(position, omega, y, k, taken, 0.0, 1.0, at_event)
            return t + fraction * taken, at_event[1]
        t += taken
        accept(y, y_new, k)
    return -1.0, 0.0


@pytest.mark.parametrize("tolerance", [1e-4, 1e-7, 1e-10])
def test_event_matches_the_closed_form_to_the_tolerance(tolerance):
    time, speed = first_zero(3.0, tolerance)
    assert time == pytest.approx(np.pi / 6, abs=5 * tolerance)
    assert speed == pytest.approx(-3.0, abs=30 * tolerance)


def test_a_right_hand_side_of_nan_is_a_failure_not_a_step():
    assert first_zero(np.nan, 1e-6)[0] == -1.0
