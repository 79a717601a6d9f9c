"""The scene in a browser."""

import re
from urllib.parse import parse_qs, urlsplit

from playwright.sync_api import expect

import sinkevo
from tools import live


def clock(page):
    return float(page.locator("[data-clock]").get_attribute("data-clock"))


def wait_until(page, time):
    page.wait_for_function(f"() => document.querySelector('[data-clock]').dataset.clock >= {time}")


def press(page, action):
    page.locator(f"[data-action=watch-{action}]").first.click()


def painted(page):
    return page.evaluate("document.querySelector('.watch-scene canvas').toDataURL()")


def test_it_plays_without_requests_and_a_link_replays_an_intervention(visit):
    page, sent = visit("prey-refuge?view=watch"), []
    page.on("request", lambda request: sent.append(request.url))
    before = painted(page)
    wait_until(page, clock(page) + 8)
    assert (sent, painted(page) != before) == ([], True)

    press(page, "play")
    moment = clock(page)
    page.locator("[data-action=watch-event]").dblclick()
    live.settle(page)
    expect(page).to_have_url(re.compile("close_at"))
    assert float(parse_qs(urlsplit(page.url).query)["close_at"][0]) == moment == clock(page)
    expect(page.locator(".watch-place.shut")).to_contain_text("Sink")
    expect(page.locator("#sentence")).to_contain_text("With the sink closed")
    press(page, "step")
    assert clock(page) == int(moment) + 1

    table = sinkevo.run("prey-refuge", "watch", close_at=moment).table()
    row = table["time"].index(clock(page))
    said = f" prey, {table['predator_patch'][row]:.0f} predators. Sink: closed."
    expect(page.locator(".watch-spoken")).to_contain_text(said)

    sentence = page.locator("#sentence").inner_text()
    page.reload()
    live.settle(page)
    expect(page.locator("#sentence")).to_have_text(sentence)
    press(page, "again")
    expect(page).to_have_url(re.compile(r"view=watch&seed=2$"))


def test_under_reduced_motion_it_starts_paused_and_a_slider_keeps_the_moment(visit):
    page = visit("sources-and-sinks?view=watch&duration=3", reduced_motion="reduce")
    page.wait_for_timeout(400)
    assert clock(page) == 0
    press(page, "step")
    page.locator("[data-param=size] [role=slider]").press("End")
    expect(page.locator("[data-param=size] input[type=text]")).to_have_value("infinite")
    expect(page.locator(".watch-scale")).to_contain_text("density")
    assert clock(page) == 1

    press(page, "play")
    expect(page.locator("[data-action=watch-play]")).to_have_text("Replay")
    press(page, "event")  # At the very end: the run grows, to show what comes of it.
    expect(page).to_have_url(re.compile(r"duration=51&destroy_at=3$"))
    wait_until(page, 4)


def test_the_curves_unfold_on_screen_and_are_whole_on_paper(visit):
    page = visit("boom-and-bust?view=watch", reduced_motion="reduce")
    curve = page.locator("#current [class*=tracelive] path").first
    expect(curve).to_be_hidden()
    page.emulate_media(media="print")
    expect(curve).to_be_visible()
    expect(page.locator(".watch-scene")).to_be_hidden()


def test_the_home_page_moves_without_plotly(visit):
    page = visit("")
    wait_until(page, 9)
    assert page.evaluate("window.Plotly") is None
    press(page, "play")
    expect(page.locator("[data-action=watch-play]")).to_have_text("Play")
