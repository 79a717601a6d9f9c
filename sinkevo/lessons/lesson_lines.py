"""The kinds of line in a lesson file, and running text to and from its lines."""

import re
import unicodedata

from sinkevo.lessons.goal import RELATIONS

_BULLETS = "-*•·\uf0b7"
HEADING = re.compile(r"(#{1,4})(?: (.*)|([^\W\d].*))?")
CHOICE = re.compile(rf"(?:[{_BULLETS}+–—]|\d\d?[.)])? ?\[ ?([xX✓✔]?) ?\](?![(\]]) ?(.*)")
LINK = re.compile(r"\[([^\]]*)\] ?\(((?:/|[a-zA-Z][\w+.-]*:|[a-z-]+\?)(?:(?!\) ).)*)\)")
GOAL = re.compile(rf"Goal: `([^`]*)`(?: ({'|'.join(RELATIONS)})\b)? ?(.*?)\.?")
RULE = re.compile(r"-{3,}|_{3,}|\*{3,}|[—–]-?")

_BULLET = re.compile(rf"^[{_BULLETS}] ")
_NUMBERED = re.compile(r"\(?(\d\d?|[a-z])[.)] ")
_BREAK = "  "  # At the end of a line, as in Markdown.
_CONTROLS = re.compile(r"[\x00-\x08\x0e-\x1b\x7f]")


def tidy(line: str) -> str:
    return " ".join(unicodedata.normalize("NFC", _CONTROLS.sub("", line)).split())


def paragraphs(lines: list[str]) -> str:
    """A blank line between paragraphs or bullets. Wrapped lines are joined; breaks are kept."""
    text = gap = following = ""
    for raw in lines:
        line = tidy(raw)
        if line.startswith("\\") and _is_structure(line.lstrip("\\")):
            line = line[1:]
        if not line or _BULLET.match(line):
            gap = "\n\n"
        # Only in order, since a wrapped line may happen to begin with a number.
        if (item := _NUMBERED.match(line)) and item[1] in ("1", "a", following):
            following = str(int(item[1]) + 1) if item[1].isdigit() else chr(ord(item[1]) + 1)
            gap = gap.strip(" ") or "\n"
        if line:
            text += gap * bool(text) + _BULLET.sub("- ", line)
            gap = "\n" if raw.endswith(_BREAK) else " "
    return text


def one_line(text: str) -> str:
    return re.sub(r"<!(?=\W)", r"<\\!", tidy(text))


def block(text: str) -> str:
    """A backslash keeps a line of text from being read as a heading, a choice or a link."""
    lines = map(one_line, text.strip().splitlines())
    written = "\n".join("\\" * _is_structure(line.lstrip("\\")) + line for line in lines)
    return re.sub(r"(?<!\n)\n(?!\n)", f"{_BREAK}\n", written)


def _is_structure(line: str) -> bool:
    return line.startswith((">", "[")) or any(
        form.fullmatch(line) for form in (HEADING, CHOICE, RULE, GOAL)
    )
