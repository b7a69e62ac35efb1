"""Dates in parts: a year in one cell and a month or quarter in another."""

from dataclasses import replace

import numpy as np

from ...numerics.arrays import Ints
from ..grid import BLANK, Grid
from ..options import ReadOptions
from ..words import DAY_HEADINGS, fold
from .fiscal import are_fiscal, fiscal_dates, fiscal_years
from .line import DAY, Dates, days_in
from .numeric import is_even
from .stamps import Unit, is_total_code
from .written import carry, line_stamps, seasons_of

NOT_CALENDAR_YEARS = "The file's years do not run from January to December, so the dates are not certain."


def years_of(grid: Grid, line: Ints) -> Ints:
    """The year that each cell names, or zero."""
    fields = line_stamps(grid, line)
    return fields[:, 1] * (fields[:, 0] == Unit.YEAR)


def totals_of(grid: Grid, line: Ints) -> np.ndarray:
    return np.isin(line, [code for code in np.unique(line).tolist() if is_total_code(grid.text(code))])


def join_parts(years: Ints, unlabelled: np.ndarray, seasons: Ints) -> Dates | None:
    """Dates from years and seasons. Where `unlabelled`, the year is that of the rows nearby."""
    dates = Dates.of(_with_years(years, unlabelled, seasons))
    if len(dates.distinct) < 2 or (np.any(dates.unit == Unit.NUMBERED) and not is_even(dates)):
        return None
    return _unwrap_fiscal_years(dates)


def join_fiscal_parts(grid: Grid, year_line: Ints, season_line: Ints | None, options: ReadOptions) -> Dates | None:
    """Dates from fiscal years, with the seasons in another line or else in the same one."""
    fiscal = fiscal_years(grid, year_line)
    if season_line is None:
        seasons = np.where(fiscal.years[:, None] > 0, fiscal.seasons, seasons_of(grid, year_line))
        seasons[seasons[:, 0] == Unit.NUMBERED] = 0
    else:
        seasons = seasons_of(grid, season_line)
    fields = _with_years(fiscal.years, (year_line == BLANK) | (season_line is None), seasons)
    numbered = fields[:, 0] == Unit.NUMBERED
    if numbered.any() and fields[numbered, 2].max() == 4:
        fields[numbered, 0], fields[numbered, 2] = Unit.QUARTER, 3 * fields[numbered, 2] - 2
    dates = fiscal_dates(grid, fields, fiscal.spans_two, options)
    if len(dates.distinct) < 2 or dates.coverage < 0.5:
        return None
    return replace(dates, unit=np.where((fiscal.years > 0) & (seasons[:, 0] == Unit.NONE), Unit.YEAR, dates.unit))


def _with_years(years: Ints, unlabelled: np.ndarray, seasons: Ints) -> Ints:
    fields = seasons.copy()
    named = fields[:, 0] != Unit.NONE
    filled = carry(years[::-1])[::-1] if _labelled_at_the_foot(years, named, fields[:, 2]) else carry(years)
    fields[:, 1] = np.where(unlabelled, filled, years)
    fields[fields[:, 1] == 0] = 0
    return fields


def _labelled_at_the_foot(years: Ints, named: np.ndarray, months: Ints) -> bool:
    """As where the year's total closes each block, or a table that names the year in January is upside down."""
    rows, labels = np.flatnonzero(named), np.flatnonzero(years)
    if len(rows) and len(labels) and labels[0] > rows[0] and labels[-1] > rows[-1] and not named[labels].any():
        return True
    steps, labelled = np.diff(months[named]), months[named & (years > 0)]
    return bool(np.sum(steps < 0) > np.sum(steps > 0) and np.sum(labelled == 1) > len(labelled) / 2)


def _unwrap_fiscal_years(dates: Dates) -> Dates:
    """Where January follows December under the same year, it belongs to the next one."""
    months = dates.month[dates.seasonal]
    step = 3 if np.all(dates.unit[dates.seasonal] == Unit.QUARTER) else 1
    steps = np.diff(months)
    if np.sum(steps == -step) > np.sum(steps == step):
        months, steps = months[::-1], -steps[::-1]
    openings = months[1:][steps == 12 + step] % 12
    if not (len(openings) and np.ptp(openings) == 0 and np.sum(steps == step - 12) >= len(openings)):
        return dates
    month = dates.month + 12 * (dates.month % 12 < openings[0])
    return replace(dates, month=month, needs_start=NOT_CALENDAR_YEARS)


def carried_years(grid: Grid, line: Ints, written: Dates) -> Dates:
    """Complete a line that names each year once: 2020 Jan, Feb, Mar, or 2020 on a row of its own."""
    if np.count_nonzero(written.seasonal) > 0.5 * np.count_nonzero(line):
        return written
    seasons = seasons_of(grid, np.where((written.unit == Unit.NONE) & (grid.cells_in_rows > 1), line, BLANK))
    seasons[seasons[:, 0] == Unit.NUMBERED] = 0
    if np.count_nonzero(seasons[:, 0]) <= written.seasonal.sum():
        return written
    seasons[written.seasonal, 0] = written.unit[written.seasonal]
    seasons[written.seasonal, 2] = written.month[written.seasonal] % 12 + 1
    seasons[:, 3] = 1
    # A year on a row of its own counts even if it is written as text, as 2020年 is.
    years = np.where(written.unit != Unit.NONE, written.month // 12 + 1970, years_of(grid, line))
    dates = join_parts(years, years == 0, seasons)
    if dates is None:
        return written
    unit = np.where((years > 0) & ~dates.seasonal, Unit.YEAR, dates.unit)
    return replace(dates, unit=unit, short_years=written.short_years, notes=written.notes or dates.notes)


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


def calendar_or_fiscal_years(grid: Grid, line: Ints, some: list[int]) -> Ints:
    """The year that each cell names, where `some` of the cells show which kind of year the line has."""
    return fiscal_years(grid, line).years if are_fiscal(grid, some) else years_of(grid, line)
