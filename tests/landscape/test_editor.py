"""The table's editor in a real browser."""

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from sinkevo.scenarios import catalog
from sinkevo.tables import patches as table
from tools import live

SAMPLES = catalog.find("landscape").parameter("table").samples
RIVALS, HUNTERS = SAMPLES["voles and mice"], SAMPLES["hares and lynx"]
LARGE = "patch,r_elk,v_elk\n" + "\n".join(f"plot {l},1,0.5" for l in range(400))


class Editor:
    """Rows and columns count from 0, and row 0 is the header."""

    def __init__(self, page):
        self.page = page
        self.verdict = page.locator("#verdict")
        self.note = page.locator("#table-note")
        self.problem = page.locator("#problem-table")
        page.wait_for_selector(".ag-cell")

    def cell(self, row, column):
        return self.page.locator(f".ag-row[row-id='{row}'] [col-id='{column}']")

    def type(self, row, column, text, state="ready"):
        self.cell(row, column).dblclick()
        self.cell(row, column).locator("input").fill(text)
        self.page.keyboard.press("Enter")
        live.settle(self.page, state)

    def paste(self, row, column, text):
        self.page.evaluate("text => navigator.clipboard.writeText(text)", text)
        self.cell(row, column).click()
        self.page.keyboard.press("ControlOrMeta+v")

    def press(self, name):
        self.page.get_by_role("button", name=name, exact=True).click()
        live.settle(self.page)

    def upload(self, data, name="table.csv"):
        with self.page.expect_file_chooser() as chooser:
            self.page.get_by_role("button", name="Upload").click()
        chooser.value.set_files({"name": name, "mimeType": "text/plain", "buffer": data})

    def save(self, name):
        self.page.locator(".table-top summary").click()
        with self.page.expect_download() as download:
            self.page.locator(".table-top").get_by_role("button", name=name).click()
        return table.read(download.value.path().read_bytes())[0].text()

    def link_with(self, text):
        self.page.wait_for_url(lambda url: text in url)
        return self.page.url


@pytest.fixture
def editor(visit):
    clipboard = ["clipboard-read", "clipboard-write"]
    return lambda link="landscape", **more: Editor(visit(link, permissions=clipboard, **more))


def test_typing_changes_the_picture_and_the_link(editor):
    first = editor()
    expect(first.verdict).to_contain_text("0.636")
    first.type(0, 1, "shrew")
    expect(first.cell(0, 2)).to_have_text("v_shrew")
    first.type(4, 1, "−0,9")
    expect(first.verdict).to_contain_text("3% of the mouse population")
    expect(first.cell(4, 1)).to_have_text("−0,9")
    second = editor(first.link_with("-0.9"))
    expect(second.cell(4, 1)).to_have_text("-0.9")
    expect(second.verdict).to_have_text(first.verdict.text_content())


def test_a_fault_is_marked_and_what_was_typed_is_kept(editor):
    own = editor()
    own.type(2, 2, "lots", "error")
    for _ in ("before a reload", "after it"):
        expect(own.problem).to_contain_text("Row 3, column v_vole: “lots” is not a number")
        expect(own.page.locator(".table-fault")).to_have_text("lots")
        own.page.reload()
    own.type(2, 2, "0.8")
    expect(own.problem).to_be_empty()
    expect(own.page.locator(".table-fault")).to_have_count(0)

    own.page.get_by_label("The species are").select_option("predator-prey")
    expect(own.page.locator(".side")).to_contain_text("column r_mouse: a predator dies out")
    own.paste(1, 3, "-0.1\n-0.1\n-0.1\n")
    expect(own.verdict).to_contain_text("Both species persist")
    live.settle(own.page)


def test_buttons_add_and_remove_and_undo(editor):
    own = editor()
    own.press("Remove patch")
    expect(own.verdict).to_contain_text("0.419")
    own.press("Add species")
    own.press("Add patch")
    expect(own.cell(4, 0)).to_have_text("patch 4")
    own.cell(1, 1).click()
    own.press("Remove species")
    expect(own.cell(0, 3)).to_have_text("r_species3")
    own.page.get_by_label("Start from").select_option("hunters")
    expect(own.cell(1, 0)).to_have_text("valley")
    own.page.get_by_label("Start from").select_option("rivals")
    expect(own.cell(1, 0)).to_have_text("meadow")
    own.press("Undo")
    own.press("Undo")
    expect(own.cell(0, 3)).to_have_text("r_species3")
    own.press("Reset")
    expect(own.cell(4, 0)).to_have_text("barn")


def test_pasting_a_block_or_a_whole_table(editor):
    own = editor()
    own.paste(4, 0, "shed\t-0,05\t0\t-0,05\t0,1\r\npond\t-9\t1\t-9\t1\r\n")
    expect(own.verdict).to_contain_text("“shed”")
    expect(own.verdict).to_contain_text("4 of 5")
    own.paste(2, 2, "Survey\r\n\r\nPatch\tr_elk\tv_elk\r\nmoor\t1\t0,5\r\n")
    expect(own.verdict).to_contain_text("Mean density, elk0.75")
    expect(own.cell(0, 3)).to_have_count(0)
    own.paste(1, 1, "1\n" * 401)
    expect(own.note).to_contain_text("Nothing was pasted: the limit is 400 patches")


