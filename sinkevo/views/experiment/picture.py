"""An experiment's picture: a curve against one parameter, or a map over two."""

import itertools
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from sinkevo.declaration import Data, Values
from sinkevo.numerics.arrays import Floats
from sinkevo.plots import Axis, Panel, Picture, Region, steady
from sinkevo.plots.axes import log_span, percent_axis
from sinkevo.plots.log_ticks import log_ticks
from sinkevo.plots.panel import literal
from sinkevo.plots.pip import CLASSES, Class
from sinkevo.plots.regions import draw_stretches, shade
from sinkevo.plots.theme import DASHES, INK, MUTED, PREDATOR, PREY, SERIES, SYMBOLS, tint, wash
from sinkevo.views.cells import GAP_KINDS, GAP_REGIONS, Along
from sinkevo.views.experiment import readings
from sinkevo.views.experiment.design import Design
from sinkevo.views.experiment.quantity import BRANCHES, NOISE, OUTCOME, Quantity
from sinkevo.views.experiment.readings import NO_BRANCH, NOTHING, NUMBER
from sinkevo.views.map import Map
from sinkevo.views.sweep import Sweep

_WIDE = 1e4  # Positive values that differ by this factor get a logarithmic scale.
_SHARES = (-0.03, 1.08)
_PATTERNS = ("", "\\", "", "-", "", "|", "+")
_EMPTY = {kind: Region(kind, wash(MUTED, 0.12)) for kind in (NOTHING, NO_BRANCH)}


def draw(plan: Design, p: Values, data: Data) -> Picture:
    what = Quantity(**data.facts["quantity"])
    what = replace(what, label=literal(what.label), chance=literal(what.chance))
    now = [p.get(axis.name) for axis in plan.axes]
    inside = all(
        isinstance(at, int | float) and axis.low <= at <= axis.high
        for axis, at in zip(plan.axes, now, strict=True)
    )
    return (_map if len(plan.axes) > 1 else _curve)(plan, what, data, now if inside else [])


def _curve(plan: Design, what: Quantity, data: Data, now: list[Any]) -> Picture:
    line, x = Sweep.of(data), _axis(plan.axes[0])
    found = [one or [] for one in line.column("readings")]
    timed = bool(what.chance) and what.form == NUMBER
    picture = Picture(
        "main / when" if timed else "main", heights=(3, 2)[: 1 + timed], main=["main"]
    )
    if what.form == BRANCHES:
        panel = _branches(picture, x, what, line, found)
    elif what.chance or (what.form == OUTCOME and plan.repeats > 1):
        panel = _shares(picture, x, what, line, found)
    elif what.form == OUTCOME:
        bare = Axis(what.label, (0, 1), settings={"showticklabels": False, "tickvals": []})
        panel = picture.panel("main", x, bare)
        line.draw_stretches(panel, _regions(line.kinds), up=0.5)
    else:
        panel = _spread(picture, "main", x, what, line, found)
    if timed:
        picture.in_detail(_spread, picture, "when", x, what, line, found)
    if now:
        panel.vline(now[0], INK, dash="dash")
        panel.name_curve("now", now * 2, panel.y.range, MUTED, upright=True)
    return picture


