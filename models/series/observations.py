"""A monthly or quarterly series on a complete, regular calendar."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache

import numpy as np
import pandas as pd

from ..errors import InputError
from ..lazy import lazy
from ..limits import MAX_PERIODS, MIN_YEARS
from ..numerics.arrays import Floats, Ints, Mask
from ..wording import listed
from .timestamps import completed, continued

MONTHS = (
    "January February March April May June July August September October November December".split()  # noqa: SIM905
)
# Under this key a table's `attrs` name the columns that its file wrote with percent signs.
IN_PERCENT = "in_percent"


@dataclass(frozen=True, eq=False)
class Observations:
    """Values in date order, NaN where missing. Equal series hash alike, so a series can key a cache."""

    values: Floats
    first_month: int  # where the first period starts, in months since January 1970
    period: int  # 12 or 4
    name: str = "series"
    timestamps: pd.DatetimeIndex | None = field(default=None, repr=False)  # if the caller used them
    anchor: str | None = None  # the frequency of the caller's quarters if they are fiscal ones, such as Q-MAR
    source: "Observations | None" = field(default=None, repr=False)  # the data as they came, if they were repaired
    in_percent: bool = False  # whether its file wrote it with percent signs

    def __len__(self) -> int:
        return len(self.values)

    def __hash__(self) -> int:
        return hash(self._key)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Observations) and self._key == other._key

    @lazy
    def _key(self) -> tuple[bytes, int, int, str, str | None, bool]:
        return self.values.tobytes(), self.first_month, self.period, self.name, self.anchor, self.in_percent

    @property
    def as_it_came(self) -> "Observations":
        return self if self.source is None else self.source

    @property
    def step(self) -> int:
        """Months in a period."""
        return 12 // self.period

    @property
    def unit(self) -> str:
        return "month" if self.period == 12 else "quarter"

    @property
    def extent(self) -> str:
        return f"{self.label(0)} to {self.label(len(self) - 1)}"

    @property
    def end_month(self) -> int:
        """The month after its last period, counted as `first_month` is."""
        return self.first_month + self.step * len(self)

    @property
    def first_year(self) -> int:
        return 1970 + self.first_month // 12

    @property
    def first_season(self) -> int:
        return self.first_month % 12 // self.step

    @property
    def season_names(self) -> list[str]:
        if self.period == 12:
            return list(MONTHS)
        return self._spoken_quarters if self.first_month % 3 else ["Q1", "Q2", "Q3", "Q4"]

    @property
    def spoken_seasons(self) -> list[str]:
        """For a sentence. Fiscal quarters go by their months, since Q1 could mean two things."""
        return self._spoken_quarters if self.anchor else self.season_names

    @property
    def _spoken_quarters(self) -> list[str]:
        return [f"{MONTHS[m][:3]}–{MONTHS[(m + 2) % 12][:3]}" for m in range(self.first_month % 3, 12, 3)]

    def seasons(self, length: int | None = None) -> Ints:
        """The season of each date, counted from zero; `length` may reach beyond the data."""
        return (self.first_season + np.arange(length or len(self))) % self.period

    def starts(self, length: int | None = None) -> np.ndarray:
        """The first day of each period."""
        months = self.first_month + self.step * np.arange(length or len(self))
        return months.astype("datetime64[M]").astype("datetime64[D]")

    def periods(self, length: int | None = None) -> pd.PeriodIndex:
        frequency = "M" if self.period == 12 else ("Q-DEC", "Q-JAN", "Q-FEB")[self.first_month % 3]
        first = pd.Period(ordinal=self.first_month, freq="M").asfreq(self.anchor or frequency)
        return pd.PeriodIndex.from_ordinals(
            first.ordinal + np.arange(length or len(self)), freq=first.freq, name="date"
        )

    def index(self, length: int | None = None) -> pd.Index:
        """The dates in the form they were given in."""
        if self.timestamps is None:
            return self.periods(length)
        horizon = (length or len(self)) - len(self)
        return continued(self.timestamps, self.step, horizon) if horizon else self.timestamps

    def label(self, position: int) -> str:
        """The date for files and settings: 2020-04, or 2020Q2 for a calendar quarter."""
        year, month = divmod(self.first_month + self.step * int(position), 12)
        if self.period == 4 and month % 3 == 0 and not self.anchor:
            return f"{1970 + year:04d}Q{month // 3 + 1}"
        return self.month_label(position)

    def month_label(self, position: int) -> str:
        """The month in which a period starts, which means the same on every calendar."""
        year, month = divmod(self.first_month + self.step * int(position), 12)
        return f"{1970 + year:04d}-{month + 1:02d}"

    def spoken(self, position: int) -> str:
        """The date for a sentence: April 2020, or Q2 2020."""
        year, month = divmod(self.first_month + self.step * int(position), 12)
        return f"{self.spoken_seasons[month // self.step]} {1970 + year}"

    def spoken_list(self, positions: Iterable[int], most: int = 6) -> str:
        dates = [self.spoken(position) for position in positions]
        return listed(dates, most)

    def spoken_span(self, span: range) -> str:
        return self.spoken(span[0]) if len(span) == 1 else f"{self.spoken(span[0])} to {self.spoken(span[-1])}"

    def position(self, date: str) -> int:
        """The number of the period that holds a date; it may lie outside the series."""
        return (month_number(date, self.anchor) - self.first_month) // self.step

    def aligned(self, start: str, values: Sequence[float | None], length: int | None = None) -> Floats:
        """Values that run from `start`, at this series' dates. They are NaN where there is none."""
        given = np.array([*values, None], dtype=float)
        rows = np.arange(length or len(self)) - (month_number(start) - self.first_month) // self.step
        return given[np.where((rows >= 0) & (rows < len(given)), rows, -1)]

    def whole_years(self, usable: Mask) -> Ints:
        """The positions of each calendar year in which every date is usable, a row a year."""
        starts = np.arange(-self.first_season % self.period, len(self) - self.period + 1, self.period)
        years = starts[:, None] + np.arange(self.period)
        return years[usable[years].all(axis=1)]

    def span(self, start: int, stop: int) -> "Observations":
        stamps = None if self.timestamps is None else self.timestamps[start:stop]
        first_month = self.first_month + self.step * start
        return replace(self, values=self.values[start:stop], first_month=first_month, timestamps=stamps, source=None)

    def to_series(self) -> pd.Series:
        return pd.Series(self.values, index=self.index(), name=self.name)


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


