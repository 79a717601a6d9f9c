"""Reads what a browser sends, trusting none of it."""

import contextlib
import json
import sys
from typing import Any, TypeVar

from flask import abort, request

from sinkevo._errors import InputError, quoted
from sinkevo.declaration.scenario import Change, Click, Zoom
from sinkevo.declaration.table import Upload, table_of
from sinkevo.engine import uploads
from sinkevo.engine.setting import Setting, resolve
from sinkevo.plots.theme import Look
from sinkevo.scenarios import catalog
from sinkevo.tables.counts import LIMITS
from sinkevo.views.experiment.design import PREFIX
from sinkevo.web import model_editor

Kind = TypeVar("Kind")

_KINDS = {str: "text", dict: "an object", bool: "true or false", list: "a list"}
_PIXELS = (120, 8000)
_MOST_BRACKETS = 50_000  # Parsed, each takes forty times its room in the request.
# A body of this type is a line of JSON and then a file. A form's parts would be spooled to disk.
WITH_FILE = "application/x-sinkevo-file"
LARGEST_FILE = LIMITS.most_bytes


class Message:
    def __init__(self, fields: dict[str, Any], file: bytes | None = None) -> None:
        self.fields, self._file = fields, file

    @classmethod
    def received(cls) -> "Message":
        limit = for_fields = request.max_content_length or sys.maxsize
        with_file = request.mimetype == WITH_FILE and request.blueprint is not None
        if with_file:
            limit = request.max_content_length = for_fields + LARGEST_FILE
        # A body sent in chunks has no stated length, and is cut off at the limit without a word.
        if (request.content_length or 0) >= limit or len(body := request.get_data()) >= limit:
            abort(413, f"A request may hold at most {limit - 1:,} bytes.")
        file = None
        if with_file:
            body, _, file = body.partition(b"\n")
            if len(body) >= for_fields:
                abort(413, f"A request may hold at most {for_fields - 1:,} bytes besides its file.")
        if body.count(b"[") + body.count(b"{") > _MOST_BRACKETS:
            raise InputError(f"The request holds over {_MOST_BRACKETS:,} lists and objects.")
        try:
            fields = json.loads(body)
            json.dumps(fields, ensure_ascii=False).encode()  # Refuses half a surrogate pair.
        except (ValueError, RecursionError):
            fields = None
        if not isinstance(fields, dict):
            raise InputError("The request must be one JSON object, not deeply nested.")
        return cls(fields, file)

    def __contains__(self, name: str) -> bool:
        return self.fields.get(name) is not None

    def get(self, name: str, kind: type[Kind], default: Kind | None = None) -> Kind:
        value = self.fields.get(name, default)
        if not isinstance(value, kind):
            raise InputError(f"{name} must be {_KINDS[kind]}; got {quoted(value)}.")
        return value

    def setting(self) -> Setting:
        scenario, view = self.get("scenario", str), self.get("view", str)
        if self._file is not None:  # The cache had lost it.
            self.upload()
        values = uploads.from_browser(self.get("values", dict, {}))
        if model_editor.BEFORE not in values:
            return resolve(scenario, view, self.fields.get("preset"), values)
        setting = model_editor.retyped(scenario, view, self.fields.get("preset"), values)
        plot = {name: value for name, value in values.items() if name.startswith(PREFIX)}
        with contextlib.suppress(InputError):  # An experiment outlives an edit, if it still fits.
            if plot and setting.view.name == view:
                return changed(setting, Change(plot))
        return setting

    def file(self) -> bytes:
        return self._file or b""

    def upload(self) -> tuple[Upload, list[str]]:
        """The file that came with the message, now in the cache, and notes on its reading."""
        parameter = table_of(catalog.find(self.get("scenario", str)))
        with uploads.turn_to_open(file := self.file()) as give_way:
            text, notes = parameter.from_file(file, give_way)
        if not isinstance(table := parameter.parse(text), Upload):
            raise InputError("This page takes its table as text.")
        if table.large:
            uploads.keep(table)
        return table, notes

    def look(self) -> Look:
        look = Message({"width": Look.width} | self.get("look", dict, {}))
        return Look(
            width=look._pixels("width"),
            height=look._pixels("height") if "height" in look else None,
            dark=look.get("dark", bool, False),
            large=look.get("large", bool, False),
            detail=look.get("detail", bool, True),
            panel=look.get("panel", str, ""),
        )

    def click(self) -> Click:
        click = Message(self.get("click", dict))
        x, y = (_finite(name, click.fields.get(name)) for name in "xy")
        return Click(click.get("panel", str), x, y)

    def zoom(self) -> Zoom:
        zoom = Message(self.get("zoom", dict))
        return Zoom(zoom.get("panel", str), zoom._range("x"), zoom._range("y"))

    def _pixels(self, name: str) -> int:
        return round(min(max(_finite(name, self.fields[name]), _PIXELS[0]), _PIXELS[1]))

    def _range(self, name: str) -> tuple[float, float] | None:
        if name not in self:
            return None
        ends = sorted(_finite(name, end) for end in self.get(name, list))
        if len(ends) != 2:
            raise InputError(f"{name} must be a list of two numbers.")
        return ends[0], ends[1]


def changed(setting: Setting, change: Change) -> Setting:
    view = change.view or setting.view.name
    values = {**setting.given, **change.values}
    return resolve(setting.scenario.slug, view, setting.preset.name, values)


def _finite(name: str, value: Any) -> float:
    if type(value) not in (int, float) or not abs(value) < 1e308:
        raise InputError(f"{name} must be a finite number; got {quoted(value)}.")
    return float(value)
