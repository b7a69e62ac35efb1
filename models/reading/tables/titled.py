"""Months or quarters whose year stands only in a title, or in the name of their sheet or file."""

import re
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...numerics.arrays import Ints
from ..dates.eras import with_common_years
from ..dates.fiscal import fiscal_dates, fiscal_year
from ..dates.line import Dates
from ..dates.stamps import Unit, season
from ..dates.written import seasons_of
from ..grid import BLANK, Grid
from ..options import ReadOptions
from .layout import Layout, sample, searched_columns

_YEAR = re.compile(r"(?<![\d.,])(?:FY ?)?(?:1[89]|20)\d\d(?:[-/–_](?:\d\d){1,2})?(?![\d.,]\d|\d| ?= ?100)")
_LINES_SEARCHED = 6  # above the first month


class Names(NamedTuple):
    sheet: str = ""
    file: str = ""
    is_counted: bool = False  # no year is to be had, so they are counted on from the start


def years_named(text: str) -> list[str]:
    return [year.replace("_", "-") for year in _YEAR.findall(with_common_years(text))]


def titled_lines(grid: Grid, names: Names, options: ReadOptions) -> list[Layout]:
    """Every line of seasons that runs the way most do, each with its years."""
    found = [
        list(filter(None, (_titled(view, column, names, options) for column in searched_columns(view))))
        for view in (grid, grid.turn())
    ]
    return max(found, key=lambda lines: sum(line.size for line in lines))


def _titled(grid: Grid, column: int, names: Names, options: ReadOptions) -> Layout | None:
    line = grid.codes[:, column] * (~grid.numbers[:, column] & (grid.cells_in_rows > 1))
    if not any(season(grid.text(code)).unit in (Unit.MONTH, Unit.QUARTER) for code in sample(line)):
        return None
    fields = seasons_of(grid, line)
    fields[fields[:, 0] != (Unit.MONTH if np.any(fields[:, 0] == Unit.MONTH) else Unit.QUARTER)] = 0
    rows = np.flatnonzero(fields[:, 0])
    again = rows[1:][np.diff(fields[rows, 2]) == 0]
    # Jan Jan Feb Feb, with no other word to tell them apart, are a value and its change.
    if grid.turned and np.all(
        (grid.codes[again] == grid.codes[again - 1]) | grid.numbers[again] | grid.numbers[again - 1]
    ):
        fields[again], rows = 0, np.setdiff1d(rows, again)
    if names.is_counted:
        return _counted(grid, column, fields, rows)
    runs = _runs(rows, fields[rows, 2])
    named, source = years_named(names.sheet), "name of the sheet"
    years = [
        named[0] if len(named) == 1 else _year_above(grid, column, run, before)
        for run, before in zip(runs, [np.array([-1]), *runs], strict=False)
    ]
    if len(named) != 1:
        source = "titles"
    if years == [""] and len(in_name := years_named(names.file)) == 1:  # last, since it may be that of the download
        years, source = in_name, "name of the file"
    if not all(years) or not grid.numbers[rows].any():
        return None
    for run, year in zip(runs, years, strict=True):
        fields[run, 1] = fiscal_year(year).year or (int(year) if year.isdigit() else 0)
    if not fields[rows, 1].all():
        return None
    if not years[0].isdigit():
        dates = fiscal_dates(grid, fields, fiscal_year(years[0]).spans_two, options)
    elif any({-1, 1} <= {*np.sign(np.diff(fields[run, 2]))} for run in runs):
        return None  # April to March under one year: it could be either of two
    else:
        dates = Dates.of(fields)
    return Layout(grid, dates.noting(f"The years were taken from the {source}."), (column,))


def _counted(grid: Grid, column: int, fields: Ints, rows: Ints) -> Layout | None:
    steps = np.diff(fields[rows, 2], prepend=0)
    if len(set(steps[1:] % 12)) != 1 or steps[1] % 12 > 3:
        return None
    fields[rows, 1] = 2000 + np.cumsum(steps < 0)  # any year would do, since the start takes its place
    return Layout(grid, replace(Dates.of(fields), needs_start="The file names its seasons, but no year."), (column,))


def _runs(rows: Ints, months: Ints) -> list[Ints]:
    """A run ends before the first season that it already has, unless that is merely repeated."""
    starts, seen = [], set[int]()
    for at, month in enumerate(months.tolist()):
        if month in seen and month != months[at - 1]:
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
