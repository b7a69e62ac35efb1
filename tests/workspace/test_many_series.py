"""All series, Compare and saved files, each of which must agree with Explore."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from seasonlens.models import adjust, adjust_all, compare, example, open_set, update
from seasonlens.models.spec import Spec
from seasonlens.models.storage import saved
from support import air, base, outliers, spans, troubled
from visitor import Visitor

TESTS = Path(__file__).parents[1]
PANEL = pd.DataFrame({"north": troubled(), "south": base(2), "west": base(3)})
EDIT = {"kind": "AO", "date": "2018-12"}
EDITED = {"outliers": ["auto", ("AO", "2018-12")]}


def sa(result):
    return result.table["sa"]


@pytest.fixture
def visitor():
    return Visitor().upload(PANEL)


@pytest.fixture(scope="module")
def last_month():
    """A set with one row that was set by hand, and a series that will vanish."""
    table = PANEL[:-3].assign(gone=base(5))
    return Visitor().upload(table).pick("west").set("set-calendar", "full").table_file("set")


def test_the_settings_for_all_reach_an_edited_row_on_every_page(visitor):
    visitor.send("AddOutlier", **EDIT).go("series").set("set-method", "arima").set("all-lam", 0.5).reload()
    rows = visitor.adjusted()
    assert_allclose(rows["north"], sa(adjust(PANEL["north"], method="arima", **EDITED).at(0.5)))
    assert_allclose(rows["south"], sa(adjust(PANEL["south"], method="arima").at(0.5)))
    record = visitor.go("explore").pick("south").record["workspace"]["files"]
    assert_allclose(sa(visitor.result), rows["south"])
    assert "south" not in next(each for each in record.values() if each["name"] == "data.csv")["series"]
    assert visitor.send("MoveLambda", lam=None).result.lam == adjust(PANEL["south"], method="arima").lam
    assert [row["cells"]["by_hand"] for row in visitor.rows().values()] == [True, True, False]


def test_a_row_is_computed_again_only_if_its_choices_change(visitor):
    def keys():
        visitor.record = json.loads(
            json.dumps(visitor.record).replace(".0,", ",").replace(".0}", "}")
        )  # as a browser would
        return [row["key"] for row in visitor.go("series").props["listing"]["data"]["rows"]]

    before = keys()
    visitor.go("explore").pick("west").send("TogglePin").pick("south").set("set-shift", "3")
    after = [row["key"] for row in visitor.go("series").props["listing"]["data"]["rows"]]
    assert [a == b for a, b in zip(before, after, strict=True)] == [True, False, True]
    assert keys() == after


def test_undone_choices_stay_undone(visitor, last_month):
    visitor.send("AddOutlier", **EDIT).go("series").send("UndoChoices", names=["north"]).reload()
    assert_allclose(visitor.adjusted()["north"], sa(adjust(PANEL["north"])))
    visitor.upload(last_month, "set.json")
    assert visitor.rows()["west"]["cells"]["by_hand"]
    assert not visitor.send("UndoChoices", names=["west"]).reload().rows()["west"]["cells"]["by_hand"]
    assert_allclose(visitor.adjusted()["west"], sa(adjust(PANEL["west"][:-3])))


def test_a_set_opens_with_its_numbers(last_month, tmp_path):
    (tmp_path / "set.json").write_bytes(last_month)
    visitor = Visitor().upload(last_month, "set.json")
    assert visitor.page == "series"
    for name, values in visitor.adjusted().items():
        assert_allclose(values, open_set(tmp_path / "set.json").tables[name]["sa"], rtol=1e-12)


@pytest.mark.parametrize("mode", ["frozen", "refit", "again"])
def test_an_applied_set_gives_the_librarys_update_in_its_rows_and_in_explore(last_month, mode):
    visitor = Visitor("series").upload(PANEL.assign(fresh=base(6))).apply(last_month).set("set-mode", mode)
    adjusted, rows = visitor.adjusted(), visitor.rows()
    assert (rows["gone"]["facts"]["status"], rows["fresh"]["facts"]["appeared"]) == ("vanished", True)
    for name, options in {"north": {}, "west": {"calendar": "full"}}.items():
        expected = sa(update(adjust(PANEL[name][:-3], **options), PANEL[name], mode=mode).adjustment)
        assert_allclose(adjusted[name], expected, rtol=1e-10)
        assert_allclose(sa(visitor.go("explore").pick(name).result), expected, rtol=1e-10)
    assert "3 new months" in visitor.reload().text("update-notice")
    assert "gone" not in visitor.go("series").send("StopApplying").rows()


def test_the_mode_applies_to_an_edited_row(last_month):
    visitor, earlier = Visitor().upload(PANEL).apply(last_month), adjust(PANEL["north"][:-3])
    frozen = visitor.send("AddOutlier", **EDIT).result
    assert (frozen.lam, outliers(frozen)) == (earlier.lam, outliers(earlier) | {"AO 2018-12"})
    assert_allclose(frozen.fit.estimate.theta, earlier.fit.estimate.theta, atol=1e-9)
    assert "model frozen" in visitor.text("update-notice")
    assert visitor.set("set-method", "arima").result.lam == earlier.lam
    assert "parameters re-estimated" in visitor.text("update-notice")
    visitor.send("undo").go("series").set("set-mode", "again")
    assert_allclose(visitor.adjusted()["north"], sa(adjust(PANEL["north"], **EDITED)))


def test_best_sets_a_frozen_lambda_free(last_month):
    result = Visitor().upload(PANEL).apply(last_month).send("MoveLambda", lam=None).result
    assert result.lam == result.choices.profile.estimate != adjust(PANEL["north"][:-3]).lam


def test_a_new_series_gets_the_sets_settings_for_all(visitor, tmp_path):
    kept = visitor.go("series").set("set-method", "arima").set("all-lam", 0.25).table_file("set")
    (tmp_path / "set.json").write_bytes(kept)
    newer, expected = PANEL.assign(fresh=base(6)), sa(adjust(base(6), method="arima").at(0.25))
    assert_allclose(Visitor("series").upload(newer).apply(kept).adjusted()["fresh"], expected)
    assert_allclose(adjust_all(newer, previous=tmp_path / "set.json").tables["fresh"]["sa"], expected)


@pytest.mark.parametrize("kind", ["analysis", "set"])
def test_a_typed_lambda_stays_when_a_saved_file_is_edited(visitor, kind):
    visitor.set("lambda-box", "0.35")
    kept = visitor.table_file("set") if kind == "set" else visitor.download("analysis")
    other = Visitor().upload(kept, "saved.json").go("explore").send("AddOutlier", **EDIT)
    assert_allclose(sa(other.result), sa(adjust(PANEL["north"], **EDITED).at(0.35)))
    assert other.upload(kept, "saved.json").go("explore").result.spec == adjust(PANEL["north"]).at(0.35).spec


ANALYSES = [path for path in sorted(TESTS.rglob("*.json")) if '"seasonlens-analysis"' in path.read_text()[:60]]


@pytest.mark.parametrize("path", ANALYSES, ids=lambda path: path.stem)
def test_the_page_opens_what_a_release_saved(path):
    assert Visitor().upload(path.read_bytes()).result.table.equals(saved.loads(path.read_bytes()).table)


@pytest.mark.parametrize(
    "dates", [pd.period_range("0001-01", periods=60, freq="M"), pd.period_range("2001Q1", periods=60, freq="Q-MAR")]
)
def test_a_saved_analysis_opens_whatever_its_dates_and_can_be_cut(dates):
    result = adjust(base(n=60).set_axis(dates).rename(" odd\nname"), outliers=["auto", ("AO", dates[30])])
    visitor = Visitor().upload(saved.dumps(result))
    assert visitor.result.table.equals(result.table)
    assert visitor.set("set-band", "highest-density").result.outliers == result.outliers
    assert len(Visitor().upload(saved.dumps(adjust(base()))).read(first="2012-01").result.series) == 96


def test_a_corrected_calendar_is_named_on_opening():
    content = json.loads((TESTS / "reference" / "analysis-v1.json").read_text())
    content["specification"]["calendar"] = ["chinese-new-year"]
    assert "has been corrected" in Visitor().upload(json.dumps(content)).reload().text("update-notice")


def test_a_saved_analysis_goes_to_the_series_of_its_name_and_no_other(visitor):
    kept = saved.dumps(adjust(PANEL["south"][:-6]).at(0.6))
    assert (visitor.apply(kept).value("column"), visitor.result.lam) == ("south", 0.6)
    assert "6 new months, with the model frozen" in visitor.reload().text("update-notice")
    assert_allclose(sa(visitor.pick("west").result), sa(adjust(PANEL["west"])))
    assert visitor.text("update-notice") == ""
    assert_allclose(
        sa(visitor.pick("south").press("Stop applying it to this series").result), sa(adjust(PANEL["south"]))
    )


def test_a_saved_analysis_of_another_name_is_asked_about(visitor):
    record = visitor.record
    assert "is of “y”" in visitor.apply(saved.dumps(adjust(base()[:-6], 0.5))).message
    assert visitor.record == record
    assert visitor.press("Apply it to “north”").result.lam == 0.5
    assert "shares no date" in visitor.apply(saved.dumps(adjust(air().rename("north"), 0))).message
    assert "not a saved analysis" in visitor.upload(PANEL, do="ApplySaved").message


def test_compare_gives_the_librarys_comparison(visitor):
    visitor.go("compare").set("parts", ["north", "west"]).set("weight", "−0,5", of="west")
    options = {"method": "arima", "calendar": "full", "country": "AL", "outliers": "none"}
    for name, value in options.items():
        visitor.set(f"set-{name}", value)
    for share in ("nothing", "lambda", "filter"):
        expected = compare(PANEL["2012":], {"north": 1, "west": -0.5}, share, **options).table
        assert_allclose(visitor.set("share", share).read(first="2012-01").comparison.table, expected, rtol=1e-7)
    assert "must be a number" in visitor.set("weight", "half", of="west").message
    assert visitor.text("weights-brief") == "−0.5 for west"
    assert visitor.set("weight", "2", of="north").text("weights-brief") == "2 are not 1"
    visitor.send("undo")


def test_the_ticked_are_compared_as_their_rows_show_them():
    visitor = Visitor("compare").upload(PANEL.assign(west=PANEL["west"][24:])).set("parts", ["south", "west"])
    row = visitor.go("explore").send("AddOutlier", **EDIT).set("lambda-box", "0.5").result
    visitor.go("series").send("ChooseParts", names=["north", "west"], opens=True, goto="compare")
    parts = visitor.comparison.parts
    assert list(parts) == ["north", "west"]
    assert parts["north"].spec == row.spec.replace(keep_level=True)
    assert visitor.go("explore").result.spec == row.spec


def test_an_outlier_added_on_compare_leaves_each_part_its_own(visitor):
    visitor.go("compare").set("parts", ["north", "south"])
    north, south = visitor.send("AddOutlier", kind="AO", date="2012-12").comparison.parts.values()
    assert (outliers(north), outliers(south)) == ({"AO 2012-12", "AO 2013-05", "LS 2015-03"}, {"AO 2012-12"})
    assert (spans(north), spans(south)) == (["2017-04 2017-09"], [])
    assert spans(visitor.send("AddOutlier", kind="AO", date="2017-06").comparison.parts["north"]) == spans(north)
    assert (
        "already set aside" in visitor.set("set-outliers", "none").send("AddOutlier", kind="AO", date="2017-06").message
    )


def test_a_parts_lambda_belongs_to_that_series(visitor):
    both = ["north", "south"]
    visitor.go("compare").set("parts", both)
    assert visitor.send("MoveLambda", series="south", lam=1).comparison.parts["south"].lam == 1
    assert visitor.go("explore").pick("south").result.lam == 1
    assert visitor.upload(2 * PANEL).go("compare").set("parts", both).comparison.parts["south"].lam != 1
    assert visitor.send("undo").send("undo").comparison.parts["south"].lam == 1
    assert visitor.send("MoveLambda", series="south", lam=None).comparison.parts["south"].lam != 1


def test_on_compare_a_reason_stands_in_place_of_results():
    visitor = Visitor("compare").upload(example("uk_lung_deaths").assign(flat=1.0))
    assert "“total” is already the total" in visitor.text("compare-origin")
    assert "The part “flat” cannot be adjusted" in visitor.set("parts", ["male", "flat"]).text("parts-fault")
    assert "at least two parts" in visitor.set("parts", ["male"]).text("parts-fault")
    assert list(visitor.send("ChooseParts", names=None).comparison.parts) == ["male", "female"]


def test_a_total_that_is_a_column_has_that_columns_analysis():
    visitor = Visitor().set("example", "uk_lung_deaths").set("set-method", "arima").set("lambda-box", "0.5")
    assert visitor.result.spec.replace(keep_level=True) == visitor.comparison.direct.spec


def test_a_part_whose_model_needs_more_than_the_shared_dates_says_so():
    kept = json.loads(Visitor().upload(PANEL.assign(west=PANEL["west"][-36:])).table_file("set"))
    kept["members"][1]["specification"] |= {
        "method": "arima",
        "order": [3, 1, 3, 1, 1, 1],
        "calendar": "full",
        "constant": False,
    }
    kept["members"][1]["asked"]["method"] = "arima"
    comparison = Visitor().upload(json.dumps(kept)).go("compare").set("parts", ["south", "west"]).comparison
    assert any(note.startswith("south: The shared dates cannot bear") for note in comparison.notes)


def test_an_example_stands_in_for_a_single_series_and_takes_nothing_from_it():
    visitor = Visitor().upload(air(), "air.csv").set("set-method", "x11")
    assert visitor.comparison.direct.spec.method == "structural"
    assert (visitor.value("example"), "air.csv" in visitor.text("stand-in-note")) == ("japan_trade", True)
    assert visitor.set("set-calendar", "full").go("explore").result.spec == adjust(air(), method="x11").spec


def test_too_many_series_are_sent_to_the_command_line():
    table = pd.DataFrame(np.outer(base(n=40), np.arange(1, 502)), base(n=40).index).add_prefix("s")
    assert "seasonlens adjust FILE --all" in Visitor("series").upload(table).text("refusal")


@pytest.mark.parametrize("name", ["edited", "with_a_set", "frozen"])
def test_what_the_release_left_in_a_browser_is_carried_over(name):
    left = json.loads((TESTS / "release" / "0.2" / "browser.json").read_text())[name]
    stores = {"session": left["session"], "applied": next(iter((left.get("applied") or {}).values()), None)}
    visitor = Visitor(contents=left["file"]["contents"], released=stores)
    assert (visitor.message, visitor.text("origin")) == ("", left["file"]["name"])
    in_hand = visitor.reload().result
    assert_allclose(sa(in_hand), left["adjusted"][in_hand.series.name], rtol=2e-5)
    if name == "edited":
        assert (visitor.value("view"), visitor.text("pin")) == ("log", "Unpin")
        assert visitor.comparison.weights == {"north": 1, "south": 1, "west": 0.5}
    if name != "frozen":
        for series, values in visitor.adjusted().items():
            assert_allclose(values, left["adjusted"][series], rtol=2e-5)
    # Without the file, the series on screen is still there.
    assert Visitor(released=stores | {"applied": None}).result.spec == Spec.checked(
        json.loads(left["session"]["analysis"])["spec"] | {"rest_days": True, "refined": False, "kind": "amount"}
    )


def test_the_releases_settings_for_all_do_not_reach_a_single_series():
    left = json.loads((TESTS / "release" / "0.2" / "browser.json").read_text())["frozen"]
    controls = {"_dash_persistence.all-method.value.true": '["x11"]', "_dash_persistence.horizon.value.true": "[5000]"}
    visitor = Visitor(contents=left["file"]["contents"], released={"session": left["session"] | controls})
    assert (visitor.message, visitor.value("set-method"), visitor.go("series").value("set-method")) == (
        "",
        "structural",
        "x11",
    )
    assert "cannot be opened" in Visitor(released={"session": {"analysis": "{}"}}).message
