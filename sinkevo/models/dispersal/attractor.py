"""What a community with one morph of each species settles into.

A cycle is a fixed point of the return map, from one rise of the source's prey through their
equilibrium density to the next. Near a Hopf bifurcation that map converges very slowly, so its
iterates are extrapolated (Aitken's method).
"""

from dataclasses import dataclass

import numpy as np

from sinkevo._errors import SolverError
from sinkevo.models.dispersal import flow
from sinkevo.models.dispersal.community import (
    START_PREDATORS,
    START_PREY_SHARE,
    Community,
    equilibrium,
    growth_rates,
    is_stable,
    predator_free,
)
from sinkevo.models.dispersal.flow import Course, System, distance, offset, run
from sinkevo.numerics.jit import kernel
from sinkevo.numerics.stepper import Floats

TOLERANCE = 1e-6
RESOLUTION = 1.2  # Keeps the series in `invasion` accurate.

_CLOSURE = 10.0  # A cycle must close to this many tolerances.
_BASIN = 0.02  # This near a stable equilibrium, a community is taken to be caught.
_VANISHING = 1e-3  # A cycle this small counts as the equilibrium.
_LONGEST_REPEAT = 8
_MAX_TURNS = 600
_MAX_TOTAL_STEPS = 400_000
_IRREGULAR_TURNS = 100
_AT_REST, _IRREGULAR, _LOST = 0, -1, -2

TOO_VIOLENT = (
    "These outbreaks and crashes are too violent to follow. "
    "Lower the attack rate or the number of sites."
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

    def mean(self, column: int) -> float:
        values = self.path[:, column]
        return float(values[0]) if self.steady else flow.time_average(self.path, values)

    @property
    def growth(self) -> tuple[float, float, float]:
        """The least, mean and greatest per-capita growth of the focal species in the source."""
        values = self.path[:, flow.SOURCE_GROWTH]
        return float(values.min()), self.mean(flow.SOURCE_GROWTH), float(values.max())


def standard_start(c: Community) -> Floats:
    return flow.state_of(START_PREY_SHARE * c.K1, 0.0, START_PREDATORS, 0.0)


def steady_state(c: Community, prey: bool) -> Attractor:
    """The coexistence equilibrium, stable or not; failing that, the prey on their own."""
    both = equilibrium(c)
    N1, N2, P1, P2 = both or predator_free(c)
    g1, g2, G1, G2 = growth_rates(c, N1, N2, P1, P2)
    state = [v for n, sink in ((N1, N2), (P1, P2)) for v in _logged(n, sink)]
    path = np.array([[0.0, *((g1, g2) if prey else (G1, G2)), *state]])
    return Attractor("equilibrium" if both else "no-predator", path)


def _logged(source: float, sink: float) -> tuple[float, float]:
    return (np.log(source), sink / source) if source > 0 else (-np.inf, 0.0)


def attractor(
    c: Community,
    prey: bool,
    *,
    fastest: float = 0.0,
    start: Floats | None = None,
    tolerance: float = TOLERANCE,
) -> Attractor:
    """The attractor reached from `start` (by default the standard one). Raises SolverError.

    Its path gives the focal species' growth, finely enough for mutants with rates up to `fastest`.
    """
    densities = equilibrium(c)
    if densities is None:
        return steady_state(c, prey)
    system, rest = System(c, prey), flow.state_of(*densities)
    y = standard_start(c) if start is None else start.copy()
    turns = _settle(system, y, rest, is_stable(c), tolerance)
    if turns == _AT_REST:
        return steady_state(c, prey)
    if turns != _LOST:
        count = _IRREGULAR_TURNS if turns == _IRREGULAR else turns
        course = Course(tolerance, count, float(rest[0]), np.inf, 0.0, RESOLUTION, fastest)
        status, _, path = run(system, y, rest, course)
        if status == flow.ARRIVED:
            return Attractor("irregular" if turns == _IRREGULAR else "cycle", path)
    raise SolverError(TOO_VIOLENT)


def approach(c: Community, around: Attractor) -> Floats:
    """The path to a stable equilibrium from a second start, inside the cycle `around` it."""
    rest = steady_state(c, True).state
    course = Course(TOLERANCE, duration=30 * (around.period or 30.0), radius=_BASIN)
    for displacement in (2.0, 1.0, 0.5, 0.2, 0.1):
        y = rest - (displacement, 0.0, 0.0, 0.0)
        path = run(System(c, True), y, rest, course._replace(resolution=0.5))[2]
        if distance(y, rest) < 0.5 * displacement:
            break
    return path


@kernel
def _settle(system: System, y: Floats, rest: Floats, stable: bool, tolerance: float) -> int:
    """Move `y` onto the attractor, and return the turns in its period or what else was found."""
    visits, count = np.empty((_MAX_TURNS + 1, y.size)), 0  # Since the last leap.
    budget, size = _MAX_TOTAL_STEPS, min(distance(y, rest), 1.0)
    for _ in range(_MAX_TURNS):
        for i in range(y.size):
            visits[count, i] = y[i]
        count += 1
        # Errors must be small beside the cycle, however small that is.
        accuracy = tolerance * max(size, _BASIN)
        course = Course(accuracy, 1, rest[0], np.inf, _BASIN if stable else 0.0, 0.0, 0.0)
        status, steps, _ = run(system, y, rest, course)
        budget, size = budget - steps, min(distance(y, rest), 1.0)
        creeping = status == flow.FAILED and stable and abs(y[0] - rest[0]) < _BASIN
        if status == flow.RESTING or creeping or size < _VANISHING:
            return _AT_REST
        if status == flow.FAILED or budget < 0:
            return _LOST

        closure = _CLOSURE * accuracy * (1.0 + 0.1 * abs(y[flow.LN_PREDATORS]))
        gap = distance(y, visits[count - 1])
        if gap < closure:
            return 1
        if gap > 1e3 * closure:
            for repeat in range(2, min(count, _LONGEST_REPEAT) + 1):
                if distance(y, visits[count - repeat]) < closure:
                    return repeat
        slow = count >= 2 and gap < 0.2 * size
        if slow and _leap(y, visits[count - 1], visits[count - 2], 0.5 * size):
            count = 0
    # Never closing, yet hardly changing, is a cycle at the limit of the solver's accuracy.
    return 1 if gap < 1e3 * closure else _IRREGULAR


@kernel
def _leap(y: Floats, last: Floats, earlier: Floats, farthest: float) -> bool:
    """If three returns lie on a line, move `y` towards their limit by at most `farthest`."""
    old = new = shared = 0.0
    for i in range(y.size):
        step, step_before = offset(y, last, i), -offset(earlier, last, i)
        old, new, shared = old + step_before**2, new + step**2, shared + step * step_before
    ratio = shared / old
    off_line = new - ratio * shared
    if not (-1.0 < ratio < 1.1 and off_line < 0.1 * (1.0 - ratio) ** 2 * new):
        return False
    most = farthest / np.sqrt(new)
    reach = min(ratio / (1.0 - ratio), most) if ratio < 1.0 else 0.25 * most
    for i in range(y.size):
        y[i] += reach * (y[i] - last[i])
    return True
