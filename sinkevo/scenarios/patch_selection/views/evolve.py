"""The paper's eq. 8 over time, against the exact coESS."""

import math
from typing import Any

import numpy as np

from sinkevo._numerals import percent, rounded
from sinkevo.declaration import Data, Values, Verdict, View, Work
from sinkevo.models.patch_selection import replicator
from sinkevo.models.patch_selection.coess import coess
from sinkevo.models.patch_selection.equations import Community
from sinkevo.numerics.arrays import Floats
from sinkevo.plots import Axis, Picture, steady
from sinkevo.plots.panel import Settings
from sinkevo.plots.patch_bars import Rows
from sinkevo.plots.theme import MUTED
from sinkevo.scenarios.patch_selection.views.model import (
    PatchModel,
    by_species,
    by_time,
    called,
    labels_of,
    with_bars,
)

_RECORDS = 600
_STAGE = 1e5  # Time times the fastest growth rate times the unknowns.
_MOST_STAGES = 100
_ARRIVED = 1e-3  # The share of individuals that may still be misplaced.
_FLOOR = 1e-6
# A third rival mirrors the first, and is dotted so that both show.
_STROKES: tuple[Settings, ...] = (
    {"dash": "solid", "width": 2.4},
    {"dash": "solid", "width": 1},
    {"dash": "dot", "width": 5},
)
_SHARES = {
    "tickvals": [1e-6, 1e-4, 1e-3, 0.01, 0.1, 1],
    "ticktext": ["≈ 0", "0.01%", "0.1%", "1%", "10%", "100%"],
}


def evolve_view(model: PatchModel) -> View:
    """Uses `parameters.T_EVOLVE`."""

    def compute(p: Values, work: Work) -> Data:
        landscape = model.landscape(p)
        community, exact = landscape.community, coess(landscape.community)
        pace = max(np.abs(community.b).max(), community.variance.max() / 4, 0.2)
        effort = p["t_evolve"] * pace * (community.b.size + 20)
        count = min(math.ceil(effort / _STAGE), _MOST_STAGES)
        records = math.ceil(_RECORDS / count)
        interval = p["t_evolve"] / (count * records)
        stages = work.chain(_stage, community, exact.p, interval, records, count=count)
        x, misplaced = (
            np.concatenate([s.arrays[key] for s in stages]) for key in ("x", "misplaced")
        )
        time = interval * np.arange(len(x))
        last = np.exp(stages[-1].arrays["log_p"])
        last *= (x[-1] > 0)[:, None] / last.sum(axis=1, keepdims=True)
        summary = {
            "time_reached": time[-1],
            "mean_density": exact.x,
            "final_density": x[-1],
            "misplaced": np.where(exact.persists, misplaced[-1], np.nan),
        }
        arrays = {"time": time, "x": x, "misplaced": np.where(exact.persists, misplaced, np.nan)}
        arrays |= {"exact": exact.strategy, "last": last}
        facts = {"stalled": stages[-1].facts["stalled"], "unique": exact.unique}
        return Data(summary, arrays, landscape.facts | facts)

    return View(
        name="evolve",
        title="Evolution",
        **model.controls("t_evolve"),
        compute=compute,
        draw=_draw,
        verdict=lambda _, data: _verdict(data, model.remedy),
        table=_table,
    )


def _stage(
    community: Community, goal: Floats, interval: float, records: int, _: int, previous: Data | None
) -> Data:
    """The first stage also records time 0. After one that stalls, the rest are empty."""
    start = replicator.first_guess(community) if previous is None else previous.arrays["log_p"]
    if previous is not None and previous.facts["stalled"]:
        nothing = np.empty((0, len(goal)))
        return Data({}, {"x": nothing, "misplaced": nothing, "log_p": start}, previous.facts)
    times = interval * np.arange(0.0 if previous is None else 1.0, records + 1)
    path = replicator.follow(community, start, times)
    misplaced = np.abs(path.p - goal).sum(axis=2) / 2
    arrays = {"x": path.x, "misplaced": misplaced, "log_p": path.log_p}
    return Data({}, arrays, {"stalled": len(path.x) < times.size})


