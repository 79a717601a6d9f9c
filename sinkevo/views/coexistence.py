"""The trait-evolution plot: the pairs of morphs that coexist, and where each pair evolves.

A model needs `fitness`, as for the invasibility view, and `among`. See Geritz et al. (1998).
"""

from typing import Any, Protocol

import numpy as np
from numpy.typing import ArrayLike

from sinkevo._errors import SolverError
from sinkevo._numerals import percent, rounded
from sinkevo.analysis.pairs import Dimorphism, Pair, guesses
from sinkevo.declaration import Data, Verdict, Work
from sinkevo.numerics.arrays import Floats
from sinkevo.plots import Axis, Picture, Region
from sinkevo.plots.boundaries import zero_curve
from sinkevo.plots.pip import CLASSES, DIES_AREA, Trait, draw_diagonal
from sinkevo.plots.regions import draw_regions, on_axes, spread
from sinkevo.plots.theme import INK, MUTED
from sinkevo.views import invasibility
from sinkevo.views.portrait import Portrait

_MOST_PAIRS = 260  # Whose selection is computed; the grid is thinned to keep to it.
_PAIRS_A_PIECE = 4
_MOST_GUESSES = 8
_PATH_STEPS = 400
_CLASSES = {
    "stable": ("the pair stops here", "circle", False),
    "invaded": ("a third type can invade", "square", False),
    "branching": ("the pair splits further", "diamond", False),
    "repeller": ("pairs evolve away", "circle", True),
}


class Model(invasibility.Model, Protocol):
    def among(self, pair: Pair, mutants: Floats) -> tuple[Floats, Floats]:
        """Fitness among two residents, NaN unless both persist; and how abundant each is."""


def compute(work: Work, model: Model, span: Pair, accuracy: float) -> Data:
    alone = invasibility.compute(work, model, span, span, accuracy=accuracy)
    grid = invasibility.grid_of(alone)
    fitness = np.where(grid.known, np.where(grid.unclear, 0, grid.fitness), np.nan)
    both = np.minimum(fitness, fitness.T)  # Positive where each invades the other.
    arrays: dict[str, Any] = {"all_traits": grid.residents, "both": both}
    if "singular" not in alone.summary:
        return Data(arrays=arrays)
    stride = next(
        n for n in (1, 2, 4, 5) if np.sum(both[::n, ::n] > 0) <= 2 * _MOST_PAIRS or n == 5
    )
    traits, cells = grid.residents[::stride], np.argwhere(np.triu(both[::stride, ::stride] > 0))
    groups = [cells[at : at + _PAIRS_A_PIECE] for at in range(0, len(cells), _PAIRS_A_PIECE)]
    parts = work.each(
        lambda work, group: work.piece(_selection, model, span, accuracy, traits[group]), groups
    )
    # [own trait, the other morph's trait]
    gradient, share = np.full((2, traits.size, traits.size), np.nan)
    for (i, j), part in ((g.T, part) for g, part in zip(groups, parts, strict=True) if part):
        gradient[i, j], gradient[j, i] = part.arrays["gradients"].T
        share[i, j], share[j, i] = part.arrays["shares"].T
    arrays |= {"traits": traits, "gradient": gradient, "speed": gradient * share}
    if None in parts:
        return Data(arrays=arrays)
    lower = np.where(traits[:, None] < traits, [gradient, gradient.T], np.nan)
    found: list[tuple[Pair, str, bool]] = []
    for guess in guesses(traits, lower)[:_MOST_GUESSES]:
        for pair, *rest in work.piece(_singular, model, span, accuracy, guess).facts["found"]:
            if all(np.abs(np.subtract(pair, old)).max() > 1e-4 * np.ptp(span) for old, *_ in found):
                found.append((pair, *rest))
    found.sort()
    singular = zip(alone.summary["singular"], alone.summary["singular_class"], strict=True)
    facts = {
        "branching": [at for at, kind in singular if kind == "branching"],
        "unclear": bool({None, "degenerate"} & {*alone.summary["singular_class"]}),
        "close": np.count_nonzero(grid.unclear & (np.minimum(fitness, fitness.T) == 0)),
        "unsettled_alone": np.count_nonzero(grid.state == invasibility.Column.UNSETTLED),
        "unsettled": sum(part.facts["unsettled"] for part in parts if part),
    }
    keys = ("singular_pairs", "pair_class", "pair_invaded")
    summary = {key: [one[i] for one in found] for i, key in enumerate(keys)}
    return Data(summary, arrays, facts)


