"""The view `cycle`: one lap of the attractor under ideal-free movement."""

import math
from functools import partial
from typing import Any

import numpy as np

from sinkevo._numerals import percent, rounded
from sinkevo.declaration import Data, Values, Verdict, Work
from sinkevo.models.refuge import cycles, paths
from sinkevo.models.refuge.cycles import Cycle
from sinkevo.models.refuge.equations import Community
from sinkevo.plots import Axis, Picture
from sinkevo.scenarios.refuge import courses, wording
from sinkevo.scenarios.refuge.courses import ALPHA, TIME, xy
from sinkevo.scenarios.refuge.parameters import view_for
from sinkevo.scenarios.refuge.plane import Plane, course_of

GROUP = "The cycle"
MEASURES = ("period", "N_min", "N_max", "P_min", "P_max", "slide_time", "sink_share")
_SWINGS_SHOWN = 10  # Where there is no cycle.


def measures(cycle: Cycle) -> dict[str, Any]:
    numbers = [math.nan] * len(MEASURES)
    if lap := cycle.lap:
        extremes = 10 ** np.array(lap.range())
        numbers = [lap.duration, *extremes, lap.slide_time, lap.time_in_sink / lap.duration]
    return {"kind": cycle.kind} | dict(zip(MEASURES, numbers, strict=True))


def compute(c: Community, p: Values, work: Work) -> Data:
    cycle = cycles.attractor(c, p["floor"])
    path = cycle.lap or paths.follow(
        c, *_start(c), _SWINGS_SHOWN * 2 * math.pi / c.frequency, p["floor"]
    )
    arrays = courses.packed([course_of(path)], buckets=800, frames=180)
    return Data(measures(cycle), arrays, {"failure": cycle.failure})


def _start(c: Community) -> tuple[float, float]:
    """The exit point; or else near the equilibrium; or else where predators are half sated."""
    if not math.isnan(c.P_exit):
        return c.N_exit, c.P_exit
    return (1.2 * c.N_star, c.P_star) if c.has_equilibrium else (1 / c.b, c.r / c.a)


def draw(c: Community, p: Values, data: Data) -> Picture:
    course, has_lap = data.arrays["course0"], data.summary["period"] is not None
    plane = Plane(c, [course if has_lap else course[:1]], course, log=p["log_axes"])
    plane.path(*xy(course), name="the cycle" if has_lap else "path")
    time = Axis("Time through one lap" if has_lap else "Time", (0, course[-1, TIME] or 1))
    picture = plane.complete(time, course)
    courses.draw_course(picture, course)
    courses.add_tracks(picture, data)
    return picture


def verdict(c: Community, p: Values, data: Data) -> Verdict:
    summary, who = data.summary, wording.movers(c)
    if summary["kind"] == "equilibrium":
        return Verdict(
            "There is no cycle: crowding among the prey damps the swings. Raise the carrying "
            f"capacity above {rounded(c.K_hopf)} to bring it back.",
            [("Prey settle at", rounded(c.N_star)), ("Predators settle at", rounded(c.P_star))],
            outcome="kind",
        )
    if summary["kind"] == "none":
        rates = [("Prey growth", rounded(c.r)), ("Predators' best growth", rounded(c.rho))]
        return Verdict(no_cycle(c, data.facts["failure"]), rates, outcome="kind")
    in_sink = 1 - data.arrays["course0"][:, ALPHA]
    spell = percent(summary["slide_time"] / summary["period"])
    sentence = {
        "sliding": f"Some {who} use the sink for {spell} of each lap, but at most "
        f"{percent(in_sink.max())} of them at once. So on average "
        f"{wording.share(summary['sink_share'])} are there, and that keeps both species going.",
        "excursion": "Once a lap all the prey hide. They trickle back as the predators starve, "
        "and the same lap begins again.",
        "crossing": "Once a lap all the prey hide, and later all return at once. So harsh a sink "
        "allows wide swings, but still bounds them.",
        "unaided": "Crowding among the prey bounds this cycle by itself: prey never get scarce "
        "enough for predators to use the sink.",
    }[summary["kind"]]
    extremes = np.log10([summary[key] for key in MEASURES[1:5]]).tolist()
    length = ("Cycle length", rounded(summary["period"]), "period")
    return Verdict(sentence, [length, *wording.ranges(extremes, "{}")], outcome="kind")


def no_cycle(c: Community, failure: str) -> str:
    reason = {
        "starvation": "There is no cycle.",
        "widening": "There is no cycle: the swings keep widening.",
        "crash": "No cycle lasts: a swing falls to the extinction threshold.",
        "escape": "No cycle lasts: a boom passes a billion.",
    }[failure]
    return f"{reason} {wording.remedy(c)}"


view = partial(
    view_for,
    name="cycle",
    title="One lap",
    group=GROUP,
    play="Play",
    compute=compute,
    draw=draw,
    verdict=verdict,
)
