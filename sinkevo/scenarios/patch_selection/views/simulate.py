"""The stochastic equations at the coESS, and running averages against the predicted means."""

from dataclasses import replace
from typing import Any

import numpy as np

from sinkevo._numerals import percent, rounded
from sinkevo.declaration import Action, Change, Data, Values, Verdict, View, Work
from sinkevo.models.patch_selection import simulation
from sinkevo.models.patch_selection.coess import coess
from sinkevo.plots import Axis, Picture, steady
from sinkevo.plots.theme import MUTED, tint
from sinkevo.scenarios.patch_selection.views.model import (
    TIED,
    PatchModel,
    by_species,
    by_time,
    called,
    labels_of,
)
from sinkevo.views.watch import GROUP, SEED

_DAMPED = 1e-3  # With less self-limitation, predator-prey cycles outgrow any run.
_RAISED = (
    "Self-limitation (crowding) is raised here to calm the predator–prey cycles. That also shifts "
    "the predicted means from those that the other tabs start with."
)
_CLOSE = 0.1
_RECORDS = ("log_density", "integral")
_DEPTH = 1e-12  # The lowest density drawn, relative to the highest.


def simulate_view(model: PatchModel, **damping: float) -> View:
    """Uses `parameters.SIMULATION`. Its tab opens with the values that `damping` names."""

    def compute(p: Values, work: Work) -> Data:
        landscape = model.landscape(p)
        residents = coess(landscape.community)
        present, n = residents.persists, residents.x.size
        time, log_density, average = (
            np.array([p["t_end"]]),
            np.full((1, n), -np.inf),
            np.zeros((1, n)),
        )
        if present.any():
            run = simulation.plan(residents, p["t_end"])
            stages = work.chain(_stage, run, p["seed"], count=run.stages)
            path, integral = (np.concatenate([s.arrays[key] for s in stages]) for key in _RECORDS)
            time = np.arange(1, len(path) + 1) * p["t_end"] / (run.stages * run.records_per_stage)
            log_density, average = np.full((time.size, n), -np.inf), np.zeros((time.size, n))
            log_density[:, present] = path
            average[:, present] = integral.cumsum(axis=0) / time[:, None]
        error = simulation.standard_error(residents, p["t_end"]) if residents.unique else None
        summary = {
            "mean_density": residents.x,
            "time_average": average[-1],
            "standard_error": error,
        }
        cycling = (
            landscape.predation and present.all() and -landscape.community.a[0, 0, 0] < _DAMPED
        )
        arrays = {"time": time, "density": np.exp(log_density), "average": average}
        return Data(summary, arrays, landscape.facts | {"cycling": cycling})

    def verdict(p: Values, data: Data) -> Verdict:
        told = _verdict(data, model.remedy)
        raised = damping and damping.items() <= p.items() and any(data.summary["mean_density"])
        return replace(told, warning=told.warning or _RAISED) if raised else told

    def another(p: Values) -> Change:
        return Change({"seed": (p["seed"] + 1) % SEED.limits[1]})

    return View(
        name="simulate",
        title="A long run",
        group=GROUP,
        **model.controls("t_end", *damping, more=("seed",)),
        opening=damping,
        compute=compute,
        draw=_draw,
        verdict=verdict,
        table=_table,
        actions=(Action("Another run", another),),
    )


def _stage(run: simulation.Plan, seed: int, index: int, previous: Data | None) -> Data:
    start = run.start if previous is None else previous.arrays["log_density"][-1]
    stage = simulation.run_stage(run, seed, index, start)
    return Data(arrays={key: getattr(stage, key) for key in _RECORDS})


def _draw(p: Values, data: Data) -> Picture:
    labels, arrays = labels_of(data), data.arrays
    time, means = arrays["time"], np.array(data.summary["mean_density"])
    present = np.flatnonzero(means)
    picture = Picture("density / average", heights=(1, 1.3), main=["density", "average"])

    seen = (
        np.r_[arrays["density"][:, present].ravel(), means[present]] if present.size else np.ones(1)
    )
    span = steady(max(seen.min(), _DEPTH * seen.max()), seen.max(), log=True)
    path = picture.panel(
        "density", Axis("", (0, p["t_end"])), Axis("Density", span, log=True), "One random run"
    )
    averages = picture.panel(
        "average",
        Axis("Time", (0, p["t_end"])),
        Axis("Density", steady(0, max(1.5 * means.max(), 1.1 * arrays["average"][-1].max()))),
        "Average so far, and the predicted mean (dotted)",
    )
    errors = data.summary["standard_error"]
    for i in present.tolist():
        color = labels.color(i)
        density = np.maximum(arrays["density"][:, i], span[0] / 10)
        labels.curve(path, i, time, density, width=(1.5, 0.8)[i % 2], dash="solid")
        path.tag(means[i], labels.name(i), color)
        if errors and not data.facts["cycling"]:
            reach = np.minimum(2 * errors[i] * np.sqrt(p["t_end"] / time), averages.y.range[1])
            averages.band(
                time[::3], (means[i] - reach)[::3], (means[i] + reach)[::3], tint(color, 0.12)
            )
        averages.hline(means[i], color, width=1.5)
        labels.curve(averages, i, time, arrays["average"][:, i])
        averages.tag(arrays["average"][-1, i], labels.name(i), color)
    if not present.size:
        path.note("no species persists", color=MUTED)
    return picture


def _verdict(data: Data, remedy: str) -> Verdict:
    labels, summary = labels_of(data), data.summary
    means, averages = np.array(summary["mean_density"]), np.array(summary["time_average"])
    present, elapsed = np.flatnonzero(means), rounded(data.arrays["time"][-1])
    if not present.size:
        sentence = f"No species can persist here, so there is nothing to simulate. {remedy}"
        return Verdict(sentence, [("Species that persist", "0"), ("Predicted density", "0")])
    misses = averages[present] / means[present] - 1
    worst = int(np.abs(misses).argmax())
    miss = misses[worst]
    if abs(miss) <= _CLOSE:
        bound = percent(max(np.ceil(100 * abs(miss)), 1) / 100)
        sentence = (
            f"Numbers swing from year to year, but by time {elapsed} every average is within "
            f"{bound} of the prediction."
        )
    else:
        sentence = (
            f"At time {elapsed} the average of {called(labels, present[worst])} is still "
            f"{percent(abs(miss))} {'above' if miss > 0 else 'below'} its predicted mean: "
            "this run is too short to even out the swings."
        )
    furthest = np.sort(present[np.argsort(-np.abs(misses))[:3]])
    texts = {i: f"{rounded(averages[i])} (predicted {rounded(means[i])})" for i in furthest}
    numbers = by_species(labels, "Average", texts, "time_average")
    if present.size == 1:
        numbers.append(("Time", elapsed))
    warning = "" if summary["standard_error"] else TIED
    if data.facts["cycling"]:
        warning = (
            "The cycles keep growing, so averages may not settle: set self-limitation to 0.002."
        )
    return Verdict(sentence, numbers, warning)


def _table(_: Values, data: Data) -> dict[str, Any]:
    arrays = data.arrays
    return by_time(
        labels_of(data),
        arrays["time"],
        density=arrays["density"],
        running_average=arrays["average"],
    )
