"""Puts an experiment in the place of a view, and makes its runs as pieces of that view's work.

So it fills in by turns, yields to sliders and can be stopped, like any sweep or map.
"""

import functools
import itertools
import re
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, replace
from typing import Any

import numpy as np

from sinkevo._errors import SolverError, reason, unknown
from sinkevo.declaration import Change, Click, Data, Scenario, Values, View, Work, prose
from sinkevo.declaration.table import Upload
from sinkevo.engine import codec
from sinkevo.scenarios import catalog
from sinkevo.views import cells
from sinkevo.views.experiment import design, picture, readings, words
from sinkevo.views.experiment.design import PREFIX, RESULT, SEED, Design, X
from sinkevo.views.experiment.quantity import Quantity, named, quantity
from sinkevo.views.map import survey
from sinkevo.views.sweep import sweep

_ENTRY = re.compile(r"^- `(\w+)`(?: \(on ([^)]*)\))?: (.*)", re.MULTILINE)

Runs = dict[tuple[float, ...], list[Data]]  # The repeats at each setting.


def tidied(given: Mapping[str, Any]) -> Mapping[str, Any]:
    """A blank result ends the experiment, and its other settings go with it."""
    if RESULT in given and not given[RESULT]:
        return {name: value for name, value in given.items() if not name.startswith(PREFIX)}
    return given


@functools.lru_cache(maxsize=128)
def in_place_of(scenario: Scenario, name: str) -> Scenario:
    """The scenario in which that view is an experiment on itself, if it has a number to vary."""
    base = scenario.view(name)
    if not (numbers := design.variable(scenario, (*base.key, *base.more))):
        return scenario
    own, study = design.parameters(numbers), Experiment(scenario, base, numbers[0].name)
    view = View(
        name=name,
        title=base.title,
        key=base.key,
        more=(*base.more, *(one.name for one in own)),
        compute=study,
        draw=lambda p, data: picture.draw(study.design(p), p, data),
        verdict=lambda p, data: words.verdict(study.design(p), data),
        table=lambda p, data: data.summary,
        idle=study.idle,
        long=True,
        on_click=study.clicked,
    )
    return replace(
        scenario,
        parameters=(*scenario.parameters, *own),
        views=tuple(view if one is base else one for one in scenario.views),
    )


def design_of(view: View, p: Values) -> Design | None:
    """None unless the view is an experiment."""
    return view.compute.design(p) if isinstance(view.compute, Experiment) else None


@functools.lru_cache(maxsize=256)
def meaning(slug: str, view: str, key: str) -> str:
    """What the manual says of a key of that view's summary; nothing, if it has no such key."""
    lists = prose.summary_keys(catalog.paper_of(catalog.find(slug)))
    lines = "\n".join(text for views, text in lists.items() if view in views.split(", "))
    for name, pages, text in _ENTRY.findall(lines):
        if name == key.partition("[")[0] and (not pages or slug in pages.split(", ")):
            return str(text).replace("`", "")
    return ""


@dataclass(frozen=True)
class _Run:
    """The argument of a piece. The fields that are compared make its key."""

    slug: str
    name: str
    values: Values
    view: View = field(compare=False)
    work: Work = field(compare=False)


def _findings(run: _Run) -> Data:
    """A run without its arrays. One that has long pieces of its own may take several turns."""
    try:
        data = codec.decode(codec.encode(run.view.compute(run.values, run.work)))
        said = run.view.verdict(run.values, data)
    except (ValueError, ArithmeticError, SolverError) as error:
        return Data(facts={"error": reason(error)})
    facts = {"named": named(said.numbers), "doubtful": bool(said.warning)}
    return Data({**data.summary, **said.derived}, facts=facts)


