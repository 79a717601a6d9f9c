"""Who invades whom, for either species, and the fitness of mutants against the ESS."""

from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from sinkevo._numerals import rounded
from sinkevo.declaration import Change, Click, Data, Values, Verdict, View, Work
from sinkevo.models.metacommunity import fitness, strategies
from sinkevo.models.metacommunity.equations import equilibrium, has_tiny_patch, with_dispersal
from sinkevo.models.metacommunity.exposure import exposure
from sinkevo.models.metacommunity.persistence import rate_limit, viable_rates
from sinkevo.plots import Axis, Picture, lifeless
from sinkevo.plots.axes import log_span
from sinkevo.plots.pip import CLASSES
from sinkevo.plots.regions import draw_stretches
from sinkevo.scenarios.metacommunity import close_up, phrases, zoom
from sinkevo.scenarios.metacommunity.parameters import (
    CONSTANTS,
    RATE_LIMITS,
    RATIO_LIMITS,
    community,
    focus,
    own_rate,
)
from sinkevo.views import invasibility
from sinkevo.views.invasibility import GRID, Column, Grid, Trait

_CLEAR_WIN = 1e-3
_LEAST_W = 1e-3  # For the picture's logarithm; a mutant that empties its patch has W = 0.
_CLASSES = {"css": "local-ess", "garden_of_eden": "garden-of-eden"}  # In the plot's own terms.
_INSET = 1e-9  # Keeps residents inside the viable range.
_AT_ESS = (
    "ess", "curvature", "P_at_ess", "tiny_patch", "W_best", "best_mutant", "safe_below",
    "safe_above",
)  # fmt: skip


def compute(p: Values, work: Work) -> Data:
    c, species, own = community(p), focus(p), p[own_rate(p)]
    low, high = viable_rates(c, species)
    points = strategies.singular_strategies(c, species)
    neutral, probe = fitness.against(c, species, own, own * np.array([1, p["mutant_ratio"]]))
    summary = {
        "viable_range": (low, high) if points else None,
        "singular": [point.trait for point in points],
        "classes": [point.kind for point in points],
        "W_neutral": neutral,
        "W_probe": probe,
        "gradient": fitness.gradient(c, species),
    } | dict.fromkeys(_AT_ESS)
    whole = log_span((low, high))
    if not points:
        return Data(summary, facts={"x": whole, "y": whole, "whole": whole})
    ess = points[0].trait
    W = partial(fitness.against, c, species, ess)
    exposed = exposure(
        lambda mutants: W(mutants) - 1 - close_up.ROUNDING, ess, rate_limit(c, species)
    )
    state = equilibrium(with_dispersal(c, species, ess))
    summary |= {
        "ess": ess,
        "curvature": points[0].curvature,
        "P_at_ess": state.P,
        "tiny_patch": has_tiny_patch(state),
        "W_best": 1 + exposed.best_fitness,
        "best_mutant": exposed.best_mutant if exposed.best_fitness > _CLEAR_WIN else None,
        "safe_below": exposed.safe_below,
        "safe_above": exposed.safe_above,
    }
    x, y = zoom.shown(p, ess, whole)
    left, right = max(x[0], low * (1 + _INSET)), min(x[1], high * (1 - _INSET))
    residents = np.geomspace(left, right, GRID) if left < right else np.geomspace(x[0], x[1], GRID)
    mutants = np.geomspace(y[0], y[1], GRID)
    arrays = {
        "residents": residents,
        "mutants": mutants,
        "W": fitness.fitness(c, species, residents, mutants),
        "gradient": fitness.gradients(c, species, residents),
    } | close_up.curves(W, ess, whole, exposed)
    return Data(summary, arrays, {"x": x, "y": y, "whole": whole})


