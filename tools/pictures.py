"""Redraws the home page's thumbnails and the README's screenshot: `make pictures`.

With the names of pages, it draws just their thumbnails.
"""

import base64
import json
import sys
from typing import Any

from playwright.sync_api import Page

from sinkevo.declaration.scenario import Scenario
from sinkevo.engine import compute, links
from sinkevo.plots import encoding
from sinkevo.plots.picture import Picture
from sinkevo.plots.theme import Look
from sinkevo.scenarios import catalog
from tools import live

_THUMBNAILS = live.ROOT / "assets" / "thumbnails"
_SCREENSHOT = "enemy-free-sink?preset=fig1c&view=pip"
_WIDTH, _HEIGHT, _SHARPNESS = 350, 225, 2
# A page's query and panel, where the first panel of its first preset is not the best sign.
_CHOSEN = {
    "invasion-plots": ("preset=ess&view=pip", ""),
    "boom-and-bust": ("view=series", ""),
    "prey-refuge": ("preset=fig3&view=phase", ""),
    "predator-refuge": ("preset=fig8", ""),
    "enemy-free-sink": ("preset=fig1a&view=pip", ""),
    "victimless-sink": ("preset=mild&view=evolution", ""),
    "coevolution": ("preset=fig6b", ""),
    "metacommunity": ("preset=hump", ""),
    "gradient": ("preset=prey-risk", ""),
    "source-sink": ("preset=fig2", ""),
    "competition": ("preset=fig5c", ""),
    "own-model": ("preset=branching&view=evolution", ""),
    "landscape": ("preset=rivals", ""),
}


def _thumbnail(scenario: Scenario, dark: bool) -> dict[str, Any]:
    """One panel of the page's picture, without its words."""
    query, name = _CHOSEN.get(scenario.slug, ("", ""))
    setting, _ = links.read(scenario, query)
    panels = setting.view.draw(setting.used, compute.complete(setting)).panels
    panel = panels[name or next(iter(panels))].without_key()
    panel.title, panel.tags = "", []
    panel.traces = [trace | {"showlegend": False} for trace in panel.traces]
    alone = Picture()
    alone.panels["main"] = panel
    figure = alone.figure(Look(width=_WIDTH, height=_HEIGHT, dark=dark))
    figure["layout"]["annotations"] = []
    figure["layout"]["shapes"] = [s for s in figure["layout"]["shapes"] if "fillcolor" in s]
    for axis in ("xaxis", "yaxis"):
        bare = {"domain": [0.01, 0.99], "title": None, "showticklabels": False, "ticks": ""}
        figure["layout"][axis] |= bare
    return json.loads(encoding.for_browser(figure))


def _webp(page: Page, figure: dict[str, Any]) -> bytes:
    options = {"format": "webp", "width": _WIDTH, "height": _HEIGHT, "scale": _SHARPNESS}
    address = page.evaluate("(args) => Plotly.toImage(...args)", [figure, options])
    return base64.b64decode(address.partition(",")[2])


def main(slugs: list[str]) -> None:
    _THUMBNAILS.mkdir(exist_ok=True)
    with live.server() as server, live.browser() as browser:
        page = browser.new_page(viewport={"width": 1366, "height": 768})
        page.goto(server.url + (slugs[0] if slugs else _SCREENSHOT))
        live.settle(page)
        if not slugs:
            page.screenshot(path=live.ROOT / "docs" / "screenshot.png")
        for scenario in map(catalog.find, slugs) if slugs else catalog.scenarios():
            for theme in ("light", "dark"):
                image = _webp(page, _thumbnail(scenario, theme == "dark"))
                (_THUMBNAILS / f"{scenario.slug}-{theme}.webp").write_bytes(image)


if __name__ == "__main__":
    main(sys.argv[1:])
