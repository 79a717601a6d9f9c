"""Each page's first picture on a new install, beside that of a page whose model has no kernels.

Every link gets a new browser tab, and a server of its own with nothing compiled or cached.
"""

import statistics
import tempfile
import time
from collections.abc import Iterable

from playwright.sync_api import Browser

from sinkevo.declaration.scenario import Scenario
from tools import live

_BASELINE, _MOST_RATIO = "/sources-and-sinks", 4


def _waits(browser: Browser, link: str) -> tuple[float, float]:
    """Seconds until something is drawn, and until the picture is finished."""
    with (
        tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as empty,
        live.server({"NUMBA_CACHE_DIR": f"{empty}/kernels", "SINKEVO_CACHE_DIR": empty}) as server,
        browser.new_page(viewport={"width": 1366, "height": 768}) as page,
    ):
        start = time.perf_counter()
        page.goto(server.url + link[1:])
        page.wait_for_selector("[data-shows]", timeout=live.PATIENCE_MS)
        first = time.perf_counter() - start
        live.settle(page)
        return first, time.perf_counter() - start


def main(scenarios: Iterable[Scenario]) -> bool:
    links = dict.fromkeys(link for one in scenarios for link in (one.link, f"/{one.slug}"))
    print(f"| Link | First picture | Ratio, at most {_MOST_RATIO} | Finished |\n|---|--:|--:|--:|")
    met = True
    with live.browser() as browser:
        baseline = statistics.median(_waits(browser, _BASELINE)[0] for _ in range(3))
        print(f"| The baseline: `{_BASELINE}` | {baseline:.1f} s | | |", flush=True)
        for link in links:
            first, finished = _waits(browser, link)
            met &= (within := first <= _MOST_RATIO * baseline)
            ratio = f"{first / baseline:.1f}{'' if within else ' (missed)'}"
            print(f"| `{link}` | {first:.1f} s | {ratio} | {finished:.1f} s |", flush=True)
    return met
