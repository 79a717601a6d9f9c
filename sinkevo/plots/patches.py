"""Species in a row of patches: the landscape, and bars of who lives where.

Tables are [species][patch].
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sinkevo.plots.panel import Axis, Panel, literal, steady
from sinkevo.plots.picture import Picture
from sinkevo.plots.theme import (
    DASHES,
    GOLD,
    INK,
    MUTED,
    PAPER,
    PREDATOR,
    PREY,
    ROSE,
    SINK,
    SOURCE,
    SYMBOLS,
    tint,
    wash,
)

Floats = NDArray[np.float64]

_RIVALS = (GOLD, ROSE, PREY, MUTED, PREDATOR, SOURCE)
_FEW = 24  # Species times patches, up to which each species has its own slot in a patch.
_NAMED = 8  # Patches, up to which their names fit on the axis.
_STRIP = (-0.2, -0.07)  # Below the bars, as fractions of their axis.
_CLASS_STYLES: dict[str, dict[str, Any]] = {
    "source": {"color": wash(SOURCE, 0.7)},
    "balanced": {"color": wash(MUTED, 0.35)},
    "stochastic sink": {
        "color": wash(SINK, 0.3),
        "pattern": {
            "shape": "/",
            "size": 5,
            "solidity": 0.35,
            "fgcolor": SINK,
            "bgcolor": wash(SINK, 0.3),
        },
    },
    "deterministic sink": {"color": wash(SINK, 1.25)},
}


def shortened(name: str, letters: int) -> str:
    """A user's name, cut to fit and made safe for Plotly."""
    return literal(name if len(name) <= letters else name[: letters - 1] + "…")