def draw(p: Values, data: Data) -> Picture:
    s, a, species = data.summary, data.arrays, p["species"]
    picture = Picture("pip every / pip near", widths=(4, 3))
    trait = Trait(
        name="Dispersal", span=tuple(data.facts["x"]), mutant_span=tuple(data.facts["y"]),
        log=True, more="faster", less="slower", residents=f"resident (common) {species}",
        absent=f"{species} cannot persist",
    )  # fmt: skip
    if s["ess"] is None:
        panel = invasibility.empty_plot(picture, trait, zoom=True)
        draw_stretches(panel, [(*trait.span, lifeless(f"{trait.absent} at any rate"))], up=0.5)
        return picture
    state = np.where(np.isnan(a["W"]).any(axis=0), Column.ABSENT, Column.KNOWN).astype(np.int8)
    log_W = np.log(np.maximum(a["W"], _LEAST_W))
    grid = Grid(a["residents"], a["mutants"], log_W, a["gradient"], state)
    kinds = [_CLASSES.get(kind, kind) for kind in s["classes"]]
    if s["safe_below"] is s["safe_above"] is None:
        kinds[0] = "ess"
    own = p[own_rate(p)]
    singular, pair = dict(zip(s["singular"], kinds, strict=True)), (own, own * p["mutant_ratio"])
    invasibility.draw_plot(picture, trait, grid, singular, pair, _gain(data), zoom=True)
    every = Axis("Dispersal of a rare mutant", tuple(data.facts["whole"]), log=True)
    picture.in_detail(close_up.draw, picture, every, a, s["ess"], CLASSES[kinds[0]].name)
    return picture


def _gain(data: Data) -> float | None:
    return None if data.summary["W_probe"] is None else data.summary["W_probe"] - 1


def verdict(p: Values, data: Data) -> Verdict:
    s, c, species = data.summary, community(p), focus(p)
    chosen = ("Chosen mutant", invasibility.fate(_gain(data)), "W_probe")
    if s["ess"] is None:
        return Verdict(phrases.absence(c, species), (("Rates that persist", "none"), chosen))
    numbers = (
        ("Evolved dispersal", rounded(s["ess"]), "ess"),
        (
            "Rates that persist",
            " to ".join(map(rounded, s["viable_range"])),
            "viable_range[0]",
            "viable_range[1]",
        ),
        chosen,
    )
    alone = "" if s["P_at_ess"] else "At this ESS the predator cannot persist."
    tiny = phrases.tiny_patch([with_dispersal(c, species, s["ess"])])
    return Verdict(_sentence(p, data), numbers, tiny or alone, "classes")


def _sentence(p: Values, data: Data) -> str:
    s = data.summary
    ends = [rounded(rate) for rate in s["singular"][::2]]
    start = f"Tiny mutations lead {p['species']} dispersal to {' or '.join(ends)}"
    start += f", depending on the start. At {ends[0]}" if len(ends) > 1 else ". There"
    gaps = {"slower": s["safe_below"], "faster": s["safe_above"]}
    nearest = min(((gap, way) for way, gap in gaps.items() if gap is not None), default=None)
    if s["classes"][0] == "branching":
        return f"{start} close mutants on both sides invade, so the population can split."
    if nearest is None:
        return f"{start} no mutant can invade."
    gap, way = nearest
    size = f"over {rounded(100 * gap, 2)}%" if gap else "a hair"
    return f"{start} they stop, but only just: a bigger mutation, {size} {way}, could still invade."


def table(p: Values, data: Data) -> dict[str, ArrayLike]:
    residents, mutants = (data.arrays.get(name, ()) for name in ("residents", "mutants"))
    resident, mutant = np.meshgrid(residents, mutants)
    return {"resident": resident, "mutant": mutant, "W": data.arrays.get("W", ())}


def on_click(p: Values, click: Click) -> Change:
    if click.panel != "pip" or min(click.x, click.y) <= 0:
        return Change(hint=zoom.HINT)
    resident = float(f"{np.clip(click.x, *RATE_LIMITS):.{zoom.digits(p)}g}")
    ratio = float(f"{np.clip(click.y / resident, *RATIO_LIMITS):.{zoom.digits(p)}g}")
    return Change({own_rate(p): resident, "mutant_ratio": ratio})


VIEW = View(
    name="pip",
    title="Invasion",
    key=("species", "a", "gamma_x", "gamma_y"),
    more=("mutant_ratio", "z_x", *CONSTANTS, "window"),
    preset="fig1b",
    compute=compute,
    draw=draw,
    verdict=verdict,
    table=table,
    hint=zoom.HINT,
    on_click=on_click,
    on_zoom=lambda p, drag: zoom.dragged(drag, strategies.ess(community(p), focus(p))),
    actions=zoom.ACTIONS,
)
