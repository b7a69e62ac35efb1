"""Carry a caller's timestamps on, to the dates that are absent and to those that are forecast."""

import numpy as np
import pandas as pd

from ..numerics.arrays import Ints
from .timeline import Timeline


def completed(index: pd.DatetimeIndex, positions: Ints, timeline: Timeline) -> pd.DatetimeIndex:
    """The caller's dates in order, with like ones for those that were absent."""
    present, rows = np.unique(positions, return_index=True)
    if len(present) == present[-1] + 1:
        return index if np.array_equal(rows, np.arange(len(index))) else index[rows]
    given, offset = dict(zip(present.tolist(), index[rows], strict=True)), timeline.offset(index[rows])
    stamps = [given[t] if t in given else given[0] + t * offset for t in range(present[-1] + 1)]
    return pd.DatetimeIndex(stamps, name=index.name)


def continued(stamps: pd.DatetimeIndex, timeline: Timeline, horizon: int) -> pd.DatetimeIndex:
    if stamps.freq is not None:
        return pd.date_range(stamps[0], periods=len(stamps) + horizon, freq=stamps.freq, name=stamps.name)
    offset = timeline.offset(stamps)
    ahead = pd.DatetimeIndex([stamps[-1] + h * offset for h in range(1, horizon + 1)], name=stamps.name)
    return stamps.append(ahead.as_unit(stamps.unit))
