"""Ordinary steps that must lose nothing. Each goes through the page's own route, below the browser."""

import json

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from seasonlens.models import adjust, example, forecast, preset
from seasonlens.models.storage.xlsx import workbook
from seasonlens.workspace import files
from seasonlens.workspace.record import MOST_FILES
from support import air, base, outliers, panel, real_series, spans, troubled
from visitor import Visitor, events

TWO = pd.DataFrame({"north": troubled(), "south": base(2)})


def same(result, expected):
    assert_allclose(result.table, expected.table, rtol=1e-9)


@pytest.fixture
def edited():
    """Both series edited, with the first in hand."""
    visitor = Visitor().upload(TWO).pick("south").set("set-method", "arima").pick("north")
    return visitor.send("AddOutlier", kind="AO", date="2018-12").set("lambda-box", "1/2")


def test_an_outlier_in_a_span_leaves_the_span(corpus):
    visitor = Visitor().upload(panel(corpus, "eu_tourism_raw")).pick("el")
    before, record = visitor.result, visitor.record
    for kind in ("AO", "LS"):
        assert "August 2020 is already set aside" in visitor.send("AddOutlier", kind=kind, date="2020-08").message
    assert visitor.record == record
    assert visitor.send("AddOutlier", kind="AO", date="2015-08").result.disrupted == before.disrupted != []


def test_the_search_goes_on_and_an_unticked_outlier_stays_in_the_list(edited):
    same(edited.result, adjust(TWO["north"], outliers=["auto", ("AO", "2018-12")]).at(0.5))
    before = edited.record["workspace"]
    for label in ("May 2013", "December 2018"):
        assert len(edited.tick("set-listed", label, False).value("set-listed")) < len(edited.labels("set-listed"))
        assert "LS 2015-03" in outliers(edited.result)
        assert edited.tick("set-listed", label).record["workspace"] == before
    assert edited.value("set-outliers") == "auto"


def test_a_date_refused_by_hand_and_by_a_saved_analysis_is_listed_once(edited):
    listed = edited.tick("set-listed", "May 2013", False).labels("set-listed")
    assert edited.apply(edited.download("analysis")).labels("set-listed") == listed
    assert "AO 2013-05" in outliers(edited.tick("set-listed", "May 2013").result)


def test_the_search_for_spans_goes_on_too(edited):
    edited.send("SetSpan", first="2011-02", last="2011-04")
    assert spans(edited.result) == ["2011-02 2011-04", "2017-04 2017-09"]
    assert spans(edited.send("SetSpan", first="2011-03", last="2011-06").result)[0] == "2011-03 2011-06"
    assert spans(edited.tick("set-spans", "April 2017", False).result) == ["2011-03 2011-06"]
    assert len(spans(edited.tick("set-spans", "April 2017").result)) == 2
    assert spans(edited.set("set-disrupted", "none").result) == []


def test_a_list_can_be_fixed_and_emptied(edited):
    listed = outliers(edited.result)
    assert outliers(edited.set("set-outliers", "listed").set("set-outlier_threshold", "20").result) == listed
    assert outliers(edited.set("set-outliers", "none").result) == set()
    assert edited.value("set-outliers") == "none"


@pytest.mark.parametrize(
    ("contents", "cause"),
    [
        (base(n=20), "too short"),
        (b"\x89PNG\r\n\x1a\n" + bytes(200), "picture"),
        ('{"format": "seasonlens-analysis"', "damaged"),
    ],
)
def test_a_refused_file_changes_nothing(edited, contents, cause):
    record, screen = edited.record, dict(edited.props)
    assert cause in edited.upload(contents).message
    assert (edited.record, edited.props) == (record, screen)


def test_a_question_that_is_left_unanswered_changes_nothing(edited):
    record, screen = edited.record, dict(edited.props)
    assert edited.upload("\n".join(map(str, base())), "bare.txt").reply["asks"]
    assert "bare.txt" in edited.text("reading-title")
    assert edited.text("reading-summary") == screen["reading-summary"]["children"]
    assert (edited.send("show").record, edited.props) == (record, screen)
    edited.upload("\n".join(map(str, base())), "bare.txt").read(start="2010-01")
    assert (edited.text("origin"), len(edited.result.series)) == ("bare.txt", 120)


