"""Carry a caller's timestamps on, to the dates that are absent and to those that are forecast."""

import numpy as np
import pandas as pd
from pandas import offsets

from ..numerics.arrays import Ints

# The days of the month on which series are commonly dated.
_USUAL_DAYS = (offsets.MonthBegin, offsets.MonthEnd, offsets.BusinessMonthBegin, offsets.BusinessMonthEnd)


def completed(index: pd.DatetimeIndex, positions: Ints, step: int) -> pd.DatetimeIndex:
    """The caller's dates in order, with like ones for those that were absent. `step` is the months in a period."""
    present, rows = np.unique(positions, return_index=True)
    if len(present) == present[-1] + 1:
        return index if np.array_equal(rows, np.arange(len(index))) else index[rows]
    given, offset = dict(zip(present.tolist(), index[rows], strict=True)), _one_period(index[rows], step)
    stamps = [given[t] if t in given else given[0] + t * offset for t in range(present[-1] + 1)]
    return pd.DatetimeIndex(stamps, name=index.name)


def continued(stamps: pd.DatetimeIndex, step: int, horizon: int) -> pd.DatetimeIndex:
    if stamps.freq is not None:
        return pd.date_range(stamps[0], periods=len(stamps) + horizon, freq=stamps.freq, name=stamps.name)
    offset = _one_period(stamps, step)
    ahead = pd.DatetimeIndex([stamps[-1] + h * offset for h in range(1, horizon + 1)], name=stamps.name)
    return stamps.append(ahead.as_unit(stamps.unit))


def _one_period(stamps: pd.DatetimeIndex, step: int) -> offsets.BaseOffset:
    """The first usual frequency that all the dates keep to, or else the same day of a later month."""
    usual = (kind(step) for kind in _USUAL_DAYS)
    return next((offset for offset in usual if all(map(offset.is_on_offset, stamps))), pd.DateOffset(months=step))
