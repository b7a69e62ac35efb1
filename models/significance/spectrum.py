"""The spectrum of a series' changes, and a test for a peak in it. Frequencies are in cycles a period."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from scipy.special import fdtrc

from ..numerics.arrays import Floats
from .seasonality import changes
from .statistic import Statistic, autocorrelations

_BACKGROUND_LAGS = 3
# Three years of weeks tell their harmonics apart. More lags would only add noise.
_MOST_LAGS = 156


def seasonal_frequencies(period: int) -> list[float]:
    return [k / period for k in range(1, period // 2 + 1)]


def trading_day_frequencies(period: int) -> list[float]:
    """Where the weekly cycle shows in monthly data. Quarters hold almost whole weeks, and have no such peak."""
    return [0.348, 0.432] if period == 12 else []


def spectrum(x: Floats, period: int, has_tall_peaks: bool = False) -> pd.Series:
    """In decibels, by Tukey's lag window. That digs false troughs beside a tall peak, which Parzen's does not."""
    change = changes(x)
    lags = np.arange(1, min(2 * len(change) // 3, 10 * period, _MOST_LAGS) + 1)
    u = lags / (len(lags) + 1)
    parzen = np.where(u < 0.5, 1 - 6 * u**2 * (1 - u), 2 * (1 - u) ** 3)
    weighted = autocorrelations(change, len(lags)) * (parzen if has_tall_peaks else (1 + np.cos(np.pi * u)) / 2)
    frequencies = np.linspace(0, 0.5, 241 if period <= 12 else 10 * period + 1)
    density = 1 + 2 * np.cos(2 * np.pi * np.outer(frequencies, lags)) @ weighted
    return pd.Series(10 * np.log10(np.maximum(density, 1e-3) * max(np.nanvar(change), 1e-300)), index=frequencies)


def peak(x: Floats, frequencies: Sequence[float]) -> Statistic:
    """The F test of waves at these frequencies, against the background of a short autoregression."""
    change = changes(x)
    window = np.lib.stride_tricks.sliding_window_view(change / (float(np.nanstd(change)) or 1.0), _BACKGROUND_LAGS + 1)
    dates = np.flatnonzero(np.isfinite(window).all(axis=1))
    response, background = window[dates, -1], np.column_stack([np.ones(len(dates)), window[dates, :-1]])
    angles = 2 * np.pi * np.outer(dates, frequencies)
    fits = []
    for regressors in (background, np.hstack([background, np.cos(angles), np.sin(angles)])):
        coefficients, _, rank, _ = np.linalg.lstsq(regressors, response, rcond=1e-8)
        fits.append((((response - regressors @ coefficients) ** 2).sum(), rank))
    (before, few), (after, many) = fits
    if many in (few, len(dates)) or before < 1e-12:
        return Statistic(0.0, 1.0)
    value = max(before - after, 0.0) / (many - few) / (max(after, 1e-12) / (len(dates) - many))
    return Statistic(float(value), float(fdtrc(many - few, len(dates) - many, value)))
