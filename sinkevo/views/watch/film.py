"""What the scene's script plays. assets/js/watch/film.js gives its form."""

import math
from typing import Any

import numpy as np

from sinkevo.declaration import INFINITE, Data, Values
from sinkevo.numerics.arrays import Floats
from sinkevo.views.watch.outcome import species_names
from sinkevo.views.watch.running import dealt, every, summed
from sinkevo.views.watch.show import Show

SECONDS = 25  # That a run of the default length plays for. None takes over three times as long.
_MOST_FRAMES, _MOST_COUNTS, _MOST_PLACES = 1200, 70_000, 100
_MOST_MARKS = {"habitats": 1500, "patches": 1500, "piles": 350}
_BLINK = 0.6  # Seconds. Roaming animals are shown by their shares of this much of the past.
_RUNGS = np.log10([1, 2, 5, 10])


def frames(data: Data) -> Any:
    """The rows that are shown."""
    rows, kinds, places = data.arrays["counts"].shape
    return every(rows, min(_MOST_FRAMES, _MOST_COUNTS // (kinds * min(places, _MOST_PLACES))))


def film(show: Show, p: Values, data: Data) -> dict[str, Any]:
    rows, facts, arrays = frames(data), data.facts, data.arrays
    times, whole = arrays["times"][rows], p["size"] != INFINITE
    # Neighbours are pooled where there are too many patches to draw.
    firsts = np.arange(0, len(facts["places"]), math.ceil(len(facts["places"]) / _MOST_PLACES))
    counts = np.add.reduceat(arrays["counts"][rows], firsts, axis=2)
    pace = max(show.duration.default, p["duration"] / 3) / SECONDS
    if facts["roaming"] and times.size > 1:
        counts = _steadied(counts, math.ceil(_BLINK * pace / times[1]), whole=whole)
    pressed = show.cues(p).rows
    cues: list[dict[str, Any]] = [
        {"name": one.name, "time": row * show.tick, "news": one.news}
        for one in show.interventions
        for row in pressed[one.name]
    ]
    deaths = [
        {"name": "", "time": time, "news": f"The {name} have died out"}
        for name, time in zip(species_names(data), data.summary["died_at"], strict=True)
        if time
    ]
    ahead = 0 if show.growing else min((cue["time"] for cue in cues), default=math.inf)
    marks = _MOST_MARKS[facts["layout"]]
    made = {name: facts[name] for name in ("layout", "roaming", "flows", "bad_year")} | {
        "kinds": [_hued(kind) for kind in facts["kinds"]],
        "places": [_hued(facts["places"][l]) for l in firsts],
        "clock": show.clock,
        "whole": whole,
        "pace": pace,
        "aftermath": 0.6 * show.duration.default,
        "longest": show.duration.limits[1],
        "cues": sorted(cues + deaths, key=lambda cue: cue["time"]),
        "times": times,
        "counts": counts.ravel(),
        "units": _units(counts.sum(axis=(1, 2)), np.searchsorted(times, ahead), marks, whole=whole),
    }
    if "fired" in arrays:
        made["fired"] = summed(arrays["fired"], rows).ravel()
    if "weather" in arrays:
        made["weather"] = np.maximum.reduceat(arrays["weather"][rows], firsts, axis=1).ravel()
    return made


def _steadied(counts: Floats, frames: int, *, whole: bool) -> Floats:
    """The same totals, dealt out by the shares of the last few frames, so that nothing strobes."""
    totals = counts.sum(axis=2, keepdims=True)
    shares = (counts / np.where(totals > 0, totals, 1)).cumsum(axis=0)
    shares[frames:] -= shares[:-frames].copy()
    return dealt(totals, shares / np.maximum(shares.sum(axis=2, keepdims=True), 1), whole=whole)


def _hued(part: dict[str, Any]) -> dict[str, Any]:
    """With the colour as the style sheets name it, so that the scene follows the theme itself."""
    return {key: value for key, value in part.items() if key != "color"} | {
        "hue": part["color"].removeprefix("$")
    }


def _units(marked: Floats, ahead: Any, marks: int, *, whole: bool) -> Floats:
    """The animals that one mark stands for in each frame, given how many there are in all.

    It suits the most that there have been, or will be by the frame `ahead`. So a crash looks like
    one, and an intervention does not change the scale as it acts.
    """
    most = np.maximum.accumulate(marked)
    most = np.maximum(most, max(most[min(ahead, most.size - 1)], marks if whole else 1e-200))
    decade, rest = np.divmod(np.log10(most / marks) - 1e-9, 1)
    return np.asarray(10**decade * np.round(10 ** _RUNGS[np.searchsorted(_RUNGS, rest)]))
