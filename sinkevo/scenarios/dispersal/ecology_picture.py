"""The `ecology` view's picture: densities and growth against time, and the phase plane."""

import math

import numpy as np

from sinkevo.declaration import Data, Values
from sinkevo.numerics.arrays import Floats
from sinkevo.plots import Axis, Panel, Picture, steady
from sinkevo.plots.axes import Decades, growth_axis
from sinkevo.plots.spans import positive_spans, shade_spans
from sinkevo.plots.theme import INK, MUTED, PREDATOR, PREY, ROSE, SINK, SOURCE, tint
from sinkevo.scenarios.dispersal.parameters import Page

_CURVES = (
    ("prey", "source", PREY, "solid"),
    ("prey", "sink", PREY, "dot"),
    ("predators", "source", PREDATOR, "dash"),
    ("predators", "sink", PREDATOR, "dashdot"),
)
_FRAMES = 160


def draw(page: Page, p: Values, data: Data) -> Picture:
    picture = Picture("numbers phase / growth phase", widths=(5, 3))
    times, period = data.arrays["times"], data.summary["period"]
    if times.size == 1:
        times, rows = np.array([0.0, 50.0]), np.zeros(2, int)
    elif period:
        end = steady(0, 2.2 * period)[1]
        laps = np.arange(math.ceil(end / period))
        times, rows = (
            (times + period * laps[:, None]).ravel(),
            np.tile(range(times.size), laps.size),
        )
    else:
        end, rows = times[-1], np.arange(times.size)
    span = (0.0, times[-1] if rows.size == 2 else end)
    densities, growth = data.arrays["densities"][rows], data.arrays["growth"][rows]
    better = positive_spans(times, growth[:, 1] - growth[:, 0])
    frames = np.linspace(*span, _FRAMES)

    who = page.focal(p).plural
    title = (
        f"Purple: when {who} do better in the sink"
        if better.size
        else f"The {who} always do better at home"
    )
    scale = Decades("Animals per unit of area", densities)
    panel = picture.panel("numbers", Axis("", span), scale.axis, title)
    shade_spans(panel, better, SINK, "sink is better", up=0)
    for (name, habitat, color, dash), logs in zip(_CURVES, densities.T, strict=True):
        if np.isfinite(logs).all():
            y, in_source = scale.place(logs), habitat == "source"
            panel.line(times, y, color, dash=dash, width=2.2 if in_source else 1.5)
            panel.tag(float(np.interp(span[1], times, y)), f"<b>{name}</b><br>in {habitat}", color)
            if in_source:
                panel.track(frames, np.interp(frames, times, y), color)
    if not np.isfinite(densities).any():
        panel.note("Both species die out", color=MUTED)

    axis, growth = growth_axis("Per-capita growth", growth)
    panel = picture.panel("growth", Axis("Time", span), axis, f"Where do the {who} do better?")
    picture.in_detail(_draw_growth, panel, times, growth, better, frames)
    picture.in_detail(_draw_phase, picture, data, times, densities, frames)
    return picture


def _draw_growth(
    panel: Panel, times: Floats, growth: Floats, better: Floats, frames: Floats
) -> None:
    shade_spans(panel, better, SINK)
    panel.hline(0)
    for y, name, color, dash in zip(
        growth.T, ("in source", "in sink"), (SOURCE, SINK), ("solid", "dash"), strict=True
    ):
        panel.line(times, y, color, dash=dash)
        panel.tag(float(np.interp(frames[-1], times, y)), name, color)
    panel.track(frames, np.interp(frames, times, growth[:, 0]), SOURCE)


def _draw_phase(
    picture: Picture, data: Data, times: Floats, densities: Floats, frames: Floats
) -> None:
    rest, orbit = data.arrays["rest"], data.arrays["densities"]
    everything = np.vstack([orbit, rest])
    across = Decades("Prey in source", everything[:, 0])
    up = Decades("Predators in source", everything[:, 2])
    panel = picture.panel("phase", across.axis, up.axis, "Predators against prey")
    if data.summary["equilibrium"] is None:
        panel.note("No predators survive", color=MUTED)
        return
    if len(orbit) > 1:
        x, y = across.place(orbit[:, 0]), up.place(orbit[:, 2])
        panel.line(x, y, INK)
        source, sink = data.arrays["growth"].T
        if (sink > source).any():
            panel.line(np.where(sink > source, x, np.nan), y, tint(SINK, 0.35), width=9)
        heads = np.array([max(x.argmax(), 1), max(x.argmin(), 1)])
        panel.arrowheads(x[heads - 1], y[heads - 1], x[heads], y[heads], size=13)
    if "second" in data.arrays:
        second = data.arrays["second"]
        panel.line(across.place(second[:, 0]), up.place(second[:, 2]), ROSE, width=1.3)
    stable = data.summary["stable"]
    x0, y0 = float(across.place(rest[0])), float(up.place(rest[2]))
    name = f"{'stable' if stable else 'unstable'}<br>equilibrium"
    panel.mark(name, x0, y0, hollow=not stable, size=8 if "second" in data.arrays else 10)
    panel.track(
        np.interp(frames, times, across.place(densities[:, 0])),
        np.interp(frames, times, up.place(densities[:, 2])),
    )
