"""Weeks and days with a known truth. They share no code with the model, and are not quite of its form."""

from dataclasses import dataclass

import holidays
import numpy as np
import pandas as pd
from scipy.signal import lfilter
from scipy.special import inv_boxcox


@dataclass(frozen=True)
class Simulated:
    y: pd.Series
    truth: pd.Series  # the adjusted series
    kept: pd.Series  # the same at the level of the data
    lam: float


def walk(generator, sd, *shape):
    return sd * generator.standard_normal(shape).cumsum(axis=0)


def simulated(seed, frequency="D", years=4.0, lam=0.0, country="DE", yearly=0.15, noise=0.015, start="2012-01-02"):
    """`frequency` is that of pandas: D, B or W-SAT. A week's holidays are those of the seven days up to its date."""
    generator = np.random.default_rng(seed)
    dates = pd.date_range(start, pd.Timestamp(start) + pd.Timedelta(days=round(365.25 * years) - 1), freq=frequency)
    n, is_weekly, per_year = len(dates), frequency.startswith("W"), round(len(dates) / years)
    memory = generator.uniform(0.4, 0.9)
    trend = np.linspace(-0.25, 0.25, n) + walk(generator, 0.04 / np.sqrt(per_year), n)
    passing = lfilter([np.sqrt(1 - memory**2)], [1, -memory], noise * generator.standard_normal(n))
    adjusted = trend + passing + noise * generator.standard_normal(n)

    k = np.arange(1, 9)
    angles = 2 * np.pi * np.outer((dates.day_of_year - 1) / (365 + dates.is_leap_year), k)
    sizes = np.tile(yearly / k**1.5, 2)
    coefficients = sizes * (
        generator.standard_normal(16) / np.sqrt(2) + walk(generator, 0.03 / np.sqrt(per_year), n, 16)
    )
    removed = (coefficients * np.hstack([np.sin(angles), np.cos(angles)])).sum(axis=1)
    if not is_weekly:
        days = np.unique(dates.day_of_week)
        pattern = np.array([0.05, 0.1, 0.1, 0.08, 0.04, -0.12, -0.25])[days] * generator.uniform(0.5, 1.5)
        pattern = pattern + walk(generator, 0.006 / np.sqrt(per_year), n, len(days))
        removed += (pattern - pattern.mean(axis=1, keepdims=True))[np.arange(n), dates.day_of_week]
    if country:
        listed = holidays.country_holidays(country, years=range(dates[0].year, dates[-1].year + 1), language="en_US")
        names = {pd.Timestamp(day): name.split(" (")[0] for day, name in sorted(listed.items()) if day.weekday() < 5}
        effects = {
            name: generator.normal(-0.25, 0.06) / (4 if is_weekly else 1) for name in sorted(set(names.values()))
        }
        by_day = pd.Series({day: effects[name] for day, name in names.items()})
        by_day = by_day.reindex(pd.date_range(dates[0] - pd.Timedelta(days=6), dates[-1]), fill_value=0.0)
        removed += by_day.rolling(7 if is_weekly else 1).sum()[dates].to_numpy()

    def back(z):
        return pd.Series(100 * inv_boxcox(np.maximum(z, -0.95), lam), dates, name="simulated")

    year = min(per_year // len(np.unique(dates.day_of_week)) * len(np.unique(dates.day_of_week)), n)
    firsts = np.clip(np.arange(n) - year // 2, 0, n - year)
    factors = [
        inv_boxcox(np.maximum(trend[t] + removed[s : s + year], -0.95), lam).mean() for t, s in enumerate(firsts)
    ]
    return Simulated(back(adjusted + removed), back(adjusted), back(adjusted) * factors / inv_boxcox(trend, lam), lam)
