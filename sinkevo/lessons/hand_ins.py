"""Students' hand-ins as one table.

assets/js/lessons/hand-in.js writes the files, and tally.js collects them in the same way in the
browser, so that no student's name need reach a server. docs/lessons.md gives their format.
"""

import collections
import html
import json
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

from sinkevo._errors import InputError, quoted
from sinkevo.lessons.lesson import Lesson

Kind = TypeVar("Kind")

VERSION = 1
MOST_BYTES = 40 * 2**20  # Fifty steps, each with a picture.

_MARK = "sinkevo hand-in"
_RECORD = re.compile(r'id="sinkevo-record" value="([^"]*)"')


@dataclass(frozen=True)
class Answer:
    """A question, and what one student made of it."""

    title: str
    choices: tuple[str, ...]
    right: tuple[int, ...]  # Empty if none is, or if the student's link left the answers out.
    choice: int | None
    words: str
    picture: str  # The link to the student's own settings.


@dataclass(frozen=True)
class HandIn:
    file: str
    lesson: str  # Its id.
    title: str
    name: str
    browser: str  # Random, and kept with the answers: it tells a second try from a namesake.
    time: str  # UTC, in ISO 8601.
    answers: tuple[Answer, ...]


def read(file: str, data: bytes) -> HandIn:
    """Raises InputError with what to say after the file's name."""
    if data.startswith(b"PK\x03\x04"):
        raise InputError("is a zip archive or an Office file, not a hand-in. Unpack a zip first.")
    text = data.replace(b"\0", b"").decode(errors="replace")  # Even from UTF-16.
    found = _RECORD.search(text)
    if len(data) > MOST_BYTES or not (found or _MARK in text):
        raise InputError("is not a sinkevo hand-in.")
    try:
        record = json.loads(html.unescape(found[1] if found else ""))
        if _typed(record["version"], int) > VERSION:
            raise InputError("was made by a later sinkevo. Update sinkevo to read it.")
        about = (_typed(record[key], str) for key in ("lesson", "title", "name", "browser", "time"))
        lesson, title, name, browser, time = about
        answers = tuple(map(_answer, _typed(record["answers"], list)))
    except InputError:
        raise
    except (ValueError, LookupError, TypeError, RecursionError):
        raise InputError("is damaged or cut short. Ask for it again.") from None
    return HandIn(file, lesson, title, name, browser, time, answers)


def _typed(value: Any, kind: type[Kind]) -> Kind:
    if type(value) is not kind:
        raise TypeError
    return value


def _answer(record: dict[str, Any]) -> Answer:
    choices = tuple(_typed(text, str) for text in _typed(record["choices"], list))
    right, choice = tuple(_typed(record["right"], list)), record["choice"]
    if any(_typed(i, int) not in range(len(choices)) for i in (*right, choice) if i is not None):
        raise IndexError
    title, words, picture = (_typed(record[key], str) for key in ("title", "words", "picture"))
    return Answer(title, choices, right, choice, words, picture)


def sift(hand_ins: Sequence[HandIn]) -> tuple[list[HandIn], list[str]]:
    """Each student's latest hand-in for the commonest lesson, by name, and notes on the rest."""

    def lesson(one: HandIn) -> tuple[str, ...]:
        return (one.lesson, *(str(len(answer.choices)) for answer in one.answers))

    counts = collections.Counter(map(lesson, hand_ins))
    usual = max(counts, key=counts.__getitem__, default=None)
    latest: dict[tuple[str, str], HandIn] = {}
    notes = []
    for one in sorted(hand_ins, key=lambda one: one.time, reverse=True):
        if lesson(one) != usual:
            notes.append(f"{one.file} answers another lesson or edition, {quoted(one.title)}.")
        elif (kept := latest.setdefault((_folded(one.name), one.browser), one)) is not one:
            how = "repeats" if one.time == kept.time else "is an earlier try than"
            notes.append(f"{one.file} {how} {kept.file}, which is used.")
    first: dict[str, HandIn] = {}
    students = sorted(latest.values(), key=lambda one: (_folded(one.name), one.time))
    for one in students:
        if (namesake := first.setdefault(_folded(one.name), one)) is not one:
            notes.append(f"{one.file} bears the same name as {namesake.file}. Both are used.")
    return students, notes


def _folded(name: str) -> str:
    return " ".join(name.lower().split())


def table(students: Sequence[HandIn], key: Lesson | None = None) -> list[list[str]]:
    """A header, and a row for each student. `key` marks a lesson that was set without answers."""
    questions = list(zip(*(one.answers for one in students), strict=True))
    if key:
        right = [tuple(i for i, c in enumerate(step.choices) if c.right) for step in key.steps]
    else:
        right = [next((a.right for a in answers if a.right), ()) for answers in questions]
    columns: list[tuple[str, Iterable[str]]] = [("Name", [one.name for one in students])]
    if any(right):
        scores = (
            sum(a.choice in ticked for a, ticked in zip(one.answers, right, strict=False))
            for one in students
        )
        columns.append((f"Right, of {sum(map(bool, right))}", map(str, scores)))
    for number, answers in enumerate(questions, start=1):
        columns.append((f"{number}. {answers[0].title}", map(_cell, answers)))
        if any(answer.picture for answer in answers):
            columns.append((f"{number}. Picture", [answer.picture for answer in answers]))
    columns.append(("Handed in (UTC)", [one.time[:19].replace("T", " ") for one in students]))
    columns.append(("File", [one.file for one in students]))
    return [list(row) for row in zip(*([head, *cells] for head, cells in columns), strict=True)]


def _cell(answer: Answer) -> str:
    if answer.choice is None:
        return answer.words
    return f"{chr(65 + answer.choice)}. {answer.choices[answer.choice]}"
