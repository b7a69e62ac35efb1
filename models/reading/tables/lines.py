"""Lines of dates, down a column or along a row, and the best of them."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import product

import numpy as np

from ...errors import InputError
from ...numerics.arrays import Ints
from ..dates.counted import counted_dates, might_be_counted
from ..dates.fiscal import are_fiscal
from ..dates.line import Dates
from ..dates.numeric import as_quarters, counts_quarters, might_be_dates, numeric_dates
from ..dates.parts import carried_years, join_fiscal_parts, join_parts, totals_of, with_days, years_of
from ..dates.stamps import Unit, season
from ..dates.written import line_stamps, seasons_of, written_dates
from ..grid import BLANK, Grid
from ..options import Question, ReadOptions
from ..words import is_date_heading
from .layout import Layout, sample, searched_columns

_MOST_CANDIDATES = 6
_FEW_DATES = 12


def find_lines(grid: Grid, options: ReadOptions, known: Sequence[int] = ()) -> tuple[Layout | None, list[Layout]]:
    """The best line of dates, and all that run the same way. `known` are columns that are sure to hold the dates."""
    found: tuple[Layout | None, list[Layout]] = None, []
    for view in (grid,) if known else (grid, grid.turn()):
        if _worth(found[0]) >= len(view.codes):  # no line this short could do better
            break
        columns = {*(known or searched_columns(view))}
        if (wanted := wanted_column(view, options)) is not None and 0 <= wanted < view.codes.shape[1]:
            columns.add(wanted)
        lines = date_lines(view, sorted(columns), options)
        if _worth(best := _best(lines, options)) > _worth(found[0]):
            found = best, lines
    return found


def wanted_column(grid: Grid, options: ReadOptions) -> int | None:
    return None if options.date_column is None else options.date_column - grid.column_number(0)


def _worth(layout: Layout | None) -> float:
    return layout.size * max(layout.dates.coverage, 0.01) if layout else 0.0


def date_lines(grid: Grid, columns: Sequence[int], options: ReadOptions) -> list[Layout]:
    year_columns: list[int] = []
    plain = list(filter(_has_numbers, _candidates(grid, columns, options, year_columns)))
    counted = list(filter(_has_numbers, _counted_lines(grid, columns, year_columns, options)))
    # Each cell like 2020-W05 is plainly a week. Those like 2020-05 or 2020-T2 were taken for months or quarters.
    counted = [line for line in counted if not any(_reads_weeks(other, line) for other in plain)]
    plain = [line for line in plain if all(each.date_columns[-1] not in line.date_columns for each in counted)]
    # Beside dates that are as fine, or from which months can be had as asked, a count is only a label.
    rival = max((line.size for line in plain), default=0)
    if options.aggregate and rival >= _FEW_DATES:
        counted = []
    return [_settle_numbering(line, options) for line in plain] + [line for line in counted if line.size > 1.5 * rival]


def _reads_weeks(plain: Layout, counted: Layout) -> bool:
    return plain.date_columns == counted.date_columns and bool(np.any(plain.dates.unit == Unit.WEEK))


def _counted_lines(
    grid: Grid, columns: Sequence[int], year_columns: list[int], options: ReadOptions
) -> Iterator[Layout]:
    for column in columns:
        line = grid.codes[:, column]
        cells = sample(line)
        if might_be_counted(grid, cells, with_years=True):
            if dates := counted_dates(grid, line * (grid.cells_in_rows > 1), options):
                yield Layout(grid, dates, (column,), counted=True)
        elif (others := {*year_columns} - {column}) and might_be_counted(grid, cells, with_years=False):
            year = min(others, key=lambda other: (abs(other - column), other))
            if dates := counted_dates(grid, line, options, grid.codes[:, year]):
                yield Layout(grid, dates, (year, column), counted=True)


def _candidates(grid: Grid, columns: Sequence[int], options: ReadOptions, year_columns: list[int]) -> Iterator[Layout]:
    """It adds the columns that hold years to `year_columns`."""
    season_columns, fiscal_columns = [], set()
    # A date beside no other cell belongs to a title or a footer, but a lone year may head its months.
    accompanied = grid.cells_in_rows > 1
    for column in columns:
        whole_line = grid.codes[:, column]
        line = whole_line * (accompanied | grid.numbers[:, column])
        cells = sample(line)
        units = line_stamps(grid, np.array(cells, int))[:, 0].tolist()
        years = units.count(Unit.YEAR)
        dated = len(units) - units.count(Unit.NONE) - years
        undated = [code for code, unit in zip(cells, units, strict=True) if unit == Unit.NONE]
        seasons = sum(_is_season(grid, code) for code in undated)
        named_seasons = seasons and sum(_is_season(grid, code) for code in undated if not grid.numeric[code])
        if are_fiscal(grid, cells if accompanied.all() else sample(whole_line)):
            fiscal_columns.add(column)
            if dates := join_fiscal_parts(grid, whole_line, None, options):
                yield Layout(grid, dates, (column,))
                continue
        if column in fiscal_columns or years >= max(1, dated, 0.3 * grid.numeric[cells].sum()):
            year_columns.append(column)
        if seasons >= max(2, 0.3 * len(cells)):
            season_columns.append(column)
        if dated >= max(1, 0.15 * (len(cells) - years)) or named_seasons > 1:
            dates = carried_years(grid, whole_line, written_dates(grid, line, options))
            if dates.seasonal.any():
                yield Layout(grid, _with_empty_days(grid, whole_line, dates, options), (column,))
                continue
        if might_be_dates(grid, line, cells) and (numbers := numeric_dates(grid, line, options)):
            yield Layout(grid, numbers, (column,), numeric=True)
    first_few = set(product(year_columns[:_MOST_CANDIDATES], season_columns[:_MOST_CANDIDATES]))
    neighbours = {(year, year + 1) for year in year_columns if year + 1 in season_columns}
    for year, within in sorted(first_few | neighbours):
        if year == within:
            continue
        if year not in fiscal_columns:
            yield from filter(None, [_split_layout(grid, year, within)])
        elif dates := join_fiscal_parts(grid, grid.codes[:, year], grid.codes[:, within], options):
            yield Layout(grid, dates, (year, within))


def _with_empty_days(grid: Grid, line: Ints, dates: Dates, options: ReadOptions) -> Dates:
    """Between two rows of days or weeks, a day that is alone in its row is no title, but a day without values."""
    rows = np.flatnonzero(dates.seasonal)
    alone = np.flatnonzero((grid.cells_in_rows == 1) & (line != BLANK))
    alone = alone[(alone > rows[0]) & (alone < rows[-1])]
    if options.aggregate or not len(alone) or dates.one_a_month or len(dates.distinct) < len(rows):
        return dates
    with_them = written_dates(grid, np.where(np.isin(np.arange(len(line)), [*rows, *alone]), line, BLANK), options)
    is_one_table = len(with_them.distinct) == len(rows) + len(alone) and np.ptp(with_them.unit[with_them.seasonal]) == 0
    return with_them if is_one_table else dates


def _is_season(grid: Grid, code: int) -> bool:
    return not np.fmin(grid.point[code], grid.comma[code]) > 12 and season(grid.text(code)).unit != Unit.NONE


def _split_layout(grid: Grid, year_column: int, season_column: int) -> Layout | None:
    year_line, season_line = grid.codes[:, year_column], grid.codes[:, season_column]
    years, seasons, totals = years_of(grid, year_line), seasons_of(grid, season_line), totals_of(grid, season_line)
    if np.count_nonzero(years) < 0.8 * grid.numeric[year_line].sum():
        return None
    if np.count_nonzero(seasons[:, 0]) < 0.7 * (grid.numeric[season_line] & ~totals).sum():
        return None
    dates = join_parts(years, year_line == BLANK, seasons)
    if dates is None:
        return None
    dates = replace(dates, unit=np.where(totals, Unit.YEAR, dates.unit))
    columns = (year_column, season_column)
    for column in (season_column + 1, season_column - 1, max(columns) + 1, min(columns) - 1):
        free = column in range(grid.codes.shape[1]) and column not in columns
        if free and not counts_quarters(dates) and (daily := with_days(grid, grid.codes[:, column], dates)):
            return Layout(grid, daily, (*columns, column))
    return Layout(grid, dates, columns, numeric=bool(np.any(dates.unit == Unit.NUMBERED)))


def _best(candidates: list[Layout], options: ReadOptions) -> Layout | None:
    wanted = wanted_column(candidates[0].grid, options) if candidates else None
    allowed = [layout for layout in candidates if wanted is None or wanted in layout.date_columns]
    if not allowed:
        return None
    # Stray dates, such as those of publication, are few and uneven.
    enough = min(12, max(layout.size for layout in allowed) / 2)
    serious = [layout for layout in allowed if layout.size >= enough]
    most_rows = max(layout.dates.seasonal.sum() for layout in serious)
    serious = [layout for layout in serious if layout.dates.seasonal.sum() >= 0.6 * most_rows]
    best = min([layout for layout in serious if layout.dates.coverage >= 0.5] or serious, key=_rank)
    if wanted is not None or best.dates.doubt is not None:
        return best
    others = [layout for layout in candidates if layout.size >= enough and is_rival(layout, best)]
    if rivals := [layout for layout in others if disagreement(best, layout) > 0.5]:
        return replace(best, dates=replace(best.dates, doubt=which_dates([best, *rivals])))
    if rivals := [layout for layout in others if disagreement(best, layout) > 0]:
        return replace(best, other_dates=which_dates([best, *rivals]))
    return best


def is_rival(layout: Layout, best: Layout) -> bool:
    if layout.dates.coverage < min(0.5, best.dates.coverage / 2 + 0.1) or {*layout.date_columns} & {*best.date_columns}:
        return False
    # Beside a column plainly headed "date", numbers that could be dates are values.
    headings = [layout.grid.text(each.heading) for each in (layout, best)]
    return not layout.numeric or (is_date_heading(headings[0]) and (headings[1] != "date" or headings[0] == "date"))


def _rank(layout: Layout) -> tuple[bool, int, int]:
    """Dates that could not be values come first, then the finer, then those in fewer cells."""
    return layout.numeric, -round(np.log2(layout.size)), len(layout.date_columns)


def _has_numbers(layout: Layout) -> bool:
    columns = layout.grid.numbers.any(axis=0, where=layout.dates.seasonal[:, None])
    return bool(np.delete(columns, layout.date_columns).any())


def _settle_numbering(layout: Layout, options: ReadOptions) -> Layout:
    if options.frequency == 12 or not counts_quarters(layout.dates):
        return layout
    note = "The periods of each year are numbered 1 to 4, and were read as quarters."
    return replace(layout, dates=as_quarters(layout.dates).noting(note))


def disagreement(one: Layout, other: Layout) -> float:
    """The share of rows that the two put in different periods."""
    both = one.dates.seasonal & other.dates.seasonal
    a, b = one.dates.month[both], other.dates.month[both]
    if any(np.all(np.diff(months) % 3 == 0) for months in (a, b)):
        a, b = a // 3, b // 3
    return float(np.sum(a != b) / max(len(a), 1))


def which_dates(layouts: list[Layout]) -> InputError:
    grid, choices = layouts[0].grid, {}
    for layout in layouts[:_MOST_CANDIDATES]:
        number = grid.column_number(layout.date_columns[0])
        choices[number] = f"{grid.column_word} {number}, {grid.quoted(layout.heading)}"
    prompt = f"More than one {grid.column_word} holds dates. Which gives the period that each value belongs to?"
    return Question("date_column", prompt, sorted(choices.items()))
