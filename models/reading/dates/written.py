"""Dates written as text. What one cell leaves open, the others may settle."""

from dataclasses import replace
from itertools import chain

import numpy as np

from ...errors import InputError
from ...numerics.arrays import Ints
from ...series.days import weekday
from ..grid import BLANK, Grid
from ..months import translator
from ..options import DateOrder, Question, ReadOptions
from ..packed import Packed
from .bulk import bulk_stamps
from .east_asian import era_of
from .eras import LAST_SHORT_YEAR, is_year
from .line import DAY, Dates
from .stamps import LONGEST_DATE, NO_STAMP, Clock, Stamp, Unit, season, stamp
from .zones import local_dates

_MANY = 1000
_SAMPLE = 200
_FEWEST_ROLLING = 6  # different first months; quarters have four
_ORDER_LABELS: dict[DateOrder, str] = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}
_YEAR_MONTH_DAY = {"dmy": [3, 2, 1], "mdy": [3, 1, 2], "ymd": [1, 2, 3]}


def as_fields(stamps: list[Stamp]) -> Ints:
    return np.fromiter(chain.from_iterable(stamps), np.int64, len(NO_STAMP) * len(stamps)).reshape(-1, len(NO_STAMP))


def cell_stamp(grid: Grid, code: int) -> Stamp:
    """A number is a date on its own only as a year; `numeric_dates` judges the rest by their neighbours."""
    if not grid.numeric[code]:
        return stamp(grid.cells[code]) if code else NO_STAMP
    value = np.fmin(grid.point[code], grid.comma[code])
    return Stamp(Unit.YEAR, int(value)) if is_year(value) and value % 1 == 0 else NO_STAMP


def line_stamps(grid: Grid, line: Ints) -> Ints:
    """The fields of a `Stamp` for each cell."""
    codes, where = distinct_cells(line)
    texts = _some_texts(grid, codes)
    if translate := translator(texts):
        stamps = [cell_stamp(grid, c) if grid.numeric[c] else stamp(translate(grid.text(c))) for c in codes.tolist()]
        fields = as_fields(stamps)
    elif isinstance(grid.cells, Packed) and len(codes) > _MANY:
        fields = bulk_stamps(grid.cells.take(codes), lambda cell: cell_stamp(grid, codes[cell]))
    else:
        fields = as_fields([cell_stamp(grid, code) for code in codes.tolist()])
    pairs = np.flatnonzero(fields[:, 0] == Unit.PAIR)
    if len(pairs) > 1 and all(season(grid.text(code)).unit for code in codes[pairs].tolist()):
        fields[pairs] = NO_STAMP  # 1-3, 4-6, 7-9 and 10-12 are quarters, whose year is elsewhere
    fields = fields.T.take(where, axis=1).T  # with each field in one piece of memory
    if any(map(era_of, texts)):  # a Japanese table names the era once, and then goes on with 28年, 29年
        eras = carry(np.array([era_of(grid.text(code)) for code in codes.tolist()])[where])
        fields[:, 1] += eras * (fields[:, 1] <= LAST_SHORT_YEAR) * (fields[:, 0] != Unit.NONE)
    return _centred(fields) if texts else fields


def seasons_of(grid: Grid, line: Ints) -> Ints:
    """The fields of a `Stamp` for each cell that names a month or quarter."""
    codes, where = distinct_cells(line)
    translate = translator(_some_texts(grid, codes)) or str
    return _centred(as_fields([season(translate(grid.text(code))) for code in codes.tolist()])[where])


