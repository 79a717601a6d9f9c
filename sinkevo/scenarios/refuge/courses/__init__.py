"""The courses of a prey and its predator: against time, and against each other.

    def compute(p, work):
        return Data(summary, courses.packed([main, *kept]))

    def draw(p, data):
        picture = courses.over_time(courses.numbered(data), p["t_end"], log=True, share=False)
        courses.draw_runs(picture, data, "prey", "prey die out")
        courses.add_tracks(picture, data)
        return picture

`Orbits` gives the same panels beside a phase portrait. `rows` says what a course is.
"""

from sinkevo.scenarios.refuge.courses.orbits import Orbits
from sinkevo.scenarios.refuge.courses.rows import (
    ALPHA,
    LOG_N,
    LOG_P,
    SPECIES,
    TIME,
    numbered,
    packed,
    table,
    xy,
)
from sinkevo.scenarios.refuge.courses.series import (
    add_tracks,
    draw_course,
    draw_runs,
    mark_end,
    over_time,
)
from sinkevo.scenarios.refuge.courses.swings import draw_swings

__all__ = [
    "ALPHA", "LOG_N", "LOG_P", "SPECIES", "TIME", "Orbits", "add_tracks", "draw_course",
    "draw_runs", "draw_swings", "mark_end", "numbered", "over_time", "packed", "table", "xy",
]  # fmt: skip
