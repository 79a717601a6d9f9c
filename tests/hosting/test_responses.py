"""Headers, compression and error replies."""

import gzip
import re

import plotly
import pytest

from sinkevo.engine import turns
from sinkevo.web import static
from sinkevo.web.app import create_app

PLOTLY = f"/_api/plotly-{plotly.__version__}.js"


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
