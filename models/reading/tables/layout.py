"""Where the dates are in a grid."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import product

import numpy as np
import pandas as pd

from ...errors import InputError
from ...numerics.arrays import Ints
from ..dates.numeric import as_quarters, counts_quarters, numeric_dates
from ..dates.parts import carried_years, join_parts, seasons_of, with_days, years_of
from ..dates.stamps import Unit, season
from ..dates.written import Dates, cell_stamp, written_dates
from ..grid import BLANK, Grid
from ..options import Question, ReadOptions
from ..words import is_date_heading

_COLUMNS_SEARCHED = 60
_ROWS_SEARCHED = 200
_SAMPLE = 24
_MOST_CANDIDATES = 6


@dataclass(frozen=True, eq=False)
class Layout:
    """A grid, turned if need be so that its dates run downwards."""

    grid: Grid
    dates: Dates  # one for each row
    date_columns: tuple[int, ...]
    numeric: bool = False  # the dates are written as plain numbers
    top: int | None = None  # the file's first row of data, if the grid was rearranged

    @property
    def size(self) -> int:
        return len(self.dates.distinct)


def find_dates(grid: Grid, options: ReadOptions) -> Layout | None:
    """The best line of dates, down a column or along a row."""
    found = [_best(list(_candidates(view, options)), options) for view in (grid, grid.turn())]
    return max(filter(None, found), key=lambda layout: layout.size * max(layout.dates.coverage, 0.01), default=None)


def searched_columns(grid: Grid) -> list[int]:
    filled = np.flatnonzero(grid.codes.any(axis=0))
    most = _ROWS_SEARCHED if grid.turned else _COLUMNS_SEARCHED
    return sorted({*filled[:most].tolist(), *filled[-3:].tolist()})


def sample(line: Ints) -> list[int]:
    """A few of a line's distinct cells, from all along it."""
    distinct = pd.unique(line[line != BLANK])
    return distinct[:: len(distinct) // _SAMPLE + 1].tolist()


def _candidates(grid: Grid, options: ReadOptions) -> Iterator[Layout]:
    columns = searched_columns(grid)
    if options.date_column is not None and options.date_column <= grid.codes.shape[1]:
        columns = sorted({*columns, options.date_column - 1})
    year_columns, season_columns = [], []
    # A date beside no other cell belongs to a title or a footer, but a lone year may head its months.
    accompanied = np.count_nonzero(grid.codes, axis=1) > 1
    for column in columns:
        line = grid.codes[:, column]
        line = line * (accompanied | grid.numeric[line])
        cells = sample(line)
        units = [cell_stamp(grid, code).unit for code in cells]
        years = units.count(Unit.YEAR)
        dated = len(units) - units.count(Unit.NONE) - years
        seasons = sum(season(grid.text(code)).unit != Unit.NONE for code in cells)
        if years >= max(1, dated, 0.3 * grid.numeric[cells].sum()):
            year_columns.append(column)
        if seasons >= max(2, 0.3 * len(cells)):
            season_columns.append(column)
        if dated >= max(1, 0.15 * len(cells)) or (years and seasons > 1 and not grid.numeric[cells].all()):
            dates = carried_years(grid, line, written_dates(grid, line, options.date_order))
            if dates.seasonal.any():
                yield Layout(grid, dates, (column,))
                continue
        if grid.numeric[cells].sum() >= 3 and (numbers := numeric_dates(grid, line)):
            yield Layout(grid, numbers, (column,), numeric=True)
    for pair in product(year_columns[:_MOST_CANDIDATES], season_columns[:_MOST_CANDIDATES]):
        if pair[0] != pair[1] and (layout := _split_layout(grid, *pair)):
            yield layout


def _split_layout(grid: Grid, year_column: int, season_column: int) -> Layout | None:
    year_line, season_line = grid.codes[:, year_column], grid.codes[:, season_column]
    years, seasons = years_of(grid, year_line), seasons_of(grid, season_line)
    if np.count_nonzero(years) < 0.8 * grid.numeric[year_line].sum():
        return None
    if np.count_nonzero(seasons[:, 0]) < 0.7 * grid.numeric[season_line].sum():
        return None
    dates = join_parts(years, year_line == BLANK, seasons)
    if dates is None:
        return None
    columns = (year_column, season_column)
    for column in (season_column + 1, season_column - 1, max(columns) + 1, min(columns) - 1):
        free = column in range(grid.codes.shape[1]) and column not in columns
        if free and not counts_quarters(dates) and (daily := with_days(grid, grid.codes[:, column], dates)):
            return Layout(grid, daily, (*columns, column))
    return Layout(grid, dates, columns, numeric=bool(np.any(dates.unit == Unit.NUMBERED)))


def _best(candidates: list[Layout], options: ReadOptions) -> Layout | None:
    candidates = [_settle_numbering(layout, options) for layout in candidates if _has_numbers(layout)]
    wanted = options.date_column
    allowed = [layout for layout in candidates if wanted is None or wanted - 1 in layout.date_columns]
    if not allowed:
        return None
    # Stray dates, such as those of publication, are few and uneven.
    enough = min(12, max(layout.size for layout in allowed) / 2)
    serious = [layout for layout in allowed if layout.size >= enough]
    most_rows = max(layout.dates.seasonal.sum() for layout in serious)
    serious = [layout for layout in serious if layout.dates.seasonal.sum() >= 0.6 * most_rows]
    best = min([layout for layout in serious if layout.dates.coverage >= 0.5] or serious, key=_rank)
    others = [layout for layout in candidates if layout.size >= enough and _is_rival(layout, best)]
    beside = [layout for layout in others if _side_by_side(best, layout)]
    if wanted is not None:
        return _own_columns(best, beside) if beside else best
    rivals = [layout for layout in others if layout in beside or _disagreement(best, layout) > 0.5]
    if rivals and best.dates.doubt is None:
        return replace(best, dates=replace(best.dates, doubt=_which_dates([best, *rivals])))
    return best


def _is_rival(layout: Layout, best: Layout) -> bool:
    if layout.dates.coverage < 0.5 or not set(layout.date_columns).isdisjoint(best.date_columns):
        return False
    # Beside a column plainly headed "date", numbers that could be dates are values.
    headings = [layout.grid.text(_heading(each)) for each in (layout, best)]
    return not layout.numeric or (is_date_heading(headings[0]) and headings[1] != "date")


def _heading(layout: Layout) -> int:
    """The cell above the first date, or that date if there is none."""
    line, row = layout.grid.codes[:, layout.date_columns[0]], int(np.argmax(layout.dates.seasonal))
    return int(line[max(row - 1, 0)] or line[row])


def _side_by_side(one: Layout, other: Layout) -> bool:
    """Whether each has its own dates, and its own values to the right of them."""
    left, right = sorted((one, other), key=lambda layout: min(layout.date_columns))
    numbers = one.grid.numeric[one.grid.codes[one.dates.seasonal | other.dates.seasonal]].any(axis=0)
    between = numbers[max(left.date_columns) + 1 : min(right.date_columns)]
    unlike = _disagreement(one, other) > 0 or np.any(one.dates.seasonal != other.dates.seasonal)
    return bool(unlike and between.any() and numbers[max(right.date_columns) + 1 :].any())


def _own_columns(layout: Layout, beside: list[Layout]) -> Layout:
    """Empty the columns that belong to other dates."""
    first, edges = min(layout.date_columns), [min(other.date_columns) for other in beside]
    columns = np.arange(layout.grid.codes.shape[1])
    own = columns < min((edge for edge in edges if edge > first), default=len(columns))
    own &= columns >= (first if min(edges) < first else 0)
    note = f"Of the tables side by side, the one dated by {layout.grid.column_word} {first + 1} was read."
    dates = replace(layout.dates, notes=(*layout.dates.notes, note))
    return replace(layout, grid=replace(layout.grid, codes=layout.grid.codes * own), dates=dates)


def _rank(layout: Layout) -> tuple[bool, int, int]:
    """Dates that could not be values come first, then the finer, then those in fewer cells."""
    return layout.numeric, -round(np.log2(layout.size)), len(layout.date_columns)


def _has_numbers(layout: Layout) -> bool:
    numbers = layout.grid.numeric[layout.grid.codes[layout.dates.seasonal]]
    numbers[:, layout.date_columns] = False
    return bool(numbers.any())


def _settle_numbering(layout: Layout, options: ReadOptions) -> Layout:
    if options.frequency == 12 or not counts_quarters(layout.dates):
        return layout
    notes = (*layout.dates.notes, "The periods of each year are numbered 1 to 4, and were read as quarters.")
    return replace(layout, dates=replace(as_quarters(layout.dates), notes=notes))


def _disagreement(one: Layout, other: Layout) -> float:
    """The share of rows that the two put in different periods."""
    both = one.dates.seasonal & other.dates.seasonal
    a, b = one.dates.month[both], other.dates.month[both]
    if any(np.all(np.diff(months) % 3 == 0) for months in (a, b)):
        a, b = a // 3, b // 3
    return float(np.sum(a != b) / max(len(a), 1))


def _which_dates(layouts: list[Layout]) -> InputError:
    grid, choices = layouts[0].grid, {}
    for layout in layouts[:_MOST_CANDIDATES]:
        number = layout.date_columns[0] + 1
        choices[number] = f"{grid.column_word} {number}, {grid.quoted(_heading(layout))}"
    prompt = f"More than one {grid.column_word} holds dates. Which gives the period that each value belongs to?"
    return Question("date_column", prompt, sorted(choices.items()))
