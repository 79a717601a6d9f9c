"""The views `phase` and `series`: paths under ideal-free movement, or with no sink."""

import math
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from sinkevo._numerals import rounded
from sinkevo.declaration import Change, Click, Data, Values, View, Work
from sinkevo.models.refuge import cycles, paths
from sinkevo.models.refuge.cycles import Cycle
from sinkevo.models.refuge.equations import CEILING, Community
from sinkevo.models.refuge.paths import Path
from sinkevo.models.species import Species
from sinkevo.numerics.thinning import envelope
from sinkevo.plots import Picture
from sinkevo.plots.axes import densities, run_axis
from sinkevo.plots.theme import MUTED, PREY
from sinkevo.scenarios.refuge import courses, run_verdicts, wording
from sinkevo.scenarios.refuge.courses import LOG_N, LOG_P, TIME, xy
from sinkevo.scenarios.refuge.parameters import RUN, view_for
from sinkevo.scenarios.refuge.plane import Plane, course_of
from sinkevo.views import portrait, watch

_LONGEST_TRAIL = 3000


def views(mover: Species | None) -> tuple[View, View]:
    view = partial(
        view_for,
        mover,
        play="Play",
        verdict=run_verdicts.verdict,
    )
    series = view(
        name="series",
        title="Over time",
        group=watch.GROUP,
        more=(*RUN, "starts"),
        compute=compute_series,
        draw=draw_series,
    )
    phase = view(
        name="phase",
        title="Predators against prey",
        more=(*RUN, "starts", "printed_exit"),
        compute=compute_phase,
        draw=draw_phase,
        **portrait.CLICKS | {"on_click": start_at},
    )
    return series, phase


def start_at(p: Values, click: Click) -> Change:
    change = portrait.start_at(p, click)
    start = change.values.get("starts", ())[-2:]
    if start and not p["floor"] < min(start) <= max(start) < CEILING:
        return Change(hint="A path must start above the extinction threshold, and below a billion.")
    return change


