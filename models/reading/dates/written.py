"""A line of cells as dates. What one cell leaves open, the others may settle."""

from dataclasses import dataclass, replace
from datetime import date
from itertools import chain

import numpy as np
import pandas as pd

from ...errors import InputError
from ...lazy import lazy
from ...numerics.arrays import Ints
from ..grid import Grid
from ..options import DateOrder, Question
from .stamps import NO_STAMP, Stamp, Unit, stamp

DAY = 86_400
_ORDER_LABELS: dict[DateOrder, str] = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}
_YEAR_MONTH_DAY = {"dmy": [3, 2, 1], "mdy": [3, 1, 2], "ymd": [1, 2, 3]}
_YEARS_AHEAD = 5  # how far past today a year without its century may lie


@dataclass(frozen=True, eq=False)
class Dates:
    """One entry for each cell of a line."""

    unit: Ints
    month: Ints  # since January 1970
    second: Ints  # since the month began
    order: DateOrder | None = None
    short_years: bool = False  # the century is a guess
    needs_start: str = ""  # why the user must say when the series starts
    doubt: InputError | None = None  # raised only if these dates are the ones used
    notes: tuple[str, ...] = ()

    @classmethod
    def of(cls, fields: Ints) -> "Dates":
        """From rows with the fields of a `Stamp`. Dates that the calendar does not have are dropped."""
        unit, year, month, day, second = fields.T
        valid = (unit != Unit.NONE) & (month >= 1) & (month <= 12) & (day >= 1) & (second < DAY)
        short = valid & (year < 100)
        if short.any():
            year = np.where(short, _with_century(year, short), year)
        months = 12 * (year - 1970) + month - 1
        valid &= day <= days_in(months)
        return cls(unit * valid, months * valid, ((day - 1) * DAY + second) * valid, short_years=bool(short.any()))

    def take(self, rows: np.ndarray) -> "Dates":
        return replace(self, unit=self.unit[rows], month=self.month[rows], second=self.second[rows])

    @lazy
    def seasonal(self) -> np.ndarray:
        """Where the date is of something shorter than a year."""
        return (self.unit != Unit.NONE) & (self.unit != Unit.YEAR)

    @lazy
    def instants(self) -> Ints:
        """Seconds since 1970."""
        return first_days(self.month) * DAY + self.second

    @lazy
    def distinct(self) -> Ints:
        return np.sort(pd.unique(self.instants[self.seasonal]))

    @lazy
    def coverage(self) -> float:
        """The share of the dates that their usual spacing and their span would lead one to expect."""
        if len(self.distinct) < 2:
            return 0.0
        gaps = np.diff(self.distinct)
        usual = min(np.median(gaps), 92 * DAY)
        return min(1.0, float(len(gaps) * usual / gaps.sum()))

    @property
    def one_a_month(self) -> bool:
        return len(self.distinct) <= 1.5 * len(np.unique(self.month[self.seasonal]))


def first_days(months: Ints) -> Ints:
    return months.astype("datetime64[M]").astype("datetime64[D]").astype(np.int64)


def days_in(months: Ints) -> Ints:
    return first_days(months + 1) - first_days(months)


def as_fields(stamps: list[Stamp]) -> Ints:
    return np.fromiter(chain.from_iterable(stamps), np.int64, 5 * len(stamps)).reshape(-1, 5)


def cell_stamp(grid: Grid, code: int) -> Stamp:
    """A number is a date on its own only as a year; `numeric_dates` judges the rest by their neighbours."""
    if not grid.numeric[code]:
        return stamp(grid.cells[code]) if code else NO_STAMP
    value = np.fmin(grid.point[code], grid.comma[code])
    return Stamp(Unit.YEAR, int(value)) if 1500 <= value < 2200 and value % 1 == 0 else NO_STAMP


def written_dates(grid: Grid, line: Ints, order: DateOrder | None) -> Dates:
    codes, where = np.unique(line, return_inverse=True)
    fields = as_fields([cell_stamp(grid, code) for code in codes.tolist()])[where]
    unit = fields[:, 0]
    pairs = unit == Unit.PAIR
    if pairs.sum() <= np.count_nonzero(unit) / 2:
        unit[pairs] = Unit.NONE
    dates = _choose_order(grid, line, fields, order) if (unit >= Unit.TRIPLE).any() else Dates.of(fields)
    if dates.short_years and dates.one_a_month and _mostly_a_year_apart(dates):
        return Dates.of(fields * 0)  # Jan-15, Jan-16, ... are days without a year
    if dates.order == "ymd":
        year_one = line[(unit == Unit.PAIR) & (fields[:, 1] == 1)]
        if len(year_one) and not grid.text(year_one[0]).startswith("0"):
            return replace(dates, needs_start=f"Dates such as {grid.quoted(year_one[0])} have no real year.")
    return dates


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


def _choose_order(grid: Grid, line: Ints, fields: Ints, given: DateOrder | None) -> Dates:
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
        return replace(chosen, notes=(f"Dates were read with the {label}: no other order spaces them evenly.",))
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


def _with_century(year: Ints, short: np.ndarray) -> Ints:
    """The years as one unbroken run, which ends as late as is plausible."""
    present = np.unique(year[short])
    last = int(present[np.argmax(np.diff(present, append=present[0] + 100))])
    latest = date.today().year + _YEARS_AHEAD
    return latest - (latest - last) % 100 - (last - year) % 100
