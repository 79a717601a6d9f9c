"""What a noisy run must know of its equations: which variables vanish together, where they must
stop, and how fast they change."""

import functools
import itertools

import numpy as np
from numpy.typing import NDArray

from sinkevo.models.typed import machine
from sinkevo.models.typed.equations import Model
from sinkevo.models.typed.graph import Op
from sinkevo.models.typed.system import System
from sinkevo.numerics.arrays import Floats

_PROBES = 30
_EULER = 8  # Noise that is not held as a factor needs steps so many times shorter.


@functools.lru_cache(maxsize=32)
def kin(model: Model) -> tuple[int, ...]:
    """For each variable, the first of those that feed one another and are fed by nothing else; -1
    if it is fed from outside. A morph's variables are always kin."""
    graph, count = model.graph, len(model.variables)
    changes = [
        [rate, *(model.noise[i] if model.noise else ())] for i, rate in enumerate(model.equations)
    ]
    for jump in model.jumps:
        changes[jump.variable] += [jump.value] * jump.repeats
    morph = frozenset(itertools.compress(range(count), model.of_morph))

    def closed(some: frozenset[int]) -> frozenset[int]:
        """Those of them that stay at 0 once they all are."""
        kinds = (Op.SHARED, Op.OWN, Op.THEIRS)
        zeros = {i for i, step in enumerate(graph.steps) if step.op in kinds and step.value in some}
        gone = graph.vanishing(list(model.changes), zeros)
        kept = frozenset(i for i in some if gone.issuperset(changes[i]))
        return some if kept == some else closed(kept)

    def least(variable: int) -> frozenset[int]:
        some = closed(frozenset(range(count)))
        for other in range(count):
            some = fewer if variable in (fewer := closed(some - {other})) else some
        return some if variable in some else frozenset()

    sets = [morph if i in morph else least(i) for i in range(count)]
    return tuple(min(one) if one and all(sets[i] == one for i in one) else -1 for one in sets)


def _terms(system: System, states: Floats, slopes: int = 0) -> Floats:
    """Of an ODE with at most one morph: [state, value or slope, variable, drift or draw]."""
    model = system.model
    rows = zip(model.equations, model.noise, strict=True)
    program, cells = system.load(tuple((step, True) for a, b in rows for step in (a, *b)))
    places = np.arange(program.size, dtype=np.uint32)
    out = machine.evaluate(program.code, cells, places, np.array(states), program.results, slopes)
    return out.reshape(len(states), 1 + slopes, program.size, -1)


def _around(system: System) -> Floats:
    start = system.start()
    shares = np.random.default_rng(0).uniform(0.1, 1, (_PROBES, start.size))
    return np.where(start == 0, 1e-3 * (np.abs(start).max() or 1), start) * shares


def conserves(system: System) -> bool:
    """Whether an ODE keeps a weighted total. Only steps that add keep that exactly."""
    terms = np.nan_to_num(_terms(system, _around(system))[:, 0].swapaxes(0, 1))
    rows = [row.ravel() / np.abs(row).max() for row in terms if row.any()]
    return len(rows) > 1 and np.linalg.matrix_rank(np.array(rows), 1e-10) < len(rows)


def bounds(system: System) -> Floats:
    """[variable, low or high]: 0 or 1 where an ODE's noise ends and its drift does not lead out, as
    with sqrt(n) or sqrt(p*(1 - p)). A step of finite length could overshoot there."""
    start = system.start()
    found = np.tile([-np.inf, np.inf], (start.size, 1))
    for i, (edge, way) in itertools.product(range(start.size), enumerate((1, -1))):
        states = _around(system)
        states[:, i] = edge
        terms = _terms(system, states)[:, 0, i]
        noisy = any(step != system.model.graph.zero for step in system.model.noise[i])
        inside = noisy and way * (start[i] - edge) >= 0 and (way * terms[:, 0] >= 0).all()
        if inside and not terms[:, 1:].any():
            found[i, edge] = edge
    return found


def fastest(system: System, states: Floats, as_factor: NDArray[np.bool_]) -> float:
    """The greatest rate of an ODE's drift or noise, in a typical one of these states."""
    slopes = np.nan_to_num(_terms(system, states, states.shape[1])[:, 1:], posinf=0, neginf=0)
    drift = np.abs(np.linalg.eigvals(slopes[..., 0])).max(axis=1)
    noise = np.square(np.diagonal(slopes[..., 1:], axis1=1, axis2=2)).sum(axis=1)
    return float(np.median(np.maximum(drift, (noise * np.where(as_factor, 1, _EULER)).max(axis=1))))
