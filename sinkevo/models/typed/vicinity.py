"""Runs from beside an equilibrium: they check its eigenvalues, and show what those cannot.

Whether small swings grow or die away, where the linear part leaves them be, tells a weak focus from
a centre and the two kinds of Hopf point apart. A run shows that at any order, smooth or not.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import scipy.linalg

from sinkevo.analysis.equilibria import Equilibrium
from sinkevo.analysis.returns import bell, steady_growth
from sinkevo.models.typed.field import Field
from sinkevo.models.typed.runs import Run, run_of
from sinkevo.models.typed.system import EFFORT, System
from sinkevo.models.typed.totals import Level
from sinkevo.numerics.arrays import Floats
from sinkevo.numerics.ode import Status

_SWINGS = (1e-3, 1e-2, 0.06, 0.25)  # Tried in turn, as shares of the variables' sizes.
_LAPS, _STEPS_A_LAP = 12, 64  # In each of four stretches, of which the first only settles.
_FEWEST_BEATS = 300
_TINY = 1e-6
_CLEAR = 1e-5  # The least change in a swing's square from one stretch to the next.


@dataclass(frozen=True, eq=False)
class Vicinity:
    system: System
    rest: Equilibrium  # Its Jacobian is that of the level's free variables.
    level: Level
    sizes: Floats  # They stand in for the variables that are 0 there.

    @classmethod
    def of(cls, field: Field, rest: Equilibrium, sizes: Floats) -> "Vicinity":
        return cls(field.system, rest, field.level.through(rest.state), sizes)

    def kind(self) -> str:
        """As `Equilibrium.kind`, but a centre is one only if runs neither close in nor leave."""
        if self.rest.kind != "centre":
            return self.rest.kind
        names = {1: "unstable focus", -1: "stable focus", 0: "centre", None: "degenerate"}
        return names[self.swelling()]

    def attracts(self) -> bool:
        sign = self.rest.signs[0][0]
        return bool(sign < 0 or (sign == 0 and self.swelling() == -1))

    def swelling(self) -> int | None:
        """1 if small swings grow, -1 if they die away, 0 if neither; None if that is not clear."""
        which = int(np.abs(self.rest.exponents.real).argmin())
        if not (angle := abs(self.rest.exponents[which].imag)):
            return None
        period = 2 * np.pi / angle
        for swing in _SWINGS:
            (run, amplitudes), squares = self._nudged(which, swing), []
            duration = max(_LAPS * period, _FEWEST_BEATS * (run.beat or 0))
            for _ in range(4):
                status, times, states = run.follow(run.end, duration, longest=period / _STEPS_A_LAP)
                if status != Status.TIME_UP:
                    return 0 if swing > _SWINGS[1] else None
                squares.append(amplitudes(states) ** 2 @ bell(times))
            if growth := steady_growth(np.array(squares[1:]), _CLEAR):
                return int(np.sign(growth))
            if np.abs(np.diff(np.log(squares[1:]))).max() > 0.05:
                return 0 if swing > _SWINGS[1] else None
        return 0

    def contradicts(self) -> bool:
        """Whether a run clearly does the opposite of what the leading eigenvalue says."""
        if not self.rest.signs[0][0]:
            return False
        (run, amplitudes), rate = self._nudged(0, _TINY), self.rest.exponents[0].real
        states = run.follow(run.end, 1 / abs(rate), longest=0.05 / abs(rate), samples=0).states
        first, last = amplitudes(states[[0, -1]])
        return bool(last > 1.2 * first if rate < 0 else last < 0.8 * first)

    def _nudged(self, which: int, share: float) -> tuple[Run, Callable[[Floats], Floats]]:
        """A run that starts along one eigenvector, and how much of that is in its states."""
        free = self.level.free
        values, left, right = scipy.linalg.eig(self.rest.jacobian, left=True)
        index = np.abs(values - self.rest.eigenvalues[which]).argmin()
        centre, sizes = self.rest.state[free], self.sizes[free]
        units = np.where(np.abs(centre) < _TINY * sizes, sizes, np.abs(centre))
        way = right[:, index] / units
        start = centre + share * units * (way / way[np.abs(way).argmax()]).real
        run = run_of(self.system, effort=EFFORT / 10, tolerance=1e-11)
        run.time = math.ceil(2 * run.schedule.settled)
        run.follow(self.level.whole(start[:, None])[:, 0], 0.0)
        return run, lambda states: np.abs((states[:, free] - centre) @ left[:, index].conj())