def _selection(model: Model, span: Pair, accuracy: float, pairs: Floats) -> Data:
    rows, unsettled = np.full((len(pairs), 3, 2), np.nan), 0
    for row, (low, high) in zip(rows, pairs.tolist(), strict=True):
        try:
            row[:] = Dimorphism(model.among, span, accuracy).selection((low, high))
        except SolverError:
            unsettled += 1
    return Data({}, {"gradients": rows[:, 0], "shares": rows[:, 2]}, {"unsettled": unsettled})


def _singular(model: Model, span: Pair, accuracy: float, guess: Pair) -> Data:
    try:
        one = Dimorphism(model.among, span, accuracy).singular_near(guess)
    except SolverError:
        one = None
    if one is None:
        return Data(facts={"found": []})
    kind = "repeller" if not one.convergent else "branching" if any(one.branching) else "stable"
    return Data(facts={"found": [(one.traits, kind, one.invaded)]})


def _ends(data: Data) -> list[tuple[Floats, str]]:
    """The singular pairs, each with a key of _CLASSES."""
    found = (data.summary.get(key, ()) for key in ("singular_pairs", "pair_class", "pair_invaded"))
    return [
        (np.array(pair), "invaded" if invaded and kind == "stable" else kind)
        for pair, kind, invaded in zip(*found, strict=True)
    ]


def _velocity(data: Data, x: Floats, y: Floats) -> tuple[Floats, Floats]:
    """How fast each of a pair evolves, between the nodes; NaN where they do not coexist."""
    fine, traits, speed = (data.arrays[name] for name in ("all_traits", "traits", "speed"))
    filled = spread(speed, np.isfinite(speed))
    places = [np.interp(at, traits, np.arange(traits.size)) for at in (x, y)]
    i, j = (np.minimum(place.astype(int), traits.size - 2) for place in places)
    u, v = places[0] - i, places[1] - j
    nearest = (np.interp(at, fine, np.arange(fine.size)).round().astype(int) for at in (x, y))
    coexist = data.arrays["both"][tuple(nearest)] > 0
    across, up = (
        (1 - u) * ((1 - v) * z[i, j] + v * z[i, j + 1])
        + u * ((1 - v) * z[i + 1, j] + v * z[i + 1, j + 1])
        for z in (filled, filled.T)
    )
    return np.where(coexist, across, np.nan), np.where(coexist, up, np.nan)


def _course(data: Data, branching: float) -> tuple[Floats, str]:
    """Rows (lower trait, higher trait) after a split, and how they end: in a class of singular
    pair, at the range's "edge", with one morph "lost", or "unknown"."""
    traits = data.arrays["all_traits"]
    cell, (low, high) = traits[1] - traits[0], traits[[0, -1]]
    ends = [(pair, kind) for pair, kind in _ends(data) if kind != "repeller"]
    path = [np.full(2, branching), np.clip(branching + 1.5 * cell * np.array([-1, 1]), low, high)]
    for _ in range(_PATH_STEPS):
        here = path[-1]
        for pair, kind in ends:
            if np.abs(pair - here).max() < 2 * cell:
                return np.array([*path, pair]), kind
        way = np.ravel(_velocity(data, here[:1], here[1:]))
        if np.isnan(way).any():
            sure = len(path) > 2 and not (data.facts["unsettled"] or data.facts["unsettled_alone"])
            return np.array(path), "lost" if sure else "unknown"
        way[((here <= low) & (way < 0)) | ((here >= high) & (way > 0))] = 0
        there = np.clip(here + 0.7 * cell * way / (np.hypot(*way) or 1), low, high)
        if np.abs(there - path[-2]).max() < 0.1 * cell:  # It has stopped, or is dithering.
            return np.array(path), "edge" if np.isin(here, (low, high)).any() else "unknown"
        path.append(there)
    return np.array(path), "unknown"


