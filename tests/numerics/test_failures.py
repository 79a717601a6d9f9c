"""Far beyond the sliders a solver can give up. It says so, and names what to change."""

import pytest

import sinkevo

VIOLENT = {"a": 2, "b1": 50, "h": 2, "m": 5, "mu": 1e-4, "delta1": 10, "theta": 2, "d2": 0.401}


@pytest.mark.parametrize(
    ("slug", "view", "values", "field"),
    [
        ("enemy-free-sink", "ecology", VIOLENT, "K1"),
        (
            "boom-and-bust",
            "series",
            {"r": 50, "m": 50, "c": 25, "T_h": 1e-4, "t_end": 1e4, "N0": 200, "P0": 4000},
            "t_end",
        ),
    ],
)
def test_a_solver_that_gives_up_is_a_runtime_error_and_an_input_error(slug, view, values, field):
    with pytest.raises(RuntimeError) as caught:
        sinkevo.run(slug, view, **values)
    assert isinstance(caught.value, sinkevo.InputError)
    assert field in caught.value._fields
