"""Tables of years by months, quarters or other periods, rearranged to one row a date."""

from dataclasses import dataclass, replace

import numpy as np

from ...numerics.arrays import Ints
from ..dates.counted import MOST_WEEKS, Counts, count_in, counts_of, dated
from ..dates.fiscal import are_fiscal, fiscal_dates, fiscal_years
from ..dates.line import Dates
from ..dates.parts import NOT_CALENDAR_YEARS, calendar_or_fiscal_years, years_of
from ..dates.stamps import UNIT_OF, Unit
from ..dates.written import carry, seasons_of
from ..grid import BLANK, Grid
from ..numerals import is_missing
from ..options import ReadOptions
from .layout import Layout, Source, sample, searched_columns
from .stacked import stacked, titles

_WIDEST = 200
_ROWS_SEARCHED = 200
_YEAR_COLUMNS_TRIED = 12
_HEADER_LINES = 3


@dataclass(frozen=True, eq=False)
class Seasons:
    """The columns that a header gives to one year's seasons."""

    columns: Ints
    months: Ints  # the first of each season, from 1; for weeks, their numbers
    unit: Unit

    @property
    def are_counted(self) -> bool:
        return self.unit not in (Unit.MONTH, Unit.QUARTER)


def find_crosstabs(grid: Grid, options: ReadOptions) -> tuple[list[Layout], list[Grid]]:
    """The tables under the first header of seasons; or, if several are stacked, the part of the grid that each has."""
    for view in (grid, grid.turn()):
        for row in np.flatnonzero(view.cells_in_rows[:_ROWS_SEARCHED] >= 2).tolist():
            if not _season_sets(view, view.codes[row, :_WIDEST], options):
                continue
            sets = _season_sets(view, view.codes[row], options)
            if not sets or _groups_months(view, row, sets[0], options):
                continue
            if (year_column := _year_column(view, row + 1, sets, 0)) is None:
                continue
            years = _years(view, row + 1, year_column)
            # Where a year heads its months, and the values follow below, each year is a table of its own.
            if np.any(np.all(view.codes[years > 0][:, sets[0].columns] == view.codes[row, sets[0].columns], axis=1)):
                return [], []
            if parts := stacked(view, np.flatnonzero(years), years[years > 0], year_column, sets[0].columns):
                return [], [_with_header(view, part, row, sets[0]) for part in parts]
            if layouts := _side_by_side(view, row, sets, year_column, options):
                return layouts, []
    return _headless(grid, options), []


def _groups_months(grid: Grid, row: int, seasons: Seasons, options: ReadOptions) -> bool:
    """Whether a row of quarters only spans the months named below it."""
    if seasons.unit != Unit.QUARTER:
        return False
    below = (each for line in grid.codes[row + 1 : row + _HEADER_LINES] for each in _season_sets(grid, line, options))
    return any(months.unit == Unit.MONTH and np.isin(seasons.columns, months.columns).any() for months in below)


def _with_header(grid: Grid, rows: range, header: int, seasons: Seasons) -> Grid:
    """A block under the first one's header gets a copy of it, in the blank or title row that it starts with."""
    part = grid.part(rows)
    first_values = int(np.argmax(part.numbers[:, seasons.columns].any(axis=1)))
    if header in rows or part.codes[:first_values, seasons.columns[1:]].any():
        return part
    codes = part.codes.copy()
    row = max(first_values - 1, 0)
    codes[row, seasons.columns] = grid.codes[header, seasons.columns]
    return replace(part, codes=codes)


def _season_sets(grid: Grid, line: Ints, options: ReadOptions) -> list[Seasons]:
    """Each whole year of seasons that a row heads."""
    return _months_or_quarters(grid, line, options) or _counted_seasons(grid, line, options)


