"""Bracketed searches on functions whose roots are known."""

import math

import numba
import pytest

from sinkevo.numerics.bracket import first_fall, positive_interval


@numba.njit
def wave(x, rate):
    return math.sin(rate * x)


@numba.njit
def arch(x, shape):
    centre, half_width = shape
    return half_width**2 - (x - centre) ** 2


@numba.njit(error_model="numpy")
def lowest_root(rate, cells):
    return first_fall(wave, rate, 0.01, 10.0, cells)


@numba.njit(error_model="numpy")
def interval(centre, half_width):
    return positive_interval(arch, (centre, half_width), 1.0)


@pytest.mark.parametrize(("rate", "cells"), [(1.0, 50), (0.32, 1)])
def test_first_fall_finds_the_lowest_root(rate, cells):
    assert lowest_root(rate, cells) == pytest.approx(math.pi / rate, rel=1e-12)


@pytest.mark.parametrize(("centre", "half_width"), [(0.5, 0.4), (0.001, 1e-6), (0.97, 1e-7)])
def test_even_a_narrow_interval_is_found(centre, half_width):
    expected = centre - half_width, centre + half_width
    assert interval(centre, half_width) == pytest.approx(expected, rel=1e-11)


def test_no_interval_where_the_peak_is_not_positive():
    assert all(map(math.isnan, interval(0.3, 0.0)))
