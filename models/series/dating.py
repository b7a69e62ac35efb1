"""Find the timeline of a caller's dates, or of a saved series."""

import numpy as np
import pandas as pd

from ..errors import InputError
from ..numerics.arrays import Ints
from .months import STEPS, Months, month_number
from .timeline import Timeline


def timeline_of(index: pd.Index) -> tuple[Timeline, Ints]:
    """It starts at the earliest date. Also each date's position on it."""
    if not isinstance(index, pd.PeriodIndex | pd.DatetimeIndex):
        raise InputError("The series has no dates. Give it a monthly or quarterly PeriodIndex or DatetimeIndex.")
    if index.hasnans:
        raise InputError("Some dates of the series are missing. Give every value a date.")
    months, step = _of_periods(index) if isinstance(index, pd.PeriodIndex) else _of_timestamps(index)
    is_fiscal = isinstance(index, pd.PeriodIndex) and index.freqstr not in ("M", "Q-DEC")
    return Months(int(months.min()), step, index.freqstr if is_fiscal else None), (months - months.min()) // step


def end_of(index: pd.Index) -> int:
    """The time after the last of some dates, on their timeline's clock, whether or not that has a value."""
    timeline, positions = timeline_of(index)
    return timeline.clock(positions.max() + 1)


def stored_timeline(start: str, frequency: int, anchor: str | None = None) -> Timeline:
    return Months(month_number(start), 12 // frequency, anchor)


def _of_periods(index: pd.PeriodIndex) -> tuple[Ints, int]:
    step = {"M": 1, "Q": 3}.get(index.freqstr.partition("-")[0])
    if step is None:
        raise InputError(f"The frequency is {index.freqstr}; only monthly and quarterly series have seasons here.")
    return index.asfreq("M", "start").asi8, step


def _of_timestamps(index: pd.DatetimeIndex) -> tuple[Ints, int]:
    """The month in which each date's period starts, and the months in a period."""
    months = (index.year.to_numpy(np.int64) - 1970) * 12 + index.month.to_numpy(np.int64) - 1
    distinct = np.unique(months)
    if index.nunique() > 1.5 * len(distinct):
        raise InputError("The series has several dates a month. Sum or average it by month first.")
    step = int(np.gcd.reduce(np.diff(distinct))) if len(distinct) > 1 else 1
    if step not in STEPS:
        raise InputError(f"The dates are {step} months apart; only monthly and quarterly series have seasons here.")
    # A period dated by a month's last days ends there; any other date starts its period.
    return months - (step - 1) * bool((index.day >= 26).all()), step
