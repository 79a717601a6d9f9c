"""The `ecology` view's picture: densities and growth against time, and the phase plane."""

import math

import numpy as np

from sinkevo._numerals import power_of_ten, rounded
from sinkevo.declaration import Data, Values
from sinkevo.numerics.arrays import Floats
from sinkevo.plots import Axis, Panel, Picture, steady
from sinkevo.plots.log_ticks import log_ticks
from sinkevo.plots.panel import Settings
from sinkevo.plots.spans import positive_spans
from sinkevo.plots.theme import INK, MUTED, PREDATOR, PREY, ROSE, SINK, SOURCE, tint
from sinkevo.scenarios.dispersal.parameters import Page

_CURVES = (
    ("prey", "source", PREY, "solid"),
    ("prey", "sink", PREY, "dot"),
    ("predators", "source", PREDATOR, "dash"),
    ("predators", "sink", PREDATOR, "dashdot"),
)
_FRAMES = 160
_DEEP = 12  # Decades. Beyond this, an axis squeezes the low densities.
_STEEP = 20  # Beyond this growth rate, an axis squeezes the large ones.


class _Decades:
    """A logarithmic axis for densities too small for a float. It takes their logarithms."""

    def __init__(self, title: str, logs: Floats) -> None:
        known = logs[np.isfinite(logs)]
        low, high = (known.min(), known.max()) if known.size else (0.0, 1.0)
        low, high = math.floor(2 * low - 0.1) / 2, math.ceil(2 * high + 0.1) / 2
        self.squeezed = high - low > _DEEP
        if self.squeezed:
            depths = [0, *(m * 10**k for k in range(1, 9) for m in (1, 3))]
            low = -next((depth for depth in depths if depth >= -low), -low)
            # Every other depth, from the bottom up, leaves room for the labels.
            shown = [depth for depth in depths if 3 <= depth <= -low][::-2]
            ticks = [0, 3, *(-depth for depth in shown)]
            high = max(high, 4)
            labels = [rounded(10.0**n) if n >= 0 else power_of_ten(n) for n in ticks]
            settings: Settings = {"tickvals": self.place(np.array(ticks)), "ticktext": labels}
        else:
            settings = log_ticks(low, high, 6)
            settings["tickvals"] = np.log10(settings["tickvals"])
        bottom, top = self.place(np.array([low, high], float))
        self.axis = Axis(title, (bottom, top), settings=settings)

    def place(self, logs: Floats) -> Floats:
        return np.arcsinh(logs / 2) if self.squeezed else logs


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
    scale = _Decades("Animals per unit of area", densities)
    panel = picture.panel("numbers", Axis("", span), scale.axis, title)
    _shade(panel, better, "sink is better")
    for (name, habitat, color, dash), logs in zip(_CURVES, densities.T, strict=True):
        if np.isfinite(logs).all():
            y, in_source = scale.place(logs), habitat == "source"
            panel.line(times, y, color, dash=dash, width=2.2 if in_source else 1.5)
            panel.tag(float(np.interp(span[1], times, y)), f"<b>{name}</b><br>in {habitat}", color)
            if in_source:
                panel.track(frames, np.interp(frames, times, y), color)
    if not np.isfinite(densities).any():
        panel.note("Both species die out", color=MUTED)

    _draw_growth(picture, page.focal(p).plural, times, growth, better, frames)
    _draw_phase(picture, data, times, densities, frames)
    return picture


def _shade(panel: Panel, spans: Floats, name: str = "") -> None:
    if spans.size:
        x = np.column_stack([spans, np.full(len(spans), np.nan)]).ravel()
        panel.band(x, x * 0 + panel.y.range[0], panel.y.range[1], tint(SINK, 0.13))
    if spans.size and name:
        seen = np.clip(spans, *panel.x.range)
        left, right = seen[np.diff(seen).round(2).argmax()]
        panel.name_span(name, left, right, SINK, up=0)


def _draw_growth(
    picture: Picture, focal: str, times: Floats, growth: Floats, better: Floats, frames: Floats
) -> None:
    low, high = min(growth.min(), -0.1), max(growth.max(), 0.1)
    if max(-low, high) > _STEEP:
        marks = [sign * 10.0**k for sign in (-1, 1) for k in range(8)] + [0.0]
        ticks = {"tickvals": np.arcsinh(marks), "ticktext": [rounded(mark) for mark in marks]}
        bottom, top = np.arcsinh([-steady(1, -low, log=True)[1], steady(1, 5 * high, log=True)[1]])
        axis, growth = Axis("Per-capita growth", (bottom, top), settings=ticks), np.arcsinh(growth)
    else:
        axis = Axis("Per-capita growth", steady(1.05 * low, 1.3 * high))
    end = frames[-1]
    panel = picture.panel(
        "growth", Axis("Time", (0, end)), axis, f"Where do the {focal} do better?"
    )
    _shade(panel, better)
    panel.hline(0)
    for y, name, color, dash in zip(
        growth.T, ("in source", "in sink"), (SOURCE, SINK), ("solid", "dash"), strict=True
    ):
        panel.line(times, y, color, dash=dash)
        panel.tag(float(np.interp(end, times, y)), name, color)
    panel.track(frames, np.interp(frames, times, growth[:, 0]), SOURCE)


def _draw_phase(
    picture: Picture, data: Data, times: Floats, densities: Floats, frames: Floats
) -> None:
    rest, orbit = data.arrays["rest"], data.arrays["densities"]
    everything = np.vstack([orbit, rest])
    across = _Decades("Prey in source", everything[:, 0])
    up = _Decades("Predators in source", everything[:, 2])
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
    panel.points(x0, y0, INK, hollow=not stable, size=8 if "second" in data.arrays else 10)
    panel.name_point(f"{'stable' if stable else 'unstable'}<br>equilibrium", x0, y0)
    panel.track(
        np.interp(frames, times, across.place(densities[:, 0])),
        np.interp(frames, times, up.place(densities[:, 2])),
    )
