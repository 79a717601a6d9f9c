"""Lays a noisy model out for `lanes`: its residents, and after them any rare mutants."""

import functools
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sinkevo.models.typed.chance import lanes, structure
from sinkevo.models.typed.equations import Model
from sinkevo.models.typed.graph import Op
from sinkevo.models.typed.program import Indices, lay_out
from sinkevo.models.typed.system import Roots, System
from sinkevo.numerics.arrays import Floats


@dataclass(frozen=True, eq=False)
class Method:
    """How a model is stepped. It is the same for all residents, so that they share their luck."""

    step: float  # 0 for a map.
    per_head: NDArray[np.bool_]  # [variable, of the drift or the noise]
    bounds: Floats  # [variable, low or high]


def _roots(model: Model, method: Method, variables: list[int]) -> Roots:
    """Their drifts or next values, the coefficients of each noise in turn, and their jumps."""
    drift, factor = method.per_head.T
    steps = [(model.rates if drift[i] else model.equations)[i] for i in variables]
    for draw in range(len(model.draws) * bool(model.noise)):
        steps += [(model.spreads if factor[i] else model.noise)[i][draw] for i in variables]
    roots = [(step, model.of_morph[variables[i % len(variables)]]) for i, step in enumerate(steps)]
    jumps = (jump for jump in model.jumps if jump.variable in variables)
    return (*roots, *((jump.value, model.of_morph[jump.variable]) for jump in jumps))


def laid_out(system: System, mutants: Floats, count: int, method: Method) -> lanes.Lanes:
    """With so many lanes, and all variables at 0."""
    plan, roots, own = _plan(system.model, max(len(system.traits), 1), mutants.size, method)
    cells = [system.load(roots)[1]]
    cells += [system.load(own, mutants, apart=True)[1]] if mutants.size else []
    entries, groups = (plan.groups.size, count), (2, plan.groups.max() + 1, count)
    shifts, totals = np.zeros(groups)
    return plan._replace(
        cells=np.repeat(np.concatenate(cells)[:, None], count, axis=1), shifts=shifts,
        totals=totals, y=np.zeros(entries), spare=np.zeros((3, *entries)),
    )  # fmt: skip


@functools.lru_cache(maxsize=64)
def _plan(
    model: Model, morphs: int, mutants: int, method: Method
) -> tuple[lanes.Lanes, Roots, Roots]:
    """All that does not depend on any value; and the roots of the residents and of the mutants."""
    everyone, own = list(range(len(model.variables))), np.flatnonzero(model.of_morph).tolist()
    roots, rare_roots = _roots(model, method, everyone), _roots(model, method, own)
    program = lay_out(model, roots, morphs, 0, False)
    owners = np.repeat(everyone, np.where(model.of_morph, morphs, 1))
    code, size = program.code, owners.size
    sides: list[tuple[NDArray[Any], ...]] = [(owners, np.arange(size), program.results)]
    # A group for each set of kin and each morph's copy of it, and then one for each mutant.
    kin = np.array(structure.kin(model))[owners]
    keys = kin * morphs + np.arange(size) - np.searchsorted(owners, owners)
    groups = np.where(kin < 0, -1, np.searchsorted(np.unique(keys[kin >= 0]), keys))
    if mutants:  # Their program follows, and shares the cells before the parameters.
        rare, offset = lay_out(model, rare_roots, morphs, mutants, True), program.cells.size

        def moved(places: Indices) -> Indices:
            return np.where(places < rare.parameters.start, places, places + np.uint32(offset))

        later = np.column_stack([rare.code[:, 0], moved(rare.code[:, 1:])])
        later[:, 4] = np.where(later[:, 0] == Op.DOT, rare.code[:, 4], later[:, 4])
        sides.append((np.repeat(own, mutants), moved(rare.own.ravel()), moved(rare.results)))
        groups = np.r_[groups, np.tile(groups.max() + 1 + np.arange(mutants), len(own))]
        code = np.vstack([code, later])
    columns, terms, jumps = 1 + len(model.draws) * bool(model.noise), [], []
    for first, (variables, _, results) in zip((0, size), sides, strict=False):
        terms.append(results[: columns * variables.size].reshape(columns, -1))
        values = iter(results[columns * variables.size :].tolist())
        for number, jump in enumerate(model.jumps):
            entries = first + np.flatnonzero(variables == jump.variable)
            jumps += [(number, jump.round, entry, next(values)) for entry in entries]
    variables, places = (np.concatenate(column) for column in list(zip(*sides, strict=True))[:2])
    table, none = np.hstack(terms), np.zeros(0)
    plan = lanes.Lanes(
        code, none, size, places.astype(np.uint32), table[0].copy(), table[1:].T.copy(),
        method.per_head[variables], method.bounds[variables],
        np.array(sorted(jumps, key=lambda row: row[1]), np.int64).reshape(-1, 4),
        groups.astype(np.int64), none, none, none, none,
    )  # fmt: skip
    return plan, roots, rare_roots
