"""The view `watch`, through `sinkevo.run`."""

import math

import numpy as np
import pytest
from scipy import stats

import sinkevo
from sinkevo.declaration import Moments
from sinkevo.engine import links
from sinkevo.engine.setting import resolve
from sinkevo.models.patch_selection import equations, events
from sinkevo.scenarios import catalog

WATCHED = [one for one in catalog.scenarios() if any(view.name == "watch" for view in one.views)]
EVERY = [pytest.param(one, id=one.slug) for one in WATCHED]


def summary(slug, preset=None, **values):
    """Without the cache, which would cost more than these runs."""
    setting = resolve(slug, "watch", preset, values)
    return setting.view.compute(setting.used, None).summary


def opening(scenario, **values):
    setting, notices = links.read(scenario, scenario.opening)
    assert notices == []
    return sinkevo.run(scenario.slug, "watch", setting.preset.name, **setting.given | values)


def rows(result):
    return np.array(list(result.table().values())).T


def test_every_page_of_the_papers_and_the_basics_can_be_watched():
    assert {one.slug for one in catalog.scenarios() if one not in WATCHED} == {
        "own-model",
        "census",
    }


@pytest.mark.parametrize("scenario", EVERY)
def test_counts_are_whole_and_the_past_never_changes(scenario):
    plain = opening(scenario)
    table, end = rows(plain), plain.parameters["duration"]
    assert (table[:, 1:] == np.abs(table[:, 1:].round())).all()
    assert table[-1, 1:].sum() == sum(plain.summary["final"])
    assert (rows(opening(scenario, duration=2 * end))[: len(table)] == table).all()
    assert (rows(opening(scenario, seed=2)) != table).any()
    row = len(table) // 5
    for button in (one.name for one in scenario.parameters if isinstance(one, Moments)):
        # A bad year that is struck may have been coming anyway.
        changed = [opening(scenario, **{button: table[row + i, 0]}).table() for i in range(3)]
        for name, column in plain.table().items():
            assert changed[0][name][: row + 1] == column[: row + 1]
        assert any(one != plain.table() for one in changed)


@pytest.mark.parametrize(
    ("slug", "button", "at"),
    [
        ("sources-and-sinks", "destroy_at", 20),
        ("two-sinks", "close_at", 8),
        ("prey-refuge", "close_at", 40),
        ("predator-refuge", "close_at", 40),
        ("enemy-free-sink", "close_at", 15),
        ("victimless-sink", "close_at", 15),
        ("coevolution", "close_at", 15),
        ("metacommunity", "stop_at", 50),
        ("source-sink", "close_at", 10),
        ("gradient", "same_luck_at", 10),
        ("portfolio", "same_luck_at", 10),
    ],
)
def test_the_opening_lasts_until_its_button_is_pressed(slug, button, at):
    scenario = catalog.find(slug)
    assert not any(opening(scenario).summary["died_at"])
    pressed = opening(scenario, **{button: at}).summary
    assert any(pressed["died_at"]) or pressed["final"][0] < 5


def test_predators_that_follow_their_prey_spread_as_the_invasion_plot_says():
    assert sinkevo.run("coevolution", "pip", "followed").summary["invasion_exponent"] > 0
    shares = [
        summary("coevolution", "followed", release_at=10, size=size) for size in (1e4, "infinite")
    ]
    assert min(one["mutant_share"] for one in shares) > 0.5


def test_one_patch_is_lost_unless_the_prey_are_given_a_sink():
    scenario = catalog.find("boom-and-bust")
    assert opening(scenario).summary["died_at"][0] < 0.8 * scenario.parameter("duration").default
    assert not any(opening(scenario, open_at=60).summary["died_at"])


def test_the_verdict_says_when_small_numbers_overturn_the_paper():
    said = repr(sinkevo.run("enemy-free-sink", "watch", "fig1a"))
    assert "Small numbers overturn the paper" in said
    assert summary("enemy-free-sink", "fig1a", size="infinite")["died_at"] == [None, None]


