"""Every view at the ends of its controls and at random settings: `python -m tools.fuzz --help`.

Each setting must give a finite, drawable result in plain words, or a refusal that names the
parameters at odds. A solver that gives up is a failure, even if it names them.
"""

import argparse
import re
import sys
import time
import traceback
import warnings
from collections import Counter
from collections.abc import Iterable
from urllib.parse import urlencode

import numpy as np

from sinkevo._errors import InputError, SolverError
from sinkevo.declaration.scenario import Scenario, View
from sinkevo.declaration.work import Data
from sinkevo.engine import compute, exports
from sinkevo.engine.result import Result
from sinkevo.engine.setting import Setting, resolve
from sinkevo.plots import encoding
from sinkevo.plots.theme import Look
from sinkevo.scenarios import catalog
from tools import sampling

_LOOKS = (
    Look(width=366, height=None, dark=True, detail=False),  # Before Detail's panels are drawn.
    Look(),
    Look(height=420, large=True),
)
_NOT_FOR_STUDENTS = re.compile(r"\b(nan|inf|None|NaN|null)\b(?! of)|\$[a-z]+|[{}]")
_TURN_SECONDS = 0.1


def examine(scenario: Scenario, view: View, sample: sampling.Sample, seconds: float) -> str:
    """The outcome: "drawn" or "refused". Anything else raises.

    Work that is unfinished after `seconds` is judged by its partial picture.
    """
    try:
        setting = resolve(scenario.slug, view.name, *sample)
        start, progress = time.process_time(), compute.advance(setting, _TURN_SECONDS)
        while not progress.finished and (
            progress.data is None or time.process_time() - start < seconds
        ):
            progress = compute.advance(setting, _TURN_SECONDS)
    except InputError as error:
        if isinstance(error, SolverError) or not error._fields:  # Or it names no parameter.
            raise
        return "refused"
    assert progress.data is not None
    _check_picture(setting, progress.data)
    _check_verdict(setting, progress.data, progress.finished)
    if progress.finished:
        result = Result(setting, progress.data)
        assert result.summary
        for write in exports.DOWNLOADS.values():
            assert write(result)
    return "drawn"


def _check_picture(setting: Setting, data: Data) -> None:
    picture = setting.view.draw(setting.used, data)
    figures = [picture.figure(look) for look in _LOOKS]
    for name, panel in picture.panels.items():
        for axis in (panel.x, panel.y):
            low, high = axis.range
            usable = np.isfinite(axis.range).all() and low != high and (low > 0 or not axis.log)
            assert usable, f"Panel {name} has the range {axis.range}."
    early, late = map(encoding.for_browser, (figures[0], picture.figure(_LOOKS[0])))
    assert early == late, "The main panels depend on whether Detail's have been drawn."
    for figure in figures:
        encoding.for_browser(figure)
        for note in figure["layout"]["annotations"]:
            assert not _NOT_FOR_STUDENTS.search(note["text"]), f"The picture says {note['text']!r}."


def _check_verdict(setting: Setting, data: Data, finished: bool) -> None:
    verdict = setting.view.verdict(setting.used, data)
    assert verdict.sentence.rstrip("”)").endswith((".", "…")), verdict.sentence
    assert 2 * finished <= len(verdict.numbers) <= 4, f"The verdict's numbers: {verdict.numbers}"
    known = [*data.summary, *verdict.derived]
    assert len(set(known)) == len(known), "The verdict derives a key that the summary has."
    for key in verdict.keys if finished else ():
        assert key.partition("[")[0] in known, f"The verdict names the unknown key {key}."
    numbers = (" ".join(number[:2]) for number in verdict.numbers)
    for text in (verdict.sentence, verdict.warning, *numbers):
        assert not _NOT_FOR_STUDENTS.search(text), f"The verdict says {text!r}."


def _fuzz(scenario: Scenario, view: View, samples: Iterable[sampling.Sample], limit: float) -> int:
    """Print each kind of fault once, then a tally. Returns the number of faults."""
    tally: Counter[str] = Counter()
    seen = set()
    for preset, values in samples:
        try:
            tally[examine(scenario, view, (preset, values), limit)] += 1
        except Exception as error:
            tally["unsolved" if isinstance(error, SolverError) else "faults"] += 1
            where = traceback.extract_tb(error.__traceback__)[-1]
            if (place := f"{where.filename}:{where.lineno}") not in seen:
                seen.add(place)
                query = urlencode({"view": view.name} | ({"preset": preset} if preset else {}))
                print(f"  /{scenario.slug}?{query}&{urlencode(values)}\n    {error!r} at {place}")
    counts = ", ".join(f"{count} {outcome}" for outcome, count in sorted(tally.items()))
    print(f"{scenario.slug} {view.name}: {counts}", flush=True)
    return tally["faults"] + tally["unsolved"]


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m tools.fuzz", description=__doc__)
    parser.add_argument("pages", nargs="*", metavar="SLUG[:VIEW]", help="default: all")
    parser.add_argument("--count", type=int, default=200, help="random settings for each view")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--hard", action="store_true", help="also try the hard limits")
    parser.add_argument("--seconds", type=float, default=0.5, help="time for each setting")
    options = parser.parse_args()
    warnings.simplefilter("error", RuntimeWarning)
    faults = 0
    for page in options.pages or [scenario.slug for scenario in catalog.scenarios()]:
        slug, _, name = page.partition(":")
        scenario = catalog.find(slug)
        for view in [scenario.view(name)] if name else scenario.views:
            samples = [
                *sampling.ends(scenario, view),
                *(sampling.ends(scenario, view, hard=True) if options.hard else ()),
                *sampling.at_random(scenario, view, options.count, options.seed),
            ]
            faults += _fuzz(scenario, view, samples, options.seconds)
    return int(faults > 0)


if __name__ == "__main__":
    sys.exit(main())
