"""One picture first: Detail, enlarged panels, and what is in sight on each kind of screen."""

import pytest
from playwright.sync_api import expect

from tools import live


def panels(page):
    meta = page.evaluate("document.querySelector('#current .graph').layout.meta")
    return [panel["name"] for panel in meta["panels"]]


def test_detail_is_remembered_and_an_enlarged_panel_travels_in_the_link(dashboard):
    d = dashboard("two-sinks?view=growth")
    (main,) = panels(d.page)
    d.press("Detail")
    _, other, last = panels(d.page)
    d.link_has("detail=1")
    d.page.goto(d.page.url.partition("?")[0])
    live.settle(d.page)
    assert panels(d.page) == [main, other, last]

    d.page.keyboard.press("p")
    live.settle(d.page)
    d.page.locator(f"[data-panel={other}]").click()
    fresh = dashboard(d.link_has(f"panel={other}"))
    assert panels(fresh.page) == [other]
    fresh.press("Back to the whole picture")
    assert panels(fresh.page) == [main, other, last]

    fresh.press("Diagram and presets")
    expect(fresh.page.locator("#diagram svg")).to_be_in_viewport(ratio=1)
    fresh.page.locator("#preset").select_option("fig1")
    assert "present=1" in fresh.link_has("preset=fig1")
    expect(fresh.page.locator("#preset")).to_be_hidden()
    expect(fresh.page.locator("#diagram svg")).to_be_in_viewport(ratio=1)  # Beside the sliders.


@pytest.mark.parametrize(
    ("mode", "sizes", "parts"),
    [
        ("", [(1366, 768)], "h1 .story #reading .canvas #verdict"),
        ("", [(390, 844), (768, 1024)], "h1 .story .canvas #sentence"),
        ("&embed=1", [(600, 680), (800, 680), (860, 680), (920, 680)], "h1 .canvas #verdict"),
        ("&embed=1&detail=1", [(800, 680), (920, 680)], "h1 #verdict"),
    ],
)
def test_what_is_in_sight_together(visit, mode, sizes, parts):
    page = visit(f"enemy-free-sink?preset=fig1c&view=pip{mode}")
    for width, height in sizes:
        page.set_viewport_size({"width": width, "height": height})
        live.settle(page)
        for part in parts.split():
            expect(page.locator(f"{part}:visible")).to_be_in_viewport(ratio=0.99, timeout=3000)
