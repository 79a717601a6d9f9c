"""The home page: the question, then the pages in teaching order."""

import re
from typing import Any

from dash import html

from sinkevo.declaration import prose
from sinkevo.declaration.scenario import Paper, Scenario, Section
from sinkevo.scenarios import catalog
from sinkevo.web import site, watch
from sinkevo.web.parts import attrs, markdown, url

_OPENING = (
    "A sink is a habitat where a population cannot keep itself going. Yet animals move into sinks, "
    "and natural selection can favour those that do. Move the sliders on the models of five papers "
    "and see why: to spread risk, to hide from enemies, and to wait out hard times."
)
_ABOUT = {
    Section.BASICS: "Start here: the puzzle that the papers answer, and the plot that they use.",
    Section.YOUR_OWN: "The same tools, for your equations, your field data and your class.",
}


def layout(**_query: Any) -> html.Div:
    first = catalog.scenarios()[0]
    opening = html.Div(
        [
            html.H1("Why does anything live where deaths exceed births?"),
            markdown(_OPENING),
            html.Div(
                [
                    html.A(
                        "Start with the basics",
                        href=url(first.link),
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
    sections = [_section(section) for section in Section]
    return site.frame(
        "/",
        [
            html.Div(
                [html.Div([opening, watch.home_scene()], className="hero"), *sections],
                className="article home",
            )
        ],
    )


def _section(section: Section) -> html.Section:
    families = [family for family in catalog.families() if family.section is section]
    if section is Section.PAPERS:
        chapters = [_paper(paper) for paper in families]
    else:
        cards = [_card(page) for family in families for page in family.scenarios]
        if section is Section.YOUR_OWN:
            cards.append(_lessons_card())
        chapters = [_chapter([markdown(_ABOUT[section], {"sink", "source"})], cards)]
    return html.Section([html.H2(section.value), *chapters], className="home-section")


def _paper(paper: Paper) -> html.Div:
    about = [
        html.P(f"{paper.rank} · {paper.label}", className="eyebrow"),
        html.H3(paper.theme),
        markdown(re.split(r"(?<=[.?]) |\n\n", prose.introduction(paper))[0], {"sink", "source"}),
    ]
    return _chapter(about, [_card(page) for page in paper.scenarios])


def _chapter(about: list[Any], cards: list[html.A]) -> html.Div:
    return html.Div([html.Div(about), html.Div(cards, className="cards")], className="chapter")


def _lessons_card() -> html.A:
    words = [
        html.Span(className="icon icon-steps"),
        html.Strong("Lessons"),
        html.P("Write a lesson, set it as homework, and collect the answers."),
    ]
    return html.A(words, href=url("/lessons"), className="card tool-card")


def _card(scenario: Scenario) -> html.A:
    thumbnails = [
        html.Img(
            src=url(f"/assets/thumbnails/{scenario.slug}-{theme}.webp"),
            alt="",
            className=f"when-{theme}",
            **attrs(width=350, height=225),
        )
        for theme in ("light", "dark")
    ]
    words = [html.Strong(scenario.title), html.P(scenario.question)]
    return html.A([*thumbnails, *words], href=url(scenario.link), className="card page-card")
