"""Dates that look like numbers: 202001, 20200131, 01012020, 1960.01, 1960.083, spreadsheet serials and Unix times.

Any of them could be a value, so a line counts as dates only if nearly all of it fits one style and is
evenly spaced.
"""

import math
import re
from collections.abc import Callable
from dataclasses import replace
from datetime import date, timedelta

import numpy as np

from ...numerics.arrays import Floats, Ints
from ..grid import Grid
from ..options import ReadOptions
from .eras import LAST_SHORT_YEAR, is_year
from .line import DAY, Dates, days_in
from .stamps import Clock, Unit
from .written import choose_order
from .zones import local_dates

_SERIAL_OF_1970 = 25_569
_SERIAL_ZERO = date(1899, 12, 30)
_EARLIEST_DAILY_SERIAL = 20_000  # 1954
_HEAD = 300
_FEWEST_LONGER = 6  # half-years or the like; fewer values may be that far apart by chance
_LAST_SERIAL = 73_050  # the end of 2099
_UNIX_SECONDS = (-2.3e9, 4.2e9)  # from about 1900 to about 2100


def might_be_dates(grid: Grid, line: Ints, some: list[int]) -> bool:
    """A quick look at `some` of a line's cells, which spares nearly every column of values the full test."""
    values = [value for value in np.fmin(grid.point[some], grid.comma[some]).tolist() if not math.isnan(value)]
    if len(values) < 3:
        return False
    if 2 * sum(map(_has_a_year, values)) >= len(values) or _is_short_dated(max(values)):
        return True
    serials = [int(value) for value in values if 60 < value <= _LAST_SERIAL]
    if 2 * len(serials) < len(values):
        return False
    days = [(_SERIAL_ZERO + timedelta(serial)).day for serial in serials]
    if min(days) == max(days) or max(days) <= 4 or min(days) >= 24:
        return True
    head = grid.point[line[:_HEAD]]
    steps = np.abs(np.diff(head[head > _EARLIEST_DAILY_SERIAL]))
    return min(serials) > _EARLIEST_DAILY_SERIAL and 2 * int(np.sum(steps <= 7)) >= len(steps)


