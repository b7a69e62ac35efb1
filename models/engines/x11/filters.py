"""X-11's moving averages, each with the weights that it uses near the ends of a series."""

from collections.abc import Sequence
from functools import cache, lru_cache
from typing import Literal

import numpy as np

from ...numerics.arrays import Floats

SeasonalFilter = Literal["3x1", "3x3", "3x5", "3x9", "3x15", "stable"]
# One filter for all seasons, or one for each in the order of the calendar.
Smoothing = SeasonalFilter | tuple[SeasonalFilter, ...]

# The published end weights: for the last year, the last but one, and so on. Each runs from the past to the end.
_END_WEIGHTS: dict[str, list[list[int]]] = {
    "3x1": [[39, 61]],
    "3x3": [[5, 11, 11], [3, 7, 10, 7]],
    "3x5": [[9, 17, 17, 17], [4, 11, 15, 15, 15], [4, 8, 13, 13, 13, 9]],
    "3x9": [
        [51, 112, 173, 197, 221, 246],
        [28, 92, 144, 160, 176, 192, 208],
        [32, 79, 123, 133, 143, 154, 163, 173],
        [34, 75, 113, 117, 123, 128, 132, 137, 141],
        [34, 73, 111, 113, 114, 116, 117, 118, 120, 84],
    ],
    "3x15": [
        *([5, 10, *[15] * (2 + ahead), *[36 - 3 * ahead] * 5] for ahead in range(7)),
        [5, 10, *[15] * 9, *[16] * 4, 11],
    ],
}
# With fewer years than this, every season gets its plain average.
FEWEST_YEARS_FOR_MOVING = 5
_FEWEST_YEARS_FOR_3X15 = 20
# The I/C ratios that the end weights of Henderson averages assume: short, usual and long monthly ones, and quarterly.
_SHORT_NOISE, _USUAL_NOISE, _LONG_NOISE, _QUARTERLY_NOISE = 1.0, 3.5, 4.5, 0.001


def centred_average(x: Floats, period: int) -> Floats:
    """The 2×12 or 2×4 average. It is shorter than x by half a year at each end."""
    return np.correlate(x, np.array([0.5, *[1.0] * (period - 1), 0.5]) / period)


def yearly_level(x: Floats, period: int) -> Floats:
    """The centred average, carried on flat to both ends."""
    return centred_average(x, period).take(np.arange(len(x)) - period // 2, mode="clip")


def by_season(x: Floats, period: int, name: Smoothing, first_season: int = 0) -> Floats:
    """Each season's values, smoothed from year to year."""
    if isinstance(name, tuple):
        names = np.array(name)[(first_season + np.arange(len(x))) % period]
        return np.select([names == each for each in set(name)], [by_season(x, period, each) for each in set(name)])
    years, longer = divmod(len(x), period)  # the first few seasons may have a year more
    table = np.concatenate([x, x[: period - longer]]).reshape(-1, period)
    table[:, :longer] = _seasonal_weights(name, years + 1) @ table[:, :longer]
    table[:-1, longer:] = _seasonal_weights(name, years) @ table[:-1, longer:]
    return table.ravel()[: len(x)]


def is_stable(name: SeasonalFilter, years: int) -> bool:
    return name == "stable" or (name == "3x15" and years < _FEWEST_YEARS_FOR_3X15)


@lru_cache(maxsize=64)
def _seasonal_weights(name: SeasonalFilter, years: int) -> Floats:
    """A row for each year. One that is near both ends at once gets the plain average."""
    weights = np.full((years, years), 1 / years)
    if is_stable(name, years):
        return weights
    central = np.convolve(np.ones(3), np.ones(int(name[2:])))
    reach = len(central) // 2
    for year in range(years):
        ahead = years - 1 - year
        if year >= reach:
            row = central if ahead >= reach else np.array(_END_WEIGHTS[name][ahead], dtype=float)
            weights[year] = 0.0
            weights[year, year - reach : year - reach + len(row)] = row / row.sum()
            if ahead < reach:
                weights[ahead] = weights[year, ::-1]
    return weights


@cache
def henderson_weights(length: int) -> Floats:
    """The smoothest weights that leave a cubic unchanged."""
    n = length // 2 + 2
    squares = np.arange(2 - n, n - 1) ** 2.0
    weights = ((n - 1) ** 2 - squares) * (n**2 - squares) * ((n + 1) ** 2 - squares) * (3 * n**2 - 16 - 11 * squares)
    return weights / weights.sum()


def musgrave_weights(length: int, ahead: int, noise: float) -> Floats:
    """The weights nearest to Henderson's when only `ahead` later values exist.

    They minimise the revision for a straight line plus noise, where `noise` is the I/C ratio that they assume.
    """
    full, kept = henderson_weights(length), length // 2 + 1 + ahead
    offsets, slope = np.arange(length) - (kept - 1) / 2, 4 / (np.pi * noise**2)
    tilt = slope / (1 + slope * kept * (kept**2 - 1) / 12) * (offsets[kept:] @ full[kept:])
    return full[:kept] + full[kept:].sum() / kept + tilt * offsets[:kept]


def henderson(x: Floats, lengths: Sequence[int], period: int) -> Floats:
    """The average of the last of these lengths. The others are those of the earlier passes."""
    trend = np.convolve(x, henderson_weights(lengths[-1]), "same")
    ends = _end_weights(lengths[-1], _assumed_noise(lengths, period), period)
    count, reach = ends.shape
    trend[:count], trend[: -count - 1 : -1] = ends @ x[:reach], ends @ x[: -reach - 1 : -1]
    return trend


@cache
def _end_weights(length: int, noise: float, period: int) -> Floats:
    """A row for each of the first dates. The last dates have the same in reverse."""
    # The seven-term average for quarters ends as the five-term one does.
    shorter, noise = (5, _QUARTERLY_NOISE) if length == 7 and period == 4 else (length, noise)
    ends = np.zeros((length // 2, length - 1))
    for ahead in range(length // 2):
        weights = musgrave_weights(shorter, ahead, noise)
        ends[ahead, : len(weights)] = weights[::-1]
    return ends


def _assumed_noise(lengths: Sequence[int], period: int) -> float:
    """A 13-term average keeps the ratio of the last other length before it, as in the Census Bureau's program."""
    if period == 4:
        return _QUARTERLY_NOISE if lengths[-1] <= 5 else _LONG_NOISE
    others = [length for length in lengths if not 9 < length <= 13]
    return _USUAL_NOISE if not others else _SHORT_NOISE if others[-1] <= 9 else _LONG_NOISE
