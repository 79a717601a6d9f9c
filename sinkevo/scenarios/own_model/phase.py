"""The view "phase": one run of a typed model, its equilibria, and where it ends up."""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from sinkevo._errors import SolverError
from sinkevo.analysis.attractors import Orbit
from sinkevo.analysis.equilibria import Equilibrium
from sinkevo.analysis.manifolds import manifold_starts
from sinkevo.declaration import MODEL, Data, Values, Work
from sinkevo.models.typed import window
from sinkevo.models.typed.equations import read
from sinkevo.models.typed.field import Field
from sinkevo.models.typed.outcome import outcome
from sinkevo.models.typed.system import EFFORT, Run, System
from sinkevo.models.typed.tokens import ModelError
from sinkevo.numerics.arrays import Floats
from sinkevo.numerics.ode import Status
from sinkevo.numerics.thinning import envelope
from sinkevo.plots.panel import round_step
from sinkevo.scenarios.own_model.parameters import suited
from sinkevo.views.portrait import starts_of

_LAP_SAMPLES = 16  # In each step, so that a cycle's extremes can be read off.
_DRAWN_STEPS = 150  # At least.
_LEAST = 1e-299  # A run records nothing smaller, though it follows it.
_BUCKETS = 1200
_MOST_GENERATIONS = 5000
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
    _check_start(system, start)
    end = work.piece(_end, system)
    t_end = p["t_end"] or end.facts["t_end"]
    scene = work.piece(_scene, system, t_end, end.facts["low"], end.facts["high"])
    arrays = {**scene.arrays, **end.arrays}
    for number, clicked in enumerate(starts_of(p)):
        state = start.copy()
        state[axes(p)] = clicked[: len(axes(p))]
        arrays[f"kept{number}"] = work.piece(_kept, system, state, t_end).arrays["rows"]
    summary = {"variables": [one.name for one in system.model.variables]}
    facts = {**end.facts, **scene.facts, "t_end": t_end}
    return Data({**summary, **scene.summary, **end.summary}, arrays, facts)


def _check_start(system: System, start: Floats) -> None:
    rates = Field(system)(start[:, None])[:, 0]
    for variable, rate in zip(system.model.variables, rates, strict=True):
        if not math.isfinite(rate):
            raise ModelError(
                variable.place,
                "This equation has no value at the start, with these parameters. Look for a "
                "division by zero, or the logarithm or root of a negative number.",
            )


def _end(system: System) -> Data:
    """The attractor, and a length of run that shows the way to it."""
    summary: dict[str, Any] = dict.fromkeys(("attractor", "period", "low", "high"))
    start = system.start()
    try:
        found = outcome(system)
    except SolverError as error:
        times = _path(system, start, 1e6, most=1500).times
        t_end = 100 if system.model.discrete else _round(max(times[-1], 1e-6))
        return Data(
            summary, facts={"fault": str(error), "t_end": t_end, "low": start, "high": start}
        )
    attractor, arrays, t_end = found.attractor, {}, found.pace
    summary |= {"attractor": attractor.kind, "period": attractor.period}
    low, high = attractor.low, attractor.high
    if attractor.period:
        lap = found.lap(_LAP_SAMPLES, attractor.period)
        low, high = (
            np.minimum(low, lap.states.min(axis=0)),
            np.maximum(high, lap.states.max(axis=0)),
        )
        arrays["cycle"] = _rows(lap)
        t_end = max(t_end, min(8 * attractor.period, 4 * t_end), 3 * attractor.period)
    elif attractor.kind == "irregular":
        t_end *= 2 if system.model.discrete else 5
    if attractor.kind == "unbounded":
        low = high = start
        if system.model.discrete:
            t_end = min(t_end, _generations_to_escape(system, start))
    else:
        summary |= {"low": np.where(np.abs(low) < _LEAST, 0.0, low), "high": high}
    return Data(summary, arrays, {"fault": "", "t_end": _round(t_end), "low": low, "high": high})


def _generations_to_escape(system: System, start: Floats) -> float:
    sizes = np.abs(_path(system, start, _MOST_GENERATIONS).states).max(axis=1)
    return float(np.argmax(sizes > 30 * (sizes[0] or 1))) or math.inf


def _round(duration: float) -> float:
    step = round_step(max(duration, 1e-6) / 5)
    return float(f"{max(math.ceil(duration / step), 1) * step:.6g}")


def _path(
    system: System, start: Floats, t_end: float, *, backwards: bool = False, most: float = math.inf
) -> Orbit:
    run = Run(system, effort=EFFORT / 3, tolerance=1e-7, backwards=backwards)
    if system.model.discrete:
        return run.generations(start, min(math.ceil(t_end), _MOST_GENERATIONS))
    return run.follow(start, t_end, samples=3, longest=t_end / _DRAWN_STEPS, most=most)


def _rows(orbit: Orbit) -> Floats:
    """(time, variables), thinned for drawing."""
    return envelope(np.column_stack([orbit.times, np.clip(orbit.states, -1e30, 1e30)]), _BUCKETS)


def _kept(system: System, start: Floats, t_end: float) -> Data:
    return Data(arrays={"rows": _rows(_path(system, start, t_end))})


def _scene(system: System, t_end: float, end_low: list[float], end_high: list[float]) -> Data:
    """The run, the window, the equilibria in it, and the manifolds of the saddles."""
    model, path = system.model, _path(system, system.start(), t_end)
    sizes = np.abs(path.states).max(axis=1)
    escaped = path.status == Status.OUT_OF_BOUNDS
    shown = path.states[sizes <= 1e3 * (sizes[0] or 1)] if escaped else path.states
    seen = np.vstack([shown, end_low, end_high])
    positive = window.densities(system, seen)
    wide = window.search(system, seen, positive)
    found, continuum = ([], False) if model.forced else Field(system).equilibria(*wide)
    if len(found) > _MOST_FAR:  # Perhaps they go on for ever, as a pendulum's do.
        low, high = window.fitted(system, seen, positive)
        found = [one for one in found if ((low <= one.state) & (one.state <= high)).all()]
    low, high = window.fitted(system, np.vstack([seen, *(one.state for one in found)]), positive)
    arrays = {"run": _rows(path), "low": low, "high": high}
    if len(model.variables) == 2 and not model.discrete and model.switch is None:
        saddles = [one for one in found if one.kind == "saddle"][:_MOST_SADDLES]
        arrays |= _manifolds(system, saddles, low, high)
    summary = {
        "equilibria": [one.state for one in found],
        "equilibrium_class": [one.kind for one in found],
    }
    cut = float(path.times[-1]) if path.times[-1] < t_end and not escaped else None
    return Data(summary, arrays, {"continuum": continuum, "cut": cut})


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
