"""The calendar of weeks and days: holidays and the days beside them, the turn of the year, the day of the month.

Each is laid out day by day, and then added up over the days of each period.
"""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import product

import numpy as np

from ..lazy import lazy
from ..numerics.arrays import Floats, Ints, Mask
from ..series.days import WEEKDAYS, weekday
from ..series.timeline import MONTHS, Days, Timeline
from .days import SATURDAY, SUNDAY, years_spanned
from .holiday_dates import HolidayDates, holiday_dates, weekend_of
from .public_holidays import Place

Columns = dict[str, Floats]

ANY_HOLIDAY = "Any holiday"
# From 21 December to 5 January many take leave, and much depends on which of those days are working days.
_TURN = [(12, day) for day in range(21, 32)] + [(1, day) for day in range(1, 6)]
# These differ from the other days of the turn even on a weekend.
_QUIET_ANYWAY = [(12, 24), (12, 25), (1, 1)]
# The last days of a month are counted from its end.
_FROM_THE_END = 3
_DAYS_A_MONTH = 365.25 / 12
# A holiday may change the week before the series' first, or after its last.
_MARGIN = 7
# A shop may close on a holiday once by chance.
_TIMES_TO_BE_A_HABIT = 2


@dataclass(frozen=True, eq=False)
class SpecialDays:
    timeline: Timeline
    own_length: int  # of the series, which decides what columns there are
    length: int  # of the columns
    place: Place | None

    def holidays(self) -> Columns:
        """What all holidays have in common, and how each differs from that."""
        columns = {ANY_HOLIDAY: self._is_day_off}
        for name in self._recurring:  # on working days, unless it never falls on one
            own = self._names == name
            columns[name] = own & ~self._is_weekend if (own & ~self._is_weekend & self._is_own).any() else own
        for day in self._weekend:
            columns[f"Holiday on a {WEEKDAYS[day]}"] = self._is_national & (self._weekdays == day)
        return self._by_period(columns)

    def near_holidays(self) -> Columns:
        """The weeks beside each holiday; or the days beside any, by weekday, which takes in the bridge days."""
        if self.timeline.unit == "week":
            sides = product(self._recurring, {"before": -7, "after": 7}.items())
            return self._by_period(
                {f"Week {side} {name}": np.roll(self._names == name, lag) for name, (side, lag) in sides}
            )
        columns: dict[str, Mask] = {}
        is_regional = (self._names != "") & ~self._is_national & ~self._is_weekend
        for side, lag in {"before": -1, "after": 1}.items():
            beside = self._next_to(self._is_day_off, lag) & ~self._is_national
            columns |= {f"{name} {side} a holiday": beside & (self._weekdays == k) for k, name in enumerate(WEEKDAYS)}
            columns[f"Day {side} a regional holiday"] = self._next_to(is_regional, lag) & ~self._is_weekend & ~beside
        return self._by_period(columns)

    def turn_of_year(self) -> Columns:
        own = {(month, day): (self._months == month) & (self._days_of_month == day) for month, day in _TURN}
        named = {date: f"{date[1]} {MONTHS[date[0] - 1]}" for date in _TURN}
        columns = {named[date]: own[date] & ~self._is_weekend for date in _TURN}
        columns |= {f"{named[date]} on a weekend": own[date] & self._is_weekend for date in _QUIET_ANYWAY}
        columns["Weekend at the turn of the year"] = np.any(list(own.values()), axis=0) & self._is_weekend
        return self._by_period(columns)

    def day_of_month(self) -> Columns:
        """Each averages zero. What is due on a day that has no figure comes on the next day that has."""
        months = self._days.astype("datetime64[M]")
        left = ((months + 1).astype("datetime64[D]") - self._days).astype(int)
        early = {
            f"Day {day} of the month": (self._days_of_month == day) & (left > _FROM_THE_END) for day in range(1, 29)
        }
        late = {f"Day {k} from the month’s end": left == k for k in range(_FROM_THE_END, 0, -1)}
        is_open = self._is_kept if self._is_kept.all() else self._is_kept & ~self._is_national
        next_open = np.minimum.accumulate(np.where(is_open, np.arange(len(months)), len(months) - 1)[::-1])[::-1]
        columns: dict[str, np.ndarray] = {
            name: np.bincount(next_open, flags - 1 / _DAYS_A_MONTH, len(months))
            for name, flags in (early | late).items()
        }
        working = np.flatnonzero(~self._is_weekend & ~self._is_national)
        firsts = np.flatnonzero(np.diff(months[working]).astype(int)) + 1
        for name, days in (("First", working[firsts]), ("Last", working[firsts - 1])):
            columns[f"{name} working day"] = np.isin(np.arange(len(months)), days) - 1 / _DAYS_A_MONTH
        return self._by_period(columns)

    def names(self) -> list[str]:
        """Of the holidays in each period."""
        return [", ".join(dict.fromkeys(filter(None, own))) for own in self._names[self._days_of_periods].tolist()]

    def is_holiday(self) -> Mask:
        """Whether each period holds a day off that is not a weekend's."""
        return self._is_day_off[self._days_of_periods].sum(axis=1) > 0

    @property
    def repeats(self) -> int:
        """How many of the series' days off are not the first of their name."""
        names = self._names[self._is_day_off & self._is_own]
        return len(names) - len(set(names))

    def holidays_as_before(self, flags: Mask, telling: Mask) -> Mask:
        """For each period after the series: whether it is a holiday that had the flag the last times that it came.

        Only the `telling` dates count. A day off that the series has not met goes by its last days off of any name.
        """
        names, is_off, n = np.array(self.names()), self.is_holiday(), self.own_length
        again = np.zeros(self.length - n, dtype=bool)
        for t in np.flatnonzero(names[n:] != ""):
            alike = telling & (names[:n] == names[n + t])
            last = flags[alike if alike.any() else telling & is_off[:n] & is_off[n + t]][-_TIMES_TO_BE_A_HABIT:]
            again[t] = len(last) > 0 and last.all()
        return again

    def is_weekend(self) -> Mask:
        return (~self._is_weekend)[self._days_of_periods].sum(axis=1) == 0

    def _next_to(self, days: Mask, lag: int) -> Mask:
        """Where a series has no weekends, a Monday comes next after a Friday."""
        beside = np.zeros(len(self._days), dtype=bool)
        beside[self._is_kept] = np.roll(days[self._is_kept], lag)
        return beside

    def _by_period(self, columns: Mapping[str, np.ndarray]) -> Columns:
        """Without those that the series itself never has."""
        summed = {name: values[self._days_of_periods].sum(axis=1, dtype=float) for name, values in columns.items()}
        return {name: values for name, values in summed.items() if values[: self.own_length].any()}

    @lazy
    def _is_kept(self) -> Mask:
        """Whether the series has this day of the week."""
        return np.isin(self._weekdays, self._weekdays[self._days_of_periods[:7]])

    @lazy
    def _is_day_off(self) -> Mask:
        return self._is_national & ~self._is_weekend

    @lazy
    def _days_of_periods(self) -> Ints:
        firsts = (self.timeline.edges(self.length)[:-1] - self._days[0]).astype(np.int64)
        return firsts[:, None] + np.arange(7 if self.timeline.unit == "week" else 1)

    @lazy
    def _days(self) -> Days:
        edges = self.timeline.edges(self.length)
        return np.arange(edges[0] - _MARGIN, edges[-1] + _MARGIN)

    @lazy
    def _is_own(self) -> Mask:
        edges = self.timeline.edges(self.own_length)
        return (self._days >= edges[0]) & (self._days < edges[-1])

    @lazy
    def _months(self) -> Ints:
        return self._days.astype("datetime64[M]").astype(np.int64) % 12 + 1

    @lazy
    def _days_of_month(self) -> Ints:
        return (self._days - self._days.astype("datetime64[M]")).astype(np.int64) + 1

    @lazy
    def _weekdays(self) -> Ints:
        return weekday(self._days)

    @lazy
    def _weekend(self) -> tuple[int, ...]:
        return weekend_of(self.place) if self.place else (SATURDAY, SUNDAY)

    @lazy
    def _is_weekend(self) -> Mask:
        return np.isin(self._weekdays, self._weekend)

    @lazy
    def _names(self) -> np.ndarray:
        return self._on_days(self._listed.names) if self._listed else np.full(len(self._days), "")

    @lazy
    def _is_national(self) -> Mask:
        return self._on_days(self._listed.is_national) if self._listed else np.zeros(len(self._days), dtype=bool)

    @lazy
    def _recurring(self) -> list[str]:
        """The series' holidays in the order of the year, but for those that the calendar has only once."""
        if not self.place:
            return []
        dates = np.flatnonzero(self._is_own & (self._names != ""))
        years = years_spanned(self.timeline.edges(self.own_length))
        in_order = dates[np.lexsort((self._days_of_month[dates], self._months[dates]))]
        counts = Counter(holiday_dates(self.place, range(years.start - 1, years.stop + 1)).names.tolist())
        return [name for name in dict.fromkeys(self._names[in_order].tolist()) if counts[name] > 1]

    @lazy
    def _listed(self) -> HolidayDates | None:
        return holiday_dates(self.place, years_spanned(self._days)) if self.place else None

    def _on_days(self, values: np.ndarray) -> np.ndarray:
        assert self._listed
        places = (self._listed.days - self._days[0]).astype(np.int64)
        inside = (places >= 0) & (places < len(self._days))
        spread = np.zeros(len(self._days), values.dtype)
        spread[places[inside]] = values[inside]
        return spread
