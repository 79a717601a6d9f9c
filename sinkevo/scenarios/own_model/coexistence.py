"""The view "coexistence": the trait-evolution plot of a typed model."""

from dataclasses import replace

from sinkevo.declaration import MODEL, Data, Values, Verdict, Work
from sinkevo.models.typed.equations import read
from sinkevo.models.typed.invasion import Invasion
from sinkevo.plots import Picture
from sinkevo.scenarios.own_model.parameters import residents, species, suited
from sinkevo.scenarios.own_model.pip import survey, trait
from sinkevo.views import coexistence


def idle(p: Values) -> tuple[str, ...]:
    """The trait of the species whose pairs these are."""
    return residents(read(p[MODEL]))[species(p) :][:1]


def compute(p: Values, work: Work) -> Data:
    model = Invasion(suited(p, "coexistence").of())
    accuracy, warning = survey(work, model, trait(p).span)
    data = coexistence.compute(work, model, trait(p).span, accuracy)
    return Data(data.summary, data.arrays, {**data.facts, "warning": warning})


def draw(p: Values, data: Data) -> Picture:
    return coexistence.draw(trait(p), data)


def verdict(p: Values, data: Data) -> Verdict:
    said = coexistence.verdict(trait(p), data)
    warning = f"{said.warning} {data.facts['warning']}".strip()
    if read(p[MODEL]).draws:
        warning = f"{warning} Selection too weak to tell from chance counts as none.".strip()
    return replace(said, warning=warning)
