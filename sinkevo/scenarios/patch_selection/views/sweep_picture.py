"""Patch use and mean densities along one parameter."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from sinkevo.numerics.arrays import Floats
from sinkevo.plots import Axis, Panel, Picture, Region, lifeless, steady
from sinkevo.plots.patches import Labels, stacked_heights
from sinkevo.plots.regions import draw_regions
from sinkevo.plots.theme import INK, MUTED, PREDATOR, PREY, ROSE, wash
from sinkevo.views.cells import Along
from sinkevo.views.sweep import Sweep

# By the species present: a sum of 1 for prey and 2 for predators, or a count of competitors.
_HUNT = {
    0: lifeless("nobody"),
    1: Region("prey only", wash(PREY, 0.5)),
    2: Region("predators only", wash(PREDATOR, 0.5), "/"),
    3: Region("prey and predators", wash(MUTED, 0.1)),
}
_RIVALRY = {
    0: lifeless("nobody"),
    1: Region("one species", wash(ROSE, 0.08)),
    2: Region("two species", wash(ROSE, 0.32)),
    3: Region("all three", wash(ROSE, 0.6)),
}
_ROWS = 120  # Few patches are drawn as about this many rows, to keep their borders sharp.


@dataclass(frozen=True, eq=False)
class Curves:
    """The solved points of a sweep. Rows follow `at`; columns are species."""

    at: Floats
    evolved: Floats  # Mean densities at the coESS...
    frozen: Floats  # ...and with the strategies of the first row.
    occupied: NDArray[np.bool_]  # (at, species, patch)
    f: Floats  # Shares in sink patches; one column if the species mirror each other.

    @classmethod
    def of(cls, line: Sweep, labels: Labels) -> "Curves":
        if not line.arrays:
            none = np.empty((0, len(labels.species)))
            return cls(np.empty(0), none, none, np.empty((*none.shape, labels.k), bool), none)
        solved = np.isfinite(line.arrays["evolved"][:, 0])
        evolved, frozen, occupied, f = (
            line.arrays[key][solved] for key in ("evolved", "frozen", "occupied", "f")
        )
        return cls(line.x[solved], evolved, frozen, occupied > 0, f)


def sweep_picture(
    labels: Labels,
    line: Sweep,
    along: Along,
    *,
    now: float | None,
    formulas: Floats,
    regions: Mapping[str, Region],
    share_title: str,
    featured: int | None,
) -> Picture:
    """Shares in the sink if there is a `share_title`, or else who lives where; then the means.

    Each row of `formulas` holds a value, the shares and the mean densities. The page also opens
    on the means of the `featured` species.
    """
    curves = Curves.of(line, labels)
    mirrored = bool(share_title) and not labels.predation
    names = ["each species"] if mirrored else [*map(labels.name, range(len(labels.species)))]
    means = [f"mean{i}" for i in range(len(names))]
    if featured is None:
        grid = " / ".join(f"use {mean}" for mean in means)
        picture = Picture(grid, widths=(3, 2), heights=stacked_heights([1.0] * len(means)))
    else:
        picture = Picture(
            " ".join(["use", *means]), widths=(3, 2, 2), main=["use", means[featured]]
        )
    if share_title:
        ticks = {"tickformat": ".0%", "tickvals": np.linspace(0, 1, 5)}
        up = Axis("Share of the population", (-0.03, 0.62 if mirrored else 1.28), settings=ticks)
        use = picture.panel("use", along.axis(), up, share_title)
        line.draw_stretches(use, regions)
        for i, (name, f) in enumerate(zip(names, curves.f.T, strict=False)):
            labels.curve(use, i, curves.at, f, name=name, width=2.8)
            _draw_formula(use, formulas[:, 0], formulas[:, 1 + i], labels.color(i), listed=i == 0)
            if np.isfinite(f).any() and not mirrored:
                use.tag(f[np.isfinite(f)][-1], name, labels.color(i))
    else:
        up = Axis("Patch", (0.5, labels.k + 0.5), settings={"showgrid": False})
        _draw_occupancy(picture.panel("use", along.axis(), up, "Who lives where"), labels, curves)

    for i, name in enumerate(names):
        color, evolved, frozen = labels.color(i), curves.evolved[:, i], curves.frozen[:, i]
        highest = evolved.max(initial=0)
        top = steady(0, max(highest, min(frozen.max(initial=0), 3 * highest)))[1]
        across = along.axis("" if featured is None and i < len(names) - 1 else None)
        up = Axis("Density", (-0.03 * top, 1.05 * top))
        panel = picture.panel(means[i], across, up, f"Mean density of {name}")
        panel.line(curves.at, frozen, MUTED, dash="dot", width=2, name="if nobody moved")
        panel.line(curves.at, evolved, color, width=2.8, name="evolved")
        _draw_formula(panel, formulas[:, 0], formulas[:, 1 + len(labels.species) + i], color)
        late = slice(curves.at.size // 2, None)
        panel.name_curve("evolved", curves.at[late], evolved[late], color)
        panel.name_curve(
            "if nobody moved",
            curves.at,
            frozen,
            MUTED,
            sides=["below right", "above right", "above left"],
        )

    if now is not None and along.low <= now <= along.high:
        for key, panel in picture.panels.items():
            panel.points(
                now, panel.y.range[0], INK, name="the slider's value", showlegend=key == "use",
                symbol="triangle-up", size=12, cliponaxis=False,
            )  # fmt: skip
    return picture


def _draw_formula(panel: Panel, x: Floats, y: Floats, color: str, *, listed: bool = False) -> None:
    if x.size:
        panel.points(
            x, y, color, hollow=True, size=6, name="the paper's formula", showlegend=listed
        )


def _draw_occupancy(panel: Panel, labels: Labels, curves: Curves) -> None:
    if curves.at.size < 2:
        return
    weights, kinds = ([1, 2], _HUNT) if labels.predation else ([1] * len(labels.species), _RIVALRY)
    codes = np.einsum("i,til->lt", weights, curves.occupied).repeat(_ROWS // labels.k or 1, axis=0)
    draw_regions(panel, curves.at, np.linspace(*panel.y.range, len(codes)), codes, kinds)
