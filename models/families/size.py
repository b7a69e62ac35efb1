"""The slowly moving size of a balance: about its typical change from one period to the next.

The data cannot tell a balance that follows half of a large growth from one that follows all of a small one. So with a
size that is estimated, an automatic λ mostly lands near 0 or stays at 1.
"""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import scipy  # which loads a sub-package on first use, and so keeps the start quick
from numpy.lib.stride_tricks import sliding_window_view
from scipy.special import chdtrc

from ..errors import InputError
from ..numerics.arrays import Floats, Ints
from ..series.observations import Observations
from ..significance.statistic import NORMAL_MEDIAN_SIZE
from ..spec import Knots

# The standard deviation of the weights of a size that bends. Any less, and it would follow single recessions.
_YEARS_SMOOTHED = 4
# Strong, steady seasons show the size exactly. Then local parabolas leave less than this share of the lines' misfit.
_CLOSER = 0.7
# A year this many standard deviations from the others, such as 2020 or one with a spike, has no say. It is Tukey's.
# A milder year cannot be told from growth, and neither can a wild end that is a third of the series.
_WILD = 4.685
# However steady the others are, a year must differ by at least that many times this share to be wild.
_LEAST_SPREAD = 0.1
_ROUNDS = 4
# Every year has this much weight everywhere, so that a long gap is bridged by a line.
_FAINT = 1e-6
# The log of the mean size of n normal changes varies by about this over √n. Steady seasons make it vary less, but
# then a drift that is significant is still too small to matter.
_CHANCE = 0.9
# A size that bends with chance would flatter λ = 0. So unless it moves at this level, it is straight in logs. Then λ
# only scales one slope, and its interval is honest.
_LEVEL = 0.01
# In logs. No size lies further than this from its middle, so that no power of it can overflow.
_FURTHEST = 20.0
# Beyond the data its growth fades, and adds up to that of so many years. A long forecast would else explode.
_YEARS_OF_GROWTH = 3
_DIGITS = 6


