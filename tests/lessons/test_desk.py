"""The page /lessons, used carelessly."""

from playwright.sync_api import expect

from tools import live

TEXT = "# Mine\n### Grow\n[Start](/two-sinks?f=1)\nHow?\n- [ ] So\n- [x] Not so"


def press(page, name):
    page.get_by_role("button", name=name).first.click()


def with_file(visit):
    page = visit("lessons")
    file = {"name": "a.md", "mimeType": "text/plain", "buffer": TEXT.encode()}
    page.set_input_files("#lesson-file", file)
    expect(page.locator("#desk")).to_contain_text("from a.md")
    return page


def test_a_worksheet_says_what_is_missing_and_back_returns_from_it(visit):
    page = with_file(visit)
    for route in ("picture", "qr"):
        page.route(f"**/_api/{route}", lambda asked: asked.fulfill(body="no JSON"))
    press(page, "Print")
    sheet = page.locator("#worksheet")
    expect(sheet).to_contain_text("Incomplete: 2 of")
    expect(sheet).not_to_contain_text("too long")
    page.unroute_all()
    press(page, "Try again")
    expect(sheet).to_contain_text("Ready", timeout=live.PATIENCE_MS)
    expect(sheet.locator("img")).to_have_count(2)
    page.go_back()
    expect(page.get_by_text("from a.md")).to_be_visible()


def test_a_draft_outlives_a_copy_a_double_click_and_a_reload(visit):
    page = with_file(visit)
    press(page, "Edit a copy")
    link = page.get_by_label("Students first see: link")
    link.fill("http://localhost:1/sub/two-sinks#lesson=two-sinks-v1&step=5")
    link.press("Enter")
    expect(link).to_have_value("/two-sinks?preset=fig2&view=growth&f=0.6")
    page.get_by_label("Question", exact=True).fill("Which?\n( ) This\n(x) That")
    press(page, "Share")
    page.get_by_label("Homework").check()
    expect(page.locator("#share-status")).to_contain_text("give its answer away")
    expect(page.locator("#share-link")).to_have_value("")
    press(page, "Close")
    page.get_by_role("tab", name="Choose a lesson").click()
    page.get_by_role("button", name="Clear all").dblclick()
    page.get_by_role("button", name="Edit a copy").last.click()
    expect(page.get_by_label("Lesson title")).not_to_have_value("Mine")
    page.reload()
    press(page, "Undo")
    expect(page.get_by_label("Lesson title")).to_have_value("Mine")
