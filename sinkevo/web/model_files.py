"""The routes behind Open and Save in the editor of typed models."""

from flask import Blueprint, Response, jsonify

from sinkevo._errors import InputError
from sinkevo.declaration.scenario import MODEL
from sinkevo.engine import codec, links, model_files
from sinkevo.scenarios import catalog, own_model
from sinkevo.web.messages import Message

routes = Blueprint("model", __name__, url_prefix="/model")


@routes.post("/read")
def read() -> Response:
    """A file's text; and if it was saved with its picture, the view and values of that."""
    text, query, notes = model_files.read(Message.received().file()[: model_files.MOST_BYTES])
    if query:
        page = catalog.find(own_model.SLUG)
        setting, ignored = links.read(page, f"{query}&{links.LEFT_OUT}={MODEL}", {MODEL: text})
        if MODEL in setting.given:
            notes += [notice.replace("in the link", "in the file") for notice in ignored]
            return jsonify(view=setting.view.name, values=codec.plain(setting.given), notes=notes)
    return jsonify(text=text, notes=notes)


@routes.post("/write")
def write() -> Response:
    setting = Message.received().setting()
    if MODEL not in setting.values:
        raise InputError("This page has no typed model.")
    return jsonify(text=model_files.write(setting))
