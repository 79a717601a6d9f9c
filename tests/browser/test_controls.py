"""Sliders, boxes, presets and links, on the page that all the others are modelled on."""

import pytest
from playwright.sync_api import expect

from tools import live

PAGE = "enemy-free-sink"


def test_dragging_the_sinks_death_rate_turns_branching_into_an_ess(dashboard):
    d = dashboard(f"{PAGE}?preset=fig1c")
    assert "split" in d.verdict()
    in_flight, most = set(), []
    d.page.on(
        "request", lambda r: "picture" in r.url and (in_flight.add(r), most.append(len(in_flight)))
    )
    d.page.on("response", lambda response: in_flight.discard(response.request))

    thumb = d.control("d2").get_by_role("slider").bounding_box()
    x, y = thumb["x"] + thumb["width"] / 2, thumb["y"] + thumb["height"] / 2
    d.page.mouse.move(x, y)
    d.page.mouse.down()
    d.page.mouse.move(x + 70, y, steps=30)
    d.page.mouse.up()
    live.settle(d.page)

    d2 = d.box("d2").input_value()
    assert 0.9 < float(d2) < 2
    assert "all evolve to move" in d.verdict()
    assert "ranching" not in d.verdict()
    assert max(most) == 1
    assert dashboard(d.link_has(f"d2={d2}")).verdict() == d.verdict()


def test_thumb_and_box_follow_the_pointer_and_stay_where_it_lets_go(dashboard):
    d = dashboard("two-sinks")
    thumb = d.control("f").get_by_role("slider")
    rail = d.control("f").locator(".dash-slider-root").bounding_box()
    middle, y = rail["x"] + rail["width"] / 2, rail["y"] + rail["height"] / 2

    def assert_half_way():
        live.settle(d.page)
        box = thumb.bounding_box()
        assert box["x"] + box["width"] / 2 == pytest.approx(middle, abs=2)
        assert d.box("f").input_value() == "0.5"

    d.page.mouse.move(rail["x"] + 2, y)
    d.page.mouse.down()
    expect(d.box("f")).to_have_value("0")
    d.page.mouse.move(middle, y + 80, steps=5)
    assert_half_way()
    d.page.mouse.up()
    assert_half_way()
    d.page.keyboard.press("ArrowRight")
    d.link_has("f=0.51")
    d.press("Reset")
    expect(d.box("f")).to_have_value("0.6")
    expect(thumb).to_have_attribute("aria-valuenow", "60")


def test_a_tap_moves_a_slider(dashboard):
    d = dashboard("two-sinks", viewport={"width": 390, "height": 844}, has_touch=True)
    for name in ("f", "p"):
        d.control(name).locator(".dash-slider-root").tap()
        d.link_has(f"{name}=0.5")


def test_sliders_answer_to_the_keyboard(dashboard):
    d = dashboard(PAGE)
    d.control("d2").get_by_role("slider").press("End")
    expect(d.box("d2")).to_have_value("10")
    expect(d.control("d2").get_by_role("slider")).to_have_attribute("aria-valuetext", "10")


def test_bad_text_is_explained_and_loses_nothing(dashboard):
    d = dashboard(f"{PAGE}?d2=0.6")
    good = d.verdict()
    for text, reason in [
        ("", "blank"),
        ("lots", "must be a number"),
        ("NaN", "must be a number"),
        ("1e999", "must be a number"),
        ("-1", "must be a number"),
        ("1,000", "could mean 1000 or 1"),
        ("0.3", "b2"),
    ]:
        d.type("d2", text, "error")
        expect(d.control("d2").get_by_role("alert")).to_contain_text(reason)
        expect(d.box("d2")).to_have_value(text)
        expect(d.page.locator("#status")).to_contain_text("out of date")
        assert d.verdict() == good
        assert d.page.evaluate("location.search").endswith("d2=0.6")
    d.type("d2", "0,5")
    expect(d.box("d2")).to_have_value("0.5")
    expect(d.control("d2").get_by_role("alert")).to_be_empty()
    d.link_has("d2=0.5")


