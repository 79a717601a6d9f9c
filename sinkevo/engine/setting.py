"""A checked choice of page, view, preset and values."""

import functools
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from sinkevo._errors import InputError
from sinkevo.declaration.parameter import Number, Values, check_rules
from sinkevo.declaration.scenario import MODEL, Preset, Scenario, View
from sinkevo.engine import calls, codec, experiments
from sinkevo.models.typed.doubts import doubts
from sinkevo.models.typed.tokens import Doubt
from sinkevo.scenarios import catalog
from sinkevo.views.experiment.design import MOST_RUNS, REPEATS, RESULT, STEPS, Design


@dataclass(frozen=True, eq=False)
class Setting:
    scenario: Scenario
    view: View
    preset: Preset
    given: Values  # Checked one by one; `check` tests them together.

    @functools.cached_property
    def baseline(self) -> dict[str, Any]:
        """What each value is unless given: the preset's, or a slider's end for a changed sweep."""
        values = {
            parameter.name: parameter.parse(
                self.preset.values.get(parameter.name, parameter.default)
            )
            for parameter in self.scenario.parameters
        }
        for parameter in self.scenario.parameters:
            if isinstance(parameter, Number) and parameter.end_of:
                choice, end = parameter.end_of
                if self.given.get(choice, values[choice]) != values[choice]:
                    swept = self.scenario.parameter(self.given[choice])
                    assert isinstance(swept, Number)
                    values[parameter.name] = float((swept.slider or swept.limits)[end])
        return values

    @functools.cached_property
    def values(self) -> dict[str, Any]:
        return self.baseline | dict(self.given)

    @functools.cached_property
    def changed(self) -> dict[str, Any]:
        return {name: value for name, value in self.values.items() if value != self.baseline[name]}

    @functools.cached_property
    def used(self) -> dict[str, Any]:
        """The values that the view receives, and that its cache key is made from."""
        idle = self.view.idle(self.values) if self.view.idle else ()
        names = (*self.view.key, *self.view.more)
        return {name: self.values[name] for name in names if name not in idle}

    @functools.cached_property
    def cache_key(self) -> str:
        return codec.key(self.scenario.slug, self.view.name, self.used)

    @property
    def doubts(self) -> list[Doubt]:
        """Where a typed model probably does not say what its writer means."""
        return doubts(self.values[MODEL], self.values) if self.scenario.fit else []

    @functools.cached_property
    def experiment(self) -> Design | None:
        return experiments.design_of(self.view, self.used)

    def check(self) -> "Setting":
        check_rules(self.scenario.rules, self.used)
        if (plan := self.experiment) and plan.most_runs > MOST_RUNS:
            raise InputError(
                f"An experiment may take {MOST_RUNS:,} runs, and this one needs "
                f"{plan.most_runs:,}. Ask for fewer values or repeats, or run it in Python: "
                f"{calls.line(self, plan)}",
                STEPS,
                REPEATS,
            )
        return self


def choose(scenario: Scenario, view: object, preset: object) -> tuple[View, Preset]:
    """Look both up. Either may be None, and then follows from the other."""
    if view is None:
        start = scenario.presets[0] if preset is None else scenario.preset(preset)
        return scenario.view(start.view), start
    shown = scenario.view(view)
    if preset is None:
        preset = shown.preset or scenario.presets[0].name
    return shown, scenario.preset(preset)


def fitted(
    scenario: Scenario, view: object, preset: object, given: Mapping[str, object]
) -> Scenario:
    """With the parameters that its typed model declares, and those of an experiment, if any."""
    shown, start = choose(scenario, view, preset)
    if scenario.fit:
        model = scenario.parameter(MODEL)
        text = given.get(MODEL, start.values.get(MODEL, model.default))
        scenario = scenario.fit(model.parse(text))
    return experiments.in_place_of(scenario, shown.name) if RESULT in given else scenario


def resolve(slug: object, view: object, preset: object, given: Mapping[str, object]) -> Setting:
    """The one gate for input from Python, the command line and the browser."""
    given = experiments.tidied(given)
    scenario = fitted(catalog.find(slug), view, preset, given)
    shown, start = choose(scenario, view, preset)
    values = {name: scenario.parameter(name).parse(value) for name, value in given.items()}
    return Setting(scenario, shown, start, values).check()
