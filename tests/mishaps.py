"""Series with an event or a fault whose truth is known. The benchmarks use these too."""

import numpy as np
import pandas as pd

from support import monthly

USUAL_EFFECTS = {"working-days", "trading-days", "easter", "length"}
# As announced, and so not from the code under test.
CHINESE_NEW_YEAR = (
    "2010-02-14 2011-02-03 2012-01-23 2013-02-10 2014-01-31 2015-02-19 2016-02-08 2017-01-28 2018-02-16 2019-02-05"
)
RAMADAN = (
    "2010-08-11 2011-08-01 2012-07-20 2013-07-09 2014-06-28 2015-06-18 2016-06-06 2017-05-27 2018-05-16 2019-05-06"
)


def parts(seed, n=120, period=12):
    """A true adjusted series, and the logs of its seasonal factors."""
    t, noise = np.arange(n), np.random.default_rng(seed).standard_normal(n)
    dates = pd.period_range("2010-01", periods=n, freq="M" if period == 12 else "Q")
    adjusted = pd.Series(100 * np.exp(0.004 * t + 0.02 * noise), dates, name="y")
    return adjusted, 0.15 * np.sin(2 * np.pi * t / period)


def with_seasons(adjusted, logs):
    """The series, and the truth on the footing that each calendar year's factors average one in logs."""
    return adjusted * np.exp(logs), adjusted


def clean(seed):
    return with_seasons(*parts(seed))[0]


def with_feast(seed, first_days, days, size):
    """`size` is what a month gains if it holds the whole window."""
    adjusted, logs = parts(seed)
    window = pd.DatetimeIndex([day for first in first_days.split() for day in pd.date_range(first, periods=days)])
    share = window.to_period("M").value_counts().reindex(adjusted.index, fill_value=0).to_numpy() / days
    effect = np.log1p(size * share)
    return with_seasons(adjusted * np.exp(effect.mean()), logs + effect - effect.mean())


def new_december(seed):
    """Only the years before the change have a truth: whether it is a new pattern cannot be known yet."""
    y, truth = with_seasons(*parts(seed))
    return y * np.where((y.index.month == 12) & (y.index.year >= 2018), 1.5, 1), truth[:"2017"]


def new_pattern(seed, months=18):
    adjusted, logs = parts(seed)
    logs[-months:] = np.roll(logs, 4)[-months:]
    y, truth = with_seasons(adjusted, logs)
    return y, truth[:-months]


def tripled_swing(seed):
    adjusted, logs = parts(seed, 144)
    logs[84:] *= 3
    return with_seasons(adjusted, logs)


def great_shift(seed):
    y, truth = with_seasons(*parts(seed))
    added = 2000.0 * (np.arange(120) >= 114)
    return y + added, truth + added


def wild_quarter(seed, factor=10):
    y, truth = with_seasons(*parts(seed, 16, 4))
    wild = np.arange(16) == seed % 16
    return y * np.where(wild, factor, 1), truth[~wild]


def incomplete(seed):
    return clean(seed) * np.r_[np.ones(118), 0.85, 0.5]


def cumulated(seed, first_month=1):
    y = clean(seed)
    return y.groupby((y.index - (first_month - 1)).year).cumsum()


def repeated_quarters(seed):
    y = clean(seed)
    return y.groupby(y.index.asfreq("Q")).transform("mean")


def one_value(seed, change):
    y = clean(seed).copy()
    y.iloc[7 * seed % 120] = change(y.iloc[7 * seed % 120])
    return y


def with_holidays(seed, country="DE", n=180, size=0.03):
    """Each public holiday from Monday to Friday lowers its month by this share."""
    import holidays

    y, _ = with_seasons(*parts(seed, n))
    days = pd.DatetimeIndex(sorted(holidays.country_holidays(country, years=range(2010, 2011 + n // 12))))
    lost = days[days.day_of_week < 5].to_period("M").value_counts().reindex(y.index, fill_value=0)
    return monthly(y.to_numpy() * np.exp(-size * lost.to_numpy()))


# Each with the largest error in % that it may have.
EVENTS = {
    "Chinese New Year": (lambda seed: with_feast(seed, CHINESE_NEW_YEAR, 7, -0.25), 5),
    "Ramadan": (lambda seed: with_feast(seed, RAMADAN, 30, 0.25), 5),
    "a new December": (new_december, 5),
    "a new pattern": (new_pattern, 5),
    "a tripled swing": (tripled_swing, 10),
    "a great shift": (great_shift, 5),
    "a wild quarter": (wild_quarter, 5),
}
# Each with words of the finding that names it.
FAULTS = {
    "incomplete months": (incomplete, "November 2019 and December 2019"),
    "running sums": (cumulated, "running sums"),
    "repeated quarters": (repeated_quarters, "repeated as months"),
    "a code": (lambda seed: one_value(seed, lambda _: -999), "code for “missing”"),
    "a slip": (lambda seed: one_value(seed, lambda value: 1000 * value), "1,000 times too large"),
}
