import numpy as np
import pytest

import sinkevo


def names(result):
    return {note.text.replace("<br>", " ") for note in result.figure().layout.annotations}


@pytest.mark.parametrize(
    ("page", "preset", "answer"),
    [
        ("boom-and-bust", "fig1a", "No"),
        ("boom-and-bust", "fig1c", "Yes"),
        ("prey-refuge", "fig3", "Yes"),
        ("prey-refuge", "harsh", "Not here"),
        ("predator-refuge", "fig6", "Yes"),
    ],
)
def test_the_verdict_answers_the_title(page, preset, answer):
    for view in ("series", "phase"):
        result = sinkevo.run(page, view, preset)
        assert result._setting.view.verdict(result._setting.used, result._data).sentence.startswith(
            answer
        )


def test_the_map_names_its_regions_and_keeps_its_grid():
    result = sinkevo.run("predator-refuge", "map", "fig7b", n_d=3, n_gamma=4, gamma_min=1)
    assert np.shape(result.summary["status"]) == (3, 4)
    assert {"numbers explode", "swings die away", "50 to 100 prey"} <= names(result)
