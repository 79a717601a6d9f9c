"""Students' hand-ins as one table.

assets/js/lessons/tally.js makes the same in the browser, so that no name need reach a server.
"""

import collections
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from sinkevo._errors import quoted
from sinkevo.lessons.hand_ins import Answer, HandIn
from sinkevo.lessons.lesson import Lesson


@dataclass
class Edition:
    """The hand-ins that answer the very same questions, by the students' names."""

    students: list[HandIn]

    def __post_init__(self) -> None:
        self.id = self.students[0].lesson
        self.questions = list(zip(*(one.answers for one in self.students), strict=True))
        self.right = [next((a.right for a in answers if a.right), ()) for answers in self.questions]

    def mark_by(self, key: Lesson) -> None:
        self.right = [tuple(i for i, c in enumerate(step.choices) if c.right) for step in key.steps]


def sift(hand_ins: Sequence[HandIn], names: Mapping[str, str]) -> tuple[list[Edition], list[str]]:
    """Each student's latest hand-in for each edition of the commonest lesson, and notes on others.

    Editions of one lesson share a title, or a built-in's name in `names`, which is by id.
    """
    titles = {one.lesson: _folded(one.title) for one in hand_ins}
    built_in = {title: names[id_] for id_, title in titles.items() if id_ in names}

    def lesson(one: HandIn) -> str:
        return built_in.get(titles[one.lesson], f" {titles[one.lesson]}")

    counts = collections.Counter(map(lesson, hand_ins))
    usual = max(counts, key=counts.__getitem__, default=None)
    editions: dict[tuple[str | int, ...], dict[tuple[str, str], HandIn]] = {}
    notes = []
    for one in sorted(hand_ins, key=lambda one: one.time, reverse=True):
        if lesson(one) != usual:
            notes.append(f"{one.file} answers another lesson, {quoted(one.title)}.")
            continue
        latest = editions.setdefault((one.lesson, *(len(a.choices) for a in one.answers)), {})
        if (kept := latest.setdefault((_folded(one.name), one.browser), one)) is not one:
            how = "repeats" if one.time == kept.time else "is an earlier try than"
            notes.append(f"{one.file} {how} {kept.file}, which is used.")
    found = [
        Edition(sorted(latest.values(), key=lambda one: (_folded(one.name), one.time)))
        for latest in sorted(editions.values(), key=len, reverse=True)
    ]
    first: dict[str, HandIn] = {}
    for one in (one for edition in found for one in edition.students):
        if (namesake := first.setdefault(_folded(one.name), one)) is not one:
            notes.append(f"{one.file} bears the same name as {namesake.file}. Both are used.")
    return found, notes


def _folded(name: str) -> str:
    return " ".join(name.lower().split())


def table(editions: Sequence[Edition]) -> list[list[str]]:
    """A header, and a row for each student. Editions share the columns that they head alike."""
    rows = [
        _row(edition, one, str(number) if len(editions) > 1 else "")
        for number, edition in enumerate(editions, start=1)
        for one in edition.students
    ]
    header = list(dict.fromkeys(head for part in range(3) for row in rows for head in row[part]))
    return [header, *([(a | b | c).get(head, "") for head in header] for a, b, c in rows)]


def _row(edition: Edition, one: HandIn, label: str) -> tuple[dict[str, str], ...]:
    """The cells before the answers, the answers, and those after."""
    before = {"Name": one.name} | ({"Edition": label} if label else {})
    if any(edition.right):
        marks = zip(one.answers, edition.right, strict=False)
        score = sum(answer.choice in ticked for answer, ticked in marks)
        before[f"Right, of {sum(map(bool, edition.right))}"] = str(score)
    given = {}
    for number, answers in enumerate(edition.questions, start=1):
        answer = one.answers[number - 1]
        given[f"{number}. {answers[0].title}"] = _cell(answer)
        if any(other.picture for other in answers):
            given[f"{number}. Picture"] = answer.picture
    return before, given, {"Handed in (UTC)": one.time[:19].replace("T", " "), "File": one.file}


def _cell(answer: Answer) -> str:
    if answer.met is not None:
        return ("Met" if answer.met else "Not met") + ", with the hint" * answer.hinted
    if answer.choice is None:
        return answer.words
    return f"{chr(65 + answer.choice)}. {answer.choices[answer.choice]}"
