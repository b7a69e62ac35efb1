"""The dated rows of a grid, sorted into series: by column, and in a long file by key."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ...errors import InputError
from ...numerics.arrays import Ints
from ..dates.line import Dates
from ..dates.stamps import Unit
from ..dates.written import cell_stamp
from ..grid import BLANK, Area, Grid, as_slice, check_series
from ..numerals import is_missing
from ..options import ReadOptions, WeekDate
from ..tables.layout import Layout, sample
from ..words import fold, is_date_heading, is_flag_heading, is_total_heading, is_value_heading
from .headers import header_rows
from .keys import MOST_KEYS_TRIED, combine, key_columns
from .labels import Name
from .naming import series_names
from .transactions import Body, amount_columns, are_transactions, split_choices, split_column

_FISCAL_WORDS = re.compile(r"(fiscal|financial).?(year|quarter)|^fy$")
_WEEK_WORDS: dict[WeekDate, str] = {
    "last": r"week.{0,3}end|\bw/e\b|\bending\b",
    "first": r"week.{0,3}(start|begin|commenc|of\b)|\bw/c\b",
}


@dataclass(frozen=True, eq=False)
class Records:
    grid: Grid
    dates: Dates  # one for each row
    groups: Ints  # for each row, which combination of keys it has
    cells: Ints  # for each row, the code in each column of values
    names: list[Name]  # for each group in turn, one for each column of values
    titles: tuple[str, ...]
    notes: list[str]
    date_areas: list[Area]  # on the sheet
    value_area: Area
    transactions: bool  # every row counts, and a day may have any number
    splits: list[str]  # the headings of the columns that transactions can be split by
    week_date: WeekDate | None  # which day of a week its date is, if the table says

    def take(self, rows: np.ndarray) -> "Records":
        return replace(self, dates=self.dates.take(rows), groups=self.groups[rows], cells=self.cells[rows])


def find_records(layout: Layout, options: ReadOptions, labels: Mapping[str, str]) -> Records:
    """`labels` are those that the file keeps apart from its headings."""
    grid = layout.grid
    rows, notes = _dated_rows(layout, options)
    header = header_rows(layout, int(rows[0]))
    body, wordy = _body(layout, rows, header)
    transactions = options.split_by is not None or (
        layout.source is None and not grid.turned and are_transactions(body)
    )
    if transactions and layout.other_dates is not None:
        raise layout.other_dates
    if transactions and len(header):  # a row of units may stand under the headings
        body = replace(body, headings=max(header[::-1], key=np.count_nonzero))
    keys, groups, columns = _sorted_transactions(body, options) if transactions else _sorted_series(body)
    check_series((int(groups.max()) + 1) * len(columns))
    names = series_names(layout, header, rows, columns, keys, groups)
    names = [name._replace(label=labels.get(name.plain) or name.label) for name in names]
    if stray := [column for column in wordy if column not in keys and not is_flag_heading(body.heading(column))]:
        where = f"{grid.column_word.title()} {grid.column_number(stray[0])}"
        notes.append(f"{where} holds more text than numbers, and was left out.")
    if layout.source is None:
        _check_alignment(layout, rows, columns)
        notes += _undated_rows(layout, rows, columns) + _empty_start(layout, int(rows[0])) + _fiscal_heading(layout)
    if not keys and not transactions:
        notes += _changing_labels(grid, body.cells, body.dates, np.setdiff1d(body.free, columns), body.headings)
    source = layout.source
    return Records(
        grid,
        body.dates,
        groups,
        body.cells[:, columns],
        names,
        layout.titles,
        notes,
        source.dates if source else [grid.area(rows, sorted(layout.date_columns))],
        source.values if source else grid.area(rows, np.sort(columns)),
        transactions,
        split_choices(body) if transactions else [],
        None if body.dates.one_a_month else _week_date(layout, int(rows[0])),
    )


def _body(layout: Layout, rows: Ints, header: Ints) -> tuple[Body, list[int]]:
    """The dated rows, and the columns that have some numbers but more words."""
    grid = layout.grid
    cells = grid.codes[span := as_slice(rows)]
    free = np.setdiff1d(np.flatnonzero(cells.any(axis=0)), layout.date_columns)
    columns = np.intersect1d(free, np.flatnonzero(grid.numbers[span].any(axis=0)))
    if grid.turned and layout.source is None and np.any(columns > max(layout.date_columns)):
        columns = columns[columns > max(layout.date_columns)]
    check_series(len(columns))
    wordy = [column for column in columns if not _holds_values(grid, cells[:, column])]
    columns = np.setdiff1d(columns, wordy)
    if not len(columns):
        raise InputError("The dates have no numbers beside them. The file needs a column or row of values.")
    headings = header[-1] if len(header) else np.zeros(cells.shape[1], np.int64)
    return Body(grid, cells, layout.dates.take(span), free, columns, headings), wordy


def _sorted_series(body: Body) -> tuple[list[int], Ints, Ints]:
    """The key columns, each row's combination of keys, and the columns of values."""
    cells, columns = body.cells, body.numeric
    keys = key_columns(body.grid, cells, pd.factorize(body.dates.instants)[0], body.free, columns, body.headings)
    groups = combine([cells[:, key] for key in keys], len(cells))
    if keys:
        columns, leaders = np.setdiff1d(columns, keys), np.unique(groups, return_index=True)[1]
        # What never changes within a series, such as a unit's code, describes it and is not one itself.
        varying = np.any(cells[:, columns] != cells[leaders][:, columns][groups], axis=0)
        columns = columns[varying] if varying.any() else columns
    if len(body.free) > len(body.numeric):  # among columns of labels and codes, the one headed "value" is the series
        columns = np.array(sorted(columns, key=lambda column: not is_value_heading(body.heading(column))))
    return keys, groups, columns


