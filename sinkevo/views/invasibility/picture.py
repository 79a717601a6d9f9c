"""The picture: the plot, and for Detail one resident's fitness curve and one mutant's fate."""

import math
from collections.abc import Callable, Mapping, Sequence

import numpy as np

from sinkevo._numerals import chance, rounded
from sinkevo.declaration import Change, Click, Data
from sinkevo.numerics.arrays import Floats
from sinkevo.plots import Axis, Panel, Picture, pip, steady
from sinkevo.plots.axes import percent_axis
from sinkevo.plots.fitness_curve import draw_fitness_curve
from sinkevo.plots.pip import Grid, Trait
from sinkevo.plots.theme import MUTANT, MUTED, tint
from sinkevo.views.invasibility.columns import grid_of
from sinkevo.views.invasibility.play import FRAMES, play
from sinkevo.views.invasibility.words import fate, singular_of

HINT = "Click the plot to try another pair."

Pair = tuple[float, float]  # Resident and mutant.


def draw(
    trait: Trait,
    data: Data,
    pair: Pair,
    *,
    mutual: bool = False,
    bars: Mapping[str, Sequence[Pair]] | None = None,
    contest: Callable[[], tuple[Floats, Floats]] | None = None,
) -> Picture:
    """For the Data of `compute`, or Data with the same entries.

    `contest` gives times and the chosen mutant's share, for a third panel, if that is shown.
    """
    picture = Picture(f"pip curve / pip {'contest' if contest else 'curve'}", widths=(3, 2))
    grid, singular, growth = grid_of(data), singular_of(data), data.summary["invasion_exponent"]
    error = data.facts.get("error") or 0.0
    panel = draw_plot(
        picture, trait, grid, singular, pair, growth, error=error, mutual=mutual, bars=bars
    )
    if "singular" in data.summary:
        play(panel, grid, pair[0], singular)
    curve = data.arrays["curve_mutants"], data.arrays["curve"]
    picture.in_detail(draw_curve, picture, trait, *curve, pair)
    if contest:
        picture.in_detail(lambda: draw_contest(picture, *contest()))
    return picture


def empty_plot(picture: Picture, trait: Trait, *, zoom: bool = False) -> Panel:
    """The panel "pip", with its axes alone."""
    x = Axis(f"{trait.name} of the {trait.residents}", trait.span, trait.log)
    y = Axis(f"{trait.name} of a rare mutant", trait.mutant_span or trait.span, trait.log)
    return picture.panel("pip", x, y, "Can a rare mutant spread?", zoom=zoom)


def draw_plot(
    picture: Picture,
    trait: Trait,
    grid: Grid,
    singular: Mapping[float, str],
    pair: Pair | None = None,
    growth: float | None = None,
    *,
    mutual: bool = False,
    bars: Mapping[str, Sequence[Pair]] | None = None,
    zoom: bool = False,
    error: float = 0.0,
) -> Panel:
    """The panel "pip". `growth` is the fitness of the chosen `pair`; see `plots.pip.draw_pip`."""
    panel = empty_plot(picture, trait, zoom=zoom)
    chosen = (*pair, f"this mutant {fate(growth, error)}") if pair else None
    pip.draw_pip(panel, trait, grid, singular, chosen=chosen, mutual=mutual, bars=bars or {})
    return panel


def draw_curve(
    picture: Picture, trait: Trait, mutants: Floats, fitness: Floats, pair: Pair
) -> None:
    """The panel "curve": the chosen resident's column, seen from the side."""
    resident, mutant = pair
    known = np.where(np.isfinite(fitness), fitness, 0)
    own, growth = np.interp(pair, mutants, known)
    # A small gain must stay visible beside a large loss, so the loss may run off the bottom.
    gain, loss = max(known.max(), 0.0), max(-known.min(), 0.0)
    clear = gain > 0.01 * loss
    depth = max(min(loss, 4 * gain) if clear else loss, -1.15 * growth, 0.4 * gain) or 1.0
    panel = picture.panel(
        "curve",
        Axis(f"{trait.name} of a rare mutant", (mutants[0], mutants[-1]), trait.log),
        Axis("Its growth rate", steady(-depth, max(1.25 * gain, 0.4 * depth))),
        f"Every mutant, among residents at {rounded(resident)}",
    )
    if not np.isfinite(fitness).any():
        panel.note("No resident to invade", color=MUTED)
        return
    lives = own > -1e-6 * depth  # A resident that cannot invade itself has died out.
    draw_fitness_curve(panel, mutants, fitness, resident if lives else math.nan)
    pip.mark_mutant(panel, mutant, growth)


def draw_contest(picture: Picture, times: Floats, share: Floats) -> None:
    """The panel "contest": the mutant's share of the population; NaN if there is no resident."""
    panel = picture.panel(
        "contest",
        Axis("Time since it appeared", (0, 1.04 * times[-1])),
        percent_axis("Its share of all", (-0.02, 1.02), tickvals=[0, 0.5, 1]),
        "The fate of the chosen mutant",
    )
    if np.isnan(share).any():
        panel.note("No resident to invade", color=MUTED)
        return
    panel.band(times, 0, share, tint(MUTANT, 0.14))
    panel.line(times, share, MUTANT, name="mutant's share")
    last = share[-1]
    end = chance(float(np.clip(last, 1e-9, 1 - 1e-9)))  # Neither is ever quite gone.
    panel.name_point(f"reaches <b>{end}</b>", times[-1], last, MUTANT)
    frames = np.linspace(0, times[-1], FRAMES)
    panel.track(frames, np.interp(frames, times, share), MUTANT)


def choose(click: Click, span: Pair, resident: str = "resident", mutant: str = "mutant") -> Change:
    """Set the parameters of these names to the clicked traits, rounded and inside `span`."""
    digits = 3 - math.ceil(math.log10(span[1] - span[0]))
    x, y = (min(max(round(at, digits) + 0.0, span[0]), span[1]) for at in (click.x, click.y))
    if click.panel == "pip":
        return Change({resident: x, mutant: y})
    return Change({mutant: x}) if click.panel == "curve" else Change(hint=HINT)
