"""What is kept of a long run, which is computed in stages.

A run is cut into the same number of columns however long it is, so its memory does not grow. It is
also cut into windows, whose means hide the predator-prey cycles. "Late" is its last tenth.
"""

import functools
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from sinkevo.models.dispersal.mutation_selection.states import TOTALS, Layout, N, P, Record
from sinkevo.numerics.arrays import Floats
from sinkevo.numerics.jit import kernel

MOMENTS = 100  # The state is kept at the start and at so many later times. No more stages fit.
COLUMNS = 500

_WINDOW = 50.0  # About.
_LATE = 0.9


@dataclass(frozen=True)
class Stage:
    """One of `count`. Time is counted in ticks, so that all its cuts fall on whole numbers."""

    t_end: float  # Of the whole run.
    index: int
    count: int

    @property
    def windows(self) -> int:
        """In the whole run. A column has this many ticks, and a window has COLUMNS."""
        return 10 * max(round(self.t_end / _WINDOW / 10), 1)

    @property
    def moment(self) -> int:
        """In ticks."""
        return COLUMNS * self.windows // MOMENTS

    @functools.cached_property
    def ticks(self) -> NDArray[np.intp]:
        """The ends of this stage's spans, each of which lies in one column and one window."""
        first, last = (MOMENTS * (self.index + i) // self.count * self.moment for i in range(2))
        window_ends = np.arange(first + -first % COLUMNS, last + 1, COLUMNS)
        return np.union1d(np.arange(first, last + 1, self.windows), window_ends)

    @property
    def times(self) -> Floats:
        return self.ticks / (COLUMNS * self.windows) * self.t_end


@dataclass(frozen=True, kw_only=True, eq=False)
class History:
    """What a stage adds to the picture: a row for each column, and the states at its moments."""

    prey: NDArray[np.float32]  # The mean frequency of each rate.
    predator: NDArray[np.float32]
    abundance: Floats  # Pairs: the mean totals, and the logarithms of their extremes.
    ln_least: Floats
    ln_most: Floats
    states: Floats

    @classmethod
    def of(cls, stage: Stage, record: Record, layout: Layout) -> "History":
        columns = np.flatnonzero(stage.ticks[:-1] % stage.windows == 0)
        means = _sums(record.integrals, columns) / (stage.t_end / COLUMNS)
        return cls(
            prey=layout.spread(means, N).astype(np.float32),
            predator=layout.spread(means, P).astype(np.float32),
            abundance=means[:, :TOTALS],
            ln_least=np.minimum.reduceat(record.least[:, :TOTALS], columns),
            ln_most=np.maximum.reduceat(record.most[:, :TOTALS], columns),
            states=record.states[stage.ticks[1:] % stage.moment == 0],
        )


@dataclass(frozen=True, kw_only=True, eq=False)
class Tally:
    """All that one stage hands to the next. Pairs are (prey, predator)."""

    state: Floats
    window: Floats  # The integrals of a `Record`, over the window still open.
    peak: Floats  # Pair: the largest window mean of the mean rate.
    share_least: Floats  # Pair: the extreme late window means of the share that is slow.
    share_most: Floats
    late_mean: Floats  # Of what a `Record` integrates.
    late_least: Floats  # Of the observed quantities.
    late_most: Floats

    @classmethod
    def first(cls, state: Floats) -> "Tally":
        _, integrals, least, most, _ = Record.blank(1, state.size)
        return cls(
            state=state,
            window=integrals[0],
            peak=np.zeros(2),
            share_least=np.ones(2),
            share_most=np.zeros(2),
            late_mean=integrals[0],
            late_least=least[0],
            late_most=most[0],
        )

    def after(self, stage: Stage, record: Record, layout: Layout, slow: Floats) -> "Tally":
        """`slow` says how far each rate of the grid counts as slow."""
        ends = stage.ticks[1:]
        late = ends > round(_LATE * COLUMNS * stage.windows)
        closing = np.flatnonzero(ends % COLUMNS == 0)
        sums = _sums(record.integrals, np.r_[0, closing + 1])  # The last window is still open.
        sums[0] += self.window
        peak, low, high = self.peak.copy(), self.share_least.copy(), self.share_most.copy()
        for i in layout.evolving:
            spread, length = layout.spread(sums[:-1], i), stage.t_end / stage.windows
            shares = np.einsum("ij,j", spread[late[closing]], slow) / length
            peak[i] = (np.einsum("ij,j", spread, layout[i].rates) / length).max(initial=peak[i])
            low[i], high[i] = shares.min(initial=low[i]), shares.max(initial=high[i])
        late_time = (1 - _LATE) * stage.t_end
        return Tally(
            state=record.states[-1],
            window=sums[-1],
            peak=peak,
            share_least=low,
            share_most=high,
            late_mean=self.late_mean + record.integrals[late].sum(axis=0) / late_time,
            late_least=np.vstack([self.late_least, record.least[late]]).min(axis=0),
            late_most=np.vstack([self.late_most, record.most[late]]).max(axis=0),
        )


@kernel
def _sums(rows: Floats, starts: NDArray[np.intp]) -> Floats:
    """Of the rows from each start to the next. `np.add.reduceat` takes several times as long."""
    sums = np.zeros((starts.size, rows.shape[1]))
    for i, start in enumerate(starts):
        for row in range(start, starts[i + 1] if i + 1 < starts.size else len(rows)):
            for j in range(rows.shape[1]):
                sums[i, j] += rows[row, j]
    return sums
