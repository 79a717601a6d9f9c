"""The files in what a course site hands over: loose ones, folders and zips.

assets/js/lessons/gathering.js does the same in the browser, within the same limits.
"""

import contextlib
import glob
import io
import zipfile
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

from sinkevo._errors import InputError
from sinkevo.lessons.hand_ins import MOST_BYTES

MOST_FILES = 2000  # In one zip, with any zips inside it.
MOST_UNPACKED = 10**9


def gather(given: Sequence[Path], say: Callable[[str], None]) -> Iterator[tuple[str, bytes]]:
    """Each file's name and bytes. Course sites name them all alike, so a name holds its folders."""
    paths = [path for pattern in given for path in _matches(pattern)]
    for path in paths:
        inside = sorted(path.rglob("*")) if path.is_dir() else [path]
        for file in (file for file in inside if not file.is_dir()):
            name = file.relative_to(path if len(paths) == 1 else path.parent).as_posix()
            if file != path and _is_clutter(file.relative_to(path).as_posix()):
                continue
            try:
                if _is_zip(file.name):
                    yield from _Archive(say).files(file, "" if name == "." else f"{name}/")
                else:
                    with file.open("rb") as opened:
                        yield file.name if name == "." else name, opened.read(MOST_BYTES + 1)
            except OSError as error:
                say(f"{file} cannot be read: {error.strerror}.")
            except InputError as error:
                say(f"{file} {error}")


def _matches(pattern: Path) -> list[Path]:
    """Windows leaves * to us."""
    matches = [] if pattern.exists() else sorted(map(Path, glob.glob(str(pattern))))
    return matches or [pattern]


def _is_zip(name: str) -> bool:
    return name.lower().endswith(".zip")


def _is_clutter(name: str) -> bool:
    return any(part.startswith((".", "__MACOSX")) for part in name.split("/"))


class _Archive:
    """One zip, and the zips in which students have wrapped their files. Nothing goes to disk."""

    def __init__(self, say: Callable[[str], None]) -> None:
        self._say, self._files, self._bytes = say, 0, 0

    def files(self, file: Path | io.BytesIO, prefix: str) -> Iterator[tuple[str, bytes]]:
        try:
            archive = zipfile.ZipFile(file)
        except (zipfile.BadZipFile, ValueError, NotImplementedError):
            raise InputError("is a damaged zip. Download it again.") from None
        with archive:
            entries = {_name(entry): entry for entry in archive.infolist()}
            entries = {n: e for n, e in entries.items() if not (n.endswith("/") or _is_clutter(n))}
            self._admit([entry.file_size for entry in entries.values()])
            for name, entry in sorted(entries.items()):
                try:
                    data = _unpacked(archive, entry)
                    if _is_zip(name) and isinstance(file, Path):
                        yield from self.files(io.BytesIO(data), f"{prefix}{name}/")
                    else:
                        yield prefix + name, data
                except InputError as error:
                    self._say(f"{prefix}{name} {error}")

    def _admit(self, sizes: list[int]) -> None:
        files = self._files + len(sizes)
        total = self._bytes + sum(size for size in sizes if size <= MOST_BYTES)
        if files > MOST_FILES or total > MOST_UNPACKED:
            raise InputError(
                f"was not opened: a zip may hold {MOST_FILES:,} files, and "
                f"{MOST_UNPACKED // 10**9} GB once unpacked. Unpack it, and give its folder."
            )
        self._files, self._bytes = files, total


def _name(entry: zipfile.ZipInfo) -> str:
    """Many programs write UTF-8 without saying so."""
    name = entry.filename.replace("\\", "/")
    with contextlib.suppress(UnicodeError):
        return name if entry.flag_bits & 0x800 else name.encode("cp437").decode()
    return name


def _unpacked(archive: zipfile.ZipFile, entry: zipfile.ZipInfo) -> bytes:
    if entry.file_size > MOST_BYTES:
        raise InputError(f"is too large: a hand-in may take {MOST_BYTES >> 20} MB.")
    if entry.compress_type in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        with contextlib.suppress(Exception), archive.open(entry) as opened:  # It raises all sorts.
            return opened.read(entry.file_size + 1)
    raise InputError("cannot be unpacked here. Unpack the zip yourself, and give its folder.")
