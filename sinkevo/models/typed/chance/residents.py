"""Residents in a random environment, and the growth of rare mutants that share their luck."""

import math
from dataclasses import dataclass

import numpy as np

from sinkevo._errors import SolverError
from sinkevo.analysis.invasion import standard_error
from sinkevo.models.typed.chance.ensemble import Ensemble, EscapeError
from sinkevo.models.typed.mutants import Record
from sinkevo.models.typed.system import System
from sinkevo.numerics.arrays import Floats

SIGMAS = 4  # A trend within so many standard errors counts as none.

# Streams of luck. The turns of the burn-in take those that follow.
COUNTED, RARE, LEAD = range(3)

_SHORTEST, _BURN = 16, 192  # Steps that are counted, and of a turn of the burn-in, at no patience.
_TURNS = 5
_OFTEN = 30  # The rarest event must be expected so many times in all the runs,
_LONGEST = 20_000  # in no more steps than this.
_DRIFT = 0.01  # A change in a turn, of a logarithm or in standard deviations, that counts as none.
_LONGEST_WARMING = 2048
_AT_ONCE = 1500  # Instructions of mutants, so that their cells stay in the processor's cache.


@dataclass(frozen=True, eq=False, kw_only=True)
class Sample(Record):
    """Its one row of `inputs` is the mean state."""

    runs: Ensemble  # Settled.
    warming: int  # The steps in which a mutant's own classes fall into their proportions,
    steps: int  # and those that are counted after that.


def enough(runs: Ensemble, steps: int) -> int:
    """At least so many steps: enough to meet the rarest event, and whole seasons."""
    needed = math.ceil(_OFTEN / runs.luck.rarest / runs.y.shape[1])
    if needed > _LONGEST:
        raise SolverError("An event is too rare for any run here to tell what it does.")
    return runs.whole(max(steps, needed))


def growth_when_rare(runs: Ensemble, group: int, steps: int) -> tuple[float, float]:
    """The stochastic growth rate of a group that starts from almost nothing, and its error."""
    rare = runs.copy()
    rare.make_rare(group)
    rare.advance(steps, RARE)
    growth = rare.growth(steps, RARE, steps)[:, [group]]
    with np.errstate(invalid="ignore"):
        return float(growth.mean()), float(np.fmax(standard_error(growth)[0], runs.resolution))


def sample(system: System) -> Sample:
    """Runs that no longer show a trend. What dies out is set to 0. Raises SolverError."""
    runs = Ensemble(system)
    steps = enough(runs, _BURN * 2**system.patience)
    try:
        runs.lead_in(LEAD)
        runs.advance(steps, LEAD + 1)
        for turn in range(_TURNS):
            mean, steady = _turn(runs, steps * 2**turn, LEAD + 2 + turn, last=turn == _TURNS - 1)
            if steady:
                break
        else:
            raise SolverError("The residents are still slowly changing after very long runs.")
    except EscapeError:
        raise SolverError("The residents grow without bound.") from None
    counted = enough(runs, _SHORTEST * 4**system.patience)
    return Sample(
        system, np.array([counted * runs.step]), np.append(mean, runs.time)[None], np.ones(1),
        False, runs=runs, warming=_warming(runs), steps=counted,
    )  # fmt: skip


def _turn(runs: Ensemble, steps: int, stream: int, *, last: bool) -> tuple[Floats, bool]:
    """Go on. Gives the mean state, and whether all that lives is steady."""
    groups, free = len(runs.shifts), runs.groups < 0
    before = np.vstack([runs.group_logs, runs.y[free]])
    rows = runs.advance(steps, stream, every=steps // 32)
    after = np.vstack([runs.group_logs, runs.y[free]])
    lost = np.isneginf(after.min(axis=1))  # What one stroke of bad luck can end, will end.
    changes = runs.luck.corrected(
        np.where(lost[:, None], 0, after - np.nan_to_num(before)).T, stream, 0, steps
    )
    change, sizes = (
        changes.mean(axis=0),
        np.r_[np.ones(groups), np.abs(after[groups:]).mean(axis=1)],
    )
    moving = np.abs(change) > SIGMAS * standard_error(changes) + _DRIFT * sizes + 1e-40
    start = math.log(np.abs(runs.system.start()).max() or 1)
    for group in np.flatnonzero(moving[:groups]).tolist():
        slope, level = change[group] / (steps * runs.step), np.median(after[group]) - start
        if slope > 0:  # Shares are well defined even where numbers have no limit.
            moving[group] = level < 70
        elif level < -2 or last:
            rate, error = growth_when_rare(runs, group, steps)
            lost[group] = rate < -SIGMAS * error and 2 * rate < slope < rate / 2
            # One that barely persists spreads ever deeper into rarity, where nothing feels it.
            moving[group] = not (lost[group] or (rate > SIGMAS * error and level < -7))
    dead = np.isin(runs.groups, np.flatnonzero(lost[:groups]))
    alive_until_now = runs.y[dead].any()
    runs.y[dead] = 0.0
    own = np.array(runs.system.model.of_morph)[runs.system.owners]
    steady = dead[own].all() or not (moving.any() or alive_until_now)
    return np.where(dead, 0.0, rows.mean(axis=(0, 2))), bool(steady)


def _among(runs: Ensemble, traits: Floats) -> Ensemble:
    """These runs, with mutants whose classes start in the residents' proportions."""
    system, size, groups = runs.system, runs.size, len(runs.shifts)
    both = Ensemble(system, traits)
    both.time, both.y[:size], both.shifts[:groups] = runs.time, runs.y, runs.shifts
    own = np.array(system.model.of_morph)[system.owners]
    classes = runs.y[own].reshape(-1, len(system.traits), runs.y.shape[1]).sum(axis=1)
    classes = classes / np.maximum(np.abs(classes).sum(axis=0), 1e-300) + 1e-6
    both.y[size:] = np.repeat(classes, traits.size, axis=0)
    return both


def _warming(runs: Ensemble) -> int:
    """Until two copies of the resident, started in other proportions, have come together."""
    count = sum(runs.system.model.of_morph)
    if count == 1:
        return 0
    both, done = _among(runs, np.repeat(runs.system.traits[:1], 2)), 0
    both.y[runs.size + 1 :: 2] = 1 + np.arange(count)[:, None]
    while done < _LONGEST_WARMING // 4 ** max(2 - runs.system.patience, 0):
        both.advance(steps := done // 2 + 8, COUNTED, done)
        done, copies = done + steps, both.y[runs.size :].reshape(count, 2, -1)
        shares = copies / np.maximum(np.abs(copies).sum(axis=0), 1e-300)
        if np.abs(shares[:, 0] - shares[:, 1]).mean() < 1e-3:
            break
    return done


def carry(record: Record, traits: Floats) -> Floats:
    """[run, mutant]. The steps that are counted have the same luck for all residents."""
    assert isinstance(record, Sample)
    parts, found = math.ceil(traits.size * record.runs.cost / _AT_ONCE / 3), []
    for some in np.array_split(traits, min(parts, traits.size)):
        both = _among(record.runs, some)
        both.advance(record.warming, RARE)
        found.append(both.growth(record.steps, COUNTED)[:, -some.size :])
    return np.hstack(found)
