"""Experiments and shared axes, as a student uses them."""

import csv
import re
from pathlib import Path
from xml.etree import ElementTree

from playwright.sync_api import expect

from tools import live

PINNED = "document.querySelector('#current .graph').data.some(t => t.name?.endsWith(', pinned'))"


def download(page, form):
    page.locator(".tools summary", has_text="Download").click()
    with page.expect_download() as started:
        page.locator(f"[data-format={form}]").click()
    return Path(started.value.path()).read_bytes()


def enter(page, box, text, state="ready"):
    page.locator(box).fill(text)
    page.keyboard.press("Enter")
    live.settle(page, state)


def test_two_clicks_give_a_curve_a_third_its_run_and_back_returns(visit):
    page = visit("two-sinks?view=risk")
    page.locator("[data-key=f_opt] button").click()
    page.locator("[data-against=p]").click()
    expect(page.locator("#sentence")).to_contain_text("falls from 100% to 0%")
    expect(page).to_have_url(re.compile(r"plot\.of=f_opt&plot\.x=p"))
    rows = list(csv.DictReader(download(page, "csv").decode().splitlines()))
    assert (rows[0]["p"], rows[0]["f_opt"], rows[-1]["p"]) == ("0.0", "1.0", "1.0")

    page.locator("#current .canvas").click()
    expect(page.locator("#experiment")).to_be_hidden()
    expect(page).to_have_url(re.compile(r"view=risk&p=0\.4\d*$"))
    page.go_back()
    expect(page.locator("#sentence")).to_contain_text("falls from 100% to 0%")
    expect(page.locator("[data-param=p] input[type=text]")).to_have_value("0.3333")
    page.reload()
    expect(page.locator("select[data-plot='plot.x']")).to_have_value("p")

    page.locator("#experiment summary").click()
    enter(page, "[data-plot='plot.steps']", "5000", "error")
    expect(page.locator("#status")).to_contain_text("sinkevo.sweep(")
    enter(page, "[data-plot='plot.steps']", "")
    page.locator("#experiment summary").click()
    page.locator("[data-tab=growth]").click()
    expect(page.locator("#experiment")).to_be_hidden()
    expect(page).to_have_url(re.compile(r"view=growth$"))


def test_a_pinned_curve_shares_the_axes_in_links_and_downloads(visit):
    page = visit("two-sinks?view=growth")
    page.locator("[data-action=pin]").click()
    enter(page, "[data-param=p] input[type=text]", "0.45")
    beside = ElementTree.fromstring(download(page, "svg"))
    assert len(beside.findall("{*}svg")) == 2

    page.locator("[data-action=overlay]").click()
    expect(page.locator("#pinned")).to_be_hidden()
    expect(page).to_have_url(re.compile(r"pin\.axes=same"))
    page.reload()
    page.wait_for_function(f"() => document.querySelector('#current .graph')?.data && {PINNED}")
    expect(page.locator("#current .caption")).to_contain_text("Pinned, dotted")
    sheet = ElementTree.fromstring(download(page, "svg"))
    caption = "".join(sheet.find("{*}text").itertext())
    assert "pinned" in "".join(sheet.find("{*}svg").itertext())
    for words in ("Two sinks", "Chance of catastrophe: 0.45", "Pinned, dotted", page.url):
        assert words in caption
    assert download(page, "png").startswith(b"\x89PNG")

    page.locator("[data-action=pin]").click()
    page.wait_for_function(f"() => !{PINNED}")


def test_either_end_of_a_range_can_be_plotted_and_back_keeps_the_controls(visit):
    page = visit("two-sinks?view=growth")
    page.locator("[data-key=f_low] button", has_text="94%").click()
    page.locator("[data-against=p]").click()
    expect(page.locator("#sentence")).to_contain_text("Splits that persist, high end")
    expect(page).to_have_url(re.compile(r"plot\.of=f_high&plot\.x=p"))

    redrawn = []
    page.on("request", lambda sent: "_dash-update" in sent.url and redrawn.append(sent.url))
    page.go_back()
    expect(page.locator("#sentence")).to_contain_text("Each habitat alone is a sink")
    live.settle(page)
    assert redrawn == []  # That would empty every control.
    expect(page.locator("[data-param=f] input[type=text]")).to_have_value("0.6")


def test_a_lesson_step_can_be_an_experiment(visit):
    page = visit("two-sinks?view=risk&plot.of=f_opt&plot.x=p&plot.steps=3")
    page.locator("[data-action=share]").click()
    page.get_by_role("button", name="Add this picture to my lesson").click()
    expect(page.locator(".adding")).to_contain_text("Added as step 1")
    assert "plot.of=f_opt" in page.evaluate("JSON.stringify(localStorage)")
