"""`sinkevo --host 0.0.0.0` says where students should go."""

import socket

import pytest
import waitress.server

from sinkevo import InputError
from sinkevo.web import addresses, serve


@pytest.mark.parametrize(
    ("own", "said"),
    [
        (["127.0.0.1", "169.254.3.4", "192.0.2.7", "192.0.2.7"], "open http://192.0.2.7:8050/\n"),
        (["127.0.1.1"], "on no network"),
    ],
)
def test_only_addresses_that_others_can_reach_are_printed(monkeypatch, capsys, own, said):
    class Listening:
        effective_port = 8050

        def run(self):
            pass

    monkeypatch.setattr(serve, "_check_free", lambda *_: None)
    monkeypatch.setattr(addresses, "_own", lambda: own)
    monkeypatch.setattr(serve, "create_server", lambda *_, **__: Listening())
    serve.serve("0.0.0.0", 8050, open_browser=False)
    assert said in capsys.readouterr().out


def test_the_addresses_found_are_this_computers():
    found = list(addresses._own())
    assert found
    for address in found:
        with socket.socket() as unused:
            unused.bind((address, 0))  # Only an address of one's own can be bound.


def test_a_port_in_use_is_refused_where_the_system_would_share_it(monkeypatch):
    def share(server):  # What SO_REUSEADDR means on Windows.
        server.socket.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEPORT, 1)

    monkeypatch.setattr(waitress.server.BaseWSGIServer, "set_reuse_addr", share)
    monkeypatch.setattr(waitress.server.BaseWSGIServer, "run", lambda _: None)
    with (
        socket.create_server(("127.0.0.1", 0), reuse_port=True) as first,
        pytest.raises(InputError, match="Choose another --port"),
    ):
        serve.serve("127.0.0.1", first.getsockname()[1], open_browser=False)
