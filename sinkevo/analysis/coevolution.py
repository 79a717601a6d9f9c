"""Two species that each evolve one trait, from nothing but the selection on each.

Traits are shares of their ranges here. Each moves in proportion to its species' numbers and its
selection gradient: the canonical equation of Dieckmann & Law (1996), with equal mutation.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from sinkevo.numerics.arrays import Floats

_NEWTON_STEPS = 15
_PROBE, _LONGEST_STEP = 2e-3, 0.05
_CONVERGED, _NEARLY = 1e-8, 1e-3  # The last step of Newton's method; of one that averages blur.
_EDGE = 1e-3  # A trait slows to a stop over this distance.
_MOST_STEPS, _LONGEST_PATH = 1500, 12.0
_FOR_EVER = 1e9  # In the time that the fastest evolution takes to cross the range.


class Forces(NamedTuple):
    """Each has an entry for each species. All are NaN unless both live."""

    gradient: Floats
    error: Floats  # The gradient's standard error,
    clear: Floats  # and the gradient again, but 0 where it is lost in the errors.
    numbers: Floats


@dataclass(frozen=True, eq=False)
class Rest:
    """Neither trait moves: its gradient vanishes, or an edge of its range holds it."""

    traits: Floats
    error: Floats
    held: tuple[bool, ...]
    attracts: bool


def rest_near(forces: Callable[[Floats], Forces], guess: Floats) -> Rest | None:
    """By Newton's method, if that converges where both species live."""
    traits = np.array(guess, float)
    for left in range(_NEWTON_STEPS, -1, -1):
        here = forces(traits)
        held = ((traits == 0) & (here.clear < 0)) | ((traits == 1) & (here.clear > 0))
        free, step, error = np.flatnonzero(~held), np.zeros(2), np.zeros(2)
        probe = np.where(traits < 0.5, _PROBE, -_PROBE) * (10 if here.error.any() else 1)
        slopes = [
            (forces(traits + probe * np.eye(2)[i]).gradient - here.gradient) / probe[i]
            for i in free
        ]
        jacobian = np.reshape(slopes, (-1, 2)).T[free]
        if not np.isfinite([*jacobian.ravel(), *here.gradient]).all() or _is_singular(jacobian):
            return None
        inverse = np.linalg.inv(jacobian)
        step[free], error[free] = -inverse @ here.gradient[free], np.abs(inverse) @ here.error[free]
        length = np.abs(step).max()
        traits = np.clip(traits + step / max(length / _LONGEST_STEP, 1), 0, 1)
        if length < _CONVERGED + 0.3 * error.max() * (length < _LONGEST_STEP) or (
            not left and length < _NEARLY
        ):
            rates = np.linalg.eigvals(here.numbers[free, None] * jacobian)
            return Rest(
                traits,
                error,
                tuple(held.tolist()),
                bool((rates.real < -1e-3 * np.abs(rates)).all()),
            )
    return None


def _is_singular(jacobian: Floats) -> bool:
    """As where the singular points form a line. Each species has its own scale of fitness."""
    sizes = np.abs(jacobian).sum(axis=1)
    return not sizes.all() or abs(np.linalg.det(jacobian / sizes[:, None])) < 1e-3


def between(nodes: Floats, x: Floats, y: Floats) -> Floats:
    """`nodes[..., across, up]` lie evenly over the unit square. Their bilinear interpolation."""
    last = nodes.shape[-1] - 1
    x, y = np.clip(x, 0, 1) * last, np.clip(y, 0, 1) * last
    i, j = np.minimum(x.astype(int), last - 1), np.minimum(y.astype(int), last - 1)
    u, v = x - i, y - j
    low, high = ((1 - v) * nodes[..., at, j] + v * nodes[..., at, j + 1] for at in (i, i + 1))
    return np.asarray((1 - u) * low + u * high)


def path(speed: Floats, start: Floats) -> tuple[Floats, bool]:
    """Rows of traits, through the `speed` [species, across, up] at nodes; and whether it stops."""
    from scipy.integrate import LSODA  # Slow to import, and not needed to start the server.

    speed = speed / (np.abs(speed).max() or 1)

    def velocity(_time: float, traits: Floats) -> Floats:
        way = between(speed, traits[:1], traits[1:])[:, 0]
        return np.asarray(way * np.minimum(np.where(way > 0, 1 - traits, traits) / _EDGE, 1))

    solver = LSODA(velocity, 0.0, start, _FOR_EVER, rtol=1e-5, atol=1e-6)
    rows, length = [start], 0.0
    while solver.status == "running" and len(rows) < _MOST_STEPS and length < _LONGEST_PATH:
        solver.step()
        length += float(np.abs(solver.y - rows[-1]).max())
        rows.append(np.clip(solver.y, 0, 1))
    end = rows[-1]
    rows[-1] = np.where(np.minimum(end, 1 - end) < _EDGE, end.round(), end)
    return np.array(rows), solver.status == "finished"
