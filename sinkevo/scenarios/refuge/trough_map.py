"""The view `map`: how low the prey fall, over the sharpness and the speed of movement."""

import itertools
from functools import partial

import numpy as np

from sinkevo._numerals import from_log10, percent, rounded
from sinkevo.declaration import Data, Values, Verdict, Work
from sinkevo.models.refuge.equations import Community
from sinkevo.models.species import Species
from sinkevo.plots import Picture, Region
from sinkevo.plots.theme import PREY, ROSE, wash
from sinkevo.scenarios.refuge import smooth
from sinkevo.scenarios.refuge.parameters import GAMMAS, RUN, SPEEDS, view_for
from sinkevo.views.cells import opening, table, when_filled
from sinkevo.views.map import Map, survey

HALVINGS = 2  # Boundaries are found at four times the grid's resolution.
_LEVELS = (1, 10, 50, 100)  # The troughs at which one region gives way to the next.
_BANDS = (
    Region("under one: all but extinct", wash(ROSE, 0.42), "\\"),
    *(
        Region(f"{low} to {high} prey", color)
        for (low, high), color in zip(
            itertools.pairwise(_LEVELS),
            (wash(ROSE, 0.18), wash(PREY, 0.06), wash(PREY, 0.26)),
            strict=True,
        )
    ),
    Region(f"over {_LEVELS[-1]} prey", wash(PREY, 0.52)),
)


def _kind(cell: Data) -> str:
    if (fate := smooth.fate(cell)) != "cycling":
        return fate
    return _BANDS[sum(10 ** cell.summary["log10_N_min"] >= level for level in _LEVELS)].name


def compute(c: Community, p: Values, work: Work) -> Data:
    chart = survey(
        work, partial(smooth.cell, c), p, GAMMAS(p), SPEEDS(p), kind=_kind, halvings=HALVINGS
    )
    tables = {key: chart.table(key) for key in ("status", "log10_N_min")}
    return chart.data({"ds": SPEEDS(p).ticks, "gammas": GAMMAS(p).ticks} | tables)


def draw(c: Community, p: Values, data: Data) -> Picture:
    picture = Picture()
    x, y = GAMMAS(p).axis(smooth.SHARPNESS, showgrid=False), SPEEDS(p).axis(showgrid=False)
    panel = picture.panel("main", x, y, "Prey left at the bottom of a bust")
    Map.of(data).draw(panel, smooth.FATES | {band.name: band for band in _BANDS})
    return picture


@when_filled
def verdict(c: Community, p: Values, data: Data) -> Verdict:
    summary, state = data.summary, data.arrays["state"]
    troughs, shares = np.array(summary["log10_N_min"], float), Map.of(data).shares()
    if np.isnan(troughs).all():
        return smooth.none_last(c, state)
    row, column = np.unravel_index(np.nanargmax(troughs), troughs.shape)
    who = "they" if c.mover is Species.PREY else "the predators"
    sentence = (
        f"The prey are safest when {who} move at speed "
        f"{rounded(summary['ds'][row])} and choose with sharpness "
        f"{rounded(summary['gammas'][column])}: they then stay above "
        f"{from_log10(troughs[row, column])}."
    )
    lost = shares.get("crash", 0) + shares.get(_BANDS[0].name, 0)
    parts = {"Swings die away": shares.get("steady", 0), "Under one animal": lost}
    return Verdict(sentence).adding(parts, lambda part: f"{percent(part)} of map")


view = partial(
    view_for,
    name="map",
    title="Map of the crashes",
    group=smooth.GROUP,
    long=True,
    key=("r_sink", "r", "m"),
    more=(*GAMMAS.names, *SPEEDS.names, *RUN),
    compute=compute,
    draw=draw,
    verdict=verdict,
    table=lambda c, p, data: table(data.summary, gammas="gamma", ds="d"),
    hint="Click to open that run.",
    on_click=opening("smooth", GAMMAS, SPEEDS),
)
