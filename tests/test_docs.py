"""The manual agrees with the code: generated pages, links and examples."""

import json
import re
import shlex

import pytest

from sinkevo import cli
from sinkevo.engine import links
from sinkevo.scenarios import catalog
from tools import live, reference

PAGES = [live.ROOT / "README.md", *sorted((live.ROOT / "docs").rglob("*.md"))]


def blocks(language):
    text = (live.ROOT / "docs" / "python.md").read_text(encoding="utf-8")
    return re.findall(rf"```{language}\n(.*?)```", text, re.DOTALL)


def test_generated_pages_are_up_to_date():
    pages = reference.pages().items()
    assert [path.name for path, text in pages if path.read_text("utf-8") != text] == [], "make docs"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    text = re.sub(r"```.*?```|`[^`\n]*`", "", page.read_text(encoding="utf-8"), flags=re.DOTALL)
    assert text
    for target in re.findall(r"\]\(([^)\s]+)\)", text):
        if live_link := re.fullmatch(r"http://127\.0\.0\.1:8050/([a-z-]+)\?(.*)", target):
            scenario, query = catalog.find(live_link[1]), live_link[2]
            assert links.read(scenario, query)[1] == [], target
        elif "://" not in target:
            assert (page.parent / target.partition("#")[0]).exists(), target


def test_python_examples_print_what_they_say(capsys):
    code = "".join(blocks("python"))
    exec(code, {})
    assert capsys.readouterr().out.splitlines() == re.findall(r"# prints (.*)", code)


def test_command_examples_run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    commands = [line for block in blocks("sh") for line in block.splitlines()]
    assert commands
    for command in commands:
        assert cli.main(shlex.split(command)[1:]) == 0
        printed = capsys.readouterr().out
        assert json.loads(printed) if printed else (tmp_path / command.split()[-1]).read_text()