def test_other_files_and_examples_keep_the_earlier_ones(edited):
    before = edited.result
    edited.set("example", "uk_gas").set("lambda-box", "1").go("forecast").send("Open", file="example:office_equipment")
    same(edited.go("explore").press("data.csv  2 series edited").result, before)
    assert edited.pick("south").value("set-method") == "arima"
    assert edited.set("example", "uk_gas").result.lam == 1
    assert "your choices for it are back" in edited.upload(TWO).message
    same(edited.pick("north").result, before)


def test_recent_files_can_be_removed_and_brought_back(edited):
    before = edited.record["workspace"]
    assert edited.press("Remove data.csv").text("origin").startswith("Source: US Bureau")
    assert edited.send("undo").send("RemoveFiles").props["recent"]["hidden"]
    assert edited.send("undo").record["workspace"] == before


def test_the_list_stays_short_and_drops_edits_last_and_never_in_silence(edited):
    for seed in range(MOST_FILES):
        assert edited.upload(base(seed, 40), f"{seed}.csv").message == ""
    assert "data.csv" in edited.text("recent-files")
    for seed in range(MOST_FILES):
        told = edited.upload(base(seed, 41)).message
        edited.set("lambda-box", "0")
    assert "“data.csv” has left it" in told
    assert len(edited.record["workspace"]["recent"]) == MOST_FILES


def test_reading_again_keeps_what_still_fits(edited):
    before, record = edited.result, edited.record
    assert edited.read().record == record
    same(edited.read(last="2018-06").result, adjust(TWO["north"][:"2018-06"]).at(0.5))
    same(edited.read().result, before)


def test_a_span_that_is_too_short_is_refused(edited):
    record, screen = edited.record, dict(edited.props)
    assert "too short" in edited.read(first="2017-08").message
    assert (edited.record, edited.send("show").props) == (record, screen)


def test_each_sheet_has_choices_of_its_own():
    book = workbook({name: base(seed).to_frame("value") for seed, name in enumerate(["Prices", "Wages"])})
    visitor = Visitor().upload(book, "book.xlsx").read(sheet="Prices").set("lambda-box", "0.5")
    same(visitor.read(sheet="Wages").result, adjust(base(1)))
    assert visitor.read(sheet="Prices").result.lam == 0.5


def test_a_choice_stays_with_its_series(edited):
    assert edited.set("set-country", "DE").set("set-region", "DE-BY").result.spec.country == "DE-BY"
    assert edited.pick("south").value("set-country") is None
    same(edited.result, adjust(TWO["south"], method="arima"))
    assert edited.pick("north").set("set-region", None).result.spec.country == "DE"


def test_a_pin_and_an_overlay_stay_what_they_were_with_their_series(edited):
    pinned = edited.send("TogglePin").trace("Pinned")["y"]
    edited.set("beside-choice", "column south").pick("south")
    assert (edited.trace("Pinned"), edited.value("beside-choice"), edited.text("pin")) == (None, None, "Pin this λ")
    edited.pick("north").set("set-method", "x11").set("lambda-box", "0")
    assert edited.trace("Pinned model, λ = 0.5")["y"] == pinned
    assert_allclose(edited.trace("south")["y"], TWO["south"], rtol=1e-5)
    assert edited.set("beside-choice", None).lead["matters"].startswith("This adjustment differs from the pinned model")
    assert edited.read(first="2012-01").trace("Pinned")
    assert edited.upload(air()).trace("Pinned") is None


def test_forecast_and_arima_describe_their_own_model(corpus):
    y = real_series(corpus, "us_retail", "general_merchandise")
    visitor, own = Visitor().upload(y), adjust(y, method="arima")
    assert outliers(visitor.result) != outliers(own)
    for page in ("forecast", "arima"):
        assert set(visitor.go(page).value("set-listed")) == outliers(own)
        assert visitor.value("set-effects") == list(own.spec.calendar)
        assert visitor.result.lam == own.lam == forecast(y, 1).lam
    assert json.loads(visitor.download("analysis"))["specification"]["method"] == "arima"


def test_an_order_is_kept_while_another_method_is_shown():
    visitor = Visitor("forecast").upload(air()).set("order-p", 2)
    order = visitor.result.order
    assert "(not used here)" in visitor.go("explore").text("in-force")
    same(visitor.result, adjust(air()))
    assert Visitor("arima").upload(visitor.download("analysis")).result.order == order


