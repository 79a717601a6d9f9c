"""What a model settles into from a given start: an equilibrium, a cycle, or neither.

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
from sinkevo.analysis.cycles import attracting_cycle
from sinkevo.numerics.arrays import Floats
from sinkevo.numerics.ode import Status

UNBOUNDED = 1e12  # A run that gets this far from 0 has escaped.

_RUNS = 8  # Each is twice as long as the last.
_STILL = 1e-7  # A variable is at rest if it moves by less than this share of its greatest size.
_CLOSURE = 1e-7  # As a share of the swing.
_LARGE = 1e3  # Below this, a variable that keeps growing may be a slow invader.
_LAPS = 100  # Tried after each run.
_MANY_LAPS = 40
_GENERATIONS = 2000  # In a map's first run.
_LONGEST_PERIOD = 64  # Of a map.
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


def attractor(flow: Flow, start: Floats, duration: float, runs: int = _RUNS) -> Attractor:
    """Of an ODE. `duration` should hold a few swings. Raises SolverError.

    A cycle is sought between runs of growing length. What has not settled by the last of them, or
    has swung many times when the flow runs out of steps, is irregular.
    """
    y, size = np.array(start, float), np.zeros(len(start))
    last: tuple[Floats, Floats] | None = None
    for run in range(runs):
        status, times, states = flow(y, duration * 2**run, None)
        if status == Status.EXHAUSTED and last and crossings(last[1]) > _MANY_LAPS:
            return _unsettled(*last)
        if status == Status.OUT_OF_BOUNDS:
            return Attractor("unbounded", times, states)
        if status != Status.TIME_UP:
            raise SolverError(
                f"The solver could not follow the equations beyond time {times[-1]:.3g}."
            )
        late = np.searchsorted(times, times[-1] / 2, "right") - 1
        y, size = states[-1], np.maximum(size, np.abs(states).max(axis=0))
        last = times, states = times[late:] - times[late], states[late:]
        if _at_rest(states, size):
            return Attractor("equilibrium", times[:1], states[-1:])
        cycle, y = _cycle_after(flow, states, size, duration * 2**run)
        if cycle:
            return cycle
    return _unsettled(times, states)


def map_attractor(
    iterate: Callable[[Floats, int], Floats], start: Floats, runs: int = _RUNS
) -> Attractor:
    """Of a map. `iterate(y, count)` gives y and its next `count` images as rows."""
    y, size = np.array(start, float), np.zeros(len(start))
    for run in range(runs):
        states = iterate(y, _GENERATIONS * 2**run)
        times = np.arange(len(states), dtype=float)
        if not (inside := (np.abs(states) < UNBOUNDED).all(axis=1)).all():
            return Attractor("unbounded", times[: inside.argmin()], states[: inside.argmin()])
        y, size = states[-1], np.maximum(size, np.abs(states).max(axis=0))
        states = states[len(states) // 2 :]
        close = (np.abs(states[-2 : -_LONGEST_PERIOD - 2 : -1] - y) <= _STILL * size).all(axis=1)
        for period in (np.flatnonzero(close) + 1).tolist():
            if _at_rest(states[-_GENERATIONS // 2 :][::-period], size):
                if period == 1:
                    return Attractor("equilibrium", times[:1], states[-1:])
                return Attractor("cycle", times[: period + 1], states[-period - 1 :])
    return _unsettled(times[: len(states)], states)


def crossings(states: Floats) -> int:
    """The most times that any one variable crosses the middle of its range."""
    above = states > (states.min(axis=0) + states.max(axis=0)) / 2
    return int(np.diff(above, axis=0).sum(axis=0).max())


def _at_rest(states: Floats, size: Floats) -> bool:
    """A variable that is rare but still multiplying is not at rest, however little it moves."""
    first, last = np.abs(states[[0, -1]])
    invading = (last > 1.01 * first) & (np.diff(np.abs(states), axis=0) > 0).all(axis=0)
    return bool((np.ptp(states, axis=0) <= _STILL * size).all() and not invading.any())


def _accumulates(times: Floats, states: Floats) -> bool:
    """Whether a large variable only ever grows, and no more slowly: a clock, or a running total."""
    sizes = np.abs(states)
    first, middle, last = sizes[[0, np.searchsorted(times, times[-1] / 2), -1]]
    rising = (np.diff(sizes, axis=0) >= 0).all(axis=0) & (last > 1.01 * first)
    return bool((rising & (last > _LARGE) & (last - middle > 0.9 * (middle - first))).any())


def _unsettled(times: Floats, states: Floats) -> Attractor:
    """If nothing turns back, it is creeping to rest or off to infinity, as its speed tells."""
    steps = np.diff(states, axis=0)
    if _accumulates(times, states):
        return Attractor("unbounded", times, states)
    if not ((steps >= 0).all(axis=0) | (steps <= 0).all(axis=0)).all():
        return Attractor("irregular", times, states)
    if (np.abs(states[-1]) > 1.1 * np.abs(states[0])).any():
        return Attractor("unbounded", times, states)
    return Attractor("equilibrium", times[:1], states[-1:])


def _cycle_after(
    flow: Flow, states: Floats, size: Floats, patience: float
) -> tuple[Attractor | None, Floats]:
    """The cycle that these states lead to, if one is found, and the state to go on from."""
    swing = np.ptp(states, axis=0)
    scale = np.where(swing > _STILL * size, np.maximum(swing, 1e-3 * size), 0.0)
    middle = states.min(axis=0) + swing / 2
    rises = ((states[:-1] < middle) & (states[1:] >= middle)).sum(axis=0) * (scale > 0)
    if rises.max() < 2:
        return None, states[-1]
    variable = int(np.argmax((rises >= 2) * swing / np.maximum(size, np.finfo(float).tiny)))
    section = Section(variable, middle[variable])

    def go_round(y: Floats) -> tuple[Status, Floats]:
        status, _, states = flow(y, patience, section)
        return status, states[-1]

    def reach(y: Floats) -> float:
        """No variable may change its sign."""
        return 0.5 * float(np.min(np.abs(y[scale > 0]) / scale[scale > 0], where=kept, initial=1))

    kept = (states.min(axis=0) * states.max(axis=0) > 0)[scale > 0]
    status, laps, y = attracting_cycle(go_round, states[-1], scale, _CLOSURE, reach, _LAPS)
    if status != Status.RETURNED:
        return None, y if status in (Status.TIME_UP, Status.EXHAUSTED) else states[-1]
    times, lap = np.zeros(1), y[None]
    for _ in range(laps):
        orbit = flow(lap[-1], patience, section)
        times = np.append(times, times[-1] + orbit.times[1:])
        lap = np.vstack([lap, orbit.states[1:]])
    # A spiral can shrink onto a point of the section. Or a rare variable may still be growing.
    growing = np.abs(lap[-1]) > 1.001 * np.abs(lap[0]) + _STILL * np.ptp(lap, axis=0)
    gain = np.abs(lap[-1]) - np.abs(lap[0])  # Or a large one may gain as much in every lap.
    growing |= gain > 0.5 * np.ptp(lap, axis=0) + 10 * _STILL * size
    if np.ptp(lap[:, variable]) < 0.5 * swing[variable] or growing.any():
        return None, lap[-1]
    return Attractor("cycle", times, lap), y
