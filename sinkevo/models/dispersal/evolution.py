"""A mutation-selection run: its settings, its cost, and the fates that it shows."""

import functools
import math
from dataclasses import dataclass, replace

import numpy as np

from sinkevo._errors import BeyondSolverError
from sinkevo.analysis.humps import RAREST, humps
from sinkevo.models.dispersal import mutation
from sinkevo.models.dispersal.equations import START_PREDATORS, START_PREY_SHARE, Community
from sinkevo.models.dispersal.equilibria import equilibrium
from sinkevo.models.dispersal.mutation_selection import fitness, splitting
from sinkevo.models.dispersal.mutation_selection.diffusion import MOST_MUTATION
from sinkevo.models.dispersal.mutation_selection.states import Layout, Phenotypes, Record
from sinkevo.models.dispersal.mutation_selection.tally import MOMENTS, History, Stage, Tally
from sinkevo.models.species import Species
from sinkevo.numerics.arrays import Floats

SPACING = 0.005  # Of the grid of rates, at most.
SLOW_BELOW = 0.025
FLOOR = 1e-12
TOLERANCE = 2e-5

_RESOLVED, _FINER = 2, 4  # A rate of fewer spacings than the first needs a grid so much finer.
_WIDTH = 0.02  # Of the bell of rates at the start.
_COEVOLVING = 4  # Two evolving species magnify errors, so their tolerance is this much finer.
_CURVE_SECONDS = 0.25  # The most for a fitness curve, as forecast.
_STAGE_SECONDS = 0.07  # The deepest crashes take about four times the forecast.
# On a typical laptop: a step of the solver, and for each phenotype a leg or a round of mutation.
_STEP_SECONDS, _LEG_SECONDS, _MUTATION_SECONDS = 4e-7, 8e-9, 1e-9
_PATIENCE = 20  # A stage may take this many times its share of steps.


@dataclass(frozen=True, kw_only=True)
class Run:
    """A species whose mutation size (`s`, `sigma`) is None keeps the community's rate."""

    community: Community
    s: float | None
    sigma: float | None
    rate_max: float
    rate0: float
    t_end: float
    floor: float = 0.0  # Phenotypes rarer than this die out.
    tolerance: float = TOLERANCE
    spacing: float = SPACING
    shortest_stages: bool = False  # For kernels that are not yet compiled.

    @functools.cached_property
    def rates(self) -> Floats:
        return np.linspace(0, self.rate_max, math.ceil(self.rate_max / self.spacing - 1e-9) + 1)

    @functools.cached_property
    def layout(self) -> Layout:
        prey, predator = (
            Phenotypes(np.array([rate]))
            if size is None
            else Phenotypes(self.rates, 0.5 * float(size / self.rates[1]) ** 2)
            for size, rate in ((self.s, self.community.m), (self.sigma, self.community.mu))
        )
        return Layout(prey, predator)

    @functools.cached_property
    def slow(self) -> Floats:
        """How much of each node's cell lies below the rate SLOW_BELOW."""
        return np.clip((SLOW_BELOW - self.rates) / self.rates[1] + 0.5, 0, 1)

    @functools.cached_property
    def leg(self) -> float:
        """The longest time between two rounds of mutation."""
        return splitting.longest_leg(self.rate_max, self._mutation_rate, self.tolerance)

    @property
    def _mutation_rate(self) -> float:
        """Roughly the most that a phenotype loses to each neighbour, per head and unit of time."""
        c, (prey, predator) = self.community, self.layout
        return max(prey.diffusion * c.b1, predator.diffusion * c.delta1)

    @functools.cached_property
    def seconds(self) -> float:
        """A rough forecast of the processor time, from the rates that limit the step."""
        c, (prey, predator) = self.community, self.layout
        fastest = max(
            c.b1 + (c.d2 + 2 * prey.rates[-1]) * (prey.rates[-1] > 0),
            c.delta1 + c.delta2 + 2 * predator.rates[-1],
        )
        rounds = self._mutation_rate / MOST_MUTATION
        each = _LEG_SECONDS / self.leg + _MUTATION_SECONDS * rounds
        step = _STEP_SECONDS * (1.5 if len(self.layout.evolving) == 2 else 1)
        steps = max(1 + fastest / 2.8, 1 / self.leg) * step
        return float(self.t_end * (steps + each * (prey.rates.size + predator.rates.size)))

    @property
    def stages(self) -> int:
        needed = math.ceil(self.seconds / _STAGE_SECONDS)
        return MOMENTS if self.shortest_stages else min(needed, MOMENTS)

    def start(self) -> Floats:
        """The standard start, with each evolving species spread around `rate0`."""
        totals = START_PREY_SHARE * self.community.K1, START_PREDATORS
        return self.layout.start(totals, self.rate0, _WIDTH)

    def integrate(self, state: Floats, times: Floats, parts: int = 0) -> Record:
        """From `state` at the first of `times`, with a trace in `parts`. Raises SolverError."""
        share = self.seconds * (times[-1] - times[0]) / self.t_end
        steps = times.size + int(_PATIENCE * max(share, _STAGE_SECONDS) / _STEP_SECONDS)
        tolerance = self.tolerance / (_COEVOLVING if len(self.layout.evolving) == 2 else 1)
        course = splitting.course(
            self.community, self.layout, state, times,
            longest=self.leg, floor=self.floor, tolerance=tolerance, steps=steps, parts=parts,
        )  # fmt: skip
        if not mutation.follow(course):
            raise BeyondSolverError(
                "The booms and crashes are too violent to follow at these values. "
                "Lower the number of sites, the attack rate or the prey's birth rate.",
                "K1", "a", "b1",
            )  # fmt: skip
        return course.record

    def fitness_curves(self, state: Floats, rates: Floats) -> list[Floats]:
        """At `rates`, for each evolving species, with no floor. Raises SolverError."""
        longest = _CURVE_SECONDS / self.seconds * self.t_end
        follow = replace(self, floor=0.0).integrate
        return fitness.curves(follow, state, self.layout.evolving, rates, longest)


