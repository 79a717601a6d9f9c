"""Fingers, frames, lost requests, old browsers and high-contrast themes."""

import re

import pytest
from playwright.sync_api import expect

from sinkevo.lessons import library
from sinkevo.scenarios import catalog
from tools import live

PHONE = {"viewport": {"width": 390, "height": 844}, "has_touch": True, "is_mobile": True}


def swipe(page, part, across, down):
    part.scroll_into_view_if_needed()
    box, touch = part.bounding_box(), page.context.new_cdp_session(page)
    x, y = box["x"] + 0.3 * box["width"], box["y"] + box["height"] / 2
    for step in range(9):
        point = {"x": x + across * step / 8, "y": y + down * step / 8}
        kind = "touchMove" if step else "touchStart"
        touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [point]})
    page.wait_for_timeout(200)  # Lifted at once, the finger would fling the page on to its end.
    touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    live.settle(page)


def test_a_finger_scrolls_over_sliders_and_pictures_and_slides_only_sideways(dashboard):
    d = dashboard("metacommunity?view=pip", **PHONE)  # Its picture takes clicks and zooms.
    page, link = d.page, d.link_has("view=pip")
    rails = page.locator("#key-controls .dash-slider-root:visible")
    for part in (page.locator("#current .canvas"), rails.first, rails.last):
        part.scroll_into_view_if_needed()
        top = page.evaluate("scrollY")
        swipe(page, part, 6, -90)
        assert page.evaluate("scrollY") > top
    box = page.locator("#key-controls input[type=text]:visible").last
    value = box.input_value()
    assert page.evaluate("location.href") == link
    swipe(page, rails.last, 110, 4)
    expect(box).not_to_have_value(value)


def test_a_frame_without_an_origin_draws_and_slides(browser, site):
    with browser.new_page() as page:
        link = f"{site}two-sinks?embed=1&amp;amp;f=0.3."
        course = f'<iframe sandbox="allow-scripts" width="860" height="680" src="{link}"></iframe>'
        page.goto(f"{site}healthz")
        page.set_content(course)
        frame = page.frame_locator("iframe")
        expect(frame.locator("#sentence")).to_contain_text("30%")
        frame.locator("[data-param=f] [role=slider]").press("End")
        expect(frame.locator("#sentence")).not_to_contain_text("30%")
        expect(frame.locator("#notices:visible, #rescue:visible, .top-bar:visible")).to_have_count(
            0
        )


def test_each_kind_of_lost_request_is_made_good_and_leaves_no_message(browser, site):
    losses = [
        *("react-dom@", "all.css", "_dash-layout", "_dash-update-component", "js/pump.js"),
        *("async-slider", "plotly-", "_api/link", "_api/picture"),
    ]
    with browser.new_context() as context:
        for lost in (losses[:1], losses[1:4], losses[4:5], losses[5:]):
            page = context.new_page()
            for name in lost:
                page.route(re.compile(name), lambda route: route.abort(), times=1)
            page.goto(f"{site}two-sinks?f=0.3")
            expect(page.locator("#sentence")).to_contain_text("30%")
            expect(page.locator("[data-param=f] [role=slider]")).to_be_visible()
            expect(page.locator("#diagram svg")).to_be_visible()
            expect(page.locator(":is(#rescue, #notices, #status, #loading):visible")).to_have_count(
                0
            )
            page.close()


def test_a_script_that_never_comes_is_reported(browser, site):
    with browser.new_page() as page:
        page.route(re.compile("react-dom@"), lambda route: route.abort())
        page.goto(f"{site}two-sinks")
        expect(page.locator("#rescue")).to_contain_text("Check your connection")
        page.unroute_all()
        page.get_by_role("button", name="Reload").click()
        expect(page.locator("#sentence")).not_to_be_empty()


def test_an_old_browser_is_told_why(browser, site):
    with browser.new_page() as page:
        page.add_init_script("delete window.HTMLDialogElement")
        page.goto(f"{site}two-sinks")
        expect(page.locator("#rescue")).to_contain_text("Safari 15.4")


def test_scripts_and_styles_use_nothing_newer_than_safari_15_4():
    newer = re.compile(
        r"light-dark\(\w*#|color-mix\(|@container|@starting-style|AbortSignal\.(timeout|any)"
        r"|\(\?<[=!]|\.toReversed\(|ompressionStream|\.groupBy\(|withResolvers"
        r"|URL\.(canParse|parse)\(|[sS]howPopover|requestSubmit|requestIdleCallback|\bstatic \{"
    )
    files = [*(live.ROOT / "assets").rglob("*.js"), *(live.ROOT / "assets").glob("*.css")]
    assert len(files) > 30
    used = {
        (file.name, found[0]) for file in files for found in newer.finditer(file.read_text("utf-8"))
    }
    # Without this one, Collect asks for the unpacked folder, and an exported file names its needs.
    allowed = ("gathering.js", "packed.js", "start.js")
    assert used == {(name, "ompressionStream") for name in allowed}


