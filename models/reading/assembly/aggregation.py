"""Daily, weekly or monthly values summed or averaged over longer periods."""

import numpy as np

from ...numerics.arrays import Floats, Ints
from ..dates.line import DAY, first_days
from ..options import WeekDate

_HOLIDAYS_A_MONTH = 3
DAYS_BEFORE: dict[WeekDate, int] = {"first": 0, "middle": 3, "last": 6}  # in a week, before the one that dates it


def aggregate(
    instants: Ints, positions: Ints, values: Floats, edges: Ints, finer: str, how: str
) -> tuple[Floats, np.ndarray]:
    """One series by period, and which periods were dropped as incomplete.

    `positions` gives each value's period; `edges` holds the periods' first months and one more.
    """
    periods = len(edges) - 1
    counts = np.bincount(positions, minlength=periods)
    totals = np.bincount(positions, values, periods)
    if finer == "months":
        complete = counts == np.diff(edges)
    else:
        complete = _complete(instants // DAY, first_days(edges), how) & (counts > 0)
    result = totals if how == "sum" else totals / np.maximum(counts, 1)
    return np.where(complete, result, np.nan), ~complete & (counts > 0)


def share_weeks(instants: Ints, values: Floats, edges: Ints, week_date: WeekDate) -> tuple[Floats, np.ndarray]:
    """As `aggregate`, with a seventh of each week given to each of its days."""
    days = (instants // DAY - DAYS_BEFORE[week_date])[:, None] + np.arange(7)
    bounds = first_days(edges)
    inside = (days >= bounds[0]) & (days < bounds[-1])
    positions = np.searchsorted(bounds, days[inside], "right") - 1
    totals = np.bincount(positions, np.broadcast_to(values[:, None], days.shape)[inside], len(edges) - 1) / 7
    counts = np.bincount(positions, minlength=len(edges) - 1)
    complete = np.abs(counts - np.diff(bounds)) <= _moved_by_holidays(np.sort(days[:, 0]), bounds)
    return np.where(complete, totals, np.nan), ~complete & (counts > 0)


def _moved_by_holidays(starts: Ints, bounds: Ints) -> np.ndarray:
    """The days by which a period may be short or long because a week in it is dated a day or two off."""
    slips = np.abs(np.diff(starts) - 7)
    slipped = np.flatnonzero((slips > 0) & (slips <= 2))
    periods = np.searchsorted(bounds, starts[slipped] + 7 - slips[slipped] * (np.diff(starts)[slipped] < 7), "right")
    return np.bincount(periods, slips[slipped], len(bounds) + 1)[1:-1]


def _complete(days: Ints, edges: Ints, how: str) -> np.ndarray:
    """Whether each period has as many days as the series' own rhythm calls for."""
    days, readings = np.unique(days, return_counts=True)
    days = days[readings >= 0.9 * np.median(readings)]  # with several readings a day, a part of a day is no day
    if len(days) < 2:
        return np.zeros(len(edges) - 1, bool)
    counts = np.diff(np.searchsorted(days, edges))
    gap = np.median(np.diff(days))
    by_weekday = np.bincount((days + 3) % 7, minlength=7)  # 1970 began on a Thursday
    week = by_weekday > 0.25 * by_weekday.max()
    if gap > 7 or (gap == 7 and week.sum() > 1):
        return counts >= np.maximum(np.diff(edges) // np.ceil(gap * 0.97), 2)
    dates = edges.astype("datetime64[D]")
    expected = np.busday_count(dates[:-1], dates[1:], weekmask=week)
    if week.sum() not in (5, 6):
        return counts >= expected
    # Working days skip holidays, but a period in which the series starts late or ends early is cut short.
    before = np.busday_count(dates[:-1], np.datetime64(int(days[0]), "D"), weekmask=week)
    after = np.busday_count(np.datetime64(int(days[-1]) + 1, "D"), dates[1:], weekmask=week)
    new_year = dates[:-1] == dates[:-1].astype("datetime64[Y]")
    # Some markets close for a week or more. That would show in a sum, but a mean is hardly the worse for it.
    allowed = expected / 2 if how == "mean" else _HOLIDAYS_A_MONTH * np.round(np.diff(edges) / 30)
    return (counts >= expected - allowed) & (before <= new_year) & (after <= 0)
