"""Kinds of input that have broken other tools. Each is tried with every method."""

import io

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from pytest import approx

from random_arima import simulate
from seasonlens.cli import main
from seasonlens.models import InputError, adjust, forecast, profile, read_table
from seasonlens.models.engines.arima.sarima import Sarima
from seasonlens.models.reading import read_bytes, to_csv
from seasonlens.models.storage import export
from support import AIRLINE, METHODS, PLAIN, base, monthly, real_series, said


@pytest.fixture(params=METHODS)
def method(request):
    return request.param


@pytest.mark.parametrize("lam", [-1, "auto"])
@pytest.mark.parametrize("factor", [1e9, 1e-6])
def test_units_do_not_matter(factor, lam, method):
    expected, scaled = adjust(base(), lam, method=method), adjust(base() * factor, lam, method=method)
    assert scaled.lam == approx(expected.lam, abs=2e-4)
    assert_allclose(scaled.table, expected.table * factor, rtol=1e-4)


@pytest.mark.parametrize("seed", range(5))
def test_tiny_values_forecast_at_the_reciprocal(seed, method):
    result = forecast(monthly(np.random.default_rng(seed).uniform(0.002, 0.02, 36)), 24, -1, method=method)
    table = result.table
    assert table[["median", "mean"]].stack().between(0.001, 0.2).all()
    assert not table.isna().any(axis=None)
    assert said(result, "mean is not usable")
    assert said(result, "unbounded") == np.isinf(table["upper"]).any()


def counts():
    values = np.random.default_rng(0).poisson(np.tile([0.3, 3, 40, 6], 10))
    return pd.Series(values, pd.period_range("2010Q1", periods=40, freq="Q"), dtype=float)


def test_zeros_hold_lambda_at_one(method):
    y = counts()
    result = adjust(y, method=method)
    assert result.lam == 1
    assert said(result, "held at 1", f"Q1 {y.index[y == 0][0].year}", "Add a constant", "zeros as missing")
    with pytest.raises(InputError, match=r"λ = 0 cannot be used.*Q1 2010"):
        adjust(y, 0, method=method)
    shifted, skipped = adjust(y, shift=1, method=method), adjust(y, zeros="missing", method=method)
    assert max(shifted.lam, skipped.lam) < 0.9
    assert_allclose(shifted.table["sa"], adjust(y + 1, method=method).table["sa"] - 1)
    assert skipped.table["observed"].equals(y.rename("observed"))


def test_negative_adjusted_counts_are_pointed_out(method):
    y = counts()
    y.iloc[22] = 5
    given, automatic = adjust(y, 1, method=method), adjust(y, method=method)
    assert given.table["sa"].iloc[22] < 0
    assert said(given, "is negative", "Q3 2015")
    assert automatic.table["sa"].iloc[22] == automatic.table.min(axis=None) == 0
    assert said(automatic, "would be negative", "Q3 2015")


def test_negative_values_hold_the_lambda_of_an_amount(method):
    result = adjust(base() - 120, method=method, kind="amount")
    assert result.lam == 1
    assert said(result, "held at 1", "zero or negative", "January 2010")
    assert not said(result, "adjusted series is negative")


def test_a_deleted_row_and_an_unreadable_cell(method):
    lines = to_csv(base().to_frame()).splitlines()
    lines[40] = "2013-04,x"
    del lines[20]
    result = adjust(read_bytes("\n".join(lines).encode()).table["y"], method=method)
    assert said(result, "Missing", "August 2011", "April 2013")
    assert result.table["observed"].dropna().equals(base().drop(base().index[[19, 39]]).rename("observed"))


def test_a_date_twice(method):
    with pytest.raises(InputError, match="March 2012"):
        adjust(pd.concat([base(), monthly([5.0], "2012-03")]), method=method)
    assert len(adjust(pd.concat([base(), base()[5:6]]), 0, method=method).table) == 120


@pytest.mark.parametrize(
    "dates",
    [pd.date_range("2010-02-01", periods=40, freq="QS-FEB"), pd.date_range("2010-04-30", periods=40, freq="QE-JAN")],
)
def test_quarters_that_start_in_february(dates, method):
    y = pd.Series(base().to_numpy()[::3], dates)
    result = adjust(y.drop(dates[7]), 0, calendar=["length", "working-days"], method=method)
    assert list(result.table.index) == list(dates)
    weekdays = len(pd.bdate_range("2010-02-01", "2010-04-30"))
    assert list(result.model.design.matrix[0, -2:]) == [89 - 365.25 / 4, weekdays - 2.5 * (89 - weekdays)]
    assert forecast(y, 1, 0, method=method).table.index[0] == dates.shift(1)[-1]


def test_a_model_with_no_decomposition():
    y = 1000 + simulate(Sarima.of((0, 1, 1, 0, 1, 1), 12, np.array([-0.4, 0.6])), 144, 0)
    result = adjust(y, 1, **AIRLINE, **PLAIN)
    assert np.isfinite(result.table).all(axis=None)
    assert said(result, f"sma1 = {result.parameters['sma1']:.3f}", "no admissible decomposition", "stood in: ARIMA")
    assert np.isfinite(adjust(y, method="arima").table).all(axis=None)


def test_a_century_and_a_half(method):
    result = adjust(base(n=1800, start="1870-01"), calendar="full", method=method)
    assert np.isfinite(result.table).all(axis=None)
    assert abs(result.lam) < 0.02


@pytest.mark.parametrize("seed", range(4))
def test_a_random_walk(seed, method):
    walk = monthly(200 + np.cumsum(np.random.default_rng(seed).standard_normal(120)))
    assert said(adjust(walk, method=method), "No seasonality was found", "left as it is")


