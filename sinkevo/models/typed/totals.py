"""Conserved totals, such as S + I + R, and the equations on one of their level sets.

A total makes every equilibrium one of a line of them, with an eigenvalue of 0. Taking out one
variable for each total leaves equations whose equilibria are isolated again.
"""

import copy
import functools
from collections.abc import Callable

import numpy as np
import scipy.linalg

from sinkevo.analysis.equilibria import Function
from sinkevo.numerics.arrays import Floats

_SAMPLES = 48  # States at which the changes are compared, and as many more as there are variables.
_CANCELLED = 1e-12  # Changes that add up to this share of their sizes add up to 0.
_PROBE = 1e-6


class Level:
    """States are columns. `change` gives their rates, and `start(value)` one state of the set.

    If a parameter is swept, it is the last row of each state, and `value` is a typical value of it.
    """

    def __init__(
        self, change: Function, start: Callable[[float], Floats], value: float | None = None
    ) -> None:
        self._change, self._start, self._value = change, start, value
        self._plane: Callable[[float], tuple[Floats, Floats]] = functools.lru_cache(8)(self._fit)
        state = start(value or 0.0)
        sizes = np.abs(state) + (state == 0) * 0.1 * (np.abs(state).max() or 1.0)
        shares = np.random.default_rng(0).uniform(-1, 1, (state.size, _SAMPLES + state.size))
        self._samples = sizes[:, None] * 10 ** (4 * shares**3) * np.where(state < 0, -1, 1)[:, None]
        changes, units = self._changes(value or 0.0)
        weights = np.zeros((0, state.size))
        if changes.shape[1] > state.size + 2:
            vectors, values, _ = np.linalg.svd(changes, full_matrices=False)
            weights = vectors[:, values <= _CANCELLED * values[0]].T
        self.bound = np.zeros(0, int)
        if len(weights):  # The largest part of a total suffers least from being found as the rest.
            shares = np.where(np.abs(weights) > 1e-9, weights, 0) * sizes / units
            self.bound = np.sort(scipy.linalg.qr(shares, pivoting=True)[2][: len(weights)])
        self.free = np.delete(np.arange(state.size), self.bound)

    def through(self, point: Floats) -> "Level":
        """The set that holds this state, with the same variables free and the parameter fixed."""
        if not self.bound.size:
            return self
        other, size = copy.copy(self), self.free.size + self.bound.size
        plane = point[:size], self._plane(0.0 if self._value is None else float(point[-1]))[1]
        other._value, other._plane = None, lambda _: plane
        return other

    def whole(self, states: Floats) -> Floats:
        """From the free variables (and the parameter) to all."""
        if not self.bound.size:
            return states
        if self._value is None:
            return self._filled(states, 0.0)
        columns = [np.vstack([self._filled(c[:-1, None], float(c[-1])), c[-1:]]) for c in states.T]
        return np.hstack(columns)

    def within(self, f: Function, jacobians: Function) -> tuple[Function, Function]:
        """The same two functions, of the free variables."""
        if not self.bound.size:
            return f, jacobians

        def reduced(states: Floats) -> Floats:
            slopes = jacobians(self.whole(states))[:, self.free]
            if self._value is None:
                return slopes[..., self.free] + slopes[..., self.bound] @ self._plane(0.0)[1]
            return np.array(
                [one @ self._tangents(at) for one, at in zip(slopes, states.T, strict=True)]
            )

        return lambda states: f(self.whole(states))[self.free], reduced

    def _tangents(self, point: Floats) -> Floats:
        """The derivatives of `whole`."""
        tangents = np.zeros((point.size + self.bound.size, point.size))
        tangents[self.free, :-1] = np.eye(self.free.size)
        tangents[self.bound, :-1] = self._plane(float(point[-1]))[1]
        probe = _PROBE * (abs(point[-1]) or 1.0) * np.eye(point.size)[-1]
        up, down = self.whole(np.column_stack([point + probe, point - probe])).T
        tangents[:, -1] = (up - down) / (2 * probe[-1])
        return tangents

    def _filled(self, free: Floats, value: float) -> Floats:
        origin, slopes = self._plane(value)
        states = np.empty((origin.size, free.shape[1]))
        rest = origin[self.bound, None] + slopes @ (free - origin[self.free, None])
        size = np.abs(origin[self.bound]) + np.abs(slopes) @ np.abs(origin[self.free])
        states[self.free], states[self.bound] = free, rest * (np.abs(rest) > 1e-13 * size[:, None])
        return states

    def _fit(self, value: float) -> tuple[Floats, Floats]:
        """A state of the set, and how the bound variables follow the free ones."""
        return self._start(value), self._slopes(value) if self._fixed is None else self._fixed

    @functools.cached_property
    def _fixed(self) -> Floats | None:
        """The slopes, unless they change with the parameter, as with a yield."""
        here = self._slopes(self._value or 0.0)
        there = here if self._value is None else self._slopes(1.01 * self._value or 0.01)
        return here if np.allclose(here, there, 1e-10, 0) else None

    def _slopes(self, value: float) -> Floats:
        changes, units = self._changes(value)
        slopes = np.linalg.lstsq(changes[self.free].T, changes[self.bound].T)[0].T
        slopes[np.abs(slopes) < _CANCELLED] = 0
        return np.asarray(slopes * units[self.bound, None] / units[self.free])

    def _changes(self, value: float) -> tuple[Floats, Floats]:
        """At the samples that have any, evened out in size; and the unit of each row."""
        states = self._samples
        if self._value is not None:
            states = np.vstack([states, np.full(states.shape[1], value)])
        changes = self._change(states)
        changes = changes[:, (np.abs(changes) < 1e100).all(axis=0)]
        units = np.ones(len(changes))
        for _ in range(3):
            changes = changes / np.abs(changes).max(axis=0, initial=1e-200)
            sizes = np.abs(changes).max(axis=1, initial=0)
            sizes[sizes == 0] = 1
            changes, units = changes / sizes[:, None], units * sizes
        return changes, units
