"""The view "phase": one run of a typed model, its equilibria, and where it ends up."""

import math
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from sinkevo._errors import SolverError
from sinkevo.analysis.attractors import Orbit
from sinkevo.analysis.equilibria import Equilibrium, Window
from sinkevo.analysis.manifolds import manifold_starts
from sinkevo.declaration import MODEL, Data, Values, Work
from sinkevo.models.typed import course, window
from sinkevo.models.typed.equations import read
from sinkevo.models.typed.field import Field
from sinkevo.models.typed.outcome import outcome
from sinkevo.models.typed.runs import kind_of, run_of
from sinkevo.models.typed.schedule import schedule
from sinkevo.models.typed.system import EFFORT, System
from sinkevo.models.typed.tokens import ModelError
from sinkevo.models.typed.vicinity import Vicinity
from sinkevo.numerics.arrays import Floats
from sinkevo.numerics.ode import Status
from sinkevo.numerics.thinning import envelope
from sinkevo.plots.panel import round_step
from sinkevo.scenarios.own_model import other_starts
from sinkevo.scenarios.own_model.parameters import suited
from sinkevo.views.portrait import starts_of

FIRST_ROWS = 400  # Of a run are never thinned, so that a map's generations follow one another.

_DRAWN_STEPS = 150  # At least.
_LEAST = 1e-299  # A run records nothing smaller, though it follows it.
_BUCKETS = 1200
_GENERATIONS = 50  # In which a map shows what it does, unless it is slow.
_MOST_SADDLES = 6
_MOST_FAR = 16  # With more equilibria than this, the window does not grow to hold them.


def idle(p: Values) -> list[str]:
    return ["x_axis", "y_axis"] * (len(read(p[MODEL]).variables) < 2)


def axes(p: Values) -> list[int]:
    """The variables across and up; one alone if there are not two to draw."""
    names = [one.name for one in read(p[MODEL]).variables]
    return list(dict.fromkeys(names.index(p.get(axis, names[0])) for axis in ("x_axis", "y_axis")))


def compute(p: Values, work: Work) -> Data:
    system = suited(p, "phase")
    start = system.start()
    check_start(system, start)
    end = work.piece(_end, system)
    system, t_end = replace(system, shaken=end.facts["shaken"]), p["t_end"] or end.facts["t_end"]
    scene = work.piece(_scene, system, t_end, end.facts["low"], end.facts["high"])
    arrays = {**scene.arrays, **end.arrays}
    for number, clicked in enumerate(starts_of(p)):
        state = start.copy()
        state[axes(p)] = clicked[: len(axes(p))]
        arrays[f"kept{number}"] = work.piece(_kept, system, state, t_end).arrays["rows"]
    summary = {"variables": [one.name for one in system.model.variables]}
    summary |= {**scene.summary, **end.summary}
    if (others := other_starts.attractors(work, system, summary, scene.arrays)) is not None:
        summary["other_attractors"] = others
    return Data(summary, arrays, {**end.facts, **scene.facts, "t_end": t_end})


def check_start(system: System, start: Floats) -> None:
    rates = Field(system, time=0.0)(start[:, None])[:, 0]
    for variable, rate in zip(system.model.variables, rates, strict=True):
        if not math.isfinite(rate):
            raise ModelError(
                variable.place,
                "This equation has no value at the start, with these parameters. Look for a "
                "division by zero, or the logarithm or root of a negative number.",
            )


def _end(system: System) -> Data:
    """The attractor, and a length of run that shows the way to it."""
    summary: dict[str, Any] = dict.fromkeys(("attractor", "period", "low", "high", "lyapunov"))
    start, kind, settled = system.start(), kind_of(system.model), schedule(system).settled
    facts = {"fault": "", "low": start, "high": start, "shaken": False, "collapse": None}
    try:
        found = outcome(system)
    except SolverError as error:
        t_end = _path(system, start, 1e6, most=100 if kind.beat else 1500).times[-1]
        return Data(summary, facts=facts | {"fault": str(error), "t_end": _round(t_end)})
    attractor, arrays = found.attractor, {}
    t_end = course.pace(found.past, settled, _GENERATIONS if kind.beat else kind.lead)
    summary |= {"attractor": attractor.kind, "period": attractor.period, "lyapunov": found.lyapunov}
    facts |= {"manner": found.manner, "shaken": found.run.system.shaken}
    if period := attractor.period:
        arrays["cycle"] = _rows(attractor.times, attractor.states)
        t_end = max(t_end, settled + max(min(8 * period, 4 * t_end), 3 * period))
    elif attractor.kind == "irregular":
        t_end = settled + (t_end - settled) * (2 if kind.beat else 5)
    if attractor.kind != "unbounded":
        low, high = attractor.low, attractor.high
        summary |= {"low": np.where(np.abs(low) < _LEAST, 0.0, low), "high": high}
        facts |= {"low": low, "high": high}
        t_end = max(t_end, _GENERATIONS * (kind.beat or 0))
    elif collapse := course.collapse(found.past):
        facts["collapse"], t_end = collapse, 1.05 * collapse[1]
    return Data(summary, arrays, facts | {"t_end": _round(min(t_end, 1e15))})


