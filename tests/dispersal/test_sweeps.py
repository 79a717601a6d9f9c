"""Sweeps and maps: the paper's thresholds, the two methods against each other, and bad ranges."""

import itertools

import numpy as np
import pytest

import sinkevo
from sinkevo._errors import SolverError
from sinkevo.declaration.scenario import Click
from sinkevo.engine import compute
from sinkevo.engine.setting import resolve
from sinkevo.models.dispersal import adaptive, evolution
from sinkevo.plots.lettering import lettered
from sinkevo.plots.theme import Look
from sinkevo.scenarios.dispersal import cells
from sinkevo.scenarios.dispersal.parameters import COEVOLUTION
from sinkevo.views.cells import DONE, PENDING
from sinkevo.views.map import Map
from sinkevo.views.sweep import Sweep

PREY_PAGE = "enemy-free-sink"


def along(low, high, count, axis="x"):
    return {f"{axis}_min": low, f"{axis}_max": high, f"{axis}_n": count}


def shown(result):
    """The names in the picture, and the verdict's warning."""
    setting = result._setting
    names = {note.text.replace("<br>", " ") for note in result.figure().layout.annotations}
    return names, setting.view.verdict(setting.used, result._data).warning


def test_figure_3_has_coalitions_between_two_handling_times():
    found = sinkevo.run(PREY_PAGE, "sweep", "fig3", x_n=6).summary
    assert found["outcome"] == ["sedentary", *["coalition"] * 3, *["dispersive"] * 2]
    assert found["switches"] == pytest.approx([0.0076, 0.0685], abs=2e-4)  # Paper: 0.005, 0.065.
    # Stayers persist only where the source is neutral on average; without them it is a sink too.
    assert found["growth_mean"][:4] == pytest.approx([0] * 4, abs=1e-3)
    assert max(found["growth_mean"][4:]) < -0.1
    # Dispersal starts where the sedentary equilibrium gives way to a cycle (a Hopf point).
    h = found["switches"][0]
    assert 0.5 / (0.1 * (0.3 - 0.5 * h)) == pytest.approx((1350 - 1 / (0.1 * h)) / 2, abs=10)


def test_figure_4a_loses_its_stayers_in_a_deadly_sink():
    found = sinkevo.run(PREY_PAGE, "sweep", "fig4a", **along(2, 4, 2)).summary
    assert found["outcome"] == ["coalition", "dispersive"]
    assert found["switches"] == pytest.approx([2.90], abs=0.01)  # Paper: 3.


@pytest.mark.slow
def test_figure_7b_has_both_species_dimorphic_over_the_papers_range():
    found = sinkevo.run("coevolution", "sweep", "fig7b", **along(0.2, 0.325, 6)).summary
    pairs = zip(found["x"], found["prey_outcome"], found["predator_outcome"], strict=True)
    both = [x for x, prey, predator in pairs if prey == predator == "coalition"]
    assert both == [0.225, 0.25, 0.275, 0.3]


def test_a_band_thinner_than_the_grid_is_found():
    found = sinkevo.run("victimless-sink", "sweep", "fig5a", **along(0.4, 0.5, 2)).summary
    assert found["outcome"] == ["dispersive", "sedentary"]
    assert found["switches"] == pytest.approx([0.437, 0.447], abs=1e-3)


@pytest.mark.parametrize(
    ("page", "preset", "values"),
    [
        (PREY_PAGE, "fig4b", along(1.5, 4.5, 2) | along(2, 5, 2, "y")),
        ("victimless-sink", "fig5b", along(0.3, 0.55, 2) | along(0.002, 0.05, 2, "y")),
    ],
)
def test_adaptive_dynamics_agrees_with_full_runs(page, preset, values):
    quick = sinkevo.run(page, "map", preset, **values).summary
    full = sinkevo.run(page, "map", preset, method="pde", t_end=25000, **values).summary
    assert quick["outcome"] == full["outcome"]
    assert len(np.unique(quick["outcome"])) > 1
    assert np.array(quick["end_rate"]) == pytest.approx(np.array(full["end_rate"]), rel=0.05)


