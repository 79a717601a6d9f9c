"""Following the manual's guide gives a working page, and leaves the tests green."""

import re
import shutil
import subprocess
import sys

import pytest

from tools import live

# Those that are about the new page, or about all pages at once.
AFFECTED = "leak or generated_pages or every_figure or home_leads or warm_covers or test_links_lead"


@pytest.mark.browser
def test_adding_a_scenario(need, tmp_path):
    need(live.find_chromium(), "Chromium")
    unwanted = shutil.ignore_patterns(".*", "node_modules", "__pycache__", "build", "dist")
    shutil.copytree(live.ROOT, tmp_path, ignore=unwanted, dirs_exist_ok=True)
    manual = (live.ROOT / "docs" / "adding-a-scenario.md").read_text(encoding="utf-8")
    files = re.findall(r"^`(\S+)`:\n\n```\w+\n(.*?)^```", manual, re.MULTILINE | re.DOTALL)
    for name, text in files:
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text, encoding="utf-8")

    for command in (
        ["ruff", "check", *(name for name, _ in files if name.endswith(".py"))],
        ["tools.reference"],
        ["tools.pictures", "leak"],
        ["pytest", "-v", "-k", AFFECTED],
    ):
        done = subprocess.run(
            [sys.executable, "-m", *command], cwd=tmp_path, capture_output=True, encoding="utf-8"
        )
        assert done.returncode == 0, done.stdout[-4000:] + done.stderr[-4000:]
    assert "test_scenario[leak] PASSED" in done.stdout