@dataclass(frozen=True)
class Experiment:
    """The `compute` of an experiment on `base`. Its summary is a table with a row for each run."""

    scenario: Scenario
    base: View
    first: str  # What is varied if nothing is named.

    def design(self, p: Values) -> Design:
        return design.design(self.scenario, {**p, X: p[X] or self.first}, long=self.base.long)

    def idle(self, values: Values) -> set[str]:
        """What matters neither now nor at any corner of the experiment."""
        if self.base.idle is None:
            return set()
        axes = self.design(values).axes
        corners = itertools.product(*([(a.name, a.low), (a.name, a.high)] for a in axes))
        idle = set(self.base.idle(values)) - {axis.name for axis in axes}
        return idle.intersection(*(self.base.idle({**values, **dict(one)}) for one in corners))

    def clicked(self, p: Values, click: Click) -> Change:
        plan = self.design(p)
        ranges = [lambda _, axis=axis: axis for axis in plan.axes]
        change = cells.opening(self.base.name, *ranges, rules=self.scenario.rules)(p, click)
        return replace(change, values={**change.values, RESULT: ""}) if change.view else change

    def __call__(self, p: Values, work: Work) -> Data:
        plan, rules = self.design(p), self.scenario.rules
        runs: Runs = {}
        for value in p.values():
            if isinstance(value, Upload):
                value.fetch()  # If it is lost, the browser must hear of it.

        def cell(work: Work, point: Values) -> Data:
            place = tuple(point[axis.name] for axis in plan.axes)
            runs[place] = self._repeats(plan, point, work)
            good = [run.summary for run in runs[place] if "error" not in run.facts]
            found = [readings.reading(summary, plan.key) for summary in good]
            return Data({"readings": found}) if found else cells.undecided()

        def kind(data: Data) -> str:
            return readings.kind_of(data.summary["readings"])

        whole: Any
        if len(plan.axes) > 1:
            whole = survey(
                work, cell, p, *plan.axes, kind=kind, halvings=plan.halvings, rules=rules
            )
            grid = whole.table("readings")
        else:
            whole = sweep(
                work, cell, p, *plan.axes, follow=_followed, kind=kind, halvings=plan.halvings,
                rules=rules,
            )  # fmt: skip
            grid = [whole.column("readings")]
        what, facts = _noted(plan, runs, meaning(self.scenario.slug, self.base.name, plan.key))
        heights = np.array(
            [[what.height(one) if one else None for one in row] for row in grid], float
        )
        arrays = {"heights": heights if len(plan.axes) > 1 else heights[0]}
        data: Data = whole.data(_table(plan, runs), arrays, quantity=asdict(what), **facts)
        return data

    def _repeats(self, plan: Design, point: Values, work: Work) -> list[Data]:
        base = self.base
        parsed = {axis.name: axis.parameter.parse(point[axis.name]) for axis in plan.axes}
        values = {**point, **parsed}
        idle = base.idle(self._defaults | values) if base.idle else ()
        values = {n: v for n, v in values.items() if n not in idle and not n.startswith(PREFIX)}
        return [
            work.piece(_findings, _Run(self.scenario.slug, base.name, values | seed, base, work))
            for seed in ([{SEED: seed} for seed in plan.seeds] if plan.seeds else [{}])
        ]

    @functools.cached_property
    def _defaults(self) -> dict[str, Any]:
        return {one.name: one.default for one in self.scenario.parameters}


def _followed(data: Data) -> list[float]:
    (one, *_) = data.summary["readings"]
    return [at for at, _ in one] if isinstance(one, list) else readings.numbers([one]) or [np.nan]


def _noted(plan: Design, runs: Runs, meant: str) -> tuple[Quantity, dict[str, Any]]:
    """What the result is called, and how the runs went."""
    every = [run for place in sorted(runs) for run in runs[place]]
    good = [run for run in every if "error" not in run.facts]
    keys, name = {key: 0 for run in good for key in run.summary}, plan.key.partition("[")[0]
    errors = [run.facts["error"] for run in every if "error" in run.facts]
    error = f"{len(errors):,} failed, the first saying: {errors[0]}" if errors else ""
    missing = str(unknown("result", name, keys)) if keys and name not in keys else ""
    first = good[0].summary if good else {}
    what = quantity(
        plan.key,
        meant,
        [
            (readings.reading(run.summary, plan.key), run.facts["named"].get(plan.key))
            for run in good
        ],
        first.get("species") or first.get("variables"),
        plan.repeats,
    )
    doubtful = sum(run.facts["doubtful"] for run in good)
    return what, {"runs": len(every), "error": error, "missing": missing, "doubtful": doubtful}


def _table(plan: Design, runs: Runs) -> dict[str, list[Any]]:
    """A row for each run, or for each of its branches."""
    rows, keys = [], None
    for place in sorted(runs):
        for seed, run in zip(plan.seeds or [None], runs[place], strict=True):
            keys = keys or readings.branched(run.summary, plan.key.partition("[")[0])
            found = readings.reading(run.summary, plan.key)
            branches: Any = found if isinstance(found, list) else [(found, None)]
            for branch in branches or [(None, None)]:
                rows.append((*place, seed, *branch, run.facts.get("error")))
    varied = [axis.name for axis in plan.axes]
    results = [SEED if plan.seeds else None, *(keys or (plan.key, None)), "error"]
    names = [*varied, *(f"result_{name}" if name in varied else name for name in results)]
    return {name: [row[column] for row in rows] for column, name in enumerate(names) if name}
