"""A step's start and outcome are drawn on the same axes, wherever those mean the same."""

from urllib.parse import parse_qsl

import pytest

from sinkevo.plots import Axis, Picture
from sinkevo.plots.holding import held
from sinkevo.plots.theme import Look
from sinkevo.web.app import create_app


def ranges(ours, theirs, **more):
    def draw(x, y):
        picture = Picture()
        panel = picture.panel("main", x, y, **more)
        picture.meta["seen"] = panel.x.range, panel.y.range
        return picture

    return held(lambda: draw(*ours), draw(*theirs), Look()).meta["seen"]


def test_drawing_code_sees_the_common_axes_from_either_side():
    one = Axis("Time", (0, 30)), Axis("Birds", (-1, 2))
    other = Axis("Time", (0, 100)), Axis("Birds", (0, 5))
    assert ranges(one, other) == ranges(other, one) == ((0, 100), (-1, 5))
    assert ranges(one, other, zoom=True) == ((0, 30), (-1, 2))


@pytest.mark.parametrize(
    "other",
    [
        Axis("Seeds", (1, 9)),
        Axis("Birds", (1, 9), log=True),
        Axis("Birds", (1, 9), squeezed=True),
        Axis("Birds", (1, 9), settings={"tickvals": [1], "ticktext": ["10"]}),
        Axis("Birds", (1, 900)),
    ],
)
def test_an_axis_of_another_meaning_or_a_far_larger_one_is_left_alone(other):
    time = Axis("Time", (0, 30))
    assert ranges((time, Axis("Birds", (1, 5))), (time, other))[1] == (1, 5)


@pytest.mark.slow
def test_the_page_gets_the_same_axes_before_and_after():
    client = create_app().server.test_client()

    def axes(own, other=None):
        request = {"scenario": "sources-and-sinks", "view": "watch", "values": dict(parse_qsl(own))}
        request["beside"] = other and f"view=watch&{other}"
        layout = client.post("/_api/picture", json=request).json["figure"]["layout"]
        return layout["xaxis"]["range"], layout["yaxis"]["range"]

    start, outcome = "duration=20", "duration=60&size=3"
    assert axes(start) != axes(outcome)
    assert axes(start, outcome) == axes(outcome, start) == axes(outcome)
