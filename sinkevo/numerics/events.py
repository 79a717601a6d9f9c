"""The one simulator of whole animals. Its drivers are pasted into a model's kernel:

    @loop_kernel
    def advance(law, books, record, rows, rng, effort):
        return events.advance(rates, law, books, record, rows, rng, effort)

`rates(x, law, row, tau, out)` writes the rate of each event, given the counts `x`, during the span
of time that starts at `row`. `tau` is the length of the step about to be taken, or 0 for a single
event. One further entry of `out` is a gauge, which is summed over time and changes no count.

Events are drawn one by one (Gillespie 1977) until a leap would hold many. Leaps are the weak
trapezoidal ones of Anderson & Koyama (2012), so means and spreads are both right to second order.
During a leap, events that touch a small count are still drawn singly (Cao, Gillespie & Petzold
2006). No step crosses a row, and none depends on how many rows follow, so a longer run has the
shorter one as its start.

With `whole` false every event happens at its mean rate, which gives the differential equations.
"""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from sinkevo.numerics.arrays import Floats
from sinkevo.numerics.jit import inlined, inner_kernel, kernel, loop_kernel

Rates = Callable[[Floats, Any, int, float, Floats], None]

CERTAIN = 1e12  # A larger expected number is taken as it is.
CEILING = 1e100  # A run stops when a count passes this.
LEAP_EFFORT = 20  # A leap costs about as much as this many single events, and is worth no fewer.
_BURST = 40  # Single events between two looks at whether a leap would pay.
_FEW = 20  # A count below this changes one animal at a time.
_DRIFT, _LOSS = 0.04, 0.12  # The shares of a count by which a leap may change it, and may drain it.
_MEAN_DRIFT, _MEAN_LOSS = 0.2, 0.5  # The same for a Runge-Kutta step.
_MEAN_EFFORT = 5
_TRACE, _LIFT = 1e-100, 1e50  # See `_keep_afloat`.


class Books(NamedTuple):
    """Who is counted, and what each event does to them.

    Counts are held in compartments. One more, which is infinite, stands for the outside world.
    """

    whole: bool
    longest: float  # Of steps, where a model reacts faster than its rates show.
    loses: NDArray[np.int64]  # The compartment from which each event takes one,
    gains: NDArray[np.int64]  # and that to which it adds one.
    kind: NDArray[np.int64]  # Of each compartment. Animals move only within their kind.
    x: Floats
    depth: Floats  # Of each kind: how often it has been lifted.
    # The rest is scratch space.
    slopes: Floats  # Four sets of rates.
    gain: Floats  # The rates into each compartment,
    loss: Floats  # and out of it.
    totals: Floats  # Of each kind.
    trial: Floats  # Counts within a Runge-Kutta step.


class Record(NamedTuple):
    times: Floats
    counts: Floats  # [row, compartment]
    fired: Floats  # [row, event]: how many since the row before. Last comes the gauge.


@inlined
def advance(
    rates: Rates, law: Any, books: Books, record: Record, rows: tuple[int, int], rng: Generator,
    effort: int,
) -> tuple[int, int]:  # fmt: skip
    """From the first of `rows` to the last. Returns the row reached, and the effort left."""
    for row in range(rows[0], rows[1]):
        span, fired = record.times[row + 1] - record.times[row], record.fired[row + 1]
        if books.whole:
            effort = _by_chance(rates, law, books, row, span, fired, rng, effort)
        else:
            effort = _on_average(rates, law, books, row, span, fired, effort)
        if effort <= 0 or not _write(books, record.counts[row + 1]):
            return row, effort
    return rows[1], effort


@kernel
def drawn(rng: Generator, mean: float) -> float:
    """A Poisson number."""
    if mean <= 0:
        return 0.0
    return float(rng.poisson(mean)) if mean < CERTAIN else np.floor(mean)


@inlined
def _by_chance(
    rates: Rates, law: Any, books: Books, row: int, left: float, fired: Floats, rng: Generator,
    effort: int,
) -> int:  # fmt: skip
    now, later, gauge = books.slopes[0], books.slopes[1], books.loses.size
    while left > 0 and effort > 0:
        rates(books.x, law, row, 0.0, now)
        tau, total = min(left, _longest_leap(books, now)), _total(now)
        if total * tau < LEAP_EFFORT or total < LEAP_EFFORT * _set_apart(books, now, later):
            effort -= _BURST
            for _ in range(_BURST):
                wait = rng.standard_exponential() / total if total > 0 else math.inf
                fired[gauge] += now[gauge] * min(wait, left)
                left -= wait
                if left <= 0:
                    break
                _fire(books, _pick(now, total * rng.random()), 1.0, fired)
                rates(books.x, law, row, 0.0, now)
                total = _total(now)
            continue
        effort -= LEAP_EFFORT
        rare = books.slopes[2]
        rates(books.x, law, row, tau, now)
        total = _set_apart(books, now, rare)
        wait = rng.standard_exponential() / total if total > 0 else math.inf
        step = min(tau, wait)
        _leap(books, now, now, rare, step / 2, fired, rng)
        rates(books.x, law, row, tau, later)
        _leap(books, now, later, rare, step / 2, fired, rng)
        fired[gauge] += later[gauge] * step
        if wait <= tau:
            _fire(books, _pick(rare, total * rng.random()), 1.0, fired)
        left -= step
    return effort


@inner_kernel
def _total(rates: Floats) -> float:
    total = 0.0
    for event in range(rates.size - 1):
        total += rates[event]
    return total


