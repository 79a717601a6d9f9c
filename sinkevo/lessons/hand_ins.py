"""Reads a student's hand-in, as assets/js/lessons/hand-in.js writes it. See docs/lessons.md."""

import html
import json
import re
from dataclasses import dataclass
from typing import Any, TypeVar

from sinkevo._errors import InputError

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
    met: bool | None = None  # Whether a challenge was met; None for any other step.
    hinted: bool = False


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
        raise InputError("is a zip archive or an Office file, not a hand-in.")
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
    met = _typed(record["met"], bool) if "met" in record else None
    return Answer(title, choices, right, choice, words, picture, met, record.get("hinted") is True)
