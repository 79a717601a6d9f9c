"""What a community with one morph of each species settles into.

A cycle is a fixed point of the return map, from one rise of the source's prey through their
equilibrium density to the next.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numba import int64

from sinkevo._errors import SolverError
from sinkevo.analysis.cycles import distance, settle
from sinkevo.models.dispersal import flow, lineages
from sinkevo.models.dispersal.equations import START_PREDATORS, START_PREY_SHARE, Community
from sinkevo.models.dispersal.equilibria import coexistence, is_stable, predator_free
from sinkevo.models.dispersal.flow import Options, System, integrate, scale_of
from sinkevo.models.dispersal.lineages import RESOLUTION
from sinkevo.models.species import Species
from sinkevo.numerics.arrays import Floats
from sinkevo.numerics.jit import inlined, kernel
from sinkevo.numerics.ode import Status

TOLERANCE = 1e-6

_CLOSURE = 30.0  # A cycle must close to this many tolerances.
_BASIN = 0.02  # This near a stable equilibrium, a community is taken to be caught.
_VANISHING = 1e-3  # A cycle this small counts as the equilibrium.
_MAX_TOTAL_STEPS = 1_500_000
_IRREGULAR_LAPS = 100  # Averages over irregular motion are taken over this many.

_KINDS = {Status.AT_REST: "equilibrium", Status.RETURNED: "cycle", Status.TIME_UP: "irregular"}
STANDARD_START = np.empty(0)

TOO_VIOLENT = (
    "These outbreaks and crashes are too violent to follow. "
    "Lower the sites (K1) or the attack rate (a), or raise the predators' death rate (delta1)."
)


@dataclass(frozen=True, eq=False)
class Attractor:
    kind: str  # "equilibrium", "cycle", "irregular" or "no-predator".
    # One period, a long stretch of irregular motion, or a single row for a steady state.
    path: Floats

    @property
    def steady(self) -> bool:
        return len(self.path) == 1

    @property
    def state(self) -> Floats:
        return self.path[-1, flow.STATE :]

    @property
    def period(self) -> float | None:
        return float(self.path[-1, flow.TIME]) if self.kind == "cycle" else None

    def mean(self, values: Floats) -> float:
        """Over time, of one value for each row."""
        return lineages.time_average(self.path, values)

    @property
    def growth(self) -> tuple[float, float, float]:
        """The least, mean and greatest per-capita growth of the focal species in the source."""
        values = self.path[:, flow.SOURCE_GROWTH]
        return float(values.min()), self.mean(values), float(values.max())


def attractor(
    c: Community,
    species: Species,
    *,
    fastest: float = 0.0,
    start: Floats = STANDARD_START,
    tolerance: float = TOLERANCE,
) -> Attractor:
    """The attractor reached from `start`. Raises SolverError.

    Its path gives the focal species' growth, finely enough for mutants with rates up to `fastest`.
    """
    status, _, path = long_run(c, species, start, float(fastest), tolerance)
    if status not in _KINDS:
        raise SolverError(TOO_VIOLENT)
    predators = path[0, flow.STATE + flow.LN_PREDATORS] > -np.inf
    return Attractor(_KINDS[status] if predators else "no-predator", path)


@kernel
def steady_path(c: Community, species: Species) -> Floats:
    """The coexistence equilibrium, stable or not; failing that, the prey on their own."""
    both, path = coexistence(c), np.empty((1, flow.STATE + 4))
    N1, N2, P1, P2 = both if both[0] > 0.0 else predator_free(c)
    flow.record(path, int64(0), 0.0, flow.state_of(N1, N2, P1, P2), System(c, species.value, 0.0))
    return path


def approach(c: Community, around: Attractor) -> Floats:
    """The path to a stable equilibrium from a second start, inside the cycle `around` it."""
    rest = steady_path(c, Species.PREY)[0, flow.STATE :]
    options = Options(
        TOLERANCE, duration=30 * (around.period or 30.0), radius=_BASIN, resolution=0.5
    )
    for displacement in (2.0, 1.0, 0.5, 0.2, 0.1):
        start = rest - (displacement, 0.0, 0.0, 0.0)
        *_, end, path = integrate(System(c, Species.PREY.value), start, rest, options)
        if distance(end, rest, scale_of(rest)) < 0.5 * displacement:
            break
    return path


@kernel
def _size(y: Floats, rest: Floats) -> float:
    """Of the cycle through y, as far as it matters to the solver."""
    return min(distance(y, rest, scale_of(rest)), 1.0)


@inlined
def _go_round(
    y: Floats, args: Any, slack: float, closing: bool
) -> tuple[Status, float, float, Floats]:
    """The return map, as `settle` takes it."""
    system, rest, radius, fastest, tolerance, scale, total = args
    accuracy = tolerance * max(_size(y, rest), _BASIN)  # Errors must be small beside the cycle.
    options = Options(slack * accuracy, 1, rest[0], np.inf, radius, RESOLUTION * closing, fastest)
    status, steps, end, path = integrate(system, y, rest, options)
    for i, unit in enumerate(scale_of(end)):
        y[i], scale[i] = end[i], unit
    total[0] += steps
    size = _size(y, rest)
    if size < _VANISHING or status == Status.AT_REST:
        status = Status.AT_REST
    elif status != Status.RETURNED or total[0] > _MAX_TOTAL_STEPS:
        status = Status.FAILED
    closure = _CLOSURE * accuracy * (1.0 + 0.1 * abs(y[flow.LN_PREDATORS]))
    return status, closure, 0.5 * size, path


@kernel
def long_run(
    c: Community, species: Species, start: Floats, fastest: float, tolerance: float
) -> tuple[Status, int, Floats]:
    """The kernel of `attractor`: a status among _KINDS unless it failed, the steps, the path."""
    steady = steady_path(c, species)
    system, rest = System(c, species.value, 0.0), steady[0, flow.STATE :]
    if rest[flow.LN_PREDATORS] == -np.inf:
        return Status.AT_REST, 0, steady
    y, gap = start.copy(), 0.0
    if not start.size:
        y, gap = flow.state_of(START_PREY_SHARE * c.K1, 0.0, START_PREDATORS, 0.0), np.inf
    scale, total = scale_of(y), np.zeros(1, np.intp)
    args = (system, rest, _BASIN * is_stable(c), fastest, tolerance, scale, total)
    status, laps, path = settle(_go_round, args, y, scale, gap)
    if status in (Status.AT_REST, Status.FAILED):
        return status, total[0], steady
    if laps == 1 and len(path) > 1:
        return status, total[0], path
    count = laps if laps else _IRREGULAR_LAPS
    options = Options(tolerance, count, rest[0], np.inf, 0.0, RESOLUTION, fastest)
    status, steps, _, path = integrate(system, y, rest, options)
    if status != Status.RETURNED:
        return Status.FAILED, total[0] + steps, path
    return status if laps else Status.TIME_UP, total[0] + steps, path
