"""A student types a model, slips, mends it, slides, pins and shares."""

from playwright.sync_api import expect

from sinkevo.lessons import library
from tools import live

FIVE_LINES = """trait x in -2..2 for n  # <img src=x onerror=alert(1)>
n' = n*(1 - sum(C(x - x_j)*n_j)/K(x))
K(z) = exp(-z^2/2)
C(d) = exp(-d^2/(2*width^2))
width = 0.5 in 0.2..2  # <b>niche</b>"""


def test_typing_a_model(visit):
    page = visit("own-model?preset=ricker&r=3")
    editor, sentence = page.get_by_role("textbox", name="Equations"), page.locator("#sentence")

    def typed(text, state="ready"):
        editor.fill(text)
        live.settle(page, state)

    typed(FIVE_LINES)
    expect(page.locator("#panel")).to_have_attribute("data-view", "pip")
    expect(sentence).to_contain_text("branching point")
    expect(page.locator("[data-param=r]")).to_have_count(0)
    expect(page.locator("#typeset math")).to_have_count(3)
    width = page.locator("[data-param=width]")
    expect(width.locator("label")).to_have_text("<b>niche</b> width")
    for part in (editor, width, page.locator("#current"), page.locator("#verdict")):
        expect(part).to_be_in_viewport(ratio=1)

    page.get_by_role("button", name="Pin", exact=True).click()
    width.get_by_role("slider").press("End")
    expect(width.get_by_role("textbox")).to_have_value("2")
    expect(sentence).to_contain_text("ESS")

    slip = FIVE_LINES.replace("sum(C(x - x_j)*n_j)", "n")
    typed(slip, "error")
    expect(page.locator("#problem-model")).to_contain_text("line 2, column 13")
    expect(page.locator("#model-editor .faulty .fault")).to_have_text("n")
    expect(editor).to_have_value(slip)
    expect(sentence).to_contain_text("ESS")

    mended = FIVE_LINES + "\n# " + "A long comment. " * 200
    typed(mended)
    expect(width.get_by_role("textbox")).to_have_value("2")
    page.get_by_role("button", name="Share").click()
    expect(page.locator("#share-link")).not_to_have_value("")
    page.goto(page.locator("#share-link").input_value())
    live.settle(page)
    expect(editor).to_have_value(mended)
    expect(sentence).to_contain_text("ESS")
    expect(page.locator("#pinned .caption")).to_contain_text("branching point")

    page.get_by_role("button", name="Reset").click()
    expect(sentence).to_contain_text("branching point")
    expect(editor).to_have_value(mended)
    typed("n' = -n")
    page.locator("#preset").select_option("logistic")
    expect(page.locator("[data-param=b]")).to_be_visible()
    page.get_by_role("button", name="Back to my text").click()
    expect(sentence).to_contain_text("dies out")


def test_edit_these_equations_brings_the_present_values(visit):
    page = visit("predator-refuge?preset=fig6&view=phase&r_sink=-0.1&r=0.5&T_h=0.1")
    page.get_by_role("tab", name="Equations").click()
    page.get_by_role("button", name="Edit these equations").click()
    page.wait_for_url("**/own-model?*")
    live.settle(page)
    expect(page.locator("[data-param=m]").get_by_role("textbox")).to_have_value("0.2")
    expect(page.locator("#sentence")).to_contain_text("27.4")


def test_advice_is_followed_with_a_click_and_the_file_gives_the_same_picture(visit):
    page = visit("own-model?preset=logistic")
    editor, remarks = page.locator("#model-text"), page.locator("#model-remarks")
    editor.fill("dN/dt = r N (1 - N/K)\nr = 0,5\nK = 40\nN0 = 4")
    expect(page.locator("#problem-model")).to_contain_text("0.5")
    remarks.get_by_role("button", name="Do that").click()
    expect(remarks).to_contain_text("Line 4: N0 is not the start")
    remarks.get_by_role("button", name="Do that").click()
    expect(editor).to_have_value("dN/dt = r N (1 - N/K)\nr = 0.5\nK = 40\nN(0) = 4")
    expect(remarks).to_be_empty()

    page.locator("[data-param=K] [type=text]").fill("63")
    page.keyboard.press("Enter")
    page.get_by_role("tab", name="Sweep").click()
    live.settle(page)
    with page.expect_download() as saved:
        page.get_by_role("button", name="Save", exact=True).click()
    other = visit("own-model?preset=ricker")
    with other.expect_file_chooser() as chooser:
        other.get_by_role("button", name="Open", exact=True).click()
    chooser.value.set_files(saved.value.path())
    expect(other.locator("#model-text")).to_have_value(editor.input_value().replace("40", "63"))
    expect(other.locator("#verdict")).to_have_text(page.locator("#verdict").text_content())


def test_an_example_line_is_inserted(visit):
    page = visit("own-model?preset=logistic")
    page.get_by_text("What can I type?").click()
    page.get_by_role("button", name="Good and bad years").click()
    live.settle(page)
    expect(page.locator("#sentence")).to_contain_text("keeps swinging about")
    expect(page.locator("[data-param=s]")).to_be_visible()
    expect(page.locator("[data-reading=phase] p:visible")).to_contain_text("Each line is one run")
    assert "w ~ white" in page.get_by_role("textbox", name="Equations").input_value()


def test_the_lesson_button_starts_a_presets_own_lesson(visit):
    page = visit("own-model?preset=pulsed-harvest")
    page.locator("[data-action=lesson-start]").click()
    expect(page.locator("#coach")).to_contain_text(
        library.built_in("pulsed-harvest").steps[0].title
    )
