"""Series with a known truth, for the lessons."""

import numpy as np
import pandas as pd

from ..boxcox.moments import delta_method, integration, near_edge
from ..boxcox.transform import boxcox, inverse
from ..engines.arima.state_space import Process
from ..families.amounts import PowerScale
from ..families.back import back_transform
from ..numerics.arrays import Floats
from ..results.adjustment import Adjustment
from ..results.decomposition import Decomposition
from ..results.plausible import plausible_for
from ..selection.resolve import adjust_series
from ..series.months import Months
from ..series.observations import Observations
from ..spec import Spec
from ..wording import number

_JANUARY_2010 = 480
_PATTERN = np.array([-0.9, -1.0, -0.3, 0.1, 0.4, 0.9, 1.2, 0.8, 0.2, -0.3, -0.7, -0.4])
HIDDEN_LAMBDAS = (0.5, 0.0, -0.5, 1.0, 0.25, 1.5)


def _monthly(values: Floats, name: str) -> Observations:
    return Observations(values, Months(_JANUARY_2010), name)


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


def with_known_truth(seed: int, years: int) -> tuple[Observations, Floats]:
    """A series that follows the structural model in logs, and its true adjusted version."""
    n, normal = 12 * years, np.random.default_rng(seed).standard_normal
    adjusted = np.cumsum(0.006 + 0.012 * normal(n)) + 0.015 * normal(n)
    drift = 0.003 * normal((n, 12))
    effects = 0.15 * _PATTERN + np.cumsum(drift - drift.mean(axis=1, keepdims=True), axis=0)
    return _monthly(100 * np.exp(adjusted + effects[np.arange(n), np.arange(n) % 12]), "simulated"), 100 * np.exp(
        adjusted
    )


def band_trials(years: int, count: int) -> tuple[Adjustment, Floats, dict[str, float]]:
    """The first of some series with a known truth, adjusted; that truth; and how often each band holds it in all."""
    plain = Spec(calendar=(), outliers=(), disrupted=(), keep_level=False)
    trials = [(adjust_series(y, plain), truth) for y, truth in (with_known_truth(seed, years) for seed in range(count))]
    bands = {"Plug-in": [each.bands.plug_in.sa for each, _ in trials], "Full": [each.sa for each, _ in trials]}
    covered = {
        name: float(np.mean([(sa.lower <= y) & (y <= sa.upper) for sa, (_, y) in zip(some, trials, strict=True)]))
        for name, some in bands.items()
    }
    return *trials[0], covered


def plausible_adjustments(adjustment: Adjustment) -> dict[str, Floats]:
    """The adjusted series of the other fits that the data allow."""
    fits = enumerate(plausible_for(adjustment.choices.profile).fits, start=1)
    return {f"Fit {k}, λ = {number(fit.lam)}": Decomposition(fit).sa.mean for k, fit in fits}


def linear_to_a_power(power: float = 2.5, years: int = 8) -> Observations:
    """Ansley's illustration: a straight line plus a fixed seasonal pattern, raised to a power."""
    noise = 0.05 * np.random.default_rng(0).standard_normal(12 * years)
    return _monthly((np.linspace(3, 14, 12 * years) + np.tile(_PATTERN, years) + noise) ** power, "linear series")


def swing_ratio(series: Observations, lam: float) -> float:
    """The size of the seasonal swings in the last two years over that in the first two, once transformed."""
    z, dates = boxcox(series.values, lam), np.arange(2 * series.period)
    first, last = (part - np.polyval(np.polyfit(dates, part, 1), dates) for part in (z[: len(dates)], z[-len(dates) :]))
    return float(last.std() / first.std())


def with_bad_month(series: Observations, position: int, factor: float = 3.0) -> Observations:
    values = series.values.copy()
    values[position] *= factor
    return Observations(values, series.timeline, series.name)


def with_erratic_august(seed: int = 2) -> Observations:
    """Right in logs, but for a deep August trough whose depth varies widely from year to year."""
    series = rising_series(0.0, seed, years=14)
    august = series.seasons() == 7
    depth = np.where(august, 0.3 * np.exp(0.25 * np.random.default_rng(seed).standard_normal(len(series))), 1.0)
    return _monthly(series.values * depth, "factory output")


def pushed_normal(lam: float, spread: float = 0.3) -> tuple[pd.Series, float, float | None]:
    """The density of 100 · inverse(U) for a normal U around zero, its median, and its mean if it has one."""
    y = np.linspace(0.01, 3, 300)
    density = np.exp(-((boxcox(y, lam) / spread) ** 2) / 2) * y ** (lam - 1) / (spread * np.sqrt(2 * np.pi))
    summary = back_transform(np.zeros(1), np.full(1, spread**2), PowerScale(lam, 100.0))
    return (
        pd.Series(density / 100, 100 * y),
        float(summary.median[0]),
        None if summary.no_mean[0] else float(summary.mean[0]),
    )


def correction_factors(median: float, variance: float, lambdas: Floats) -> pd.DataFrame:
    """What the median, and the delta method's variance, must be multiplied by; NaN where there is no mean."""
    rows = []
    for lam in lambdas.tolist():
        m, v = boxcox(np.array([median]), lam), np.array([variance])
        unusable = lam < 0 and near_edge(m, v, lam)[0]
        rows.append([np.nan] * 2 if unusable else np.ravel(integration(m, v, lam)) / np.ravel(delta_method(m, v, lam)))
    return pd.DataFrame(rows, index=lambdas, columns=["mean", "variance"])


def seasonal_year(adjustment: Adjustment) -> tuple[Floats, dict[str, float]]:
    """A central year's seasonal effects around the geometric mean, in % of it, and their three classical means."""
    series, seasonal = adjustment.series, adjustment.decomposition.smoothed("seasonal").mean
    start = len(series) // (2 * series.period) * series.period - series.months.first_season
    effects = seasonal[start : start + series.period]
    # A moving pattern cancels only in expectation; the little that is left over belongs to the trend.
    year = 100 * inverse(effects - effects.mean(), adjustment.lam)
    means = {"Arithmetic": year.mean(), "Geometric": np.exp(np.log(year).mean()), "Harmonic": 1 / (1 / year).mean()}
    return year, means


def opposite_moving_averages() -> pd.DataFrame:
    """Spectra of two half-yearly series, (1 + B)a and (1 − B)b, and of their sum."""
    frequencies, one = np.linspace(0, 0.5, 101), np.ones(1)
    spectra = {
        name: Process(one, one, np.array([1.0, sign]), 1.0).spectrum(2 * np.pi * frequencies)
        for name, sign in (("All trend", 1), ("All seasonal", -1))
    }
    return pd.DataFrame(spectra | {"Their sum": sum(spectra.values())}, index=frequencies)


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
