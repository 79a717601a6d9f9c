"""The kernels' own exponential, against the C library's."""

import math

import numpy as np
import pytest

from sinkevo.numerics.special import exp


def test_exp_has_full_precision_over_the_whole_range():
    luck = np.random.default_rng(0)
    seams = (np.arange(-300, 300) + 0.5) / 256  # Farthest from the tables' entries.
    ends = [-708, -700, -699.9999, 0, 699.9999, 700, 709]
    x = np.r_[luck.uniform(-705, 705, 3000), luck.normal(0, 3, 3000), seams, ends]
    np.testing.assert_allclose([*map(exp, x)], [*map(math.exp, x)], rtol=2e-15)


@pytest.mark.parametrize("x", [-math.inf, -1e300, -800.0, 800.0, 1e300, math.inf, math.nan])
def test_exp_keeps_the_meaning_of_infinity_and_nan(x):
    with np.errstate(all="ignore"):
        np.testing.assert_equal(exp(x), np.exp(x))
