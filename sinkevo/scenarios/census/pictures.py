"""The counts, each site's growth, the frontier, the best split and its fair test."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from sinkevo.declaration import Data, Values
from sinkevo.numerics.arrays import Floats
from sinkevo.plots import Axis, Panel, Picture, steady
from sinkevo.plots.frontier import draw_frontier, risk_axes
from sinkevo.plots.log_ticks import log_ticks
from sinkevo.plots.panel import literal
from sinkevo.plots.patch_bars import Ground, Rows, draw_shares
from sinkevo.plots.patches import Labels, bars, told_apart
from sinkevo.plots.theme import (
    GOLD,
    INK,
    MUTED,
    PREDATOR,
    PREY,
    ROSE,
    SINK,
    SOURCE,
    SYMBOLS,
    tint,
    wash,
)
from sinkevo.scenarios.census.findings import BEST
from sinkevo.scenarios.census.verdicts import ENDED, fates, rate, rivals

_SITE_COLORS = (PREY, PREDATOR, GOLD, ROSE, INK, MUTED)  # None says source or sink.
_MARKS = {
    "source": (SOURCE, "triangle-right"),
    "sink": (SINK, "triangle-left"),
    "cannot tell": (MUTED, "circle"),
    ENDED: (INK, "x"),
}
_GROUNDS = {
    "source": Ground(SOURCE, ("source",), 0.6),
    "sink": Ground(SINK, ("sink",)),
    "cannot tell": Ground(
        MUTED, ("cannot tell if source or sink", "cannot tell", "?"), hatched=True
    ),
    ENDED: Ground(INK, (ENDED, "ended", "0"), 0.3),
}
_LABELLED = 8  # Sites, up to which each is named in place...
_TICKED = 30  # ...and up to which each is named on the axis.
_HOVERED = 5000  # Counts, up to which each can be hovered.
_PLAIN = (1e-3, 1e5)  # Counts that the axis has room to write out.
_LARGEST_SHARES = 6
_RATE = "Long-run growth rate, per year"
_RIVALS = ("stay at the<br>best site", "split<br>evenly", "split in the<br>best way")


def _names(data: Data, room: int) -> list[str]:
    return [literal(name) for name in told_apart(data.summary["sites"], room)]


def counts(_: Values, data: Data) -> Picture:
    years, values, sites = data.arrays["years"], np.exp(data.arrays["log"]), data.summary["sites"]
    margin = 0.015 * np.ptp(years)
    across = Axis(
        "Year", (years[0] - margin, years[-1] + margin), settings={"separatethousands": False}
    )
    span = np.nanmin(values) / 1.3, np.nanmax(values) * 1.3
    ticks = log_ticks(np.log10(span[0]), np.log10(span[1]), most=8)
    if span[0] >= _PLAIN[0] and span[1] <= _PLAIN[1]:
        ticks["ticktext"] = [f"{value:,.10g}" for value in ticks["tickvals"]]
    up = Axis("Count (log scale)", span, log=True, settings=ticks)
    picture = Picture()
    panel = picture.panel("main", across, up)
    known = np.isfinite(values)
    names, tags = _names(data, 40), _names(data, 14)
    for l, (row, at) in enumerate(zip(values, known, strict=True)):
        color = _SITE_COLORS[l % len(_SITE_COLORS)]
        if len(sites) <= len(_SITE_COLORS):
            marks: dict[str, Any] = {
                "mode": "lines+markers",
                "marker": {"symbol": SYMBOLS[l], "size": 6},
            }
            panel.line(years[at], row[at], color, name=names[l], width=1.8, **marks)
            panel.tag(row[at][-1], tags[l], color)
    if len(sites) > len(_SITE_COLORS):  # One trace, since each costs the browser time.
        ends = np.c_[known, np.ones(len(sites), bool)]
        x = np.tile(np.r_[years, np.nan], (len(sites), 1))[ends]
        y = np.c_[values, np.full(len(sites), np.nan)][ends]
        hover: dict[str, Any] = {}
        if known.sum() <= _HOVERED:
            names = np.repeat(names, ends.sum(axis=1)).tolist()
            hover = {"mode": "lines+markers", "marker": {"size": 4}, "hovertext": names}
            hover |= {"hoverinfo": "text+x+y"}
        panel.line(x, y, tint(PREY, 0.55), width=1.2, **hover)
        panel.title = f"One line for each of {len(sites)} sites"
    return picture


def growth(_: Values, data: Data) -> Picture:
    summary = data.summary
    mu, low, high = (np.array(summary[name]) for name in ("mu", "mu_low", "mu_high"))
    names, labels = _names(data, 40), _names(data, 24)
    classes, k = np.array(fates(data)), mu.size
    place = np.arange(k, 0.0, -1) if k <= _LABELLED else np.argsort(np.argsort(mu)) + 1.0
    ticks: dict[str, Any] = {"showgrid": False, "showticklabels": False, "ticks": ""}
    if _LABELLED < k <= _TICKED:
        ticks = {
            "tickvals": place,
            "ticktext": _names(data, 9),
            "tickfont": {"size": 10, "color": MUTED},
        }
    # One site with a few wild counts should not squeeze all the others.
    reach = max(np.quantile(np.maximum(-low, high), 1 if k <= _LABELLED else 0.85), *np.abs(mu))
    reach = 1.08 * reach or 0.1
    top = k + 0.7 + 0.1 * k
    up = Axis("Sites, by growth rate" * (k > _TICKED), (0.4, top), settings=ticks)
    picture = Picture()
    panel = picture.panel("main", Axis(_RATE, (-reach, reach)), up)
    panel.vspan(0, reach, tint(SOURCE, 0.08))
    panel.vspan(-reach, 0, tint(SINK, 0.08))
    panel.vline(0, INK)
    panel.note("← shrinks", 0, 1, color=SINK, size=13.5)
    panel.note("grows →", 1, 1, color=SOURCE, size=13.5)
    thick = 4 if k <= _LABELLED else 2 if k <= _TICKED else 1
    for kind, (color, symbol) in _MARKS.items():
        if not (chosen := np.flatnonzero(classes == kind)).size:
            continue
        x = np.c_[low[chosen], high[chosen], np.full(chosen.size, np.nan)].ravel()
        panel.line(x, np.repeat(place[chosen], 3), wash(color, 0.75), width=thick)
        readings = [
            f"{names[l]}: {rate(mu[l])} ({rate(low[l])} to {rate(high[l])})" for l in chosen
        ]
        panel.points(
            mu[chosen], place[chosen], color, name=kind, symbol=symbol,
            size=(3 + 2 * thick) * (1 if kind == "cannot tell" else 1.5),
            hollow=kind == "cannot tell", showlegend=k > _LABELLED,
            hovertext=readings, hovertemplate="%{hovertext}",
        )  # fmt: skip
        for l in chosen if k <= _LABELLED else ():
            text = f"<b>{labels[l]}</b>: {kind}"
            at = float(np.clip(mu[l], -0.5 * reach, 0.5 * reach)), place[l]
            panel.label(*at, text, color, side="above", size=13.5, yshift=7, backed=True)
    return picture


def frontier(_: Values, data: Data) -> Picture:
    summary = data.summary
    r, v, shares = (np.array(summary[name]) for name in ("r", "variance", "best_share"))
    picture = Picture()
    panel = picture.panel("main", *risk_axes(v, r))
    names = _names(data, 24)
    named = r.size if r.size <= _LABELLED else min(np.count_nonzero(shares), _LABELLED // 2)
    draw_frontier(
        panel, PREY, M=data.arrays["M"], V=data.arrays["V"], best=BEST, mu=r, variance=v,
        shares=shares, patch_names=names, named=np.argsort(-shares, kind="stable")[:named].tolist(),
    )  # fmt: skip
    return picture


def split(_: Values, data: Data) -> Picture:
    summary = data.summary
    picture = Picture("rivals shares", widths=(1, 1.15))
    rates = np.array(rivals(data))
    panel = _rivals_panel(picture, rates, "How fast would it grow?")
    colors = (wash(MUTED, 0.5), wash(MUTED, 0.5), wash(PREY, 0.9))
    for place, value, color in zip(range(3), rates, colors, strict=True):
        _valued_bars(panel, [place], [value], 0.6, color)

    shares = np.array(summary["best_share"])
    used = int(np.count_nonzero(shares))
    room = shares.size if shares.size <= _LARGEST_SHARES else min(used, _LARGEST_SHARES)
    shown = np.sort(np.argsort(-shares, kind="stable")[:room])
    labels = Labels([""], shown.size, [summary["sites"][l] for l in shown])
    rows = Rows.holding(labels, shares[None, shown], grounded=True)
    across = labels.axis()
    title = "The best split" + f": its {shown.size} largest shares" * (room < used)
    panel = picture.panel(
        "shares", replace(across, title=across.title.replace("Patch", "Site")), rows.axis(), title
    )
    ground = [_GROUNDS[kind] for kind in np.array(fates(data))[shown]]
    draw_shares(panel, rows, shares[None, shown], [ground])
    return picture


def trial(_: Values, data: Data) -> Picture:
    picture = Picture("rivals")
    promised, delivered = (data.summary[f"trial_{name}"] for name in ("promised", "delivered"))
    if delivered is None:
        _rivals_panel(picture, np.zeros(1)).note("Too few counts for a fair test", color=MUTED)
        return picture
    panel = _rivals_panel(picture, np.r_[promised, delivered])
    middle = f"{data.facts['middle'] // 1:.0f}"
    for shift, values, color, name in (
        (-0.19, promised, wash(MUTED, 0.3), f"promised by counts up to year {middle}"),
        (0.19, delivered, wash(PREY, 0.9), "delivered in the years after"),
    ):
        _valued_bars(
            panel, [i + shift for i in range(3)], values, 0.34, color, name=name, showlegend=True
        )
    return picture


def _rivals_panel(picture: Picture, rates: Floats, title: str = "") -> Panel:
    low, high = min(rates.min(), 0), max(rates.max(), 0)
    room = 0.1 * (high - low) or 0.01  # For the values at the bars' ends.
    up = Axis(_RATE, (steady(low - room, 0)[0] * (low < 0), steady(0, high + room)[1]))
    ticks = {"tickvals": [0, 1, 2], "ticktext": _RIVALS, "showgrid": False}
    panel = picture.panel("rivals", Axis(" ", (-0.55, 2.55), settings=ticks), up, title)
    panel.hline(0, INK, dash="solid")
    return panel


def _valued_bars(
    panel: Panel, places: Sequence[float], values: Sequence[float], width: float,
    color: str, **trace: Any,
) -> None:  # fmt: skip
    bars(panel, np.array(places, float), np.array(values), width, color, **trace)
    size = 14 if len(places) == 1 else 12
    for place, value in zip(places, values, strict=True):
        panel.label(place, value, rate(value), side="below" if value < 0 else "above", size=size)
