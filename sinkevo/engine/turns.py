"""Shares the processor among browsers. A request computes for one short turn, or not at all."""

import threading

from sinkevo.engine import cache, compute
from sinkevo.engine.compute import Progress
from sinkevo.engine.setting import Setting

TURN_SECONDS = 0.15

# Sliders have places of their own, so that maps cannot lock them out.
_quick = threading.Semaphore(max(2, compute.cores()))
_long = threading.Semaphore(1)


def take(setting: Setting) -> tuple[Progress, bool]:
    """The result so far, and whether the caller should pause before asking again.

    It never waits: a waiting request would hold a thread that others need.
    """
    if (data := compute.lookup(setting)) is not None:
        return Progress(data, 1.0, True), False
    lane = _long if setting.view.long else _quick
    if lane.acquire(blocking=False):
        try:
            with cache.shared().lease(compute.key_of(setting)) as granted:
                if granted:
                    return compute.advance(setting, TURN_SECONDS), False
        finally:
            lane.release()
    return compute.latest(setting), True
