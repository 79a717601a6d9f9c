"""The view "pip": the shared invasibility view, of a typed model."""

import numpy as np
from numpy.typing import ArrayLike

from sinkevo._errors import SolverError
from sinkevo.declaration import MODEL, Change, Click, Data, Values, Verdict, Work
from sinkevo.models.typed.equations import read
from sinkevo.models.typed.invasion import Invasion, settled
from sinkevo.models.typed.motion import ESCAPED
from sinkevo.plots import Picture
from sinkevo.plots.panel import literal
from sinkevo.scenarios.own_model import sharpening
from sinkevo.scenarios.own_model.parameters import (
    estimate,
    label,
    mutants,
    residents,
    species,
    suited,
)
from sinkevo.views import invasibility

_ACCURACY = 1e-12  # Of fitness, beside its greatest size.
_SURVEYED = np.linspace(0.1, 0.9, 3)  # Residents, as shares of the range.


def trait(p: Values) -> invasibility.Trait:
    one = read(p[MODEL]).traits[species(p)]
    assert one.span
    return invasibility.Trait(name=literal(label(one)) or f"Trait {one.name}", span=one.span)


def compute(p: Values, work: Work) -> Data:
    model = Invasion(suited(p, "pip").of())
    span = trait(p).span
    accuracy, warning = survey(work, model, span)
    if model.system.model.draws:
        data = sharpening.plot(work, model, span, _pair(p), accuracy)
    else:
        data = invasibility.compute(work, model, span, _pair(p), accuracy=accuracy)
    summary = {**data.summary, "invasion_error": data.facts["error"]}
    return Data(summary, data.arrays, {**data.facts, "warning": warning})


def survey(work: Work, model: Invasion, span: tuple[float, float]) -> tuple[float, str]:
    """The error to allow in fitness, and anything that the student should know of the residents."""
    traits = span[0] + _SURVEYED * (span[1] - span[0])
    facts = [
        work.piece(_resident, sharpening.patient(model, 0), span, at).facts
        for at in traits.tolist()
    ]
    size = float(np.median([one["size"] for one in facts]))
    return _ACCURACY * (size or 1.0), max((one["warning"] for one in facts), key=bool)


def _resident(model: Invasion, span: tuple[float, float], resident: float) -> Data:
    size, warning = 0.0, ""
    try:
        fitness = model.fitness(resident, np.linspace(*span, 11))
        size = float(np.nan_to_num(np.median(np.abs(fitness))))
        if model.system.model.fitness is not None:
            if abs(model.given(resident, np.array([resident]))[0]) > 1e-9 * size:
                warning = "The residents' own fitness is not 0, so it is taken off the mutant's."
        elif settled(model.system.of(resident)).kind == "irregular":
            warning = "Some residents never repeat, so fitness among them is only approximate."
        elif settled(model.system.of(resident)).abundance[0] > ESCAPED:
            warning = "Nothing limits the residents' numbers, so to invade is to gain in share."
    except SolverError as error:
        warning = str(error)
    return Data(facts={"size": size, "warning": warning})


def idle(p: Values) -> list[str]:
    """The other species' mutant."""
    return [name for i, name in enumerate(mutants(read(p[MODEL]))) if i != species(p)]


def _names(p: Values) -> tuple[str, str]:
    model, focal = read(p[MODEL]), species(p)
    return residents(model)[focal], mutants(model)[focal]


def _pair(p: Values) -> tuple[float, float]:
    resident, mutant = _names(p)
    return p[resident], p[mutant]


def draw(p: Values, data: Data) -> Picture:
    return invasibility.draw(trait(p), data, _pair(p))


def verdict(p: Values, data: Data) -> Verdict:
    said = invasibility.verdict(trait(p), data, _pair(p))
    warning = f"{said.warning} {data.facts['warning']}".strip()
    found = zip(
        data.summary.get("singular", ()), data.summary.get("singular_error", ()), strict=False
    )
    texts = {f"singular[{i}]": estimate(*one) for i, one in enumerate(found)}
    numbers = [(name, texts.get(key, text), key) for name, text, key in said.numbers]
    if read(p[MODEL]).draws and (growth := data.summary["invasion_exponent"]) is not None:
        rate = estimate(growth, data.summary["invasion_error"])
        numbers = [numbers[0], ("Its growth rate", rate, "invasion_exponent"), *numbers[1:3]]
    return Verdict(said.sentence, numbers, warning, said.outcome)


def table(_p: Values, data: Data) -> dict[str, ArrayLike]:
    return invasibility.table(data)


def on_click(p: Values, click: Click) -> Change:
    return (
        invasibility.choose(click, trait(p).span, *_names(p)) if read(p[MODEL]).trait else Change()
    )
