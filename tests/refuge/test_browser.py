"""The phase portrait under a mouse and a finger."""

from urllib.parse import parse_qs, urlsplit

import pytest
from playwright.sync_api import expect

from tools import live

# Plotly's own axes, so that the page's conversion of clicks is tested against another.
PIXEL = """([N, P]) => {
  const graph = document.querySelector("#current .graph"), box = graph.getBoundingClientRect();
  const { xaxis, yaxis } = graph._fullLayout;
  return [box.left + xaxis._offset + xaxis.d2p(N), box.top + yaxis._offset + yaxis.d2p(P)];
}"""
NAMES = """() => document.querySelector("#current .graph").data.map((trace) => trace.name ?? "")"""
DOTS = """() => [...document.querySelectorAll("#current .moving.dot")].map((dot) => {
  const { left, top, width, height } = dot.getBoundingClientRect();
  return [left + width / 2, top + height / 2];
})"""


def kept(page, count):
    """Wait until `count` kept paths are drawn and in the link. Returns their starts."""
    drawn = f"new Set(({NAMES})().filter((name) => /^path \\d/.test(name))).size === {count}"
    listed = "(new URLSearchParams(location.search).get('starts')?.split(',').length ?? 0)"
    page.wait_for_function(f"() => {drawn} && {listed} === {2 * count}")
    live.settle(page)
    starts = parse_qs(urlsplit(page.url).query).get("starts")
    return [float(number) for number in starts[0].split(",")] if starts else []


def test_clicked_paths_are_kept_shared_seen_against_time_and_cleared(visit):
    page = visit("prey-refuge")
    for count, start in enumerate([(200, 45), (60, 70), (130, 56)], start=1):
        page.mouse.click(*page.evaluate(PIXEL, start))
        assert kept(page, count)[-2:] == pytest.approx(start, abs=1)
    assert kept(visit(page.url), 3) == kept(page, 3)
    page.get_by_role("button", name="Undo").click()
    assert kept(page, 2) == pytest.approx([200, 45, 60, 70], abs=1)
    live.open_tab(page, "series")
    page.wait_for_selector("[data-view=series][data-state=ready]")
    assert {"path 1", "path 2"} <= set(page.evaluate(NAMES))
    page.get_by_role("tab", name="Predators against prey").click()
    page.get_by_role("button", name="Clear paths").click()
    assert kept(page, 0) == []


def test_a_tap_on_logarithmic_axes_starts_a_path_there(visit):
    page = visit(
        "predator-refuge?log_axes=on", viewport={"width": 390, "height": 844}, has_touch=True
    )
    page.locator("#current .graph").evaluate("graph => graph.scrollIntoView({block: 'center'})")
    page.touchscreen.tap(*page.evaluate(PIXEL, (400, 45)))
    assert kept(page, 1) == pytest.approx([400, 45], rel=0.03)


def test_a_click_outside_the_quadrant_gives_a_hint_and_no_path(visit):
    page = visit("boom-and-bust?detail=1")
    page.mouse.click(*page.evaluate(PIXEL, (-25, 100)))
    expect(page.locator("#hint")).to_contain_text("outside the axes")
    page.mouse.click(*page.evaluate(PIXEL, (950, 50)))
    expect(page.locator("#hint")).to_contain_text("click the phase portrait")
    assert kept(page, 0) == []


def test_play_moves_one_point_in_each_panel_in_step(visit):
    page = visit("prey-refuge?detail=1")
    start = page.evaluate(PIXEL, (150, 50))
    page.get_by_role("button", name="Play", exact=True).click()
    page.wait_for_function(f"() => Math.abs(({DOTS})()[0][0] - {start[0]}) > 10")
    portrait, prey, predators, share = page.evaluate(DOTS)
    assert prey[0] == pytest.approx(predators[0], abs=0.1) == share[0]
    to_prey = """([portrait, series]) => {
      const graph = document.querySelector("#current .graph"), box = graph.getBoundingClientRect();
      const { xaxis, yaxis2 } = graph._fullLayout;
      return [xaxis.p2d(portrait[0] - box.left - xaxis._offset),
              yaxis2.p2d(series[1] - box.top - yaxis2._offset)];
    }"""
    across, up = page.evaluate(to_prey, [portrait, prey])
    assert across == pytest.approx(up, abs=3)