@dataclass(frozen=True)
class Cast:
    """The species and patches of a picture. Names are plain text."""

    species: Sequence[str]
    k: int
    patches: Sequence[str] = ()  # Without names, the patches are numbered.
    predation: bool = False

    @property
    def places(self) -> Floats:
        return np.arange(1.0, self.k + 1)

    @property
    def roomy(self) -> bool:
        return self.k * len(self.species) <= _FEW

    def name(self, i: int, letters: int = 12) -> str:
        return shortened(self.species[i], letters)

    def color(self, i: int) -> str:
        return (PREY, PREDATOR)[i] if self.predation else _RIVALS[i]

    def slot(self, i: int) -> tuple[Floats, float]:
        """Where species i stands in each patch, and how wide."""
        n = len(self.species)
        if not self.roomy:
            return self.places, 0.86
        return self.places + 0.72 * ((i + 0.5) / n - 0.5), 0.66 / n

    def axis(self, *, titled: bool = True) -> Axis:
        ticks: dict[str, Any] = {"showgrid": False}
        title = "Patch"
        if self.patches and self.k <= _NAMED:
            names = [shortened(name, max(5, 40 // self.k)) for name in self.patches]
            ticks |= {"tickvals": self.places, "ticktext": names}
        elif self.k <= 10:
            ticks |= {"tickvals": self.places}
        if self.patches and self.k > _NAMED:
            title = "Patch, in the order of the rows"
        return Axis(title * titled, (0.4, self.k + 0.6), settings=ticks)

    def hover(self, chosen: Any = slice(None), value: str = "%{y:.3~g}") -> dict[str, Any]:
        """Settings that name the patch under the pointer, for a trace over the `chosen` ones."""
        numbers = np.arange(self.k)[chosen]
        names = [
            shortened(self.patches[l], 40) if self.patches else f"Patch {l + 1}" for l in numbers
        ]
        return {"hovertext": names, "hovertemplate": f"%{{hovertext}}: {value}"}

    def curve(self, panel: Panel, i: int, x: ArrayLike, y: ArrayLike, **trace: Any) -> None:
        """Species i as a line, in its own colour and dash."""
        style: dict[str, Any] = {"name": self.name(i), "dash": DASHES[i]}
        panel.line(x, y, self.color(i), **style | trace)

    def profile(self, panel: Panel, i: int, values: Floats, **trace: Any) -> None:
        """Species i across the patches: marks where there is room, or else a line."""
        if self.roomy:
            style = {"symbol": SYMBOLS[i], "size": 11 if self.k <= 4 else 8, "name": self.name(i)}
            panel.points(self.slot(i)[0], values, self.color(i), **style | self.hover() | trace)
        else:
            self.curve(panel, i, self.places, values, width=2, **self.hover() | trace)


def bars(panel: Panel, x: ArrayLike, y: ArrayLike, width: float, **trace: Any) -> None:
    """For a picture whose `barmode` is "overlay"."""
    panel.add(**{"type": "bar", "x": np.asarray(x), "y": np.asarray(y), "width": width} | trace)


def share_axis(title: str, shares: Floats, *, strip: bool = False) -> Axis:
    """From 0 to a round share, with room below for the strip of `draw_use` if asked."""
    top = 1.0 if shares.shape[1] <= 3 else min(steady(0, shares.max())[1], 1.0)
    ticks = {"tickformat": ".2~%", "tickvals": [0, top / 2, top][:: 1 if len(shares) <= 3 else 2]}
    return Axis(title, (top * (_STRIP[0] - 0.02) * strip, top * 1.03), settings=ticks)


def stacked_heights(rows: Sequence[float]) -> list[float]:
    """Heights for panels that share the axis of the last one, which needs room for its labels."""
    return [*rows[:-1], rows[-1] + 0.1 * sum(rows)]


def coess_picture(
    cast: Cast,
    *,
    b: Floats,
    variance: Floats,
    strategy: Floats,
    density: Floats,
    local_growth: Floats,
    patch_class: Sequence[Sequence[str]],
    intrinsic_class: Sequence[Sequence[str]],
) -> Picture:
    """On the left the landscape over each species' patch use; on the right, what comes of it."""
    n = len(cast.species)
    left = ["landscape", *(f"use{i}" for i in range(n))]
    grid = " / ".join(
        f"{name} {'density' if row <= n // 2 else 'growth'}" for row, name in enumerate(left)
    )
    heights = stacked_heights([1.1 if n <= 3 else 1.9, 1.2, *[1.0] * (n - 1)])
    picture = Picture(grid, widths=(3, 2), heights=heights, barmode="overlay")

    span = steady(min(b.min(), 0), max(b.max(), variance.max() / 2, 0))
    title = f"Growth ({'marks' if cast.roomy else 'lines'}) and half the variance (shaded)"
    land = picture.panel("landscape", cast.axis(titled=False), _rate_axis(span), title)
    draw_landscape(land, cast, b, variance)

    listed: set[str] = set()
    for i in range(n):
        title = "Patch use at the coESS" if i == 0 else ""
        up = share_axis("Share" if n <= 4 else "", strategy, strip=True)
        panel = picture.panel(f"use{i}", cast.axis(titled=i == n - 1), up, title)
        _draw_use(panel, cast, i, strategy[i], patch_class[i], intrinsic_class[i], listed)

    tallest = density.max() if cast.roomy else density.sum(axis=0).max()
    up = Axis("Density", steady(0, tallest))
    _draw_density(
        picture.panel("density", cast.axis(titled=False), up, "Mean density"), cast, density
    )

    up = _rate_axis(steady(min(local_growth.min(), -1e-3), 0))
    panel = picture.panel("growth", cast.axis(), up, "Long-term growth if kept in one patch")
    panel.hline(0, INK, dash="solid", width=1)
    for i in range(n):
        cast.profile(panel, i, local_growth[i])
    return picture


def draw_landscape(panel: Panel, cast: Cast, b: Floats, variance: Floats) -> None:
    """An empty patch is a source where the growth rate stands above the shading."""
    alike = bool((variance == variance[0]).all())
    for i, cost in enumerate(variance / 2):
        shade = tint(MUTED if alike else cast.color(i), 0.2)
        if cast.roomy:
            x, width = cast.slot(i)
            name = f"{cast.name(i)}, half the variance"
            bars(panel, x, cost, width, marker={"color": shade}, name=name, **cast.hover())
        elif i == 0 or not alike:
            panel.band(cast.places, 0, cost, shade)
    panel.hline(0, MUTED, dash="solid", width=1)
    for i, growth in enumerate(b):
        cast.profile(panel, i, growth, showlegend=True, legendrank=i)


def _rate_axis(span: tuple[float, float]) -> Axis:
    margin = 0.07 * (span[1] - span[0])
    return Axis("Rate", (span[0] - margin, span[1] + margin))


def _draw_use(
    panel: Panel, cast: Cast, i: int, shares: Floats, now: Sequence[str], empty: Sequence[str],
    listed: set[str],
) -> None:  # fmt: skip
    """Bars by each patch's class at the coESS, over a strip of its class when empty."""
    low, high = (panel.y.range[1] * edge for edge in _STRIP)
    width = 0.72 if cast.roomy else 0.86
    for rank, (kind, marker) in enumerate(_CLASS_STYLES.items(), start=10):
        used = np.flatnonzero((np.array(now) == kind) & (shares > 0))
        below = np.flatnonzero(np.array(empty) == kind)
        if not used.size + below.size:
            continue
        readings = [f"{share:.1%}" for share in shares[used]] + ["when empty"] * below.size
        bars(
            panel,
            np.r_[used, below] + 1,
            np.r_[shares[used], np.full(below.size, high - low)],
            width,
            base=np.r_[np.zeros(used.size), np.full(below.size, low)],
            marker=marker | {"line": {"width": 0}},
            name=kind,
            showlegend=kind not in listed,
            legendrank=rank,
            customdata=readings,
            **cast.hover(np.r_[used, below], "%{customdata}"),
        )
        listed.add(kind)
    panel.tag(panel.y.range[1] * 0.55, f"<b>{cast.name(i)}</b>", cast.color(i))
    if len(cast.species) <= 3 or i == len(cast.species) - 1:
        panel.tag((low + high) / 2, "when empty", MUTED)
    if not shares.any():
        panel.note("cannot persist", color=MUTED, up=0.6, backed=True)


def _draw_density(panel: Panel, cast: Cast, density: Floats) -> None:
    """Side by side where there is room, or else stacked; neighbours differ in lightness too."""
    base = np.zeros(cast.k)
    for i, heights in enumerate(density):
        used = np.flatnonzero(heights)
        if not used.size:
            continue
        x, width = cast.slot(i)
        fill = wash(cast.color(i), 0.55 if i % 2 else 1)
        rim = {"color": cast.color(i) if cast.roomy else PAPER, "width": 1.2 * cast.roomy}
        bars(
            panel, x[used], heights[used], width, base=base[used], name=cast.name(i),
            marker={"color": fill, "line": rim}, customdata=heights[used],
            **cast.hover(used, "%{customdata:.4~g}"),
        )  # fmt: skip
        base = base + heights * (not cast.roomy)
    if not density.any():
        panel.note("no species persists", color=MUTED)
