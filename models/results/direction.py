"""Whether the trend is rising or falling, by more than noise."""

from typing import Literal

import numpy as np

from ..families.back import Z95
from ..series.observations import Observations
from ..significance.statistic import NORMAL_MEDIAN_SIZE
from .decomposition import Decomposition

Direction = Literal["rising", "falling", "unclear"]

# A level that only wanders has no direction, however exactly it is known. Four in five of its moves are within this.
_WANDER = 1.28
# On the working scale, whose unit is the series' own size. A smaller move is rounding error.
_ROUNDING = 1e-9


def lags_of(series: Observations) -> list[int]:
    """The trend's move is taken over half a year, or else a year. Any shorter time is mostly noise.

    Weeks and days are watched for quicker moves, and have values enough to show them: four weeks, or else thirteen.
    """
    if not series.is_high_frequency:
        return [series.period // 2, series.period]
    lags = [weeks * series.period // 52 for weeks in (4, 13)]
    return [lag for lag in lags if len(series) > 3 * lag] or [lags[0] // 2]


def direction_of(parts: Decomposition) -> Direction:
    signs = (_clear_sign(parts, lag) for lag in lags_of(parts.fit.model.series))
    sign = next(filter(None, signs), 0)
    return "rising" if sign > 0 else "falling" if sign < 0 else "unclear"


def _clear_sign(parts: Decomposition, lag: int) -> int:
    """Of the move over so many periods; zero if that could be noise."""
    sample = parts.fit.model.sample
    if (sample.disrupted | sample.closures.shutdown)[-lag - 1 :].any() or not (
        moves := parts.extraction.trend_move(lag)
    ):
        return 0
    past = moves.means[lag:]
    wander = np.median(np.abs(past[lag:] - past[:-lag])) / (NORMAL_MEDIAN_SIZE * np.sqrt(2))
    if abs(past[-1]) <= max(np.hypot(Z95 * np.sqrt(moves.variance), _WANDER * wander), _ROUNDING):
        return 0
    if (np.sign(past[::-lag][:4]) * np.sign(past[-1])).tolist() == [1, -1, 1, -1] and lag < sample.series.period:
        return 0  # up and down by half years, two years running, is a season that was left in
    # The trend that is drawn has level shifts in it, may be X-11's, and may have turned. Each quarter, or for weeks
    # and days each week, must agree.
    stride = sample.series.period // (52 if sample.series.is_high_frequency else 4)
    sign, drawn = int(np.sign(past[-1])), parts.trend.median[-lag - 1 :: max(stride, 1)]
    return sign if (np.sign(drawn[-1] - drawn[:-1]) == sign).all() else 0
