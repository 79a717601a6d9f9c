"""The verdict of the view "sweep"."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from sinkevo._numerals import rounded
from sinkevo.declaration import MODEL, Data, Values, Verdict
from sinkevo.models.typed.equations import Model, read
from sinkevo.scenarios.own_model.parameters import spoken
from sinkevo.views import cells
from sinkevo.views.sweep import Sweep

DOES = {
    "equilibrium": "levels off",
    "cycle": "cycles",
    "irregular": "swings irregularly",
    "unbounded": "grows without bound",
    "collapse": "collapses",
}
_HAPPENS = {
    "transcritical": "two equilibria cross",
    "pitchfork": "one equilibrium and three meet",
    "fold": "an equilibrium appears or vanishes, so numbers can jump",
    "hopf": "small swings about an equilibrium turn between growing and dying away",
    "flip": "small zigzags about an equilibrium turn between growing and dying away",
    None: "eigenvalues suggest a bifurcation, but runs on its two sides do not bear it out",
}
# By the onset, and by whether the equilibrium loses its stability as the parameter rises.
_SWINGS = {
    ("supercritical", 1): "cycles begin",
    ("supercritical", -1): "the cycles end",
    (
        "subcritical",
        1,
    ): "an equilibrium loses its stability abruptly, and numbers jump away from it",
    ("subcritical", -1): "an equilibrium becomes stable, though only against small pushes",
}
_CYCLES = {
    "period doubling": "a cycle's period doubles or halves",
    "fold": "a cycle appears or vanishes",
    "torus": "a cycle gains or loses a second rhythm",
    None: "a cycle may bifurcate, but runs on the two sides do not bear it out",
}
_NAMED = 3  # Bifurcations.


def name_of(kind: str | None, *, of_cycle: bool = False) -> str:
    if kind is None:
        return "Unconfirmed point"
    if of_cycle:
        return {"fold": "Fold of cycles", "torus": "Torus point"}.get(kind, kind.capitalize())
    return f"{kind.capitalize()} point"


def verdict(p: Values, data: Data) -> Verdict:
    line, model = Sweep.of(data), read(p[MODEL])
    if "bifurcations" not in data.summary or cells.PENDING in line.state:
        return cells.unfinished(line.state) or Verdict("Following the equilibria…")
    swept = [spoken(one) for one in model.parameters if one.name == p["x_param"]]
    rising = f"With rising {swept[0] if swept else 'trait of the residents'}"
    found = sorted(_events(model, line, data))
    numbers, changes = list[tuple[str, ...]](), dict[str, list[str]]()
    for at, name, change, key in found[:_NAMED]:
        numbers.append((name, f"{p['x_param']} = {_shown(p, at)}", key))
        changes.setdefault(change, []).append(_shown(p, at))
    listed = (f"at {' and '.join(places)}, {change}" for change, places in changes.items())
    sentence = f"{rising}: {'; '.join(listed)}."
    if len(found) > _NAMED:
        numbers.append(("Points in all", str(len(found))))
    if not found:
        ranges = line.arrays.get("range", np.ones((line.x.size, 1, 1)))
        kinds = np.where(ranges.any(axis=(1, 2)), line.kinds, "zero").tolist()
        course = replace(line, kinds=kinds).succession(DOES | {"zero": "falls to 0"})
        why = "No bifurcation was found."
        if not data.facts["steady"]:
            why = "Equations that keep changing with t have no equilibria to follow."
        elif len(course) > 1:
            why = "No bifurcation of an equilibrium was found to explain that."
        sentence = (
            f"{rising}, the model {', then '.join(course[:4]) or 'could not be settled'}. {why}"
        )
        numbers.append(("Bifurcations", "none found", "bifurcations"))
    if len(numbers) < 2:
        numbers.append(("Range tried", f"{rounded(p['x_min'])} to {rounded(p['x_max'])}"))
    warnings = [cells.gaps(line.state)]
    if not data.facts["whole"]:
        warnings.append(
            "Not every equilibrium could be followed, so some bifurcations may be missing."
        )
    if beyond := data.facts["beyond"][:2]:
        points = " and ".join(f"a {name_of(k).lower()} at {_shown(p, at)}" for k, at in beyond)
        warnings.append(f"Outside this range there is {points.replace('hopf', 'Hopf')}: widen it.")
    return Verdict(sentence, numbers, " ".join(warnings).strip(), "bifurcation_kind")


def _shown(p: Values, at: float) -> str:
    nothing = 0 if p["x_min"] > 0 or p["x_max"] < 0 else 1e-8 * (p["x_max"] - p["x_min"])
    return rounded(0 if abs(at) < nothing else at)


def _events(model: Model, line: Sweep, data: Data) -> Iterator[tuple[float, str, str, str]]:
    """The place and name of each bifurcation, what happens there, and its key."""
    found = data.summary
    columns = (found[key] for key in ("bifurcations", "bifurcation_kind", "bifurcation_onset"))
    for at, kind, onset, loses in zip(*columns, data.facts["loses"], strict=True):
        said = _SWINGS.get((onset, loses)) if kind else None
        if kind == "transcritical":
            said = _arrival(model, line, at)
        yield at, name_of(kind), said or _HAPPENS[kind], "bifurcations"
    for at, kind in zip(found["cycle_bifurcations"], found["cycle_bifurcation_kind"], strict=True):
        yield at, name_of(kind, of_cycle=True), _CYCLES[kind], "cycle_bifurcations"


def _arrival(model: Model, line: Sweep, at: float) -> str | None:
    """Who the run from the start has on only one side of this value."""
    known = np.isin(line.kinds, ("equilibrium", "cycle", "irregular"))
    gap = min(np.ptp(line.x) / 200, abs(at) / 20 or np.inf)
    before, after = (np.flatnonzero(way * (line.x - at) > gap) for way in (-1, 1))
    if before.size and after.size and known[sides := [before[-1], after[0]]].all():
        present = line.arrays["range"][sides, 1] != 0
        if (changed := np.flatnonzero(present[0] != present[1])).size:
            who = spoken(model.variables[changed[0]])
            return f"{who} can {'first' if present[1, changed[0]] else 'no longer'} persist"
    return None