def test_a_typed_value_is_kept_exactly_even_beyond_the_slider(dashboard):
    d = dashboard(PAGE)
    d.type("d2", "12.3456")
    d.box("d2").focus()
    d.page.keyboard.press("Tab")
    live.open_tab(d.page, "ecology")
    d.link_has("view=ecology&d2=12.3456")


def test_reset_and_presets(dashboard):
    d = dashboard(f"{PAGE}?preset=fig1a")
    start = d.verdict()
    d.type("d2", "none", "error")
    d.press("Reset")
    expect(d.box("d2")).to_have_value("0.75")
    assert d.verdict() == start
    d.page.get_by_label("Start from").select_option("fig1d")
    expect(d.page.locator("[data-view=evolution]")).to_be_visible()
    expect(d.box("d2")).to_have_value("0.5")


def test_only_controls_that_matter_are_shown(dashboard):
    d = dashboard(PAGE)
    d.press("More parameters")
    expect(d.control("mutant")).to_be_visible()
    expect(d.control("t_end")).to_be_hidden()
    d.press("Evolution", "tab")
    expect(d.control("mutant")).to_be_hidden()
    expect(d.control("t_end")).to_be_visible()


def test_a_click_chooses_resident_and_mutant(dashboard):
    d = dashboard(PAGE)
    d.click_at(0.3, 0.1)
    assert float(d.box("m").input_value()) == pytest.approx(0.3, abs=0.006)
    assert float(d.box("mutant").input_value()) == pytest.approx(0.1, abs=0.006)


def test_the_keyboard_can_click_too(dashboard):
    d = dashboard(PAGE)
    for key in ("Shift+ArrowRight", "Shift+ArrowDown", "Enter"):
        d.page.locator("#current .canvas").press(key)
    expect(d.box("m")).to_have_value("0.3")
    expect(d.box("mutant")).to_have_value("0.2")


def test_a_bad_link_opens_with_a_notice(dashboard):
    d = dashboard(f"{PAGE}?preset=fig1c&d2=<b>x</b>&hh=1&h=0.04")
    notices = d.page.locator("#notices")
    expect(notices).to_contain_text("Ignored d2")
    expect(notices).to_contain_text("<b>x</b>")
    expect(notices).to_contain_text("Did you mean h?")
    expect(d.box("d2")).to_have_value("0.5")
    expect(d.box("h")).to_have_value("0.04")


def test_reload_and_back_restore_the_screen(dashboard):
    d = dashboard(PAGE)
    d.type("d2", "1.5")
    d.link_has("d2=1.5")
    verdict = d.verdict()
    d.page.reload()
    live.settle(d.page)
    assert d.verdict() == verdict
    d.page.get_by_role("link", name="Glossary").first.click()
    expect(d.page.get_by_role("heading", level=1)).to_have_text("Glossary")
    d.page.go_back()
    live.settle(d.page)
    assert (d.verdict(), d.box("d2").input_value()) == (verdict, "1.5")


def test_a_map_fills_in_stops_and_carries_on(dashboard):
    d = dashboard(f"{PAGE}?preset=fig4b&view=ecology&x_n=45&y_n=45&h=0.0123")
    live.open_tab(d.page, "map")
    d.page.wait_for_selector("[data-shows=map]", timeout=live.PATIENCE_MS)
    d.press("Stop")
    d.page.wait_for_timeout(1000)
    asked = []
    d.page.on("request", lambda request: asked.append(request.url))
    d.page.wait_for_timeout(500)
    assert asked == []
    progress = d.page.locator("#progress")
    stopped_at = progress.evaluate("bar => bar.value")
    assert 0 < stopped_at < 1
    d.page.get_by_role("button", name="Continue").click()
    expect(progress).not_to_have_js_property("value", stopped_at)
    assert progress.evaluate("bar => bar.value") > stopped_at


def test_choosing_an_axis_moves_its_range_and_a_click_opens_the_run(dashboard):
    d = dashboard(f"{PAGE}?preset=fig4a&x_n=3")
    d.control("x_param").get_by_role("combobox").select_option("h")
    expect(d.control("x_max").locator("input")).to_have_value("0.1")
    live.settle(d.page)
    d.click_at(0.05, 0.3)
    expect(d.page.locator("[data-view=evolution]")).to_be_visible()
    d.link_has("h=0.05")
