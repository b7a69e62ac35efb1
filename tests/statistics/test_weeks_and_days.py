"""What `adjust` makes of weeks and days, by itself."""

import subprocess
import sys
from functools import cache

import holidays
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from pytest import approx
from scipy.stats import chi2

from high_frequency import simulated
from seasonlens.models import (
    InputError,
    adjust,
    diagnose,
    example,
    forecast,
    forward_search,
    holdout,
    profile,
    read_table,
)
from support import air


def error(result, truth):
    return 100 * np.log(result.table["sa"] / truth).std()


def says(result, words):
    return any(words in note for note in result.notes)


def found(result):
    return {(kind, str(date.end_time.date())) for kind, date in result.outliers}


def spans(result):
    return [tuple(str(end.end_time.date()) for end in span) for span in result.disrupted]


@cache
def claims():
    return adjust(example("us_claims")["initial"])


@cache
def toll():
    return adjust(example("de_truck_toll")["truck_toll"])


@pytest.mark.parametrize(("frequency", "years"), [("W-SAT", 12), ("D", 3.2), ("B", 3.2)])
def test_lambda_and_the_adjusted_series_are_recovered_with_no_setting(frequency, years):
    covered = []
    for seed, lam in enumerate([0.0, 0.5, 1.0] * 2):
        series = simulated(seed, frequency, years, lam, "US")
        result = adjust(series.y, country=None if seed == 0 else "US")
        low, high = result.choices.profile.interval
        assert result.choices.profile.distance(lam) < 3.3  # standard errors
        assert high - low < 1
        assert (result.country, result.outliers, result.disrupted) == ("US", [], [])
        assert result.table.index.equals(series.y.index)
        assert error(result, series.truth) < min(1.6, 100 * np.log(series.y / series.truth).std() / 4)
        covered.append(series.truth.between(result.table["sa_lower"], result.table["sa_upper"]).mean())
    assert 0.88 < np.mean(covered) < 0.995


