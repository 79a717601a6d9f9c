"""An exported lesson, in parts that are simply joined: its page, each picture, and its scripts."""

import functools
from collections.abc import Collection
from typing import Any
from urllib.parse import parse_qsl

from dash import html

import sinkevo
from sinkevo.lessons.lesson_text import Run
from sinkevo.lessons.plan import Plan
from sinkevo.plots import encoding
from sinkevo.scenarios import glossary
from sinkevo.web import coach, watch
from sinkevo.web.export import frame, packing, pictures, scripts
from sinkevo.web.parts import attrs, button

_WAITING = (
    "If this stays, the file was cut short, or this site runs no scripts in it. "
    "Download the file, and open it from your computer."
)


class Export:
    """`name` is a built-in lesson's. `course` names the lessons that lie beside it, in a folder."""

    def __init__(self, plan: Plan, name: str = "", course: Collection[str] = ()) -> None:
        self.plan, self._name, self._course = plan, name, course
        self.parts = len(plan.shots) + 2

    def part(self, index: int, finish: pictures.Finish) -> tuple[str, list[str]]:
        """Its text, and notes on steps that cannot work as they do on the site."""
        if index == 0:
            return self._page(), self.plan.notes
        if index == self.parts - 1:
            return _scripts(), []
        return pictures.picture(self.plan, index - 1, finish)

    def _page(self) -> str:
        plan = self.plan
        lesson = coach.describe(plan.lesson, self._name) | {"editions": []}
        last = lesson["closing"][-1] if lesson["closing"] else []
        if len(last) == 1 and last[0].link and not self._file_for(last[0].link):
            lesson["closing"].pop()  # It led on to a page that is not here.
        lesson = self._unlinked(lesson)
        diagrams = {reel["diagram"] for step in plan.steps for reel in step.values() if reel}
        contents = {
            "steps": plan.steps,
            "paths": [f"/{shot.slug}?{shot.query}" for shot in plan.shots],
            "diagrams": {name: _diagram(name) for name in diagrams if name},
            "terms": {term.anchor: [term.name, term.definition] for term in glossary.terms()},
        }
        waiting = html.Div([html.P("Loading the lesson…"), html.P(_WAITING)], id="loading")
        body = frame.as_html([waiting, _site(lesson, in_course=bool(self._course))])
        packed = packing.block("contents", encoding.as_json(contents))
        return f"{frame.head(lesson['title'])}{body}\n{packed}"

    def _unlinked(self, node: Any) -> Any:
        """Only two kinds of link stay: to glossary terms, and to the course's other files."""
        if isinstance(node, dict):
            return {key: self._unlinked(value) for key, value in node.items()}
        if isinstance(node, list):
            return [*map(self._unlinked, node)]
        if isinstance(node, Run) and node.link and not _is_term(node.link):
            return node._replace(link=self._file_for(node.link))
        return node

    def _file_for(self, link: str) -> str:
        page, _, fragment = link[1:].partition("#")
        name = dict(parse_qsl(fragment)).get("lesson", page.partition("?")[0])
        return f"/{name}.html" if name in self._course and name != self._name else ""


def _is_term(link: str) -> bool:
    return any(link == f"/glossary#{term.anchor}" for term in glossary.terms())


def _diagram(name: str) -> str:
    text = (frame.ASSETS / "diagrams" / f"{name}.svg").read_text(encoding="utf-8")
    return text.replace("<svg ", '<svg role="img" ', 1)


@functools.cache
def _scripts() -> str:
    own = scripts.joined(frame.ASSETS / "js", "export/start.js")
    return f"{packing.block('plotly', frame.plotly_script())}<script>{own}</script>\n"


def _site(lesson: dict[str, Any], *, in_course: bool) -> html.Div:
    """With the names and classes of web/shell.py, whose style sheets and scripts it shares."""
    tools = [
        html.A("All lessons", href="index.html", className="button") if in_course else None,
        button("Present", "present", "present", title="Present (P)", aria_pressed="false"),
        button("Switch between light and dark", "theme", "moon", bare=True),
    ]
    main = [
        html.Div(
            [html.H1(lesson["title"]), html.Div(tools, className="tools")], className="heading"
        ),
        html.Div(_stage(lesson), className="workbench"),
    ]
    footer = [
        f"sinkevo {sinkevo.__version__}. Every picture was computed from the model, in advance.",
        button("Turn off the P key", "shortcut"),
        frame.licences(frame.plotly_licence()),
    ]
    return html.Div(
        [
            html.Main(main, id="main"),
            html.Footer(footer, className="footer"),
            html.Div(id="definition", role="tooltip", hidden=True),
        ],
        className="site exported",
    )


def _stage(lesson: dict[str, Any]) -> html.Section:
    tools = [
        button("Play", "play", "play", hidden=True, aria_pressed="false"),
        button("Lesson", "lesson-start", "steps"),
        button("Leave Present (Esc)", "present", "close", bare=True, className="when-presenting"),
    ]
    bar = [html.P(id="view-title"), html.Div(tools, className="stage-tools")]
    picture = [watch.scene(), html.Div(html.Div(className="canvas"), className="fitting")]
    status = html.Div(id="status", role="status", hidden=True)
    verdict = [
        html.Div([html.P(id="sentence"), html.P(id="warning")], className="words"),
        html.Dl(id="numbers"),
    ]
    panel = [
        html.Div(
            [html.Div(picture, id="current", className="picture"), status], className="pictures"
        ),
        html.Div(
            [
                html.Div(id="diagram"),
                html.Div(watch.transport(), className="watch-bar"),
                html.Div(id="sliders"),
            ],
            className="knobs",
        ),
        html.Div(verdict, id="verdict", **attrs(aria_live="polite", aria_atomic="true")),
    ]
    return html.Section(
        [
            html.Div(bar, className="stage-bar"),
            html.Div(panel, id="panel", **attrs(data_state="busy")),
            coach.player(lesson),
        ],
        className="stage card",
        **attrs(aria_label="Picture"),
    )
