"""In a real browser: set a goal, meet it, hand it in; and keep answers when a lesson changes."""

import json
from pathlib import Path

from playwright.sync_api import expect

from sinkevo.lessons import hand_ins, lesson_file, library
from tools import live

TEXT = (Path(__file__).parent / "v2" / "lesson.md").read_text(encoding="utf-8")
NEXT = "[data-action=lesson-next]"


def link(text, step=1):
    return library.link(lesson_file.parse(text), step)[1:]


def press(page, name):
    page.get_by_role("button", name=name).first.click()


def set_value(page, name, value):
    box = page.locator(f"[data-param={name}]").get_by_role("textbox")
    box.fill(value)
    box.press("Enter")
    live.settle(page)


def test_a_challenge_is_met_on_the_live_picture_and_handed_in(visit):
    page = visit(link(TEXT))
    coach = page.locator("#coach")
    page.click(NEXT)
    page.click(NEXT, delay=600)
    expect(coach).to_contain_text("Save the family")  # A skip shows no answer.
    live.settle(page)
    expect(page.locator("#verdict")).to_be_visible()
    press(page, "Show a hint")
    expect(coach).to_contain_text("some offspring")
    set_value(page, "f", "0.05")
    expect(page.locator("#challenge")).not_to_contain_text("found")
    set_value(page, "f", "0.4")
    expect(page.locator("#challenge")).to_contain_text("You found one")
    page.click(NEXT)
    expect(coach).to_contain_text("carries it through")
    assert "f=0.62" not in page.url
    page.click(NEXT)
    expect(coach).not_to_contain_text("can make a source")
    press(page, "Step 1")
    page.locator("[data-choice]").first.click()
    for title in ("All at risk", "Save the family", "Save the family", "Done"):
        page.click(NEXT)
        expect(page.locator("#coach-title")).to_contain_text(title)
    expect(coach).to_contain_text("Two sinks can make a source.")
    page.get_by_label("Your name").fill("A student")
    with page.expect_download() as started:
        page.click("[data-action=hand-in]")
    answer = hand_ins.read("", Path(started.value.path()).read_bytes()).answers[1]
    assert (answer.met, answer.hinted, answer.picture[-5:]) == (True, True, "f=0.4")
    press(page, "Next: Boom and bust")
    expect(page.locator("#coach-title")).to_contain_text(
        library.built_in("boom-and-bust").steps[0].title
    )


def test_a_goal_is_set_by_picking_a_result_and_a_value(visit):
    page = visit("lessons")
    plain = "### Grow\n[Start](/two-sinks?f=1)\nHow?\n[Go](/two-sinks?f=0.6)"
    file = {"name": "a.md", "mimeType": "text/plain", "buffer": plain.encode()}
    page.set_input_files("#lesson-file", file)
    expect(page.locator("#desk")).to_contain_text("from a.md")
    press(page, "Edit a copy")
    press(page, "Set a goal")
    page.get_by_label("Result").select_option("G_f")
    expect(page.locator(".goal-row")).to_contain_text("0.5 in the first picture")
    page.get_by_label("Value").fill("1.2")
    press(page, "Share")
    packed = page.input_value("#share-link").partition("#lesson=")[2].partition("&")[0]
    assert library.unpack(packed).steps[0].asked[1] == "G_f is above 1.2"


def test_answers_outlive_a_mended_space_and_a_closed_player(visit, site):
    page = visit(link(TEXT.replace("grow?", "grow ?")))
    page.locator("[data-choice]").last.click()
    page.goto(site + "glossary")
    page.goto(site + link(TEXT, 2))
    expect(page.locator("#coach")).to_contain_text("has changed since you answered it")
    expect(page.locator("#coach")).to_contain_text("saved answers. Not yours?")
    page.click("[data-action=lesson-back]")
    page.click("[data-action=lesson-close]")
    page.reload()
    page.click("[data-action=lesson-start]")
    expect(page.locator("[data-choice][aria-pressed=true]")).to_have_text("It shrinks")


def test_a_student_finishes_the_released_edition_and_it_is_done(visit, site):
    old = library.released()["two-sinks-v1"]
    page = visit("glossary")
    saved = {"version": 1, "saved": {str(n): {"choice": 1, "sealed": True} for n in range(4)}}
    page.evaluate(
        "([key, text]) => localStorage.setItem(key, text)",
        [f"sinkevo-answers-{old.id}", json.dumps(saved)],
    )
    page.goto(site + "two-sinks#lesson=two-sinks&step=5")
    expect(page.locator("#coach-title")).to_contain_text(old.steps[4].title)
    page.locator("[data-choice]").last.click()
    page.click(NEXT)
    press(page, "Finish")
    expect(page.locator("#coach-title")).to_contain_text("Done")
    assert json.loads(page.evaluate("localStorage['sinkevo-answers-done']"))["saved"] == [
        "two-sinks"
    ]
    if library.built_in("two-sinks").id != old.id:
        press(page, "Start the new edition")
        expect(page.locator("#coach")).to_contain_text("answers in an earlier edition")
