"""All papers and their pages, in teaching order."""

import functools
import importlib
import pkgutil

import sinkevo.scenarios
from sinkevo.scenarios.scenario import Paper, Scenario, named


@functools.cache
def papers() -> tuple[Paper, ...]:
    found = (
        importlib.import_module(f"sinkevo.scenarios.{module.name}").PAPER
        for module in pkgutil.iter_modules(sinkevo.scenarios.__path__)
        if module.ispkg
    )
    return tuple(sorted(found, key=lambda paper: paper.rank))


def scenarios() -> tuple[Scenario, ...]:
    return tuple(scenario for paper in papers() for scenario in paper.scenarios)


def find(slug: object) -> Scenario:
    return named("scenario", slug, {scenario.slug: scenario for scenario in scenarios()})


def paper_of(scenario: Scenario) -> Paper:
    return next(paper for paper in papers() if scenario in paper.scenarios)