def _sorted_transactions(body: Body, options: ReadOptions) -> tuple[list[int], Ints, Ints]:
    keys = [] if options.split_by is None else [split_column(body, options.split_by)]
    groups = combine([body.cells[:, key] for key in keys], len(body.cells))
    return keys, groups, amount_columns(body, np.setdiff1d(body.numeric, keys))


def _week_date(layout: Layout, first_row: int) -> WeekDate | None:
    grid = layout.grid
    if layout.dates.unit[first_row] == Unit.WEEK:
        return "middle"
    words = fold(" ".join([*layout.titles, grid.text(layout.heading)]))
    found = [day for day, pattern in _WEEK_WORDS.items() if re.search(pattern, words)]
    return found[0] if len(found) == 1 else None


def _fiscal_heading(layout: Layout) -> list[str]:
    """A plain 2020 shows nothing of a fiscal year, so only its heading can."""
    grid, dates = layout.grid, layout.dates
    if dates.year_start or dates.needs_start or not _FISCAL_WORDS.search(fold(grid.text(layout.heading))):
        return []
    return [
        f"The years are headed {grid.quoted(layout.heading)}, but were read as calendar years. "
        "If they start in another month, write them like 2019/20."
    ]


def _empty_start(layout: Layout, first_row: int) -> list[str]:
    """A date that is alone in its row counts as a title, unless it stands straight above the first values."""
    grid, above = layout.grid, layout.grid.codes[first_row - 1, layout.date_columns[0]]
    if (
        first_row
        and grid.cells_in_rows[first_row - 1] == 1
        and cell_stamp(grid, above).unit not in (Unit.NONE, Unit.YEAR)
    ):
        return [f"No value for {grid.quoted(above)}, so the series starts after it."]
    return []


def _check_alignment(layout: Layout, rows: Ints, columns: Ints) -> None:
    """A header that lacks a cell puts the first date over the labels, and leaves the last values with no date."""
    grid, first, beyond = layout.grid, int(rows[0]), int(rows[-1]) + 1
    if beyond == len(grid.codes) or grid.codes[beyond, list(layout.date_columns)].any():
        return
    labels = [code for code in grid.codes[first, columns].tolist() if not is_missing(grid.cells[code])]
    if labels and not grid.numeric[labels].any() and grid.numbers[beyond, columns].mean() > 0.5:
        raise InputError(
            f"The dates do not line up with the values: the first stands beside {grid.quoted(labels[0])}, and "
            f"{grid.row_word} {grid.row_number(beyond)} has values but no date. Move the dates by one {grid.row_word}."
        )


