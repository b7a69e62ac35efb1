"""Files with one row a sale: several a day, and days with none."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...errors import InputError
from ...numerics.arrays import Floats, Ints
from ...wording import listed
from ..dates.line import DAY, Dates, first_days
from ..dates.written import cell_stamp
from ..grid import Grid
from ..tables.layout import sample, scattered
from ..words import fold, is_amount_heading, is_numbering_heading, is_value_heading
from .keys import MOST_KEYS_TRIED, combine, key_columns

_SLIPS = 0.02  # up to this share of rows may repeat a date by mistake
_STEADY = 0.7  # the share of days, or of gaps, that are alike in a series measured on a schedule
_DENSE, _SPARSE = 0.75, 0.2  # the share of the dates in its span that a series of a long file has
_ROWS_JUDGED, _DATES_JUDGED = 20_000, 64  # a larger file is judged by this many dates around its busiest
_MOST_SPLITS = 200  # a column with more values than this is not offered to split by
_GRACE_DAYS = 3  # a long weekend at either end leaves no month incomplete


@dataclass(frozen=True, eq=False)
class Body:
    """The dated rows of a table."""

    grid: Grid
    cells: Ints
    dates: Dates
    free: Ints  # the columns that are not the date
    numeric: Ints  # those of them that hold numbers
    headings: Ints

    def heading(self, column: int) -> str:
        return self.grid.text(self.headings[column]) or f"{self.grid.column_word} {self.grid.column_number(column)}"


def are_transactions(body: Body) -> bool:
    """Whether the rows are events, and not a series, or several, with one value for each date."""
    dates, rows = body.dates, len(body.cells)
    repeated = rows - len(dates.distinct)
    if dates.one_a_month:
        return repeated > rows / 3 and _varies(np.unique(dates.month, return_counts=True)[1]) and _keys_fail(body)
    if repeated >= max(3, _SLIPS * rows):
        return not _is_copied(body) and not _is_panel(body)
    if len(dates.distinct) > 1.05 * len(dates.days):
        daily = np.diff(np.searchsorted(dates.distinct, np.append(dates.days, dates.days[-1] + 1) * DAY))
        return _varies(np.diff(dates.distinct)) and (_varies(daily) or _off_schedule(dates.days))
    return _off_schedule(dates.days) and (repeated > 0 or _has_particulars(body))


def _varies(counts: Ints) -> bool:
    counts = scattered(counts, _ROWS_JUDGED)
    return len(counts) > 1 and np.unique(counts, return_counts=True)[1].max() < _STEADY * len(counts)


def _off_schedule(days: Ints) -> bool:
    gaps = np.diff(days)
    if len(gaps) < 2 or np.median(gaps) >= 7:  # weekly or twice a month, give or take a holiday
        return len(gaps) > 1 and bool(np.mean(np.abs(gaps - np.median(gaps)) <= 3) < _STEADY + 0.1)
    by_weekday = np.bincount(days % 7, minlength=7)
    due = np.sum(by_weekday > 0.25 * by_weekday.max()) * (days[-1] - days[0] + 1) / 7
    return bool(len(days) < 0.85 * due and np.mean(gaps > 3) + np.mean(gaps == 2) > 0.1)


def _has_particulars(body: Body) -> bool:
    """Whether a column of text changes from row to row, as a customer or a product would."""
    texts = np.setdiff1d(body.free, body.numeric)[:MOST_KEYS_TRIED]
    return any(np.mean(np.diff(body.cells[:, column]) != 0) > 0.3 for column in texts)


def _is_copied(body: Body) -> bool:
    """Whether the rows that repeat a date are copies of a stretch of the file, as when downloads overlap."""
    if np.mean(np.diff(body.dates.instants[:_ROWS_JUDGED]) == 0) > 0.5:
        return False
    when = pd.factorize(body.dates.instants[:_ROWS_JUDGED])[0]
    firsts = np.unique(when, return_index=True)[1]
    cells, copies = body.cells[: len(when)], np.setdiff1d(np.arange(len(when)), firsts)
    if not len(copies) or np.mean(when[copies] == when[copies - 1]) > 0.5:
        return False
    return np.array_equal(cells[copies], cells[firsts[when[copies]]]) and not _off_schedule(body.dates.days)


def _keyed(body: Body, rows: Ints) -> tuple[Ints, Ints]:
    """For these rows, the rank of each one's date and its combination of keys."""
    cells, when = body.cells[rows], np.unique(body.dates.instants[rows], return_inverse=True)[1]
    keys = key_columns(body.grid, cells, when, body.free, body.numeric, body.headings)
    return when, combine([cells[:, key] for key in keys], len(rows))