def _round(duration: float) -> float:
    step = round_step(max(duration, 1e-6) / 5)
    return float(f"{max(math.ceil(duration / step), 1) * step:.6g}")


def _path(
    system: System, start: Floats, t_end: float, *, backwards: bool = False, most: float = math.inf
) -> Orbit:
    run = run_of(system, effort=EFFORT / 3, tolerance=1e-7, backwards=backwards)
    return run.follow(start, t_end, samples=3, longest=t_end / _DRAWN_STEPS, most=most)


def _rows(times: Floats, states: Floats) -> Floats:
    """(time, variables), thinned for drawing."""
    rows = np.column_stack([times, np.clip(states, -1e30, 1e30)])
    return np.vstack([rows[:FIRST_ROWS], envelope(rows[FIRST_ROWS:], _BUCKETS)])


def _kept(system: System, start: Floats, t_end: float) -> Data:
    return Data(arrays={"rows": _rows(*_path(system, start, t_end)[1:])})


def _scene(system: System, t_end: float, end_low: list[float], end_high: list[float]) -> Data:
    """The run, the window, the equilibria in it, and the manifolds of the saddles."""
    model, path = system.model, _path(system, system.start(), t_end)
    sizes = np.abs(path.states).max(axis=1)
    escaped = path.status == Status.OUT_OF_BOUNDS
    shown = path.states[sizes <= 1e3 * (sizes[0] or 1)] if escaped else path.states
    if escaped and course.collapse(path):
        shown = shown[np.abs(shown).max(axis=1) <= sizes[0]]
    seen = np.vstack([shown, end_low, end_high])
    positive = window.densities(system, seen)
    field, (near, far) = Field(system), window.search(system, seen, positive)
    found, continuum = ([], False) if model.forced else field.equilibria(near, far)
    if len(found) > _MOST_FAR:  # Perhaps they go on for ever, as a pendulum's do.
        found = _within(field.equilibria(near)[0], window.fitted(system, seen, positive))
    # One variable's picture is of its equilibria. That of several is of the run, and stays on it.
    drawn = found if len(model.variables) == 1 else _within(found, near)
    low, high = window.fitted(system, np.vstack([seen, *(one.state for one in drawn)]), positive)
    arrays = {"run": _rows(*path[1:]), "low": low, "high": high}
    if len(model.variables) == 2 and not kind_of(model).beat and model.switch is None:
        saddles = [one for one in drawn if one.kind == "saddle"][:_MOST_SADDLES]
        arrays |= _manifolds(system, saddles, low, high)
    summary = {
        "equilibria": [one.state for one in found],
        "equilibrium_class": [Vicinity.of(field, one, high - low).kind() for one in found],
    }
    cut = float(path.times[-1]) if path.times[-1] < t_end and not escaped else None
    return Data(summary, arrays, {"continuum": continuum, "cut": cut})


def _within(found: list[Equilibrium], bounds: Window) -> list[Equilibrium]:
    return [one for one in found if ((bounds[0] <= one.state) & (one.state <= bounds[1])).all()]


def _manifolds(
    system: System, saddles: list[Equilibrium], low: Floats, high: Floats
) -> dict[str, Floats]:
    """Each kind as one curve, broken by NaN, up to where it first leaves the window."""
    curves: dict[bool, list[Floats]] = {True: [np.zeros((0, 2))], False: [np.zeros((0, 2))]}
    for saddle in saddles:
        for start, stable in manifold_starts(saddle, low, high):
            duration = 30 / abs(saddle.exponents[int(stable)].real)
            states = _path(system, start, duration, backwards=stable, most=600).states
            outside = (np.abs((states - low) / (high - low) - 0.5) > 0.55).any(axis=1)
            curves[stable] += [states[: outside.argmax() or None], np.full((1, 2), np.nan)]
    return {"stable": np.vstack(curves[True]), "unstable": np.vstack(curves[False])}


def table(p: Values, data: Data) -> dict[str, ArrayLike]:
    times, *columns = data.arrays["run"].T
    return {"time (t)": times} | dict(zip(data.summary["variables"], columns, strict=True))
