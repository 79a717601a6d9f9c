"""The `sinkevo` command."""

import argparse
import contextlib
import json
import math
import sys
from collections.abc import Collection, Iterator, Sequence
from pathlib import Path
from typing import Any, NoReturn
from urllib.parse import parse_qsl

import sinkevo
from sinkevo._errors import InputError, SolverError, quoted, unknown
from sinkevo._numerals import read_number
from sinkevo._progress import ProgressLine
from sinkevo.lessons import commands as lesson_commands
from sinkevo.web.export import command as export_command

_COMMANDS = ("run", "sweep", "list", "lesson", "warm")
_DASK_SECONDS = 10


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
    _add_setting(run)
    run.add_argument("--out", type=Path, metavar="FILE", help="also write a .csv, .json or .html")
    run.set_defaults(command=_run)

    sweep = commands.add_parser("sweep", help="run a view at many values", allow_abbrev=False)
    _add_setting(sweep)
    sweep.add_argument(
        "--vary", action="append", required=True, metavar="NAME=LOW:HIGH:COUNT|NAME=A,B,C",
        help="may repeat; the last changes fastest",
    )  # fmt: skip
    sweep.add_argument("--out", type=Path, metavar="FILE", help=".csv or .json; default: print CSV")
    sweep.add_argument("--dask", metavar="ADDRESS", help="a Dask scheduler; default: all cores")
    sweep.set_defaults(command=_sweep)

    listing = commands.add_parser("list", help="show scenarios, views, presets and parameters")
    listing.add_argument("--json", action="store_true")
    listing.set_defaults(command=_list)

    lesson = commands.add_parser("lesson", help="check, link, export and collect lessons")
    export_command.add_to(lesson_commands.add_to(lesson))

    warm = commands.add_parser("warm", help="compile the kernels and cache every preset's figure")
    warm.add_argument("--portable", action="store_true", help="suit other processors")
    warm.set_defaults(command=_warm)
    return parser


def _add_setting(command: argparse.ArgumentParser) -> None:
    add = command.add_argument
    add("scenario")
    add("view")
    add("--preset", metavar="P", help="default: the one the page opens on")
    add("--set", action="append", default=[], metavar="NAME=VALUE", help="may repeat")
    add("--table", type=Path, metavar="FILE", help="a landscape or counts: CSV or .xlsx")
    add("--model", type=Path, metavar="FILE", help="your own equations, as text")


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

    setting = resolve(options.scenario, options.view, options.preset, _given(options))
    form = options.out and _form(options.out, exports.FILES)
    for doubt in setting.doubts:
        print("sinkevo:", doubt, file=sys.stderr)
    with ProgressLine() as report:
        result = Result(setting, compute.complete(setting, report))
    if form:
        _write(options.out, exports.FILES[form](result))
    print(exports.as_json(result), end="")


def _sweep(options: argparse.Namespace) -> None:
    from sinkevo.engine import exports, sweeps

    vary = dict(_varied(text, sweeps.MOST_RUNS) for text in options.vary)
    if len(vary) < len(options.vary):
        raise InputError("--vary names a parameter twice. Give all its values at once.")
    base = sweeps.Base(options.scenario, options.view, options.preset, _given(options, vary))
    write = exports.TABLES[_form(options.out, exports.TABLES) if options.out else "csv"]
    with _dask(options.dask) if options.dask else contextlib.nullcontext() as executor:
        table = sweeps.tabulate(base, vary, executor)
    if options.out:
        _write(options.out, write(table))
    else:
        print(write(table).replace("\r\n", "\n"), end="")
    errors = table[sweeps.ERROR]
    if failed := [error for error in errors if error]:
        note = f"{len(failed):,} of {len(errors):,} runs have no result. The first: {failed[0]}"
        print("sinkevo:", note, file=sys.stderr)


def _varied(text: str, most: int) -> tuple[str, list[Any]]:
    """A parameter and its values, from NAME=LOW:HIGH:COUNT or NAME=A,B,C."""
    name, _, given = text.partition("=")
    values: list[Any] = [value.strip() for value in given.split(",")]
    with contextlib.suppress(ValueError):
        if ":" not in given and all(values):
            return name.strip(), values
        low, high, count = map(read_number, given.split(":"))
        if count == int(count) and 1 + (low != high) <= count <= most:
            shares = (step / max(count - 1, 1) for step in range(int(count)))
            # Rounded on the scale of the range, so that 0.3 and 0 are just those.
            digits = 13 - math.floor(math.log10(max(abs(low), abs(high)) or 1))
            between = [round(low + (high - low) * share, digits) for share in shares]
            return name.strip(), [low, *between[1:-1], high][: int(count)]
    raise InputError(
        f"--vary takes NAME=LOW:HIGH:COUNT, with a count from 2 to {most:,}, or NAME=A,B,C; "
        f"got {quoted(text)}."
    )


@contextlib.contextmanager
def _dask(address: str) -> Iterator[Any]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError('--dask needs Dask: pip install "dask[distributed]".') from None
    try:
        client = Client(address, timeout=_DASK_SECONDS)
    except (OSError, ValueError):
        raise InputError(
            f"--dask: no scheduler answers at {quoted(address)}. Give one as tcp://HOST:8786."
        ) from None
    with client:
        yield client.get_executor()


def _given(options: argparse.Namespace, varied: Collection[str] = ()) -> dict[str, str]:
    """The values of --set, --table and --model."""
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
        given = {name: saved[name] for name in saved if name not in varied} | given
    for note in notes:
        print("sinkevo:", note, file=sys.stderr)
    return given


def _form(out: Path, forms: Collection[str]) -> str:
    if (form := out.suffix.lower().removeprefix(".")) not in forms:
        *others, last = (f".{name}" for name in forms)
        raise InputError(
            f"--out must end in {', '.join(others)} or {last}; got {quoted(out.name)}."
        )
    return form


def _write(out: Path, text: str) -> None:
    try:
        out.write_bytes(text.encode())
    except OSError as error:
        raise InputError(f"--out: cannot write {out}: {error.strerror}.") from None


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
    # Not the view, nor an experiment on it.
    saved = {name: value for name, value in parse_qsl(query) if name != "view" and "." not in name}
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
