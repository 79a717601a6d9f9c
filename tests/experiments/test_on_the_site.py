"""Experiments as the server makes them, against closed forms and against single runs."""

import numpy as np
import pytest
from scipy.stats import binomtest

import sinkevo
from sinkevo.engine import cache, compute, exports, links
from sinkevo.engine.result import Result
from sinkevo.engine.setting import resolve
from sinkevo.plots import Axis, Picture
from sinkevo.plots.overlay import overlay
from sinkevo.plots.theme import Look
from sinkevo.scenarios import catalog
from sinkevo.views.experiment import design, picture, readings

# Fitness has one peak at 0 while a < 0, and then two, at plus and minus the root of a.
WELLS = "trait x in -2..2 for n\nn' = n*(5 + a*x^2/2 - x^4/4 - sum(n_j))\na = 1 in -1..2\n"


def experiment(scenario, view, key, *axes, values=None, **more):
    own = {"of": key} | dict(zip("xy", axes, strict=False)) | more
    given = {f"plot.{name}": value for name, value in own.items()}
    return resolve(scenario, view, None, given | (values or {}))


def result(*args, **more):
    setting = experiment(*args, **more)
    return Result(setting, compute.complete(setting))


def test_a_curve_follows_the_closed_form_and_is_refined_at_its_kink():
    found = result("two-sinks", "growth", "f_opt", "p")
    table, v = found.table(), found.parameters
    p, bad, good, steady = np.array(table["p"]), v["mS_a"], v["mS_b"], v["mS_c"]
    best = steady * ((1 - p) / (steady - bad) - p / (good - steady))
    assert table["f_opt"] == pytest.approx(best.clip(0, 1), abs=1e-9)
    assert np.diff(p).min() < 1 / 24 / 3
    assert "falls from 1 to 0" in found.verdict


def test_a_map_of_an_outcome_agrees_with_the_python_that_it_offers():
    found = result("two-sinks", "growth", "persists", "p", "mS_c", steps=4, values={"mS_b": 3})
    names = {"print": lambda _: None}
    exec(exports.as_python(found), names)

    def rows(table):
        places = np.round([table["p"], table["mS_c"]], 9).T.tolist()
        return dict(zip(map(tuple, places), table["persists"], strict=True))

    theirs, ours = rows(names["table"]), rows(found.table())
    assert len(theirs) == 16
    assert {place: ours[place] == "yes" for place in theirs} == theirs


