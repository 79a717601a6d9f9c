"""One picture of an exported lesson, drawn as the site draws it, for a laptop and for a phone."""

import contextlib
from collections.abc import Callable
from dataclasses import replace
from typing import Any
from urllib.parse import parse_qsl

from msgspec import Raw

from sinkevo._errors import InputError, SolverError
from sinkevo.declaration.work import Data
from sinkevo.engine import links
from sinkevo.engine.compute import Progress
from sinkevo.engine.setting import Setting
from sinkevo.lessons.plan import Plan, Shot
from sinkevo.plots import encoding
from sinkevo.scenarios import catalog
from sinkevo.web import verdicts
from sinkevo.web.comparing import Beside, Under
from sinkevo.web.export.packing import BothThemes, block, with_arrays_apart

Finish = Callable[[Setting], Data]

# In pixels. The script scales a picture to the room that it has.
_WIDE, _NARROW = 720, 350
_HEIGHT, _DETAIL_HEIGHT, _STRIP, _STRIP_WITH_PORTRAIT = 400, 470, 140, 230


def picture(plan: Plan, index: int, finish: Finish) -> tuple[str, list[str]]:
    """Its block, and notes on what is wrong with it if a step links to it."""
    shot = plan.shots[index]
    number, goals = plan.own.get(shot, (0, ()))
    try:
        drawn, lack = _drawn(shot, finish)
        if not all(goal.met(drawn["verdict"]["results"]) for goal in goals):
            lack = "its solution misses its goal, which may be out of reach. Mend one of them."
    except (InputError, SolverError) as error:
        drawn, lack = {"error": str(error)}, f"its picture cannot be computed. {error}"
    notes = [plan.about(number, lack)] if number and lack else []
    return block(str(index), with_arrays_apart(encoding.as_json(drawn))), notes


def _drawn(shot: Shot, finish: Finish) -> tuple[dict[str, Any], str]:
    page, keys = catalog.find(shot.slug), dict(parse_qsl(shot.query))
    setting, refused = links.read(page, shot.query)
    if refused:  # Two sliders are at odds.
        raise InputError(refused[0].partition(" in the link. ")[2])
    data, beside, under = finish(setting), Beside(), Under()
    with contextlib.suppress(InputError, SolverError):
        if shot.beside:
            other = links.read(page, shot.beside)[0]
            beside = Beside(other, finish(other))
        if "pin" in keys:
            pinned = replace(links.read(page, keys["pin"])[0], view=setting.view)
            under = Under(pinned, Progress(finish(pinned), 1.0, True))

    panel = keys.get("panel", "")
    detail = keys.get("detail") == "1" and not panel
    look = BothThemes(width=_NARROW, height=None, detail=detail, panel=panel)
    drawing = beside.picture(setting, data, look)
    narrow = under.figure(drawing, look)
    meta, height = narrow["layout"]["meta"], _DETAIL_HEIGHT if detail else _HEIGHT
    if "film" in meta:
        height = _STRIP_WITH_PORTRAIT if meta["count"] > 1 else _STRIP
    wide = Under().figure(drawing, replace(look, width=_WIDE, height=height))
    drawn = {
        "wide": Raw(encoding.for_browser(wide)),
        "narrow": Raw(encoding.for_browser(narrow)),
        "verdict": verdicts.describe(setting.view.verdict(setting.used, data), data),
    }
    if "pin" in keys and not (under.setting and meta["overlay"]):
        return drawn, (
            "its pinned picture cannot share the axes, and is left out. Make one of the two the "
            "start, and the other the outcome."
        )
    return drawn, ""
