"""Random sequences of actions, against what must hold after any of them. The sequences are the same in every run.

Set SEASONLENS_SEQUENCES to a few hundred after changing the rules.
"""

import base64
import copy
import json
import os

import pandas as pd
from hypothesis import HealthCheck, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, precondition, rule

from seasonlens.models import adjust_all
from seasonlens.models.spec import Spec
from seasonlens.models.storage import saved
from seasonlens.workspace.files import Files
from seasonlens.workspace.history import Record
from seasonlens.workspace.table import Table
from support import base
from visitor import Visitor, events


def quarters(seed):
    return base(seed, 144).groupby(base(n=144).index.asfreq("Q")).sum()


# Short quarterly series keep each step quick. One has a spike, one a collapse, one changes sign and one is of no use.
SHOPS = pd.DataFrame({"north": quarters(1), "south": quarters(2), "net": quarters(3) - 400, "flat": 1.0})
SHOPS.loc["2013Q2", "north"] *= 1.4
SHOPS.loc["2017Q2":"2018Q1", "south"] *= [0.3, 0.1, 0.4, 0.6]
FILES = [SHOPS, SHOPS[["north", "south"]] * 2, SHOPS[:8], "no table"]
NAMES = st.sampled_from(list(SHOPS))
DATES = st.sampled_from(["2011Q1", "2013-05", "2017Q3", "2020-10", "2031-01", "soon"])
EDITS = st.one_of(
    st.sampled_from(
        [
            *(("set-method", name) for name in ("structural", "arima", "x11")),
            *(("set-calendar", name) for name in ("auto", "full", "chosen")),
            *((f"set-{name}", value) for name in ("outliers", "disrupted") for value in ("auto", "none", "listed")),
            *(("set-country", code) for code in ("DE", "XX", None)),
            *(("set-outlier_threshold", text) for text in ("3", "1", "")),
            *(("set-shift", text) for text in ("500", "")),
            ("set-keep_level", "yes"),
            ("set-stock", 31),
            *(("set-model_first", text) for text in ("2013Q1", "2020Q1", "")),
            *(("set-kind", kind) for kind in ("auto", "balance", "rate")),
            *(("set-bounds", text) for text in ("0 to 5000", "")),
            ("set-seasonal", "heteroscedastic"),
            ("set-x11_mode", "multiplicative"),
        ]
    ).map(lambda change: {"do": "control", "id": change[0], "value": change[1]}),
    st.fixed_dictionaries({"do": st.just("MoveLambda"), "lam": st.sampled_from([None, 0, 0.35, 1, 7])}),
    st.fixed_dictionaries(
        {"do": st.just("AddOutlier"), "kind": st.sampled_from(["AO", "LS", "RP"]), "date": DATES, "last": DATES}
    ),
    st.fixed_dictionaries({"do": st.just("SetSpan"), "first": DATES, "last": DATES}),
    st.sampled_from(
        [
            {"repairs": [["start", "2012-01"]]},
            {"repairs": [["times", 10, "2013Q2", "2013Q2"]]},
            {"outliers": [["SO", "2016Q3"]], "country": "none"},
            {"lam": "auto", "method": "arima"},
        ]
    ).map(lambda options: {"do": "ApplyChange", "words": "A cure", "options": options}),
    st.fixed_dictionaries({"do": st.just("UsePreset"), "name": st.sampled_from(["x13", "RSA0", "RSA3"])}),
    st.fixed_dictionaries({"do": st.just("AddRegressor"), "column": NAMES, "role": st.just("trend")}),
)
OTHERS = st.one_of(
    st.fixed_dictionaries({"do": st.just("Open"), "column": NAMES}),
    st.fixed_dictionaries(
        {"do": st.just("read"), "answers": st.sampled_from([{"first": text} for text in ("", "2012Q1", "2020Q1")])}
    ),
    st.fixed_dictionaries({"do": st.just("UndoChoices"), "names": st.lists(NAMES, min_size=1, max_size=2)}),
    st.fixed_dictionaries({"do": st.just("ChooseTotal"), "total": NAMES}),
    st.fixed_dictionaries({"do": st.just("SetReconciling"), "how": st.sampled_from(["bottom-up", "upwards"])}),
    st.fixed_dictionaries({"do": st.just("ChooseParts"), "names": st.lists(NAMES, max_size=3)}),
    st.fixed_dictionaries(
        {
            "do": st.just("SetMode"),
            "mode": st.sampled_from(["frozen", "refit", "again", "published"]),
            "revisable": st.integers(0, 2),
        }
    ),
    st.sampled_from(
        [{"do": "TogglePin"}, {"do": "StopApplying"}, {"do": "control", "id": "example", "value": "uk_gas"}]
    ),
    st.just({"do": "ChangeView", "name": "scale", "value": "log"}),
)


