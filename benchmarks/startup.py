"""First and later starts of the `sinkevo` command, a first visit, and memory (on Linux)."""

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
_VISIT_BYTES = 2_000_000
# Lighthouse's slow phone: 1.6 Mbit/s down, 0.75 up, 150 ms away, and a quarter of the speed.
_SLOW_NETWORK = {"latency": 150, "downloadThroughput": 200_000, "uploadThroughput": 93_750}
_SLOW_PROCESSOR = 4
_MILESTONES = """
window.reached = {};
const marks = {
  question: "#loading .question, main h1",
  controls: "body:not(:has(#loading)) #key-controls > *",
  picture: "[data-view][data-state=ready]",
};
(function look() {  // Once a frame, since what is in the document may not yet be on the screen.
  for (const name in marks) {
    const found = !reached[name] && document.querySelector(marks[name]);
    if (found && getComputedStyle(found).opacity === "1") reached[name] = performance.now();
  }
  if (!reached.picture) requestAnimationFrame(look);
})();
"""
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


def first_visit() -> bool:
    """The server has been visited before, but this phone has not been there."""
    with live.server() as server, live.browser() as browser:
        with browser.new_page() as earlier:
            _open(earlier, server.url + _FIRST_PAGE)
        with browser.new_page(viewport={"width": 390, "height": 844}, is_mobile=True) as page:
            sizes, asked, tools = [], [], page.context.new_cdp_session(page)
            page.on("request", lambda sent: asked.append(sent.url))
            tools.on("Network.loadingFinished", lambda end: sizes.append(end["encodedDataLength"]))
            tools.send("Network.enable")
            tools.send("Network.emulateNetworkConditions", {"offline": False} | _SLOW_NETWORK)
            tools.send("Emulation.setCPUThrottlingRate", {"rate": _SLOW_PROCESSOR})
            page.add_init_script(_MILESTONES)
            page.set_default_timeout(live.PATIENCE_MS)
            _open(page, server.url + _FIRST_PAGE)
            page.wait_for_load_state("networkidle")
            reached = page.evaluate("[reached.question, reached.controls, reached.picture]")
    requests = sum(address.startswith(server.url) for address in asked)
    times = " | ".join(f"{ms / 1000:.1f} s" for ms in reached)
    print("| Size | Requests | Question and idea shown | Controls work | Picture ready |")
    print(f"|--:|--:|--:|--:|--:|\n| {sum(sizes) / 1e6:.2f} MB | {requests} | {times} |")
    return sum(sizes) < _VISIT_BYTES


def main() -> bool:
    print("| Start | Answers | First PIP | Reload | Slowest other page | Peak memory |")
    print("|---|--:|--:|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as kernels, live.browser() as browser:
        met = _start("First (compiles)", browser, kernels) & _start("Later", browser, kernels)
    return met