def test_an_order_that_is_too_long_changes_nothing():
    visitor = Visitor("forecast").upload(base(n=36))
    for term, value in zip("PDQdpq", [0, 1, 1, 2, 3, 3], strict=True):
        visitor.set(f"order-{term}", value)
    record = visitor.record
    assert "too short" in visitor.set("order-P", 1).message
    assert (visitor.record, visitor.value("order-P")) == (record, 0)


SETTINGS = {
    "set-method": ("arima", {"method": "arima"}),
    "set-outlier_threshold": ("2.6", {"outlier_threshold": 2.6}),
    "set-calendar": ("full", {"calendar": "full"}),
    "set-effects": (["easter"], {"calendar": ["easter"]}),
    "set-country": ("AL", {"country": "AL"}),
    "set-keep_level": ("yes", {"keep_level": True}),
    "set-non_negative": ("no", {"non_negative": False}),
    "set-zeros": ("missing", {"zeros": "missing"}),
    "set-shift": ("20", {"shift": 20}),
    "set-seasonal": ("harrison-stevens", {"seasonal": "harrison-stevens"}),
    "set-uncertainty": ("plug-in", {"uncertainty": "plug-in"}),
    "set-band": ("highest-density", {"band": "highest-density"}),
    "set-moments": ("taylor", {"moments": "taylor"}),
    "set-flags": (["match_totals"], {"match_totals": True}),
    "set-x11_mode": ("multiplicative", {"x11_mode": "multiplicative"}),
    "set-seasonal_filter": ("3x9", {"seasonal_filter": "3x9"}),
    "set-trend_filter": (9, {"trend_filter": 9}),
    "set-sigma_limits": ("2, 3", {"sigma_limits": (2, 3)}),
}


@pytest.mark.parametrize("control", SETTINGS)
def test_every_choice_is_the_librarys_and_has_a_way_back(control):
    y, (value, options) = base(n=72), SETTINGS[control]
    method = "x11" if control.endswith(("filter", "mode", "limits")) else "structural"
    visitor = Visitor("series").upload(y.to_frame().assign(other=2 * y)).set("set-method", method).go("explore")
    before, screen = visitor.record["workspace"], visitor.value(control)
    assert visitor.set(control, value).result.spec == adjust(y, **{"method": method} | options).spec
    (way_back,) = {*events(visitor.props["in-force"]["children"])} - {"Clear: Model: X-11"}
    assert visitor.press(way_back).record["workspace"] == before
    if control != "set-effects":  # where no tick means no calendar, and not an automatic one
        assert visitor.set(control, value).set(control, screen).record["workspace"] == before


def test_a_bad_value_is_refused_and_its_control_goes_back(edited):
    record = edited.record
    for control, value, cause in [
        ("lambda-box", "7", "from −1 to 2"),
        ("lambda-box", "1/0", "from −1 to 2"),
        ("set-shift", "many", "shift"),
        ("set-sigma_limits", "3 2", "two rising numbers"),
        ("fan-lambdas", [k / 4 for k in range(-4, 8)], "at most 9"),
    ]:
        before = edited.value(control)
        assert cause in edited.set(control, value).message
        assert (edited.record, edited.value(control)) == (record, before)
    assert "outside the series" in edited.send("AddOutlier", kind="AO", date="2031-01").message
    assert "ends before it begins" in edited.send("SetSpan", first="2012-01", last="2011-01").message
    assert "another column" in edited.send("AddRegressor", column="north", role="trend").message
    assert edited.record == record


def test_a_regressor_is_added_and_unticked():
    table = base().to_frame().assign(price=np.random.default_rng(1).standard_normal(120))
    visitor = Visitor().upload(table).send("AddRegressor", column="price", role="calendar")
    same(visitor.result, adjust(table["y"], regressors=[(table["price"], "calendar")]))
    same(visitor.set("set-regressors", []).result, adjust(table["y"]))


def test_zeros_hold_lambda_and_say_so():
    visitor = Visitor().upload(base().mask(base().index == "2013-04", 0)).set("set-zeros", "keep")
    assert visitor.value("lambda-slider") == 1 and visitor.props["lambda-slider"]["disabled"]
    assert "April 2013" in visitor.send("MoveLambda", lam=0).message
    assert not visitor.set("set-zeros", "missing").props["lambda-box"]["disabled"]


