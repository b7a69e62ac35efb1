"""The timelines of weeks, of days, and of some days of the week, such as business days."""

import re
from abc import abstractmethod
from dataclasses import dataclass, replace
from datetime import date as Date
from functools import lru_cache
from typing import Self

import numpy as np
import pandas as pd

from ..errors import InputError
from ..limits import MAX_DAYS, MIN_WEEKS_OF_DAYS, MIN_YEARS
from ..numerics.arrays import Ints
from .timeline import MONTHS, Days, Timeline

WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
EVERY_DAY, BUSINESS_DAYS = "1111111", "1111100"
_WEEKS_A_YEAR = 52
_EPOCH = Date(1970, 1, 1)


def weekday(days: Days | Ints) -> Ints:
    """Monday is 0."""
    return (days.astype(np.int64) + _EPOCH.weekday()) % 7


@dataclass(frozen=True)
class ByDay(Timeline):
    """Its clock counts days since 1970."""

    first: int  # the day by which the first period is dated
    anchor: str | None = None

    is_high_frequency = True

    @property
    @abstractmethod
    def week(self) -> int:
        """The periods in a week."""

    @abstractmethod
    def _clocks(self, positions: Ints) -> Ints: ...

    @property
    def period(self) -> int:
        return _WEEKS_A_YEAR * self.week

    def clock(self, position: int) -> int:
        return int(self._clocks(np.array(position)))

    def position(self, date: str, is_end: bool = False) -> int:
        return self.position_at(_days_of(date)[is_end])

    def dates(self, length: int) -> Days:
        return self._clocks(np.arange(length)).astype("datetime64[D]")

    def index(self, length: int) -> pd.Index:
        return self.periods(length) if self.anchor else pd.DatetimeIndex(self.dates(length), name="date")

    def stamps(self, known: pd.DatetimeIndex, position: int, others: Ints) -> pd.DatetimeIndex:
        """At the same time of day as the caller's, and in their zone."""
        wall_clock = known[0].tz_localize(None)
        stamps = pd.DatetimeIndex(self._clocks(others).astype("datetime64[D]")) + (wall_clock - wall_clock.normalize())
        return stamps.tz_localize(known.tz, ambiguous=np.ones(len(others), bool), nonexistent="shift_forward")

    def plain_label(self, position: int) -> str:
        return str(np.datetime64(self.clock(position), "D"))

    def spoken(self, position: int) -> str:
        year, month, day = map(int, self.plain_label(position).rsplit("-", 2))
        return f"{day} {MONTHS[month - 1]} {year}"

    def from_position(self, position: int) -> Self:
        return replace(self, first=self.clock(position))


@dataclass(frozen=True)
class Weeks(ByDay):
    """A week that is dated by a Monday starts there, and any other ends on its date. Its season is its month."""

    unit, adjective, frequency, week = "week", "weekly", "W", 1
    longest, shortest = MAX_DAYS // 7, (MIN_YEARS * _WEEKS_A_YEAR, "three years")

    @property
    def season_names(self) -> list[str]:
        return list(MONTHS)

    @property
    def _first_day(self) -> int:
        is_start = weekday(np.array(self.first)) == 0 and not self.anchor
        return self.first if is_start else self.first - 6

    def seasons(self, length: int) -> Ints:
        return self.middles(length).astype("datetime64[M]").astype(np.int64) % 12

    def middles(self, length: int) -> Days:
        return self.edges(length)[:-1] + 3

    def position_at(self, clock: int) -> int:
        return (clock - self._first_day) // 7

    def edges(self, length: int) -> Days:
        return (self._first_day + 7 * np.arange(length + 1)).astype("datetime64[D]")

    def periods(self, length: int) -> pd.PeriodIndex:
        last_day = WEEKDAYS[weekday(np.array(self._first_day + 6))][:3].upper()
        return pd.period_range(self.plain_label(0), periods=length, freq=f"W-{last_day}", name="date")

    def _clocks(self, positions: Ints) -> Ints:
        return self.first + 7 * positions


@dataclass(frozen=True)
class Daily(ByDay):
    """The days of the week that a series has no row for are no part of it. A day's season is its weekday."""

    weekdays: str = EVERY_DAY  # a 1 for each that it has, from Monday

    unit, longest = "day", MAX_DAYS

    @property
    def adjective(self) -> str:
        return {EVERY_DAY: "daily", BUSINESS_DAYS: "business-day"}.get(self.weekdays, f"{self.week}-day-a-week")

    @property
    def frequency(self) -> str:
        return self.weekdays

    @property
    def week(self) -> int:
        return self.weekdays.count("1")

    @property
    def shortest(self) -> tuple[int, str]:
        return MIN_WEEKS_OF_DAYS * self.week, "eight weeks"

    @property
    def season_names(self) -> list[str]:
        return [WEEKDAYS[day] for day in self._kept]

    @property
    def _kept(self) -> Ints:
        return np.array([day for day, flag in enumerate(self.weekdays) if flag == "1"])

    def seasons(self, length: int) -> Ints:
        return (self._count(np.array(self.first)) + np.arange(length)) % self.week

    def positions_at(self, clocks: Ints) -> Ints:
        """A day that is no part of the series goes with the one before it."""
        return self._count(clocks) - self._count(np.array(self.first))

    def position_at(self, clock: int) -> int:
        return int(self.positions_at(np.array(clock)))

    def position(self, date: str, is_end: bool = False) -> int:
        """But a stretch of days, such as a month, begins with the first that is."""
        first, last = _days_of(date)
        return self.position_at(last) if is_end or first == last else self.position_at(first - 1) + 1

    def edges(self, length: int) -> Days:
        return self.dates(length + 1)

    def periods(self, length: int) -> pd.PeriodIndex:
        return pd.PeriodIndex.from_ordinals(self._clocks(np.arange(length)), freq="D", name="date")

    def _count(self, clocks: Ints) -> Ints:
        """The number of a day among those that are kept, from the Monday before 1970."""
        weeks, days = np.divmod(clocks + _EPOCH.weekday(), 7)
        return weeks * self.week + np.searchsorted(self._kept, days, side="right") - 1

    def _clocks(self, positions: Ints) -> Ints:
        weeks, places = np.divmod(self._count(np.array(self.first)) + positions, self.week)
        return 7 * weeks + self._kept[places] - _EPOCH.weekday()


def day_number(date: str) -> int:
    return _days_of(date)[0]


@lru_cache(maxsize=4096)
def _days_of(date: str) -> tuple[int, int]:
    """The first and the last day of a date, an ISO week or a longer period, counted since 1970."""
    fault = InputError(f"{date[:40]!r} is not a date. Write it like 2020-04-18 or 2020-W16.")
    try:
        if week := re.fullmatch(r"(\d{4})-?W(\d{1,2})", date.strip().upper()):
            monday = (Date.fromisocalendar(int(week[1]), int(week[2]), 1) - _EPOCH).days
            return monday, monday + 6
        period = pd.Period(date)
    except (ValueError, OverflowError) as error:
        raise fault from error
    if period is pd.NaT:
        raise fault
    return period.asfreq("D", "start").ordinal, period.asfreq("D", "end").ordinal
