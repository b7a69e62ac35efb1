"""Each pattern of weeks or days as it was early in the series and late in it, so that its drift shows.

The effects are those of `Components.patterns`. A table's columns are named by the time that they stand for.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ....lazy import lazy
from ....numerics.arrays import Ints
from ....results.adjustment import Adjustment
from ....series.observations import Observations

# A leap year, in which every day of any year has its place.
_ANY_YEAR = 2000
# Holidays fall on other weekdays each year, so they are averaged over this many years at each end, if there are enough.
_YEARS_OF_HOLIDAYS = 3
# A week in which two holidays happen to meet is left out, unless they meet in this share of the years.
_OFTEN = 1 / 3
_TURN_FROM, _TURN_TO = 21, 5  # December, and January


@dataclass(frozen=True, eq=False)
class EarlyAndLate:
    """Each table is None if the model has no such pattern."""

    adjustment: Adjustment

    @property
    def series(self) -> Observations:
        return self.adjustment.series

    @property
    def yearly(self) -> dict[str, pd.DataFrame] | None:
        """The first and the last whole calendar year, with their limits, laid on the dates of one year."""
        if "yearly" not in self._effects:
            return None
        years = self.series.whole_years(np.ones(len(self.series), dtype=bool))
        table = self._effects[["yearly", "yearly_lower", "yearly_upper"]].set_axis(["effect", "lower", "upper"], axis=1)
        table.index = pd.Index(self._days.strftime(f"{_ANY_YEAR}-%m-%d"))
        return {str(self._days[year[0]].year): table.iloc[year] for year in (years[0], years[-1])}

    @property
    def weekday(self) -> pd.DataFrame | None:
        names = self.series.season_names
        return self._averaged("weekday", np.array(names)[self.series.seasons()], names)

    @property
    def holidays(self) -> pd.DataFrame | None:
        """In the order of the year. For days it is of those that fall on working days, unless one never does."""
        if "holiday" not in self._effects:
            return None
        names = self._effects["holiday"]
        is_mostly_seen = pd.Series(self._is_seen).groupby(names).transform("mean") > 1 / 2
        names = names.where(self._is_seen & is_mostly_seen & (names != ""))
        on_working_days = names.mask(self._is_weekend)
        names = on_working_days.fillna(names.mask(names.isin(on_working_days)))
        counts, when = names.value_counts(), pd.Series(self._days.day_of_year).groupby(names).median()
        order = [name for name in when.sort_values().index if counts[name] >= _OFTEN * counts.median()]
        return self._averaged("holidays", names.to_numpy(), order, _YEARS_OF_HOLIDAYS, self.series.period)

    @property
    def turn_of_year(self) -> pd.DataFrame | None:
        """On working days, with any holiday among them."""
        if self.series.unit != "day" or "turn-of-year" not in self.adjustment.spec.calendar_effects:
            return None
        order = [f"{day} Dec" for day in range(_TURN_FROM, 32)] + [f"{day} Jan" for day in range(1, _TURN_TO + 1)]
        month = np.select([self._days.month == 12, self._days.month == 1], [" Dec", " Jan"], "")
        names = np.where(self._is_weekend, "", self._days.day.astype(str) + month)
        return self._averaged("holidays", names, order, _YEARS_OF_HOLIDAYS, self.series.period)

    @property
    def day_of_month(self) -> pd.DataFrame | None:
        """A week goes by the day that it is dated by."""
        days = pd.DatetimeIndex(self.series.dates()).day.to_numpy()
        years = 1 if self.series.unit == "day" else _YEARS_OF_HOLIDAYS
        return self._averaged("day_of_month", days, list(range(1, 32)), years, self.series.timeline.periods_in(6))

    def _averaged(
        self, name: str, groups: np.ndarray, order: list[str] | list[int], years: int = 1, fewest: int = 1
    ) -> pd.DataFrame | None:
        """Over so many years at each end, or each half of a shorter series; or all of it, if a half is too short."""
        if name not in self._effects:
            return None
        n, period, effects = len(self.series), self.series.period, self._effects[name].where(self._is_seen)
        length = min(years, n // (2 * period)) * period or n // 2
        ends = [np.arange(length), np.arange(n - length, n)] if length >= fewest else [np.arange(n)]
        means = {self._spoken(dates): effects.iloc[dates].groupby(groups[dates]).mean() for dates in ends}
        table = pd.DataFrame(means).reindex(order)
        return table if table.notna().any(axis=None) else None

    def _spoken(self, dates: Ints) -> str:
        first, last = (self.series.spoken(t).partition(" ")[2].split() for t in (dates[0], dates[-1]))
        return f"{first[0][:3]} {first[1]} to {last[0][:3]} {last[1]}"

    @lazy
    def _effects(self) -> pd.DataFrame:
        return self.adjustment.components.patterns.replace([np.inf, -np.inf], np.nan).reset_index(drop=True)

    @lazy
    def _days(self) -> pd.DatetimeIndex:
        return pd.DatetimeIndex(self.series.timeline.middles(len(self.series)))

    @lazy
    def _is_seen(self) -> np.ndarray:
        """A day that is closed, or has no value, has no effect to show. In a disrupted span the pattern runs on."""
        sample = self.adjustment.model.sample
        return ~(sample.missing | sample.closures.closed)

    @lazy
    def _is_weekend(self) -> np.ndarray:
        return self.adjustment.model.special_days().is_weekend()
