"""The markup of the view `watch`, and the home page's scene. assets/js/watch/ plays them."""

import functools
from typing import Any

from dash import html

from sinkevo.declaration import Moments, Scenario
from sinkevo.engine import compute
from sinkevo.engine.setting import resolve
from sinkevo.plots import encoding
from sinkevo.web.parts import attrs, button


def scene(**more: Any) -> html.Div:
    top = [
        html.Span(className="watch-clock", **attrs(data_clock="0")),
        html.Ul(className="watch-key"),
        html.Span(className="watch-scale"),
    ]
    field = [
        html.Div(className="watch-places"),
        html.Canvas(),
        html.P(className="watch-news"),
    ]
    unspoken = attrs(aria_hidden="true")  # These change several times a second.
    return html.Div(
        [
            html.Div(top, className="watch-top", **unspoken),
            html.Div(field, className="watch-field", **unspoken),
            html.Div(className="watch-ends", **unspoken),
            html.P(className="watch-spoken unseen", role="status"),
        ],
        className="watch-scene",
        **more,
    )


def buttons(scenario: Scenario) -> html.Div:
    moments = [one for one in scenario.parameters if isinstance(one, Moments)]
    interventions = [
        button(one.meaning, "watch-event", className=look, data_name=one.name)
        for one, look in zip(moments, ("primary", "outlined"), strict=False)
    ]
    return html.Div(
        [
            *transport(),
            html.Div(interventions),
            button("Run it again", "watch-again", "reset", title="From the start, with new luck"),
        ],
        className="watch-bar",
    )


def transport() -> list[html.Button]:
    return [_play_button(), button("Step", "watch-step", "step")]


def home_scene() -> html.Div:
    playing = scene(**attrs(data_film=_home_film()))
    playing.children.pop()  # It runs for ever, so it keeps no commentary.
    about = "Birds are born in a source and spill into a sink, where most of them end up living."
    picture = html.Div(playing, role="img", **attrs(aria_label=about))
    return html.Div([picture, _play_button()], className="home-scene")


def _play_button() -> html.Button:
    return button("Play", "watch-play", "play", aria_pressed="false")


@functools.cache
def _home_film() -> str:
    """Its model needs no kernel."""
    setting = resolve("sources-and-sinks", "watch", None, {"duration": 120})
    picture = setting.view.draw(setting.used, compute.complete(setting))
    return encoding.as_json(picture.meta["film"]).decode()
