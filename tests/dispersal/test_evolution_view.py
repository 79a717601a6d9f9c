"""The `evolution` view: the floor, scrubbing, its verdicts and its refusals."""

import numpy as np
import pytest

import sinkevo
from sinkevo._errors import SolverError
from sinkevo.declaration.scenario import Click
from sinkevo.engine import compute
from sinkevo.engine.setting import resolve
from sinkevo.models.dispersal import evolution
from sinkevo.plots.theme import Look


def prey_run(preset, **values):
    return sinkevo.run("enemy-free-sink", "evolution", preset, **values)


def labels(result):
    return [note.text for note in result.figure().layout.annotations]


def test_the_floor_removes_a_distant_invader_but_not_a_branch():
    assert prey_run("fig1b").summary["prey_outcome"] == "coalition"
    alone = prey_run("fig1b", floor=True).summary
    assert alone["prey_outcome"] == "dispersive"
    assert alone["prey_rate"] == pytest.approx(0.1575, rel=0.02)  # The local ESS of figure 1A.
    assert prey_run("fig1d", floor=True).summary["prey_outcome"] == "coalition"


def test_both_branches_are_named_with_their_shares():
    names = {"stayers: 7% keep to the source", "movers: 93% visit the sink"}
    assert names <= set(labels(prey_run("fig1b")))


def test_scrubbing_reuses_the_run(monkeypatch):
    end = prey_run("fig1b")
    monkeypatch.delattr(evolution, "advance")
    earlier = prey_run("fig1b", moment=20)
    assert earlier.summary == end.summary
    assert {"Who is there at time 5,000", "0% stay now"} <= set(labels(earlier))


def test_the_fitness_curve_is_left_until_detail_is_shown_and_says_if_it_fails(monkeypatch):
    asked = []

    def give_up(*args):
        asked.append(args)
        raise SolverError

    monkeypatch.setattr(evolution.Run, "fitness_curves", give_up)
    setting = resolve("enemy-free-sink", "evolution", "fig1b", {"t_end": 1234})
    picture = setting.view.draw(setting.used, compute.complete(setting))
    assert picture.figure(Look(detail=False))["data"]
    assert not asked
    notes = picture.figure(Look())["layout"]["annotations"]
    assert "could not be computed" in [note["text"] for note in notes]


@pytest.mark.parametrize(("time", "moment"), [(-40, 0), (5100, 20), (26000, 100)])
def test_a_click_on_the_history_chooses_the_moment(time, moment):
    setting = resolve("enemy-free-sink", "evolution", "fig1b", {})
    assert setting.view.on_click(setting.used, Click("prey", time, 0)).values == {"moment": moment}


def test_a_long_run_is_drawn_after_its_first_stage():
    setting = resolve("coevolution", "evolution", "fig6a", {"t_end": 200_000})
    first = compute.advance(setting, 1e-9)
    assert 0 < first.done < 0.2
    assert setting.view.draw(setting.used, first.data).panels["predator"].traces
    assert "has reached time" in setting.view.verdict(setting.used, first.data).sentence


def test_the_table_has_a_distribution_for_each_time():
    table = sinkevo.run("coevolution", "evolution", "fig6b", t_end=500, rate_max=0.1).table()
    for name in ("prey_frequency", "predator_frequency"):
        assert np.reshape(table[name], (-1, 21)).sum(axis=1) == pytest.approx(1, abs=1e-4)


