"""The phenotype heatmap: a trait's distribution through an evolutionary run, and its story.

    def draw(p, data):
        picture = Picture()
        phenotypes.draw(picture, "main", history(p, data), "Body size", PREY)
        return picture

    def verdict(p, data):
        return phenotypes.verdict(history(p, data), "body size")

Any run will do that gives frequencies on an even grid of traits at evenly spaced times.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from sinkevo._numerals import percent, rounded
from sinkevo.analysis.humps import RAREST, humps
from sinkevo.declaration import Verdict
from sinkevo.numerics.arrays import Floats
from sinkevo.plots import Panel, Picture
from sinkevo.plots.phenotypes import FAINTEST, draw_heatmap, fitted_axis, time_axis

_LATE = 0.1  # The share of a run, at its end, that says what it came to.
_LABEL_HEIGHT = 0.13  # Of a low panel.
_COUNTS = {2: "two", 3: "three", 4: "four"}


@dataclass(frozen=True)
class Branch:
    """One hump of a distribution."""

    peak: float  # Its commonest trait.
    mean: float
    share: float  # Of the population.
    low: float  # The traits between which it can be seen.
    high: float


@dataclass(frozen=True, eq=False)
class History:
    """A run, or as much of it as has been computed."""

    times: Floats  # Evenly spaced; at least two.
    traits: Floats  # Evenly spaced and ascending, over the whole range allowed.
    frequencies: Floats  # [time, trait]. A row sums to 1, or to 0 once all have died.
    t_end: float

    @property
    def finished(self) -> bool:
        return bool(2 * self.times[-1] - self.times[-2] > self.t_end)

    @property
    def late(self) -> Floats:
        """The mean distribution over the last tenth."""
        return self.frequencies[-self._late_rows :].mean(axis=0, dtype=float)

    @property
    def _late_rows(self) -> int:
        return max(round(_LATE * self.times.size), 1)

    def table(
        self, time: str = "time", trait: str = "trait", frequency: str = "frequency"
    ) -> dict[str, Any]:
        """A row for each time and trait, under these headings."""
        traits, times = np.meshgrid(self.traits, self.times)
        return {time: times, trait: traits, frequency: self.frequencies}

    def split_time(self) -> float | None:
        """When there were first two branches, if ever."""
        rows = zip(self.times.tolist(), self.frequencies, strict=True)
        return next((time for time, row in rows if len(branches(self.traits, row)) > 1), None)

    def is_settled(self) -> bool:
        """Whether no branch has moved by half a percent of the range over the last tenth."""
        before, after = (
            [branch.mean for branch in branches(self.traits, self.frequencies[row])]
            for row in (-1 - self._late_rows, -1)
        )
        near = 0.005 * np.ptp(self.traits)
        return len(before) == len(after) and np.allclose(before, after, rtol=0, atol=near)


def branches(traits: Floats, frequencies: Floats) -> list[Branch]:
    """The humps of one distribution, in ascending order; none if it is empty."""
    found, total = [], float(frequencies.sum())
    for stretch in humps(frequencies):
        hump, at = frequencies[stretch], traits[stretch]
        if (size := float(hump.sum())) > RAREST * total:
            seen = at[hump >= min(2 * FAINTEST, hump.max())].tolist()
            peak, mean = float(at[hump.argmax()]), float(hump @ at / size)
            found.append(Branch(peak, mean, size / total, seen[0], seen[-1]))
    return found


def position(history: History, branch: Branch) -> str:
    """A branch's trait, to no more digits than the grid can tell."""
    at_end = branch.peak in history.traits[[0, -1]]
    decimals = 2 - int(np.floor(np.log10(np.ptp(history.traits)) + 0.5))
    return rounded(round(branch.peak if at_end else branch.mean, decimals), 6)


def draw(
    picture: Picture, name: str, history: History, trait: str, color: str, *, title: str = "",
    time: str = "Time", describe: Callable[[Branch], str] | None = None,
) -> Panel:  # fmt: skip
    """Add the heatmap as the panel `name`; `trait` and `time` are the titles of its axes.

    The branches at the end are named in place: by `describe`, or as "38% near 0.23".
    """
    axis = fitted_axis(trait, history.traits, history.frequencies)
    panel = picture.panel(name, time_axis(time, history.t_end), axis, title)
    draw_heatmap(panel, history.times, history.traits, history.frequencies, color)
    if history.finished:
        found = branches(history.traits, history.late)

        def plainly(branch: Branch) -> str:
            who = percent(branch.share) if len(found) > 1 else "all"
            return f"{who} near {position(history, branch)}"

        name_branches(panel, [(branch, (describe or plainly)(branch)) for branch in found])
    return panel


def name_branches(panel: Panel, named: Sequence[tuple[Branch, str]]) -> None:
    """At the right end, each just above its branch; one with no room there is left out."""
    below = -1.0
    for branch, text in named:
        up = min(panel.y.fraction(branch.high), 1 - _LABEL_HEIGHT / 2)
        up = max(up, below + _LABEL_HEIGHT)
        if text and up <= 1:
            panel.note(text, 0.93, up, side="above left", backed=True, size=14)
            below = up


def verdict(history: History, trait: str, who: str = "the population", key: str = "") -> Verdict:
    """The story of a run. `trait` is in lower case, and `who` is singular.

    `key` is the summary's for the traits of the last groups, if it has one.
    """
    if not history.finished:
        return Verdict(f"Evolving: the run has reached time {rounded(history.times[-1])}.")
    who = who[0].upper() + who[1:]
    first, last = (branches(history.traits, row) for row in (history.frequencies[0], history.late))
    start = [("Start", position(history, first[0]))] if first else []
    if not history.frequencies[-1].any() or not last:
        gone = history.times[np.argmin(history.frequencies.any(axis=1))]
        return Verdict(f"{who} dies out.", start).adding({"Gone by time": gone}, _roughly)
    places = [position(history, branch) for branch in last]
    split = history.split_time()
    moving = "" if history.is_settled() else "It is still changing: lengthen the run to see more."
    if len(last) == 1:
        course = "stays one group" if split is None else "splits, but only one group lasts"
        sentence = f"{who} {course}, and its {trait} ends near {places[0]}."
        return Verdict(sentence, [*start, ("End", places[0], key and f"{key}[0]")], moving, key)
    listed = f"{', '.join(places[:-1])} and {places[-1]}"
    where = f"near {listed}" if len(last) in _COUNTS else f"from {places[0]} to {places[-1]}"
    sentence = (
        f"{who} splits into {_COUNTS.get(len(last), len(last))} groups, with {trait} {where}."
    )
    shares = [one.share for one in last]
    near = [(f"Near {at}", percent(shares[i]), f"group_share[{i}]") for i, at in enumerate(places)]
    said = Verdict(sentence, near[:3], moving, key, {"group_share": shares})
    return said if split is None else said.adding({"Splits at time": split}, _roughly)


def _roughly(time: float) -> str:
    return rounded(float(f"{time:.2g}"))
