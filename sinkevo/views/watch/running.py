"""Runs a show with whole animals and as equations, and keeps what the page needs of both."""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from sinkevo.declaration import INFINITE, Data, Values, Work
from sinkevo.numerics.arrays import Floats
from sinkevo.numerics.process import EFFORT, Chance
from sinkevo.views.watch.cast import Course
from sinkevo.views.watch.show import Show

_MOST_COUNTS = 1_000_000  # In the table. Past that, rows are left out.
_MANY = 20  # Animals.
_CURVE_EFFORT = EFFORT // 10  # For the equations, where they only lie under the counts.


def compute(show: Show, p: Values, work: Work) -> Data:
    times, cues, whole = show.times(p), show.cues(p), p["size"] != INFINITE
    effort = _CURVE_EFFORT if whole else EFFORT
    equations = show.play(p, Chance(times, seed=p["seed"], effort=effort), cues)
    course = show.play(p, Chance(times, p["size"], p["seed"]), cues) if whole else equations
    totals, reached = _by_species(course), times[: len(course.counts)]
    mutants = _by_kind(course)[-1] @ [kind.mutant for kind in course.kinds]
    theirs = [kind.species[0] for kind in course.kinds if kind.mutant]
    summary = {
        "species": list(course.species),
        "final": totals[-1],
        "mean": _mean(reached, totals, whole_times=show.whole_times),
        "died_at": [None if n[-1] else reached[np.argmin(n > 0)] for n in totals.T],
        "mutant_share": mutants / totals[-1, theirs[0]] if mutants else 0.0 if theirs else None,
        "end": reached[-1],
    }
    rows = every(len(reached), _MOST_COUNTS // (len(course.kinds) * len(course.places)))
    scale, names_and_curves = p["size"] if whole else 1.0, _curves(show, course)
    arrays = {
        "times": reached[rows],
        "counts": _placed(course, rows, whole=whole),
        "curves": names_and_curves[1][rows],
        "equations": scale * _curves(show, equations)[1][rows[rows < len(equations.counts)]],
    }
    if course.fired is not None:
        arrays["fired"] = summed(course.fired, rows).astype(np.float32)
    if course.weather is not None:
        arrays["weather"] = course.weather[rows].astype(np.float32)
    facts = {
        "kinds": [kind._asdict() for kind in course.kinds],
        "places": [place._asdict() for place in course.places],
        "flows": [flow._asdict() for flow in course.flows],
        "layout": course.layout,
        "roaming": course.shares is not None,
        "bad_year": course.bad_year,
        "curves": names_and_curves[0],
        "least": totals.min(axis=0),
        "comeback": _comeback(scale * _by_species(equations), totals),
        "story": course.facts,
    }
    return Data(summary, arrays, facts)


def every(count: int, most: int) -> Any:
    """At most about `most` of `count` rows, evenly spaced by a power of two, and the last."""
    stride = 2 ** max(math.ceil(math.log2(count / most)), 0)
    return np.unique(np.r_[0:count:stride, count - 1])


def summed(fired: Floats, rows: Any) -> Floats:
    """The events from each of `rows` back to the one before."""
    return np.add.reduceat(np.minimum(fired, 1e30), np.r_[0, rows[:-1] + 1])


def _by_kind(course: Course) -> Floats:
    return course.counts if course.shares else course.counts.sum(axis=2)


def _by_species(course: Course) -> Floats:
    belongs = [[i in kind.species for i in range(len(course.species))] for kind in course.kinds]
    return _by_kind(course) @ np.array(belongs, float)


def _placed(course: Course, rows: Any, *, whole: bool) -> Floats:
    if course.shares is None:
        return course.counts[rows]
    return dealt(course.counts[rows, :, None], course.shares(rows), whole=whole)


def dealt(totals: Floats, shares: Floats, *, whole: bool) -> Floats:
    """Animals that share their time, among the places in its proportions. Their sum is kept."""
    if not whole:
        return totals * shares
    so_far = np.minimum(np.round(totals * shares.cumsum(axis=2)), totals)
    so_far[..., -1:] = totals
    return np.diff(so_far, axis=2, prepend=0)


def _mean(times: Floats, totals: Floats, *, whole_times: bool) -> Floats:
    if whole_times or times.size < 2:
        return totals.mean(axis=0)
    return np.trapezoid(totals, times, axis=0) / times[-1]


def _curves(show: Show, course: Course) -> tuple[list[list[str]], Floats]:
    """The chart's curves, with mutants apart: the name and colour of each, and [row, curve]."""
    if show.by_place:
        named = [[place.name.lower(), place.color] for place in course.places]
        return named, course.counts.sum(axis=1)
    named = [[kind.name, kind.color] for kind in course.kinds if kind.species]
    return named, _by_species(course) if course.layout == "patches" else _by_kind(course)


def _comeback(equations: Floats, totals: Floats) -> float | None:
    """If the equations hold many of the first species to die out, after it has: the fewest that
    they held on the way."""
    lost = np.flatnonzero((totals[-1] == 0) & (totals[0] > 0))
    if not lost.size:
        return None
    rows = np.argmin(totals[:, lost] > 0, axis=0)
    row, curve = rows.min(), equations[:, lost[rows.argmin()]]
    if len(curve) <= row or curve[row:].max() < _MANY:
        return None
    return float(curve[: row + curve[row:].argmax() + 1].min())


def table(p: Values, data: Data) -> dict[str, ArrayLike]:
    """Residents and mutants apart. Among patches, those that hold each species."""
    facts = data.facts
    columns: dict[str, ArrayLike] = {"time": data.arrays["times"]}
    if facts["layout"] == "patches":
        return columns | dict(zip(data.summary["species"], data.arrays["curves"].T, strict=True))
    for i, kind in enumerate(facts["kinds"]):
        name = "mutant" if kind["mutant"] else data.summary["species"][kind["species"][0]]
        for l, place in enumerate(facts["places"]):
            heading = f"{name}_{place['name'].lower().replace(' ', '_')}"
            heading += f"_{l + 1}" * (heading in columns)
            columns[heading] = data.arrays["counts"][:, i, l]
    return columns