def _counted_seasons(grid: Grid, line: Ints, options: ReadOptions) -> list[Seasons]:
    """H1 and H2, say, or the weeks 1 to 52."""
    first = line[line != BLANK][:_YEAR_COLUMNS_TRIED]
    opening = (count_in(grid.text(code)) for code in first[~grid.numeric[first] | (grid.point[first] == 1)].tolist())
    if not any(each.number and not each.year and (each.number == 1 or each.months) for each in opening):
        return []
    if (counts := counts_of(grid, line, options, unheaded_weeks=True)) is None or counts.years.any():
        return []
    columns = np.flatnonzero(counts.numbers)
    numbers, step = counts.numbers[columns], next((step for step, unit in UNIT_OF.items() if unit == counts.unit), 1)
    is_whole = len(columns) >= MOST_WEEKS - 1 if counts.unit == Unit.WEEK else len(columns) == 12 // step
    return [Seasons(columns, numbers, counts.unit)] if is_whole and np.all(np.diff(numbers) == step) else []


def _months_or_quarters(grid: Grid, line: Ints, options: ReadOptions) -> list[Seasons]:
    if np.count_nonzero(line) < 4 or np.sum(grid.numeric[line] & ~(grid.point[line] <= 13)) > 1 + len(line) // 13:
        return []
    initials = "".join(text if len(text := grid.text(code)) == 1 else "?" for code in line.tolist()).upper()
    if (at := initials.find("JFMAMJJASOND")) >= 0:
        return [Seasons(np.arange(at, at + 12), np.arange(1, 13), Unit.MONTH)]
    unit, _, month, *_ = seasons_of(grid, line).T
    for wanted, count in ((Unit.MONTH, 12), (Unit.NUMBERED, 12), (Unit.QUARTER, 4), (Unit.NUMBERED, 4)):
        if count == 12 and options.frequency == 4 and np.sum((unit == Unit.QUARTER) & (month % 3 == 1)) >= 4:
            continue
        columns = np.flatnonzero(unit == wanted)
        if wanted == Unit.NUMBERED and (len(columns) % count or month[columns].max(initial=0) != count):
            continue
        months = 3 * month - 2 if (wanted, count) == (Unit.NUMBERED, 4) else month
        if sets := _whole_years(columns, months[columns], count, wanted == Unit.NUMBERED):
            return [Seasons(own, months[own], Unit.MONTH if count == 12 else Unit.QUARTER) for own in sets]
    named = np.flatnonzero(unit == Unit.MONTH)
    if len(named) >= 4 and len(set(month[named])) == len(named):  # some months only, or quarters named by one
        return [Seasons(named, month[named], Unit.MONTH)]
    return []


def _whole_years(columns: Ints, months: Ints, count: int, numbered: bool) -> list[Ints]:
    """The columns in sets of a year each. Those left over hold changes, such as from December to December."""
    in_turn = count == 12 and np.all(np.diff(months) % 12 == 1)  # as 7 to 12 and 1 to 6 are, which no values would be
    if len(columns) == count == len(set(months.tolist())) and (in_turn or not numbered):
        return [columns]
    step, each = 12 // count, len(columns) // count
    if each > 1 and len(columns) % count == 0 and np.all(months.reshape(count, each) == months[::each, None]):
        in_order = np.all(np.diff(months[::each]) % 12 == step)
        return [columns[k::each] for k in range(each)] if in_order else []  # Jan Jan Feb Feb: a value and its change
    follows = np.cumsum(np.append(0, np.diff(months) % 12 == step))
    openings = np.flatnonzero(follows[count - 1 :] - follows[: max(len(follows) - count + 1, 0)] == count - 1)
    if not len(openings):
        return []
    # After a December of the year before, the year itself starts in January; a header that repeats shows its own start.
    first = 1 if numbered or (len(columns) % count and 1 in months[openings[:2]]) else months[openings[0]]
    return [columns[at : at + count] for at in openings[months[openings] == first]]


def _years(grid: Grid, top: int, column: int) -> Ints:
    line = grid.codes[:, column] * (np.arange(len(grid.codes)) >= top)
    return calendar_or_fiscal_years(grid, line, sample(line))


