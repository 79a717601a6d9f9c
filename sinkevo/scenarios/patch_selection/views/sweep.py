"""The coESS along one parameter, beside the means that frozen strategies would give."""

import functools
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from sinkevo._errors import InputError
from sinkevo._numerals import rounded
from sinkevo.declaration import Choice, Data, Number, Rule, Values, Verdict, View, Work
from sinkevo.models.patch_selection.closed_forms import Formula
from sinkevo.models.patch_selection.coess import coess, frozen
from sinkevo.models.species import Species
from sinkevo.numerics.arrays import Floats
from sinkevo.plots import Picture, Region
from sinkevo.plots.patches import Labels
from sinkevo.scenarios.patch_selection.views.model import (
    Landscape,
    PatchModel,
    by_species,
    called,
    labels_of,
)
from sinkevo.scenarios.patch_selection.views.sweep_picture import Curves, sweep_picture
from sinkevo.views import cells
from sinkevo.views.sweep import Sweep, sweep

_POINTS, _REPORTED, _FORMULA_POINTS = 101, 5, 21
# The species that each of these harms. If its density rises nonetheless, that is a hydra effect.
_HARMED = {
    "v_prey": Species.PREY,
    "r_sink": Species.PREY,
    "v_pred": Species.PREDATOR,
    "d": Species.PREDATOR,
}
_NOTICEABLE = 0.01


@dataclass(frozen=True, kw_only=True)
class Sweeps:
    """What a page sweeps, and what it knows beforehand."""

    choices: tuple[Number, ...]  # The first is the default.
    span: tuple[float, float]
    reported: tuple[str, ...] = ()  # Keys of the page's findings to list in the summary.
    constants: Callable[[Values], Mapping[str, Any]] = lambda _: {}  # Further summary keys.
    formula: Callable[[Values], Formula | None] = lambda _: None
    share_title: Callable[[Values], str] = lambda _: ""  # For the finding `f`, if there is one.
    outcome: Callable[[Data], str] | None = None  # Of one value, as a key of `regions`.
    regions: Mapping[str, Region] = field(default_factory=dict)
    # A sentence on how the outcome changes as the named parameter rises; blank for a general one.
    story: Callable[[str, Sweep], str] = lambda _name, _line: ""

    @functools.cached_property
    def range(self) -> cells.Range:
        options = {choice.name: choice.meaning for choice in self.choices}
        end = functools.partial(Number, limits=(-100, 100))
        return cells.Range(
            swept=self.choices,
            choice=Choice(
                name="sweep", meaning="Vary", default=self.choices[0].name, options=options
            ),
            low=end(name="sweep_min", meaning="From", default=self.span[0], end_of=("sweep", 0)),
            high=end(name="sweep_max", meaning="Up to", default=self.span[1], end_of=("sweep", 1)),
            count=_POINTS,
            log=None,
        )

    @property
    def rules(self) -> tuple[Rule, ...]:
        def outside(p: Values) -> str | None:
            swept = self.range(p).parameter
            for end in ("sweep_min", "sweep_max"):
                try:
                    swept.parse(p[end])
                except InputError:
                    return f"To sweep {swept.name}, {end} must be {swept.allowed()}."
            return None

        return Rule(self.range.names, outside), self.range.rule