@pytest.mark.slow
def test_every_branch_of_a_typed_model_is_drawn_by_class():
    found = result(
        "own-model", "pip", "singular[0]", "a", steps=2, x_min=1, values={"model": WELLS}
    )
    table = found.table()
    assert table["singular_class"][:3] == ["ess", "repeller", "ess"]
    roots = np.sqrt(table["a"]) * np.tile([-1, 0, 1], len(table["a"]) // 3)
    assert table["singular"] == pytest.approx(roots, abs=1e-5)
    assert {trace.name for trace in found.figure().data} >= {"ESS", "repeller"}


@pytest.mark.slow
def test_the_chance_of_extinction_is_the_share_of_runs_that_lose_a_species():
    values = {"duration": 60, "seed": 5}
    ends = {"x_min": 0.02, "x_max": 2, "steps": 2, "repeats": 6}
    found = result("prey-refuge", "watch", "died_at[0]", "size", values=values, **ends)
    (curve,) = (trace for trace in found.figure().data if (trace.name or "").startswith("Chance"))
    for size, chance in zip(curve.x, curve.y, strict=True):
        runs = (
            sinkevo.run("prey-refuge", "watch", duration=60, size=size, seed=seed)
            for seed in range(5, 11)
        )
        assert chance == np.mean([run.summary["died_at"][0] is not None for run in runs])
    assert curve.y[0] > curve.y[1]


def test_a_class_that_was_not_borne_out_is_not_passed_off_as_another():
    summary = {"singular": [0.1, 0.2], "singular_class": ["ess", None]}
    assert readings.kind_of([readings.reading(summary, "singular[0]")]) == "ESS + unconfirmed"


def test_tiny_numbers_are_not_called_zero():
    found = result("invasion-plots", "mutant", "end[1]", "mutant", x_min=6, x_max=6.1, steps=2)
    assert 0 < max(found.table()["end[1]"]) < 1e-7
    assert "10⁻" in found.verdict


def test_the_interval_is_wilsons():
    expected = binomtest(3, 20).proportion_ci(method="wilson")
    assert np.ravel(picture._wilson(np.array([0.15]), [20])) == pytest.approx(expected, abs=1e-4)


def test_an_axis_takes_a_verdicts_label_only_if_that_is_the_number_plotted():
    def title(key):
        figure = result("sources-and-sinks", "choice", key, "lambda_2", steps=4).figure()
        return figure.layout.yaxis.title.text

    assert title("volunteer_share") == "In year 100"
    assert "growth factor" in title("rare_growth")  # The verdict shows one minus this, as a loss.


def test_a_number_that_only_the_verdict_works_out_can_be_plotted():
    """0 is always stable, and so is a second state while the harvest is below 1."""
    model = {"model": "n' = n*(n - 1)*(3 - n) - h*n\nh = 0 in 0..3\nn(0) = 2\n"}
    ends = {"x_min": 0.4, "x_max": 1.5, "steps": 2}
    found = result("own-model", "phase", "stable_states", "h", values=model, **ends)
    table = found.table()
    assert table["stable_states"] == [2 if h < 1 else 1 for h in table["h"]]
    assert found.figure().layout.yaxis.title.text == "Stable steady states"


def test_the_end_of_a_range_is_named_after_its_verdict():
    found = result("prey-refuge", "limit", "ideal_range[1]", "r_sink", steps=2, x_min=-0.3)
    assert found.figure().layout.yaxis.title.text == "log₁₀ of: Prey: perfect choices, high end"


@pytest.mark.slow
def test_a_plants_seed_is_a_parameter_like_any_other():
    model = {"model": "n' = seed - n\nseed = 2 in 1..3\n"}
    table = result("own-model", "phase", "high[0]", "seed", values=model, steps=3).table()
    assert table["high[0]"] == pytest.approx(table["seed"])
    assert table["seed"] == [1, 2, 3]


def test_it_fills_in_by_turns_and_keeps_its_runs_when_the_varied_slider_moves():
    cache.shared().clear()
    setting = experiment("two-sinks", "growth", "G_opt", "p", steps=5)
    first = compute.advance(setting, 1e-9)
    assert (first.finished, first.computed, setting.view.long) == (False, 1, True)
    assert setting.view.draw(setting.used, first.data).figure(Look())["data"]
    assert compute.advance(setting, 1e-9).data.summary["p"] == [0, 1]
    compute.complete(setting)
    moved = experiment("two-sinks", "growth", "G_opt", "p", steps=5, values={"p": 0.9})
    assert compute.advance(moved, 1e-9).finished


def test_past_the_limit_the_refusal_gives_the_call(monkeypatch):
    with pytest.raises(sinkevo.InputError, match=r"1,000 runs.*needs 2,500") as refusal:
        experiment("two-sinks", "growth", "G_opt", "p", "f", steps=50, values={"mS_b": 3, "p": 0})
    monkeypatch.setattr(sinkevo, "sweep", lambda *args, **more: (args, more), raising=False)
    exec(str(refusal.value).partition("Python: ")[2], names := {})
    args, more = names["table"]
    assert (args[:2], more["mS_b"], "p" in more) == (("two-sinks", "growth"), 3, False)
    assert [(name, len(values)) for name, values in more["vary"].items()] == [("p", 50), ("f", 50)]


@pytest.mark.parametrize(
    ("query", "ignored"),
    [
        ("plot.of=G_opt&plot.x=p&plot.y=f&plot.y_max=0.5", ""),
        ("plot.of=<b>", "plot.of"),
        ("plot.x=p", "plot.x"),
        ("plot.of=G_opt&plot.x=seed", "plot.x"),
        ("plot.of=G_opt&plot.x=p&plot.y=p", "plot.y"),
        ("plot.of=G_opt&plot.x=p&plot.x_min=2", "plot.x_min"),
        ("plot.of=G_opt&plot.x=p&plot.steps=100000", "sinkevo.sweep"),
    ],
)
def test_a_link_carries_it_and_names_what_it_cannot_use(query, ignored):
    scenario = catalog.find("two-sinks")
    setting, notices = links.read(scenario, f"view=growth&{query}")
    assert len(notices) == bool(ignored)
    assert ignored in "".join(notices)
    again, notices = links.read(scenario, links.write(setting).query)
    assert (again.cache_key, notices) == (setting.cache_key, [])


def test_impossible_settings_and_unknown_results_are_told():
    setting = experiment("two-sinks", "growth", "G_op", "p", steps=3, x_max=2)
    warning = setting.view.verdict(setting.used, compute.complete(setting)).warning
    assert "1 of 3 settings fell outside" in warning
    assert "Did you mean G_opt?" in warning


@pytest.mark.parametrize("scenario", catalog.scenarios(), ids=lambda one: one.slug)
def test_every_parameter_on_offer_has_a_design_within_the_limit(scenario):
    for view in scenario.views:
        base = resolve(scenario.slug, view.name, None, {})
        numbers = design.variable(base.scenario, base.used)
        for number, other in zip(numbers, [None, *numbers], strict=False):
            axes = [one.name for one in (number, other) if one]
            for axis in experiment(scenario.slug, view.name, "any", *axes).experiment.axes:
                assert (np.diff(axis.ticks) > 0).all(), (view.name, axis.name)


def test_a_pinned_curve_widens_the_axes_unless_they_mean_something_else():
    def drawn(top, title="y"):
        made = Picture()
        panel = made.panel("main", Axis("x", (0, 1)), Axis(title, (0, top)))
        panel.vline(0.5)
        panel.line([0, 1], [0, top], name="curve")
        return made

    live = drawn(1)
    assert overlay(live, drawn(3))
    figure = live.figure(Look())
    assert figure["layout"]["yaxis"]["range"] == [0, 3]
    assert [trace["y"][-1] for trace in figure["data"][:3]] == [3, 1, 3]
    assert not overlay(drawn(1), drawn(3, "z"))
