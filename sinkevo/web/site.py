"""What surrounds every page: the top bar, the menu of pages, and the footer."""

from collections.abc import Sequence
from typing import Any

from dash import dcc, html

import sinkevo
from sinkevo.scenarios import catalog, glossary
from sinkevo.web.parts import attrs, button, url


def frame(
    path: str, content: Sequence[Any], tools: Sequence[Any] = (), scenario: Any = None
) -> html.Div:
    """A whole page. `scenario` is what the script needs to run a scenario's page."""
    terms = {term.anchor: [term.name, term.definition] for term in glossary.terms()}
    return html.Div(
        [
            button("Skip to the content", "skip", className="skip"),
            _top_bar(path, tools),
            html.Main(list(content), id="main", tabIndex=-1),
            html.Footer(
                f"sinkevo {sinkevo.__version__}. Every picture is computed from the model.",
                className="footer",
            ),
            html.Div(id="definition", role="tooltip", hidden=True),
            dcc.Store(id="page", data={"terms": terms, "scenario": scenario}),
            dcc.Store(id="started"),
        ],
        className="site",
    )


def _link(label: Any, target: str, path: str, className: str = "") -> html.A:
    current = attrs(aria_current="page") if target == path else {}
    return html.A(label, href=url(target), className=className, **current)


def _top_bar(path: str, tools: Sequence[Any]) -> html.Header:
    groups = [
        html.Div(
            [
                html.P(paper.theme, className="menu-heading"),
                *(_link(page.title, f"/{page.slug}", path) for page in paper.scenarios),
            ],
            className="menu-group",
        )
        for paper in catalog.papers()
    ]
    reference = [("The papers", "/papers"), ("Glossary", "/glossary")]
    groups.append(
        html.Div(
            [
                html.P("Look up", className="menu-heading"),
                *(_link(label, target, path) for label, target in reference),
            ],
            className="menu-group",
        )
    )
    logo = [html.Img(src=url("/assets/logo.svg"), alt="", width=22, height=22), "sinkevo"]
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
