"""Challenges: the results that a picture sends, and the goals that are set on them."""

import pytest

from sinkevo import run
from sinkevo.declaration.scenario import looked_up
from sinkevo.web.app import create_app


@pytest.mark.parametrize(
    ("key", "value"),
    [("a", 1), ("f[1]", [3]), ("f[1][0]", 3), ("f[2]", None), ("a[0]", None), ("b", None)],
)
def test_a_key_is_looked_up(key, value):
    assert looked_up({"a": 1, "f": [2, [3]]}, key) == value


def test_a_picture_comes_with_its_results():
    asked = {"scenario": "two-sinks", "preset": "fig2", "view": "growth", "values": {"f": 0.5}}
    client = create_app().server.test_client()
    reply = client.post("/_api/picture", json=asked | {"look": {"width": 600, "height": 400}})
    assert reply.json["verdict"]["results"] == run("two-sinks", "growth", "fig2", f=0.5).summary
