"""The `ecology` view: the residents' cycles, and the moments when the sink is the better place."""

import math
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from sinkevo._numerals import from_log10, percent, rounded
from sinkevo.declaration import Data, Values, Verdict, View, Work
from sinkevo.models.dispersal import flow
from sinkevo.models.dispersal.attractor import (
    TOLERANCE,
    Attractor,
    approach,
    attractor,
    steady_path,
)
from sinkevo.models.dispersal.equilibria import eigenvalues, equilibrium, is_stable
from sinkevo.models.species import Species
from sinkevo.numerics.arrays import Floats
from sinkevo.numerics.thinning import along_curve
from sinkevo.plots.spans import positive_spans
from sinkevo.scenarios.dispersal import ecology_picture
from sinkevo.scenarios.dispersal.parameters import Page, refusing_violent_cycles
from sinkevo.views import watch

_CONTROLS = {
    Species.PREY: ("m", "d2", "h", "b1"),
    Species.PREDATOR: ("mu", "delta2", "h", "b1"),
    None: ("species", "m", "mu", "delta2", "b1"),
}
_FINE = 0.03 * TOLERANCE  # For smooth curves and sharp extremes.
_LEAST_POINTS, _MOST_POINTS = 200, 400
_UNREAL = -2  # The logarithm of a density at which the verdict says that it is only a number.
_COLUMNS = ("prey_source", "prey_sink", "predators_source", "predators_sink")


def _log10_densities(states: Floats) -> Floats:
    """Columns N1, N2, P1, P2; minus infinity where a habitat is empty."""
    logs = np.repeat(states[:, ::2], 2, axis=1)
    with np.errstate(divide="ignore"):
        logs[:, 1::2] += np.log(np.maximum(states[:, 1::2], 0))
    return logs / math.log(10)


def _thinned(path: Floats) -> Floats:
    curve = path[:, [flow.TIME, flow.SOURCE_GROWTH, flow.STATE, flow.STATE + flow.LN_PREDATORS]]
    return along_curve(path, np.arcsinh(curve / (path[-1, flow.TIME] or 1, 1, 5, 5)), _MOST_POINTS)


def _sink_is_better(found: Attractor) -> float:
    """The share of the time."""
    gap = found.path[:, flow.SINK_GROWTH] - found.path[:, flow.SOURCE_GROWTH]
    if found.steady:
        return float(gap[0] > 0)
    spans = positive_spans(found.path[:, flow.TIME], gap)
    return float(np.diff(spans).sum() / found.path[-1, flow.TIME])


@refusing_violent_cycles()
def _compute(page: Page, p: Values, work: Work) -> Data:
    c, species = page.community(p), page.focal(p).index
    found, rest = attractor(c, species, tolerance=_FINE), equilibrium(c)
    if found.period and len(found.path) < _LEAST_POINTS:
        # Recorded again as if for a fast mutant, which makes the pieces short.
        fastest = _LEAST_POINTS / 2 / found.period
        found = attractor(c, species, fastest=fastest, start=found.state, tolerance=_FINE)
    least, mean, greatest = found.growth
    ln_prey = found.path[:, flow.STATE]
    summary = {
        "equilibrium": rest,
        "eigenvalue": eigenvalues(c).real.max() if rest else None,
        "stable": is_stable(c),
        "attractor": found.kind,
        "period": found.period,
        "growth_mean": mean,
        "growth_min": least,
        "growth_max": greatest,
        "prey_max": np.exp(ln_prey.max()),
        "log10_prey_min": ln_prey.min() / math.log(10),
    }
    path = _thinned(found.path)
    arrays = {
        "times": path[:, flow.TIME],
        "growth": path[:, [flow.SOURCE_GROWTH, flow.SINK_GROWTH]],
        "densities": _log10_densities(path[:, flow.STATE :]),
        "rest": _log10_densities(steady_path(c, species)[:, flow.STATE :])[0],
    }
    if summary["stable"] and not found.steady:
        arrays["second"] = _log10_densities(_thinned(approach(c, found))[:, flow.STATE :])
    return Data(summary, arrays, {"sink_better": _sink_is_better(found)})


def _verdict(page: Page, p: Values, data: Data) -> Verdict:
    s, focal, better = data.summary, page.focal(p).plural, data.facts["sink_better"]
    if s["attractor"] == "no-predator":
        sentence = (
            "The predators cannot live on these prey, and die out. "
            "Raise the births per prey eaten, or lower the handling time or dispersal."
            if s["prey_max"]
            else "So many prey are lost to the sink that both species die out. "
            "Lower the prey's dispersal or raise their birth rate."
        )
        prey = ("Prey in source", rounded(s["prey_max"]), "prey_max")
        return Verdict(sentence, [prey, ("Predators", "0")], outcome="attractor")
    if s["attractor"] == "equilibrium":
        place = "sink" if better else "source"
        N1, _, P1, _ = s["equilibrium"]
        return Verdict(
            f"Moving {'pays' if better else 'cannot pay'} here: numbers settle down, and the "
            f"{place} is always the better place for the {focal}.",
            [
                ("Prey in source", rounded(N1), "equilibrium[0]"),
                ("Predators in source", rounded(P1), "equilibrium[2]"),
            ],
            outcome="attractor",
        )
    motion = "numbers boom and crash" if s["period"] else "numbers swing irregularly"
    sentence = (
        f"Moving could pay: {motion}, and for {percent(better)} of the time the {focal} do better "
        "in the sink than in the source."
        if better
        else f"Moving cannot pay here: {motion}, but even at its worst the source is the better "
        f"place for the {focal}."
    )
    if s["stable"]:
        sentence += " A start near the equilibrium would settle there instead."
    lowest = s["log10_prey_min"]
    numbers = [
        ("Peak prey density", rounded(s["prey_max"]), "prey_max"),
        ("Lowest", from_log10(lowest, 2, reach=6), "log10_prey_min"),
    ]
    numbers[:0] = [("Period", rounded(s["period"]), "period")] * bool(s["period"])
    unreal = "Prey this sparse would outlast the crash only in a vast habitat, if at all."
    return Verdict(sentence, numbers, unreal * (lowest < _UNREAL), "attractor")


def _table(p: Values, data: Data) -> dict[str, ArrayLike]:
    densities, (source, sink) = data.arrays["densities"].T, data.arrays["growth"].T
    return (
        {"time": data.arrays["times"]}
        | {
            f"log10_{name}": column
            for name, column in zip(_COLUMNS, densities, strict=True)
            if np.isfinite(column).all()
        }
        | {"growth_source": source, "growth_sink": sink}
    )


def view(page: Page) -> View:
    return View(
        name="ecology",
        title="The cycle",
        group=watch.GROUP,
        key=_CONTROLS[page.species],
        more=page.residents,
        idle=page.idle,
        compute=partial(_compute, page),
        draw=partial(ecology_picture.draw, page),
        verdict=partial(_verdict, page),
        table=_table,
        play="Play the cycle",
    )
