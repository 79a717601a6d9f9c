"""A long time course made fit to draw: fewer points with no peak lost, or smoothed."""

import numpy as np

from sinkevo.numerics.arrays import Floats


def envelope(rows: Floats, buckets: int) -> Floats:
    """The rows that hold an extreme of some column in one of `buckets` equal spans of time.

    Time is column 0, and ascends. A table that is already short comes back whole.
    """
    if len(rows) <= 5 * buckets:
        return rows
    t = rows[:, 0]
    starts = np.unique(np.searchsorted(t, np.linspace(t[0], t[-1], buckets, endpoint=False)))
    lengths = np.diff(starts, append=len(rows))
    keep = np.zeros(len(rows), bool)
    keep[[0, -1]] = True
    for column in rows.T[1:]:
        for extreme in (np.minimum, np.maximum):
            hits = np.flatnonzero(column == np.repeat(extreme.reduceat(column, starts), lengths))
            keep[hits[np.searchsorted(hits, starts)]] = True
    return rows[keep]


def evenly(rows: Floats, count: int) -> Floats:
    """Rows whose first column is a time from 0, interpolated at `count` even times."""
    times = np.linspace(0, rows[-1, 0], count)
    return np.column_stack([np.interp(times, rows[:, 0], column) for column in rows.T])


def along_curve(rows: Floats, curve: Floats, most: int) -> Floats:
    """Rows evenly spaced along the `curve` that they draw, so that its sharp turns are kept."""
    if len(rows) <= most:
        return rows
    length = np.r_[0, np.abs(np.diff(curve, axis=0) / np.ptp(curve, axis=0)).sum(axis=1).cumsum()]
    return rows[np.unique(np.searchsorted(length, np.linspace(0, length[-1], most)))]


def running_mean(times: Floats, values: Floats, at: Floats, window: float) -> Floats:
    """The mean over a `window` of time around each of `at`. Times start at 0."""
    from scipy.integrate import cumulative_trapezoid  # Not needed to start the server.

    if window == 0:
        return np.interp(at, times, values)
    totals = cumulative_trapezoid(values, times, initial=0)
    starts = np.clip(at - window / 2, 0, times[-1] - window)
    return (np.interp(starts + window, times, totals) - np.interp(starts, times, totals)) / window
