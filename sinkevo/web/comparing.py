"""The pinned picture, when the page asks for it on the live one's axes."""

import contextlib
from dataclasses import dataclass

from sinkevo._errors import InputError, SolverError
from sinkevo.engine import compute, turns
from sinkevo.engine.compute import Progress
from sinkevo.engine.setting import Setting
from sinkevo.plots import Picture
from sinkevo.plots.overlay import overlay, shows_curves
from sinkevo.plots.panel import Settings
from sinkevo.plots.theme import Look
from sinkevo.web.messages import Message


@dataclass(frozen=True)
class Under:
    """By default nothing is asked for."""

    setting: Setting | None = None
    progress: Progress = Progress(None, 1.0, True)  # noqa: RUF009 (it is frozen)
    busy: bool = False
    failed: bool = False  # The page then shows it beside the live one, with the reason.

    def figure(self, live: Picture, look: Look) -> Settings:
        """Its `meta.overlay` says whether the two pictures can share their axes."""
        fits = not self.failed and shows_curves(live)
        if fits and self.setting and self.progress.data is not None:
            pinned = self.setting.view.draw(self.setting.used, self.progress.data)
            if look.detail or look.panel:
                live.complete()
                pinned.complete()
            fits = overlay(live, pinned)
        figure = live.figure(look)
        figure["layout"]["meta"]["overlay"] = fits
        return figure


def under(message: Message, *, patient: bool, stopped: bool) -> Under:
    """After a turn of its own, unless it is finished."""
    if "under" not in message:
        return Under()
    with contextlib.suppress(InputError, SolverError):
        setting = Message(message.get("under", dict)).setting()
        if (data := compute.lookup(setting)) is not None:
            return Under(setting, Progress(data, 1.0, True))
        with turns.take(setting, patient=patient, stopped=stopped) as (progress, busy):
            return Under(setting, progress, busy)
    return Under(failed=True)
