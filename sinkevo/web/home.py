"""The home page: the question, the main path, and then the side trips."""

import re
from typing import Any

from dash import html

from sinkevo.declaration import prose
from sinkevo.declaration.scenario import Paper, Section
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
    Section.BASICS: "The plot with which the papers ask what evolves.",
    Section.YOUR_OWN: "The same tools, for your equations, your field data and your class.",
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
    parts = [
        html.Div([opening, watch.home_scene()], className="hero"),
        _main_path(),
        _section("Side trips", [Section.BASICS, Section.PAPERS]),
        _section(Section.YOUR_OWN.value, [Section.YOUR_OWN]),
    ]
    return site.frame("/", [html.Div(parts, className="article home")])


def _main_path() -> html.Section:
    """assets/js/lessons/path.js ticks the stops that are done."""
    stops = [
        html.Li(_card(stop, stop.lesson, f"{number} · {path.MINUTES[stop.name]} minutes"))
        for number, stop in enumerate(path.main(), start=1)
    ]
    about = "About an hour: the puzzle, one short lesson on each paper, and what they share."
    return html.Section(
        [html.H2("The main path"), html.P(about), html.Ol(stops, className="cards", role="list")],
        id="path",
        className="home-section",
    )


def _section(title: str, sections: list[Section]) -> html.Section:
    chapters = []
    for section in sections:
        families = [family for family in catalog.families() if family.section is section]
        if section is Section.PAPERS:
            chapters += [_chapter(_about(one), _trips(one)) for one in families if _trips(one)]
        else:
            cards = [card for family in families for card in _trips(family)]
            cards += [_lessons_card()] * (section is Section.YOUR_OWN)
            chapters.append(_chapter([markdown(_ABOUT[section], {"sink", "source"})], cards))
    return html.Section([html.H2(title), *chapters], className="home-section")


def _trips(family: Paper) -> list[html.A]:
    pages = [page for page in family.scenarios if page.slug not in path.MINUTES]
    return [_card(path.stop(page.slug), page.link) for page in pages]


def _about(paper: Paper) -> list[Any]:
    return [
        html.P(paper.label, className="eyebrow"),
        html.H3(paper.theme),
        markdown(re.split(r"(?<=[.?]) |\n\n", prose.introduction(paper))[0], {"sink", "source"}),
    ]


def _chapter(about: list[Any], cards: list[html.A]) -> html.Div:
    return html.Div([html.Div(about), html.Div(cards, className="cards")], className="chapter")


def _lessons_card() -> html.A:
    words = [
        html.Span(className="icon icon-steps"),
        html.Strong("Lessons"),
        html.P("Write a lesson, set it as homework, and collect the answers."),
    ]
    return html.A(words, href=url("/lessons"), className="card tool-card")


def _card(stop: path.Stop, link: str, place: str = "") -> html.A:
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
        html.Span(place, className="eyebrow") if place else None,
        html.Strong(stop.title),
        html.P(stop.question),
        html.Span("✓ Done", className="done", hidden=True),
    ]
    return html.A(
        [*thumbnails, html.Div(words)],
        href=url(link),
        className="card page-card",
        **attrs(data_lesson=stop.name),
    )
