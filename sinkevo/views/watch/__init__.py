"""The view `watch`: a page's model run with whole animals, and played as a scene.

A page declares a `Show`, adds its `parameters` to its own, and puts `view(show)` among its views.
The figure is the strip chart. The film for assets/js/watch/ travels with it.
"""

from functools import partial
from pathlib import Path

from sinkevo.declaration import View
from sinkevo.views.watch import chart, running
from sinkevo.views.watch.cast import Course, Flow, Kind, Place, flows_of, kinds_of
from sinkevo.views.watch.outcome import Outcome, verdict
from sinkevo.views.watch.show import SEED, Cues, Show, duration, intervention, size

__all__ = [
    "GROUP", "SEED", "Course", "Cues", "Flow", "Kind", "Outcome", "Place", "Show", "duration",
    "flows_of", "intervention", "kinds_of", "size", "view",
]  # fmt: skip

GROUP = "Watch"  # Time series of the same thing share its tab.


def view(show: Show) -> View:
    return View(
        name="watch",
        title="Animals",
        group=GROUP,
        key=(*show.key, show.size.name),
        more=(*show.more, *(parameter.name for parameter in show.parameters), SEED.name),
        idle=show.idle,
        compute=partial(running.compute, show),
        draw=partial(chart.draw, show),
        verdict=partial(verdict, show),
        table=running.table,
        prose=Path(__file__).with_name("watch.md"),
    )
