"""Lesson files as word processors and other quiz formats write them, put into sinkevo's form.

A tick that is not read as one would stand in the question, and so reach the students.
"""

import html
import re
from collections.abc import Iterator
from dataclasses import dataclass

from sinkevo._errors import quoted
from sinkevo.lessons.lesson import Lesson, fault
from sinkevo.lessons.lesson_lines import CHOICE, LINK, RULE, tidy

_ESCAPE = re.compile(r"\\([!-/:-@\[-`{-~])|\\$", re.MULTILINE)
_TICKS = "✓✔✅☑☒⊠●◉"
_MARK = rf"[xX×✗✘хХχ√*+•{_TICKS}]"
_ITEM = re.compile(
    rf"""(?P<bullet>[-*+•·–—\uf0b7](?:\ |(?=\[|\([\ xX]?\))))? (?P<bold>\*\*)?
    (?:(?P<star>[*{_TICKS}])\ufe0f?\ ?)? (?:\(?(?P<label>[a-lA-L]|\d\d?)[.)]\ ?)?
    (?: [\[({{]\ ?(?P<box>{_MARK}?)\ufe0f?\ ?[\])}}](?![(\]]) | (?P<empty>[☐□⬜○◯]) )?
    \ ?(?P<text>.*)""",
    re.VERBOSE,
)
_SAID_RIGHT = rf"[\[(](?i:correct(?: answer)?|right answer)[\])]|[{_TICKS}]\ufe0f?"
_MARKED_AFTER = re.compile(rf"(.+?) ?(?:{_SAID_RIGHT}| \*| (?:<-+|←) ?(?i:correct|right).*)")
_KEY = re.compile(r"\**(?:correct(?: answer)?|answer|key)\**:\** ?\(?([a-l]|\d\d?)[.)]?\**", re.I)

_TELLTALE = re.compile(
    rf"""(?:^|\s[-*+•]\s)\s?[\[(]\s?{_MARK}\s?[\])]\s     # A ticked box, as an item of a list,
    | [\[(]\s?[\])]\s.{{0,400}}?[\[(]\s?{_MARK}\s?[\])]    # or near an empty one.
    | [\[(]\s?{_MARK}\s?[\])].{{0,400}}?\s[\[(]\s?[\])]
    | (?:^|\s)\*\(?[a-lA-L][.)]\s                          # A star on a letter.
    | (?:^|[\s{{])=\w.{{0,400}}?\s~\w | (?:^|[\s{{])~\w.{{0,400}}?\s=\w   # Moodle's GIFT.
    | [☑☒] | [\[(](?i:correct(?:\ answer)?|right\ answer)[\])]
    | \b(?:(?:Correct\ a|A)nswer|ANSWER):\**\ ?\(?[A-La-l][.)]?\**$
    | ^\**(?:Explanation|Feedback|Solution|Correct(?:\ answer)?)\**:\**\s+\S""",
    re.VERBOSE | re.MULTILINE | re.DOTALL,
)
_IN_CHOICE = re.compile(rf"\\>|&gt;|[{_TICKS}]|\b(?:Answer|Explanation|Feedback):")


def mended(text: str) -> tuple[str, list[str]]:
    """The text, and a note if any of it was put right."""
    lines, ours = text.splitlines(), "<!-- sinkevo lesson" in text
    if not any(tidy(line).startswith("##") for line in lines):  # Even its headings are escaped.
        lines = _unescaped(text).splitlines()
    for number, line in enumerate(lines):
        if "\\" not in line or (ours and _is_kept_as_text(line)):
            continue
        if LINK.fullmatch(bare := _unescaped(line.strip())) or bare.startswith("<!--"):
            lines[number] = bare
    for start, end in list(_questions(lines)):
        has_outcome = end < len(lines) and bool(LINK.fullmatch(tidy(lines[end])))
        lines[start:end] = _with_choices(lines[start:end], ours=ours, has_outcome=has_outcome)
    if lines == text.splitlines():
        return text, []
    note = (
        "Its backslashes, or its way of writing choices, were read as sinkevo's “- [ ] wrong” and "
        "“- [x] right”. Play it once to check."
    )
    return "\n".join(lines), [note]


