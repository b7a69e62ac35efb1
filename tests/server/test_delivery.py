import gzip
import re
import threading

from werkzeug.test import Client

from seasonlens.app import server
from seasonlens.pages.common.delivery import once_ready

GZIP = {"Accept-Encoding": "gzip, br"}


def test_scripts_are_compressed_and_kept():
    client = server.test_client()
    page = client.get("/").text
    for address in (re.search(rf'"([^"]*{name}[^"]*)"', page)[1] for name in ("assets/drag.js", "dash_renderer")):
        plain, packed = client.get(address), client.get(address, headers=GZIP)
        assert "Content-Encoding" not in plain.headers
        assert gzip.decompress(packed.data) == plain.data
        assert int(packed.headers["Content-Length"]) == len(packed.data) < len(plain.data) / 2
        assert packed.cache_control.max_age >= 30 * 24 * 3600
        assert "Accept-Encoding" in packed.vary


def test_a_bad_request_for_a_search_names_its_fault():
    reply = server.test_client().post("/_search", json={"lam": 0})
    assert (reply.status_code, reply.headers["Cache-Control"]) == (422, "no-store")
    assert "analysis" in reply.text


def test_the_address_answers_while_the_kernels_compile():
    ready = threading.Event()
    client = Client(once_ready(server, ready, "Compiling."))
    waiting = client.get("/forecast")
    assert (waiting.status_code, client.get("/health").status_code) == (503, 503)
    assert "Compiling." in waiting.text and 'http-equiv="refresh"' in waiting.text
    ready.set()
    assert client.get("/health").status_code == 200
