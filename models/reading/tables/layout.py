"""A table: a part of a sheet, and a date for each of its rows."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from ...errors import InputError
from ...numerics.arrays import Floats, Ints
from ..dates.line import Dates
from ..dates.stamps import Unit
from ..grid import BLANK, Area, Grid

_COLUMNS_SEARCHED = 60
_ROWS_SEARCHED = 200
_SAMPLE = 24
_SAMPLED_FROM = 2000
_GOLDEN_RATIO = 0.6180339887  # its multiples never fall in with a cycle, such as a year's


@dataclass(frozen=True, eq=False)
class Source:
    """Where a rearranged table was on its sheet."""

    dates: list[Area]
    values: Area
    whole: Area


@dataclass(frozen=True, eq=False)
class Layout:
    """A grid, turned if need be so that its dates run downwards."""

    grid: Grid
    dates: Dates  # one for each row
    date_columns: tuple[int, ...]
    numeric: bool = False  # the dates are written as plain numbers
    counted: bool = False  # as weeks or half-years are, which gives way to any plainer dates
    source: Source | None = None  # if the grid was rearranged
    titles: tuple[str, ...] = ()  # the texts above the table, the likeliest title last
    header_from: "Layout | None" = None  # the table above, whose header serves if this one has none
    other_dates: InputError | None = None  # the question of which dates count, should the rows be transactions
    unnamed_key: int = BLANK  # the key of the series that is called "value", as it would be on its own

    @property
    def size(self) -> int:
        return len(self.dates.distinct)

    @property
    def heading(self) -> int:
        """The cell above the first date, or that date if there is none."""
        line, row = self.grid.codes[:, self.date_columns[0]], int(np.argmax(self.dates.unit != Unit.NONE))
        return int(line[max(row - 1, 0)] or line[row])

    def rows_of_one_frequency(self, frequency: int | None) -> np.ndarray:
        """The months or else the quarters, where a table has both."""
        quarters = self.dates.unit == Unit.QUARTER
        finer = self.dates.seasonal & ~quarters
        return quarters if quarters.sum() > (0 if frequency == 4 else 2 * finer.sum()) else finer


def searched_columns(grid: Grid) -> list[int]:
    filled = np.flatnonzero(grid.filled_columns)
    most = _ROWS_SEARCHED if grid.turned else _COLUMNS_SEARCHED
    return sorted({*filled[:most].tolist(), *filled[-3:].tolist()})


def sample(line: Ints) -> list[int]:
    """A few of a line's distinct cells, from all along it."""
    distinct = dict.fromkeys(scattered(line[line != BLANK], _SAMPLED_FROM).tolist())
    return list(distinct) if len(distinct) <= _SAMPLE else scattered(np.array(list(distinct)), _SAMPLE).tolist()


def scattered(entries: Ints, most: int) -> Ints:
    """One entry from each of `most` equal stretches."""
    return entries if len(entries) <= most else entries[(_shares(most) * len(entries)).astype(int)]


@cache
def _shares(count: int) -> Floats:
    return (np.arange(count) + np.arange(count) * _GOLDEN_RATIO % 1) / count
