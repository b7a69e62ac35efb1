"""The factors that offices publish."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from seasonlens.models import adjust
from seasonlens.models.storage.export import all_components, for_publication
from support import METHODS, PLAIN, air, base, monthly, troubled

DATES = pd.period_range("2010-01", periods=132, freq="M")
SEASONAL = np.exp(0.2 * np.sin(2 * np.pi * np.arange(132) / 12))
WEEKDAYS = np.array([np.busday_count(f"{month}-01", f"{month + 1}-01") for month in DATES])
CALENDAR = np.exp(0.01 * (WEEKDAYS - 2.5 * (DATES.days_in_month.to_numpy() - WEEKDAYS)))


@pytest.mark.parametrize("method", METHODS)
def test_known_factors_are_found_and_carried_a_year_ahead(method):
    noise = np.exp(0.003 * np.random.default_rng(0).standard_normal(120).cumsum())
    factors = adjust(monthly(100 * noise * (SEASONAL * CALENDAR)[:120]), 0, method=method).factors
    assert list(factors) == ["seasonal", "calendar", "combined"] and factors.index.equals(DATES)
    assert_allclose(factors, np.column_stack([SEASONAL, CALENDAR, SEASONAL * CALENDAR]), rtol=0.006)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("options", [{}, {"match_totals": True}, {"keep_level": True}, {"lam": -0.5}])
def test_the_value_over_its_factor_is_the_adjusted_value(method, options):
    y = (troubled() * CALENDAR[:120]).mask(DATES[:120] == "2012-03")
    result = adjust(y, method=method, **options)
    factors = result.factors
    assert_allclose((y / factors["combined"]).dropna(), result.table["sa"][y.notna()], rtol=1e-12)
    assert_allclose(factors["seasonal"] * factors["calendar"], factors["combined"], rtol=1e-12)
    assert_allclose(factors["combined"][["2012-03", "2020-03"]], (SEASONAL * CALENDAR)[[26, 122]], rtol=0.06)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("y", [base() - 130, base().mask(DATES[:120].month == 1, 0)], ids=["balance", "closed"])
def test_a_series_that_is_not_positive_has_differences(method, y):
    result = adjust(y, method=method, calendar="full")
    factors = result.factors
    assert_allclose(y - factors["combined"][:120], result.table["sa"], atol=1e-9)
    assert_allclose(factors["seasonal"] + factors["calendar"], factors["combined"], atol=1e-9)
    assert np.corrcoef(factors["seasonal"][-12:], factors["seasonal"][-24:-12])[0, 1] > 0.99


def test_a_calendar_factor_is_unknown_beyond_its_regressor():
    strikes = monthly(np.random.default_rng(1).standard_normal(123), name="strikes")
    result = adjust(base() * np.exp(0.05 * strikes[:120]), 0, regressors=[(strikes, "calendar")], **PLAIN)
    assert result.factors.isna().sum().tolist() == [0, 9, 9]
    assert_allclose(np.log(result.factors["calendar"][:123]), 0.05 * (strikes - strikes[:120].mean()), atol=0.015)


def test_the_downloads_gain_columns_after_those_that_they_had():
    result = adjust(air().to_timestamp(), calendar="full")
    table, whole = for_publication(result), all_components(result)
    assert table.index[-1] == pd.Timestamp("1961-12-01") and table["sa"][-12:].isna().all()
    assert_allclose(table.eval("calendar_adjusted / seasonal_factor")[:144], result.table["sa"])
    assert_allclose(table["change"][:144], result.components.growth["growth"])
    assert_allclose(table["change_year"][:144], 100 * result.table["sa_median"].pct_change(12))
    assert list(whole)[-10:] == ["detrended_upper", *list(table)[2:]] and len(whole) == 144