@dataclass(frozen=True, kw_only=True)
class Fate:
    """Where one species' evolution ends, judged over the last tenth of the run."""

    outcome: str  # "sedentary", "dispersive", "coalition" or "no-predator".
    staying: float  # The share of individuals in a hump at the rate 0.
    rate: float  # The mean rate of the others.
    share: float  # Of individuals that are slow, whether they stay or not.
    swing: float  # Of that share.
    peak: float


def advance(run: Run, index: int, before: Tally | None) -> tuple[Tally, History]:
    """Compute one of `run.stages`, given the tally of the one before."""
    before, stage = before or Tally.first(run.start()), Stage(run.t_end, index, run.stages)
    record = run.integrate(before.state, stage.times)
    tally = before.after(stage, record, run.layout, run.slow)
    return tally, History.of(stage, record, run.layout)


def fate(run: Run, tally: Tally, species: Species) -> Fate:
    """Of an evolving species, from the last stage's tally."""
    spread = run.layout.spread(tally.late_mean, species)
    first = first_mover(spread)
    staying, movers = float(spread[:first].sum() / spread.sum()), spread[first:]
    kind = "dispersive" if staying < RAREST else "coalition"
    kind = "sedentary" if staying > 1 - RAREST else kind
    return Fate(
        outcome=kind if has_predator(run) else "no-predator",
        staying=staying,
        rate=0.0 if kind == "sedentary" else float(movers @ run.rates[first:] / movers.sum()),
        share=float(spread @ run.slow / spread.sum()),
        swing=float(tally.share_most[species] - tally.share_least[species]),
        peak=float(tally.peak[species]),
    )


def first_mover(frequencies: Floats) -> int:
    """The node of the grid at which the stayers end; 0 if there are none.

    Stayers are a hump whose peak is at the rate 0. Any other moves, however slowly.
    """
    density = np.r_[2 * frequencies[0], frequencies[1:]]  # The cell at 0 is half as wide.
    lowest = humps(density)[0]
    return 0 if density[lowest].argmax() else lowest.stop


def refined(run: Run, tally: Tally) -> Run | None:
    """The same on a finer grid, if its movers have ended too near 0 for this one to resolve."""
    rates = (fate(run, tally, Species(species)).rate for species in run.layout.evolving)
    unresolved = any(0 < rate < _RESOLVED * run.spacing for rate in rates)
    return replace(run, spacing=run.spacing / _FINER) if unresolved else None


def has_predator(run: Run) -> bool:
    """Whether both species have an equilibrium while the evolving ones stay put."""
    m, mu = (float(species.rates[0]) for species in run.layout)
    return equilibrium(run.community._replace(m=m, mu=mu)) is not None
