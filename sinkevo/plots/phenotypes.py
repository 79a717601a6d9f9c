"""Distributions of a trait: as a heatmap, and one at a time."""

import numpy as np
from numpy.typing import ArrayLike

from sinkevo._numerals import rounded
from sinkevo.numerics.arrays import Floats
from sinkevo.plots.panel import Axis, Panel, Settings, steady
from sinkevo.plots.picture import Picture
from sinkevo.plots.theme import INK, INVADES, INVADES_AREA, MUTED, PAPER, tint, wash

FAINTEST = 1e-3  # Colours and heights are logarithmic from here to 1, to show a rare morph.
_TICKS = {1e-3: "0.1%", 1e-2: "1%", 1e-1: "10%", 1: "100%"}
_MARGIN = 0.035  # Of an axis. The end of the trait's range fills it, or it would be a hairline.
_HEADROOM = 0.1  # Of the traits in use, for the name of the highest branch.
_NARROWEST = 0.2  # Of the trait's range: an axis that showed less would magnify a mere wobble.
_GAINS = (-0.1, -0.01, 0, 0.01, 0.1)  # The ticks of fitness.
_LINEAR_FITNESS = 0.008  # Fitness is drawn to scale below about this, and compressed beyond.


def trait_axis(title: str, top: float) -> Axis:
    """For a trait that starts at 0."""
    return Axis(title, (-_MARGIN * top, top))


def fitted_axis(title: str, traits: Floats, frequencies: Floats) -> Axis:
    """The traits that are ever seen in `frequencies[column, trait]`, between round ends."""
    first, last = float(traits[0]), float(traits[-1])
    seen = traits[(frequencies > 2 * FAINTEST).any(axis=0)]
    low, high = (float(seen[0]), float(seen[-1])) if seen.size else (first, last)
    spare = max(_NARROWEST * (last - first) - (high - low), 0) / 2
    low = max(min(low - spare, last - _NARROWEST * (last - first)), first)
    high = max(high + max(spare, _HEADROOM * (high - low)), low + _NARROWEST * (last - first))
    low, high = steady(low, min(high, last) - 1e-9 * (last - first))
    margin = _MARGIN * (min(high, last) - max(low, first))
    near = margin / 1000
    return Axis(
        title,
        (
            low if low > first + near else first - margin,
            high if high < last - near else last + margin,
        ),
    )


def time_axis(title: str, t_end: float) -> Axis:
    return Axis(title, (0, t_end), settings={"showgrid": False})


def draw_heatmap(panel: Panel, x: Floats, traits: Floats, frequencies: Floats, color: str) -> None:
    """`frequencies[column, trait]` on evenly spaced `x` and `traits`, with a colour bar."""
    bar = {
        "tickvals": np.log10(list(_TICKS)),
        "ticktext": list(_TICKS.values()),
        "title": {"text": "How common", "side": "right", "font": {"size": 12}},
    }
    panel.spare_key = panel.shaded = True
    panel.add(
        **_heatmap(panel, traits, frequencies), x0=x[0], dx=x[1] - x[0], zsmooth="fast",
        colorscale=[[0, tint(color, 0)], [0.62, color], [1, wash(color, 1.7)]], colorbar=bar,
    )  # fmt: skip


def draw_columns(panel: Panel, x: Floats, traits: Floats, frequencies: Floats, color: str) -> None:
    """The same, pale and at any ascending `x`, to lie behind a curve. NaN columns stay blank."""
    colors = [[0, tint(color, 0)], [1, tint(color, 0.55)]]
    panel.add(**_heatmap(panel, traits, frequencies), x=x, colorscale=colors, showscale=False)


def _heatmap(panel: Panel, traits: Floats, frequencies: Floats) -> Settings:
    """The rows in view. Those at the ends of the trait's range are repeated into the margin."""
    spacing = traits[1] - traits[0]
    margin = _MARGIN * np.ptp(panel.y.range)
    ends = np.clip(panel.y.range, traits[0] - margin, traits[-1] + margin)
    low, high = (ends - traits[0]) / spacing
    rows = np.arange(int(np.floor(low)), int(np.ceil(high)) + 1)
    shown = frequencies.T[np.clip(rows, 0, traits.size - 1)]
    return {
        "type": "heatmap",
        "y0": traits[0] + rows[0] * spacing,
        "dy": spacing,
        "z": np.log10(np.clip(shown, FAINTEST, 1)),
        "zmin": np.log10(FAINTEST),
        "zmax": 0,
        "hoverinfo": "skip",
    }


class Moment:
    """The panels "spread" and "fitness": who is there at one time, and which traits are gaining."""

    def __init__(self, picture: Picture, trait: Axis, titles: tuple[str, str]) -> None:
        ticks = {"tickvals": list(_TICKS), "ticktext": list(_TICKS.values())}
        frequency = Axis("Frequency", (FAINTEST, 3), log=True, settings=ticks)
        self.spread = picture.panel("spread", trait.untitled, frequency, titles[0])
        heights = {"tickvals": _compressed(_GAINS), "ticktext": [*map(rounded, _GAINS)]}
        reach = float(_compressed(0.4))
        gain = Axis("Fitness", (-reach, reach), settings=heights)
        self.fitness = picture.panel("fitness", trait, gain, titles[1])
        self.fitness.band(trait.range, 0, reach, tint(INVADES_AREA, 0.5))
        self.fitness.hline(0, INK, dash="solid", width=0.8)
        self.fitness.note("gaining", 1, 1, color=INVADES)
        self.fitness.note("losing", 0, 0, color=MUTED)

    def draw_spread(self, traits: Floats, frequencies: Floats, color: str, dash: str) -> None:
        """The class at 0 is widened into the margin, as in the heatmap."""
        x = np.r_[self.spread.x.range[0] * np.array([0.8, 0.8]), traits]
        y = np.maximum(np.r_[0, frequencies[0], frequencies], FAINTEST / 10)
        self.spread.band(x, FAINTEST / 10, y, tint(color, 0.22))
        self.spread.line(x, y, color, dash=dash, width=2)

    def draw_fitness(self, traits: Floats, fitness: Floats, color: str, dash: str) -> None:
        self.fitness.line(traits, _compressed(fitness), color, dash=dash)


def _compressed(fitness: ArrayLike) -> Floats:
    """Heights that show strong and faint selection without rescaling."""
    return np.arcsinh(np.asarray(fitness) / _LINEAR_FITNESS)


def draw_cursor(panel: Panel, x: float) -> None:
    """A vertical line that shows on light and dark colours alike."""
    panel.vline(x, tint(PAPER, 0.8), dash="solid", width=4)
    panel.vline(x, INK, dash="solid", width=1.4)
