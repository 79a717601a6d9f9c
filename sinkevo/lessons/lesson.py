"""What a lesson is made of. docs/lessons.md describes the file that holds one."""

import hashlib
import json
import re
from dataclasses import dataclass, replace

from sinkevo._errors import InputError, quoted
from sinkevo.lessons.goal import Goal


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
    goals: tuple[Goal, ...] = ()  # With any, it is a challenge: find a setting that meets them all.
    hint: str = ""

    @property
    def asked(self) -> list[str]:
        """All that an answer depends on. A break in a line counts as a space."""
        return [
            re.sub(r"(?<!\n)\n(?!\n)", " ", self.question),
            *(choice.text for choice in self.choices),
            *(f"{goal.key} {goal.relation} {goal.value}" for goal in self.goals),
        ]

    def without_answer(self) -> "Step":
        return replace(
            self,
            choices=tuple(Choice(choice.text) for choice in self.choices),
            outcome=None if self.goals else self.outcome,  # A challenge's is its solution.
            explanation="",
        )


@dataclass(frozen=True)
class Lesson:
    title: str
    steps: tuple[Step, ...]
    introduction: str = ""
    closing: str = ""  # What the student now knows. A link in a last paragraph leads on.

    @property
    def id(self) -> str:
        """Stands for the title and the questions. Saved answers and hand-ins are filed under it."""
        asked = [step.asked for step in self.steps]
        return hashlib.sha256(json.dumps([self.title, asked]).encode()).hexdigest()[:16]

    @property
    def has_ticks(self) -> bool:
        return any(choice.right for step in self.steps for choice in step.choices)

    def without_answers(self) -> "Lesson":
        """For homework: no ticks, replies, explanations, solutions or closing."""
        return replace(self, steps=tuple(map(Step.without_answer, self.steps)), closing="")


def fault(number: int, title: str, what: str) -> InputError:
    """The error for a fault in a step. Its field is `step:NUMBER`, counted from 1."""
    name = f"Step {number} ({quoted(title)})" if title else f"Step {number}"
    return InputError(f"{name}: {what}", f"step:{number}")
