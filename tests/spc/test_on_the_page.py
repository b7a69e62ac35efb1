"""Specification files in the workspace, without a browser."""

import io
import zipfile

import pytest

import seasonlens as sl
from seasonlens.models.storage.spc.opening import bundled
from support import air, base
from visitor import Visitor
from x13_program import as_datevalue, largest_gap, run, saving_adjusted

DATA = as_datevalue(air())
TEXT = """series{file='C:\\\\work\\\\AIR.dat' format='datevalue' modelspan=(1951.1,)} transform{function=log}
regression{variables=(td seasonal easter[8] rp1953.6-1954.2)} arima{model=(0 1 [1,4])}
outlier{critical=3 span=(1955.1,)} forecast{maxlead=24}
x11{seasonalma=(s3x3 s3x5 s3x3 s3x5 s3x3 s3x5 s3x3 s3x5 s3x3 s3x5 s3x3 s3x5)}
"""


def together(**files):
    return bundled({name.replace("_", "."): text.encode() for name, text in files.items()})


def dropped():
    return Visitor().upload(together(air_spc=TEXT, air_dat=DATA), "air.spc")


@pytest.fixture(scope="module")
def theirs():
    return run(saving_adjusted(TEXT.replace("C:\\\\work\\\\", "")), {"AIR.dat": DATA}).adjusted


def test_it_opens_with_x13s_numbers_and_keeps_them_through_a_reload_and_a_move_of_lambda(theirs):
    visitor = dropped()
    assert largest_gap(visitor.reload().result.table["sa"], theirs) < 2e-4
    first, moved = visitor.result, visitor.set("lambda-slider", 0.5).result
    assert moved.spec == first.spec.replace(lam=0.5)
    assert largest_gap(moved.table["sa"], theirs) > 5e-3
    assert visitor.send("undo").result.table.equals(first.table)


def test_each_setting_is_shown_and_has_its_way_back():
    visitor = dropped()
    assert "Easter[8]" in visitor.labels("set-effects")
    assert "June 1953 to February 1954, ramp (by hand)" in visitor.labels("set-listed")
    assert (visitor.value("set-model_first"), visitor.value("set-seasonal_filter")) == ("1951-01", None)
    for words, name in [
        ("X-11’s forecasts: 24", "forecasts"),
        ("Outliers sought at dates: from 1955-01", "outlier_span"),
        ("Model span: from 1951-01", "model_span"),
        ("Fixed coefficients: ma2 = 0, ma3 = 0", "fixed"),
        ("ARIMA order: (0,1,4)(0,0,0)", "fixed_seasons"),
    ]:
        assert getattr(visitor.result.spec, name)
        assert not getattr(visitor.press(f"Clear: {words}").result.spec, name)


def test_an_effect_that_is_unticked_is_not_tested_back_in():
    text = TEXT.replace("variables=(td", "aictest=td variables=(")
    visitor = Visitor().upload(together(air_spc=text, air_dat=DATA), "air.spc")
    assert "Calendar: Easter[8]; and if they lower the AICC, " in visitor.text("in-force")
    assert "working-days" in visitor.result.spec.calendar
    assert "working-days" not in visitor.tick("set-effects", "Working days", False).result.spec.calendar


def test_a_forecast_keeps_its_mean_beside_its_median():
    table = sl.forecast(air(), 12, **sl.preset("RSA1")).table
    assert (table["mean"] > table["median"]).all()


@pytest.mark.parametrize("page", ["diagnostics", "forecast", "arima", "series"])
def test_every_page_takes_it(page):
    assert dropped().go(page).text("refusal") == ""


def test_another_method_and_the_way_back(theirs):
    visitor = dropped().set("set-method", "structural")
    assert visitor.result.spec.model_span == ("1951-01", None)
    assert largest_gap(visitor.set("set-method", "x11").result.table["sa"], theirs) < 2e-4


def test_it_takes_a_data_file_that_was_dropped_before(theirs):
    visitor = Visitor().upload(DATA, "air.dat").upload(TEXT, "air.spc")
    assert largest_gap(visitor.reload().result.table["sa"], theirs) < 2e-4


def test_the_server_opens_no_path_that_a_file_names(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "air.dat").write_text(DATA)
    visitor = Visitor().upload(base())
    for name in ("air.dat", tmp_path / "air.dat"):
        text = f"series{{file='{name}' format='datevalue'}} x11{{}}"
        for upload in (text, together(a_spc=text, other_dat=DATA)):
            assert "Drop “air.dat” together with the specification" in visitor.upload(upload, "a.spc").message
            assert len(visitor.result.table) == 120


def zipped(**files):
    with zipfile.ZipFile(data := io.BytesIO(), "w") as archive:
        for name, text in files.items():
            archive.writestr(f"folder/{name.replace('_', '.')}", text)
    return data.getvalue()


@pytest.mark.parametrize("pack", [together, zipped])
def test_several_make_a_set_and_a_bad_one_stops_no_other(theirs, pack, tmp_path):
    plain = "series{file='air.dat' format='datevalue' span=(1952.1,)} x11{}"
    files = pack(a_spc=TEXT, b_spc=plain, c_spc=plain.replace("x11{", "x11{mode=pseudoadd"), air_dat=DATA)
    visitor = Visitor().upload(files, "3 X-13 files")
    assert visitor.page == "series"
    assert "c.spc” was not opened. Line 1: x11{mode=pseudoadd}" in visitor.reload().text("series-refused")
    adjusted = visitor.adjusted()
    assert (list(adjusted), len(adjusted["b"])) == (["a", "b"], 108)
    assert largest_gap(adjusted["a"], theirs) < 2e-4
    (tmp_path / "set.json").write_bytes(visitor.table_file("set"))
    assert largest_gap(sl.open_set(tmp_path / "set.json").tables["a"]["sa"], theirs) < 2e-4


def test_several_tables_are_refused():
    assert "one file at a time" in Visitor().upload(together(a_csv="1", b_csv="2"), "2 X-13 files").message


def test_the_download_is_run_by_x13_and_says_what_it_lacks(theirs):
    visitor = dropped()
    assert largest_gap(run(visitor.download("x13").decode()).adjusted, theirs) < 2e-4
    assert visitor.message == ""
    visitor.set("lambda-slider", 0.3).download("x13")
    assert "cannot adjust at λ = 0.3" in visitor.message


def test_the_controls_for_a_ramp_a_stock_and_a_model_span():
    visitor = Visitor().upload(base()).send("AddOutlier", kind="RP", date="2014-01", last="")
    assert "last date too" in visitor.message
    visitor.send("AddOutlier", kind="RP", date="2014-01", last="2015-03").set("set-stock", 31)
    spec = visitor.set("set-model_first", "2012-1").set("set-model_last", "2019-06").reload().result.spec
    assert (spec.outliers, spec.stock) == ((("RP", "2014-01", "2015-03"),), 31)
    assert spec.model_span == ("2012-01", "2019-06")
    assert "model span leaves too little" in visitor.set("set-model_first", "2018-01").message
    assert visitor.set("set-model_first", "").set("set-model_last", "").result.spec.model_span is None
    assert visitor.tick("set-listed", "January 2014 to", False).result.outliers == []
    assert len(visitor.tick("set-listed", "January 2014 to").result.outliers) == 1
