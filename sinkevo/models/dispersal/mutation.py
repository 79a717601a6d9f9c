"""The mutation-selection equations (the paper's eq. 2), on a grid of dispersal rates.

    dn_i/dt = g_i n_i + m (n_j - n_i) + (s^2/2) B_i d2n_i/dm2
    dp_i/dt = G_i p_i + mu (p_j - p_i) + (sigma^2/2) C_i d2p_i/dmu2

Crashes go far below the smallest float, so a state holds the logarithm of each species' total and
the frequencies of its phenotypes, in the order

    ln N, ln P, prey in source, prey in sink, predators in source, predators in sink.

Mutation is slow beside the rest, so the two take turns (Strang splitting): each leg of growth and
dispersal is followed through `proxies`, with half its mutations before it and half after.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sinkevo.analysis import proxies
from sinkevo.analysis.diffusion import mutate
from sinkevo.analysis.proxies import BLOCK, LINEAGES
from sinkevo.models.dispersal.equations import Community, birth_rates, growth_rates
from sinkevo.numerics import ode, stepper
from sinkevo.numerics.arrays import Floats
from sinkevo.numerics.jit import inlined, vector_loop
from sinkevo.numerics.ode import Clock, Solver, Status

# What `integrate` observes, in this order: both totals and the four growth rates.
N, P, PREY_SOURCE, PREY_SINK, PREDATOR_SOURCE, PREDATOR_SINK = range(OBSERVED := 6)
TOTALS = 2  # Where a state's frequencies begin.

# The solver's vector holds ln N, ln P, the integrals of what is observed, each species' shares in
# source and sink, and a block of lineages for each that evolves.
_SHARES = TOTALS + OBSERVED
_BLOCKS = _SHARES + 4
_RARE = 1e-4  # Frequencies below this are held to an absolute tolerance.
_STEEPEST_FALL = 200.0  # Of ln N or ln P in a leg. Lineages are relative to them, and must fit.
# A Chebyshev step times the fastest rate. Even phenotypes too rare for the error estimate then
# gain or lose to within 1%.
_WIDEST_STEP = 0.3


class Phenotypes(NamedTuple):
    """The rates that a species can have: just one if it does not evolve."""

    rates: Floats
    diffusion: float  # Half the mutational variance, over the square of the grid's spacing.


class Record(NamedTuple):
    """A row for each span of time."""

    states: Floats  # At its end.
    integrals: Floats  # Of what is observed, and of each phenotype's frequency, the prey's first.
    least: Floats  # Of what is observed; the totals as logarithms.
    most: Floats

    @classmethod
    def blank(cls, spans: int, state_size: int) -> "Record":
        integrals = np.zeros((spans, OBSERVED + (state_size - TOTALS) // 2))
        least = np.full((spans, OBSERVED), np.inf)
        return cls(np.empty((spans, state_size)), integrals, least, -least)


class _Leg(NamedTuple):
    """What the solver needs to know besides its vector. Pairs are (prey, predator)."""

    community: Community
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


@inlined
def _slopes(y: Floats, leg: _Leg, out: Floats) -> None:
    """Growth and dispersal, with each species' frequencies relative to its total (eq. 2)."""
    n1, n2, p1, p2 = y[_SHARES], y[_SHARES + 1], y[_SHARES + 2], y[_SHARES + 3]
    prey, predators = math.exp(y[N]), math.exp(y[P])
    g1, g2, G1, G2 = growth_rates(
        leg.community, prey * n1, prey * n2, predators * p1, predators * p2
    )
    # How much faster each species grows in the source than as a whole.
    r1, R1 = n2 / (n1 + n2) * (g1 - g2), p2 / (p1 + p2) * (G1 - G2)
    g, G = g1 - r1, G1 - R1
    for i, slope in enumerate((g, G, prey, predators, g1, g2, G1, G2)):
        out[i] = slope
    _species_slopes(y, leg, N, r1, g2 - g, out)
    _species_slopes(y, leg, P, R1, G2 - G, out)


@inlined
def _species_slopes(y: Floats, leg: _Leg, i: int, r1: float, r2: float, out: Floats) -> None:
    source, sink = _SHARES + 2 * i, _SHARES + 2 * i + 1
    if leg.blocks[i]:
        inflow = proxies.slopes(y, leg.blocks[i], leg.rates, leg.weights[i], r1, r2, out)
    else:
        inflow = leg.fastest[i] * (y[sink] - y[source])
    out[source], out[sink] = r1 * y[source] + inflow, r2 * y[sink] - inflow


