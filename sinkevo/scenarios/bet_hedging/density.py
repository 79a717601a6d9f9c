"""Mean density against the split when crowding limits growth (fig. 3), and one run."""

import numpy as np
from numpy.typing import ArrayLike

from sinkevo._numerals import percent, rounded
from sinkevo.declaration import Data, Values, Verdict, View, Work
from sinkevo.models.bet_hedging import ricker
from sinkevo.models.bet_hedging.equations import Habitats
from sinkevo.plots import Axis, Panel, Picture, steady
from sinkevo.plots.theme import MUTED
from sinkevo.scenarios.bet_hedging import common
from sinkevo.scenarios.bet_hedging.common import MIXED
from sinkevo.scenarios.bet_hedging.parameters import habitats

_NODES = np.sin(np.linspace(0, np.pi / 2, 49)) ** 2  # Across the shares that persist.
_SHOWN = 60  # Generations of the sample run.


def _curve(model: Habitats) -> Data:
    """It depends on neither f nor m, so those sliders find it in the cache."""
    shares = np.array([0.0, 1.0])
    if ends := model.persisting_shares():
        shares = np.union1d(shares, np.interp(_NODES, (0, 1), ends))
    return Data(arrays={"f": shares, "x": ricker.mean_density(model, shares)})


def compute(p: Values, work: Work) -> Data:
    model = habitats(p)
    curve = work.piece(_curve, model).arrays
    (x_mean,) = ricker.mean_density(model, np.array([p["f"]]))
    shares, order = np.unique(np.r_[p["f"], curve["f"]], return_index=True)
    N = np.r_[x_mean, curve["x"]][order] / p["m"]
    f_low, f_high = model.persisting_shares() or (None, None)
    summary = {
        "N_mean": x_mean / p["m"],
        "N_peak": N.max(),
        "f_peak": shares[N.argmax()] if N.any() else None,
        "f_opt": model.best_share(),
        "f_low": f_low,
        "f_high": f_high,
    }
    struck = ricker.catastrophes(p["p"], _SHOWN)
    run = ricker.sample_run(model, p["f"], struck) / p["m"]
    arrays = {"f": shares, "N_mean": N, "run": run, "struck": struck}
    return Data(summary, arrays)


def draw(p: Values, data: Data) -> Picture:
    picture = Picture("share run", widths=(1.3, 1))
    mean = Axis("Mean density, <i>N</i>", steady(0, 1.15 * data.summary["N_peak"] or 1 / p["m"]))
    _draw_curve(picture.panel("share", common.SHARE_AXIS, mean, "Every possible split"), p, data)
    top = 1.1 * max(data.arrays["run"].max(), 2 * mean.range[1])
    density = Axis("Density, <i>N</i>", steady(0, top))
    title = f"Your split: {percent(p['f'])} in the risky habitat"
    _draw_run(picture.panel("run", Axis("Generation", (0, _SHOWN)), density, title), data)
    return picture


def _draw_curve(panel: Panel, p: Values, data: Data) -> None:
    s = data.summary
    common.shade_persistence(panel, data)
    panel.line(data.arrays["f"], data.arrays["N_mean"], MIXED, name="mean density", width=3.4)
    peak = None if s["f_peak"] is None else (s["f_peak"], s["N_peak"])
    common.mark_splits(panel, (p["f"], s["N_mean"]), peak, "highest density")
    if not peak:
        panel.note("the population dies out at every split", color=MUTED, size=14)


def _draw_run(panel: Panel, data: Data) -> None:
    run, mean = data.arrays["run"], data.summary["N_mean"]
    panel.level(mean, "mean")
    panel.line(np.arange(run.size), run, MIXED, name="density", width=1.8)
    common.mark_catastrophes(panel, data.arrays["struck"])


def verdict(p: Values, data: Data) -> Verdict:
    s, yours = data.summary, f"With {percent(p['f'])} of offspring in the risky habitat"
    if s["f_peak"] is None:
        sentence = f"No split sustains a population, so its mean density is 0. {common.remedy(p)}"
        return Verdict(
            sentence, (("Mean density", "0", "N_mean"), ("Splits that persist", "none", "f_low"))
        )
    if s["N_mean"]:
        sentence = (
            f"{yours}, the population persists, and crowding holds it at a mean density of "
            f"{rounded(s['N_mean'], 2)}."
        )
    else:
        sentence = (
            f"{yours}, the population dies out; move the share towards "
            f"{percent(s['f_peak'])} and it persists."
        )
    numbers = (
        ("Highest density", f"{rounded(s['N_peak'], 2)} near {s['f_peak']:.0%}", "N_peak"),
        ("Fastest growth when rare", f"at {percent(s['f_opt'])}", "f_opt"),
        ("Splits that persist", common.persisting_range(data), "f_low", "f_high"),
    )
    return Verdict(sentence, numbers, outcome="N_mean")


def table(p: Values, data: Data) -> dict[str, ArrayLike]:
    return {name: data.arrays[name] for name in ("f", "N_mean")}


VIEW = View(
    name="density",
    title="With crowding",
    key=("f", "p", "mS_b", "mS_c"),
    more=("mS_a", "m"),
    compute=compute,
    draw=draw,
    verdict=verdict,
    table=table,
    hint=common.SHARE_HINT,
    on_click=common.choose_share,
)
