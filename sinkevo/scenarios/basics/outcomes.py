"""Where evolution leads: as the whole invasibility plot predicts it, and as a run shows it."""

import math

import numpy as np

from sinkevo.declaration import Data, Values, View, Work
from sinkevo.models.basics.beaks import BEAKS, SPAN
from sinkevo.plots import Picture
from sinkevo.plots.theme import PREY
from sinkevo.scenarios.basics import contest
from sinkevo.scenarios.basics.finches import BEAK, model, pair
from sinkevo.views import invasibility, phenotypes, watch

_RECORDS = 200  # At most. A run is lengthened to a whole number of equal steps between them.


def _draw_plot(p: Values, data: Data) -> Picture:
    return invasibility.draw(BEAK, data, pair(p), contest=lambda: contest.shares(contest.run(p)))


def _evolve(p: Values, work: Work) -> Data:
    every = math.ceil(p["t_end"] / _RECORDS)
    birds = model(p).evolve(p["resident"], math.ceil(p["t_end"] / every), every)
    times = np.arange(len(birds)) * float(every)
    arrays = {"times": times, "frequencies": birds / birds.sum(axis=1, keepdims=True)}
    ends = phenotypes.branches(BEAKS, arrays["frequencies"][-1])
    return Data({"end_traits": [branch.peak for branch in ends]}, arrays)


def _history(data: Data) -> phenotypes.History:
    times = data.arrays["times"]
    return phenotypes.History(times, BEAKS, data.arrays["frequencies"], times[-1])


def _draw_run(p: Values, data: Data) -> Picture:
    picture = Picture()
    phenotypes.draw(picture, "main", _history(data), BEAK.name, PREY, time="Generation")
    return picture


PIP = View(
    name="pip",
    title="Whole plot",
    key=("resident", "mutant", "a", "c"),
    compute=lambda p, work: invasibility.compute(work, model(p), SPAN, pair(p)),
    draw=_draw_plot,
    verdict=lambda p, data: invasibility.verdict(BEAK, data, pair(p)),
    table=lambda p, data: invasibility.table(data),
    hint=invasibility.HINT,
    on_click=lambda p, click: invasibility.choose(click, SPAN),
    play="Play an invasion",
)
EVOLUTION = View(
    name="evolution",
    title="Evolution",
    group=watch.GROUP,
    key=("resident", "a", "c", "t_end"),
    compute=_evolve,
    draw=_draw_run,
    verdict=lambda p, data: phenotypes.verdict(_history(data), "beak size", key="end_traits"),
    table=lambda p, data: _history(data).table("generation", "beak"),
)
