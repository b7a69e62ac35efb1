"""The server works only for those who wait, and one user's faults hold up no other."""

import json
import socket
import sys
import time
from contextlib import contextmanager
from urllib.parse import urlsplit

import numpy as np
import pandas as pd
import pytest

from callbacks import Server, search_request
from driver import serving
from seasonlens.app import server as application
from seasonlens.models import adjust, example, forward_search
from seasonlens.models.analyses.forward_search import steps
from seasonlens.models.system.stopping import Abandoned, until
from seasonlens.pages.common.state import Analysis, fan
from seasonlens.workspace.record import Workspace

PLAIN = {"calendar": "none", "outliers": "none"}
# The real application, but for a note in a file at each stretch of a search and at the end of each request.
WATCHED = """
import sys, time
from seasonlens import app
from seasonlens.models.analyses.forward_search import steps

def note(word):
    with open("notes", "a") as file:
        print(word, file=file)

def slowly(*arguments, take=steps.take_steps):
    if 100 < len(arguments[1]) < 200:  # and so not those of the warm-up
        note("stretch")
        time.sleep(0.05)
    return take(*arguments)

steps.take_steps, steps._DATES_IN_A_STRETCH = slowly, 1
app.server.teardown_request(lambda error: note(type(error).__name__))
server = app.warmed_server()
if __name__ == "__main__":
    app.serve(port=int(sys.argv[1]), open_browser=False)
"""
SERVERS = {
    "waitress": ["watched.py", "{port}"],
    "gunicorn": ["-m", "gunicorn", "watched:server", "--bind=127.0.0.1:{port}", "--threads=8", "--no-control-socket"],
}


@contextmanager
def asking(address, path, body):
    with socket.create_connection(("127.0.0.1", urlsplit(address).port)) as connection:
        head = f"POST /{path} HTTP/1.1\r\nHost: x\r\nContent-Type: application/json\r\nContent-Length: {len(body)}"
        connection.sendall(head.encode() + b"\r\n\r\n" + body)
        yield


@pytest.mark.skipif(sys.platform == "win32", reason="gunicorn does not run on Windows")
@pytest.mark.parametrize("kind", SERVERS)
def test_a_search_stops_when_its_browser_leaves(kind, tmp_path):
    (tmp_path / "watched.py").write_text(WATCHED)
    analysis = Analysis.of(adjust(example("air_passengers")["passengers"], 0, **PLAIN)).data()

    def notes_once(word):
        deadline = time.monotonic() + 60
        while word not in (notes := (tmp_path / "notes").read_text().split()):
            assert time.monotonic() < deadline
            time.sleep(0.01)
        return notes

    with serving([sys.executable, *SERVERS[kind]], cwd=tmp_path) as (address, _):
        body = Server(address).body("search-request", search_request(analysis, 0.3))
        with asking(address, "_dash-update-component", body):
            notes_once("stretch")
        # One whole search would have over a hundred stretches, and the request was for six.
        assert notes_once("Abandoned").count("stretch") < 100


def test_a_search_that_was_stopped_is_not_remembered_and_stretches_change_nothing(monkeypatch):
    y = example("air_passengers")["passengers"] + 1
    model, whole = adjust(y, 0, **PLAIN).model, forward_search(y, 0.2, **PLAIN)
    monkeypatch.setattr(steps, "_DATES_IN_A_STRETCH", 1000)
    with until(iter([False, False, True]).__next__), pytest.raises(Abandoned):
        fan(model, [0.2])
    assert np.array_equal(fan(model, [0.2])[0].steps.scores, whole.steps.scores)


@pytest.mark.parametrize("method", ["structural", "arima", "x11"])
def test_every_method_stops(method):
    y = pd.Series(example("uk_gas")["gas"])
    with until(lambda: True), pytest.raises(Abandoned):
        adjust(y, method=method)


def test_a_refused_row_gives_its_place_back():
    client, workspace = application.test_client(), Workspace.opening()
    work = json.loads(workspace.work(workspace.in_hand).model_dump_json())
    good = {"work": work, "name": work["column"]}
    refused = [good | {"files": ["not base64!"]}, good | {"work": work | {"file": "lost"}, "lost": ["lost"]}]
    needy = good | {"work": work | {"file": "unknown"}}
    assert [client.post("/_series/row", json=body).status_code for body in refused * 2] == [422] * 4
    assert all("needs" in client.post("/_series/row", json=needy).json for _ in range(3))
    assert client.post("/_series/row", json=good).json["facts"]["status"] == "ok"
