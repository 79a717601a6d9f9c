"""What the files of an export have in common: the head, the style sheets and the licences."""

import base64
import functools
import re
from html import escape
from importlib import metadata
from pathlib import Path
from typing import Any

import plotly
from dash import html

from sinkevo.web.static import SITE

ASSETS = SITE / "assets"

_SHEETS = (
    "controls", "icons", "lesson", "scenario", "site", "stage-modes", "theme", "watch",
    "export/export", "when-forced-colors", "when-printed",
)  # fmt: skip
# The policy forbids every request.
_HEAD = """<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; \
script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data: blob:; font-src data:">
<title>{title}</title>
<link rel="icon" href="data:image/svg+xml;base64,{icon}">
<style>{styles}</style>
<body>
"""
_ATTRIBUTES = {"className": "class", "htmlFor": "for"}


def head(title: str) -> str:
    return _HEAD.format(title=escape(title), icon=_in_base64("logo.svg"), styles=_styles())


def as_html(node: Any) -> str:
    """Dash's plain HTML components, written out. Text stays text."""
    if isinstance(node, list):
        return "".join(map(as_html, node))
    if node is None or isinstance(node, str):
        return escape(node or "")
    described = node.to_plotly_json()
    tag, given = described["type"].lower(), described["props"]
    inside = as_html(given.pop("children", None))
    attributes = "".join(
        f' {_ATTRIBUTES.get(name, name)}="{"" if value is True else escape(str(value))}"'
        for name, value in sorted(given.items())
        if value is not None and value is not False
    )
    return f"<{tag}{attributes}>{inside}</{tag}>"


def plotly_script() -> bytes:
    return (Path(plotly.__file__).parent / "package_data" / "plotly.min.js").read_bytes()


def licences(*others: str) -> html.Details:
    """The font's, and any others."""
    font = (ASSETS / "fonts" / "LICENSE.txt").read_text(encoding="utf-8")
    texts = [html.Pre(text) for text in (*others, f"The font Inter\n\n{font}")]
    return html.Details([html.Summary("Licences of others' work in this file"), *texts])


@functools.cache
def plotly_licence() -> str:
    """The notices in its script, which is compressed out of sight, and its package's licence."""
    notices = re.findall(r"^/\*[*!].*?\*/$", plotly_script().decode(), re.MULTILINE | re.DOTALL)
    files = (file for file in metadata.files("plotly") or () if file.name == "LICENSE.txt")
    return "\n\n".join([notices[0], *(file.read_text("utf-8") for file in files), *notices[1:]])


@functools.cache
def _styles() -> str:
    text = "\n".join((ASSETS / f"{name}.css").read_text(encoding="utf-8") for name in _SHEETS)
    font = "fonts/inter.woff2"
    return text.replace(font, f"data:font/woff2;base64,{_in_base64(font)}")


def _in_base64(name: str) -> str:
    return base64.b64encode((ASSETS / name).read_bytes()).decode()
