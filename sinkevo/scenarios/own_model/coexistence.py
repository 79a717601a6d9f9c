"""The view "coexistence": the trait-evolution plot of a typed model."""

from sinkevo.declaration import Data, Values, Verdict, Work
from sinkevo.models.typed.invasion import Invasion
from sinkevo.plots import Picture
from sinkevo.scenarios.own_model.parameters import suited
from sinkevo.scenarios.own_model.pip import survey, trait
from sinkevo.views import coexistence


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
    return Verdict(said.sentence, said.numbers, warning, said.outcome)
