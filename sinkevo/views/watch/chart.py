"""The strip chart: the counts over the equations' own curve. It is also the scene's still."""

import math
from dataclasses import replace

import numpy as np

from sinkevo.declaration import INFINITE, Data, Values
from sinkevo.numerics.arrays import Floats
from sinkevo.plots import Axis, Panel, Picture
from sinkevo.plots.axes import from_zero
from sinkevo.plots.log_ticks import log_ticks
from sinkevo.plots.panel import literal
from sinkevo.plots.patches import abridged
from sinkevo.plots.theme import INK, MUTED, tint
from sinkevo.views.watch.film import film, frames
from sinkevo.views.watch.show import Show

_NONE = 0.25  # Where a logarithmic axis draws a count of 0.
_DEPTH = 1e-9  # The least density drawn, as a share of the first.
_ON_A_PHONE = 150  # Pixels.


def draw(show: Show, p: Values, data: Data) -> Picture:
    grid = "counts portrait" if show.beside else "counts"
    picture = Picture(grid, widths=(3, 2)[: len(grid.split())], main=grid.split())
    picture.stacked_height = 1.4 * _ON_A_PHONE if show.beside else _ON_A_PHONE
    picture.meta["film"] = film(show, p, data)
    rows, whole = frames(data), p["size"] != INFINITE
    times, curves = data.arrays["times"][rows], data.arrays["curves"][rows]
    equations = data.arrays["equations"][rows[rows < len(data.arrays["equations"])]]
    title = "Patches" if data.facts["layout"] == "patches" else "Number"
    y = _axis(title if whole else "Density", curves, log=show.log, whole=whole)
    clock = show.clock.capitalize() + " (pale: the equations)" * whole
    panel = picture.panel("counts", Axis(clock, (0, show.times(p)[-1])), y)
    deaths = [time for time in data.summary["died_at"] if time]
    lost = min(deaths) if deaths and data.facts["comeback"] is not None else math.inf
    for i, (name, color) in enumerate(data.facts["curves"]):
        counts = curves[:, i]
        if whole:
            _equations(panel, times, equations[:, i], color, lost)
        shown, label = np.maximum(counts, y.range[0]), literal(abridged(name, 14))
        live(panel, times, shown, color, label)
        panel.tag(shown[-1], label, color)
    if lost < 0.8 * times[-1]:
        panel.name_span("only in the equations", lost, times[-1], MUTED)
    for cue in picture.meta["film"]["cues"]:
        _mark(panel, cue["time"], cue["news"], acted=bool(cue["name"]))
    if show.beside:
        show.beside(p, data, picture)
    return picture


def _equations(panel: Panel, times: Floats, curve: Floats, color: str, lost: float) -> None:
    """Dotted from the time `lost` on, when they keep alive what has died out."""
    (low, high), times = panel.y.range, times[: curve.size]
    curve, real = np.clip(curve, low / 10 * panel.y.log, 10 * high), times <= lost
    panel.line(times[real], curve[real], tint(color, 0.25), width=5, name="equations")
    panel.line(times[~real], curve[~real], tint(color, 0.4), width=1.3, dash="dot")


def live(panel: Panel, x: Floats, y: Floats, color: str, name: str) -> None:
    """A curve that the script draws frame by frame. Until then, watch.css hides it by its uid."""
    panel.line(x, y, color, name=name, width=1.8, uid=_uid(panel))
    panel.track(x, y, color, trail=True)


def _uid(panel: Panel) -> str:
    return f"live{panel.x.title[0]}{len(panel.traces)}"


def _mark(panel: Panel, time: float, news: str, *, acted: bool) -> None:
    if not acted:
        floor, name = panel.y.range[0], literal(news)
        panel.points(time, floor, INK, name=name, symbol="x", cliponaxis=False, uid=_uid(panel))
        return
    panel.vline(time, INK, dash="dash")
    if not any(note["text"] == news for note in panel.annotations):
        side = "below left" if panel.x.fraction(time) > 0.6 else "below right"
        down = -16 * len(panel.annotations)
        panel.label(time, panel.y.range[1], news, side=side, backed=True, size=12, yshift=down)


def _axis(title: str, curves: Floats, *, log: bool, whole: bool) -> Axis:
    if not log:
        short = {"tickformat": "~s"} if 5000 < curves.max() < 1e12 else {}
        return Axis(title, from_zero(curves), settings=short)
    low = _NONE if whole else max(curves[curves > 0].min(), _DEPTH * curves[0].max())
    top = math.ceil(math.log10(max(curves.max(), 40 * low)))
    axis = Axis(title, (low, 10.0**top), log=True)
    if not whole:
        return axis
    ticks = log_ticks(0, top, 3)
    spaced = [i for i, value in enumerate(ticks["tickvals"]) if math.log10(value) > top / 8]
    return replace(
        axis,
        settings={
            "tickvals": [_NONE, *(ticks["tickvals"][i] for i in spaced)],
            "ticktext": ["0", *(ticks["ticktext"][i] for i in spaced)],
        },
    )
