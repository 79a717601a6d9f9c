"""The `pip` view: who can invade whom, and where that leads."""

import dataclasses
import math
from functools import partial

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import expit

from sinkevo.declaration import Data, Switch, Values, View, Work, linear
from sinkevo.models.dispersal import adaptive
from sinkevo.models.dispersal.equations import Community, with_dispersal
from sinkevo.models.dispersal.equilibria import stability_edges, stable_ranges
from sinkevo.models.dispersal.invasion import Residents, columns, contest
from sinkevo.models.species import Species
from sinkevo.numerics.arrays import Floats
from sinkevo.numerics.compiler import is_standing_in
from sinkevo.numerics.thinning import running_mean
from sinkevo.plots import Picture
from sinkevo.scenarios.dispersal import pip_verdict
from sinkevo.scenarios.dispersal.parameters import Page, refusing_violent_cycles
from sinkevo.views import invasibility
from sinkevo.views.invasibility import GRID, Column, Grid, Trait

PARAMETERS = (
    linear("mutant", "Mutant's dispersal", "", 0.2, (0, 1), (0, 5), step=0.005),
    Switch(name="mutual", meaning="Show pairs that coexist", default=False),
)

_CONTROLS = {
    Species.PREY: ("d2", "h", "m", "mutant"),
    Species.PREDATOR: ("delta2", "h", "mu", "mutant"),
    None: ("species", "m", "mu", "mutant"),
}
_EFFORT = 200_000  # Solver steps in one piece of work: about 0.1 s.
_UNCOMPILED_EFFORT = 4000  # About 1 s.
_CONTEST_POINTS = 200


def _columns(c: Community, species: Species, rates: Floats, mutants: Floats) -> Data:
    effort = _UNCOMPILED_EFFORT if is_standing_in() else _EFFORT
    fitness, gradient = columns(c, species, rates, mutants, effort)
    state = np.full(gradient.size, Column.KNOWN, np.int8)
    return Data(
        arrays={"fitness": fitness.astype(np.float32), "gradient": gradient, "state": state}
    )


def _evolution(
    c: Community, species: Species, rate_max: float, rates: Floats, gradient: Floats
) -> Data:
    residents = Residents(c, species, rate_max)
    found = adaptive.strategies(residents, rates, gradient)
    end = dataclasses.asdict(adaptive.endpoint(residents, found))
    summary = {
        "singular": [strategy.rate for strategy in found],
        "singular_class": [strategy.kind for strategy in found],
        "stability_edges": stability_edges(c, species, rate_max),
    } | {name: value for name, value in end.items() if not name.startswith("growth")}
    facts = {
        "abrupt": [strategy.abrupt for strategy in found],
        "calm": end["outcome"] == "sedentary" and residents.at(0.0).steady,
        "settlers": end["outcome"] == "coalition"
        and adaptive.stayers_settle_in_sink(residents.at(end["attracting_rate"])),
        "stable": stable_ranges(c, species, rate_max),
    }
    return Data(summary, facts=facts)


def _pair(c: Community, species: Species, rate_max: float, resident: float, mutant: float) -> Data:
    """The chosen resident's state and fitness curve, and the chosen mutant's place on it."""
    top = max(rate_max, resident, mutant)
    residents = Residents(c, species, top)
    mutants = np.unique(np.r_[top * np.linspace(0, 1, 121) ** 1.5, resident, mutant])
    curve, home = residents.fitness(resident, mutants), residents.at(resident)
    return Data(
        {"invasion_exponent": float(curve[np.searchsorted(mutants, mutant)])},
        {"curve_mutants": mutants, "curve": curve, "resident_state": home.state},
        {"period": home.period},
    )


def _contest(page: Page, p: Values, data: Data) -> tuple[Floats, Floats]:
    """Times, and the chosen mutant's share; NaN if there is no resident."""
    species, state = page.focal(p).index, data.arrays["resident_state"]
    if not np.isfinite(state[2 * species]):
        return np.array([0.0, 200.0]), np.full(2, np.nan)
    # Long enough to see the mutant rise and level off, in a few round lengths.
    needed = 12 / max(abs(data.summary["invasion_exponent"]), 1e-9)
    duration = next((span for span in (200.0, 500.0, 1000.0) if span >= needed), 2000.0)
    times, odds = contest(page.community(p), species, state, p["mutant"], duration)
    even = np.linspace(0, times[-1], _CONTEST_POINTS)
    # Over the residents' period, as their cycle would otherwise blur the trend.
    window = min(data.facts["period"] or 0.0, 0.05 * times[-1])
    return even, running_mean(times, expit(odds), even, window)


@refusing_violent_cycles()
def _compute(page: Page, p: Values, work: Work) -> Data:
    species, rate_max = page.focal(p).index, p["rate_max"]
    # Without the chosen pair in their keys, the grid and its analysis outlast a click.
    c = with_dispersal(page.community(p), species, 0.0)
    pair = work.piece(_pair, c, species, rate_max, p[page.rate_name(p)], p["mutant"])

    # The gradient is also needed between 0 and the first column, where it changes fast.
    rates = np.linspace(0, rate_max, GRID)
    extra = math.ceil(math.log2(rates[1] / adaptive.SLOWEST))
    slow = np.geomspace(adaptive.SLOWEST, rates[1], extra, endpoint=False)
    scanned = invasibility.scan(work, _columns, (c, species), np.insert(rates, 1, slow), rates)
    shown = np.r_[0, 1 + extra : GRID + extra]
    fitness = scanned.fitness[:, shown]
    # A resident that cannot invade itself has died out.
    state = np.where(np.diagonal(fitness) < -1e-9, Column.ABSENT, scanned.state[shown])
    grid = Grid(rates, rates, fitness, scanned.gradient[shown], state.astype(np.int8))
    arrays = {**pair.arrays, **grid._asdict()}
    if not scanned.finished:
        return Data(pair.summary, arrays, pair.facts)
    moving = scanned.residents[1:], scanned.gradient[1:]
    end = work.piece(_evolution, c, species, rate_max, *moving)
    return Data({**pair.summary, **end.summary}, arrays, {**pair.facts, **end.facts})


def _draw(page: Page, p: Values, data: Data) -> Picture:
    focal = page.focal(p).plural
    trait = Trait(
        name="Dispersal", span=(0, p["rate_max"]), more="faster", less="slower",
        residents=f"resident (common) {focal}", absent=f"these {focal} die out",
    )  # fmt: skip
    pair = p[page.rate_name(p)], p["mutant"]
    bars = {"these residents<br>calm the cycles": data.facts.get("stable", ())}
    fate = partial(_contest, page, p, data)
    return invasibility.draw(trait, data, pair, mutual=p["mutual"], bars=bars, contest=fate)


def _table(p: Values, data: Data) -> dict[str, ArrayLike]:
    table = invasibility.table(data)
    return table | {"invasion_exponent": np.round(np.asarray(table["invasion_exponent"]), 7)}


def view(page: Page) -> View:
    return View(
        name="pip",
        title="Invasion",
        key=_CONTROLS[page.species],
        more=("mutual", "rate_max", *page.residents),
        idle=page.idle,
        compute=partial(_compute, page),
        draw=partial(_draw, page),
        verdict=partial(pip_verdict.verdict, page),
        table=_table,
        hint=invasibility.HINT,
        on_click=lambda p, click: invasibility.choose(click, (0, p["rate_max"]), page.rate_name(p)),
        play="Play an invasion",
    )
