"""The dated rows of a grid, sorted into series: by column, and in a long file by key."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...errors import InputError
from ...numerics.arrays import Ints
from ..dates.stamps import Unit
from ..dates.written import Dates
from ..grid import BLANK, Grid
from ..limits import MAX_SERIES
from ..numerals import is_missing
from ..options import ReadOptions
from ..tables.layout import Layout, sample
from ..words import is_flag_heading, is_value_heading
from .headers import JOINT, column_names, header_rows, unique_names

_MOST_KEYS_TRIED = 60


@dataclass(frozen=True, eq=False)
class Records:
    dates: Dates  # one for each row
    groups: Ints  # for each row, which combination of keys it has
    cells: Ints  # for each row, the code in each column of values
    names: list[str]  # for each group in turn, one for each column of values
    top: int
    notes: list[str]


def find_records(layout: Layout, options: ReadOptions) -> Records:
    grid = layout.grid
    rows, notes = _dated_rows(layout, options)
    dates, body = layout.dates.take(rows), grid.codes[rows]
    header = header_rows(layout, int(rows[0]))
    free = np.setdiff1d(np.flatnonzero(body.any(axis=0)), layout.date_columns)
    columns = free[grid.numeric[body[:, free]].any(axis=0)]
    if grid.turned and layout.top is None and np.any(columns > max(layout.date_columns)):
        columns = columns[columns > max(layout.date_columns)]
    _check_count(len(columns))
    wordy = [column for column in columns if not _holds_values(grid, body[:, column])]
    columns = np.setdiff1d(columns, wordy)
    if not len(columns):
        raise InputError("The dates have no numbers beside them. The file needs a column or row of values.")
    described = len(free) > len(columns)
    headings = header[-1] if len(header) else np.zeros(body.shape[1], np.int64)
    keys = _key_columns(grid, body, dates, free, columns, headings)
    groups = _combine([body[:, key] for key in keys], len(body))
    leaders = np.unique(groups, return_index=True)[1]
    if keys:
        columns = np.setdiff1d(columns, keys)
        # What never changes within a series, such as a unit's code, describes it and is not one itself.
        varying = np.any(body[:, columns] != body[leaders][:, columns][groups], axis=0)
        columns = columns[varying] if varying.any() else columns
    _check_count(len(leaders) * len(columns))
    if stray := [column for column in wordy if column not in keys and not is_flag_heading(grid.text(headings[column]))]:
        notes.append(f"{grid.column_word.title()} {stray[0] + 1} holds more text than numbers, and was left out.")
    if described:  # among columns of labels and codes, the one headed "value" is the series
        columns = np.array(sorted(columns, key=lambda c: not is_value_heading(grid.text(int(headings[c])))))
    titles = [
        name or ("value" if len(columns) == 1 else f"{grid.column_word} {column + 1}")
        for name, column in zip(column_names(layout, header, columns), columns, strict=True)
    ]
    names = []
    for row in body[leaders]:
        label = [grid.text(row[key]) for key in keys if row[key]]
        names += [JOINT.join(label if label and len(titles) == 1 else [*label, title]) for title in titles]
    notes += _undated_rows(layout, rows, columns)
    if not keys:
        notes += _changing_labels(grid, body, dates, np.setdiff1d(free, columns), headings)
    return Records(dates, groups, body[:, columns], unique_names(names), int(rows[0]), notes)


def _check_count(series: int) -> None:
    if series > MAX_SERIES:
        raise InputError(f"The file has {series:,} series; the limit is {MAX_SERIES:,}. Keep those that you need.")


def _dated_rows(layout: Layout, options: ReadOptions) -> tuple[Ints, list[str]]:
    """The rows of one frequency, where a file stacks or mixes several."""
    unit, notes = layout.dates.unit, []
    quarters = unit == Unit.QUARTER
    finer = layout.dates.seasonal & ~quarters
    kept = quarters if quarters.sum() > (0 if options.frequency == 4 else 2 * finer.sum()) else finer
    if np.any(quarters & ~kept):
        notes.append("The file also has quarterly figures. To use those, set the frequency to quarterly.")
    elif np.any(finer & ~kept) and options.frequency is None:
        notes.append("The file's few monthly figures were left out, and its quarterly ones read.")
    if np.sum(unit == Unit.YEAR) > 1:
        notes.append("The file's annual figures were left out.")
    rows = np.flatnonzero(kept)
    # A dated line apart from the table and with no number on it is a title or a footnote.
    numbers = np.delete(layout.grid.numeric[layout.grid.codes[rows]], layout.date_columns, axis=1).any(axis=1)
    adjacent = np.diff(rows) == 1
    inside = numbers | np.append(adjacent, False) | np.append(False, adjacent)
    return rows[inside] if inside.any() else rows, notes


def _holds_values(grid: Grid, line: Ints) -> bool:
    numbers = grid.numeric[line]
    if 2 * numbers.sum() >= np.count_nonzero(line):
        return True
    words = [code for code in sample(line[~numbers]) if not is_missing(grid.cells[code])]
    return len(words) <= 1 or len(words) < min(6, len(sample(line[numbers])))


def _combine(lines: list[Ints], length: int) -> Ints:
    """A number for each distinct combination, in order of first appearance."""
    groups = np.zeros(length, np.int64)
    for line in lines:
        groups = pd.factorize(groups * (int(line.max()) + 1) + line)[0]
    return groups


def _key_columns(grid: Grid, body: Ints, dates: Dates, free: Ints, numeric: Ints, headings: Ints) -> list[int]:
    """The fewest columns that tell apart rows of the same date."""
    when = pd.factorize(dates.instants)[0]
    if len(body) - when.max() - 1 < min(3, len(body) / 2):  # a date or two repeated is a slip, not a second series
        return []

    def count(keys: list[int]) -> int:
        return int(_combine([when, *(body[:, key] for key in keys)], len(body)).max()) + 1

    def could_be_key(column: int) -> bool:
        heading, line = grid.text(headings[column]), body[:, column]
        if column in numeric and (len(numeric) == 1 or is_value_heading(heading)):
            return False
        return len(pd.unique(line)) <= len(line) / (3 if column in numeric else 1.5)

    def doubt(column: int) -> tuple[bool, bool]:
        return is_flag_heading(grid.text(headings[column])), column in numeric

    keys: list[int] = []
    told = count(keys)
    for column in sorted(filter(could_be_key, free[:_MOST_KEYS_TRIED].tolist()), key=doubt):
        if told == len(body) or (any(doubt(column)) and len(body) - told < 0.2 * len(body)):
            break
        if (more := count([*keys, column])) > told and not set(numeric) <= {*keys, column}:
            keys, told = [*keys, column], more
    for column in reversed(keys):
        if count(rest := [key for key in keys if key != column]) == told:
            keys = rest
    return sorted(keys)


def _changing_labels(grid: Grid, body: Ints, dates: Dates, labels: Ints, headings: Ints) -> list[str]:
    """Series that share no date need no key to tell them apart, so only a label that changes can show them."""
    for column in labels[:_MOST_KEYS_TRIED]:
        line = body[np.argsort(dates.instants, kind="stable"), column]
        changes = np.flatnonzero(np.diff(line))
        in_blocks = 0 < len(changes) == len(pd.unique(line)) - 1 < len(line) / 12
        if in_blocks and line.all() and not is_flag_heading(grid.text(headings[column])):
            before, after = (grid.quoted(line[changes[0] + k]) for k in (0, 1))
            return [
                f"The label in {grid.column_word} {column + 1} changes from {before} to {after}, and all rows were "
                "read as one series. If they are several, analyse one span at a time."
            ]
    return []


def _undated_rows(layout: Layout, rows: Ints, columns: Ints) -> list[str]:
    """A note on rows in the table, or at its edge, that have values but no date that could be read."""
    grid = layout.grid
    near = np.arange(max(rows[0] - 1, 0), min(rows[-1] + 2, len(grid.codes)))
    near = near[layout.dates.unit[near] == Unit.NONE]
    lost = near[grid.numeric[grid.codes[np.ix_(near, columns)]].any(axis=1)]
    if not len(lost) or not layout.date_columns:
        return []
    code = grid.codes[lost[0], layout.date_columns[-1]]
    where = f"{grid.row_word} {lost[0] + 1}" + ("" if code == BLANK else f", {grid.quoted(code)}")
    if len(lost) == 1:
        return [f"One {grid.row_word} has numbers but no readable date, and was left out: {where}."]
    return [f"{len(lost):,} {grid.row_word}s with numbers but no readable date were left out, from {where}."]