def _dated_rows(layout: Layout, options: ReadOptions) -> tuple[Ints, list[str]]:
    """The rows of one frequency, where a file stacks or mixes several."""
    unit, notes = layout.dates.unit, []
    quarters = unit == Unit.QUARTER
    finer, kept = layout.dates.seasonal & ~quarters, layout.rows_of_one_frequency(options.frequency)
    if np.any(quarters & ~kept):
        notes.append("The file also has quarterly figures. To use those, set the frequency to quarterly.")
    elif np.any(finer & ~kept) and options.frequency is None:
        notes.append("The file's few monthly figures were left out, and its quarterly ones read.")
    if np.sum(unit == Unit.YEAR) > 1:
        notes.append("The file's annual figures were left out.")
    if (subtotals := _months_among_days(layout.dates)).any():
        notes.append("The rows for whole months among the days were taken as totals, and left out.")
    rows = np.flatnonzero(kept & ~subtotals)
    # A dated line apart from the table and with no number on it is a title or a footnote.
    adjacent = np.diff(rows) == 1
    if adjacent.all():
        return rows, notes
    numbers = np.delete(layout.grid.numbers[rows], layout.date_columns, axis=1).any(axis=1)
    inside = numbers | np.append(adjacent, False) | np.append(False, adjacent)
    return rows[inside] if inside.any() else rows, notes


def _months_among_days(dates: Dates) -> np.ndarray:
    """Where a row names a month whose days have rows of their own."""
    months, days = (
        (dates.unit == Unit.MONTH) | (dates.unit == Unit.NUMBERED),
        np.isin(dates.unit, (Unit.DAY, Unit.WEEK)),
    )
    if not months.any() or dates.take(days).one_a_month:
        return np.zeros_like(months)
    return np.asarray(months & np.isin(dates.month, dates.month[days]))


def _holds_values(grid: Grid, line: Ints) -> bool:
    numbers = grid.numeric.take(line)
    if 2 * np.count_nonzero(numbers) >= np.count_nonzero(line):
        return True
    words = [code for code in sample(line[~numbers]) if not is_missing(grid.cells[code])]
    return len(words) <= 1 or len(words) < min(6, len(sample(line[numbers])))


def _changing_labels(grid: Grid, body: Ints, dates: Dates, labels: Ints, headings: Ints) -> list[str]:
    """Series that share no date need no key to tell them apart, so only a label that changes can show them."""
    for column in labels[:MOST_KEYS_TRIED]:
        line = body[np.argsort(dates.instants, kind="stable"), column]
        changes = np.flatnonzero(np.diff(line))
        in_blocks = 0 < len(changes) == len(pd.unique(line)) - 1 < len(line) / 12
        if in_blocks and line.all() and not is_flag_heading(grid.text(headings[column])):
            before, after = (grid.quoted(line[changes[0] + k]) for k in (0, 1))
            return [
                f"The label in {grid.column_word} {grid.column_number(column)} changes from {before} to {after}, and "
                "all rows were read as one series. If they are several, analyse one span at a time."
            ]
    return []


def _undated_rows(layout: Layout, rows: Ints, columns: Ints) -> list[str]:
    """A note on rows in the table, or at its edge, that have values but no date that could be read, nor "total"."""
    grid = layout.grid
    top = max(rows[0] - 1, 0)
    near = top + np.flatnonzero(layout.dates.unit[top : rows[-1] + 2] == Unit.NONE)
    lost = near[grid.numeric[grid.codes[np.ix_(near, columns)]].any(axis=1)]
    if len(lost) and lost[0] < rows[0] and is_date_heading(grid.text(layout.heading)):
        lost = lost[1:]  # a header that names a series by a number
    labels = grid.codes[lost, layout.date_columns[-1]]
    lost = lost[~np.isin(labels, [code for code in sample(labels) if is_total_heading(grid.text(code))])]
    if not len(lost):
        return []
    code = grid.codes[lost[0], layout.date_columns[-1]]
    where = f"{grid.row_word} {grid.row_number(lost[0])}" + ("" if code == BLANK else f", {grid.quoted(code)}")
    above = rows[0] > 0 and grid.cells_in_rows[rows[0] - 1] == 1 and cell_stamp(grid, layout.heading).unit
    if lost[0] > rows[-1] and code == BLANK and (above or not grid.numbers[rows[0], columns].any()):
        return [f"The dates may not line up with the values: the first date has none, and {where} has no date."]
    if len(lost) == 1:
        return [f"One {grid.row_word} has numbers but no readable date, and was left out: {where}."]
    return [f"{len(lost):,} {grid.row_word}s with numbers but no readable date were left out, from {where}."]
