import numpy as np
import pytest

from sinkevo._errors import SolverError
from sinkevo.declaration.parameter import Number, ordered
from sinkevo.declaration.scenario import Click, Verdict
from sinkevo.declaration.work import Data
from sinkevo.engine import codec
from sinkevo.views import cells
from sinkevo.views.cells import DONE, OUTSIDE, PENDING, UNDECIDED, Along, Range
from sinkevo.views.sweep import Sweep, sweep, switches

A = Number(name="a", meaning="A", default=1, limits=(0, 10))
B = Number(name="b", meaning="B", default=2, limits=(0, 10))


def of(function):
    return lambda work, p: cells.or_undecided(lambda: Data({"y": function(p["a"])}))


def y(cell):
    return cell.summary["y"]


@pytest.mark.parametrize("shape", [(2,), (19,), (15, 19), (2, 61)])
def test_every_cell_comes_once_and_the_corners_first(shape):
    order = cells.coarse_to_fine(shape)
    assert sorted(order) == list(np.ndindex(shape))
    for index in order[: 2 ** len(shape)]:
        assert all(i in (0, count - 1) for i, count in zip(index, shape, strict=True))


def test_ticks_carry_no_rounding_noise():
    assert Along(A, -0.3, 0.3, 7).ticks.tolist() == [-0.3, -0.2, -0.1, 0, 0.1, 0.2, 0.3]
    assert Along(A, 0.1, 100, 4, log=True).ticks.tolist() == [0.1, 1, 10, 100]


def test_cells_that_fail_or_break_a_limit_are_marked_and_the_rest_kept(rationed):
    def picky(a):
        if a == 2:
            raise SolverError("gave up")
        return 3 * a

    line = sweep(rationed(), of(picky), {"b": 3.5}, Along(A, -1, 4, 6), rules=[ordered(A, B)])
    assert line.state.tolist() == [OUTSIDE, DONE, DONE, UNDECIDED, DONE, OUTSIDE]
    assert line.table("y", undecided="?") == [None, 0, 3, "?", 9, None]
    assert cells.gaps(line.state).startswith("1 of 6 settings could not be settled. 2 of 6")


def test_points_are_added_at_a_bend_and_the_grid_stays(rationed):
    line = sweep(rationed(), of(lambda a: abs(a - 3.3)), {}, Along(A, 0, 10, 11), follow=y)
    assert line.table("y") == pytest.approx(abs(np.arange(11) - 3.3))
    assert line["y"].min() < 1 / 16
    assert all(2 <= at <= 5 for at in line.x if at % 1)
    straight = sweep(rationed(), of(lambda a: 2 * a), {}, Along(A, 0, 10, 11), follow=y)
    assert straight.x.size == 11


def test_a_change_of_outcome_is_located_and_survives_the_cache(rationed):
    line = sweep(rationed(), of(lambda a: str(a > np.e)), {}, Along(A, 0, 5, 6), kind=y, halvings=8)
    (start, switch, below), (_, end, above) = Sweep.of(
        codec.decode(codec.encode(line.data({})))
    ).stretches()
    assert (start, end, below, above) == (0, 5, "False", "True")
    assert switch == pytest.approx(np.e, abs=2**-9)


@pytest.mark.parametrize("done", [0, 2])
def test_an_unfinished_sweep_has_its_ends_first(rationed, done):
    line = sweep(rationed(done), of(abs), {}, Along(A, 1, 4, 4), follow=y)
    assert line.table("y") == ([1, None, None, 4] if done else [None] * 4)
    assert np.count_nonzero(line.state == PENDING) == 4 - done
    assert cells.unfinished(line.state).sentence.startswith(f"Filling in: {done} of 4")


def test_a_click_opens_an_allowed_setting():
    across = Range.choosing("x", [A, B], "a", (-2, 8), 6)
    p = {one.name: one.default for one in (A, B, *across.parameters)}
    assert cells.opening("run", across)(p, Click("main", 3.14159, 0)).values == {"a": 3.14}
    assert cells.opening("run", across, snap=True)(p, Click("main", 3.1, 0)).values == {"a": 4}
    assert "outside" in cells.opening("run", across)(p, Click("main", -1, 0)).hint


def test_switches_are_found_even_through_a_third_outcome_and_past_a_failure(rationed):
    def kind(a):
        if a == 2.5:
            raise SolverError("Just here.")
        return "low" if a < 2.2 else "between" if a < 2.9 else "high"

    found = switches(rationed(), of(kind), {}, Along(A, 0, 10, 3), "y", ["low", "high", "high"])
    assert [to for _, to in found] == ["between", "high"]
    assert [at for at, _ in found] == pytest.approx([2.2, 2.9], abs=0.01)


def test_a_table_has_a_row_for_each_setting_in_the_summarys_order():
    summary = {"ys": [5, 6], "xs": [1, 2, 3], "z": [["a", None, "c"], [4, 5, 6]], "unused": None}
    assert list(cells.table(summary, xs="x", ys="y").items()) == [
        ("y", [5, 5, 5, 6, 6, 6]),
        ("x", [1, 2, 3, 1, 2, 3]),
        ("z", ["a", None, "c", 4, 5, 6]),
    ]


def test_a_verdict_waits_for_the_last_cell_and_warns_of_gaps():
    verdict = cells.when_filled(lambda p, data: Verdict("Found."))

    def said(*states):
        return verdict({}, Data(arrays={"state": np.array(states)}))

    assert said(DONE, PENDING).sentence.startswith("Filling in: 1 of 2")
    assert said(OUTSIDE).sentence.startswith("No setting")
    assert said(DONE, UNDECIDED) == Verdict("Found.", (), "1 of 2 settings could not be settled.")
