"""Dates in parts: a year in one cell and a month or quarter in another."""

from dataclasses import replace

import numpy as np

from ...numerics.arrays import Ints
from ..grid import BLANK, Grid
from ..words import DAY_HEADINGS, fold
from .numeric import is_even
from .stamps import Unit, season
from .written import DAY, Dates, as_fields, cell_stamp, days_in

NOT_CALENDAR_YEARS = "The file's years do not run from January to December, so the dates are not certain."


def years_of(grid: Grid, line: Ints) -> Ints:
    """The year that each cell names, or zero."""
    codes, where = np.unique(line, return_inverse=True)
    stamps = (cell_stamp(grid, code) for code in codes.tolist())
    return np.array([found.year * (found.unit == Unit.YEAR) for found in stamps])[where]


def seasons_of(grid: Grid, line: Ints) -> Ints:
    """The fields of a `Stamp` for each cell that names a month or quarter."""
    codes, where = np.unique(line, return_inverse=True)
    return as_fields([season(grid.text(code)) for code in codes.tolist()])[where]


def join_parts(years: Ints, unlabelled: np.ndarray, seasons: Ints) -> Dates | None:
    """Dates from years and seasons. Where `unlabelled`, the year is that of the rows nearby."""
    fields = seasons.copy()
    named = fields[:, 0] != Unit.NONE
    steps = np.diff(fields[named, 2])
    # Turned upside down, a table that names the year in January names it at the foot of each block.
    labelled = fields[named & (years > 0), 2]
    from_below = np.sum(steps < 0) > np.sum(steps > 0) and np.sum(labelled == 1) > len(labelled) / 2
    filled = _carry(years[::-1])[::-1] if from_below else _carry(years)
    fields[:, 1] = np.where(unlabelled, filled, years)
    fields[fields[:, 1] == 0] = 0
    dates = Dates.of(fields)
    if len(dates.distinct) < 2 or (np.any(dates.unit == Unit.NUMBERED) and not is_even(dates)):
        return None
    return _unwrap_fiscal_years(dates)


def _carry(years: Ints) -> Ints:
    return years[np.maximum.accumulate(np.where(years > 0, np.arange(len(years)), 0))]


def _unwrap_fiscal_years(dates: Dates) -> Dates:
    """Where January follows December under the same year, it belongs to the next one."""
    months = dates.month[dates.seasonal]
    steps = np.diff(months)
    if np.sum(steps == -1) > np.sum(steps == 1):
        months, steps = months[::-1], -steps[::-1]
    openings = months[1:][steps == 13] % 12
    if not (len(openings) and np.ptp(openings) == 0 and np.sum(steps == -11) >= len(openings)):
        return dates
    month = dates.month + 12 * (dates.month % 12 < openings[0])
    return replace(dates, month=month, needs_start=NOT_CALENDAR_YEARS)


def carried_years(grid: Grid, line: Ints, written: Dates) -> Dates:
    """Complete a line that names each year once: 2020 Jan, Feb, Mar, or 2020 on a row of its own."""
    if written.seasonal.sum() > 0.5 * np.count_nonzero(line):
        return written
    seasons = seasons_of(grid, np.where(written.unit == Unit.NONE, line, BLANK))
    seasons[seasons[:, 0] == Unit.NUMBERED] = 0
    if np.count_nonzero(seasons[:, 0]) <= written.seasonal.sum():
        return written
    seasons[written.seasonal, 0] = written.unit[written.seasonal]
    seasons[written.seasonal, 2] = written.month[written.seasonal] % 12 + 1
    seasons[:, 3] = 1
    years = np.where(written.unit != Unit.NONE, written.month // 12 + 1970, 0)
    return join_parts(years, written.unit == Unit.NONE, seasons) or written


def with_days(grid: Grid, line: Ints, dates: Dates) -> Dates | None:
    """The dates with their days, if this line holds days of the month."""
    days = grid.point[line]
    within = dates.seasonal & (days >= 1) & (days <= days_in(dates.month)) & (days % 1 == 0)
    if within.sum() < 0.98 * dates.seasonal.sum():
        return None
    above = line[: np.argmax(dates.seasonal)][-3:]
    headed = any(fold(grid.text(code)) in DAY_HEADINGS for code in above)
    fills_months = within.sum() > 20 * len(dates.distinct) and days[within].max() == 31
    if not (headed or (fills_months and len(np.unique(days[within & (dates.month % 12 == 1)])) < 30)):
        return None
    second = np.where(within, (days - 1) * DAY, 0).astype(np.int64)
    return replace(dates, unit=within * int(Unit.DAY), second=second)
