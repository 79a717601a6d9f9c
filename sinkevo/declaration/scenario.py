"""The declaration of a page: its parameters, presets and views."""

import functools
import re
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import Enum
from pathlib import Path
from typing import Any

from numpy.typing import ArrayLike

from sinkevo._errors import unknown
from sinkevo.declaration.parameter import Parameter, Rule, Values
from sinkevo.declaration.work import Data, Work
from sinkevo.plots.picture import Picture

MODEL = "model"  # The parameter that holds a typed model.


@dataclass(frozen=True)
class Verdict:
    """One plain sentence, and two to four numbers, all computed from the result.

    A number is (label, text, key). The key says where the summary holds it, as `G_f` or `f[0]`,
    perhaps on another scale. A range has a key for each end, and a number that only repeats a
    setting has none. `outcome` is the key of what the sentence tells. `derived` holds the values
    of keys that the summary lacks, because the verdict works them out itself.
    """

    sentence: str
    numbers: Sequence[tuple[str, ...]] = ()
    warning: str = ""
    outcome: str = ""
    derived: Mapping[str, Any] = field(default_factory=dict)

    @property
    def keys(self) -> list[str]:
        named = [self.outcome, *(key for number in self.numbers for key in number[2:])]
        return [key for key in named if key]

    def adding(self, values: Mapping[str, float], text: Callable[[float], str]) -> "Verdict":
        """With more numbers, by label, that it derives. A label's words are its key in links."""
        keys = {label: "_".join(re.findall(r"\w+", label.lower())) for label in values}
        return replace(
            self,
            numbers=[*self.numbers, *((one, text(values[one]), keys[one]) for one in values)],
            derived={**self.derived, **{keys[one]: values[one] for one in values}},
        )


def looked_up(summary: Mapping[str, Any], key: str) -> Any:
    """The value under a key such as `f[0]`, or None if the summary has no such entry."""
    name, *indices = key.replace("]", "").split("[")
    value = summary.get(name)
    try:
        for index in indices:
            value = None if value is None else value[int(index)]
    except (IndexError, TypeError):
        return None
    return value


@dataclass(frozen=True)
class Click:
    panel: str
    x: float
    y: float


@dataclass(frozen=True)
class Zoom:
    """The new ranges of a panel, in data units; None when the user zooms out again."""

    panel: str
    x: tuple[float, float] | None
    y: tuple[float, float] | None


@dataclass(frozen=True)
class Change:
    """The answer to a click, zoom or button: values to set, a view to open, or just a hint."""

    values: Values = field(default_factory=dict)
    view: str | None = None
    hint: str = ""


@dataclass(frozen=True)
class Action:
    """A button under the picture."""

    label: str
    press: Callable[[Values], Change]


@dataclass(frozen=True, kw_only=True)
class View:
    """One tab of a page. Its functions receive just the values that it uses."""

    name: str
    title: str
    key: tuple[str, ...]  # The three to five controls that are always in sight, in order.
    more: tuple[str, ...] = ()  # All other parameters that it uses. Any in `key` are dropped.
    compute: Callable[[Values, Work], Data]
    draw: Callable[[Values, Data], Picture]  # Also called with unfinished Data.
    verdict: Callable[[Values, Data], Verdict]
    # Columns of equal length; by default, the arrays of its Data.
    table: Callable[[Values, Data], Mapping[str, ArrayLike]] = lambda p, data: data.arrays
    # Those of its parameters that have no effect at these values, and so are hidden.
    idle: Callable[[Values], Collection[str]] | None = None
    group: str = ""  # Views that share a group share a tab, with a second row to choose from.
    preset: str | None = None  # Used when none is named, in place of the page's first.
    # Values that its tab sets, unless the user has, and takes back on leaving. Links ignore them.
    opening: Values = field(default_factory=dict)
    long: bool = False  # Sweeps and maps: they yield to sliders, and can be stopped.
    hint: str = ""  # Says what a click does.
    on_click: Callable[[Values, Click], Change] | None = None
    on_zoom: Callable[[Values, Zoom], Change] | None = None
    actions: tuple[Action, ...] = ()
    prose: Path | None = None  # Its own "How to read it" and "Summary keys", for all its pages.
    play: str = ""  # The label of the button that plays the picture's tracks.

    def __post_init__(self) -> None:
        object.__setattr__(self, "more", tuple(name for name in self.more if name not in self.key))


@dataclass(frozen=True)
class Preset:
    name: str
    label: str  # "Fig. 1C: a branching point"
    view: str  # The view that it opens on.
    values: Values = field(default_factory=dict)  # What differs from the parameters' defaults.


@dataclass(frozen=True, kw_only=True, eq=False)
class Scenario:
    slug: str
    title: str  # Short, for menus.
    question: str  # The page's heading.
    prose: Path  # Its Markdown file.
    diagram: str  # A file's stem in assets/diagrams.
    parameters: tuple[Parameter, ...]
    presets: tuple[Preset, ...]  # A link that names no preset means the first.
    views: tuple[View, ...]
    rules: tuple[Rule, ...] = ()
    opening: str = ""  # The query of the menu's link, to open on something gentler than that.
    # From the page's values to those that open its model on the page of typed models: MODEL, and
    # any others. Both may hold a "view". With it, the Equations notes offer "Edit these equations".
    typed: Callable[[Values], Values] | None = None
    typed_less: str = ""  # How that model falls short of the page's, if it must.
    # For the page of typed models: itself, with the parameters that a text declares.
    fit: Callable[[str], "Scenario"] | None = None

    @property
    def link(self) -> str:
        """From the site's root, as menus give it."""
        return f"/{self.slug}?{self.opening}" if self.opening else f"/{self.slug}"

    @functools.cached_property
    def _parameters(self) -> dict[str, Parameter]:
        return {parameter.name: parameter for parameter in self.parameters}

    def parameter(self, name: object) -> Parameter:
        return named("parameter", name, self._parameters)

    def preset(self, name: object) -> Preset:
        return named("preset", name, {preset.name: preset for preset in self.presets})

    def view(self, name: object) -> View:
        return named("view", name, {view.name: view for view in self.views})


class Section(Enum):
    """The parts of the home page and the menu, in order."""

    BASICS = "Basics"
    PAPERS = "The five papers"
    YOUR_OWN = "Your own"


@dataclass(frozen=True, kw_only=True)
class Paper:
    """A family of pages. Each package in `scenarios` has one, named PAPER.

    Only those of Section.PAPERS are on The papers, and need Misprints and Figures in their prose.
    """

    rank: int  # Its place in the teaching order, within its section.
    label: str  # "Schreiber & Saltzman 2009"
    theme: str  # Its idea in a few words, to head its pages in menus.
    citation: str
    prose: Path
    scenarios: tuple[Scenario, ...]
    section: Section = Section.PAPERS
    doi: str = ""


def named(what: str, name: object, known: Mapping[str, Any]) -> Any:
    """`known[name]`, or an InputError that suggests the nearest name."""
    if not isinstance(name, str) or name not in known:
        raise unknown(what, name, known)
    return known[name]
