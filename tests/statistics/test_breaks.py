"""Breaks and short series that λ or the variances would hide, and results that would claim too much."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import mishaps
from seasonlens.models import adjust, diagnose, forecast
from support import METHODS, PLAIN, base, outliers, real_series, said, troubled


@pytest.fixture(params=METHODS)
def method(request):
    return request.param


def worst_error(result, truth):
    return 100 * (result.table["sa"] / truth - 1).abs().max()


@pytest.mark.parametrize("name", [name for name in mishaps.EVENTS if name.startswith("a ")])
def test_an_event_does_no_damage(name, method):
    make, most = mishaps.EVENTS[name]
    for seed in (0, 1, 2):
        y, truth = make(seed)
        assert worst_error(adjust(y, method=method), truth) < most, seed


def test_a_new_december_is_too_new_to_judge_until_the_user_says_so(method):
    y, _ = mishaps.new_december(0)
    (note,) = (note for note in adjust(y, method=method).remarks if "too new to judge" in str(note))
    assert note.warns and "December has been unusually high" in str(note)
    changed = adjust(y, method=method, outliers=["auto", *note.offers[0].options["outliers"]])
    assert outliers(changed) == {"SO 2018-12"} and not said(changed, "too new")


def test_a_change_of_swing_is_one_event_at_its_date(method):
    result = adjust(mishaps.tripled_swing(0)[0], method=method)
    ((kind, date),) = result.outliers
    # The pattern is zero in January, so February is the first date that shows the change.
    assert kind == "SW" and str(date) in ("2017-01", "2017-02")
    assert said(result, "swing", "is about 3") or said(result, "swing", "is about 2.9")
    assert abs(result.lam) < 0.3 and not diagnose(result).faults
    refused = adjust(mishaps.tripled_swing(0)[0], method=method, outliers=["auto", ("not", date)])
    assert ("SW", date) not in refused.outliers


def test_a_new_pattern_is_named_once_it_repeats_and_is_red_before(method):
    result = adjust(mishaps.new_pattern(1, 24)[0], method=method)
    assert said(result, "A new seasonal pattern begins in January 2018") and not said(result, "outliers: the model")
    for seed, months in ((0, 8), (10, 12), (11, 14)):
        y, truth = mishaps.new_pattern(seed, months)
        result = adjust(y, method=method)
        assert worst_error(result, truth) < 5
        assert "too new to judge" in diagnose(result).faults[0].finding


def test_a_new_pattern_does_not_begin_with_a_change_that_came_by_chance(method):
    y, truth = mishaps.with_seasons(*mishaps.parts(5002))
    result = adjust(y * np.where(y.index.month.isin([6, 7, 8]) & (y.index.year >= 2018), 1.4, 1), method=method)
    assert said(result, "A new seasonal pattern begins in June 2018") and worst_error(result, truth[:"2018-05"]) < 5


def test_a_spike_does_not_let_a_seasonal_change_begin_a_year_early(method):
    y, truth = mishaps.with_seasons(*mishaps.parts(5005, 40, 4))
    result = adjust(y * np.where((y.index.quarter == 4) & (y.index.year >= 2018), 1.5, 1), method=method)
    assert worst_error(result, truth[:"2018Q3"]) < 5


@pytest.mark.parametrize("added", [200, 500])
def test_a_lesser_shift_that_leaves_the_swing_behind_is_right_or_red(method, added):
    for seed in range(4):
        y, truth = (each + added * (np.arange(120) >= 114) for each in mishaps.with_seasons(*mishaps.parts(seed)))
        result = adjust(y, method=method)
        assert worst_error(result, truth) < 5 or diagnose(result).faults, seed


def test_a_great_shift_that_is_too_new_is_red(method):
    y = mishaps.clean(0) + 2000.0 * (np.arange(120) >= 117)
    assert diagnose(adjust(y, method=method)).faults


def test_the_papers_estimator_tries_no_other_account(method):
    result = adjust(mishaps.tripled_swing(0)[0], 0, method=method)
    assert not result.spec.refined and "SW" not in dict(result.outliers)


@pytest.mark.parametrize("depth", [0.0, 0.2])
def test_no_trend_is_claimed_in_a_lockdown(method, depth):
    y = base()
    y["2017-04":"2017-07"] *= depth * np.array([1, 0.5, 1.5, 2])
    result = adjust(y, method=method)
    inside = (y.index >= "2017-04") & (y.index <= "2017-07")
    for table in (result.table, result.components.original):
        assert all(list(table[name].isna()) == list(inside) for name in ("trend", "trend_lower", "trend_upper"))
    assert said(result, "No trend is given")
    assert adjust(y, **result.spec.options() | {"refined": False}).table["trend"].notna().all()


def test_a_spike_in_a_low_season_is_not_blown_up(method):
    y = base() ** 6 / 1e10
    y["2018-10"] = y["2018-04"]
    result = adjust(y, method=method)
    assert said(result, "October 2018", "added to the trend") and result.table["sa"].max() < y.max()
    assert adjust(y, **result.spec.options() | {"refined": False}).table["sa"].max() > 1.25 * y.max()


def test_no_adjusted_month_of_camping_exceeds_all_the_data(corpus, method):
    y = real_series(corpus, "cyprus_camping_zeros")
    assert adjust(y, method=method).table["sa"].max() < y.max()


def test_a_model_without_seasons_still_has_a_band():
    y = pd.Series(
        100 + np.random.default_rng(1).standard_normal(60).cumsum(), pd.period_range("2000Q1", periods=60, freq="Q")
    )
    result = adjust(y, method="arima", **PLAIN)
    assert result.order[3:] == (0, 0, 0)
    assert_allclose(result.table["sa"], y)
    growth = result.components.growth.iloc[-1]
    assert growth["growth_upper"] - growth["growth_lower"] > 0.2


def test_rare_outliers_widen_only_the_95_percent_limits():
    refined = forecast(troubled(), 12)
    plain = forecast(troubled(), 12, **refined.spec.options() | {"refined": False})
    assert_allclose(refined.table[["lower", "upper"]], plain.table[["lower", "upper"]])
    assert (refined.table["upper_80"] < plain.table["upper_80"]).all()


def test_prediction_errors_are_those_of_forecasts_from_the_shorter_series(method):
    result = adjust(troubled(), 0, method=method, calendar="full", outliers=[("AO", "2013-05"), ("LS", "2015-03")])
    errors, _ = result.fit.smoother().prediction_errors()
    assert np.isnan(errors[[40, 62]]).all()
    held = {name: value for name, value in result.spec.options().items() if not name.endswith("_filter")}
    for t in (80, 119):
        ahead = forecast(troubled()[:t], 1, **held | {"parameters": result.parameters, "method": method})
        assert errors[t] == pytest.approx(np.log(troubled().iloc[t] / ahead.table["median"].iloc[0]), abs=1e-6)
