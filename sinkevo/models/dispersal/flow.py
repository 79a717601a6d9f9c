"""The community's dynamics, in coordinates that survive its crashes.

Prey can fall to 1e-650 and recover, so each morph is held as the logarithm of its density in the
source and as the ratio z = sink/source:

    (ln N1)' = g1 + m (z - 1)        z' = m (1 - z^2) + (g2 - g1) z

A state holds that pair for the prey, then for the predator, and then, if it has six entries, for
a rival: a second morph of the focal species.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numba import int64

from sinkevo.analysis.cycles import distance
from sinkevo.models.dispersal import lineages
from sinkevo.models.dispersal.equations import Community, growth_rates
from sinkevo.models.species import Species
from sinkevo.numerics import ode, stiff
from sinkevo.numerics.arrays import Floats
from sinkevo.numerics.jit import inlined, inner_kernel, kernel, loop_kernel
from sinkevo.numerics.ode import Clock, Solver, Status
from sinkevo.numerics.stepper import Rates, interpolate, locate

LN_PREY, LN_PREDATORS, LN_RIVAL = 0, 2, 4  # Each is followed by its ratio z.
LN_SOURCE = LN_PREY, LN_PREDATORS  # By species.
TIME, SOURCE_GROWTH, SINK_GROWTH, STATE = range(4)  # A path's columns, as `lineages` takes them.

_MOST_STEPS = 100_000
# Crashes, and the long waits after them, are stiff. Implicit steps pay once a variable changes at
# less than this share of the rate at which it would come back from a nudge.
_SETTLED = 0.01
_FIRST_ROWS, _MAX_ROWS = 16_000, 400_000  # Room for a path at the first try, and at all.
_FIRST_STEP = 0.05
_CROSSINGS, _ROWS = range(2)  # What a run counts.


class System(NamedTuple):
    community: Community
    species: int  # The value of the focal Species: numba is slow to take an enum in a tuple.
    rival_rate: float = 0.0


class Options(NamedTuple):
    """Where `integrate` stops, and what it records on the way."""

    tolerance: float
    laps: int = 1  # It has returned once the source's prey have risen through `level` so often.
    level: float = np.inf  # A logarithm.
    duration: float = np.inf
    radius: float = 0.0  # It rests once it is this near the equilibrium.
    resolution: float = 0.0  # If above 0, a path is recorded. See `lineages.pieces` for both.
    fastest: float = 0.0


@inner_kernel
def _growth(y: Floats, system: System) -> tuple[float, float, float, float]:
    N1, P1 = math.exp(y[LN_PREY]), math.exp(y[LN_PREDATORS])
    N2, P2 = N1 * y[LN_PREY + 1], P1 * y[LN_PREDATORS + 1]
    if y.size > LN_RIVAL:
        source = math.exp(y[LN_RIVAL])
        sink = source * y[LN_RIVAL + 1]
        if system.species == Species.PREY:
            N1, N2 = N1 + source, N2 + sink
        else:
            P1, P2 = P1 + source, P2 + sink
    return growth_rates(system.community, N1, N2, P1, P2)


@inner_kernel
def _morph_slopes(z: float, rate: float, source: float, sink: float) -> tuple[float, float]:
    if z < 0.0:  # No step may stray here, from where z would run off to minus infinity.
        return np.nan, np.nan
    return source + rate * (z - 1.0), rate * (1.0 - z * z) + (sink - source) * z


@inner_kernel
def slopes(y: Floats, system: System, out: Floats) -> None:
    """The community's dynamics, in logarithms and ratios (eq. 1)."""
    g1, g2, G1, G2 = _growth(y, system)
    out[0], out[1] = _morph_slopes(y[1], system.community.m, g1, g2)
    out[2], out[3] = _morph_slopes(y[3], system.community.mu, G1, G2)
    if y.size > LN_RIVAL:
        r1, r2 = (g1, g2) if system.species == Species.PREY else (G1, G2)
        out[4], out[5] = _morph_slopes(y[5], system.rival_rate, r1, r2)


@inner_kernel
def _height(y: Floats, section: tuple[int, float]) -> float:
    """The logarithm of all prey in the source, less that at the section."""
    species, level = section
    rival_prey = species == Species.PREY and y.size > LN_RIVAL
    return (np.logaddexp(y[LN_PREY], y[LN_RIVAL]) if rival_prey else y[LN_PREY]) - level


@kernel
def scale_of(y: Floats) -> Floats:
    """The units in which differences from this state are relative ones."""
    return np.array([y[i] if i % 2 else 1.0 for i in range(y.size)])


@inner_kernel
def _focal_growth(y: Floats, system: System) -> tuple[float, float]:
    g1, g2, G1, G2 = _growth(y, system)
    return (g1, g2) if system.species == Species.PREY else (G1, G2)


@inner_kernel
def record(path: Floats, row: int, t: float, y: Floats, system: System) -> None:
    path[row, TIME] = t
    path[row, SOURCE_GROWTH], path[row, SINK_GROWTH] = _focal_growth(y, system)
    for i in range(y.size):
        path[row, STATE + i] = y[i]


@inner_kernel
def _rates(y: Floats, args: Any, out: Floats) -> None:
    slopes(y, args[0], out)


