"""The `evolution` view: the distribution of dispersal rates through a mutation-selection run."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from sinkevo._errors import SolverError
from sinkevo._numerals import percent, rounded
from sinkevo.analysis.humps import RAREST
from sinkevo.declaration import Change, Click, Data, Values, View, Work, linear
from sinkevo.models.dispersal.evolution import Run, first_mover
from sinkevo.models.dispersal.mutation_selection.states import PREY_SOURCE
from sinkevo.models.dispersal.mutation_selection.tally import COLUMNS, MOMENTS
from sinkevo.models.species import Species
from sinkevo.numerics.arrays import Floats
from sinkevo.plots import SPECIES, Axis, Picture, SpeciesLabels, phenotypes
from sinkevo.plots.axes import percent_axis, powers_axis
from sinkevo.plots.theme import MUTED, tint
from sinkevo.scenarios.dispersal import cells, runs
from sinkevo.scenarios.dispersal.evolution_verdict import verdict
from sinkevo.scenarios.dispersal.parameters import Page, symbol
from sinkevo.views.phenotypes import Branch
from sinkevo.views.phenotypes import draw as draw_history

_ALL = (0, MOMENTS)
MOMENT = linear("moment", "Moment to look at (%)", "", MOMENTS, _ALL, _ALL, integer=True, step=1)

_KEY = {
    Species.PREY: ("d2", "h", "b1"),
    Species.PREDATOR: ("delta2", "h", "b1"),
    None: ("delta2", "b1", "theta"),
}
_MUTANTS = np.linspace(0, 1, 61) ** 1.5  # Of the range of rates; fitness bends most near 0.
_DECADES = (-2, 4)  # Of abundance, shown at the least.


def view(page: Page) -> View:
    return View(
        name="evolution",
        title="Evolution",
        key=_KEY[page.species],
        more=("moment", *runs.run_names(page), *page.constants),
        idle=page.idle,
        compute=partial(compute, page),
        draw=partial(draw, page),
        verdict=partial(verdict, page),
        table=partial(table, page),
        hint="Click the history to look at that moment.",
        on_click=on_click,
    )


def compute(page: Page, p: Values, work: Work) -> Data:
    run, stages = runs.follow(work, runs.stage_with_history, runs.run_of(page, p))
    states = [run.start(), *(state for stage in stages for state in stage.arrays["states"])]
    moment = min(p["moment"], len(states) - 1)
    arrays = {
        name: np.concatenate([stage.arrays[name] for stage in stages])
        for name in ("ln_least", "ln_most", "abundance", *(one.name for one in page.evolving))
    }
    arrays["state"] = states[moment]
    finished = len(stages) == run.stages
    tally = runs.tally_of(stages[-1])
    summary = runs.summarise(run, tally, page.focal(p)) if finished else {}
    arrays["late_shares"] = np.column_stack([tally.share_least, tally.share_most])
    source = PREY_SOURCE + 2 * page.focal(p).index
    better = bool(tally.late_least[source] < tally.late_most[source + 1])
    facts = {
        "time": moment / MOMENTS * run.t_end,
        "sink_ever_better": better,
        "spacing": run.spacing,
        "adaptive": _other_end(page, p, work, summary) if finished else None,
    }
    return Data(summary, arrays, facts)


def _other_end(page: Page, p: Values, work: Work, summary: Values) -> Values | None:
    """Where adaptive dynamics ends, if that is not where the run did. It evolves one species."""
    if page.species is None:
        return None
    outcome = summary[f"{page.focal(p).name}_outcome"]
    if cells.outcome_alone(page, work, p).summary.get("outcome", outcome) == outcome:
        return None
    return cells.endpoint(page, work, p).summary or None


def on_click(p: Values, click: Click) -> Change:
    if click.panel in ("spread", "fitness"):
        return Change(hint="To choose a moment, click one of the panels that show time.")
    return Change({"moment": min(max(round(MOMENTS * click.x / p["t_end"]), 0), MOMENTS)})


def draw(page: Page, p: Values, data: Data) -> Picture:
    run, species = runs.run_shown(page, p, data), page.evolving
    first, second = species[0].name, "share" if len(species) == 1 else species[1].name
    # Four rows, so that the two panels at the side are of a size.
    picture = Picture(
        f"{first} spread / {second} spread / {second} fitness / numbers fitness"
        if len(species) == 2
        else f"{first} spread / {first} fitness / {second} fitness / numbers fitness",
        widths=(2.25, 1),
        heights=(34, 10, 24, 32) if len(species) == 2 else (44, 7, 17, 32),
        main=[one.name for one in species],
    )
    times, now = runs.history(run, data, species[0]).times, data.facts["time"]
    for one in species:
        panel = draw_history(
            picture, one.name, runs.history(run, data, one), f"Dispersal rate {symbol(one)}",
            one.color, title=f"How the {one.plural} evolve", time="",
            describe=partial(_describe, data, one),
        )  # fmt: skip
        if now < times[-1]:
            phenotypes.draw_cursor(panel, now)
            column = data.arrays[one.name][np.searchsorted(times, now)]  # Averages out the cycles.
            staying = percent(round(_staying(column), 2))
            panel.name_point(f"{staying} stay now", now, 0.93 * panel.y.range[1])
    if second == "share":
        stayers = percent_axis("Stayers", (-0.06, 1.06), tickvals=[0, 1])
        picture.panel("share", Axis("", (0, run.t_end)), stayers)
    most = max(_DECADES[1], data.arrays["ln_most"].max() / np.log(10))
    numbers = powers_axis("Numbers", _DECADES[0], most, ticks=4)
    picture.panel("numbers", Axis("Time", (0, run.t_end)), numbers)
    picture.in_detail(_draw_numbers, picture, run, data, times, species[0])
    picture.in_detail(_draw_moment, picture, run, data, species)
    return picture


def _describe(data: Data, one: SpeciesLabels, branch: Branch) -> str:
    share = data.summary[f"{one.name}_staying"]
    if not RAREST <= share <= 1 - RAREST:
        return "all stay in the source" if share > 0.5 else "all visit the sink"
    if branch.share > 1 - RAREST:
        return "stayers and very slow movers"
    if branch.low == 0:
        return f"stayers: {percent(share)} keep to the source"
    alone = abs(branch.share + share - 1) < RAREST
    return f"movers: {percent(1 - share if alone else branch.share)} visit the sink"


def _staying(frequencies: Floats) -> float:
    return float(frequencies[: first_mover(frequencies)].sum())


def _draw_numbers(
    picture: Picture, run: Run, data: Data, times: Floats, first: SpeciesLabels
) -> None:
    if share := picture.panels.get("share"):
        shares = np.array([_staying(column) for column in data.arrays[first.name]])
        share.band(times, 0, shares, tint(first.color, 0.2))
        share.line(times, shares, first.color, name="Share that stays put", width=1.4)
    panel = picture.panels["numbers"]
    # Each band spans the booms and crashes of two columns; half as many points draw faster.
    middles, pairs = times[::2] + run.t_end / COLUMNS / 2, np.arange(0, len(times), 2)
    least, most = (
        np.maximum(extreme.reduceat(data.arrays[name], pairs) / np.log(10), panel.y.range[0] - 1)
        for name, extreme in (("ln_least", np.minimum), ("ln_most", np.maximum))
    )
    for one, low, high in zip(SPECIES, least.T, most.T, strict=True):
        panel.ribbon(middles, low, high, one.color, opacity=0.32, width=1.2)
        panel.tag(float(np.mean(low[-25:] + high[-25:])) / 2, one.plural, one.color)
    if (now := data.facts["time"]) < times[-1]:
        for shown in filter(None, (share, panel)):
            phenotypes.draw_cursor(shown, now)


def _draw_moment(picture: Picture, run: Run, data: Data, species: Sequence[SpeciesLabels]) -> None:
    top = max(picture.panels[one.name].y.range[1] for one in species)
    rates = phenotypes.trait_axis(f"Dispersal rate {' or '.join(map(symbol, species))}", top)
    titles = f"Who is there at time {rounded(data.facts['time'])}", "Which rates are gaining"
    moment = phenotypes.Moment(picture, rates, titles)
    state = data.arrays["state"]
    for one in species:
        now = run.layout.frequencies(state, one.index).sum(axis=0)
        moment.draw_spread(run.rates, now, one.color, one.dash)
        if len(species) == 2:
            moment.spread.name_curve(one.plural, run.rates, now, one.color)
    try:
        curves = run.fitness_curves(state, mutants := run.rate_max * _MUTANTS)
    except SolverError:
        moment.fitness.note("could not be computed", color=MUTED, backed=True)
        return
    for one, curve in zip(species, curves, strict=True):
        moment.draw_fitness(mutants, curve, one.color, one.dash)


def table(page: Page, p: Values, data: Data) -> dict[str, ArrayLike]:
    """A row for each time and rate."""
    run = runs.run_shown(page, p, data)
    columns: dict[str, Any] = {}
    for one in page.evolving:
        columns |= runs.history(run, data, one).table("time", "rate", f"{one.name}_frequency")
    for one in SPECIES:
        for name, values in (
            ("mean", data.arrays["abundance"]),
            ("log10_min", data.arrays["ln_least"] / np.log(10)),
            ("log10_max", data.arrays["ln_most"] / np.log(10)),
        ):
            columns[f"{one.name}_{name}"] = np.repeat(values[:, one.index], run.rates.size)
    return columns
