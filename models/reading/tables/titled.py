"""Months or quarters whose year stands only in a title, or in the name of their sheet."""

import re
from dataclasses import replace

import numpy as np

from ...numerics.arrays import Ints
from ..dates.fiscal import fiscal_dates, fiscal_year
from ..dates.line import Dates
from ..dates.parts import seasons_of
from ..dates.stamps import Unit, season
from ..grid import BLANK, Grid
from ..options import ReadOptions
from .layout import Layout, sample, searched_columns

_YEAR = re.compile(r"(?<![\d.,])(?:FY ?)?(?:1[89]|20)\d\d(?:[-/–_](?:\d\d){1,2})?(?![\d.,]\d|\d| ?= ?100)")
_LINES_SEARCHED = 6  # above the first month


def years_named(text: str) -> list[str]:
    return [year.replace("_", "-") for year in _YEAR.findall(text)]


def titled_lines(grid: Grid, sheet: str, options: ReadOptions) -> list[Layout]:
    """Every line of seasons that runs the way most do, each with its years."""
    found = [
        list(filter(None, (_titled(view, column, sheet, options) for column in searched_columns(view))))
        for view in (grid, grid.turn())
    ]
    return max(found, key=lambda lines: sum(line.size for line in lines))


def _titled(grid: Grid, column: int, sheet: str, options: ReadOptions) -> Layout | None:
    line = grid.codes[:, column] * (~grid.numbers[:, column] & (grid.cells_in_rows > 1))
    if not any(season(grid.text(code)).unit in (Unit.MONTH, Unit.QUARTER) for code in sample(line)):
        return None
    fields = seasons_of(grid, line)
    fields[fields[:, 0] != (Unit.MONTH if np.any(fields[:, 0] == Unit.MONTH) else Unit.QUARTER)] = 0
    rows = np.flatnonzero(fields[:, 0])
    runs = _runs(rows, fields[rows, 2])
    named = years_named(sheet)
    years = [
        named[0] if len(named) == 1 else _year_above(grid, column, run, before)
        for run, before in zip(runs, [np.array([-1]), *runs], strict=False)
    ]
    if not all(years) or not grid.numbers[rows].any():
        return None
    for run, year in zip(runs, years, strict=True):
        fields[run, 1] = fiscal_year(year).year or (int(year) if year.isdigit() else 0)
    if not fields[rows, 1].all():
        return None
    if not years[0].isdigit():
        dates = fiscal_dates(grid, fields, fiscal_year(years[0]).spans_two, options)
    elif any(np.ptp(np.sign(np.diff(fields[run, 2]))) for run in runs if len(run) > 1):
        return None  # April to March under one year: it could be either of two
    else:
        dates = Dates.of(fields)
    note = f"The years were taken from the {'name of the sheet' if len(named) == 1 else 'titles'}."
    return Layout(grid, replace(dates, notes=(*dates.notes, note)), (column,))


def _runs(rows: Ints, months: Ints) -> list[Ints]:
    """A run ends before the first season that it already has."""
    starts, seen = [], set[int]()
    for at, month in enumerate(months.tolist()):
        if month in seen:
            starts.append(at)
            seen.clear()
        seen.add(month)
    return np.split(rows, starts)


def _year_above(grid: Grid, column: int, run: Ints, before: Ints) -> str:
    """The one year in the nearest line of the sheet that names any."""
    if grid.turned:
        lines = grid.codes[before[-1] + 1 : run[-1] + 1, max(column - _LINES_SEARCHED, 0) : column + 1].T
    else:
        lines = grid.codes[max(before[-1] + 1, run[0] - _LINES_SEARCHED) : run[0]]
    for line in lines[::-1]:
        cells = line[line != BLANK].tolist()
        if len(cells) > 1 and grid.numeric[cells].any():  # a row of values, which belongs to the table before
            return ""
        if years := {year for code in cells for year in years_named(grid.text(code))}:
            return years.pop() if len(years) == 1 else ""
    return ""
