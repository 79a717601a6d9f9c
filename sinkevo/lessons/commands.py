"""`sinkevo lesson check`, `link` and `collect`."""

import argparse
import glob
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING

from sinkevo._errors import InputError, quoted

if TYPE_CHECKING:
    from sinkevo.lessons.lesson import Lesson


def add_to(parser: argparse.ArgumentParser) -> None:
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
    collect.add_argument("files", nargs="+", type=Path, metavar="FILE", help="or a folder of them")
    collect.add_argument("--out", type=Path, required=True, metavar="CSV")
    collect.add_argument("--key", type=Path, metavar="FILE", help="the lesson, to mark homework by")
    collect.set_defaults(command=_collect)


# Each command imports what it needs, so that --help answers at once.


def _check(options: argparse.Namespace) -> None:
    lesson = _lesson(options.file)
    print(f"{quoted(lesson.title)} is ready: {_count(len(lesson.steps), 'step')}.")


def _link(options: argparse.Namespace) -> None:
    lesson = _lesson(options.file)
    from sinkevo.lessons import library

    print(library.link(lesson.without_answers() if options.homework else lesson, options.step))


def _collect(options: argparse.Namespace) -> None:
    from sinkevo.engine import exports
    from sinkevo.lessons import hand_ins, library

    if options.out.suffix.lower() != ".csv":
        raise InputError(f"--out must end in .csv; got {quoted(options.out.name)}.")
    found = []
    for path in _files(options.files):
        try:
            found.append(hand_ins.read(path.name, _bytes(path, hand_ins.MOST_BYTES)))
        except InputError as error:
            _say(f"{path} {error}")
    students, notes = hand_ins.sift(found)
    for note in notes:
        _say(note)
    if not students:
        raise InputError("No hand-in could be read, so no table was written.")
    keys = [_lesson(options.key)] if options.key else map(library.built_in, library.names())
    key = next((one for one in keys if one.id == students[0].lesson), None)
    if options.key and not key:
        raise InputError(f"--key: {options.key} does not ask the questions of these hand-ins.")
    try:
        text = exports.csv_text(hand_ins.table(students, key))
        options.out.write_bytes(text.encode(errors="replace"))
    except OSError as error:
        raise InputError(f"--out: cannot write {options.out}: {error.strerror}.") from None
    print(
        f"Wrote {_count(len(students), 'student')} to {options.out}. Hand-ins are not tamper-proof."
    )


def _lesson(path: Path) -> "Lesson":
    from sinkevo.lessons import lesson_file

    try:
        data = _bytes(path, lesson_file.MOST_BYTES)
    except InputError as error:
        raise InputError(f"{path} {error}") from None
    lesson, notes = lesson_file.from_bytes(data)
    from sinkevo.lessons import library  # Only now: a refusal need not wait for the models.

    library.check(lesson)
    for note in notes:
        _say(note)
    return lesson


def _files(given: list[Path]) -> Iterator[Path]:
    """Folders are opened, as course sites make one for each student. Windows leaves * to us."""
    for pattern in given:
        matches = [] if pattern.exists() else sorted(map(Path, glob.glob(str(pattern))))
        for path in matches or [pattern]:
            inside = sorted(path.rglob("[!.]*")) if path.is_dir() else [path]
            yield from (file for file in inside if not file.is_dir())


def _bytes(path: Path, most: int) -> bytes:
    """One more than `most` at the most, so that the reader can tell a file that is too large."""
    try:
        with path.open("rb") as file:
            return file.read(most + 1)
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}.") from None


def _say(note: str) -> None:
    print("sinkevo:", "".join(c if c.isprintable() else " " for c in note), file=sys.stderr)


def _count(number: int, noun: str) -> str:
    return f"{number} {noun}{'s' * (number != 1)}"
