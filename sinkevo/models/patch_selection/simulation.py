"""The stochastic equations at fixed strategies: d ln X = (R + A X) dt + sqrt(V) dW.

Each step kicks ln X with its noise. Then each species in turn follows its exact logistic flow,
forwards through the list and back, which also gives the exact integral of X along that flow.
"""

import math
from dataclasses import dataclass

import numpy as np

from sinkevo._errors import SolverError
from sinkevo.models.patch_selection.coess import Residents
from sinkevo.models.patch_selection.equations import global_rates
from sinkevo.numerics.arrays import Floats
from sinkevo.numerics.jit import kernel

_STEP = 0.05
_RECORDS = 600
_STAGE = 300_000  # Steps times species.
_MAX_STEPS = 1e8
_MAX_CHANGE = 0.5  # Of ln X through interactions; an outbreak splits the step to keep to it...
_MAX_SPLIT = 4096  # ...into at most this many parts.


@dataclass(frozen=True, eq=False)
class Plan:
    """A run of the species that persist, cut into stages of equal length."""

    R: Floats
    A: Floats
    V: Floats
    start: Floats  # ln X
    step: float
    steps_per_record: int
    records_per_stage: int
    stages: int


@dataclass(frozen=True, eq=False)
class Stage:
    """Both are (records, species)."""

    log_density: Floats
    integral: Floats  # Of X since the record before.


def plan(residents: Residents, t_end: float) -> Plan:
    """A run from half the mean densities. At least one species must persist."""
    R, A, V = _present_rates(residents)
    steps = t_end * max(1 / _STEP, 4 * np.abs(R).max(), 4 * V.max())
    if steps > _MAX_STEPS:
        raise SolverError("Rates this fast need very short steps. Shorten the run (t_end).")
    stages = math.ceil(steps * R.size / _STAGE)
    records = math.ceil(_RECORDS / stages)
    per_record = math.ceil(steps / (stages * records))
    start = np.log(residents.x[residents.persists] / 2)
    return Plan(
        R, A, V, start, t_end / (stages * records * per_record), per_record, records, stages
    )


def run_stage(run: Plan, seed: int, index: int, log_density: Floats) -> Stage:
    """Stage `index`, from where the one before ended. The species' noises are independent."""
    shape = (run.records_per_stage, run.steps_per_record, run.R.size)
    kicks = np.sqrt(run.V * run.step) * np.random.default_rng([seed, index]).standard_normal(shape)
    return Stage(*_advance(run.R, run.A, run.step, kicks, np.array(log_density)))


def standard_error(residents: Residents, t: float) -> Floats:
    """Of the averages over a long time t: the equations integrate to A mean(X) = -R - noise."""
    _, A, V = _present_rates(residents)
    error = np.zeros(residents.x.size)
    error[residents.persists] = np.sqrt(np.linalg.inv(A) ** 2 @ V / t)
    return error


def _present_rates(residents: Residents) -> tuple[Floats, Floats, Floats]:
    R, A, V = global_rates(residents.community, residents.p)
    present = residents.persists
    return R[present], np.ascontiguousarray(A[np.ix_(present, present)]), V[present]


@kernel
def _advance(
    R: Floats, A: Floats, step: float, kicks: Floats, log_X: Floats
) -> tuple[Floats, Floats]:
    records, steps, n = kicks.shape
    path, integral, X = np.zeros((records, n)), np.zeros((records, n)), np.zeros(n)
    for record in range(records):
        for s in range(steps):
            for i in range(n):
                log_X[i] += kicks[record, s, i]
                X[i] = math.exp(log_X[i])
            left = step
            while left > 0.0:
                pressure = 0.0
                for i in range(n):
                    for j in range(n):
                        if i != j:
                            pressure = max(pressure, abs(A[i, j]) * X[j])
                h = min(left, max(_MAX_CHANGE / pressure, step / _MAX_SPLIT))
                left -= h
                for part in range(2 * n - 1):
                    i = min(part, 2 * n - 2 - part)
                    r, time = R[i], h if i == n - 1 else h / 2
                    for j in range(n):
                        if i != j:
                            r += A[i, j] * X[j]
                    brake = _logistic_brake(r, -A[i, i], time, X[i], log_X[i])
                    integral[record, i] -= brake / A[i, i]
                    log_X[i] += r * time - brake
                    X[i] = math.exp(log_X[i])
        for i in range(n):
            path[record, i] = log_X[i]
    return path, integral


@kernel
def _logistic_brake(r: float, s: float, t: float, X: float, log_X: float) -> float:
    """The integral of s X over a time t of dX/dt = X (r - s X): ln(1 + s X (e^rt - 1) / r)."""
    if r * t < 40.0:
        return math.log1p(s * X * (math.expm1(r * t) / r if r != 0.0 else t))
    power = math.log(s / r) + log_X + r * t
    return max(power, 0.0) + math.log1p(math.exp(-abs(power)))
