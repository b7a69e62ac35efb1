"""Dates that look like numbers: 202001, 20200131, 1960.01, 1960.083 and spreadsheet serials.

Any of them could be a value, so a line counts as dates only if nearly all of it fits one style and is
evenly spaced.
"""

import re
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ...numerics.arrays import Floats, Ints
from ..grid import Grid
from .stamps import Unit
from .written import DAY, Dates, days_in

_SERIAL_OF_1970 = 25_569
_LAST_SERIAL = 73_050  # the end of 2099


def numeric_dates(grid: Grid, line: Ints) -> Dates | None:
    values = np.where(np.isnan(grid.point[line]), grid.comma[line], grid.point[line])
    values = np.where((values > 0) & (values < 1e8), values, 0.0)
    numbers = grid.numeric[line]
    years = (values >= 1500) & (values < 2200) & (values % 1 == 0)  # annual rows among the others
    styles: list[Callable[[], Dates | None]] = [
        lambda: _run_together(values),
        lambda: _year_point_period(grid, line, values),
        lambda: _month_point_year(values),
        lambda: _decimal_years(values),
        lambda: _serials(values),
    ]
    for style in styles:
        dates = style()
        if dates is None or len(dates.distinct) < 3 or not is_even(dates):
            continue
        if dates.seasonal.sum() >= 0.9 * (numbers & (dates.seasonal | ~years)).sum():
            return dates
    return None


def _dates(unit: Unit, fits: np.ndarray, year: Floats, month: Floats, day: Floats | int = 1) -> Dates | None:
    fits = fits & (year >= 1500) & (year < 2200)
    if fits.sum() < 3:
        return None
    fields = np.stack(np.broadcast_arrays(unit, year, month, day, 0), axis=1).astype(np.int64)
    return Dates.of(fields * fits[:, None])


def _run_together(values: Floats) -> Dates | None:
    whole = values % 1 == 0
    typical = np.median(values[values > 0]) if values.any() else 0
    if typical >= 1e7:
        return _dates(Unit.DAY, whole, values // 10_000, values // 100 % 100, values % 100)
    if typical >= 1e5:
        return _dates(Unit.NUMBERED, whole, values // 100, values % 100)
    dates = _dates(Unit.QUARTER, whole, values // 10, values % 10 * 3 - 2)
    return dates if dates and _steps_evenly(dates.month[dates.seasonal], 3, 3) else None


def _year_point_period(grid: Grid, line: Ints, values: Floats) -> Dates | None:
    hundredths = np.round(values % 1 * 100)
    fits = (np.abs(values % 1 * 100 - hundredths) < 1e-6) & (values >= 1500) & (values < 2200)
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
    fits = (values >= 1500) & (values < 2200)
    # The margin allows for rounding, and for fractions that count days.
    months = np.floor(12 * values + 0.15)
    if _steps_evenly(12 * values[fits], 0.8, 1.2):
        return _dates(Unit.MONTH, fits, months // 12, months % 12 + 1)
    if _steps_evenly(12 * values[fits], 2.8, 3.2):
        return _dates(Unit.QUARTER, fits, months // 12, months % 12 // 3 * 3 + 1)
    return None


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
    monthly = monthly and _steps_evenly(np.unique(month[fits]), 1, 3)
    # A counter rises by one as well, but not from so high a start; a smooth series is seldom so even.
    steps = np.abs(np.diff(serials))
    daily = serials.min() > 20_000 and len(serials) >= 28 and (np.mean(steps == 1) > 0.7 or np.mean(steps == 7) > 0.9)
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
    return (as_quarters(dates) if counts_quarters(dates) else dates).coverage >= 0.5
