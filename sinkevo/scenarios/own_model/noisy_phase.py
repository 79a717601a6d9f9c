"""The view "phase" of a model with noise: a few runs, and where the numbers are in the long run."""

import math
from dataclasses import asdict, replace

import numpy as np
from numpy.typing import ArrayLike

from sinkevo._errors import SolverError
from sinkevo._numerals import rounded
from sinkevo.declaration import MODEL, Change, Click, Data, Values, Verdict, Work
from sinkevo.models.typed.chance.ensemble import Ensemble
from sinkevo.models.typed.chance.long_run import long_run
from sinkevo.models.typed.chance.luck import RUNS
from sinkevo.models.typed.equations import read
from sinkevo.models.typed.runs import kind_of
from sinkevo.models.typed.system import EFFORT, System
from sinkevo.numerics.arrays import Floats
from sinkevo.plots import Axis, Picture, steady
from sinkevo.plots.panel import round_step
from sinkevo.plots.theme import INK, MUTED, PREY, tint
from sinkevo.scenarios.own_model.parameters import estimate, subject, suited, title
from sinkevo.scenarios.own_model.phase import check_start
from sinkevo.scenarios.own_model.sweep import shown_of
from sinkevo.views import portrait

_PATHS = 6
_STEPS, _GENERATIONS = 400, 100  # That are drawn, unless a length is asked for;
_MOST_STEPS, _MOST_ROWS = 100_000, 800  # and at most.
_BINS = 40
_FRAMES = 240
_KEYS = ("mean", "sd", "log_growth", "mean_error", "log_growth_error")
_NAMED = 3  # Variables in a verdict.


def idle(p: Values) -> list[str]:
    return ["y_shown"] * (len(read(p[MODEL]).variables) < 2)


def compute(p: Values, work: Work) -> Data:
    system, shown = suited(p, "phase"), shown_of(p)
    check_start(system, system.start())
    end = work.piece(_end, system)
    paths = work.piece(_paths, system, p["t_end"], shown, portrait.starts_of(p)[:, 1])
    summary = {"variables": [one.name for one in system.model.variables], "attractor": "random"}
    none = dict.fromkeys(("period", "low", "high", "lyapunov"))
    lists: dict[str, list[object]] = {"equilibria": [], "equilibrium_class": []}
    return Data(
        summary | lists | none | dict(end.summary), {**end.arrays, **paths.arrays},
        {**end.facts, **paths.facts},
    )  # fmt: skip


def _end(system: System) -> Data:
    found = long_run(system)
    fates = [asdict(one) for one in found.fates]
    facts = {key: [one[key] for one in fates] for key in ("kind", "lost")}
    summary = {key: [one[key] for one in fates] for key in _KEYS}
    return Data(summary, {"seen": found.seen}, facts | {"time": found.time, "fault": found.fault})


def _paths(system: System, t_end: float | None, shown: int, starts: Floats) -> Data:
    """[row, variable, run]. Those from clicked `starts` follow the usual ones."""
    runs = Ensemble(system, count=_PATHS + starts.size)
    runs.y[shown, _PATHS:] = starts
    if t_end is None:
        usual = runs.step * (_GENERATIONS if kind_of(system.model).beat else _STEPS)
        usual = max(usual, 1.5 * runs.plan.settled, 3 * min(runs.plan.period or 0, 10 * usual))
        t_end = math.ceil(usual / round_step(usual / 5)) * round_step(usual / 5)
    wanted = math.ceil(t_end / runs.step - 1e-9)
    steps = min(wanted, _MOST_STEPS, int(EFFORT / runs.cost))
    every, times, rows = math.ceil(steps / _MOST_ROWS), [0.0], [runs.y.copy()]
    try:
        for first in range(0, steps, every):
            runs.advance(every, 0, first)
            times.append(runs.time)
            rows.append(np.sign(runs.y) * np.exp(np.minimum(runs.logs, 690)))
    except SolverError:  # The verdict says why.
        steps = 0
    facts = {"t_end": t_end, "cut": times[-1] if steps < wanted else None}
    return Data(arrays={"times": np.array(times), "runs": np.array(rows)}, facts=facts)


