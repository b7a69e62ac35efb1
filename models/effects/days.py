"""The days that a span of months or quarters covers."""

import numpy as np

from ..errors import InputError
from ..numerics.arrays import Floats
from ..series.days import weekday
from ..series.months import Months
from ..series.timeline import Days

MONDAY, TUESDAY, WEDNESDAY, THURSDAY, FRIDAY, SATURDAY, SUNDAY = range(7)
# The years for which the Gregorian calendar and its Easter are defined. Series with made-up dates lie outside them.
FIRST_GREGORIAN_YEAR, _LAST_YEAR = 1583, 4099


def period_edges(first_month: int, period: int, length: int) -> Days:
    """The first day of each period, and the day after the last period."""
    return Months(first_month, 12 // period).edges(length)


def years_spanned(edges: Days) -> range:
    first, last = (1970 + int(day.astype("datetime64[Y]").astype(int)) for day in (edges[0], edges[-1] - 1))
    if first < FIRST_GREGORIAN_YEAR or last > _LAST_YEAR:
        raise InputError(f'Calendar effects need real dates, and this series starts in {first}. Use calendar="none".')
    return range(first, last + 1)


def every_day(edges: Days) -> Days:
    return np.arange(edges[0], edges[-1])


def count_by_weekday(days: Days, edges: Days) -> Floats:
    """A row for each period and a column for each weekday. Days outside the periods are not counted."""
    days = days[(days >= edges[0]) & (days < edges[-1])]
    cells = 7 * (np.searchsorted(edges, days, side="right") - 1) + weekday(days)
    return np.bincount(cells, minlength=7 * (len(edges) - 1)).reshape(-1, 7).astype(float)
