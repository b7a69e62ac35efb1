"""What the notes and the table of cures offer is one step, gives what was promised, and can be undone."""

import io

import pandas as pd
import pytest
from numpy.testing import assert_allclose

import mishaps
from seasonlens.models import adjust, diagnose, improve
from support import air
from visitor import Visitor, events, words

from seasonlens.pages import explore  # isort: skip  (a page needs the app, which the visitor starts)


def offered(visitor):
    return events(visitor.drawn(explore.draw_verdict)["explore-notes"])


def try_cures(visitor):
    """What the page shows after each step."""
    visitor.send("task", page="diagnostics")
    steps = [visitor.text("cures-tried")]
    while visitor.reply["next"]:
        steps.append(visitor.do(visitor.reply["next"]).text("cures-tried"))
    return steps


@pytest.mark.parametrize("name", mishaps.FAULTS)
def test_a_repair_reaches_every_page_and_can_be_undone(name):
    y = mishaps.FAULTS[name][0](1)
    cure = diagnose(adjust(y)).faults[0].offers[0]
    visitor = Visitor().upload(pd.DataFrame({"y": y, "other": mishaps.clean(2)})).send("TogglePin")
    expected = adjust(y, **cure.options).table["sa"]
    assert_allclose(visitor.do(offered(visitor)[cure.words]).reload().result.table["sa"], expected)
    assert "Data: " in visitor.text("in-force") and visitor.trace("Pinned") and not visitor.text("overlay-fault")
    assert_allclose(visitor.adjusted()["y"], expected)
    sheet = pd.read_excel(io.BytesIO(visitor.table_file("workbook")), "Adjusted", engine="openpyxl")
    assert_allclose(sheet["y"].dropna(), expected)
    assert visitor.go("forecast").result.series == adjust(y, **cure.options).series
    if name != "repeated quarters":
        assert visitor.comparison.parts["y"].series.to_series().equals(adjust(y, **cure.options).series.to_series())
    saved = visitor.go("explore").download("analysis")
    assert_allclose(Visitor().upload(saved, "y.json").result.table["sa"], expected)
    assert visitor.send("undo").result.spec.repairs == ()


def test_a_found_country_can_be_confirmed_switched_off_or_kept_as_ticked():
    visitor = Visitor().upload(mishaps.with_holidays(0, "JP"))
    found = visitor.result
    assert (found.country, visitor.value("set-country")) == ("JP", None)
    assert_allclose(visitor.set("set-calendar", "chosen").result.at(0).table["sa"], found.at(0).table["sa"], rtol=1e-3)
    assert visitor.value("set-country") == "JP"
    visitor.send("undo").do(offered(visitor)["No holidays"])
    assert (visitor.result.country, visitor.value("set-country")) == (None, "none")
    assert "Holidays: none" in visitor.text("in-force")
    assert visitor.set("set-country", None).result.country == "JP"


def test_tested_holidays_do_not_become_days_of_rest_when_effects_are_ticked():
    visitor = Visitor().upload(air()).set("set-country", "US")
    assert "holidays" not in visitor.result.spec.calendar
    assert visitor.set("set-effects", ["working-days"]).result.spec.rest_days is False


def test_cures_are_tried_step_by_step_and_one_click_applies_one():
    visitor = Visitor().upload(pd.DataFrame({"y": air(), "office": adjust(air()).table["sa"]}))
    visitor.set("beside-choice", "column office").send("MoveLambda", lam=1.5)
    assert visitor.ask(
        "/_workspace", {"record": visitor.record, "page": "explore", "event": {"do": "task", "page": "diagnostics"}}
    )["next"] == {"do": "task", "page": "diagnostics"}
    before, steps = visitor.go("diagnostics").record, try_cures(visitor)
    expected = improve(visitor.result)
    assert visitor.record == before and len(steps) == len(expected.table)
    assert "Trying 1 of" in steps[0] and expected.finding in steps[-1] and "From “office”" in steps[-1]
    rows = visitor.props["cures-tried"]["children"][1]["props"]["children"]["props"]["children"][1]["props"]["children"]
    for row in rows[1:]:
        name = words(row["props"]["children"][0]).removesuffix("  helps")
        assert_allclose(visitor.do(events(row)["Apply"]).result.table["sa"], expected.results[name].table["sa"])
        assert visitor.text("cures-tried") == "Try cures"
        assert visitor.send("undo").result.lam == 1.5


@pytest.mark.parametrize(
    "event",
    [
        {"do": "task", "page": "forecast"},
        {"do": "task", "page": "diagnostics", "state": {"alternatives": [{"words": "x"}] * 9}},
        {"do": "task", "page": "diagnostics", "state": "x"},
        {"do": "ApplyChange", "words": "x", "options": {"outliers": "auto"}},
        {"do": "ApplyChange", "words": "x", "options": {"outliers": [["not", "1968-05"]], "nonsense": 1}},
        {"do": "ApplyChange", "words": "x", "options": {"repairs": [["start", "1970-06"]]}},
    ],
)
def test_what_cannot_be_done_changes_nothing(event):
    visitor = Visitor("diagnostics").set("example", "company_x")
    before = visitor.record
    assert visitor.do(event).message and visitor.record == before