@dataclass(frozen=True)
class Size:
    """Straight in logs from knot to knot, and beyond the ends with the growth of the nearest year, fading."""

    knots: Knots
    positions: tuple[int, ...]
    period: int

    @classmethod
    def given(cls, knots: Knots, series: Observations) -> Self:
        positions = tuple(series.position(date) for date, _ in knots)
        if (np.diff(positions) <= 0).any():
            raise InputError(f"The dates of size must be in order, and no two in one {series.unit}.")
        return cls(knots, positions, series.period)

    @classmethod
    def estimated(cls, values: Floats, series: Observations) -> Self:
        """`values` are NaN where they have no say. A size that bends has a knot every year."""
        years = _Years.of(values, series.period)
        positions = np.union1d(np.arange(len(series) - 1, 0, -series.period), [0])
        logs, closer = (years.curve(positions, _YEARS_SMOOTHED, degree) for degree in (1, 2))
        if not years.move(positions, logs):
            positions = positions[[0, -1]]
            logs = years.curve(positions, np.inf)
        elif years.misfit(positions, closer) < _CLOSER * years.misfit(positions, logs):
            logs = closer
        middle = np.median(years.logs)
        return cls._through(positions, logs.clip(middle - _FURTHEST, middle + _FURTHEST), series)

    @classmethod
    def _through(cls, positions: Ints, logs: Floats, series: Observations) -> Self:
        sizes = (float(f"{size:.{_DIGITS}g}") for size in np.exp(logs))
        return cls.given(tuple(zip(map(series.plain_label, positions), sizes, strict=True)), series)

    @property
    def is_straight(self) -> bool:
        return len(self.knots) == 2

    def straightened(self, series: Observations) -> Self:
        dates, ends = np.arange(len(series)), np.array([0, len(series) - 1])
        return self._through(ends, np.polyval(np.polyfit(dates, self.logs(dates), 1), ends), series)

    def is_borne_out_by(self, statistic: float) -> bool:
        """Whether a χ² statistic against a constant size is large enough for all its bends."""
        return _is_significant(statistic, (self.positions[-1] - self.positions[0]) / self.period)

    def nearer_the_noise(self, values: Floats, series: Observations) -> list[Self]:
        """The changes also grow when the seasonal pattern drifts, which is no growth of the series.

        The changes on a year before have no season in them. These sizes go half and all the way to theirs.
        """
        positions, period = np.array(self.positions), series.period
        weighted = values / np.exp(self.logs(np.arange(len(values))))
        yearly = np.append(np.full(period, np.nan), weighted[period:] - weighted[:-period])
        left = self.estimated(yearly, series).logs(positions + period // 2)
        return [
            self._through(positions, self.logs(positions) + share * (left - left.mean()), series) for share in (0.5, 1)
        ]

    def logs(self, dates: Ints) -> Floats:
        at, logs = self.positions, np.log([size for _, size in self.knots])
        year = min(self.period, at[-1] - at[0])
        second, last_but_one = np.interp([at[0] + year, at[-1] - year], at, logs)
        fading = _YEARS_OF_GROWTH * self.period
        before = (second - logs[0]) * fading * np.expm1(np.minimum(dates - at[0], 0) / fading)
        after = (last_but_one - logs[-1]) * fading * np.expm1(np.minimum(at[-1] - dates, 0) / fading)
        middle = (logs.min() + logs.max()) / 2
        return np.clip(np.interp(dates, at, logs) + (before + after) / year, middle - _FURTHEST, middle + _FURTHEST)


@dataclass(frozen=True)
class _Years:
    """Every run of a year's changes in which something moved. The runs overlap, so there is one for each date."""

    dates: Floats  # of their middles
    logs: Floats  # of the changes' mean size
    weights: Floats
    period: int

    @classmethod
    def of(cls, values: Floats, period: int) -> "_Years":
        known = np.flatnonzero(~np.isnan(values))
        if len(known) < 2 or not np.ptp(values[known]):  # where nothing moves, any constant size will do
            return cls(np.zeros(1), np.zeros(1), np.ones(1), period)
        count = min(period, len(known) - 1)
        middles, changes = (known[1:] + known[:-1]) / 2, np.abs(np.diff(values[known]))
        dates, sizes = (sliding_window_view(x, count).mean(axis=1) for x in (middles, changes))
        moved = sizes > 0
        return cls(dates[moved], np.log(sizes[moved]), np.ones(moved.sum()), period)._without_wild_ones()

    def _without_wild_ones(self) -> "_Years":
        """Cleveland's robust weights. A wild year at an end would draw the curve to itself, and so seem tame.

        So they start from Theil's line, and each year is then set against a curve through the others.
        """
        years, half = self, len(self.dates) // 2
        rise, run = (x[half : 2 * half] - x[:half] for x in (self.logs, self.dates))
        errors = self.logs - (np.median(rise / run) if half else 0.0) * self.dates
        errors -= np.median(errors)
        some = np.union1d(self.dates[:: self.period], self.dates[-1])
        for _ in range(_ROUNDS):
            spread = max(np.median(np.abs(errors)) / NORMAL_MEDIAN_SIZE, _LEAST_SPREAD)
            weights = np.maximum(1 - (errors / (_WILD * spread)) ** 2, 0.0) ** 2 + _FAINT
            # A run that shares a few wild changes with a wild one is raised by them too.
            years = replace(self, weights=scipy.ndimage.minimum_filter1d(weights, self.period + 1))
            errors = self.logs - np.interp(self.dates, some, years.curve(some, _YEARS_SMOOTHED, beyond=1))
        return years

    def curve(self, positions: Floats | Ints, years: float, degree: int = 1, beyond: float = 0) -> Floats:
        """At each position a polynomial, fitted with normal weights whose standard deviation is so many years.

        Only the runs that are at least `beyond` years away count.
        """
        gaps = (self.dates - positions[:, None]) / self.period
        weights = (np.exp(-((gaps / years) ** 2) / 2) * (np.abs(gaps) >= beyond) + _FAINT) * self.weights
        powers = gaps[..., None] ** np.arange(degree + 1)
        weighted = powers.swapaxes(1, 2) * weights[:, None]
        # The ridge keeps the slopes defined where a single date has all the weight.
        products = weighted @ powers + _FAINT**2 * np.diag(np.arange(degree + 1))
        return np.linalg.solve(products, weighted @ self.logs[:, None])[:, 0, 0].astype(float)

    def misfit(self, positions: Ints, curve: Floats) -> float:
        return float(np.average((self.logs - np.interp(self.dates, positions, curve)) ** 2, weights=self.weights))

    def move(self, positions: Ints, curve: Floats) -> bool:
        """A χ² test of a curve against a constant, in which each year counts once."""
        count, left = self.weights.sum() / self.period, self.misfit(positions, curve)
        whole = self.misfit(positions, np.full(len(positions), np.average(self.logs, weights=self.weights)))
        return _is_significant(count * (whole - left) / max(left, _CHANCE**2 / self.period), count)


def _is_significant(statistic: float, years: float) -> bool:
    """A curve has a slope, and about one more term for each stretch of years that is smoothed."""
    return bool(chdtrc(1 + years / (2 * _YEARS_SMOOTHED), max(statistic, 0)) < _LEVEL)
