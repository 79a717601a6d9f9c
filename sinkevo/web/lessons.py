"""The page for instructors. assets/js/lessons/desk.js fills in its three tabs."""

import functools
import json
from typing import Any

from dash import html

from sinkevo.lessons import lesson_file, lesson_text, library
from sinkevo.scenarios import catalog
from sinkevo.web import site
from sinkevo.web.export.routes import MOST_PICTURES
from sinkevo.web.parts import attrs

_TABS = {"choose": "Choose a lesson", "write": "Write your own", "collect": "Collect answers"}


def page(**_query: Any) -> html.Div:
    tabs = [
        html.Button(label, id=f"tab-{name}", role="tab", **attrs(aria_controls=f"desk-{name}"))
        for name, label in _TABS.items()
    ]
    panes = [
        html.Div(
            id=f"desk-{name}", role="tabpanel", hidden=True, **attrs(aria_labelledby=f"tab-{name}")
        )
        for name in _TABS
    ]
    desk = [
        html.H1("Lessons"),
        html.P(
            "A lesson shows a picture, asks for a prediction, and then shows what happens. Send "
            "one as a link, or save it as a file for your course site. There are "
            "no accounts, and nothing is kept on the server.",
            className="lead",
        ),
        html.Div(tabs, role="tablist", className="tabs", **attrs(aria_label="Lessons")),
        html.Div(id="desk-status", role="status"),
        *panes,
    ]
    return site.frame(
        "/lessons",
        [
            html.Div(desk, id="desk", className="article", **attrs(data_shelf=_shelf())),
            html.Div(id="worksheet", hidden=True),
        ],
    )


@functools.cache
def _shelf() -> str:
    """What the script needs to know of the built-in lessons, the pages and the limits."""

    def entry(name: str) -> dict[str, Any]:
        lesson = library.built_in(name)
        return {
            "name": name,
            "title": lesson_text.plain(lesson.title),
            "about": lesson_text.plain(lesson.introduction),
            "steps": len(lesson.steps),
        }

    pages = [
        entry(page.slug) | {"about": page.question, "link": page.link}
        for page in catalog.scenarios()
    ]
    pages += [entry(name) | {"link": f"/own-model?preset={name}"} for name in library.EXAMPLES]
    limits = {
        "bytes": lesson_file.MOST_BYTES,
        "choices": lesson_file.MOST_CHOICES,
        "goals": lesson_file.MOST_GOALS,
        "pictures": MOST_PICTURES,
    }
    tours = list(map(entry, library.TOURS))
    return json.dumps({"tours": tours, "pages": pages, "ids": library.by_id(), "most": limits})