def draw(trait: Trait, data: Data) -> Picture:
    picture, fine, both = Picture("portrait"), data.arrays["all_traits"], data.arrays["both"]
    x, y = (Axis(f"{trait.name} of {who}", trait.span) for who in ("one morph", "the other"))
    moving = np.isfinite(data.arrays.get("speed", np.nan)).any()
    portrait = Portrait(picture, x, y, (lambda x, y: _velocity(data, x, y)) if moving else None)
    panel, together = portrait.panel, np.nan_to_num(both) > 0
    draw_regions(panel, fine, fine, together, {True: Region(""), False: Region("", DIES_AREA)})
    draw_diagonal(panel)
    if moving:
        traits, gradient = data.arrays["traits"], data.arrays["gradient"]
        for kind, who, z in (("x", "one morph", gradient.T), ("y", "the other", gradient)):
            if (points := zero_curve(z)).size:
                curve = on_axes(panel, traits, traits, points)
                portrait.curve(f"{kind} steady", f"{who} stays", *curve)
    for at in data.facts.get("branching", ()):
        portrait.path(*_course(data, at)[0].T, heads=2)
        portrait.point("one type splits", at, at, symbol=CLASSES["branching"].symbol, size=13)
    for (low, high), kind in _ends(data):
        name, symbol, hollow = _CLASSES[kind]
        portrait.point(f"<b>{name}</b>", low, high, symbol=symbol, hollow=hollow, size=13)
        panel.points(high, low, INK, symbol=symbol, hollow=hollow, size=13)
    panel.name_region("<b>these pairs coexist</b>", fine, fine, together, up=1)
    panel.name_region("one drives<br>the other out", fine, fine, both < 0, MUTED)
    portrait.finish()
    return picture


def verdict(trait: Trait, data: Data) -> Verdict:
    if "singular_pairs" not in data.summary:
        return Verdict("Finding the pairs that coexist, and where they evolve…")
    both, unsettled = data.arrays["both"], data.facts["unsettled"]
    numbers = [("Singular pairs", str(len(data.summary["singular_pairs"])), "singular_pairs")]
    warning = f"{unsettled} pairs could not be settled." if unsettled else ""
    if alone := data.facts["unsettled_alone"]:
        warning = f"{alone} of {len(both)} types could not be settled even alone. {warning}".strip()
    splits = (both > 0).any() and data.facts["branching"]
    said = Verdict(_sentence(trait, data), numbers, warning, "pair_class" if splits else "")
    return said.adding({"Pairs that coexist": float(np.mean(both > 0))}, percent)


def _sentence(trait: Trait, data: Data) -> str:
    alone = data.facts["unsettled_alone"]
    if not (data.arrays["both"] > 0).any():
        sentence = "No two types can each invade the other, so only one lasts."
        if data.facts["close"]:
            sentence = "No two types clearly invade each other, though some are too close to call."
        if alone or data.facts["branching"]:
            sentence = (
                "No pair that coexists was found, but whether there is one could not be settled."
            )
        return sentence
    if not data.facts["branching"]:
        sentence = "Some pairs can coexist, but small mutations never split one type into two."
        if alone or data.facts["unclear"]:
            sentence = (
                "Some pairs can coexist. Whether one type can split in two could not be settled."
            )
        return sentence
    at = data.facts["branching"][0]
    path, end = _course(data, at)
    digits = 2 - int(np.floor(np.log10(np.ptp(trait.span)) + 0.5))
    start, low, high = (rounded(round(float(value), digits), 6) for value in (at, *path[-1]))
    ending = {
        "stable": f"evolve apart to {low} and {high}, and stay there",
        "invaded": f"evolve apart to {low} and {high}, where a very different mutant can invade",
        "branching": f"evolve apart to {low} and {high}, where the splitting goes on",
        "edge": f"evolve apart until the range stops them, near {low} and {high}",
        "lost": f"evolve to about {low} and {high}, where one of them dies out",
        "unknown": "evolve apart, but where they end could not be settled",
    }[end]
    return f"After the split at {start}, the two morphs {ending}."


def table(_p: object, data: Data) -> dict[str, ArrayLike]:
    traits, gradient = data.arrays["traits"], data.arrays["gradient"]
    i, j = np.nonzero(np.triu(np.isfinite(gradient)))
    return {
        "lower_trait": traits[i],
        "higher_trait": traits[j],
        "lower_gradient": gradient[i, j],
        "higher_gradient": gradient[j, i],
    }
