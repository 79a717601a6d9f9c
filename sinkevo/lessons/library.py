"""Finds lessons, checks their links against the pages, and packs them into links of their own."""

import base64
import functools
import re
import zlib
from pathlib import Path
from urllib.parse import parse_qs

from sinkevo._errors import InputError, quoted, suggestion
from sinkevo.declaration import prose
from sinkevo.declaration.scenario import Scenario, named
from sinkevo.engine import links
from sinkevo.lessons import lesson_file
from sinkevo.lessons.lesson import Lesson, Link, Step, fault
from sinkevo.scenarios import catalog

TOURS = ("class", "homework", "why-sinks")  # The built-in lessons that are no one page's own.
# Short lessons on the presets of these names, among the typed models.
EXAMPLES = ("pulsed-harvest", "seed-dormancy", "storage-effect", "character-displacement")
LINK_VERSION = 1

_FOLDER = Path(__file__).with_name("tours")
_RELEASED = Path(__file__).with_name("released")  # A folder for each release. Never edit them.
_PACKED = re.compile(r"(\d{1,9})\.(.*)", re.DOTALL)
_POINT = re.compile(r"([^:]+:)?-?[\d.]+(e-?\d+)?,-?[\d.]+(e-?\d+)?")
_ASK_AGAIN = "Copy the whole link, or ask for the lesson as a file."


def names() -> tuple[str, ...]:
    return (*TOURS, *(scenario.slug for scenario in catalog.scenarios()), *EXAMPLES)


def built_in(name: str, *, comments: bool = False) -> Lesson:
    named("lesson", name, dict.fromkeys(names()))
    if name in (*TOURS, *EXAMPLES):
        return lesson_file.parse((_FOLDER / f"{name}.md").read_text("utf-8"), comments=comments)
    return of_page(catalog.find(name), comments=comments)


@functools.cache
def released() -> dict[str, Lesson]:
    """The built-in lessons as they were released, by names such as `homework-v1`."""
    return {
        f"{file.stem}-{file.parent.name}": lesson_file.parse(file.read_text("utf-8"))
        for file in sorted(_RELEASED.glob("v*/*.md"))
    }


@functools.cache
def editions(name: str) -> dict[str, Lesson]:
    """A built-in lesson, and those released before it that ask other questions, by their names."""
    today = built_in(name)
    earlier = {old: one for old, one in released().items() if old.rpartition("-")[0] == name}
    return {name: today} | {old: one for old, one in earlier.items() if one.id != today.id}


@functools.cache
def by_id() -> dict[str, tuple[str, str]]:
    """For every edition of the built-in lessons: the lesson's name, and the edition's."""
    return {one.id: (name, edition) for name in names() for edition, one in editions(name).items()}


def of_page(scenario: Scenario, *, comments: bool = False) -> Lesson:
    """The page's own lesson, from its section "Try this"."""
    text = prose.read(scenario.prose)["Try this"]
    return lesson_file.parse(f"# {scenario.title}\n\n{text}", comments=comments)


def check(lesson: Lesson, *, settings: bool = True) -> Lesson:
    """Raises InputError at a link to an unknown page, or with `settings` that the page refuses."""
    for number, step in enumerate(lesson.steps, start=1):
        for link in filter(None, (step.start, step.outcome)):
            try:
                scenario = catalog.find(link.slug)
                notices = _refused(scenario, link.query) if settings else []
            except InputError as error:
                notices = [str(error)]
            if notices:
                what = re.sub(r"^Ignored (.*?) in the link\. ", "", notices[0])
                which = "start" if link is step.start else "outcome"
                raise fault(number, step.title, f"its {which} link cannot be used. {what}")
        if settings and step.goals and (what := _unknown_result(step)):
            raise fault(number, step.title, what)
    return lesson


def view_of(link: Link) -> str:
    return links.read(catalog.find(link.slug), link.query)[0].view.name


def _unknown_result(step: Step) -> str:
    view = view_of(step.start)
    lists = prose.summary_keys(catalog.paper_of(catalog.find(step.start.slug)))
    text = "\n".join(text for views, text in lists.items() if view in views.split(", "))
    known = re.findall(r"^- `(\w+)`", text, re.MULTILINE)
    for name in (goal.key.partition("[")[0] for goal in step.goals):
        if name not in known:
            return (
                f"its picture has no result {quoted(name)}.{suggestion(name, known)} "
                f"Choose from: {', '.join(dict.fromkeys(known))}."
            )
    return ""


def _refused(scenario: Scenario, query: str) -> list[str]:
    odd = [text for text in parse_qs(query).get("point", []) if not _POINT.fullmatch(text)]
    return links.read(scenario, query)[1] + [
        f"{quoted(f'point={text}')} must be point=X,Y or point=PANEL:X,Y." for text in odd
    ]


def pack(lesson: Lesson) -> str:
    """The whole lesson as one word for a link: a version, a dot, and its file compressed."""
    packed = zlib.compress(lesson_file.write(lesson).encode(), 9)
    return f"{LINK_VERSION}.{base64.urlsafe_b64encode(packed).decode().rstrip('=')}"


def unpack(name: str) -> Lesson:
    """The lesson that a link's `lesson=` names or holds."""
    name = name.rstrip(links.PUNCTUATION)
    if not (packed := _PACKED.fullmatch(name)):
        if name in released():
            return released()[name]
        if name not in names():
            raise InputError(
                f"There is no lesson called {quoted(name)}: the link may have been cut short. "
                + _ASK_AGAIN
            )
        return built_in(name)
    if int(packed[1]) != LINK_VERSION:
        raise InputError(
            f"This lesson's link is in format {packed[1]}, and this sinkevo reads format "
            f"{LINK_VERSION}. Update sinkevo."
        )
    letters = re.sub(r"[^\w-]", "", packed[2], flags=re.ASCII)  # Mail breaks long lines.
    stream = zlib.decompressobj()
    try:
        data = base64.urlsafe_b64decode(letters[: len(letters) - (len(letters) % 4 == 1)] + "==")
        text = stream.decompress(data, 2 * lesson_file.MOST_BYTES).decode(errors="replace")
    except zlib.error:
        raise InputError(f"This lesson's link is damaged or cut short. {_ASK_AGAIN}") from None
    if not stream.eof and len(text) <= lesson_file.MOST_BYTES:
        raise InputError(f"This lesson's link was cut short, so its end is missing. {_ASK_AGAIN}")
    # A setting that a page refuses is named there, and spoils one step only.
    return check(lesson_file.parse(text), settings=False)


def link(lesson: Lesson, step: int = 1) -> str:
    """From the site's root. All but the page is in the fragment, which no server receives."""
    if not 1 <= step <= len(lesson.steps):
        raise InputError(f"The step must be from 1 to {len(lesson.steps)}; got {step}.")
    return f"/{lesson.steps[step - 1].start.slug}#lesson={pack(lesson)}&step={step}"
