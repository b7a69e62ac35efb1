"""Data that are not what they seem: each fault is named, and one step repairs it wherever the series goes."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import mishaps
from seasonlens.components.series_table import cells
from seasonlens.models import (
    InputError,
    adjust,
    adjust_all,
    compare,
    diagnose,
    forecast,
    holdout,
    open_analysis,
    open_set,
    save_analysis,
    save_set,
    update,
)
from seasonlens.models.batch.summary import describe
from seasonlens.models.results.data_faults import faults_in
from seasonlens.models.series.observations import observe
from seasonlens.models.storage.export import python_call
from support import METHODS, PLAIN, panel, said, troubled

SUMS = {"repairs": [("cumulated", 1)]}


def repairs_for(y):
    return [fault.repair for fault in faults_in(observe(y))]


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("name", mishaps.FAULTS)
def test_a_fault_is_named_in_red_and_its_cure_restores_the_data(name, method):
    make, words = mishaps.FAULTS[name]
    result = adjust(make(1), method=method)
    fault = diagnose(result).faults[0]
    assert fault.topic == "data" and words in fault.finding and said(result, words, fault.advice)
    assert repr(fault.offers[0].options["repairs"][0]) in fault.advice
    cured = adjust(make(1), method=method, **fault.offers[0].options)
    assert not diagnose(cured).faults and said(cured, "The data were used with")
    clean = mishaps.clean(1)
    clean = clean.groupby(clean.index.asfreq("Q")).mean() if name == "repeated quarters" else clean
    observed = cured.table["observed"].dropna()
    assert len(observed) >= len(clean) - 2
    assert_allclose(observed, clean[observed.index])


def test_faults_of_the_same_kinds():
    y, dates = mishaps.clean(3), np.arange(120)
    quarters = y.groupby(y.index.asfreq("Q")).sum()
    assert repairs_for(mishaps.cumulated(3, first_month=4)[5:]) == [("cumulated", 4)]
    assert repairs_for(quarters.groupby(quarters.index.year).cumsum()) == [("cumulated", 1)]
    assert repairs_for(y.groupby((y.index - 1).asfreq("Q")).transform("mean")) == [("quarterly", 2)]
    assert repairs_for(y.mask(dates % 50 == 0, 9999)) == [("code", 9999)]
    assert repairs_for((y - 120).mask(dates == 119, -99999)) == [("code", -99999)]
    assert repairs_for(y * np.where(dates == 30, 0.1, 1)) == [("times", 10, "2012-07", "2012-07")]
    assert repairs_for(y * np.where(dates // 12 == 3, 100, 1)) == [("times", 0.01, "2013-01", "2013-12")]
    assert repairs_for(y * np.where(dates >= 60, 0.001, 1)) == [("times", 0.001, "2010-01", "2014-12")]
    assert repairs_for(quarters * np.where(np.arange(40) == 39, 0.6, 1)) == [("incomplete", "2019Q4", "2019Q4")]
    assert [repairs_for(y.mask(dates == 7, code)) for code in (-998, -32768)] == [[("code", -998)], [("code", -32768)]]
    assert repairs_for(y.mask(dates == 31) * np.where(dates == 30, 1000, 1)) == [("times", 0.001, "2012-07", "2012-07")]
    assert repairs_for(y * np.where(dates >= 118, 0.001, 1)) == [("times", 1000, "2019-11", "2019-12")]
    # A month that is low by chance, just before them, does not hide the incomplete ones.
    assert repairs_for(y * np.r_[np.ones(117), 0.87, 0.87, 0.5]) == [("incomplete", "2019-11", "2019-12")]


def test_years_of_repeated_quarters_before_true_months():
    y = mishaps.repeated_quarters(0).where(np.arange(120) < 48, mishaps.clean(0))
    fault = diagnose(adjust(y)).faults[0]
    assert "Each value from January 2010 to December 2013 stands three months running" in fault.finding
    quarterly, later = (adjust(y, **offer.options) for offer in fault.offers)
    assert len(quarterly.table) == 40 and later.table["observed"].equals(y["2014":].rename("observed"))
    assert not diagnose(quarterly).faults and not diagnose(later).faults


def test_zeros_for_months_still_to_come():
    y = mishaps.clean(0)
    fault = diagnose(adjust(y * (y.index < "2019-08"))).faults[0]
    assert "possibly incomplete in August 2019 to December 2019" in fault.finding
    cured, real = (adjust(y * (y.index < "2019-08"), **offer.options) for offer in fault.offers)
    assert not diagnose(cured).faults and not diagnose(real).faults and said(real, "shutdown")
    assert [len(each.table) for each in (cured, update(cured, y * (y.index < "2019-09")).adjustment)] == [115, 116]


def test_what_only_looks_like_a_fault(corpus):
    y, dates = mishaps.clean(3), np.arange(120)
    ordinary = [
        troubled(),
        y.mask(dates == 5, 99.9),
        (98 + y / 100).round(),  # an index that hardly moves
        y * np.where((dates >= 50) & (dates < 54), 0.1, 1),  # a collapse
        y * np.where(dates >= 114, 0.5, 1),  # a fall that has lasted
        y.groupby(y.index.year).transform("first"),  # a price that is set once a year
        y.cumsum(),
        *(each for name in ("us_retail_raw", "eu_tourism_raw") for _, each in panel(corpus, name).items()),
    ]
    assert [repairs_for(each) for each in ordinary] == [[]] * len(ordinary)


def test_a_balance_that_passes_near_zero_has_no_slip(corpus):
    real = pd.read_csv(corpus / "kinds" / "ca_balances_raw.csv", index_col=0)
    real.index = pd.PeriodIndex(real.index, freq="Q")
    balances = [*(mishaps.clean(seed) - 130 for seed in range(60)), *(y.dropna() for _, y in real.items())]
    assert [repairs_for(each) for each in balances] == [[]] * len(balances)


def test_a_slip_in_a_balance_is_found():
    y = mishaps.clean(3) - 130
    assert repairs_for(y * np.where(y.index == "2012-07", 1000, 1)) == [("times", 0.001, "2012-07", "2012-07")]


def test_the_user_can_say_that_a_fall_is_real():
    y = mishaps.incomplete(0)
    real = diagnose(adjust(y)).faults[0].offers[1]
    assert not diagnose(adjust(y, outliers=["auto", *real.options["outliers"]])).faults


@pytest.mark.parametrize("method", METHODS)
def test_incomplete_months_do_not_drag_the_forecast_down(method):
    future = mishaps.with_seasons(*mishaps.parts(0, 132))[0][120:]
    table = forecast(mishaps.incomplete(0), 12, method=method).table
    assert ((table["lower"] < future) & (future < table["upper"])).sum() >= 10


def test_incomplete_months_come_back_with_the_next_value():
    y = mishaps.clean(0)
    earlier = adjust(y[:-1] * np.r_[np.ones(118), 0.5], repairs=[("incomplete", "2019-11", "2019-11")])
    later = update(earlier, y).adjustment
    assert len(earlier.table) == 118 and later.table["observed"].equals(y.rename("observed"))
    assert not said(later, "The data were used")


@pytest.mark.parametrize("name", mishaps.FAULTS)
def test_a_repair_is_made_once_however_the_analysis_travels(name, tmp_path):
    y = mishaps.FAULTS[name][0](1)
    options = diagnose(adjust(y)).faults[0].offers[0].options
    result, script = adjust(y, **options), {}
    save_analysis(result, tmp_path / "one.json")
    save_set(adjust_all(y.to_frame(), **options), tmp_path / "set.json")
    exec(python_call(result), script)
    opened = open_analysis(tmp_path / "one.json")
    others = [opened, script["result"], *(update(opened, y, mode=mode).adjustment for mode in ("refit", "again"))]
    for table in (*(each.table for each in others), open_set(tmp_path / "set.json").tables["y"]):
        assert_allclose(table["sa"], result.table["sa"], rtol=1e-6)


def test_other_analyses_see_the_repaired_series():
    sums, clean = mishaps.cumulated(1), mishaps.clean(1)
    assert_allclose(holdout(sums, 12, **SUMS).errors, holdout(clean, 12).errors, atol=1e-4)
    spans = [diagnose(result).sliding_spans.spread for result in (adjust(sums, 0, **SUMS), adjust(clean, 0))]
    assert_allclose(*spans, atol=1e-4)
    tables = [pd.DataFrame({"a": make(1), "b": make(2)}) for make in (mishaps.cumulated, mishaps.clean)]
    weights = {"a": 1, "b": 1}
    assert_allclose(compare(tables[0], weights, **SUMS).estimates, compare(tables[1], weights).estimates, rtol=1e-6)


@pytest.mark.parametrize(
    ("repairs", "message"),
    [
        ([("start", "2030-01")], "No value of the series is left"),
        ([("start", "2018-06")], "too short"),
        ([("start", "soon")], "not a date"),
        ([("cumulated", 13)], "repairs must be"),
        (["cumulated"], "repairs must be"),
    ],
)
def test_a_repair_that_cannot_be_made_is_refused(repairs, message):
    with pytest.raises(InputError, match=message):
        adjust(mishaps.clean(0), 0, repairs=repairs, **PLAIN)


@pytest.mark.parametrize("y", [mishaps.incomplete(0), mishaps.new_december(0)[0]])
def test_a_change_that_is_in_question_is_said_to_be(y):
    assert adjust(y).latest.sentences[0].endswith("but the notes cast doubt on it.")
    assert cells(describe(adjust(y)) | {"by_hand": False})["words"]["change"][1] == "data in doubt"
