"""The picture and the verdict of the view "coevolution"."""

from typing import Any

import numpy as np

from sinkevo._numerals import rounded
from sinkevo.analysis.coevolution import between
from sinkevo.declaration import MODEL, Data, Values, Verdict
from sinkevo.models.typed.equations import Quantity, read
from sinkevo.numerics.arrays import Floats
from sinkevo.plots import Axis, Picture, Region
from sinkevo.plots.boundaries import zero_curve
from sinkevo.plots.pip import DIES_AREA
from sinkevo.plots.regions import draw_regions, on_axes
from sinkevo.plots.theme import INK, MUTED, wash
from sinkevo.scenarios.own_model.coevolution import ABSENT, LIVING, UNSETTLED
from sinkevo.scenarios.own_model.parameters import estimate, residents, spoken, title
from sinkevo.views.portrait import Portrait

_REGIONS = {
    LIVING: Region(""),
    ABSENT: Region("a species dies out", DIES_AREA),
    UNSETTLED: Region("could not be settled", wash(MUTED, 0.04), "."),
}
_FRAMES = 120
_ENDS = {
    "absent": "The two species cannot both live at {start}. Click a white place to start from.",
    "neutral": "Small mutations are neutral in both species, or too close to it to call.",
    "lost": "From {start}, evolution leads to about {end}, where one of the species dies out.",
    "cycle": "From {start}, the two traits chase each other round, and no end was found.",
    "divide": "At {start}, evolution is too near a divide to say which way it goes.",
    "unsettled": "Where evolution leads from {start} could not be settled.",
}


def draw(p: Values, data: Data) -> Picture:
    model, picture = read(p[MODEL]), Picture("portrait")
    x, y = axes = [Axis(title(one), one.span or (0, 1)) for one in model.traits]
    if "state" not in data.arrays:
        Portrait(picture, x, y)
        return picture
    state, widths = data.arrays["state"], np.ptp([x.range, y.range], axis=1)

    def velocity(across: Floats, up: Floats) -> tuple[Floats, Floats]:
        shares = (across - x.range[0]) / widths[0], (up - y.range[0]) / widths[1]
        felt = (state == LIVING) & data.arrays["clear"].any(axis=0)
        speed = between(data.arrays["speed"], *shares) * widths[:, None]
        right, upwards = np.where(between(1.0 * felt, *shares) > 0.5, speed, np.nan)
        return right, upwards

    portrait = Portrait(picture, x, y, velocity)
    nodes = [np.linspace(*axis.range, len(state)) for axis in axes]
    draw_regions(portrait.panel, nodes[0], nodes[1], state.T.astype(int), _REGIONS)
    for way, one, gradient, clear in zip(
        "xy", model.traits, data.arrays["gradient"], data.arrays["clear"], strict=True
    ):
        if np.nan_to_num(clear).any() and (points := zero_curve(gradient.T)).size:
            curve = on_axes(portrait.panel, nodes[0], nodes[1], points)
            portrait.curve(f"{way} steady", f"{one.name} stays", *curve)
    if "path" in data.arrays:
        _draw_course(portrait, data)
    portrait.point("start", *(p[name] for name in residents(model)), symbol="diamond", size=9)
    portrait.finish()
    return picture


def _draw_course(portrait: Portrait, data: Data) -> None:
    found, rows = data.summary, data.arrays["path"]
    portrait.path(rows[:, 0], rows[:, 1], heads=3)
    columns = (found[f"singular{key}"] for key in ("", "_peak", "_attracts"))
    for at, peak, attracts in zip(*columns, strict=True):
        name, symbol = "evolution stops here", "circle"
        if not attracts:
            name = "evolution leads away"
        elif False in peak:
            name, symbol = "a species can split here", "diamond"
        elif None in peak:
            name, symbol = "too flat to classify", "hexagon"
        portrait.point(f"<b>{name}</b>", *at, symbol=symbol, hollow=not attracts, size=13)
    if found["end_pair"] and any(data.facts["course"]["held"]):
        portrait.point("<b>evolution ends here</b>", *found["end_pair"], size=13, cliponaxis=False)
    spans = np.ptp([portrait.panel.x.range, portrait.panel.y.range], axis=1)
    along = np.r_[0, np.hypot(*(np.diff(rows, axis=0) / spans).T).cumsum()]
    x, y = (np.interp(np.linspace(0, along[-1], _FRAMES), along, side) for side in rows.T)
    portrait.panel.track(x, y, INK)


def verdict(p: Values, data: Data) -> Verdict:
    if "singular" not in data.summary:
        return Verdict("Finding how each species is selected, for every pair of traits…")
    model, course = read(p[MODEL]), data.facts["course"]
    start = _said(model.traits, [rounded(p[name]) for name in residents(model)])
    numbers = [("Singular points", str(len(data.summary["singular"]) or "none found"), "singular")]
    unsettled = data.facts["unsettled"]
    warning = f"{unsettled} of {data.arrays['state'].size} pairs could not be settled." * bool(
        unsettled
    )
    if course["end"] != "rest":
        end = _said(model.traits, [rounded(value, 2) for value in data.arrays["path"][-1]])
        sentence = _ENDS[course["end"]].format(start=start, end=end)
        return Verdict(
            sentence, [("End of evolution", "none found", "end_pair"), *numbers], warning
        )
    ends = [estimate(*one) for one in zip(course["traits"], course["error"], strict=True)]
    shown = [
        (f"{one.name} ends at", ends[i], f"end_pair[{i}]") for i, one in enumerate(model.traits)
    ]
    there = _there(model.traits, course)
    sentence = f"From {start}, evolution leads to {_said(model.traits, ends)}. {there}"
    return Verdict(sentence, [*shown, *numbers], warning, "singular_peak")


def _said(traits: tuple[Quantity, ...], values: list[str]) -> str:
    return " and ".join(f"{one.name} = {value}" for one, value in zip(traits, values, strict=True))


def _there(traits: tuple[Quantity, ...], rest: dict[str, Any]) -> str:
    def whose(chosen: list[bool]) -> str:
        return " and ".join(spoken(one) for one, so in zip(traits, chosen, strict=True) if so)

    if not rest["attracts"]:
        return "That is a balance which the slightest change can upset."
    said = [f"The range stops {held}."] if (held := whose(rest["held"])) else []
    flat = [peak is None and not so for peak, so in zip(rest["peak"], rest["held"], strict=True)]
    if troughs := whose([peak is False for peak in rest["peak"]]):
        said.append(f"Mutants on both sides invade there, so {troughs} can split in two.")
    elif invaded := whose(rest["invaded"]):
        said.append(f"A very different mutant in {invaded} can invade there.")
    elif any(flat):
        said.append(f"Whether {whose(flat)} then stays or splits is too close to call.")
    else:
        said.append("No mutant of either species was found to invade there.")
    return " ".join(said)