@inlined
def _step(rhs: Rates, args: Any, solver: Solver, h: float) -> tuple[float, float]:
    (c, _, rival_rate), scratch, ln_sites = args
    if solver.k[0, LN_PREY] > 0.0:  # The long rise from a crash must not step over the outbreak.
        h = min(h, (1.0 + abs(ln_sites - solver.y[LN_PREY])) / solver.k[0, LN_PREY])
    # It holds the prey at K1 while the predators lag.
    crowding = c.b1 * math.exp(solver.y[LN_PREY] - ln_sites)
    fastest = crowding if abs(solver.k[0, LN_PREY]) < _SETTLED * crowding else 0.0
    for i in range(1, solver.y.size, 2):
        z, change = solver.y[i], solver.k[0, i]
        decay = ((c.m, c.mu, rival_rate)[i // 2] * (1.0 + z * z) - change) / z  # Minus dz'/dz.
        if abs(change) < _SETTLED * decay * z:
            fastest = max(fastest, decay)
    if stiff.is_needed(h, fastest):
        stiff.differentiate(rhs, args, solver, scratch)
    return stiff.either(rhs, args, solver, h, scratch, fastest)


@inner_kernel
def _watch(solver: Solver, t: float, h: float, args: Any, notes: Any) -> tuple[Status, float]:
    system = args[0]
    options, rest, scale, counts, path, between = notes
    y, y_new, section = solver.y, solver.y_new, (system.species, options.level)
    status, fraction = Status.RUNNING, 1.0
    rising = counts[_CROSSINGS] % 2 == 1  # A lap is a fall through the section, then a rise.
    if (_height(y_new, section) > 0.0) == rising and (_height(y, section) > 0.0) != rising:
        counts[_CROSSINGS] += 1
    if counts[_CROSSINGS] == 2 * options.laps:
        status = Status.RETURNED
        fraction = locate(_height, section, y, solver.k, h, 0.0, 1.0, y_new)
    elif options.radius > 0.0 and distance(y_new, rest, scale) < options.radius:
        status = Status.AT_REST

    if options.resolution > 0.0:
        rows, (r1, r2) = counts[_ROWS], _focal_growth(y_new, system)
        before = path[rows - 1, SOURCE_GROWTH] - path[rows - 1, SINK_GROWTH]
        pieces = lineages.pieces(fraction * h, before, r1 - r2, options.fastest, options.resolution)
        halves = 2 * int(pieces) if rows + 2.0 * pieces < len(path) else 0
        for half in range(1, halves + 1):
            interpolate(y, solver.k, h, fraction * half / halves, between)
            record(path, rows + half - 1, t + h * fraction * half / halves, between, system)
        counts[_ROWS] += halves
        status = status if halves else Status.EXHAUSTED
    return status, fraction


@loop_kernel
def _integrate(args: Any, notes: Any, solver: Solver, clock: Clock, t_end: float) -> Any:
    return ode.integrate(_rates, _step, _watch, args, notes, solver, clock, t_end)


@kernel
def integrate(
    system: System, start: Floats, rest: Floats, options: Options
) -> tuple[Status, int, Floats, Floats]:
    """Why the run stopped, its steps, its end and its path. `rest` is the equilibrium's state.

    The path's rows are the ends and middles of its pieces by turns, for Simpson's rule.
    """
    rates = (system.community.m, system.community.mu, system.rival_rate)
    for rows in (_FIRST_ROWS, _MAX_ROWS):
        solver = ode.solver(start.copy(), options.tolerance, options.tolerance)
        for i in range(1, start.size, 2):
            # A few migrants can seed the sink, so a small z must keep its relative accuracy.
            solver.atol[i] = options.tolerance * rates[i // 2] + 1e-300
        path = np.empty((rows if options.resolution > 0.0 else 1, STATE + start.size))
        record(path, int64(0), 0.0, start, system)
        counts, scratch = np.array([0, 1]), stiff.scratch(start.size)
        notes = (options, rest, scale_of(rest), counts, path, np.empty(start.size))
        clock = Clock(0.0, _FIRST_STEP, _MOST_STEPS)
        args = system, scratch, np.log(system.community.K1)
        status, clock = _integrate(args, notes, solver, clock, options.duration)
        if status != Status.EXHAUSTED or not clock.steps:  # Or else the path is full.
            break
    return status, _MOST_STEPS - clock.steps, solver.y, path[: counts[_ROWS]].copy()


@kernel
def state_of(N1: float, N2: float, P1: float, P2: float) -> Floats:
    """From densities. A species that is absent has the logarithm minus infinity."""
    y = np.empty(4)
    y[0], y[1] = np.log(N1), N2 / N1 if N1 > 0.0 else 0.0
    y[2], y[3] = np.log(P1), P2 / P1 if P1 > 0.0 else 0.0
    return y


def rival_log_odds(path: Floats, species: Species) -> Floats:
    """ln(rival/resident) of the focal species along a path, counting both habitats."""
    rival, resident = (
        path[:, STATE + i] + np.log1p(path[:, STATE + i + 1])
        for i in (LN_RIVAL, LN_SOURCE[species])
    )
    return rival - resident
