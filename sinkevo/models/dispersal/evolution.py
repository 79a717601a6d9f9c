"""A mutation-selection run, computed in stages, and what it shows.

A run is cut into the same number of columns however long it is, so its memory does not grow.
"""

import functools
import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from sinkevo._errors import BeyondSolverError
from sinkevo.analysis import diffusion, proxies
from sinkevo.models.dispersal import mutation
from sinkevo.models.dispersal.equations import START_PREDATORS, START_PREY_SHARE, Community
from sinkevo.models.dispersal.equilibria import equilibrium
from sinkevo.models.dispersal.mutation import OBSERVED, TOTALS, Phenotypes, Record
from sinkevo.models.species import Species
from sinkevo.numerics.arrays import Floats

SPACING = 0.005  # Of the grid of rates, at most.
SEDENTARY_BELOW = 0.025
RAREST_MORPH = 0.02  # A coalition has at least this share of each morph.
FLOOR = 1e-12
TOLERANCE = 2e-5
MOMENTS = 100  # The state is kept at the start and at so many later times.
COLUMNS = 500

_WIDTH = 0.02  # Of the bell of rates at the start.
_WINDOW = 50.0  # Averaging over about this long hides the predator-prey cycles.
_LATE = 0.9
_COEVOLVING = 4  # Two evolving species magnify errors, so their tolerance is this much finer.
_LONGEST_LEG = 6.4
# Taking turns with mutation errs by about its rate times (leg / this) ** 3 in each leg.
_SPLITTING_TIME = 22.0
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

    @property
    def evolving(self) -> list[Species]:
        return [species for species in Species if (self.s, self.sigma)[species] is not None]

    @functools.cached_property
    def rates(self) -> Floats:
        return np.linspace(0, self.rate_max, math.ceil(self.rate_max / SPACING - 1e-9) + 1)

    @functools.cached_property
    def phenotypes(self) -> tuple[Phenotypes, Phenotypes]:
        prey, predator = (
            Phenotypes(np.array([rate]), 0.0)
            if size is None
            else Phenotypes(self.rates, 0.5 * float(size / self.rates[1]) ** 2)
            for size, rate in ((self.s, self.community.m), (self.sigma, self.community.mu))
        )
        return prey, predator

    @functools.cached_property
    def sedentary(self) -> Floats:
        """How much of each node's cell lies below the rate that counts as staying put."""
        return np.clip((SEDENTARY_BELOW - self.rates) / self.rates[1] + 0.5, 0, 1)

    @functools.cached_property
    def leg(self) -> float:
        """The longest time between two rounds of mutation."""
        splitting = _SPLITTING_TIME * (self.tolerance / max(self._mutation_rate, 1e-30)) ** (1 / 3)
        return min(_LONGEST_LEG, proxies.REACH / self.rate_max, splitting)

    @property
    def _mutation_rate(self) -> float:
        """Roughly the most that a phenotype loses to each neighbour, per head and unit of time."""
        c, (prey, predator) = self.community, self.phenotypes
        return max(prey.diffusion * c.b1, predator.diffusion * c.delta1)

    @functools.cached_property
    def seconds(self) -> float:
        """A rough forecast of the processor time, from the rates that limit the step."""
        c, (prey, predator) = self.community, self.phenotypes
        fastest = max(
            c.b1 + (c.d2 + 2 * prey.rates[-1]) * (prey.rates[-1] > 0),
            c.delta1 + c.delta2 + 2 * predator.rates[-1],
        )
        rounds = self._mutation_rate / diffusion.MOST_MUTATION
        each = _LEG_SECONDS / self.leg + _MUTATION_SECONDS * rounds
        step = _STEP_SECONDS * (1.5 if len(self.evolving) == 2 else 1)
        steps = max(1 + fastest / 2.8, 1 / self.leg) * step
        return float(self.t_end * (steps + each * (prey.rates.size + predator.rates.size)))

    @property
    def stages(self) -> int:
        return min(math.ceil(self.seconds / _STAGE_SECONDS), MOMENTS)

    def start(self) -> Floats:
        """The standard start, with each evolving species spread around `rate0`."""
        parts = [np.log([START_PREY_SHARE * self.community.K1, START_PREDATORS])]
        for rates, _ in self.phenotypes:
            source = diffusion.bell(rates, self.rate0, _WIDTH) if rates.size > 1 else np.ones(1)
            parts += [source, np.zeros(rates.size)]
        return np.concatenate(parts)

    def frequencies(self, state: Floats, species: Species) -> Floats:
        """Of one species' phenotypes, over both habitats."""
        first = TOTALS + 2 * self.phenotypes[Species.PREY].rates.size * species
        count = self.phenotypes[species].rates.size
        return state[first : first + count] + state[first + count : first + 2 * count]

    def spread(self, means: Floats, species: Species) -> Floats:
        """The same from a `Record`'s integrals, or their means; `means` may be a stack."""
        first = OBSERVED + self.phenotypes[Species.PREY].rates.size * species
        return means[..., first : first + self.phenotypes[species].rates.size]

    def integrate(self, state: Floats, times: Floats) -> Record:
        """From `state`, at the first of `times`. Raises SolverError."""
        share = self.seconds * (times[-1] - times[0]) / self.t_end
        steps = times.size + int(_PATIENCE * max(share, _STAGE_SECONDS) / _STEP_SECONDS)
        tolerance = self.tolerance / (_COEVOLVING if len(self.evolving) == 2 else 1)
        record = mutation.integrate(
            self.community, *self.phenotypes, state, times, self.leg, self.floor, tolerance, steps
        )
        if record is None:
            raise BeyondSolverError(
                "The booms and crashes are too violent to follow at these values. "
                "Lower the number of sites, the attack rate or the prey's birth rate.",
                "K1", "a", "b1",
            )  # fmt: skip
        return record


