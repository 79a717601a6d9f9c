"""Links, pins, downloads and paper say what the controls say, however far the picture lags."""

import json
import re
from pathlib import Path

import pytest
from playwright.sync_api import expect

from tools import live


def download(page, form):
    page.get_by_text("Download", exact=True).click()
    with page.expect_download() as started:
        page.locator(f"[data-format={form}]").click()
    return Path(started.value.path()).read_text(encoding="utf-8")


def test_typing_counts_without_enter_and_while_the_picture_is_slow(dashboard):
    d = dashboard("two-sinks", color_scheme="dark")
    page = d.page
    # The screen's pictures never come; a download's is light, and passes.
    page.route(
        "**/_api/picture",
        lambda route: route.request.post_data_json["look"]["dark"] or route.continue_(),
    )
    d.box("f").fill("0.37")
    page.locator("[data-action=share]").click()
    expect(page.locator("#share-link")).to_have_value(re.compile(r"&f=0\.37"))
    expect(page.locator("#share-frame")).to_have_value(re.compile(r"f=0\.37"))
    expect(page.locator("#frame-warning")).to_contain_text("https")
    expect(page.locator("#share-status")).to_contain_text("--host 0.0.0.0")
    page.keyboard.press("Escape")

    d.box("f").fill("0.41")
    assert json.loads(download(page, "json"))["parameters"]["f"] == 0.41
    d.box("f").fill("0.23")
    page.locator("[data-action=detail]").click()
    picture = download(page, "svg")
    assert "23%" in picture
    assert "rgb(23, 28, 36)" not in picture  # The dark theme's ground.
    d.box("f").fill("0.19")
    page.locator("[data-action=pin]").click()
    expect(page.locator("#pinned .caption")).to_contain_text("0.19")

    d.box("f").fill("7")
    page.locator("[data-action=share]").click()
    expect(page.locator("#share-status")).to_contain_text("There is no link yet")
    expect(page.locator("#share-link")).to_have_value("")


@pytest.mark.parametrize(
    ("mode", "width"), [("theme=dark", 2200), ("present=1", 1366), ("embed=1", 390)]
)
def test_paper_gets_every_panel_in_light_colours_and_no_menus(visit, mode, width):
    page = visit(f"two-sinks?f=0.37&{mode}", viewport={"width": width, "height": 800})
    on_screen = "(({width, paper_bgcolor}) => [width, paper_bgcolor])(%s.layout)"
    graph = "document.querySelector('#current .graph')"
    before = page.evaluate(on_screen % graph)
    page.evaluate(
        f"addEventListener('beforeprint', () => window.printed = structuredClone({graph}.layout))"
    )
    assert page.pdf(format="A4").startswith(b"%PDF")
    layout = page.evaluate("window.printed")
    assert (layout["width"], layout["paper_bgcolor"]) == (700, "#ffffff")
    assert len(layout["meta"]["panels"]) == layout["meta"]["count"] > 1
    live.settle(page)
    assert page.evaluate(on_screen % graph) == before

    page.emulate_media(media="print")
    page.set_viewport_size({"width": 703, "height": 1030})  # A4 within its margins.
    live.settle(page)
    for part in ("h1", "#current .graph", "#verdict", "#printed-values"):
        expect(page.locator(part)).to_be_in_viewport(ratio=1)
    expect(page.locator("#printed-values")).to_contain_text("0.37")
    expect(page.locator(".top-bar:visible, .stage-tools:visible, .track:visible")).to_have_count(0)


def test_paper_gets_a_typed_models_last_keystrokes(visit):
    page = visit("own-model?preset=ricker")
    printed = """(box, text) => {
        box.focus();
        box.value = text;
        box.dispatchEvent(new Event("input"));
        dispatchEvent(new Event("beforeprint"));
        return document.getElementById("printed-values").textContent;
    }"""
    not_yet = [{"finished": False}]  # For the paper's first request.

    def answer(route):
        if not_yet and route.request.resource_type == "xhr":
            return route.fulfill(status=202, json=not_yet.pop())
        route.continue_()

    page.route("**/_api/picture", answer)
    assert "2.345" in page.locator("[data-param=r] [type=text]").evaluate(printed, "2.345")
    model = "n' = -k*n\nk = 0.25 in 0..1  # Decay"
    assert "Decay: 0.25" in page.locator("#model-text").evaluate(printed, model)
