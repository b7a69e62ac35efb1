"""Use the dashboard without a browser, keeping the record and the files as assets/workspace.js does."""

import base64
import io
import json
from typing import get_type_hints

import pandas as pd
from plotly.io.json import to_json_plotly

from callbacks import as_sent
from seasonlens.app import server
from seasonlens.models.reading import to_csv
from seasonlens.pages import compare
from seasonlens.pages.common.lead import lead_chart
from seasonlens.pages.common.state import AtLambda
from seasonlens.pages.explore_search import draw_search


def words(children):
    """The text of some components."""
    if isinstance(children, dict):
        return words(children["props"].get("children"))
    return " ".join(filter(None, map(words, children))) if isinstance(children, list) else children or ""


def events(children):
    """What each button among some components sends, by its words or its title."""
    if isinstance(children, list):
        return {name: event for child in children for name, event in events(child).items()}
    if not isinstance(children, dict):
        return {}
    props = children["props"]
    own = {props.get("title") or words(children): json.loads(props["data-event"])} if "data-event" in props else {}
    return own | events(props.get("children"))


class Visitor:
    def __init__(self, page="explore", contents=None, files=(), **start):
        self.client, self.page, self.record, self.files, self.props = server.test_client(), page, None, dict(files), {}
        self.send("start", contents, **start)

    def ask(self, route, body, file=None):
        files, lost = [file] if file else [], []
        while True:
            response = self.client.post(route, json=body | {"files": files, "lost": lost})
            assert response.status_code == 200, response.text
            if (needed := response.json.get("needs")) is None:
                return response.json
            files.append(self.files[needed]) if needed in self.files else lost.append(needed)

    def send(self, do, file=None, /, **event):
        event = {"do": do, **event} | ({"upload": True} if file else {})
        self.reply = reply = self.ask("/_workspace", {"record": self.record, "page": self.page, "event": event}, file)
        self.files |= reply["made"] | ({reply["digests"][0]: file} if file else {})
        self.record, self.message = reply["record"], words(reply["message"])
        for id_, props in reply["props"]:
            self.props[id_] = self.props.get(id_, {}) | props
        if reply.get("goto") not in (None, self.page):
            self.go(reply["goto"])
        return self

    def go(self, page):
        self.page, self.props = page, {}
        return self.send("show")

    def reload(self):
        self.props = {}
        return self.send("start")

    def upload(self, data, name="data.csv", do="read"):
        is_table = isinstance(data, pd.Series | pd.DataFrame)
        return self.send(do, as_sent(to_csv(pd.DataFrame(data)) if is_table else data), name=name)

    def apply(self, saved):
        return self.upload(saved, "saved.json", "ApplySaved")

    def read(self, **answers):
        """Press Apply in the reading panel."""
        return self.send("read", answers=answers or {"first": ""}, **json.loads(self.value("apply-reading")))

    def set(self, control, value, **more):
        return self.send("control", id=control, value=value, before=self.props.get(control, {}).get("value"), **more)

    def pick(self, name):
        return self.set("column", name)

    def tick(self, control, label, ticked=True):
        (item,) = (option["value"] for option in self.props[control]["options"] if option["label"].startswith(label))
        return self.set(control, sorted(set(self.value(control)) - {item} | ({item} if ticked else set())))

    def press(self, name):
        """A button that a reply has made, such as one that clears a choice."""
        made = [props.get("children") for props in self.props.values()]
        return self.do(events([*made, self.reply["message"]])[name])

    def do(self, event):
        return self.send(event["do"], **{name: value for name, value in event.items() if name != "do"})

    def value(self, control):
        return self.props[control]["value"]

    def labels(self, control):
        return [option["label"] for option in self.props[control]["options"]]

    def text(self, id_):
        return words(self.props[id_]["children"])

    @property
    def result(self):
        """The adjustment that the page's charts are drawn from."""
        assert self.text("refusal") == ""
        return AtLambda.checked({name: self.props[name]["data"] for name in ("analysis", "lam")}).adjustment()

    def drawn(self, draw, **more):
        """What one of the page's live functions makes of the series on screen, as the browser would get it."""
        (kind,) = (hint for name, hint in get_type_hints(draw).items() if name != "return")
        given = {name: self.props[name]["data"] for name in ("analysis", "lam") if name in kind.model_fields}
        return json.loads(to_json_plotly(draw(kind.checked(given | more))))

    @property
    def lead(self):
        view = {name: self.value(name) for name in ("view", "overlay", "trend")}
        return self.drawn(lead_chart, overlays=self.props["overlays"]["data"], **view)

    @property
    def search(self):
        view = {"kind": "search-kind", "outliers": "outliers-enter", "lambdas": "fan-lambdas"}
        return self.drawn(draw_search, **{name: self.value(control) for name, control in view.items()})

    def trace(self, name):
        traces = self.lead["lead"]["figure"]["data"]
        return next((each for each in traces if each.get("name", "").startswith(name)), None)

    def download(self, kind):
        return base64.b64decode(self.send("download", kind=kind).reply["download"]["content"])

    def rows(self):
        """The reply for each row of All series."""
        listing = self.go("series").props["listing"]["data"]
        names = [row["name"] for row in listing["rows"]]
        return {name: self.ask("/_series/row", {"work": listing["work"], "name": name}) for name in names}

    def table_file(self, kind):
        rows = [
            {"name": name} | {key: row.get(key) for key in ("facts", "member", "table")}
            for name, row in self.rows().items()
        ]
        return self.client.post(
            "/_series/file", json={"kind": kind, "rows": rows, **self.props["listing"]["data"]["for_all"]}
        ).data

    def adjusted(self):
        """Each row's adjusted series, as it is downloaded."""
        table = pd.read_csv(io.BytesIO(self.table_file("tidy")))
        return {name: rows["sa"].to_numpy() for name, rows in table.groupby("series")}

    def tree(self):
        """Each sum's reply on Compare, the finding on the whole, and the workbook of all levels."""
        plan = self.go("compare").props["tree-plan"]["data"]
        job, rows = {"work": plan["work"]}, {}
        for name in (row["name"] for row in plan["rows"]):
            reply = self.ask("/_series/row", job | {"name": name})
            rows[name] = {"name": name} | {key: reply.get(key) for key in ("facts", "member", "table")}
        sums = [
            each | self.ask("/_series/total", job | {"place": k, "rows": [rows[name] for name in each["members"]]})
            for k, each in enumerate(plan["sums"])
        ]
        if any("fault" in each for each in sums):
            return sums, None, None
        job |= {"rows": list(rows.values()), "branches": [each["branch"] for each in sums]}
        book = io.BytesIO(base64.b64decode(self.ask("/_series/levels", job)["file"]))
        return (
            sums,
            words(self.ask("/_series/tree", job)["finding"]),
            pd.read_excel(book, None, index_col=0, engine="openpyxl"),
        )

    @property
    def comparison(self):
        """As Compare draws it, with each part's slider where the reply puts it."""
        assert self.go("compare").text("parts-fault") == ""
        choice, moved = (
            self.props["compare-wanted"]["data"],
            {name: lam for name, lam, _ in self.props["parts-moved"]["data"]},
        )
        parts = compare.with_a_chart(compare.setup_of(compare.Choice.checked(choice)).parts)
        return compare.View.checked(
            {"choice": choice, "lambdas": [part.permitted(moved.get(part.series.name, part.lam)) for part in parts]}
        ).comparison()
