"""In a real browser: write a lesson, send its link, answer it, hand in, collect, and print."""

import csv
import json
import re
from pathlib import Path

from playwright.sync_api import expect

from sinkevo import cli
from tools import live

FORMULA = '=HYPERLINK("x") <img src=x onerror=alert(1)> Zoë'


def press(page, name, role="button"):
    page.get_by_role(role, name=name, exact=True).first.click()


def add_picture(page, address, how="Add this picture to my lesson"):
    page.goto(address)
    live.settle(page)
    press(page, "Share")
    press(page, how)
    expect(page.get_by_role("link", name="Write the lesson")).to_be_visible()


def saved(page, button, path):
    with page.expect_download(timeout=live.PATIENCE_MS) as started:
        page.get_by_role("button", name=button).click()
    started.value.save_as(path)
    return Path(path)


def write_lesson(page, site):
    """Three steps on two pages, the last of them written first and then moved."""
    add_picture(page, f"{site}two-sinks?view=risk")
    add_picture(page, f"{site}two-sinks?f=0.2")
    add_picture(page, f"{site}two-sinks?f=1", "Use it as the outcome of step 2")
    add_picture(page, f"{site}source-sink?preset=fig1a&view=coess&v_prey=0.1")
    press(page, "Write the lesson", "link")
    page.get_by_label("Lesson title").fill("Bad <b>years</b>")
    page.get_by_label("Question", exact=True).fill("Make the prey use the sink. How?")
    press(page, "Share")
    expect(page.locator("#desk-status")).to_contain_text("Step 1: it has no question")
    page.get_by_label("Question", exact=True).fill("### Why a limit?\n- <script>x</script>")
    press(page, "Move down")
    press(page, "Move down")
    page.locator(".step-top > button").first.click()
    page.get_by_label("Step title").fill("All at risk")
    page.get_by_label("Question", exact=True).fill("Will it *grow* at $f_1$?")
    press(page, "Add choices")
    page.get_by_label("Choice A", exact=True).fill("Yes")
    page.get_by_label("Reply to A").fill("Averages mislead.")
    page.get_by_label("Choice B", exact=True).fill("No")
    page.get_by_label("Choice B is right").check()
    page.get_by_label("Explanation").fill("Growth multiplies.")
    page.locator(".still img").first.click()
    expect(page.get_by_label("Students first see: link")).to_have_value(re.compile("point="))
    page.reload()
    expect(page.get_by_label("Explanation")).to_have_value("Growth multiplies.")


def answer(page, tmp_path):
    coach, onward = page.locator("#coach"), page.locator("[data-action=lesson-next]")
    expect(coach.locator("em")).to_have_text("grow")
    expect(page.locator(".ring").first).to_be_attached()
    press(page, "A Yes")
    onward.click()
    expect(page.locator("#sentence")).to_contain_text("100%")
    expect(coach).not_to_contain_text(re.compile("mislead|multiplies|right"))
    onward.click()
    page.wait_for_url("**/source-sink*")
    live.settle(page)
    page.locator("#coach-answer").fill(FORMULA)
    box = page.locator("[data-param=v_prey]").get_by_role("textbox")
    box.fill("0.7")
    press(page, "Attach my picture to this answer")
    expect(coach).to_contain_text("Picture attached")
    page.wait_for_url(re.compile("v_prey=0.7"))
    page.reload()
    expect(page.locator("#coach-answer")).to_have_value(FORMULA)
    expect(box).to_have_value("0.7")
    onward.click()
    expect(coach).to_contain_text("### Why a limit? • <script>x</script>", use_inner_text=True)
    onward.click()
    expect(coach).to_contain_text("Not answered yet:Step 3")
    page.get_by_label("Your name").fill("Student 00")
    file = saved(page, "Hand in", tmp_path / "first.html")
    press(page, "Clear my answers")
    press(page, "Press again to confirm")
    expect(page.locator("[data-choice][aria-pressed=false]:enabled")).to_have_count(2)
    assert "Student" not in page.evaluate("JSON.stringify(localStorage)")
    return file


