"""What sweeps and maps share: their axes, the end state in each cell, and the limit on work."""

import dataclasses
from collections.abc import Collection
from functools import cache, partial
from typing import Any

import numpy as np

from sinkevo._numerals import rounded
from sinkevo.declaration import Change, Choice, Click, Data, Parameter, Rule, Values, View, Work
from sinkevo.models.dispersal import adaptive
from sinkevo.models.dispersal.equations import Community
from sinkevo.models.species import Species
from sinkevo.plots import Region, SpeciesLabels, lifeless
from sinkevo.plots.theme import SINK, SOURCE, wash
from sinkevo.scenarios.dispersal import runs
from sinkevo.scenarios.dispersal.parameters import ECOLOGY, MU, RULES, Page
from sinkevo.views.cells import Along, Range, is_undecided, opening, or_undecided
from sinkevo.views.map import Map
from sinkevo.views.sweep import Sweep

MOST_MINUTES = 10  # Of forecast processor time, for one picture.
REGIONS = {
    "sedentary": Region("all stay in the source", wash(SOURCE, 0.12)),
    "coalition": Region("stayers and movers", wash(SINK, 0.3)),
    "dispersive": Region("all visit the sink", wash(SINK, 0.62)),
    "no-predator": lifeless("predators starve"),
}
VERBS = {"sedentary": "stay", "coalition": "split", "dispersive": "move"}
_COEVOLUTION_KEYS = ("prey_outcome", "predator_outcome", "prey_rate", "predator_rate")
# The sliders in sight on each page, by its focal species; those being swept are hidden.
_KEY = {
    Species.PREY: ("h", "d2", "K1"),
    Species.PREDATOR: ("h", "b1", "K1"),
    None: ("theta", "b1", "h"),
}

_METHODS = {"adaptive": "Adaptive dynamics", "pde": "Full runs"}


@cache
def ranges(page: Page) -> dict[str, Range]:
    swept = (*ECOLOGY, *(MU,) * (page.species is Species.PREY))
    return {
        "x": Range.choosing("x", swept, "d2", (0.5, 5), 19),
        "y": Range.choosing("y", swept, "b1", (1, 8), 15),
    }


def axes(page: Page, p: Values) -> list[Along]:
    """One for a sweep, and two for a map."""
    return [one(p) for axis, one in ranges(page).items() if f"{axis}_param" in p]


def parameters(page: Page) -> tuple[Parameter, ...]:
    methods = {"pde": _METHODS["pde"]} if page.species is None else _METHODS
    method = Choice(
        name="method", meaning="Method", options=methods, default=next(iter(methods)),
        control=len(methods) > 1,
    )  # fmt: skip
    return (method, *(control for one in ranges(page).values() for control in one.parameters))


def rules(page: Page) -> tuple[Rule, ...]:
    return (
        *(one.rule for one in ranges(page).values()),
        Rule(("x_param", "y_param"), _same_axes),
        Rule(("t_end", "rate_max"), partial(_too_long, page)),
    )


def _same_axes(p: Values) -> str | None:
    if p["x_param"] != p["y_param"]:
        return None
    return f"Both axes show {p['x_param']}; choose another parameter for x_param or y_param."


def _too_long(page: Page, p: Values) -> str | None:
    """The forecast is nearly linear in each parameter, so the middle cell speaks for all."""
    used = axes(page, p)
    middle = {one.name: np.clip(one.ticks, *one.parameter.limits).mean() for one in used}
    seconds = runs.run_of(page, {**p, **middle}).seconds
    levers = "the length of the run (t_end), the fastest rate (rate_max) or the mutation size."
    if seconds > runs.MOST_SECONDS:
        return (
            f"One run would take about {rounded(np.ceil(seconds))} seconds of computing, and the "
            f"limit is {runs.MOST_SECONDS}. Reduce {levers}"
        )
    if (minutes := np.prod([one.count for one in used]) * seconds / 60) > MOST_MINUTES:
        counts = ", ".join(("x_n", "y_n")[: len(used)])
        return (
            f"This would take about {rounded(np.ceil(minutes))} minutes of computing, and the "
            f"limit is {MOST_MINUTES}. Reduce the number of values ({counts}), {levers}"
        )
    return None