@dataclass(frozen=True, kw_only=True, eq=False)
class Tally:
    """All that one stage hands to the next. Pairs are (prey, predator)."""

    state: Floats
    window: Floats  # The integrals of a `Record`, over the window still open.
    peak: Floats  # Pair: the largest window mean of the mean rate.
    share_least: Floats  # Pair: the extreme late window means of the sedentary share.
    share_most: Floats
    late_mean: Floats  # Of what a `Record` integrates.
    late_least: Floats  # Of the observed quantities.
    late_most: Floats


@dataclass(frozen=True, kw_only=True, eq=False)
class History:
    """What a stage adds to the picture: a row for each column, and the states at its moments."""

    prey: NDArray[np.float32]  # The mean frequency of each rate.
    predator: NDArray[np.float32]
    abundance: Floats  # Pairs: the mean totals, and the logarithms of their extremes.
    ln_least: Floats
    ln_most: Floats
    states: Floats


@dataclass(frozen=True, kw_only=True)
class Fate:
    """Where one species' evolution ends, judged over the last tenth of the run."""

    outcome: str  # "sedentary", "dispersive", "coalition" or "no-predator".
    share: float  # Of individuals that are sedentary.
    rate: float  # The mean rate of the others.
    swing: float
    peak: float


def advance(run: Run, stage: int, before: Tally | None) -> tuple[Tally, History]:
    """Compute one of `run.stages`, given the tally of the one before."""
    before = before or _blank(run)
    windows = 10 * max(round(run.t_end / _WINDOW / 10), 1)
    # Time is counted in ticks, so that columns and windows both end on whole numbers.
    ticks_in_all = COLUMNS * windows
    per_moment = ticks_in_all // MOMENTS
    first, last = (MOMENTS * i // run.stages * per_moment for i in (stage, stage + 1))
    window_ends = np.arange(first + -first % COLUMNS, last + 1, COLUMNS)
    ticks = np.union1d(np.arange(first, last + 1, windows), window_ends)
    times = ticks / ticks_in_all * run.t_end
    states, integrals, least, most = run.integrate(before.state, times)

    columns = np.flatnonzero(ticks[:-1] % windows == 0)
    means = _sums(integrals, columns) / (run.t_end / COLUMNS)
    history = History(
        prey=run.spread(means, Species.PREY).astype(np.float32),
        predator=run.spread(means, Species.PREDATOR).astype(np.float32),
        abundance=means[:, :TOTALS],
        ln_least=np.minimum.reduceat(least[:, :TOTALS], columns),
        ln_most=np.maximum.reduceat(most[:, :TOTALS], columns),
        states=states[ticks[1:] % per_moment == 0],
    )

    late_from = round(_LATE * ticks_in_all)
    closes = np.flatnonzero(ticks[1:] % COLUMNS == 0) + 1
    sums = _sums(integrals, np.r_[0, closes])  # The last is of the window still open.
    sums[0] += before.window
    peak, low, high = before.peak.copy(), before.share_least.copy(), before.share_most.copy()
    for i in run.evolving:
        spread = run.spread(sums[:-1], i) / (run.t_end / windows)
        shares = (spread[ticks[closes] > late_from] * run.sedentary).sum(axis=1)
        peak[i] = (spread * run.rates).sum(axis=1).max(initial=peak[i])
        low[i], high[i] = shares.min(initial=low[i]), shares.max(initial=high[i])
    late = ticks[1:] > late_from
    tally = Tally(
        state=states[-1],
        window=sums[-1],
        peak=peak,
        share_least=low,
        share_most=high,
        late_mean=before.late_mean + integrals[late].sum(axis=0) / ((1 - _LATE) * run.t_end),
        late_least=np.vstack([before.late_least, least[late]]).min(axis=0),
        late_most=np.vstack([before.late_most, most[late]]).max(axis=0),
    )
    return tally, history


def fate(run: Run, tally: Tally, species: Species) -> Fate:
    """Of an evolving species, from the last stage's tally."""
    spread = run.spread(tally.late_mean, species)
    share = float(spread @ run.sedentary / spread.sum())
    kind = "dispersive" if share < RAREST_MORPH else "coalition"
    kind = "sedentary" if share > 1 - RAREST_MORPH else kind
    movers = spread * (1 - run.sedentary)
    return Fate(
        outcome=kind if has_predator(run) else "no-predator",
        share=share,
        rate=0.0 if kind == "sedentary" else float(movers @ run.rates / movers.sum()),
        swing=float(tally.share_most[species] - tally.share_least[species]),
        peak=float(tally.peak[species]),
    )


def has_predator(run: Run) -> bool:
    """Whether both species have an equilibrium while the evolving ones stay put."""
    m, mu = (float(species.rates[0]) for species in run.phenotypes)
    return equilibrium(run.community._replace(m=m, mu=mu)) is not None


def _sums(rows: Floats, starts: NDArray[np.intp]) -> Floats:
    """Of the rows from each start to the next. `np.add.reduceat` takes several times as long."""
    count = len(rows)
    return csr_array((np.ones(count), np.arange(count), np.r_[starts, count])) @ rows


def _blank(run: Run) -> Tally:
    state = run.start()
    _, integrals, least, most = Record.blank(1, state.size)
    return Tally(
        state=state,
        window=integrals[0],
        peak=np.zeros(2),
        share_least=np.ones(2),
        share_most=np.zeros(2),
        late_mean=integrals[0],
        late_least=least[0],
        late_most=most[0],
    )
