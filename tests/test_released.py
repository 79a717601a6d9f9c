"""Names in released.json are in users' links and programs, so every release must keep them."""

import json
from pathlib import Path

import pytest

import sinkevo
from sinkevo.engine import links
from sinkevo.scenarios import catalog

RELEASED = json.loads(Path(__file__).with_name("released.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize("slug", RELEASED["pages"])
def test_names_are_kept(slug):
    scenario = catalog.find(slug)
    for kind, names in RELEASED["pages"][slug].items():
        assert set(names.split()) <= {one.name for one in getattr(scenario, kind)}, kind


@pytest.mark.parametrize("case", RELEASED["links"], ids=lambda case: case["link"].split("?")[0])
def test_links_open_whole(case):
    slug, _, query = case["link"].partition("?")
    setting, notices = links.read(catalog.find(slug), query)
    assert notices == []
    result = sinkevo.run(slug, setting.view.name, setting.preset.name, **setting.changed)
    assert {name: result.parameters[name] for name in case["values"]} == case["values"]
