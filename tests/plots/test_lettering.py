import itertools

import numpy as np
import pytest

from sinkevo.plots import room
from sinkevo.plots.lettering import Lettering, lettered
from sinkevo.plots.log_ticks import log_ticks
from sinkevo.plots.panel import Axis, Panel
from sinkevo.plots.picture import Picture
from sinkevo.views.portrait import Portrait


@pytest.mark.parametrize("size", [(900, 400), (280, 290)])
def test_names_stay_in_the_panel_and_off_each_other(size):
    panel = Panel(Axis("x", (-5, -1)), Axis("y", (1, 100), log=True))
    panel.label(-3, 10, "a fixed label")
    for i, (x, y) in enumerate(np.random.default_rng(1).random((12, 2))):
        panel.name_point(f"point number {i}", -5 + 4 * x, 100**y)
    done = lettered(panel, *size)
    boxes = Lettering(done, size)._boxes
    assert len(boxes) == 13
    assert all(
        (abs(box[:2] - np.divide(size, 2)) + box[2:] <= np.divide(size, 2) + 3).all()
        for box in boxes
    )
    for a, b in itertools.combinations(boxes, 2):
        assert (abs(a[:2] - b[:2]) >= a[2:] + b[2:] - 2).any()
    assert len(panel.annotations) == 1


def test_a_name_avoids_a_line_that_it_was_not_told_of():
    panel = Panel(Axis("x", (0, 1)), Axis("y", (0, 1)))
    panel.name_point("here", 0.5, 0.5, sides=("right", "left"))
    panel.line([0.5, 1], [0.5, 0.5])
    assert lettered(panel, 600, 400).annotations[0]["xanchor"] == "right"


@pytest.mark.parametrize("size", [(-40, 300), (0, 0), (600, 400)])
def test_a_name_with_no_place_or_no_room_is_left_out(size):
    panel = Panel(Axis("x", (0, 1)), Axis("y", (1, 10), log=True))
    for x in (None, np.nan, np.inf, 0.5):
        panel.name_point(f"at {x}", x, 2)
    panel.name_curve("nowhere", [np.nan, 1], [2, 2])
    names = [note["text"] for note in lettered(panel, *size).annotations]
    assert names == ["at 0.5"] * (size[0] > 0)


def test_a_tally_gives_the_sum_over_any_box_of_its_raster():
    rng = np.random.default_rng(2)
    raster = rng.integers(0, 9, (12, 7))
    room.accumulate(sums := np.pad(raster, (1, 0)))
    for x, y, wide, high in rng.integers((0, 0, 1, 1), (14, 9, 6, 6), (50, 4)).tolist():
        total = raster[max(x - wide, 0) : x + wide, max(y - high, 0) : y + high].sum()
        found = room.over(room.Tally(sums, 2.0, 3.0), 2.0 * x, 3.0 * y, 2.0 * wide, 3.0 * high)
        assert found == (total, total / (4 * wide * high))


def test_a_walk_keeps_its_pace_across_a_gap_and_leaves_out_what_is_not_in_view():
    lettering = Lettering(Panel(Axis("x", (0, 100)), Axis("y", (0, 50))), (100.0, 50.0))
    steps = lettering.walk([0, 6, np.nan, 92, 1e300], [0, 8, np.nan, 20, 20])
    assert steps == pytest.approx(np.array([(0, 0), (3, 4), (92, 20), (97, 20)]))


def test_a_log_axis_from_20_to_100_has_a_tick_at_each_end():
    assert log_ticks(np.log10(20), 2, 9)["tickvals"] == [20, 40, 60, 80, 100]


def test_a_portrait_finds_nullclines_at_negative_values():
    portrait = Portrait(
        Picture(), Axis("x", (-2, 2)), Axis("y", (-3, 1)), lambda x, y: (y + x**2, x + 1)
    )
    portrait.nullclines("x steady", "y steady")
    parabola, upright = portrait.panel.traces
    assert np.nanmax(abs(parabola["y"] + parabola["x"] ** 2)) < 1e-3
    assert np.nanmax(abs(upright["x"] + 1)) < 1e-9
    assert np.nanmax(parabola["x"]) == pytest.approx(3**0.5, abs=1e-3)
