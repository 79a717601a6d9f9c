"""The HTML that every address answers with, before Dash has drawn anything."""

import base64
import hashlib
import html
import re
from pathlib import Path
from typing import Any

from dash import Dash

from sinkevo.engine.links import PUNCTUATION

# The styles stand inside, since the message may be that a style sheet was lost.
_INDEX = """<!DOCTYPE html>
<html lang="en">
<head>{metas}<title>{title}</title><link rel="icon" href="{icon}">
<style>
#rescue, #loading, noscript p {{ margin: 0; padding: 14px 20px; font: 1rem/1.4 sans-serif }}
#rescue {{ position: sticky; top: 0; z-index: 99; background: #fdf6e3; color: #1b2430 }}
.too-old #react-entry-point, .too-old #loading, #rescue:not([hidden]) ~ #loading {{ display: none }}
</style>
<noscript><style>#loading {{ display: none }}</style></noscript>
<script data-punctuation="{punctuation}">{rescue}</script>
{css}</head>
<body>
<noscript><p>sinkevo draws its pictures in your browser, and needs JavaScript.</p></noscript>
<p id="rescue" role="alert" hidden></p>
<p id="loading">Loading sinkevo…</p>
{app_entry}
<div>{config}{scripts}{renderer}</div>
</body>
</html>"""
# Dash sends these to everyone: one is for browsers that sinkevo does not run in, one is for tables.
_UNUSED = re.compile(r'<script src="[^"]*/(deps/polyfill@|dash_table/)[^"]*"></script>')


class Site(Dash):
    """Dash, with assets/js/rescue.js inside the page, where it cannot be lost."""

    def __init__(self, name: str, **options: Any) -> None:
        self._rescue = Path(options["assets_folder"], "js", "rescue.js").read_text(encoding="utf-8")
        super().__init__(name, **options)

    def interpolate_index(self, **parts: Any) -> str:  # type: ignore[override]
        parts["scripts"] = _UNUSED.sub("", parts["scripts"])
        return _INDEX.format(
            **parts,
            rescue=self._rescue,
            punctuation=html.escape(PUNCTUATION),
            icon=self.get_asset_url("logo.svg"),
        )

    def csp_hashes(self, hash_algorithm: str = "sha256") -> list[str]:
        digest = base64.b64encode(hashlib.new(hash_algorithm, self._rescue.encode()).digest())
        return [*super().csp_hashes(hash_algorithm), f"'{hash_algorithm}-{digest.decode()}'"]
