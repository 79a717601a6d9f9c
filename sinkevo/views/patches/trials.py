"""The three tabs that put a coESS to the test."""

from sinkevo.declaration import View
from sinkevo.views.patches.evolve import evolve_view
from sinkevo.views.patches.invade import invade_view
from sinkevo.views.patches.model import PatchModel
from sinkevo.views.patches.simulate import simulate_view


def trial_views(model: PatchModel, patch: int | None = None, **damping: float) -> tuple[View, ...]:
    return invade_view(model, patch=patch), evolve_view(model), simulate_view(model, **damping)
