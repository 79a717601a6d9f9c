"""Pin, Play, Share, downloads and the glossary."""

import csv
import json
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
from playwright.sync_api import expect

import sinkevo
from tools import live


def test_a_shared_link_restores_seed_and_pin_in_a_fresh_browser(dashboard):
    d = dashboard("two-sinks?view=trajectories", permissions=["clipboard-read", "clipboard-write"])
    d.press("New luck")
    d.press("Pin")
    d.type("f", "0.3")
    d.press("Share")
    expect(d.page.locator("#share-status")).to_contain_text("copied")
    expect(d.page.get_by_alt_text("QR code")).to_be_visible()
    link = d.page.evaluate("navigator.clipboard.readText()")
    assert link == d.link_has("f=0.3")
    assert "seed=" in link

    fresh = dashboard(link)
    assert fresh.verdict() == d.verdict()
    expect(fresh.page.locator("#pinned .caption")).to_contain_text("Share in risky habitat 0.6")
    expect(fresh.page.locator("#current .caption")).to_contain_text("Share in risky habitat 0.3")
    expect(fresh.page.locator("#pinned .main-svg").first).to_be_visible()

    frame = ElementTree.fromstring(d.page.locator("#share-frame").input_value())
    embedded = dashboard(frame.get("src"))
    assert embedded.verdict() == d.verdict()
    expect(embedded.page.get_by_role("navigation", name="Site")).to_be_hidden()


def test_each_download(dashboard, monkeypatch):
    d = dashboard("two-sinks?f=0.25")
    expected = sinkevo.run("two-sinks", "growth", f=0.25)

    def download(label):
        d.page.get_by_text("Download", exact=True).click()
        with d.page.expect_download() as started:
            d.page.get_by_role("button", name=label).click()
        return Path(started.value.path()).read_bytes()

    assert download("PNG").startswith(b"\x89PNG")
    assert "your split" in "".join(ElementTree.fromstring(download("SVG")).itertext())
    header, *rows = csv.reader(download("CSV").decode("utf-8-sig").splitlines())
    assert header == list(expected.table())
    assert [float(row[1]) for row in rows] == expected.table()[header[1]]
    record = json.loads(download("JSON"))
    assert (record["summary"], record["parameters"]["f"]) == (expected.summary, 0.25)
    assert record["version"] == sinkevo.__version__
    assert record["libraries"]["numpy"] == np.__version__
    shown = []
    monkeypatch.setattr("plotly.graph_objects.Figure.show", lambda figure: shown.append(figure))
    exec(download("Python"), {})
    assert shown == [expected.figure()]


def test_play_moves_a_point_along_the_picture(dashboard):
    d = dashboard("enemy-free-sink")
    d.page.locator("[data-action=play]").click()
    dot = d.page.locator(".moving.dot[transform]").last
    expect(dot).not_to_have_attribute("transform", dot.get_attribute("transform"))


def test_terms_explain_themselves_by_hover_focus_and_tap(visit):
    page = visit("", has_touch=True)
    term, tip = page.locator("main a[href$='#sink']").first, page.get_by_role("tooltip")
    for act in (term.hover, term.focus, term.tap):
        act()
        expect(tip).to_contain_text("deaths exceed births")
        page.keyboard.press("Escape")
        expect(tip).to_be_hidden()
    assert "glossary" not in page.url


def test_the_dark_theme_reaches_the_picture_and_is_remembered(dashboard):
    d = dashboard("two-sinks")
    paper = "document.querySelector('#current .graph').layout.paper_bgcolor"
    assert d.page.evaluate(paper) == "#ffffff"
    d.press("Switch between light and dark")
    dark = d.page.evaluate(paper)
    assert int(dark[1:3], 16) < 60
    d.page.reload()
    live.settle(d.page)
    assert d.page.evaluate(paper) == dark
