"""The coESS as bars, beside the landscape that gives rise to it. Tables are [species][patch]."""

from dataclasses import replace

import numpy as np

from sinkevo.declaration import Data
from sinkevo.models.patch_selection.coess import BALANCED
from sinkevo.models.species import Species
from sinkevo.numerics.arrays import Floats
from sinkevo.plots import Axis, Panel, Picture, steady
from sinkevo.plots.patch_bars import NOISY_SINK, PLAIN_SINK, PLAIN_SOURCE, Ground, Rows, draw_shares
from sinkevo.plots.patches import Labels, bars, stacked_heights
from sinkevo.plots.theme import INK, MUTED, PAPER, SOURCE, tint, wash
from sinkevo.scenarios.patch_selection.views.model import labels_of

_EVEN = Ground(MUTED, ("births just make up for deaths", "breaks even", "even"), 0.8)
_CANCELLED = replace(
    NOISY_SINK, words=("good on average, but bad years cancel the gain", "bad years cancel", "even")
)
_CROWDED = replace(
    NOISY_SINK,
    words=("each a sink, as long as the residents crowd it", "sink while crowded", "sink"),
)
_HOME = replace(
    PLAIN_SOURCE, words=("a source where no rival grows faster", "its own source", "source")
)
_AWAY = Ground(MUTED, ("a source, but a rival grows faster", "a rival's source", "rival's"), 0.25)
# To a predator every empty patch is a sink, so its patches are judged with the prey in them.
_FED = replace(PLAIN_SOURCE, words=("enough prey to live on", "enough prey", "fed"))
_RISKY = replace(
    NOISY_SINK, words=("enough prey, but too many bad years", "fed, but risky", "risky")
)
_UNFED = replace(PLAIN_SINK, words=("too few prey to live on", "too few prey", "unfed"))
_SHUNNED = replace(
    NOISY_SINK, words=("no hungrier, but too many bad years", "too many bad years", "risky")
)
_NEARLY_FED = Ground(SOURCE, ("about enough prey to live on", "about enough prey", "≈ fed"), 0.35)
_INSURANCE = replace(
    PLAIN_SINK, words=("hungry, but sheltered from bad years", "hungry, but safer", "safer")
)
_SLIGHT = 0.1  # Of a predator's death rate: with no greater loss, it about breaks even.


def coess_picture(data: Data, *, crowded: bool) -> Picture:
    """With `crowded`, the ground tells which sources the residents have turned into sinks."""
    labels, summary = labels_of(data), data.summary
    shares = np.array(summary["strategy"])
    picture = Picture(
        "use landscape / use growth / use density",
        widths=(3, 2),
        heights=stacked_heights([1, 1, 1]),
        hoverdistance=60,
    )
    rows = Rows.holding(labels, shares, grounded=True)
    panel = picture.panel("use", labels.axis(), rows.axis(), "Where evolution puts each species")
    notes = [[f"{kind} once settled" for kind in row] for row in summary["patch_class"]]
    draw_shares(panel, rows, shares, _ground(data, crowded), notes)
    picture.in_detail(_draw_causes, picture, data)
    return picture


def _draw_causes(picture: Picture, data: Data) -> None:
    labels, local_growth = labels_of(data), np.array(data.summary["local_growth"])
    b, variance, density = (data.arrays[key] for key in ("b", "variance", "density"))
    up = _rate_axis(b.min(), max(b.max(), variance.max() / 2))
    title = "Growth when empty"
    panel = picture.panel("landscape", labels.axis(titled=False), up, title)
    _draw_landscape(panel, labels, b, variance)

    up = _rate_axis(min(local_growth.min(), -1e-3), 0)
    title = "Growth if kept to one patch"
    panel = picture.panel("growth", labels.axis(titled=False), up, title)
    panel.hline(0, INK, dash="solid", width=1)
    for i, growth in enumerate(local_growth):
        labels.profile(panel, i, growth)

    tallest = density.max() if labels.roomy else density.sum(axis=0).max()
    up = Axis("Density", steady(0, 1.03 * tallest))
    title = "Mean density" + ", stacked" * (not labels.roomy and len(density) > 1)
    _draw_density(picture.panel("density", labels.axis(), up, title), labels, density)


