"""Extreme values: how much weight each irregular deserves, and what stands in for one that deserves little."""

from functools import lru_cache

import numpy as np

from ...numerics.arrays import Floats
from ...numerics.compiling import kernel
from ...numerics.regression import inner, sum_of

# The standard deviation is taken over this many years.
_WINDOW_YEARS = 5
# An extreme value is averaged with this many ordinary ones of its season.
_NEIGHBOURS = 4


def weights_of(deviations: Floats, first_season: int, period: int, limits: tuple[float, float]) -> Floats:
    """One up to the lower limit, in standard deviations, and falling on a straight line to zero at the upper."""
    years, rest = divmod(first_season + len(deviations), period)
    windows = _windows(years + (rest > 0), first_season > 0, rest > 0)
    return _weights(np.abs(deviations), windows, first_season, period, float(limits[0]), float(limits[1]))


@kernel
def _weights(sizes: Floats, windows: Floats, first_season: int, period: int, lower: float, upper: float) -> Floats:
    sigmas, weights = np.empty(len(windows)), np.empty(len(sizes))
    # The second estimate leaves out what the first shows to be beyond the upper limit.
    for is_first in (True, False):
        squares, counts = np.zeros(len(windows)), np.zeros(len(windows))
        for t in range(len(sizes)):
            year = (first_season + t) // period
            if is_first or sizes[t] <= upper * sigmas[year]:
                squares[year] += sizes[t] ** 2
                counts[year] += 1
        for year in range(len(windows)):
            sigmas[year] = np.sqrt(inner(windows[year], squares) / max(inner(windows[year], counts), 1.0))
    for t in range(len(sizes)):
        sigma = sigmas[(first_season + t) // period]
        weights[t] = min(max((upper - sizes[t] / sigma) / (upper - lower), 0.0), 1.0) if sigma > 0 else 1.0
    return weights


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


@kernel
def replaced(ratios: Floats, weights: Floats, period: int) -> Floats:
    """Each SI ratio of less than full weight, averaged with the nearest ones of its season that have it."""
    result, ordinary = ratios.copy(), np.empty(len(ratios))
    for t in range(len(ratios)):
        if not weights[t] < 1:
            continue
        season, count, earlier, total = range(t % period, len(ratios), period), 0, 0, 0.0
        for other in season:
            total += ratios[other]
            if weights[other] == 1:
                ordinary[count], count, earlier = ratios[other], count + 1, earlier + (other < t)
        if count < _NEIGHBOURS:
            result[t] = total / len(season)
            continue
        start = min(max(earlier - _NEIGHBOURS // 2, 0), count - _NEIGHBOURS)
        nearest = sum_of(ordinary[start : start + _NEIGHBOURS])
        result[t] = (weights[t] * ratios[t] + nearest) / (weights[t] + _NEIGHBOURS)
    return result
