"""Call the dashboard's callbacks over HTTP, as a browser does. The benchmarks use this too."""

import base64
import gzip
import json
import urllib.error
import urllib.request

from seasonlens.workspace.history import Record
from seasonlens.workspace.record import Workspace


class Server:
    def __init__(self, address):
        self.address = address
        with urllib.request.urlopen(f"{address}_dash-dependencies", timeout=60) as reply:
            self.callbacks = [callback for callback in json.load(reply) if not callback.get("clientside_function")]

    def post(self, body, path="_dash-update-component"):
        """The status and the text of the reply."""
        headers = {"Content-Type": "application/json", "Accept-Encoding": "gzip"}
        try:
            with urllib.request.urlopen(
                urllib.request.Request(self.address + path, body, headers), timeout=120
            ) as reply:
                data = reply.read()
                return reply.status, (gzip.decompress(data) if reply.headers["Content-Encoding"] else data).decode()
        except urllib.error.HTTPError as error:
            return error.code, error.read().decode()

    def body(self, store, data, **state):
        """The request for the callback whose only input is this store."""
        callback = next(each for each in self.callbacks if [given["id"] for given in each["inputs"]] == [store])
        targets = [] if callback.get("no_output") else callback["output"].strip(".").split("...")
        outputs = [dict(zip(("id", "property"), target.split("."), strict=True)) for target in targets]
        single = len(outputs) == 1 and not callback["output"].startswith("..")
        request = {
            "output": callback["output"],
            "outputs": outputs[0] if single else outputs,
            "inputs": [{"id": store, "property": "data", "value": data}],
            "state": [given | {"value": state.get(given["id"])} for given in callback["state"]],
            "changedPropIds": [f"{store}.data"],
        }
        return json.dumps(request).encode()

    def call(self, store, data, **state):
        """Everything that the callback set, by id."""
        status, text = self.post(self.body(store, data, **state))
        if status != 200:
            raise RuntimeError(f"{status}: {text}")
        reply = json.loads(text)
        return reply.get("response", {}) | reply.get("sideUpdate", {})

    def upload(self, text):
        """Everything that the reply to an upload on Explore set, by id; and the new record."""
        status, reply = self.post(json.dumps(upload_of(text)).encode(), "_workspace")
        if status != 200:
            raise RuntimeError(f"{status}: {reply}")
        reply = json.loads(reply)
        return dict(reply["props"] + reply["once"], record=reply["record"])

    def request(self, where, data):
        """The arguments of `post` for a plain route, or for the callback of a store."""
        return (json.dumps(data).encode(), where) if where.startswith("_") else (self.body(where, data),)


def as_sent(contents):
    data = contents.encode() if isinstance(contents, str) else contents
    return "data:text/csv;base64," + base64.b64encode(data).decode()


def upload_of(text):
    event = {"do": "read", "name": "data.csv", "upload": True}
    return {
        "record": Record.of(Workspace.opening()).data(),
        "page": "explore",
        "event": event,
        "files": [as_sent(text)],
    }


def frames_request(analysis):
    return {"analysis": analysis, "view": "level", "overlay": []}


def search_request(analysis, lam):
    return {"analysis": analysis, "lam": lam, "kind": "plain", "lambdas": [-1, -0.5, 0, 0.5, 1]}


def over_the_limits(analysis):
    """Requests that must be refused: (what, store or route, data, words that name the limit)."""

    def with_spec(**changes):
        return frames_request(analysis | {"spec": analysis["spec"] | changes})

    long = analysis["series"] | {"values": [1.0, 2.0] * 1501}
    parts = [{"series": analysis["series"] | {"name": str(k)}, "weight": 1} for k in range(501)]
    forecast = {"analysis": analysis, "lam": 0, "horizon": 10**9}
    regressor = {"name": "x", "role": "trend", "start": "2010-01", "values": [0.0]}
    return [
        ("length", "frames-request", frames_request(analysis | {"series": long}), "3,000"),
        ("λ", "search-request", search_request(analysis, 1e6), "2"),
        ("λ grid", "search-request", search_request(analysis, 0) | {"lambdas": [0.5] * 500}, "at most 9"),
        ("horizon", "forecast-request", forecast, "1 to 120"),
        ("order", "frames-request", with_spec(method="arima", order=[50, 1, 1, 0, 1, 1]), "up to 3"),
        ("draws", "frames-request", with_spec(moments="simulation", draws=10**9), "10,000"),
        ("outliers", "frames-request", with_spec(outliers=[["AO", "2012-01"]] * 5000), "up to 100"),
        ("regressors", "frames-request", with_spec(regressors=[regressor] * 21), "up to 20"),
        ("parts", "setup-request", {"choice": {"parts": parts, "total": {}, "share": "nothing"}}, "at most 500"),
        ("values", "frames-request", [[]] * 3_000_000, "600,000 values"),
        ("file", "_workspace", upload_of("1" * 21 * 2**20), "20 MB"),
        ("request", "_workspace", upload_of("1" * 25 * 2**20), "32 MB"),
    ]


def cap_resources():
    """For a server's process: 3 GB of address space and five minutes of processor time."""
    import resource

    resource.setrlimit(resource.RLIMIT_AS, (3 * 2**30, 3 * 2**30))
    resource.setrlimit(resource.RLIMIT_CPU, (300, 300))
