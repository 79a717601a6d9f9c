"""Lessons to and from Markdown, for the built-in ones and for instructors' own alike."""

import itertools
import re
from dataclasses import dataclass, field, replace
from urllib.parse import parse_qs

from sinkevo._errors import InputError, quoted
from sinkevo.lessons.goal import Goal
from sinkevo.lessons.lesson import Choice, Lesson, Link, Step, fault
from sinkevo.lessons.lesson_lines import (
    CHOICE,
    GOAL,
    HEADING,
    LINK,
    RULE,
    block,
    one_line,
    paragraphs,
    tidy,
)
from sinkevo.lessons.mending import mended
from sinkevo.tables.code_pages import decode

VERSION = 2  # It adds goals and the closing. A lesson with neither is written as version 1.
MOST_STEPS = 50
MOST_CHOICES = 12
MOST_GOALS = 4
MOST_BYTES = 200_000
UNTITLED = "Untitled lesson"
CLOSING = "What you now know"

COMMENT = re.compile(r"<!--(?:(?!<!--).)*?-->", re.DOTALL)
_VERSION = re.compile(r"<!\W{1,3}sinkevo lesson (\d{1,9})\b.{0,6}")  # Word makes dashes of "--".
_HINT = "Hint: "
_OWN_PAGE = re.compile(
    r"(?:https?://(?:localhost|127\.0\.0\.1)(?::\d+)?)?/?([\w-]+)/?(?:\?([^#]*))?(?:#(.*))?"
)
_AS_TYPED = str.maketrans("‘’‚“”„", "'''\"\"\"", "\ufeff\u200b\xad\x1a")
_CODE_PAGE_BULLET = re.compile(rb"^[ \t]*[\x95\xb7](?=[ \t])", re.MULTILINE)
_REMEDY = "save it as plain text in UTF-8"


def from_bytes(data: bytes) -> tuple[Lesson, list[str]]:
    """The lesson in a file as any editor saves it, and notes on what had to be guessed."""
    _check_size(len(data))
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"{\\rtf", b"%PDF")):
        raise InputError("This is not plain text. In Word, use Save As and choose Plain Text.")
    try:
        text, guessed = decode(_CODE_PAGE_BULLET.sub(b"-", data))
    except InputError as error:  # It names the line, and then a remedy for tables.
        raise InputError(f"{str(error).partition(':')[0]}: {_REMEDY}.") from None
    notes = [f"The file does not state its encoding. If any letters look wrong, {_REMEDY}."]
    text, mends = mended(text.translate(_AS_TYPED))
    return parse(text), (notes if guessed else []) + mends


def parse(text: str, *, comments: bool = False) -> Lesson:
    """Raises InputError, naming the step. Only tests keep the `comments`, which hold checks."""
    _check_size(len(text.encode(errors="replace")))
    if (version := _VERSION.search(text)) and int(version[1]) > VERSION:
        raise InputError(
            f"This lesson is in format {version[1]}, and this sinkevo reads format {VERSION}. "
            "Update sinkevo."
        )
    text = COMMENT.sub(
        lambda found: " ".join(found[0].split()) * comments, text.translate(_AS_TYPED)
    )
    title, introduction, sections = _sections(_VERSION.sub("", text).splitlines())
    closing = sections.pop()[1] if sections and _closes(*sections[-1]) else []
    if not sections:
        raise InputError("This lesson has no steps. Begin each with a line such as “### A title”.")
    check_steps(len(sections))
    steps = (_StepReader(n, name).read(body) for n, (name, body) in enumerate(sections, start=1))
    return Lesson(title or UNTITLED, tuple(steps), paragraphs(introduction), paragraphs(closing))


