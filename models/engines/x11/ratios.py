"""The two ratios of noise to signal by which X-11 chooses its filters."""

from dataclasses import dataclass

import numpy as np

from ...numerics.arrays import Floats
from .filters import FEWEST_YEARS_FOR_MOVING, SeasonalFilter, henderson_weights

# Moving seasonality ratios that settle the filter. In the gaps between them the ratio is taken again, a year shorter.
_SEASONAL_RANGES: dict[SeasonalFilter, tuple[float, float]] = {"3x3": (0, 2.5), "3x5": (3.5, 5.5), "3x9": (6.5, np.inf)}
# Lothian's corrections of the mean change in the irregular and in the seasonal, by the number of changes.
_FEW_CHANGES = {1: (1, 1), 2: (1, 1), 3: (1.02584, 3), 4: (1.01779, 1.55291), 5: (1.01383, 1.30095)}
# The program's stand-in for a ratio whose denominator is zero.
_ENDLESS = 999.99


@dataclass(frozen=True)
class Arithmetic:
    """Components are ratios in the multiplicative form, and differences in the additive one."""

    multiplies: bool

    @property
    def neutral(self) -> float:
        return float(self.multiplies)

    def without(self, whole: Floats, part: Floats) -> Floats:
        return whole / part if self.multiplies else whole - part

    def changes(self, x: Floats, lag: int = 1) -> Floats:
        return self.without(x[lag:], x[:-lag]) - self.neutral

    def mean_change(self, x: Floats, lag: int = 1) -> float:
        return float(np.abs(self.changes(x, lag)).mean())


def ratio(noise: float, signal: float) -> float:
    return noise / signal if signal else _ENDLESS


def irregular_to_trend(adjusted: Floats, period: int, form: Arithmetic) -> float:
    """The I/C ratio, from a Henderson average of about a year and without its ends."""
    trend, reach = np.convolve(adjusted, henderson_weights(period + 1), "valid"), period // 2
    return ratio(form.mean_change(form.without(adjusted[reach:-reach], trend)), form.mean_change(trend))


def trend_length(noise: float, period: int) -> int:
    """The noisier the series, the longer its Henderson average."""
    if period == 4:
        return 5 if 3 * noise < 3.5 else 7
    return 9 if noise < 1 else 13 if noise < 3.5 else 23


def moving_seasonality_ratio(ratios: Floats, period: int, form: Arithmetic) -> float:
    """The mean change of the irregular from year to year, over that of a seasonal that is a seven-year average."""
    noise = signal = 0.0
    years, longer = divmod(len(ratios), period)
    table = np.resize(ratios, (years + 1, period))
    # The first few seasons may have a year more.
    for values in (part for part in (table[:, :longer], table[:-1, longer:]) if part.size):
        padded = np.vstack([*[values[:3].mean(axis=0)] * 3, values, *[values[-3:].mean(axis=0)] * 3])
        seasonal, count = np.mean([padded[k : k + len(values)] for k in range(7)], axis=0), len(values) - 1
        for_noise, for_signal = _FEW_CHANGES.get(count) or (
            count / (count - 6 + 6 * np.sqrt(149 / 150)),
            count / (count - 6 + 6 * np.sqrt(2 / 3)),
        )
        noise += values[1:].size * for_noise * form.mean_change(form.without(values, seasonal))
        signal += values[1:].size * for_signal * form.mean_change(seasonal)
    return ratio(noise, signal)


def seasonal_filter(ratios: Floats, first_season: int, period: int, form: Arithmetic) -> SeasonalFilter | None:
    """Judged on the series up to the end of a year, the latest first. None if that settles nothing."""
    last = len(ratios) - (first_season + len(ratios)) % period
    for stop in range(last, FEWEST_YEARS_FOR_MOVING * period - 1, -period):
        value = moving_seasonality_ratio(ratios[:stop], period, form)
        for name, (low, high) in _SEASONAL_RANGES.items():
            if low <= value <= high:
                return name
    return None