def _year_column(grid: Grid, top: int, sets: list[Seasons], which: int) -> int | None:
    """The column of years for one set of seasons: any for the first set, and for another only one just before it."""
    seasons = {column for each in sets for column in each.columns.tolist()}
    candidates = range(sets[which - 1].columns[-1], sets[which].columns[0])[::-1] if which else searched_columns(grid)
    for column in [c for c in candidates if c not in seasons][:_YEAR_COLUMNS_TRIED]:
        line = grid.codes[top:, column]
        some = sample(line)
        if not calendar_or_fiscal_years(grid, np.array([BLANK, *some]), some).any():
            continue
        years = _years(grid, top, column)
        named = np.unique(years[years > 0])
        # Behind the seasons stand totals, which may happen to look like years.
        in_a_run = len(named) > 1 and np.median(np.diff(named)) == 1
        if np.count_nonzero(years) >= 0.8 * grid.numeric[line].sum() and (in_a_run or column < sets[which].columns[0]):
            return column
    return None


def _side_by_side(grid: Grid, header: int, sets: list[Seasons], year_column: int, options: ReadOptions) -> list[Layout]:
    layouts, edge, keys = [], 0, range(0)
    for which, seasons in enumerate(sets):
        first = int(seasons.columns[0])
        own_years = _year_column(grid, header + 1, sets, which) if which else year_column
        if own_years is not None:
            # Columns to the left of the seasons may tell series apart; those to the right hold totals.
            year_column, keys = own_years, range(own_years if which else 0, first)
        if layout := _unstack(grid, header + 1, seasons, year_column, keys, options):
            assert layout.source is not None
            top = int(np.argmax(grid.numbers[header + 1 :, seasons.columns].any(axis=1))) + header + 1
            above = grid.part(range(top), range(min(edge, first), first + 1 + (len(sets) == 1) * len(seasons.columns)))
            if grid.turned:  # the year's row is no title, but a row above the months' column may be
                above = grid.part(columns=range(min(edge, first), max(first, 1))).turn()
            interleaved = len(sets) > 1 and sets[1].columns[0] < sets[0].columns[-1]
            own = grid.part(range(header, top), range(first, first + 1)) if interleaved else above
            layouts.append(replace(layout, titles=titles(own)))
        edge = int(seasons.columns[-1]) + 1
    return layouts


def _unstack(
    grid: Grid, top: int, seasons: Seasons, year_column: int, keys: range, options: ReadOptions
) -> Layout | None:
    labelled = _years(grid, top, year_column)
    columns = [column for column in keys if column != year_column]
    years, label_column = _years_of_blocks(grid, labelled, seasons, year_column, columns)
    rows = np.flatnonzero(years)
    values = grid.codes[np.ix_(rows, seasons.columns)]
    if not grid.numeric[values].any():
        return None
    repeated = len(np.unique(years[rows])) < len(rows)
    lead = grid.codes[
        np.ix_(rows, np.array([year_column, *columns * repeated, *[year_column] * (label_column == year_column)]))
    ]
    for key in lead.T[1:]:
        key[:] = _filled_down(key, years[rows])
    long = np.column_stack([np.repeat(lead, len(seasons.columns), axis=0), values.ravel()])
    source = Source(
        [grid.area(np.flatnonzero(labelled), [year_column]), grid.area([top - 1][: bool(top)], seasons.columns)],
        grid.area(rows, seasons.columns),
        grid.area(rows, np.arange(min(year_column, keys.start), max(year_column, seasons.columns[-1]) + 1)),
    )
    unnamed = BLANK if label_column in (None, year_column) else int(grid.codes[rows[0], label_column])
    if seasons.are_counted:
        dates = _counted_dates(years[rows], seasons, grid.numeric[values].ravel())
    else:
        dates = _dates(grid, grid.codes[:, year_column] * (labelled > 0), years[rows], seasons, options)
    unstacked = replace(grid, codes=long)
    return Layout(unstacked, dates, (0,), counted=seasons.are_counted, source=source, unnamed_key=unnamed)


