"""What the time t does to a typed model: when its equations change, and how they repeat after that.

The parts that hold t are of two sorts. A wave is a sine, cosine or remainder of a phase that runs
on for ever. A trend is a part that holds nothing but t and constants, such as `t > 50` or
`exp(-t/10)`. A jump that repeats counts as a wave, and any other as a change.
"""

import bisect
import functools
import math
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from sinkevo._numerals import rounded
from sinkevo.models.typed import machine
from sinkevo.models.typed.equations import Model
from sinkevo.models.typed.graph import Op, Varies
from sinkevo.models.typed.system import Roots, System
from sinkevo.models.typed.tokens import ModelError
from sinkevo.numerics.arrays import Floats

Pairs = tuple[tuple[int, int], ...]  # Of steps.

_TIMES = np.r_[0, np.geomspace(1e-9, 1e15, 241)]  # At which trends are looked at first.
_CORNERS = (Op.LESS, Op.AT_MOST, Op.EQUAL, Op.MIN, Op.MAX)
_NESTING, _HALVINGS, _MOST_BREAKS = 4, 60, 200
_MOST_BEATS = 4000  # Of the fastest wave, in a period that all waves share.
_OVER = 1e-12  # A trend this close to its limit, beside its greatest size, has got there.
_LATE = 1e12  # A time at which only the steady part of a phase shows.
_PROBES = 24
_LAPS = np.unique(np.r_[np.arange(100), np.geomspace(100, 20_000, 40).round()])  # Compared.
_SOON = 1 + 1e-13  # A time has come when only rounding is left of the way to it.


