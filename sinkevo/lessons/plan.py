"""The pictures that a lesson needs in order to play with no server. Nothing is computed here."""

import itertools
import math
import re
from dataclasses import dataclass, field
from typing import Any
from urllib.parse import parse_qsl, urlencode

from sinkevo._errors import InputError, quoted
from sinkevo.declaration.parameter import Moments, Parameter
from sinkevo.engine import links
from sinkevo.engine.setting import Setting
from sinkevo.lessons import lesson_text, mending, stops
from sinkevo.lessons.goal import Goal
from sinkevo.lessons.lesson import Lesson, Link, Step, fault
from sinkevo.scenarios import catalog

# Stops of one slider, and pictures of all a step's sliders together.
_TO_LOOK = 20
_TO_SEARCH, _GRID = 50, 125  # In a task or a challenge.
_COSTLY_GRID = 49  # Of sweeps, maps and films.
_MOST_SLIDERS = 4

_SHOWN_AS = ("detail", "panel", "pin", "pin.axes")
_NEEDS_A_PAGE = re.compile(r"\b(click|edit|upload|paste|zoom|tab|preset)\b", re.IGNORECASE)


@dataclass(frozen=True)
class Shot:
    """One picture, with room on its axes for the one at the query `beside`."""

    slug: str
    query: str
    beside: str | None


@dataclass
class Plan:
    """`steps` is as assets/js/export/file-source.js takes it, and counts into `shots`."""

    lesson: Lesson  # As it will be played.
    shots: list[Shot] = field(default_factory=list)
    steps: list[dict[str, Any]] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)  # What cannot work, and what to change.
    # For the shots that the steps link to: their numbers, and any goals that they should meet.
    own: dict[Shot, tuple[int, tuple[Goal, ...]]] = field(default_factory=dict)

    def about(self, number: int, what: str) -> str:
        return str(fault(number, lesson_text.plain(self.lesson.steps[number - 1].title), what))


@dataclass(frozen=True)
class _Scene:
    """A link, read."""

    setting: Setting
    shown_as: tuple[tuple[str, str], ...]

    @classmethod
    def of(cls, link: Link) -> "_Scene":
        keys = sorted((key, text) for key, text in parse_qsl(link.query) if key in _SHOWN_AS)
        return cls(links.read(catalog.find(link.slug), link.query)[0], tuple(keys))

    @property
    def query(self) -> str:
        return "&".join(filter(None, (links.whole(self.setting), urlencode(self.shown_as))))

    def at(self, values: dict[str, Any]) -> "_Scene":
        return _Scene(stops.changed(self.setting, values), self.shown_as)

    def shares_view(self, other: "_Scene") -> bool:
        ours, theirs = self.setting, other.setting
        return (ours.scenario.slug, ours.view.name) == (theirs.scenario.slug, theirs.view.name)


def plan(lesson: Lesson, *, homework: bool = False, most: float = math.inf) -> Plan:
    """For homework too the sliders are chosen from the whole lesson, so that they can solve it."""
    made = Plan(mending.check_homework(lesson) if homework else lesson)
    for number, step in enumerate(lesson.steps, start=1):
        made.steps.append(_step(made, number, step))
        if len(made.shots) > most:
            raise InputError(
                f"This site computes up to {most:,} pictures for a file, and step {number} passes "
                "that. Split the lesson, or run `sinkevo lesson export` on your own computer."
            )
    return made


def _step(made: Plan, number: int, step: Step) -> dict[str, Any]:
    start, outcome = _Scene.of(step.start), _Scene.of(step.outcome) if step.outcome else None
    shown = outcome if made.lesson.steps[number - 1].outcome else None
    asked = lesson_text.plain(f"{step.question} {step.hint}")
    text = f"{asked} {lesson_text.plain(step.explanation)}"
    other = (
        outcome.setting if outcome and step.start.slug == outcome.setting.scenario.slug else None
    )
    searching = bool(step.goals) or not (step.choices or outcome)

    sliders, lack = stops.subject(text, start.setting, other), ""
    if step.goals:
        sliders, lack = _for_challenge(asked, start, outcome)
    elif searching:
        sliders, lack = _for_task(asked, start.setting)
    if asks := _NEEDS_A_PAGE.search(asked):
        lack = (
            f"it says {quoted(asks[0])}, but the file has only sliders. Ask about a slider or an "
            "outcome picture instead, or set this step on the site."
        )
    if lack:
        made.notes.append(made.about(number, lack))

    counts = _count(len(sliders), start.setting, searching=searching)
    ends = [start.setting, *([other] if other else [])]
    reel = _Reel(made, start, shown, sliders, ends, counts)
    found = {"start": reel.at(start, number), "outcome": None}
    if outcome and reel.holds(outcome):
        found["outcome"] = reel.at(outcome, number, step.goals) if shown else None
    elif shown:
        own = stops.subject(text, shown.setting, start.setting if other else None)
        count = _count(1, shown.setting, searching=False)
        found["outcome"] = _Reel(made, shown, start, own, [shown.setting], count).at(shown, number)
    return found


