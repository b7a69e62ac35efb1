"""A starting subset for the forward search that holds no outlier."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ...numerics.arrays import Floats, Mask
from .estimation import maximise
from .likelihood import Problem
from .search_steps import squared_residuals

_REFITS = 3


def starting_subset(problem: Problem, z: Floats, proportional: bool) -> Mask:
    """Refit a few times on the better-fitting half, then keep the smallest residuals."""
    observed, period, fixed = ~np.isnan(z), len(problem.volatile), problem.regressors
    n = int(observed.sum())
    size = max(min(max(3 * period, fixed + period + 2), 2 * n // 3), 2 * period, fixed + 4)
    squares = _median_polish(z, period) ** 2
    for _ in range(_REFITS):
        half = _smallest(squares, observed, period, max(size, (n + fixed + 1) // 2), each_season=2)
        squares = squared_residuals(problem, maximise(problem, half)[1], half, observed)
    return _smallest(squares, observed, period, size, each_season=-(-size // period) if proportional else 2)


def _median_polish(z: Floats, period: int) -> Floats:
    """Residuals from a running median and a median for each season, which a cluster of outliers cannot move."""
    n, known = len(z), ~np.isnan(z)
    dates, seasonal = np.arange(n), np.zeros(n)
    yearly_change = z[period:] - z[:-period]
    if np.isfinite(yearly_change).any():
        z = z - np.nanmedian(yearly_change) * dates / period
    for _ in range(2):
        filled = np.interp(dates, dates[known], (z - seasonal)[known])
        trend = np.median(sliding_window_view(np.pad(filled, period, mode="reflect"), 2 * period + 1), axis=1)
        for season in np.unique(dates[known] % period):
            seasonal[season::period] = np.median((z - trend)[season::period][known[season::period]])
    return z - trend - seasonal


def _smallest(squares: Floats, observed: Mask, period: int, size: int, each_season: int) -> Mask:
    ranked = np.flatnonzero(observed)[np.argsort(squares[observed], kind="stable")]
    chosen = np.zeros_like(observed)
    for season in range(period):
        chosen[ranked[ranked % period == season][:each_season]] = True
    chosen[ranked[~chosen[ranked]][: max(size - int(chosen.sum()), 0)]] = True
    return chosen
