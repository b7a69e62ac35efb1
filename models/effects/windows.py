"""Holidays with a window of any length, such as easter[8]. They are X-13's regressors, with its long-run means."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cache

import numpy as np
from dateutil.easter import easter

from ..numerics.arrays import Floats
from .days import MONDAY, THURSDAY, period_edges, years_spanned
from .weekdays import CYCLE_YEARS

# Easter's dates do not repeat for millions of years. These are the ones that X-13 takes its mean over.
_EASTER_YEARS = range(1600, 2100)
_ONE_CYCLE = range(1970, 1970 + CYCLE_YEARS)


@dataclass(frozen=True)
class Holiday:
    name: str
    window: Callable[[int, int], tuple[date, date]]  # in a year and for a number of days: its first day and its last
    usual_years: range


def _on_or_after(day: date, weekday: int) -> date:
    return day + timedelta((weekday - day.weekday()) % 7)


def _before(day: date, days: int) -> tuple[date, date]:
    """A window of no days is the day itself."""
    return day - timedelta(days), day - timedelta(days > 0)


def _until_christmas(year: int, days: int) -> tuple[date, date]:
    return _on_or_after(date(year, 11, 22), THURSDAY) - timedelta(days), date(year, 12, 24)


_EASTER = Holiday("Easter", lambda year, days: _before(easter(year), days), _EASTER_YEARS)
HOLIDAYS = {
    "easter": _EASTER,
    "stock-easter": Holiday("Stock Easter", _EASTER.window, _EASTER_YEARS),
    "labor-day": Holiday(
        "Labor Day", lambda year, days: _before(_on_or_after(date(year, 9, 1), MONDAY), days), _ONE_CYCLE
    ),
    "thanksgiving": Holiday("Thanksgiving", _until_christmas, _ONE_CYCLE),
}


def window_column(holiday: str, days: int, first_month: int, period: int, length: int) -> Floats:
    """The share of the window that falls in each period, less what is usual for it.

    A stock holds what has flowed in so far, so its column is the running sum, at the end of each period.
    """
    years = years_spanned(period_edges(first_month, period, length))
    flow = np.array([_shares(holiday, days, year) for year in years]) - _usual_shares(holiday, days)
    is_stock = holiday == "stock-easter"
    by_month = (flow.cumsum(axis=1) if is_stock else flow).ravel()[first_month % 12 :][: length * 12 // period]
    by_period = by_month.reshape(length, -1)
    # Rounding error is taken off, or it would pass for an effect in months that have none.
    return (by_period[:, -1] if is_stock else by_period.sum(axis=1)).round(12)


def _shares(holiday: str, days: int, year: int) -> Floats:
    first, last = HOLIDAYS[holiday].window(year, days)
    months = [(first + timedelta(k)).month - 1 for k in range((last - first).days + 1)]
    return np.bincount(months, minlength=12) / len(months)


@cache
def _usual_shares(holiday: str, days: int) -> Floats:
    return np.mean([_shares(holiday, days, year) for year in HOLIDAYS[holiday].usual_years], axis=0)