def test_a_cell_is_the_run_that_a_click_on_it_opens():
    values = {"method": "pde", "t_end": 2000} | along(1, 4, 2) | along(2, 5, 2, "y")
    setting = resolve(PREY_PAGE, "map", "fig4b", values)
    change = setting.view.on_click(setting.used, Click("prey", 1.4, 4.2))
    assert (change.view, change.values) == ("evolution", {"d2": 1, "b1": 5})
    opened = sinkevo.run(PREY_PAGE, change.view, "fig4b", **values, **change.values).summary
    assert compute.complete(setting).summary["end_rate"][1][0] == opened["prey_rate"]


def test_a_maps_boundary_is_four_times_as_sharp_as_its_grid():
    result = sinkevo.run(PREY_PAGE, "map", "fig4b", **along(2, 4, 2), **along(5, 5.1, 2, "y"))
    chart = Map.of(result._data)
    assert np.shape(result.summary["outcome"]) == (2, 2)
    assert chart.x.tolist() == [2, 2.5, 3, 3.5, 4]
    assert chart.kinds[0].tolist() == ["coalition"] * 2 + ["dispersive"] * 3  # It lies at 2.9.
    assert "Yes: the prey evolve to visit the sink everywhere" in repr(result)


def test_a_sweep_gets_points_where_its_curve_bends():
    result = sinkevo.run(PREY_PAGE, "sweep", "fig3", **along(0.07, 0.1, 3))
    line = Sweep.of(result._data)
    assert result.summary["x"] == [0.07, 0.085, 0.1]
    assert line.x.size > 5
    assert np.all(np.diff(line["end_rate"][line.x > 0.075]) < 0)
    assert "Yes. As handling time rises, the prey all visit the sink throughout" in repr(result)


@pytest.mark.parametrize("view", ["sweep", "map"])
def test_starving_predators_are_a_named_result(view):
    values = {"x_param": "theta", "h": 0.1} | along(0.01, 0.04, 2) | along(3, 4, 2, "y")
    assert "predators starve" in shown(sinkevo.run(PREY_PAGE, view, "fig3", **values))[0]


def test_a_map_fills_in_from_its_corners_and_is_drawn_at_every_turn():
    setting = resolve(PREY_PAGE, "map", "fig4b", along(3.5, 5, 3) | along(3.1, 4.1, 3, "y"))
    for count in range(1, 5):
        data = compute.advance(setting, 1e-9).data
        assert np.count_nonzero(data.arrays["state"] == DONE) == count
        figure = setting.view.draw(setting.used, data).figure(Look(detail=False))
        assert "all visit the sink" in [note["text"] for note in figure["layout"]["annotations"]]
    assert (data.arrays["state"][::2, ::2] == DONE).all()
    assert (data.arrays["state"][1] == PENDING).all()
    assert "4 of 9" in setting.view.verdict(setting.used, data).sentence


@pytest.mark.parametrize(("page", "preset"), [(PREY_PAGE, "fig3"), ("coevolution", "fig7b")])
def test_a_sweep_is_drawn_from_its_first_turn(page, preset):
    setting = resolve(page, "sweep", preset, {"K1": 1234, "x_n": 3, "t_end": 1000})
    for done in range(2):
        data = compute.advance(setting, 1e-9).data
        assert setting.view.draw(setting.used, data).figure(Look())["data"]
        assert f"{done} of 3" in setting.view.verdict(setting.used, data).sentence


