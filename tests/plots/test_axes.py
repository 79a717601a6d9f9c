"""Every axis holds its data, however large or small."""

import numpy as np
import pytest

from sinkevo.plots.axes import Decades, frame, from_zero, growth_axis, log_span, powers_axis


def holds(span, values):
    return span[0] <= np.min(values) and np.max(values) <= span[1]


@pytest.mark.parametrize("reach", [0.1, 3, 30, 250])
def test_axes_hold_their_data(reach):
    for logs in np.random.default_rng(0).uniform(-reach, min(reach, 4), (50, 5)):
        sizes, decades = 10**logs, Decades("", logs)
        assert holds(decades.axis.range, decades.place(logs))
        assert holds(powers_axis("", logs.min(), logs.max(), ticks=6).range, logs)
        assert holds(log_span(sizes), sizes)
        assert holds(from_zero(sizes), sizes)
        assert all(holds(frame("", logs, log=log).range, sizes) for log in (True, False))
        axis, heights = growth_axis("", logs)
        assert holds(axis.range, heights)
