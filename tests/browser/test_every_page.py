"""Every page: all its views draw, it fits a laptop and a phone, and axe finds nothing serious."""

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from sinkevo.scenarios import catalog
from tools import live

SCENARIOS = [pytest.param(scenario, id=scenario.slug) for scenario in catalog.scenarios()]
PHONE = {"width": 390, "height": 844}
# The fewest cells that a sweep or map can have, where the user chooses the number.
SMALL = {"x_n": 2, "y_n": 2}


def assert_accessible(page):
    # Plotly's thousands of shapes sit inside one named image; checking each would take minutes.
    found = Axe().run(page, context={"exclude": [".graph", "mjx-container svg"]}).response
    serious = [
        (violation["id"], [node["html"][:200] for node in violation["nodes"]])
        for violation in found["violations"]
        if violation["impact"] in ("serious", "critical")
    ]
    assert serious == []


def assert_accessible_in_both_themes(page):
    for scheme in ("dark", "light"):
        page.emulate_media(color_scheme=scheme, reduced_motion="reduce")
        assert_accessible(page)


def assert_fits(page):
    assert page.evaluate("document.documentElement.scrollWidth") <= page.viewport_size["width"]


def assert_plays(page):
    page.locator("[data-action=watch-play]").click()
    expect(page.locator("[data-clock]")).not_to_have_attribute("data-clock", "0")
    page.locator("[data-action=watch-play]").click()


def open_view(page, view):
    live.open_tab(page, view.name)
    page.wait_for_selector(f"[data-shows={view.name}]", timeout=live.PATIENCE_MS)
    live.settle(page)


@pytest.mark.parametrize("scenario", SCENARIOS)
def test_scenario(visit, scenario):
    names = {parameter.name for parameter in scenario.parameters}
    query = "&".join(f"{k}={v}" for k, v in SMALL.items() if k in names)
    page = visit(f"{scenario.slug}?{query}", reduced_motion="reduce")  # Watch would take a core.
    expect(page.locator("#diagram svg")).to_have_count(1 if scenario.diagram else 0)
    for view in scenario.views:
        if scenario.fit and view.preset:  # The first text does not suit it.
            page.select_option("#preset", view.preset)
            live.settle(page)
        open_view(page, view)
        expect(
            page.locator("#current .trace, #current .hm, #current .contour").first
        ).to_be_attached()
        expect(page.locator("#sentence")).not_to_be_empty()
        expect(page.locator("#verdict")).to_be_in_viewport(ratio=1)
        expect(page.locator("#key-controls > :visible").last).to_be_in_viewport(ratio=1)
        if view.name == "watch":
            assert_plays(page)

    open_view(page, scenario.views[0])
    assert_accessible_in_both_themes(page)

    page.set_viewport_size(PHONE)
    live.settle(page)
    for note in ("paper", "equations"):
        page.locator(f"[data-note={note}]").click()
        assert_fits(page)
    expect(page.locator("#equations mjx-container").first).to_be_visible(timeout=60_000)
    expect(page.locator("#equations [data-mjx-error]")).to_have_count(0)
    expect(page.locator("#equations")).not_to_contain_text("$")
    assert_fits(page)
    assert_accessible(page)


@pytest.mark.parametrize("path", ["", "why-sinks", "papers", "glossary"])
def test_site_page(visit, path):
    page = visit(path)
    page.wait_for_load_state("networkidle")
    assert_accessible_in_both_themes(page)
    page.set_viewport_size(PHONE)
    page.get_by_text("Pages", exact=True).click()
    assert_fits(page)


def test_home_leads_to_every_page_with_its_thumbnail(visit):
    page = visit("")
    page.wait_for_load_state("networkidle")
    cards = page.locator(".page-card")
    assert sorted(
        cards.evaluate_all("cards => cards.map(card => card.pathname.slice(1))")
    ) == sorted(["why-sinks", *(scenario.slug for scenario in catalog.scenarios())])
    assert all(cards.locator("img").evaluate_all("images => images.map(i => i.naturalWidth)"))
    cards.first.click()
    expect(page.get_by_role("heading", level=1)).to_have_text(catalog.scenarios()[0].question)
