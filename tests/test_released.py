"""What released.json lists is in users' links and programs, so every release must keep it."""

import json
import re
from pathlib import Path

import pytest

import sinkevo
from sinkevo.declaration import prose
from sinkevo.engine import codec, compute, links
from sinkevo.engine.setting import resolve
from sinkevo.scenarios import catalog

RELEASED = json.loads(Path(__file__).with_name("released.json").read_text(encoding="utf-8"))


VIEWS = [(slug, view) for slug, page in RELEASED["pages"].items() for view in page["views"]]


@pytest.mark.parametrize("slug", RELEASED["pages"])
def test_presets_defaults_and_allowed_values_are_kept(slug):
    scenario, page = catalog.find(slug), RELEASED["pages"][slug]
    assert links.read(scenario, "")[0].preset.name == page["first"]
    for name, preset in page["presets"].items():
        setting, notices = links.read(scenario, f"preset={name}")
        values, released = codec.plain(setting.values), page["defaults"] | preset["values"]
        assert {key: values[key] for key in released} == released, name
        assert (setting.view.name, notices) == (preset["view"], [])
    for name, (low, high) in page["limits"].items():
        limits = scenario.parameter(name).limits
        assert limits[0] <= low <= high <= limits[1], name
    for name, options in page["options"].items():
        assert [scenario.parameter(name).parse(option) for option in options] == options


@pytest.mark.slow
@pytest.mark.parametrize(("slug", "view"), VIEWS)
def test_summary_keys_table_columns_and_panels_are_kept(slug, view):
    released, setting = RELEASED["pages"][slug]["views"][view], resolve(slug, view, None, {})
    assert setting.preset.name == released["preset"]
    keys, progress = set(released["summary"].split()), compute.advance(setting, 0.05)
    while not (progress.finished or (progress.data and keys <= set(progress.data.summary))):
        progress = compute.advance(setting, 0.05)  # A map's first cells have all its keys.
    result = sinkevo.Result(setting, progress.data)
    assert keys <= set(result.summary)
    assert list(result.table())[: len(released["columns"])] == released["columns"]
    axes = [key for key in result.figure().to_dict()["layout"] if key.startswith("xaxis")]
    assert len(axes) >= released["panels"]
    lists = prose.summary_keys(catalog.paper_of(catalog.find(slug)))
    (listed,) = (text for views, text in lists.items() if view in views.split(", "))
    entries = re.findall(r"^- `(\w+)`(?: \(on (.*?)\))?:", listed, re.MULTILINE)
    described = {key for key, pages in entries if not pages or slug in pages.split(", ")}
    assert set(result.summary) == described, "Say in summaries.md what each key means."
    assert keys == described, "Add the new keys to released.json."


@pytest.mark.parametrize("case", RELEASED["links"], ids=lambda case: case["link"].split("?")[0])
def test_links_open_whole(case):
    slug, _, query = case["link"].partition("?")
    setting, notices = links.read(catalog.find(slug), query)
    assert notices == []
    result = sinkevo.run(slug, setting.view.name, setting.preset.name, **setting.changed)
    assert {name: result.parameters[name] for name in case["values"]} == case["values"]