@inner_kernel
def _pick(rates: Floats, share: float) -> int:
    """The event within which the running sum of the rates passes `share`."""
    chosen = 0
    for event in range(rates.size - 1):
        if rates[event] > 0:
            chosen, share = event, share - rates[event]
            if share < 0:
                break
    return chosen


@inner_kernel
def _fire(books: Books, event: int, times: float, fired: Floats) -> None:
    """Never more often than there are animals to whom it can happen."""
    times = min(times, books.x[books.loses[event]])
    books.x[books.loses[event]] -= times
    books.x[books.gains[event]] += times
    fired[event] += times


@loop_kernel
def _set_apart(books: Books, rates: Floats, rare: Floats) -> float:
    """Copy the rates of the events that touch a small count, and sum them."""
    for event in range(books.loses.size):
        touches = min(books.x[books.loses[event]], books.x[books.gains[event]]) < _FEW
        rare[event] = rates[event] if touches else 0.0
    return _total(rare)


@loop_kernel
def _leap(
    books: Books, first: Floats, now: Floats, rare: Floats, tau: float, fired: Floats,
    rng: Generator,
) -> None:  # fmt: skip
    """Half a leap, at the rates that the `first` and those of `now` point to."""
    for event in range(books.loses.size):
        if rare[event] == 0:
            _fire(books, event, drawn(rng, (2 * now[event] - first[event]) * tau), fired)


@inner_kernel
def _sum_flows(books: Books, rates: Floats) -> None:
    gain, loss = books.gain, books.loss
    for i in range(gain.size):
        gain[i] = loss[i] = 0.0
    for event in range(books.loses.size):
        gain[books.gains[event]] += rates[event]
        loss[books.loses[event]] += rates[event]


@loop_kernel
def _longest_leap(books: Books, rates: Floats) -> float:
    _sum_flows(books, rates)
    gain, loss = books.gain, books.loss
    pace = 1 / books.longest
    for i in range(books.kind.size):
        if books.x[i] >= _FEW:
            pace = max(pace, max(abs(gain[i] - loss[i]) / _DRIFT, loss[i] / _LOSS) / books.x[i])
    return 1 / pace


@inlined
def _on_average(
    rates: Rates, law: Any, books: Books, row: int, left: float, fired: Floats, effort: int
) -> int:
    """Classical Runge-Kutta steps, taken by the events' sums so that those are known too."""
    slopes, trial = books.slopes, books.trial
    while left > 0 and effort > 0:
        effort -= _MEAN_EFFORT
        rates(books.x, law, row, 0.0, slopes[0])
        tau = min(left, _longest_step(books, slopes[0]))
        rates(books.x, law, row, tau, slopes[0])
        for stage in range(1, 4):
            _shift(books, slopes[stage - 1], tau if stage == 3 else tau / 2, trial)
            rates(trial, law, row, tau, slopes[stage])
        for i in range(fired.size):
            slopes[0, i] = (slopes[0, i] + 2 * (slopes[1, i] + slopes[2, i]) + slopes[3, i]) / 6
            fired[i] += slopes[0, i] * tau
        _shift(books, slopes[0], tau, books.x)
        _keep_afloat(books)
        left -= tau
    return effort


@loop_kernel
def _shift(books: Books, rates: Floats, tau: float, out: Floats) -> None:
    _sum_flows(books, rates)
    gain, loss = books.gain, books.loss
    for i in range(books.kind.size):
        out[i] = max(books.x[i] + tau * (gain[i] - loss[i]), 0.0)


@inner_kernel
def _sum_kinds(books: Books) -> None:
    totals = books.totals
    for i in range(totals.size):
        totals[i] = 0.0
    for i in range(books.kind.size):
        totals[books.kind[i]] += books.x[i]


@loop_kernel
def _longest_step(books: Books, rates: Floats) -> float:
    _sum_flows(books, rates)
    gain, loss = books.gain, books.loss
    _sum_kinds(books)
    pace = 1 / books.longest
    for i in range(books.kind.size):
        scale = max(books.x[i], 1e-3 * books.totals[books.kind[i]])  # It may be filling up.
        if scale > 0:
            pace = max(pace, abs(gain[i] - loss[i]) / (_MEAN_DRIFT * scale))
        if books.x[i] > 0:
            pace = max(pace, loss[i] / (_MEAN_LOSS * books.x[i]))
    return 1 / pace


@loop_kernel
def _keep_afloat(books: Books) -> None:
    """Densities can crash below the least float, and recover. A mere trace has no effect on any
    rate per head, so its kind is multiplied up on the way down, and back on the way up."""
    _sum_kinds(books)
    lifts = books.totals
    for kind in range(books.depth.size):
        sinking, rising = 0 < lifts[kind] < _TRACE, lifts[kind] > _TRACE * _LIFT * 10
        lifts[kind] = 1.0 if sinking else -1.0 if rising and books.depth[kind] > 0 else 0.0
        books.depth[kind] += lifts[kind]
    for i in range(books.kind.size):
        if lifts[books.kind[i]]:
            books.x[i] *= _LIFT ** lifts[books.kind[i]]


@loop_kernel
def _write(books: Books, counts: Floats) -> bool:
    """Whether all are in range. A density too small for a float is written as the least one."""
    for i in range(counts.size):
        counts[i] = books.x[i]
        if not counts[i] < CEILING:
            return False
        depth = books.depth[books.kind[i]]
        if counts[i] > 0 and depth > 0:
            counts[i] = max(counts[i] * _LIFT ** -min(depth, 5.0), 1e-300)
    return True
