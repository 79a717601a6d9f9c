"""The solver of a run. It is pasted into a model's kernel, as `ode` is.

So are all its parts: were one compiled apart too, with its sums in another order, a process that
had just compiled it would differ in the last digits from one that loaded it.

Mutation is slow beside the rest, so the two take turns (Strang splitting): each leg of growth and
dispersal is followed through `proxies`, with half its mutations before it and half after.
"""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sinkevo.models.dispersal.mutation_selection import proxies
from sinkevo.models.dispersal.mutation_selection.diffusion import mutate
from sinkevo.models.dispersal.mutation_selection.proxies import BLOCK, LINEAGES
from sinkevo.models.dispersal.mutation_selection.states import (
    OBSERVED,
    PREY_SOURCE,
    TOTALS,
    Layout,
    N,
    P,
    Record,
)
from sinkevo.numerics import ode, stepper
from sinkevo.numerics.arrays import Floats
from sinkevo.numerics.jit import inlined
from sinkevo.numerics.ode import Clock, Solver, Status

Four = tuple[float, float, float, float]  # For the prey in source and sink, then the predators.
Births = Callable[[Any, float, float], Four]  # Per head, from the model and the prey's densities.

# The solver's vector holds ln N, ln P, the integrals of what is observed, each species' shares in
# source and sink, and a block of lineages for each that evolves.
_SHARES = TOTALS + OBSERVED
_BLOCKS = _SHARES + 4
_LONGEST_LEG = 6.4
# Taking turns with mutation errs by about its rate times (leg / this) ** 3 in each leg.
_SPLITTING_TIME = 22.0
_RARE = 1e-4  # Frequencies below this are held to an absolute tolerance.
_STEEPEST_FALL = 200.0  # Of ln N or ln P in a leg. Lineages are relative to them, and must fit.
# A Chebyshev step times the fastest rate. Even phenotypes too rare for the error estimate then
# gain or lose to within 1%.
_WIDEST_STEP = 0.3


class Leg(NamedTuple):
    """What the solver needs to know besides its vector. Pairs are (prey, predator)."""

    model: Any  # Its constants.
    fastest: tuple[float, float]  # The highest rate of dispersal.
    blocks: tuple[int, int]  # Where each begins in the vector; 0 if the species does not evolve.
    rates: Floats  # Of the lineages.
    weights: Floats  # [species, lineage]
    left: Floats  # Holds the time left.


class _Grid(NamedTuple):
    """The phenotypes, which wait outside the solver during a leg."""

    frequencies: tuple[Floats, Floats]  # [habitat, phenotype]: parts of the state.
    diffusion: tuple[float, float]
    floor: float
    basis: Floats  # See `proxies`, as for the rest.
    alive: NDArray[np.intp]
    scratch: Floats


class Course(NamedTuple):
    """All that `follow` needs, since it makes no array itself."""

    grid: _Grid
    leg: Leg
    solver: Solver
    area: Floats  # Room for the integral of the solver's vector over a leg.
    state: Floats
    times: Floats
    longest: float  # Of a leg.
    steps: int  # The most that may be taken.
    record: Record


def longest_leg(fastest: float, mutation: float, tolerance: float) -> float:
    """If a phenotype loses at most `mutation` to each neighbour, per head and unit of time."""
    splitting = _SPLITTING_TIME * (tolerance / max(mutation, 1e-30)) ** (1 / 3)
    return min(_LONGEST_LEG, proxies.REACH / fastest, splitting)


