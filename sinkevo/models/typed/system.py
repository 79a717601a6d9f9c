"""A typed model with its numbers filled in."""

import functools
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from sinkevo.models.typed import machine, motion
from sinkevo.models.typed.equations import Model, read
from sinkevo.models.typed.program import Program, lay_out
from sinkevo.models.typed.tokens import ModelError
from sinkevo.numerics.arrays import Floats

# Work is counted in the instructions of one pass, times the steps taken. This is about 0.4 s.
EFFORT = 25_000_000

Roots = tuple[tuple[int, bool], ...]  # Steps, each with whether every focal morph has its own.


@dataclass(frozen=True)
class System:
    """`values` are the parameters', in the order of the text; `traits` those of the residents."""

    text: str
    values: tuple[float, ...]
    traits: tuple[float, ...] = ()
    # Whether a map's last digits are stirred in each generation. Without that the tent map, which
    # doubles them away, lands on 0.
    shaken: bool = False
    species: int = 0  # Whose `traits` they are. Any other species' trait is the last of `values`.
    seed: int = 1  # Of any random numbers, and
    patience: int = 2  # for how long averages over them are taken: each step is four times longer.

    @functools.cached_property
    def model(self) -> Model:
        values = (*self.values, *self.traits[:1] * (len(self.traits) == 1))
        zeros = tuple(i for i, value in enumerate(values) if value == 0)
        return read(self.text, zeros, self.species) if zeros or self.species else read(self.text)

    def of(self, *traits: float) -> "System":
        return replace(self, traits=traits, shaken=False)

    def at(self, swept: int, value: float) -> "System":
        """With another value of one parameter. The resident's trait counts as the last."""
        if swept == len(self.values):
            return self.of(value)
        return replace(self, values=(*self.values[:swept], value, *self.values[swept + 1 :]))

    @functools.cached_property
    def owners(self) -> list[int]:
        """For each entry of the state, its variable. Every morph has its own copy of some."""
        copies = (len(self.traits) if own else 1 for own in self.model.of_morph)
        return [variable for variable, count in enumerate(copies) for _ in range(count)]

    def load(
        self, roots: Roots, mutants: ArrayLike = (), *, apart: bool = False
    ) -> tuple[Program, Floats]:
        """The program for `roots`, and its cells with all that does not change worked out."""
        program = lay_out(self.model, roots, max(len(self.traits), 1), np.size(mutants), apart)
        cells = program.cells.copy()
        cells[program.parameters], cells[program.mutants] = self.values, mutants
        cells[program.traits] = self.traits or 0.0
        machine.execute(program.setup, cells)
        return program, cells

    def constants(self, steps: Sequence[int]) -> list[float]:
        """The values of steps that hold only numbers and parameters."""
        program, cells = self.load(tuple((step, False) for step in (self.model.graph.one, *steps)))
        return [float(value) for value in cells[program.results[1:]]]

    def start(self) -> Floats:
        return _start(self.of())[self.owners]


@functools.lru_cache(maxsize=8)
def _start(system: System) -> Floats:
    """For each variable. It is the same whatever the residents' traits."""
    program, cells = system.load(tuple((root, False) for root in system.model.starts))
    start = cells[program.results]
    for variable, value in zip(system.model.variables, start, strict=True):
        if not abs(value) < motion.ESCAPED:
            raise ModelError(
                variable.place,
                f"The start of {variable.name} has no value, or is too large, with these "
                "parameters. Look for a division by zero.",
            )
    return start
