"""A timeline is all that depends on how a series is dated: its positions, labels, days, seasons and cycles."""

from abc import ABC, abstractmethod
from dataclasses import replace
from typing import ClassVar, Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..numerics.arrays import Ints

Days = NDArray[np.datetime64]

MONTHS = (
    "January February March April May June July August September October November December".split()  # noqa: SIM905
)


class Timeline(ABC):
    """Periods that follow each other without end, numbered from a first one. Positions may be negative."""

    # Weeks and days do not fit into a year, so their seasonal pattern is a function of the date.
    is_high_frequency: ClassVar[bool] = False

    first: int  # on its `clock`
    anchor: str | None  # the frequency of the caller's periods, where the dates alone would not give it

    @property
    @abstractmethod
    def unit(self) -> str:
        """One period, as a noun."""

    @property
    @abstractmethod
    def adjective(self) -> str:
        """Such as "monthly"."""

    @property
    @abstractmethod
    def frequency(self) -> int | str:
        """As a saved file gives it."""

    @property
    @abstractmethod
    def period(self) -> int:
        """The whole number of periods that is nearest to a year, and leads to the same season."""

    @property
    @abstractmethod
    def longest(self) -> int:
        """The most periods that a series may have."""

    @property
    @abstractmethod
    def shortest(self) -> tuple[int, str]:
        """The fewest values that can be adjusted, and that time in words."""

    @property
    @abstractmethod
    def season_names(self) -> list[str]: ...

    @property
    def spoken_seasons(self) -> list[str]:
        """For a sentence."""
        return self.season_names

    @abstractmethod
    def seasons(self, length: int) -> Ints:
        """The season of each period, counted from zero."""

    @abstractmethod
    def clock(self, position: int) -> int:
        """When a period is dated, in months or else days since 1970."""

    @abstractmethod
    def position_at(self, clock: int) -> int:
        """The number of the period that holds such a time."""

    @abstractmethod
    def position(self, date: str, is_end: bool = False) -> int:
        """The number of the period that holds a date. If the date covers several, its first, or its last as an end."""

    @abstractmethod
    def edges(self, length: int) -> Days:
        """The first day of each period, and the day after the last period."""

    def dates(self, length: int) -> Days:
        """The day at which each period is drawn."""
        return self.edges(length)[:-1]

    def middles(self, length: int) -> Days:
        """The day that stands for each period in a pattern over the year."""
        return self.dates(length)

    @abstractmethod
    def periods(self, length: int) -> pd.PeriodIndex: ...

    def index(self, length: int) -> pd.Index:
        """For a series that came without timestamps."""
        return self.periods(length)

    @abstractmethod
    def stamps(self, known: pd.DatetimeIndex, position: int, others: Ints) -> pd.DatetimeIndex:
        """Timestamps for other positions, like the caller's. The first of those that are `known` is at `position`."""

    @abstractmethod
    def plain_label(self, position: int) -> str:
        """A date that means the same on every timeline."""

    def label(self, position: int) -> str:
        """The date for files and settings."""
        return self.plain_label(position)

    @abstractmethod
    def spoken(self, position: int) -> str:
        """The date for a sentence."""

    @abstractmethod
    def from_position(self, position: int) -> Self:
        """The same periods, numbered from another."""

    @property
    def unanchored(self) -> Self:
        """On which 2020Q2 is the calendar's quarter."""
        return replace(self, anchor=None)  # type: ignore[type-var]

    def place_of(self, other: "Timeline") -> int | None:
        """The position of another timeline's first period; None unless it has the same periods."""
        if other.frequency != self.frequency:
            return None
        position = self.position_at(other.first)
        return position if self.clock(position) == other.first or self.edges_of(position) == other.edges_of(0) else None

    def edges_of(self, position: int) -> tuple[np.datetime64, ...]:
        return tuple(self.from_position(position).edges(1))

    @property
    def latest(self) -> int:
        """How many periods a table of the latest values shows."""
        return max(self.season_count // (1 if self.unit == "day" else 2), 2)

    @property
    def season_count(self) -> int:
        return len(self.season_names)

    def periods_in(self, months: int) -> int:
        """The nearest whole number, and at least one."""
        return max(round(self.period * months / 12), 1)
