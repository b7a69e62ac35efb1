"""The checks of weeks and days: a sound series passes them, and each fails on a series with its fault."""

from functools import cache

import holidays
import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter
from scipy.stats import f_oneway

import seasonlens as sl
from seasonlens.models.analyses.diagnostics.back_transforms import compare_back_transforms
from seasonlens.models.analyses.diagnostics.high_frequency.early_and_late import EarlyAndLate
from seasonlens.models.analyses.diagnostics.high_frequency.patterns import by_weekday
from seasonlens.models.analyses.diagnostics.reading_off import does_lambda_matter, how_far_apart, on_dates_of
from seasonlens.models.series.observations import observe

WEEKDAYS = np.array([0.05, 0.08, 0.07, 0.06, 0.1, -0.1, -0.26])
HOLIDAYS = pd.DatetimeIndex(list(holidays.country_holidays("DE", years=range(2015, 2030))))


def days(seed=0, years=2.0, holiday=-0.3, weekday=1.0, yearly=0.15, growth=0.1, noise=None):
    """Multiplicative, with German holidays. `noise` makes the irregular from a generator and the dates."""
    generator, dates = np.random.default_rng(seed), pd.date_range("2015-01-05", periods=int(364 * years))
    n, angle = len(dates), 2 * np.pi * dates.day_of_year.to_numpy() / 365.25
    level = 5 + growth * np.arange(n) / 364 + generator.normal(0, 0.003, n).cumsum()
    passing = lfilter([1], [1, -0.7], generator.normal(0, 0.015, n))
    pattern = yearly * (np.sin(angle) + 0.4 * np.cos(2 * angle)) + weekday * WEEKDAYS[dates.day_of_week]
    pattern += holiday * (dates.isin(HOLIDAYS) & (dates.day_of_week < 5))
    irregular = noise(generator, dates) if noise else generator.normal(0, 0.03, n)
    return pd.Series(np.exp(level + passing + pattern + irregular), dates, name="y")


def weeks(seed=0, years=8, **settings):
    return days(seed, years, **settings).resample("W").sum()


def failed(result):
    return {verdict.topic: verdict for verdict in sl.diagnose(result).verdicts if not verdict.passed}


def faults(result):
    return {verdict.topic for verdict in sl.diagnose(result).faults}


@cache
def sound(kind):
    y = {"days": days(1, 4), "weeks": weeks(1), "business days": days(1).loc[lambda y: y.index.day_of_week < 5]}[kind]
    return sl.adjust(y, country="DE")


@pytest.mark.parametrize("kind", ["days", "weeks", "business days"])
def test_a_sound_series_passes_every_check(kind):
    diagnosis = sl.diagnose(sound(kind))
    assert not failed(sound(kind))
    assert len(diagnosis.verdicts) >= 12
    assert all(before.p_value < 0.001 < after.p_value for before, after in [*diagnosis.seasonality_tests.values()][:1])


def test_sound_short_series_nearly_always_pass_and_their_yearly_pattern_is_no_fault():
    results = [sl.adjust(days(seed, 1.5), country="DE") for seed in range(10, 22)]
    assert sum(bool(failed(each)) for each in results) <= 1
    assert "seasonality left" not in {verdict.topic for verdict in sl.diagnose(results[0]).verdicts}


def test_the_weekday_test_is_the_analysis_of_variance_of_the_changes():
    y = pd.Series(np.random.default_rng(0).uniform(size=140).cumsum(), pd.date_range("2020-01-06", periods=140))
    changes = y.diff().dropna()
    expected = f_oneway(*(own for _, own in changes.groupby(changes.index.day_of_week)))
    found = by_weekday(observe(y), y.to_numpy())
    assert (found.value, found.p_value) == pytest.approx((expected.statistic, expected.pvalue))


def test_noise_has_no_pattern():
    assert faults(sl.adjust(days(holiday=0, weekday=0, yearly=0), country="none")) == {"seasonality"}


