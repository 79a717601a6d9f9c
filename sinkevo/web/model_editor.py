"""The editor of typed models: its markup, and what the page is told of a text.

assets/js/typed/ brings it to life, and makes the controls, since these change with the text.
"""

import contextlib
from typing import Any

from dash import html

from sinkevo._errors import InputError
from sinkevo.declaration.parameter import Parameter
from sinkevo.declaration.scenario import MODEL
from sinkevo.engine import links
from sinkevo.engine.setting import Setting, resolve
from sinkevo.models.typed.equations import read
from sinkevo.models.typed.tokens import edited
from sinkevo.scenarios import own_model
from sinkevo.scenarios.own_model.examples import examples
from sinkevo.scenarios.own_model.parameters import lack
from sinkevo.web.parts import attrs, button
from sinkevo.web.typeset import equations

# Among a request's values: the text that the others were set for, if it has been edited since.
BEFORE = "model before"
_MOST_DOUBTS = 2  # In sight at once.


def parts(parameter: Parameter) -> list[Any]:
    tools = [
        html.Label(parameter.meaning, htmlFor="model-text"),
        html.Details(
            [
                html.Summary("What can I type?", className="button"),
                html.Div(
                    [html.Div(id="model-examples"), button("The whole language", "model-help")],
                    className="menu-body",
                ),
            ],
            className="menu",
        ),
        button("Open", "model-open", title="Open a text file"),
        button("Save", "model-save", title="Save the text and its sliders as a file"),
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
        "noisy": bool(model.draws),
        "examples": [one._asdict() for one in examples(setting.values[MODEL])],
        "doubts": [
            {
                "message": f"Line {one.place.line}: {one.message}",
                "mark": one.place.mark,
                "mended": edited(setting.values[MODEL], one.mend) if one.mend else None,
            }
            for one in setting.doubts[:_MOST_DOUBTS]
        ],
        "views": {
            view.name: {"key": view.key, "more": view.more, "lack": lack(model, view.name)}
            for view in setting.scenario.views
        },
    }


def retyped(slug: str, view: str, preset: object, values: dict[str, Any]) -> Setting:
    """The setting after an edit. A value stays while it is allowed and its number is unchanged."""
    old, new = (resolve(slug, view, preset, {MODEL: values.get(name)}) for name in (BEFORE, MODEL))
    before, model = (read(setting.values[MODEL]) for setting in (old, new))
    numbers = {one.name: one.value for one in before.parameters}
    retold = {one.name for one in model.parameters if numbers.get(one.name) != one.value}
    kept = {}
    for name in values.keys() - retold:
        with contextlib.suppress(InputError):
            kept[name] = new.scenario.parameter(name).parse(values[name])
    if values.get("x_param", old.values["x_param"]) != kept.get("x_param", new.values["x_param"]):
        kept = {name: kept[name] for name in kept.keys() - {"x_min", "x_max"}}
    if [one.name for one in before.variables] != [one.name for one in model.variables]:
        kept.pop("starts", None)
    if lack(model, view) or len(model.traits) > len(before.traits):
        view = own_model.usual_view(model)
    try:
        return resolve(slug, view, preset, kept)
    except InputError:  # One end of a sweep was set, and the text has moved the other past it.
        return resolve(slug, view, preset, {n: kept[n] for n in kept.keys() - {"x_min", "x_max"}})


def link_to_edit(setting: Setting) -> str:
    """The path, from the site's root, that opens this page's model in the editor."""
    if setting.scenario.typed is None:
        raise InputError("This page's model cannot be typed.")
    slug, page = own_model.SLUG, setting.scenario
    values = dict(setting.scenario.typed(setting.values | {"view": setting.view.name}))
    values[MODEL] = f"# {page.typed_less}\n" * bool(page.typed_less) + values[MODEL]
    view = values.pop("view", own_model.usual_view(read(values[MODEL])))
    return f"{slug}?{links.write(resolve(slug, view, None, values)).query}"
