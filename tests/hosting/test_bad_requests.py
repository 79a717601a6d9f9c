"""Hostile or careless requests, sent to a real server whose memory is capped."""

import base64
import copy
import gzip
import io
import json
import random
import resource
import zipfile

import pytest

from sinkevo.declaration.parameter import Number
from sinkevo.scenarios import catalog
from sinkevo.web import api
from tools import hosts

CAP_BYTES = 800 * 2**20  # Of all that is mapped to be written, thread stacks included.
SETTING_ROUTES = ["_api/picture", "_api/gesture", "_api/download"]
ROUTES = [
    *SETTING_ROUTES,
    *("_api/link", "_api/qr", "_api/table/read", "_api/table/write", "_dash-update-component"),
]
BODIES = {
    "empty": b"",
    "not JSON": b"\xff\xfe\x00{",
    "not an object": b"[1]",
    "no fields": b"{}",
    "deep lists": b"[" * 40_000 + b"]" * 40_000,
    "deep objects": b'{"a":' * 40_000 + b"1" + b"}" * 40_000,
    "a million lists": b'{"values":[' + b"[]," * 1_000_000 + b"0]}",
    "an endless integer": b'{"scenario":' + b"9" * 200_000 + b"}",
    "half a surrogate pair": b'{"scenario":"\\ud800","text":"\\ud800"}',
}
ODD = [None, True, -1, 1e308, 10**400, "", "nan", "1e999", "x" * 9999, "<b>", [], [[]], {}, {"": 0}]


@pytest.fixture(scope="module")
def host():
    env = {"WEB_CONCURRENCY": 1}
    with hosts.gunicorn(env) as host:
        assert host.ask("healthz").body == b"OK"
        (worker,) = host.workers()
        resource.prlimit(worker, resource.RLIMIT_DATA, (CAP_BYTES, CAP_BYTES))
        yield host
        assert host.workers() == [worker]
        assert hosts.megabytes(worker, "VmHWM") < 500


@pytest.fixture
def refused(host):
    """Sends a request and gives the reason for its refusal, which may cost a second at most."""
    (worker,) = host.workers()

    def refused(route, body, headers=None):
        used = hosts.processor_seconds(worker)
        reply = host.ask(route, body, headers)
        assert 400 <= reply.status < 500, (route, str(body)[:200], reply.body[:200])
        assert hosts.processor_seconds(worker) - used < 1
        reason = reply.json()["error"]
        assert 10 < len(reason) < 1000
        return reason

    return refused


@pytest.mark.parametrize("kind", BODIES)
def test_malformed_bodies(refused, kind):
    assert all(refused(route, BODIES[kind]) for route in ROUTES)


@pytest.mark.parametrize("route", ROUTES)
def test_oversized_and_compressed_bodies(refused, route):
    assert "at most" in refused(route, b"{}", {"Content-Length": str(10**11)})
    chunks = (b" " * 2**16 for _ in range(api.LARGEST_BODY // 2**16 + 1))
    assert "at most" in refused(route, chunks)
    assert "compression" in refused(
        route, gzip.compress(b" " * 10**7), {"Content-Encoding": "gzip"}
    )


@pytest.mark.parametrize("page", catalog.scenarios(), ids=lambda page: page.slug)
def test_grids_run_lengths_and_all_other_numbers_past_their_limits(refused, page):
    numbers = [parameter for parameter in page.parameters if isinstance(parameter, Number)]
    for index, parameter in enumerate(numbers):
        request = {"scenario": page.slug, "view": page.views[0].name, "format": "csv"}
        request["values"] = {parameter.name: 10 * abs(parameter.limits[1]) + 1}
        assert f"({parameter.name})" in refused(SETTING_ROUTES[index % 3], request)


def test_more_work_than_a_picture_may_take(refused):
    page = catalog.find("coevolution")
    values = {name: page.parameter(name).limits[1] for name in ("x_n", "y_n", "t_end")}
    request = {"scenario": page.slug, "view": "map", "values": values | {"method": "pde"}}
    assert "Reduce" in refused("_api/picture", request)


def test_a_workbook_that_unpacks_to_far_more_than_it_weighs(refused):
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED, compresslevel=1) as book:
        book.writestr("xl/worksheets/sheet1.xml", bytes(10**8))
    assert refused("_api/table/read", {"file": base64.b64encode(file.getvalue()).decode()})


@pytest.mark.slow
def test_no_odd_value_in_any_field_causes_a_fault(client):
    setting = {"scenario": "two-sinks", "view": "growth", "preset": None, "values": {"f": 0.5}}
    click, zoom = {"panel": "pip", "x": 1, "y": 1}, {"panel": "pip", "x": [0, 1], "y": [0, 1]}
    on_pip = {"scenario": "enemy-free-sink", "view": "pip"}
    sound = [
        (
            "_api/picture",
            setting | {"look": {"width": 9, "height": 9, "dark": True}, "shown": False},
        ),
        ("_api/download", setting | {"format": "csv"}),
        ("_api/gesture", on_pip | {"click": click}),
        ("_api/gesture", on_pip | {"zoom": zoom}),
        ("_api/link", {"scenario": "two-sinks", "query": "left_out=f", "kept": {"f": "0.5"}}),
        ("_api/qr", {"text": "a link"}),
        ("_dash-update-component", hosts.page("/two-sinks")),
    ]
    for route, request in sound:
        assert client.post(f"/{route}", json=request).status_code == 200
        for spoilt in spoilings(request):
            reply = client.post(f"/{route}", data=json.dumps(spoilt), mimetype="application/json")
            assert reply.status_code < 500, (route, str(spoilt)[:500])


@pytest.mark.slow
def test_no_address_causes_a_fault(client):
    luck, parts = (
        random.Random(1),
        ["/", "?", "&", "=", "%", "two-sinks", "self", "é", "\0", "[", "."],
    )
    for _ in range(100):
        request = hosts.page("/" + "".join(luck.choices(parts, k=luck.randint(0, 3))))
        request["inputs"][1]["value"] = "?" + "".join(luck.choices(parts, k=luck.randint(0, 9)))
        assert client.post("/_dash-update-component", json=request).status_code == 200, request


def spoilings(value):
    """Copies of `value` with one entry, at any depth, replaced by an odd one."""
    keys = value if isinstance(value, dict) else range(len(value)) if type(value) is list else ()
    for key in keys:
        for other in (*ODD, *spoilings(value[key])):
            spoilt = copy.copy(value)
            spoilt[key] = other
            yield spoilt
