"""The route behind "Save for a course site". The browser asks for each part, and joins them.

So the server keeps no job, and every picture waits its turn behind other people's sliders.
"""

import functools

from flask import Blueprint, Response, jsonify

from sinkevo._errors import InputError
from sinkevo.declaration.work import Data
from sinkevo.engine import compute, turns
from sinkevo.engine.setting import Setting
from sinkevo.lessons import library
from sinkevo.lessons.plan import plan
from sinkevo.numerics.compiler import is_compiling
from sinkevo.web.export.lesson_page import Export
from sinkevo.web.messages import Message

MOST_PICTURES = 1000

routes = Blueprint("export", __name__)


class _Unfinished(Exception):
    """Its argument is the reply's status."""


@routes.post("/lesson/export")
def export() -> tuple[Response, int]:
    """One turn of work on a `part`. Until it has `text`, ask again: after a pause, if 202."""
    message = Message.received()
    name, homework = message.get("name", str), message.get("homework", bool, False)
    index = message.fields.get("part")
    with turns.spare("export") as advance:
        if advance is None or is_compiling():  # Until that is done, results are only drafts.
            return jsonify({}), 202
        made = _export(name, homework)
        if type(index) is not int or not 0 <= index < made.parts:
            raise InputError(f"part must be a whole number from 0 to {made.parts - 1}.")

        def finish(setting: Setting) -> Data:
            if (data := compute.lookup(setting)) is not None:
                return data
            progress = advance(setting)
            if progress is None or progress.data is None or not progress.finished:
                raise _Unfinished(200 if progress else 202)
            return progress.data

        try:
            text, notes = made.part(index, finish)
        except _Unfinished as unfinished:
            return jsonify({}), unfinished.args[0]
    return jsonify(parts=made.parts, text=text, notes=notes), 200


@functools.lru_cache(maxsize=8)
def _export(name: str, homework: bool) -> Export:
    return Export(plan(library.unpack(name), homework=homework, most=MOST_PICTURES), name)
