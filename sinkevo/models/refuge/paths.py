"""Paths under ideal-free movement (eqs. 4 to 6), under the relay, or with no sink (eq. 1)."""

import math
from dataclasses import dataclass

import numpy as np

from sinkevo._errors import BeyondSolverError, SolverError
from sinkevo.models.refuge import switching
from sinkevo.models.refuge.equations import CEILING, Community
from sinkevo.models.refuge.switching import PATCH, PHASE, SINK, SLIDE, T, X, Y
from sinkevo.numerics.arrays import Floats
from sinkevo.numerics.ode import Status

TOLERANCE = 1e-10
_ROWS = (20_000, 400_000)  # Room for a first try, and for a long run.
_CONTACTS = {PATCH: "cross into patch", SLIDE: "slide", SINK: "cross into sink"}


@dataclass(frozen=True)
class Contact:
    """The first meeting with the switching line."""

    kind: str = "none"
    t: float = math.nan
    N: float = math.nan
    P: float = math.nan


@dataclass(frozen=True, eq=False)
class Path:
    """Points in the order of time. They include every turning point and every change of phase."""

    community: Community
    status: str  # See `ending` for both.
    culprit: str
    t: Floats
    x: Floats  # ln N
    y: Floats  # ln P
    alpha: Floats
    hidden: Floats  # The integral of 1 - alpha so far.
    phase: Floats

    @property
    def log10_N(self) -> Floats:
        return self.x / math.log(10)

    @property
    def log10_P(self) -> Floats:
        return self.y / math.log(10)

    @property
    def duration(self) -> float:
        return float(self.t[-1])

    @property
    def stopped(self) -> bool:
        return self.status != "ok"

    @property
    def time_in_sink(self) -> float:
        return float(self.hidden[-1])

    @property
    def slide_time(self) -> float:
        return float(np.diff(self.t)[self.phase[1:] == SLIDE].sum())

    @property
    def exits(self) -> Floats:
        """The times at which the path left the exit point after a slide."""
        return self.t[1:][(self.phase[:-1] == SLIDE) & (self.phase[1:] == PATCH)]

    @property
    def contact(self) -> Contact:
        side = switching.overshoot(self.x[0], self.y[0], self.community.terms())
        meetings = np.flatnonzero(np.r_[abs(side) <= switching.TOUCHING, np.diff(self.phase)])
        if not meetings.size:
            return Contact()
        t, x, y, phase = (column[meetings[0]] for column in (self.t, self.x, self.y, self.phase))
        return Contact(_CONTACTS[int(phase)], t, math.exp(x), math.exp(y))

    @property
    def peaks(self) -> Floats:
        """Time and log10 N of each interior maximum of the prey."""
        x = self.x
        is_peak = (x[1:-1] > x[:-2]) & (x[1:-1] >= x[2:])
        is_peak &= abs(x[1:-1] - self.community.terms().x_star) > 1e-9  # Not rounding at rest.
        return np.array([self.t[1:-1][is_peak], self.log10_N[1:-1][is_peak]])

    def range(self, since: float = 0.0) -> list[float]:
        """The least and greatest log10 N, then log10 P, from the time `since` on."""
        columns = (
            np.r_[np.interp(since, self.t, column), column[self.t >= since]]
            for column in (self.log10_N, self.log10_P)
        )
        return [float(end) for column in columns for end in (column.min(), column.max())]


def ending(outcome: Status, x: float, y: float) -> tuple[str, str]:
    """How a run stands at (ln N, ln P), and the species that stopped it, if any.

    It is "ok", a "crash" or an "escape"; or "undecided" if it is unfinished or the solver failed.
    """
    if outcome is not Status.OUT_OF_BOUNDS:
        return "undecided" if outcome in (Status.EXHAUSTED, Status.FAILED) else "ok", ""
    if max(x, y) > math.log(CEILING) - 1e-6:
        return "escape", "prey" if x > y else "predators"
    return "crash", "prey" if x < y else "predators"


def follow(
    community: Community,
    N0: float,
    P0: float,
    t_end: float,
    floor: float,
    *,
    relay: bool = False,
    tolerance: float = TOLERANCE,
) -> Path:
    """The path from (N0, P0) until t_end, or until a species falls to `floor` or escapes.

    Under the `relay`, all prey hide at the switching line, and all return when P = (r - r_sink)/a.
    """
    return trace(community, math.log(N0), math.log(P0), floor, tolerance, t_end=t_end, relay=relay)


def trace(
    community: Community, x: float, y: float, floor: float | None, tolerance: float,
    *, t_end: float = math.inf, circuits: int = 0, relay: bool = False,
) -> Path:  # fmt: skip
    """From (ln N, ln P). With `circuits` it is one lap: see `switching.trace`.

    With no floor there is no ceiling.
    """
    terms = community.terms(floor)
    for size in _ROWS:
        rows = np.empty((size, PHASE + 1))
        count, outcome = switching.trace(
            rows, x, y, terms, float(t_end), circuits, relay, tolerance
        )
        status, culprit = ending(outcome, *rows[count - 1, [X, Y]])
        if status != "undecided":
            return Path(community, status, culprit, *rows[:count].T.copy())
    if circuits:
        raise SolverError(
            "One lap mixes rates too far apart to follow. Bring the rates nearer to their sliders."
        )
    raise BeyondSolverError(
        f"At these rates a path can be followed up to time {rows[count - 1, T]:.3g} only. "
        "Shorten the run length (t_end), or lower the prey growth rate (r) and the predator "
        "death rate (m).",
        "t_end", "r", "m",
    )  # fmt: skip
