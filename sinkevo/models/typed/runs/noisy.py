"""Runs of a model with noise."""

import functools
import math
from typing import ClassVar

import numpy as np

from sinkevo._errors import SolverError
from sinkevo.analysis.attractors import Orbit, Section
from sinkevo.models.typed import motion
from sinkevo.models.typed.chance import residents
from sinkevo.models.typed.chance.ensemble import Ensemble
from sinkevo.models.typed.mutants import Record
from sinkevo.models.typed.runs.run import CALL, Run
from sinkevo.numerics.arrays import Floats
from sinkevo.numerics.ode import Status


class NoisyRun(Run):
    """One path of an ODE with noise. It has steps of one length, and no sections and no rest."""

    beat: ClassVar[float | None] = None
    time_name, period_name, lead, _passes = "Time", "length {}", 500, 2
    carry, sample = staticmethod(residents.carry), staticmethod(residents.sample)

    def follow(
        self, y: Floats, duration: float, section: Section | None = None, *, samples: int = 1,
        longest: float = math.inf, most: float = math.inf, until_rest: bool = False,
    ) -> Orbit:  # fmt: skip
        path, begin = self._path, self.time
        first, last = (round(min(at / path.step, 2**53)) for at in (begin, begin + duration))
        steps = int(max(min(last - first, most, self.steps), 0))
        path.time, path.y[:, 0], path.shifts[:] = first * path.step, y, 0.0
        status, rows = Status.TIME_UP if steps == last - first else Status.EXHAUSTED, y[None]
        try:
            kept = path.advance(steps, residents.COUNTED, first, every=min(samples, 1))
            rows = kept[..., 0] if len(kept) else rows
        except SolverError:
            status = Status.FAILED
        self.steps -= steps + CALL
        self.end = np.sign(path.y[:, 0]) * np.exp(np.minimum(path.logs[:, 0], 690))
        self.time = begin + duration if status == Status.TIME_UP else path.time
        if (np.abs(self.end) > motion.ESCAPED).any():
            status = Status.OUT_OF_BOUNDS
        times = np.linspace(0, self.time - begin, len(rows) + 1)
        return Orbit(status, times, np.vstack([rows, self.end]))

    @functools.cached_property
    def _path(self) -> Ensemble:
        return Ensemble(self.system, count=1)

    def record(self, period: float | None) -> Record:
        return self.sample(self.system)


class NoisyMapRun(NoisyRun):
    beat, time_name, period_name, lead, _passes = 1.0, "Generation", "{} generations", 2000, 1
