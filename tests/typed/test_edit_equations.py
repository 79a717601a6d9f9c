"""What "Edit these equations" opens gives the page's own result."""

import math

import numpy as np
import pytest

import sinkevo
from sinkevo.analysis.coevolution import rest_near
from sinkevo.engine import links
from sinkevo.engine.setting import resolve
from sinkevo.models.dispersal import adaptive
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


def presets(*slugs):
    """As cases (slug, preset). One whose own view has no typed twin is compared at its values."""
    return [(slug, one.name) for slug in slugs for one in catalog.find(slug).presets]


@pytest.mark.parametrize(
    "page", [one for one in catalog.scenarios() if one.typed], ids=lambda one: one.slug
)
def test_every_preset_opens_and_says_what_it_lacks(page):
    for preset in page.presets:
        assert page.typed_less in opened(page.slug, preset.name).values["model"]


@pytest.mark.parametrize(("slug", "preset"), presets("sources-and-sinks"))
def test_birds_typed_have_their_pages_numbers(slug, preset):
    page = sinkevo.run(slug, "numbers", preset).table()
    given = opened(slug, preset, "numbers").given | {"t_end": len(page["sink"]) - 1}
    typed = sinkevo.run("own-model", "phase", **given).table()
    assert typed["N"] == pytest.approx(np.add(page["source"], page["sink"]))


@pytest.mark.parametrize(("slug", "preset"), presets("boom-and-bust"))
def test_boom_and_bust_typed_is_its_page(slug, preset):
    page, typed = sinkevo.run(slug, "phase", preset).summary, edited(slug, preset, "phase")
    assert typed["equilibria"][-1] == pytest.approx([page["N_star"], page["P_star"]])
    assert typed["attractor"] in ("unbounded", None)


def test_swings_that_diverge_are_unbounded_when_typed():
    page = sinkevo.run("boom-and-bust", "phase", "fig1a", m=0.15).summary
    typed = edited("boom-and-bust", "fig1a", "phase", m=0.15)
    assert typed["equilibria"][-1] == pytest.approx([page["N_star"], page["P_star"]])
    assert (typed["attractor"], page["regime"]) == ("unbounded", "diverging")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("slug", "preset", "values"),
    [
        *((*case, {}) for case in presets("prey-refuge", "predator-refuge")),
        ("predator-refuge", "fig6", {"r_sink": -0.15}),
        ("prey-refuge", "fig3", {"r_sink": -0.4}),
    ],
)
def test_a_refuge_typed_has_its_pages_cycle(slug, preset, values):
    page = sinkevo.run(slug, "cycle", preset, **values).summary
    typed = edited(slug, preset, "phase", "cycle", **values)
    if page["kind"] == "none":
        assert typed["attractor"] == "unbounded"
    else:
        wanted = [page[key] for key in ("period", "N_min", "P_min", "N_max", "P_max")]
        assert [typed["period"], *typed["low"], *typed["high"]] == pytest.approx(wanted, rel=1e-4)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("slug", "preset", "values"),
    [
        *(
            (*case, {})
            for case in presets(
                "invasion-plots", "enemy-free-sink", "victimless-sink", "coevolution"
            )
        ),
        ("enemy-free-sink", "fig1c", {"m": 0}),
        ("enemy-free-sink", "figc1", {"h": 0.03}),
        ("coevolution", "fig6b", {"species": "predator", "mutant": 0.3}),
    ],
)
def test_every_pair_of_an_invasibility_plot_is_the_pages(slug, preset, values):
    page = sinkevo.run(slug, "pip", preset, **values)
    typed = sinkevo.run("own-model", "pip", **opened(slug, preset, "pip", **values).given)
    ours, theirs = (
        np.reshape(one.table()["invasion_exponent"], (101, 101)) for one in (typed, page)
    )
    unlike = ~np.eye(101, dtype=bool)
    np.testing.assert_allclose(ours[unlike], theirs[unlike], rtol=1e-3, atol=1e-4)
    page, typed = page.summary, typed.summary
    assert typed["invasion_exponent"] == pytest.approx(page["invasion_exponent"], abs=3e-5)
    # The pages on dispersal look at no slower rate than this.
    fast = [i for i, rate in enumerate(typed["singular"]) if rate > adaptive.SLOWEST]
    assert [typed["singular"][i] for i in fast] == pytest.approx(page["singular"], abs=1e-3)
    assert [typed["singular_class"][i] for i in fast] == page["singular_class"]