def _some_texts(grid: Grid, codes: Ints) -> list[str]:
    worded = codes[~grid.numeric[codes] & (codes != BLANK)]
    return [grid.text(code)[:LONGEST_DATE] for code in worded[:: len(worded) // _SAMPLE + 1].tolist()]


def _centred(fields: Ints) -> Ints:
    """Quarters that overlap, such as Dec-Feb and Jan-Mar, become their middle months."""
    rows = np.flatnonzero(fields[:, 0] == Unit.QUARTER)
    year, first = fields[rows, 1], fields[rows, 2]
    if len(rows) < _FEWEST_ROLLING or len(np.unique(first)) < _FEWEST_ROLLING:
        return fields
    middle = 12 * year + first
    # One that crosses New Year may bear either year, so its neighbours decide.
    for crossing in (first == 11, first == 12):
        tried = [middle + shift * crossing for shift in (0, -12, 12)]
        middle = max(tried, key=lambda months: np.count_nonzero(np.abs(np.diff(months)) == 1))
    fields[rows, 0], fields[rows, 1], fields[rows, 2] = Unit.MONTH, middle // 12 * (year > 0), middle % 12 + 1
    return fields


def distinct_cells(line: Ints) -> tuple[Ints, Ints]:
    """As `np.unique` with its inverse, but without sorting a long line."""
    if len(line) < _MANY:
        return np.unique(line, return_inverse=True)
    used = np.zeros(line.max() + 1, bool)
    used[line] = True
    return np.flatnonzero(used), (np.cumsum(used) - 1).take(line)


def carry(line: Ints) -> Ints:
    """Each zero replaced by the last entry before it that is not."""
    return line[np.maximum.accumulate(np.where(line > 0, np.arange(len(line)), 0))]


def written_dates(grid: Grid, line: Ints, options: ReadOptions) -> Dates:
    fields = line_stamps(grid, line)
    unit = fields[:, 0]
    pairs = unit == Unit.PAIR
    if pairs.sum() <= np.count_nonzero(unit) / 2:
        unit[pairs] = Unit.NONE
    dates = choose_order(grid, line, fields, options.date_order) if (unit >= Unit.TRIPLE).any() else Dates.of(fields)
    if dates.short_years and dates.one_a_month and _mostly_a_year_apart(dates):
        return Dates.of(fields * 0)  # Jan-15, Jan-16, ... are days without a year
    if dates.order == "ymd":
        year_one = line[(unit == Unit.PAIR) & (fields[:, 1] == 1)]
        if len(year_one) and not grid.text(year_one[0]).startswith("0"):
            return replace(dates, needs_start=f"Dates such as {grid.quoted(year_one[0])} have no real year.")
    return local_dates(_weeks_or_days(dates), Clock(fields[:, 5].max()), options.time_zone)


def _weeks_or_days(dates: Dates) -> Dates:
    """Dates such as 2020-W53-7 are weeks if all fall on one weekday."""
    if not (written := dates.unit == Unit.WEEKDAY).any():
        return dates
    weekdays = weekday(dates.instants // DAY)
    if np.ptp(weekdays[written]):
        return replace(dates, unit=np.where(written, Unit.DAY, dates.unit))
    thursdays = dates.instants + written * (3 - weekdays) * DAY
    return replace(dates, unit=np.where(written, Unit.WEEK, dates.unit)).at(thursdays)


def _mostly_a_year_apart(dates: Dates) -> bool:
    steps = np.abs(np.diff(dates.month[dates.seasonal]))
    return len(np.unique(dates.month[dates.seasonal] % 12)) > 1 and np.sum(steps == 12) > len(steps) / 2


def _in_order(fields: Ints, order: DateOrder) -> Dates:
    fields = fields.copy()
    triples, pairs = fields[:, 0] == Unit.TRIPLE, fields[:, 0] == Unit.PAIR
    fields[triples, 1:4] = fields[triples][:, _YEAR_MONTH_DAY[order]]
    fields[triples, 0] = Unit.DAY
    if order != "ymd":
        fields[pairs, 1:3] = fields[pairs][:, [2, 1]]
    fields[pairs, 0] = Unit.NUMBERED
    return replace(Dates.of(fields), order=order)


def choose_order(grid: Grid, line: Ints, fields: Ints, given: DateOrder | None) -> Dates:
    open_cells = fields[:, 0] >= Unit.TRIPLE
    orders = list(_ORDER_LABELS) if (fields[:, 0] == Unit.TRIPLE).any() else list(_ORDER_LABELS)[1:]
    tried = [_in_order(fields, order) for order in orders]
    most = max(dates.seasonal.sum() for dates in tried)
    fitting = [dates for dates in tried if dates.seasonal.sum() == most]
    chosen = _in_order(fields, given) if given else _most_regular(fitting)
    if chosen is None:
        shown = line[open_cells][np.argmax((fitting[0].instants != fitting[1].instants)[open_cells])]
        choices = [(dates.order, _ORDER_LABELS[dates.order]) for dates in fitting if dates.order]
        prompt = f"Dates such as {grid.quoted(shown)} can be read in more than one order. Which comes first?"
        return replace(fitting[0], doubt=Question("date_order", prompt, choices))
    label = _ORDER_LABELS[chosen.order or "ymd"]
    others = [dates.seasonal for dates in tried if dates.order != "ymd" or given]
    misfits = line[open_cells & ~chosen.seasonal & np.any(others, axis=0)]
    if len(misfits):
        message = f"{grid.quoted(misfits[0])} is not a date with the {label}. Change the date order, or write "
        return replace(chosen if given is None else fitting[0], doubt=InputError(message + "all dates one way."))
    if given is None and len(fitting) > 1 and (fields[:, 0] == Unit.TRIPLE).any():
        return chosen.noting(f"Dates were read with the {label}: no other order spaces them evenly.")
    return chosen


def _most_regular(fitting: list[Dates]) -> Dates | None:
    best = max(fitting, key=lambda dates: dates.coverage)
    rivals = [dates for dates in fitting if not np.array_equal(dates.instants, best.instants)]
    if all(best.coverage > max(0.5, 2 * dates.coverage) for dates in rivals):
        return best
    monthly = [dates for dates in fitting if dates.one_a_month and dates.coverage > 0.5]
    if len(monthly) == 1 and len(monthly[0].distinct) > 12:
        return monthly[0]
    # Pairs have no day: the right order is the one in which neighbours are a month apart.
    stepping = [dates for dates in monthly if np.mean(np.abs(np.diff(dates.month[dates.seasonal])) <= 3) > 0.8]
    return stepping[0] if len(stepping) == 1 and len(monthly) > 1 else None
