"""Uploading, answering, changing the columns and moving on, in a real browser."""

import itertools

import numpy as np
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tools import live

COUNTS = np.random.default_rng(0).integers(20, 60, (60, 12))
LONG = "site,year,count,owls\n" + "\n".join(
    f"<i>plot</i> {l},{1990 + t},{999 if t == 5 else count},{t + 1}"
    for (l, t), count in np.ndenumerate(COUNTS)
)
WIDE = "year\tnorth\tsouth\n" + "\n".join(f"{2000 + t}\t{2**t}\t{50 + t % 2}" for t in range(9))


def upload(page, text):
    with page.expect_file_chooser() as chooser:
        page.get_by_role("button", name="Upload").click()
    chooser.value.set_files({"name": "voles.csv", "mimeType": "text/csv", "buffer": text.encode()})


def test_a_file_from_its_question_to_the_landscape(visit):
    page = visit("census?preset=fickle")
    dialog, brief = page.locator("#counts-reading"), page.locator("#counts-brief")
    expect(brief).to_contain_text("Simulated: 3 sites")
    upload(page, LONG)
    expect(dialog).to_contain_text("999 stands in 60 cells")
    expect(dialog.locator("td").first).to_have_text("<i>plot</i> 0")
    assert Axe().run(page, context="#counts-reading").response["violations"] == []
    dialog.get_by_role("button", name="Yes, it means missing").click()
    expect(dialog).to_be_hidden()
    expect(brief).to_contain_text("voles.csv: 60 sites, years 1990 to 2001")

    sizes = []
    page.on("request", lambda sent: sizes.append(len(sent.post_data_buffer or b"")))
    page.get_by_role("button", name="Pin", exact=True).click()
    page.locator("[data-param=shrink] [role=slider]").press("End")
    live.settle(page)
    expect(page.locator("#pinned .caption")).to_contain_text("spreading out pays")
    assert 0 < max(sizes) < 1000
    page.get_by_role("button", name="Unpin").click()

    page.get_by_role("button", name="How it was read").click()
    dialog.get_by_label("Column of counts").select_option("owls")
    expect(dialog).to_contain_text("counts in “owls”")
    dialog.get_by_label("Column of counts").select_option("count")
    expect(dialog).to_contain_text("counts in “count”")
    page.keyboard.press("Escape")
    page.wait_for_url(lambda url: "count_column=count" in url)
    page.reload()
    expect(brief).to_contain_text("Your table: 60 sites")
    page.get_by_role("link", name="Open in landscape").click()
    expect(page.locator(".ag-row[row-id='1'] [col-id='0']")).to_have_text("<i>plot</i> 0")
    expect(page.locator("#verdict")).to_contain_text("of 60")

    upload(page, WIDE)
    page.get_by_role("button", name="Open it in “Your own counts”").click()
    expect(page.locator("#sentence")).to_contain_text("“north” is a source")


def test_pasted_counts_outlive_a_server_that_has_lost_them(visit):
    page = visit("census", viewport={"width": 390, "height": 844})
    has_file, turns, sent = [True, False], itertools.cycle([1, 0]), []

    def two_replicas(route):
        """They take turns, and the second has never seen the file until a request brings it."""
        replica = next(turns)
        if "file" in route.request.headers["content-type"]:
            has_file[replica] = True
            sent.append(replica)
        if has_file[replica]:
            return route.continue_()
        handle = route.request.post_data_json["values"]["table"]
        return route.fulfill(status=400, json={"error": "Lost.", "fields": [], "lost": handle})

    page.get_by_role("button", name="Paste").click()
    page.get_by_label("Copy the cells").fill(WIDE + "\n# " + "x" * 2000)
    page.route("**/_api/picture", two_replicas)
    page.get_by_role("button", name="Read these counts").click()
    expect(page.locator("#sentence")).to_contain_text("“north” is a source")
    for view in ("counts", "split", "trial", "growth"):
        live.open_tab(page, view)
        live.settle(page)
    assert sent == [0, 0, 1]
    upload(page, "one line")
    expect(page.locator("#problem-table")).to_contain_text("The table was not changed.")
    page.get_by_role("button", name="How it was read").click()
    page.get_by_role("checkbox", name="north").uncheck()
    expect(page.locator("#sentence")).to_contain_text("whether “south” is a source")
    assert page.evaluate("document.documentElement.scrollWidth") <= 390


def test_the_sentence_above_the_picture_says_what_was_read_and_leads_to_the_change(visit):
    page = visit("census")
    sentence, dialog = page.locator("#counts-sentence"), page.locator("#counts-reading")
    expect(sentence).to_be_hidden()
    rows = [
        f"{site},{2000 + t},{what},{COUNTS[l, t] * size}"
        for l, site in enumerate(("north", "south"))
        for t in range(8)
        for what, size in (("nests", 1), ("chicks", 3))
    ]
    upload(page, "\n".join(["site,year,measure,count", *rows]))
    dialog.get_by_role("button", name="Only nests").click()
    expect(sentence).to_contain_text(
        "counts in “count” and only the rows whose “measure” is “nests”"
    )
    sentence.get_by_role("button", name="Change").click()
    dialog.get_by_label("Rows to use, by “measure”").select_option("chicks")
    expect(sentence).to_contain_text("is “chicks”")
    dialog.get_by_role("checkbox", name="north").uncheck()
    expect(page.locator("#sentence")).to_contain_text("“south”")
    expect(dialog.get_by_role("checkbox", name="north")).not_to_be_checked()
