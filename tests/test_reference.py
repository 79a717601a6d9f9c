"""Values computed independently of this code, by closed forms and other solvers."""

import json
import math
from pathlib import Path

import numpy as np
import pytest

import sinkevo

CASES = [
    pytest.param(case, id=f"{case['scenario']}-{case['view']}-{case['preset']}-{file.stem}{number}")
    for file in sorted(Path(__file__).with_name("reference").glob("*.json"))
    for number, case in enumerate(json.loads(file.read_text(encoding="utf-8")))
]


def assert_matches(got, wanted, rule, key):
    if isinstance(wanted, list):
        assert len(got) == len(wanted), key
        for item, wanted_item in zip(got, wanted, strict=True):
            assert_matches(item, wanted_item, rule, key)
    elif type(wanted) in (int, float):
        assert type(got) in (int, float), key
        tolerance = rule.get("abs", 0) + rule.get("rel", 0) * abs(wanted)
        assert got == pytest.approx(wanted, abs=tolerance, rel=0), key
    else:
        assert (type(got), got) == (type(wanted), wanted), key


@pytest.mark.parametrize("case", CASES)
def test_summary_agrees(case):
    summary = sinkevo.run(case["scenario"], case["view"], case["preset"], **case["set"]).summary
    for key, rule in case["expect"].items():
        if "value" in rule:
            assert_matches(summary[key], rule["value"], rule, key)
        else:
            assert rule.get("min", -math.inf) <= np.min(summary[key]), key
            assert np.max(summary[key]) <= rule.get("max", math.inf), key