def _spread(
    picture: Picture, name: str, x: Axis, what: Quantity, line: Sweep, found: list[list[Any]]
) -> Panel:
    """The value; with repeats their median, over a dot for each and a band for the middle 80%."""
    each = [readings.numbers(one) for one in found]
    every = np.array([*itertools.chain(*each)], float)
    color, repeated = _color(what), any(len(one) > 1 for one in found)
    quantiles = np.reshape(
        [np.quantile(one, (0.1, 0.5, 0.9)) if one else [np.nan] * 3 for one in each], (-1, 3)
    )
    y, floor = _scale(what, every), -np.inf
    if repeated and (every == 0).any() and (logarithmic := _scale(what, every[every != 0])).log:
        floor = logarithmic.range[0] / 5  # Runs that die out lie here, below all the others.
        bottom, top = map(logarithmic.place, logarithmic.range)
        ticks = log_ticks(bottom, top, 8)
        y = replace(logarithmic, range=(floor / 2, logarithmic.range[1]), settings=ticks)
    title = "Each dot is a run, and the band holds the middle 80%" * repeated
    panel = picture.panel(name, x, y, title)
    _gaps(panel, line, {} if repeated else _EMPTY)
    if floor > 0:
        panel.level(floor, "zero", MUTED)
    every, (low, median, high) = np.maximum(every, floor), np.maximum(quantiles, floor).T
    if repeated:
        panel.band(line.x, low, high, tint(color, 0.16))
        marker = {"color": tint(color, 0.35), "size": 5}
        panel.points(np.repeat(line.x, [*map(len, each)]), every, marker=marker, cliponaxis=False)
    panel.line(line.x, median, color, name="median" if repeated else what.label, width=2.8)
    gaps = np.r_[True, np.isnan(median), True]
    dotted = np.union1d(line.ticks, np.flatnonzero(gaps[:-2] & gaps[2:]))
    panel.points(line.x[dotted], median[dotted], color, size=7, cliponaxis=False)
    if repeated and every.size:
        panel.name_curve("median", line.x, median, color)
    return panel


def _shares(
    picture: Picture, x: Axis, what: Quantity, line: Sweep, found: list[list[Any]]
) -> Panel:
    """The share of repeats with the event, and its 95% interval; or that of each outcome."""
    title = "The share of runs, with its 95% interval" if what.chance else what.label
    panel = picture.panel("main", x, percent_axis(what.chance or "Share of runs", _SHARES), title)
    _gaps(panel, line, {})
    kinds = {readings.kind_of([one]) for repeats in found for one in repeats}
    for index, kind in enumerate([what.event] if what.chance else sorted(kinds)):
        y = np.array([readings.share(one, kind) if one else np.nan for one in found])
        look = index % len(SERIES)
        color, name = (_color(what), what.chance) if what.chance else (SERIES[look], literal(kind))
        if what.chance:
            panel.band(line.x, *_wilson(y, [len(one) or 1 for one in found]), tint(color, 0.16))
        elif y.size:
            panel.name_curve(name, line.x, y, color)
        panel.line(line.x, y, color, name=name, width=2.8, dash=DASHES[look])
        panel.points(line.x, y, color, size=8, symbol=SYMBOLS[look], cliponaxis=False)
    return panel


def _gaps(panel: Panel, line: Sweep, empty: dict[str, Region]) -> None:
    """Shade where runs failed, and perhaps where they have no such result."""
    looks = GAP_REGIONS | empty
    gaps = ((start, end, looks[kind]) for start, end, kind in line.stretches() if kind in looks)
    draw_stretches(panel, gaps)


def _wilson(shares: Floats, counts: Sequence[int]) -> tuple[Floats, Floats]:
    """Wilson's 95% score interval."""
    pull = 1.96**2 / np.array(counts, float)
    reach = np.sqrt(pull * shares * (1 - shares) + pull**2 / 4)
    return (shares + pull / 2 - reach) / (1 + pull), (shares + pull / 2 + reach) / (1 + pull)


def _branches(
    picture: Picture, x: Axis, what: Quantity, line: Sweep, found: list[list[Any]]
) -> Panel:
    """Neighbouring runs are joined where they hold the same classes in the same order."""
    each = [[pair for run in repeats for pair in run or ()] for repeats in found]
    panel = picture.panel("main", x, _scale(what, np.array([y for one in each for y, _ in one])))
    _gaps(panel, line, _EMPTY)
    curves: dict[str, list[tuple[float, float]]] = {}
    repeated = any(len(one) > 1 for one in found)
    for _, run in itertools.groupby(
        zip(line.x, each, strict=True),
        lambda one: one[0] if repeated else [kind for _, kind in one[1]],
    ):
        xs, rows = zip(*run, strict=True)
        for branch in zip(*rows, strict=True):
            points = zip(xs, (y for y, _ in branch), strict=True)
            curves.setdefault(branch[0][1], []).extend([*points, (np.nan, np.nan)])
    for kind, curve in curves.items():
        name, _, symbol, hollow = CLASSES.get(kind, Class(literal(kind), ""))
        color = SERIES[[*CLASSES, kind].index(kind) % len(SERIES)] if kind else _color(what)
        xs, ys = np.transpose(curve)
        panel.line(xs, ys, color, name=name or what.label, dash="dash" if hollow else "solid")
        ends = np.isnan(np.roll(xs, 1)) | np.isnan(np.roll(xs, -1))
        dotted = np.isin(xs, line.x[line.ticks]) | ends
        panel.points(
            xs[dotted], ys[dotted], color, size=9, symbol=symbol, hollow=hollow, cliponaxis=False
        )
        if name:
            panel.name_curve(name, xs, ys, color)
    return panel


