"""Courses against time: on the panel "both", or on "prey" and "predators", and on "share"."""

from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import ArrayLike

from sinkevo.declaration import Data
from sinkevo.numerics.arrays import Floats
from sinkevo.plots import Axis, Panel, Picture
from sinkevo.plots.axes import densities, frame, percent_axis, run_axis
from sinkevo.plots.spans import shade_spans
from sinkevo.plots.theme import INK, MUTED, SINK, tint
from sinkevo.scenarios.refuge.courses.rows import ALPHA, LOG_N, LOG_P, SPECIES, TIME, numbered
from sinkevo.views.portrait import KEPT_COLORS, number_starts

_MOST_SPELLS = 40


def over_time(
    every: Sequence[Floats], t_end: float, *, log: bool, share: bool, wanted: ArrayLike = ()
) -> Picture:
    """Empty panels that hold these courses, and what is sensible of the `wanted` log densities."""
    rows, shown = np.concatenate(every), {"both": ("Animals", [LOG_N, LOG_P])}
    if len(every) > 1:
        shown = {"prey": ("Prey", [LOG_N]), "predators": ("Predators", [LOG_P])}
    axes = {
        name: frame(title, rows[:, at], wanted, log=log, reach=0.2)
        for name, (title, at) in shown.items()
    }
    names = [*axes, *["share"] * share]
    heights = [2.2 if name == "both" else 1 for name in names]
    picture = Picture(" / ".join(names), heights=heights, main=[*axes])
    stack(picture, run_axis(rows[:, TIME].max(), t_end), axes, share=share)
    return picture


def stack(picture: Picture, time: Axis, axes: Mapping[str, Axis], *, share: bool) -> None:
    """Panels that share the time axis: those in `axes`, then "share" if it is wanted."""
    panels = dict(axes)
    if share:
        panels["share"] = percent_axis("In the sink", (0, 1.04), tickvals=[0, 0.5, 1])
    for name, axis in panels.items():
        last = name == list(panels)[-1]
        mark_one_animal(picture.panel(name, time if last else time.untitled, axis))


def draw_course(picture: Picture, course: Floats, *, spells: bool = True) -> None:
    """Both species, on the panels named after them or together on "both", and the share."""
    t = course[:, TIME]
    width = 2.2 if np.count_nonzero(np.diff(np.diff(course[:, LOG_N]) > 0)) < 40 else 1.2
    if spells:
        for name in {"prey", "predators", "both"} & picture.panels.keys():
            _shade_spells(picture.panels[name], course, named=name == "both")
    for column, name, color in SPECIES:
        panel = picture.panels.get(name) or picture.panels["both"]
        values = densities(course[:, column])
        thin = name == "predators" and name not in picture.panels
        panel.line(t, values, color, name=name, width=width * (0.65 if thin else 1))
        if name not in picture.panels and panel.x.fraction(t[-1]) > 0.97:
            panel.tag(values[-1], name, color)
        elif name not in picture.panels:
            panel.name_point(name, t[values.argmax()], values.max(), color)
    if share := picture.panels.get("share"):
        share.line(
            t, 1 - course[:, ALPHA], SINK, name="share in the sink", width=0.75 * width,
            fill="tozeroy", fillcolor=tint(SINK, 0.22),
        )  # fmt: skip


def mark_one_animal(panel: Panel) -> None:
    """The equations let a fraction of an animal breed; show where that begins."""
    if panel.y.log and 0.08 < panel.y.fraction(1) < 1:
        panel.hline(1, dash="dash")
        right_first = panel.x.range[::-1]
        panel.name_curve("↓ less than one animal", right_first, (1, 1), MUTED, sides=["below left"])


def mark_end(picture: Picture, course: Floats, culprit: str, fate: str) -> None:
    """A cross on the `culprit`'s curve, if the run stopped early and so has a `fate`."""
    if not fate:
        return
    panel = picture.panels.get(culprit) or picture.panels["both"]
    t, size = course[-1, TIME], densities(course[-1, LOG_N if culprit == "prey" else LOG_P])
    y = float(np.clip(size, *panel.y.range))
    panel.mark(f"<b>{fate}</b>", t, y, symbol="x", size=12)


def draw_runs(picture: Picture, data: Data, culprit: str, fate: str) -> None:
    """The main course with its end, and the kept ones, as they were `packed`."""
    course, *kept = numbered(data)
    draw_course(picture, course, spells=not kept)
    _draw_kept(picture, kept)
    mark_end(picture, course, culprit, fate)


def _draw_kept(picture: Picture, kept: Sequence[Floats]) -> None:
    """The kept paths, all but the newest of them faintly."""
    for number, (course, color) in enumerate(zip(kept, KEPT_COLORS, strict=False), start=1):
        shade, width = (color, 1.7) if course is kept[-1] else (tint(color, 0.4), 1.1)
        for name, values in _by_panel(course).items():
            if panel := picture.panels.get(name):
                panel.line(course[:, TIME], values, shade, name=f"path {number}", width=width)
    if kept:
        for column, name, _ in SPECIES:
            panel = picture.panels[name]
            firsts = densities([course[0, column] for course in kept])
            number_starts(panel, np.zeros(len(kept)), firsts, size=14)


def add_tracks(picture: Picture, data: Data) -> None:
    """One point per panel that Play moves along the newest course, all in step."""
    frames, color = data.arrays["frames"], (INK, *KEPT_COLORS)[len(numbered(data)) - 1]
    t, values = frames[:, TIME], _by_panel(frames)
    for name, panel in picture.panels.items():
        if name == "portrait":
            panel.track(values["prey"], values["predators"], color)
        elif name == "both":
            for _, species, own_color in SPECIES:
                panel.track(t, values[species], own_color)
        else:
            panel.track(t, values[name], color)


def _by_panel(course: Floats) -> dict[str, Floats]:
    both = {name: densities(course[:, column]) for column, name, _ in SPECIES}
    return both | {"share": 1 - course[:, ALPHA]}


def _shade_spells(panel: Panel, course: Floats, *, named: bool) -> None:
    """Tint the times at which anyone is in the sink."""
    edges = np.flatnonzero(np.diff(course[:, ALPHA] < 1, prepend=False, append=False))
    if 0 < edges.size <= 2 * _MOST_SPELLS:
        spells = course[np.minimum(edges, len(course) - 1), TIME].reshape(-1, 2)
        shade_spans(panel, spells, SINK, "sink in use" * named)