def _judged_rows(body: Body) -> Ints:
    instants, distinct = body.dates.instants, body.dates.distinct
    if len(instants) <= _ROWS_JUDGED:
        return np.arange(len(instants))
    some, counts = np.unique(scattered(instants, _ROWS_JUDGED), return_counts=True)
    last = min(np.searchsorted(distinct, some[counts.argmax()]) + _DATES_JUDGED, len(distinct)) - 1
    return np.flatnonzero((instants >= distinct[max(last + 1 - _DATES_JUDGED, 0)]) & (instants <= distinct[last]))


def _keys_fail(body: Body) -> bool:
    """Whether many rows have the same date and keys as another, and other values."""
    rows = _judged_rows(body)
    when, groups = _keyed(body, rows)
    told = combine([when, groups], len(rows))
    with_values = combine([told, *body.cells[rows][:, body.numeric[:MOST_KEYS_TRIED]].T], len(rows))
    return bool(with_values.max() - told.max() > 0.2 * len(rows))


def _is_panel(body: Body) -> bool:
    """Whether keys sort the rows into series, each with one row for most of the dates in its span."""
    when, groups = _keyed(body, _judged_rows(body))
    rows, series = len(when), int(groups.max()) + 1
    slips = rows - 1 - combine([when, groups], rows).max()
    spans = pd.Series(when).groupby(groups).agg(["min", "max"])
    density = rows / (spans["max"] - spans["min"] + 1).sum()
    if density >= _DENSE:
        return bool(1 < series <= rows / 4 and slips < max(3, _SLIPS * rows))
    # Series of several rhythms leave gaps too, but then no two rows ever fall together, as sales would.
    return bool(density >= _SPARSE and not slips and series <= rows / 20 and when.max() < _DENSE * rows)


def amount_columns(body: Body, columns: Ints) -> Ints:
    """The columns worth adding up, with the one headed as an amount first."""

    def numbers_rows(column: int) -> bool:
        values = body.grid.point[body.cells[:_ROWS_JUDGED, column]]
        return is_numbering_heading(body.heading(column)) or (len(values) > 3 and {*np.diff(values)} == {1})

    def rank(column: int) -> tuple[bool, bool]:
        return not is_value_heading(body.heading(column)), not is_amount_heading(body.heading(column))

    amounts = [column for column in columns.tolist() if not numbers_rows(column)]
    return np.array(sorted(amounts or columns.tolist(), key=rank))


def split_choices(body: Body) -> list[str]:
    """The headings of the columns that sort the rows into a few kinds."""

    def sorts(column: int) -> bool:
        line = scattered(body.cells[:, column], 10 * _MOST_SPLITS)
        if not 1 < len(pd.unique(line)) <= min(_MOST_SPLITS, len(line) / 3):
            return False
        if column in body.numeric:
            return (
                not is_amount_heading(body.heading(column))
                and not np.any(body.grid.point[line] % 1 > 0)
                and len(body.numeric) > 1
            )
        return not any(cell_stamp(body.grid, code).unit for code in sample(line)[:3])

    return [body.heading(column) for column in body.free[:MOST_KEYS_TRIED].tolist() if sorts(column)]


def split_column(body: Body, heading: str) -> int:
    for column in body.free.tolist():
        if fold(body.heading(column)) == fold(heading.strip()):
            if body.numeric.tolist() == [column]:
                raise InputError(f"{heading!r} holds the only values, so the rows cannot be split by it.")
            return int(column)
    headings = [repr(body.heading(column)[:40]) for column in body.free[:12].tolist()]
    raise InputError(f"There is no column {heading!r} to split by. The columns are {listed(headings)}.")


def add_up(positions: Ints, series: Ints, values: Floats, shape: tuple[int, int], how: str) -> Floats:
    """By period and series. A period with no rows has a sum of zero, and no mean."""
    places = positions * shape[1] + series
    totals, counts = (np.bincount(places, weights, shape[0] * shape[1]).reshape(shape) for weights in (values, None))
    if how == "mean":
        return np.where(counts > 0, totals / np.maximum(counts, 1), np.nan)
    return np.where(counts.any(axis=0), totals, np.nan)


def cut_short(dates: Dates, edges: Ints) -> np.ndarray:
    """The periods at either end that lack more days than ever pass between two rows. `edges` are their first months."""
    short, days, bounds = np.zeros(len(edges) - 1, bool), dates.days, first_days(edges)
    if dates.one_a_month:
        return short
    usual = max(int(np.diff(days).max(initial=0)), _GRACE_DAYS)
    short[0] = days[0] - bounds[0] > usual
    short[-1] |= bounds[-1] - 1 - days[-1] > usual
    return short
