"""Headers, compression and error replies."""

import gzip
import json
import re
import subprocess
import sys

import plotly
import pytest
from werkzeug.test import Client

from sinkevo.declaration.table import Upload
from sinkevo.engine import turns, uploads
from sinkevo.scenarios import catalog
from sinkevo.web import guard, static
from sinkevo.web.app import create_app
from tools import hosts

PLOTLY = f"/_api/plotly-{plotly.__version__}.js"
WRONG_TYPES = """
import mimetypes
files = {"boot.js": "text/javascript", "theme.css": "text/css", "logo.svg": "image/svg+xml"}
for name in files:
    mimetypes.add_type("text/plain", name[name.index("."):])
from sinkevo.web.app import create_app
app = create_app()
for name, kind in files.items():
    assert app.server.test_client().get(app.get_asset_url(name)).mimetype == kind, name
"""


def test_plotly_is_compressed_once_for_a_whole_class(client, monkeypatch):
    packed, compress = [], gzip.compress
    static._packed.clear()
    monkeypatch.setattr(gzip, "compress", lambda *a, **k: packed.append(1) or compress(*a, **k))
    replies = [client.get(PLOTLY, headers={"Accept-Encoding": "gzip, br"}) for _ in range(30)]
    assert len(packed) == 1
    with client.get(PLOTLY) as plain:
        assert plain.content_encoding is None
        assert gzip.decompress(replies[-1].data) == plain.data
        assert "Accept-Encoding" in plain.vary
    assert replies[-1].cache_control.max_age == static.YEAR


def test_browsers_keep_every_script_and_style_sheet_but_not_the_page(client):
    page = client.get("/")
    assert page.cache_control.no_cache
    files = re.findall(r'(?:src|href)="(/[^"]+\.(?:js|css)[^"]*)"', page.text)
    assert len(files) > 10
    for file in files:
        with client.get(file) as reply:
            assert (reply.status_code, reply.cache_control.max_age) == (200, static.YEAR), file


def test_a_script_with_no_version_in_its_address_is_not_sent_twice(client):
    script, headers = (
        "/_dash-component-suites/dash/dcc/async-slider.js",
        {"Accept-Encoding": "gzip"},
    )
    headers["If-None-Match"] = client.get(script, headers=headers).headers["ETag"]
    assert client.get(script, headers=headers).status_code == 304


def test_the_policy_allows_own_scripts_only_and_any_frame(client):
    headers = client.get("/two-sinks").headers
    policy = dict(rule.split(" ", 1) for rule in headers["Content-Security-Policy"].split("; "))
    assert policy["default-src"] == "'self'"
    assert re.fullmatch(r"'self'( 'sha256-\S+')*", policy["script-src"])
    assert "frame-ancestors" not in policy
    assert "X-Frame-Options" not in headers


def test_a_picture_is_compressed_for_a_browser_that_allows_it(client, pip):
    while not (plain := client.post("/_api/picture", json=pip(0.5))).json["finished"]:
        pass
    packed = client.post("/_api/picture", json=pip(0.5), headers={"Accept-Encoding": "gzip"})
    assert len(packed.data) < 0.8 * len(plain.data)
    assert json.loads(gzip.decompress(packed.data))["figure"] == plain.json["figure"]


def test_the_shelf_asks_once_for_each_file_and_keeps_to_its_size(monkeypatch):
    monkeypatch.setattr(static, "_SHELF_BYTES", 10_000)
    asked = []

    def app(environ, start_response):
        asked.append(path := environ["PATH_INFO"])
        start_response("404 NOT FOUND" if path == "/files/none" else "200 OK", [])
        return [path.encode()]

    browser = Client(shelf := static.Shelf(app, ("/files/",)))
    for path in ["/files/a", "/files/none", "/page"] * 2:
        assert browser.get(path).text == path
    assert asked == ["/files/a", "/files/none", "/page", "/files/none", "/page"]
    for index in range(50):
        browser.get(f"/files/{index}")
    assert len(shelf._answers) < 5


@pytest.mark.slow
def test_wrong_types_in_the_windows_registry_do_not_reach_the_browser():
    subprocess.run([sys.executable, "-c", WRONG_TYPES], cwd=hosts.ROOT, check=True)


def test_fields_that_a_later_dash_may_send_are_passed_over(client):
    request = hosts.page("/two-sinks")
    usual = client.post("/_dash-update-component", json=request)
    guard._pages.clear()
    for entry in (request, *request["inputs"], *request["outputs"]):
        entry |= {"new": [1], "state": 1, "streamCancel": 1}
    reply = client.post("/_dash-update-component", json=request)
    assert (reply.status_code, reply.json) == (200, usual.json)


@pytest.mark.slow
def test_prepared_pages_are_those_that_a_browser_would_get(client):
    guard._pages.clear()
    usual = client.post("/_dash-update-component", json=hosts.page("/two-sinks")).data
    guard._pages.clear()
    guard.prepare_pages(create_app())
    assert guard._pages["two-sinks"] == usual
    assert {page.slug for page in catalog.scenarios()} < guard._pages.keys()


def test_any_site_may_ask_but_an_uploaded_table_opens_only_to_its_digest(client):
    rows = [f"{1900 + year},{100 + year * 7 % 31},{90 + year * 5 % 23}" for year in range(150)]
    table = Upload.of("\n".join(["year,Secret marsh,Secret wood", *rows]))
    uploads.keep(table)

    def picture(handle):
        request = {"scenario": "census", "view": "counts", "values": {"table": handle}}
        return client.post("/_api/picture", json=request, headers={"Origin": "null"})

    owner = picture(table.handle)
    assert "Secret marsh" in owner.text
    assert owner.headers["Access-Control-Allow-Origin"] == "*"
    assert not {"Access-Control-Allow-Credentials", "Set-Cookie"} & set(owner.headers.keys())
    for guess in (table.handle[:-1], Upload.of("another table").handle, "upload:", "upload:*"):
        assert "Secret" not in picture(guess).text
    for path in ("/census", "/_api/status", "/_dash-layout"):
        assert table.handle not in client.get(path).text


def test_debug_is_off():
    app = create_app()
    assert not any([app.server.debug, app._dev_tools.ui, app._dev_tools.hot_reload])


@pytest.mark.parametrize(
    "path",
    [
        "/no-such-page",
        "/_api/nothing",
        "/assets/../pyproject.toml",
        "/assets/%2e%2e/app.py",
        "/_dash-component-suites/nothing/x.js",
        "/_dash-component-suites/dash/dash.py",
    ],
)
def test_what_is_not_there_is_404(client, path):
    assert client.get(path).status_code == 404


def test_a_fault_is_logged_and_no_traceback_reaches_the_browser(client, pip, monkeypatch, caplog):
    monkeypatch.setattr(turns, "take", lambda *_, **__: {}["private detail"])
    reply = client.post("/_api/picture", json=pip(0.5))
    assert reply.status_code == 500
    assert not re.search("private detail|Traceback|KeyError", reply.text)
    assert "private detail" in caplog.text


def test_a_text_too_long_for_any_qr_code_is_declined_unread(client, monkeypatch):
    def svg(length):
        return client.post("/_api/qr", json={"text": "a" * length}).json["svg"]

    assert (bool(svg(100)), svg(2954)) == (True, None)
    monkeypatch.setattr("segno.make", None)
    assert svg(3_000_000) is None
