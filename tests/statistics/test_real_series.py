"""Series as people bring them, with nothing touched: deep seasons, zeros, a collapse, a moving peak, few years."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from pytest import approx

from seasonlens.models import InputError, adjust, diagnose, example, forecast, holdout, profile, read_table
from seasonlens.models.effects.calendar import calendar_columns
from support import METHODS, PLAIN, base, monthly, real_series, said

T = np.arange(168)
OPEN = np.array([0, 0, 0, 0.5, 1, 2, 3.5, 3.5, 1.2, 0.3, 0, 0])


@pytest.fixture(params=METHODS)
def method(request):
    return request.param


def swing(n=120, size=0.2):
    return np.exp(size * np.sin(2 * np.pi * T[:n] / 12))


def worst_error(result, truth, where=slice(None)):
    """Apart from a steady difference of level."""
    ratio = (result.table["sa"] / truth)[where]
    return (ratio / ratio.median() - 1).abs().max()


def yearly_miss(table, without=()):
    years = table[["observed", "sa"]].dropna().groupby(lambda date: date.year)
    totals = years.sum()[years.size() == 12].drop(list(without), errors="ignore")
    return (totals["sa"] / totals["observed"] - 1).abs().mean()


def failed(result):
    return {verdict.topic: verdict for verdict in diagnose(result).verdicts if not verdict.passed}


def tourism(corpus, country):
    return read_table(corpus / "panels" / "eu_tourism_raw.csv")[country].dropna()


# The level


@pytest.mark.parametrize("country", ["hr", "el", "me", "es", "fr"])
def test_hotel_nights(corpus, country, method):
    y = tourism(corpus, country)
    result = adjust(y, method=method)
    assert yearly_miss(result.table, range(2020, 2023)) < 0.03
    assert result.lam < 0.6
    assert result.table.min(axis=None) >= 0
    assert (result.table["sa"][y.index[y == 0]] == 0).all()
    ((first, last),) = result.disrupted
    assert first <= pd.Period("2020-04") and pd.Period("2021-04") <= last < pd.Period("2023-01")


def test_croatia_s_summers_rose_in_2012(corpus, method):
    result = adjust(tourism(corpus, "hr"), method=method)
    assert {("SO", "2012-07"), ("SO", "2012-08")} <= {(kind, str(date)) for kind, date in result.outliers}
    assert said(result, "pattern changes", "up from July 2012")


def test_the_factor_is_the_mean_of_the_seasonal_factors(method):
    y = base() * swing(size=1.3)
    y.iloc[50] *= 3
    y.iloc[80:] *= 0.5
    options = {"method": method, "calendar": "none", "outliers": [("AO", "2014-03"), ("LS", "2016-09")]}
    kept, plain = (adjust(y, 0, keep_level=flag, **options).table for flag in (True, False))
    factor = kept["sa"] / plain["sa"]
    # Neither the spike nor the shift moves it, and no month has a step.
    assert_allclose(factor, swing(12, 1.5).mean(), rtol=0.012)
    assert factor.pct_change().abs().max() < 0.002
    assert_allclose(kept.drop(columns="observed"), plain.drop(columns="observed").mul(factor, axis=0))


def test_the_level_follows_a_pattern_that_deepens(method):
    y = base(n=168) * swing(168, np.linspace(0.2, 1.4, 168))
    assert yearly_miss(adjust(y, 0, method=method, rescale=True).table) > 0.08
    assert yearly_miss(adjust(y, 0, method=method, keep_level=True).table) < 0.02


def test_a_number_for_lambda_is_the_papers_estimator_with_a_note(method):
    y = base() * swing(size=0.6)
    automatic, given = adjust(y, method=method), adjust(y, 0, method=method)
    assert (automatic.spec.keep_level, given.spec.keep_level) == (True, False)
    assert said(automatic, "level is kept") and "level" not in failed(automatic)
    assert said(given, "yearly totals", "keep_level=True") and "level" in failed(given)
    assert adjust(base(), method=method).spec.keep_level is False
    assert adjust(y, **automatic.spec.options()).table.equals(automatic.table)


# Zeros


def test_a_shutdown(method):
    y = base() * swing()
    shut = y.index.isin(pd.period_range("2018-04", "2018-05", freq="M"))
    result = adjust(y.mask(shut, 0), method=method)
    assert result.lam == approx(0, abs=0.15)
    assert (result.table.loc[shut, ["sa", "sa_lower", "sa_upper"]] == 0).all(axis=None)
    assert result.table.min(axis=None) >= 0
    assert worst_error(result, base() / swing(), ~shut) < 0.05
    assert said(result, "shutdown", "April 2018 and May 2018")


def resort(seed=0, n=120):
    level = monthly(1000 * np.exp(0.0065 * T[:n] + 0.04 * np.random.default_rng(seed).standard_normal(n)))
    return level * np.resize(OPEN, n), level


@pytest.mark.parametrize("seed", range(3))
def test_closed_every_winter(seed, method):
    y, level = resort(seed)
    result = adjust(y, method=method)
    assert said(result, "closed in January, February, March, November and December")
    assert result.lam == approx(0, abs=0.15)
    assert np.isfinite(result.table).all(axis=None)
    assert (result.table["sa"] / (level * OPEN.mean()) - 1).abs().max() < 0.15
    assert yearly_miss(result.table) < 0.02
    assert not failed(result).keys() & {"seasonality", "level", "length"}
    ahead = forecast(y, 12, method=method).table
    assert (ahead[OPEN == 0] == 0).all(axis=None)
    assert_allclose(ahead["median"], (1000 * np.exp(0.0065 * np.arange(120, 132)) * OPEN), rtol=0.12)


def test_closed_seasons_leave_the_open_ones_as_least_squares_has_them():
    y, _ = resort()
    fixed = {"level": 0, "slope": 0, "seasonal": 0, "irregular": 1}
    table = adjust(y, 0, zeros="closed", parameters=fixed, **PLAIN).table
    is_open = (y > 0).to_numpy()
    design = np.column_stack([np.eye(12)[T[:120] % 12][:, OPEN > 0], T[:120]])
    effects = np.linalg.lstsq(design[is_open], np.log(y[is_open]))[0]
    assert_allclose(
        table["trend_lower"] * table["trend_upper"], np.exp(2 * (effects[:-1].mean() + effects[-1] * T[:120]))
    )


def test_nearly_closed_every_winter(method):
    y, _ = resort()
    y = y.mask(y == 0, np.random.default_rng(1).integers(1, 4, 120))
    assert yearly_miss(adjust(y, method=method).table) < 0.03


def test_before_a_launch(method):
    y = base().mask(T[:120] < 36, 0)
    result, launched = adjust(y, method=method), adjust(y[36:], method=method)
    assert (result.table[:36] == 0).all(axis=None)
    assert result.lam == approx(launched.lam, abs=0.002)
    if method == "x11":  # whose moving averages run over the model's stand-ins for the years before
        assert result.table["sa"][36:].between(launched.table["sa_lower"], launched.table["sa_upper"]).all()
    else:
        assert_allclose(result.table[36:], launched.table, rtol=1e-3)
    assert said(result, "launch in January 2013")


def test_camping_has_no_square_wave(corpus, method):
    result = adjust(real_series(corpus, "cyprus_camping_zeros"), method=method)
    shifts = [date.month for kind, date in result.outliers if kind == "LS" and date.year > 2012]
    assert max(map(shifts.count, shifts), default=0) < 3
    assert result.table.min(axis=None) >= 0
    assert "passes all" not in diagnose(result).summary


def test_one_sale(method):
    y = monthly(T[:60] == 31)
    for lam in ("auto", 1):
        result = adjust(y, lam, method=method)
        assert result.lam == 1
        assert said(result, "negative") == (result.table["sa"].min() < -1e-9 or said(result, "set to zero"))
    assert not said(adjust(y, method=method), "is negative")


@pytest.mark.parametrize(
    "y",
    [resort()[0], monthly(T[:60] == 31), base().mask(T[:120] % 17 == 3, 0)],
    ids=["closed", "one sale", "scattered"],
)
def test_every_cure_that_is_offered_works(y, method):
    with pytest.raises(InputError) as refusal:
        adjust(y, 0.5, method=method)
    cures = {"Add a constant": {"shift": 1}, "zeros as missing": {"zeros": "missing"}, "as closed": {"zeros": "closed"}}
    offered = [options for words, options in cures.items() if words in str(refusal.value)]
    assert offered
    for options in offered:
        assert np.isfinite(adjust(y, 0.5, method=method, **options).table).all(axis=None)


def test_zeros_that_cannot_be_missing_name_the_cure():
    with pytest.raises(InputError, match='zeros="closed"'):
        adjust(resort()[0], zeros="missing")
    with pytest.raises(InputError, match='zeros="keep"'):
        adjust(monthly(T[:60] == 31), zeros="closed")


def test_a_forecast_that_runs_out_of_range(method):
    y = monthly(500 - 4.6 * T[:96] + 20 * np.log(swing(96, 1)) + 3 * np.random.default_rng(0).standard_normal(96))
    assert said(forecast(y, 24, method=method), "below the lowest possible value")
    assert said(forecast(y, 24, 0.9, method=method), "below the lowest possible value")
    assert said(forecast(y, 24, 1, method=method), "forecast is negative")
    assert not said(forecast(y, 3, method=method), "lowest possible")


# Disrupted spans

RECOVERY = [0.03, 0.05, 0.2, 0.5, 0.6, 0.5, 0.3, 0.15, 0.12, 0.1, 0.12, 0.15, 0.2]
RECOVERY += [0.3, 0.5, 0.7, 0.8, 0.85, 0.8, 0.75, 0.7, 0.7, 0.8, 0.9]


def collapsed(seed, start="2020-04", factors=RECOVERY, n=168):
    y = base(seed, n)
    factor = monthly(factors, start).reindex(y.index)
    return y * factor.fillna(1), factor.notna()


@pytest.mark.parametrize(("seed", "start"), [(0, "2020-04"), (1, "2020-04"), (2, "2013-09")])
def test_a_collapse_is_one_span(seed, start, method):
    y, inside = collapsed(seed, start)
    result = adjust(y, method=method)
    ((first, last),) = result.disrupted
    assert abs((first - y.index[inside][0]).n) <= 1 and abs((last - y.index[inside][-1]).n) <= 2
    assert said(result, "Disrupted", first.strftime("%B %Y"))
    assert result.lam == approx(adjust(base(seed, 168), method=method).lam, abs=0.15)
    assert worst_error(result, y / swing(168)) < 0.04


def test_what_lies_in_a_span_has_no_say(method):
    options = {"method": method, "disrupted": [("2020-04", "2022-03")]}
    (y, inside), clean = collapsed(0), base(0, 168)
    hit, spared = adjust(y, **options), adjust(clean, **options)
    assert (hit.lam, hit.parameters) == (spared.lam, spared.parameters)
    assert hit.table[~inside].equals(spared.table[~inside])
    columns = ["sa", "sa_lower", "sa_upper", "sa_sd"]
    assert_allclose(hit.table[columns], spared.table[columns].mul(y / clean, axis=0))


def test_a_span_in_logs_is_a_spike_at_each_date():
    y, inside = collapsed(0, factors=RECOVERY[:5])
    span = adjust(y, 0, disrupted=[("2020-04", "2020-08")], calendar="full", outliers="none")
    spikes = adjust(y, 0, calendar="full", outliers=[("AO", date) for date in y.index[inside]])
    assert_allclose(span.table, spikes.table, rtol=1e-4)


@pytest.mark.parametrize(("months", "factor"), [(100, 0.5), (30, 0.3), (10, 0.3), (3, 0.5)])
def test_a_lasting_shift_stays_a_level_shift(months, factor, method):
    y = base(0, 168)
    y.iloc[-months:] *= factor
    result = adjust(y, method=method)
    assert result.disrupted == []
    assert ("LS", y.index[-months]) in result.outliers


def test_a_collapse_that_is_still_under_way(method):
    result = adjust(collapsed(0, n=135)[0], method=method)
    assert result.disrupted == [(pd.Period("2020-04"), pd.Period("2021-03"))]
    assert said(result, "ends in a disruption")
    assert "passes all" not in diagnose(result).summary


def test_the_trend_crosses_a_span_without_a_cliff(method):
    y, _ = collapsed(0)
    y["2022-04":] *= 0.7
    result = adjust(y, 0, method=method, disrupted=[("2020-04", "2022-03")])
    assert ("LS", pd.Period("2022-04")) in result.outliers
    assert result.table["trend"].pct_change().abs().max() < 0.02


def test_earlier_falls_do_not_hide_a_collapse():
    y = base(n=360, start="1994-01")
    y.iloc[30:290:29] *= 0.6
    y *= monthly(RECOVERY, "2020-04").reindex(y.index).fillna(1)
    assert [first for first, _ in adjust(y).disrupted] == [pd.Period("2020-04")]


def test_simulated_moments_in_a_span():
    options = {"disrupted": [("2020-04", "2022-03")], **PLAIN}
    exact, simulated = (adjust(collapsed(0)[0], 0, moments=way, **options).table for way in ("exact", "simulation"))
    assert_allclose(simulated["sa_sd"], exact["sa_sd"], rtol=0.1)


def test_a_quarterly_collapse(method):
    y = collapsed(0)[0].groupby(lambda date: date.asfreq("Q")).sum()
    assert adjust(y, method=method).disrupted == [(pd.Period("2020Q2"), pd.Period("2022Q1"))]


@pytest.mark.parametrize(
    ("spans", "message"),
    [
        ([("2015-03", "2014-01")], "ends before it begins"),
        ([("2019-03", "2021-01")], "outside the series"),
        ([("2010-03", "2018-01")], "leave too little"),
        ([("2015-03", "soon")], "not a date"),
        (["2015-03"], "disrupted must be"),
    ],
)
def test_a_span_that_cannot_be_used(spans, message):
    with pytest.raises(InputError, match=message):
        adjust(base(), disrupted=spans)


# A change in the pattern


def moving_peak(seed):
    y = base(seed, 168)
    return y * np.where(y.index.month == np.where(y.index.year < 2017, 3, 4), 1.4, 1), y / swing(168)


@pytest.mark.parametrize("seed", range(3))
def test_a_peak_that_moves_by_a_month(seed, method):
    y, truth = moving_peak(seed)
    result = adjust(y, method=method)
    assert said(result, "down from March 2017 and up from April 2017")
    assert worst_error(result, truth) < 0.08
    assert not profile(y, method=method).rejects(0)
    assert result.effects.loc["SO 2017-04", "component"] == "seasonal"
    assert "pattern break" not in failed(result)


def test_a_break_that_is_not_allowed_for_fails_a_check(method):
    verdict = failed(adjust(moving_peak(0)[0], 0, method=method, outliers="none"))["pattern break"]
    assert "2017" in verdict.finding and verdict.is_fault


# Short series


def test_four_years_of_exports():
    result = adjust(example("japan_trade")["exports"][:"1994-01"], method="arima")
    assert len(result.effects) <= 4
    assert result.parameters.get("sma1", 0) < 0.95
    assert said(result, "series is short")
    assert "length" in failed(result)


def test_ansley_s_conclusion_with_nothing_set():
    assert holdout(example("office_equipment")["sales"], 12).verdict.startswith("λ helps")


def test_five_years_of_quarters(method):
    assert said(adjust(example("uk_gas")["gas"][-20:], method=method), "too short to test for calendar effects")
    assert not said(adjust(example("uk_gas")["gas"], method=method), "too short")


# Verdicts


def test_level_shifts_that_make_a_square_wave():
    y = base() * np.where((base().index.year > 2015) & base().index.month.isin(range(5, 11)), 1.5, 1)
    shifts = [("LS", f"{year}-{month}") for year in range(2016, 2020) for month in ("05", "11")]
    assert {"absorbed seasonality", "seasonality left"} <= failed(adjust(y, 0, outliers=shifts)).keys()


def test_seasonality_in_the_last_years_alone():
    y = base(n=360) * np.where(np.arange(360) >= 318, 1 + 0.04 * (-1) ** np.arange(360), 1)
    fixed = {"level": 0.01, "slope": 0, "seasonal": 0, "irregular": 1}
    assert "recent seasonality" in failed(adjust(y, 0, parameters=fixed, **PLAIN))
    assert "recent seasonality" not in failed(adjust(base(n=360), 0, parameters=fixed, **PLAIN))


def test_holidays_that_are_not_known_are_named():
    y = base(n=240, start="1995-01")
    assert said(adjust(y, 0, calendar=["working-days"], country="IN"), "India", "1995 to 2000")
    assert said(adjust(y, 0, calendar=["working-days"], country="GB"), "Easter Monday", "region")
    assert not said(adjust(y, 0, calendar=["working-days"], country="GB-ENG"), "holidays")


def test_working_days_are_enough_where_the_weekend_is_friday_and_saturday():
    y = base(n=240, start="2000-01")
    (worked,) = calendar_columns("working-days", 360, 12, 240, "EG").values()
    assert adjust(y * np.exp(0.01 * worked), 0, country="EG").spec.calendar == ("working-days",)


@pytest.mark.parametrize("name", ["gasoline_stations", "retail_sales_and_food_services_excl_motor_vehicle_and_parts"])
def test_the_units_do_not_decide_between_outliers_that_fit_alike(corpus, method, name):
    y = read_table(corpus / "panels" / "us_retail_raw.csv")[name].dropna().iloc[-240:]
    assert len({adjust(factor * y, method=method).spec.outliers for factor in (1, 1.7, 0.003, 1000)}) == 1