def test_a_page_works_without_the_functions_that_safari_15_4_lacks(browser, site):
    with browser.new_page() as page:
        page.add_init_script(
            "for (const name of ['toSorted', 'toSpliced', 'toReversed', 'with'])"
            " delete Array.prototype[name];"
            "delete AbortSignal.timeout; delete AbortSignal.any; delete Object.groupBy;"
            "delete Promise.withResolvers; delete URL.canParse; delete window.OffscreenCanvas"
        )
        page.route("**/async-markdown*", lambda route: route.abort())  # It has lookbehinds.
        page.goto(f"{site}two-sinks?f=0.3")
        page.get_by_role("slider").first.press("End")
        expect(page.locator("[data-param=f] input[type=text]")).to_have_value("1")
        live.settle(page)
        page.locator("[data-note=equations]").click()
        expect(page.locator("#equations mjx-container").first).to_be_visible()


def test_forced_colours_keep_the_chosen_tab_and_the_rails_apart(visit):
    page = visit("two-sinks", forced_colors="active")

    def ground(selector):
        return page.locator(selector).first.evaluate("e => getComputedStyle(e).backgroundColor")

    assert ground("[data-tab][aria-selected=true]") != ground("[data-tab][aria-selected=false]")
    parts = ("body", ".dash-slider-track", ".dash-slider-range")
    assert len({ground(part) for part in parts}) == 3


def test_the_one_letter_shortcut_can_be_turned_off(dashboard):
    d = dashboard("two-sinks")
    d.press("Turn off the P key")
    d.page.reload()
    live.settle(d.page)
    d.page.keyboard.press("p")
    expect(d.page.get_by_role("button", name="Share", exact=True)).to_be_visible()


@pytest.mark.parametrize("link", ["two-sinks).", "two-sinks?f=0.6&amp;present=1”'})."])
def test_a_link_that_took_its_sentence_along_opens(visit, link):
    page = visit(link)
    expect(page.locator("#notices")).to_be_hidden()
    assert ("present" in link) == page.evaluate("document.documentElement.matches('.presenting')")


def test_the_first_words_need_no_script_and_controls_wait_for_the_link(browser, site):
    scenario, held = catalog.find("two-sinks"), []
    with browser.new_page() as page:
        page.route(re.compile("react-dom@|_api/link"), lambda route: held.append(route))
        page.goto(f"{site}two-sinks?f=0.3", wait_until="commit")
        words = page.locator("#loading")
        expect(words.get_by_text(scenario.question)).to_be_visible()
        expect(words.get_by_text(library.of_page(scenario).steps[0].title)).to_be_visible()
        with page.expect_request("**/_api/link"):
            held[0].continue_()
        expect(words).to_contain_text(page.locator(".story").text_content())
        expect(page.locator(":is(button, select, input, [role=slider]):visible")).to_have_count(0)

        held[1].abort()
        expect(page.locator("#notices")).to_be_visible()
        page.unroute_all()
        live.open_tab(page, scenario.views[-1].name)
        expect(page.locator("#panel")).to_have_attribute("data-view", scenario.views[-1].name)
        expect(page.locator("[data-param=f] input[type=text]")).to_have_value("0.3")


@pytest.mark.parametrize("link", ["boom-and-bust?view=phase", "source-sink"])
def test_on_a_phone_the_tabs_have_one_row_to_themselves(visit, link):
    page = visit(link, **PHONE)
    tabs = [tab.bounding_box() for tab in page.locator(".stage-bar [role=tab]").all()]
    assert len({tab["y"] for tab in tabs}) == 1
    expect(page.locator(".stage-bar [role=tab]").last).to_be_in_viewport(ratio=0.99)
    assert page.locator(".stage-tools").bounding_box()["y"] >= tabs[0]["y"] + tabs[0]["height"]


def test_a_first_visit_is_light_and_its_words_come_before_plotly(browser, site):
    with browser.new_page() as page:
        finished, held = [], []
        page.on("requestfinished", lambda request: finished.append(request))
        page.route("**/plotly-*.js", lambda route: held.append(route))
        page.goto(f"{site}enemy-free-sink")
        expect(page.locator(".story p").first).to_be_visible()
        page.locator("[data-action=lesson-start]").click()
        expect(page.locator("[data-choice]").first).to_be_visible()
        held[0].continue_()
        live.settle(page)
        assert not [request.url for request in finished if "mathjax" in request.url]
        assert sum(request.sizes()["responseBodySize"] for request in finished) < 2_000_000
        modules = {request.url for request in finished if "/js/" in request.url}
        named = page.locator("[rel=modulepreload]").evaluate_all("all => all.map(a => a.href)")
        assert modules == set(named)
