"""The page that every scenario shares. assets/js/page.js brings it to life."""

import functools
from pathlib import Path
from typing import Any

import dash
from dash import html

from sinkevo.declaration import prose
from sinkevo.declaration.scenario import Scenario, Section, View
from sinkevo.lessons import library
from sinkevo.scenarios import catalog
from sinkevo.web import controls, experiments, site, watch
from sinkevo.web.coach import coach
from sinkevo.web.notes import notes, reading, real_case
from sinkevo.web.parts import attrs, button, markdown, url
from sinkevo.web.share import share_dialog
from sinkevo.web.tabs import tab_row

_DOWNLOADS = {
    "png": "Picture (PNG)",
    "svg": "Picture (SVG)",
    "csv": "Plotted numbers (CSV)",
    "json": "Summary and parameters (JSON)",
    "py": "Python that draws it",
}


def register_page(slug: str) -> None:
    """Give the scenario its route."""
    scenario = catalog.find(slug)
    dash.register_page(
        slug,
        path=f"/{slug}",
        title=f"{scenario.title} · sinkevo",
        description=scenario.question,
        # The script reads the link, by the same route as lessons and pins.
        layout=lambda **_query: _page(scenario),
    )


@functools.cache
def _page(scenario: Scenario) -> html.Div:
    paper = catalog.paper_of(scenario)
    source = None
    if paper.section is Section.PAPERS:
        source = html.A(paper.label, href=url(f"/papers#paper-{paper.rank}"))
    content = [
        html.Div([html.H1(scenario.question), source], className="heading"),
        html.Div(
            [html.Ul(role="list"), button("Dismiss", "dismiss", "close", bare=True)],
            id="notices",
            role="alert",
            hidden=True,
        ),
        html.Div([_side(scenario), _stage(scenario)], className="workbench"),
        real_case(scenario, paper),
        notes(scenario, paper),
        site.neighbours(scenario.slug),
        share_dialog(),
        experiments.chooser(),
    ]
    return site.frame(f"/{scenario.slug}", content, _tools(), _describe(scenario))


def _describe(scenario: Scenario) -> dict[str, Any]:
    return {
        "slug": scenario.slug,
        "title": scenario.title,
        "parameters": {p.name: controls.describe(p) for p in scenario.parameters},
        "views": {
            view.name: {
                "key": view.key,
                "more": view.more,
                "long": view.long,
                "opening": dict(view.opening),
                "hint": view.hint,
                "clicks": view.on_click is not None,
                "zooms": view.on_zoom is not None,
                "actions": [action.label for action in view.actions],
                "play": view.play,
            }
            for view in scenario.views
        },
    }


def _tools() -> list[Any]:
    choices = [button(label, "download", data_format=form) for form, label in _DOWNLOADS.items()]
    summary = [html.Span(className="icon icon-download"), html.Span("Download", className="label")]
    return [
        button("Share", "share", "share"),
        html.Details(
            [html.Summary(summary, className="button"), html.Div(choices, className="menu-body")],
            className="menu",
        ),
        button("Present", "present", "present", title="Present (P)", aria_pressed="false"),
    ]


def _diagram(scenario: Scenario) -> str:
    """Inline, so that it takes the theme's colours. A typed model has its equations instead."""
    if not scenario.diagram:
        return ""
    file = Path(dash.get_app().config.assets_folder, "diagrams", f"{scenario.diagram}.svg")
    return file.read_text(encoding="utf-8").replace("<svg ", '<svg role="img" ', 1)


def _side(scenario: Scenario) -> html.Section:
    lessons = {name: attrs(data_lesson=name) for name in library.EXAMPLES}
    presets = [
        html.Option(preset.label, value=preset.name, **lessons.get(preset.name, {}))
        for preset in scenario.presets
    ]
    setting_out = [
        html.H2("The idea", className="unseen"),
        markdown(prose.introduction(scenario), className="story"),
        html.Div(id="diagram", **attrs(data_markup=_diagram(scenario))),
        html.Div(
            [html.Label("Start from", htmlFor="preset"), html.Select(presets, id="preset")],
            className="preset",
        ),
    ]
    every = [controls.control(parameter) for parameter in scenario.parameters if parameter.control]
    return html.Section(
        [
            html.Div(setting_out, id="scene"),
            html.Div(id="key-controls"),
            html.Div(
                [
                    button(
                        "More parameters",
                        "more",
                        "down",
                        aria_expanded="false",
                        aria_controls="more-controls",
                    ),
                    button("Reset", "reset", "reset"),
                ],
                className="side-buttons",
            ),
            html.Div(every, id="more-controls", hidden=True),
        ],
        className="side card",
        **attrs(aria_label="Parameters"),
    )


def _stage_bar(views: tuple[View, ...]) -> html.Div:
    of_view = [
        html.Span(id="actions"),
        button("Play", "play", "play", hidden=True, aria_pressed="false"),
    ]
    of_page = [
        button("Detail", "detail", "panels", title="Show every panel", aria_pressed="false"),
        button("Lesson", "lesson-start", "steps", title="Predict, then see what happens"),
        button("Pin", "pin", "pin", title="Keep this picture for comparison", aria_pressed="false"),
        button("Same axes", "overlay", hidden=True, aria_pressed="false"),
        button("Diagram and presets", "scene", aria_expanded="false", className="when-presenting"),
        button("Leave Present (Esc)", "present", "close", bare=True, className="when-presenting"),
    ]
    tools = html.Div([html.Div(of_view), html.Div(of_page)], className="stage-tools")
    return html.Div([tab_row(views), tools], className="stage-bar")


def _stage(scenario: Scenario) -> html.Section:
    watched = any(view.name == "watch" for view in scenario.views)

    def picture(name: str, scene: html.Div | None = None, **more: Any) -> html.Div:
        return html.Div(
            [html.P(className="caption"), scene, html.Div(className="canvas")],
            id=name,
            className="picture",
            **more,
        )

    status = [
        html.Span(id="status-text", role="status"),
        html.Progress(id="progress", max="1", hidden=True, **attrs(aria_label="Work done")),
        button("Stop", "stop", hidden=True),
    ]
    verdict = [
        html.Div([html.P(id="sentence"), html.P(id="warning")], className="words"),
        html.Dl(id="numbers"),
    ]
    panel = html.Div(
        [
            html.Div(
                [
                    picture("pinned", hidden=True),
                    picture("current", watch.scene() if watched else None),
                    html.Div(status, id="status", hidden=True),
                ],
                className="pictures",
            ),
            watch.buttons(scenario) if watched else None,
            html.P(id="hint"),
            html.Div(verdict, id="verdict", **attrs(aria_live="polite", aria_atomic="true")),
            reading(scenario, catalog.paper_of(scenario)),
            html.P(id="printed-values", className="on-paper"),
            html.P(id="printed-link", className="on-paper"),
        ],
        id="panel",
        role="tabpanel",
        **attrs(data_state="busy"),
    )
    return html.Section(
        [_stage_bar(scenario.views), experiments.bar(), panel, coach(scenario)],
        className="stage card",
        **attrs(aria_label="Picture"),
    )
