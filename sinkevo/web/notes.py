"""The prose under a scenario's picture: how to read it, a real case, equations, paper."""

from typing import Any

from dash import html

from sinkevo.declaration import prose
from sinkevo.declaration.scenario import Paper, Scenario, Section
from sinkevo.web.parts import attrs, button, markdown, url


def real_case(scenario: Scenario, paper: Paper) -> html.Section | None:
    """The organism that the page's idea opens from: the page's own, or else its paper's."""
    for owner in (scenario, paper):
        if text := prose.read(owner.prose).get("A real case"):
            words = markdown(text, {"sink", "source"})
            return html.Section([html.H2("A real case"), words], className="real-case card")
    return None


def notes(scenario: Scenario, paper: Paper) -> html.Section:
    """All are shut until one is asked for."""
    published = paper.section is Section.PAPERS
    panes: dict[str, tuple[str, Any]] = {
        "equations": ("Equations", [*_edit(scenario), _equations(scenario, paper)]),
        "paper": ("Paper and computation" if published else "Method", _paper(scenario, paper)),
    }
    tabs = [
        html.Button(
            title,
            id=f"tab-{name}",
            role="tab",
            tabIndex=0 if name == "equations" else -1,
            **attrs(data_note=name, aria_controls=f"note-{name}", aria_selected="false"),
        )
        for name, (title, _) in panes.items()
    ]
    bodies = [
        html.Div(
            body,
            id=f"note-{name}",
            role="tabpanel",
            tabIndex=0,
            hidden=True,
            **attrs(aria_labelledby=f"tab-{name}"),
        )
        for name, (_, body) in panes.items()
    ]
    return html.Section(
        [html.Div(tabs, role="tablist", className="tabs"), *bodies],
        className="notes card",
        **attrs(aria_label="Notes"),
    )


def reading(scenario: Scenario, paper: Paper) -> html.Details:
    """A caption for each view. Its first paragraph is of the main panels; Detail adds the rest."""
    captions = [
        html.Div(
            markdown(prose.reading(scenario, paper, view.name), {"sink", "source"}),
            hidden=True,
            **attrs(data_reading=view.name),
        )
        for view in scenario.views
    ]
    return html.Details([html.Summary("How to read it"), *captions], id="reading", open=True)


def _edit(scenario: Scenario) -> list[html.P]:
    title = "Open this model, at the present values, in an editor"
    edit = button("Edit these equations", "edit-equations", title=title, className="outlined")
    less = [html.Small(scenario.typed_less)] * bool(scenario.typed_less)
    return [html.P([edit, *less], className="edit-equations")] if scenario.typed else []


def _equations(scenario: Scenario, paper: Paper) -> html.Div:
    """assets/js/equations.js typesets and shows them."""
    text = markdown(prose.combined(scenario, paper, "Equations"), {"sink", "source"}, hidden=True)
    return html.Div([html.P("Loading the equations…", role="status"), text], id="equations")


def _paper(scenario: Scenario, paper: Paper) -> list[Any]:
    shared = prose.read(paper.prose)
    text = "\n\n".join(
        [
            prose.combined(scenario, paper, "Paper and computation"),
            *(
                f"### {heading}\n\n{shared[heading]}"
                for heading in ("Misprints", "Method")
                if heading in shared
            ),
        ]
    )
    cited: list[Any] = [paper.citation]
    if paper.section is Section.PAPERS:
        cited += [" ", html.A("See every figure.", href=url(f"/papers#paper-{paper.rank}"))]
    return [markdown(text), html.P(cited, className="citation")]
