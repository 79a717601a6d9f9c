"""The row of tabs above a picture. Views that do not fit in it are in menus."""

from collections.abc import Sequence
from typing import Any

from dash import html

from sinkevo.declaration import View
from sinkevo.web.parts import attrs

_MOST_IN_SIGHT = 4  # Counting "More".


def tab_row(views: Sequence[View]) -> html.Div:
    """A group's tab opens its first view, and the others lie under it."""
    groups: dict[str, list[View]] = {}
    for view in views:
        groups.setdefault(view.group or view.title, []).append(view)
    names = list(groups)
    shown = names if len(names) <= _MOST_IN_SIGHT else names[: _MOST_IN_SIGHT - 1]
    row: list[Any] = []
    for name in shown:
        first, *others = groups[name]
        about = attrs(data_tab=first.name, aria_controls="panel")
        row.append(html.Button(name, id=f"tab-{first.name}", role="tab", **about))
        if others:
            row.append(_menu(others, "", f"More under {name}"))
    if rest := [view for name in names[len(shown) :] for view in groups[name]]:
        row.append(_menu(rest, "More", "More views"))
    # A list of tabs may hold nothing else, so it owns them from the side.
    owned = " ".join(f"tab-{groups[name][0].name}" for name in shown)
    tablist = html.Span(role="tablist", **attrs(aria_label="Views", aria_owns=owned))
    return html.Div([tablist, *row], className="tabs")


def _menu(views: Sequence[View], label: str, spoken: str) -> html.Details:
    """While one of its views is open, the page's script puts that view's title in the label."""
    summary = [
        html.Span(label, className="label", **attrs(data_label=label)),
        html.Span(className="icon icon-down"),
    ]
    items = [
        html.Button(one.title, className="button", **attrs(data_tab=one.name)) for one in views
    ]
    return html.Details(
        [html.Summary(summary, title=spoken), html.Div(items, className="menu-body")],
        className="menu" if label else "menu under",
    )