@dataclass(frozen=True)
class Schedule:
    changes: tuple[float, ...] = ()  # The times at which a trend jumps, bends or peaks.
    settled: float = 0.0  # From then on the equations are steady, or hold only waves.
    drifting: bool = False  # But some trend or phase never stops changing.
    waves: tuple[float, ...] = ()  # The periods of those that still matter by then, ascending.
    period: float | None = None  # In which they all repeat, if they do.
    corners: tuple[float, ...] = ()  # The times within it at which a part jumps or bends.
    briefest: float = math.inf  # The period of the fastest wave, even of one that fades.
    jumps: tuple[tuple[float, bool], ...] = ()  # Each one's time, and whether it repeats.

    @property
    def steady(self) -> bool:
        """Whether the time stops mattering in the end."""
        return not (self.waves or self.drifting)

    def next_break(self, time: float) -> float:
        """The first time after this one that no step of a solver may straddle."""
        time *= _SOON
        found = [*self.changes[bisect.bisect_right(self.changes, time) :][:1], math.inf]
        if self.corners and self.period:
            laps, within = divmod(time, self.period)
            more, index = divmod(bisect.bisect_right(self.corners, within), len(self.corners))
            found.append((laps + more) * self.period + self.corners[index])
        return min([*found, *(gap * (time // gap + 1) for gap, often in self.jumps if often)])

    def due(self, begin: float, end: float) -> list[int]:
        """The jumps that fall after `begin`, and not after `end`."""
        begin, end = begin * _SOON, end * _SOON
        return [
            i
            for i, (time, repeats) in enumerate(self.jumps)
            if (end // time > begin // time if repeats else begin < time <= end)
        ]


@dataclass(frozen=True)
class _Parts:
    """Steps of the graph."""

    waves: tuple[int, ...]
    trends: tuple[int, ...]  # Only the outermost, and none that is just a wave's phase.
    once: Pairs  # Pairs of trends: where two cross, something changes.
    often: Pairs  # Likewise, but with waves in them.
    clocks: tuple[int, ...]  # The outermost that hold t and no variable.


@functools.lru_cache(maxsize=32)
def _parts(model: Model) -> _Parts:
    graph, waves, waving, running = model.graph, [], set[int](), set[int]()
    roots = [*model.changes, *([] if model.switch is None else [model.switch])]
    needed = [step for step in graph.needed(roots) if graph.steps[step].varies & Varies.TIME]
    pure, once, often = set[int](), [], []
    for step in needed:
        op, inputs, _, varies = graph.steps[step]
        if op in (Op.SIN, Op.COS, Op.MOD) and inputs[0] in running:
            waves.append(step)
        elif op is Op.TIME or running.intersection(inputs):
            running.add(step)
        if step in waves or waving.intersection(inputs):
            waving.add(step)
        if varies & Varies.STATE:
            continue
        corners = [(inputs[0], inputs[1])] if op in _CORNERS else []
        if op is Op.MOD:
            corners = [(step, graph.halves[inputs[1]])]
        if step in waving:
            often += [(inputs[0], graph.zero)] if op is Op.ABS else corners
        else:
            pure.add(step)
            once += [*corners, (step, graph.zero)]
    reached = set(roots)
    for step in reversed(needed):
        if step in reached and step not in pure and step not in waves:
            reached.update(graph.steps[step].inputs)
    timed = {
        step for step in needed if not graph.steps[step].varies & (Varies.STATE | Varies.CHANCE)
    }
    used = {i for step in needed if step not in timed for i in graph.steps[step].inputs}
    trends, clocks = (tuple(sorted(some)) for some in (reached & pure, timed & {*used, *roots}))
    return _Parts(tuple(waves), trends, tuple(once), tuple(often), clocks)


def schedule(system: System) -> Schedule:
    return _schedule(system) if system.model.forced else Schedule()


@functools.lru_cache(maxsize=16)
def _schedule(system: System) -> Schedule:
    model, parts = system.model, _parts(system.model)
    with np.errstate(all="ignore"):
        jumps = _jumps(system)
        once = (time for time, repeats in jumps if not repeats)
        changes = tuple(sorted({*_crossings(_for(system, parts.once), parts.once), *once}))
        settled = _settling(system, parts.trends, max(changes, default=0.0))
        drifting, settled = settled is None, settled or max(changes, default=0.0)
        saws = [i for i, wave in enumerate(parts.waves) if model.graph.steps[wave].op is Op.MOD]
        ends = _phases(system, parts.waves, np.array([0, 1e-3, _LATE, 2 * _LATE, 3 * _LATE]))
        first, _, late, later = np.abs(np.diff(ends, axis=0)).reshape(4, -1, _copies(system))
        felt = sorted({*_felt(system, parts.waves, settled), *saws})
        drifting |= not np.allclose(late[felt], later[felt], rtol=1e-9, atol=10)
        laps = 2 * np.pi * _LATE / late[felt][late[felt] > 10]
        periods = [_snapped(one) if saws else one for one in laps[laps > 0].tolist()]
        waves = tuple(sorted({*periods, *(time for time, repeats in jumps if repeats)}))
        briefest = min([*waves, *(2e-3 * np.pi / first[first > 0]).tolist(), math.inf])
        if drifting and model.discrete and _alternates(system, parts.trends, settled):
            drifting, waves = False, (2.0, *waves)
        if saws and (lap := _common(waves, whole=model.discrete)):
            since = _repeating_since(system, parts.clocks, lap, settled)
            drifting, settled = since is None, since or settled
        period = None if drifting else _common(waves, whole=model.discrete)
        corners: tuple[float, ...] = ()
        if period and parts.often:
            begin = period * math.ceil(settled / period)
            count = min(256 * round(period / waves[0]), 50_000) + 1
            found = _crossings(
                _for(system, parts.often), parts.often, (begin, begin + period, count)
            )
            corners = tuple(np.unique(np.mod(found, period)))
    return Schedule(changes, settled, drifting, waves, period, corners, briefest, jumps)


def _jumps(system: System) -> tuple[tuple[float, bool], ...]:
    """One whose time is not after the start comes at once."""
    jumps = system.model.jumps
    times = system.constants([jump.when for jump in jumps]) if jumps else []
    for jump, time in zip(jumps, times, strict=True):
        if not (time > 0 if jump.repeats else math.isfinite(time)):
            raise ModelError(jump.place, f"This must be above 0, and is {rounded(time)}.")
    return tuple((max(time, 1e-12), jump.repeats) for jump, time in zip(jumps, times, strict=True))


def _phases(system: System, waves: tuple[int, ...], times: Floats) -> Floats:
    """As `_along`, in radians."""
    steps = [system.model.graph.steps[wave] for wave in waves]
    phases, laps = (_along(system, [step.inputs[i] for step in steps])(times) for i in (0, -1))
    is_saw = np.repeat([step.op is Op.MOD for step in steps], _copies(system))
    return np.where(is_saw, 2 * np.pi * phases / laps, phases)


def _snapped(period: float) -> float:
    """A phase that rises in steps, as floor(t/3) does, gives its period to eleven digits only."""
    short = float(f"{period:.7g}")
    return short if math.isclose(short, period, rel_tol=1e-10) else period


def _repeating_since(
    system: System, clocks: tuple[int, ...], period: float, settled: float
) -> float | None:
    """From when these steps repeat, as t - floor(t) does; None if never, as floor(t)."""
    within = period * (np.arange(1, _PROBES + 1) * (math.sqrt(5) - 1) / 2 % 1)
    begins = period * (math.ceil(settled / period) + _LAPS)
    times = begins[:, None] + (np.floor(within) if system.model.discrete else within)
    values = _along(system, list(clocks))(times.ravel()).reshape(*times.shape, -1)
    alike = np.isclose(values, values[-1], 0, 1e-5 * np.abs(values[-1]).max(axis=0), True)
    unlike = np.flatnonzero(~alike.all(axis=(1, 2)))
    if not unlike.size:
        return settled
    return float(begins[unlike[-1] + 1]) if unlike[-1] < _LAPS.size - 10 else None


def _copies(system: System) -> int:
    return max(len(system.traits), 1)


def _along(system: System, steps: list[int]) -> Callable[[Floats], Floats]:
    """The function that gives [time, each morph's copy of each step], with all variables at 1."""
    if not steps:
        return lambda times: np.zeros((times.size, 0))
    program, cells = system.load(tuple((step, True) for step in steps))
    cells[: program.size], place = 1.0, np.array([program.size], np.uint32)
    return lambda times: machine.evaluate(
        program.code, cells, place, np.array(times[:, None]), program.results, 0
    )[:, 0]


def _for(system: System, pairs: Pairs) -> System:
    """Without its residents if these steps do not depend on them, so that all share the answer."""
    steps = (system.model.graph.steps[step] for pair in pairs for step in pair)
    return (
        system
        if any(step.varies & (Varies.FOCAL | Varies.OTHER) for step in steps)
        else system.of()
    )


@functools.lru_cache(maxsize=16)
def _crossings(
    system: System, pairs: Pairs, grid: tuple[float, float, int] | None = None
) -> tuple[float, ...]:
    """When the two steps of any pair cross. Each crossing is a new place to look for others: the
    zero of t - 300 shows up both ends of `abs(t - 300) < 0.5`, however close they are."""
    both = _along(system, [step for side in zip(*pairs, strict=True) for step in side])

    def gaps(at: Floats) -> Floats:
        return np.subtract(*np.split(both(at), 2, axis=1))

    found, times = np.zeros(0), np.linspace(*grid) if grid else _TIMES
    for _ in range(_NESTING):
        values = gaps(times)
        known = np.isfinite(values[1:]) & np.isfinite(values[:-1])
        rows, columns = (
            at[:_MOST_BREAKS] for at in np.nonzero(np.diff(values < 0, axis=0) & known)
        )
        a, b, below = times[rows], times[rows + 1], values[rows, columns] < 0
        each = np.arange(rows.size), columns
        for _ in range(_HALVINGS if (b - a > 1e-15 * b).any() else 0):
            like_a = (gaps(middle := (a + b) / 2)[each] < 0) == below
            a, b = np.where(like_a, middle, a), np.where(like_a, b, middle)
        real = np.abs(gaps(np.where(below, a, b))[each]) > 1e-290  # Not just an underflow.
        before, found = found.size, np.unique(b[real & (a > 0)])
        if found.size <= before:
            break
        times = np.unique(np.r_[times, a, b, (found[1:] + found[:-1]) / 2])
    return tuple(found[np.diff(found, prepend=0) > 1e-12 * found].tolist())


def _settling(system: System, trends: tuple[int, ...], last: float) -> float | None:
    """When all trends have reached their limits. None if one has no limit, or nears it as slowly
    as 1/t does, since what is left of that can still add up to anything."""
    times = last * (1 + 1e-12) + _TIMES
    values = _along(system, list(trends))(times)
    gaps = np.abs(values - values[-1]) / np.fmax.reduce(np.abs(values), initial=1e-300)
    gap = np.nan_to_num(gaps, nan=1.0).max(axis=1, initial=0)
    moving = np.flatnonzero(gap > _OVER)
    index = moving[-1] + 1 if moving.size else 0
    soon = min(index + 6, times.size)
    if soon > times.size - 10 or gap[soon:].max() > _OVER**2:
        return None
    return float(times[index])


def _alternates(system: System, trends: tuple[int, ...], settled: float) -> bool:
    """Whether a map's trends repeat every second generation, as (-1)^t does."""
    values = _along(system, list(trends))(
        math.ceil(settled) + np.array([2.0, 3, 4, 5, 1e6, 1e6 + 1])
    )
    return bool((values[2:] == values[:-2]).all() and (values[0] != values[1]).any())


def _felt(system: System, waves: tuple[int, ...], settled: float) -> list[int]:
    """Which waves still change the equations once the trends are over."""
    if not waves:
        return []
    model, luck = system.model, np.random.default_rng(0)
    sides = () if model.switch is None else (model.switch,)
    roots: Roots = tuple((step, True) for step in (*waves, *model.changes, *sides))
    program, cells = system.load(roots)
    cells[program.side + 1 : program.parameters.start] = 0.37  # The random numbers.
    outputs, rates = np.split(program.results, [len(waves) * _copies(system)])
    code = program.code[~np.isin(program.code[:, 1], outputs)]
    places = np.array([*range(program.size), program.size, program.side, *outputs], np.uint32)
    sizes = np.abs(system.start()) + (system.start() == 0)
    inputs = np.column_stack([
        sizes * 10 ** luck.uniform(-2, 2, (_PROBES, sizes.size)), np.full(_PROBES, 2 * settled + 1),
        np.arange(_PROBES) % 2, luck.uniform(-1, 1, (_PROBES, outputs.size)),
    ])  # fmt: skip

    def rates_with(cell: int, value: float) -> Floats:
        given = np.where(np.isin(places, outputs.reshape(len(waves), -1)[cell]), value, inputs)
        return machine.evaluate(code, cells, places, given, rates, 0)

    levels = (np.array([rates_with(i, value) for value in (-1, 0, 1)]) for i in range(len(waves)))
    return [i for i, r in enumerate(levels) if (np.ptp(r, axis=0) > 1e-14 * np.abs(r[0])).any()]


def _common(periods: tuple[float, ...], *, whole: bool) -> float | None:
    """The least multiple of all, if it is a short one; in `whole` generations for a map."""
    if not periods:
        return None
    unit = 1.0 if whole else periods[0]
    ratios = [Fraction(one / unit).limit_denominator(_MOST_BEATS) for one in periods]
    exact = all(
        math.isclose(a * unit, b, rel_tol=1e-11) for a, b in zip(ratios, periods, strict=True)
    )
    period = unit * math.lcm(*(ratio.numerator for ratio in ratios))
    return period if exact and 0 < period <= _MOST_BEATS * periods[0] else None
