"""The player in a real browser: it asks before it tells, on every kind of screen."""

import random
from pathlib import Path
from urllib.parse import urlencode

from playwright.sync_api import expect

from sinkevo.lessons import hand_ins, lesson_file, library
from tools import live

LINK = (Path(__file__).parent / "v1" / "link.txt").read_text().strip()[1:]
NEXT = "[data-action=lesson-next]"
SCREENS = {"laptop": (1366, 768), "phone": (390, 844), "tablet": (820, 1180), "frame": (800, 680)}
BLOCK_STORAGE = "Object.defineProperty(window, 'localStorage', { get() { throw new Error() } })"


def test_the_verdict_waits_for_an_answer_which_is_then_met(visit):
    page = visit(LINK + "&told")  # A link cannot skip the question.
    coach = page.locator("#coach")
    variance = page.locator("[data-param=v_prey]").get_by_role("textbox")
    sentence = page.locator("#sentence").text_content()
    expect(variance).to_have_value("0.1")
    expect(page.locator("#verdict")).to_be_hidden()
    heard = page.context.new_cdp_session(page).send("Accessibility.getFullAXTree")["nodes"]
    assert not any(sentence[:25] in node.get("name", {}).get("value", "") for node in heard)

    page.click(NEXT)
    expect(coach).to_contain_text("Choose an answer first")
    page.locator("[data-choice]").nth(1).click()
    expect(variance).to_have_value("0.1")
    page.click(NEXT)
    expect(variance).to_have_value("0.5")
    expect(page.locator("#verdict")).to_be_visible()
    for words in ("none of the noise", "Answer A: The prey", "Over a third"):
        expect(coach).to_contain_text(words)
    page.click("[data-action=lesson-back]")
    expect(variance).to_have_value("0.1")
    expect(page.locator("[data-choice]").first).to_be_disabled()


def test_question_and_picture_are_in_sight_together(visit):
    page = visit("source-sink", reduced_motion="reduce")
    for screen, (width, height) in SCREENS.items():
        page.set_viewport_size({"width": width, "height": height})
        page.evaluate(
            "on => document.documentElement.classList.toggle('embedded', on)", screen == "frame"
        )
        page.click("[data-action=lesson-start]")
        live.settle(page)
        for part in ("#coach-question", "[data-choice] >> nth=-1", NEXT, "#current .canvas"):
            expect(page.locator(part), f"{part} on a {screen}").to_be_in_viewport(ratio=0.99)
        page.click("[data-action=lesson-close]")


def test_a_clicker_steps_through_pages_in_present_with_no_choice_made(visit):
    page = visit(LINK.replace("#", "?present=1#"), viewport={"width": 1024, "height": 768})
    size = page.locator("[data-choice]").first.evaluate("one => getComputedStyle(one).fontSize")
    assert float(size.removesuffix("px")) >= 20
    page.keyboard.press("PageDown")
    expect(page.locator("#coach")).to_contain_text("Over a third")
    live.settle(page)
    for part in ("#verdict", "#coach", "[data-param=v_prey]"):
        expect(page.locator(part)).to_be_in_viewport(ratio=0.99)
    page.keyboard.press("ArrowRight")
    expect(page.locator("#coach")).to_contain_text("Split the offspring")
    assert "/two-sinks?" in page.url
    assert "present=1" in page.url
    expect(page.locator(".ring").last).to_be_attached()
    assert page.evaluate("Object.keys(localStorage)") == []


def test_with_storage_blocked_it_says_so_and_a_cut_link_says_so(visit, site):
    page = visit("glossary")
    page.add_init_script(BLOCK_STORAGE)
    held = []
    page.route("**/plotly-*.js", lambda route: held.append(route))
    page.goto(site + LINK, wait_until="commit")
    expect(page.locator("#coach")).to_contain_text("Who moves first")  # Plotly has not come.
    expect(page.locator("#coach-note")).to_contain_text("lost when this tab closes")
    page.locator("[data-choice]").first.click()
    page.reload(wait_until="commit")
    expect(page.locator("[data-choice]").first).to_have_attribute("aria-pressed", "true")
    page.evaluate("link => location.hash = link", LINK.partition("#")[2][:-60])
    expect(page.locator("#notices")).to_contain_text("cut short")


def test_a_step_can_hold_a_table_too_large_for_any_query(visit, site):
    rng = random.Random(1)
    rows = "".join(
        f"{year},{rng.uniform(50, 99)},{rng.uniform(50, 99)}\n" for year in range(1600, 2020)
    )
    query = urlencode({"view": "growth", "table": f"year,north,south\n{rows}"})
    assert len(query) > 16_000
    lesson = library.check(lesson_file.parse(f"### Big\n[Start](/census?{query})\nWhy?"))
    page = visit(library.link(lesson)[1:])
    verdict = page.locator("#verdict").text_content()
    assert "Cannot tell2" in verdict  # Both sites are pure noise.
    page.get_by_role("button", name="Attach my picture").click()
    expect(page.locator("#coach")).to_contain_text("Picture attached")
    page.click(NEXT)
    page.get_by_label("Your name").fill("A student")
    with page.expect_download() as started:
        page.click("[data-action=hand-in]")
    text = Path(started.value.path()).read_text(encoding="utf-8")
    assert "<img" in text
    (answer,) = hand_ins.read("", text.encode()).answers
    assert answer.picture.startswith(f"{site}census#picture=")
    assert visit(answer.picture).locator("#verdict").text_content() == verdict


def test_the_clicker_steps_after_a_menu_or_a_box_has_been_used(visit):
    page = visit("two-sinks?present=1#lesson=two-sinks-v1")
    title, box = page.locator("#coach-title"), page.locator("[data-param=f] input[type=text]")
    for key, step in (("ArrowRight", "2 of 5"), ("ArrowDown", "3 of 5"), ("PageDown", "4 of 5")):
        for _ in range(2):
            box.click()
            box.fill("0.3")
            page.keyboard.press(key)
            live.settle(page)
        expect(title).to_contain_text(step)
        expect(box).not_to_have_value("0.3")


def test_a_question_is_printed_without_its_verdict_and_a_phone_has_the_tabs_after_it(visit):
    page = visit(LINK, viewport={"width": 320, "height": 640})
    assert page.evaluate("document.documentElement.scrollWidth") <= 320
    page.emulate_media(media="print")
    expect(page.locator("#coach-question")).to_be_visible()
    expect(page.locator("#sentence")).to_be_hidden()
    page.emulate_media(media="screen")
    page.locator("[data-choice]").first.click()
    page.click(NEXT)
    expect(page.locator("[data-tab]").first).to_be_visible()


def test_a_step_brings_its_pinned_comparison_and_takes_it_away(visit):
    text = "### A\n[Start](/two-sinks?f=1&pin=f%3D0.5)\nWhy?\n### B\n[Start](/two-sinks)\nWhy?"
    page = visit(library.link(lesson_file.parse(text))[1:])
    expect(page.locator("#pinned .caption")).to_contain_text("0.5")
    page.click(NEXT)
    expect(page.locator("#pinned")).to_be_hidden()