def course(
    model: Any, layout: Layout, state: Floats, times: Floats,
    *, longest: float, floor: float, tolerance: float, steps: int, parts: int,
) -> Course:  # fmt: skip
    """From `state` at the first of `times`. Phenotypes rarer than `floor` will die out.

    The record's trace has so many `parts`.
    """
    (prey, predator), state = layout, np.array(state)
    n, p = prey.rates.size, predator.rates.size
    rates, basis = proxies.for_grid((prey if n > 1 else predator).rates[-1], max(n, p))
    frequencies = layout.frequencies(state, N), layout.frequencies(state, P)
    diffusion, scratch = (prey.diffusion, predator.diffusion), np.empty((2, max(n, p)))
    grid = _Grid(frequencies, diffusion, floor, basis, np.empty(2, np.intp), scratch)
    fastest = prey.rates[-1], predator.rates[-1]
    blocks = _BLOCKS * (n > 1), (_BLOCKS + BLOCK * (n > 1)) * (p > 1)
    leg = Leg(model, fastest, blocks, rates, np.empty((2, LINEAGES)), np.empty(1))

    y = np.zeros(max(blocks) + BLOCK)
    y[:TOTALS], y[_SHARES:_BLOCKS] = state[:TOTALS], np.ravel([f.sum(axis=1) for f in frequencies])
    # The error is judged on the totals, their shares in each habitat, and the sedentary lineages.
    atol = np.full(max(blocks) + 1, np.inf)
    atol[:TOTALS], atol[_SHARES:_BLOCKS] = tolerance / math.sqrt(y.size), tolerance * _RARE
    solver = ode.solver(y, tolerance, np.inf)._replace(atol=atol)
    record = Record.blank(times.size - 1, state.size, parts)
    return Course(grid, leg, solver, np.empty(y.size), state, times, longest, steps, record)


@inlined
def densities(y: Floats) -> Four:
    prey, predators = math.exp(y[N]), math.exp(y[P])
    n1, n2, p1, p2 = _shares(y)
    return prey * n1, prey * n2, predators * p1, predators * p2


@inlined
def _shares(y: Floats) -> Four:
    return y[_SHARES], y[_SHARES + 1], y[_SHARES + 2], y[_SHARES + 3]


@inlined
def slopes(y: Floats, leg: Leg, densities: Four, growth: Four, out: Floats) -> None:
    """Of the solver's vector, with each species' frequencies relative to its total."""
    (N1, N2, P1, P2), (g1, g2, G1, G2), (n1, n2, p1, p2) = densities, growth, _shares(y)
    # How much faster each species grows in the source than as a whole.
    r1, R1 = n2 / (n1 + n2) * (g1 - g2), p2 / (p1 + p2) * (G1 - G2)
    g, G = g1 - r1, G1 - R1
    for i, slope in enumerate((g, G, N1 + N2, P1 + P2, g1, g2, G1, G2)):
        out[i] = slope
    _species_slopes(y, leg, N, r1, g2 - g, out)
    _species_slopes(y, leg, P, R1, G2 - G, out)


@inlined
def _species_slopes(y: Floats, leg: Leg, i: int, r1: float, r2: float, out: Floats) -> None:
    source, sink = _SHARES + 2 * i, _SHARES + 2 * i + 1
    if leg.blocks[i]:
        inflow = proxies.slopes(y, leg.blocks[i], leg.rates, leg.weights[i], r1, r2, out)
    else:
        inflow = leg.fastest[i] * (y[sink] - y[source])
    out[source], out[sink] = r1 * y[source] + inflow, r2 * y[sink] - inflow


@inlined
def _stable_step(rhs: stepper.Rates, leg: Leg, solver: Solver, h: float) -> tuple[float, float]:
    """Short enough for all phenotypes, even those too rare for the error estimate to notice."""
    y, y_new, k, rtol, atol = solver
    decay = 0.0
    for i, fastest in enumerate(leg.fastest):
        if fastest > 0.0:
            source = TOTALS + PREY_SOURCE + 2 * i
            decay = max(decay, abs(k[0, source] - k[0, source + 1]) + 2.0 * fastest)
    tableau, h = stepper.stable_choice(h, decay, _WIDEST_STEP / leg.rates[-1])
    steps = math.ceil(leg.left[0] / h - 1e-6)  # Even ones leave no sliver at the end of the leg.
    h = leg.left[0] / steps if steps > 1 else h
    return stepper.attempt(rhs, leg, y, y_new, k, h, rtol, atol, tableau)


@inlined
def _trace(solver: Solver, h: float, row: Floats) -> None:
    y, y_new, k = solver.y, solver.y_new, solver.k
    row[0] += h
    for i in range(OBSERVED):
        row[1 + i] += y_new[i] - y[i] if i <= P else k[-1, TOTALS + i] - k[0, TOTALS + i]
        row[1 + OBSERVED + i] += y_new[TOTALS + i] - y[TOTALS + i]


