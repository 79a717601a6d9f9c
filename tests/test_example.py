"""The manual's worked example gives a working page, with no file but those that it shows."""

import re
import shutil

from playwright.sync_api import expect

from tools import live


def test_adding_a_scenario(browser, tmp_path):
    for folder in ("sinkevo", "pages", "assets"):
        shutil.copytree(live.ROOT / folder, tmp_path / folder)
    manual = (live.ROOT / "docs" / "architecture.md").read_text(encoding="utf-8")
    files = re.findall(r"^`(\S+)`:\n\n```\w+\n(.*?)^```", manual, re.MULTILINE | re.DOTALL)
    for name, text in files:
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text, encoding="utf-8")

    with live.server(cwd=tmp_path) as server, browser.new_page() as page:
        page.goto(server.url + "leak")
        live.settle(page)
        expect(page.locator("#sentence")).to_contain_text("holds no more")
        page.get_by_role("button", name="Triple the emigration").click()
        expect(page.locator("#sentence")).to_contain_text("holds more")
        expect(page.locator("#numbers dd")).to_have_text(["0.4", "0.6"])
        expect(page.locator("#diagram svg")).to_be_visible()
