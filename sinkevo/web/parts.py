"""Small pieces of markup that every page uses."""

import re
from typing import Any

import dash
from dash import html
from markdown_it import MarkdownIt

from sinkevo.scenarios import glossary

_MARKDOWN = MarkdownIt("commonmark", {"html": False}).enable("table")
_TEX = re.compile(r"\$\$(.+?)\$\$|\$([^$\n]+)\$", re.DOTALL)
_COMMENT = re.compile(r"<!--.*?-->", re.DOTALL)


def attrs(**named: Any) -> dict[str, Any]:
    """`attrs(data_view="pip")` gives the keyword `data-view`, which Python cannot spell."""
    return {name.replace("_", "-"): value for name, value in named.items()}


def url(path: str) -> str:
    return dash.get_relative_path(path)


def button(label: str, action: str, icon: str = "", *, bare: bool = False, **more: Any) -> Any:
    """A button that the page's script finds by `action`. A `bare` one shows only its icon."""
    return html.Button(
        [
            html.Span(className=f"icon icon-{icon}") if icon else None,
            html.Span(label, className="unseen" if bare else "label"),
        ],
        type="button",
        title=label if bare else more.pop("title", None),
        className=f"button {more.pop('className', '')}".strip(),
        **attrs(data_action=action, **more),
    )


def linked(text: str, seen: set[str]) -> str:
    """Markdown with each glossary term not yet `seen` linked, and links under the site's prefix."""
    runs = glossary.split(text, seen)
    text = "".join(f"[{run}](/glossary#{anchor})" if anchor else run for run, anchor in runs)
    return re.sub(r"\]\(/", lambda _: f"]({url('/')}", text)


def markdown(text: str, seen: set[str] | None = None, className: str = "", **more: Any) -> html.Div:
    """The site's own prose, never a user's. The page's script unpacks it.

    dcc.Markdown would make every visitor load a parser and MathJax.
    """
    return html.Div(className=f"prose {className}", **attrs(data_markup=markup(text, seen), **more))


def markup(text: str, seen: set[str] | None = None) -> str:
    """The site's own Markdown as HTML."""
    text = linked(_COMMENT.sub("", text), set() if seen is None else seen)
    return str(_MARKDOWN.render(_TEX.sub(_for_mathjax, text)))


def _for_mathjax(formula: re.Match[str]) -> str:
    """In MathJax's delimiters, and with all punctuation escaped so that Markdown leaves it be."""
    tex = rf"\[{formula[1]}\]" if formula[1] else rf"\({formula[2]}\)"
    return re.sub(r"([!-/:-@\[-`{-~])", r"\\\1", " ".join(tex.split()))


def symbol(text: str) -> list[Any]:
    """ "d_2" and "γ_{max}" with true subscripts."""
    base, _, below = text.partition("_")
    return [html.I(base), html.Sub(below.strip("{}"))] if below else [html.I(base)]