def sweep_view(model: PatchModel, sweeps: Sweeps) -> View:
    """Uses `sweeps.range.parameters` and `sweeps.rules`."""

    def compute(p: Values, work: Work) -> Data:
        along = sweeps.range(p)
        fixed = model.values(p)
        first = model.landscape(fixed | {along.name: along.low})
        start = coess(first.community).best_reply

        def cell(work: Work, at: Values) -> Data:
            return work.piece(cells.or_undecided, _cell, model.landscape, model.findings, at, start)

        reported = sweep(work, cell, fixed, replace(along, count=_REPORTED, log=False))
        line = sweep(work, cell, fixed, along, follow=_drawn, kind=sweeps.outcome)
        keys = ("mean_density", "n_occupied", *sweeps.reported)
        summary = {"at": np.linspace(along.low, along.high, _REPORTED)}
        return line.data(
            summary | {key: reported.table(key) for key in keys} | dict(sweeps.constants(p)),
            **first.facts,
        )

    def draw(p: Values, data: Data) -> Picture:
        along, line, labels = sweeps.range(p), Sweep.of(data), labels_of(data)
        marks = replace(along, count=_FORMULA_POINTS).ticks.tolist()
        known = [(at, sweeps.formula({**p, along.name: at})) for at in marks]
        formulas = [(at, *form.f, *form.mean_density) for at, form in known if form]
        return sweep_picture(
            labels,
            line,
            along,
            now=p.get(along.name),
            formulas=np.reshape(formulas, (-1, 1 + 2 * len(labels.species))),
            regions=sweeps.regions,
            share_title=sweeps.share_title(p),
            featured=_hydra(along.name, Curves.of(line, labels))[0],
        )

    @cells.when_filled
    def verdict(p: Values, data: Data) -> Verdict:
        line, labels, swept = Sweep.of(data), labels_of(data), sweeps.range(p).parameter
        curves, what = Curves.of(line, labels), swept.phrase
        harmed, gain = _hydra(swept.name, curves)
        if swept.name not in p:
            told = f"Nothing changes: the {what} plays no part in this layout. Vary something else."
        elif not curves.evolved.any():
            told = f"No species can persist anywhere in this range. {model.remedy}"
        else:
            told = sweeps.story(what, line) or _general_story(what, labels, curves)
        if harmed is not None:
            who = called(labels, harmed)
            told += f" Harming {who} raises its numbers by up to {gain:,.0%}: a hydra effect."
        ends = {i: f"{rounded(x[0])} → {rounded(x[-1])}" for i, x in enumerate(curves.evolved.T)}
        numbers = by_species(labels, "Mean density", ends, "first_density")
        derived = {"first_density": curves.evolved[0], "last_density": curves.evolved[-1]}
        both = [(*one, f"last_density[{i}]") for i, one in enumerate(numbers)]
        return Verdict(told, both, derived=derived)

    return View(
        name="sweep",
        title="As one value changes",
        **model.controls("sweep", "sweep_max", more=("sweep_min",)),
        compute=compute,
        draw=draw,
        verdict=verdict,
        table=_table,
        long=True,
        hint="Click to see who lives where at that value.",
        on_click=cells.opening("coess", sweeps.range),
    )


def _cell(
    landscape: Callable[[Values], Landscape], findings: Callable[..., Any], p: Values, start: Floats
) -> Data:
    community = landscape(p).community
    residents = coess(community)
    summary = {"mean_density": residents.x, "n_occupied": residents.occupied.sum(axis=1)}
    summary |= findings(p, residents)
    arrays = {
        "evolved": residents.x,
        "frozen": frozen(community, start).x,
        "occupied": residents.occupied,
        "f": np.atleast_1d(np.array(summary.get("f"), float)),
    }
    return Data(summary, arrays)


def _drawn(cell: Data) -> Floats:
    return np.concatenate([cell.arrays[key] for key in ("evolved", "frozen", "f")])


def _hydra(swept: str, curves: Curves) -> tuple[int | None, float]:
    """The species whose mean density rises with its own harm, by evolution alone, and how far."""
    i = _HARMED.get(swept)
    if i is None or not curves.at.size or not (first := curves.evolved[0, i]):
        return None, 0.0
    gain, frozen_gain = (means[:, i].max() / first - 1 for means in (curves.evolved, curves.frozen))
    return i if gain > 2 * _NOTICEABLE and frozen_gain < _NOTICEABLE else None, gain


def _general_story(what: str, labels: Labels, curves: Curves) -> str:
    """Who is lost first, or else how the species' overlap changes."""
    evolved, opening = curves.evolved, f"As the {what} rises"
    lost = np.flatnonzero(evolved.any(axis=0) & (evolved[-1] == 0))
    if lost.size:
        last = [curves.at[np.flatnonzero(evolved[:, i])[-1]] for i in lost]
        together = lost.size == len(labels.species) and np.ptp(last) == 0
        who = "every species" if together else called(labels, lost[np.argmin(last)])
        return f"{opening}, {who} is lost near {rounded(min(last), 2)}."
    shared = (curves.occupied.sum(axis=1) > 1).sum(axis=1)
    if shared[0] != shared[-1]:
        way = "mix" if shared[0] < shared[-1] else "meet less"
        return (
            f"{opening}, the species {way}: from sharing {shared[0]} of the {labels.k} patches "
            f"to sharing {shared[-1]}."
        )
    counts = f"{shared.min()} to " * bool(np.ptp(shared)) + str(shared.max())
    return f"{opening}, the species go on sharing {counts} of the {labels.k} patches."


def _table(p: Values, data: Data) -> dict[str, Any]:
    labels = labels_of(data)
    curves = Curves.of(Sweep.of(data), labels)
    columns = {p["sweep"]: curves.at}
    for i, name in enumerate(labels.species):
        key = name.replace(" ", "_")
        columns[f"mean_density_{key}"] = curves.evolved[:, i]
        columns[f"frozen_density_{key}"] = curves.frozen[:, i]
        columns[f"n_occupied_{key}"] = curves.occupied[:, i].sum(axis=1)
        if i < curves.f.shape[1] and np.isfinite(curves.f).any():
            columns[f"f_{key}"] = curves.f[:, i]
    return columns