def _ground(data: Data, crowded: bool) -> list[list[Ground]]:
    """What each patch is like for each species when empty, by the cause of any loss."""
    labels, b, variance = labels_of(data), data.arrays["b"], data.arrays["variance"]
    empty, settled = data.summary["intrinsic_class"], data.summary["patch_class"]
    rivals = len(b) > 1 and not labels.predation
    fastest = b >= b.max(axis=0)
    mu, unused = data.summary["local_growth"] + variance / 2, np.equal(data.summary["strategy"], 0)
    # A patch that feeds a species as well as one that it uses is left for its variance alone.
    leanest = np.where(unused, np.inf, mu).min(axis=1)
    slight = (unused | (mu > _SLIGHT * b)).all(axis=1)

    def kind(i: int, l: int) -> Ground:
        if labels.predation and i == Species.PREDATOR:
            if settled[i][l] == "deterministic sink":
                if unused[i, l]:
                    return _SHUNNED if mu[i, l] > leanest[i] + BALANCED else _UNFED
                return _NEARLY_FED if slight[i] else _INSURANCE
            return _RISKY if settled[i][l] == "stochastic sink" else _FED
        if empty[i][l] == "balanced":
            return _CANCELLED if variance[i, l] else _EVEN
        if empty[i][l] != "source":
            return NOISY_SINK if empty[i][l] == "stochastic sink" else PLAIN_SINK
        if crowded and "sink" in settled[i][l]:
            return _CROWDED
        return PLAIN_SOURCE if not rivals else _HOME if fastest[i, l] else _AWAY

    return [[kind(i, l) for l in range(labels.k)] for i in range(len(b))]


def _rate_axis(least: float, most: float) -> Axis:
    """Each end is rounded by itself, so that a small loss does not take up half the panel."""
    low = -steady(0, -least)[1] if least < 0 else 0.0
    high = steady(0, most)[1] if most > 0 or not low else 0.0
    margin = 0.08 * (high - low)
    return Axis("Rate", (low - margin, high + margin), settings={"nticks": 5})


def _draw_landscape(panel: Panel, labels: Labels, b: Floats, variance: Floats) -> None:
    """An empty patch is a source where the growth rate stands above the shading."""
    if (variance == variance[0]).all():
        width = labels.bar_width if labels.roomy else 1.0
        bars(panel, labels.places, variance[0] / 2, width, tint(MUTED, 0.2))
    else:
        for i, cost in enumerate(variance / 2):
            x, width = labels.slot(i)
            bars(panel, x, cost, width, tint(labels.color(i), 0.2))
    panel.hline(0, MUTED, dash="solid", width=1)
    hover = labels.hover("growth %{y:.3~g}, variance %{customdata:.3~g}")
    for i, growth in enumerate(b):
        labels.profile(panel, i, growth, showlegend=True, customdata=variance[i], **hover)


def _draw_density(panel: Panel, labels: Labels, density: Floats) -> None:
    """Side by side under each species' mark where there is room, or else stacked and named.

    Layers are dark and pale in turn, and every other pair is hatched, to part them in greyscale.
    """
    present = np.flatnonzero(density.any(axis=1)).tolist()
    tops = density if labels.roomy else density.cumsum(axis=0)
    for layer, i in reversed(list(enumerate(present))):  # A stack is painted from its top down.
        x, width = labels.slot(i)
        fill = wash(labels.color(i), 0.4 if labels.roomy or layer % 2 else 1.1)
        pattern = {
            "shape": ("", "/", ".")[layer // 2],
            "size": 5,
            "bgcolor": fill,
            "fgcolor": PAPER,
        }
        bars(panel, x, tops[i] * (density[i] > 0), width, fill, fillpattern=pattern)
    hover = labels.hover("%{customdata:.4~g}")
    for i in present:
        at = np.where(density[i] > 0, tops[i], np.nan)
        style = {"cliponaxis": False} if labels.roomy else {"mode": "none"}
        labels.profile(panel, i, at, customdata=density[i], **hover | style)
        if not labels.roomy:
            middle = np.average(tops[i] - density[i] / 2, weights=density[i])
            panel.tag(float(middle), labels.name(i), labels.color(i))
    if not present:
        panel.note("no species persists", color=MUTED)
