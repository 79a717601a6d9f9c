"""What "Edit these equations" opens gives the page's own result."""

import math

import numpy as np
import pytest

import sinkevo
from sinkevo.analysis.coevolution import rest_near
from sinkevo.engine import links
from sinkevo.engine.setting import resolve
from sinkevo.models.typed.coevolution import TwoSpecies
from sinkevo.scenarios import catalog
from sinkevo.scenarios.own_model.parameters import system
from sinkevo.web import model_editor


def opened(slug, preset, source=None, **values):
    path = model_editor.link_to_edit(resolve(slug, source, preset, values))
    setting, notices = links.read(catalog.find("own-model"), path.partition("?")[2])
    assert notices == []
    return setting


def edited(slug, preset, view, source=None, **values):
    """A `view` of what is opened from the page's view `source`."""
    return sinkevo.run("own-model", view, **opened(slug, preset, source, **values).given).summary


def presets(slug):
    return [one.name for one in catalog.find(slug).presets]


@pytest.mark.parametrize(
    "page", [one for one in catalog.scenarios() if one.typed], ids=lambda one: one.slug
)
def test_every_preset_opens_and_says_what_it_lacks(page):
    for preset in page.presets:
        assert page.typed_less in opened(page.slug, preset.name).values["model"]


def test_boom_and_bust_typed_is_its_page():
    page = sinkevo.run("boom-and-bust", "phase", "fig1a", m=0.15).summary
    typed = edited("boom-and-bust", "fig1a", "phase", m=0.15)
    assert typed["equilibria"][-1] == pytest.approx([page["N_star"], page["P_star"]])
    assert (typed["attractor"], page["regime"]) == ("unbounded", "diverging")


@pytest.mark.parametrize(
    ("slug", "preset", "values"),
    [
        ("predator-refuge", "fig6", {"r_sink": -0.15}),
        ("predator-refuge", "fig8", {}),
        ("prey-refuge", "fig3", {"r_sink": -0.4}),
    ],
)
def test_a_refuge_typed_has_its_pages_cycle(slug, preset, values):
    page = sinkevo.run(slug, "cycle", preset, **values).summary
    typed = edited(slug, preset, "phase", **values)
    wanted = [page[key] for key in ("period", "N_min", "P_min", "N_max", "P_max")]
    assert [typed["period"], *typed["low"], *typed["high"]] == pytest.approx(wanted, rel=1e-4)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("slug", "preset", "values"),
    [
        ("enemy-free-sink", "fig1c", {"m": 0}),
        ("enemy-free-sink", "figc1", {"h": 0.03}),
        ("victimless-sink", "fig5a", {}),
        ("coevolution", "fig6b", {"species": "predator", "mutant": 0.3}),
    ],
)
def test_dispersal_typed_has_its_pages_invasibility(slug, preset, values):
    page = sinkevo.run(slug, "pip", preset, **values).summary
    typed = edited(slug, preset, "pip", **values)
    assert typed["invasion_exponent"] == pytest.approx(page["invasion_exponent"], abs=3e-5)
    assert typed["singular"] == pytest.approx(page["singular"], abs=1e-3)
    assert typed["singular_class"] == page["singular_class"]


@pytest.mark.parametrize("lost", ["source", "sink"])
def test_a_destroyed_habitat_is_destroyed_in_the_editor_too(lost):
    page = sinkevo.run("sources-and-sinks", "numbers", "lost", lost=lost).table()
    setting = opened("sources-and-sinks", "lost", lost=lost)
    typed = sinkevo.run("own-model", setting.view.name, **setting.given).table()
    assert typed["N"] == pytest.approx(np.add(page["source"], page["sink"]))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("slug", "preset"),
    [("prey-refuge", "fig4a"), ("prey-refuge", "fig4b"), ("predator-refuge", "fig6")],
)
def test_vague_choice_stays_vague(slug, preset):
    page = sinkevo.run(slug, "smooth", preset, t_end=400).summary
    given = opened(slug, preset, "smooth").given
    run = sinkevo.run("own-model", "phase", **given, t_end=400).table()
    late = np.log10(run["N"])[np.array(run["time (t)"]) >= 200]
    assert [late.min(), late.max()] == pytest.approx(
        [page["log10_N_min"], page["log10_N_max"]], abs=0.02
    )


@pytest.mark.slow
@pytest.mark.parametrize("preset", ["fig2", "fig1"])  # The others have the values of fig2.
def test_two_sinks_typed_has_its_pages_growth(preset):
    page = sinkevo.run("two-sinks", "growth", preset).summary
    assert edited("two-sinks", preset, "phase")["log_growth"] == pytest.approx(
        [math.log(page["G_f"])]
    )
    assert edited("two-sinks", preset, "pip")["singular"] == pytest.approx(
        [page["f_opt"]], abs=1e-4
    )
    shares = sinkevo.run(
        "own-model", "sweep", **opened("two-sinks", preset).given, x_param="resident"
    )
    assert shares.summary["bifurcations"] == pytest.approx(
        [page["f_low"], page["f_high"]], abs=2e-3
    )


@pytest.mark.slow
def test_two_sinks_typed_has_its_pages_density():
    page = sinkevo.run("two-sinks", "density", "fig3").summary
    assert edited("two-sinks", "fig3", "phase")["mean"] == pytest.approx([page["N_mean"]], rel=0.02)


@pytest.mark.slow
def test_source_sink_typed_has_its_pages_densities_and_shares():
    page = sinkevo.run("source-sink", "coess", "damped").summary
    typed = edited("source-sink", "damped", "phase")
    assert (
        np.abs(np.subtract(typed["mean"], page["mean_density"])) < 4 * np.array(typed["mean_error"])
    ).all()
    setting = opened("source-sink", "damped")
    model = TwoSpecies.of(system(setting.values))
    rest = rest_near(model.forces, np.clip(page["f"], 0, 1))
    assert rest.traits == pytest.approx(page["f"], abs=4 * rest.error.max() + 0.005)


@pytest.mark.slow
@pytest.mark.parametrize("preset", presets("metacommunity"))
def test_metacommunity_typed_has_its_pages_occupancy(preset):
    page = sinkevo.run("metacommunity", "occupancy", preset).summary
    alone, both = edited("metacommunity", preset, "phase")["high"]
    assert [alone + both, both] == pytest.approx([page["R"], page["P"]], abs=1e-6)
