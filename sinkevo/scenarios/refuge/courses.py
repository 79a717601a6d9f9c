"""Time courses: tables with the columns t, log10 N, log10 P and alpha, and their panels."""

from collections.abc import Mapping, Sequence

import numpy as np

from sinkevo.declaration import Data, Values
from sinkevo.models.refuge.equations import Community
from sinkevo.models.refuge.paths import Path
from sinkevo.models.species import Species
from sinkevo.numerics.arrays import Floats
from sinkevo.plots import Axis, Panel, Picture
from sinkevo.plots.axes import (
    densities,
    percent_axis,
)
from sinkevo.plots.spans import shade_spans
from sinkevo.plots.theme import MUTED, PREDATOR, PREY, SINK, tint
from sinkevo.scenarios.refuge.wording import fate
from sinkevo.views.portrait import KEPT_COLORS, number_starts

TIME, LOG_N, LOG_P, ALPHA = range(4)
SPECIES = ((LOG_N, "prey", PREY), (LOG_P, "predators", PREDATOR))
FRAMES = 360
_MOST_SPELLS = 40


def course_of(path: Path) -> Floats:
    return np.column_stack([path.t, path.log10_N, path.log10_P, path.alpha])


def stack(picture: Picture, time: Axis, axes: Mapping[str, Axis], mover: Species | None) -> None:
    """Panels that share the time axis: those in `axes`, then "share" if there is a sink."""
    panels = dict(axes)
    if mover is not None:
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


def mark_end(picture: Picture, course: Floats, status: str, culprit: str) -> None:
    """A cross where a run stopped early."""
    if status == "ok":
        return
    panel = picture.panels.get(culprit) or picture.panels["both"]
    t, size = course[-1, TIME], densities(course[-1, LOG_N if culprit == "prey" else LOG_P])
    y = float(np.clip(size, *panel.y.range))
    panel.mark(f"<b>{fate(status, culprit)}</b>", t, y, symbol="x", size=12)


def draw_kept(picture: Picture, kept: Sequence[Floats]) -> None:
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


def add_tracks(picture: Picture, frames: Floats, color: str) -> None:
    """One point per panel that Play moves through `frames`, all in step."""
    t, values = frames[:, TIME], _by_panel(frames)
    for name, panel in picture.panels.items():
        if name == "portrait":
            panel.track(values["prey"], values["predators"], color)
        elif name == "both":
            for _, species, own_color in SPECIES:
                panel.track(t, values[species], own_color)
        else:
            panel.track(t, values[name], color)


def columns(mover: Species | None, courses: Mapping[str, Floats]) -> dict[str, list[float | str]]:
    """Courses as one table. The first column names each row's course, if there are several."""
    rows = np.concatenate(list(courses.values()))
    names = [name for name, course in courses.items() for _ in course]
    table = {"t": rows[:, TIME], "N": 10 ** rows[:, LOG_N], "P": 10 ** rows[:, LOG_P]}
    if mover is not None:
        table["share_in_sink"] = 1 - rows[:, ALPHA]
    named: dict[str, list[float | str]] = {"path": list(names)} if len(courses) > 1 else {}
    return named | {name: column.tolist() for name, column in table.items()}


def table(c: Community, _: Values, data: Data) -> dict[str, list[float | str]]:
    return columns(c.mover, {name: one for name, one in data.arrays.items() if name != "frames"})


def _by_panel(course: Floats) -> dict[str, Floats]:
    both = {name: densities(course[:, column]) for column, name, _ in SPECIES}
    return both | {"share": 1 - course[:, ALPHA]}


def _shade_spells(panel: Panel, course: Floats, *, named: bool) -> None:
    """Tint the times at which anyone is in the sink."""
    edges = np.flatnonzero(np.diff(course[:, ALPHA] < 1, prepend=False, append=False))
    if 0 < edges.size <= 2 * _MOST_SPELLS:
        spells = course[np.minimum(edges, len(course) - 1), TIME].reshape(-1, 2)
        shade_spans(panel, spells, SINK, "sink in use" * named)