def write(lesson: Lesson) -> str:
    """The text that `parse` reads back as `lesson`."""
    blocks = [f"# {one_line(lesson.title)}", block(lesson.introduction)]
    for step in lesson.steps:
        choices = (
            f"- [{'x' if choice.right else ' '}] {one_line(choice.text)}"
            + (f"\n  > {one_line(choice.reply)}" if choice.reply.strip() else "")
            for choice in step.choices
        )
        blocks += [
            f"### {one_line(step.title)}",
            _link(step.start),
            block(step.question),
            "\n".join(choices),
            "\n".join(f"Goal: `{g.key}` {g.relation} {one_line(g.value)}" for g in step.goals),
            _HINT + one_line(step.hint) if step.goals and one_line(step.hint) else "",
            _link(step.outcome) if step.outcome else "" if step.choices else "---",
            block(step.explanation),
        ]
    if closing := block(lesson.closing):
        blocks += [f"### {CLOSING}", closing]
    version = VERSION if closing or any(step.goals for step in lesson.steps) else 1
    return "\n\n".join(filter(None, [*blocks, f"<!-- sinkevo lesson {version} -->\n"]))


def read_link(label: str, target: str) -> Link:
    """A link from the site's root, or as Share gives it on one's own computer."""
    if not (page := _OWN_PAGE.fullmatch(target)):
        raise InputError(
            f"the link {quoted(target)} is not to one of sinkevo's pages. Begin it at the page's "
            "name, as in /two-sinks?f=0.5."
        )
    query, fragment = page[2] or "", parse_qs(page[3] or "")
    if "lesson" in fragment and not parse_qs(query).keys() - {"embed", "present", "theme"}:
        raise InputError(
            f"the link {quoted(target)} is to a lesson, not a picture. Open it, and copy the link "
            "that Share gives."
        )
    return Link(label, page[1], fragment.get("picture", [query])[0].replace(" ", "+"))


def check_steps(count: int) -> None:
    if count > MOST_STEPS:
        raise InputError(f"A lesson may have {MOST_STEPS} steps; this one has {count}.")


def _check_size(size: int) -> None:
    if size > MOST_BYTES:
        raise InputError(f"A lesson may take {MOST_BYTES // 1000} kB; this one is larger.")


def _sections(lines: list[str]) -> tuple[str, list[str], list[tuple[str, list[str]]]]:
    """The title, the lines under it, and each step's heading and lines."""
    title = ""
    introduction: list[str] = []
    sections: list[tuple[str, list[str]]] = []
    headings = [HEADING.fullmatch(tidy(line)) for line in lines]
    # Where steps are headed ###, a ## only groups them.
    grouped = any(heading and len(heading[1]) > 2 for heading in headings)
    filled = [number for number, line in enumerate(lines) if tidy(line)]
    pairs = itertools.pairwise(filled)
    parts = {one for one, later in pairs if headings[later] and not tidy(lines[one - 1])}
    for number, (line, heading) in enumerate(zip(lines, headings, strict=True)):
        level, name = (len(heading[1]), heading[2] or heading[3] or "") if heading else (0, "")
        if level > 1 + grouped:
            sections.append((name, []))
        elif level and not (title or sections):
            title = name
        # Within a step, as in "# of prey", one sign heads nothing, unless it stands before a step.
        elif not level or (level == 1 and sections and name and number not in parts):
            (sections[-1][1] if sections else introduction).append(line)
    return title, introduction, sections


def _closes(heading: str, lines: list[str]) -> bool:
    """Whether a last section is the closing, and not a step of the same name."""
    first = next(filter(None, map(tidy, lines)), "")
    return heading.lower() == CLOSING.lower() and not LINK.fullmatch(first)