@pytest.mark.parametrize("y", [days(2, 4), weeks(2, holiday=-0.6)], ids=["days", "weeks"])
def test_holidays_that_are_left_are_a_fault_and_their_country_cures_it(y):
    result = sl.adjust(y, country="none")
    assert faults(result) == {"holidays left"}
    best = sl.improve(result).best
    assert best.country == "DE"
    assert not faults(best)


def test_another_countrys_holidays_are_a_fault_only_if_its_calendar_is_the_better():
    y = days(2, 4)
    assert "Germany" in failed(sl.adjust(y, country="JP"))["holidays left"].finding
    y[y.index.strftime("%m-%d").isin(["06-10", "08-15", "10-05"])] *= 0.85  # as in Portugal
    assert "holidays left" not in failed(sl.adjust(y, country="DE"))


def test_a_lambda_that_is_far_off_is_a_fault_and_one_that_is_merely_rejected_is_not():
    result = sl.adjust(days(3, growth=1.0), country="DE")
    near = result.at(round(result.choices.profile.interval[1] + 0.01, 3))
    assert near.choices.profile.rejects(near.lam)
    assert "lambda" not in failed(near)
    assert "lambda" in faults(result.at(1))
    assert abs(sl.improve(result.at(1)).best.lam) < 0.1


def test_a_jump_in_the_weekday_pattern_is_dated_and_a_later_start_cures_it():
    y = days(4, 2.5)
    y["2016-06-06":] *= np.exp(0.2 * np.array([0, 0, 0, 0, -1, 1, 1])[y["2016-06-06":].index.day_of_week])
    result = sl.adjust(y, country="DE")
    assert "June 2016" in failed(result)["pattern break"].finding
    best = sl.improve(result).best
    assert best.series.label(0)[:7] == "2016-06"
    assert not faults(best)


def test_patterns_that_a_held_model_cannot_follow_are_left():
    y = days(5, 4)
    y[-91:] *= np.exp(0.1 * np.array([1, -1, 0, 0, 0, 1, -1])[y[-91:].index.day_of_week])
    early = sl.adjust(y[:700], 0, country="DE")
    held = {name: 0.0 if "drift" in name else value for name, value in early.parameters.items()}
    found = failed(sl.adjust(y, 0, country="DE", parameters=held, outliers="none"))
    assert "in the last 3 months" in found["weekday left"].finding
    assert found["seasonality left"].is_fault


def test_a_day_of_the_month_that_is_left_is_a_fault_with_a_cure():
    y = days(6)
    y[y.index.day.isin([1, 15])] *= 1.2
    result = sl.adjust(y, country="DE", calendar=["holidays"])
    assert faults(result) == {"day of month left"}
    assert "day-of-month" in sl.improve(result).best.spec.calendar
    assert not faults(sl.adjust(y, country="DE"))


def test_the_weeks_beside_holidays_are_a_fault_only_where_they_are_large():
    def with_rush(size):
        y = days(7, 8)
        for lag in range(7, 14):
            y[(y.index + pd.Timedelta(days=lag)).isin(HOLIDAYS[HOLIDAYS.day_of_week == 0])] *= 1 + size
        return sl.adjust(y.resample("W").sum(), 0, country="DE", calendar=["holidays"], outliers="none")

    assert not faults(with_rush(0.02))
    assert "holiday weeks left" in faults(with_rush(0.2))
    assert "holiday-weeks" in sl.improve(with_rush(0.2)).best.spec.calendar


def test_a_missed_level_is_a_fault():
    assert "level" in faults(sl.adjust(days(8, weekday=4.0), 0, country="DE"))


