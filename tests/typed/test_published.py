"""Published models against AUTO-07p 0.9.2. docs/verdicts.md says how its values were made.

AUTO calls both a transcritical point and a pitchfork a branch point. `high` is the greatest value
of the first variable on the cycle, and `cycle_ends` is where that first loses its stability.
"""

import json
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

from sinkevo.engine import codec
from sinkevo.models.typed.cycle_branches import cycle_end
from sinkevo.models.typed.equations import read
from sinkevo.models.typed.outcome import outcome
from sinkevo.models.typed.system import System
from sinkevo.scenarios.own_model import continuation

CASES = json.loads(Path(__file__).with_name("published.json").read_text("utf-8"))
WORK = SimpleNamespace(piece=lambda function, *args: codec.decode(codec.encode(function(*args))))


@pytest.mark.slow
@pytest.mark.parametrize("case", CASES, ids=lambda case: case["source"])
def test_bifurcations_and_cycles_agree_with_auto(case):
    text, span = case["model"].replace("; ", "\n"), tuple(case["range"])
    system = System(text, (read(text).parameters[0].value,))
    start = system.start()
    found = continuation.equilibria(WORK, system, 0, span, start[None], start > 0).bifurcations
    kinds, values = zip(*case["bifurcations"], strict=True)
    names = {"transcritical": "branch", "pitchfork": "branch"}
    assert [(names.get(one.kind, one.kind), one.confirmed) for one in found] == [
        (kind, True) for kind in kinds
    ]
    np.testing.assert_allclose([one.point[-1] for one in found], values, rtol=1e-6)
    if "period" in case:
        cycle = outcome(system).attractor
        assert cycle.period == pytest.approx(case["period"], rel=1e-5)
        assert cycle.high[0] == pytest.approx(case["high"], rel=1e-3)
    if "cycle_ends" in case:
        kind, value = case["cycle_ends"]
        assert cycle_end(system, 0, span, 1, span)[:2] == (kind, pytest.approx(value, rel=1e-4))


def test_a_fold_of_cycles_agrees_with_auto():
    (text,) = (case["model"] for case in CASES if case["source"].startswith("Morris"))
    end = cycle_end(System(text.replace("; ", "\n"), (210.0,)), 0, (40, 260), 1, (40, 260))
    assert end[:2] == ("fold", pytest.approx(216.8998, rel=1e-5))
