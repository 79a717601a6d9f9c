"""A browser, deploy/nginx.conf, and gunicorn under a path prefix."""

import base64
import contextlib
import re
import shutil
import subprocess

import pytest
from playwright.sync_api import expect

from tools import hosts, live


@pytest.fixture(scope="module")
def serve():
    """Starts the server, always on the same port, unless it is running."""
    port, started = hosts.free_port(), []
    with contextlib.ExitStack() as stack:

        def serve():
            if not started or started[-1].process.poll() is not None:
                server = hosts.gunicorn({"WEB_CONCURRENCY": 1}, port=port, prefix="/sinkevo/")
                started.append(stack.enter_context(server))
            return started[-1]

        yield serve


@pytest.fixture
def front(need, serve):
    need(hosts.find_nginx(), "nginx")
    with hosts.nginx([serve()]) as front:
        yield front


@pytest.fixture
def page(browser):
    with browser.new_context() as context:
        context.set_default_timeout(live.PATIENCE_MS)
        yield context.new_page()


def type_in(page, name, text):
    box = page.locator(f"[data-param={name}] input").last
    box.fill(text)
    box.press("Enter")
    return box


def test_a_login_in_front_covers_pages_and_pictures(front, serve, tmp_path, pip):
    (tmp_path / "users").write_text("student:{PLAIN}sink\n")
    login = f'auth_basic "sinkevo"; auth_basic_user_file {tmp_path}/users;'
    student = {"Authorization": "Basic " + base64.b64encode(b"student:sink").decode()}
    with hosts.nginx([serve()], login) as gate:
        for path, body in (("", None), ("_api/picture", pip(0.5))):
            assert (gate.ask(path, body).status, gate.ask(path, body, student).status) == (401, 200)


def test_the_root_leads_to_the_prefix_and_health_needs_none(front, serve):
    assert front.ask("/").headers["Location"] == "/sinkevo/"
    assert serve().ask("/healthz").body == serve().ask("healthz").body == b"OK"


def test_pages_work_under_the_prefix_and_a_second_visit_downloads_no_script(front, page):
    replies, faults = [], []
    page.on("response", replies.append)
    page.on("pageerror", faults.append)
    page.on("console", lambda message: message.type == "error" and faults.append(message.text))
    page.goto(front.url)
    page.get_by_text("Pages", exact=True).click()
    page.locator(".menu a[href^='/sinkevo/enemy-free-sink']").click()
    live.settle(page)
    type_in(page, "d2", "1.5")
    page.wait_for_url(re.compile(r"/sinkevo/enemy-free-sink\?.*d2=1\.5"))
    live.settle(page)
    verdict = page.inner_text("#sentence")

    page.goto(page.url)
    live.settle(page)
    assert page.inner_text("#sentence") == verdict
    scripts = page.evaluate(
        r"""performance.getEntriesByType("resource").filter((entry) => /\.js/.test(entry.name))
            .map((entry) => [entry.name, entry.transferSize])"""
    )
    assert len(scripts) > 10
    assert [name for name, size in scripts if size > 1000] == []  # Headers at most.
    assert [r.url for r in replies if r.status >= 400 or not r.url.startswith(front.url)] == []
    assert faults == []


def test_a_restart_under_an_open_page(front, serve, page, client, pip):
    page.goto(front.url + "enemy-free-sink?view=pip&h=0.045")
    live.settle(page)
    serve().kill()
    box = type_in(page, "d2", "1.1")
    live.settle(page, "error")
    assert "out of date" in page.inner_text("#status-text")

    serve()
    live.settle(page)
    page.wait_for_url(re.compile(r"(?=.*h=0.045).*d2=1.1"))
    request = pip(1.1) | {"values": {"h": 0.045, "d2": 1.1}}
    while not (right := client.post("/_api/picture", json=request).json)["finished"]:
        pass
    assert box.input_value() == "1.1"
    shown = page.locator("#numbers dd").all_text_contents()
    assert shown == [value for _, value, *_ in right["verdict"]["numbers"]]


