"""Lothian and Morry's (1978) M1 to M11, and their weighted mean Q. Each runs from 0 to 3, and passes below 1."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...lazy import lazy
from ...numerics.arrays import Floats
from .passes import Method, Tables
from .ratios import irregular_to_trend, moving_seasonality_ratio, ratio, seasonal_filter

# Each statistic's weight in Q, and what it measures.
_STATISTICS = {
    "M1": (10, "The irregular’s share of the change over a quarter"),
    "M2": (11, "The irregular’s share of the variation around a straight line"),
    "M3": (10, "How much more the irregular changes than the trend"),
    "M4": (8, "How far the irregular is from random"),
    "M5": (11, "How long it takes the trend’s change to outweigh the irregular’s"),
    "M6": (10, "How badly the 3×5 seasonal filter fits; it counts only if that filter was chosen"),
    "M7": (18, "How much the seasonal pattern moves, for its size"),
    "M8": (7, "How much the seasonal factors fluctuate from year to year"),
    "M9": (7, "How much they drift"),
    "M10": (4, "How much they fluctuate in recent years"),
    "M11": (4, "How much they drift in recent years"),
}
# Without M8 to M11, their weight goes to the other statistics on the seasonal and on the size of the irregular.
_WEIGHTS_IF_SHORT = {"M1": 14, "M2": 15, "M7": 32}
_WORST = 3.0
_YEARS_FOR_MOVEMENT = 6


@dataclass(frozen=True)
class Quality:
    """It describes the series itself, without its forecasts and its outliers."""

    method: Method
    tables: Tables
    calendar: Floats  # the calendar effect, as a factor or a term

    @property
    def table(self) -> pd.DataFrame:
        period, form, n = self.method.period, self.method.form, self.method.length
        noise = irregular_to_trend(form.without(self.tables.without_extremes[:n], self._seasonal), period, form)
        values = {
            "M1": 10 * self._share_of_change,
            "M2": 10 * self._share_of_variance,
            "M3": (noise * 12 / period - 1) / 2,
            "M4": self._runs,
            "M5": (self._span_for_trend * 12 / period - 0.5) / 5,
            "M6": abs(moving_seasonality_ratio(self.tables.moderated_si[:n], period, form) - 4) / 2.5,
            "M7": self._moving_against_stable,
        }
        is_long = n >= _YEARS_FOR_MOVEMENT * period and self.tables.seasonal_filters[-1] != "stable"
        values = {
            name: float(np.clip(x, 0, _WORST)) for name, x in (values | (self._movements if is_long else {})).items()
        }
        weights = {name: _STATISTICS[name][0] for name in values} | ({} if is_long else _WEIGHTS_IF_SHORT)
        if not self._is_3x5_by_choice:
            weights["M6"] = 0
        rows = {name: (value, _STATISTICS[name][1]) for name, value in values.items()}
        overall = float(np.average(list(values.values()), weights=list(weights.values())))
        rows["Q"] = overall, "The weighted mean of them all"
        return pd.DataFrame.from_dict(rows, "index", columns=["value", "meaning"])

    @property
    def _is_3x5_by_choice(self) -> bool:
        """The user's or the moving seasonality ratio's, and not just because that ratio settled nothing."""
        method, (first, _, final) = self.method, self.tables.seasonal_filters
        si = self.tables.moderated_si[: method.length]
        return final == "3x5" and "3x5" in (first, seasonal_filter(si, method.first_season, method.period, method.form))

    @property
    def _seasonal(self) -> Floats:
        return self.tables.seasonal[: self.method.length]

    @property
    def _trend(self) -> Floats:
        return self.tables.trend[: self.method.length]

    @lazy
    def _irregular(self) -> Floats:
        without = self.method.form.without
        return without(without(self.tables.series[: self.method.length], self._seasonal), self._trend)

    @lazy
    def _calm_irregular(self) -> Floats:
        """Without the values that have no weight at all."""
        return np.where(self.tables.weights[: self.method.length] > 0, self._irregular, self.method.form.neutral)

    @property
    def _share_of_change(self) -> float:
        parts = self._calm_irregular, self._trend, self._seasonal, self.calendar
        squares = [self.method.form.mean_change(part, self.method.period // 4) ** 2 for part in parts]
        return ratio(squares[0], sum(squares))

    @property
    def _share_of_variance(self) -> float:
        parts = self._calm_irregular, self._trend, self._seasonal, self.calendar
        irregular, trend, seasonal, calendar = np.log(parts) if self.method.form.multiplies else parts
        dates = np.arange(len(trend))
        cycle = trend - np.polyval(np.polyfit(dates, trend, 1), dates)
        return ratio(float(np.mean(irregular**2)), float(np.var(irregular + cycle + seasonal + calendar)))

    @property
    def _runs(self) -> float:
        """How far the number of runs up and down is from a random series', against the 1% limit."""
        rises, n = np.diff(self._irregular) > 0, self.method.length
        runs = 1 + np.count_nonzero(np.diff(rises))
        return abs(runs - (2 * n - 1) / 3) / (2.577 * np.sqrt((16 * n - 29) / 90))

    @property
    def _span_for_trend(self) -> float:
        """The number of periods from which on the trend changes more than the irregular, interpolated."""
        form, period = self.method.form, self.method.period
        spans = range(1, period + 1)
        noises = [ratio(form.mean_change(self._irregular, k), form.mean_change(self._trend, k)) for k in spans]
        last = max((k for k in spans if noises[k - 1] >= 1), default=1)
        last = min(last, period - 1)
        fall = noises[last - 1] - noises[last]
        if fall <= 0:
            return np.inf if noises[last] >= 1 else 1.0
        return max(last + (noises[last - 1] - 1) / fall, 0.5)

    @property
    def _moving_against_stable(self) -> float:
        """From two analyses of variance of the SI ratios: between seasons, and of their sizes between whole years."""
        period, n = self.method.period, self.method.length
        si, seasons = self.tables.si[:n] - self.method.form.neutral, np.arange(n) % period
        means = (np.bincount(seasons, si) / np.bincount(seasons))[seasons]
        stable = ratio(np.sum((means - si.mean()) ** 2) / (period - 1), np.sum((si - means) ** 2) / (n - period))
        first = -self.method.first_season % period
        sizes = np.abs(si[first : n - (n - first) % period]).reshape(-1, period)
        years = sizes.mean(axis=1, keepdims=True) - sizes.mean()
        rest = sizes - sizes.mean(axis=0) - years
        moving = ratio(period * np.sum(years**2), np.sum(rest**2) / (period - 1))
        return float(np.sqrt((min(ratio(7, stable), 9) + min(ratio(3 * moving, stable), 9)) / 2))

    @property
    def _movements(self) -> dict[str, float]:
        """The change of the standardised factors from year to year, and its drift: overall, and lately."""
        period, effects = self.method.period, self._seasonal - self.method.form.neutral
        effects = effects / (np.sqrt(np.mean(effects**2)) or 1.0)
        # The last two years are left out of the recent ones, since their factors are still to be revised.
        results = []
        for values in (effects, effects[-6 * period : -2 * period]):
            changes = values[period:] - values[:-period]
            drifts = [changes[season::period].mean() for season in range(period)]
            results += [10 * np.abs(changes).mean(), 10 * np.abs(drifts).mean()]
        return dict(zip(("M8", "M9", "M10", "M11"), results, strict=True))
