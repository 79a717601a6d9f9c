"""What surrounds every page: the top bar, the menu of pages, and the footer."""

from collections.abc import Sequence
from typing import Any

from dash import dcc, get_asset_url, html

import sinkevo
from sinkevo.declaration.scenario import Section
from sinkevo.lessons import path as main_path
from sinkevo.scenarios import catalog, glossary
from sinkevo.web.parts import attrs, button, url


def frame(
    path: str, content: Sequence[Any], tools: Sequence[Any] = (), scenario: Any = None
) -> html.Div:
    """A whole page. `scenario` is what the script needs to run a scenario's page."""
    terms = {term.anchor: [term.name, term.definition] for term in glossary.terms()}
    footer: list[Any] = [
        f"sinkevo {sinkevo.__version__}. Every picture is computed from the model."
    ]
    if scenario:  # A one-letter shortcut must have an off switch: WCAG 2.1.4.
        footer.append(button("Turn off the P key", "shortcut"))
    return html.Div(
        [
            button("Skip to the content", "skip", className="skip"),
            _top_bar(path, tools),
            html.Main(list(content), id="main", tabIndex=-1),
            html.Footer(footer, className="footer"),
            html.Div(id="definition", role="tooltip", hidden=True),
            dcc.Store(id="page", data={"terms": terms, "scenario": scenario}),
            dcc.Store(id="started"),
        ],
        className="site",
    )


def neighbours(name: str) -> html.Nav:
    """Previous and Next, along the main path or among the side trips."""
    way = "on the path" if name in main_path.MINUTES else "side trip"
    links = [
        html.A(
            [html.Small(f"{word} {way}"), stop.title], href=url(stop.link), className=word.lower()
        )
        for word, stop in zip(("Previous", "Next"), main_path.neighbours(name), strict=True)
        if stop
    ]
    return html.Nav(links, className="neighbours", **attrs(aria_label="Teaching order"))


def _link(label: Any, target: str, path: str, className: str = "") -> html.A:
    current = attrs(aria_current="page") if target.partition("?")[0] == path else {}
    return html.A(label, href=url(target), className=className, **current)


def _menu_section(section: Section, path: str) -> html.Div:
    parts: list[Any] = [html.P(section.value, className="menu-title")]
    for family in catalog.families():
        if family.section is section:
            links: list[Any] = [_link(page.title, page.link, path) for page in family.scenarios]
            if section is Section.PAPERS:
                theme = html.P(family.theme, className="menu-heading")
                links = [html.Div([theme, *links], className="menu-family")]
            parts += links
    if section is Section.BASICS:
        end = main_path.stop(main_path.END)
        parts.append(_link(end.title, end.link, path))
    if section is Section.YOUR_OWN:
        parts.append(_link("Lessons", "/lessons", path))
    return html.Div(parts, className=f"menu-group menu-{section.name.lower()}")


def _top_bar(path: str, tools: Sequence[Any]) -> html.Header:
    reference = [("The papers", "/papers"), ("Glossary", "/glossary")]
    groups = [_menu_section(section, path) for section in Section]
    look_up = [_link(label, target, path) for label, target in reference]
    groups.append(html.Div(look_up, className="menu-group menu-reference"))
    logo = [html.Img(src=get_asset_url("logo.svg"), alt="", width=22, height=22), "sinkevo"]
    return html.Header(
        [
            _link(logo, "/", path, "logo"),
            html.Nav(
                [
                    html.Details(
                        [
                            html.Summary(
                                ["Pages", html.Span(className="icon icon-down")], className="button"
                            ),
                            html.Div(groups, className="menu-body pages"),
                        ],
                        className="menu",
                    ),
                    *(_link(label, target, path, "button wide") for label, target in reference),
                ],
                **attrs(aria_label="Site"),
            ),
            html.Div(
                [*tools, button("Switch between light and dark", "theme", "moon", bare=True)],
                className="tools",
            ),
        ],
        className="top-bar",
    )
