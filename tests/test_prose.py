"""Claims about the papers say what the code computes."""

import math

import pytest

import sinkevo
from sinkevo.declaration import prose
from sinkevo.engine import links
from sinkevo.scenarios import catalog

SCENARIOS = [pytest.param(scenario, id=scenario.slug) for scenario in catalog.scenarios()]
CLAIMS = [
    pytest.param(button.slug, button, id=f"{button.slug}-{button.label}")
    for paper in catalog.papers()
    for claim in prose.claims(paper)
    for button in claim.buttons
]


def near(value, expected, rel=0.02):
    return math.isclose(value, expected, rel_tol=rel)


@pytest.mark.slow
@pytest.mark.parametrize(("slug", "button"), CLAIMS)
def test_button_leads_to_the_stated_outcome(slug, button):
    assert button.slug == slug
    setting, notices = links.read(catalog.find(slug), button.query)
    assert notices == []
    summary = sinkevo.run(slug, setting.view.name, setting.preset.name, **setting.given).summary
    assert button.checks
    for check in button.checks:
        assert eval(f"({check})", {"near": near, **summary}), (check, summary)


@pytest.mark.parametrize("scenario", SCENARIOS)
def test_page_has_all_its_prose(scenario):
    paper = catalog.paper_of(scenario)
    assert prose.introduction(scenario)
    assert all(prose.reading(scenario, paper, view.name) for view in scenario.views)
    assert prose.combined(scenario, paper, "Equations")
    assert prose.combined(scenario, paper, "Paper and computation")


@pytest.mark.parametrize("paper", catalog.papers(), ids=lambda paper: paper.label)
def test_paper_has_all_its_prose(paper):
    assert {"Misprints", "Method", "Figures"} <= set(prose.read(paper.prose))
    for claim in prose.claims(paper):
        assert claim.verdict in prose.VERDICTS
        assert claim.buttons
        assert all(
            f"**{part}:**" in claim.text for part in ("The paper", "Computed", "Chosen values")
        )


def test_every_figure_of_the_five_papers_has_an_entry():
    assert [len(prose.claims(paper)) for paper in catalog.papers()[:5]] == [3, 8, 8, 4, 6]