def view(page: Page, used: str, *extra: str, **rest: Any) -> View:
    """A sweep along the axes "x", or a map over "xy", that also uses the `extra` parameters."""
    own = (name for axis in used for name in ranges(page)[axis].names)
    return View(
        key=(*(f"{axis}_param" for axis in used), *_KEY[page.species]),
        more=(*own, "method", *page.constants, *runs.run_names(page), *extra),
        idle=partial(_idle, page, used),
        long=True,
        hint="Click a setting to watch it evolve.",
        on_click=partial(_open_run, page, used),
        **rest,
    )


def _idle(page: Page, used: str, p: Values) -> Collection[str]:
    of_runs = runs.run_names(page) if p["method"] == "adaptive" else ()
    varied = [p[f"{axis}_param"] for axis in used]
    return (*varied, *of_runs, *(() if "mu" in varied else page.idle(p)))


def _open_run(page: Page, used: str, p: Values, click: Click) -> Change:
    """Full runs are known only at the grid's settings, so a click then goes to the nearest."""
    along = (ranges(page)[axis] for axis in used)
    return opening("evolution", *along, rules=RULES, snap=p["method"] == "pde")(p, click)


def keys_of(page: Page, one: SpeciesLabels) -> tuple[str, str]:
    """The summary keys of a species' outcome and rate."""
    both = page.species is None
    return (f"{one.name}_outcome", f"{one.name}_rate") if both else ("outcome", "end_rate")


def tables(page: Page, p: Values, found: Sweep | Map, *extra: str) -> dict[str, Any]:
    """The summary's entries for each setting of the grid."""
    keys = ("outcome", "end_rate", *extra, *_COEVOLUTION_KEYS * (page.species is None))
    return {
        key: found.table(key, undecided="undecided" if key.endswith("outcome") else None)
        for key in keys
    } | {"oscillating": found.table("oscillating") if p["method"] == "adaptive" else None}


def kind(page: Page, cell: Data) -> str:
    """The outcome; where both species evolve, the pair "prey predator"."""
    if page.species is not None or cell.summary["outcome"] == "no-predator":
        return str(cell.summary["outcome"])
    return f"{cell.summary['prey_outcome']} {cell.summary['predator_outcome']}"


def end_state(page: Page, work: Work, p: Values) -> Data:
    """The cell at one setting."""
    if p["method"] == "adaptive":
        return endpoint(page, work, p)
    usual, focus = runs.run_of(page, p), page.focal(p)
    run, (*_, last) = runs.follow(work, runs.stage_alone, usual)
    if is_undecided(last):
        return last
    tally = runs.tally_of(last)
    summary = runs.summarise(run, tally, focus)
    summary["outcome"] = summary[f"{focus.name}_outcome"]
    summary["end_rate"] = summary[f"{focus.name}_rate"]
    nearest = np.rint(run.rates / usual.rates[1]).astype(int)  # All cells share the usual grid.
    spreads = {
        one.name: np.bincount(nearest, run.layout.spread(tally.late_mean, one.index))
        for one in page.evolving
    }
    return Data(summary, spreads)


def endpoint(page: Page, work: Work, p: Values) -> Data:
    """Where adaptive dynamics ends."""
    return work.piece(or_undecided, _endpoint, *_focal_problem(page, p))


def outcome_alone(page: Page, work: Work, p: Values) -> Data:
    """A cheaper cell of adaptive dynamics, for finding a boundary."""
    return work.piece(or_undecided, _outcome, *_focal_problem(page, p))


def _focal_problem(page: Page, p: Values) -> tuple[Community, Species, float]:
    return page.community({**p, page.rate_name(p): 0}), page.focal(p).index, p["rate_max"]


def _endpoint(c: Community, species: Species, rate_max: float) -> Data:
    return Data(dataclasses.asdict(adaptive.evolve(c, species, rate_max)))


def _outcome(c: Community, species: Species, rate_max: float) -> Data:
    return Data({"outcome": adaptive.outcome(c, species, rate_max)})