@pytest.mark.parametrize(
    ("noise", "topic", "words"),
    [
        (lambda g, dates: g.normal(0, np.where(dates.day_of_week == 1, 0.12, 0.03)), "normality", "on Tuesdays"),
        (lambda g, dates: g.normal(0, np.where(dates.year > 2015, 0.08, 0.03)), "normality", "in the last year"),
        (lambda g, dates: 0.03 * g.standard_t(1.5, len(dates)).clip(-25, 25), "tails", "Very large errors"),
        (lambda g, dates: lfilter([1], [1, -0.5, 0.9], g.normal(0, 0.03, len(dates))), "independence", "pattern"),
    ],
)
def test_errors_that_spoil_the_band_are_a_doubt(noise, topic, words):
    verdict = failed(sl.adjust(days(9, noise=noise), 0, country="DE"))[topic]
    assert words in verdict.finding
    assert not verdict.is_fault


def test_many_outliers_and_few_days_are_doubts():
    y = days(10, 1)
    y[5::13] *= 2
    assert not failed(sl.adjust(y, 0, country="DE"))["outliers"].is_fault
    assert "four months" in failed(sl.adjust(days(10)[:60], country="DE"))["length"].advice


def test_a_sound_series_is_given_no_trial():
    improvement = sl.improve(sound("weeks"))
    assert list(improvement.table.index) == ["As it is"]
    assert improvement.table["revision"].iloc[0] > 0
    assert "no change to try" in improvement.finding


def test_revisions_are_of_a_sample_of_all_weekdays_and_agree_with_adjusting_afresh():
    result = sound("business days")
    study = sl.revision_study(result)
    assert len(study.levels) == 13
    assert study.levels.index.day_of_week.nunique() == 5
    assert study.finding.startswith("In a sample of 13 days")
    date = study.levels.index[-3]
    afresh = sl.adjust(result.series.to_series()[: str(date)], **result.spec.options())
    assert study.levels["first"][date] == pytest.approx(afresh.table["sa"].iloc[-1], rel=2e-3)


def test_sliding_spans_need_years():
    sliding = sl.diagnose(sound("weeks")).sliding_spans
    assert sliding.spans.shape[1] == 4
    assert 0 < sliding.spread.mean() < 3
    with pytest.raises(sl.InputError, match="at least five years"):
        _ = sl.diagnose(sound("business days")).sliding_spans


def test_the_patterns_that_are_drawn_are_the_true_ones():
    patterns = EarlyAndLate(sound("days"))
    for _, effects in patterns.weekday.items():
        assert effects.to_numpy() == pytest.approx(100 * np.expm1(WEEKDAYS), abs=1.5)
    assert patterns.holidays.loc["Ascension Day"].to_numpy() == pytest.approx(100 * np.expm1(-0.3), abs=3)
    assert patterns.holidays.loc["Corpus Christi"].abs().max() < 3
    assert list(patterns.yearly) == ["2016", "2017"]
    last = patterns.yearly["2017"]["effect"]
    angle = 2 * np.pi * pd.DatetimeIndex(last.index).day_of_year.to_numpy() / 366
    assert last.to_numpy() == pytest.approx(100 * np.expm1(0.15 * (np.sin(angle) + 0.4 * np.cos(2 * angle))), abs=4)
    assert patterns.day_of_month is None


def test_a_weekday_pattern_that_grows_is_drawn_so_and_a_closed_day_is_not():
    y = days(11, 2, weekday=np.linspace(0.5, 1.5, 728)).mask(lambda y: y.index.day_of_week == 0, 0.0)
    weekday = EarlyAndLate(sl.adjust(y, country="DE")).weekday
    early, late = weekday.loc["Sunday"]
    assert late < early - 5 < 0
    assert weekday.loc["Monday"].isna().all()


def test_seats_refuses():
    with pytest.raises(sl.InputError, match="does not serve weekly series"):
        sl.seats(sound("weeks"))


def test_the_tables_that_are_read_off_work():
    result = sound("business days")
    errors = compare_back_transforms(result)[1]["mape"]
    assert errors["Taylor’s approximation"] < errors["Median (no correction)"] / 10
    assert "fits worse" in does_lambda_matter(result.at(2), result)
    every_day = result.table["sa"].asfreq("D").ffill()
    assert "inside the band at 100%" in how_far_apart("Ours", on_dates_of(result.series, observe(every_day)), result)
