"""Runs of a model, and what they settle into: an equilibrium, a cycle, or neither.

An ODE is handed over as a flow, `flow(y, duration, section)`, which follows it from y for that
long, or until it next rises through the section if there is one. `flow_of` makes one with SciPy.
A model with a faster integrator, or with switches, brings its own.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.integrate import solve_ivp

from sinkevo._errors import SolverError
from sinkevo.analysis.returns import Lap, limit
from sinkevo.numerics.arrays import Floats
from sinkevo.numerics.ode import Status

UNBOUNDED = 1e12  # A run that gets this far from 0 has escaped.

_STILL = 1e-9  # A variable that moves by less than this share of its greatest size does not swing.
_SAMPLES = 16  # In each step of SciPy's solver.


class Section(NamedTuple):
    variable: int
    level: float


class Orbit(NamedTuple):
    status: Status  # TIME_UP, RETURNED or OUT_OF_BOUNDS, unless the solver gave up.
    times: Floats  # From 0, close enough together for the extremes to be read off.
    states: Floats  # A row for each time. The last is exactly where the run stopped.


Flow = Callable[[Floats, float, Section | None], Orbit]


@dataclass(frozen=True, eq=False)
class Attractor:
    kind: str  # "equilibrium", "cycle", "irregular" or "unbounded".
    # One state at rest, one period with both its ends, or else the last stretch that was followed.
    times: Floats
    states: Floats

    @property
    def period(self) -> float | None:
        return float(self.times[-1]) if self.kind == "cycle" else None

    @property
    def low(self) -> Floats:
        return self.states.min(axis=0)

    @property
    def high(self) -> Floats:
        return self.states.max(axis=0)


def flow_of(rates: Callable[[Floats], Floats], tolerance: float = 1e-10) -> Flow:
    """The flow of y' = rates(y), by LSODA."""

    def flow(y: Floats, duration: float, section: Section | None = None) -> Orbit:
        def escape(t: float, y: Floats) -> float:
            return np.abs(y).max() - UNBOUNDED

        def rise(t: float, y: Floats) -> float:  # A start on the section is not a return to it.
            return y[section.variable] - section.level if section and t > 0 else 1.0

        for event in (escape, rise):
            vars(event).update(terminal=True, direction=1)
        run = solve_ivp(
            lambda t, y: rates(y), (0, duration), y, "LSODA", dense_output=True,
            events=(escape, rise), rtol=tolerance, atol=tolerance / 100,
        )  # fmt: skip
        if not run.success:
            return Orbit(Status.FAILED, run.t, run.y.T)
        stop = Status.OUT_OF_BOUNDS if run.t_events[0].size else Status.RETURNED
        steps = np.arange(run.t.size)
        times = np.interp(np.linspace(0, steps[-1], _SAMPLES * steps[-1] + 1), steps, run.t)
        return Orbit(stop if run.status else Status.TIME_UP, times, run.sol(times).T)

    return flow


def cycle_of(flow: Flow, start: Floats, duration: float) -> Attractor:
    """The simple cycle that a run of this `duration` is heading for. Raises SolverError."""
    orbit = flow(np.array(start, float), duration, None)
    sizes = np.abs(orbit.states).max(axis=0)
    if cut := section_of(orbit, sizes):

        def go_round(y: Floats) -> Lap:
            status, _, states = flow(y, cut[1], cut[0])
            return Lap(status, states[-1], sizes, states.min(axis=0), states.max(axis=0))

        found = limit(go_round, go_round(orbit.states[-1]).end, 1e-8)
        if found.fate == "closed":
            return Attractor("cycle", *flow(found.state, cut[1], cut[0])[1:])
    raise SolverError("The run leads to no simple cycle.")


def section_of(orbit: Orbit, sizes: Floats) -> tuple[Section, float] | None:
    """One that the later half of a run rises through, and a time within which it should again."""
    late = np.searchsorted(orbit.times, orbit.times[-1] / 2, "right") - 1
    times, states = orbit.times[late:], orbit.states[late:]
    swing = np.ptp(states, axis=0)
    middle = states.min(axis=0) + swing / 2
    rises = (states[:-1] < middle) & (states[1:] >= middle) & (swing > _STILL * sizes)
    if not (usable := rises.sum(axis=0) >= 2).any():
        return None
    variable = int(np.argmax(usable * swing / np.maximum(sizes, np.finfo(float).tiny)))
    longest = np.diff(times[1:][rises[:, variable]]).max()
    return Section(variable, middle[variable]), 6 * float(longest)


def crossings(states: Floats) -> int:
    """The most times that any one variable crosses the middle of its range."""
    above = states > (states.min(axis=0) + states.max(axis=0)) / 2
    return int(np.diff(above, axis=0).sum(axis=0).max())