@pytest.mark.slow
def test_typed_coevolution_on_cycles_ends_where_the_pages_own_plots_say():
    """The prey stay, and the predators reach their singular rate among such prey."""
    m, mu = edited("coevolution", "fig6b", "coevolution")["end_pair"]
    predators = sinkevo.run("coevolution", "pip", "fig6b", species="predator", m=0).summary
    slow_prey = sinkevo.run("coevolution", "pip", "fig6b", m=0, mu=mu, mutant=0.002).summary
    assert (m, mu) == pytest.approx((0, predators["singular"][-1]), abs=1e-3)
    assert slow_prey["invasion_exponent"] < 0


@pytest.mark.parametrize("lost", ["source", "sink"])
def test_a_destroyed_habitat_is_destroyed_in_the_editor_too(lost):
    page = sinkevo.run("sources-and-sinks", "numbers", "lost", lost=lost).table()
    setting = opened("sources-and-sinks", "lost", lost=lost)
    typed = sinkevo.run("own-model", setting.view.name, **setting.given).table()
    assert typed["N"] == pytest.approx(np.add(page["source"], page["sink"]))


@pytest.mark.slow
@pytest.mark.parametrize(("slug", "preset"), presets("prey-refuge", "predator-refuge"))
def test_vague_choice_stays_vague(slug, preset):
    page = sinkevo.run(slug, "smooth", preset, t_end=400).summary
    given = opened(slug, preset, "smooth").given
    run = sinkevo.run("own-model", "phase", **given, t_end=400).table()
    late = np.log10(run["N"])[np.array(run["time (t)"]) >= 200]
    assert [late.min(), late.max()] == pytest.approx(
        [page["log10_N_min"], page["log10_N_max"]], abs=0.02
    )


@pytest.mark.slow
@pytest.mark.parametrize(("slug", "preset"), presets("two-sinks"))
def test_two_sinks_typed_has_its_pages_growth(slug, preset):
    page, given = sinkevo.run(slug, "growth", preset).summary, opened(slug, preset, "growth").given
    phase, pip = (sinkevo.run("own-model", view, **given).summary for view in ("phase", "pip"))
    assert phase["log_growth"] == pytest.approx([math.log(page["G_f"])])
    assert pip["singular"] == pytest.approx([page["f_opt"]], abs=1e-4)
    shares = sinkevo.run("own-model", "sweep", **given, x_param="resident")
    assert shares.summary["bifurcations"] == pytest.approx(
        [page["f_low"], page["f_high"]], abs=2e-3
    )


@pytest.mark.slow
def test_two_sinks_typed_has_its_pages_density():
    page = sinkevo.run("two-sinks", "density", "fig3").summary
    assert edited("two-sinks", "fig3", "phase")["mean"] == pytest.approx([page["N_mean"]], rel=0.02)


@pytest.mark.slow
@pytest.mark.parametrize(("slug", "preset"), presets("source-sink"))
def test_source_sink_typed_has_its_pages_densities_or_says_that_they_do_not_settle(slug, preset):
    page, typed = sinkevo.run(slug, "coess", preset), edited(slug, preset, "phase")
    if page.parameters["alpha"] < 1e-3:
        assert typed["mean"] == [None, None]
    else:
        gaps = np.abs(np.subtract(typed["mean"], page.summary["mean_density"]))
        assert (gaps < 4 * np.array(typed["mean_error"])).all()


@pytest.mark.slow
def test_source_sink_typed_has_its_pages_shares():
    page = sinkevo.run("source-sink", "coess", "damped").summary
    setting = opened("source-sink", "damped")
    model = TwoSpecies.of(system(setting.values))
    rest = rest_near(model.forces, np.clip(page["f"], 0, 1))
    assert rest.traits == pytest.approx(page["f"], abs=4 * rest.error.max() + 0.005)


@pytest.mark.slow
@pytest.mark.parametrize(("slug", "preset"), presets("metacommunity"))
def test_metacommunity_typed_has_its_pages_occupancy(slug, preset):
    page = sinkevo.run(slug, "occupancy", preset).summary
    alone, both = edited(slug, preset, "phase")["high"]
    assert [alone + both, both] == pytest.approx([page["R"], page["P"]], abs=1e-6)
