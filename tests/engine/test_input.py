"""What `sinkevo.run` accepts, and how it refuses the rest."""

import json
import math
import random

import numpy as np
import pytest

import sinkevo
from sinkevo._numerals import chance, exact, from_log10, percent, read_number, rounded
from sinkevo.declaration.parameter import Numbers, Switch


def growth(**values):
    return sinkevo.run("two-sinks", "growth", **values)


@pytest.mark.parametrize("given", [0.5, "0.5", "0,5", " .5 ", "5e-1", "1/2", np.float32(0.5)])
def test_ways_to_write_a_half(given):
    assert growth(f=given).parameters["f"] == 0.5


BAD_TEXT = ["", "half", "nan", "inf", "1e999", "1/0", "1_0", "0.5.1", "0,5,1", "0x1", "\0"]
BAD_VALUES = [math.nan, math.inf, -0.1, 1.1, None, True, [0.5], {}, 1j, 10**400]


@pytest.mark.parametrize("given", BAD_TEXT + BAD_VALUES, ids=lambda given: repr(given)[:12])
def test_a_bad_value_names_the_field_and_what_is_allowed(given):
    with pytest.raises(sinkevo.InputError, match=r"\(f\) must be a number from 0 to 1"):
        growth(f=given)


def test_an_ambiguous_comma_is_queried():
    with pytest.raises(sinkevo.InputError, match=r"mS_b.*could mean 1000 or 1;"):
        growth(mS_b="1,000")
    assert [read_number(text) for text in ("0,001", "1,0001", "1000,000")] == [0.001, 1.0001, 1000]


def test_a_count_must_be_whole():
    with pytest.raises(sinkevo.InputError, match="whole number"):
        growth(t_end=10.5)
    assert growth(t_end="1e2").parameters["t_end"] == 100


@pytest.mark.parametrize(
    ("names", "values", "nearest"),
    [
        (("two-sink", "growth"), {}, "two-sinks"),
        (("two-sinks", "grwth"), {}, "growth"),
        (("two-sinks", "growth", "Fig3"), {}, "fig3"),
        (("two-sinks", "growth"), {"ms_b": 2}, "mS_b"),
    ],
)
def test_an_unknown_name_suggests_the_nearest(names, values, nearest):
    with pytest.raises(sinkevo.InputError, match=f"Did you mean {nearest}\\?"):
        sinkevo.run(*names, **values)


def test_parameters_at_odds_are_both_named():
    with pytest.raises(sinkevo.InputError, match=r"(?=.*d2)(?=.*b2)"):
        sinkevo.run("enemy-free-sink", "pip", d2=0.3)


def test_a_result_is_plain_and_the_callers_own():
    first = growth(f=0.3)
    kept = json.dumps(first.summary, allow_nan=False)
    first.summary.clear()
    assert json.dumps(growth(f=0.3).summary) == kept
    assert len({len(column) for column in first.table().values()}) == 1
    assert first.figure().data


@pytest.mark.parametrize(
    "given", ["0.5, 1", "0.5,1", "0,5; 1", "0,5 1", "[0.5, 1]", (0.5, 1), np.array([0.5, 1])]
)
def test_ways_to_write_a_list(given):
    numbers = Numbers(name="z", meaning="Z", default=(1,), limits=(0, 9), count=(1, 3))
    assert numbers.parse(given) == (0.5, 1)
    for bad in ("0,5", "", "1 2 3 4", "1, 10", "1, x"):
        with pytest.raises(sinkevo.InputError, match=r"\(z\)"):
            numbers.parse(bad)


def test_ways_to_write_a_switch():
    switch = Switch(name="log", meaning="Log", default=False)
    assert all(map(switch.parse, (True, "on", "TRUE", "1", 1)))
    assert not any(map(switch.parse, (False, "off", "no", "0", 0)))
    with pytest.raises(sinkevo.InputError, match="on or off"):
        switch.parse(2)


def test_written_numbers_read_back_exactly():
    luck = random.Random(1)
    for _ in range(1000):
        value = luck.uniform(-1, 1) * 10.0 ** luck.randint(-30, 30)
        assert read_number(exact(value)) == value


def test_numbers_as_a_student_sees_them():
    values = (0.15849, -25000.4, 1.23e-6, 999.9, 0)
    assert list(map(rounded, values)) == ["0.158", "−25,000", "1.23\xa0×\xa010⁻⁶", "1,000", "0"]
    assert rounded(1e-6) == "10⁻⁶"
    assert list(map(percent, (0, 0.004, 0.07, 0.996, 1))) == ["0%", "0.4%", "7%", "99.6%", "100%"]
    assert list(map(chance, (0, 1e-9, 0.5, 0.9999))) == ["0%", "under 0.1%", "50%", "over 99.9%"]
    assert list(map(from_log10, (2, -650.2))) == ["100", "10⁻⁶⁵⁰"]
