"""X-11's three passes over a series. The comments give the tables' names in the Census Bureau's programs."""

from dataclasses import dataclass

import numpy as np

from ...numerics.arrays import Floats
from . import ratios
from .extremes import replaced, weights_of
from .filters import FEWEST_YEARS_FOR_MOVING, Smoothing, by_season, centred_average, henderson, is_stable, yearly_level
from .options import X11Options
from .ratios import Arithmetic


@dataclass(frozen=True)
class Tables:
    """What the last pass ends with, for the series and its forecasts."""

    series: Floats  # B1
    weights: Floats  # C17, of the irregular
    without_extremes: Floats  # D1
    si: Floats  # D8, the series without its trend
    moderated_si: Floats  # D9, the same without the extremes
    seasonal: Floats  # D10
    trend: Floats  # D12
    seasonal_filters: tuple[Smoothing, Smoothing, Smoothing]
    trend_filters: tuple[int, ...]

    def after(self, count: int) -> "Tables":
        return Tables(*(x[count:] if isinstance(x, np.ndarray) else x for x in vars(self).values()))  # type: ignore[arg-type]


@dataclass(frozen=True)
class Method:
    options: X11Options
    period: int
    first_season: int
    length: int  # of the series itself. Its forecasts have no say in the choice of filters.
    form: Arithmetic

    @property
    def _end(self) -> int:
        """Where the forecasts begin."""
        return self.options.backcasts + self.length

    def _season_at(self, place: int) -> int:
        return (self.first_season - self.options.backcasts + place) % self.period

    def run(self, series: Floats) -> Tables:
        """The B and C passes find the extreme values, and the D pass decomposes the series without them.

        It comes with its backcasts and its forecasts. The tables begin at its own first date.
        """
        without, (first, second, final) = self.form.without, self.options.seasonal_filters
        calm, lengths = series, list[int]()
        for is_first_pass in (True, False):
            trend = self._trend(without(calm, self._first_seasonal(calm, first, is_first_pass)), lengths)  # B7, C7
            si = without(calm, trend)
            seasonal = self._seasonal(self._moderated(si, second) if is_first_pass else si, second)  # B10, C10
            irregular = without(without(series, seasonal), trend)  # B13, C13
            weights = self._weights(irregular)  # B17, C17
            kept = self.form.neutral + weights * (irregular - self.form.neutral)
            calm = without(series, without(irregular, kept))  # C1, D1
        trend = self._trend(without(calm, self._first_seasonal(calm, first, False)), lengths)  # D7
        si = without(calm, trend)
        final = final or ratios.seasonal_filter(si[: self._end], self._season_at(0), self.period, self.form) or "3x5"
        seasonal = self._seasonal(si, final)
        final_trend = self._trend(without(calm, seasonal), lengths)
        filters = (first, second, final), tuple(lengths)
        return Tables(series, weights, calm, without(series, trend), si, seasonal, final_trend, *filters).after(
            self.options.backcasts
        )

    def _first_seasonal(self, series: Floats, name: Smoothing, moderate: bool) -> Floats:
        """From a trend that is a plain yearly average. The half years that it loses take the nearest year's values."""
        period, half = self.period, self.period // 2
        si = self.form.without(series[half:-half], centred_average(series, period))  # B3
        seasonal = self._seasonal(self._moderated(si, name, half) if moderate else si, name, half)  # B5
        return np.concatenate([seasonal[half:period], seasonal, seasonal[-period:-half]])

    def _seasonal(self, si: Floats, name: Smoothing, start: int = 0) -> Floats:
        """Smoothed season by season, and then made to cancel over each year."""
        is_short = len(si) < FEWEST_YEARS_FOR_MOVING * self.period
        smooth = by_season(si, self.period, "stable" if is_short else name, self._season_at(start))
        level = yearly_level(smooth, self.period)
        if isinstance(name, tuple):  # at either end, a stable season takes the level of the year beside it
            for t in (*range(self.period // 2), *range(-(self.period // 2), 0)):
                if is_stable(name[self._season_at(start + t % len(si))], len(si) // self.period):
                    level[t] = level[t + (self.period if t >= 0 else -self.period)]
        return self.form.without(smooth, level)

    def _moderated(self, si: Floats, name: Smoothing, start: int = 0) -> Floats:
        return replaced(
            si, self._weights(self.form.without(si, self._seasonal(si, name, start)), start), self.period
        )  # B4, B9

    def _weights(self, irregular: Floats, start: int = 0) -> Floats:
        return weights_of(irregular - self.form.neutral, self._season_at(start), self.period, self.options.sigma_limits)

    def _trend(self, adjusted: Floats, lengths: list[int]) -> Floats:
        """Its length is added to those of the earlier passes. The first pass never takes the longest average."""
        if given := self.options.trend_filters:
            lengths.append(given[len(lengths)])
        else:
            noise = ratios.irregular_to_trend(adjusted[: self._end], self.period, self.form)
            chosen = ratios.trend_length(noise, self.period)
            lengths.append(chosen if lengths else min(chosen, self.period + 1))
        trend = henderson(adjusted, lengths, self.period)
        return _made_positive(trend) if self.form.multiplies else trend


def _made_positive(trend: Floats) -> Floats:
    """Henderson's negative weights can take a trend below zero beside a huge value. Its neighbours then stand in."""
    positive = np.flatnonzero(trend > 0)
    return trend if len(positive) == len(trend) else np.interp(np.arange(len(trend)), positive, trend[positive])
