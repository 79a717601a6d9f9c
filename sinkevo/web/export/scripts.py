"""Joins the site's ES modules into one plain script, since no bundler is at hand.

A page that is opened from disk, or in a sandboxed frame, may not import modules. Only the forms
that assets/js uses are understood: named imports, named exports and `await import("…")`.
"""

import json
import posixpath
import re
from pathlib import Path

_IMPORT = re.compile(r'^import (\{[^}]*\}) from "([^"]+)";', re.MULTILINE)
_LATE_IMPORT = re.compile(r'await import\("([^"]+)"\)')
_EXPORT = re.compile(r"^export ((?:const|class|(?:async )?function) (\w+))", re.MULTILINE)
_LEFT_OVER = re.compile(r"^(import|export)\b.*", re.MULTILINE)
_JOINED = """(() => {{
"use strict";
const sources = {{
{sources}
}};
const loaded = {{}};
const imported = (name) => (loaded[name] ??= sources[name]());
imported({entry});
}})();"""


def joined(folder: Path, entry: str) -> str:
    """Runs the module `entry`. It is safe to put inside a script element."""
    names, sources = [entry], []
    for name in names:  # It grows as it is read.
        source, needed = _as_function(name, (folder / name).read_text(encoding="utf-8"))
        names += [one for one in dict.fromkeys(needed) if one not in names]
        sources.append(source)
    script = _JOINED.format(sources=",\n".join(sources), entry=json.dumps(entry))
    return re.sub(r"<(?=/script|!--)", r"\\x3c", script, flags=re.IGNORECASE)


def _as_function(name: str, text: str) -> tuple[str, list[str]]:
    """A method that returns the module's exports, and the names of those that it imports."""
    needed = []

    def imported(path: str) -> str:
        needed.append(posixpath.normpath(posixpath.join(posixpath.dirname(name), path)))
        return f"imported({json.dumps(needed[-1])})"

    exports = ", ".join(found[2] for found in _EXPORT.finditer(text))
    text = _IMPORT.sub(lambda m: f"const {m[1].replace(' as ', ': ')} = {imported(m[2])};", text)
    text = _EXPORT.sub(r"\1", _LATE_IMPORT.sub(lambda m: imported(m[1]), text))
    if left := _LEFT_OVER.search(text):
        raise ValueError(f"{name} cannot be joined: {left[0]}")
    return f"{json.dumps(name)}() {{\n{text}return {{ {exports} }};\n}}", needed
