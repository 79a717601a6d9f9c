"""Whether other starts lead to other attractors than the model's own start does."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from sinkevo._errors import SolverError
from sinkevo.declaration import Data, Work
from sinkevo.models.typed.field import Field
from sinkevo.models.typed.outcome import outcome
from sinkevo.models.typed.system import System
from sinkevo.numerics.arrays import Floats

_STARTS = 6
_ALIKE = 0.02  # Attractors whose ranges differ by less than this share of their sizes are one.

End = tuple[str, Floats]  # A kind of attractor, and its least and greatest state.


def attractors(
    work: Work, system: System, summary: Mapping[str, Any], scene: Mapping[str, Floats]
) -> list[str] | None:
    """The kind of each other one: the stable equilibria, and what starts all over the window reach.
    None until all have been tried."""
    if summary["attractor"] is None:
        return []
    low, high = scene["low"], scene["high"]
    rests = np.reshape(summary["equilibria"], (-1, low.size))
    seen = np.vstack([scene["run"][:, 1:], rests])
    starts = work.piece(_starts, system, low, high).arrays["starts"]
    tried = work.each(lambda work, start: work.piece(_end, system, start), list(starts))
    if None in tried:
        return None
    classes = zip(rests, summary["equilibrium_class"], strict=True)
    ends = [("equilibrium", np.array([y, y])) for y, kind in classes if kind.startswith("stable")]
    for start, one in zip(starts, tried, strict=True):
        # A window's margin may hold what is no population, such as a share above 1.
        real = ((seen.min(axis=0) <= start) & (start <= seen.max(axis=0))).all()
        if one and one.facts and (real or one.facts["kind"] != "unbounded"):
            ends.append((one.facts["kind"], one.arrays["range"]))
    found = [(summary["attractor"], np.array([summary["low"], summary["high"]], float))]
    for end in ends:
        if not any(_alike(end, other, high - low) for other in found):
            found.append(end)
    return [kind for kind, _ in found[1:]]


def _starts(system: System, low: Floats, high: Floats) -> Data:
    """Spread evenly along each variable, with the conserved totals of the model's own start."""
    luck, level = np.random.default_rng(0), Field(system).level
    shares = np.array([luck.permutation(np.linspace(0.02, 0.97, _STARTS)) for _ in level.free])
    free = low[level.free, None] + (high - low)[level.free, None] * shares.reshape(-1, _STARTS)
    starts = level.whole(free).T
    return Data(arrays={"starts": starts[(starts >= low).all(axis=1)]})


def _end(system: System, start: Floats) -> Data:
    try:
        found = outcome(system, thorough=False, start=start)
    except SolverError:
        return Data()
    if found.manner == "unstable":
        return Data()
    attractor = found.attractor
    ends = np.array([attractor.low, attractor.high])
    return Data(arrays={"range": ends}, facts={"kind": attractor.kind})


def _alike(one: End, other: End, widths: Floats) -> bool:
    (kind, a), (other_kind, b) = one, other
    if "unbounded" in (kind, other_kind):
        return kind == other_kind
    sizes = np.maximum(np.abs([*a, *b]).max(axis=0), 1e-9 * widths)
    # A short run shows only part of an irregular range, and may take a slow cycle for one.
    share = 10 * _ALIKE if "irregular" in (kind, other_kind) else _ALIKE
    return bool((np.abs(a - b) <= share * sizes).all())
