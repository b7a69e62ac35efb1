"""A series and its regressors after differencing, with a dummy for each gap."""

from typing import NamedTuple

import numpy as np

from ..numerics.arrays import Floats
from ..numerics.compiling import kernel
from ..numerics.rows import add_row, set_row, zeros

# Each gap costs a column. With more than this, a state-space form is quicker.
_MOST_GAPS = 48
# A pattern that hardly moves is differenced too often. The rounding error then grows as the length to the fourth power.
_LONGEST = 1500
# How many regular and how many seasonal ones, and the periods in a year.
Differences = tuple[int, int, int]


class Table(NamedTuple):
    data: Floats  # padded: a dummy for each gap, the regressors, then the series
    gaps: int
    regressors: int  # the gaps' dummies included


def difference(x: Floats, d: int, seasonal_d: int, period: int) -> Floats:
    """Along the first axis."""
    for _ in range(d):
        x = x[1:] - x[:-1]
    return x[period:] - x[:-period] if seasonal_d else x


@kernel
def extent(z: Floats) -> tuple[int, int, int]:
    """The first date with a value, the one after the last, and the gaps between. Other dates add to no likelihood."""
    first, stop, known = len(z), 0, 0
    for t in range(len(z)):
        if not np.isnan(z[t]):
            first, stop, known = min(first, t), t + 1, known + 1
    return first, stop, stop - first - known


def table_of(z: Floats, regressors: Floats, differences: Differences) -> Table:
    return Table(*_tabulate(np.ascontiguousarray(z), np.ascontiguousarray(regressors), *differences))


@kernel
def _tabulate(z: Floats, regressors: Floats, d: int, seasonal_d: int, period: int) -> tuple[Floats, int, int]:
    first, stop, gaps = extent(z)
    rows, count, gap = stop - first, gaps + regressors.shape[1], 0
    table = zeros(rows, count + 1)
    for t in range(rows):
        for j in range(regressors.shape[1]):
            table[t, gaps + j] = regressors[first + t, j]
        if np.isnan(z[first + t]):
            table[t, gap], gap = 1.0, gap + 1
        else:
            table[t, count] = z[first + t]
    for k in range(d + seasonal_d):
        lag = 1 if k < d else period
        rows = max(rows - lag, 0)
        for t in range(rows):
            set_row(table, t, -1.0, table, t)
            add_row(table, t, 1.0, table, t + lag)
    return table[:rows], gaps, count


def suits_differencing(z: Floats, period: int) -> bool:
    """Whether this is the better way. It is not if some season is never seen, since its dummies would then cancel."""
    first, stop, gaps = extent(z)
    if gaps > _MOST_GAPS or stop - first > _LONGEST:
        return False
    years = (stop - first) // period
    return gaps < years or bool(np.bincount(np.flatnonzero(~np.isnan(z)) % period, minlength=period).all())
