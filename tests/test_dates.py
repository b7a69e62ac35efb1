"""Results carry the index that went in."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from seasonlens.models import adjust, compare, diagnose, example, forecast, forward_search, seats, update
from seasonlens.models.reading import read_bytes, to_csv
from seasonlens.models.storage import saved
from seasonlens.models.storage.export import python_call
from support import AIRLINE, METHODS, PLAIN, base

ANCHORS = [
    f"Q-{month}" for month in ("JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC")
]


def fiscal(anchor, n=48):
    return pd.Series(example("uk_gas")["gas"].to_numpy()[-48:][:n], pd.period_range("2010Q1", periods=n, freq=anchor))


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("anchor", ANCHORS)
def test_fiscal_quarters(anchor, method):
    y = fiscal(anchor)
    result = adjust(y, 0, method=method, calendar=["easter"], outliers=[("AO", str(y.index[21])), ("LS", y.index[30])])
    assert (y / result.table["sa"]).notna().all()
    assert result.outliers == [("AO", y.index[21]), ("LS", y.index[30])]
    script = {}
    exec(python_call(result), script)
    again = adjust(y, **result.spec.options()), saved.loads(saved.dumps(result).encode()), script["result"]
    assert all(each.table.equals(result.table) for each in again)
    for table in (result.components.original, result.components.growth, diagnose(result).residuals):
        assert table.index.equals(y.index)
    assert list(forecast(y, 2, 0, method=method, **PLAIN).table.index) == [y.index[-1] + 1, y.index[-1] + 2]
    written = read_bytes(to_csv(result.table).encode()).table.index
    assert written.to_timestamp().equals(y.index.to_timestamp())


def test_fiscal_quarters_in_searches_comparisons_and_regressors():
    y = fiscal("Q-MAR")
    assert forward_search(y, 0, **PLAIN).entered.isin(y.index).all()
    calendar_year = y.set_axis(y.index.asfreq("Q-DEC"))
    parts = {"a": y, "b": calendar_year + 50}
    table = compare(parts, {"a": 1, "b": 1}, "filter", lam=1, draws=100, outliers=[("AO", "2015-04")]).table
    assert table.index.equals(y.index)
    assert_allclose(table["direct"], table["indirect"])
    x = pd.Series(np.arange(48) == 21, calendar_year.index, dtype=float)
    spike = adjust(y, 0, calendar="none", outliers=[("AO", y.index[21])])
    assert_allclose(adjust(y, 0, regressors=[(x, "irregular")], **PLAIN).table, spike.table)


def test_an_outlier_keeps_its_date_when_the_year_is_counted_differently():
    y = fiscal("Q-MAR")
    earlier = adjust(y.iloc[:44].set_axis(y.index[:44].asfreq("Q-DEC")), 0, outliers=[("AO", y.index[21])])
    later = update(earlier, y)
    assert later.adjustment.outliers == [("AO", y.index[21])]
    assert later.revisions.index.equals(y.index[:44])


@pytest.mark.parametrize("with_freq", [True, False])
@pytest.mark.parametrize("zone", [None, "Europe/Berlin"])
@pytest.mark.parametrize("freq", ["MS", "ME", "BMS", "BME", "BQS-JAN", "BQE-DEC", "QE-NOV"])
def test_timestamps_go_on_as_they_began(freq, zone, with_freq):
    dates = pd.date_range("2010-01-01", periods=120 + 16, freq=freq, tz=zone, name="when")
    y = pd.Series(base().to_numpy(), dates[:120])
    y = y if with_freq else y.drop(dates[[4, 61]])
    result = adjust(y, 0, **PLAIN, **AIRLINE)
    pd.testing.assert_index_equal(result.table.index, dates[:120], check_freq=with_freq)
    pd.testing.assert_index_equal(forecast(y, 16, 0, **PLAIN).table.index, dates[120:], check_freq=with_freq)
    assert seats(result).forecasts.index[:8].equals(dates[120:128])


def test_any_other_day_of_the_month_is_kept():
    dates = pd.DatetimeIndex([f"{period}-28" for period in pd.period_range("2010-03", periods=110, freq="M")])
    assert forecast(pd.Series(base(n=108).to_numpy(), dates[:108]), 2, 0, **PLAIN).table.index.equals(dates[108:])
