"""Models and tables outlive a reload, faulty or not, and what replaces them can be undone."""

import pytest
from playwright.sync_api import expect

from tools import live

MINE = "n' = r*n*(1 - n/7)\nr = 0.5"
TYPO = MINE + " +"
BLOCKED = """Object.defineProperty(window, "sessionStorage", {get() { throw new Error("no"); }})"""


def press(page, name, state="ready"):
    page.get_by_role("button", name=name, exact=True).click()
    live.settle(page, state)


def reload(page, state="ready"):
    page.reload()
    page.wait_for_selector("#loading", state="detached")
    live.settle(page, state)


def choose_file(page, button, content):
    with page.expect_file_chooser() as chooser:
        page.get_by_role("button", name=button, exact=True).click()
    chooser.value.set_files({"name": "mine.txt", "mimeType": "text/plain", "buffer": content})


@pytest.mark.parametrize("storage", ["", BLOCKED], ids=["stored", "blocked"])
def test_a_faulty_model_outlives_a_reload_and_back(visit, site, storage):
    page = visit("glossary")
    page.add_init_script(storage)
    page.goto(site + "own-model?preset=logistic")
    live.settle(page)
    editor = page.locator("#model-text")
    editor.fill(TYPO)
    if storage:
        live.settle(page, "error")
    reload(page, "error")
    expect(editor).to_have_value(TYPO)
    page.goto(site + "glossary")
    page.go_back()
    expect(page.locator("#problem-model")).to_contain_text("line 2")
    press(page, "Reset")
    reload(page)
    press(page, "Back to my text", "error")
    expect(editor).to_have_value(TYPO)


def test_a_model_comes_back_after_a_file_a_link_and_a_lesson(visit, site):
    page = visit("own-model?model=n'%3Dr*n*(1-n/7)%0Ar%3D0.5&r=0.8")
    editor, back = page.locator("#model-text"), page.get_by_role("button", name="Back to my text")
    mine = editor.input_value()
    expect(back).to_be_hidden()
    choose_file(page, "Open", b"Dear Sir")
    expect(editor).to_have_value("Dear Sir")
    press(page, "Back to my text")
    press(page, "Redo", "error")
    expect(editor).to_have_value("Dear Sir")
    press(page, "Back to my text")
    page.goto(site + "own-model?preset=ricker")
    live.settle(page)
    press(page, "Back to my text")
    expect(editor).to_have_value(mine)
    press(page, "Lesson")
    expect(editor).not_to_have_value(mine)
    press(page, "Back to my text")
    expect(editor).to_have_value(mine)
    expect(page.locator("[data-param=r] [type=text]")).to_have_value("0.8")


def test_a_table_comes_back_with_its_community(visit):
    page = visit("landscape?preset=hunters")
    choose_file(page, "Upload", b"patch,r_a,v_a,r_b,v_b\nfen,1,0.5,-0.1,0.1\nbog,1,1,-0.1,0.1")
    expect(page.locator("#preset option:checked")).to_have_text("Your own table")
    page.locator("#preset").select_option("rivals")
    page.wait_for_url("**preset=rivals**")
    reload(page)
    press(page, "Undo")
    expect(page.locator(".ag-row[row-id='1'] [col-id='0']")).to_have_text("fen")
    expect(page.get_by_label("The species are")).to_have_value("predator-prey")


def test_counts_come_back_after_reset_though_the_server_has_lost_them(visit):
    page = visit("census")
    rows = "".join(f"{1800 + t},{90 + t},{50 + t % 2}\n" for t in range(200))
    choose_file(page, "Upload", f"year,north,south\n{rows}".encode())
    expect(page.locator("#sentence")).to_contain_text("north")
    press(page, "Reset")
    page.wait_for_url(lambda url: "table=" not in url)
    reload(page)
    expect(page.locator("#sentence")).not_to_contain_text("north")
    files = []

    def forgetful(route):
        files.append(b"year,north" in route.request.post_data_buffer)
        if any(files):
            return route.continue_()
        handle = route.request.post_data_json["values"]["table"]
        return route.fulfill(status=400, json={"error": "Lost.", "fields": [], "lost": handle})

    page.route("**/_api/picture", forgetful)
    press(page, "Undo")
    expect(page.locator("#sentence")).to_contain_text("north")


def test_back_returns_from_a_run_to_the_picture_that_was_clicked(dashboard):
    d = dashboard("own-model?preset=budworm")
    panel = d.page.locator("#panel")
    d.page.locator("#current .canvas").click()
    expect(panel).to_have_attribute("data-view", "phase")
    d.link_has("view=phase")
    d.page.go_back()
    expect(panel).to_have_attribute("data-view", "sweep")
    d.page.go_forward()
    expect(panel).to_have_attribute("data-view", "phase")
    d.press("Sweep", "tab")
