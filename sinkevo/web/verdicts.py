"""A verdict as the page takes it."""

from typing import Any

import numpy as np

from sinkevo.declaration.scenario import Verdict, looked_up
from sinkevo.declaration.work import Data
from sinkevo.engine import codec
from sinkevo.scenarios import glossary

_LONGEST_LIST = 12
_LONGEST_TEXT = 80


def describe(verdict: Verdict, data: Data) -> dict[str, Any]:
    """With `results`: the value under each summary key that it names, and all short entries.

    A verdict's numbers change with its outcome, and a lesson's goal needs its result under each.
    """
    short = {name: value for name, value in data.summary.items() if _is_short(value)}
    keys = (key for key in verdict.keys if key.partition("[")[0] in data.summary)
    return {name: getattr(verdict, name) for name in ("numbers", "warning", "outcome")} | {
        "sentence": glossary.split(verdict.sentence, {"sink", "source"}),
        "results": codec.plain(short | {key: looked_up(data.summary, key) for key in keys}),
    }


def _is_short(value: Any) -> bool:
    if isinstance(value, (list, tuple)) or (isinstance(value, np.ndarray) and value.ndim):
        return len(value) <= _LONGEST_LIST and all(map(_is_short, value))
    return not isinstance(value, str) or len(value) <= _LONGEST_TEXT
