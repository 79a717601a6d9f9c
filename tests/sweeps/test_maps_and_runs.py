"""On every page with a map, what is drawn at a point is what the run that it opens finds."""

import numpy as np
import pytest

import sinkevo
from sinkevo.declaration.scenario import Click
from sinkevo.scenarios import catalog
from sinkevo.scenarios.refuge import trough_map
from sinkevo.views.map import Map

SAMPLES = 20
PAGES = [one.slug for one in catalog.scenarios() if "map" in [view.name for view in one.views]]


def evolved(run):
    outcomes = [run.summary[f"{name}_outcome"] for name in ("prey", "predator")]
    return "no-predator" if "no-predator" in outcomes else " ".join(filter(None, outcomes))


def trough(run):
    return trough_map._kind(run._data)


# The default ranges, on coarser grids; and the kind that a run finds.
READINGS = {
    "enemy-free-sink": ({"x_n": 7, "y_n": 4}, evolved),
    "victimless-sink": ({"x_n": 6, "y_n": 6}, evolved),
    "coevolution": ({"x_n": 3, "y_n": 3, "t_end": 10_000}, evolved),
    "source-sink": ({}, lambda run: run.summary["regime"]),
}


@pytest.mark.slow
@pytest.mark.parametrize("page", PAGES)
def test_nine_in_ten_points_of_a_map_open_a_run_that_agrees(page):
    values, kind = READINGS.get(page, ({"n_gamma": 4, "n_d": 4}, trough))
    result = sinkevo.run(page, "map", **values)
    setting, chart = result._setting, Map.of(result._data)
    points = np.random.default_rng(0).permutation(np.argwhere(chart.kinds))[:SAMPLES]
    agree = []
    for row, column in points:
        change = setting.view.on_click(setting.used, Click("main", chart.x[column], chart.y[row]))
        run = sinkevo.run(page, change.view, setting.preset.name, **values, **change.values)
        agree.append(kind(run) == chart.kinds[row, column])
    assert len(set(chart.kinds.flat)) > 1
    assert np.mean(agree) >= 0.9
