"""What a lesson is made of. docs/lessons.md describes the file that holds one."""

import hashlib
import json
from dataclasses import dataclass, replace

from sinkevo._errors import InputError, quoted


@dataclass(frozen=True)
class Link:
    """A picture on one of sinkevo's pages."""

    label: str
    slug: str
    query: str

    @property
    def path(self) -> str:
        return f"/{self.slug}?{self.query}" if self.query else f"/{self.slug}"


@dataclass(frozen=True)
class Choice:
    text: str
    right: bool = False
    reply: str = ""  # Said to those who chose it, before the explanation.


@dataclass(frozen=True)
class Step:
    """Look, predict, look again, read why. Its texts are in the markup of lesson_text.py."""

    title: str
    start: Link  # The picture that the question is about.
    question: str
    choices: tuple[Choice, ...] = ()  # With none, the answer is written.
    outcome: Link | None = None
    explanation: str = ""


@dataclass(frozen=True)
class Lesson:
    title: str
    steps: tuple[Step, ...]
    introduction: str = ""

    @property
    def id(self) -> str:
        """Stands for the title and the questions. Saved answers and hand-ins are filed under it."""
        asked = [[step.question, *(choice.text for choice in step.choices)] for step in self.steps]
        return hashlib.sha256(json.dumps([self.title, asked]).encode()).hexdigest()[:16]

    def without_answers(self) -> "Lesson":
        """For homework: no ticks, replies or explanations."""
        steps = (
            replace(step, choices=tuple(Choice(c.text) for c in step.choices), explanation="")
            for step in self.steps
        )
        return replace(self, steps=tuple(steps))


def fault(number: int, title: str, what: str) -> InputError:
    """The error for a fault in a step. Its field is `step:NUMBER`, counted from 1."""
    name = f"Step {number} ({quoted(title)})" if title else f"Step {number}"
    return InputError(f"{name}: {what}", f"step:{number}")
