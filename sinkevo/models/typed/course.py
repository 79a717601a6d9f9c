"""What can be read off the rows of a run: whether it holds still, drifts or collapses, and how long
it takes to show that."""

import numpy as np

from sinkevo._errors import SolverError
from sinkevo.analysis.attractors import Orbit, crossings
from sinkevo.models.typed.graph import Op
from sinkevo.models.typed.system import System
from sinkevo.numerics.arrays import Floats

_STILL = 1e-12
_PARTS = 8  # Of a run's last stretch. It is drifting if each swings wider, or less, than the last.
_DECADES = np.array([1e-8, 1e-4, 1])  # Shares of a very long run's time, at which it is compared.


def later_half(orbit: Orbit) -> Orbit:
    late = np.searchsorted(orbit.times, orbit.times[-1] / 2, "right") - 1
    return Orbit(orbit.status, orbit.times[late:], orbit.states[late:])


def is_still(orbit: Orbit, peaks: Floats, gone: float) -> bool:
    """A variable that is rare but still multiplying is not, however little it moves."""
    sizes = np.abs(orbit.states)
    top = sizes.max(axis=0)
    dead = (top < gone * peaks) & (sizes[-1] <= sizes[0])
    return len(sizes) > 1 and bool((dead | (np.ptp(orbit.states, axis=0) <= _STILL * top)).all())


def far_end(past: Orbit, peaks: Floats) -> Floats | None:
    """Where a run of many decades ends; None if it gains as much in each. Raises SolverError."""
    begun = past.times > 0
    logs, at = np.log(past.times[begun]), np.log(_DECADES * past.times[-1])
    early, middle, last = np.array([np.interp(at, logs, y) for y in past.states[begun].T]).T
    first, second = np.abs(middle) - np.abs(early), np.abs(last) - np.abs(middle)
    change = np.abs(last - middle)
    if ((change > 1e-6 * peaks) & (first > 0) & (second > 0.995 * first)).any():
        return None
    # If each stretch adds a share of what the last did, this much is still to come.
    ahead = change * np.minimum(1, 2 * change / np.maximum(np.abs(middle - early), 1e-300))
    if (ahead > 1e-6 * peaks).any():
        raise SolverError("The numbers are still slowly changing after a very long run.")
    return np.where(np.abs(last) < np.maximum(0.5 * np.abs(middle), 1e-12 * peaks), 0.0, last)


def accumulates(orbit: Orbit, system: System) -> bool:
    """Whether a running total or an angle gains steadily. Nothing can hold such a variable back,
    since no equation feels it, except through a sine or cosine."""
    graph, model = system.model.graph, system.model
    felt = {*model.equations, *([] if model.switch is None else [model.switch])}
    for step in reversed(graph.needed(list(felt))):
        if step in felt and graph.steps[step].op not in (Op.SIN, Op.COS):
            felt.update(graph.steps[step].inputs)
    variables = {graph.steps[i].value for i in felt if graph.steps[i].op in (Op.SHARED, Op.OWN)}
    at = np.linspace(orbit.times[0], orbit.times[-1], 5)
    for variable, values in zip(system.owners, orbit.states.T, strict=True):
        gains = np.diff(np.interp(at, orbit.times, values))
        if variable not in variables and gains[0] and (gains / gains[0] > 0.8).all():
            return abs(gains.sum()) > 0.8 * np.ptp(values)
    return False


def refuse_drift(orbit: Orbit, held: Floats) -> None:
    """Swings that keep shrinking, growing or shifting have not settled, and so are not irregular.

    `held` are the states with logarithms, in which a rare variable's slow rise shows.
    """
    parts = np.array_split(orbit.states, _PARTS)
    changes = np.diff([np.ptp(part, axis=0) for part in parts], axis=0)
    swing, living = (
        np.ptp(orbit.states, axis=0),
        np.ptp(orbit.states, axis=0) > 1e-12 * np.abs(orbit.states).max(),
    )
    for way, word in ((-1, "shrinking"), (1, "growing")):
        if (living & (way * changes > 1e-3 * swing).all(axis=0)).any():
            raise SolverError(
                f"The swings are still slowly {word} at the end of a very long run, as they do "
                "close to a bifurcation."
            )
    lows, highs = np.array(
        [(part.min(0), part.max(0)) for part in np.array_split(held, _PARTS)]
    ).swapaxes(0, 1)
    for way, counted in ((1, True), (-1, living)):
        onward = (way * np.diff([lows, highs], axis=1) > 0.01 * (highs - lows)[1:]).all(axis=(0, 1))
        if (onward & counted).any():
            raise SolverError("The numbers are still slowly changing after a very long run.")


def collapse(past: Orbit) -> tuple[int, float] | None:
    """For a run that escapes: the variable that does so by falling through 0, and when it did."""
    y, variable = past.states, int(np.abs(past.states[-1]).argmax())
    below = y[:, variable] < 0
    if y[0, variable] <= 0 or not below[-1] or np.diff(below).sum() != 1:
        return None
    around = slice(below.argmax() - 1, below.argmax() + 1)
    return variable, float(np.interp(0, -y[around, variable], past.times[around]))


def pace(past: Orbit, settled: float, lead: int) -> float:
    """The time by which the run has neared its end, swung many times or grown a hundredfold."""
    _, times, states = past
    sizes, last = np.abs(states).max(axis=1), int(np.searchsorted(times, settled, "right"))
    end = last + lead
    while end < len(times) and crossings(states[(last + end) // 2 : end]) < 3:
        end *= 2
    times, states, sizes = times[:end], states[:end], sizes[:end]
    if sizes[-1] > 1e9 * (before := sizes[:last].max() or 1):
        return max(float(times[np.argmax(sizes > 100 * before)]), 1.2 * min(settled, times[-1]))
    gaps = np.abs(states - states[-1])
    moving = (gaps > 0.01 * np.ptp(states, axis=0) + 1e-9 * np.abs(states[-1])).any(axis=1)
    shown = times[np.flatnonzero(moving)[-1] + 1] if moving.any() else 7.0
    return float(min(1.5 * max(shown, settled), max(times[-1], 1.5 * settled)) or 10.0)