def _draw(p: Values, data: Data) -> Picture:
    labels, arrays, means = labels_of(data), data.arrays, data.summary["mean_density"]
    time, span = arrays["time"], (0, p["t_evolve"])
    picture = Picture("misplaced use means", main=["misplaced", "use"])
    top = max(1.3 * max(means), 1.05 * np.quantile(arrays["x"], 0.95, axis=0).max())
    title = "Mean densities"
    densities = picture.panel(
        "means", Axis("Evolutionary time", span), Axis("Density", steady(0, top)), title
    )
    up = Axis("Share of the population", (_FLOOR / 2, 1), log=True, settings=_SHARES)
    errors = picture.panel(
        "misplaced", Axis("Evolutionary time", span), up, "Not yet in the right patch"
    )
    last = arrays["last"]
    rows = Rows.holding(labels, np.maximum(arrays["exact"], last))
    use = picture.panel("use", labels.axis(), rows.axis(), "Now (narrow bars) and in the end")
    for i, mean in enumerate(means):
        color = labels.color(i)
        densities.hline(mean, color, width=1.5)
        labels.curve(densities, i, time, arrays["x"][:, i], width=1.8)
        densities.tag(mean, labels.name(i), color)
        if mean > 0:
            misplaced = np.maximum(arrays["misplaced"][:, i], _FLOOR)
            labels.curve(errors, i, time, misplaced, **_STROKES[i])
            errors.tag(misplaced[-1], labels.name(i), color)
    rows.compare(use, last, arrays["exact"], "end point")
    if not any(means):
        errors.note("no species persists", color=MUTED)
    return picture


def _verdict(data: Data, remedy: str) -> Verdict:
    labels, summary = labels_of(data), data.summary
    elapsed, present = rounded(summary["time_reached"]), np.flatnonzero(summary["mean_density"])
    stall = f"The run stopped at time {elapsed}: patch use changes too abruptly to follow."
    warning = stall * data.facts["stalled"]
    if not present.size:
        sentence = f"No species can persist here, whichever patches it evolves to use. {remedy}"
        return Verdict(sentence, [("Species that persist", "0"), ("Time", elapsed)], warning)
    misplaced = np.array(summary["misplaced"], float)
    worst = int(np.nanargmax(misplaced))
    if misplaced[worst] < _ARRIVED:
        sentence = (
            f"By time {elapsed} small steps have led to the pattern that no mutant can beat: "
            "fewer than 1 in 1,000 individuals are still in the wrong patch."
        )
    elif not data.facts["unique"]:
        sentence = (
            f"Tied species can settle on many divisions of their patches: at time {elapsed} "
            f"{called(labels, worst)} is {percent(misplaced[worst])} away from the even one."
        )
    else:
        sentence = (
            f"At time {elapsed} evolution is still on its way: "
            f"{percent(misplaced[worst])} of {called(labels, worst)} would have to move to reach "
            "the pattern that no mutant can beat."
        )
    means = {}
    for i, pair in enumerate(zip(summary["final_density"], summary["mean_density"], strict=True)):
        last, exact = map(rounded, pair)
        means[i] = last if last == exact else f"{last} (heading for {exact})"
    numbers = by_species(labels, "Mean density", means, "final_density")
    return Verdict(
        sentence, [*numbers, ("Time", elapsed, "time_reached")][:3], warning, "misplaced"
    )


def _table(_: Values, data: Data) -> dict[str, Any]:
    labels, arrays = labels_of(data), data.arrays
    curves = by_time(
        labels, arrays["time"], mean_density=arrays["x"], misplaced=arrays["misplaced"]
    )
    return with_bars(curves, labels, share_now=arrays["last"], share_in_the_end=arrays["exact"])