@pytest.mark.parametrize(
    ("page", "preset", "values", "words"),
    [
        ("enemy-free-sink", "fig2", {}, "has not settled"),
        ("enemy-free-sink", "fig3", {"theta": 0.05, "h": 0.1, "t_end": 1000}, "predators die out"),
        ("enemy-free-sink", "fig1b", {"b1": 0.6, "d2": 9, "rate0": 0.5, "t_end": 500},
         "prey all but"),
        ("victimless-sink", "fig5a",
         {"h": 0.1, "theta": 0.07, "delta2": 1, "rate0": 1, "t_end": 500}, "predators all but"),
        ("coevolution", "fig6a", {}, "no refuge: prey have tried moving and given it up"),
        ("coevolution", "fig6b", {}, "predators follow, yet the prey keep using the sink"),
        ("enemy-free-sink", "ess", {}, "Yes: the prey all evolve to visit the sink"),
        ("enemy-free-sink", "calm", {}, "Not here: the prey stay in the source"),
        ("enemy-free-sink", "calm", {"rate0": 0.5, "t_end": 500}, "never the better place"),
    ],
)  # fmt: skip
def test_the_verdict_says_what_happened(page, preset, values, words):
    assert words in repr(sinkevo.run(page, "evolution", preset, **values))


def test_movers_held_back_by_the_range_of_rates_get_a_warning():
    setting = resolve("enemy-free-sink", "evolution", "fig3", {"rate_max": 0.25, "t_end": 5000})
    verdict = setting.view.verdict(setting.used, compute.complete(setting))
    assert "fastest rate allowed" in verdict.warning


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"rate0": 0.6}, "rate0 = 0.6.*rate_max = 0.5"),
        ({"t_end": 500_000, "s": 0.03, "rate_max": 5}, "One run would take.*Reduce.*t_end"),
        ({"t_end": 100}, "t_end.*from 500"),
        ({"floor": "maybe"}, "on or off"),
    ],
)
def test_bad_input_is_refused(values, words):
    with pytest.raises(sinkevo.InputError, match=words):
        prey_run("fig1b", **values)


def told(result):
    return result._setting.view.verdict(result._setting.used, result._data)


@pytest.mark.parametrize(("d2", "b1"), [(4.5, 1.5), (10, 4), (10, 1)])
def test_one_slow_band_is_all_moving_at_the_rate_that_invasion_finds(d2, b1):
    run = prey_run("fig1b", d2=d2, b1=b1)
    rate = sinkevo.run("enemy-free-sink", "pip", "fig1a", d2=d2, b1=b1).summary["end_rate"]
    assert (run.summary["prey_outcome"], run.summary["prey_staying"]) == ("dispersive", 0)
    assert run.summary["prey_share"] > 0.9
    assert run.summary["prey_rate"] == pytest.approx(rate, rel=0.1, abs=7e-4)
    assert "all visit the sink" in labels(run)
    assert told(run).numbers[0][:2] == ("Prey staying", "0%")
    assert not told(run).warning


def test_a_broad_hump_at_zero_is_stayers_though_its_first_cell_is_half_empty():
    bell = np.exp(-0.5 * (np.arange(50) / 8) ** 2) * np.r_[0.5, np.ones(49)]
    assert evolution.first_mover(bell) == 50
    assert evolution.first_mover(np.r_[bell, bell[::-1]]) in (49, 50)
    assert evolution.first_mover(np.r_[bell[:0:-1], bell[1:]]) == 0


@pytest.mark.slow
@pytest.mark.parametrize(
    ("page", "preset", "values", "why", "remedy"),
    [
        ("victimless-sink", "fig5b", {"delta2": 0.175}, "too short", {"t_end": 80_000}),
        ("enemy-free-sink", "fig1b", {"floor": True}, "extinction floor", {"floor": False}),
        ("enemy-free-sink", "fig1d", {"s": 0.01, "t_end": 3000}, "blurs", {"s": 2e-4}),
        ("enemy-free-sink", "fig4b", {"d2": 2.88, "b1": 6.5}, "too rare to count", {"d2": 2}),
    ],
)
def test_a_run_that_ends_unlike_adaptive_dynamics_says_why(page, preset, values, why, remedy):
    warning = told(sinkevo.run(page, "evolution", preset, **values)).warning
    assert "end with stayers and movers" in warning
    assert why in warning
    assert not told(sinkevo.run(page, "evolution", preset, **values | remedy)).warning