def _for_task(asked: str, start: Setting) -> tuple[list[Parameter], str]:
    if named := stops.named_in(asked, start):
        return named[:1], ""
    first = stops.subject("", start, None)
    moves = f"only {quoted(first[0].meaning)} moves" if first else "nothing moves"
    return first, f"{moves}. If the task needs a slider, name it in the question, by its label."


def _for_challenge(
    asked: str, start: _Scene, solution: _Scene | None
) -> tuple[list[Parameter], str]:
    if solution and start.shares_view(solution):
        moved = stops.differing(start.setting, solution.setting)
        if 0 < len(moved) <= _MOST_SLIDERS and all(
            p in stops.movable(start.setting) for p in moved
        ):
            return moved, ""
    return stops.named_in(asked, start.setting)[:2] or stops.subject("", start.setting, None), (
        "its goal may be out of reach. Give it a solution as its outcome: on the same tab, and "
        f"differing from the start in up to {_MOST_SLIDERS} sliders and nothing else."
    )


def _count(sliders: int, setting: Setting, *, searching: bool) -> int:
    """Of each slider's stops."""
    costly = setting.view.long or setting.view.name == "watch"
    if sliders > 1:
        return max(int((_COSTLY_GRID if costly else _GRID) ** (1 / sliders) + 1e-9), 2)
    return _TO_SEARCH if searching and not costly else _TO_LOOK


class _Reel:
    """The pictures of one scene at every combination of its sliders' stops."""

    def __init__(
        self, made: Plan, scene: _Scene, partner: _Scene | None, sliders: list[Parameter],
        ends: list[Setting], count: int,
    ) -> None:  # fmt: skip
        self._made, self._scene, self._sliders = made, scene, sliders
        self._partner = partner if partner and partner.shares_view(scene) else None
        self._stops = {
            one.name: stops.stops(
                one,
                scene.setting,
                [e.values[one.name] for e in ends if one.name in e.values],
                count,
            )
            for one in sliders
        }
        every = itertools.product(*self._stops.values())
        shots = [self._shot(dict(zip(self._stops, values, strict=True))) for values in every]
        known = set(made.shots)
        made.shots += [shot for shot in shots if shot not in known]
        place = {shot: index for index, shot in enumerate(made.shots)}
        self._shots = [place[shot] for shot in shots]

    def holds(self, scene: _Scene) -> bool:
        """Whether the sliders lead to it."""
        moved = {one.name for one in stops.differing(self._scene.setting, scene.setting)}
        alike = scene.shares_view(self._scene) and scene.shown_as == self._scene.shown_as
        return alike and moved <= self._stops.keys()

    def at(self, scene: _Scene, number: int, goals: tuple[Goal, ...] = ()) -> dict[str, Any]:
        """Itself, with its sliders at `scene`, which is a picture of the step with this number."""
        values = {name: scene.setting.values[name] for name in self._stops}
        self._made.own[self._shot(values)] = number, goals
        page, view = self._scene.setting.scenario, self._scene.setting.view
        sliders = [
            {"name": one.name, "meaning": one.meaning, "texts": _texts(one, self._stops[one.name])}
            for one in self._sliders
        ]
        return {
            "title": f"{page.title}: {view.title}",
            "view": view.name,
            "diagram": page.diagram,
            "play": view.play,
            "sliders": sliders,
            "shots": self._shots,
            "at": [self._stops[name].index(value) for name, value in values.items()],
        }

    def _shot(self, values: dict[str, Any]) -> Shot:
        here, beside = self._scene.at(values), self._partner
        if beside and beside.setting.used == here.setting.used:
            beside = self._scene
        return Shot(here.setting.scenario.slug, here.query, beside.query if beside else None)


def _texts(parameter: Parameter, values: list[Any]) -> list[str]:
    if isinstance(parameter, Moments):
        return [f"at {parameter.text(times)}" if times else "never" for times in values]
    return [parameter.shown(value) for value in values]
