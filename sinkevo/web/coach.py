"""The lesson's player, beside the picture. assets/js/lessons/player.js brings it to life."""

import json
from typing import Any

from dash import html

from sinkevo.declaration.scenario import Scenario
from sinkevo.lessons import lesson_text, library
from sinkevo.lessons.lesson import Lesson, Link, Step
from sinkevo.lessons.lesson_text import Run
from sinkevo.scenarios import glossary
from sinkevo.web.parts import attrs, button


def coach(scenario: Scenario) -> html.Section:
    return player(describe(library.of_page(scenario), scenario.slug))


def player(own: dict[str, Any]) -> html.Section:
    """The open step of a lesson, beside the picture that it is about. It holds its `own` one."""
    return html.Section(
        [
            html.Div(
                [
                    html.H2(id="coach-title", tabIndex=-1),
                    button("Close the lesson", "lesson-close", "close", bare=True),
                ],
                className="coach-top",
            ),
            html.Div(id="coach-text", tabIndex=0, role="group", **attrs(aria_label="This step")),
            html.P(id="coach-note", role="status"),
            html.Div(
                [
                    button("Back", "lesson-back", "left", bare=True),
                    button("Next", "lesson-next", className="primary"),
                ],
                className="coach-buttons",
            ),
        ],
        id="coach",
        hidden=True,
        **attrs(aria_label="Lesson", data_lesson=json.dumps(own, ensure_ascii=False)),
    )


def describe(lesson: Lesson, name: str = "") -> dict[str, Any]:
    """A lesson as the scripts take it: see assets/js/lessons/text.js. `name` is a link's."""
    family = name.rpartition("-")[0] if name in library.released() else name
    built_in = family in library.names()
    editions = library.editions(family) if built_in else {}
    return {
        "id": lesson.id,
        "builtIn": family if built_in else "",
        "editions": [{"name": edition, "id": one.id} for edition, one in editions.items()],
        "title": lesson_text.plain(lesson.title),
        "introduction": _with_terms(lesson.introduction),
        "steps": [_step(step) for step in lesson.steps],
        "closing": _with_terms(lesson.closing),
    }


def _step(step: Step) -> dict[str, Any]:
    choices = [
        {
            "text": lesson_text.runs(choice.text),
            "plain": lesson_text.plain(choice.text),
            "right": choice.right,
            "reply": lesson_text.paragraphs(choice.reply),
        }
        for choice in step.choices
    ]
    return {
        "title": lesson_text.plain(step.title),
        "start": _link(step.start),
        "question": _with_terms(step.question),
        "plain": lesson_text.plain(step.question),
        "choices": choices,
        "outcome": _link(step.outcome) if step.outcome else None,
        "explanation": _with_terms(step.explanation),
        "challenge": _challenge(step) if step.goals else None,
    }


def _challenge(step: Step) -> dict[str, Any]:
    return {
        "view": library.view_of(step.start),
        "goals": [{"key": g.key, "relation": g.relation, "target": g.target} for g in step.goals],
        "hint": _with_terms(step.hint),
    }


def _link(link: Link) -> dict[str, str]:
    return {"label": lesson_text.plain(link.label), "slug": link.slug, "query": link.query}


def _with_terms(text: str) -> list[list[Run]]:
    seen = {"sink", "source"}

    def linked(run: Run) -> list[Run]:
        # The glossary looks for Markdown around a term, slowly where brackets never close.
        if run.link or "code" in run.styles or "[" in run.text:
            return [run]
        parts = glossary.split(run.text, seen)
        return [
            Run(words, run.styles, f"/glossary#{term}" if term else "") for words, term in parts
        ]

    return [[one for run in runs for one in linked(run)] for runs in lesson_text.paragraphs(text)]
