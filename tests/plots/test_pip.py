"""The PIP of a fitness function whose regions are known: (u - x)(2 - u - x)."""

import numpy as np
import pytest

from sinkevo.plots import pip
from sinkevo.plots.panel import Axis, Panel


def drawn(*, log=False, viable=np.inf, mutual=False):
    traits = np.geomspace(0.3, 2, 101) if log else np.linspace(0, 2, 101)
    x, u = np.meshgrid(traits, traits)
    panel = Panel(*[Axis("rate", (traits[0], traits[-1]), log)] * 2)
    fitness = np.where(x < viable, (u - x) * (2 - u - x), np.nan)
    pip.draw_pip(panel, traits, traits, fitness, 2 - 2 * traits, mutual=mutual)
    return panel


@pytest.mark.parametrize("log", [False, True])
def test_labels_lie_in_their_regions(log):
    notes = drawn(log=log).annotations
    assert {note["text"] for note in notes} == {"mutant<br>invades", "mutant<br>dies out"}
    for note in notes:
        x, u = (10 ** note[axis] if log else note[axis] for axis in "xy")
        assert ((u - x) * (2 - u - x) > 0) == ("invades" in note["text"])


def test_zero_line_leaves_out_the_diagonal():
    line = drawn().traces[1]
    assert line["z"] == pytest.approx(2 - line["x"] - line["y"][:, None])


def test_arrows_point_to_the_singular_strategy():
    tails, heads, _ = drawn().traces[-1]["x"].reshape(-1, 3).T
    assert tails.size >= 6
    assert (abs(heads - 1) < abs(tails - 1)).all()


@pytest.mark.parametrize("viable", [-1, 1.5])
def test_missing_residents_are_hatched(viable):
    panel = drawn(viable=viable)
    assert any(note["text"] == "resident cannot persist" for note in panel.annotations)
    assert all(np.isfinite(trace["z"]).all() for trace in panel.traces if "z" in trace)


def test_no_mutual_invasion_when_fitness_is_a_difference():
    assert len(drawn(mutual=True).traces) == len(drawn().traces)


def test_mutual_invasion_under_disruptive_selection():
    traits = np.linspace(0, 2, 101)
    x, u = np.meshgrid(traits, traits)
    panel = Panel(*[Axis("rate", (0, 2))] * 2)
    pip.draw_pip(panel, traits, traits, (u - x) * (1 + u - 2 * x), 1 - traits, mutual=True)
    notes = [note for note in panel.annotations if "each" in note["text"]]
    assert [(note["x"] < 1, note["y"] < 1) for note in notes] == [(True, False), (False, True)]