@pytest.mark.parametrize("frequency", ["W-SAT", "D"])
def test_a_series_without_holidays_gets_no_country_even_with_an_outage(frequency):
    y = simulated(7, frequency, 3.5, country=None).y
    y.iloc[len(y) // 3] /= 3
    result = adjust(y)
    assert (result.country, found(result)) == (None, {("AO", str(y.index[len(y) // 3].date()))})
    assert "day-of-month" not in result.spec.calendar
    assert says(result, "No country’s holidays")


def test_the_examples_show_their_countries_and_the_surge():
    assert (claims().country, toll().country) == ("US", "DE")
    *others, (first, last) = spans(claims())
    assert {first[:7] for first, _ in others} <= {"2005-09"}  # Hurricane Katrina
    assert "2020-03-07" <= first <= "2020-03-21"
    assert "2021-06" < last < "2022-03"
    assert claims().table.loc["2020-04-04", "sa"] > 5e6
    assert toll().spec.keep_level
    assert toll().table["sa"].mean() == approx(toll().table["observed"].mean(), rel=0.01)


def test_the_gaps_to_the_offices(corpus):
    official = read_table(corpus / "weekly-daily" / "us_claims_official.csv")
    continued = adjust(example("us_claims")["continued"], country="US")
    for result, most in ((claims(), 2.2), (continued, 1.32)):
        gaps = 100 * (result.table["sa"].pct_change() - official[result.series.name].pct_change())
        assert np.sqrt((gaps.drop(gaps["2020-03":"2021-12"].index) ** 2).mean()) <= most
    assert [first[:7] for first, _ in spans(continued)] == ["2020-03"]  # and no echo a year before
    official = read_table(corpus / "weekly-daily" / "de_truck_toll_official.csv")["truck_toll"]
    assert 100 * np.log(toll().table["sa"] / official).diff().abs().mean() <= 2.5


def test_business_days_with_no_rows_on_holidays_and_a_strong_day_of_the_month(corpus):
    result = adjust(read_table(corpus / "weekly-daily" / "us_treasury.csv")["withdrawals"]["2013":])
    assert (result.country, result.disrupted) == ("US", [])
    assert "day-of-month" in result.spec.calendar
    assert says(result, "no value on")


def test_the_patterns_have_their_true_sizes():
    dates = pd.date_range("2016-01-01", "2019-12-31")
    bridge = dates.isin(pd.to_datetime(["2016-05-06", "2017-05-26", "2018-05-11", "2019-05-31"]))  # after Ascension
    effects = {
        "yearly": 0.1 * np.sin(2 * np.pi * dates.day_of_year / 365.25),
        "weekday": np.where(dates.day_of_week == 6, -0.3, 0.05),
        "day_of_month": 0.15 * ((dates.day == 15) - 1 / 30.4),
        "holidays": -0.2 * bridge - 0.3 * ((dates.month == 12) & (dates.day == 28) & (dates.day_of_week < 5)),
    }
    noise = 0.01 * np.random.default_rng(0).standard_normal(len(dates))
    result = adjust(pd.Series(100 * np.exp(sum(map(np.asarray, effects.values())) + noise), dates), country="DE")
    patterns = result.at(0).components.patterns
    for name, effect in effects.items():
        assert (patterns[name] - 100 * np.expm1(np.asarray(effect))).abs().mean() < 0.4
    assert patterns.loc["2018-12-28", "holidays"] == approx(100 * np.expm1(-0.3), abs=2.5)
    assert patterns.loc["2018-05-11", "holidays"] < -10
    assert patterns.loc["2018-05-10", "holiday"] == "Ascension Day"
    assert result.at(0).effects.loc["Sunday", ["estimate", "se"]].tolist() == approx([-0.3, 0], abs=0.01)


def test_weeks_beside_holidays_are_taken_out_where_they_are_large():
    series = simulated(2, "W-SAT", 10, country="US")
    before = (series.y.index + pd.Timedelta(days=5)).map(lambda day: day.month == 11 and 22 <= day.day <= 28)
    result = adjust(series.y * np.where(before, 1.3, 1), country="US")
    assert "holiday-weeks" in result.spec.calendar
    assert error(result, series.truth) < 1.6


@pytest.mark.parametrize("frequency", ["W-SAT", "D"])
def test_spikes_a_shift_and_gaps(frequency):
    series, size = simulated(11, frequency, 5, country=None), pd.Series(1.0, simulated(11, frequency, 5).y.index)
    size["2013-03-16"], size["2015-09-05"] = 2, 0.5
    size["2014-06-07":] *= 1.4
    y = (series.y * size).drop(series.y["2016-02-01":"2016-02-20"].index)
    result = adjust(y, country="none")
    assert found(result) == {("AO", "2013-03-16"), ("AO", "2015-09-05"), ("LS", "2014-06-07")}
    assert (result.disrupted, says(result, "Missing")) == ([], True)
    assert error(result, series.truth * size) < 1.8


@pytest.mark.parametrize("frequency", ["W-SAT", "D"])
@pytest.mark.parametrize("depth", [2.5, -1.5], ids=["surge", "collapse"])
def test_a_disruption_is_set_aside_and_stays_in_the_adjusted_series(frequency, depth):
    series = simulated(12, frequency, 6, country=None)
    weeks = np.asarray((series.y.index - pd.Timestamp("2015-03-14")).days / 7)
    size = np.exp(depth * np.interp(weeks, [0, 3, 10, 30], [0, 1, 0.6, 0]))
    result = adjust(series.y * size, country="none")
    ((first, last),) = spans(result)
    assert "2015-03-07" <= first <= "2015-03-22"
    assert "2015-08" < last < "2015-11"
    assert error(result, series.truth * size) < 2
    under_way = adjust((series.y * size)[:"2015-05-20"], country="none")
    assert says(under_way, "ends in a disruption")
    settled = adjust((series.y * size)[:"2015-07-31"], country="none")  # with no way back yet, it has a new level
    assert settled.table["trend"].iloc[-1] == approx((series.truth * size)[:"2015-07-31"].iloc[-1], rel=0.35)
    assert spans(adjust(series.y * size, country="none", disrupted=["auto", ("not", first, last)])) == []


@pytest.mark.parametrize("frequency", ["W-SAT", "D"])
def test_a_huge_value_moves_nothing_else(frequency):
    y = simulated(21, frequency, 4, 1.0).y
    spoiled, options = (
        y * np.where(y.index == "2013-08-17", 1e5, 1),
        {"country": "DE", "outliers": [("AO", "2013-08-17")]},
    )
    ours, clean = (adjust(each, 1, calendar=["holidays"], **options).table["sa"] for each in (spoiled, y))
    assert_allclose(ours.drop("2013-08-17"), clean.drop("2013-08-17"), rtol=1e-3)
    result = adjust(spoiled)
    assert (result.country, found(result)) == ("DE", {("AO", "2013-08-17")})
    assert says(result, "100,000 times too large on 17 August 2013")


def test_a_series_with_no_noise_at_all():
    y = pd.Series(np.where(np.arange(140) < 70, 5.0, 7.0), pd.date_range("2021-01-04", periods=140))
    assert_allclose(adjust(y, country="none").table["sa"], y, rtol=1e-6)


def test_days_that_are_always_closed():
    series = simulated(13, "D", 3.2, country=None)
    dates = series.y.index
    y = series.y.mask((dates.day_of_week == 6) | ((dates.month == 12) & (dates.day == 25)), 0.0)
    result = adjust(y, country="none")
    assert says(result, "closed every Sunday, and on 3 other days")
    assert (result.table["sa"] > 0).all()
    assert result.table["sa"].mean() == approx(y.mean(), rel=0.02)
    ahead = forecast(y, 300, country="none").table["mean"]
    assert ahead.index[ahead == 0].equals(ahead.index[(ahead.index.day_of_week == 6) | (ahead.index == "2015-12-25")])


@pytest.mark.parametrize("years", [0.3, 2.2])
def test_a_shop_that_closes_on_holidays_is_forecast_to_close_wherever_they_fall(years):
    y = simulated(13, "D", years, start="2012-03-01").y
    days_off = pd.DatetimeIndex(list(holidays.country_holidays("DE", years=range(2012, 2016))))
    ahead = forecast(y.mask(y.index.isin(days_off), 0.0), 400, country="DE").table["mean"]
    working = ahead[ahead.index.day_of_week < 5]
    assert working.index[working == 0].equals(working.index[working.index.isin(days_off)])


@pytest.mark.parametrize("opened", [0, 1, 8])
def test_a_holiday_with_no_value_is_adjusted_as_an_ordinary_day_however_wild_the_others(opened):
    series = simulated(13, "B", 4, noise=0.05)
    off = series.y.index[series.y.index.isin(pd.DatetimeIndex(list(holidays.DE(years=range(2012, 2016)))))]
    y = series.y.drop(off[opened:])
    y[off[:opened]] *= np.resize([0.1, 5, 3], opened)
    table = adjust(y, country="DE").table
    assert_allclose(table["sa"][off[opened:]], series.truth[off[opened:]], rtol=0.25)
    assert table["sa_sd"][off[opened:]].max() < 0.15 * table["sa"].max()


def test_a_shop_that_closes_on_one_holiday_is_forecast_to_open_on_the_others():
    y = simulated(13, "D", 2.2, start="2012-03-01").y
    y[["2012-04-09", "2013-04-01", "2014-04-21", "2013-10-03"]] = 0.0  # Easter Mondays, and one other holiday once
    ahead = forecast(y, 400, country="DE").table["mean"]
    assert list(ahead.index[ahead == 0]) == [pd.Timestamp("2015-04-06")]


def test_a_forecast_names_the_holidays_on_which_the_series_will_have_no_value():
    y = simulated(13, "B", 1.2).y
    assert not says(forecast(y, 20, country="DE"), "seldom has a value")
    y = y.drop(pd.DatetimeIndex(list(holidays.country_holidays("DE", years=[2012, 2013]))), errors="ignore")
    assert says(forecast(y, 20, country="DE"), "the forecast for 29 March 2013 and 1 April 2013")


def test_weeks_of_a_closed_season_and_a_shutdown():
    y = simulated(14, "W-SAT", 6, country=None).y
    y[y.index.month.isin([1, 2])], y["2015-06":"2015-08"] = 0.0, 0.0
    result = adjust(y, country="none")
    assert (result.table["sa"] == 0).equals(pd.Series((y.index >= "2015-06") & (y.index < "2015-09"), y.index))
    assert says(result, "closed every January and February") or says(result, "The series is closed")


def test_a_holiday_that_has_come_only_once_has_its_own_effect():
    series = simulated(16, "D", 1, country=None, yearly=0)
    effects = pd.Series({"2012-01-16": 0.8, "2012-07-04": 1.5, "2012-10-08": 1.0, "2012-11-22": 0.3, "2012-12-25": 0.1})
    effects.index = pd.to_datetime(effects.index)
    result = adjust(series.y * effects.reindex(series.y.index, fill_value=1.0), 0, country="US")
    assert_allclose(result.table["sa"][effects.index], series.truth[effects.index], rtol=0.08)
    assert not diagnose(result).faults


def test_a_weekend_follows_its_own_year_even_in_a_short_series():
    series = simulated(15, "D", 1, country=None, yearly=0)
    dates = series.y.index
    summer = 0.2 * np.cos(2 * np.pi * dates.day_of_year / 366) * ((dates.day_of_week == 5) - 1 / 7)
    result = adjust(series.y * np.exp(summer), 0, country="none")
    assert result.parameters["weekend_yearly"] > 0 and error(result, series.truth) < 0.7


def test_a_stray_saturday_does_not_move_the_level():
    series = simulated(15, "B", 1, yearly=0)
    stray = pd.Series(10.0, pd.to_datetime(["2012-03-10", "2012-09-15"]))
    result = adjust(pd.concat([series.y, stray]), country="DE")
    assert (result.table["sa"] / series.truth).mean() == approx(1, abs=0.01)


@pytest.mark.parametrize("weeks", [8, 60])
def test_under_three_years_of_days_keep_their_yearly_pattern(weeks):
    series = simulated(16, "D", weeks * 7 / 365.25, yearly=0, start="2015-03-30")
    result = adjust(series.y, country="DE")
    assert len(series.y) == 7 * weeks
    assert says(result, "The yearly pattern is not removed")
    assert error(result, series.truth) < 2.5
    assert "yearly" not in result.components.patterns
    assert np.isfinite([result.latest.change, *result.latest.revised_interval]).all()


@pytest.mark.parametrize("frequency", ["W-SAT", "D"])
def test_rates_and_balances(frequency):
    series = simulated(17, frequency, 4, country=None)
    rate = adjust(100 * series.y / (series.y + 10), kind="rate", country="none")
    assert not rate.choices.profile.rejects(0)
    assert rate.latest.unit == "points"
    assert (rate.table["sa"] - 100 * series.truth / (series.truth + 10)).std() < 0.15
    balance = adjust(100 * np.log(series.y / 100), country="none")
    assert (balance.spec.kind, balance.lam) == ("balance", 1)
    assert (balance.table["sa"] - 100 * np.log(series.truth / 100)).std() < 1.6


def test_noise_has_no_season_and_a_steady_rise_has_a_direction():
    dates = pd.date_range("2020-01-06", periods=400)
    noise = np.random.default_rng(0).normal(100, 2, 400)
    flat, rising = (adjust(pd.Series(noise + slope * np.arange(400), dates), country="none") for slope in (0, 0.1))
    assert says(flat, "No seasonality")
    assert (flat.latest.direction, rising.latest.direction) == ("unclear", "rising")
    assert flat.latest.sentences[0].startswith("8 February 2021: ")
    assert "over a week" in flat.latest.sentences[1]


def test_the_written_out_choices_give_the_same_numbers_and_the_parts_make_the_whole():
    result = toll()
    again = adjust(example("de_truck_toll")["truck_toll"], **result.spec.options())
    assert again.table.equals(result.table)
    parts = result.components.transformed
    assert_allclose(parts[["trend", "seasonal", "calendar", "irregular"]].sum(axis=1), parts["series"], atol=1e-6)
    assert_allclose(result.table["observed"] / result.factors["combined"][: len(parts)], result.table["sa"])


def test_own_regressors_go_by_date_and_totals_can_be_matched():
    series = simulated(18, "B", 3.2)
    weather = pd.Series(np.random.default_rng(0).normal(12, 5, 1200), pd.date_range("2012-01-01", periods=1200))
    y = series.y * np.exp(0.01 * weather[series.y.index])
    result = adjust(y, 0, country="DE", regressors=[(weather.rename("heat"), "calendar")], match_totals=True)
    assert result.effects.loc["heat", "estimate"] == approx(0.01, abs=0.001)
    assert result.table.loc["2013", "sa"].sum() == approx(y["2013"].sum())
    shut = pd.Timestamp("2012-05-01")
    lacking = adjust(y.drop(shut), 0, country="DE", regressors=[(weather.drop(shut).rename("heat"), "calendar")])
    assert lacking.effects.loc["heat", "estimate"] == approx(0.01, abs=0.001)
    with pytest.raises(InputError, match="not dated by days"):
        adjust(y, regressors=[(air(), "trend")])


def test_the_search_adds_blocks_and_ends_with_the_outliers():
    y = simulated(19, "D", 1.5, yearly=0).y
    y[["2012-05-15", "2013-02-02"]] *= 1.5
    search = forward_search(y, 0, country="DE")
    assert set(search.entered.astype(str).iloc[-2:]) == {"2012-05-15", "2013-02-02"}
    assert search.entered.is_unique
    assert list(search.season_counts)[::6] == ["Monday", "Sunday"]
    assert search.season_counts.sum(axis=1).tolist() == search.score.index.tolist()
    assert len(search.score) < 50
    balanced = forward_search(y, 0, proportional=True, country="DE").season_counts
    assert np.ptp(balanced.to_numpy(), axis=1).max() <= 2
    weeks = forward_search(simulated(19, "W-SAT", 4).y, 0, country="DE")
    assert list(weeks.season_counts)[::11] == ["January", "December"]


def test_until_the_outliers_enter_the_score_is_standard_at_the_true_lambda_and_large_at_another():
    scores = []
    for seed in range(19, 29):
        y = simulated(seed, "D", 1.5, yearly=0).y
        y[["2012-05-15", "2013-02-02"]] *= 1.5
        scores.append([forward_search(y, lam, country="DE").score.iloc[-3] for lam in (0, 1)])
    true, wrong = np.transpose(scores)
    assert chi2.ppf(0.005, 10) < true @ true < chi2.ppf(0.995, 10)
    assert (wrong < -2.58).all()


def test_forecasts_know_the_holidays_to_come():
    y = example("de_truck_toll")["truck_toll"]
    ahead, future = forecast(y[:"2019-04-09"], 28, country="DE").table, y["2019-04-10":"2019-05-07"]
    assert ahead.index.equals(future.index)
    assert (ahead["median"] - future).abs().mean() < 0.04 * future.mean()
    assert future.between(ahead["lower"], ahead["upper"]).mean() > 0.8
    assert holdout(simulated(20, "D", 1, yearly=0).y, 14, country="DE").overall["mae"].max() < 6


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"method": "arima"}, 'ARIMA method does not serve daily series. Use method="structural"'),
        ({"method": "x11"}, "does not serve daily series"),
        ({"calendar": "full"}, "'easter' does not apply to daily series"),
        ({"calendar": ["holidays"]}, "needs a country"),
        ({"calendar": ["holidays", "holiday-weeks"], "country": "DE"}, "for weeks"),
        ({"stock": True}, "stock does not apply"),
        ({"seasonal": "harrison-stevens"}, "seasonal does not apply"),
        ({"model_span": ("2012-01", "2012-06")}, "model_span does not apply"),
        ({"outliers": [("SO", "2012-03-01")]}, "kind SO does not apply"),
        ({"lam": "log-or-level"}, "does not apply"),
        ({"repairs": [("cumulated", 1)]}, "'cumulated' does not apply"),
        ({"country": "XX"}, "No holidays are known"),
        ({"parameters": {"level": 1}}, "give these variances"),
    ],
)
def test_what_does_not_apply_is_refused(options, words):
    with pytest.raises(InputError, match=words):
        adjust(simulated(0, "D", 0.5).y, **options)


def test_other_refusals():
    with pytest.raises(InputError, match="for weeks and days"):
        adjust(air(), calendar=["day-of-month"])
    with pytest.raises(InputError, match="at least 156"):
        profile(simulated(0, "W-SAT", 2.5).y)
    with pytest.raises(InputError, match="25,001 days; the limit is 25,000"):
        adjust(pd.Series(np.arange(25_001.0), pd.date_range("1950-01-01", periods=25_001)))


def test_a_monthly_series_loads_none_of_these_kernels():
    code = (
        "from seasonlens.models.warm_up import warm_up; warm_up();"
        "from seasonlens.models.engines.structural.high_frequency import recursions as r;"
        "assert not r.filter_covariance.signatures + r.smooth_covariance.signatures"
    )
    subprocess.run([sys.executable, "-c", code], check=True)
