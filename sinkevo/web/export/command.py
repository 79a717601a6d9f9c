"""`sinkevo lesson export`."""

import argparse
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from sinkevo._errors import InputError, quoted, suggestion
from sinkevo._progress import ProgressLine
from sinkevo.lessons import commands

if TYPE_CHECKING:
    from sinkevo.web.export.lesson_page import Export


def add_to(export: argparse.ArgumentParser) -> None:
    which = export.add_mutually_exclusive_group(required=True)
    which.add_argument("lesson", nargs="?", metavar="LESSON", help="a file, or a built-in's name")
    which.add_argument("--all", action="store_true", help="every built-in lesson, and an index")
    export.add_argument(
        "--out", type=Path, required=True, metavar="FILE.html", help="with --all, a folder"
    )
    export.add_argument("--homework", action="store_true", help="leave the answers out")
    export.set_defaults(command=lambda options: (_course if options.all else _one)(options))


# Each imports what it needs, so that --help answers at once.


def _one(options: argparse.Namespace) -> None:
    if options.out.suffix.lower() not in (".html", ".htm"):
        raise InputError(f"--out must end in .html; got {quoted(options.out.name)}.")
    if options.out.is_dir() or not options.out.parent.is_dir():
        raise InputError(f"--out: cannot write {options.out}: name a file in a folder that exists.")
    from sinkevo.lessons import library
    from sinkevo.lessons.plan import plan
    from sinkevo.web.export.lesson_page import Export

    given = options.lesson
    if Path(given).is_file():
        name, lesson = "", commands.read(Path(given))
    elif given in (*library.names(), *library.released()):
        name, lesson = given, library.unpack(given)
    else:
        raise InputError(
            f"{quoted(given)} is neither a file nor a built-in lesson."
            f"{suggestion(given, library.names())} Those are: {', '.join(library.names())}."
        )
    _write(Export(plan(lesson, homework=options.homework), name), options.out)


def _course(options: argparse.Namespace) -> None:
    from sinkevo.lessons import library
    from sinkevo.lessons.plan import plan
    from sinkevo.web.export.course import index
    from sinkevo.web.export.lesson_page import Export

    _writing(options.out, lambda folder: folder.mkdir(parents=True, exist_ok=True))
    for name in library.names():
        made = plan(library.built_in(name), homework=options.homework)
        _write(Export(made, name, library.names()), options.out / f"{name}.html")
    _writing(options.out / "index.html", lambda file: file.write_bytes(index().encode()))
    print(f"Wrote {options.out / 'index.html'}. Upload the whole folder.")


def _write(export: "Export", out: Path) -> None:
    from sinkevo.engine import compute

    parts, notes = [], []
    with ProgressLine() as report:
        for index in range(export.parts):
            text, more = export.part(index, compute.complete)
            parts.append(text.encode())
            notes += more
            report((index + 1) / export.parts)
    _writing(out, lambda file: file.write_bytes(b"".join(parts)))
    for note in notes:
        commands.say(f"{out.name}: {note}")
    print(f"Wrote {out}: {len(export.plan.shots)} pictures, {sum(map(len, parts)) / 1e6:.1f} MB.")


def _writing(path: Path, write: Callable[[Path], object]) -> None:
    try:
        write(path)
    except OSError as error:
        raise InputError(f"--out: cannot write {path}: {error.strerror}.") from None
