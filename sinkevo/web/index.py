"""The HTML that every address answers with, before Dash has drawn anything.

A scenario's holds its first words, which stand in for the page until its scripts have started.
"""

import base64
import functools
import hashlib
import os
import re
from html import escape
from pathlib import Path
from typing import Any

import plotly
from dash import Dash
from flask import Response, request

from sinkevo.declaration import prose
from sinkevo.declaration.scenario import Scenario
from sinkevo.engine.links import PUNCTUATION
from sinkevo.lessons import lesson_text, library
from sinkevo.scenarios import catalog
from sinkevo.web.parts import markup

# The styles stand inside, since the message may be that the style sheet was lost.
_INDEX = """<!DOCTYPE html>
<html lang="en">
<head>{metas}<title>{title}</title><link rel="icon" href="{assets}logo.svg">
<style>
#rescue, noscript p {{ margin: 0; padding: 14px 20px; font: 1rem/1.4 sans-serif }}
#rescue {{ position: sticky; top: 0; z-index: 99; background: #fdf6e3; color: #1b2430 }}
.too-old #react-entry-point, .too-old #loading, #rescue:not([hidden]) ~ #loading {{ display: none }}
</style>
<noscript><style>#loading {{ display: none }}</style></noscript>
<script data-punctuation="{punctuation}">{rescue}</script>
<script src="{assets}boot.js"></script>
<link rel="stylesheet" href="{assets}all.css"></head>
<body>
<noscript><p>sinkevo draws its pictures in your browser, and needs JavaScript.</p></noscript>
<p id="rescue" role="alert" hidden></p>
<div id="loading"><p>Loading sinkevo…</p>{first_words}</div>
{app_entry}
<div>{config}{scripts}{renderer}</div>
{modules}
<link id="plotly" href="{plotly}" as="script">
</body>
</html>"""
_FIRST_WORDS = """
<p class="question">{question}</p>
<div class="prose card">{idea}</div>
<div class="prose card"><p><strong>Lesson: {step}</strong></p><p>{asks}</p></div>
"""
# Dash sends these to everyone: one is for browsers that sinkevo does not run in, one is for tables.
_UNUSED = re.compile(r'<script src="[^"]*/(deps/polyfill@|dash_table/)[^"]*"></script>')
_IMPORT = re.compile(r'^import [^;]*"(\.[^"]+)";', re.MULTILINE)


class Site(Dash):
    """Dash, with assets/js/rescue.js inside the page, where it cannot be lost.

    The style sheets in assets/ are sent as one, joined in the order of their names.
    """

    def __init__(self, name: str, **options: Any) -> None:
        self._folder = Path(options["assets_folder"])
        self._rescue = (self._folder / "js" / "rescue.js").read_text(encoding="utf-8")
        super().__init__(name, include_assets_files=False, **options)
        sheet = f"{self.config.routes_pathname_prefix}{self.config.assets_url_path}/all.css"
        self.server.add_url_rule(sheet, view_func=self._styles)

    def interpolate_index(self, **parts: Any) -> str:  # type: ignore[override]
        slug = request.path.removeprefix(self.config.routes_pathname_prefix).strip("/")
        scenario = next((one for one in catalog.scenarios() if one.slug == slug), None)
        assets = self.get_asset_url("")
        modules = _modules(self._folder, "site.js", *(["page.js"] if scenario else []))
        parts["scripts"] = _UNUSED.sub("", parts["scripts"])
        return _INDEX.format(
            **parts,
            assets=assets,
            rescue=self._rescue,
            punctuation=escape(PUNCTUATION),
            first_words=_first_words(scenario) if scenario else "",
            modules="".join(f'<link rel="modulepreload" href="{assets}{one}">' for one in modules),
            plotly=self.get_relative_path(f"/_api/plotly-{plotly.__version__}.js"),
        )

    def csp_hashes(self, hash_algorithm: str = "sha256") -> list[str]:
        digest = base64.b64encode(hashlib.new(hash_algorithm, self._rescue.encode()).digest())
        return [*super().csp_hashes(hash_algorithm), f"'{hash_algorithm}-{digest.decode()}'"]

    def _styles(self) -> Response:
        sheets = sorted(self._folder.glob("*.css"), key=lambda sheet: sheet.name)
        return Response(b"\n".join(sheet.read_bytes() for sheet in sheets), mimetype="text/css")


@functools.cache
def _first_words(scenario: Scenario) -> str:
    step = library.of_page(scenario).steps[0]
    return _FIRST_WORDS.format(
        question=escape(scenario.question),
        idea=markup(prose.introduction(scenario)),
        step=escape(lesson_text.plain(step.title)),
        asks=escape(lesson_text.plain(step.question)),
    )


@functools.cache
def _modules(folder: Path, *entries: str) -> list[str]:
    """The `entries` and all that they import. A browser finds those one round trip at a time."""
    found = [folder / "js" / entry for entry in entries]
    for module in found:  # It grows as it is read.
        for name in _IMPORT.findall(module.read_text(encoding="utf-8")):
            if (imported := Path(os.path.normpath(module.parent / name))) not in found:
                found.append(imported)
    return [module.relative_to(folder).as_posix() for module in found]
