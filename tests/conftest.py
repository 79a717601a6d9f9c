"""Tests share the user's compiled kernels, but start from an empty result cache."""

import atexit
import os
import shutil
import tempfile

import pytest
from playwright.sync_api import expect

from sinkevo._places import cache_dir
from tools import live

os.environ.setdefault("NUMBA_CACHE_DIR", str(cache_dir() / "kernels"))
os.environ.setdefault("OMP_NUM_THREADS", "1")
os.environ["_SINKEVO_COMPILE_FIRST"] = "1"
os.environ["SINKEVO_CACHE_DIR"] = tempfile.mkdtemp(prefix="sinkevo-tests-")
for name in ("SINKEVO_CACHE_MB", "SINKEVO_REDIS_URL"):
    os.environ.pop(name, None)
atexit.register(shutil.rmtree, os.environ["SINKEVO_CACHE_DIR"], ignore_errors=True)
expect.set_options(timeout=30_000)

LAPTOP = {"width": 1366, "height": 768}
MEDIA = {"color_scheme", "reduced_motion", "forced_colors"}  # What a tab can set for itself.


@pytest.hookimpl(tryfirst=True)  # Before -m chooses by these marks.
def pytest_collection_modifyitems(items):
    for item in items:
        if {"browser", "site"} & set(item.fixturenames):
            item.add_marker(pytest.mark.browser)
        elif {"need", "host"} & set(item.fixturenames):  # It starts other programs.
            item.add_marker(pytest.mark.slow)


@pytest.fixture(scope="session")
def need():
    """`need(path, what)`: skip with a notice if a program is missing, but fail under CI."""

    def need(path, what):
        if not path:
            stop = pytest.fail if os.environ.get("CI") else pytest.skip
            stop(f"{what} is not on PATH; install it to run these tests.")
        return path

    return need


@pytest.fixture(scope="session")
def browser(need):
    need(live.find_chromium(), "Chromium")
    with live.browser() as browser:
        yield browser


@pytest.fixture(scope="session")
def site():
    """The address of a running server."""
    with live.server() as server:
        yield server.url


@pytest.fixture(scope="session")
def warm_tab(browser, site):
    """A frozen page. Other tabs of its profile find the scripts compiled, and open much faster."""
    with browser.new_context(viewport=LAPTOP) as context:
        page = context.new_page()
        page.goto(site + "two-sinks")
        live.settle(page)
        context.new_cdp_session(page).send("Emulation.setScriptExecutionDisabled", {"value": True})
        yield page


@pytest.fixture
def emptied_profile(warm_tab, site):
    """The warm tab's profile, in which the site has stored nothing."""
    context = warm_tab.context
    devtools = context.new_cdp_session(warm_tab)
    devtools.send("Storage.clearDataForOrigin", {"origin": site[:-1], "storageTypes": "all"})
    devtools.detach()
    yield context
    for page in context.pages[1:]:
        page.close()
    context.clear_permissions()


@pytest.fixture
def visit(browser, site, emptied_profile):
    """`visit(link, **context)` opens a link in an empty browser profile and waits for its picture.

    The test fails on a script error, a console error, or a request to another host.
    """
    unused, contexts, faults = [emptied_profile], [], []

    def heard(message):
        # Chromium logs each refusal of bad input as a failed resource.
        if message.type == "error" and "status of 400" not in message.text:
            faults.append(message.text)

    def visit(link, viewport=LAPTOP, permissions=(), **options):
        if unused and set(options) <= MEDIA:
            page = unused.pop().new_page()
            page.set_viewport_size(viewport)
            page.emulate_media(**options)
        else:
            contexts.append(browser.new_context(viewport=viewport, **options))
            page = contexts[-1].new_page()
        if permissions:
            page.context.grant_permissions(permissions)
        own = (site, "data:", "blob:")
        page.on("console", heard)
        page.on("pageerror", faults.append)
        page.on("request", lambda sent: sent.url.startswith(own) or faults.append(sent.url))
        page.goto(link if link.startswith(site) else site + link)
        page.wait_for_selector("main")
        if page.locator("#panel").count():
            live.settle(page)
        return page

    yield visit
    for context in contexts:
        context.close()
    assert faults == []
