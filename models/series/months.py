"""The timeline of months, quarters and other whole numbers of months."""

from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Self

import numpy as np
import pandas as pd
from pandas import offsets

from ..errors import InputError
from ..limits import MAX_PERIODS, MIN_YEARS
from ..numerics.arrays import Ints
from .timeline import MONTHS, Days, Timeline

# By the months in a period: its noun, and the adjective.
STEPS = {
    1: ("month", "monthly"),
    2: ("two-month period", "two-monthly"),
    3: ("quarter", "quarterly"),
    4: ("four-month period", "four-monthly"),
    6: ("half-year", "half-yearly"),
}
# The days of the month on which series are commonly dated.
_USUAL_DAYS = (offsets.MonthBegin, offsets.MonthEnd, offsets.BusinessMonthBegin, offsets.BusinessMonthEnd)


@dataclass(frozen=True)
class Months(Timeline):
    first: int  # where the first period starts, in months since January 1970
    step: int = 1  # months in a period
    anchor: str | None = None  # of fiscal quarters, such as Q-MAR

    @property
    def unit(self) -> str:
        return STEPS[self.step][0]

    @property
    def adjective(self) -> str:
        return STEPS[self.step][1]

    @property
    def frequency(self) -> int:
        return self.period

    @property
    def period(self) -> int:
        return 12 // self.step

    @property
    def longest(self) -> int:
        return MAX_PERIODS

    @property
    def shortest(self) -> tuple[int, str]:
        return MIN_YEARS * self.period, "three years"

    @property
    def first_season(self) -> int:
        return self.first % 12 // self.step

    @property
    def are_calendar_quarters(self) -> bool:
        return self.step == 3 and self.first % 3 == 0

    @property
    def season_names(self) -> list[str]:
        return ["Q1", "Q2", "Q3", "Q4"] if self.are_calendar_quarters else self._by_months

    @property
    def spoken_seasons(self) -> list[str]:
        """Fiscal quarters go by their months, since Q1 could mean two things."""
        return self._by_months if self.anchor else self.season_names

    @property
    def _by_months(self) -> list[str]:
        if self.step == 1:
            return list(MONTHS)
        starts = range(self.first % self.step, 12, self.step)
        return [f"{MONTHS[month][:3]}–{MONTHS[(month + self.step - 1) % 12][:3]}" for month in starts]

    def seasons(self, length: int) -> Ints:
        return (self.first_season + np.arange(length)) % self.period

    def clock(self, position: int) -> int:
        return self.first + self.step * int(position)

    def position_at(self, clock: int) -> int:
        return (clock - self.first) // self.step

    def position(self, date: str, is_end: bool = False) -> int:
        return self.position_at(month_number(date, self.anchor))

    def edges(self, length: int) -> Days:
        months = self.first + self.step * np.arange(length + 1)
        return months.astype("datetime64[M]").astype("datetime64[D]")

    def periods(self, length: int) -> pd.PeriodIndex:
        if self.step != 3:
            months = self.first + self.step * np.arange(length)
            return pd.PeriodIndex.from_ordinals(months, freq=f"{self.step}M", name="date")
        frequency = ("Q-DEC", "Q-JAN", "Q-FEB")[self.first % 3]
        first = pd.Period(ordinal=self.first, freq="M").asfreq(self.anchor or frequency)
        return pd.PeriodIndex.from_ordinals(first.ordinal + np.arange(length), freq=first.freq, name="date")

    def stamps(self, known: pd.DatetimeIndex, position: int, others: Ints) -> pd.DatetimeIndex:
        """By the first usual frequency that all the dates keep to, or else on the same day of another month."""
        usual = (kind(self.step) for kind in _USUAL_DAYS)
        offset = next((each for each in usual if all(map(each.is_on_offset, known))), pd.DateOffset(months=self.step))
        return pd.DatetimeIndex([known[0] + (t - position) * offset for t in others.tolist()])

    def plain_label(self, position: int) -> str:
        """The month in which the period starts."""
        year, month = divmod(self.clock(position), 12)
        return f"{1970 + year:04d}-{month + 1:02d}"

    def label(self, position: int) -> str:
        """2020-04, or 2020Q2 for a calendar quarter."""
        year, month = divmod(self.clock(position), 12)
        if self.are_calendar_quarters and not self.anchor:
            return f"{1970 + year:04d}Q{month // 3 + 1}"
        return self.plain_label(position)

    def spoken(self, position: int) -> str:
        """April 2020, or Q2 2020."""
        year, month = divmod(self.clock(position), 12)
        return f"{self.spoken_seasons[month // self.step]} {1970 + year}"

    def from_position(self, position: int) -> Self:
        return replace(self, first=self.clock(position))


@lru_cache(maxsize=4096)
def month_number(date: str, anchor: str | None = None) -> int:
    """The month in which a date or period starts, counted since January 1970. 2020Q2 is a quarter of `anchor`."""
    fault = InputError(f"{date[:40]!r} is not a date. Write it like 2020-04 or 2020Q2.")
    try:
        period = pd.Period(date, anchor if "Q" in date.upper() else None)
    except (ValueError, OverflowError) as error:
        raise fault from error
    if period is pd.NaT:
        raise fault
    return period.asfreq("M", "start").ordinal
