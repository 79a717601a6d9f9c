"""A real server on loopback and a real browser, for tests, benchmarks and screenshots."""

import contextlib
import os
import re
import shutil
import subprocess
import sys
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from playwright.sync_api import Browser, Page, sync_playwright

ROOT = Path(__file__).parent.parent
COMMAND = (sys.executable, "-c", "import sys, sinkevo.cli; sys.exit(sinkevo.cli.main())")
PATIENCE_MS = 180_000  # A first picture may have to wait for the compiler.

_BROWSERS = ("chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "chrome")
# Chromium draws two hidden pages for the address bar of each new window, which costs seconds. This
# list replaces Playwright's own, so it repeats those that keep a browser quiet and off the network.
_UNWANTED = """WebUIOmniboxPopup WebUIOmniboxAimPopup AvoidUnnecessaryBeforeUnloadCheckSync
    DestroyProfileOnBrowserClose HttpsUpgrades HttpsFirstBalancedModeAutoEnable LensOverlay
    MediaRouter PaintHolding ThirdPartyStoragePartitioning OptimizationHints AimEnabled
    NetworkTimeServiceQuerying PreconnectToSearch""".split()  # noqa: SIM905


@dataclass(frozen=True)
class Server:
    url: str  # Ends in a slash.
    process: subprocess.Popen[str]


@contextlib.contextmanager
def server(
    env: Mapping[str, str] | None = None,
    *,
    port: int = 0,
    command: Sequence[str] = COMMAND,
) -> Iterator[Server]:
    """Run the `sinkevo` command, by default on a free port."""
    words = [*command, "--port", str(port), "--no-browser"]
    environment = {**os.environ, **(env or {})}
    with subprocess.Popen(
        words, cwd=ROOT, env=environment, stdout=subprocess.PIPE, text=True
    ) as process:
        try:
            assert process.stdout is not None
            if not (address := re.search(r"http://\S+", process.stdout.readline())):
                raise RuntimeError("The server did not start.")
            yield Server(address[0], process)
        finally:
            process.kill()


def find_chromium() -> str | None:
    return next(filter(None, map(shutil.which, _BROWSERS)), None)


@contextlib.contextmanager
def browser() -> Iterator[Browser]:
    if not (path := find_chromium()):
        raise RuntimeError(f"No Chromium on PATH; looked for {', '.join(_BROWSERS)}.")
    with sync_playwright() as playwright:
        flags = ["--disable-gpu", "--disable-quic", f"--disable-features={','.join(_UNWANTED)}"]
        flags.append("--process-per-site")  # So that the tabs of a profile share compiled scripts.
        yield playwright.chromium.launch(executable_path=path, args=flags)


def settle(page: Page, state: str = "ready") -> None:
    """Wait until the picture has caught up with the controls."""
    page.evaluate("new Promise(done => requestAnimationFrame(() => setTimeout(done, 50)))")
    page.wait_for_selector(f"[data-view][data-state={state}]", timeout=PATIENCE_MS)


def open_tab(page: Page, view: str) -> None:
    """Click on a view's tab, or choose it from the menu that it is in."""
    if (menu := page.locator(f".menu:has([data-tab={view}]) > summary")).count():
        menu.click()
    page.locator(f"[data-tab={view}]").click()
