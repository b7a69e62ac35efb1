"""Tables of years by months or quarters, rearranged to one row a date."""

import re
from dataclasses import replace

import numpy as np

from ...numerics.arrays import Ints
from ..dates.parts import NOT_CALENDAR_YEARS, seasons_of, years_of
from ..dates.stamps import Unit
from ..dates.written import Dates
from ..grid import BLANK, Grid
from ..numerals import is_missing
from ..options import ReadOptions
from .layout import Layout, sample, searched_columns

_WIDEST = 200
_ROWS_SEARCHED = 200
_FISCAL_YEAR = re.compile(r"(?:FY ?)?([12]\d{3}) ?[-/–] ?(?:[12]\d)?(\d\d)")


def find_crosstab(grid: Grid, options: ReadOptions) -> Layout | None:
    for view in (grid, grid.turn()):
        for row in range(min(len(view.codes), _ROWS_SEARCHED)):
            header = _season_header(view, view.codes[row, :_WIDEST], options)
            if header and (layout := _unstack(view, row + 1, *header)):
                return layout
    return _headless(grid, options)


def _season_header(grid: Grid, line: Ints, options: ReadOptions) -> tuple[Ints, Ints, Unit] | None:
    """The columns that a row heads with a whole year of seasons, their first months, and their unit."""
    if np.count_nonzero(line) < 4 or np.sum(grid.numeric[line] & ~(grid.point[line] <= 13)) > 1:
        return None
    initials = "".join(text if len(text := grid.text(code)) == 1 else "?" for code in line).upper()
    if (at := initials.find("JFMAMJJASOND")) >= 0:
        return np.arange(at, at + 12), np.arange(1, 13), Unit.MONTH
    unit, _, month, *_ = seasons_of(grid, line).T
    for wanted, count in ((Unit.MONTH, 12), (Unit.NUMBERED, 12), (Unit.QUARTER, 4), (Unit.NUMBERED, 4)):
        columns = np.flatnonzero(unit == wanted)
        months = month[columns]
        if len(columns) == count == len(set(months)) and (wanted != Unit.NUMBERED or _counts_up(months)):
            if count == 12 and options.frequency == 4 and np.sum(unit == Unit.QUARTER) == 4:
                continue
            if count == 12:
                return columns, months, Unit.MONTH
            return columns, months if wanted == Unit.QUARTER else 3 * months - 2, Unit.QUARTER
    named = np.flatnonzero(unit == Unit.MONTH)
    if len(named) >= 4 and len(set(month[named])) == len(named):  # some months only, or quarters named by one
        return named, month[named], Unit.MONTH
    return None


def _counts_up(numbers: Ints) -> bool:
    return np.array_equal(numbers, np.arange(1, len(numbers) + 1))


def _year_column(grid: Grid, top: int, others: Ints) -> tuple[int, Ints, bool] | None:
    """The column of years, its years from row `top` on, and whether they are written as 2019/20."""
    for column in [c for c in searched_columns(grid) if c not in others][:12]:
        line = grid.codes[top:, column]
        spans = [_FISCAL_YEAR.fullmatch(grid.text(code)) for code in sample(line)]
        if sum(bool(span and (int(span[1]) + 1) % 100 == int(span[2])) for span in spans) > len(spans) / 2:
            spans = [_FISCAL_YEAR.fullmatch(grid.text(code)) for code in line]
            return column, np.array([int(span[1]) if span else 0 for span in spans]), True
        if years_of(grid, np.array([BLANK, *sample(line)])).any():
            years = years_of(grid, line)
            if np.count_nonzero(years) >= 0.8 * grid.numeric[line].sum():
                return column, years, False
    return None


def _unstack(grid: Grid, top: int, columns: Ints, months: Ints, unit: Unit) -> Layout | None:
    found = _year_column(grid, top, columns)
    if found is None:
        return None
    year_column, years, fiscal = found
    rows = top + np.flatnonzero(years)
    values = grid.codes[np.ix_(rows, columns)]
    if not grid.numeric[values].any():
        return None
    # Columns to the left of the seasons may tell series apart; those to the right hold totals.
    keys = [c for c in range(columns.min()) if c != year_column]
    long = np.column_stack(
        [np.repeat(grid.codes[np.ix_(rows, np.array([year_column, *keys]))], len(columns), axis=0), values.ravel()]
    )
    repeated = len(np.unique(years[years > 0])) < len(rows)
    long = long if repeated else long[:, [0, -1]]
    wraps = np.sum(np.diff(months) < 0) == 1 and len(set(np.diff(months) % 12)) == 1
    later = np.cumsum(np.diff(months, prepend=0) < 0) * wraps
    month = (12 * (years[years > 0, None] - 1970 + later) + months - 1).ravel()
    dates = Dates(np.full(len(month), int(unit)), month, np.zeros_like(month))
    dates = replace(dates, needs_start=NOT_CALENDAR_YEARS * bool(fiscal or wraps))
    return Layout(replace(grid, codes=long), dates, (0,), top=0 if grid.turned else int(rows[0]))


def _headless(grid: Grid, options: ReadOptions) -> Layout | None:
    """A year followed by exactly a year's values, under no header."""
    count = options.frequency or 12
    filled = np.count_nonzero(grid.codes, axis=1)
    rows = np.flatnonzero(filled > 1)
    if len(rows) < 2 or filled.max() != count + 1 or grid.codes.shape[1] != count + 1:
        return None
    if not all(grid.numeric[code] or is_missing(grid.cells[code]) for code in grid.codes[rows[0]]):
        return None
    years = years_of(grid, grid.codes[rows, 0])
    if not np.all(np.abs(np.diff(years)) == 1) or (grid.separator == " " and filled[rows[0]] <= count):
        return None
    unit, name = (Unit.MONTH, "months") if count == 12 else (Unit.QUARTER, "quarters")
    layout = _unstack(grid, int(rows[0]), np.arange(1, count + 1), np.arange(1, 13, 12 // count), unit)
    note = f"The {count} values after each year were read as its {name}."
    return layout and replace(layout, dates=replace(layout.dates, notes=(note,)))
