"""Series with a known truth, for the lessons."""

import numpy as np
import pandas as pd
from dateutil.easter import easter

from ...boxcox.transform import boxcox, inverse
from ...engines.arima.state_space import Process
from ...numerics.arrays import Floats
from ...series.months import Months
from ...series.observations import Observations

FIRST_YEAR = 2010
_PATTERN = np.array([-0.9, -1.0, -0.3, 0.1, 0.4, 0.9, 1.2, 0.8, 0.2, -0.3, -0.7, -0.4])


def _monthly(values: Floats, name: str) -> Observations:
    return Observations(values, Months(12 * (FIRST_YEAR - 1970)), name)


def summer_pattern(july: float) -> Floats:
    """Twelve effects that add up to zero, of which July's is the largest."""
    return july * _PATTERN / _PATTERN.max()


def ice_cream(july: float, seed: int, years: int = 6) -> Observations:
    """A trend that rises, dips and rises again, plus a summer pattern, plus noise."""
    n = 12 * years
    trend = 120 + 0.7 * np.arange(n) + 24 * np.sin(np.linspace(0, 2.3 * np.pi, n))
    noise = 1.5 * np.random.default_rng(seed).standard_normal(n)
    return _monthly(trend + np.tile(summer_pattern(july), years) + noise, "ice cream")


def rising_series(lam: float, seed: int, years: int = 10) -> Observations:
    """Additive on the Box-Cox scale with this λ, while it rises from 100 to 600."""
    n, generator = 12 * years, np.random.default_rng(seed)
    low, high = boxcox(np.array([1.0, 6.0]), lam)
    # The swing is a quarter of the level at whichever end it is relatively larger.
    size = 0.25 * min(1.0, 6.0**lam)
    noise = 0.03 * np.cumsum(generator.standard_normal(n)) + 0.1 * generator.standard_normal(n)
    return _monthly(
        100 * inverse(np.linspace(low, high, n) + size * (np.tile(_PATTERN, years) + noise), lam), "simulated"
    )


def falling_series(lam: float, seed: int) -> Observations:
    return _monthly(rising_series(lam, seed).values[::-1].copy(), "simulated")


def with_known_truth(seed: int, years: int) -> tuple[Observations, Floats]:
    """A series that follows the structural model in logs, and its true adjusted version."""
    n, normal = 12 * years, np.random.default_rng(seed).standard_normal
    adjusted = np.cumsum(0.006 + 0.012 * normal(n)) + 0.015 * normal(n)
    drift = 0.003 * normal((n, 12))
    effects = 0.15 * _PATTERN + np.cumsum(drift - drift.mean(axis=1, keepdims=True), axis=0)
    return _monthly(100 * np.exp(adjusted + effects[np.arange(n), np.arange(n) % 12]), "simulated"), 100 * np.exp(
        adjusted
    )


def linear_to_a_power(power: float, years: int = 8) -> Observations:
    """Ansley's illustration: a straight line plus a fixed seasonal pattern, raised to a power. It grows tenfold."""
    line = np.linspace(1, 10 ** (1 / power), 12 * years)
    return _monthly((line + 0.08 * np.ptp(line) * np.tile(_PATTERN, years)) ** power, "linear series")


def with_bad_month(series: Observations, position: int, factor: float) -> Observations:
    values = series.values.copy()
    values[position] *= factor
    return Observations(values, series.timeline, series.name)


def with_erratic_season(season: int, seed: int, spread: float = 0.3) -> Observations:
    """Right in logs, but for a deep trough in one season, whose log varies by `spread` from year to year."""
    series = rising_series(0.0, seed, years=14)
    depth = 0.3 * np.exp(spread * np.random.default_rng([seed, 1]).standard_normal(len(series)))
    return _monthly(series.values * np.where(series.seasons() == season, depth, 1.0), "factory output")


def chocolate(window: int, seed: int, years: int = 16) -> Observations:
    """Sales with a fixed pattern, and 40 more that are spread evenly over the `window` days before each Easter."""
    n, normal = 12 * years, np.random.default_rng(seed).standard_normal
    sales = 100 + np.cumsum(0.15 + 0.4 * normal(n)) + 0.4 * normal(n) - 10 * np.tile(_PATTERN, years)
    for year in range(years):
        days = pd.date_range(end=easter(FIRST_YEAR + year), periods=window + 1)[:-1]
        np.add.at(sales, 12 * year + days.month.to_numpy() - 1, 40 / window)
    return _monthly(sales, "chocolate")


def hotel_year(depth: float) -> Floats:
    """A year's guests at a beach hotel, who average 100 a month. `depth` is the size of its pattern in logs."""
    guests = np.exp(depth * _PATTERN)
    return 100 * guests / guests.mean()


def opposite_moving_averages() -> pd.DataFrame:
    """Spectra of two half-yearly series, (1 + B)a and (1 − B)b, and of their sum."""
    frequencies, one = np.linspace(0, 0.5, 101), np.ones(1)
    spectra = {
        name: Process(one, one, np.array([1.0, sign]), 1.0).spectrum(2 * np.pi * frequencies)
        for name, sign in (("Trend", 1), ("Pattern", -1))
    }
    return pd.DataFrame(spectra | {"Sum": sum(spectra.values())}, index=frequencies)


def unlike_parts(seed: int = 0, years: int = 12) -> tuple[dict[str, pd.Series], Floats]:
    """A quiet part whose seasonal pattern moves, a noisy one whose pattern is fixed, and their true adjusted total."""
    n, normal = 12 * years, np.random.default_rng(seed).standard_normal
    drift = 0.9 * normal((n, 12))
    moving = np.cumsum(drift - drift.mean(axis=1, keepdims=True), axis=0)[np.arange(n), np.arange(n) % 12]
    quiet, noisy = 100 + np.cumsum(0.2 * normal(n)), 150 + np.cumsum(1.5 * normal(n)) + 5 * normal(n)
    pattern = 10 * np.tile(_PATTERN, years)
    parts = {"Quiet": quiet + pattern + moving, "Noisy": noisy + pattern}
    return {name: _monthly(values, name).to_series() for name, values in parts.items()}, quiet + noisy


def book_fair(regions: int = 8, seed: int = 0) -> dict[str, pd.Series]:
    """Book sales by region. A fair is held each April, every year in another region."""
    generator, dates = np.random.default_rng(seed), _monthly(np.zeros(12 * regions), "").periods()
    sales = 100 + np.cumsum(0.4 * generator.standard_normal((regions, len(dates))), axis=1)
    sales += generator.standard_normal(sales.shape)
    sales[np.arange(regions), 12 * np.arange(regions) + 3] += 60
    return {f"Region {k + 1}": pd.Series(values, dates) for k, values in enumerate(sales)}