def test_uploading_and_saving(editor, workbook):
    own = editor("landscape?preset=hunters")
    french = HUNTERS.replace(",", ";").replace(".", ",").replace("hare", "lièvre")
    own.upload(french.encode("cp1252"))
    expect(own.verdict).to_contain_text("Mean density, lièvre89.6")
    expect(own.note).to_contain_text("read as Western European")
    assert own.save("This table (Excel)") == HUNTERS.replace("hare", "lièvre")
    assert own.save("Template") == SAMPLES["template"]
    assert own.save("Voles and mice") == RIVALS

    own.upload(workbook(table.parsed(HUNTERS.replace("ridge", "crag")).rows()), "table.xlsx")
    expect(own.verdict).to_contain_text("“crag”")
    own.upload(b"x" * 5_000_000)
    expect(own.note).to_contain_text("larger than the limit of 1 MB")
    expect(own.cell(3, 0)).to_have_text("crag")
    own.upload(HUNTERS.replace("0.9", "-0.9").encode())
    expect(own.page.locator(".table-fault")).to_have_text("-0.9")


def test_a_large_table_outlives_a_reload_but_is_shared_as_a_file(editor):
    own = editor()
    own.upload(LARGE.encode())
    expect(own.note).to_contain_text("too large for a link")
    link = own.link_with("left_out=table")
    own.page.reload()
    expect(own.verdict).to_contain_text("400 of 400")
    own.page.get_by_role("tab", name="Try to invade").click()
    own.page.wait_for_selector("[data-shows=invade]")
    own.page.locator("#current .canvas").click(position={"x": 200, "y": 200})
    own.link_with("mutant_place")
    expect(own.cell(1, 0)).to_have_text("plot 0")
    own.page.get_by_role("button", name="Share", exact=True).click()
    expect(own.page.locator("#share-status")).to_contain_text("share its file too")
    expect(editor(link).page.locator("#notices")).to_contain_text("Ask for the file")


def test_names_stay_text(editor):
    own = editor()
    own.type(0, 1, "<i>v</i>")
    own.type(4, 0, "<img src=x>")
    expect(own.cell(4, 0)).to_have_text("<img src=x>")
    expect(own.verdict).to_contain_text("<i>v</i> population lives in “<img src=x>”")
    expect(own.page.locator("#current .canvas")).to_contain_text("<i>v</i>")
    expect(own.page.locator(".workbench img")).to_have_count(0)


def test_the_keyboard_is_enough(editor):
    own = editor()
    keyboard = own.page.keyboard
    own.page.locator(".table-top summary").focus()
    keyboard.press("Tab")
    expect(own.cell(0, 0)).to_be_focused()
    for key in ("ArrowDown", "ArrowRight", "2"):
        keyboard.press(key)
    expect(own.cell(1, 1).locator("input")).to_be_focused()
    keyboard.press("Enter")
    own.link_with("meadow%2C2%2C")
    keyboard.press("ControlOrMeta+z")
    expect(own.cell(1, 1)).to_have_text("1")
    keyboard.press("Tab")
    expect(own.page.get_by_role("button", name="Add patch")).to_be_focused()
    keyboard.press("Shift+Tab")
    expect(own.page.locator(".ag-cell:focus")).to_have_count(1)
    keyboard.press("Shift+Tab")
    expect(own.page.locator(".table-top summary")).to_be_focused()


@pytest.mark.parametrize("scheme", ["light", "dark"])
def test_a_wide_table_with_a_fault_is_accessible_and_fits_a_phone(editor, scheme):
    own = editor(viewport={"width": 390, "height": 844}, color_scheme=scheme, has_touch=True)
    header = ",".join(f"{kind}_{'long name ' * 7}{i}" for i in range(6) for kind in "rv")
    own.upload(f"patch,{header}\n{'x' * 80}{',1' * 11},-1".encode())
    expect(own.page.locator(".table-fault")).to_be_in_viewport()
    own.page.locator(".table-top summary").click()
    assert own.page.evaluate("document.documentElement.scrollWidth") <= 390
    paper = "box => getComputedStyle(box).backgroundColor"
    grid, card = (own.page.locator(box).evaluate(paper) for box in (".ag-root-wrapper", ".stage"))
    assert grid == card
    own.page.keyboard.press("Escape")
    assert Axe().run(own.page, context=".control-table").response["violations"] == []


def test_the_grid_loads_on_this_page_alone(visit):
    page = visit("source-sink")
    fetched = "performance.getEntriesByType('resource').filter(file => /grid/.test(file.name))"
    assert page.evaluate(f"{fetched}.length") == 0
    for title in ("Your own landscape", catalog.find("portfolio").title, "Your own landscape"):
        page.get_by_text("Pages", exact=True).click()
        page.locator(".top-bar").get_by_role("link", name=title).click()
        expect(page.locator(".ag-cell").first).to_be_visible(visible="landscape" in title)
        live.settle(page)


def test_ones_own_table_keeps_its_names_and_other_columns(editor):
    own = editor("landscape?view=invade")
    own.upload(b"site,r,v,area\nSite number twelve,1,0.5,7.5\nSite number two,0.5,0.5,007")
    expect(own.cell(1, 3)).to_have_text("7.5")
    assert own.cell(1, 0).evaluate("cell => cell.scrollWidth <= cell.clientWidth")
    live.settle(own.page)
    own.page.locator("#current .canvas").click(position={"x": 200, "y": 200})
    own.link_with("mutant_place")
    own.page.locator(".table-top summary").click()
    with own.page.expect_download() as download:
        own.page.get_by_role("button", name="This table (CSV)").click()
    assert download.value.path().read_text().endswith("Site number two,0.5,0.5,007\n")


def test_a_species_can_be_added_beside_plain_headings(editor):
    own = editor()
    own.upload(b"patch,r,v\nfen,high,0.5")
    own.page.wait_for_selector(".table-fault")
    own.type(1, 1, "1")
    own.press("Add species")
    expect(own.cell(0, 1)).to_have_text("r_study")
    expect(own.problem).to_be_empty()