@inlined
def _watch(solver: Solver, t: float, h: float, leg: Leg, notes: Any) -> tuple[Status, float]:
    """Add a step to the integral of the vector and to the extremes; end the leg if it is steep."""
    area, least, most, lowest, trace, times = notes
    y, y_new = solver.y, solver.y_new
    leg.left[0] -= h
    for i in range(y.size):
        area[i] += 0.5 * h * (y[i] + y_new[i])
    for i in range(OBSERVED):
        before = y[i] if i <= P else solver.k[0, TOTALS + i]
        after = y_new[i] if i <= P else before
        least[i], most[i] = min(least[i], before, after), max(most[i], before, after)
    if len(trace):
        part = int(len(trace) * (t - times[0]) / (times[-1] - times[0]))
        _trace(solver, h, trace[min(part, len(trace) - 1)])
    fallen = y_new[N] < lowest[N] or y_new[P] < lowest[P]
    return Status.OUT_OF_BOUNDS if fallen else Status.RUNNING, 1.0


@inlined
def _mutate(grid: _Grid, leg: Leg, births: Four, time: float) -> None:
    """Mutation for so long, at these birth rates."""
    for i, block in enumerate(leg.blocks):
        if block:
            share = grid.diffusion[i] * time
            shares = share * births[2 * i], share * births[2 * i + 1]
            grid.alive[i] = mutate(grid.frequencies[i], shares, grid.floor, grid.scratch[0])


@inlined
def _begin(grid: _Grid, leg: Leg, solver: Solver) -> None:
    y = solver.y
    y[TOTALS:_SHARES] = 0.0
    for i, block in enumerate(leg.blocks):
        if block:
            y[_SHARES + 2 * i], y[_SHARES + 2 * i + 1] = proxies.begin(
                grid.basis, grid.frequencies[i], grid.alive[i], y[block:], leg.weights[i]
            )
            solver.atol[block] = solver.rtol * _RARE / grid.frequencies[i][0, 0]


@inlined
def _finish(grid: _Grid, leg: Leg, y: Floats, area: Floats, integrals: Floats) -> None:
    for i in range(OBSERVED):
        integrals[i] += y[TOTALS + i]
    for i, block in enumerate(leg.blocks):
        frequencies = grid.frequencies[i]
        own = integrals[OBSERVED + i * grid.frequencies[N].shape[1] :]
        if block:
            proxies.finish(
                grid.basis, frequencies, grid.alive[i], y[block:], area[block:], own, grid.scratch
            )
        else:
            for habitat in range(2):
                frequencies[habitat, 0] = y[_SHARES + 2 * i + habitat]
                own[0] += area[_SHARES + 2 * i + habitat]


@inlined
def follow(rhs: stepper.Rates, births: Births, course: Course) -> bool:
    """Fill in the course's record. Returns whether its steps were enough.

    `rhs` hands the model's per-capita growth at the `densities` on to `slopes`.
    """
    grid, leg, solver, area, state, times, longest, steps, record = course
    y, clock = solver.y, Clock(times[0], 0.01, steps)
    for span, until in enumerate(times[1:]):
        began = clock.t
        while True:
            legs = max(math.ceil((until - clock.t) / longest - 1e-6), 1)
            leg.left[0] = (until - clock.t) / legs
            # The mutations of half the last leg and half the next.
            N1, N2, _, _ = densities(y)
            _mutate(grid, leg, births(leg.model, N1, N2), 0.5 * (clock.t - began + leg.left[0]))
            if clock.t >= until:
                break
            _begin(grid, leg, solver)
            area[:], lowest = 0.0, (y[N] - _STEEPEST_FALL, y[P] - _STEEPEST_FALL)
            notes = area, record.least[span], record.most[span], lowest, record.trace, times
            began, end = clock.t, until - (legs - 1) * leg.left[0]
            status, clock = ode.integrate(rhs, _stable_step, _watch, leg, notes, solver, clock, end)
            if status >= Status.EXHAUSTED:
                return False
            _finish(grid, leg, y, area, record.integrals[span])
        state[N], state[P] = y[N], y[P]
        for i in range(state.size):
            record.states[span, i] = state[i]
    return True
