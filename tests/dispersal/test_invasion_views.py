"""The `pip` and `ecology` views: where evolution ends, what is said about it, and the extremes."""

from dataclasses import replace

import numpy as np
import pytest

import sinkevo
from sinkevo.declaration.scenario import Click
from sinkevo.engine import compute
from sinkevo.engine.setting import resolve
from sinkevo.models.dispersal import adaptive
from sinkevo.scenarios import catalog
from sinkevo.scenarios.dispersal import parameters, pip
from tools import sampling

PREY, PREDATORS, BOTH = "enemy-free-sink", "victimless-sink", "coevolution"
VIOLENT = {"a": 2, "b1": 50, "h": 2, "m": 5, "mu": 1e-4, "delta1": 10, "theta": 2, "d2": 0.401}


def shown(slug, view, preset=None, **values):
    """The summary, the verdict and the picture."""
    setting = resolve(slug, view, preset, values)
    data = compute.complete(setting)
    return data.summary, *(f(setting.used, data) for f in (setting.view.verdict, setting.view.draw))


def test_a_deadlier_sink_turns_branching_into_an_ess():
    classes = [
        sinkevo.run(PREY, "pip", d2=d2).summary["singular_class"] for d2 in (0.5, 0.81, 0.83)
    ]
    assert classes == [["branching"], ["local-ess"], ["ess"]]


@pytest.mark.parametrize("slug", [PREY, PREDATORS])
def test_table_is_zero_on_the_diagonal_and_holds_the_chosen_pair(slug):
    result = sinkevo.run(slug, "pip")
    x, u, exponent = map(np.asarray, result.table().values())
    assert exponent.size == 101**2
    assert not exponent[x == u].any()
    (chosen,) = exponent[np.isclose(x, 0.1) & np.isclose(u, 0.2)]
    assert chosen == pytest.approx(result.summary["invasion_exponent"], abs=5e-5)


@pytest.mark.parametrize(
    "page", [parameters.ENEMY_FREE, parameters.VICTIMLESS, parameters.COEVOLUTION]
)
def test_classes_hold_at_a_tenth_of_the_tolerance(page):
    scenario = catalog.find(page.slug)
    scenario = replace(scenario, presets=[one for one in scenario.presets if one.view != "watch"])
    for preset, values in sampling.at_random(scenario, scenario.view("pip"), 8, seed=1):
        p = resolve(page.slug, "pip", preset, values).used
        summary = sinkevo.run(page.slug, "pip", preset, **values).summary
        finer = adaptive.evolve(page.community(p), page.focal(p).index, p["rate_max"], 1e-7)
        assert (finer.outcome, finer.oscillating) == (summary["outcome"], summary["oscillating"])
        assert (summary["end_rate"] or 0) == pytest.approx(finer.end_rate or 0, rel=0.01)


def test_a_coalition_that_needs_a_leap_ends_where_a_full_run_does():
    values = {"K1": 676, "d1": 0.267}
    summary, verdict, _ = shown(PREY, "pip", "figc1", **values)
    run = sinkevo.run(PREY, "evolution", "figc1", **values).summary
    assert summary["singular"] == []
    assert "leap" in verdict.sentence
    assert summary["end_rate"] == pytest.approx(run["prey_rate"], rel=0.03)
    assert summary["sedentary_share"] == pytest.approx(run["prey_share"], abs=0.01)


@pytest.mark.parametrize(
    ("slug", "preset", "who"), [(PREY, "ess", "prey"), (PREDATORS, "mild", "predators")]
)
def test_most_survivors_of_a_crash_are_in_the_sink(slug, preset, who):
    table = sinkevo.run(slug, "ecology", preset).table()
    source, sink = (np.array(table[f"log10_{who}_{place}"]) for place in ("source", "sink"))
    assert sink[source.argmin()] - source.min() > np.log10(2)


def test_stayers_that_can_live_in_the_sink_are_not_said_to_end_in_a_mix():
    values = {"species": "predator", "m": 1, "b1": 8, "d1": 0.1, "b2": 0, "d2": 0.45, "K1": 8000}
    values |= {"a": 0.15, "h": 0.1, "theta": 0.05, "delta1": 0.1, "delta2": 0.02, "rate_max": 0.25}
    summary, verdict, _ = shown(BOTH, "pip", **values)
    assert (summary["outcome"], summary["end_rate"]) == ("coalition", None)
    assert "living in the sink for good" in verdict.sentence
    assert "could not be computed" in verdict.warning


