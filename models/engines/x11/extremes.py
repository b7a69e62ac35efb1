"""Extreme values: how much weight each irregular deserves, and what stands in for one that deserves little."""

from functools import lru_cache

import numpy as np

from ...numerics.arrays import Floats

# The standard deviation is taken over this many years.
_WINDOW_YEARS = 5
# An extreme value is averaged with this many ordinary ones of its season.
_NEIGHBOURS = 4


def weights_of(deviations: Floats, first_season: int, period: int, limits: tuple[float, float]) -> Floats:
    """One up to the lower limit, in standard deviations, and falling on a straight line to zero at the upper."""
    years = (first_season + np.arange(len(deviations))) // period
    windows = _windows(int(years[-1]) + 1, first_season > 0, (first_season + len(years)) % period > 0)
    sizes, (lower, upper) = np.abs(deviations), limits

    def sigmas(counted: np.ndarray) -> Floats:
        squares, counts = (windows @ np.bincount(years, x) for x in (counted * sizes**2, counted))
        return np.sqrt(squares / np.maximum(counts, 1))[years]

    # The second estimate leaves out what the first shows to be beyond the upper limit.
    sigma = sigmas(sizes <= upper * sigmas(np.ones(len(sizes))))
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(sigma > 0, np.clip((upper - sizes / sigma) / (upper - lower), 0, 1), 1.0)


@lru_cache(maxsize=64)
def _windows(count: int, starts_late: bool, ends_early: bool) -> Floats:
    """For each calendar year, the years that its standard deviation is taken over.

    They are the five around it. Near an end they are the first or last five whole years, with any part of one beyond.
    """
    first, last, reach = int(starts_late), count - 1 - ends_early, _WINDOW_YEARS // 2
    windows = np.ones((count, count))
    if last - first + 1 < _WINDOW_YEARS:
        return windows
    for year in range(count):
        start, stop = year - reach, year + reach + 1
        if year < first + reach:
            start, stop = 0, first + _WINDOW_YEARS
        elif year > last - reach:
            start, stop = last + 1 - _WINDOW_YEARS, count
        windows[year, :start] = windows[year, stop:] = 0.0
    return windows


def replaced(ratios: Floats, weights: Floats, period: int) -> Floats:
    """Each SI ratio of less than full weight, averaged with the nearest ones of its season that have it."""
    result = ratios.copy()
    for t in np.flatnonzero(weights < 1).tolist():
        values, ordinary = ratios[t % period :: period], weights[t % period :: period] == 1
        others = values[ordinary]
        if len(others) < _NEIGHBOURS:
            result[t] = values.mean()
            continue
        earlier = int(np.count_nonzero(ordinary[: t // period]))
        start = min(max(earlier - _NEIGHBOURS // 2, 0), len(others) - _NEIGHBOURS)
        result[t] = (weights[t] * ratios[t] + others[start : start + _NEIGHBOURS].sum()) / (weights[t] + _NEIGHBOURS)
    return result
