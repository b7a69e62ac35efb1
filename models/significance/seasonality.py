"""Tests for seasonality. Each takes a series in levels, NaN where missing, and works on its changes."""

import numpy as np
from scipy.special import chdtrc, fdtrc

from ..numerics.arrays import Floats
from .statistic import Statistic, autocorrelations, ljung_box_terms

_DRIFTING = 0.2


def changes(x: Floats) -> Floats:
    """First differences, with any gap bridged by a straight line only if gaps would leave too few."""
    known = np.isfinite(x)
    if (known[1:] & known[:-1]).sum() < len(x) / 2:
        return np.diff(np.interp(np.arange(len(x)), np.flatnonzero(known), x[known]))
    return np.diff(np.where(known, x, np.nan))


def qs(x: Floats, period: int) -> Statistic:
    """Ljung-Box on the lags of one and two years, counting positive autocorrelation only."""
    change = changes(x)
    # Changes that drift are correlated at every lag, and not because of the seasons.
    if autocorrelations(change, period).mean() > _DRIFTING:
        change = np.diff(change)
    lags = [period - 1, 2 * period - 1]
    positive = np.cumprod(autocorrelations(change, 2 * period)[lags] > 0)
    value = float(ljung_box_terms(change, 2 * period)[lags] @ positive)
    return Statistic(value, float(chdtrc(2, value)))


def kendall_ord(x: Floats, period: int) -> Statistic:
    """Do the seasons keep their ranks from year to year? Also known as Friedman's test."""
    change = changes(x)
    years = change[len(change) % period :].reshape(-1, period)
    years = years[np.isfinite(years).all(axis=1)]
    centred_ranks = np.sign(years[:, :, None] - years[:, None, :]).sum(axis=2) / 2
    spread = (centred_ranks**2).sum()
    value = float((period - 1) * (centred_ranks.sum(axis=0) ** 2).sum() / spread) if spread else 0.0
    return Statistic(value, float(chdtrc(period - 1, value)))


def stable_seasonality(x: Floats, period: int) -> Statistic:
    """The F test that the mean change is the same in every season; it has power in the shortest series."""
    change = changes(x)
    dates = np.flatnonzero(np.isfinite(change))
    seasons, values = dates % period, change[dates] - change[dates].mean()
    counts = np.bincount(seasons)
    between = (np.bincount(seasons, values) ** 2 / np.maximum(counts, 1)).sum()
    within = values @ values - between
    groups = np.count_nonzero(counts)
    freedom = groups - 1, len(values) - groups
    if min(freedom) < 1 or between <= 1e-20 * np.nanmax(np.abs(x)) ** 2:
        return Statistic(0.0, 1.0)
    value = float(between / freedom[0] / (max(within, 1e-15 * between) / freedom[1]))
    return Statistic(value, float(fdtrc(*freedom, value)))


def is_seasonal(x: Floats, period: int) -> bool:
    """Two tests at half a percent each: one for a moving pattern and one for a stable one."""
    return min(qs(x, period).p_value, stable_seasonality(x, period).p_value) < 0.005
