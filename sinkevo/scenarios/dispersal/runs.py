"""Mutation-selection runs as the views use them: their parameters, stages and summary."""

import dataclasses
from collections.abc import Callable
from typing import Any

import numpy as np

from sinkevo.declaration import Data, Number, Switch, Values, Work, logarithmic, ordered
from sinkevo.models.dispersal import evolution
from sinkevo.models.dispersal.evolution import Fate, Run
from sinkevo.models.dispersal.mutation_selection.states import PREY_SOURCE
from sinkevo.models.dispersal.mutation_selection.tally import COLUMNS, Tally
from sinkevo.models.species import Species
from sinkevo.numerics.compiler import is_standing_in
from sinkevo.plots import SPECIES, SpeciesLabels
from sinkevo.scenarios.dispersal.parameters import RATE_MAX, Page
from sinkevo.views.cells import is_undecided, or_undecided
from sinkevo.views.phenotypes import History

S = logarithmic("s", "Mutation size, prey", "s", 1e-4, (1e-5, 1e-2), (0, 0.03))
SIGMA = dataclasses.replace(S, name="sigma", symbol="σ", meaning="Mutation size, predator")
RATE0 = Number(name="rate0", meaning="Starting rate", default=0, limits=(0, 5), slider=(0, 0.5))
T_END = logarithmic("t_end", "Length of the run", "", 25000, (1000, 100000), (500, 500000))
FLOOR = Switch(name="floor", meaning="Extinction floor", default=False)

PARAMETERS = (S, SIGMA, RATE0, T_END, FLOOR)
RULES = (ordered(RATE0, RATE_MAX, strict=False),)
MOST_SECONDS = 30  # Of forecast processor time for one run, so that each of its stages is short.
MOVING = ("coalition", "dispersive")  # The outcomes in which a species uses the sink.


def run_names(page: Page) -> tuple[str, ...]:
    """The parameters of a run, beyond those of the community and the range of rates."""
    return (*(("s", "sigma")[one.index] for one in page.evolving), "t_end", "rate0", "floor")


def run_of(page: Page, p: Values) -> Run:
    fixed = {"m": 0, "mu": p["mu"] if page.species is Species.PREY else 0}
    return Run(
        community=page.community({**p, **fixed}),
        s=p.get("s"),
        sigma=p.get("sigma"),
        rate_max=p["rate_max"],
        rate0=p["rate0"],
        t_end=p["t_end"],
        floor=evolution.FLOOR * p["floor"],
    )


def follow(work: Work, stage: Callable[..., Data], run: Run) -> tuple[Run, list[Data]]:
    """The stages so far, and their run: `run` itself, or its repeat on a finer grid."""
    run = dataclasses.replace(run, shortest_stages=is_standing_in())
    stages = work.chain(stage, run, count=run.stages)
    if len(stages) == run.stages and not is_undecided(stages[-1]):
        finer = evolution.refined(run, tally_of(stages[-1]))
        if finer and finer.seconds <= MOST_SECONDS:
            return finer, work.chain(stage, finer, count=finer.stages)
    return run, stages


def run_shown(page: Page, p: Values, data: Data) -> Run:
    """The one that the `evolution` view's Data came from."""
    return dataclasses.replace(run_of(page, p), spacing=data.facts["spacing"])


def stage_with_history(run: Run, index: int, previous: Data | None) -> Data:
    tally, history = evolution.advance(run, index, tally_of(previous) if previous else None)
    return Data(arrays=vars(tally) | vars(history))


def stage_alone(run: Run, index: int, previous: Data | None) -> Data:
    """For a cell of a sweep, which needs only the end. A failure is handed on as undecided."""
    if previous and is_undecided(previous):
        return previous
    stage = or_undecided(stage_with_history, run, index, previous)
    return stage if is_undecided(stage) else Data(arrays=vars(tally_of(stage)))


def tally_of(stage: Data) -> Tally:
    return Tally(**{field.name: stage.arrays[field.name] for field in dataclasses.fields(Tally)})


def history(run: Run, data: Data, one: SpeciesLabels) -> History:
    """Of an evolving species, from the `evolution` view's Data."""
    frequencies = data.arrays[one.name]
    times = (np.arange(len(frequencies)) + 0.5) * run.t_end / COLUMNS
    return History(times, run.rates, frequencies, run.t_end)


def summarise(run: Run, tally: Tally, focus: SpeciesLabels) -> dict[str, Any]:
    """Of a finished run."""
    summary: dict[str, Any] = {}
    means = tally.late_mean
    for one in SPECIES:
        evolves = one.index in run.layout.evolving
        fate = vars(evolution.fate(run, tally, one.index)) if evolves else {}
        summary |= {f"{one.name}_{f.name}": fate.get(f.name) for f in dataclasses.fields(Fate)}
        summary[f"{one.name}_mean"] = means[one.index]
    growth = PREY_SOURCE + 2 * focus.index
    return summary | {
        "growth_mean": means[growth],
        "growth_min": tally.late_least[growth],
        "growth_max": tally.late_most[growth],
    }
