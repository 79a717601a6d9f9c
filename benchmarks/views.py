"""What each view costs the server: at its preset, at random settings, and from the cache."""

import contextlib
import statistics
from collections.abc import Iterable

import sinkevo
from benchmarks.timing import timed, uncached
from sinkevo.declaration.scenario import Scenario, View
from sinkevo.declaration.work import Data
from sinkevo.engine import cache, compute
from sinkevo.engine.setting import Setting, resolve
from sinkevo.plots import encoding
from sinkevo.plots.theme import Look
from tools import sampling

_SAMPLES, _LONG_SAMPLES = 24, 4
_LONGEST_WAIT = 20  # For a first picture, in multiples of the preset's whole picture.


def preset_for(scenario: Scenario, view: View) -> str | None:
    """The first preset that opens on this view, if any does."""
    return next((preset.name for preset in scenario.presets if preset.view == view.name), None)


def _reply(setting: Setting, data: Data) -> bytes:
    picture = setting.view.draw(setting.used, data)
    return encoding.for_browser(picture.figure(Look()))


def _first_picture(setting: Setting) -> None:
    while (data := compute.advance(setting, 0.05).data) is None:
        pass
    _reply(setting, data)


def _at_random(scenario: Scenario, view: View) -> tuple[list[float], list[float]]:
    """Seconds for the whole result, and for the first picture, at each accepted setting."""
    wholes, firsts = [], []
    for preset, values in sampling.at_random(scenario, view, 10 * _SAMPLES):
        with contextlib.suppress(sinkevo.InputError):
            setting = resolve(scenario.slug, view.name, preset, values)
            _first_picture(setting)  # Loads any kernel that the preset does not use.
            cache.shared().clear()
            firsts.append(timed(_first_picture, setting)[0])
            cache.shared().clear()
            wholes.append(timed(sinkevo.run, scenario.slug, view.name, preset, **values)[0])
        if len(wholes) == (_LONG_SAMPLES if view.long else _SAMPLES):
            break
    return wholes, firsts


def main(scenarios: Iterable[Scenario]) -> bool:
    print("| Page | View | Preset | Median | Worst | Worst first picture | Cached | Draw | kB |")
    print("|---|---|--:|--:|--:|--:|--:|--:|--:|")
    met = True
    for scenario in scenarios:
        for view in scenario.views:
            names = scenario.slug, view.name, preset_for(scenario, view)
            seconds, result = uncached(*names, repeats=1 if view.long else 3)
            cached = min(timed(sinkevo.run, *names)[0] for _ in range(3))
            draw, reply = min(timed(_reply, result._setting, result._data) for _ in range(3))
            wholes, firsts = _at_random(scenario, view)
            waits = max(firsts) / (seconds + draw)
            met &= waits <= _LONGEST_WAIT
            first = f"{_ms(max(firsts))}{'' if waits <= _LONGEST_WAIT else ' (missed)'}"
            times = [*map(_ms, (seconds, statistics.median(wholes), max(wholes))), first]
            cells = [*names[:2], *times, _ms(cached), _ms(draw), round(len(reply) / 1e3)]
            print("|", " | ".join(map(str, cells)), "|", flush=True)
    return met


def _ms(seconds: float) -> str:
    return f"{1e3 * seconds:,.{int(seconds < 0.01)}f}"
