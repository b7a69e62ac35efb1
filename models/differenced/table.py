"""A series and its regressors after differencing, with a dummy for each gap."""

from typing import NamedTuple

import numpy as np

from ..numerics.arrays import Floats
from ..numerics.rows import zeros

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


def extent(z: Floats) -> slice:
    """From the first value to the last. The other dates add nothing to a likelihood, and each would cost a column."""
    known = np.flatnonzero(~np.isnan(z))
    return slice(known[0], known[-1] + 1)


def table_of(z: Floats, regressors: Floats, differences: Differences) -> Table:
    dates = extent(z)
    missing = np.flatnonzero(np.isnan(z[dates]))
    gaps = len(missing)
    count = gaps + regressors.shape[1]
    table = zeros(dates.stop - dates.start, count + 1)
    table[:, gaps:count], table[:, count] = regressors[dates], z[dates]
    if gaps:
        table[missing, np.arange(gaps)], table[missing, count] = 1.0, 0.0
    # Rows that start on cache lines are read twice as fast.
    differenced = difference(table, *differences)
    table[: len(differenced)] = differenced
    return Table(table[: len(differenced)], gaps, count)


def suits_differencing(z: Floats, period: int) -> bool:
    """Whether this is the better way. It is not if some season is never seen, since its dummies would then cancel."""
    missing = np.isnan(z[extent(z)])
    gaps = np.count_nonzero(missing)
    if gaps > _MOST_GAPS or len(missing) > _LONGEST:
        return False
    return not gaps or len(np.unique(np.flatnonzero(~missing) % period)) == period
