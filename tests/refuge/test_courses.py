"""The courses of prey and predator on made-up data."""

import numpy as np
import pytest

from sinkevo.declaration import Data
from sinkevo.engine import codec
from sinkevo.plots import Axis
from sinkevo.plots.theme import Look
from sinkevo.scenarios.refuge import courses

TIMES = np.linspace(0, 20, 3001)


def circle(radius):
    """In the logarithms, around 100 prey and 10 predators."""
    logs = 2 + radius * np.cos(TIMES), 1 + radius * np.sin(TIMES)
    return np.column_stack([TIMES, *logs, np.ones(TIMES.size)])


def cached(data):
    return codec.decode(codec.encode(data))


def test_courses_keep_their_order_and_extremes_and_play_follows_the_newest():
    data = cached(Data(arrays=courses.packed([circle(1), circle(0.5)])))
    every = courses.numbered(data)
    assert [courses.xy(one)[0].max() for one in every] == pytest.approx([1000, 10**2.5])
    orbits = courses.Orbits(every, every[0], None, log=True, share=False)
    for picture in (
        courses.over_time(every, 20, log=True, share=False),
        orbits.complete(Axis("Time", (0, 20)), every[0]),
    ):
        courses.draw_runs(picture, data, "prey", "prey die out")
        courses.add_tracks(picture, data)
        prey = picture.panels["prey"]
        assert prey.y.range[0] <= 10
        assert prey.y.range[1] >= 1000
        assert prey.tracks[0]["y"].max() == pytest.approx(10**2.5)
        notes = picture.figure(Look())["layout"]["annotations"]
        assert "<b>prey die out</b>" in [note["text"].replace("<br>", " ") for note in notes]
