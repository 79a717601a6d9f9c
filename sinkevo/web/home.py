"""The home page: the question, the main path, and then the side trips."""

from typing import Any

from dash import html

from sinkevo.declaration.scenario import Section
from sinkevo.lessons import path
from sinkevo.scenarios import catalog
from sinkevo.web import site, watch
from sinkevo.web.parts import attrs, markdown, url

_OPENING = (
    "A sink is a habitat where a population cannot keep itself going. Yet animals move into sinks, "
    "and natural selection can favour those that do. Five papers say why. Watch their models, "
    "predict what will happen, and find out."
)
_ABOUT = {
    "The main path": "About an hour: the puzzle, a lesson on each paper, and what they share.",
    "Side trips": "More from the same papers, in any order. Each page has a lesson.",
    "Your own": "The same tools, for your equations, your field data and your class.",
}


def layout(**_query: Any) -> html.Div:
    opening = html.Div(
        [
            html.H1("Why does anything live where deaths exceed births?"),
            markdown(_OPENING),
            html.Div(
                [
                    html.A(
                        "Start the path",
                        id="onward",
                        href=url(path.main()[0].lesson),
                        className="button primary",
                    ),
                    html.A(
                        "The papers, figure by figure",
                        href=url("/papers"),
                        className="button outlined",
                    ),
                ],
                className="row",
            ),
        ],
        className="opening",
    )
    stops = [
        _card(stop, stop.lesson, f"{path.MINUTES[stop.name]} minutes", f"{number}. ")
        for number, stop in enumerate(path.main(), start=1)
    ]
    trips, own = [], []
    for stop in path.side_trips():
        family = catalog.paper_of(catalog.find(stop.name))
        if family.section is Section.YOUR_OWN:
            own.append(_card(stop, stop.link))
        else:
            trips.append(_card(stop, stop.link, family.label))
    parts = [
        html.Div([opening, watch.home_scene()], className="hero"),
        _section(
            "The main path", stops, id="path"
        ),  # assets/js/lessons/path.js ticks what is done.
        _section("Side trips", trips),
        _section("Your own", [*own, _lessons_card()]),
    ]
    return site.frame("/", [html.Div(parts, className="article home")])


def _section(title: str, cards: list[html.A], **more: Any) -> html.Section:
    parts = [html.H2(title), html.P(_ABOUT[title]), html.Div(cards, className="cards")]
    return html.Section(parts, className="home-section", **more)


def _lessons_card() -> html.A:
    words = [
        html.Span(className="icon icon-steps"),
        html.Strong("Lessons"),
        html.P("Write a lesson, set it as homework, and collect the answers."),
    ]
    return html.A(words, href=url("/lessons"), className="card tool-card")


def _card(stop: path.Stop, link: str, eyebrow: str = "", number: str = "") -> html.A:
    thumbnails = [
        html.Img(
            src=url(f"/assets/thumbnails/{stop.name}-{theme}.webp"),
            alt="",
            className=f"when-{theme}",
            **attrs(width=350, height=225),
        )
        for theme in ("light", "dark")
        if stop.name != path.END
    ]
    words = [
        html.Span(eyebrow, className="eyebrow") if eyebrow else None,
        html.Strong(number + stop.title),
        html.P(stop.question),
        html.Span("✓ Done", className="done", hidden=True),
    ]
    return html.A(
        [*thumbnails, html.Div(words)],
        href=url(link),
        className="card page-card",
        **attrs(data_lesson=stop.name, data_title=stop.title),
    )
