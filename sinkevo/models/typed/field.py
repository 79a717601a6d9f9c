"""A typed model's equations at many states at once, and its equilibria.

States are columns, as in `analysis.equilibria`. With a switch the equations come in three smooth
pieces: its two sides, and the sliding along it.
"""

import functools
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from sinkevo.analysis.equilibria import Equilibrium, Window, ascending, differences, equilibria
from sinkevo.models.typed import machine
from sinkevo.models.typed.schedule import schedule
from sinkevo.models.typed.system import EFFORT, System
from sinkevo.models.typed.totals import Level
from sinkevo.numerics.arrays import Floats

SLIDING = 2  # The other pieces are the sides, 0 and 1.

_PULL = 100.0  # The rate at which the sliding piece draws states onto the curve.
_MANY = 5  # So many degenerate equilibria are taken for a continuum of them.
_FEWEST_GUESSES = 16
_NEWTON_STEPS = 20  # As many as a search needs, on average.


class Field:
    """With `swept`, the index of a parameter, each state has that parameter as a last row.

    Equations that hold the time are taken as they are after their last change, or at `time`.
    """

    def __init__(self, system: System, swept: int | None = None, time: float | None = None) -> None:
        model, self.system, self.swept = system.model, system, swept
        switch = model.graph.one if model.switch is None else model.switch
        roots = (*zip(model.equations, model.of_morph, strict=True), (switch, False))
        program, self._cells = system.load(roots)
        self._code, self._results = program.code, program.results
        self._cells[program.size] = 2 * schedule(system).settled + 1 if time is None else time
        places = list(range(program.size))
        if swept is not None:
            self._code = np.concatenate([program.setup, program.code])
            places.append(program.parameters.start + swept)
        self._places = np.array([*places, program.side], np.uint32)
        self.size, self.discrete = program.size, model.discrete
        sides = [1] if model.switch is None else [1, 0, SLIDING]
        self.pieces = [Piece(self, side) for side in sides]
        # How many states a search can afford to start from.
        each = _NEWTON_STEPS * (self.size + 1) * (program.cost + 1)
        self.guesses = max(int(3 * EFFORT / each), _FEWEST_GUESSES)

    def __call__(self, states: Floats) -> Floats:
        """Each state's rates, or next state, on its own side of the switch."""
        on_one = self.on(1, states)[0]
        if len(self.pieces) == 1:
            return on_one[:-1]
        return np.where(on_one[-1] > 0, on_one[:-1], self.on(0, states)[0, :-1])

    def change(self, states: Floats) -> Floats:
        """What is 0 at an equilibrium."""
        return self(states) - self.discrete * states[: self.size]

    @functools.cached_property
    def level(self) -> Level:
        """The states that have the start's conserved totals."""
        swept, system = self.swept, self.system
        if swept is None:
            return Level(self.change, lambda _: system.start())
        here = (*system.values, *system.traits)[swept]
        return Level(self.change, lambda value: system.at(swept, value).start(), here)

    def switch(self, states: Floats) -> Floats:
        return self.on(1, states)[0, -1]

    def on(self, side: int, states: Floats, slopes: int = 0) -> Floats:
        """[0, rate, state], and in [1 + i, ...] the derivatives by row i. The switch comes last."""
        inputs = np.empty((states.shape[1], len(states) + 1))
        inputs[:, :-1], inputs[:, -1] = states.T, side
        out = machine.evaluate(self._code, self._cells, self._places, inputs, self._results, slopes)
        return out.transpose(1, 2, 0)

    def equilibria(
        self, window: Window, reach: Window | None = None, near: Floats | None = None
    ) -> tuple[list[Equilibrium], bool]:
        """The isolated ones that have the start's totals, ascending; and whether there is a
        continuum too. With a state to look `near`, only the one that it leads to."""
        level, found = self.level if near is None else self.level.through(near), list[Equilibrium]()
        for piece in self.pieces:
            for one in piece.equilibria(level, window, reach, near):
                if not any(np.allclose(one.state, old.state, 1e-6, 0) for old in found):
                    found.append(one)
        isolated = [one for one in found if one.kind != "degenerate"]
        continuum = len(found) - len(isolated) >= _MANY or not level.free.size
        return ascending(isolated if continuum else found), continuum


@dataclass(frozen=True)
class Piece:
    """Smooth equations that reach beyond where they hold."""

    field: Field
    side: int

    def __call__(self, states: Floats) -> Floats:
        if self.side != SLIDING:
            return self.field.on(self.side, states)[0, :-1]
        # Filippov's mixture, and a push across the curve that is as stable as the sliding is.
        zero, one, switch, rise_0, rise_1 = self._sides(states)
        with np.errstate(all="ignore"):
            share = rise_0 / (rise_0 - rise_1) + _PULL * switch / np.abs(rise_0 - rise_1)
            return zero + share * (one - zero)

    def jacobians(self, states: Floats) -> Floats:
        """[state, rate, row]"""
        if self.side != SLIDING:
            return self.field.on(self.side, states, len(states))[1:, :-1].transpose(2, 1, 0)
        spare = np.zeros((len(states) - self.field.size, 1))

        def square(at: Floats) -> Floats:
            return np.vstack([self(at), spare * at[:1]])

        with np.errstate(all="ignore"):
            return differences(square, states)[:, : self.field.size]

    def change(self, states: Floats) -> Floats:
        return self(states) - self.field.discrete * states[: self.field.size]

    def equilibria(
        self, level: Level, window: Window, reach: Window | None = None, near: Floats | None = None
    ) -> list[Equilibrium]:
        """Where the piece holds. Their Jacobians are those of the level's free variables."""
        if not (free := level.free).size:
            return []
        low, high = reach or window
        f, jacobians = level.within(self, self.jacobians)
        found = equilibria(
            f, window[0][free], window[1][free], discrete=self.field.discrete, jacobians=jacobians,
            guesses=None if near is None else near[free, None], starts=self.field.guesses,
            reach=(low[free], high[free]),
        )  # fmt: skip
        margin = 1e-6 * (window[1] - window[0])
        return [
            one
            for one in (replace(one, state=level.whole(one.state[:, None])[:, 0]) for one in found)
            if ((low - margin <= one.state) & (one.state <= high + margin)).all()
            and self.holds(one.state[:, None])[0]
        ]

    def attracts(self, states: Floats) -> NDArray[np.bool_]:
        """Whether both sides lead onto the switching curve at these states of it."""
        rise_0, rise_1 = self._sides(states)[3:]
        return (rise_0 > 0) & (rise_1 < 0)

    def holds(self, states: Floats) -> NDArray[np.bool_]:
        """For the sliding piece: whether a state on the curve would slide."""
        if self.side != SLIDING:
            return (2 * self.side - 1) * self.field.switch(states) >= 0
        rise_0, rise_1 = self._sides(states)[3:]
        return np.sign(rise_0) * np.sign(rise_1) < 0

    def _sides(self, states: Floats) -> tuple[Floats, ...]:
        """The rates of sides 0 and 1, the switch, and how fast each side's rates change it."""
        zero, one = self.field.on(0, states)[0, :-1], self.field.on(1, states, self.field.size)
        with np.errstate(all="ignore"):
            rises = ((one[1:, -1] * rates).sum(axis=0) for rates in (zero, one[0, :-1]))
            return zero, one[0, :-1], one[0, -1], *rises
