"""Grids with no dates in them but years: annual data, or bare values."""

import re
from dataclasses import replace

import numpy as np

from ...errors import InputError
from ...numerics.arrays import Ints
from ..dates.line import DAY, Dates
from ..dates.parts import calendar_or_fiscal_years
from ..dates.stamps import UNIT_OF, Unit, season, stamp, typed_days, typed_period
from ..dates.written import seasons_of
from ..grid import BLANK, Grid
from ..numerals import is_missing
from ..options import Question, ReadOptions
from .layout import Layout, Source, sample, scattered, searched_columns
from .titled import Names, titled_lines

ANNUAL = "The data are annual, so they have no seasons to adjust. Use data with several values a year."
_ROWS_JUDGED = 200
_MOST_PERIOD_WORDS = 24  # twelve months in a language that we do not know, and some with a flag


def refuse_annual(grid: Grid) -> None:
    for view in (grid, grid.turn()):
        beside_numbers = view.numeric[view.codes].sum(axis=1) - view.numeric[view.codes[:, :12]].T > 0
        for column in (c for c in searched_columns(view) if c < 12):
            line = view.codes[:, column] * beside_numbers[column]
            some = sample(line)
            cells = np.array([BLANK, *some])
            if np.count_nonzero(calendar_or_fiscal_years(view, cells, some)) < max(3, len(cells) / 2):
                continue
            years = calendar_or_fiscal_years(view, line, some)
            if np.sum(np.abs(np.diff(years)) == 1) >= 0.45 * np.count_nonzero(years):
                raise InputError(ANNUAL)


def undated_layout(grid: Grid, options: ReadOptions) -> Layout:
    """The values in the order of the file, dated from the start that the user gives."""
    rows = _value_rows(grid)
    top = int(rows[0])
    block = grid.codes[rows]
    used = np.flatnonzero(grid.numeric[block].any(axis=0))
    headed = top > 0 and bool(grid.codes[top - 1, used].all())
    labels = [line for line in block[:, : used[0]].T if len(line) > 1 and line.all()]
    items = next((line for line in labels if _names_items(grid, line)), None)
    # Where seasons are named, and the rows are not just those, the names must be followed.
    if items is not None or any(0 < np.mean(seasons_of(grid, line)[:, 0] > 0) < 1 for line in labels):
        for layout in titled_lines(grid, Names(is_counted=True), options)[:1]:
            return layout
    if items is not None:
        raise InputError(
            f"No dates were found, and rows named like {grid.quoted(items[0])} and {grid.quoted(items[-1])} are "
            "not dates. Write the dates like 2020-01 or 2020Q1, or give a range without the names."
        )
    across = len(used) > 1 and _runs_across(grid, block[:, used], headed, options)
    if options.start is None:
        raise Question("start", "No dates were found in the file. Which month, quarter or week is its first value for?")
    source = Source([], grid.area(rows, used), grid.area(rows, np.arange(grid.codes.shape[1])))
    if across:
        lines = (np.trim_zeros(row[used[0] :], "b") for row in block)
        grid = replace(grid, codes=np.concatenate(list(lines))[:, None])
        rows = np.arange(len(grid.codes))
    dates = _dates_from(options.start, rows, len(grid.codes), options.frequency)
    way = "line by line" if across else "from top to bottom"
    note = f"No dates were found, so the values were taken {way}, starting at {options.start}."
    if stamp(options.start.strip()).unit == Unit.DAY:
        note += f" They were read as {'quarters' if dates.step else 'months'}: days need a date for each value."
    return Layout(grid, dates.noting(note), (), source=source)


def _dates_from(start: str, rows: Ints, cells: int, frequency: int | None) -> Dates:
    first, length = typed_period(start, "start")
    if length == 12 and frequency is None:
        raise Question("frequency", "Are the values monthly or quarterly?", [(12, "monthly"), (4, "quarterly")])
    if length == 3 and frequency == 12:
        raise InputError(f"The start, {start}, is a quarter, but the frequency is monthly. Change one.")
    step = 3 if length == 3 or frequency == 4 else 1 if frequency else length
    units, places = np.zeros((2, cells), np.int64)
    units[rows], places[rows] = UNIT_OF.get(step, Unit.MONTH), np.arange(len(rows))
    dates = Dates(units, (first + step * places) * (units > 0), 0 * places)
    if stamp(start.strip()).unit == Unit.WEEK and frequency is None:
        fourth_days = typed_days(start, "start")[0] + 3 + 7 * places
        dates = replace(dates, unit=(units > 0) * int(Unit.WEEK)).at(fourth_days * DAY)
    if dates.month.max() >= 12 * (3000 - 1970):
        raise InputError(f"The file has {len(rows):,} values and no dates: too many to run on from {start}.")
    return dates


def _names_items(grid: Grid, line: Ints) -> bool:
    """Whether rows are named like products or places. A period's label is a number, or one of a few recurring words."""
    texts = [grid.text(code) for code in scattered(line, _ROWS_JUDGED).tolist()]
    words = {re.sub(r"[\W\d_]+", "", text) for text in texts if not season(text).unit}
    return len(words) > _MOST_PERIOD_WORDS or len(words) == len(texts)


def _value_rows(grid: Grid) -> Ints:
    """From the first row of values to the last. An empty row between them is a missing value."""
    numbers = grid.numeric[grid.codes]
    if numbers.sum() < 3:
        raise InputError("No table of numbers was found. The file needs a column or row of values, best with dates.")
    counts, filled = numbers.sum(axis=1), np.count_nonzero(grid.codes, axis=1)
    holding = np.flatnonzero(counts)
    # A title may have a number among its words, but it has more words than the rows below.
    words = (filled - counts)[holding]
    typical = holding[words <= np.median(words)]
    first, last = typical[0], typical[-1]
    while first > 0 and _only_values(grid, grid.codes[first - 1]):
        first -= 1
    while last + 1 < len(counts) and counts[last + 1]:
        last += 1
    rows = np.arange(first, last + 1)
    double_spaced = not filled[rows[1::2]].any()
    return (
        rows[filled[rows] > 0] if double_spaced or (np.median(filled[holding]) > 1 and grid.separator == " ") else rows
    )


def _only_values(grid: Grid, row: Ints) -> bool:
    cells = row[row != BLANK]
    marks = [is_missing(grid.cells[code]) and grid.text(code)[:3] not in ("---", "___") for code in cells]
    return len(cells) > 0 and bool(np.all(grid.numeric[cells] | marks))


def _runs_across(grid: Grid, block: Ints, headed: bool, options: ReadOptions) -> bool:
    """Whether several columns of bare values are one series, written line by line."""
    if options.direction is not None:
        return options.direction == "across"
    if len(block) == 1:
        return True
    counter = np.all(np.diff(grid.point[block[:, 0]]) == 1)
    if (headed or counter) and len(block) >= 12:
        return False
    filled = np.count_nonzero(block, axis=1)
    if not headed and filled[-1] < filled[0] and filled[0] > 3 and np.ptp(filled[:-1]) == 0:
        return True
    choices = [("across", "one series, line by line"), ("down", "one series in each column")]
    raise Question("direction", "The file has rows of values and no dates. How do the values run?", choices)
