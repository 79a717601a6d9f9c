"""A parameter's control, and the description of it that the page's script works from."""

import json
import math
from typing import Any

import numpy as np
from dash import dcc, html

from sinkevo.declaration.parameter import INFINITE, Choice, Moments, Number, Parameter, Switch
from sinkevo.declaration.scenario import MODEL
from sinkevo.declaration.table import PatchTableParameter
from sinkevo.engine.setting import Setting
from sinkevo.scenarios.census.parameters import CountsParameter
from sinkevo.web import census, model_editor, table_editor
from sinkevo.web.parts import attrs, symbol

_LOG_STOPS = 160


def stops(number: Number) -> list[float | str | None]:
    """The round values that a slider can take. Its position is an index into them."""
    if number.slider is None:
        return []
    low, high = number.slider
    if number.log:
        values = [float(f"{value:.3g}") for value in np.geomspace(low, high, _LOG_STOPS + 1)]
    else:
        step = number.step or _round_step(high - low)
        multiples = range(math.ceil(low / step), math.floor(high / step) + 1)
        values = [float(f"{i * step:.10g}") for i in multiples]
    inside = {round(value) if number.integer else value for value in values}
    lowest: list[float | None] = {"zero": [0.0], "off": [None]}.get(number.lowest or "", [])  # type: ignore[assignment]
    between = sorted(value for value in inside if low < value < high)
    return [*lowest, low, *between, high, *[INFINITE] * number.endless]


def _round_step(span: float) -> float:
    power = 10.0 ** math.floor(math.log10(span / 100))
    return next(power * m for m in (5, 2, 1) if span / (power * m) >= 99.5)


def describe(parameter: Parameter) -> dict[str, Any]:
    described: dict[str, Any] = {"kind": parameter.kind, "meaning": parameter.meaning}
    if isinstance(parameter, Number):
        described |= {"stops": stops(parameter), "endOf": parameter.end_of}
    elif isinstance(parameter, Moments):
        described["most"] = parameter.count[1]
    elif isinstance(parameter, PatchTableParameter):
        described |= table_editor.describe(parameter)
    elif isinstance(parameter, CountsParameter):
        described |= census.describe()
    return described


def declared(setting: Setting) -> dict[str, Any]:
    """For a typed model: all that the page's script needs to make its controls."""
    every = (one for one in setting.scenario.parameters if one.control and one.name != MODEL)
    parameters = {
        one.name: describe(one)
        | {"symbol": one.symbol, "hint": _hint(one)}
        | ({"options": list(one.options.items())} if isinstance(one, Choice) else {})
        for one in every
    }
    return {"parameters": parameters} | model_editor.describe(setting)


def _hint(parameter: Parameter) -> str:
    unit = f" ({parameter.unit})" if parameter.unit else ""
    return f"{parameter.name}: {parameter.allowed()}{unit}"


def control(parameter: Parameter) -> html.Div:
    name = parameter.name
    parts: list[Any]
    if isinstance(parameter, Choice):
        options = [html.Option(label, value=value) for value, label in parameter.options.items()]
        parts = [_label(parameter, f"choice-{name}"), html.Select(options, id=f"choice-{name}")]
    elif isinstance(parameter, Switch):
        toggle = html.Button(id=f"switch-{name}", role="switch", **attrs(aria_checked="false"))
        parts = [_label(parameter, f"switch-{name}"), toggle]
    elif isinstance(parameter, PatchTableParameter):
        parts = table_editor.parts(parameter)
    elif isinstance(parameter, CountsParameter):
        parts = census.parts(parameter)
    elif parameter.name == MODEL:
        parts = model_editor.parts(parameter)
    else:
        parts = _box_and_slider(parameter)
    return html.Div(
        [*parts, html.P(id=f"problem-{name}", className="problem", role="alert")],
        className=f"control control-{parameter.kind}",
        hidden=True,
        **attrs(data_param=name),
    )


def _label(parameter: Parameter, target: str) -> html.Label:
    mark = html.Span(symbol(parameter.symbol), className="symbol") if parameter.symbol else None
    return html.Label([parameter.meaning, " ", mark], htmlFor=target, title=_hint(parameter))


def _box_and_slider(parameter: Parameter) -> list[Any]:
    box_id = {"param": parameter.name, "part": "box"}
    # The slider's own box rounds what is typed without saying so, and so is not used.
    box = dcc.Input(
        id=box_id, type="text", value="", debounce=True, autoComplete="off", spellCheck=False
    )
    parts = [_label(parameter, json.dumps(box_id, separators=(",", ":"))), box]
    if isinstance(parameter, Number) and (parameter.slider or parameter.end_of):
        slider = dcc.Slider(
            id={"param": parameter.name, "part": "slider"},
            min=0,
            max=max(len(stops(parameter)) - 1, 1),
            step=1,
            value=0,
            marks=None,
            updatemode="drag",
            allow_direct_input=False,
        )
        parts.append(html.Div(slider, className="track"))
    return parts
