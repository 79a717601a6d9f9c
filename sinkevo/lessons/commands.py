"""`sinkevo lesson check`, `link` and `collect`."""

import argparse
import sys
from pathlib import Path
from typing import TYPE_CHECKING

from sinkevo._errors import InputError, quoted

if TYPE_CHECKING:
    from sinkevo.lessons.lesson import Lesson
    from sinkevo.lessons.tally import Edition


def add_to(parser: argparse.ArgumentParser) -> argparse.ArgumentParser:
    """Returns the parser of `export`, which needs the pages' markup and so lives in web/."""
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)

    check = commands.add_parser("check", help="name the first fault in a lesson file, if any")
    check.add_argument("file", type=Path, metavar="FILE")
    check.set_defaults(command=_check)

    link = commands.add_parser("link", help="print the path, from /, that opens a lesson file")
    link.add_argument("file", type=Path, metavar="FILE")
    link.add_argument("--homework", action="store_true", help="leave the answers out")
    link.add_argument("--step", type=int, default=1, metavar="N", help="open at this step")
    link.set_defaults(command=_link)

    collect = commands.add_parser(
        "collect",
        help="gather students' hand-ins into one table",
        epilog="Hand-ins are not tamper-proof: a student can edit one.",
    )
    collect.add_argument("files", nargs="+", type=Path, metavar="FILE", help="or a zip or folder")
    collect.add_argument("--out", type=Path, required=True, metavar="CSV")
    collect.add_argument(
        "--key",
        type=Path,
        action="append",
        default=[],
        metavar="FILE",
        help="the lesson, to mark homework by; give one for each edition",
    )
    collect.set_defaults(command=_collect)
    return commands.add_parser("export", help="write a lesson as a file that needs no server")


# Each command imports what it needs, so that --help answers at once.


def _check(options: argparse.Namespace) -> None:
    lesson = read(options.file)
    print(f"{quoted(lesson.title)} is ready: {_count(len(lesson.steps), 'step')}.")


def _link(options: argparse.Namespace) -> None:
    lesson = read(options.file)
    from sinkevo.lessons import library, mending

    print(
        library.link(mending.check_homework(lesson) if options.homework else lesson, options.step)
    )


def _collect(options: argparse.Namespace) -> None:
    from sinkevo.engine import exports
    from sinkevo.lessons import gathering, hand_ins, library, tally

    if options.out.suffix.lower() != ".csv":
        raise InputError(f"--out must end in .csv; got {quoted(options.out.name)}.")
    found = []
    for name, data in gathering.gather(options.files, say):
        try:
            found.append(hand_ins.read(name, data))
        except InputError as error:
            say(f"{name} {error}")
    editions, notes = tally.sift(found, {id_: name for id_, (name, _) in library.by_id().items()})
    for note in notes:
        say(note)
    if not editions:
        raise InputError("No hand-in could be read, so no table was written.")
    keys = {path: read(path) for path in options.key}
    for path, key in keys.items():
        if not any(edition.id == key.id for edition in editions):
            raise InputError(f"--key: {path} does not ask the questions of these hand-ins.")
        if not key.has_ticks and any(step.choices for step in key.steps):
            say(f"--key: {path} has no ticks, so it marks nothing. Is it the homework copy?")
    for number, edition in enumerate(editions, start=1):
        if note := _mark(edition, list(keys.values())):
            say(f"Edition {number}: {note}" if len(editions) > 1 else note)
    try:
        text = exports.csv_text(tally.table(editions))
        options.out.write_bytes(text.encode(errors="replace"))
    except OSError as error:
        raise InputError(f"--out: cannot write {options.out}: {error.strerror}.") from None
    students = _count(sum(len(edition.students) for edition in editions), "student")
    print(f"Wrote {students} to {options.out}. Hand-ins are not tamper-proof.")


def _mark(edition: "Edition", keys: list["Lesson"]) -> str:
    """By the instructor's key, the hand-ins' own ticks or the built-in's. Returns any caution."""
    from sinkevo.lessons import library

    if key := next((key for key in keys if key.id == edition.id and key.has_ticks), None):
        edition.mark_by(key)
    elif any(edition.right) or not any(answer.choices for answer in edition.students[0].answers):
        pass
    elif edition.id in library.by_id():
        edition.mark_by(library.unpack(library.by_id()[edition.id][1]))
        return "Marked by the built-in lesson's ticks. If you moved any, give your file as --key."
    else:
        return "The choices are not marked. To mark them, give the file with the ticks as --key."
    return ""


def read(path: Path) -> "Lesson":
    from sinkevo.lessons import lesson_file

    try:
        with path.open("rb") as file:
            data = file.read(lesson_file.MOST_BYTES + 1)  # Enough to tell that it is too large.
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}.") from None
    lesson, notes = lesson_file.from_bytes(data)
    from sinkevo.lessons import library  # Only now: a refusal need not wait for the models.

    library.check(lesson)
    for note in notes:
        say(note)
    return lesson


def say(note: str) -> None:
    print("sinkevo:", "".join(c if c.isprintable() else " " for c in note), file=sys.stderr)


def _count(number: int, noun: str) -> str:
    return f"{number} {noun}{'s' * (number != 1)}"
