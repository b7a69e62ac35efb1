"""The seasonal swing of a series, seen without any model: as its departures from a moving yearly average."""

from functools import lru_cache

import numpy as np

from ..numerics.arrays import Floats
from ..series.observations import Observations

# A pattern drifts, so only this many years beside a date say what it is there.
_MOST_YEARS = 8


def relative(series: Observations) -> Floats:
    """The values in logs, with zeros missing; or, if any is negative, as shares of their mean size."""
    values = series.values
    if (values < 0).any():
        return values / np.nanmean(np.abs(values))
    return np.log(np.where(values > 0, values, np.nan))


def departures(x: Floats, period: int) -> Floats:
    """From the centred yearly average. In the first and last half-year, that is the nearest whole year's."""
    known, weights = np.isfinite(x), np.convolve(np.ones(period), [1.0] if period % 2 else [0.5, 0.5])
    if len(x) <= period:
        return np.full(len(x), np.nan)
    sums, counts = (np.convolve(each, weights, "valid") for each in (np.where(known, x, 0.0), known))
    return x - np.pad(sums / np.where(counts > 0, counts, np.nan), period // 2, mode="edge")


def usual_pattern(x: Floats, period: int) -> Floats:
    """Each season's median departure, starting with the first date's season. They add up to zero."""
    years = np.pad(departures(x, period), (0, -len(x) % period), constant_values=np.nan).reshape(-1, period)
    seen, pattern = np.isfinite(years).any(axis=0), np.zeros(period)
    if seen.any():
        medians = np.nanmedian(years[:, seen], axis=0)
        pattern[seen] = medians - medians.mean()
    return pattern


def swing_from(position: int, series: Observations, length: int) -> Floats:
    """The column of a change of swing: zero, and from its date on the seasonal pattern once more."""
    return np.resize(pattern_beside(position, series), length) * (np.arange(length) >= position)


@lru_cache(maxsize=32)
def pattern_beside(position: int, series: Observations) -> Floats:
    """The usual pattern on the side of a date on which it is the better known."""
    sides = _patterns_either_side(position, series)
    if not sides:
        return usual_pattern(relative(series), series.period)
    return max(sides, key=lambda side: side[0].var() * side[1])[0]


def swing_ratio(position: int, series: Observations) -> float:
    """The size of the swing from a date on, over its size before. NaN unless both are known."""
    sizes = [pattern.std() for pattern, _ in _patterns_either_side(position, series)]
    return float(sizes[1] / sizes[0]) if len(sizes) == 2 and sizes[0] else np.nan


def _patterns_either_side(position: int, series: Observations) -> list[tuple[Floats, float]]:
    """Each with the years that it rests on. A side with less than two has none."""
    x, period = relative(series), series.period
    sides = range(max(position - _MOST_YEARS * period, 0), position), range(position, len(x))[: _MOST_YEARS * period]
    return [
        (np.roll(usual_pattern(x[side], period), side.start), len(side) / period - 1)
        for side in sides
        if len(side) >= 2 * period
    ]
