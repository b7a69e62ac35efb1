import json
import os
import sys

import pytest

from callbacks import Server, cap_resources, frames_request, over_the_limits, search_request
from driver import serving
from seasonlens.models.reading import to_csv
from support import base


@pytest.fixture(scope="module")
def running(tmp_path_factory):
    """A server under a cap on memory and time, whose log and folders can be looked at."""
    log, folder = tmp_path_factory.mktemp("log") / "log", tmp_path_factory.mktemp("server")
    places = os.environ | {"TMPDIR": str(folder), "HOME": str(folder)}
    cap = cap_resources if sys.platform == "linux" else None
    with (
        log.open("w") as file,
        serving(stdout=file, stderr=file, cwd=folder, env=places, preexec_fn=cap) as (address, _),
    ):
        yield Server(address), log, folder


def analysis_of(server, y):
    return server.upload(to_csv(y.to_frame()))["analysis"]["data"]


def test_each_limit_is_enforced_and_named(running):
    server = running[0]
    analysis = analysis_of(server, base())
    for what, store, data, words in over_the_limits(analysis):
        status, text = server.post(*server.request(store, data))
        assert words in text and len(text) < 1000, (what, text[:300])
        assert status in (413, 422) or not json.loads(text).get("response"), what
    assert "frames" in server.call("frames-request", frames_request(analysis))


def test_nothing_private_leaves_by_the_browser_the_log_or_the_disk(running):
    server, log, folder = running
    analysis = analysis_of(server, base().rename("confidential"))
    stores = [each["inputs"][0]["id"] for each in server.callbacks if len(each["inputs"]) == 1 and not each["state"]]
    stores = [store for store in stores if store.endswith("-request")]
    stores += ["_workspace", "_search", "_series/row", "_series/overview", "_series/file"]
    assert len(stores) > 12
    replies = [
        server.post(*server.request(store, data))[1]
        for store in stores
        for data in (None, "confidential", {"analysis": analysis | {"spec": {}}, "lam": 0}, {"analysis": analysis})
    ]
    replies += [server.post(body)[1] for body in (b'{"output": "confidential"}', b"confidential", b'["confidential"]')]
    assert not [text[:300] for text in replies if "Traceback" in text or ".py" in text or sys.prefix in text]
    assert "KeyError while answering" in log.read_text()
    assert "confidential" not in log.read_text()
    assert not [path for path in folder.rglob("*") if path.is_file()]


def test_users_with_series_of_one_name_get_their_own_results(running):
    server = running[0]
    first, second = (analysis_of(server, base(seed)) for seed in (1, 2))
    replies = [server.call("search-request", search_request(analysis, 0.3)) for analysis in (first, second, first)]
    assert replies[0] == replies[2] != replies[1]
