"""The `sweep` view's picture: where evolution ends, and growth in the source once it has."""

import dataclasses

import numpy as np

from sinkevo.declaration import Data, Values
from sinkevo.numerics.arrays import Floats
from sinkevo.plots import Axis, Panel, Picture, Region, SpeciesLabels, phenotypes, steady
from sinkevo.plots.theme import MUTED, tint
from sinkevo.scenarios.dispersal import cells, runs
from sinkevo.scenarios.dispersal.cells import REGIONS, VERBS
from sinkevo.scenarios.dispersal.parameters import Page, symbol
from sinkevo.views.sweep import Sweep

GROWTH = ("growth_min", "growth_mean", "growth_max")
_HEADROOM = 1.2  # Above the fastest movers, for the names of the outcomes.


def of_species(line: Sweep, one: SpeciesLabels) -> Sweep:
    """`line`, with this species' outcomes as its kinds."""
    return dataclasses.replace(line, kinds=[kind.split()[-one.index] for kind in line.kinds])


def draw(page: Page, p: Values, data: Data) -> Picture:
    species, (along,), focus = page.evolving, cells.axes(page, p), page.focal(p)
    first, last = species[0].name, species[-1].name
    picture = Picture(f"{first} stable / {last} growth", widths=(1.3, 1), main=(first, last))
    regions = REGIONS | {
        kind: Region(REGIONS[kind].name, tint(REGIONS[kind].color, 0.55)) for kind in VERBS
    }
    rates = {}
    for one in species:
        line = of_species(Sweep.of(data), one)
        moving = np.isin(line.kinds, runs.MOVING)
        rates[one] = np.where(moving, line[cells.keys_of(page, one)[1]], np.nan)
        top = steady(0, _HEADROOM * np.nanmax(rates[one], initial=0.1 * p["rate_max"]))[1]
        panel = picture.panel(
            one.name,
            along.axis(None if one.name == last else "", showgrid=False),
            phenotypes.trait_axis(f"Dispersal rate {symbol(one)}", top),
            f"What the {one.plural} evolve to do",
        )
        line.draw_stretches(panel, regions)
        if one.name in line.arrays and line.x.size > 1:
            spread = line.arrays[one.name]
            grid = np.linspace(0, p["rate_max"], spread.shape[1])
            phenotypes.draw_columns(panel, line.x, grid, spread, one.color)
        _draw_morphs(panel, line, rates[one], one)
    up = picture.panels[focus.name].y
    panel = picture.panel("stable", along.axis(""), up, "Which rates would stop the cycles?")
    _draw_stability(panel, data, rates[focus], focus)
    _draw_growth(picture, along.axis(), Sweep.of(data), focus)
    return picture


def _draw_morphs(panel: Panel, line: Sweep, rates: Floats, one: SpeciesLabels) -> None:
    stayers = np.where(np.isin(line.kinds, ("sedentary", "coalition")), 0.0, np.nan)
    for y, name in ((rates, "movers"), (stayers, "stayers")):
        missing = np.isnan(np.r_[np.nan, y, np.nan])
        alone = missing[:-2] & missing[2:]
        panel.line(line.x, y, one.color, name=name, width=3.2)
        panel.points(line.x[alone], y[alone], one.color, name=name, size=8)
        panel.name_curve(name, line.x, y, one.color)
    if (lost := line.x[(np.array(line.kinds) == "coalition") & np.isnan(rates)]).size:
        height = float(np.mean(panel.y.range))
        panel.points(lost, np.full(lost.size, height), MUTED, symbol="diamond", hollow=True, size=6)
        panel.name_point("movers' rate undecided", lost[lost.size // 2], height, MUTED)


def _draw_stability(panel: Panel, data: Data, rates: Floats, one: SpeciesLabels) -> None:
    """Where a population with one rate has a stable equilibrium, behind the movers' `rates`."""
    line, x, (low, high) = Sweep.of(data), data.arrays["fine"], data.arrays[f"{one.name}_stable"].T
    panel.band(x, low, high, tint(MUTED, 0.15))
    panel.line(line.x, rates, one.color, name="movers")
    if (ticks := line.ticks[np.array(line.column("oscillating"), bool)[line.ticks]]).size:
        panel.points(line.x[ticks], rates[ticks], one.color, size=7, hollow=True)
        middle = ticks[ticks.size // 2]
        panel.name_point("shares oscillate", line.x[middle], rates[middle], one.color)
    heights = np.linspace(*panel.y.range, 40)
    inside = (low < heights[:, None]) & (heights[:, None] < high)
    panel.name_region("no cycles, if all had this rate", x, heights, inside, MUTED)
    if not inside.any():
        panel.note("none of these", 0.5, 1, color=MUTED)


def _draw_growth(picture: Picture, axis: Axis, line: Sweep, one: SpeciesLabels) -> None:
    """Crashes can be a hundred times as steep as booms; the axis then leaves the deepest out."""
    least, mean, most = (line[key] for key in GROWTH)
    top = np.nanmax(most, initial=0.5)
    bottom = min(max(np.nanmin(least, initial=-0.5), -5 * top), np.nanmin(mean, initial=0))
    panel = picture.panel(
        "growth",
        axis,
        Axis("Growth rate", steady(bottom, top), settings={"nticks": 5}),
        f"Growth of the {one.plural} in the source",
    )
    panel.ribbon(line.x, least, most, one.color, names=("least", "greatest"), width=1.2)
    panel.hline(0)
    panel.line(line.x, mean, one.color, name="mean", width=2.4)
    for row, label in ((most, "greatest"), (mean, "mean"), (least, "least")):
        if (known := row[np.isfinite(row)]).size:
            panel.tag(known[-1], label, one.color)