@pytest.mark.parametrize(("name", "words"), [("RSA5", "Preset RSA5"), ("x13", "X-13’s usual settings")])
def test_a_preset_is_visible_where_it_applies_and_is_left_in_one_step(edited, name, words):
    edited.set("set-calendar", "full").set("set-keep_level", "yes")
    before = edited.record["workspace"]
    wishes = {"calendar": "full", "keep_level": True} | preset(name) | {"outliers": ["auto", ("AO", "2018-12")]}
    same(edited.send("UsePreset", name=name).result, adjust(TWO["north"], **wishes))
    assert words in edited.rows()["north"]["cells"]["words"]["name"][1]
    assert words in Visitor().upload(edited.go("explore").download("analysis")).text("in-force")
    assert words not in edited.pick("south").text("in-force")
    assert words in edited.pick("north").set("set-method", "structural").text("in-force")
    assert edited.send("undo").press(f"Clear: {words}").record["workspace"] == before


def test_a_series_that_cannot_be_adjusted_shows_its_reason():
    visitor = Visitor("series").upload(TWO.assign(flat=3.0)).send("Open", column="flat", goto="explore")
    assert "“flat” cannot be adjusted" in visitor.text("refusal")
    assert "analysis" not in visitor.props
    assert "“flat” cannot be adjusted" in visitor.send("download", kind="table").message
    assert visitor.pick("south").result.series.name == "south"


def test_a_file_opens_on_its_first_series_that_can_be_adjusted():
    assert Visitor().upload(TWO.assign(north=3.0)).value("column") == "south"


def test_a_link_gives_the_same_view():
    teacher = (
        Visitor("forecast").set("example", "uk_seatbelts").pick("rear").set("horizon", 30).set("lambda-box", "0.4")
    )
    teacher.send("AddOutlier", kind="LS", date="1975-01").go("explore").set("view", "log").send("TogglePin")
    student = Visitor(query=teacher.send("link").reply["link"])
    assert student.lead == teacher.lead
    assert student.go("forecast").value("horizon") == 30
    same(student.result, teacher.go("forecast").result)
    assert "never go into one" in teacher.upload(TWO).send("link").message


@pytest.mark.parametrize(
    ("query", "cause"),
    [
        ("example=nothing", "no example"),
        ("example=uk_gas&column=oil", "no series called “oil”"),
        ("example=uk_gas&options={", "cut off"),
        ("open=x", "no longer on offer"),
    ],
)
def test_a_link_that_cannot_be_opened_says_why(edited, query, cause):
    record = edited.record
    assert cause in edited.send("start", query=f"?{query}").message
    assert edited.record == record


def test_a_link_sets_an_edited_example_aside():
    visitor = Visitor().set("example", "uk_gas").set("lambda-box", "1").send("start", query="?example=uk_gas")
    same(visitor.result, adjust(example("uk_gas")["gas"]))
    assert visitor.press("UK gas, quarterly  1 series edited").result.lam == 1


def test_a_new_tab_opens_on_the_example_with_the_recent_files(edited):
    other = Visitor(files=edited.files, latest=edited.record["workspace"])
    assert (other.value("example"), other.props["undo"]["disabled"]) == ("us_construction", True)
    same(other.press("data.csv  2 series edited").result, edited.result)


def test_any_worker_can_answer_and_a_lost_file_loses_no_choice(edited):
    def restart():
        files._reading.cache.clear()
        files._archive.cache.clear()

    before = edited.result
    restart()
    same(edited.reload().result, before)
    restart()
    edited.files.clear()
    assert "Upload it again" in edited.reload().text("refusal")
    same(edited.upload(TWO).result, before)


def test_a_damaged_record_is_named(edited):
    edited.record["version"] = 2
    assert "cannot be opened" in edited.reload().message
    assert edited.value("example") == "us_construction"


def test_undo_and_redo_say_what_they_do(edited):
    assert (edited.text("undo"), edited.props["redo"]["disabled"]) == ("Undo: λ = 0.5 (north)", True)
    edited.send("undo").reload()
    assert (edited.text("undo"), edited.props["redo"]["title"].removesuffix(" (Ctrl+Shift+Z)")) == (
        "Undo: add December 2018, spike (north)",
        "Redo: λ = 0.5 (north)",
    )
    assert edited.set("view", "change").send("redo").result.lam == 0.5
    assert edited.value("view") == "change"
    assert edited.send("undo").set("set-band", "highest-density").props["redo"]["disabled"]
    assert "nothing to undo" in Visitor().send("undo").message
