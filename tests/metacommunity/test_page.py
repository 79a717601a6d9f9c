"""The metacommunity page where a species cannot persist, and its zoom."""

import math
import re

import numpy as np
import pytest

import sinkevo
from sinkevo.declaration import Data
from sinkevo.declaration.scenario import Click, Zoom
from sinkevo.engine import codec, compute
from sinkevo.engine.setting import resolve
from sinkevo.models.metacommunity import strategies
from sinkevo.models.metacommunity.equations import equilibrium, varied
from sinkevo.scenarios.metacommunity import family, pip, zoom
from sinkevo.scenarios.metacommunity.parameters import community

VIEWS = ("occupancy", "pip", "ess", "coevolution")


def run(view="pip", **values):
    return sinkevo.run("metacommunity", view, "fig1b", **values)


def said(view, **values):
    setting = resolve("metacommunity", view, "fig1b", values)
    verdict = setting.view.verdict(setting.used, compute.advance(setting, math.inf).data)
    return f"{verdict.sentence} {verdict.warning}"


@pytest.mark.parametrize(
    ("view", "values", "name"),
    [
        ("occupancy", {"a": 0.05}, "a"),
        ("occupancy", {"a": 50}, "a"),
        ("occupancy", {"gamma_x": 6}, "gamma_x"),
        ("occupancy", {"gamma_y": 0.1}, "gamma_y"),
        ("ess", {"a": 12}, "a"),
    ],
)
def test_the_range_that_a_verdict_offers_leads_back(view, values, name):
    offer = re.search(r"cannot persist.* between ([\d.]+) and ([\d.]*\d)", said(view, **values))
    middle = math.sqrt(float(offer[1]) * float(offer[2]))
    gone = "prey" if name == "gamma_x" else "predator"
    assert f"The {gone} cannot persist" not in said(view, **values | {name: middle})


@pytest.mark.parametrize("view", VIEWS)
def test_a_patch_of_less_than_one_individual_brings_a_warning(view):
    assert "less than one" not in said(view)
    assert "less than one" in said(view, a=20, beta=0.5, z_x=0.4, z_x_list=[0.4])


@pytest.mark.parametrize("view", VIEWS)
@pytest.mark.parametrize(
    ("species", "values"), [("prey", {"alpha": 1e-6}), ("predator", {"beta": 1e-6})]
)
def test_a_species_that_cannot_persist_is_shaded_and_explained(view, species, values):
    result = run(view, species=species, **values)
    labels = [note.text.replace("<br>", " ") for note in result.figure().layout.annotations]
    assert any(label.startswith(f"{species} cannot persist") for label in labels)
    words = said(view, species=species, **values)
    assert f"The {species} cannot persist" in words
    assert "settling chance" in words
    assert len({len(column) for column in result.table().values()}) == 1


@pytest.mark.parametrize("view", ["occupancy", "ess"])
def test_without_added_extinction_the_attack_rate_is_the_axis(view):
    assert "attack rate" in run(view, z_x=0, z_x_list=[0, 1]).figure().layout.xaxis2.title.text


def test_zooming_in_resolves_the_safe_zone_and_zooming_out_returns():
    p = run().parameters
    for _ in range(4):
        p |= zoom.zoom_in(p).values
    result = run(window=p["window"])
    s, table = result.summary, {name: np.array(column) for name, column in result.table().items()}
    column = np.isclose(table["resident"], s["ess"], rtol=1e-7)
    nearest = table["mutant"][column & (table["W"] > 1 + 1e-9)].max()
    assert 1 - nearest / s["ess"] == pytest.approx(s["safe_below"], rel=0.05)
    for _ in range(4):
        p |= zoom.zoom_out(p).values
    assert p["window"] == ()


def test_dragging_recomputes_the_chosen_rectangle():
    p = run().parameters
    table = run(**pip.VIEW.on_zoom(p, Zoom("pip", (1, 3), (0.5, 2))).values).table()
    ends = [end(table[name]) for name in ("resident", "mutant") for end in (min, max)]
    assert ends == pytest.approx([1, 3, 0.5, 2])
    assert pip.VIEW.on_zoom(p, Zoom("pip", None, None)).values == {"window": ()}
    assert not pip.VIEW.on_zoom(p, Zoom("pip", (1, 1 + 1e-9), (1, 2))).values


def test_a_click_chooses_resident_and_mutant():
    change = pip.VIEW.on_click(run(species="predator").parameters, Click("pip", 8, 4))
    assert change.values == {"gamma_y": 8, "mutant_ratio": 0.5}


@pytest.mark.parametrize("ends", [[1, 2, 1], [2, 1, 1, 2]])
def test_a_malformed_window_is_refused(ends):
    with pytest.raises(sinkevo.InputError, match="window"):
        run(window=ends)


def test_a_window_beyond_every_viable_resident_can_be_drawn():
    result = run(window=[10, 20, 10, 20])
    assert set(result.table()["W"]) == {None}
    assert result.figure().data


def test_the_curve_gains_points_where_it_bends_and_the_summary_keeps_its_grid():
    result = run("ess", z_x_list=[1])
    a, ess = (np.array(result.table()[name]) for name in ("a", "ess"))
    grid = np.geomspace(0.3, 15, 41)
    assert np.isclose(a[:, None], grid, rtol=1e-12).any(axis=0).all()
    assert 41 < a.size < 160
    lost = result.summary["a_lost"][0]
    assert np.abs(np.log(a / lost)).min() < np.log(grid[1] / grid[0]) / 16
    between = np.random.default_rng(0).uniform(np.log(0.3), np.log(15), 12)
    true = [run("ess", z_x_list=[1], a=math.exp(at)).summary["ess_at_a"][0] for at in between]
    assert np.interp(between, np.log(a), ess) == pytest.approx(true, abs=0.01)


def test_an_evolving_predator_grows_rare_faster_than_its_patches_grow_deadly():
    """The lesson's reason why the prey's dispersal only falls when both evolve."""
    c = community(sinkevo.run("metacommunity", "coevolution", "hump").parameters)
    ends = ((a, *strategies.joint_ess(c._replace(a=a))) for a in np.geomspace(0.3, 3.5, 9))
    states = [equilibrium(varied(c, *end)) for end in ends]
    assert np.all(np.diff([s.P for s in states]) < 0)
    assert states[0].P < 0.5
    assert states[-1].e1 < 2 * states[0].e1
    typical = [(s.e0 * s.R0 + s.e1 * s.P) / (s.R0 + s.P) for s in states]
    assert np.all(np.diff(typical) < 0)


@pytest.mark.parametrize("view", ["ess", "coevolution"])
def test_the_verdict_names_the_curve_that_its_numbers_belong_to(view):
    def numbers(z_x_list):
        result = sinkevo.run("metacommunity", view, "hump", z_x_list=z_x_list)
        return list(result._setting.view.verdict(result._setting.used, result._data).numbers)

    assert numbers([0.5, 0.2]) == [("On the bold curve", "fragility 0.5"), *numbers([0.5])]


def test_a_family_of_unequal_curves_comes_back_as_it_went_in():
    each = [Data({"top": n}, {"x": np.arange(n)}) for n in (2, 3)]
    data = codec.decode(codec.encode(family.joined("z", (0.5, 1.0), each)))
    assert data.summary == {"top": [2, 3]}
    assert data.arrays["z"].tolist() == [0.5, 0.5, 1, 1, 1]
    found = {curve.name: curve["x"].tolist() for curve in family.curves(data, "z = {}")}
    assert found == {"z = 0.5": [0, 1], "z = 1": [0, 1, 2]}