def test_a_constant(method):
    with pytest.raises(InputError, match="nothing to adjust"):
        adjust(monthly([7.0] * 72), method=method)


@pytest.mark.parametrize("values", [np.tile(np.arange(1.0, 13), 5), np.arange(1.0, 61), np.repeat([1.0, 2.0], 30)])
def test_a_series_without_noise(values, method):
    assert np.isfinite(adjust(monthly(values), method=method).table).all(axis=None)


def test_the_order_of_listed_outliers(method, tmp_path, capsys):
    listed = [("TC", "2015-06"), ("AO", "2012-03"), ("LS", "2017-01")]
    tables = [adjust(base(), outliers=order, method=method).table for order in (listed, listed[::-1])]
    assert tables[0].equals(tables[1])
    (tmp_path / "y.csv").write_text(to_csv(base().to_frame()))
    for order in (listed, listed[::-1]):
        main(["adjust", str(tmp_path / "y.csv"), "--method", method, "--outliers", ",".join(map(":".join, order))])
        assert capsys.readouterr().out == to_csv(tables[0])


def test_a_level_shift_at_the_last_date(method):
    result = adjust(base(), outliers=[("LS", "2019-12")], method=method)
    assert result.outliers == [("LS", pd.Period("2019-12", "M"))]
    assert said(result, "cannot yet be told from a spike")


def test_every_download_can_be_uploaded_again(method, tmp_path):
    result = adjust(base(), -0.5, method=method)
    files = {
        "table.csv": to_csv(result.table).encode(),
        "components.csv": export.annotated_csv(export.all_components(result), export.settings(result)).encode(),
        "workbook.xlsx": export.adjustment_workbook(result),
    }
    for name, contents in files.items():
        (tmp_path / name).write_bytes(contents)
        table = read_table(tmp_path / name)
        assert table.columns[0] == "observed"
        assert_allclose(table["observed"], base(), rtol=1e-14)
        levels = table.filter(regex="^(sa|trend|detrended)(_median|_lower|_upper)?$")
        assert levels.stack().between(80, 200).all()
    assert pd.read_csv(io.BytesIO(files["table.csv"]))["sa_sd"].between(0.3, 3).all()


@pytest.mark.parametrize("column", ["shoe_stores", "jewelry_stores", "mens_clothing", "book_stores"])
def test_april_2020(corpus, column, method):
    y = real_series(corpus, "us_retail_detail", column)
    result, before = adjust(y, method=method), adjust(y[:"2020-02"], method=method)
    assert any(first <= pd.Period("2020-04") <= last for first, last in result.disrupted)
    assert result.table["sa"]["2020-04"] < 0.4 * result.table["sa"]["2020-02"]
    without = profile(y.mask((y.index >= "2020-03") & (y.index <= "2020-06")), method=method)
    assert not without.rejects(result.lam)
    aprils = (result.table["sa"] / before.table["sa"])[:"2019"][3::12]
    # X-11's end filters revise the last year by more than a model's do.
    assert_allclose(aprils.dropna()[:-1], 1, atol=0.025)
    assert aprils.iloc[-1] == approx(1, abs=0.04 if method == "x11" else 0.025)


def test_too_short_or_a_season_absent(method):
    with pytest.raises(InputError, match=r"23 observed months.*36 \(three years\)"):
        adjust(base(n=23), method=method)
    with pytest.raises(InputError, match="no value for August"):
        adjust(base()[base().index.month != 8], method=method)
    assert len(adjust(base(n=36), method=method).table) == 36
    assert len(adjust(counts().iloc[:12], method=method).table) == 12


def test_every_real_series_adjusts_with_defaults(corpus, method):
    for path in sorted((corpus / "series").glob("*.csv")):
        for name, y in read_table(path).items():
            result = adjust(y, method=method)
            aside = result.model.sample.disrupted | result.model.sample.closures.shutdown
            assert np.isfinite(result.table.filter(like="sa")).all(axis=None), (path.name, name)
            assert np.isfinite(result.table.filter(like="trend")[~aside]).all(axis=None), (path.name, name)


@pytest.mark.parametrize(
    ("y", "options", "message"),
    [
        (base().to_frame().assign(other=1.0), {}, "Pick a single column"),
        (base().reset_index(drop=True), {}, "no dates"),
        (base().astype(str) + "x", {}, "not numbers"),
        (base().set_axis(pd.date_range("2020-01-01", periods=120, freq="h")), {}, "several times a day"),
        (base().set_axis(pd.period_range("1900", periods=120, freq="Y")), {}, "a day, a week, or 1, 2, 3, 4 or 6"),
        (base().mask(base().index == "2012-03", np.inf), {}, "March 2012 is infinite"),
        (monthly(np.arange(1.0, 3002)), {}, "the limit is 3,000"),
        (base(), {"lam": 3}, "from -1 to 2"),
        (base(), {"lam": float("nan")}, "from -1 to 2"),
        (base(), {"calender": "full"}, "no option 'calender'"),
        (base(), {"calendar": ["christmas"]}, "calendar must be"),
        (base(), {"outliers": [("XX", "2012-03")]}, "kind AO, LS or TC"),
        (base(), {"outliers": [("AO", "2030-01")]}, "outside the series"),
        (base(), {"outliers": [("AO", "soon")]}, "not a date"),
        (base(), {"draws": 10**6}, "100 to 10,000"),
    ],
)
def test_refusals_name_the_cause(y, options, message):
    with pytest.raises(InputError, match=message):
        adjust(y, **options)
