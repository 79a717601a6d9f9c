"""A typed model as a file. docs/own-model.md describes it."""

import contextlib
import re
from typing import NamedTuple
from urllib.parse import urlencode

from sinkevo._errors import InputError
from sinkevo._numerals import exact
from sinkevo.declaration.scenario import MODEL
from sinkevo.engine.setting import Setting, resolve
from sinkevo.models.typed import equations
from sinkevo.models.typed.tokens import edited
from sinkevo.tables import code_pages

MOST_BYTES = 2**16  # Read of a file: far more than a model may hold.

_SETTINGS = "# sinkevo settings: "
_SETTINGS_LINE = re.compile(rf"\r?\n{_SETTINGS}(\S*)(?:\s*\Z|[ \t]*(?=\r?\n))")


class ModelFile(NamedTuple):
    text: str
    query: str  # The page's settings, as in a link.
    notes: list[str]


def write(setting: Setting) -> str:
    """The text with its sliders' values written in, and a last line for the page's settings."""
    text = _SETTINGS_LINE.sub("", setting.values[MODEL])
    edits = [
        (one.extent, exact(setting.changed[one.name.text]))
        for one in equations.read(text).statements
        if one.kind == "definition" and one.extent and _is_moved(setting, one.name.text)
    ]
    saved = setting
    with contextlib.suppress(InputError):  # It has grown too long: the last line takes them.
        given = setting.values | {MODEL: edited(text, edits)}
        saved = resolve(setting.scenario.slug, setting.view.name, setting.preset.name, given)
    pairs = {"view": saved.view.name} | {
        name: saved.scenario.parameter(name).text(value)
        for name, value in saved.changed.items()
        if name != MODEL
    }
    text = _SETTINGS_LINE.sub("", saved.values[MODEL])
    return f"{text}\n{_SETTINGS}{urlencode(pairs)}\n"


def _is_moved(setting: Setting, name: str) -> bool:
    sliders = equations.read(setting.values[MODEL]).parameters
    return name in setting.changed and any(one.name == name for one in sliders)


def read(content: bytes) -> ModelFile:
    """The text need not be a sound model, but it must be text."""
    text, notes = _decoded(content)
    if re.search(r"[\x00-\x08\x0e-\x19]", text):
        raise InputError("The file is not plain text. Save the model as .txt, or paste it.", MODEL)
    queries = _SETTINGS_LINE.findall(text)
    return ModelFile(_SETTINGS_LINE.sub("", text), queries[-1] if queries else "", notes)


def _decoded(content: bytes) -> tuple[str, list[str]]:
    """The guess of a code page goes by words, and signs such as · in r·N can mislead it."""
    guesses = [content.decode("cp1252", "replace")]
    with contextlib.suppress(InputError):
        text, guessed = code_pages.decode(content)
        if not guessed:
            return text, []
        guesses.insert(0, text)
    note = "The file does not state its encoding. If letters look wrong, save it as UTF-8."
    return next(filter(_is_model, guesses), guesses[0]), [note]


def _is_model(text: str) -> bool:
    try:
        equations.read(text)
    except InputError:
        return False
    return True