def check_homework(lesson: Lesson) -> Lesson:
    """The lesson without its answers. Raises InputError if one seems to stand in a question."""
    for number, step in enumerate(lesson.steps, start=1):
        texts = [step.question, *(choice.text for choice in step.choices)]
        found = [_TELLTALE.search(_unescaped(text)) for text in texts]
        found += [_IN_CHOICE.search(choice.text) for choice in step.choices]
        if mark := next(filter(None, found), None):
            raise fault(
                number,
                step.title,
                f"homework would give its answer away, at {quoted(mark.string[mark.start() :])}. "
                "Give each choice its own box in the editor, or its own line in the file, as "
                "“- [ ] wrong” or “- [x] right”; and put what explains it after the outcome.",
            )
    return lesson.without_answers()


def _unescaped(text: str) -> str:
    return re.sub(r"&#?\w+;", lambda found: html.unescape(found[0]), _ESCAPE.sub(r"\1", text))


def _is_kept_as_text(line: str) -> bool:
    """In a file that sinkevo wrote, by one backslash before it."""
    return line.startswith("\\") and not re.search(r"\\[\[\]]", line[1:])


def _questions(lines: list[str]) -> Iterator[tuple[int, int]]:
    """Where each step asks: from its first link to its second, a rule or its end."""
    start, may_start = None, False
    for number, line in enumerate([*map(tidy, lines), "##"]):
        is_link = bool(LINK.fullmatch(line))
        if start is not None and (is_link or line.startswith("##") or RULE.fullmatch(line)):
            yield start, number
            start = None
        elif is_link and may_start:
            start, may_start = number + 1, False
        may_start = may_start or line.startswith("##")


@dataclass
class _Item:
    line: int
    label: str
    text: str
    boxed: bool  # Or headed by a tick, which is a box too.
    right: bool


def _item(number: int, line: str) -> _Item | None:
    """What may be a choice: a line that begins with a box, a letter, a number or a bullet."""
    found = _ITEM.fullmatch(line)
    if not found or not (found["bullet"] or found["label"] or found["star"] or _boxed(found)):
        return None
    if found["star"] == "*" and not found["label"]:  # Emphasis.
        return None
    text, label = found["text"].strip(), (found["label"] or "").lower()
    right = bool(found["box"] or found["star"])
    if found["bold"] and not (label or _boxed(found)):
        text = f"**{text}"
    elif found["bold"] or (label.isalpha() and re.fullmatch(r"\*\*[^*]+\*\*", text)):
        # A whole choice in bold is ticked; a letter or a box in bold is not.
        right = right or (text.endswith("**") and label.isalpha() and not _boxed(found))
        text = text.strip("* ")
    if after := _MARKED_AFTER.fullmatch(text):
        text, right = after[1], True
    return _Item(number, label, text, _boxed(found), right)


def _boxed(found: re.Match[str]) -> bool:
    ticked = found["star"] not in (None, "*") and not found["label"]
    return found["box"] is not None or bool(found["empty"]) or ticked


def _with_choices(lines: list[str], *, ours: bool, has_outcome: bool) -> list[str]:
    """As many lines, with a list that has a tick or empty boxes written as choices."""
    bare = [tidy(_unescaped(line.strip())) for line in lines]
    as_text = [ours and _is_kept_as_text(line) for line in lines]
    items = [one for n, line in enumerate(bare) if not as_text[n] and (one := _item(n, line))]
    boxed = [one for one in items if one.boxed]
    items = boxed if len(boxed) > 1 else [one for one in items if one.label.isalpha()] or items
    if len(items) < 2:
        return lines
    put = list(lines)
    for number in range(items[-1].line + 1, len(lines)):
        if key := _KEY.fullmatch(bare[number]):
            place = int(key[1]) - 1 if key[1].isdigit() else ord(key[1].lower()) - ord("a")
            if place in range(len(items)):
                items[place].right, put[number] = True, ""
    wrong = [one for one in items if not one.right]
    if not wrong or (len(wrong) == len(items) and items is not boxed):
        return lines
    for one in items:
        if not _is_read_as(lines[one.line], one):
            put[one.line] = f"- [{'x' if one.right else ' '}] {one.text}"
    for number in range(items[0].line + 1, len(lines)):
        explains = as_text[number] and not has_outcome and number > items[-1].line + 1
        if bare[number][:1] == ">" != tidy(lines[number])[:1] and not explains:
            put[number] = f"  {bare[number]}"
    return put


def _is_read_as(line: str, item: _Item) -> bool:
    """Whether the line is a choice of sinkevo's already, whose text must then keep its escapes."""
    found = CHOICE.fullmatch(tidy(line))
    return bool(found and bool(found[1]) == item.right and _unescaped(found[2]) == item.text)
