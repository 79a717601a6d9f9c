"""Seeded runs of three lineages that live through the same catastrophes."""

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sinkevo._numerals import chance, counted, from_log10
from sinkevo.declaration import Action, Change, Data, Values, Verdict, View, Work
from sinkevo.models.bet_hedging import realisations
from sinkevo.numerics.arrays import Floats
from sinkevo.plots import Axis, Panel, Picture
from sinkevo.plots.axes import powers_axis
from sinkevo.plots.theme import tint
from sinkevo.scenarios.bet_hedging import common
from sinkevo.scenarios.bet_hedging.parameters import habitats
from sinkevo.views import watch

_RUNS = 21  # The first is drawn bold; the rest are the fan.
_TIMES, _FAN_TIMES = 401, 101  # At most so many points on a line.
# Column in the table, name, colour and symbol, for the shares 0, f and 1.
_LINEAGES = (
    ("log10_N_steady", "steady only", common.STEADY, "square"),
    ("log10_N_split", "your split", common.MIXED, "circle"),
    ("log10_N_risky", "risky only", common.RISKY, "diamond"),
)


def compute(p: Values, work: Work) -> Data:
    model, T, shares = habitats(p), p["t_end"], (0.0, p["f"], 1.0)
    spreads = [realisations.size_distribution(model, f, T) for f in shares]
    summary = {
        "log10_expected": [spread.mean for spread in spreads],
        "log10_sd": [spread.sd for spread in spreads],
        "prob_growth": [spread.chance_of_growth for spread in spreads],
        "arithmetic_growth": [model.arithmetic_growth(f) for f in shares],
    }
    counts = realisations.catastrophe_counts(p["p"], T, _RUNS, p["seed"])
    times = _spaced(T + 1, _TIMES)
    sizes = [realisations.log10_size(model, f, times, counts[:, times]) for f in shares]
    arrays = {"times": times, "counts": counts[0, times], "sizes": np.array(sizes)}
    # The axis allows for the best split and ignores the seed, so that it seldom moves.
    spreads.append(realisations.size_distribution(model, model.best_share(), T))
    reach = [o.mean + k * (o.sd or 0) for o in spreads if o.mean is not None for k in (-2.5, 2.5)]
    return Data(summary, arrays, {"reach": [min(*reach, -1), max(*reach, 1)]})


def _spaced(size: int, most: int) -> NDArray[np.int64]:
    return np.linspace(0, size - 1, min(size, most)).round().astype(np.int64)


def draw(p: Values, data: Data) -> Picture:
    times, sizes = data.arrays["times"], data.arrays["sizes"]
    bold = sizes[:, 0][np.isfinite(sizes[:, 0])]
    low, high = data.facts["reach"]
    low, high, picture = min(low, bold.min()), max(high, bold.max()), Picture()
    size_axis = powers_axis("Population, relative to the start", low, high, ticks=8)
    panel = picture.panel("main", Axis("Generation", (0, p["t_end"])), size_axis)
    panel.level(0, "starting size")
    shown = _spaced(times.size, _FAN_TIMES)
    for runs, (_, _, color, _) in zip(sizes[1:], _LINEAGES[1:], strict=True):
        fan = np.column_stack([_alive(runs[1:, shown]), np.full(_RUNS - 1, np.nan)])
        x = np.tile(np.r_[times[shown], np.nan], _RUNS - 1)
        panel.line(x, fan.ravel(), tint(color, 0.22), width=1)
    for i in (0, 2, 1):
        _draw_lineage(panel, times, sizes[i, 0], data.summary["log10_expected"][i], _LINEAGES[i])
    if times.size > p["t_end"]:
        common.mark_catastrophes(panel, np.diff(data.arrays["counts"]) > 0)
    return picture


def _alive(sizes: Floats) -> Floats:
    return np.where(np.isfinite(sizes), sizes, np.nan)


def _draw_lineage(
    panel: Panel,
    times: NDArray[np.int64],
    sizes: Floats,
    expected: float | None,
    style: tuple[str, str, str, str],
) -> None:
    _, name, color, symbol = style
    if expected is not None:
        panel.line((0, times[-1]), (0, expected), color, dash="dash", width=1.3)
    panel.line(times, _alive(sizes), color, name=f"{name}, power of ten", width=2.8)
    last = np.flatnonzero(np.isfinite(sizes))[-1]
    if last == sizes.size - 1:
        panel.points(times[-1], sizes[-1], color, symbol=symbol, cliponaxis=False)
        panel.tag(sizes[-1], f" <b>{name}</b>", color)
    else:
        end, floor = times[last + 1], panel.y.range[0]  # Zero lies below any logarithmic axis.
        panel.line((times[last], end), (sizes[last], floor), color, dash="dot")
        panel.mark(f"<b>{name}:</b> wiped out", end, floor, color, symbol="x", size=13)


def verdict(p: Values, data: Data) -> Verdict:
    steady_only, split, risky_only = map(_outcome, data.arrays["sizes"][:, 0, -1])
    count, T = int(data.arrays["counts"][-1]), p["t_end"]
    sentence = (
        f"After {counted(count, 'catastrophe')} in {counted(T, 'generation')}, "
        f"your split {split}; risky only {risky_only}, and steady only {steady_only}."
    )
    chances = zip(_LINEAGES, data.summary["prob_growth"], strict=True)
    numbers = [
        (f"Chance that {name} grows", chance(x), f"prob_growth[{i}]")
        for i, ((_, name, _, _), x) in enumerate(chances)
    ]
    return Verdict(sentence, numbers)


def _outcome(log10_size: float) -> str:
    decades = abs(log10_size)
    if decades == math.inf:
        return "was wiped out"
    if decades < 0.003:
        return "broke even"
    return f"{'grew' if log10_size > 0 else 'shrank'} {from_log10(decades, reach=6)}-fold"


def table(p: Values, data: Data) -> dict[str, ArrayLike]:
    a = data.arrays
    columns = {column: a["sizes"][i, 0] for i, (column, *_) in enumerate(_LINEAGES)}
    return {"generation": a["times"], "catastrophes": a["counts"]} | columns


VIEW = View(
    name="trajectories",
    title="Many runs",
    group=watch.GROUP,
    key=("f", "p", "t_end"),
    more=("mS_b", "mS_a", "mS_c", "seed"),
    compute=compute,
    draw=draw,
    verdict=verdict,
    table=table,
    actions=(
        Action("New luck", lambda p: Change({"seed": (p["seed"] + 1) % watch.SEED.limits[1]})),
    ),
)
