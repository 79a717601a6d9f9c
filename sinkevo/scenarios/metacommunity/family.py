"""A family of curves: one sweep for each of a few values of a second parameter.

def compute(p, work):
    return family.joined("z", p["z_list"], [work.piece(curve, z) for z in p["z_list"]])

def draw(p, data):
    for curve in family.curves(data, "z = {}"):
        curve.draw(panel, curve["x"], curve["y"], PREY, dot=here(p, curve))
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from sinkevo._numerals import exact
from sinkevo.declaration import Data
from sinkevo.numerics.arrays import Floats
from sinkevo.plots import Panel
from sinkevo.plots.theme import DASHES, wash

_SHADES = (1.0, 0.7, 1.35, 0.85, 1.7, 1.15)


@dataclass(frozen=True, eq=False)
class Curve:
    index: int
    name: str
    columns: Mapping[str, Floats]

    def __getitem__(self, key: str) -> Floats:
        return self.columns[key]

    def draw(self, panel: Panel, x: Floats, y: Floats, color: str, dot: ArrayLike) -> None:
        """In its own shade and dash, the first the boldest, with a `dot` at the slider's (x, y)."""
        color, width = wash(color, _SHADES[self.index]), 2.2 if self.index else 3
        panel.line(x, y, color, name=self.name, dash=DASHES[self.index], width=width)
        dot_x, dot_y = np.array(dot, float)
        panel.points(dot_x, dot_y, color, name="the slider's value", size=12)


def joined(name: str, values: Sequence[float], each: Sequence[Data], **facts: Any) -> Data:
    """Summaries become lists over the curves, and arrays one table whose first column is `name`."""
    sizes = [len(next(iter(one.arrays.values()))) for one in each]
    arrays = {key: np.concatenate([one.arrays[key] for one in each]) for key in each[0].arrays}
    summary = {key: [one.summary[key] for one in each] for key in each[0].summary}
    facts |= {"values": values, "sizes": sizes}
    return Data(summary, {name: np.repeat(values, sizes)} | arrays, facts)


def curves(data: Data, label: str) -> list[Curve]:
    """Those that were `joined`, each named by its value in the braces of `label`."""
    ends, found = np.cumsum([0, *data.facts["sizes"]]), []
    for i, value in enumerate(data.facts["values"]):
        columns = {key: column[ends[i] : ends[i + 1]] for key, column in data.arrays.items()}
        found.append(Curve(i, label.format(exact(value)), columns))
    return found