def draw(p: Values, data: Data) -> Picture:
    model, i = read(p[MODEL]), shown_of(p)
    times, runs, seen = data.arrays["times"], data.arrays["runs"][:, i], data.arrays["seen"][:, i]
    kind = data.facts["kind"][i]
    lasting = kind in ("persists", "mixed") and np.ptp(seen) > 0
    low, high = np.quantile(seen, (0.002, 0.995)) if lasting else (runs.min(), runs.max())
    low, high = min(low, runs.min()), max(high, np.quantile(runs, 0.995), runs[0].max())
    log = kind in ("dies", "grows") and low > 0 and high > 100 * low
    span = steady(low, high, log=True) if log else steady(min(low, 0), max(1.03 * high, 1e-100))
    up = Axis(
        title(model.variables[i]),
        model.variables[i].span or span,
        log and not model.variables[i].span,
    )
    picture = (
        Picture("series spread", widths=(5, 2), main=("series", "spread"))
        if lasting
        else Picture("series")
    )
    panel = picture.panel(
        "series",
        Axis(kind_of(model).time_name, (0, data.facts["t_end"])),
        up,
        f"{_PATHS} runs, each with its own luck",
    )
    runs = np.clip(runs, *(up.range if up.log else up.range + np.ptp(up.range) * np.array([-1, 1])))
    for run in runs.T[1:_PATHS]:
        panel.line(times, run, tint(PREY, 0.3), width=1.1)
    panel.line(times, runs[:, 0], PREY, name="one run", width=2)
    for run, color in zip(runs.T[_PATHS:], portrait.KEPT_COLORS, strict=False):
        panel.line(times, run, color, name="from a click", width=1.6)
    frames = np.linspace(0, times[-1], _FRAMES)
    panel.track(frames, np.interp(frames, times, runs[:, 0]), INK)
    if lasting:
        counts, edges = np.histogram(seen, _BINS, up.range)
        shares = np.r_[0, np.repeat(counts / seen.size, 2), 0]
        across = Axis(
            "How often",
            (0, 1.1 * shares.max() or 1),
            settings={"showticklabels": False, "showgrid": False},
        )
        side = picture.panel("spread", across, up.untitled, "Long run")
        side.area(shares, np.repeat(edges, 2), tint(PREY, 0.35))
        if (mean := data.summary["mean"][i]) is not None:
            panel.hline(mean, MUTED)
            side.level(mean, "mean", MUTED)
    return picture


def verdict(p: Values, data: Data) -> Verdict:
    model, found, facts = read(p[MODEL]), data.summary, data.facts
    effort = [("Followed to time", rounded(facts["time"], 2)), ("Runs", str(RUNS))]
    if facts["fault"]:
        return Verdict(f"What becomes of this model could not be settled. {facts['fault']}", effort)
    first = shown_of(p)
    order = sorted(
        range(len(model.variables)), key=lambda i: (i != first, facts["kind"][i] == "persists")
    )
    sentence = "; ".join(f"{subject(model.variables[i])} {_fate(data, i)}" for i in order[:_NAMED])
    name, numbers = model.variables[first].name, list[tuple[str, ...]]()
    if facts["kind"][first] == "persists":
        mean = estimate(found["mean"][first], found["mean_error"][first])
        numbers += [
            (f"Mean of {name}", mean, f"mean[{first}]"),
            ("Standard deviation", rounded(found["sd"][first], 2), f"sd[{first}]"),
        ]
    elif (rate := found["log_growth"][first]) is not None:
        growth = estimate(rate, found["log_growth_error"][first])
        numbers.append((f"Growth rate of log {name}", growth, f"log_growth[{first}]"))
    warning = (
        "" if facts["cut"] is None else f"The runs are drawn up to time {rounded(facts['cut'])}."
    )
    return Verdict(f"In the long run, {sentence}.", [*numbers, *effort][:3], warning)


def _fate(data: Data, i: int) -> str:
    mean, sd = data.summary["mean"][i], data.summary["sd"][i]
    match data.facts["kind"][i]:
        case "persists":
            mean = 0 if abs(mean) < 3 * data.summary["mean_error"][i] else mean
            moves = "keeps swinging about" if sd > 1e-6 * abs(mean) else "levels off at"
            return f"{moves} {rounded(mean)}"
        case "dies":
            return "dies out"
        case "grows":
            return "grows without bound"
        case "mixed":
            lost = data.facts["lost"][i]
            return f"is left to chance: it has died out in {lost} of {RUNS} runs so far"
    return "could not be settled: its runs still drift, or lie far apart"


def table(_p: Values, data: Data) -> dict[str, ArrayLike]:
    times, runs = data.arrays["times"], data.arrays["runs"]
    count = runs.shape[-1]
    columns = {
        "run": np.repeat(np.arange(1, count + 1), times.size),
        "time (t)": np.tile(times, count),
    }
    names = enumerate(data.summary["variables"])
    return {
        **columns,
        **{name if name != "run" else "run_": runs[:, i].T.ravel() for i, name in names},
    }


def on_click(p: Values, click: Click) -> Change:
    """Another run, with the variable that is shown starting at that height."""
    return portrait.start_at(p, replace(click, panel="portrait", x=click.y))
