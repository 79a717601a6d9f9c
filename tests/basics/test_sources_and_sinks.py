"""The source and sink against Pulliam's equilibrium, and volunteers against long runs."""

import math

import numpy as np
import pytest

import sinkevo
from sinkevo.models.basics.equations import Habitats
from sinkevo.scenarios.basics import typed

RANDOM = [
    Habitats(20 + 380 * k, 1.05 + a, 0.95 * b)
    for k, a, b in np.random.default_rng(3).random((8, 3)).tolist()
]


def run(view, **values):
    return sinkevo.run("sources-and-sinks", view, **values)


@pytest.mark.parametrize("model", RANDOM)
def test_runs_reach_the_closed_forms(model):
    total = model.run([0], [10], 1000)[-1, 0]
    assert total == pytest.approx(model.K + model.sink_equilibrium, rel=1e-12)
    before, after = model.run([0, 0.3], [total, 1e-12], 1)[:, 1]
    assert after / before == pytest.approx(model.rare_growth(0.3), rel=1e-12)


@pytest.mark.parametrize("model", RANDOM)
def test_the_type_that_volunteers_more_loses_ground_every_year(model):
    less, more = model.run([0.2, 0.25], [5, 900], 60).T
    assert (np.diff(more / less) < 0).all()


def test_the_picture_keeps_each_habitats_books():
    table = run("numbers").table()
    source, sink = np.array(table["source"]), np.array(table["sink"])
    np.testing.assert_allclose((source + sink)[1:], (1.4 * source + 0.9 * sink)[:-1])
    assert source.max() == 100
    assert not sink[source < 100].any()


def test_only_the_source_is_needed():
    assert run("numbers", lost="sink").summary["end"] == [100, 0]
    sink = run("numbers", lost="source").table()["sink"]
    assert sink[-1] == pytest.approx(sink[50] * 0.9**50)


def test_the_verdict_says_whether_most_live_in_the_sink():
    assert "Yes: in the long run 80%" in repr(run("numbers"))
    assert "Not here: in the long run only 36%" in repr(run("numbers", lambda_2=0.3))


def test_the_typed_model_is_the_pages():
    p = {"K": 150, "lambda_1": 1.7, "lambda_2": 0.6, "f": 0.2}
    found = sinkevo.run("own-model", "pip", **typed.habitats(p)).summary
    assert math.exp(found["invasion_exponent"]) == pytest.approx(
        run("choice", **p).summary["rare_growth"]
    )
    assert found["singular"] == []
    del p["f"]
    own = run("numbers", **p).summary
    settled = sinkevo.run("own-model", "phase", **typed.habitats(p | {"f": 0})).summary
    assert settled["high"] == pytest.approx([own["source"] + own["sink"]])


def test_a_population_that_dies_out_has_no_bird_left():
    result = run("numbers", lost="source", t_end=120)
    told = result._setting.view.verdict(result._setting.used, result._data)
    assert 0.5 < result.summary["end"][1] < 1
    assert told.sentence.endswith("dies out.")
    assert ("In the sink", "0", "end[1]") in told.numbers