def _map(plan: Design, what: Quantity, data: Data, now: list[Any]) -> Picture:
    chart, picture, (across, up) = Map.of(data), Picture(), plan.axes
    z = data.arrays["heights"]
    # A branch that never moves is told by its class alone.
    still = what.form == BRANCHES and not np.ptp(np.nan_to_num(z)) > NOISE
    shaded = what.is_single and not still
    title = "" if shaded else what.label + ": the commonest" * (plan.repeats > 1)
    panel = picture.panel("main", _axis(across, showgrid=False), _axis(up, showgrid=False), title)
    if shaded:
        scale = percent_axis(what.chance) if what.chance else _scale(what, z[np.isfinite(z)])
        if scale.log:
            title, z = f"log₁₀ of: {scale.title}", np.log10(z)
        low, high = (0, 1) if scale.range == _SHARES else map(scale.place, scale.range)
        hover = "x+y+z" if np.isfinite(z).all() else "x+y"  # A gap is shaded like its neighbour.
        shade(
            panel, across.ticks, up.ticks, z, (low, high), _color(what), title or scale.title,
            colorbar=scale.settings, hoverinfo=hover,
        )  # fmt: skip
        # Where repeats are counted, a setting at which nothing happens has the value 0.
        kinds = {*chart.kinds.flat} - {*GAP_KINDS.values()}
        blank = {kind: Region(literal(kind) * (what.form == BRANCHES)) for kind in kinds}
        chart.draw(panel, blank | ({} if what.chance else _EMPTY))
    else:
        chart.draw(panel, _regions(chart.kinds.ravel().tolist()))
    if now:
        panel.mark("now", *now, size=12)
    return picture


def _regions(kinds: Iterable[str]) -> dict[str, Region]:
    named = sorted(set(kinds) - {*GAP_KINDS.values(), *_EMPTY})
    looks = zip(named, itertools.cycle(SERIES), itertools.cycle(_PATTERNS))
    return _EMPTY | {
        kind: Region(literal(kind), wash(color, 0.3), pattern) for kind, color, pattern in looks
    }


def _axis(along: Along, **settings: Any) -> Axis:
    meaning = literal(along.parameter.meaning)
    return along.axis(f"{meaning} {along.symbol}".strip(), **settings)


def _scale(what: Quantity, values: Floats) -> Axis:
    low, high = (values.min(), values.max()) if values.size else (0.0, 1.0)
    if (size := max(-low, high)) < (NOISE if what.form == BRANCHES else 1e-280):
        return Axis(what.label, (-1, 1))
    if what.is_share and low >= 0 and high > 0.5:
        return percent_axis(what.label, _SHARES)
    if low > 1e-280 and _WIDE * low < high < 1e280:
        return Axis(what.label, log_span(values), log=True)
    margin = 0.04 * (high - low) if high - low > NOISE * size else 0.5 * size
    bottom = 0.0 if 0 <= low < 0.3 * high else low - margin
    settings = {"tickformat": "~%"} if what.is_share else {}
    return Axis(what.label, steady(bottom, high + margin), settings=settings)


def _color(what: Quantity) -> str:
    return PREDATOR if "predator" in (what.chance or what.label).lower() else PREY
