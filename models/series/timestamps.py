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
    absent = np.setdiff1d(np.arange(present[-1]), present, assume_unique=True)
    filled = _joined(index[rows], timeline.stamps(index[rows], 0, absent))
    return filled[np.argsort(np.concatenate([present, absent]))]


def continued(stamps: pd.DatetimeIndex, timeline: Timeline, horizon: int) -> pd.DatetimeIndex:
    if stamps.freq is not None and not timeline.is_high_frequency:
        return pd.date_range(stamps[0], periods=len(stamps) + horizon, freq=stamps.freq, name=stamps.name)
    return _joined(stamps, timeline.stamps(stamps[::-1], len(stamps) - 1, len(stamps) + np.arange(horizon)))


def _joined(own: pd.DatetimeIndex, others: pd.DatetimeIndex) -> pd.DatetimeIndex:
    return own.append(others.as_unit(own.unit).rename(own.name))