@inlined
def _stable_step(rhs: stepper.Rates, leg: _Leg, solver: Solver, h: float) -> tuple[float, float]:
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
def _watch(solver: Solver, t: float, h: float, leg: _Leg, notes: Any) -> tuple[Status, float]:
    """Add a step to the integral of the vector and to the extremes; end the leg if it is steep."""
    area, least, most, lowest = notes
    y, y_new = solver.y, solver.y_new
    leg.left[0] -= h
    for i in range(y.size):
        area[i] += 0.5 * h * (y[i] + y_new[i])
    for i in range(OBSERVED):
        before = y[i] if i <= P else solver.k[0, TOTALS + i]
        after = y_new[i] if i <= P else before
        least[i], most[i] = min(least[i], before, after), max(most[i], before, after)
    fallen = y_new[N] < lowest[N] or y_new[P] < lowest[P]
    return Status.OUT_OF_BOUNDS if fallen else Status.RUNNING, 1.0


@inlined
def _mutate(grid: _Grid, leg: _Leg, y: Floats, time: float) -> None:
    """Mutation for so long, at the present birth rates (the last term of eq. 2)."""
    prey = math.exp(y[N])
    births = birth_rates(leg.community, prey * y[_SHARES], prey * y[_SHARES + 1])
    for i, block in enumerate(leg.blocks):
        if block:
            share = grid.diffusion[i] * time
            shares = share * births[2 * i], share * births[2 * i + 1]
            grid.alive[i] = mutate(grid.frequencies[i], shares, grid.floor, grid.scratch[0])


@inlined
def _begin(grid: _Grid, leg: _Leg, solver: Solver) -> None:
    y = solver.y
    y[TOTALS:_SHARES] = 0.0
    for i, block in enumerate(leg.blocks):
        if block:
            y[_SHARES + 2 * i], y[_SHARES + 2 * i + 1] = proxies.begin(
                grid.basis, grid.frequencies[i], grid.alive[i], y[block:], leg.weights[i]
            )
            solver.atol[block] = solver.rtol * _RARE / grid.frequencies[i][0, 0]


@inlined
def _finish(grid: _Grid, leg: _Leg, y: Floats, area: Floats, integrals: Floats) -> None:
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


@vector_loop
def _integrate(
    grid: _Grid, leg: _Leg, solver: Solver, clock: Clock, area: Floats, state: Floats,
    times: Floats, longest: float, record: Record,
) -> bool:  # fmt: skip
    y = solver.y
    for span, until in enumerate(times[1:]):
        began = clock.t
        while True:
            legs = max(math.ceil((until - clock.t) / longest - 1e-6), 1)
            leg.left[0] = (until - clock.t) / legs
            _mutate(grid, leg, y, 0.5 * (clock.t - began + leg.left[0]))  # Half of each leg.
            if clock.t >= until:
                break
            _begin(grid, leg, solver)
            area[:], lowest = 0.0, (y[N] - _STEEPEST_FALL, y[P] - _STEEPEST_FALL)
            notes = area, record.least[span], record.most[span], lowest
            began, end = clock.t, until - (legs - 1) * leg.left[0]
            status, clock = ode.integrate(
                _slopes, _stable_step, _watch, leg, notes, solver, clock, end
            )
            if status >= Status.EXHAUSTED:
                return False
            _finish(grid, leg, y, area, record.integrals[span])
        state[N], state[P] = y[N], y[P]
        for i in range(state.size):
            record.states[span, i] = state[i]
    return True


def integrate(
    c: Community, prey: Phenotypes, predator: Phenotypes, state: Floats, times: Floats,
    longest: float, floor: float, tolerance: float, steps: int,
) -> Record | None:  # fmt: skip
    """From `state` through `times`, in legs of at most `longest`; None if `steps` are too few.

    Phenotypes rarer than `floor` die out.
    """
    n, p, state = prey.rates.size, predator.rates.size, np.array(state)
    rates, basis = proxies.for_grid((prey if n > 1 else predator).rates[-1], max(n, p))
    frequencies = state[TOTALS : TOTALS + 2 * n].reshape(2, n), state[-2 * p :].reshape(2, p)
    diffusion, scratch = (prey.diffusion, predator.diffusion), np.empty((2, max(n, p)))
    grid = _Grid(frequencies, diffusion, floor, basis, np.empty(2, np.intp), scratch)
    fastest = prey.rates[-1], predator.rates[-1]
    blocks = _BLOCKS * (n > 1), (_BLOCKS + BLOCK * (n > 1)) * (p > 1)
    leg = _Leg(c, fastest, blocks, rates, np.empty((2, LINEAGES)), np.empty(1))

    y = np.zeros(max(blocks) + BLOCK)
    y[:TOTALS], y[_SHARES:_BLOCKS] = state[:TOTALS], np.ravel([f.sum(axis=1) for f in frequencies])
    # The error is judged on the totals, their shares in each habitat, and the sedentary lineages.
    atol = np.full(max(blocks) + 1, np.inf)
    atol[:TOTALS], atol[_SHARES:_BLOCKS] = tolerance / math.sqrt(y.size), tolerance * _RARE
    solver = ode.solver(y, tolerance, np.inf)._replace(atol=atol)
    clock, record = Clock(times[0], 0.01, steps), Record.blank(times.size - 1, state.size)
    done = _integrate(grid, leg, solver, clock, np.empty(y.size), state, times, longest, record)
    return record if done else None
