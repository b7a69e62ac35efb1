"""Find the timeline of a caller's dates, or of a saved series."""

from typing import Annotated, Literal

import numpy as np
import pandas as pd
from pydantic import Field

from ..errors import InputError
from ..numerics.arrays import Ints
from .days import Daily, Weeks, day_number, weekday
from .months import STEPS, Months, month_number
from .timeline import Timeline

# The periods in a year; or "W" for weeks; or for days a 1 for each day of the week that has rows, from Monday.
Frequency = Literal[2, 3, 4, 6, 12] | Annotated[str, Field(pattern="^(W|[01]{7})$")]

# A weekly figure may be dated a day early or late around a holiday, but this share keep to their weekday.
_ON_THEIR_DAY = 0.8
_SERVED = "a series needs dates that are a day, a week, or 1, 2, 3, 4 or 6 months apart"


def timeline_of(index: pd.Index) -> tuple[Timeline, Ints]:
    """It starts at the earliest date. Also each date's position on it."""
    if not isinstance(index, pd.PeriodIndex | pd.DatetimeIndex):
        raise InputError("The series has no dates. Give it a PeriodIndex or a DatetimeIndex.")
    if index.hasnans:
        raise InputError("Some dates of the series are missing. Give every value a date.")
    return _of_periods(index) if isinstance(index, pd.PeriodIndex) else _of_timestamps(index)


def end_of(index: pd.Index) -> int:
    """The time after the last of some dates, on their timeline's clock, whether or not that has a value."""
    timeline, positions = timeline_of(index)
    return timeline.clock(positions.max() + 1)


def stored_timeline(start: str, frequency: Frequency, anchor: str | None = None) -> Timeline:
    if isinstance(frequency, int):
        return Months(month_number(start), 12 // frequency, anchor)
    first = day_number(start)
    if frequency == Weeks.frequency:
        return Weeks(first, anchor)
    if frequency[weekday(np.array(first))] != "1" or frequency.count("1") < 2:
        raise InputError(f"No series with the weekdays {frequency} starts on {start}.")
    return Daily(first, anchor, frequency)


def _of_periods(index: pd.PeriodIndex) -> tuple[Timeline, Ints]:
    kind, count = index.freqstr.lstrip("0123456789").partition("-")[0], index.freq.n
    if kind in ("W", "D", "B") and count == 1:
        return _of_days(index.asfreq("D", "end").asi8, index.freqstr if kind == "W" else "D")
    step = {"M": count, "Q": 3 * count}.get(kind)
    if step not in STEPS:
        raise InputError(f"The frequency is {index.freqstr}, and {_SERVED}.")
    months = index.asfreq("M", "start").asi8
    if count > 1 and ((months - months.min()) % step).any():
        raise InputError(f"Some periods overlap: they are {step} months long, but start fewer months apart.")
    return _of_months(months, step, index.freqstr if step == 3 and kind == "Q" and index.freqstr != "Q-DEC" else None)


def _of_timestamps(index: pd.DatetimeIndex) -> tuple[Timeline, Ints]:
    months = (index.year.to_numpy(np.int64) - 1970) * 12 + index.month.to_numpy(np.int64) - 1
    distinct, count = np.unique(months), index.nunique()
    if count > 1.5 * len(distinct):
        days = index.tz_localize(None).to_numpy().astype("datetime64[D]").astype(np.int64)
        if count > 1.5 * len(np.unique(days)):
            raise InputError("The series has several times a day. Sum or average it by day first.")
        return _of_days(days)
    step = int(np.gcd.reduce(np.diff(distinct))) if len(distinct) > 1 else 1
    if step not in STEPS:
        raise InputError(f"The dates are {step} months apart, and {_SERVED}.")
    # A period dated by a month's last days ends there; any other date starts its period.
    return _of_months(months - (step - 1) * bool((index.day >= 26).all()), step)


def _of_months(months: Ints, step: int, anchor: str | None = None) -> tuple[Timeline, Ints]:
    return Months(int(months.min()), step, anchor), (months - months.min()) // step


def _of_days(days: Ints, anchor: str | None = None) -> tuple[Timeline, Ints]:
    distinct = np.unique(days)
    counts = np.bincount(weekday(distinct), minlength=7)
    timeline: Timeline
    if counts.max() >= _ON_THEIR_DAY * len(distinct):
        on_their_day = days + (counts.argmax() - weekday(days) + 3) % 7 - 3
        first = int(on_their_day.min())
        timeline, positions = Weeks(first, None if anchor == "D" else anchor), (on_their_day - first) // 7
    else:
        timeline = Daily(int(distinct[0]), anchor, "".join("1" if count else "0" for count in counts))
        positions = timeline.positions_at(days)
    # Periods say how long they are, however many are absent.
    if anchor in (None, "D") and len(distinct) > 1 and np.median(np.diff(np.unique(positions))) > 1:
        apart = np.median(np.diff(distinct))
        raise InputError(
            f"The dates are about {apart:.0f} days apart, and {_SERVED}. Sum or average it by month first."
        )
    return timeline, positions
