"""An invasibility plot that starts empty, and gains a pair or a column with each click."""

import numpy as np
from numpy.typing import ArrayLike

from sinkevo._numerals import rounded
from sinkevo.declaration import Action, Change, Click, Data, Values, Verdict, View, Work
from sinkevo.models.basics.beaks import SPAN
from sinkevo.numerics.arrays import Floats
from sinkevo.plots import Panel, Picture, pip
from sinkevo.plots.spans import positive_spans
from sinkevo.plots.theme import INK, INVADES, MUTANT, MUTED, wash
from sinkevo.scenarios.basics import contest
from sinkevo.scenarios.basics.finches import BEAK, MOST_TRIED, model, pair
from sinkevo.views import invasibility

_MUTANTS = np.linspace(*SPAN, 161)
_NEUTRAL = 1e-12
_ROOM_FOR_SIGN = 0.4  # Millimetres.


def _pairs(p: Values) -> list[tuple[float, float]]:
    return list(zip(p["pairs"][::2], p["pairs"][1::2], strict=True))


def _shows_pair(p: Values) -> bool:
    """Whether the chosen pair has been tried, and its column is not the newer result."""
    return pair(p) in _pairs(p) and not (p["click"] == "column" and p["resident"] in p["columns"])


def compute(p: Values, work: Work) -> Data:
    def fitness(resident: float, mutants: ArrayLike) -> Floats:
        return np.where(abs(found := model(p).fitness(resident, mutants)) < _NEUTRAL, 0, found)

    summary = {
        "tried": [float(fitness(*one)) for one in _pairs(p)],
        "invaders": positive_spans(_MUTANTS, fitness(p["resident"], _MUTANTS)),
    }
    columns = np.array([fitness(resident, _MUTANTS) for resident in p["columns"]])
    return Data({**contest.run(p).summary, **summary}, {"columns": columns})


def draw(p: Values, data: Data) -> Picture:
    picture = Picture("pip")
    panel = invasibility.empty_plot(picture, BEAK)
    panel.shaded = len(p["columns"]) > 1
    for resident, fitness in zip(p["columns"], data.arrays["columns"], strict=True):
        pip.draw_column(panel, resident, _MUTANTS, fitness)
    _sign_columns(panel, p, data)
    diagonal = pip.draw_diagonal(panel)[::-1]
    if p["pairs"]:
        pip.draw_trials(panel, p["pairs"][::2], p["pairs"][1::2], data.summary["tried"])
    if _shows_pair(p):
        fate = invasibility.fate(data.summary["invasion_exponent"])
        panel.name_point(f"<b> this mutant {fate} </b>", *pair(p))
    elif p["resident"] not in p["columns"]:
        panel.vline(p["resident"], MUTANT, dash="dash")
        pip.mark_mutant(panel, *pair(p))
        panel.name_point("<b>will this mutant spread?</b>", *pair(p), wash(MUTANT, 1.35))
    panel.name_curve("mutant = resident", diagonal, diagonal, INK, sides=("above left",))
    return picture


def _sign_columns(panel: Panel, p: Values, data: Data) -> None:
    """Mark each stretch + or −, and put the first column's in words while it stands alone."""
    marks = [
        (resident, (low + high) / 2, sign)
        for resident, fitness in zip(p["columns"], data.arrays["columns"], strict=True)
        for sign in (1, -1)
        for low, high in positive_spans(_MUTANTS, sign * fitness)
        if high - low > _ROOM_FOR_SIGN
    ]
    if marks:
        x, y, signs = zip(*marks, strict=True)
        panel.points(x, y, mode="text", text=["+" if sign > 0 else "−" for sign in signs])
    for resident, mutant, sign in marks if len(p["columns"]) == 1 else ():
        text, color = ("invade", INVADES) if sign > 0 else ("die out", MUTED)
        panel.name_point(f"<b>  {text}  </b>", resident, mutant, color, sides=("right", "left"))


def verdict(p: Values, data: Data) -> Verdict:
    counts = [("Mutants tried", str(len(_pairs(p)))), ("Columns tried", str(len(p["columns"])))]
    if _shows_pair(p):
        sentence = contest.story(p, data.summary["outcome"])
    elif p["resident"] in p["columns"]:
        ranges = [f"from {rounded(a)} to {rounded(b)} mm" for a, b in data.summary["invaders"]]
        who = f"mutants {' and '.join(ranges)} invade" if ranges else "no mutant invades"
        sentence = f"Among {rounded(p['resident'])} mm beaks, {who}."
    else:
        sentence = "Each point is an experiment: residents across, mutant up. Click one to run it."
    return Verdict(sentence, counts, outcome="outcome")


def table(p: Values, data: Data) -> dict[str, ArrayLike]:
    count = len(p["columns"])
    return {
        "resident": np.r_[p["pairs"][::2], np.repeat(p["columns"], _MUTANTS.size)],
        "mutant": np.r_[p["pairs"][1::2], np.tile(_MUTANTS, count)],
        "invasion_exponent": np.r_[data.summary["tried"], data.arrays["columns"].ravel()],
    }


def _try(p: Values, resident: float, mutant: float) -> Change:
    """Add the pair or its column, as the newest. Past MOST_TRIED the oldest makes way."""
    chosen = {"resident": resident, "mutant": mutant}
    if p["click"] == "column":
        columns = [*(one for one in p["columns"] if one != resident), resident]
        return Change(chosen | {"columns": tuple(columns[-MOST_TRIED:])})
    pairs = [*(one for one in _pairs(p) if one != (resident, mutant)), (resident, mutant)]
    return Change(chosen | {"pairs": sum(pairs[-MOST_TRIED:], ())})


def try_at(p: Values, click: Click) -> Change:
    return _try(p, contest.beak_at(click.x), contest.beak_at(click.y))


VIEW = View(
    name="build",
    title="Build the plot",
    key=("click", "resident", "mutant"),
    more=("a", "c", "pairs", "columns"),
    compute=compute,
    draw=draw,
    verdict=verdict,
    table=table,
    hint="Click anywhere to try it.",
    on_click=try_at,
    actions=(
        Action("Try these beaks", lambda p: _try(p, *pair(p))),
        Action("Clear", lambda p: Change({"pairs": (), "columns": ()})),
    ),
)
