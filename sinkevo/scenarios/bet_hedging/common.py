"""The colours, axis and phrases that the page's views share."""

import numpy as np
from numpy.typing import NDArray

from sinkevo._numerals import percent, rounded
from sinkevo.declaration import Change, Click, Data, Values
from sinkevo.plots import Panel
from sinkevo.plots.axes import percent_axis
from sinkevo.plots.theme import GOLD, MUTED, PREY, SINK, SOURCE, tint

RISKY, STEADY, MIXED = GOLD, SINK, PREY
PERSISTS = tint(SOURCE, 0.13)

# The sides on which a point's name is tried, in order.
ABOVE = ("above", "above left", "above right", "left", "right", "below")
BELOW = ("below", "below right", "below left", "right", "left", "above")

SHARE_AXIS = percent_axis("Share of offspring in the risky habitat")
Point = tuple[float, float]
SHARE_HINT = "Click the curve to choose a split."


def choose_share(p: Values, click: Click) -> Change:
    if click.panel != "share":
        return Change(hint=SHARE_HINT)
    return Change({"f": round(min(max(click.x, 0.0), 1.0), 2)})


def shade_persistence(panel: Panel, data: Data) -> None:
    low, high = data.summary["f_low"], data.summary["f_high"]
    if low is not None:
        panel.vspan(low, high, PERSISTS)
        panel.name_span("population persists", low, high, SOURCE, up=0)


def mark_catastrophes(panel: Panel, struck: NDArray[np.bool_]) -> None:
    """Ticks along the top edge, between the generations that each catastrophe separates."""
    when = np.flatnonzero(struck) + 0.5
    if when.size:
        marker = {"symbol": "line-ns", "size": 14, "line": {"color": MUTED, "width": 1.4}}
        panel.points(when, np.full(when.size, panel.y.range[1]), marker=marker)
        panel.note("↑ catastrophes", 0, 1, color=MUTED, size=12, yshift=-10, backed=True)


def persisting_range(data: Data) -> str:
    low, high = data.summary["f_low"], data.summary["f_high"]
    return "none" if low is None else f"{percent(low)} to {percent(high)}"


def times(factor: float) -> str:
    """A growth factor, with enough digits to tell it from 1."""
    return "× " + rounded(factor, 3 if abs(factor - 1) > 0.005 else 6)


def fate(growth: float) -> str:
    """What a long-run growth factor does, to complete "the population ..."."""
    if growth == 0:
        return "is wiped out by the first catastrophe"
    if growth == 1:
        return "only breaks even"
    if growth >= 2:
        return f"grows {rounded(growth)}-fold a generation"
    change = rounded(100 * abs(growth - 1), 2 if 0.01 < growth < 1.99 else 6)
    return f"{'grows' if growth > 1 else 'shrinks'} by {change}% a generation"


def remedy(p: Values) -> str:
    """The way back when no split persists."""
    return "Make catastrophes rarer." if p["mS_b"] > 1 else "Raise the good-year yield above 1."


def mark_splits(panel: Panel, yours: Point, best: Point | None, name: str) -> None:
    """On a curve over the share: the chosen split, and the best one under its `name`."""
    panel.points(*yours, MIXED, name="your split", size=17, hollow=True, cliponaxis=False)
    if best:
        panel.mark(f"<b>{name}</b>", *best, sides=ABOVE, symbol="star", size=14)
    if best and 0 < yours[0] < 1:
        panel.name_point("your split", *yours, MIXED, sides=BELOW)