def compute_phase(c: Community, p: Values, work: Work) -> Data:
    every = _follow_all(c, p)
    cycle = _attractor(c, p)
    arrays, facts = courses.packed([*map(course_of, every)]), _facts(every, cycle)
    for number, path in enumerate(every):
        # Once a path is on a sliding cycle, it only retraces it.
        until = path.exits[1] if path.exits.size > 1 else math.inf
        trail = course_of(path)[path.t <= until]
        arrays[f"trail{number}"] = trail[: _LONGEST_TRAIL // (3 if number else 1)]
        if not number and len(trail) > _LONGEST_TRAIL:
            facts["drawn_until"] = trail[_LONGEST_TRAIL, TIME]
    summary = _of_run(c, every[0]) | {"N_star": c.N_star, "P_star": c.P_star}
    if c.mover is None:
        turning = abs(c.eigenvalue.imag)
        summary |= {
            "regime": c.regime,
            "spiral_rate": c.eigenvalue.real,
            "spiral_period": 2 * math.pi / turning if turning > 0 else None,
        }
        return Data(summary, arrays, facts)
    contact = every[0].contact
    summary |= {"N_exit": c.N_exit, "P_exit": c.P_exit, "contact": contact.kind}
    summary |= {"t_contact": contact.t, "N_contact": contact.N, "P_contact": contact.P}
    if c.mover is Species.PREY:
        summary |= {"N_top": c.N_top, "N_exit_printed": c.N_exit_printed}
    else:
        summary["K_hopf"] = c.K_hopf
    if cycle.lap:
        arrays["lap"] = envelope(course_of(cycle.lap), 300)
    return Data(summary, arrays, facts)


def compute_series(c: Community, p: Values, work: Work) -> Data:
    every = _follow_all(c, p)
    path = every[0]
    summary = _of_run(c, path) | {
        "t_stop": path.duration if path.stopped else None,
        "log10_N_end": path.log10_N[-1],
        "log10_P_end": path.log10_P[-1],
    }
    if c.mover is None:
        summary["peak_times"], summary["log10_peaks"] = path.peaks
    else:
        summary["time_in_sink"] = path.time_in_sink
    arrays, facts = courses.packed([*map(course_of, every)]), _facts(every, _attractor(c, p))
    if c.mover is not None and path.time_in_sink and len(every) == 1:
        # Stopped at one animal where that is fair, or it would seem to recover from nothing.
        whole = min(path.range()) > 0
        alone = _follow_all(replace(c, mover=None), {**p, "floor": 1} if whole else p)[0]
        arrays["alone"] = envelope(course_of(alone), 200)
        facts["alone"] = wording.fate(alone.status, alone.culprit)
        if whole and alone.status == "crash":
            facts["alone"] = f"{alone.culprit} fall below one"
    return Data(summary, arrays, facts)


def _of_run(c: Community, path: Path) -> dict[str, Any]:
    """What the verdict of either view tells."""
    least_prey, _, least_predators, _ = path.range()
    summary = {"status": path.status, "rho": c.rho}
    summary |= {"log10_N_min": least_prey, "log10_P_min": least_predators}
    if c.mover is not None:
        summary["sink_share"] = path.time_in_sink / (path.duration or 1)
    return summary


def _follow_all(c: Community, p: Values) -> list[Path]:
    starts = [(p["N0"], p["P0"]), *portrait.starts_of(p)]
    return [paths.follow(c, N0, P0, p["t_end"], p["floor"]) for N0, P0 in starts]


def _attractor(c: Community, p: Values) -> Cycle:
    return Cycle("none") if c.mover is None else cycles.attractor(c, p["floor"])


def _facts(every: list[Path], cycle: Cycle) -> dict[str, Any]:
    path = every[0]
    return {
        "statuses": [each.status for each in every],
        "culprit": path.culprit,
        "ending": wording.fate(path.status, path.culprit),
        "duration": path.duration,
        "range": path.range(),
        "exits": path.exits[:1],
        "kind": cycle.kind,
    }


def draw_phase(c: Community, p: Values, data: Data) -> Picture:
    (trail, *kept_trails), course = courses.numbered(data, "trail"), data.arrays["course0"]
    lap = data.arrays.get("lap")
    # Kept paths have no say in the axes, which would otherwise jump at a click.
    plane = Plane(c, [trail[:1]] + ([] if lap is None else [lap]), course, log=p["log_axes"])
    if lap is not None:
        plane.curve("cycle", "", *xy(lap))
        from_bottom = lap[lap[:, LOG_P].argmin() : lap[:, LOG_P].argmax() + 1]
        plane.panel.name_curve("<b>the cycle</b>", *xy(from_bottom), MUTED)
    plane.kept([xy(other) for other in kept_trails])
    plane.path(*xy(trail))
    plane.point("start", p["N0"], p["P0"])
    culprit, ending = data.facts["culprit"], data.facts["ending"]
    if ending:
        plane.end(ending, *xy(course))
    if p.get("printed_exit"):
        printed = c.N_exit_printed, c.hiding_line(c.N_exit_printed)
        plane.point("exit as printed", *printed, MUTED, symbol="diamond", hollow=True)
    if until := data.facts.get("drawn_until"):
        plane.panel.note(f"drawn up to time {rounded(until)}", 1, 0, color=MUTED, backed=True)
    picture = plane.complete(run_axis(data.facts["duration"], p["t_end"]), course)
    picture.in_detail(courses.draw_runs, picture, data, culprit, ending)
    courses.add_tracks(picture, data)
    return picture


def draw_series(c: Community, p: Values, data: Data) -> Picture:
    alone = data.arrays.get("alone")
    picture = courses.over_time(
        courses.numbered(data), p["t_end"], log=p["log_axes"], share=c.mover is not None,
        wanted=() if alone is None else alone[:, LOG_N],
    )  # fmt: skip
    prey = picture.panels.get("both") or picture.panels["prey"]
    if alone is not None:
        t, N, fate = alone[:, TIME], densities(alone[:, LOG_N]), data.facts["alone"]
        prey.line(t, N, MUTED, name="prey with no sink", width=1.4, dash="dot")
        peak = N[:-1].argmax()
        name = f"with no sink,<br>{fate}" if fate else "prey with no sink"
        prey.name_curve(name, t[peak:], N[peak:], MUTED)
        if fate:
            prey.points(t[-1], np.clip(N[-1], *prey.y.range), MUTED, symbol="x", cliponaxis=False)
    if 0 < len(data.summary.get("peak_times", ())) <= 60:
        peaks = densities(data.summary["log10_peaks"])
        prey.points(data.summary["peak_times"], peaks, PREY, name="peak", size=8)
    courses.draw_runs(picture, data, data.facts["culprit"], data.facts["ending"])
    courses.add_tracks(picture, data)
    return picture
