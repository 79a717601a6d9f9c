"""The `map` view: where evolution ends, over two parameters."""

from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from sinkevo._numerals import percent
from sinkevo.declaration import Data, Values, Verdict, View, Work
from sinkevo.plots import Panel, Picture, Region, SpeciesLabels, steady
from sinkevo.plots.regions import shade
from sinkevo.plots.theme import GOLD, INK, PREDATOR, PREY, ROSE, wash
from sinkevo.scenarios.dispersal import cells, runs
from sinkevo.scenarios.dispersal.cells import REGIONS, VERBS
from sinkevo.scenarios.dispersal.parameters import RULES, Page, symbol
from sinkevo.views.cells import table, when_filled
from sinkevo.views.map import Map, add_panel, survey

# The nine outcomes of coevolution are named "prey predator".
_REGIONS = (
    REGIONS
    | {f"{k} {k}": Region(f"both {verb}", REGIONS[k].color) for k, verb in VERBS.items()}
    | {
        f"{prey} {predator}": Region(f"prey {VERBS[prey]},<br>predators {VERBS[predator]}", color)
        for prey, predator, color in (
            ("coalition", "sedentary", wash(PREY, 0.3)),
            ("dispersive", "sedentary", wash(PREY, 0.62)),
            ("sedentary", "coalition", wash(PREDATOR, 0.24)),
            ("sedentary", "dispersive", wash(PREDATOR, 0.58)),
            ("dispersive", "coalition", wash(GOLD, 0.5)),
            ("coalition", "dispersive", wash(ROSE, 0.42)),
        )
    }
)


def view(page: Page) -> View:
    return cells.view(
        page,
        "xy",
        name="map",
        title="Map of outcomes",
        compute=partial(compute, page),
        draw=partial(draw, page),
        verdict=partial(verdict, page),
        table=lambda p, data: table(data.summary, x=p["x_param"], y=p["y_param"]),
    )


def compute(page: Page, p: Values, work: Work) -> Data:
    (across, up), quick = cells.axes(page, p), p["method"] == "adaptive"
    chart = survey(
        work, partial(cells.end_state, page), p, across, up, kind=partial(cells.kind, page),
        halvings=2 * quick, probe=partial(cells.outcome_alone, page), rules=RULES,
    )  # fmt: skip
    return chart.data({"x": across.ticks, "y": up.ticks} | cells.tables(page, p, chart))


def draw(page: Page, p: Values, data: Data) -> Picture:
    chart, found, species = Map.of(data), data.summary, page.evolving
    (across, up), both = cells.axes(page, p), len(species) == 2
    name, who = ("both", "both species") if both else ("outcome", f"the {species[0].plural}")
    picture = Picture(" / ".join(f"{name} {one.name}" for one in species), widths=(1.3, 1))
    chart.draw(add_panel(picture, name, across, up, f"What {who} evolve to do"), _REGIONS)
    for one in species:
        panel = picture.panel(
            one.name,
            across.axis(None if one is species[-1] else "", showgrid=False),
            up.axis(up.symbol, showgrid=False),
            f"How fast the {one.plural} move",
        )
        rates = np.array(found[cells.keys_of(page, one)[1]], float)
        span = steady(0, np.nanmax(rates, initial=0.1))
        shade(panel, found["x"], found["y"], rates, span, one.color, f"Movers' rate {symbol(one)}")
        chart.draw(panel, _outlines(one) | {"no-predator": REGIONS["no-predator"]})
        if found["oscillating"]:
            _mark(panel, data, np.array(found["oscillating"], bool), "shares oscillate", "circle")
            lost = (np.array(found["outcome"], object) == "coalition") & np.isnan(rates)
            _mark(panel, data, lost, "movers' rate undecided", "triangle-up")
    return picture


def _outlines(one: SpeciesLabels) -> dict[str, Region]:
    """Clear regions, by what this species does."""
    own = {kind: kind.split()[-one.index] for kind in _REGIONS}
    return {kind: Region(VERBS.get(outcome, "")) for kind, outcome in own.items()}


def _mark(panel: Panel, data: Data, marked: ArrayLike, name: str, symbol: str) -> None:
    x, y = (at[marked] for at in np.meshgrid(data.summary["x"], data.summary["y"]))
    if x.size:
        panel.points(x, y, INK, name=name, symbol=symbol, size=6, showlegend=True)


@when_filled
def verdict(page: Page, p: Values, data: Data) -> Verdict:
    shares = Map.of(data).shares()

    def where(*moves: bool) -> float:
        """The share of the map on which each evolving species uses the sink, or does not."""
        users = {kind: tuple(one in runs.MOVING for one in kind.split()) for kind in shares}
        return round(sum(shares[kind] for kind in shares if users[kind] == moves), 6)

    if page.species is None:
        both, prey, predators = where(True, True), where(True, False), where(False, True)
        sentence = (
            f"The predators follow the prey into the sink {_on(both)}, and the prey have it to "
            f"themselves {_on(prey, 'it')}."
        )
        parts = {"Both use the sink": both, "Prey only": prey, "Predators only": predators}
    else:
        answer = {0.0: "No", 1.0: "Yes"}.get(where(True), "It depends")
        who = page.focal(p).plural
        sentence = f"{answer}: the {who} evolve to visit the sink {_on(where(True))}."
        parts = {REGIONS[kind].name.capitalize(): shares.get(kind, 0) for kind in VERBS}
    if starving := shares.get("no-predator"):
        parts["Predators starve"] = starving
    return Verdict(sentence).adding(parts, percent)


def _on(share: float, place: str = "this map") -> str:
    extremes = {0.0: "nowhere on", 1.0: "everywhere on"}
    return f"{extremes.get(share, f'on {percent(share)} of')} {place}"
