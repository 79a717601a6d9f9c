"""The editor of typed models: its markup, and what the page is told of a text.

assets/js/typed/ brings it to life, and makes the controls, since these change with the text.
"""

from typing import Any

from dash import html

from sinkevo._errors import InputError
from sinkevo.declaration.parameter import Parameter
from sinkevo.declaration.scenario import MODEL
from sinkevo.engine import links
from sinkevo.engine.setting import Setting, resolve
from sinkevo.models.typed.equations import read
from sinkevo.scenarios import own_model
from sinkevo.scenarios.own_model.parameters import lack
from sinkevo.web.parts import attrs, button
from sinkevo.web.typeset import equations

# Among a request's values: the text that the others were set for, if it has been edited since.
BEFORE = "model before"


def parts(parameter: Parameter) -> list[Any]:
    tools = [
        html.Label(parameter.meaning, htmlFor="model-text"),
        button("What can I type?", "model-help"),
        button("Open", "model-open", title="Open a text file"),
        button("Save", "model-save", title="Save as a text file"),
    ]
    return [
        html.Div(tools, className="editor-tools"),
        html.Div(id="model-editor"),
        html.Div(id="typeset", role="group", tabIndex=0, **attrs(aria_label="The model, typeset")),
    ]


def describe(setting: Setting) -> dict[str, Any]:
    model = read(setting.values[MODEL])
    return {
        "typeset": equations(model),
        "views": {
            view.name: {"key": view.key, "more": view.more, "lack": lack(model, view.name)}
            for view in setting.scenario.views
        },
    }


def retyped(slug: str, view: str, preset: object, values: dict[str, Any]) -> Setting:
    """The setting after an edit. A value stays only while its control is as it was."""
    old, new = (resolve(slug, view, preset, {MODEL: values.get(name)}) for name in (BEFORE, MODEL))
    same = {one.name for one in new.scenario.parameters if one in old.scenario.parameters}
    before, model = (read(setting.values[MODEL]) for setting in (old, new))
    if "x_param" not in same:
        same -= {"x_min", "x_max"}
    if "x_axis" not in same:
        same -= {"starts"}
    if lack(model, view) or (model.trait and not before.trait):
        view = "pip" if model.trait else "phase"
    return resolve(slug, view, preset, {name: values[name] for name in values if name in same})


def link_to_edit(setting: Setting) -> str:
    """The path, from the site's root, that opens this page's model in the editor."""
    if setting.scenario.typed is None:
        raise InputError("This page's model cannot be typed.")
    slug, values = own_model.SLUG, setting.scenario.typed(setting.values)
    view = "pip" if read(values[MODEL]).trait else "phase"
    return f"{slug}?{links.write(resolve(slug, view, None, values)).query}"
