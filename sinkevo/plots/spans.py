"""The stretches of a sampled curve that lie above zero."""

import numpy as np

from sinkevo.numerics.arrays import Floats


def positive_spans(times: Floats, values: Floats) -> Floats:
    """Rows (start, end) over which the values are above 0."""
    i = np.flatnonzero(np.diff(values > 0))
    crossings = times[i] + (times[i + 1] - times[i]) * values[i] / (values[i] - values[i + 1])
    ends = np.concatenate([times[:1][values[:1] > 0], crossings, times[-1:][values[-1:] > 0]])
    return ends.reshape(-1, 2)
