"""An invasibility plot of a model with noise: a quick draft, and then ever longer averages."""

from dataclasses import replace

import numpy as np

from sinkevo._errors import SolverError
from sinkevo.analysis.invasion import Selection
from sinkevo.declaration import Data, Work
from sinkevo.models.typed.chance.ensemble import Ensemble
from sinkevo.models.typed.invasion import Invasion
from sinkevo.views import invasibility

Span = tuple[float, float]

_MOST_PATIENCE = 4
_AFFORDABLE = 2e5  # The cost of a step, times four to the power of the patience, times 16.
_UNCLEAR, _VAGUE = 0.02, 0.003  # Sharp enough: the share of pairs, and of the trait's range.
_ASIDE = 0.02  # Of the range, where the gradient's slope is taken.


def patient(model: Invasion, patience: int) -> Invasion:
    return Invasion(replace(model.system, patience=patience))


def plot(work: Work, model: Invasion, span: Span, pair: Span, accuracy: float) -> Data:
    """As `invasibility.compute`. Only the last plot has singular strategies."""

    def sharper(work: Work, patience: int) -> Data:
        longer = patient(model, patience)
        data = invasibility.compute(work, longer, span, pair, accuracy=accuracy)
        errors = [
            work.piece(_error, longer, span, at).facts["error"] for at in data.summary["singular"]
        ]
        kinds = [kind or "degenerate" for kind in data.summary["singular_class"]]
        summary = {**data.summary, "singular_class": kinds, "singular_error": errors}
        return Data(summary, data.arrays, data.facts)

    cost = work.piece(_cost, model, span).facts["cost"]
    data = invasibility.compute(work, patient(model, 0), span, pair, accuracy=accuracy, draft=True)
    for patience in range(1, _MOST_PATIENCE + 1):
        if (found := work.each(sharper, [patience])[0]) is None:
            return Data(
                {"invasion_exponent": data.summary["invasion_exponent"]}, data.arrays, data.facts
            )
        data = found
        # Short runs can misjudge their own errors, so they must be far sharper.
        if (
            _is_sharp(data, span, 10 if patience == 1 else 1)
            or 64 * 4**patience * cost > _AFFORDABLE
        ):
            break
    return data


def _is_sharp(data: Data, span: Span, margin: float) -> bool:
    vague = (
        error is None or margin * error > _VAGUE * np.ptp(span)
        for error in data.summary["singular_error"]
    )
    unclear = margin * invasibility.grid_of(data).unclear.mean() > _UNCLEAR
    return not (unclear or any(vague) or "degenerate" in data.summary["singular_class"])


def _cost(model: Invasion, span: Span) -> Data:
    return Data(facts={"cost": Ensemble(model.system.of(float(np.mean(span)))).cost})


def _error(model: Invasion, span: Span, trait: float) -> Data:
    """Of a singular strategy: that of the gradient there, over the gradient's slope."""
    selection = Selection(model.batches, span)
    sides = np.clip(trait + _ASIDE * np.ptp(span) * np.array([-1, 1]), *span)
    try:
        low, high, here = (selection.local(at) for at in (*sides.tolist(), trait))
    except SolverError:
        return Data(facts={"error": None})
    with np.errstate(all="ignore"):
        return Data(facts={"error": here.error * np.ptp(sides) / abs(high.estimate - low.estimate)})
