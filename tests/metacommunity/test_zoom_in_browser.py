"""Zooming the PIP in a real browser computes it afresh."""

import pytest

from tools import live

GRAPH = "document.querySelector('.js-plotly-plot')"


def grid(page):
    """The residents of the PIP's shading, as Plotly decoded them."""
    return page.evaluate(f"Array.from({GRAPH}._fullData.find(t => t.type === 'contour').x)")


def wait_for_window(page, present=True):
    page.wait_for_function("wanted => location.search.includes('window=') === wanted", arg=present)
    live.settle(page)


def test_a_drag_recomputes_the_pip_and_the_link_restores_it(visit):
    page = visit("metacommunity?preset=fig1b&view=pip")
    whole = grid(page)
    box = page.locator(".nsewdrag").first.bounding_box()
    corners = [
        (box["x"] + t * box["width"], box["y"] + (1 - t) * box["height"]) for t in (0.7, 0.85)
    ]
    page.mouse.move(*corners[0])
    page.mouse.down()
    page.mouse.move(*corners[1], steps=4)
    page.mouse.up()
    wait_for_window(page)
    close = grid(page)
    ends = [0.002 * 5000**t for t in (0.7, 0.85)]  # The whole axis runs from 0.002 to 10.
    assert [close[0], close[-1]] == pytest.approx(ends, rel=0.05)
    assert len(close) == len(whole)
    assert grid(visit(page.url)) == pytest.approx(close)

    page.mouse.dblclick(*corners[0])
    wait_for_window(page, present=False)
    assert grid(page) == pytest.approx(whole)


def test_the_button_zooms_in_on_the_ess(visit):
    page = visit("metacommunity?preset=fig1b&view=pip")
    page.get_by_role("button", name="Zoom to ESS").click()
    wait_for_window(page)
    close = grid(page)
    assert [close[0], close[-1]] == pytest.approx([1.872 / 2, 1.872 * 2], rel=1e-3)
