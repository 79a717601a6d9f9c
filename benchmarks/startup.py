"""First and later starts of the `sinkevo` command, the first page load, and memory (on Linux)."""

import re
import tempfile
import time
import urllib.request
from pathlib import Path

from playwright.sync_api import Browser, Page

from sinkevo.scenarios import catalog
from tools import live

_ANSWER_SECONDS, _MEGABYTES = 3, 500
_FIRST_PAGE = "enemy-free-sink"
_BYTES = """["navigation", "resource"].flatMap((kind) => performance.getEntriesByType(kind))
    .reduce((sum, entry) => sum + entry.transferSize, 0)"""


def _open(page: Page, address: str) -> float:
    start = time.perf_counter()
    page.goto(address)
    live.settle(page)
    return time.perf_counter() - start


def _start(label: str, browser: Browser, kernels: str) -> bool:
    with tempfile.TemporaryDirectory() as results:
        start = time.perf_counter()
        with live.server({"NUMBA_CACHE_DIR": kernels, "SINKEVO_CACHE_DIR": results}) as server:
            urllib.request.urlopen(server.url + "healthz").close()
            answers = time.perf_counter() - start
            page = browser.new_page()
            first, sent = _open(page, server.url + _FIRST_PAGE), page.evaluate(_BYTES)
            again = _open(page, server.url + _FIRST_PAGE)
            others = [_open(page, server.url + scenario.slug) for scenario in catalog.scenarios()]
            status = Path(f"/proc/{server.process.pid}/status").read_text()
            page.close()
    peak = int(re.findall(r"VmHWM:\s*(\d+)", status)[0]) / 1024
    print(
        f"| {label} | {answers:.1f} s | {first:.1f} s, {sent / 1e6:.1f} MB | {again:.1f} s "
        f"| {max(others):.1f} s | {peak:.0f} MB |",
        flush=True,
    )
    return answers <= _ANSWER_SECONDS and peak <= _MEGABYTES


def main() -> bool:
    print("| Start | Answers | First PIP | Reload | Slowest other page | Peak memory |")
    print("|---|--:|--:|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as kernels, live.browser() as browser:
        return _start("First (compiles)", browser, kernels) & _start("Later", browser, kernels)