@pytest.mark.parametrize(
    ("slug", "view", "preset", "values", "words"),
    [
        (PREY, "pip", "fig1a", {}, "prey that never move can invade"),
        (PREY, "pip", "fig1c", {}, "split into stayers and movers"),
        (PREY, "pip", "ess", {}, "Yes: prey in the sink miss the worst"),
        (PREY, "pip", "calm", {}, "does not boom and bust"),
        (PREY, "pip", "ess", {"rate_max": 0.1}, "fastest rate allowed"),
        (PREY, "pip", "fig3", {"theta": 0.05, "h": 0.1}, "predators starve"),
        (PREDATORS, "pip", "fig5a", {"delta2": 0.5}, "too seldom worse"),
        (PREY, "ecology", "calm", {}, "the source is always the better place"),
        (PREY, "ecology", "fig3", {"theta": 0.05, "h": 0.1}, "predators cannot live"),
        (PREY, "ecology", "fig1a", {"b1": 0.6, "d2": 10, "m": 1}, "both species die out"),
        (PREDATORS, "ecology", "bistable", {}, "would settle there instead"),
    ],
)
def test_verdict(slug, view, preset, values, words):
    assert words in shown(slug, view, preset, **values)[1].sentence


def test_residents_that_die_out_are_hatched():
    notes = sinkevo.run(PREY, "pip", b1=0.6, d2=10).figure().layout.annotations
    assert "these prey die out" in [note["text"] for note in notes]


@pytest.mark.parametrize("resident", [0.1, 0.157, 0.4])
def test_a_played_invasion_reaches_the_singular_point_and_then_lets_stayers_in(resident):
    summary, _, picture = shown(PREY, "pip", "fig1a", m=resident)
    (track,) = picture.panels["pip"].tracks
    assert (np.diff(abs(track["x"] - summary["attracting_rate"])) <= 1e-12).all()
    assert np.ptp(track["x"]) > 0.05
    assert (track["x"][-1], track["y"][-1]) == (summary["attracting_rate"], 0)


@pytest.mark.parametrize(("species", "rate"), [("prey", "m"), ("predator", "mu")])
def test_a_click_chooses_the_focal_resident_and_the_mutant(species, rate):
    setting = resolve(BOTH, "pip", None, {"species": species})
    change = setting.view.on_click(setting.used, Click("pip", 0.30012, -0.001))
    assert change.values == {rate: 0.3, "mutant": 0}


def test_a_plot_made_in_pieces_fills_in_and_ends_the_same(monkeypatch):
    whole = sinkevo.run(PREY, "pip", "ess", mutant=0.31).table()["invasion_exponent"]
    monkeypatch.setattr(pip, "_EFFORT", 6000)
    # A sink for predators that never enter it changes the cache key, and nothing else.
    monkeypatch.setitem(parameters._DEFAULTS, "delta2", 0.51)
    setting, missing = resolve(PREY, "pip", "ess", {"mutant": 0.32}), []
    while not (progress := compute.advance(setting, 1e-9)).finished:
        if progress.data:
            missing.append(np.isnan(progress.data.arrays["fitness"]).mean())
            assert setting.view.draw(setting.used, progress.data).panels["pip"].traces
    assert 1 > missing[0] > missing[-1] > 0
    assert progress.data.arrays["fitness"].T.ravel() == pytest.approx(whole, abs=1e-4)


@pytest.mark.parametrize(
    ("slug", "values", "names"),
    [
        (PREY, {"d2": 0.3}, ("b2", "d2")),
        (PREY, {"b1": 0.4}, ("b1", "d1")),
        (PREY, {"mutant": 6}, ("mutant",)),
        (PREY, VIOLENT, ("K1", "a")),
        (PREDATORS, {"m": 0.1}, ("m",)),
    ],
)
def test_bad_input_names_the_parameters(slug, values, names):
    with pytest.raises(sinkevo.InputError) as caught:
        sinkevo.run(slug, "pip", **values)
    assert set(names) <= set(caught.value._fields)
