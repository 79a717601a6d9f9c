"""The one interface to every kind of typed model: advance a state, and carry a rare mutant along.

    run = run_of(system)
    orbit = run.follow(system.start(), duration)
    growth, error = run.carry(run.record(period), mutants)

A kind of model is a subclass of `Run`, which `kind_of` picks. No analysis asks which it has.
"""

from dataclasses import replace
from typing import Any

from sinkevo.models.typed.equations import Model
from sinkevo.models.typed.runs.maps import MapRun
from sinkevo.models.typed.runs.noisy import NoisyMapRun, NoisyRun
from sinkevo.models.typed.runs.odes import OdeRun
from sinkevo.models.typed.runs.run import FOR_EVER, Run
from sinkevo.models.typed.system import System

__all__ = ["FOR_EVER", "Run", "kind_of", "run_of", "shaken"]


def kind_of(model: Model) -> type[Run]:
    if model.draws:
        return NoisyMapRun if model.discrete else NoisyRun
    return MapRun if model.discrete else OdeRun


def run_of(system: System, **options: Any) -> Run:
    """The options are those of `Run`."""
    return kind_of(system.model)(system, **options)


def shaken(system: System) -> System | None:
    """The same with its last digits stirred, if that can make a difference."""
    return replace(system, shaken=True) if system.model.discrete and not system.shaken else None