def _has_a_year(value: float) -> bool:
    if value % 1:
        return is_year(value) or (value < 13 and 0.15 <= value % 1 < 0.22)
    leading = any(is_year(value // scale) for scale in (1, 10, 100, 10_000))
    return leading or (value > 10_000 and 1800 <= value % 10_000 < 2200) or (abs(value) > 1e6 and not value % 900)


def numeric_dates(grid: Grid, line: Ints, options: ReadOptions) -> Dates | None:
    signed = np.where(np.isnan(grid.point[line]), grid.comma[line], grid.point[line])
    values = np.where((signed > 0) & (signed < 1e8), signed, 0.0)
    numbers = grid.numeric[line]
    years = is_year(values) & (values % 1 == 0)  # annual rows among the others
    styles: list[Callable[[], Dates | None]] = [
        lambda: _run_together(values),
        lambda: _year_point_period(grid, line, values),
        lambda: _month_point_year(values),
        lambda: _decimal_years(values),
        lambda: _serials(values),
        lambda: _year_last(grid, line, values, options),
        lambda: _unix_times(signed, options),
    ]
    for style in styles:
        dates = style()
        if dates is None or len(dates.distinct) < 3 or not is_even(dates):
            continue
        annual = (years | (dates.unit == Unit.YEAR)) & ~dates.seasonal
        if dates.seasonal.sum() >= 0.9 * (numbers & ~annual).sum():
            return replace(dates, unit=np.where(annual, Unit.YEAR, dates.unit))
    return None


def _dates(
    unit: Unit, fits: np.ndarray, year: Floats, month: Floats, day: Floats | int = 1, full: bool = True
) -> Dates | None:
    fits = fits & (is_year(year) if full else year > 0)
    if fits.sum() < 3:
        return None
    fields = np.stack(np.broadcast_arrays(unit, year, month, day, 0), axis=1).astype(np.int64)
    # Month 13 or 0, and quarter 5 or 0, hold the year's total.
    total = np.isin(fields[:, 2], {Unit.NUMBERED: (0, 13), Unit.QUARTER: (-2, 13)}.get(unit, ()))
    fields[total, 0], fields[total, 2] = Unit.YEAR, 1
    return Dates.of(fields * fits[:, None])


def _run_together(values: Floats) -> Dates | None:
    whole = values % 1 == 0
    typical = np.median(values[values > 0]) if values.any() else 0
    # Where the years have three digits, as in Taiwan's 11301, any code might fit. So they must run month by month.
    full = not _is_short_dated(values.max(initial=0))
    if typical >= (1e7 if full else 1e5):
        dates = _dates(Unit.DAY, whole, values // 10_000, values // 100 % 100, values % 100, full)
    elif typical >= 1e5 or not full:
        dates = _dates(Unit.NUMBERED, whole, values // 100, values % 100, full=full)
    else:
        dates = _dates(Unit.QUARTER, whole, values // 10, values % 10 * 3 - 2)
        return dates if dates and _steps_evenly(dates.month[dates.seasonal], 3, 3) else None
    return dates if full or (dates and len(dates.months) > 12 and _steps_evenly(dates.months, 1, 1)) else None


def _is_short_dated(value: float) -> bool:
    return any(
        100 <= value // scale <= LAST_SHORT_YEAR and 1 <= value * 100 // scale % 100 <= 12 for scale in (100, 10_000)
    )


def _year_point_period(grid: Grid, line: Ints, values: Floats) -> Dates | None:
    hundredths = np.round(values % 1 * 100)
    fits = (np.abs(values % 1 * 100 - hundredths) < 1e-6) & is_year(values)
    if fits.sum() < 3:
        return None
    if np.any(fits & (hundredths > 0) & (hundredths < 10)):  # months have two digits, so 1960.1 is October
        return _dates(Unit.NUMBERED, fits, values // 1, hundredths)
    written = np.zeros(len(line))
    endings = (re.search(r"[.,](\d\d?)$", grid.text(code)) for code in line[fits].tolist())
    written[fits] = [int(ending[1]) if ending else 0 for ending in endings]
    return _dates(Unit.NUMBERED, fits, values // 1, written)


def _month_point_year(values: Floats) -> Dates | None:
    years = np.round(values % 1 * 10_000)
    dates = _dates(Unit.NUMBERED, np.abs(values % 1 * 10_000 - years) < 1e-6, years, values // 1)
    return dates if dates and _steps_evenly(dates.month[dates.seasonal], 1, 3) else None


def _decimal_years(values: Floats) -> Dates | None:
    fits = is_year(values)
    # The margin allows for rounding, and for fractions that count days.
    months = np.floor(12 * values + 0.15)
    if _steps_evenly(12 * values[fits], 0.8, 1.2):
        return _dates(Unit.MONTH, fits, months // 12, months % 12 + 1)
    if _steps_evenly(12 * values[fits], 2.8, 3.2):
        return _dates(Unit.QUARTER, fits, months // 12, months % 12 // 3 * 3 + 1)
    if fits.sum() >= _FEWEST_LONGER and any(
        _steps_evenly(12 * values[fits], step - 0.2, step + 0.2) for step in (2, 4, 6)
    ):
        return _dates(Unit.MONTH, fits, months // 12, months % 12 + 1)
    return None


def _year_last(grid: Grid, line: Ints, values: Floats, options: ReadOptions) -> Dates | None:
    """01012020 or 012020, whose first zero a spreadsheet may have dropped."""
    lead, year = np.divmod(values, 10_000)
    fits = (values % 1 == 0) & (lead > 0) & (year >= 1800) & (year < 2200)
    if fits.sum() < max(3, 0.5 * np.count_nonzero(values)):
        return None
    if lead[fits].max() < 100:
        dates = _dates(Unit.NUMBERED, fits, year, lead)
        return dates if dates and _steps_evenly(dates.month[dates.seasonal], 1, 3) else None
    fields = np.stack(np.broadcast_arrays(Unit.TRIPLE, lead // 100, lead % 100, year, 0), axis=1).astype(np.int64)
    return choose_order(grid, line, fields * fits[:, None], options.date_order)


def _unix_times(values: Floats, options: ReadOptions) -> Dates | None:
    """Seconds or milliseconds since 1970, if all fall on a quarter hour, as measurements hardly would."""
    fits = ~np.isnan(values)
    largest = np.abs(values[fits]).max(initial=0)
    if not 1e8 < largest < 1000 * _UNIX_SECONDS[1]:
        return None
    seconds = np.where(fits, values, 0) / (1000 if largest > _UNIX_SECONDS[1] else 1)
    if np.any(seconds % 900) or seconds.min() < _UNIX_SECONDS[0] or len(np.unique(seconds[fits] % DAY)) > 2:
        return None
    nothing = np.zeros(len(values), np.int64)
    dates = Dates(fits * int(Unit.DAY), nothing, nothing, notes=("The dates were read as Unix times.",))
    return local_dates(dates.at(seconds.astype(np.int64)), Clock.UTC, options.time_zone)


def _serials(values: Floats) -> Dates | None:
    fits = (values > 60) & (values <= _LAST_SERIAL)  # spreadsheets disagree on the days before March 1900
    serials = values[fits]
    if len(serials) < 3:
        return None
    days = np.floor(values).astype(np.int64) - _SERIAL_OF_1970
    months = days.astype("datetime64[D]").astype("datetime64[M]")
    day = days - months.astype("datetime64[D]").astype(np.int64)
    month = months.astype(np.int64)
    on_one_day = np.ptp(day[fits]) == 0 or (days_in(month) - day)[fits].max() <= 4 or day[fits].max() <= 3
    monthly = on_one_day and len(np.unique(month[fits])) >= 0.9 * len(np.unique(days[fits]))
    distinct = np.unique(month[fits])
    longer = len(distinct) >= _FEWEST_LONGER and any(_steps_evenly(distinct, step, step) for step in (4, 6))
    monthly = monthly and (longer or _steps_evenly(distinct, 1, 3))
    # A counter rises by one as well, but not from so high a start; a smooth series is seldom so even.
    steps = np.abs(np.diff(serials))
    steps = steps[steps > 0] if np.any(steps > 0) and np.all(np.diff(serials) >= 0) else steps  # several rows a day
    daily = (
        serials.min() > _EARLIEST_DAILY_SERIAL
        and len(serials) >= 28
        and (np.mean(steps == 1) > 0.7 or np.mean(steps == 7) > 0.9)
    )
    if not (monthly or daily):
        return None
    note = "The dates were read as a spreadsheet's serial numbers, counted from 1900."
    return Dates(fits * int(Unit.DAY), month * fits, day * DAY * fits, notes=(note,))


def _steps_evenly(values: np.ndarray, least: float, most: float) -> bool:
    steps = np.abs(np.diff(values))
    steps = steps[steps > 0]
    return len(steps) > 1 and bool(np.mean((steps >= least) & (steps <= most)) >= 0.7)


def as_quarters(dates: Dates) -> Dates:
    """Read periods that are numbered 1 to 4 as quarters."""
    numbered = dates.unit == Unit.NUMBERED
    month = np.where(numbered, dates.month + 2 * (dates.month % 12), dates.month)
    return replace(dates, unit=np.where(numbered, Unit.QUARTER, dates.unit), month=month)


def counts_quarters(dates: Dates) -> bool:
    """Whether the numbered periods run from 1 to 4 and then start again."""
    months = dates.month[dates.unit == Unit.NUMBERED]
    return len(months) > 0 and (months % 12).max() == 3 and len(np.unique(months // 12)) > 1


def is_even(dates: Dates) -> bool:
    """A long run of months is so in spite of a gap or two, however wide."""
    steps = np.diff(dates.months)
    is_a_run = len(steps) > 24 and int(np.sum(steps > 1)) <= 2
    return is_a_run or (as_quarters(dates) if counts_quarters(dates) else dates).coverage >= 0.5
