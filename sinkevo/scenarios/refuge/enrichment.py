"""The view `enrichment`: the cycle of a crowded patch, with and without the predators' sink."""

import math

import numpy as np

from sinkevo._errors import BeyondSolverError, SolverError
from sinkevo._numerals import from_log10, rounded
from sinkevo.declaration import Data, Values, Verdict, Work
from sinkevo.models.refuge import cycles
from sinkevo.models.refuge.equations import Community
from sinkevo.models.species import Species
from sinkevo.numerics.thinning import envelope
from sinkevo.plots import Picture
from sinkevo.plots.axes import run_axis
from sinkevo.plots.theme import INK, MUTED
from sinkevo.scenarios.refuge import wording
from sinkevo.scenarios.refuge.courses import TIME
from sinkevo.scenarios.refuge.cycle import GROUP, no_cycle
from sinkevo.scenarios.refuge.parameters import view_for
from sinkevo.scenarios.refuge.plane import comparison, course_of

_NAMES = {"without": "no sink", "with": "with the sink"}
_MOST_LAPS = 12


def compute(c: Community, p: Values, work: Work) -> Data:
    cycle = cycles.attractor(c, p["floor"])
    try:
        laps = {"with": cycle.lap, "without": cycles.patch_cycle(c)}
    except SolverError:
        raise BeyondSolverError(
            "Without the sink, so rich a patch crashes too deeply to follow. Lower the prey "
            "carrying capacity (K).",
            "K",
        ) from None
    summary: dict[str, object] = {"sink_used": cycle.kind == "sliding", "K_hopf": c.K_hopf}
    for case, lap in laps.items():
        summary |= {f"period_{case}": lap and lap.duration, f"range_{case}": lap and lap.range()}
    arrays = {
        case: envelope(course_of(lap), 150) if lap else np.empty((0, 4))
        for case, lap in laps.items()
    }
    return Data(summary, arrays, {"kind": cycle.kind, "failure": cycle.failure})


def draw(c: Community, p: Values, data: Data) -> Picture:
    laps = {case: data.arrays[case] for case in _NAMES if len(data.arrays[case])}
    periods = [lap[-1, TIME] for lap in laps.values()] or [50]
    time = run_axis(min(2.5 * max(periods), _MOST_LAPS * min(periods)), math.inf)
    loops = {}
    for case, lap in laps.items():
        shifts = np.arange(0, time.range[1], lap[-1, TIME])
        repeated = np.concatenate([np.add(lap, [shift, 0, 0, 0]) for shift in shifts])
        loops[_NAMES[case], INK if case == "with" else MUTED] = repeated
    if c.is_stable:
        rest = np.log10([c.N_star, c.P_star])
        loops["steady, with or without the sink", INK] = np.array(
            [[t, *rest, 1] for t in time.range]
        )
    return comparison(c, loops, time)


def verdict(c: Community, p: Values, data: Data) -> Verdict:
    summary, kind = data.summary, data.facts["kind"]
    ranges = {case: summary[f"range_{case}"] for case in _NAMES}
    numbers: list[tuple[str, ...]] = [
        (
            f"Prey, {_NAMES[case]}",
            wording.span(*extremes[:2]) if extremes else "no cycle",
            f"range_{case}[0]",
            f"range_{case}[1]",
        )
        for case, extremes in ranges.items()
    ]
    if not math.isnan(c.K_hopf):
        numbers.append(("Cycles start at capacity", rounded(c.K_hopf), "K_hopf"))
    if kind == "equilibrium":
        sentence = (
            "This patch is too poor to cycle, so the sink goes unused. Raise the carrying capacity."
        )
    elif kind == "none":
        sentence = no_cycle(c, data.facts["failure"])
    elif kind == "unaided":
        sentence = (
            "The patch cycles, but prey never get scarce enough for predators to use the sink, "
            "so the two cycles are one."
        )
    elif ranges["without"] is None:
        sentence = (
            "With no carrying capacity only the sink bounds the swings. Set a capacity to "
            "compare two cycles."
        )
    else:
        deep, lifted = (from_log10(ranges[case][0]) for case in _NAMES)
        sentence = (
            "Predators that can rest spare the last prey, whose trough rises from "
            f"{deep} to {lifted}."
        )
    return Verdict(sentence, numbers, outcome="sink_used")


VIEW = view_for(
    Species.PREDATOR,
    name="enrichment",
    title="A richer patch",
    group=GROUP,
    key=("K", "r_sink", "r", "m"),
    compute=compute,
    draw=draw,
    verdict=verdict,
)