def _counted_dates(years: Ints, seasons: Seasons, valued: np.ndarray) -> Dates:
    """The column for week 53 is empty in most years."""
    numbers = np.tile(seasons.months, len(years))
    numbers = numbers * (valued | (numbers < MOST_WEEKS))
    dates = dated(Counts(seasons.unit, np.repeat(years, len(seasons.months)), numbers, True))
    if np.any(valued & ~dates.seasonal):
        return dates.noting("Values for a week 53 were left out where the year has none.")
    return dates


def _filled_down(labels: Ints, years: Ints) -> Ints:
    """A label that is written once for a run of years holds for all of them."""
    heads = np.flatnonzero(labels)
    if len(heads) < 2 or heads[0] > 0:
        return labels
    runs = np.split(years, heads[1:])
    return carry(labels) if all(len(np.unique(run)) == len(run) for run in runs) else labels


def _years_of_blocks(
    grid: Grid, years: Ints, seasons: Seasons, year_column: int, keys: list[int]
) -> tuple[Ints, int | None]:
    """Where a year is written once for several labelled rows: each row's year, and the column of the labels."""
    valued = grid.numbers[:, seasons.columns].any(axis=1)
    carried = carry(years)
    below = valued & (years == 0) & (carried > 0)
    on_own_rows = not (valued & (years > 0)).any()
    for column in [*keys, *[year_column] * on_own_rows] if below.any() else []:
        line = grid.codes[:, column]
        labels, counts = np.unique(line[below], return_counts=True)
        recurring = labels[(labels != BLANK) & ((counts > 1) | on_own_rows)]
        rows = below & np.isin(line, recurring) & ((grid.codes[:, year_column] == BLANK) | on_own_rows)
        if rows.any() and line[valued & (years > 0)].all():
            return np.where(rows, carried, years * valued), column
    return years, None


def _dates(grid: Grid, year_line: Ints, years: Ints, seasons: Seasons, options: ReadOptions) -> Dates:
    months = seasons.months
    fields = np.stack(np.broadcast_arrays(seasons.unit, years[:, None], months, 1, 0), axis=2).reshape(-1, 5)
    if are_fiscal(grid, sample(year_line)):
        return fiscal_dates(grid, fields, fiscal_years(grid, year_line).spans_two, options)
    dates = Dates.of(fields)
    if np.sum(np.diff(months) < 0) != 1 or len(set(np.diff(months) % 12)) != 1:
        return dates
    later = np.tile(months < months[0], len(years))
    return replace(dates, month=dates.month + 12 * later, needs_start=NOT_CALENDAR_YEARS)


def _headless(grid: Grid, options: ReadOptions) -> list[Layout]:
    """A year followed by exactly a year's values, under no header."""
    count = options.frequency or 12
    filled = grid.cells_in_rows
    rows = np.flatnonzero(filled > 1)
    if len(rows) < 2 or filled.max() != count + 1 or grid.codes.shape[1] != count + 1:
        return []
    if not all(grid.numeric[code] or is_missing(grid.cells[code]) for code in grid.codes[rows[0]]):
        return []
    years = years_of(grid, grid.codes[rows, 0])
    if not np.all(np.abs(np.diff(years)) == 1) or (grid.separator == " " and filled[rows[0]] <= count):
        return []
    unit, name = (Unit.MONTH, "months") if count == 12 else (Unit.QUARTER, "quarters")
    seasons = Seasons(np.arange(1, count + 1), np.arange(1, 13, 12 // count), unit)
    layout = _unstack(grid, int(rows[0]), seasons, 0, range(1), options)
    note = f"The {count} values after each year were read as its {name}."
    return [replace(layout, dates=layout.dates.noting(note))] if layout else []
