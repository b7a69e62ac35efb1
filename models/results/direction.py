"""Whether the trend is rising or falling, by more than noise."""

from typing import Literal

import numpy as np

from ..families.back import Z95
from ..significance.statistic import NORMAL_MEDIAN_SIZE
from .decomposition import Decomposition

Direction = Literal["rising", "falling", "unclear"]

# A level that only wanders has no direction, however exactly it is known. Four in five of its moves are within this.
_WANDER = 1.28
# On the working scale, whose unit is the series' own size. A smaller move is rounding error.
_ROUNDING = 1e-9


def direction_of(parts: Decomposition) -> Direction:
    """From the trend's move over the last half year, or else the last year. Any shorter time is mostly noise."""
    period = parts.fit.model.series.period
    signs = (_clear_sign(parts, lag) for lag in (period // 2, period))
    sign = next(filter(None, signs), 0)
    return "rising" if sign > 0 else "falling" if sign < 0 else "unclear"


def _clear_sign(parts: Decomposition, lag: int) -> int:
    """Of the move over so many periods; zero if that could be noise."""
    sample = parts.fit.model.sample
    if (sample.disrupted | sample.closures.shutdown)[-lag - 1 :].any() or not (
        moves := parts.extraction.trend_moves(lag)
    ):
        return 0
    past = moves.mean[lag:]
    wander = np.median(np.abs(past[lag:] - past[:-lag])) / (NORMAL_MEDIAN_SIZE * np.sqrt(2))
    if abs(past[-1]) <= max(np.hypot(Z95 * np.sqrt(moves.variance[-1]), _WANDER * wander), _ROUNDING):
        return 0
    if (np.sign(past[::-lag][:4]) * np.sign(past[-1])).tolist() == [1, -1, 1, -1] and lag < sample.series.period:
        return 0  # up and down by half years, two years running, is a season that was left in
    # The trend that is drawn has level shifts in it, may be X-11's, and may have turned. Each quarter must agree.
    sign, drawn = int(np.sign(past[-1])), parts.trend.median[-lag - 1 :: max(sample.series.period // 4, 1)]
    return sign if (np.sign(drawn[-1] - drawn[:-1]) == sign).all() else 0
