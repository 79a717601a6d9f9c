"""What a run came to, in the words from which a page makes its verdict."""

import math
from dataclasses import dataclass
from typing import Any

from sinkevo._numerals import from_log10, percent, rounded
from sinkevo.declaration import INFINITE, Data, Values, Verdict
from sinkevo.numerics.arrays import Floats
from sinkevo.views.watch.show import Cues, Show

_LEAST_FLOAT = 1e-299  # The simulator writes no lower density.


def species_names(data: Data) -> list[str]:
    """In the plural."""
    return [kind["name"] for kind in data.facts["kinds"] if kind["species"] and not kind["mutant"]]


@dataclass(frozen=True)
class Outcome:
    show: Show
    cues: Cues
    whole: bool
    data: Data

    @property
    def names(self) -> list[str]:
        return species_names(self.data)

    @property
    def facts(self) -> dict[str, Any]:
        """Those that the page's own run gave."""
        return dict(self.data.facts["story"])

    @property
    def last(self) -> Floats:
        """[kind, place] at the end."""
        return self.data.arrays["counts"][-1]

    @property
    def deaths(self) -> list[tuple[float, int]]:
        """When each species died out, and which it was, in that order."""
        return sorted((t, i) for i, t in enumerate(self.data.summary["died_at"]) if t is not None)

    def acted(self, name: str) -> bool:
        """Whether an intervention came while every species still lived."""
        first = self.deaths[0][0] if self.deaths else self.data.summary["end"]
        return self.cues.time(name) < first

    def when(self, time: float) -> str:
        clock = self.show.clock
        return f"{'by' if clock == 'time' else 'in'} {clock} {math.ceil(time):,}"

    def amount(self, count: float) -> str:
        """A count, or at the size `infinite` a density."""
        if self.whole and count < 1e7:
            return f"{count:,.0f}"
        return "less than 10⁻³⁰⁰" if 0 < count < _LEAST_FLOAT else rounded(count, 2)

    def final(self, species: int = 0) -> str:
        return self.amount(self.data.summary["final"][species])

    def least(self, species: int = 0) -> str:
        return self.amount(self.data.facts["least"][species])

    def losses(self) -> str:
        """ "the prey die out by time 52, and the predators by time 80"."""
        (time, first), *others = self.deaths
        if not time:
            return f"there are no {self.names[first]} to begin with"
        words = f"the {self.names[first]} die out {self.when(time)}"
        return words + "".join(f", and the {self.names[i]} {self.when(t)}" for t, i in others[:1])

    def mutants(self) -> str:
        """A sentence on the mutants, after a space; or nothing, if none was released."""
        share = self.data.summary["mutant_share"]
        if share is None:
            return ""
        return f" The mutants end at {percent(share)}." if share else " The mutants die out."


def verdict(show: Show, p: Values, data: Data) -> Verdict:
    outcome, summary = Outcome(show, show.cues(p), p["size"] != INFINITE, data), data.summary
    numbers = [
        (f"{name} at the end", outcome.final(i), f"final[{i}]")
        if (died := summary["died_at"][i]) is None
        else (f"{name} gone by", f"{show.clock} {rounded(math.ceil(died))}", f"died_at[{i}]")
        for i, name in enumerate(name[:1].upper() + name[1:] for name in outcome.names[:4])
    ]
    if len(numbers) < 2:
        numbers.append(("Average number", outcome.amount(summary["mean"][0]), "mean[0]"))
    if not any(data.arrays["curves"][0]) and not outcome.facts.get("hopeless"):
        return Verdict("This world is too small to hold one animal. Raise its size.", numbers)
    return Verdict(show.story(p, outcome), numbers, _warning(show, p, outcome), "died_at")


def _warning(show: Show, p: Values, outcome: Outcome) -> str:
    end, fewest = outcome.data.summary["end"], outcome.data.facts["comeback"]
    if end < show.times(p)[-1]:
        return f"The run stops {outcome.when(end)}: its numbers grow too extreme to follow."
    if fewest is None:
        return ""
    if fewest >= 1:
        return (
            "Chance hastened this: the equations hold on for longer. A larger world has less luck."
        )
    depth = from_log10(math.log10(fewest), 1, reach=4)
    return (
        f"The equations sink {'to' if fewest > _LEAST_FLOAT else 'below'} {depth} of an animal "
        "and come back. Whole animals cannot."
    )