def test_a_slider_does_not_wait_behind_the_rest_of_a_map(front, page):
    held = []

    def hold_the_rest(route):
        held.append(route) if route.request.post_data_json["shown"] else route.continue_()

    page.route("**/_api/picture", hold_the_rest)
    with page.expect_request(lambda sent: '"shown":true' in (sent.post_data or "")):
        page.goto(front.url + "enemy-free-sink?view=map&K1=23000")
    with page.expect_request(lambda sent: '"22000"' in (sent.post_data or "")) as moved:
        type_in(page, "K1", "22000")
    assert moved.value.post_data_json["shown"] is False


def test_another_tab_does_not_wait_behind_a_queued_picture(front, page):
    def hold_the_run(route):
        if route.request.post_data_json["view"] != "evolution":
            route.continue_()

    page.route("**/_api/picture", hold_the_run)
    with page.expect_request("**/_api/picture"):
        page.goto(front.url + "enemy-free-sink?view=evolution")
    live.open_tab(page, "ecology")
    page.wait_for_selector("[data-shows=ecology]", timeout=100_000)  # A request may take 120 s.


def test_an_https_course_page_frames_the_shipped_tls_set_up(need, serve, browser, tmp_path):
    need(hosts.find_nginx(), "nginx")
    words = [need(shutil.which("openssl"), "openssl"), "req", "-x509", "-subj", "/CN=localhost"]
    words += ["-newkey", "rsa:2048", "-nodes", "-keyout", "privkey.pem", "-out", "fullchain.pem"]
    subprocess.run(words, cwd=tmp_path, check=True, capture_output=True)
    port = hosts.free_port()
    tls = hosts.shipped("tls.conf").replace("8443", f"127.0.0.1:{port}")
    tls = tls.replace("/etc/nginx/certificates", str(tmp_path))
    course = f"location = /course.html {{ root {tmp_path}; }}"
    with (
        hosts.nginx([serve()], tls + course),
        browser.new_context(ignore_https_errors=True) as context,
    ):
        context.set_default_timeout(live.PATIENCE_MS)
        page = context.new_page()
        page.goto(f"https://127.0.0.1:{port}/sinkevo/two-sinks")
        live.settle(page)
        assert page.evaluate("performance.getEntries()[0].nextHopProtocol") == "h2"
        verdict = page.inner_text("#sentence")
        page.click("[data-action=share]")
        expect(page.locator("#share-frame")).to_have_value(re.compile('src="https://127.0.0.1'))
        (tmp_path / "course.html").write_text(page.input_value("#share-frame"))

        page.goto(f"https://localhost:{port}/course.html")  # Another site.
        expect(page.frame_locator("iframe").locator("#sentence")).to_have_text(verdict)


def test_behind_a_proxy_that_strips_its_prefix_as_jupyterhub_does(need, page):
    need(hosts.find_nginx(), "nginx")
    prefix, replies = "/user/student/proxy/8050/", []
    page.on("response", replies.append)
    with live.server({"DASH_REQUESTS_PATHNAME_PREFIX": prefix}) as server:
        site = f"server {{ listen 8080; location {prefix} {{ proxy_pass {server.url}; }} }}"
        with hosts.nginx_with(site) as hub:
            page.goto((root := f"http://127.0.0.1:{hub.port}{prefix}") + "two-sinks")
            expect(page.locator(f"a[href='{prefix}glossary']").first).to_be_attached()
            live.settle(page)
            type_in(page, "f", "0.3")
            page.wait_for_url(re.compile(rf"{prefix}two-sinks\?.*f=0.3"))
            live.settle(page)
            assert hub.ask(f"{prefix}two-sinks.").headers["Location"] == f"{prefix}two-sinks"
    assert [r.url for r in replies if r.status >= 400 or not r.url.startswith(root)] == []