def a_class_of(size, text, folder):
    """Copies of one hand-in under other names; every third student chose B."""
    folder.mkdir()
    for number in range(size):
        own = text.replace("Student 00", f"Student {number:02}")
        if number % 3 == 1:
            own = own.replace("choice&quot;:0", "choice&quot;:1")
        (folder / f"{number:02}.html").write_text(own, encoding="utf-8")
    (folder / "again.html").write_text(text, encoding="utf-8")
    (folder / "cut.html").write_text(text[:-300], encoding="utf-8")
    (folder / "essay.html").write_text("<p>An essay</p>", encoding="utf-8")
    other = re.sub(r"(lesson&quot;:&quot;)", r"\1x", text.replace("Bad ", "Good "))
    (folder / "other.html").write_text(other, encoding="utf-8")
    return sorted(folder.iterdir())


def test_round_trip(visit, site, tmp_path, capsys):
    desk = visit("lessons")
    write_lesson(desk, site)
    press(desk, "Share")
    expect(desk.locator("#share-status")).to_contain_text("only on this computer")
    lesson = saved(desk, "Markdown", tmp_path / "lesson.md")
    assert cli.main(["lesson", "link", str(lesson)]) == 0
    assert site + capsys.readouterr().out.strip()[1:] == desk.input_value("#share-link")
    desk.get_by_label("Homework").check()
    expect(desk.get_by_alt_text("QR code")).to_be_visible()
    link = desk.input_value("#share-link")
    press(desk, "Close")

    student, sent = visit(link, color_scheme="dark"), []
    student.on("request", lambda request: sent.append(f"{request.url} {request.post_data}"))
    file = answer(student, tmp_path)
    assert not re.search("HYPERLINK|Student 00", json.dumps(sent))

    text = file.read_text(encoding="utf-8")
    reader = student.context.new_page()
    reader.goto(file.as_uri())
    expect(reader.locator("body")).to_contain_text(FORMULA)
    expect(reader.locator("h1")).to_have_text("Bad <b>years</b>")
    expect(reader.locator("script, b, img:not([src^='data:image/png'])")).to_have_count(0)
    expect(reader.locator("img")).to_have_count(3)
    corner = """image => {
        const paper = document.createElement('canvas').getContext('2d');
        paper.drawImage(image, 0, 0);
        return [...paper.getImageData(0, 0, 1, 1).data];
    }"""
    assert reader.locator("img").first.evaluate(corner) == [255] * 4
    own_picture = reader.get_by_role("link").nth(1).get_attribute("href")
    assert own_picture == f"{site}source-sink?preset=fig1a&view=coess&v_prey=0.7"

    files = a_class_of(60, text, tmp_path / "class")
    press(desk, "Collect answers", "tab")
    desk.set_input_files("#hand-ins", files)
    expect(desk.locator("#collected h2")).to_contain_text("60 students")
    remarks = desk.get_by_label("Files to look at").locator("li").all_inner_texts()
    assert [line.split()[:3] for line in remarks] == [
        ["cut.html", "is", "damaged"],
        ["essay.html", "is", "not"],
        ["again.html", "repeats", "00.html,"],
        ["other.html", "answers", "another"],
    ]
    expect(desk.locator(".bars tr")).to_have_text(["A. Yes40 (67%)", "B. No ✓ right20 (33%)"])
    table = saved(desk, "CSV", tmp_path / "browser.csv")
    header, *rows = csv.reader(table.read_text(encoding="utf-8-sig").splitlines())
    assert (header[:3], len(rows)) == (["Name", "Right, of 1", "1. All at risk"], 60)
    assert rows[1][:5] == ["Student 01", "1", "B. No", f"'{FORMULA}", own_picture]

    out = tmp_path / "command.csv"
    command = ["lesson", "collect", str(tmp_path / "class"), "--out", str(out)]
    assert cli.main([*command, "--key", str(lesson)]) == 0
    assert out.read_bytes() == table.read_bytes()
    assert len(capsys.readouterr().err.splitlines()) == len(remarks)

    press(desk, "Write your own", "tab")
    press(desk, "Print")
    sheet = desk.locator("#worksheet")
    expect(sheet).to_contain_text("Ready", timeout=live.PATIENCE_MS)
    expect(sheet.locator("figure img")).to_have_count(3)
    expect(sheet.locator(".qr")).to_have_count(4)
    expect(sheet).not_to_contain_text("multiplies")
    desk.get_by_label("Add the answer key").check()
    expect(sheet.locator("figure img")).to_have_count(6)
    expect(sheet).to_contain_text("Growth multiplies.")
    for paper in ("A4", "Letter"):
        pdf = desk.pdf(format=paper, path=tmp_path / f"{paper}.pdf")
        assert len(re.findall(rb"/Type /Page\b", pdf)) == 3
