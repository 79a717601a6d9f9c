"""A fast way to the attractor of a smooth ODE, for plots that need a hundred of them.

It goes from peak to peak of one variable, and extrapolates. Whatever it cannot settle at once is
left to `outcome`, the general way, which it is tested against.
"""

import math
from typing import Any

import numpy as np

from sinkevo.analysis.cycles import distance, settle
from sinkevo.models.typed.motion import Machine, Wishes, follow
from sinkevo.numerics import stiff
from sinkevo.numerics.arrays import Floats
from sinkevo.numerics.jit import inlined, kernel
from sinkevo.numerics.ode import Clock, Solver, Status

_COLLAPSED = 0.02  # Swings smaller than this, beside the variables' sizes, may be a dying spiral.
_COARSE, _NEWTON = 0.1, 60  # The tolerance, and the most steps, with which its centre is sought.
_CLOSURE = 8  # Times the tolerance.
_MOST_LAPS = 80
_LONGEST = 1e12


@inlined
def _go_round(
    y: Floats, args: Any, slack: float, closing: bool
) -> tuple[Status, float, float, float]:
    """As `cycles.settle` asks. What it hands back is the swing, or NaN if no rows were kept."""
    m, scratch, wishes, solver, scale, clock = args
    wishes = Wishes(wishes.rows, 2 * closing, math.inf, wishes.section, math.nan, True)
    coarse = Solver(y, solver.y_new, solver.k, slack * solver.rtol, solver.atol)
    status, after = follow(
        m, scratch, wishes, coarse, Clock(0.0, clock[0], int(clock[1])), _LONGEST
    )
    clock[0], clock[1], swing = after.h, after.steps, 0.0
    for i in range(y.size):
        low, high = m.low[i], m.high[i]
        if math.isnan(m.signs[i]):  # Sizes are relative, as a logarithm's are already.
            scale[i] = abs(y[i]) if m.groups[i] and low > 0.0 else m.peaks[i]
        else:  # The errors of a deep crash are in proportion to its depth.
            scale[i] = max(1.0, 0.1 * (high - low))
        if scale[i] > 0.0:
            swing = max(swing, (high - low) / scale[i])
    if status == Status.RETURNED and swing < _COLLAPSED:
        status = Status.SWITCHED
    return status, _CLOSURE * solver.rtol, 0.5 * min(swing, 1.0), swing if closing else math.nan


@kernel
def circle(
    m: Machine, scratch: stiff.Scratch, wishes: Wishes, solver: Solver, clock: Clock
) -> Status:
    """Advance `solver.y`, and give a Status.

    RETURNED: the rows hold one lap of a cycle. AT_REST: their last is an equilibrium. SWITCHED:
    their last is the equilibrium inside a spiral that has all but died, and `scratch.jacobian`
    says whether it is stable. Anything else says nothing.
    """
    y, scale = solver.y, np.ones(solver.y.size)
    args = (m, scratch, wishes, solver, scale, np.array([clock.h, float(clock.steps)]))
    status, laps, swing = settle(_go_round, args, y, scale, np.inf, _MOST_LAPS)
    if status == Status.RETURNED and (laps != 1 or math.isnan(swing)):
        status = Status.EXHAUSTED
    if status == Status.SWITCHED:  # Long implicit steps are Newton's method.
        before, coarse = y.copy(), Solver(y, solver.y_new, solver.k, _COARSE, solver.atol)
        onward = Wishes(wishes.rows, 0, math.inf, -1, 0.0, True)
        rest, _ = follow(m, scratch, onward, coarse, Clock(0.0, args[5][0], _NEWTON), _LONGEST)
        if rest != Status.AT_REST or distance(y, before, scale) > 3 * _COLLAPSED:
            status = Status.EXHAUSTED
    return status
