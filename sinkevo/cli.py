"""The `sinkevo` command."""

import argparse
import json
import sys
import time
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NoReturn
from urllib.parse import parse_qsl

import sinkevo
from sinkevo._errors import InputError, SolverError, quoted, unknown
from sinkevo.lessons import commands as lesson_commands

_COMMANDS = ("run", "list", "lesson", "warm")
_QUIET_SECONDS = 1.0


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}. See {self.prog} --help.")


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="sinkevo",
        description="Why populations evolve to use sink habitats. With no command: the dashboard.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"sinkevo {sinkevo.__version__}")
    parser.add_argument("--host", default="127.0.0.1", help="default: %(default)s")
    parser.add_argument("--port", type=int, default=8050, help="default: %(default)s")
    parser.add_argument("--no-browser", action="store_true", help="do not open a browser")
    parser.set_defaults(command=_serve)
    commands = parser.add_subparsers(title="commands", metavar="COMMAND")

    run = commands.add_parser("run", help="compute one view and print JSON", allow_abbrev=False)
    run.add_argument("scenario")
    run.add_argument("view")
    run.add_argument("--preset", metavar="P", help="default: the one the page opens on")
    run.add_argument("--set", action="append", default=[], metavar="NAME=VALUE", help="may repeat")
    run.add_argument(
        "--table", type=Path, metavar="FILE", help="a landscape or counts: CSV or .xlsx"
    )
    run.add_argument("--model", type=Path, metavar="FILE", help="your own equations, as text")
    run.add_argument("--out", type=Path, metavar="FILE", help="also write a .csv, .json or .html")
    run.set_defaults(command=_run)

    listing = commands.add_parser("list", help="show scenarios, views, presets and parameters")
    listing.add_argument("--json", action="store_true")
    listing.set_defaults(command=_list)

    lesson_commands.add_to(commands.add_parser("lesson", help="check, link and collect lessons"))

    warm = commands.add_parser("warm", help="compile the kernels and cache every preset's figure")
    warm.add_argument("--portable", action="store_true", help="suit other processors")
    warm.set_defaults(command=_warm)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if argv is None else argv)
    try:
        if words and not words[0].startswith("-") and words[0] not in _COMMANDS:
            raise unknown("command", words[0], _COMMANDS)
        options = _parser().parse_args(words)
        options.command(options)
    except (InputError, SolverError) as error:
        print("sinkevo:", " ".join(str(error).splitlines()), file=sys.stderr)
        return 2 if isinstance(error, InputError) else 1
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:
        sys.stdout = None  # The reader has gone, as in `sinkevo list | head`: flush nothing.
    return 0


# Each command imports what it needs, so that --help and --version answer at once.


def _serve(options: argparse.Namespace) -> None:
    from sinkevo.web.serve import serve

    serve(options.host, options.port, open_browser=not options.no_browser)


def _run(options: argparse.Namespace) -> None:
    from sinkevo.engine import compute, exports
    from sinkevo.engine.result import Result
    from sinkevo.engine.setting import resolve

    given = {}
    for assignment in options.set:
        name, equals, value = assignment.partition("=")
        if not equals:
            raise InputError(f"--set takes NAME=VALUE, as in d2=0.6; got {quoted(assignment)}.")
        given[name.strip()] = value
    notes: list[str] = []
    if options.table:
        if "table" in given:
            raise InputError("Give the table once: with --table or with --set.")
        given["table"], notes = _read_table(options.table, options.scenario)
    if options.model:
        if "model" in given:
            raise InputError("Give the model once: with --model or with --set.")
        saved, notes = _read_model(options.model)
        given = saved | given
    setting = resolve(options.scenario, options.view, options.preset, given)
    form = options.out.suffix.lower().removeprefix(".") if options.out else None
    if options.out and form not in exports.FILES:
        raise InputError(f"--out must end in .csv, .json or .html; got {quoted(options.out.name)}.")
    for note in (*notes, *setting.doubts):
        print("sinkevo:", note, file=sys.stderr)
    with _ProgressLine() as report:
        result = Result(setting, compute.complete(setting, report))
    if form:
        try:
            options.out.write_bytes(exports.FILES[form](result).encode())
        except OSError as error:
            raise InputError(f"--out: cannot write {options.out}: {error.strerror}.") from None
    print(exports.as_json(result), end="")


def _read_table(path: Path, slug: str) -> tuple[str, list[str]]:
    from sinkevo.declaration.table import table_of
    from sinkevo.scenarios import catalog

    table = table_of(catalog.find(slug))
    try:
        with path.open("rb") as file:
            return table.from_file(file.read(table.limits.most_bytes + 1))
    except OSError as error:
        raise InputError(f"--table: cannot read {path}: {error.strerror}.") from None


def _read_model(path: Path) -> tuple[dict[str, str], list[str]]:
    """The text and the settings that were saved with it, and notes."""
    from sinkevo.engine import model_files

    try:
        with path.open("rb") as file:
            text, query, notes = model_files.read(file.read(model_files.MOST_BYTES))
    except OSError as error:
        raise InputError(f"--model: cannot read {path}: {error.strerror}.") from None
    saved = {name: value for name, value in parse_qsl(query) if name != "view"}
    return saved | {"model": text}, notes


def _list(options: argparse.Namespace) -> None:
    from sinkevo.scenarios import catalog

    entries: list[dict[str, Any]] = [
        {
            "slug": scenario.slug,
            "title": scenario.title,
            "views": [view.name for view in scenario.views],
            "presets": [preset.name for preset in scenario.presets],
            "parameters": [
                {
                    "name": parameter.name,
                    "kind": "integer" if getattr(parameter, "integer", False) else parameter.kind,
                    "slider": getattr(parameter, "slider", None),
                    "views": [v.name for v in scenario.views if parameter.name in v.key + v.more],
                }
                for parameter in scenario.parameters
            ],
        }
        for scenario in catalog.scenarios()
    ]
    if options.json:
        print(json.dumps(entries, indent=2))
        return
    for entry in entries:
        print(f"{entry['slug']}: {entry['title']}")
        print("  views:     ", *entry["views"])
        print("  presets:   ", *entry["presets"])
        print("  parameters:", *(parameter["name"] for parameter in entry["parameters"]))


def _warm(options: argparse.Namespace) -> None:
    from sinkevo.engine import warm

    for line in warm.everything(portable=options.portable):
        print(line, flush=True)


class _ProgressLine:
    """Percent done on standard error: redrawn on a terminal, a line per tenth in a log."""

    def __init__(self) -> None:
        self._start, self._shown, self._live = time.monotonic(), -1, sys.stderr.isatty()

    def __enter__(self) -> "_ProgressLine":
        return self

    def __call__(self, done: float) -> None:
        percent = int(100 * done) if self._live else 10 * int(10 * done)
        if percent > self._shown and time.monotonic() - self._start > _QUIET_SECONDS:
            self._shown = percent
            end = "\r" if self._live else "\n"
            print(f"Computing: {percent}%", end=end, file=sys.stderr, flush=True)

    def __exit__(self, *_: object) -> None:
        if self._live and self._shown >= 0:
            print(" " * 20, end="\r", file=sys.stderr)