def observe(y: pd.Series | Observations) -> Observations:
    """Put a pandas series in date order, with absent dates as missing values."""
    if isinstance(y, Observations):
        return y
    if not isinstance(y, pd.Series):
        raise InputError(f"Expected one pandas Series, not a {type(y).__name__}. Pick a single column.")
    try:
        given = y.to_numpy(dtype=float, na_value=np.nan)
    except (TypeError, ValueError) as error:
        raise InputError("The series holds values that are not numbers. Make them missing first.") from error
    if np.isnan(given).all():
        raise InputError("The series has no values.")
    months, period = _first_months(y.index)
    first_month = int(months.min())
    positions = (months - first_month) // (12 // period)
    values = np.full(positions.max() + 1, np.nan)
    known = ~np.isnan(given)
    values[positions[known]] = given[known]
    stamps = completed(y.index, positions, 12 // period) if isinstance(y.index, pd.DatetimeIndex) else None
    anchor = y.index.freqstr if stamps is None and y.index.freqstr not in ("M", "Q-DEC") else None
    series = Observations(values, first_month, period, "series" if y.name is None else str(y.name), stamps, anchor)
    series = replace(series, in_percent=True) if y.name in y.attrs.get(IN_PERCENT, ()) else series
    clashes = np.unique(positions[known & (values[positions] != given)])
    if len(clashes):
        raise InputError(
            f"{series.spoken_list(clashes)} ({series.label(clashes[0])}) appears twice with different values. "
            "Keep one value for each date."
        )
    present = np.flatnonzero(~np.isnan(values))
    return series.span(int(present[0]), int(present[-1]) + 1)


def end_month_of(index: pd.Index) -> int:
    """The month after the last of some dates, whether or not that has a value."""
    months, period = _first_months(index)
    return int(months.max()) + 12 // period


def check_adjustable(series: Observations) -> None:
    if fault := shortcoming(series):
        raise InputError(fault)


def shortcoming(series: Observations) -> str | None:
    """Why no model could adjust a series, if that is so."""
    values, unit = series.values, series.unit
    if len(series) > MAX_PERIODS:
        return f"The series has {len(series):,} {unit}s; the limit is {MAX_PERIODS:,}. Shorten its span."
    known = ~np.isnan(values)
    extreme = np.flatnonzero((np.abs(values) > 1e60) | ((values != 0) & (np.abs(values) < 1e-60)))
    if len(extreme):
        return (
            f"The value for {series.spoken_list(extreme)} is infinite, or too large or small to compute with. "
            "Correct it or make it missing."
        )
    needed = MIN_YEARS * series.period
    if known.sum() < needed:
        return (
            f"The series is too short: it has {known.sum()} observed {unit}s, and seasonal adjustment needs "
            f"at least {needed} (three years)."
        )
    absent = np.flatnonzero(np.bincount(series.seasons()[known], minlength=series.period) == 0)
    if len(absent):
        names = listed([series.spoken_seasons[season] for season in absent])
        return f"The series has no value for {names} in any year. Every {unit} needs at least one."
    if np.ptp(values[known]) <= 1e-12 * np.abs(values[known]).max():
        return f"Every value is {values[known][0]:g}: the series is constant, so there is nothing to adjust."
    return None


def _first_months(index: pd.Index) -> tuple[Ints, int]:
    """The month in which each date's period starts, and the number of periods a year."""
    if not isinstance(index, pd.PeriodIndex | pd.DatetimeIndex):
        raise InputError("The series has no dates. Give it a monthly or quarterly PeriodIndex or DatetimeIndex.")
    if index.hasnans:
        raise InputError("Some dates of the series are missing. Give every value a date.")
    if isinstance(index, pd.PeriodIndex):
        period = {"M": 12, "Q": 4}.get(index.freqstr.partition("-")[0])
        if period is None:
            raise InputError(f"The frequency is {index.freqstr}; only monthly and quarterly series have seasons here.")
        return index.asfreq("M", "start").asi8, period
    months = (index.year.to_numpy(np.int64) - 1970) * 12 + index.month.to_numpy(np.int64) - 1
    distinct = np.unique(months)
    if index.nunique() > 1.5 * len(distinct):
        raise InputError("The series has several dates a month. Sum or average it by month first.")
    step = int(np.gcd.reduce(np.diff(distinct))) if len(distinct) > 1 else 1
    if step not in (1, 3):
        raise InputError(f"The dates are {step} months apart; only monthly and quarterly series have seasons here.")
    # A quarter dated by a month's last days ends there; any other date starts its quarter.
    ends_quarter = step == 3 and bool((index.day >= 26).all())
    return months - 2 * ends_quarter, 12 // step
