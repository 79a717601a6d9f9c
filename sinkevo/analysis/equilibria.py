"""Equilibria of an ODE y' = f(y) or of a map y -> f(y), and their classes.

`f` takes states as the columns of an array, and returns an array of the same shape. So
`lambda y: np.array([y[0] * (1 - y[1]), y[1] * (y[0] - 1)])` is a model.
"""

import functools
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sinkevo.numerics.arrays import Floats

Function = Callable[[Floats], Floats]
Window = tuple[Floats, Floats]

_STARTS = 256
_NEWTON_STEPS = 80  # Enough for a triple root, where each step gains only a third.
_WANDERING = 24  # After so many, a start that is not closing in is given up.
_POLISHES = 3  # Further steps, for a root that is small beside the window.
_PROBE = 1e-6  # Of the differences that make a Jacobian, relative to the state.
_DECADES = 11  # Below the window's width, down to which starts are spread.
# These are shares of the window.
_LONGEST_STEP = 0.5
_CONVERGED = 1e-12
_EDGE = 1e-6
# And these are shares of the state.
_SAME = 1e-6
_DOUBLE_ROOT = 3e-8  # How well one is known.


@dataclass(frozen=True, eq=False)
class Equilibrium:
    """An eigenvalue is judged by its own error, and not beside the others. So the class is the same
    in any units, and however far apart the rates are."""

    state: Floats
    jacobian: Floats
    discrete: bool = False  # Whether it is a map's.
    rivals: tuple[
        Floats, ...
    ] = ()  # Other Jacobians that are as believable, given the state's error.
    rounding: float = 1e-12  # The relative error of each entry.

    @functools.cached_property
    def eigenvalues(self) -> NDArray[np.complex128]:
        """From the fastest growing down."""
        values = np.linalg.eigvals(self.jacobian).astype(complex)
        return values[np.argsort(-self._growth(values))]

    @property
    def exponents(self) -> NDArray[np.complex128]:
        """The eigenvalues, or for a map their logarithms."""
        values = self.eigenvalues
        return (
            np.log(np.where(values == 0, np.finfo(float).tiny, values)) if self.discrete else values
        )

    @functools.cached_property
    def signs(self) -> tuple[Floats, NDArray[np.bool_]]:
        """For each eigenvalue: whether it grows (1), shrinks (-1) or cannot be told from neutral
        (0); and whether it turns. A map's negative one flips from side to side, and does not."""
        values, n = self.eigenvalues, len(self.jacobian)
        jitter = self.rounding * np.sin(np.arange(1.0, 2 * n * n + 1) ** 2).reshape(2, n, n)
        others = np.linalg.eigvals(np.array([*self.rivals, *(self.jacobian * (1 + jitter))]))
        nearest = np.take_along_axis(others, np.abs(others[:, None] - values[:, None]).argmin(2), 1)
        growth, floor = self._growth(values), 1e-15 * np.abs(values).max()
        error = np.abs(self._growth(nearest) - growth).max(axis=0) + floor
        turning = np.abs(values.imag) > 3 * np.abs(nearest - values).max(axis=0) + floor
        return np.sign(growth) * (np.abs(growth) > error), turning

    @property
    def kind(self) -> str:
        """A stable or unstable node or focus, a saddle, a centre, or degenerate."""
        signs, turning = self.signs
        if not signs.all():
            return "centre" if turning[signs == 0].all() and signs[0] <= 0 else "degenerate"
        if signs[0] > 0 > signs[-1]:
            return "saddle"
        shape = "focus" if turning[np.abs(self.exponents.real).argmin()] else "node"
        return f"{'stable' if signs[0] < 0 else 'unstable'} {shape}"

    @property
    def stable(self) -> bool:
        return self.kind.startswith("stable")

    def _growth(self, values: NDArray[Any]) -> Floats:
        return np.asarray(np.abs(values) - 1 if self.discrete else values.real)


def differences(f: Function, states: Floats, scale: ArrayLike = 1.0) -> Floats:
    """The Jacobians [state, row, column] of `f` by central differences; `scale` is y's size."""
    n, count = states.shape
    probes = _PROBE * (np.abs(states) + 0.01 * np.reshape(scale, (-1, 1)))
    nudges = np.eye(n)[:, :, None] * probes
    up, down = (f((states[:, None] + way * nudges).reshape(n, -1)) for way in (1, -1))
    return np.moveaxis((up - down).reshape(n, n, count) / (2 * probes), 2, 0)


