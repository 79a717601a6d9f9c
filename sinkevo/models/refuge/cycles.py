"""The attracting cycle under ideal-free movement, and the patch's own limit cycle."""

import dataclasses
import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from sinkevo._errors import SolverError
from sinkevo.analysis.cycles import ReturnMap, attracting_cycle
from sinkevo.models.refuge import paths
from sinkevo.models.refuge.equations import CEILING, Community
from sinkevo.models.refuge.paths import TOLERANCE, Path
from sinkevo.models.refuge.switching import SINK, SLIDE
from sinkevo.numerics.arrays import Floats
from sinkevo.numerics.ode import Status

_MOST_LAPS = 2000
_CLOSURE = 10.0  # A lap must end this many tolerances from its start.
_STRIDE = 0.1  # Laps that cross the line are extrapolated by about this much in ln N, at most.


@dataclass(frozen=True, eq=False)
class Cycle:
    """`kind` is "sliding", "excursion", "crossing", "unaided", "equilibrium" or "none"."""

    kind: str
    lap: Path | None = None  # None for the last two kinds.
    # Why the kind is "none": "starvation", "widening" swings, or a "crash" or "escape" in one lap.
    failure: str = ""


def attractor(community: Community, floor: float, *, tolerance: float = TOLERANCE) -> Cycle:
    """Where the path from the exit point leads, or with no line the path from the equilibrium."""
    if not community.has_equilibrium:
        return Cycle("none", failure="starvation")
    if community.is_stable:
        return Cycle("equilibrium")
    if not math.isnan(community.P_exit):
        terms = community.terms()
        lap = paths.trace(community, terms.x_exit, terms.y_exit, floor, tolerance, circuits=2)
        if lap.stopped:
            return Cycle("none", failure=lap.status)
        if SLIDE in lap.phase:
            return Cycle("excursion" if SINK in lap.phase else "sliding", lap)
        if SINK in lap.phase:
            return _crossing(lap, floor, tolerance)
        if math.isinf(community.K):
            raise SolverError(
                "The swings grow too slowly to tell where they meet the switching line. "
                "Raise the handling time (T_h)."
            )
    if math.isinf(community.K):
        return Cycle("none", failure="widening")
    own = patch_cycle(community, tolerance=tolerance)
    assert own is not None
    if min(own.range()) <= math.log10(floor):
        return Cycle("none", failure="crash")
    if max(own.range()) >= math.log10(CEILING):
        return Cycle("none", failure="escape")
    return Cycle("unaided", own)


def patch_cycle(community: Community, *, tolerance: float = TOLERANCE) -> Path | None:
    """One lap of the limit cycle with no sink and no floor, if K is finite and above K_hopf."""
    if math.isinf(community.K) or not community.has_equilibrium or community.is_stable:
        return None
    alone = dataclasses.replace(community, mover=None)
    x_star, y_star = math.log(alone.N_star), math.log(alone.P_star)

    def lap_from(depth: float) -> Path:
        return paths.trace(alone, x_star, y_star - depth, None, tolerance, circuits=1)

    def go_round(ln_depth: Floats) -> tuple[Status, Floats]:
        return Status.RETURNED, np.log([y_star - lap_from(math.exp(ln_depth[0])).y[-1]])

    return lap_from(math.exp(_closed(go_round, 0.0, lambda _: 0.7, tolerance)))


def _crossing(first: Path, floor: float, tolerance: float) -> Cycle:
    """The prey come back to their line left of the exit point, and further left on each lap."""
    community, x_exit = first.community, first.x[0]

    def lap_from(x: float) -> Path:
        y = math.log(community.hiding_line(math.exp(x)))
        return paths.trace(community, x, y, floor, tolerance, circuits=2)

    def go_round(x: Floats) -> tuple[Status, Floats]:
        lap = lap_from(x[0])
        return Status.OUT_OF_BOUNDS if lap.stopped else Status.RETURNED, lap.x[-1:]

    x = _closed(go_round, first.x[-1], lambda x: _STRIDE * (1 + x_exit - x[0]), tolerance)
    return Cycle("none", failure="widening") if math.isnan(x) else Cycle("crossing", lap_from(x))


def _closed(
    go_round: ReturnMap, start: float, reach: Callable[[Floats], float], tolerance: float
) -> float:
    """Where the laps from `start` close; NaN if they crash or escape first."""
    status, _, (end,) = attracting_cycle(
        go_round, np.array([start]), np.ones(1), _CLOSURE * tolerance, reach, _MOST_LAPS
    )
    if status is Status.EXHAUSTED:
        raise SolverError("The laps neither settle nor end. Change the prey growth rate (r).")
    return end if status is Status.RETURNED else math.nan