def test_founders_die_out_as_the_generating_functions_say():
    """A Poisson brood of mean R has g(s) = exp(R (s - 1)); every sequence of weather is weighed."""
    p, bad, good, gone, chances = 0.4, 0.283, 3.28, np.zeros(1), np.ones(1)
    for _ in range(6):
        gone = np.exp(np.outer([bad, good], gone - 1)).ravel()
        chances = np.outer([p, 1 - p], chances).ravel()
    runs = [summary("two-sinks", p=p, size=2, duration=6, seed=seed) for seed in range(500)]
    lost = sum(run["died_at"][0] is not None for run in runs)
    assert stats.binomtest(lost, 500, chances @ gone**2).pvalue > 0.01


@pytest.mark.parametrize("size", ["infinite", 1e9])
def test_a_large_world_has_pulliams_equilibrium(size):
    scale = 1 if size == "infinite" else size
    final = summary("sources-and-sinks", size=size, duration=300)["final"][0]
    assert final / scale == pytest.approx(100 + 100 * 0.4 / 0.1, rel=1e-4)


def test_the_finches_equations_are_the_evolution_tabs():
    table = sinkevo.run("invasion-plots", "watch", "branching", size=math.inf).table()
    birds = np.array([column[-1] for name, column in table.items() if name != "time"])
    theirs = sinkevo.run("invasion-plots", "evolution", "branching").table()["frequency"][-81:]
    assert birds / birds.sum() == pytest.approx(theirs, abs=1e-6)


@pytest.mark.parametrize(("size", "within"), [("infinite", 1e-4), (100_000, 0.01)])
def test_many_patches_have_the_papers_occupancy(size, within):
    state = sinkevo.run("metacommunity", "occupancy", "fig1b", gamma_x=0.2).summary
    final = summary("metacommunity", size=size, gamma_x=0.2, duration=600)["final"]
    scale = 1 if size == "infinite" else size
    assert final / scale == pytest.approx([state["R"], state["P"]], abs=within)


@pytest.mark.parametrize("size", ["infinite", 1e4])
@pytest.mark.parametrize(("slug", "preset"), [("source-sink", "damped"), ("competition", "fig4a")])
def test_long_runs_average_to_the_coess(slug, preset, size):
    predicted = sinkevo.run(slug, "coess", preset).summary["mean_density"]
    means = [summary(slug, preset, size=size, duration=1000, seed=s)["mean"] for s in range(8)]
    scale = 1 if size == "infinite" else size
    assert np.mean(means, axis=0) / scale == pytest.approx(predicted, rel=0.08)


def test_the_weather_has_the_papers_covariance():
    community = equations.competitors([[1, 1, 1]], [[1, 4, 9]], a=1, rho=0.5)
    weather = events.draw_weather(community, 40_000, 0.25, np.random.default_rng(0))[:, 0]
    expected = np.outer([1, 2, 3], [1, 2, 3]) * 0.5 ** np.abs(np.subtract.outer(range(3), range(3)))
    assert np.cov(weather.T) * 0.25 == pytest.approx(expected, abs=0.15)


def test_runaway_growth_stops_the_run_and_the_verdict_says_so():
    setting = resolve("two-sinks", "watch", None, {"p": 0, "mS_b": 1e4, "duration": 2000})
    data = setting.view.compute(setting.used, None)
    assert data.summary["end"] < 100
    assert "The run stops" in setting.view.verdict(setting.used, data).warning


@pytest.mark.parametrize(
    "values", [{"size": 0}, {"size": 2e9}, {"size": "many"}, {"duration": 1e6}, {"close_at": -1}]
)
def test_a_refusal_names_the_field(values):
    with pytest.raises(sinkevo.InputError, match=rf"\({next(iter(values))}\) must be"):
        sinkevo.run("prey-refuge", "watch", **values)