def test_all_nine_outcomes_have_a_name_and_a_colour_of_their_own():
    setting = resolve("coevolution", "map", "fig7a", {"x_n": 3, "y_n": 3})
    prey, predator = np.meshgrid(*[["sedentary", "coalition", "dispersive"]] * 2)
    rates = np.full((3, 3), 0.2).tolist()
    x, y = (along.ticks for along in cells.axes(COEVOLUTION, setting.used))
    summary = {"x": x, "y": y, "oscillating": None, "prey_rate": rates, "predator_rate": rates}
    pairs = prey.astype(object) + " " + predator.astype(object)
    data = Map(x, y, pairs, np.full((3, 3), DONE)).data(summary)
    panel = setting.view.draw(setting.used, data).panels["both"]
    assert len({note["text"] for note in lettered(panel, 900, 400).annotations}) == 9
    for look in (Look(), Look(dark=True)):
        colors = {look.color(trace["fillcolor"]) for trace in panel.traces if "fill" in trace}
        shades = [np.array(list(bytes.fromhex(color[1:]))) for color in colors]
        assert len(shades) == 9
        assert min(np.linalg.norm(a - b) for a, b in itertools.combinations(shades, 2)) > 25
    # Edge cells count half: the prey move on three quarters of the map, and so do the predators.
    assert (
        "follow the prey into the sink on 56%" in setting.view.verdict(setting.used, data).sentence
    )


@pytest.mark.parametrize("view", ["sweep", "map"])
def test_a_range_that_crosses_the_limits_keeps_the_rest(view):
    values = along(-3.6, 4.4, 3) | along(3, 4, 2, "y")  # The prey's birth rate in the sink is 0.4.
    result = sinkevo.run(PREY_PAGE, view, "fig4a", **values)
    assert np.atleast_2d(result.summary["outcome"])[0].tolist() == [None, None, "dispersive"]
    names, warning = shown(result)
    assert "outside the model's limits" in names
    assert "outside the model's limits" in warning
    setting = result._setting
    assert setting.view.on_click(setting.used, Click("prey", 0.4, 3)).view is None


def test_a_range_wholly_outside_the_limits_says_so():
    assert "No setting" in repr(sinkevo.run(PREY_PAGE, "sweep", "fig4a", **along(-2, -1, 3)))


@pytest.mark.parametrize("view", ["sweep", "map"])
def test_a_cell_that_cannot_be_settled_is_undecided(view, monkeypatch):
    evolve = adaptive.evolve

    def failing(c, *args):
        if c.d2 == 4.125:
            raise SolverError("gave up")
        return evolve(c, *args)

    monkeypatch.setattr(adaptive, "evolve", failing)
    result = sinkevo.run(PREY_PAGE, view, "fig4a", **along(4.125, 4.4, 2), **along(3, 4, 2, "y"))
    assert np.atleast_2d(result.summary["outcome"])[0].tolist() == ["undecided", "dispersive"]
    assert np.atleast_2d(result.summary["end_rate"])[0, 0] is None
    names, warning = shown(result)
    assert "undecided" in names
    assert "could not be settled" in warning


def test_a_full_run_that_fails_is_undecided(monkeypatch):
    monkeypatch.setattr(evolution, "_PATIENCE", 0)
    result = sinkevo.run("coevolution", "sweep", "fig7b", **along(0.111, 0.112, 2))
    assert result.summary["predator_outcome"] == ["undecided"] * 2
    assert "undecided" in shown(result)[0]


@pytest.mark.parametrize(
    ("view", "values", "words"),
    [
        ("sweep", along(3, 1, 5), "x_min = 3.*below.*x_max = 1"),
        ("map", along(2, 2, 5, "y"), "y_min = 2.*below.*y_max = 2"),
        ("map", {"y_param": "d2"}, "Both axes show d2"),
        (
            "map",
            {"method": "pde", "x_n": 61, "y_n": 61, "t_end": 1e5},
            "limit is 10. Reduce.*x_n, y_n",
        ),
        ("sweep", {"x_n": 62}, "x_n.*from 2 to 61"),
        ("sweep", {"x_param": "d3"}, "d3"),
    ],
)
def test_bad_ranges_are_refused_before_any_work(view, values, words):
    with pytest.raises(sinkevo.InputError, match=words):
        resolve(PREY_PAGE, view, "fig4b", values)