def equilibria(
    f: Function,
    low: ArrayLike,
    high: ArrayLike,
    *,
    discrete: bool = False,
    jacobians: Function | None = None,
    guesses: Floats | None = None,
    starts: int = _STARTS,
    reach: Window | None = None,
) -> list[Equilibrium]:
    """Those in the window from `low` to `high`, its edges included, in ascending order; and those
    in the wider `reach` that are not degenerate.

    Newton's method has at most so many `starts`, all over the window and at every order of
    magnitude, or else the columns of `guesses`. Like any such search it can miss one.
    `jacobians` gives what `differences` does, but exactly.
    """
    low, high = (np.array(end, float, ndmin=1)[:, None] for end in (low, high))
    far = (low, high) if reach is None else (reach[0][:, None], reach[1][:, None])
    width, shift = high - low, discrete * np.eye(low.size)
    known, rounding = (_DOUBLE_ROOT, 1e-12) if jacobians else (3 * _PROBE, 1e-8)
    derivatives = jacobians or (lambda states: differences(f, states, width))

    def step(states: Floats) -> tuple[Floats, Floats]:
        """Newton's, and how much of it may be rounding. NaN where there is none."""
        residual, slopes = (f(states) - discrete * states) / width, derivatives(states)
        noise = np.einsum("sij,js->si", np.abs(slopes), np.abs(states)) * 2e-16 / width.T
        slopes = (slopes - shift) * width.T / width
        regular = np.isfinite(residual).all(axis=0) & np.isfinite(slopes).all(axis=(1, 2))
        regular[regular] = np.linalg.slogdet(slopes[regular])[0] != 0
        steps = np.where(residual.any(axis=0), np.nan, 0 * states)
        errors, inverse = np.full(states.shape, _EDGE), np.linalg.inv(slopes[regular])
        steps[:, regular] = -np.einsum("sij,js->is", inverse, residual[:, regular])
        errors[:, regular] = np.einsum("sij,sj->is", np.abs(inverse), noise[regular])
        return width * steps, width * np.minimum(errors, _EDGE)

    with np.errstate(all="ignore"):
        if guesses is None:
            guesses = _spread((low, high), far)[:, :starts]
        roots, errors = _polished(step, _newton(step, np.array(guesses, float), far, width), width)
        found: list[Equilibrium] = []
        while roots.size:
            best = (errors / width).max(axis=0).argmin()
            root, error = roots[:, [best]], errors[:, [best]]
            other = (np.abs(roots - root) > _SAME * np.abs(root) + error + errors).any(axis=0)
            roots, errors = roots[:, other], errors[:, other]
            blur = (error + known * np.abs(root)) * np.cos(np.arange(low.size))[:, None]
            here, *rivals = derivatives(np.hstack([root, root + blur, root - np.abs(blur)]))
            if np.isfinite(here).all():
                believable = tuple(one for one in rivals if np.isfinite(one).all())
                one = Equilibrium(root[:, 0], here, discrete, believable, rounding)
                if _inside(root, (low, high), width)[0] or one.kind != "degenerate":
                    found.append(one)
    return ascending(found)


def ascending(found: list[Equilibrium]) -> list[Equilibrium]:
    return sorted(found, key=lambda one: [float(f"{value:.6e}") for value in one.state])


def _inside(
    states: Floats, window: Window, margin: Floats, share: float = _EDGE
) -> NDArray[np.bool_]:
    low, high = window[0] - share * margin, window[1] + share * margin
    return np.asarray(((low <= states) & (states <= high)).all(axis=0))


def _spread(window: Window, reach: Window) -> Floats:
    """Half are all over the window, many of them near its lower faces, where species are rare. The
    others have any size that lies in reach."""
    random, (low, high) = np.random.default_rng(0), window
    shares = random.random((low.size, _STARTS))
    shares[:, ::4] **= 4
    points = low + (high - low) * shares
    least, most = np.log10(high - low) - _DECADES, np.log10(np.maximum(*np.abs(reach)))
    signs = np.where((reach[0] < 0) & (random.random(shares.shape) < 0.5), -1, 1)
    points[:, 1::2] = np.clip(signs * 10 ** (least + shares * (most - least)), *reach)[:, 1::2]
    absent = (random.random(shares.shape) < 0.5) & (np.arange(_STARTS) % 3 == 0)
    return np.where(absent, np.clip(0, low, high), points)


Step = Callable[[Floats], tuple[Floats, Floats]]


def _newton(step: Step, states: Floats, reach: Window, width: Floats) -> Floats:
    """The roots in reach that Newton's method finds from these states."""
    roots = [states[:, :0]]
    for number in range(_NEWTON_STEPS):
        steps, errors = step(states)
        unit = np.maximum(width, np.abs(states))
        length = (np.maximum(np.abs(steps) - errors, 0) / unit).max(axis=0)
        states = states + steps / np.maximum(length / _LONGEST_STEP, 1)
        roots.append(states[:, length < _CONVERGED])
        going = (length >= _CONVERGED) & _inside(states, reach, width, 1)
        going &= (number < _WANDERING) | (length < 1e-3)
        states = states[:, going]
        if not states.size:
            break
    else:  # Rounding keeps the steps to a multiple root from shrinking further.
        roots.append(states[:, length[going] < 0.1 * _SAME])
    found = np.hstack(roots)
    return found[:, _inside(found, reach, width)]


def _polished(step: Step, roots: Floats, width: Floats) -> tuple[Floats, Floats]:
    """With 0 for whatever cannot be told from it; and their errors."""
    for _ in range(_POLISHES):
        steps, errors = step(roots)
        steps = np.where((np.abs(steps) < _EDGE * width).all(axis=0), steps, 0)
        roots = roots + steps
    errors = 10 * (errors + np.abs(steps)) + 1e-16 * width
    return np.where(np.abs(roots) <= errors, 0.0, roots), errors
