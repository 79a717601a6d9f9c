"""All families of pages, in teaching order."""

import functools
import importlib
import pkgutil

import sinkevo.scenarios
from sinkevo.declaration import Paper, Scenario, Section
from sinkevo.declaration.scenario import named


@functools.cache
def families() -> tuple[Paper, ...]:
    found = (
        importlib.import_module(f"sinkevo.scenarios.{module.name}").PAPER
        for module in pkgutil.iter_modules(sinkevo.scenarios.__path__)
        if module.ispkg
    )
    return tuple(sorted(found, key=lambda one: (list(Section).index(one.section), one.rank)))


def papers() -> tuple[Paper, ...]:
    """The families that reproduce a published paper."""
    return tuple(family for family in families() if family.section is Section.PAPERS)


def scenarios() -> tuple[Scenario, ...]:
    return tuple(scenario for family in families() for scenario in family.scenarios)


def find(slug: object) -> Scenario:
    return named("scenario", slug, {scenario.slug: scenario for scenario in scenarios()})


def paper_of(scenario: Scenario) -> Paper:
    return next(family for family in families() if scenario in family.scenarios)
