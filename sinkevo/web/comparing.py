"""Second pictures that share the live one's axes: the pinned one, and a lesson step's other."""

import contextlib
import functools
from dataclasses import dataclass

from sinkevo._errors import InputError, SolverError
from sinkevo.declaration.work import Data
from sinkevo.engine import compute, links, turns
from sinkevo.engine.compute import Progress
from sinkevo.engine.setting import Setting
from sinkevo.plots import Picture
from sinkevo.plots.holding import held
from sinkevo.plots.overlay import overlay, shows_curves
from sinkevo.plots.panel import Settings
from sinkevo.plots.theme import Look
from sinkevo.scenarios import catalog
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


@dataclass(frozen=True)
class Beside:
    """A picture that is not shown, but for which the axes leave room. By default there is none."""

    setting: Setting | None = None
    data: Data | None = None
    awaited: bool = False  # It needs another turn.

    def picture(self, setting: Setting, data: Data, look: Look) -> Picture:
        draw = functools.partial(setting.view.draw, setting.used, data)
        if self.setting is None or self.data is None or not _are_alike(setting, self.setting):
            return draw()
        return held(draw, self.setting.view.draw(self.setting.used, self.data), look)


def beside(message: Message, live: Setting, *, patient: bool, stopped: bool) -> Beside:
    """After a turn of its own. A sweep or a map is not computed just for its axes."""
    if "beside" not in message:
        return Beside()
    with contextlib.suppress(InputError, SolverError):
        setting = links.read(catalog.find(live.scenario.slug), message.get("beside", str))[0]
        data = compute.lookup(setting)
        if data is not None or setting.view.long or stopped or not _are_alike(live, setting):
            return Beside(setting, data)
        with turns.take(setting, patient=patient) as (progress, busy):
            if progress.finished:
                return Beside(setting, progress.data)
            return Beside(awaited=not busy)
    return Beside()


def _are_alike(one: Setting, other: Setting) -> bool:
    return one.view.name == other.view.name and bool(one.experiment) == bool(other.experiment)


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