class Work(RuleBasedStateMachine):
    last_year = None

    def __init__(self):
        super().__init__()
        self.user = Visitor().upload(SHOPS)
        self.undone, self.done = [], [Visitor().record["workspace"]]
        Work.last_year = Work.last_year or adjust_all(SHOPS[:-4]).saved.dumps()

    @property
    def workspace(self):
        return self.user.record["workspace"]

    def act(self, step):
        """An action either fails and leaves no trace, or is one step of the history."""
        before = copy.deepcopy(self.user.record)
        step()
        if isinstance(self.user.reply["message"], str | list) and self.user.message:
            assert self.user.record == before
        elif self.workspace != before["workspace"]:
            assert self.user.record["past"][:-1] == before.get("past", [])
            self.done.append(before["workspace"])
            self.undone = []
        else:
            assert self.user.record == before

    def wishes_by_series(self):
        workspace, files = Record.checked(self.user.record).workspace, Files(self.contents())
        tables = {key: Table(work, files) for key, work in workspace.files.items()}
        return {
            (key, name): table.settings(name, table.series(name))
            for key, table in tables.items()
            for name in table.names
        }

    def contents(self):
        return [base64.b64decode(text.rpartition(",")[2]) for text in self.user.files.values()]

    @rule(event=EDITS, page=st.sampled_from(["explore", "explore", "forecast"]))
    def edit_one_series(self, event, page):
        before, own = self.wishes_by_series(), (self.workspace["recent"][0], self.user.go(page).value("column"))
        self.act(lambda: self.user.do(event))
        assert {key for key, wishes in self.wishes_by_series().items() if wishes != before[key]} <= {own}

    @rule(event=EDITS)
    def edit_all_series(self, event):
        self.act(lambda: self.user.go("compare").do(event))

    @rule(event=OTHERS)
    def do_something_else(self, event):
        self.act(lambda: self.user.go("explore").do(event))

    @rule(control=st.sampled_from(["set-listed", "set-spans"]), k=st.integers(0, 3))
    def tick_or_untick(self, control, k):
        if options := self.user.go("explore").props[control]["options"]:
            item = options[k % len(options)]["value"]
            self.act(lambda: self.user.set(control, sorted(set(self.user.value(control)) ^ {item})))

    @rule(where=st.sampled_from(["in-force", "in-force", "recent-files"]), k=st.integers(0, 5))
    def press_a_button(self, where, k):
        if buttons := list(events(self.user.go("explore").props[where]["children"]).values()):
            self.act(lambda: self.user.do(buttons[k % len(buttons)]))

    @rule(k=st.integers(0, len(FILES) - 1))
    def upload(self, k):
        self.act(lambda: self.user.upload(FILES[k]))

    @rule()
    def apply_last_years_set(self):
        self.act(lambda: self.user.go("explore").apply(self.last_year))

    @precondition(lambda self: self.done)
    @rule()
    def undo_restores(self):
        self.undone.append(self.workspace)
        assert self.user.send("undo").record["workspace"] == self.done.pop()

    @precondition(lambda self: self.undone)
    @rule()
    def redo_restores(self):
        self.done.append(self.workspace)
        assert self.user.send("redo").record["workspace"] == self.undone.pop()

    @rule(page=st.sampled_from(["explore", "series", "forecast", "compare"]))
    def a_reload_changes_nothing(self, page):
        assert "went wrong" not in json.dumps(self.user.go(page).reply)
        screen, record = self.user.go(page).props, copy.deepcopy(self.user.record)
        assert (self.user.reload().props, self.user.record) == (screen, record)

    @rule()
    def every_page_has_the_same_analysis(self):
        user = self.user.go("explore")
        if user.text("refusal"):
            return
        name, spec, kept = user.value("column"), user.result.spec, user.download("analysis")
        observed = user.result.table.observed
        assert saved.loads(kept).spec == user.go("diagnostics").result.spec == spec
        if spec.method == "arima" and not user.go("forecast").text("refusal"):
            assert user.result.spec == user.go("arima").result.spec == spec
        if user.go("series").text("stand-in-note"):
            return
        row = user.ask("/_series/row", {"work": user.props["listing"]["data"]["work"], "name": name})
        assert Spec.checked(row["member"]["specification"]) == spec
        if name in user.go("compare").value("parts") and not user.text("parts-fault"):
            # A part comes with its repairs made, and is cut to the dates that all the parts share.
            part = user.comparison.parts[name]
            assert part.table.observed.equals(observed[part.table.index])
            if len(part.table) == len(observed):
                assert part.spec.replace(keep_level=spec.keep_level, repairs=spec.repairs) == spec

    @rule()
    def saving_and_opening_keeps_what_was_set_by_hand(self):
        if self.user.go("explore").text("refusal"):
            return
        before, kept = self.user.result, self.user.download("analysis")
        other = Visitor().upload(kept, "saved.json")
        assert other.result.table.equals(before.table)
        assert json.loads(other.download("analysis")) == json.loads(kept)
        if not self.user.text("update-notice"):
            # So the same edit has the same result, whether or not the analysis went through a file.
            twin = Visitor()
            twin.record, twin.files = self.user.record, self.user.files
            edits = [each.send("SetOptions", options={"outlier_threshold": 3.3}) for each in (twin, other)]
            assert edits[0].result.spec == edits[1].result.spec

    def teardown(self):
        """Whatever was done can be undone, back to the start."""
        self.every_page_has_the_same_analysis()
        self.saving_and_opening_keeps_what_was_set_by_hand()
        while self.done:
            self.undo_restores()


TestWork = Work.TestCase
TestWork.settings = settings(
    max_examples=int(os.environ.get("SEASONLENS_SEQUENCES", 10)),
    stateful_step_count=25,
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