@dataclass
class _StepReader:
    number: int
    title: str
    links: list[Link] = field(default_factory=list)
    choices: list[Choice] = field(default_factory=list)
    goals: list[Goal] = field(default_factory=list)
    hint: str = ""
    question: list[str] = field(default_factory=list)
    after: list[str] = field(default_factory=list)  # What follows the choices, rule or outcome.
    ruled: bool = False

    def read(self, lines: list[str]) -> Step:
        in_choice = in_hint = False
        for raw in lines:
            line = tidy(raw)
            if choice := CHOICE.fullmatch(line):
                self._add_choice(Choice(choice[2], right=bool(choice[1])))
            elif line.startswith(">") and self.choices and not self._past_choices():
                self._extend_choice(line[1:].strip(), reply=True)
            elif link := LINK.fullmatch(line):
                self._add_link(link[1].strip(), link[2].strip())
            elif RULE.fullmatch(line):
                self.ruled = True
            elif goal := GOAL.fullmatch(line):
                self._add_goal(goal[1], goal[2] or "", goal[3])
            elif self.goals and not self._past_choices() and line.startswith(_HINT):
                self.hint, in_hint = line.removeprefix(_HINT), True
            elif in_hint and line:
                self.hint += f" {line}"
            elif in_choice and line:
                self._extend_choice(line, reply=bool(self.choices[-1].reply))
            else:
                self._add_text(raw if line else "")
            in_choice = bool(line and self.choices) and not self._past_choices()
            in_hint = in_hint and bool(line) and not self._past_choices()
        return self._step()

    def _fault(self, what: str) -> InputError:
        return fault(self.number, self.title, what)

    def _past_choices(self) -> bool:
        return self.ruled or len(self.links) > 1 or bool(self.after)

    def _add_choice(self, choice: Choice) -> None:
        if self._past_choices():
            raise self._fault("its choices must stand together, straight after the question.")
        if len(self.choices) == MOST_CHOICES:
            raise self._fault(f"it has more than {MOST_CHOICES} choices.")
        self.choices.append(choice)

    def _add_goal(self, key: str, relation: str, value: str) -> None:
        if self._past_choices():
            raise self._fault("its goal must stand straight after the question.")
        if len(self.goals) == MOST_GOALS:
            raise self._fault(f"it has more than {MOST_GOALS} goals.")
        try:
            self.goals.append(Goal(key, relation, value))
        except InputError as error:
            raise self._fault(str(error)) from None

    def _extend_choice(self, words: str, *, reply: bool) -> None:
        last = self.choices.pop()
        self.choices.append(
            replace(last, reply=f"{last.reply} {words}".strip())
            if reply
            else replace(last, text=f"{last.text} {words}".strip())
        )

    def _add_link(self, label: str, target: str) -> None:
        try:
            link = read_link(label, target)
        except InputError as error:
            raise self._fault(str(error)) from None
        if len(self.links) == 2:
            raise self._fault("it has more than two links to pictures: a start and an outcome.")
        if not self.links and (self.choices or COMMENT.sub("", "".join(self.question))):
            raise self._fault(_NO_START)
        if self.links:  # Words between the choices and this link still ask.
            self.question += ["", *self.after]
            self.after = []
        self.links.append(link)

    def _add_text(self, line: str) -> None:
        if re.match(r"\[[^\]]*\] ?\(/[^)]*$", tidy(line)):
            raise self._fault(f"the link {quoted(tidy(line))} must end with “)”, on the same line.")
        asked = self.choices or self.goals or self._past_choices()
        lines = self.after if asked else self.question
        if line or lines:
            lines.append(line)

    def _step(self) -> Step:
        if not self.links:
            raise self._fault(_NO_START)
        start, outcome = self.links[0], self.links[1] if len(self.links) > 1 else None
        question, explanation = paragraphs(self.question), paragraphs(self.after)
        if not (self.choices or self.goals or outcome or self.ruled):
            # Nothing marks where the question ends, so it ends with the paragraph that asks.
            parts = question.split("\n\n")
            end = next((i for i, part in enumerate(parts) if "?" in part), 0) + 1
            question, explanation = "\n\n".join(parts[:end]), "\n\n".join(parts[end:])
        if not COMMENT.sub("", question).strip():
            raise self._fault("it has no question.")
        if self.choices and self.goals:
            raise self._fault("it has both choices and a goal. Make two steps of it.")
        if len(self.choices) == 1:
            raise self._fault("it has one choice. Give two or more, or none for a written answer.")
        texts = [choice.text for choice in self.choices]
        if not all(texts):
            raise self._fault(f"choice {texts.index('') + 1} has no text.")
        if len(set(texts)) < len(texts):
            raise self._fault(f"the choice {quoted(max(texts, key=texts.count))} is given twice.")
        choices, goals = tuple(self.choices), tuple(self.goals)
        return Step(self.title, start, question, choices, outcome, explanation, goals, self.hint)


_NO_START = "it must begin with a link to its picture, such as [Start](/two-sinks?f=0.5)."


def _link(link: Link) -> str:
    return f"[{one_line(link.label).replace('[', '(').replace(']', ')')}]({one_line(link.path)})"
