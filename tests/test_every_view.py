"""A quick sample of what `python -m tools.fuzz` tries at length."""

import random

import pytest

from sinkevo.engine import links
from sinkevo.scenarios import catalog
from tools import fuzz, sampling

VIEWS = [
    pytest.param(scenario, view, id=f"{scenario.slug}-{view.name}")
    for scenario in catalog.scenarios()
    for view in scenario.views
]


@pytest.mark.slow
@pytest.mark.parametrize(("scenario", "view"), VIEWS)
def test_settings_give_a_picture_or_a_refusal_that_names_a_parameter(scenario, view):
    samples = [
        *random.Random(0).sample(list(sampling.ends(scenario, view)), 3),
        *sampling.at_random(scenario, view, 3),
    ]
    outcomes = [fuzz.examine(scenario, view, sample, seconds=0) for sample in samples]
    assert "drawn" in outcomes


@pytest.mark.parametrize("scenario", catalog.scenarios(), ids=lambda scenario: scenario.slug)
def test_declaration_is_whole(scenario):
    names = [parameter.name for parameter in scenario.parameters]
    assert len(set(names)) == len(names)
    assert {name for view in scenario.views for name in view.key + view.more} <= set(names)
    assert not set(names) & {"scenario", "view", "preset", *links.PAGE_KEYS}
    for preset in scenario.presets:
        assert set(preset.values) <= set(names)
        assert scenario.view(preset.view)
    for parameter in scenario.parameters:
        default = parameter.parse(parameter.default)
        assert parameter.parse(parameter.text(default)) == default
        for end in getattr(parameter, "slider", None) or ():
            assert parameter.parse(end) == end
