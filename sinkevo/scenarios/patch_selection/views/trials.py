"""The three tabs that put a coESS to the test."""

from sinkevo.declaration import View
from sinkevo.scenarios.patch_selection.views.evolve import evolve_view
from sinkevo.scenarios.patch_selection.views.invade import invade_view
from sinkevo.scenarios.patch_selection.views.model import PatchModel
from sinkevo.scenarios.patch_selection.views.simulate import simulate_view


def trial_views(model: PatchModel, patch: int | None = None, **damping: float) -> tuple[View, ...]:
    return invade_view(model, patch=patch), evolve_view(model), simulate_view(model, **damping)
