"""The best split and its growth as catastrophes become more likely (fig. 2b)."""

from dataclasses import replace
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from sinkevo._numerals import percent
from sinkevo.declaration import Change, Click, Data, Values, Verdict, View, Work
from sinkevo.models.bet_hedging.equations import Habitats
from sinkevo.plots import Axis, Panel, Picture, steady
from sinkevo.plots.theme import MUTED, SOURCE
from sinkevo.scenarios.bet_hedging import common
from sinkevo.scenarios.bet_hedging.common import MIXED, RISKY, STEADY, fate, times
from sinkevo.scenarios.bet_hedging.parameters import RISK, habitats
from sinkevo.views.cells import Along
from sinkevo.views.sweep import quick_sweep

_RISKS = Along(RISK, 0, 1, 201)
_CURVES = ("f_opt", "G_opt", "G_1")
_SHARES = np.sin(np.linspace(0, np.pi / 2, 201)) ** 2
_RISK_AXIS = _RISKS.axis("Chance of a catastrophe, <i>p</i>", tickformat=".0%")


def _point(model: Habitats, risk: float) -> dict[str, float]:
    there = replace(model, p=risk)
    return {"f_opt": there.best_share(), "G_opt": there.best_growth(), "G_1": there.growth(1)}


def _curves(model: Habitats) -> Data:
    """They do not depend on the model's own p, so that slider finds them in the cache."""
    p_hedge, p_abandon = model.hedging_risks() or (None, None)
    summary = {
        "p_max": model.greatest_risk(),
        "p_source": model.risk_limit(1),
        "p_hedge": p_hedge,
        "p_abandon": p_abandon,
    }
    line = quick_sweep(partial(_point, model), _RISKS, _CURVES, halvings=3)
    limits = np.array([model.risk_limit(f) or 0.0 for f in _SHARES])
    return Data(summary, {"p": line.x, "risk_limit": limits} | {key: line[key] for key in _CURVES})


def compute(p: Values, work: Work) -> Data:
    model = habitats(p)
    curves = work.piece(_curves, replace(model, p=0))
    best = {"f_opt": model.best_share(), "G_opt": model.best_growth()}
    return Data({**best, **curves.summary}, curves.arrays)


def draw(p: Values, data: Data) -> Picture:
    picture = Picture("split growth")
    share = replace(common.SHARE_AXIS, title="Share in the risky habitat, <i>f</i>")
    _draw_split(picture.panel("split", _RISK_AXIS, share, "The best split"), p, data)
    growth = Axis("Growth factor per generation", steady(0, max(p["mS_b"], p["mS_c"], 1.2)))
    _draw_growth(picture.panel("growth", _RISK_AXIS, growth, "The growth it gives"), p, data)
    return picture


def _draw_split(panel: Panel, p: Values, data: Data) -> None:
    a, limit = data.arrays, data.arrays["risk_limit"]
    panel.area(np.r_[0, limit, 0], np.r_[0, _SHARES, 1], common.PERSISTS)
    inside = np.convolve((limit > 0) & (limit < 1), np.ones(3), "same") > 0  # And out to the edge.
    panel.line(np.where(inside, limit, np.nan), _SHARES, SOURCE, width=1.4)
    panel.line(a["p"], a["f_opt"], MIXED, name="best split", width=3.4, cliponaxis=False)
    _mark_now(panel, p["p"], data.summary["f_opt"], f"best: {percent(data.summary['f_opt'])}")
    risks = _RISKS.ticks[::2]
    persists = risks < limit[::2, None]
    panel.name_region("population persists", risks, _SHARES[::2], persists, SOURCE)
    panel.name_region("population dies out", risks, _SHARES[::2], ~persists, MUTED)
    panel.name_curve("best split", a["p"][::-1], a["f_opt"][::-1], MIXED)


def _draw_growth(panel: Panel, p: Values, data: Data) -> None:
    a, s = data.arrays, data.summary
    if s["p_max"] is not None and s["p_max"] > (s["p_source"] or 0) and p["mS_c"] <= 1:
        start = s["p_source"] or 0
        panel.vspan(start, s["p_max"], common.PERSISTS)
        panel.name_span("only a mixture persists", start, s["p_max"], SOURCE)
    panel.level(1, "break even")
    panel.line(a["p"], a["G_opt"], MIXED, name="best split", width=3.4)
    panel.line(a["p"], a["G_1"], RISKY, name="risky only", dash="dash")
    panel.level(p["mS_c"], "steady only", STEADY, dash="dashdot", width=2)
    panel.tag(a["G_1"][-1], "risky only", RISKY)
    _mark_now(panel, p["p"], s["G_opt"], f"best: {times(s['G_opt'])}")


def _mark_now(panel: Panel, risk: float, value: float, text: str) -> None:
    panel.mark(f"<b>{text}</b>", risk, value, symbol="star", size=15)


def verdict(p: Values, data: Data) -> Verdict:
    s = data.summary
    if s["G_opt"] <= 1:
        sentence = (
            f"No split works at this risk: at best the population {fate(s['G_opt'])}. "
            + common.remedy(p)
        )
    else:
        best = {0: "avoid the risky habitat", 1: "use only the risky habitat"}.get(
            s["f_opt"], f"put {percent(s['f_opt'])} of offspring in the risky habitat"
        )
        sentence = (
            f"At a {percent(p['p'])} chance of catastrophe it is best to {best}; "
            f"the population then {fate(s['G_opt'])}."
        )
    numbers = (
        ("Best share in risky habitat", percent(s["f_opt"]), "f_opt"),
        ("Risky only persists", _up_to(s["p_source"]), "p_source"),
        ("Best split persists", _up_to(s["p_max"]), "p_max"),
    )
    return Verdict(sentence, numbers, outcome="G_opt")


def _up_to(risk: float | None) -> str:
    if risk is None:
        return "never"
    return {0.0: "only without risk", 1.0: "at any risk"}.get(risk, f"below {percent(risk)} risk")


def table(p: Values, data: Data) -> dict[str, ArrayLike]:
    """The even grid, and the exact corners of the best split."""
    model = habitats(p)
    risks = np.union1d(_RISKS.ticks, model.hedging_risks() or ())
    points = [_point(model, risk) for risk in risks.tolist()]
    return {"p": risks, **{key: [point[key] for point in points] for key in _CURVES}}


def choose_risk(p: Values, click: Click) -> Change:
    return Change({"p": round(min(max(click.x, 0.0), 1.0), 2)})


VIEW = View(
    name="risk",
    title="Rising risk",
    key=("p", "mS_b", "mS_a", "mS_c"),
    compute=compute,
    draw=draw,
    verdict=verdict,
    table=table,
    hint="Click to choose the chance of a catastrophe.",
    on_click=choose_risk,
)
