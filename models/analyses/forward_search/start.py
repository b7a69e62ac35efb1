"""A starting subset for the forward search that holds no outlier."""

import numpy as np
import scipy  # which loads a sub-package on first use, and so keeps the start quick

from ...engines.structural.estimation import maximise
from ...engines.structural.likelihood import Problem
from ...numerics.arrays import Floats, Mask
from .steps import squared_residuals

_REFITS = 3


def starting_subset(problem: Problem, z: Floats, proportional: bool) -> Mask:
    """Refit a few times on the better-fitting half, then keep the smallest residuals."""
    observed, period, fixed = ~np.isnan(z), len(problem.volatile), problem.regressors
    n = int(observed.sum())
    size = max(min(max(3 * period, fixed + period + 2), 2 * n // 3), 2 * period, fixed + 4)
    squares = _median_polish(z, period) ** 2
    for _ in range(_REFITS):
        half = _smallest(squares, observed, period, max(size, (n + fixed + 1) // 2), each_season=2)
        squares = squared_residuals(problem, maximise(problem._replace(counts=half))[1], half, observed)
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
        trend = scipy.ndimage.median_filter(filled, 2 * period + 1, mode="mirror")
        seasonal = _season_medians(z - trend, period)[dates % period]
    return z - trend - seasonal


def _season_medians(x: Floats, period: int) -> Floats:
    """As `np.nanmedian` by season, which would take a tenth of a whole search."""
    ranked = np.sort(np.append(x, np.full(-len(x) % period, np.nan)).reshape(-1, period), axis=0)  # NaN goes last
    counts, seasons = np.isfinite(ranked).sum(axis=0), np.arange(period)
    return (ranked[(counts - 1) // 2, seasons] + ranked[counts // 2, seasons]) / 2


def _smallest(squares: Floats, observed: Mask, period: int, size: int, each_season: int) -> Mask:
    ranked = np.flatnonzero(observed)[np.argsort(squares[observed], kind="stable")]
    chosen = np.zeros_like(observed)
    for season in range(period):
        chosen[ranked[ranked % period == season][:each_season]] = True
    chosen[ranked[~chosen[ranked]][: max(size - int(chosen.sum()), 0)]] = True
    return chosen
