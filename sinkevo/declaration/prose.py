"""Reads the Markdown beside a scenario. docs/architecture.md describes its form."""

import functools
import re
from dataclasses import dataclass
from pathlib import Path

from sinkevo.declaration.scenario import Paper, Scenario

VERDICTS = ("holds", "holds in part", "differs")

_CHECK = re.compile(r"^<!-- check: (.*?) -->\n?", re.MULTILINE | re.DOTALL)
_BUTTON = re.compile(r"^\[([^\]\n]+)\]\(/?([a-z-]*)\?([^)\s]*)\)[ ]*$", re.MULTILINE)


@dataclass(frozen=True)
class Button:
    """A link on a line of its own, with the checks that follow it."""

    label: str
    slug: str  # Empty for the page that it stands on.
    query: str
    checks: tuple[str, ...]  # Python expressions over the summary's keys; only tests run them.


@dataclass(frozen=True)
class Claim:
    """One figure of a paper against the computation."""

    figure: str
    verdict: str
    text: str
    buttons: tuple[Button, ...]


def sections(text: str, level: int) -> dict[str, str]:
    """Markdown by heading of the given level. What precedes the first is under ""."""
    first, *rest = re.split(rf"^{'#' * level} +(.+)\n", text, flags=re.MULTILINE)
    return {"": first.strip()} | {
        title.strip(): body.strip() for title, body in zip(rest[::2], rest[1::2], strict=True)
    }


@functools.cache
def read(path: Path) -> dict[str, str]:
    """The `##` sections of a file. Its `#` title is dropped."""
    return sections(re.sub(r"\A# .*\n", "", path.read_text(encoding="utf-8")), 2)


def introduction(owner: Scenario | Paper) -> str:
    return read(owner.prose)[""]


def reading(scenario: Scenario, paper: Paper, view: str) -> str:
    """How to read a view: the page's own text, or else the one its paper's pages share.

    Where the view has a text of its own, theirs takes the place of its first paragraph.
    """
    shared, own = (
        sections(read(owner.prose).get("How to read it", "") + "\n", 3)
        for owner in (paper, scenario)
    )
    if not (file := scenario.view(view).prose):
        return (shared | own)[view]
    caption, _, rest = read(file)["How to read it"].partition("\n\n")
    return f"{(shared | own).get(view, caption)}\n\n{rest}"


def combined(scenario: Scenario, paper: Paper, heading: str) -> str:
    """The page's own section, if it has one, followed by its paper's."""
    parts = (read(owner.prose).get(heading, "") for owner in (scenario, paper))
    return "\n\n".join(filter(None, parts))


def summary_keys(paper: Paper) -> dict[str, str]:
    """By heading, which names views: the list of what their summaries' keys mean."""
    lists = read(paper.prose.with_name("summaries.md"))
    views = (view for scenario in paper.scenarios for view in scenario.views)
    common = {view.name: read(view.prose)["Summary keys"] for view in views if view.prose}
    return common | {names: text for names, text in lists.items() if names}


def claims(paper: Paper) -> list[Claim]:
    found = []
    for title, text in _subsections(paper.prose, "Figures"):
        figure, verdict = title.rsplit(": ", 1)
        found.append(Claim(figure, verdict, _plain(text), _buttons(text)))
    return found


def _subsections(path: Path, heading: str) -> list[tuple[str, str]]:
    return [(title, text) for title, text in sections(read(path)[heading], 3).items() if title]


def _buttons(text: str) -> tuple[Button, ...]:
    _, *parts = _BUTTON.split(text)
    return tuple(
        Button(parts[i], parts[i + 1], parts[i + 2], tuple(_CHECK.findall(parts[i + 3])))
        for i in range(0, len(parts), 4)
    )


def _plain(text: str) -> str:
    return _BUTTON.sub("", _CHECK.sub("", text)).strip()
