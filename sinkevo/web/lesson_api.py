"""The routes that read and write lessons. They keep nothing, and never see a student's answers."""

import base64
from typing import Any

from flask import Blueprint, Response, jsonify

from sinkevo._errors import InputError
from sinkevo.engine import links
from sinkevo.lessons import lesson_file, library, mending
from sinkevo.lessons.goal import Goal
from sinkevo.lessons.lesson import Choice, Lesson, Step, fault
from sinkevo.web.coach import describe
from sinkevo.web.messages import Message

routes = Blueprint("lesson", __name__, url_prefix="/lesson")


@routes.post("/open")
def open_lesson() -> Response:
    """The lesson that a link names or holds, for the player."""
    name = Message.received().get("name", str).rstrip(links.PUNCTUATION)
    return jsonify(lesson=describe(library.unpack(name), name))


@routes.post("/read")
def read() -> Response:
    """A lesson in each of its forms, from a link's `name`, a `file` in base64, or a `draft`."""
    message, notes = Message.received(), list[str]()
    name = message.get("name", str, "")
    if "draft" in message:
        written = lesson_file.write(_from_draft(Message(message.get("draft", dict))))
        lesson = library.check(lesson_file.parse(written))
    elif "file" in message:
        lesson, notes = lesson_file.from_bytes(_decoded(message.get("file", str)))
        library.check(lesson)
    else:
        lesson = library.unpack(name)
    return jsonify(
        lesson=describe(lesson),
        draft=_as_draft(lesson),
        full={"name": name or library.pack(lesson), "text": lesson_file.write(lesson)},
        homework=_homework(lesson),
        notes=notes,
    )


@routes.post("/query")
def query() -> Response:
    """The query that stands for a page's settings, with none left out for its length."""
    if len(text := links.whole(Message.received().setting())) > lesson_file.MOST_BYTES:
        raise InputError(
            f"Its table is too large: a lesson may take {lesson_file.MOST_BYTES // 1000} kB."
        )
    return jsonify(query=text)


def _homework(lesson: Lesson) -> dict[str, str]:
    try:
        bare = mending.check_homework(lesson)
    except InputError as error:
        return {"name": "", "text": "", "refusal": str(error)}
    return {"name": library.pack(bare), "text": lesson_file.write(bare)}


def _decoded(text: str) -> bytes:
    try:
        return base64.b64decode(text)
    except ValueError:
        raise InputError("file must be in base64.") from None


def _as_draft(lesson: Lesson) -> dict[str, Any]:
    """As the editor holds it: see assets/js/lessons/draft.js."""
    steps = [
        {
            "title": step.title,
            "start": step.start.path,
            "question": step.question,
            "choices": [vars(choice) for choice in step.choices],
            "outcome": step.outcome.path if step.outcome else "",
            "label": step.outcome.label if step.outcome else "",
            "explanation": step.explanation,
            "goals": [vars(goal) for goal in step.goals],
            "hint": step.hint,
        }
        for step in lesson.steps
    ]
    return vars(lesson) | {"steps": steps}


def _from_draft(draft: Message) -> Lesson:
    given = draft.get("steps", list)
    lesson_file.check_steps(len(given))
    steps = []
    for number, fields in enumerate(given, start=1):
        step = _object("A step", fields)
        try:
            steps.append(_step(step))
        except InputError as error:
            raise fault(number, step.get("title", str), str(error)) from None
    if not steps:
        raise InputError("This lesson has no steps yet. Add a picture to begin one.")
    title, introduction = draft.get("title", str), draft.get("introduction", str)
    return Lesson(title, tuple(steps), introduction, draft.get("closing", str, ""))


def _step(step: Message) -> Step:
    title, start, question, outcome, label, explanation = (
        step.get(name, str).strip()
        for name in ("title", "start", "question", "outcome", "label", "explanation")
    )
    if not start:
        raise InputError("it has no picture.")
    rows = (_object("A choice", fields) for fields in step.get("choices", list))
    choices = (Choice(c.get("text", str), c.get("right", bool), c.get("reply", str)) for c in rows)
    goals = (_object("A goal", fields) for fields in step.get("goals", list, []))
    return Step(
        title,
        lesson_file.read_link("Start", start),
        question,
        tuple(choice for choice in choices if choice != Choice("")),  # Rows left blank.
        lesson_file.read_link(label or "See what happens", outcome) if outcome else None,
        explanation,
        tuple(Goal(*(g.get(n, str).strip() for n in ("key", "relation", "value"))) for g in goals),
        step.get("hint", str, ""),
    )


def _object(what: str, fields: object) -> Message:
    return Message(Message({what: fields}).get(what, dict))
